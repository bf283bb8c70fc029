"""Momentum: v ← βv + ∇f from v = 0, and S = −v."""

from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.linear import Vector, plus, scaled
from ...numbers.number import ZERO, Number
from ...options import Spec
from ..divergence import Overcurved, along_last_move
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal

DECLARATION = Method(
    options={"momentum": Spec("weight", "The share of the velocity that is kept.", "B", default="0.9")},
    refuses={"scale": ""},
    fixed_step="0.1",
    memory="velocity",
)


class Velocity(NamedTuple):
    old: Vector
    new: Vector

    def proposal(self, problem: Problem) -> Proposal:
        return Proposal(scaled(-problem.sign, self.new), self)


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    # Taken from the direction, so that a restart or a given direction resets it.
    old = scaled(-problem.sign, previous.direction.raw) if previous else (ZERO,) * len(point.x)
    new = plus(scaled(problem.options.number("momentum"), old), point.slope)
    return Velocity(old, new).proposal(problem)


def stable_product(problem: Problem) -> Number:
    return (problem.options.number("momentum") + 1) * 2


def instability(problem: Problem, points: Sequence[Point]) -> Overcurved | None:
    return along_last_move(problem, points, stable_product(problem))
