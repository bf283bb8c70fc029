"""Quadratic interpolation: a first fit from φ(0), φ′(0) and φ(T), then safeguarded three-point fits."""

from typing import NamedTuple

from ...numbers.number import ZERO, Number
from ...options import Spec
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search, Status
from . import three_points
from .trials import Fit, Trial, fit_through, trial

DECLARATION = LineSearch(
    spellings="quadratic interpolation|parabolic( interpolation)?",
    options={"through": Spec("raw", "Three points for parabola to start from.", "A,B,C", label="Through points")},
    uses=("step", "interval", "accuracy"),
    in_one_variable=True,
    uses_slope=True,
)


_MOST_TRIALS = 500


class Probe(NamedTuple):
    """A trial and the reason for it: start, slope (the first fit), fit, double, halve or check."""

    t: Number
    value: Number | None
    reason: str
    fit: Fit | None = None


class FirstFit(NamedTuple):
    """q(t) = φ(0) + φ′(0)t + at², through `far`. It has a vertex only if it opens the right way."""

    origin: Trial
    slope: Number
    far: Trial
    a: Number
    vertex: Number | None


class Interpolation(NamedTuple):
    """`outcome` is exact (φ is its own parabola), found, end, level, unsettled, or a failure.

    The failures are endless, barrier and flat.
    """

    outcome: str
    first: FirstFit | None
    trials: tuple[Probe, ...]
    best: Trial
    rounds: tuple[()] = ()


class _Trials:
    def __init__(self, line: Line, problem: Problem) -> None:
        self.line, self.problem = line, problem
        self.probes: list[Probe] = []
        self.points: list[Trial] = []

    def add(self, t: Number, reason: str, fit: Fit | None = None) -> Trial:
        point = trial(self.line, self.problem.kept(t))
        self.probes.append(Probe(*point, reason, fit))
        if all(point.t - other.t for other in self.points):
            self.points = sorted([*self.points, point], key=lambda other: other.t.real)
        return point

    def best(self) -> int:
        best = 0
        for index, point in enumerate(self.points):
            if self.line.is_better(point.value, self.points[best].value):
                best = index
        return best


def template(problem: Problem) -> str:
    """It is another search when it has three points to start from, or a start point, or rounds to count."""
    return (
        "three_points"
        if problem.options.own["through"] or problem.rounds or problem.is_search_from_start
        else "parabola"
    )


def search(line: Line, problem: Problem, from_origin: bool = True) -> Search:
    if template(problem) == "three_points":
        return three_points.search(line, problem, from_origin)
    options, trials = problem.options, _Trials(line, problem)
    first = None
    if options.interval:
        low, high = options.interval
        for t in (low, (low + high) / 2, high):
            trials.add(t, "start")
    else:
        first = _first_fit(trials, options.step)
    outcome = _narrow(trials, bounded=bool(options.interval))
    index = trials.best()
    best, around = trials.points[index], trials.points[max(0, index - 1) : index + 2]
    if outcome == "found" and around[-1].value is None and from_origin:
        outcome = "barrier"
    elif from_origin and not line.is_better(best.value, line.value(ZERO)):
        outcome = "flat"
    work = Interpolation(outcome, first, tuple(trials.probes), best)
    failure = {"endless": Status.NO_MINIMUM, "barrier": Status.NO_MINIMUM, "flat": Status.STALLED}.get(outcome)
    return Search(None if failure else best.t, work, failure)


def _first_fit(trials: _Trials, step: Number) -> FirstFit | None:
    line = trials.line
    origin, far = trials.add(ZERO, "start"), trials.add(step, "start")
    while far.value is None and len(trials.probes) < _MOST_TRIALS:
        far = trials.add(far.t / 2, "halve")
    if origin.value is None or far.value is None:
        return None
    slope = line.initial_slope
    a = (far.value - origin.value - slope * far.t) / (far.t * far.t)
    vertex = trials.add(-slope / (a * 2), "slope").t if a.sign == line.sign else None
    return FirstFit(origin, slope, far, a, vertex)


def _narrow(trials: _Trials, bounded: bool) -> str:
    """Add trials until the best one has a neighbour within the accuracy on each side."""
    line, problem = trials.line, trials.problem
    accuracy = problem.accuracy(trials.points[-1].t - trials.points[0].t) or problem.options.accuracy
    quadratic = line.polynomial is not None and line.polynomial.degree == 2
    moves: list[Number] = []
    while len(trials.probes) < _MOST_TRIALS:
        index, points = trials.best(), trials.points
        best = points[index]
        if quadratic and trials.probes[-1].reason in ("slope", "fit"):
            return "exact"
        # Three trials that start a search may tie by symmetry, so they are not enough.
        if len(points) > 3 and sum(not line.is_better(best.value, x.value) for x in points[index : index + 3]) == 3:
            return "level"
        if index in (0, len(points) - 1):
            gap = points[index - 1 if index else 1].t - best.t
            if bounded and abs(gap) <= accuracy:
                return "end"
            if index and not bounded:
                if best.t > line.horizon:
                    return "endless"
                trials.add(best.t * 2, "double")
            elif bounded or gap * 10**30 > accuracy:
                trials.add(best.t + gap / 2, "halve")
            else:
                return "flat"
            continue
        around = tuple(points[index - 1 : index + 2])
        gap = max(around[0].t - best.t, around[2].t - best.t, key=abs)
        if abs(gap) <= accuracy:
            return "found"
        fit = fit_through(*around)
        # As in Brent's method, a fit must halve the move before last, or it may creep along one side for ever.
        if fit is None or (len(moves) > 1 and abs(fit.vertex - best.t) * 2 > moves[-2]):
            trials.add(best.t + gap / 2, "halve")
            moves.append(abs(gap))
        elif abs(fit.vertex - best.t) < accuracy and not quadratic:
            trials.add(best.t + accuracy * gap.sign, "check")
            moves.append(accuracy)
        else:
            trials.add(fit.vertex, "fit", fit)
            moves.append(abs(fit.vertex - best.t))
    return "unsettled"
