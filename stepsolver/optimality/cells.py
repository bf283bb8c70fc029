"""A function in pieces, as the open cells on which it has one smooth formula, and the joins between them."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

import sympy

from ..algebra.linear import Vector
from ..algebra.points import is_empty, points_in
from ..algebra.region import Region, holds
from ..algebra.terms import FAILURES, by_power, collected, derivative_of, factored, is_zero, simplest
from ..algebra.univariate import distinct, solve
from ..algebra.values import Values, same, value_at
from ..errors import TooHard
from ..formulas.bridge import Sym, rational
from ..formulas.expression import Call, Expr, Neg
from ..formulas.pieces import Pieces, holder
from ..numbers.number import ZERO, Number, Undefined
from ..numbers.signs import NEGATIVE, NIL, POSITIVE, Condition, Signs
from ..records import Record
from .convexity import interior
from .program import Program

MOST_CELLS = 16


class Cell(Record):
    """`bounds` are strict. `formula` is None where no piece holds."""

    bounds: tuple[Condition[Sym], ...]
    formula: Expr | None

    def adjoins(self, at: Values) -> bool:
        return all(holds(Condition(expr, signs | NIL), at) for expr, signs in self.bounds)


class Join(Record):
    """Two cells meet where the linear `gap` is 0. It is negative in the first.

    On the join, `step` is the second formula less the first, and `bend` the same of their slopes as the gap grows.
    """

    gap: Sym
    cells: tuple[Cell, Cell]
    step: Sym
    bend: Sym
    bend_signs: Signs
    sample: Vector


class _Undecided(Exception):
    """The formula depends on the sign of this expression."""

    def __init__(self, gap: Sym) -> None:
        self.gap = gap


def cells_of(program: Program) -> list[Cell]:
    """In one variable from left to right. Raises TooHard if there are too many."""
    cells = list(islice(_cells(program, ()), MOST_CELLS + 1))
    if len(cells) > MOST_CELLS:
        raise TooHard
    if len(program.symbols) > 1 or not all(program.is_linear(c.expr) for cell in cells for c in cell.bounds):
        return cells
    merged = cells[:1]
    for cell in cells[1:]:
        last = merged[-1]
        if last.formula and cell.formula and is_zero(program.sym(last.formula) - program.sym(cell.formula)):
            end = next(c.expr for c in last.bounds if c.signs == NEGATIVE)
            if _agrees(program, [last], (end_of(program, last, 1) or ZERO,)):
                bounds = [c for c in (*last.bounds, *cell.bounds) if c.expr != end]
                merged[-1] = Cell(tuple(bounds), last.formula)
                continue
        merged.append(cell)
    return merged


def region_of(program: Program, cell: Cell) -> Region:
    return interior(program.feasible, program.symbols).within(*cell.bounds)


def _cells(program: Program, bounds: tuple[Condition[Sym], ...]) -> Iterator[Cell]:
    region = region_of(program, Cell(bounds, None))
    try:
        yield Cell(bounds, _resolved(program.objective.expr, lambda expr: _sign(program, region, expr)))
    except Undefined:
        yield Cell(bounds, None)
    except _Undecided as undecided:
        for signs in (NEGATIVE, POSITIVE):
            bound = Condition(undecided.gap, signs)
            # In one variable the new bound replaces that on the same side.
            is_replaced = len(program.symbols) == 1 and program.is_linear(bound.expr)
            kept = [c for c in bounds if not (is_replaced and c.signs == signs and program.is_linear(c.expr))]
            if not is_empty(region.within(bound)):
                yield from _cells(program, (*kept, bound))


def _resolved(expr: Expr, sign: Callable[[Expr], int]) -> Expr:
    """With each max, min, modulus and set of cases replaced by what it is, given the signs."""
    if not (expr.names and expr.parts):
        return expr
    if isinstance(expr, Pieces):
        return _resolved(expr.values[holder(expr, lambda test: sign(_resolved(test.expr, sign)))], sign)
    if isinstance(expr, Call) and expr.function == "abs":
        inner = _resolved(expr.argument, sign)
        return inner if sign(inner) >= 0 else Neg(inner)
    return expr.rebuilt(*[_resolved(part, sign) for part in expr.parts])


def _sign(program: Program, region: Region, formula: Expr) -> int:
    """Throughout the region; or else _Undecided says where to cut it."""
    expr = collected(program.sym(formula))
    if is_zero(expr):
        return 0
    if len(program.symbols) == 1:
        with suppress(*FAILURES):
            (x,) = program.symbols
            roots = [
                root for base, _ in factored(expr).powers if base.has(x) for root in solve(base, x, region, {}).roots
            ]
            if all(root.exact for root in roots):
                for root in distinct(roots):
                    if all(holds(c, {x.name: root}) for c in region.conditions):
                        raise _Undecided(collected(x - program.formula(root)))
                for at in islice(points_in(region, [x], {}), 1):
                    return value_at(expr, at).sign
    if len(signs := region.signs(expr)) == 1:
        return min(signs)
    # With no factor in front, so that two cells name one join alike.
    constant, powers = factored(expr)
    raise _Undecided(powers[0][0] if len(powers) == 1 and powers[0][1] == 1 else collected(expr / rational(constant)))


def _agrees(program: Program, cells: Sequence[Cell], x: Vector) -> bool:
    """Whether f has at this point the value of each cell's formula that adjoins it."""
    at = program.values(x)
    with suppress(Undefined):
        formulas = [cell.formula for cell in cells if cell.formula and cell.adjoins(at)]
        return all(same(value_at(program.sym(formula), at), program.value(x)) for formula in formulas)
    return False


def joins_of(program: Program, cells: Sequence[Cell]) -> list[Join]:
    """Raises TooHard unless all the bounds are linear, and Undefined where a formula has no slope on a join."""
    if not all(cell.formula and all(program.is_linear(c.expr) for c in cell.bounds) for cell in cells):
        raise TooHard
    joins: list[Join] = []
    for pair in combinations(cells, 2):
        for first, second in (pair, pair[::-1]):
            for gap, signs in first.bounds:
                if signs == NEGATIVE and Condition(gap, POSITIVE) in second.bounds:
                    joins += filter(None, [_join(program, gap, first, second)])
    return joins


def _join(program: Program, gap: Sym, first: Cell, second: Cell) -> Join | None:
    assert first.formula and second.formula
    others = [c for c in (*first.bounds, *second.bounds) if c.expr != gap]
    region = interior(program.feasible, program.symbols).within(*others, Condition(gap, NIL))
    sample = next(points_in(region, program.symbols, {}), None)
    if sample is None:
        if is_empty(region):
            return None
        raise TooHard
    x = next(x for x in program.symbols[::-1] if 1 in (by_power(gap, x) or {}))
    rule = {x: collected(x - gap / derivative_of(gap, x))}
    difference = program.sym(second.formula) - program.sym(first.formula)
    slopes = [a * b for a, b in zip(program.gradient(difference), program.gradient(gap), strict=True)]
    step, bend = (simplest(expr.xreplace(rule)) for expr in (difference, sympy.Add(*slopes)))
    on = Region(
        Condition(expr, c.signs) for c in region.conditions if (expr := collected(c.expr.xreplace(rule))).free_symbols
    )
    return Join(gap, (first, second), step, bend, on.signs(bend), program.point(sample))


def is_continuous(program: Program, cells: Sequence[Cell], joins: Sequence[Join]) -> bool:
    """Across each join, and up to each edge that belongs to the region."""
    inside = interior(program.feasible, program.symbols).conditions
    points = [join.sample for join in joins]
    for edge in (c.expr for c in program.feasible.conditions if 0 in c.signs):
        for cell in cells:
            region = Region(
                [
                    *[c for c in inside if c.expr != edge],
                    *[c for c in cell.bounds if factored(c.expr).zeros != factored(edge).zeros],
                ]
            )
            points += map(program.point, islice(points_in(region.within(Condition(edge, NIL)), program.symbols, {}), 1))
    return all(join.step == 0 for join in joins) and all(_agrees(program, cells, x) for x in points)


def end_of(program: Program, cell: Cell, side: int) -> Number | None:
    """In one variable, on the left (−1) or the right (1)."""
    bounds = [c.expr for c in cell.bounds if c.signs == {-side}]
    return value_at(collected(program.symbols[0] - bounds[0]), {}) if bounds else None
