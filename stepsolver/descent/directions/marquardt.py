"""Marquardt's method: solve (H + μI)S = −∇f. μ is quartered after a step that improves f, else doubled for a retry."""

from contextlib import suppress
from typing import NamedTuple

from ...algebra.linear import Matrix, Vector, combination, diagonal, plus, presume_regular, scaled, solve
from ...numbers.number import ONE, Number, Undefined
from ...options import Spec
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal
from .newton import NewtonSystem

DECLARATION = Method(
    spellings="(levenberg )?marquardt",
    options={"damping": Spec("positive", "Marquardt's first damping.", "M", default="10000")},
    refuses={"scale": ""},
    fixed_step="1",
    memory="damping",
    uses_hessian=True,
)


# By then the step is too short to change f in the digits carried.
_MOST_RETRIES = 400


class DampedStep(NamedTuple):
    """`vector` is None if the matrix is singular, and `value` if f has none after the step."""

    damping: Number
    system: NewtonSystem
    vector: Vector | None
    value: Number | None


class Damping(NamedTuple):
    hessian: Matrix
    attempts: tuple[DampedStep, ...]
    improved: bool


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    try:
        hessian = problem.objective.hessian(point.x)
    except Undefined:
        return Proposal(None)
    before = previous.direction.proposal if previous else None
    damping = problem.options.number("damping")
    if before and before.working and not before.given:
        damping = problem.kept(before.working.attempts[-1].damping / 4)
    step = problem.step_at(previous.k + 1 if previous else 0) if problem.line_search.is_fixed else ONE
    attempts: list[DampedStep] = []
    improved = False
    while not improved and len(attempts) < _MOST_RETRIES:
        attempts.append(_attempt(problem, point, hessian, damping, step))
        value, damping = attempts[-1].value, damping * 2
        improved = value is not None and (value - point.f).presumed_sign(-problem.sign) == -problem.sign
    return Proposal(attempts[-1].vector, Damping(hessian, tuple(attempts), improved))


def _attempt(problem: Problem, point: Point, hessian: Matrix, damping: Number, step: Number) -> DampedStep:
    matrix = combination([(ONE, hessian), (damping * problem.sign, diagonal((ONE,) * len(hessian)))])
    presume_regular(matrix)
    system = NewtonSystem(matrix, scaled(-1, point.slope), None)
    vector, free = solve(matrix, system.right)
    if vector is not None and not free:
        with suppress(Undefined):
            reached = problem.kept_point(plus(point.x, scaled(step, vector)))
            return DampedStep(damping, system, vector, problem.objective.value(reached))
    return DampedStep(damping, system, None if free else vector, None)
