"""Proofs that a fixed step diverges on a quadratic. A direction rule that has one offers it as `instability`."""

from collections.abc import Sequence

from ..algebra.linear import Vector, apply, minus
from ..numbers.number import ONE, Number, dot
from ..records import Record
from .methods import code_of
from .records import Point, Problem


class Overcurved(Record):
    """The step times the size of the second derivative along the last move, or along `variable`, is above `bound`."""

    product: Number
    bound: Number
    variable: str | None = None


class Amplified(Record):
    """Each iteration multiplies the gradient by this factor, whose size is above 1."""

    factor: Number


Instability = Overcurved | Amplified


def instability(problem: Problem, points: Sequence[Point]) -> Instability | None:
    options = problem.options
    is_linear = problem.has_constant_step and problem.objective.quadratic and options.round is None
    if options.own["fallback"]:
        return None
    if not is_linear or options.unit_direction or problem.direction or problem.conditions or len(points) < 2:
        return None
    proof = getattr(code_of("directions", options.method), "instability", None)
    return proof(problem, points) if proof else None


def along_last_move(problem: Problem, points: Sequence[Point], bound: Number) -> Overcurved | None:
    """A Rayleigh quotient above the bound shows an eigenvalue above it, whose part of the error grows for ever."""
    move = minus(points[-1].x, points[-2].x)
    if not any(move):
        return None
    unscaled: Vector = tuple(x / w for x, w in zip(move, problem.weights or (ONE,) * len(move), strict=True))
    curvature = dot(move, apply(problem.objective.hessian(problem.start), move)) / dot(move, unscaled)
    product = problem.options.step * curvature * problem.sign
    return Overcurved(product, bound) if product > bound else None
