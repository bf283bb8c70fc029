"""DFP and BFGS: S = −D∇f, where D approximates the inverse Hessian and is updated from each move."""

from collections.abc import Callable
from typing import NamedTuple

from ...algebra.linear import Matrix, Vector, apply, combination, diagonal, minus, outer, scaled
from ...numbers.number import ONE, Number, dot
from ..records import LastIteration, Point, Problem, Proposal

Terms = tuple[tuple[Number, Matrix], ...]


class Secant(NamedTuple):
    """The move s, the change y in the gradient (of −f when maximizing), and their products with the old D."""

    s: Vector
    y: Vector
    sy: Number
    dy: Vector
    ydy: Number


class Update(NamedTuple):
    """D is `old` plus each coefficient times its matrix. `terms` is empty where the update is skipped."""

    matrix: Matrix
    old: Matrix | None = None
    secant: Secant | None = None
    terms: Terms = ()

    @property
    def is_crossed(self) -> bool:
        """Whether the second matrix is s(Dy)ᵀ + (Dy)sᵀ, and not (Dy)(Dy)ᵀ."""
        return self.secant is not None and self.terms[1][1] != outer(self.secant.dy, self.secant.dy)

    def proposal(self, problem: Problem, point: Point) -> Proposal:
        skipped = self.secant is not None and not self.terms
        return Proposal(scaled(-problem.sign, apply(self.matrix, point.slope)), self, skipped)


def updated(
    problem: Problem, point: Point, previous: LastIteration | None, formula: Callable[[Secant], Terms]
) -> Proposal:
    if previous is None:
        update = Update(diagonal(problem.weights or (ONE,) * len(point.x)))
    else:
        old = previous.direction.proposal.working.matrix
        s = minus(point.x, previous.start.x)
        y = scaled(problem.sign, minus(point.slope, previous.start.slope))
        dy = apply(old, y)
        secant = Secant(s, y, dot(s, y), dy, dot(y, dy))
        # Only sᵀy > 0 keeps D positive definite.
        terms = formula(secant) if secant.sy.presumed_sign(1) > 0 and secant.ydy else ()
        update = Update(combination([(ONE, old), *terms]), old, secant, terms)
    return update.proposal(problem, point)
