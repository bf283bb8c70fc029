"""A search on a function of one variable, and what is established of its result."""

from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from ..algebra.roots import factorize, real_roots
from ..algebra.stationary import locate, robust_shapes
from ..numbers.number import ONE, ZERO, Number, Undefined
from ..records import Record
from .line import Line
from .methods import code_of
from .records import Problem, Search, Status
from .refereeing import is_refuted_convergence
from .scan import is_continuous
from .searches.narrowing import Narrowing
from .searches.newton import Tangents
from .searches.trials import Trial

_SAMPLES = 200
_ACCURACIES, _PARTS = 3, 6
_TRISECTIONS = 40


class Vertex(Record):
    """f is a parabola, and this is its vertex."""


class Enclosed(Record):
    """The last interval holds a local optimum: a point in it beats both ends, or the slope changes sign in it."""


class AtEnd(Record):
    """The last interval reaches an end of the given one, and no point in it beats that end."""


class Beside(Record):
    """A stationary point at or near the result, with f″ there. `sign` is that of f″, or 0 if it decides nothing."""

    x: Number
    curvature: Number
    sign: int


class Unproved(Record):
    """Nothing shows that an optimum is near. `running` points move further each round."""

    running: bool = False


class Stalled(Record):
    """The search ended by its own rule, but no optimum is found within a few accuracies of its result."""

    # The last interval holds one all the same.
    enclosed: bool


class Withdrawn(Record):
    """The referee has refuted that the search converged."""


Finding = Vertex | Enclosed | AtEnd | Beside | Unproved | Stalled | Withdrawn


class SearchReport(NamedTuple):
    problem: Problem
    line: Line
    search: Search
    f: Number | None
    finding: Finding | None
    # A point of the given interval at which f is worse than somewhere on each side, so that f is not unimodal.
    hump: Number | None

    @property
    def best(self) -> Trial | None:
        """Of the last interval's midpoint and the trials in it. A search that keeps no interval has only its result."""
        working, step = self.search.working, self.search.step
        if step is None:
            return None
        return working.best if isinstance(working, Narrowing) and working.best else Trial(step, self.f)

    @property
    def answer(self) -> Trial | None:
        """The point that is boxed. A finding that the search has failed is about the point at which it ended."""
        working, step = self.search.working, self.search.step
        if step is not None and self.status.failed:
            return Trial(step, self.f)
        return working.middle if step is not None and self.problem.options.answer == "midpoint" else self.best

    @property
    def is_exact(self) -> bool:
        """Whether the answer is the stationary point itself, and no estimate of it."""
        found, answer = self.finding, self.answer
        return isinstance(found, Vertex) or (isinstance(found, Beside) and answer is not None and found.x == answer.t)

    @property
    def status(self) -> Status:
        if self.search.failure:
            return self.search.failure
        if isinstance(self.finding, Stalled | Withdrawn):
            return Status.STALLED
        if self.search.working.outcome == "unsettled":
            return Status.ITERATION_LIMIT
        return Status.COMPLETED if len(self.search.working.rounds) == self.problem.rounds else Status.CONVERGED


def axis(problem: Problem) -> Line:
    """The line on which φ is f itself."""
    return Line(problem.objective, (ZERO,), (ONE,), problem.sign)


def search_one_variable(problem: Problem) -> SearchReport:
    """A given interval must lie in the domain, except perhaps for its ends."""
    line, options = axis(problem), problem.options
    span = options.interval or options.own["through"]
    if span:
        line.assume_defined_to(span[-1])
    is_from_origin = not (span or problem.is_search_from_start)
    search: Search = code_of("searches", options.line_search).search(line, problem, is_from_origin)
    if problem.is_search_from_start and search.working.bracket.outcome == "found":
        span = [point.t for point in search.working.bracket.points]
    hump = _hump(line, span[0], span[-1]) if span else None
    if search.step is None:
        return SearchReport(problem, line, search, None, None, hump)
    report = SearchReport(problem, line, search, _value(line, search.step), _finding(line, problem, search), hump)
    if report.status != Status.CONVERGED or isinstance(report.finding, Vertex | AtEnd):
        return report
    return report._replace(finding=_confirmed(report, search.step))


def _confirmed(report: SearchReport, x: Number) -> Finding | None:
    """A small move is not convergence. An optimum or a stationary point must lie within a few accuracies."""
    line, work, found = report.line, report.search.working, report.finding
    accuracy = getattr(work, "accuracy", None) or report.problem.options.accuracy
    if isinstance(work, Narrowing) and not (work.rounds and work.rounds[-1].settled):
        accuracy = max(accuracy, work.length)
    reach = accuracy.in_decimals() * _ACCURACIES
    if isinstance(found, Beside):
        is_near = abs(found.x - x) <= reach
    else:
        is_near = isinstance(work, Narrowing) and work.length <= reach and (not work.length or found == Enclosed())
    if not (is_near or _is_bracketed(line, x, reach)):
        return Stalled(isinstance(found, Enclosed))
    # f keeps rising through a point of inflection, at which Newton's method may rightly end.
    is_flat = isinstance(found, Beside) and not found.sign
    return Withdrawn() if not is_flat and is_refuted_convergence(report.problem, x, accuracy) else found


def _is_bracketed(line: Line, x: Number, reach: Number) -> bool:
    """Whether some point within reach of x is no worse than both ends of that stretch."""
    low, *inner, high = (_value(line, x + reach * part / _PARTS) for part in range(-_PARTS, _PARTS + 1))
    values = [value for value in inner if value is not None]
    return any(not (line.is_better(low, value) or line.is_better(high, value)) for value in values)


def _value(line: Line, x: Number) -> Number | None:
    with suppress(Undefined):
        return line.objective.value((x,))
    return None


def _hump(line: Line, low: Number, high: Number) -> Number | None:
    slope = line.polynomial.derivative() if line.polynomial else None
    if slope:
        inner = [root.value for root in real_roots(slope, factorize(slope)) if low < root.value < high]
    else:
        inner = [low.in_decimals() + (high - low) * n / _SAMPLES for n in range(1, _SAMPLES)]
    points = [(x, value) for x in (low, *inner, high) if (value := _value(line, x)) is not None]
    worsened = False
    for (x, here), (_, after) in pairwise(points):
        if worsened and line.is_better(after, here):
            return x if slope else _worst_near(line, x, (high - low) / _SAMPLES)
        worsened |= line.is_better(here, after)
    return None


def _worst_near(line: Line, x: Number, reach: Number) -> Number:
    """The sample has found the hump only to within its spacing."""
    low, high = Number(x.real) - reach, Number(x.real) + reach
    for _ in range(_TRISECTIONS):
        left, right = (low * 2 + high) / 3, (low + high * 2) / 3
        low, high = (left, high) if line.is_better(_value(line, left), _value(line, right)) else (low, right)
    return Number(((low + high) / 2).rounded(7).real)


def _finding(line: Line, problem: Problem, search: Search) -> Vertex | Enclosed | AtEnd | Beside | Unproved:
    work, step = search.working, search.step
    assert step is not None
    if work.outcome == "exact":
        return Vertex()
    if isinstance(work, Narrowing) and work.length:
        ends = [_value(line, end) for end in (work.low, work.high)]
        beaten = work.best and None not in ends and all(line.is_better(work.best.value, end) for end in ends)
        if (beaten or (work.holds_sign_change and None not in ends)) and is_continuous(line, work.low, work.high):
            return Enclosed()
    if work.outcome == "end":
        return AtEnd()
    moves = [abs(a.t.real - b.t.real) for a, b in pairwise(work.trials[-2:])]
    found = locate(problem.objective, (step,))
    if found is None or abs(found[0].real - step.real) > 3 * max([problem.options.accuracy.real, *moves]):
        last = [abs(a.t.real - b.t.real) for a, b in pairwise(work.trials[-3:])]
        return Unproved(isinstance(work, Tangents) and len(last) == 2 and last[0] < last[1])
    with suppress(Undefined):
        curvature = problem.objective.hessian(found)[0][0]
        signs = (
            {curvature.sign} if found[0].exact else {shape.sign for shape in robust_shapes(problem.objective, found)}
        )
        return Beside(found[0], curvature, signs.pop() if len(signs) == 1 else 0)
    return Unproved()
