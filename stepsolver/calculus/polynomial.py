"""Polynomials in one variable whose coefficients may be exact or approximate."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import accumulate
from math import comb, gcd, lcm
from operator import mul

from . import functions
from .evaluate import Algebra
from .number import ONE, ZERO, Number


class NotPolynomial(Exception):
    pass


class Polynomial:
    """Coefficients from the constant upwards, without leading zeros."""

    __slots__ = ("coefficients",)

    def __init__(self, *coefficients: Number) -> None:
        end = len(coefficients)
        while end > 1 and not coefficients[end - 1]:
            end -= 1
        self.coefficients = coefficients[:end] or (ZERO,)

    @property
    def degree(self) -> int:
        return len(self.coefficients) - 1

    def constant(self) -> Number:
        if self.degree:
            raise NotPolynomial
        return self.coefficients[0]

    def __call__(self, t: Number) -> Number:
        value = self.coefficients[-1]
        for coefficient in self.coefficients[-2::-1]:
            value = value * t + coefficient
        return value

    def derivative(self) -> Polynomial:
        return Polynomial(*[coefficient * n for n, coefficient in enumerate(self.coefficients) if n])

    def __add__(self, other: Polynomial) -> Polynomial:
        short, long = sorted((self.coefficients, other.coefficients), key=len)
        return Polynomial(*[a + b for a, b in zip(short, long, strict=False)], *long[len(short) :])

    def __neg__(self) -> Polynomial:
        return Polynomial(*[-coefficient for coefficient in self.coefficients])

    def __mul__(self, other: Polynomial) -> Polynomial:
        first, *rest = self.coefficients
        product = [first * b for b in other.coefficients]
        for i, a in enumerate(rest, 1):
            product.append(a * other.coefficients[-1])
            for j, b in enumerate(other.coefficients[:-1]):
                product[i + j] += a * b
        return Polynomial(*product)

    def __truediv__(self, other: Polynomial | Number) -> Polynomial:
        divisor = other if isinstance(other, Number) else other.constant()
        return Polynomial(*[coefficient / divisor for coefficient in self.coefficients])

    def power(self, exponent: Number) -> Polynomial:
        count = exponent.integer
        if count is None or count < 0 or not self.degree:
            return Polynomial(functions.power(self.constant(), exponent))
        if self.degree == 1 and count > 2:
            a, b = (list(accumulate([c] * count, mul, initial=ONE)) for c in self.coefficients)
            return Polynomial(*[a[count - n] * b[n] * comb(count, n) for n in range(count + 1)])
        result = self if count else Polynomial(ONE)
        for _ in range(count - 1):
            result = self * result
        return result


POLYNOMIALS = Algebra[Polynomial](
    Polynomial,
    Polynomial.power,
    lambda base, exponent: Polynomial(functions.variable_power(base.constant(), exponent.constant())),
    lambda name, argument: Polynomial(functions.call(name, argument.constant())),
)


def content(numbers: Iterable[Number]) -> Number:
    """The positive common factor of fractions; 1 in decimal working."""
    top, bottom = 0, 1
    for number in numbers:
        if number.decimal:
            return ONE
        top, bottom = gcd(top, number.top), lcm(bottom, number.bottom)
    return Number(top or 1) / bottom
