"""A function as people write it: perhaps inside dollars, after "min" or "f(x, y) =", or as a SymPy expression."""

import re
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from typing import NamedTuple

import sympy

from ..errors import MAX_NESTING, StepsolverError, error_at, quoted
from ..formulas.bridge import Unsupported, from_sympy
from ..formulas.compact import Compact
from ..formulas.expression import Constant, Expr, Name, Num, substitute, walk
from ..formulas.names import GREEK, NAME, split_name
from ..parameters import Parameters
from .compact import expand, is_compact
from .constructs import OWN_RELATIONS
from .grammar import parse
from .limits import check_length
from .piecewise import as_cases
from .tokens import normalize

_WRAPPERS = re.compile(
    r"\$|(?<!\\)\\[\[\]()]|\\(?:begin|end)\{(?:equation|align(?:ed)?|gather|displaymath)\*?\}|(?<!\\)(?<!\\right)[;,.](?=[\s$]*$)"
)
# What a line of an align brings with it.
_ALIGNMENT = re.compile(
    r"&(?=\s*:?=)|(?<==)\s*&|^\s*&|\\(?:nonumber|notag)|\\(?:label|tag\*?)\{[^{}]*\}"
    r"|[.,;]?\s*\\\\(?:\[[^\]]*\])?(?=\s*(?:\\(?:nonumber|notag))?\s*$)"
)
_GOAL = re.compile(
    r"\s*(?:\\?arg\s*)?\\?(min|max)(?:imi[sz]e|imum)?(?:\.(?!\d))?(?:\\limits)?(?:\s*_(?:\{(?:[^{}]|\{[^{}]*\})*\}|\w))?\s*:?",
    re.I,
)
_ARROW = re.compile(r"(?:→|->|\\to|\\rightarrow)\s*\\?(min|max|extr(?:em(?:um|a))?)\s*$", re.I)
# The number of a display, and a remark that says nothing: x ∈ ℝ.
EQUATION_NUMBER = re.compile(
    r"\\(?:q?quad|hfill|eqno)(?:\s|\\q?quad)*\(\d+(?:\.\d+)*[a-z]?\)(?=[\s$]*(?:$|\\\\|\\\]|\\end))"
)
_ALL_REAL = re.compile(
    r"(?:[,;]|\\q?quad|\b(?:for(?:\s+all)?|where|with|on)\b)(?:\s|\\q?quad|\\[ ,;]|\\forall|∀)*"
    r"\(?\w+(?:\s*,\s*\w+)*\)?\s*"
    r"(?:∈|\\in\b|\bin\b)\s*(?:\\mathbb\s*)?\{?\s*R\s*\}?(?:\^\{?\w\}?|[²³ⁿ])?\s*$"
)
_MAPS_TO = re.compile(r"\s*(?:\w+\s*:)?\s*\(?(?P<listed>[^()↦:]*?)\)?\s*(?:↦|\\(?:long)?mapsto|\|->)")
_SPACE = r"(?:\s|\\[ ,;]|\\q?quad)*+"
_ARGUMENTS = r"(?:\\left)?\((?P<{}>[^()]*?)(?:\\right)?\)"
_GROUP = r"\{(?:[^{}]|\{[^{}]*\})*+\}"
# Such as f, R_{sq}, \hat{f} or \mathcal{L}^{(1)}.
_SCRIPT = rf"(?:(?<=_)|_|\^(?=[^=]*\)\s*:?=))\s*+(?:{_GROUP}|[\w*]++)\s*+"
_FUNCTION = rf"(?:\\[A-Za-z]++\s*+{_GROUP}|\\?[^\W\d]\w*+)\s*+(?:{_SCRIPT})*+"
_HEAD = re.compile(
    rf"""{_SPACE}(?:def\s+\w+\s*{_ARGUMENTS.format("python")}\s*:\s*return
    |(?:[^\W\d]\s*=(?=\s*{_FUNCTION}{_ARGUMENTS.format("again")}\s*=)\s*)?
     (?:(?P<name>{_FUNCTION})(?:{_ARGUMENTS.format("listed")})?\s*+(?::?=(?!=)|\\coloneqq|\\triangleq|≔))?
     \s*+(?:@\s*{_ARGUMENTS.format("matlab")}|lambda\s(?P<lambda>[\w\s,]*):)?)""",
    re.VERBOSE,
)
_CONSTRAINT = re.compile(r"\bs\.\s?t\b|\bs/t\b|\b(?:subject\s+to|such\s+that)\b|\sst\s", re.I)
_INEQUALITY = re.compile(r"[<>≤≥]|\\[lg]eq?(?![a-z])")
# What parts a remark from the formula before it. A comma inside brackets does not.
_ASIDE = r"(?:[,;](?![^()]*\))|\\q?quad|\b(?:with|where|for|on|and)\b)"
_VALUE = re.compile(rf"{_ASIDE}\s*([^\W\d]\w*)\s*=\s*([-+]?[\d./]+)\s*$")
_DECIMAL_COMMA = re.compile(r"(?<![\w.,^_*])(\d+),(\d+)(?![.,\d])")


class Formula(NamedTuple):
    expr: Expr
    # "min" or "max", if the text said so.
    goal: str | None = None
    # The names in f(x, y) =.
    arguments: tuple[str, ...] = ()
    name: str = "f"
    # As it was written, if `expr` is a sum or a matrix formula multiplied out.
    compact: Compact | None = None
    # The Z of "max Z = 3x + 2y", which is a name also without arguments.
    label: str = ""


def blanked(text: str, start: int, end: int) -> str:
    """The text with a part turned to spaces, so that errors still point at the right place."""
    return text[:start] + " " * (end - start) + text[end:]


def blank_all(pattern: re.Pattern[str], text: str) -> str:
    return pattern.sub(lambda match: " " * len(match[0]), text)


def unwrapped(text: str) -> str:
    return blank_all(_WRAPPERS, normalize(text))


def read_name(text: object) -> str:
    """A variable's name in any spelling, such as x_{1}, x₁, \\beta or β."""
    name = normalize(str(text)).translate(str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789", "{}\\$")).strip()
    for word, letter in GREEK.items():
        name = name.replace(letter, word)
    name = re.sub(r"^([A-Za-z]+)(?:_(\d+)|\((\d+)\)|\[(\d+)\])$", r"\1\2\3\4", name.replace("varphi", "phi"))
    if not NAME.fullmatch(name) or len(name) > 40:
        raise StepsolverError(f"{quoted(text)} cannot be a variable's name. Use letters, then digits, as in x1.")
    return name


def variable_of(text: object, variables: Collection[str]) -> str:
    """The variable that a coordinate is named after: x for x, x_0, x^{(0)} or x*."""
    plain = re.sub(r"\s*(?:\^\s*\{?\(?[01*]\)?\}?|⁽?[⁰¹]⁾?|\^?\*)\s*$", "", str(text))
    name = read_name(plain)
    return name[:-1] if name not in variables and name[-1] in "01" and name[:-1] in variables else name


def read_names(value: object) -> tuple[str, ...]:
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else re.split(r"[,;\s]+", str(value))
    texts = [str(item) for item in items]
    if isinstance(value, str) and value.strip()[:1] in ("(", "["):
        texts = re.split(r"[,;\s]+", value.strip()[1:-1])
    names = tuple(read_name(text) for text in texts if text)
    for name in names:
        if names.count(name) > 1:
            raise StepsolverError(f"The variable {name} is listed twice.")
    return names


def read_formula(
    source: object, declared: Collection[str] = (), known: Parameters | None = None, size: Callable[[], int] = int
) -> Formula:
    """`size` gives the number of variables, or 0, for a formula in a vector whose length nothing else shows."""
    if not isinstance(source, str):
        return Formula(read_symbolic(source))
    check_length(source, "The formula")
    source = as_cases(source)
    text, goal = unwrapped(blank_all(_ALIGNMENT, blank_all(EQUATION_NUMBER, source))), None
    text = blank_all(_ALL_REAL, text)
    match = _GOAL.match(text)
    named = any(len(name) > 2 and text.lstrip().startswith(name) for name in declared)
    if match and not named and not _is_call(match, text):
        text, goal = blanked(text, *match.span()), match[1].lower()
    if match := _ARROW.search(text):
        text = blanked(text, *match.span())
        goal = goal if match[1].lower().startswith("extr") else match[1].lower()
    if mapping := _MAPS_TO.match(text):
        text = blanked(text, *mapping.span())
    head = _HEAD.match(text)
    assert head  # Every part of the pattern is optional.
    text = blanked(text, *head.span())
    listed = head["python"] or head["matlab"] or head["lambda"] or head["listed"] or (mapping and mapping["listed"])
    arguments = read_names(listed) if listed and not re.search(r"dots|\.\.|…|mathbf", listed) else ()
    _check_relations(source, OWN_RELATIONS.sub(lambda match: "x".ljust(len(match[0])), text))
    if not text.strip():
        raise StepsolverError('The formula is empty. Give a function, such as "x^2 + 2y^2".')
    # The x of f(x) may stand for the whole vector, as in x(1) or x[0].
    expr = parse(
        source,
        {*declared, *(a for a in arguments if len(arguments) > 1 or len(a) > 1)},
        _with_points(text),
        known.names if known else (),
    )
    name = (head["name"] or "").strip()
    if name in expr.names and not listed:
        raise error_at(source, head.start("name"), f"{name} stands on both sides. Give the function alone.")
    formula = Formula(
        expr, goal, arguments, _function_name(name) if head["listed"] else "f", None, name and _function_name(name, "")
    )
    return _multiplied_out(formula, known, size) if is_compact(expr, known.data if known else {}) else formula


def _is_call(goal: re.Match[str], text: str) -> bool:
    """max(a, b), as opposed to max (a − b)². A comma between digits, as in max (0,5x − 1), needs max( unspaced."""
    rest = re.sub(r"\\(?:m?left|m?right|[bB]igg?[lr]?)|\\(?=[{}])", "", text[goal.end() :])
    depth = 0
    for place, character in enumerate(rest if rest[:1] in "([{" and not re.search("[_:]", goal[0]) else ""):
        depth += 1 if character in "([{" else -1 if character in ")]}" else 0
        decimal = goal[0][-1].isspace() and re.fullmatch(r"\d,\d", rest[place - 1 : place + 2])
        if not depth or (depth == 1 and character == "," and not decimal):
            return bool(depth)
    return False


def _multiplied_out(formula: Formula, known: Parameters | None, size: Callable[[], int]) -> Formula:
    if known:
        known.note_used(formula.expr.names)
    data, values = (known.data, known.values | known.letters) if known else ({}, {})
    expr, variables, compact = expand(formula.expr, data, values, size)
    if compact is None:
        return formula._replace(expr=expr)
    listed = [x for name in formula.arguments for x in (compact.components if name == compact.vector else [name])]
    arguments = tuple(listed) if set(listed) & set(variables) else variables
    return formula._replace(expr=expr, arguments=arguments, compact=compact)


def _function_name(text: str, otherwise: str = "f") -> str:
    """The writer's name for the function, if it is one that can be set like a variable's."""
    with suppress(StepsolverError):
        name = read_name(re.sub(r"\\mathcal|\s", "", text))
        stem = split_name(name)[0]
        return name if len(stem) == 1 or stem in GREEK or stem.isupper() else otherwise
    return otherwise


def _check_relations(source: str, text: str) -> None:
    """Only what is surely a constraint is called one."""
    relation, constraint = _INEQUALITY.search(text) or re.search("=", text), _CONSTRAINT.search(text)
    if not constraint and (value := _VALUE.search(text)):
        advice = f"If {value[1]} is a parameter, add --let {value[1]}={value[2]}; if not, see `stepsolve extrema`."
        raise error_at(source, value.start(1), f"Give the function alone. {advice}")
    if constraint := constraint or (relation if relation and re.search(_ASIDE, text[: relation.start()]) else None):
        advice = "this command takes only unconstrained problems. Use `stepsolve extrema`, or give the function alone."
        raise error_at(source, constraint.start(), f"This looks like a constraint, and {advice}")
    if relation:
        kind = "An equation" if relation[0] == "=" else "An inequality"
        raise error_at(source, relation.start(), f"{kind} is no function. Give one formula, alone or after f(x, y) =.")


def _with_points(text: str) -> str:
    """Decimal commas as points, unless the comma could be separating thousands or arguments."""
    if re.search(r"log|pow|max|min|angle|⟨|_\{[^}]*,", text, re.I):
        return text
    return _DECIMAL_COMMA.sub(lambda m: m[0] if len(m[2]) == 3 and int(m[1][-9:]) else f"{m[1]}.{m[2]}", text)


def read_symbolic(value: object) -> Expr:
    """A SymPy expression, with its symbols' names in our spelling."""
    try:
        expr = from_sympy(value.as_immutable() if isinstance(value, sympy.MatrixBase) else value, as_printed=True)
    except Unsupported as error:
        raise StepsolverError(
            f"Give text or a SymPy expression of elementary functions. {error} is not supported."
        ) from None
    except RecursionError:
        expr = None
    depths: dict[Expr, int] = {}
    if expr:
        for node in walk(expr):
            depths[node] = (
                0 if isinstance(node, Num | Name | Constant) else 1 + max(depths[part] for part in node.parts)
            )
    # A level of brackets makes up to three of the tree: a sum of products of powers.
    if expr is None or depths[expr] > 3 * MAX_NESTING:
        raise StepsolverError(f"The formula is nested more than {MAX_NESTING} deep, which is the limit.")
    renamed = {name: Name(read_name(name)) for name in expr.names}
    if len(set(renamed.values())) < len(renamed):
        raise StepsolverError("Two symbols have the same name in different spellings, such as x1 and x_1.")
    return substitute(expr, renamed)
