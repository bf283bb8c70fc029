"""When to stop: the rules, and the signs of a run that is going nowhere."""

from collections.abc import Sequence
from itertools import pairwise

from ..algebra.linear import definiteness, minus, norm
from ..numbers.number import dot
from .divergence import instability
from .records import Cause, Point, Problem, Status, StoppingTest

# A run that is proved to diverge still shows this many iterations that make f worse.
RISES = 8
_FAR, _DWINDLED = 10**12, 10**24


def stopping_test(problem: Problem, point: Point, before: Point | None) -> StoppingTest | None:
    """None where there is no tolerance to meet, or nothing yet to measure."""
    options = problem.options
    if problem.method.is_direct or not options.has_tolerance or (problem.watches_gradient and point.norm is None):
        return None
    if options.stop == "gradient":
        assert point.norm is not None
        return StoppingTest("gradient", point.norm, point.norm < options.tol)
    if problem.optimum:
        error = minus(point.x, problem.optimum)
        length = norm(error)
        return StoppingTest("error", length, length < options.tol, error)
    if before is None:
        return None
    if options.stop in ("step", "relative-step"):
        change = minus(point.x, before.x)
        length = norm(change)
        # A move relative to the origin has no meaning.
        if options.stop == "relative-step" and any(point.x):
            share = length / norm(point.x)
            return StoppingTest("relative-step", share, share < options.tol, change)
        return StoppingTest("step", length, length < options.tol, change)
    measure = abs((point.f - before.f) / before.f if before.f else point.f)
    return StoppingTest("relative" if before.f else "absolute", measure, measure < options.tol)


def verdict(
    problem: Problem, points: Sequence[Point], test: StoppingTest | None, idle: bool
) -> tuple[Status, Cause | None] | None:
    """The status and its cause if the run ends at the last of these points, which an `idle` iteration did not move."""
    options, last, count = problem.options, points[-1], len(points) - 1
    if problem.watches_gradient and last.gradient is None:
        return Status.UNDEFINED, None
    # Velocity carries on through a stationary point, for as many iterations as were asked for.
    coasting = problem.method.coasts and 0 < count < (options.iterations or 0) and not test
    if (problem.watches_gradient and not (last.norm or coasting)) or (test and test.met):
        return Status.CONVERGED, None
    if count == options.iterations:
        return Status.COMPLETED, None
    # A method is stuck only once each of its axes, directions or terms has had its turn.
    turns = _turns(problem) or (2 if idle else 1)
    if count >= turns and all(_same(last, point) for point in points[-turns - 1 : -1]):
        return (Status.CONVERGED, None) if last.is_stationary and not coasting else (Status.STALLED, Cause.STILL)
    if count >= 3 and not problem.conditions and _runs_far(problem, points):
        return Status.DIVERGED, Cause.FAR
    if options.iterations is not None:
        return None
    # A given first direction is not taken again.
    period = cycle_length(problem)
    if period and count >= period + (1 if problem.direction else 0) and _same(last, points[-period - 1]):
        return Status.STALLED, Cause.CYCLE
    if count >= RISES and _keeps_rising(problem, points[-RISES - 1 :]) and instability(problem, points):
        return Status.DIVERGED, Cause.RISING
    return (Status.ITERATION_LIMIT, None) if count >= options.max_iter else None


def _turns(problem: Problem) -> int:
    """The iterations in which a method goes once through its axes, directions or terms; 0 if it has none."""
    if problem.terms:
        return len(problem.terms.order)
    return {"axis": len(problem.start), "directions": len(problem.start) + 1}.get(problem.method.memory, 0)


def rule_period(problem: Problem) -> int:
    """After so many iterations the rule does again what it did. It is 0 for one that remembers its past."""
    memory = problem.method.memory
    if problem.options.schedule or memory not in ("", "axis", "term"):
        return 0
    return _turns(problem) or 1


def cycle_length(problem: Problem) -> int:
    """That of the cycle at which a run is stopped: one pass through several terms, or else there and back."""
    period = rule_period(problem)
    return period if problem.terms and period > 1 else 2 * period


def has_underflowed(problem: Problem, first: Point, before: Point, after: Point) -> bool:
    """Whether f has dwindled to where the digits carried show 0, so that its relative change cannot be measured."""
    if problem.options.stop != "value" or problem.conditions or after.f or after.f.exact:
        return False
    return abs(before.f.real) * _DWINDLED < abs(first.f.real)


def _same(a: Point, b: Point) -> bool:
    return not any(minus(a.x, b.x))


def _moves_lengthen(points: Sequence[Point]) -> bool:
    moves = [minus(b.x, a.x) for a, b in pairwise(points)]
    return all(dot(a, a) < dot(b, b) for a, b in pairwise(moves))


def _runs_far(problem: Problem, points: Sequence[Point]) -> bool:
    size, quadratic = max(abs(x.real) for x in points[-1].x), problem.objective.quadratic
    if not (size > _FAR and size > _FAR * (norm(problem.start).real + 1) and _moves_lengthen(points[-4:])):
        return False
    # Where f improves, the run may be on its way to a distant optimum.
    has_optimum = quadratic and definiteness(quadratic.matrix).is_definite_with(problem.sign)
    return not has_optimum or (points[-1].f - points[0].f).sign == problem.sign


def _keeps_rising(problem: Problem, points: Sequence[Point]) -> bool:
    if problem.method.memory == "axis":
        return (points[-1].f - points[0].f).sign == problem.sign
    return all((b.f - a.f).sign == problem.sign for a, b in pairwise(points)) and _moves_lengthen(points)
