"""Real roots: all those of a polynomial, and one of any function inside a bracket."""

from collections.abc import Callable, Sequence
from decimal import Decimal, getcontext
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

import sympy

from .closed_form import ClosedForm, quadratic_roots
from .number import GUARD_DIGITS, Number, is_noise, nearby_fraction, precision
from .polynomial import Polynomial

# Degree times bits of the longest coefficient. Factoring beyond this can take seconds.
_FACTORING_BUDGET = 30_000


class Root(NamedTuple):
    value: Number
    multiplicity: int = 1
    form: ClosedForm | None = None


class Factors(NamedTuple):
    constant: Number
    powers: tuple[tuple[Polynomial, int], ...]


def refine(function: Callable[[Decimal], tuple[Decimal, Decimal]], negative: Decimal, positive: Decimal) -> Decimal:
    """The root between two points where the function has these signs: Newton's method, kept in by bisection.

    `function` gives the value and the slope.
    """
    digits = getcontext().prec
    with precision(digits + GUARD_DIGITS):
        t = (negative + positive) / 2
        last = before_last = abs(positive - negative)
        for _ in range(8 * digits):
            value, slope = function(t)
            if not value:
                break
            negative, positive = (t, positive) if value < 0 else (negative, t)
            target = t - value / slope if slope else negative
            if slope and abs(target - t) <= abs(t).scaleb(-digits):
                break
            if not min(negative, positive) < target < max(negative, positive) or abs(target - t) * 2 > before_last:
                target = (negative + positive) / 2
            before_last, last, t = last, abs(target - t), target
            if last <= abs(t).scaleb(-digits):
                break
    return +t


def factorize(polynomial: Polynomial) -> Factors | None:
    """The irreducible factors over the rationals; None if the coefficients are approximate or very long."""
    if polynomial.degree < 2 or not all(c.exact for c in polynomial.coefficients):
        return None
    longest = max((abs(c.top) | c.bottom).bit_length() for c in polynomial.coefficients)
    if polynomial.degree * longest > _FACTORING_BUDGET:
        return None
    coefficients = [sympy.QQ(c.top, c.bottom) for c in reversed(polynomial.coefficients)]
    constant, powers = sympy.Poly(coefficients, sympy.Symbol("t"), domain=sympy.QQ).factor_list()
    decimal = any(c.decimal for c in polynomial.coefficients)

    def number(value: sympy.Rational) -> Number:
        return Number(Fraction(int(value.p), int(value.q)), decimal)

    return Factors(
        number(constant),
        tuple((Polynomial(*map(number, reversed(factor.all_coeffs()))), count) for factor, count in powers),
    )


def real_roots(polynomial: Polynomial, factors: Factors | None) -> list[Root]:
    """The real roots in increasing order. `factors` is the polynomial's `factorize`."""
    roots: list[Root] = []
    for factor, count in factors.powers if factors else ((polynomial, 1),):
        if factor.degree == 1:
            roots.append(Root(-factor.coefficients[0] / factor.coefficients[1], count))
        elif factor.degree == 2 and factors and (forms := quadratic_roots(factor)):
            roots += [Root(form.value, count, form) for form in forms]
        else:
            for value, repeats in _numerical_roots([c.real for c in factor.coefficients]):
                roots.append(Root(Number(value) if factors else _exact_if_root(factor, value), count * repeats))
    return sorted(roots, key=lambda root: root.value.real) if len(roots) > 1 else roots


def _exact_if_root(polynomial: Polynomial, value: Decimal) -> Number:
    guess = nearby_fraction(value) if all(c.exact for c in polynomial.coefficients) else None
    if guess is not None and (residue := polynomial(Number(guess))).exact and not residue:
        return Number(guess)
    return Number(value)


def _horner(coefficients: Sequence[Decimal], t: Decimal) -> tuple[Decimal, Decimal]:
    value = slope = Decimal(0)
    for coefficient in reversed(coefficients):
        value, slope = value * t + coefficient, slope * t + value
    return value, slope


def _numerical_roots(coefficients: Sequence[Decimal]) -> list[tuple[Decimal, int]]:
    """Roots with multiplicities. Between two roots of its derivative a polynomial has at most one."""
    degree = len(coefficients) - 1
    if degree < 2:
        return [(-coefficients[0] / coefficients[1], 1)] if degree else []
    turning = _numerical_roots([n * c for n, c in enumerate(coefficients) if n])
    lead = coefficients[-1].adjusted()
    # Fujiwara's bound, rounded up to a power of ten.
    exponents = [(c.adjusted() + 1 - lead) // (degree - n) + 1 for n, c in enumerate(coefficients[:-1]) if c]
    bound = Decimal(3).scaleb(max(exponents, default=0))
    sizes = [abs(c) for c in coefficients]
    roots, samples = [], []
    for t, repeats in [(-bound, 0), *turning, (bound, 0)]:
        value = _horner(coefficients, t)[0]
        if is_noise(value, _horner(sizes, abs(t))[0]):
            value = Decimal(0)
            roots.append((t, repeats + 1))
        samples.append((t, value))
    for (a, at_a), (b, at_b) in pairwise(samples):
        if at_a * at_b < 0:
            negative, positive = (a, b) if at_a < 0 else (b, a)
            at_origin = a < 0 < b and not coefficients[0]
            roots.append(
                (Decimal(0) if at_origin else refine(lambda t: _horner(coefficients, t), negative, positive), 1)
            )
    return sorted(roots)
