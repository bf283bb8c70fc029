"""Adam: running means of the gradient and of its square, corrected for their start at 0. S = −m̂/(√v̂ + ε)."""

from typing import NamedTuple

from ...algebra.linear import Vector, plus, scaled
from ...numbers.functions import sqrt
from ...numbers.number import ONE, ZERO, Number
from ...options import Spec
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal

DECLARATION = Method(
    options={
        "beta1": Spec("weight", "Adam's weight for the mean gradient.", "B", default="0.9", label="Adam's β₁"),
        "beta2": Spec("weight", "Adam's weight for the mean square.", "B", default="0.999", label="Adam's β₂"),
        "epsilon": Spec("size", "Adam adds this outside the root.", "E", default="1e-8"),
    },
    refuses={
        "scale": "",
        "direction": "--direction has no part in Adam, whose first direction also starts its running means.",
    },
    fixed_step="0.1",
    memory="moments",
    takes_roots=True,
)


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

    def proposal(self, problem: Problem) -> Proposal:
        step = step_of(self.first.corrected, self.second.corrected, problem.options.number("epsilon"))
        return Proposal(problem.kept_forms(scaled(-problem.sign, step)), self)


def _moment(beta: Number, old: Vector, sample: Vector, updates: int) -> Moment:
    new = plus(scaled(beta, old), scaled(ONE - beta, sample))
    correction = ONE - (beta if updates <= _EXACT_UPDATES else Number(beta.real)) ** updates
    return Moment(old, sample, new, correction, scaled(ONE / correction, new))


def step_of(first: Vector, second: Vector, epsilon: Number) -> Vector:
    """With ε = 0, a component whose gradient has always been 0 does not move."""
    return tuple(m / (sqrt(v) + epsilon) if v or epsilon else ZERO for m, v in zip(first, second, strict=True))


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    options, zeros = problem.options, (ZERO,) * len(point.x)
    before: Moments | None = previous.direction.proposal.working if previous else None
    updates = before.updates + 1 if before else 1
    first = _moment(options.number("beta1"), before.first.new if before else zeros, point.slope, updates)
    second = _moment(
        options.number("beta2"), before.second.new if before else zeros, tuple(g * g for g in point.slope), updates
    )
    return Moments(updates, first, second).proposal(problem)
