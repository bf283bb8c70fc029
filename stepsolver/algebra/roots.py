"""Real roots: all those of a polynomial, and one of any function inside a bracket."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal, getcontext
from fractions import Fraction
from functools import partial
from itertools import pairwise
from math import prod
from typing import NamedTuple

import sympy
from sympy.polys.rings import PolyElement

from ..formulas.bridge import Sym
from ..numbers.forms import EVALUATING, Form, TooLong
from ..numbers.functions import exact_value, sqrt, sympy_value
from ..numbers.identities import nearby_fraction
from ..numbers.number import GUARD_DIGITS, ONE, ZERO, Number, Unsettled, content, is_noise, precision
from .polynomial import Polynomial

# Degree times bits of the longest coefficient. Factoring beyond this can take seconds.
_FACTORING_BUDGET = 30_000
_HIGHEST_DEGREE_WITH_FORMS, _LONGEST_FORM = 8, 30
_T = sympy.Symbol("#")


class Root(NamedTuple):
    value: Number
    multiplicity: int = 1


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
    """The factors over the coefficients' own field; None if those are approximate or very long."""
    coefficients = polynomial.coefficients
    if polynomial.degree < 2 or not all(c.exact for c in coefficients):
        return None
    if any(c.form for c in coefficients):
        return _factorize_forms(polynomial)
    if polynomial.degree * max((abs(c.top) | c.bottom).bit_length() for c in coefficients) > _FACTORING_BUDGET:
        return None
    constant, powers = _in_sympy(polynomial).rep.factor_list()
    decimal = any(c.decimal for c in coefficients)
    return Factors(
        Number(constant, decimal),
        tuple((Polynomial.of([Number(c, decimal) for c in factor.to_list()]), count) for factor, count in powers),
    )


def _in_sympy(polynomial: Polynomial) -> sympy.Poly:
    return sympy.Poly([c.value for c in polynomial.dense], _T, domain=sympy.QQ)


def _factorize_forms(polynomial: Polynomial) -> Factors | None:
    lead = polynomial.coefficients[-1]
    monic = polynomial / lead
    if all(c.rational for c in monic.coefficients):
        factors = factorize(monic)
        return factors and factors._replace(constant=factors.constant * lead)
    if polynomial.degree > _HIGHEST_DEGREE_WITH_FORMS or not all(c.fits(_LONGEST_FORM) for c in monic.coefficients):
        return None
    atoms = {atom for c in monic.coefficients if c.form for atom in c.form.atoms}
    with suppress(TooLong):
        if len(atoms) <= 2 and all(isinstance(atom.base, int) and atom.index == 2 for atom in atoms):
            with EVALUATING:
                found = sympy.Poly(list(map(sympy_value, monic.dense)), _T, extension=True).factor_list()[1]
            parts = [(Polynomial.of([exact_value(c) for c in factor.all_coeffs()]), count) for factor, count in found]
            powers = [(factor / content(factor.coefficients), count) for factor, count in parts]
        else:
            powers = _factorize_as_letter(monic)
        if sum(factor.degree * count for factor, count in powers) == polynomial.degree:
            leads = prod([factor.coefficients[-1] ** count for factor, count in powers], start=ONE)
            return Factors(lead / leads, tuple(powers))
    return None


def _factorize_as_letter(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """With t as one more atom beside π, e or the kept letters."""
    whole = polynomial(Number(Form.of(_T))).form
    assert whole
    found = ((coefficients_in(whole, factor, _T), count) for factor, count in whole.factors[1] if count > 0)
    return [(factor, count) for factor, count in found if factor and factor.degree]


def coefficients_in(form: Form, polynomial: PolyElement, letter: Sym) -> Polynomial | None:
    """A polynomial in the form's atoms, as one in a letter; None if that also stands under a root or a function."""
    holders = [place for place, atom in enumerate(form.atoms) if str(letter) in atom.letters]
    if len(holders) != 1 or form.atoms[holders[0]] != (letter, 1):
        return None
    parts = [polynomial.coeff_wrt(holders[0], n) for n in range(polynomial.degree(holders[0]) + 1)]
    return Polynomial(*[Number(form.part(part)) if part else ZERO for part in parts])


def real_roots(polynomial: Polynomial, factors: Factors | None) -> list[Root]:
    """The real roots in increasing order. `factors` is the polynomial's `factorize`.

    With letters, they are in no order, and only those that a formula gives.
    """
    roots: list[Root] = []
    lettered = any(c.conditions for c in polynomial.coefficients)
    for factor, count in factors.powers if factors else ((polynomial, 1),):
        if factor.degree == 1:
            roots.append(Root(-factor.coefficients[0] / factor.coefficients[1], count))
        elif factor.degree == 2 and factors:
            with suppress(Unsettled):
                roots += [Root(value, count * repeats) for value, repeats in _quadratic_roots(factor)]
        elif factors and all(c.rational for c in factor.coefficients):
            roots += [Root(Number(value), count) for value in _isolated_roots(factor)]
        elif not lettered:
            for value, repeats in _numerical_roots([c.real for c in factor.coefficients]):
                roots.append(Root(_exact_if_root(factor, value), count * repeats))
    return sorted(roots, key=lambda root: root.value.real) if len(roots) > 1 and not lettered else roots


def _quadratic_roots(polynomial: Polynomial) -> list[tuple[Number, int]]:
    c, b, a = polynomial.coefficients
    discriminant = b * b - a * c * 4
    if not discriminant:
        return [(-b / (a * 2), 2)]
    if discriminant.sign < 0:
        return []
    root = sqrt(discriminant)
    if root.exact:
        return [((root * side - b) / (a * 2), 1) for side in (-1, 1)]
    # In decimals the formula would cancel digits.
    far = -(b + root * (b.sign or 1)) / 2
    return [(far / a, 1), (c / far, 1)]


def _isolated_roots(irreducible: Polynomial) -> list[Decimal]:
    """SymPy isolates each root exactly, and Newton's method gives its digits."""
    roots = []
    for ends in _in_sympy(irreducible).intervals(sqf=True, fast=True):
        low, high = (Number(Fraction(end.p, end.q)) for end in ends)
        negative, positive = (low, high) if irreducible(low).sign < 0 else (high, low)
        with precision(getcontext().prec + GUARD_DIGITS):
            coefficients, bracket = [c.real for c in irreducible.coefficients], (negative.real, positive.real)
        roots.append(refine(partial(_horner, coefficients), *bracket))
    return roots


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
    """For approximate coefficients. Between two roots of its derivative a polynomial has at most one."""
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
            roots.append((Decimal(0) if at_origin else refine(partial(_horner, coefficients), negative, positive), 1))
    return sorted(roots)
