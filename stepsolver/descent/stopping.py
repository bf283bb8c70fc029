"""When to stop: the three rules, and the signs of a run that is going nowhere."""

from collections.abc import Sequence
from itertools import pairwise

from ..algebra.linear import minus, norm
from ..numbers.number import dot
from .records import Cause, Point, Problem, Status, StoppingTest

# A run is called divergent after this many iterations in a row that worsen f with ever longer moves.
RISES = 8
_FAR = 10**12


def stopping_test(problem: Problem, point: Point, before: Point | None) -> StoppingTest | None:
    """None where there is no tolerance to meet, or nothing yet to measure."""
    options = problem.options
    if point.norm is None or (options.iterations is not None and "tol" not in options.given):
        return None
    if options.stop == "gradient":
        return StoppingTest("gradient", point.norm, point.norm < options.tol)
    if before is None:
        return None
    if options.stop == "step":
        change = minus(point.x, before.x)
        length = norm(change)
        return StoppingTest("step", length, length < options.tol, change)
    measure = abs((point.f - before.f) / before.f if before.f else point.f)
    return StoppingTest("relative" if before.f else "absolute", measure, measure < options.tol)


def verdict(
    problem: Problem, points: Sequence[Point], test: StoppingTest | None, idle: bool
) -> tuple[Status, Cause | None] | None:
    """The status and its cause if the run ends at the last of these points, which an `idle` iteration did not move."""
    options, last, count = problem.options, points[-1], len(points) - 1
    if last.gradient is None:
        return Status.UNDEFINED, None
    # Velocity carries on through a stationary point, for as many iterations as were asked for.
    coasting = problem.method.coasts and 0 < count < (options.iterations or 0) and not test
    if not (last.norm or coasting) or (test and test.met):
        return Status.CONVERGED, None
    if count == options.iterations:
        return Status.COMPLETED, None
    # Coordinate descent is stuck only once every axis has had its turn.
    turns = len(last.x) if problem.method.memory == "axis" else 2 if idle else 1
    if count >= turns and all(_same(last, point) for point in points[-turns - 1 : -1]):
        return Status.STALLED, Cause.STILL
    if count >= 3 and not problem.conditions and _runs_far(problem, points):
        return Status.DIVERGED, Cause.FAR
    if options.iterations is not None:
        return None
    # A given first direction is not taken again.
    if count >= (3 if problem.direction else 2) and not problem.method.memory and _same(last, points[-3]):
        return Status.STALLED, Cause.CYCLE
    if count >= RISES and _keeps_rising(problem, points[-RISES - 1 :]):
        return Status.DIVERGED, Cause.RISING
    return (Status.ITERATION_LIMIT, None) if count >= options.max_iter else None


def _same(a: Point, b: Point) -> bool:
    return not any(minus(a.x, b.x))


def _moves_lengthen(points: Sequence[Point]) -> bool:
    moves = [minus(b.x, a.x) for a, b in pairwise(points)]
    return all(dot(a, a) < dot(b, b) for a, b in pairwise(moves))


def _runs_far(problem: Problem, points: Sequence[Point]) -> bool:
    size = max(abs(x.real) for x in points[-1].x)
    return size > _FAR and size > _FAR * (norm(problem.start).real + 1) and _moves_lengthen(points[-4:])


def _keeps_rising(problem: Problem, points: Sequence[Point]) -> bool:
    return all((b.f - a.f).sign == problem.sign for a, b in pairwise(points)) and _moves_lengthen(points)
