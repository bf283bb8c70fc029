"""Constraints as people write them: after "s.t." or "subject to", or given one by one."""

import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import pairwise

import sympy

from ..errors import StepsolverError, quoted
from ..formulas.compact import Array
from ..formulas.evaluate import constant_value
from ..formulas.expression import Expr, Gap, Name, comparison, reversed_comparison, whole
from ..formulas.names import natural_order, split_name
from ..numbers.signs import NEGATIVE, NIL, NONNEGATIVE, NONPOSITIVE, Condition
from ..parameters import Parameters
from .compact import resolved
from .constructs import RELATION, SPELLINGS, SUM
from .expansion import Expansion, Misfit
from .formula import EQUATION_NUMBER, Formula, blank_all, read_formula, read_symbolic
from .grammar import parse
from .indices import spelt_out, with_lists_written_out, without_pairs, without_range
from .labels import check_chain, without_labels
from .limits import check_length
from .piecewise import as_cases
from .points import split_outside_brackets
from .tokens import normalize

_RELATION = re.compile(f"({RELATION})")
_LAYOUT = re.compile(
    r"\\(?:begin|end)\{(?:array\}\{[lcr|@{}]*|(?:align|alignat|aligned|array|cases|gather|gathered|equation|split)\*?)\}"
    r"|\\left\\\{|\\right\.|\\(?:q?quad|nonumber|notag)\b|(?<!\\)\\[,;:! ]|[&$~]|(?<!\\)\\[\[\]]"
    r"|(?<=\\\\)\*?\s*\[\s*-?[\d.]+\s*(?:pt|em|ex|mm|cm|in)\s*\]"
)
_UNDERSET = re.compile(r"\\underset\s*\{(?:[^{}]|\{[^{}]*\})*\}\s*\{\s*(\\?\w+)\s*\}")
_SUBJECT_TO = re.compile(
    r"[,;]?\s*(?:\\\\\s*)?(?:\bs\.\s?t\b(?!\.c\b)\.?|\bs/t\b|\bs\.?t\.?c\b\.?|\bsubj?\.?\s+to\b|\b(?:subject(?:ed)?\s+to|such\s+that)\b(?:\s+the\s+constraints?)?|(?<=\s)st\.?(?=\s))\s*:?",
    re.IGNORECASE,
)
_SPAN = r"(?:\\left)?[\[(][^,;]+,[^,;]+?[\])]"
_TIMES = r"\s*(?:[x×*]|\\times)\s*"
_BOX = re.compile(rf"\s*{_SPAN}(?:{_TIMES}{_SPAN})*[\s.]*")
_ON = re.compile(
    r",?\s(?:on|over)\s+(?:the\s+(?:(?:closed|open|unit)\s+)?"
    r"(?:interval|region|set|dis[ck]|circle|ellipse|sphere|ball|plane|line|curve|square|rectangle|triangle)\b:?)?"
)
_SEPARATOR = r"\\\\|[;\n∧]|\band\b|\\(?:land|wedge)\b"
# What follows the function, with no "subject to" before it.
_AFTER_A_GAP = r"(?<!\d),|,(?!\d)|;"
_INTERVAL = re.compile(
    r"([^,;\n]+?(?:,[^,;\n<>=≤≥]+?)*?)\s*(?:∈|\\in\b|\bin\b)\s*(?:\\left)?([\[(])([^,;]+),([^,;]+?)(?:\\right)?([\])])(?=\s*(?:[,;\n.]|\\\\|and\b|$))"
)
_NUMBER_SET = re.compile(
    r"(?:∈|\\in\b|\bin\b)\s*(?:\\mathbb\s*)?\{?\s*(?P<set>[RZN])(?![A-Za-z])\s*\}?(?P<scripts>(?:[_^](?:\{[^{}]*\}|\w|\++)|[₊²³ⁿ+])*)"
)
_WHOLE = re.compile(r"\b(?:integers?|binary|whole\s+numbers?)\b", re.IGNORECASE)
_NOT_WHOLE = "Whole-number variables are not treated: the conditions are for real ones."
_ANY_REAL = " is real"
_FREE = re.compile(
    r"(?<=[\w}])\s+(?:(?:is|are)\s+)?(?:free|unrestricted|unconstrained|urs)(?:\s+in\s+sign)?(?=\s*(?:[,;.\n]|\\\\|and\b|$))",
    re.IGNORECASE,
)
_NONNEGATIVE = re.compile(r"\s+(?:(?:is|are)\s+)?non-?\s?negative\b", re.IGNORECASE)
_ALL_VARIABLES = re.compile(
    r"(?:\b(?:with|and)\s+)?\ball\s+(?:the\s+)?variables\s*(?:>=|≥|\\geq?)\s*0(?![\d/]|\.\d)", re.IGNORECASE
)
# The left side of a bound on all the variables. No variable can have this name.
EVERY_VARIABLE = "all variables"
# Round a constraint. The point of .5x is none of them.
_STOPS = re.compile(r"^(?:\s|\.(?!\d))+|[\s.]+$")
_THOUSANDS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}(?:,\d{3})+(?![\d,])")
_INFINITE = re.compile(r"\s*[-+]?\s*(?:∞|\\infty|inf(?:inity)?|oo)\s*")
_LABEL = re.compile(r"\s*[ghc](?:_?\{?\d+\}?|[₀-₉]+)?\s*(?:\([^()]*\))?\s*")
# Stands for the = of a sum's bound, which is no relation.
_IN_A_SUM = "\x1a"


def _plain(text: str) -> str:
    """Without the layout of a LaTeX display. Between whole relations on one row, & means "and"."""
    if "\\\\" not in text and all(map(_RELATION.search, re.split("&+", text))):
        text = text.replace("&", ";")
    return blank_all(_LAYOUT, _UNDERSET.sub(r"\1", normalize(blank_all(EQUATION_NUMBER, text))))


def split_problem(f: object) -> tuple[object, list[str]]:
    """The function, and what follows "subject to"."""
    if not isinstance(f, str):
        return f, []
    check_length(f, "The formula")
    if as_cases(f) != f:
        # What follows the last case is no part of its condition.
        cases, *rest = _SUBJECT_TO.split(f, maxsplit=1) if _SUBJECT_TO.search(f) else _ON.split(f, maxsplit=1)
        f = " s.t. ".join([as_cases(cases), *rest])
    function, *rest = _SUBJECT_TO.split(_plain(f))
    if not rest:
        function, *rest = _ON.split(function, maxsplit=1)
        if not (rest and (_BOX.fullmatch(rest[0]) or _RELATION.search(rest[0]) or _INTERVAL.search(rest[0]))):
            function, *rest = _split_at_a_gap(f)
        if not rest:
            return f, []
    if "begin{cases}" in f[: len(function)]:
        # These rows are no mere layout, so only what follows them is split.
        cases, end, tail = f.partition("\\end{cases}")
        more, rest = split_problem(f"0{tail}")
        return f"{cases}{end}{str(more)[1:]}", rest
    if not "".join(rest).strip():
        raise StepsolverError('Nothing follows "subject to". Give a constraint there, such as x + y <= 2.')
    return function.strip().removesuffix("\\\\"), rest


def _split_at_a_gap(f: str) -> list[str]:
    """min xy, 2x − y = 3 as the function and its constraints. "x² + a, a = 2" may give a parameter, and stays whole."""
    if "\\begin" in f:
        return [f]
    function, *rest = split_outside_brackets(_plain(f), _AFTER_A_GAP)
    text = ", ".join(part for part in rest if part.strip())
    has_relation = _RELATION.search(text) or _INTERVAL.search(text)
    is_a_value = re.fullmatch(r"\s*[^\W\d]\w*\s*=\s*[-+]?[\d./]+\s*", text)
    return [function, text] if has_relation and function.strip() and not is_a_value else [f]


def _as_chain(match: re.Match[str]) -> str:
    """x ∈ [0, 2) as 0 ≤ x < 2."""
    names, opening, low, high, closing = match.groups()
    start = "" if _INFINITE.fullmatch(low) else f"{low} {'<=' if opening == '[' else '<'} "
    end = "" if _INFINITE.fullmatch(high) else f" {'<=' if closing == ']' else '<'} {high}"
    if start and not end:
        return f"{names} {'>=' if opening == '[' else '>'} {low}"
    return start + names + end


def _as_bound(match: re.Match[str]) -> str:
    """∈ ℝ says nothing, ∈ ℝ₊ is ≥ 0, and ∈ ℝ₊₊ is > 0."""
    if match["set"] != "R":
        raise StepsolverError(_NOT_WHOLE)
    signs = match["scripts"].replace("₊", "+")
    return " > 0" if "++" in signs else " >= 0" if "+" in signs else _ANY_REAL


def _pieces(text: str) -> Iterator[tuple[str, bool]]:
    """Each with whether a comma stands before it. A comma between digits parts only two whole relations."""
    for group in split_outside_brackets(text, _SEPARATOR):
        pieces: list[str] = []
        for piece in split_outside_brackets(group, ","):
            in_a_number = pieces and pieces[-1][-1:].isdigit() and piece[:1].isdigit()
            if in_a_number and not (_RELATION.search(pieces[-1]) and _RELATION.search(piece)):
                pieces[-1] += f",{piece}"
            else:
                pieces.append(piece)
        trimmed = [_STOPS.sub("", piece) for piece in pieces]
        yield from ((piece, place > 0) for place, piece in enumerate(trimmed) if piece)


def _shares_bounds(before: str, piece: str, read: "Sides", text: str) -> bool:
    """Whether these are the two halves of "0 <= x, y <= 1": bare variables between two constants."""
    first, second = _RELATION.split(before), _RELATION.split(piece)
    if len(first) != 3 or len(second) != 3 or first[2].strip() == second[0].strip():
        return False
    if not {SPELLINGS[first[1]], SPELLINGS[second[1]]} <= {NONPOSITIVE, NEGATIVE}:
        return False
    low, x, y, high = (read.lone(side) for side in (first[0], first[2], second[0], second[2]))
    if not (isinstance(x, Name) and isinstance(y, Name)) or low is None or high is None or low.names or high.names:
        return False
    if (constant_value(high) - constant_value(low)).signs <= NONPOSITIVE:
        return False
    others = [other for other, _ in _pieces(text) if other not in (before, piece)]
    bounded = [_is_bounded(x, 1, others, read), _is_bounded(y, -1, others, read)]
    if any(bounded) and not all(bounded):
        raise StepsolverError(
            f"{quoted(f'{before}, {piece}')} may be two bounds, or one range for both variables. "
            f"Write {before}; {piece} for two bounds, or give each variable its whole range."
        )
    return not any(bounded)


def _is_bounded(x: Name, side: int, relations: Iterable[str], read: "Sides") -> bool:
    """Whether one of these bounds it by a constant: above for `side` 1, and below for −1."""
    for parts in map(_RELATION.split, relations):
        for (left, right), sign in zip(pairwise(map(read.lone, parts[::2])), parts[1::2], strict=True):
            for own, other, way in ((left, right, side), (right, left, -side)):
                if own == x and other is not None and not other.names and way not in SPELLINGS[sign]:
                    return True
    return False


def _statements(text: str, read: "Sides") -> Iterator[str]:
    """A piece without a relation belongs to its neighbour, as the x of "x, y >= 0" and the y of "0 <= x, y <= 1"."""
    if _WHOLE.search(text):
        raise StepsolverError(_NOT_WHOLE)
    text = _FREE.sub(_ANY_REAL, text)
    text = _INTERVAL.sub(_as_chain, _NUMBER_SET.sub(_as_bound, text))
    if thousands := _THOUSANDS.search(text):
        plain = thousands[0].replace(",", "")
        raise StepsolverError(f"In a constraint, {thousands[0]} can be read in two ways. For thousands, write {plain}.")
    waiting: list[str] = []
    statements: list[str] = []
    for piece, after_comma in _pieces(text):
        if statements and after_comma and _shares_bounds(statements[-1], piece, read, text):
            statements[-1], waiting = ", ".join([statements[-1], *waiting, piece]), []
        elif piece.endswith(_ANY_REAL):
            waiting = []
        elif _RELATION.search(piece):
            statements.append(", ".join([*waiting, piece]))
            waiting = []
        else:
            waiting.append(piece)
    if waiting:
        if (
            not statements
            or len(_RELATION.findall(statements[-1])) > 1
            or re.search(r"[^\W\d]", _RELATION.split(statements[-1])[0])
        ):
            raise StepsolverError(
                f"The constraint {quoted(', '.join(waiting))} has no =, <= or >=."
                + ("" if statements else " In a shell, put quotes round it, since < and > mean something else there.")
            )
        statements[-1] = ", ".join([statements[-1], *waiting])
    yield from statements


class Sides:
    """Reads one side of a constraint: a formula, several with commas between, or a vector such as Ax."""

    def __init__(self, known: Collection[str], parameters: Parameters, formula: Formula, texts: str) -> None:
        """`texts` are all the constraints, which may hold components that the function does not."""
        self._known, self._parameters = known, parameters
        names = formula.arguments or sorted(formula.expr.names, key=natural_order)
        self._variables = [name for name in names if name not in parameters.names]
        self.names = {*known, *formula.arguments, *formula.expr.names}
        indexed = [split_name(name) for name in (*known, *formula.expr.names) if split_name(name)[1].isdigit()]
        stems = {stem for stem, _ in indexed}
        self._vector = stems.pop() if len(stems) == 1 and stems.isdisjoint({*known, *formula.expr.names}) else ""
        more = re.findall(rf"\b{self._vector}_?\{{?(\d{{1,2}})", texts) if self._vector else []
        self.size = max(map(int, [*[index for _, index in indexed], *more]), default=0)

    def named(self, text: str) -> str:
        """[0, 1] × [0, 2] as x ∈ [0, 1], y ∈ [0, 2]."""
        if _RELATION.search(text) or _INTERVAL.search(text) or not _BOX.fullmatch(text):
            return text
        spans = re.split(rf"(?<=[\])]){_TIMES}(?=[\[(]|\\left)", text.strip(" ."))
        if len(spans) != len(self._variables):
            raise StepsolverError(f"Say which variable lies in {quoted(text.strip())}, as in x in [0, 1].")
        return "; ".join(f"{name} in {span}" for name, span in zip(self._variables, spans, strict=True))

    def lone(self, text: str) -> Expr | None:
        """One formula, with the values of the parameters put in; None if it is anything else."""
        with suppress(StepsolverError):
            expr = read_formula(text.strip(), self._known, self._parameters, lambda: self.size).expr
            return None if "," in text else self._parameters.put_into(expr)
        return None

    def indexed(self, text: str) -> str:
        """Beside x1 and x2, xi is x_i and not the Greek letter."""
        if not self._vector or f"{self._vector}i" in (*self._known, *self._variables):
            return text
        letters = "".join(letter for letter in "ijk" if letter not in (*self._known, *self._variables))
        return re.sub(rf"(?<![A-Za-z\\]){self._vector}([{letters or '_'}])(?!\w)", rf"{self._vector}_\1", text)

    def __call__(self, text: str, whole: str) -> list[Expr] | Array:
        parts = split_outside_brackets(text.replace(_IN_A_SUM, "="), r"(?<!\d),|,(?!\d)")
        if not all(part.strip() for part in parts):
            raise StepsolverError(f"The constraint {quoted(whole)} lacks a side. Write it as in x + y <= 2.")
        try:
            if len(parts) == 1 and (value := self._multiplied_out(parts[0])) is not None:
                return value if isinstance(value, tuple) else [value]
            return [read_formula(part.strip(), self._known, self._parameters, lambda: self.size).expr for part in parts]
        except StepsolverError as error:
            raise type(error)(f"The constraint {quoted(whole)} cannot be read. {error}") from None

    def _multiplied_out(self, text: str) -> Expr | Array | None:
        known = self._parameters
        holds_vector = self._vector and re.search(rf"(?<![A-Za-z\\]){self._vector}(?![\w(\[₀-₉])", text)
        if not (known.data or holds_vector) or SUM.search(text):
            return None
        expr = resolved(parse(text, self._known), known.data, known.values, frozenset())
        known.note_used(expr.names)
        return Expansion(known.data, known.values | known.letters, self._vector, self.size)(expr, {})


def _pairs(lefts: list[Expr] | Array, rights: list[Expr] | Array) -> Iterator[tuple[int, Expr, Expr]]:
    """A sort key, a left side and a right side. Two vectors go entry by entry; otherwise each goes with each."""
    a, b = ([x for row in side for x in row] if isinstance(side, tuple) else side for side in (lefts, rights))
    if isinstance(lefts, tuple) and isinstance(rights, tuple):
        if len(a) != len(b):
            raise Misfit(f"A constraint has {len(a)} entries on one side and {len(b)} on the other.")
        return zip(range(len(a)), a, b, strict=True)
    return ((max(i, j), left, right) for i, left in enumerate(a) for j, right in enumerate(b))


def _chain(text: str, read: Sides) -> Iterator[Condition[Gap]]:
    parts = _RELATION.split(text)
    if len(parts) > 3 and SPELLINGS[parts[1]] == NIL and _LABEL.fullmatch(parts[0]):
        parts = parts[2:]
    check_chain(parts)
    sides = [read(part, text.replace(_IN_A_SUM, "=")) for part in parts[::2]]
    links = [
        (place, comparison(left, SPELLINGS[sign], right))
        for pair, sign in zip(pairwise(sides), parts[1::2], strict=True)
        for place, left, right in _pairs(*pair)
    ]
    for _, constraint in sorted(links, key=lambda link: link[0]):
        # 0 ≤ x reads as x ≥ 0, which has the same g.
        if constraint.signs in (NONPOSITIVE, NEGATIVE) and len(parts) > 3 and not constraint.expr.left.names:
            yield reversed_comparison(constraint)
        else:
            yield constraint


def read_constraints(value: object, read: Sides) -> list[Condition[Gap]]:
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    found: list[Condition[Gap]] = []
    for item in items:
        if isinstance(item, sympy.Rel):
            found.append(comparison(read_symbolic(item.lhs), SPELLINGS[item.rel_op], read_symbolic(item.rhs)))
        elif isinstance(item, str) and item.strip():
            check_length(item, "A constraint")
            text = SUM.sub(lambda match: match[0].replace("=", _IN_A_SUM), _SUBJECT_TO.sub(" ", f" {_plain(item)}"))
            text = without_labels(text, lambda words: read.lone(words) is not None, read.names)
            text, count = _ALL_VARIABLES.subn(" ", _NONNEGATIVE.sub(" >= 0", without_pairs(text)))
            found += [comparison(Name(EVERY_VARIABLE), NONNEGATIVE, whole(0))] if count else []
            text, ranges = without_range(read.indexed(text), read.size)
            text = with_lists_written_out(text, read.size)
            statements = [x for own in _statements(read.named(text), read) for x in spelt_out(own, ranges)]
            found += [constraint for statement in statements for constraint in _chain(statement, read)]
        else:
            raise StepsolverError(
                f"A constraint is an equation or an inequality, such as x + y <= 2, not {quoted(item)}."
            )
    return found
