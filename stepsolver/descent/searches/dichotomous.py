"""Dichotomous search: two points a small gap apart, on either side of the midpoint."""

from collections.abc import Iterator

from ...errors import StepsolverError
from ...numbers.number import Number
from ...options import Spec
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search
from .narrowing import Interval, Round, by_values, default_gap, narrowed, opening
from .trials import quick_trial

DECLARATION = LineSearch(
    options={"gap": Spec("positive", "Between the two points of dichotomous, or the last of fibonacci.", "E")},
    uses=("step", "interval", "accuracy"),
    in_one_variable=True,
    narrows=True,
)


def search(line: Line, problem: Problem, from_origin: bool = True) -> Search:
    work = opening(line, problem, from_origin)
    gap = problem.options.own["gap"] or default_gap(work.accuracy or work.length / 2 ** (problem.rounds or 0))
    if work.outcome == "found" and gap >= min(work.accuracy or work.length, work.length) and problem.options.own["gap"]:
        raise StepsolverError("No interval gets shorter than --gap, so that must be below the accuracy and the length.")
    return narrowed(line, problem, work._replace(gap=gap), _rounds(line, problem, work.first, gap))


def _rounds(line: Line, problem: Problem, interval: Interval, gap: Number) -> Iterator[Round]:
    while True:
        low, high = interval
        left, right = (quick_trial(line, problem.kept((low + high + gap * side) / 2)) for side in (-1, 1))
        yield (found := by_values(line, low, left, right, high))
        interval = found.interval
