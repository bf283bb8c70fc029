"""Wolfe's conditions: double a step that is too short until one is too long, then bisect between the two."""

from typing import Literal, NamedTuple

from ...errors import StepsolverError
from ...numbers.number import ZERO, Number
from ...options import Spec
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search, Status
from .trials import MOST_ROUNDS, slope_at

DECLARATION = LineSearch(
    spellings="wolfe( conditions?)?( line)?",
    options={
        "c2": Spec("share", "Wolfe's constant for the slope.", "C", default="0.9", label="Wolfe constant"),
        "strong": Spec("flag", "Ask for the strong Wolfe conditions.", label="Strong Wolfe"),
    },
    uses=("step", "c1"),
)

# Two ends that agree to a millionth enclose a kink or an edge of the domain, and no step that meets both conditions.
_NARROWEST = 10**6

Verdict = Literal["accepted", "short", "long", "steep", "kink"]


class WolfeTrial(NamedTuple):
    """`slope` is worked out only if `value` meets Armijo's `bound`."""

    t: Number
    value: Number | None
    bound: Number
    slope: Number | None
    verdict: Verdict


class WolfeWorking(NamedTuple):
    """`limit` is c₂φ′(0). It ends as found, closed (the two ends met), endless or flat."""

    outcome: Literal["found", "closed", "endless", "flat"]
    origin: Number
    slope: Number
    limit: Number
    trials: tuple[WolfeTrial, ...]


def search(line: Line, problem: Problem) -> Search:
    options = problem.options
    c1, c2 = options.number("c1"), options.number("c2")
    if c1 >= c2:
        raise StepsolverError("--c1 must be below --c2, or there may be no step that meets both of Wolfe's conditions.")
    origin, slope = line.objective.value(line.point(ZERO)), line.initial_slope
    work = WolfeWorking("flat", origin, slope, c2 * slope, ())
    t, low, high = options.step, ZERO, None
    while len(work.trials) < MOST_ROUNDS and (bound := origin + c1 * t * slope) - origin:
        trial = _judged(line, t, bound, work.limit, options.own["strong"])
        work = work._replace(trials=(*work.trials, trial))
        if trial.verdict == "accepted":
            return Search(t, work._replace(outcome="found"))
        low, high = (t, high) if trial.verdict == "short" else (low, t)
        if high is None and t > line.horizon:
            return Search(None, work._replace(outcome="endless"), Status.NO_MINIMUM)
        if high is not None and (high - low) * _NARROWEST < low:
            return Search(low, work._replace(outcome="closed"))
        t = problem.kept(t * 2 if high is None else (low + high) / 2)
    return Search(None, work, Status.STALLED)


def _judged(line: Line, t: Number, bound: Number, limit: Number, strong: bool) -> WolfeTrial:
    value = line.value(t)
    if line.is_better(bound, value):
        return WolfeTrial(t, value, bound, None, "long")
    slope = slope_at(line, t)
    if slope is None:
        return WolfeTrial(t, value, bound, None, "kink")
    if slope * line.sign < limit * line.sign:
        return WolfeTrial(t, value, bound, slope, "short")
    return WolfeTrial(t, value, bound, slope, "steep" if strong and abs(slope) > abs(limit) else "accepted")
