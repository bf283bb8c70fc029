"""Whether the last points of a run go round a cycle, or seem to tend to one."""

from collections.abc import Sequence

from ..algebra.linear import Vector, in_decimals, minus, norm
from ..numbers.number import Number
from ..records import Record
from .records import Run, Status
from .stopping import rule_period

_LONGEST = 12
# How many times the width of a cycle exceeds the way still to go to it, and the gap of one period earlier.
_SETTLED, _SETTLING = 1_000, 20


class InCycle(Record):
    """The last point is exactly that of `length` iterations before, and the rule does again what it did there."""

    length: int


class TendsToCycle(Record):
    """Observed, and not proved. `points` are the last period's; the last is `gap` from that of a period before."""

    points: tuple[Vector, ...]
    gap: Number


def cycle_in(run: Run) -> InCycle | TendsToCycle | None:
    """Of a run that was cut off by -n or by the limit. Under a line search f improves, so no point can come again."""
    problem = run.problem
    if run.status not in (Status.COMPLETED, Status.ITERATION_LIMIT) or problem.conditions:
        return None
    if not problem.line_search.is_fixed or problem.method.is_direct:
        return None
    # A given first direction is not taken again.
    points = [point.x for point in run.points[1 if problem.direction else 0 :]]
    period = rule_period(problem)
    for length in sorted({*range(2, _LONGEST + 1), period, 2 * period} - {0, 1}):
        if length >= len(points):
            break
        last = points[-length:]
        if period and length % period == 0 and repeats_exactly(points, length) and len(set(last)) > 1:
            return InCycle(length)
        if 2 * length < len(points) and _closes_in(points, length):
            return TendsToCycle(tuple(last), _distance(points[-1], points[-1 - length]))
    return None


def repeats_exactly(points: Sequence[Vector], length: int) -> bool:
    is_exact = all(entry.exact for x in points[-1 - length :] for entry in x)
    return is_exact and not any(minus(points[-1], points[-1 - length]))


def _distance(a: Vector, b: Vector) -> Number:
    return norm(minus(in_decimals(a), in_decimals(b)))


def _closes_in(points: Sequence[Vector], length: int) -> bool:
    """Whether the gaps from period to period, summed as a geometric series, come to little beside the cycle's width."""
    gap, earlier = (_distance(points[-1 - back], points[-1 - back - length]).real for back in (0, length))
    if gap and gap >= earlier:
        return False
    width = max(_distance(points[-1], x).real for x in points[-length:-1])
    to_go = gap / (1 - gap / earlier) if gap else gap
    return to_go * _SETTLED < width and earlier * _SETTLING < width
