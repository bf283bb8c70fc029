"""The parabola through three given points: try its vertex, then keep the best point and its two neighbours."""

from typing import Literal, NamedTuple

from ...numbers.number import ZERO, Number
from ..line import Line
from ..records import Problem, Search, Status
from .bracket import Bracket, bracket_from_start
from .trials import MOST_ROUNDS, Fit, Trial, fit_through, trial

_MOST_FITS = MOST_ROUNDS // 5


class FitRound(NamedTuple):
    fit: Fit
    new: Trial
    kept: tuple[Trial, ...]

    @property
    def x(self) -> Number:
        return self.new.t

    @property
    def interval(self) -> tuple[Number, Number]:
        return self.kept[0].t, self.kept[-1].t

    @property
    def dropped(self) -> int | None:
        """The place, among the three points and then the new one, of that which is not kept."""
        return next((place for place, x in enumerate([*self.fit.through, self.new]) if x not in self.kept), None)


class ThreePoints(NamedTuple):
    """It ends as exact (φ is its own parabola), found, repeated (the vertex is an old point) or unsettled.

    It fails with no-vertex (the `last` three points give no optimum), barrier, worse or no-bracket.
    """

    outcome: Literal["exact", "found", "repeated", "unsettled", "no-vertex", "barrier", "worse", "no-bracket"]
    given: tuple[Trial, ...]
    rounds: tuple[FitRound, ...]
    accuracy: Number | None
    last: tuple[Trial, ...]
    best: Trial
    bracket: Bracket | None = None

    @property
    def trials(self) -> list[Trial]:
        opening = self.bracket.trials if self.bracket else self.given
        return list(dict.fromkeys([*opening, *(found.new for found in self.rounds)]))


def search(line: Line, problem: Problem, from_origin: bool = True) -> Search:
    bracket = bracket_from_start(line, problem, Number(2)) if problem.is_search_from_start else None
    points = given = bracket.points if bracket else tuple(trial(line, t) for t in problem.three_points)
    work = ThreePoints("unsettled", given, (), problem.accuracy(given[-1].t - given[0].t), given, given[0], bracket)
    if bracket and bracket.outcome != "found":
        return Search(None, work._replace(outcome="no-bracket"), Status.NO_MINIMUM)
    while work.outcome == "unsettled" and len(work.rounds) < (problem.rounds or _MOST_FITS):
        work = _next(line, problem, work._replace(last=points))
        points = work.rounds[-1].kept if work.rounds else points
    work = work._replace(best=points[_best(line, points)])
    if work.outcome == "unsettled" and problem.rounds:
        work = work._replace(outcome="found")
    if work.outcome in ("no-vertex", "barrier"):
        return Search(None, work, Status.NO_MINIMUM)
    if from_origin and not (work.best.t > 0 and line.is_better(work.best.value, line.value(ZERO))):
        return Search(None, work._replace(outcome="worse"), Status.STALLED)
    return Search(work.best.t, work)


def _best(line: Line, points: tuple[Trial, ...]) -> int:
    return next(i for i, p in enumerate(points) if not any(line.is_better(q.value, p.value) for q in points))


def _next(line: Line, problem: Problem, work: ThreePoints) -> ThreePoints:
    points, fit = work.last, fit_through(*work.last)
    if any(point.value is None for point in points):
        return work._replace(outcome="barrier")
    if fit is None or fit.a.sign != line.sign:
        return work._replace(outcome="no-vertex")
    new = trial(line, problem.kept(fit.vertex))
    repeated = any(not point.t - new.t for point in points)
    four = points if repeated else tuple(sorted([*points, new], key=lambda point: point.t.real))
    start = min(max(_best(line, four) - 1, 0), len(four) - 3)
    kept = four[start : start + 3]
    still = work.rounds and work.accuracy is not None and abs(new.t - work.rounds[-1].x) < work.accuracy
    work = work._replace(rounds=(*work.rounds, FitRound(fit, new, kept)))
    if line.polynomial and line.polynomial.degree == 2:
        return work._replace(outcome="exact")
    return work._replace(outcome="repeated" if kept == points else "found" if still else "unsettled")
