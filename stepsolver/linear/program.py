"""A linear program in the user's own variables."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

Vector = tuple[Fraction, ...]

MAX_SIZE = 20
ZERO, ONE = Fraction(0), Fraction(1)
AT_MOST, EQUAL, AT_LEAST = -1, 0, 1


def dot(a: Sequence[Fraction], b: Sequence[Fraction]) -> Fraction:
    return sum([x * y for x, y in zip(a, b, strict=True) if x and y], ZERO)


def sign(value: Fraction) -> int:
    return (value > 0) - (value < 0)


class Row(NamedTuple):
    """`relation` is the sign that the left side less the right may have, besides 0."""

    coefficients: Vector
    relation: int
    rhs: Fraction
    # A constant that was typed on the left, and has been taken off both sides.
    moved: Fraction = ZERO

    def gap(self, x: Vector) -> Fraction:
        return dot(self.coefficients, x) - self.rhs

    def holds(self, x: Vector) -> bool:
        return sign(self.gap(x)) in (0, self.relation)

    def negated(self) -> "Row":
        return Row(tuple(-a for a in self.coefficients), -self.relation, -self.rhs)


class LinearProgram(NamedTuple):
    """`goal` is 1 for a minimum and −1 for a maximum. A variable's sign is 1 for ≥ 0, −1 for ≤ 0, and else 0."""

    variables: tuple[str, ...]
    signs: tuple[int, ...]
    goal: int
    costs: Vector
    constant: Fraction
    rows: tuple[Row, ...]

    def value(self, x: Vector) -> Fraction:
        return dot(self.costs, x) + self.constant

    @property
    def bounds(self) -> list[Row]:
        """The signs, as rows."""
        axes = range(len(self.signs))
        return [Row(tuple(Fraction(j == k) for k in axes), side, ZERO) for j, side in enumerate(self.signs) if side]

    def is_feasible(self, x: Vector) -> bool:
        return all(row.holds(x) for row in (*self.rows, *self.bounds))

    def can_follow(self, direction: Vector) -> bool:
        """Whether a feasible point stays so, however far it moves this way."""
        return all(row._replace(rhs=ZERO).holds(direction) for row in (*self.rows, *self.bounds))

    def combination(self, weights: Vector) -> tuple[Vector, Fraction]:
        """The two sides of the sum of these multiples of the rows."""
        left = tuple(dot(weights, [row.coefficients[j] for row in self.rows]) for j in range(len(self.variables)))
        return left, dot(weights, [row.rhs for row in self.rows])
