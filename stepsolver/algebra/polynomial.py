"""Polynomials in one variable whose coefficients may be exact or approximate."""

from __future__ import annotations

from collections.abc import Callable
from math import comb

from sympy.polys.densearith import dup_add, dup_mul, dup_pow
from sympy.polys.densetools import dup_diff, dup_eval

from ..formulas.evaluate import Algebra
from ..formulas.expression import Expr
from ..formulas.pieces import Pieces, holder
from ..numbers import functions
from ..numbers.number import ZERO, Number
from .field import FIELD


class NotPolynomial(Exception):
    pass


class Polynomial:
    """Coefficients from the constant upwards, without leading zeros. The arithmetic is that of SymPy's Poly."""

    __slots__ = ("coefficients",)

    def __init__(self, *coefficients: Number) -> None:
        end = len(coefficients)
        while end > 1 and not coefficients[end - 1]:
            end -= 1
        self.coefficients = coefficients[:end] or (ZERO,)

    @staticmethod
    def of(dense: list[Number]) -> Polynomial:
        return Polynomial(*dense[::-1])

    @property
    def dense(self) -> list[Number]:
        """As SymPy lists it."""
        return list(self.coefficients[::-1])

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def constant(self) -> Number:
        if self.degree:
            raise NotPolynomial
        return self.coefficients[0]

    def __call__(self, t: Number) -> Number:
        # At 0 SymPy would forget that t is approximate.
        value: Number = dup_eval(self.dense, t, FIELD) if t else self.coefficients[0] + t
        return value

    def derivative(self) -> Polynomial:
        return Polynomial.of(dup_diff(self.dense, 1, FIELD))

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial.of(dup_add(self.dense, other.dense, FIELD))

    def __neg__(self) -> Polynomial:
        return Polynomial(*[-coefficient for coefficient in self.coefficients])

    def __mul__(self, other: Polynomial) -> Polynomial:
        return Polynomial.of(dup_mul(self.dense, other.dense, FIELD))

    def __truediv__(self, other: Polynomial | Number) -> Polynomial:
        divisor = other if isinstance(other, Number) else other.constant()
        return Polynomial(*[coefficient / divisor for coefficient in self.coefficients])

    def power(self, exponent: Number) -> Polynomial:
        count = exponent.integer
        if count is None or count < 0 or not self.degree:
            return Polynomial(functions.power(self.constant(), exponent))
        if self.degree == 1 and count > 2:
            # Most powers along a line are of this kind, and the binomial theorem takes linear time.
            a, b = self.coefficients
            return Polynomial(*[a ** (count - n) * b**n * comb(count, n) for n in range(count + 1)])
        return Polynomial.of(dup_pow(self.dense, count, FIELD))


def _piece(node: Pieces, value: Callable[[Expr], Polynomial]) -> Polynomial:
    """Only a line that stays in one piece keeps to a polynomial."""
    return value(node.values[holder(node, lambda test: value(test.expr).constant().presumed_sign(1))])


POLYNOMIALS = Algebra[Polynomial](
    Polynomial,
    Polynomial.power,
    lambda base, exponent: Polynomial(functions.variable_power(base.constant(), exponent.constant())),
    lambda name, argument: Polynomial(functions.call(name, argument.constant())),
    _piece,
)
