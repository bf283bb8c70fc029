"""Newton's method: solve HS = −∇f."""

from contextlib import suppress
from typing import NamedTuple

from ...algebra.linear import Definiteness, Matrix, Vector, definiteness, determinant, scaled, solve
from ...numbers.number import Number, Undefined, Unsettled
from ..records import Move, Point, Problem, Proposal


class System(NamedTuple):
    hessian: Matrix
    right: Vector
    # None where the letters leave it open.
    definiteness: Definiteness | None

    @property
    def inverse(self) -> tuple[Number, Matrix] | None:
        """The determinant and the adjugate, by which a system of two equations is solved on paper."""
        if len(self.right) != 2:
            return None
        (a, b), (_, d) = self.hessian
        return a * d - b * b, ((d, -b), (-b, a))


def propose(problem: Problem, point: Point, previous: Move | None) -> Proposal:
    try:
        hessian = problem.objective.hessian(point.x)
    except Undefined:
        return Proposal(None)
    if problem.conditions:
        problem.conditions.presume_nonzero(determinant(hessian))
    shape = None
    with suppress(Unsettled):
        shape = definiteness(hessian)
    system = System(hessian, scaled(-1, point.slope), shape)
    solutions = solve(hessian, system.right)
    return Proposal(None if solutions.free else solutions.particular, system)
