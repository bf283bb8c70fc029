"""Bisection on the derivative: keep the half towards which f falls from the midpoint."""

from collections.abc import Callable, Iterator

from ...numbers.number import Number
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search
from .narrowing import Narrowing, Round, narrowed, opening
from .trials import quick_trial, slope_at

DECLARATION = LineSearch(uses=("step", "interval", "accuracy"), in_one_variable=True, narrows=True, uses_slope=True)


# From the two ends and the slopes there, which may have no value, to the next trial.
Split = Callable[[Number, Number, Number | None, Number | None], Number]


def search(line: Line, problem: Problem, from_origin: bool = True) -> Search:
    work = with_end_slopes(line, opening(line, problem, from_origin), one_sign_will_do=True)
    return narrowed(line, problem, work, rounds(line, problem, work, lambda low, high, *_: (low + high) / 2))


def with_end_slopes(line: Line, work: Narrowing, one_sign_will_do: bool = False) -> Narrowing:
    """An end where the slope has no value is judged just inside, and is allowed if there is none there either."""
    if work.outcome != "found":
        return work
    slopes, margin = tuple(slope_at(line, end) for end in work.first), work.length.in_decimals() / 10**12
    inside = (slope_at(line, work.low + margin), slope_at(line, work.high - margin)) if None in slopes else slopes
    judged = [near if slope is None else slope for slope, near in zip(slopes, inside, strict=True)]
    ends = zip(work.first, judged, (-1, 1), strict=True)
    doubtful = tuple(end for end, slope, side in ends if slope is not None and slope.sign != side * line.sign)
    has_one_sign = None not in judged and len({slope.sign for slope in judged if slope}) == 1
    goes_on = not doubtful or (one_sign_will_do and has_one_sign)
    return work._replace(end_slopes=slopes, doubtful_ends=doubtful, outcome="found" if goes_on else "no-sign-change")


def rounds(line: Line, problem: Problem, work: Narrowing, split: Split) -> Iterator[Round]:
    (low, high), (before, after) = work.first, work.end_slopes
    while True:
        new = quick_trial(line, problem.kept(split(low, high, before, after)))
        slope = slope_at(line, new.t)
        if new.value is not None and (not slope if slope is not None else _is_corner(line, new.t, high - low)):
            yield Round(low, high, (new,), (new.t, new.t), new.t, (before, slope, after), settled=True)
            return
        falling = (
            (slope if slope is not None else _beside(line, new.t, high - low, 1)) if new.value is not None else None
        )
        onward = falling is not None and falling.sign == -line.sign
        yield Round(low, high, (new,), (new.t, high) if onward else (low, new.t), new.t, (before, slope, after))
        low, high, before, after = (new.t, high, slope, after) if onward else (low, new.t, before, slope)


def _beside(line: Line, t: Number, length: Number, side: int) -> Number | None:
    return slope_at(line, t.in_decimals() + length * side / 10**12)


def _is_corner(line: Line, t: Number, length: Number) -> bool:
    """Whether the slope, which has no value at t, changes sign there the right way."""
    slopes = [(_beside(line, t, length, side), side) for side in (-1, 1)]
    return all(slope is not None and slope.sign != -side * line.sign for slope, side in slopes)
