"""The three outcomes. Each carries its own proof, which is checked against the program as it was posed."""

from collections.abc import Sequence
from fractions import Fraction

from ..records import Record
from .program import ZERO, LinearProgram, Vector, dot, sign


class Optimal(Record):
    """These multiples of the rows add up to a bound on the objective, which x attains."""

    x: Vector
    prices: Vector


class Unbounded(Record):
    x: Vector
    direction: Vector


class Infeasible(Record):
    """These multiples of the rows add up to "left ≤ right", where right is negative and left cannot be."""

    weights: Vector


Outcome = Optimal | Unbounded | Infeasible


def is_proved(program: LinearProgram, outcome: Outcome) -> bool:
    if isinstance(outcome, Unbounded):
        improves = sign(dot(program.costs, outcome.direction)) == -program.goal
        return improves and program.is_feasible(outcome.x) and program.can_follow(outcome.direction)
    if isinstance(outcome, Infeasible):
        bound = _upper_bound(program, [ZERO] * len(program.costs), outcome.weights)
        return bound is not None and bound < 0
    raised, weights = ([-program.goal * x for x in own] for own in (program.costs, outcome.prices))
    return program.is_feasible(outcome.x) and _upper_bound(program, raised, weights) == dot(raised, outcome.x)


def _upper_bound(program: LinearProgram, costs: Sequence[Fraction], weights: Sequence[Fraction]) -> Fraction | None:
    """What the sum of these multiples of the rows shows costs·x to be at most; None if it shows nothing."""
    if any(weight * row.relation > 0 for weight, row in zip(weights, program.rows, strict=True)):
        return None
    left, right = program.combination(tuple(weights))
    excess = [sign(a - cost) for a, cost in zip(left, costs, strict=True)]
    return right if all(own in (0, side) for own, side in zip(excess, program.signs, strict=True)) else None
