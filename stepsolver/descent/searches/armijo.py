"""Backtracking until φ(t) ≤ φ(0) + c₁tφ′(0)."""

from typing import NamedTuple

from ...numbers.number import ZERO, Number
from ..line import Line
from ..records import Problem, Search, Status

MOST_TRIALS = 1_000


class Attempt(NamedTuple):
    t: Number
    value: Number | None
    bound: Number
    accepted: bool


class Backtracking(NamedTuple):
    origin: Number
    slope: Number
    trials: tuple[Attempt, ...]


def search(line: Line, problem: Problem) -> Search:
    options = problem.options
    origin, slope = line.objective.value(line.point(ZERO)), line.initial_slope
    t = options.step
    trials: list[Attempt] = []
    while len(trials) < MOST_TRIALS and (bound := origin + options.c1 * t * slope) - origin:
        value = line.value(t)
        trials.append(Attempt(t, value, bound, not line.is_better(bound, value)))
        if trials[-1].accepted:
            return Search(t, Backtracking(origin, slope, tuple(trials)))
        t = problem.kept(t * options.shrink)
    return Search(None, Backtracking(origin, slope, tuple(trials)), Status.STALLED)
