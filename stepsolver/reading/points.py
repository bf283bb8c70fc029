"""Numbers, points and matrices as people write them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import TypeVar

from ..algebra.linear import Matrix
from ..errors import MAX_DIGITS, MAX_VARIABLES, StepsolverError, quoted
from ..formulas.evaluate import constant_value
from ..formulas.expression import Expr, Num, Product
from ..formulas.names import GREEK
from ..numbers.number import Number
from ..parameters import Parameters
from .compact import is_compact
from .formula import read_name, read_symbolic, unwrapped, variable_of
from .grammar import parse
from .limits import check_formula, check_length

T = TypeVar("T")

_OPENERS, _CLOSERS = "([{⟨<", ")]}⟩>"
_DECORATION = re.compile(
    r"\\(?:m?left|m?right|[bB]igg?[lr]?)(?![a-z])|\\[,;!]|(?<!\\)\\ |(?:np\.|numpy\.)?array|Matrix"
)
_TRANSPOSE = re.compile(r"(?<=[)\]])\s*(?:\^\s*\{?\s*(?:[Tt]|\\top|\\intercal|⊤)\s*\}?|\.?[Tᵀ'⊤⊺])\s*$")
_BINOMIAL = re.compile(r"\\[dt]?binom\s*(\{(?:[^{}]|\{[^{}]*\})*\}|\d)\s*(\{(?:[^{}]|\{[^{}]*\})*\}|\d)")
_LABEL = re.compile(r"[^=,;]*=")
_NAMED = re.compile(r"(?:[^=,;]*=)?\s*[(\[]((?:[^()=]|\([01]\))*)[)\]]\s*(?:\^?\{?[T⊤ᵀ]\}?)?\s*=([^=]*)")
_BASIS = re.compile(r"\s*([-+]?)\s*([^ijk]*?)\s*\*?\s*([ijk])")


def read_constant(value: object, what: str, known: Parameters | None = None) -> Expr:
    """One number, as it was written: 0.5, -3/4, 1e-3, pi/2 or a Python or SymPy number."""
    if isinstance(value, Fraction | Integral) and not isinstance(value, bool):
        ratio = Fraction(value) if isinstance(value, Fraction) else Fraction(int(value))
        if max(abs(ratio.numerator), ratio.denominator) >= 10**MAX_DIGITS:
            raise StepsolverError(f"{what} has more than {MAX_DIGITS:,} digits, which is the limit.")
        return Num(Number(ratio))
    if hasattr(value, "free_symbols"):
        expr = read_symbolic(value)
    elif isinstance(value, str | Real | Decimal) and not isinstance(value, bool):
        text = str(value)
        check_length(text, what)
        text = re.sub(r"^\s*([-+]?\d+),(\d+(?:[eE][-+]?\d+)?)\s*$", r"\1.\2", unwrapped(text).replace("{,}", ","))
        word = text.strip(" -")
        if re.fullmatch(r"[\sA-Za-z-]*", text) and not (
            word in ("e", "pi") or (known and _may_be_letters(word, known))
        ):
            raise StepsolverError(f"{what} must be a number, not {quoted(value)}.")
        try:
            expr = parse(text, known.names if known else ())
        except StepsolverError as error:
            raise StepsolverError(f"{what} cannot be read. {error}") from None
    else:
        raise StepsolverError(f"{what} must be a number, not {quoted(value)}.")
    if is_compact(expr, {}):
        raise StepsolverError(f"{what} must be a number, not {quoted(value)}.")
    expr = known.put_into(expr) if known else expr
    if expr.names:
        name = min(expr.names)
        advice = f" If {name} is a parameter, {known.advice(name)}." if known else ""
        raise StepsolverError(f"{what} must be a number, not {quoted(value)}.{advice}")
    with known.posing() if known else nullcontext():
        check_formula(expr, what)
    return expr


def _may_be_letters(word: str, known: Parameters) -> bool:
    return len(word) == 1 or word in GREEK or any(name in word for name in known.names)


def read_number(value: object, what: str, known: Parameters | None = None) -> Number:
    return constant_value(read_constant(value, what, known))


def split_outside_brackets(text: str, separator: str) -> list[str]:
    """Split at each match of the pattern `separator` that no bracket encloses."""
    parts, start, depth = [], 0, 0
    for match in re.finditer(rf"(?P<separator>{separator})|[(\[{{)\]}}]", text):
        if match["separator"] is None:
            depth += 1 if match[0] in _OPENERS else -1
        elif depth == 0:
            parts.append(text[start : match.start()])
            start = match.end()
    return [*parts, text[start:]]


def read_pairs(value: object, what: str, example: str) -> dict[str, object]:
    """name=value pairs, from one text, several texts or a mapping."""
    if isinstance(value, Mapping):
        return {str(name): entry for name, entry in value.items()}
    pairs: dict[str, object] = {}
    for text in value if isinstance(value, Iterable) and not isinstance(value, str) else [value]:
        for pair in split_outside_brackets(str(text), r"[,;](?=[^,;=]*=)"):
            name, equals, entry = (part.strip() for part in pair.partition("="))
            if not (name and equals and entry):
                raise StepsolverError(f"{what} takes pairs such as {example}, not {quoted(pair)}.")
            if pairs.setdefault(name, entry) != entry:
                raise StepsolverError(f"{what} gives {quoted(name)} two values.")
    return pairs


def _last_opener(text: str) -> int | None:
    """Where the bracket that ends the text was opened."""
    depth = 0
    if text and text[-1] in _CLOSERS:
        for index in range(len(text) - 1, -1, -1):
            depth += 1 if text[index] in _CLOSERS else -1 if text[index] in _OPENERS else 0
            if depth == 0:
                return index
    return None


def bare(text: str) -> str:
    """A list without its LaTeX, its transpose mark and its outer brackets; rows end in ; and columns in a comma."""
    text = _DECORATION.sub(" ", unwrapped(text)).replace("\\langle", "(").replace("\\rangle", ")")
    text = re.sub(r"\\r(?:brack|paren)", ")", re.sub(r"\\l(?:brack|paren)", "(", text))
    text = _BINOMIAL.sub(r"(\1; \2)", text)
    text = re.sub(r"\\begin\{\s*\w*\s*\}(?:\{[clr]+\})?", "(", text)
    text = re.sub(r"(?:\\\\\s*)?\\end\{\s*\w*\s*\}", ")", text).replace("\\\\", ";").replace("&", ", ")
    text = _TRANSPOSE.sub("", text.strip())
    for _ in range(3):
        if _last_opener(text) == 0:
            text = text[1:-1].strip()
    return text


def split_entries(text: str) -> list[str]:
    if len(rows := split_outside_brackets(text, r";|\n")) > 1:
        return rows
    spaced = split_outside_brackets(text, r"(?<=[\w.)\]}²³])\s+(?=[-+]?[\w.(\\√])")
    commas = split_outside_brackets(text, ",")
    if len(commas) == 1:
        return spaced if not re.search(r"=|\\(?!frac)|[a-z]{3}\s", text) else commas
    # "0,5 1,5" has decimal commas.
    return spaced if len(spaced) > 1 and all(re.fullmatch(r"[-+]?\d+(,\d+)?", part) for part in spaced) else commas


def _basis_entries(text: str, size: int) -> list[str] | None:
    """The components of 6i + 3j."""
    found, position = dict.fromkeys("ijk"[:size], "0"), 0
    text = re.sub(r"\\(?:mathbf|hat|vec)", "", text)
    if size > 3 or not re.search(r"[ijk]\s*$", text) or re.search(r"pi|[,;]", text):
        return None
    while (match := _BASIS.match(text, position)) and found.get(match[3]) == "0":
        found[match[3]], position = f"{match[1]}({match[2] or 1})", match.end()
    return None if text[position:].strip() else list(found.values())


def read_entries(
    value: object, what: str, variables: Sequence[str] = (), known: Parameters | None = None
) -> tuple[Expr, ...]:
    """The entries of a point. Named ones, as in "y=2, x=1", are put in the order of `variables`."""
    if isinstance(value, Mapping):
        return _constants(_in_order(list(map(read_name, value)), list(value.values()), what, variables), what, known)
    if not isinstance(value, str):
        # NumPy and SymPy matrices list themselves as rows.
        listed = value.tolist() if hasattr(value, "tolist") else value
        items = list(listed) if isinstance(listed, Iterable) else [listed]
        flat = [entry for item in items for entry in (item if isinstance(item, list) else [item])]
        return _constants(flat, what, known)
    check_length(value, what)
    text = unwrapped(value)
    if sum(map(text.count, "([{")) != sum(map(text.count, ")]}")):
        raise StepsolverError(f"The brackets of {what} do not pair up in {quoted(value)}.")
    if match := _NAMED.fullmatch(_DECORATION.sub(" ", text)):
        names = [variable_of(name, variables) for name in re.split(r"[,;]|(?<=\w)\s+(?=\w)", match[1].strip())]
        entries = read_entries(match[2], what, (), known)
        return entries if len(names) != len(entries) else tuple(_in_order(names, entries, what, variables))
    if text.count("=") == 1 and (label := _LABEL.match(text)):
        text = text[label.end() :]
    text = bare(text)
    if "=" in text:
        pairs = [
            entry.partition("=") for entry in split_outside_brackets(text, r"[;,]?\s*(?<![^\s,;])(?=[^\s,;=]+\s*=)")
        ]
        named = [(variable_of(name, variables), entry.rstrip(",; ")) for name, _, entry in pairs if name]
        return _constants(_in_order([n for n, _ in named], [entry for _, entry in named], what, variables), what, known)
    # A common factor: 1/5(1, -1).
    opener = _last_opener(text)
    if opener and len(inner := split_entries(text[opener + 1 : -1])) > 1:
        written = text[:opener].strip().rstrip("*")
        factor = read_constant("-1" if written == "-" else written, what, known)
        return tuple(Product(factor, entry) for entry in _constants(inner, what, known))
    in_basis = None if known and {*known.names} & {*"ijk"} else _basis_entries(text, len(variables) or 3)
    return _constants(in_basis or split_entries(text), what, known)


def _constants(entries: Sequence[object], what: str, known: Parameters | None) -> tuple[Expr, ...]:
    if len(entries) > MAX_VARIABLES:
        raise StepsolverError(f"{what} has {len(entries)} values, and the limit is {MAX_VARIABLES} variables.")
    if not entries or any(isinstance(entry, str) and not entry.strip() for entry in entries):
        raise StepsolverError(f"{what} has an empty place where a number should be.")
    return tuple(
        read_constant(entry, f"Each value of {what}" if len(entries) > 1 else what, known) for entry in entries
    )


def _in_order(names: Sequence[str], entries: Sequence[T], what: str, variables: Sequence[str]) -> list[T]:
    if sorted(names) != sorted(variables):
        raise StepsolverError(f"{what} names {', '.join(names)}, but the variables are {', '.join(variables)}.")
    return [entries[names.index(name)] for name in variables]


def read_matrix(value: object, what: str, known: Parameters | None = None) -> Matrix:
    rows = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, str):
        check_length(value, what)
        text = unwrapped(value)
        text = bare(text[label.end() :] if (label := _LABEL.match(text)) else text)
        rows = split_outside_brackets(text, r";|\n|(?<=[\])}])\s*,?\s*(?=[\[{])")
    if not isinstance(rows, list | tuple) or not rows:
        raise StepsolverError(f'{what} must be rows of numbers, such as "4,2;2,2".')
    matrix = tuple(tuple(map(constant_value, read_entries(row, what, (), known))) for row in rows[: MAX_VARIABLES + 1])
    if any(len(row) != len(matrix) for row in matrix):
        sizes = ", ".join(str(len(row)) for row in matrix)
        raise StepsolverError(f'{what} must be square, but its rows have {sizes} entries. Write it as "4,2;2,2".')
    return matrix
