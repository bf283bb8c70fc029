"""The limit of an expression in one unknown at an end of an interval."""

from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from math import factorial, lcm
from typing import NamedTuple

import sympy

from ..errors import TooHard
from ..formulas.bridge import Sym, rational
from ..numbers.functions import power, sympy_value
from ..numbers.identities import nearby_fraction
from ..numbers.number import ZERO, Number
from .beside import first_derivative_not_zero, without_bars_near_zero
from .limits import T, growth
from .region import Region
from .terms import FAILURES, collected, factored, is_zero
from .values import value_at

_FAR = Decimal(200)


class Limit(NamedTuple):
    """`value` is None for ∞ with this `sign`."""

    value: Number | None
    sign: int


def limit(expr: Sym, x: Sym, end: Number | None, side: int) -> Limit:
    """As x rises (`side` 1) or falls (−1) to `end`; to ±∞ if that is None. Raises TooHard."""
    if end is not None:
        with suppress(*FAILURES):
            return _finite(value_at(expr, {x.name: end}))
        if not end.exact:
            raise TooHard
    near = expr.xreplace({x: side / T if end is None else sympy_value(end) - side * T})
    near = without_bars_near_zero(near, Region(), {})
    if is_zero(near):
        return _finite(ZERO)
    with suppress(*FAILURES):
        size, order = leading_term(near)
        return Limit(None, size.sign) if order < 0 else _finite(ZERO if order else size)
    far = near.xreplace({T: 1 / T})
    found = growth(far, Region())
    if found.infinite_sign or found.vanishes:
        return _finite(ZERO) if found.vanishes else Limit(None, found.sign)
    # A value far out suggests the limit, and the growth of the difference proves it.
    guess = nearby_fraction(value_at(far, {T.name: Number(_FAR)}).real, 12)
    if guess is None or not growth(far - rational(guess), Region()).vanishes:
        raise TooHard
    return _finite(Number(guess))


def _finite(value: Number) -> Limit:
    return Limit(value, value.sign)


def leading_term(expr: Sym) -> tuple[Number, Fraction]:
    """The c and n for which it is like c·tⁿ for small t > 0. Raises TooHard, as for ln t."""
    expr = _with_roots_of_t_apart(expr)
    # In t², a root of t has derivatives too.
    index = lcm(*[int(p.exp.q) for p in expr.atoms(sympy.Pow) if p.base == T and p.exp.is_Rational])
    constant, powers = factored(expr.xreplace({T: T**index}))
    if not constant:
        raise TooHard
    size, order = Number(constant), Fraction(0)
    for base, count in powers:
        value, lowest = first_derivative_not_zero(base, T, {T.name: ZERO})
        size *= power(value / factorial(lowest), Number(count))
        order += lowest * count
    return size, order / index


def _with_roots_of_t_apart(expr: Sym) -> Sym:
    """√(1/t + 1) as √(1 + t)/√t."""
    if expr.is_Atom or not expr.has(T):
        return expr
    parts = list(map(_with_roots_of_t_apart, expr.args))
    if expr.is_Pow and expr.exp.is_Rational and not expr.exp.is_Integer and expr.base != T:
        order = rational(leading_term(parts[0])[1])
        return T ** (order * expr.exp) * collected(parts[0] / T**order) ** expr.exp
    return expr.func(*parts)
