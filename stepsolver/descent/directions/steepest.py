"""Steepest descent: S = −∇f."""

from collections.abc import Sequence

from ...algebra.linear import Vector, scaled
from ...numbers.number import Number
from ..divergence import Overcurved, along_last_move
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal

DECLARATION = Method(
    spellings="steepest (de|a)scent|gradient( (de|a)scent)?|cauchy",
    label="Steepest descent",
    is_steepest=True,
    always_downhill=True,
    generated=True,
)


def downhill(problem: Problem, point: Point) -> Vector:
    return scaled(-problem.sign, problem.weighted(point.slope))


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    return Proposal(downhill(problem, point))


def stable_product(problem: Problem) -> Number:
    """A fixed step converges if its product with each eigenvalue of the Hessian is below this."""
    return Number(2)


def instability(problem: Problem, points: Sequence[Point]) -> Overcurved | None:
    return along_last_move(problem, points, stable_product(problem))
