"""Newton's method: solve HS = −∇f."""

from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.linear import Definiteness, Matrix, Vector, definiteness, determinant, presume_regular, scaled, solve
from ...numbers.number import ONE, Number, Undefined
from ...options import Spec
from ..divergence import Amplified
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal

DECLARATION = Method(
    spellings="newton( raphson)?",
    options={
        "fallback": Spec(
            "choice", "What newton takes where its own direction leads the wrong way.", choices=("gradient", "reverse")
        )
    },
    refuses={"scale": "--scale changes nothing in Newton's method, whose steps are the same in any scaling."},
    fixed_step="1",
    is_newton=True,
    uses_hessian=True,
    generated=True,
)


class NewtonSystem(NamedTuple):
    hessian: Matrix
    right: Vector
    # None where the letters leave it open.
    definiteness: Definiteness | None

    @property
    def is_diagonal(self) -> bool:
        return not any(entry for i, row in enumerate(self.hessian) for j, entry in enumerate(row) if i != j)

    @property
    def inverse(self) -> tuple[Number, Matrix] | None:
        """The determinant and the adjugate, by which a system of two equations is solved on paper."""
        if len(self.right) != 2:
            return None
        (a, b), (_, d) = self.hessian
        return determinant(self.hessian), ((d, -b), (-b, a))


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    try:
        hessian = problem.objective.hessian(point.x)
    except Undefined:
        return Proposal(None)
    presume_regular(hessian)
    shape = definiteness(hessian)
    system = NewtonSystem(hessian, scaled(-1, point.slope), None if shape.signs is None else shape)
    solutions = solve(hessian, system.right)
    return Proposal(None if solutions.free else solutions.particular, system)


def instability(problem: Problem, points: Sequence[Point]) -> Amplified | None:
    return Amplified(ONE - problem.options.step) if problem.options.step > 2 else None
