"""Golden section: two inner points, of which the better one serves again in the next round."""

from collections.abc import Iterator
from decimal import Decimal

from ...numbers.number import Number
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search
from .narrowing import Narrowing, Round, by_values, narrowed, opening
from .trials import trial

DECLARATION = LineSearch(
    spellings="golden( ratio)?",
    first_step="0.05",
    uses=("step", "interval", "accuracy"),
    in_one_variable=True,
    narrows=True,
)


def golden_ratio() -> Number:
    return Number((1 + Decimal(5).sqrt()) / 2)


def search(line: Line, problem: Problem, from_origin: bool = True) -> Search:
    ratio = golden_ratio()
    work = opening(line, problem, from_origin, ratio)
    work = work._replace(first=(work.low.in_decimals(), work.high.in_decimals()))
    return narrowed(line, problem, work, _rounds(line, work, ratio))


def _rounds(line: Line, work: Narrowing, ratio: Number) -> Iterator[Round]:
    low, high = work.first
    # Bracketing by the same ratio leaves a trial at the left inner point.
    left = work.bracketing[-2] if work.bracketing else trial(line, high - (high - low) / ratio)
    right = trial(line, low + (high - low) / ratio)
    if work.bracket:
        middle = work.bracket.points[1]
        left, right = (inner if inner.t - middle.t else middle for inner in (left, right))
    while True:
        yield (found := by_values(line, low, left, right, high))
        low, high = found.interval
        if found.x is left.t:
            left, right = trial(line, high - (high - low) / ratio), left
        else:
            left, right = right, trial(line, low + (high - low) / ratio)
