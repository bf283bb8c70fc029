"""Coordinate descent: one iteration searches along the next axis."""

from typing import NamedTuple

from ...numbers.number import ZERO, Number
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal

DECLARATION = Method(
    spellings="coordinate (de|a)scent|univariate",
    label="Coordinate descent",
    refuses={"scale": ""},
    memory="axis",
    always_downhill=True,
)


class Axis(NamedTuple):
    number: int
    slope: Number


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    """The unit vector that leads downhill, or 0 if neither does. A fixed step needs the slope's size too."""
    before = previous.direction.proposal if previous else None
    axis = 0 if before is None or before.given else (before.working.number + 1) % len(point.x)
    slope = point.slope[axis]
    length = slope if problem.line_search.is_fixed else Number(slope.presumed_sign(1))
    vector = tuple(length * -problem.sign if place == axis else ZERO for place in range(len(point.x)))
    return Proposal(vector, Axis(axis, slope))
