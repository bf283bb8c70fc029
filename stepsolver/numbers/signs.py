"""Sets of signs, and the one type of condition."""

from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Generic, NamedTuple, TypeVar

Signs = frozenset[int]
POSITIVE, NEGATIVE, NIL = frozenset({1}), frozenset({-1}), frozenset({0})
NONNEGATIVE, NONPOSITIVE, NONZERO, ANY = POSITIVE | NIL, NEGATIVE | NIL, POSITIVE | NEGATIVE, frozenset({-1, 0, 1})
# The relation of a to b, by the signs that it allows a − b.
RELATIONS = {POSITIVE: ">", NEGATIVE: "<", NONNEGATIVE: ">=", NONPOSITIVE: "<=", NIL: "==", NONZERO: "!="}

Value = TypeVar("Value", covariant=True)


class Condition(NamedTuple, Generic[Value]):
    """`expr` has one of `signs`. It is a formula as typed, a SymPy expression, or a number with kept letters."""

    expr: Value
    signs: Signs

    @property
    def is_strict(self) -> bool:
        return 0 not in self.signs


def sign_of(value: float | Fraction | Decimal) -> int:
    return 1 if value > 0 else -1 if value < 0 else 0


def signs_of_product(a: Iterable[int], b: Collection[int]) -> Signs:
    return frozenset([x * y for x in a for y in b])


def signs_of_sum(parts: Sequence[Signs]) -> Signs:
    union = frozenset().union(*parts)
    if union >= NONZERO and sum(part != NIL for part in parts) > 1:
        return ANY
    return union - NIL if any(0 not in part for part in parts) else union


def signs_of_power(signs: Signs, exponent: int | Fraction) -> Signs:
    """Where the power has a value."""
    if exponent < 0:
        signs -= NIL
    if exponent.denominator % 2 == 0:
        return signs - NEGATIVE
    return signs if exponent.numerator % 2 else frozenset(map(abs, signs))
