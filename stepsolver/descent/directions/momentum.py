"""Momentum: v ← βv + ∇f from v = 0, and S = −v."""

from typing import NamedTuple

from ...algebra.linear import Vector, plus, scaled
from ...numbers.number import ZERO
from ..records import Move, Point, Problem, Proposal


class Velocity(NamedTuple):
    old: Vector
    new: Vector


def propose(problem: Problem, point: Point, previous: Move | None) -> Proposal:
    # Taken from the direction, so that a restart or a given direction resets it.
    old = scaled(-problem.sign, previous.direction.raw) if previous else (ZERO,) * len(point.x)
    new = plus(scaled(problem.options.momentum, old), point.slope)
    return Proposal(scaled(-problem.sign, new), Velocity(old, new))
