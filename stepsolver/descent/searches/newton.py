"""Newton's method on a function of one variable: x − f′/f″. It needs a start, and so is no line search."""

from typing import Literal, NamedTuple

from ...numbers.number import Number, Undefined
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search, Status
from .trials import Trial

DECLARATION = LineSearch(uses=("accuracy",), in_descents=False, in_one_variable=True, needs_start=True)


_MOST_STEPS = 100
_FAR = 10**12


class NewtonRound(NamedTuple):
    start: Trial
    slope: Number
    curvature: Number
    x: Number

    @property
    def interval(self) -> None:
        return None


class Tangents(NamedTuple):
    """It ends as found, stationary (f′ = 0) or unsettled; the other outcomes are failures. Straight is f″ = 0."""

    outcome: Literal["found", "stationary", "unsettled", "straight", "undefined", "far", "cycle"]
    rounds: tuple[NewtonRound, ...]
    accuracy: Number | None
    best: Trial

    @property
    def trials(self) -> list[Trial]:
        return [*(found.start for found in self.rounds), self.best]


def search(line: Line, problem: Problem, from_origin: bool = False) -> Search:
    objective, x = problem.objective, problem.kept_point(problem.start)
    work = Tangents("unsettled", (), problem.accuracy(None), Trial(x[0], None))
    try:
        while work.outcome == "unsettled":
            work = work._replace(best=Trial(x[0], None))
            work = work._replace(best=Trial(x[0], objective.value(x)))
            work = _next(problem, work)
            x = (work.rounds[-1].x,) if work.rounds else x
            if work.outcome == "unsettled" and len(work.rounds) > _MOST_STEPS:
                return Search(work.best.t, work._replace(rounds=work.rounds[:-1]))
    except Undefined:
        return Search(None, work._replace(outcome="undefined"), Status.UNDEFINED)
    failure = {"straight": Status.UNDEFINED, "far": Status.DIVERGED, "cycle": Status.STALLED}.get(work.outcome)
    return Search(None if failure else work.best.t, work, failure)


def _next(problem: Problem, work: Tangents) -> Tangents:
    """With the point in hand judged, and one more round unless it ends the search."""
    objective, x, done = problem.objective, work.best.t, work.rounds
    if not (slope := objective.gradient((x,))[0]):
        return work._replace(outcome="stationary")
    if len(done) == problem.rounds or (
        done and work.accuracy is not None and abs(x - done[-1].start.t) < work.accuracy
    ):
        return work._replace(outcome="found")
    if x.exact and not problem.rounds and any(x == found.start.t for found in done):
        return work._replace(outcome="cycle")
    if abs(x.real) > _FAR * (abs(problem.start[0].real) + 1):
        return work._replace(outcome="far")
    if not (curvature := objective.hessian((x,))[0][0]):
        return work._replace(outcome="straight")
    slope, curvature = problem.kept_forms((slope, curvature))
    return work._replace(rounds=(*done, NewtonRound(work.best, slope, curvature, problem.kept(x - slope / curvature))))
