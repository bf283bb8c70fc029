"""The closed-interval method: the critical points and the ends, compared."""

from dataclasses import replace
from typing import NamedTuple

from ..algebra.region import Region, sign_changes
from ..algebra.terms import collected, derivative_of
from ..algebra.values import value_at
from ..equations.derivation import Solver
from ..errors import Inapplicable, TooHard
from ..formulas.bridge import Sym
from ..numbers.number import Number
from ..numbers.signs import NONZERO, Condition
from ..records import Record
from .critical import CriticalPoints, critical_points
from .extremes import Extremes, by_comparison
from .program import Period, Program

# Over more periods than this, one stands for all.
_MOST_PERIODS = 3


class Bound(NamedTuple):
    value: Number
    is_included: bool


class OnInterval(Record):
    """If f has a `period`, the critical points are those of the first."""

    low: Bound | None
    high: Bound | None
    critical: CriticalPoints
    period: Period | None
    found: Extremes
    method: str = "interval"

    @property
    def is_closed(self) -> bool:
        return all(end and end.is_included for end in (self.low, self.high))


def on_interval(program: Program, goals: tuple[int, ...]) -> OnInterval:
    if len(program.symbols) > 1 or program.equalities:
        raise Inapplicable("it is for one variable between bounds")
    (x,) = program.symbols
    low, high = _bounds(program, x)
    first, last = (end and end.value for end in (low, high))
    ends = [end.value for end in (low, high) if end and end.is_included]
    period = program.period(x) if len(ends) == 2 and not (program.domain or program.letters) else None
    if period and period.exact and ends[1] - ends[0] > value_at(period.length, {}) * _MOST_PERIODS:
        ends, last = ends[:1], ends[0] + value_at(period.length, {})
    else:
        period = None
    critical = critical_points(program, Solver(1), program.f, x, first, last)
    if critical.is_constant:
        raise Inapplicable("the function is constant")
    points = sorted([*ends, *critical.all])
    found = by_comparison(program, goals, [(point,) for point in points])
    return OnInterval(low, high, critical, period, replace(found, periods=(period,) if period else ()))


def _bounds(program: Program, x: Sym) -> tuple[Bound | None, Bound | None]:
    plain = [c for c in program.conditions if c.expr.free_symbols == {x} and sign_changes(c.expr, x) is not None]
    lettered = [c for c in program.conditions if c not in plain and program.is_linear(c.expr) and c.signs != NONZERO]
    region = Region(plain)
    if region.pieces_of(x) != 1 or not all(
        map(program.assumptions.within(*plain, *lettered).shows, program.conditions)
    ):
        raise Inapplicable("the points at which f is defined and the constraints hold are not one interval")
    line, bounds = region.line(x), dict[int, Bound]()
    for side, end, (_, is_unbounded) in zip((1, -1), region.ends(x), (line[0], line[-1]), strict=True):
        if end:
            bounds[side] = Bound(value_at(end.value, {}), not end.strict)
        elif not is_unbounded:
            raise TooHard
    for side, bound in (_lettered_bound(program, condition, x) for condition in lettered):
        if side not in bounds or (bound.value - bounds[side].value).sign == side:
            bounds[side] = bound
        elif not bound.value - bounds[side].value:
            raise TooHard
    if len(bounds) == 2 and not bounds[1].value < bounds[-1].value:
        raise Inapplicable("the interval has no length")
    return bounds.get(1), bounds.get(-1)


def _lettered_bound(program: Program, condition: Condition[Sym], x: Sym) -> tuple[int, Bound]:
    """With 1 for a lower bound and −1 for an upper one."""
    rate = value_at(derivative_of(condition.expr, x), program.letters)
    rest = value_at(collected(condition.expr.xreplace({x: 0 * x})), program.letters)
    return rate.sign * sum(condition.signs), Bound(-rest / rate, 0 in condition.signs)
