"""The secant on the derivative, keeping its bracket: try where the chord of φ′ through the two ends is 0."""

from collections.abc import Iterator

from ...numbers.number import Number
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search
from .bisection import rounds, with_end_slopes
from .narrowing import Narrowing, Round, narrowed, opening

DECLARATION = LineSearch(uses=("step", "interval", "accuracy"), in_one_variable=True, narrows=True, uses_slope=True)


def search(line: Line, problem: Problem, from_origin: bool = True) -> Search:
    work = with_end_slopes(line, opening(line, problem, from_origin))
    return narrowed(line, problem, work, _rounds(line, problem, work), at_last=True)


def chord_root(low: Number, high: Number, before: Number | None, after: Number | None) -> Number:
    """The midpoint, while an end has no slope."""
    if before is None or after is None:
        return (low + high) / 2
    return high - after * (high - low) / (after - before)


def _rounds(line: Line, problem: Problem, work: Narrowing) -> Iterator[Round]:
    """One end often stays for ever, so the search also ends once its point moves less than the accuracy."""
    last = None
    for found in rounds(line, problem, work, chord_root):
        still = last is not None and work.accuracy is not None and abs(found.x - last) < work.accuracy
        yield found._replace(settled=found.settled or still)
        last = found.x
