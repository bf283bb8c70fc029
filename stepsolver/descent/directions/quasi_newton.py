"""DFP, BFGS and SR1: S = −D∇f, where D approximates the inverse Hessian and is updated from each move."""

from collections.abc import Callable
from typing import NamedTuple

from ...algebra.linear import Matrix, Vector, apply, combination, minus, outer, scaled, solve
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

    @property
    def keeps_definite(self) -> bool:
        """Only sᵀy > 0 keeps the D of DFP and BFGS positive definite."""
        return self.sy.presumed_sign(1) > 0 and bool(self.ydy)

    @property
    def v(self) -> Vector:
        """By how much Dy misses s."""
        return minus(self.s, self.dy)

    @property
    def vy(self) -> Number:
        return self.sy - self.ydy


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

    @property
    def is_singular(self) -> bool:
        return bool(solve(self.matrix, self.matrix[0]).free)

    def proposal(self, problem: Problem, point: Point) -> Proposal:
        skipped = self.secant is not None and not self.terms
        return Proposal(scaled(-problem.sign, apply(self.matrix, point.slope)), self, skipped, must_move=True)


def updated(
    problem: Problem, point: Point, previous: LastIteration | None, formula: Callable[[Secant], Terms]
) -> Proposal:
    """`formula` gives no terms where the update is to be skipped."""
    if previous is None:
        update = Update(problem.first_matrix)
    else:
        was_reset = problem.method.resets_matrix and previous.direction.fallback
        old = problem.first_matrix if was_reset else previous.direction.proposal.working.matrix
        s = minus(point.x, previous.start.x)
        y = scaled(problem.sign, minus(point.slope, previous.start.slope))
        dy = apply(old, y)
        secant = Secant(s, y, dot(s, y), dy, dot(y, dy))
        terms = formula(secant)
        update = Update(combination([(ONE, old), *terms]), old, secant, terms)
    return update.proposal(problem, point)
