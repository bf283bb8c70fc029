"""Steepest descent: S = −∇f."""

from ...algebra.linear import Vector, scaled
from ..records import Move, Point, Problem, Proposal


def downhill(problem: Problem, point: Point) -> Vector:
    return scaled(-problem.sign, problem.weighted(point.slope))


def propose(problem: Problem, point: Point, previous: Move | None) -> Proposal:
    return Proposal(downhill(problem, point))
