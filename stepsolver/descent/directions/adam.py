"""Adam: running means of the gradient and of its square, corrected for their start at 0. S = −m̂/(√v̂ + ε)."""

from typing import NamedTuple

from ...algebra.linear import Vector, plus, scaled
from ...numbers.functions import sqrt
from ...numbers.number import ONE, ZERO, Number
from ..records import Move, Point, Problem, Proposal

# Later, the powers of β are too long to be worth carrying as fractions.
_EXACT_UPDATES = 20


class Moment(NamedTuple):
    """`new` is β·old + (1 − β)·sample, and `corrected` is new/`correction`."""

    old: Vector
    sample: Vector
    new: Vector
    correction: Number
    corrected: Vector


class Moments(NamedTuple):
    updates: int
    first: Moment
    second: Moment


def _moment(beta: Number, old: Vector, sample: Vector, updates: int) -> Moment:
    new = plus(scaled(beta, old), scaled(ONE - beta, sample))
    correction = ONE - (beta if updates <= _EXACT_UPDATES else Number(beta.real)) ** updates
    return Moment(old, sample, new, correction, scaled(ONE / correction, new))


def step_of(first: Vector, second: Vector, epsilon: Number) -> Vector:
    """With ε = 0, a component whose gradient has always been 0 does not move."""
    return tuple(m / (sqrt(v) + epsilon) if v or epsilon else ZERO for m, v in zip(first, second, strict=True))


def propose(problem: Problem, point: Point, previous: Move | None) -> Proposal:
    options, zeros = problem.options, (ZERO,) * len(point.x)
    before: Moments | None = previous.direction.proposal.working if previous else None
    updates = before.updates + 1 if before else 1
    first = _moment(options.beta1, before.first.new if before else zeros, point.slope, updates)
    second = _moment(options.beta2, before.second.new if before else zeros, tuple(g * g for g in point.slope), updates)
    vector = scaled(-problem.sign, step_of(first.corrected, second.corrected, options.epsilon))
    return Proposal(problem.kept_forms(vector), Moments(updates, first, second))
