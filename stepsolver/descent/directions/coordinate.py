"""Coordinate descent: one iteration searches along the next axis."""

from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.linear import definiteness
from ...numbers.number import ZERO, Number
from ..divergence import Overcurved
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


def instability(problem: Problem, points: Sequence[Point]) -> Overcurved | None:
    """Each step along an axis past the bound makes f worse by a fixed share of its slope squared.

    Where f is definite and those axes are not coupled to the others, the error in them therefore grows for ever.
    """
    hessian, axes = problem.objective.hessian(problem.start), range(len(problem.start))
    products = [problem.options.step * hessian[i][i] * problem.sign for i in axes]
    past = [i for i in axes if products[i] > 2]
    moving = [i for i in past if points[-1].slope[i]]
    is_coupled = any(hessian[i][j] for i in past for j in axes if j not in past)
    if is_coupled or not moving or not definiteness(hessian).is_definite_with(problem.sign):
        return None
    return Overcurved(products[moving[0]], Number(2), problem.objective.variables[moving[0]])
