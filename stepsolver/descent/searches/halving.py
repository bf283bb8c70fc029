"""Interval halving: of the three quarter points, keep the half that is centred on the best."""

from collections.abc import Iterator

from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search
from .narrowing import Interval, Round, narrowed, opening
from .trials import quick_trial

DECLARATION = LineSearch(
    spellings="interval halving", uses=("step", "interval", "accuracy"), in_one_variable=True, narrows=True
)


def search(line: Line, problem: Problem, from_origin: bool = True) -> Search:
    work = opening(line, problem, from_origin)
    return narrowed(line, problem, work, _rounds(line, problem, work.first))


def _rounds(line: Line, problem: Problem, interval: Interval) -> Iterator[Round]:
    middle = quick_trial(line, problem.kept((interval[0] + interval[1]) / 2))
    while True:
        low, high = interval
        left, right = (quick_trial(line, problem.kept((end + middle.t) / 2)) for end in interval)
        trials, ends = (left, middle, right), (low, left.t, middle.t, right.t, high)
        # Out of reach, the middle has nothing better on its right.
        best = 0 if middle.value is None or line.is_better(left.value, middle.value) else 1
        best = 2 if line.is_better(right.value, trials[best].value) else best
        middle, interval = trials[best], (ends[best], ends[best + 2])
        yield Round(low, high, trials, interval, middle.t)
