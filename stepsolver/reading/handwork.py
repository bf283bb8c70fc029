"""A student's work: one quantity a line, in any of the notations."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..calculus.expression import Expr, Num, walk
from ..calculus.names import GREEK
from ..errors import StepsolverError, quoted
from .formula import unwrapped
from .limits import check_length
from .points import bare, read_constant, read_entries

LAST_INDEX = 1_000
MOST_LINES = 10_000
_ROLES = {"point": "x", "direction": "direction", "step": "step", "gradient": "gradient", "beta": "beta"}
_LETTERS = {
    **dict.fromkeys(("X", "x"), "x"),
    **dict.fromkeys(("S", "s", "d", "p"), "direction"),
    **dict.fromkeys(("t", "lambda", "alpha", "step"), "step"),
    **dict.fromkeys(("g", "c", "gradf", "grad", "f'"), "gradient"),
    "f": "f",
    "beta": "beta",
}
SCALARS = ("f", "norm", "beta", "step")
_NORM = re.compile(r"\s*(?:\|\|?|‖|\\\||\\l[vV]ert|norm\s*\()(.*?)(?:\|\|?|‖|\\\||\\r[vV]ert|\))\s*")
_STEP_USED = re.compile(r"[)\]T]\s*[-+]\s*(\d*\.\d+)\s*\*?\s*[(\[]")
_EQUALS = re.compile(r"~=|:=|[=≈≅≃]|\\approx|\\simeq|\\cong")
_LABEL = re.compile(r"(?:(?P<outer>gradf?|f'|f|g|c)\((?=\D))?(?P<letter>[A-Za-z']+)\(?(?P<index>[0-9]{1,9})\)*T?")
_TIMES_TEN = re.compile(
    r"(?<=\d)\s*(?:\*|x|\\times|\\cdot)\s*10\s*(?:\^\s*[({]?([-+]?\d+)(?:(?<=\d)[})])?|([⁻⁰¹²³⁴-⁹]+))"
)


class Line(NamedTuple):
    """`forms` are the values given, each a tuple of components: a line may give a fraction and then its decimal."""

    line: int
    quantity: str
    k: int
    forms: tuple[tuple[Expr, ...], ...]
    text: str
    # The decimal step in working such as (6, 3) + 0.21(-12, -18).
    step_used: Expr | None = None


def places(component: Expr) -> int | None:
    """The decimals that a component was written to; None if it was written exactly."""
    return max((node.places for node in walk(component) if isinstance(node, Num) and node.places), default=None)


def read_work(text: str, variables: Sequence[str], renamed: Mapping[str, str], quasi_newton: bool) -> list[Line]:
    """`renamed` maps roles to the class's own letters. In DFP and BFGS s is the move, and so no direction."""
    letters = {letter: quantity for letter, quantity in _LETTERS.items() if not (quasi_newton and letter == "s")}
    letters |= {letter: _ROLES[role] for role, letter in renamed.items() if role in _ROLES}
    rows = [(number, re.sub(r"(#|%|//).*", "", row).strip()) for number, row in enumerate(text.split("\n"), 1)]
    rows = [(number, row) for number, row in rows if row]
    if not 0 < len(rows) <= MOST_LINES:
        raise StepsolverError(f"The work must have from 1 to {MOST_LINES:,} lines, such as X1 = (-1, 1).")
    lines, faults = [], []
    for number, row in rows:
        try:
            lines.append(_line(number, row, letters, variables))
        except StepsolverError as error:
            faults.append(f"line {number}: {error}")
    if faults:
        raise StepsolverError("\n".join(["The work cannot be read.", *faults[:50]]))
    return lines


def _label(text: str, letters: Mapping[str, str]) -> tuple[str, int] | None:
    text = unicodedata.normalize("NFKC", text.replace("∇", "grad"))
    for name, letter in GREEK.items():
        text = text.replace(letter, name)
    text = re.sub(r"nabla|(?i:gradient|grad)|del(?!ta)", "grad", text).replace("[", "(").replace("]", ")")
    match = _LABEL.fullmatch(re.sub(r"\\(?:left|right|mathbf|vec|ast)|[\s\\_^{}*&]|^[-•]\s", "", text))
    quantity = letters.get(match["letter"]) if match else None
    if match is None or quantity is None or (match["outer"] and quantity != "x"):
        return None
    return _LETTERS[match["outer"]] if match["outer"] else quantity, int(match["index"])


def _line(number: int, row: str, letters: Mapping[str, str], variables: Sequence[str]) -> Line:
    check_length(row, "The line")
    name, *sides = _EQUALS.split(unwrapped(row.removesuffix("\\\\")))
    inside = _NORM.fullmatch(name)
    label = _label(inside[1] if inside else name, letters)
    if inside and label:
        label = ("norm", label[1]) if label[0] == "gradient" else None
    if label is None or not sides:
        raise StepsolverError(
            f"{quoted(row)} does not give a quantity. Write one such as X1 = (-1, 1), t0 = 1/2, S0 = (1, 1), "
            "f(X1) = -1 or grad f(X1) = (0, 2), or start a comment with #."
        )
    quantity, index = label
    if index > LAST_INDEX:
        raise StepsolverError(f"Work is marked up to iteration {LAST_INDEX:,}, and this is {index:,}.")
    size = 1 if quantity in SCALARS else len(variables)
    last = _value(sides[-1], size, variables)
    # What stands between is marked if it is exact or a plain decimal. Arithmetic on decimals is only working.
    forms, texts = [], []
    for side in sides[:-1]:
        with suppress(StepsolverError):
            form = _value(side, size, variables)
            if all(not places(part) or part.size <= 2 for part in form):
                forms.append(form)
                texts.append(side.strip())
    used = _STEP_USED.search(" ".join(sides[:-1])) if quantity == "x" else None
    step = read_constant(used[1], "The step") if used else None
    return Line(number, quantity, index, (*forms, last), " = ".join([*texts, sides[-1].strip()]), step)


def _value(text: str, size: int, variables: Sequence[str]) -> tuple[Expr, ...]:
    text = _TIMES_TEN.sub(lambda m: "e" + unicodedata.normalize("NFKC", m[1] or m[2]).replace("−", "-"), text)
    if size == 1:
        return (read_constant(bare(text), "The value"),)
    entries = read_entries(text, "the vector", variables)
    if len(entries) != size:
        raise StepsolverError(
            f"The vector needs {size} components, for {', '.join(variables)}, and has {len(entries)}."
        )
    return entries
