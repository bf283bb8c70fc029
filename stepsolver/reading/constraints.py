"""A function with its constraints: after "s.t." or "subject to", or given one by one."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import sympy

from ..calculus.evaluate import constant_value
from ..calculus.expression import Call, Constant, Expr, Name, Neg, Num, Power, Product, Quotient, Sum, walk
from ..calculus.linear import Vector
from ..calculus.names import natural_order, split_name
from ..calculus.objective import Objective
from ..errors import StepsolverError, quoted
from ..methods.optimality.program import Constraint, Program, Relation
from ..options import Options
from .formula import Formula, read_formula, read_names, read_symbolic
from .limits import check_formula, check_length
from .points import read_entries, split_outside_brackets
from .problem import how_typed, read_function
from .tokens import normalize
from .variables import check_count, check_lost_powers, choose_variables

MAX_VARIABLES, MAX_CONSTRAINTS, MAX_BOUNDS, MAX_NODES = 8, 10, 20, 600

_RELATIONS = {
    **dict.fromkeys(("<=", "=<", "≤", "⩽", "≦", "\\leqslant", "\\leqq", "\\leq", "\\le"), Relation.AT_MOST),
    **dict.fromkeys((">=", "=>", "≥", "⩾", "≧", "\\geqslant", "\\geqq", "\\geq", "\\ge"), Relation.AT_LEAST),
    **dict.fromkeys(("!=", "<>", "≠", "\\neq", "\\ne"), Relation.UNEQUAL),
    **dict.fromkeys(("==", "="), Relation.EQUAL),
    **dict.fromkeys(("<", "\\lt"), Relation.BELOW),
    **dict.fromkeys((">", "\\gt"), Relation.ABOVE),
}
_RELATION = re.compile("(" + "|".join(re.escape(sign) + "(?![a-z])" * sign[-1].isalpha() for sign in _RELATIONS) + ")")
_LAYOUT = re.compile(
    r"\\(?:begin|end)\{(?:array\}\{[lcr|@{}]*|(?:align|alignat|aligned|array|cases|gather|gathered|equation|split)\*?)\}"
    r"|\\left\\\{|\\right\.|\\(?:q?quad|nonumber|notag)\b|(?<!\\)\\[,;:! ]|[&$~]|(?<!\\)\\[\[\]]"
)
_UNDERSET = re.compile(r"\\underset\s*\{(?:[^{}]|\{[^{}]*\})*\}\s*\{\s*(\\?\w+)\s*\}")
_SUBJECT_TO = re.compile(
    r"[,;]?\s*(?:\\\\\s*)?(?:\bs\.\s?t\b\.?|\bs/t\b|\b(?:subject(?:ed)?\s+to|such\s+that)\b(?:\s+the\s+constraints?)?|(?<=\s)st\.?(?=\s))\s*:?",
    re.IGNORECASE,
)
_SEPARATOR = r"\\\\|[;\n∧]|\band\b|\\(?:land|wedge)\b|(?<!\d),|,(?!\d)|,(?=\d+[^,;]*[<>=≤≥])"
_INTERVAL = re.compile(
    r"([^,;\n]+?(?:,[^,;\n<>=≤≥]+?)*?)\s*(?:∈|\\in\b|\bin\b)\s*(?:\\left)?([\[(])([^,;]+),([^,;]+?)(?:\\right)?([\])])(?=\s*(?:[,;\n.]|\\\\|and\b|$))"
)
_INFINITE = re.compile(r"\s*[-+]?\s*(?:∞|\\infty|inf(?:inity)?|oo)\s*")
_LABEL = re.compile(r"\s*[ghc](?:_?\{?\d+\}?|[₀-₉]+)?\s*(?:\([^()]*\))?\s*")
_LONE_NAME = re.compile(r"\s*\\?[^\W\d]+_?\{?\d*\}?\s*")
_TREATED = (Num, Name, Constant, Call, Sum, Product, Neg, Quotient, Power)


class Posed(NamedTuple):
    program: Program
    # "min" or "max", if the text said so.
    goal: str | None
    written_point: tuple[Expr, ...]

    @property
    def point(self) -> Vector:
        return tuple(map(constant_value, self.written_point))


def _plain(text: str) -> str:
    """Without the layout of a LaTeX display."""
    return _LAYOUT.sub(lambda match: " " * len(match[0]), _UNDERSET.sub(r"\1", normalize(text)))


def split_problem(f: object) -> tuple[object, list[str]]:
    """The function, and what follows "subject to"."""
    if not isinstance(f, str):
        return f, []
    check_length(f, "The formula")
    function, *rest = _SUBJECT_TO.split(_plain(f))
    if not rest:
        return f, []
    if not "".join(rest).strip():
        raise StepsolverError('Nothing follows "subject to". Give a constraint there, such as x + y <= 2.')
    return function.strip().removesuffix("\\\\"), rest


def _as_chain(match: re.Match[str]) -> str:
    """x ∈ [0, 2) as 0 ≤ x < 2."""
    names, opening, low, high, closing = match.groups()
    start = "" if _INFINITE.fullmatch(low) else f"{low} {'<=' if opening == '[' else '<'} "
    end = "" if _INFINITE.fullmatch(high) else f" {'<=' if closing == ']' else '<'} {high}"
    if start and not end:
        return f"{names} {'>=' if opening == '[' else '>'} {low}"
    return start + names + end


def _opens_range(before: str, piece: str) -> bool:
    """Whether these are the two halves of "0 <= x, y <= 1"."""
    first, second = _RELATION.split(before), _RELATION.split(piece)
    if len(first) != 3 or len(second) != 3 or first[2].strip() == second[0].strip():
        return False
    rising = {_RELATIONS[first[1]], _RELATIONS[second[1]]} <= {Relation.AT_MOST, Relation.BELOW}
    return rising and all(map(_LONE_NAME.fullmatch, (first[2], second[0]))) and not _LONE_NAME.fullmatch(first[0])


def _statements(text: str) -> Iterator[str]:
    """A piece without a relation belongs to its neighbour, as the x of "x, y >= 0" and the y of "0 <= x, y <= 1"."""
    pieces = [piece.strip(" .") for piece in split_outside_brackets(_INTERVAL.sub(_as_chain, text), _SEPARATOR)]
    waiting: list[str] = []
    statements: list[str] = []
    for piece in filter(None, pieces):
        if statements and _opens_range(statements[-1], piece):
            statements[-1], waiting = ", ".join([statements[-1], *waiting, piece]), []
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
                f"The constraint {quoted(', '.join(waiting))} has no =, <= or >=. "
                "In a shell, put quotes round it, since < and > mean something else there."
            )
        statements[-1] = ", ".join([statements[-1], *waiting])
    yield from statements


def _side(text: str, whole: str, known: Collection[str]) -> list[Expr]:
    parts = split_outside_brackets(text, r"(?<!\d),|,(?!\d)")
    if not all(part.strip() for part in parts):
        raise StepsolverError(f"The constraint {quoted(whole)} lacks a side. Write it as in x + y <= 2.")
    try:
        return [read_formula(part.strip(), known).expr for part in parts]
    except StepsolverError as error:
        raise StepsolverError(f"The constraint {quoted(whole)} cannot be read. {error}") from None


def _chain(text: str, known: Collection[str]) -> Iterator[Constraint]:
    parts = _RELATION.split(text)
    if len(parts) > 3 and _RELATIONS[parts[1]] is Relation.EQUAL and _LABEL.fullmatch(parts[0]):
        parts = parts[2:]
    sides = [_side(part, text, known) for part in parts[::2]]
    # Those of "0 <= x, y <= 1" come variable by variable.
    links = [
        (max(i, j), Constraint(left, _RELATIONS[sign], right))
        for (lefts, rights), sign in zip(pairwise(sides), parts[1::2], strict=True)
        for i, left in enumerate(lefts)
        for j, right in enumerate(rights)
    ]
    for _, constraint in sorted(links, key=lambda link: link[0]):
        # 0 ≤ x reads as x ≥ 0, which has the same g.
        turned = {Relation.AT_MOST: Relation.AT_LEAST, Relation.BELOW: Relation.ABOVE}.get(constraint.relation)
        if turned and len(parts) > 3 and not constraint.left.names:
            yield Constraint(constraint.right, turned, constraint.left)
        else:
            yield constraint


def read_constraints(value: object, known: Collection[str]) -> list[Constraint]:
    items = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    found: list[Constraint] = []
    for item in items:
        if isinstance(item, sympy.Rel):
            found.append(Constraint(read_symbolic(item.lhs), _RELATIONS[item.rel_op], read_symbolic(item.rhs)))
        elif isinstance(item, str) and item.strip():
            check_length(item, "A constraint")
            text = _SUBJECT_TO.sub(" ", f" {_plain(item)}")
            found += [constraint for statement in _statements(text) for constraint in _chain(statement, known)]
        else:
            raise StepsolverError(
                f"A constraint is an equation or an inequality, such as x + y <= 2, not {quoted(item)}."
            )
    return found


def _componentwise(constraints: Sequence[Constraint], names: Collection[str]) -> Iterator[Constraint]:
    """With the variables x1 and x2, x ≥ 0 and x_i ≥ 0 each stand for two."""
    for constraint in constraints:
        left, parts = constraint.left, []
        if isinstance(left, Name) and left.name not in names and not constraint.right.names:
            stem, index = split_name(left.name)
            parts = [n for n in names if split_name(n)[0] == stem and split_name(n)[1].isdigit() and index in "ijk"]
        yield from [constraint._replace(left=Name(name)) for name in sorted(parts, key=natural_order)] or [constraint]


def read_program(f: object, options: Options) -> tuple[Posed, Options]:
    """The options come back with what the typing says of how to show the problem."""
    function, texts = split_problem(f)
    declared = read_names(options.vars) if options.vars is not None else ()
    parameters = options.parameters
    if both := [name for name in declared if name in parameters.letters]:
        raise StepsolverError(f"--vars lists {both[0]} as a variable, and --keep as a constant letter. Drop one.")
    formula = _function(function, options, declared)
    known = [*declared, *parameters.names, *(name for name in formula.arguments if len(name) > 1)]
    given = [*read_constraints(texts, known), *read_constraints(options.subject_to or (), known)]
    expr = parameters.put_into(formula.expr)
    stated = [Constraint(parameters.put_into(a), relation, parameters.put_into(b)) for a, relation, b in given]
    lone = {c.left.name for c in stated if isinstance(c.left, Name)} - expr.names - set(declared)
    others = {n for c in stated for side in (c.left, c.right) if not isinstance(side, Name) for n in side.names}
    stated = list(_componentwise(stated, expr.names | others | set(declared)) if lone else stated)
    everything = Sum(expr, *[side for c in stated for side in (c.left, c.right)])
    with parameters.posing():
        check_formula(expr, "The formula")
        for part in everything.parts[1:]:
            check_formula(part, "A constraint")
    if not expr.names:
        raise StepsolverError("The formula is a constant: it has no variable, so there is nothing to optimize.")
    if any(not (c.left.names or c.right.names) for c in stated):
        raise StepsolverError("A constraint holds no variable. Conditions on a kept letter go with --keep.")
    arguments = [name for name in formula.arguments if name not in parameters.names]
    variables = choose_variables(everything, arguments, declared, parameters)
    _check_limits(everything, variables, stated)
    written: tuple[Expr, ...] = ()
    if options.at is not None:
        written = read_entries(options.at, "--at", variables, parameters)
        check_count(written, variables, "--at", parameters)
    parameters.check_used()
    if isinstance(function, str) and not (declared or formula.arguments):
        check_lost_powers(function, sorted(expr.names) if len(expr.names) == len(variables) else variables)
    typed = how_typed(options, formula, [everything, *written], variables)
    program = Program(Objective(expr, variables), stated, parameters.conditions, typed.function)
    return Posed(program, formula.goal, written), replace(options, typed=typed)


def _function(f: object, options: Options, declared: Sequence[str]) -> Formula:
    if isinstance(f, str) and re.search(r"[<>≤≥]|\\[lg]eq?(?![a-z])", re.sub(r"->", "", f)):
        raise StepsolverError(
            'The formula holds an inequality. Put "s.t." or "subject to" before the constraints, '
            "or give each with --subject-to."
        )
    return read_function(f, options, declared)


def _check_limits(everything: Expr, variables: Sequence[str], stated: Sequence[Constraint]) -> None:
    closed = sum(not c.is_open for c in stated)
    for count, limit, what in (
        (len(variables), MAX_VARIABLES, "variables"),
        (closed, MAX_CONSTRAINTS, "constraints"),
        (len(stated) - closed, MAX_BOUNDS, "strict inequalities"),
        (everything.size, MAX_NODES, "numbers, letters and operations in the formulas"),
    ):
        if count > limit:
            raise StepsolverError(f"There are {count:,} {what}, and the limit for this command is {limit}.")
    if not all(isinstance(node, _TREATED) for node in walk(everything)):
        raise StepsolverError(
            "A formula is defined in pieces, as by max, min or cases, which this command cannot treat. "
            "Solve each piece by itself, with its bounds as constraints."
        )
