"""Backtracking until φ(t) ≤ φ(0) + c₁tφ′(0)."""

from typing import NamedTuple

from ...numbers.number import ZERO, Number
from ...options import Spec
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search, Status

DECLARATION = LineSearch(
    spellings="backtracking",
    options={
        "shrink": Spec("share", "The factor on a step that fails, in armijo and hooke-jeeves.", "R", default="1/2"),
        "c1": Spec("share", "Armijo's constant.", "C", default="0.0001", label="Armijo constant"),
    },
    uses=("step",),
)


MOST_TRIALS = 1_000


class ArmijoTrial(NamedTuple):
    t: Number
    value: Number | None
    bound: Number
    accepted: bool


class Backtracking(NamedTuple):
    origin: Number
    slope: Number
    trials: tuple[ArmijoTrial, ...]


def search(line: Line, problem: Problem) -> Search:
    options = problem.options
    origin, slope = line.objective.value(line.point(ZERO)), line.initial_slope
    t = options.step
    trials: list[ArmijoTrial] = []
    while len(trials) < MOST_TRIALS and (bound := origin + options.number("c1") * t * slope) - origin:
        value = line.value(t)
        trials.append(ArmijoTrial(t, value, bound, not line.is_better(bound, value)))
        if trials[-1].accepted:
            return Search(t, Backtracking(origin, slope, tuple(trials)))
        t = problem.kept(t * options.number("shrink"))
    return Search(None, Backtracking(origin, slope, tuple(trials)), Status.STALLED)
