"""Powers and elementary functions of a Number: exact where the value is rational, refused outside the domain."""

from decimal import Decimal, getcontext
from fractions import Fraction
from functools import cache
from math import isqrt

import mpmath
from sympy import integer_nthroot

from .number import HALF, ONE, Number, Undefined, is_noise

# Each function with the one rational argument at which its value is rational too.
RATIONAL_AT = {
    **dict.fromkeys(("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh"), (0, 0)),
    **dict.fromkeys(("exp", "cos", "cosh"), (0, 1)),
    **dict.fromkeys(("ln", "acos", "acosh"), (1, 0)),
}
LARGEST_EXPONENT = Decimal(10) ** 12
_LARGEST_ANGLE = Decimal(10) ** 18
_EXACT_POWER_BITS = 40_000


def real_function(name: str, x: Decimal) -> Decimal:
    """The value at a point of the domain."""
    if name == "exp":
        return x.exp()
    if name == "ln":
        return x.ln()
    with mpmath.workdps(getcontext().prec):
        argument = mpmath.mpf(str(x) if x.is_finite() else float(x))
        return Decimal(str(getattr(mpmath, name)(argument)))


def constant(name: str) -> Number:
    return _constant(name, getcontext().prec)


@cache
def _constant(name: str, digits: int) -> Number:
    return Number(Decimal(1).exp() if name == "e" else real_function("acos", Decimal(-1)))


def call(name: str, x: Number) -> Number:
    if name == "abs":
        return abs(x)
    _check_domain(name, x)
    argument, value = RATIONAL_AT[name]
    if not x - argument:
        return Number(value, x.decimal) if x.exact else Number(Decimal(value))
    if name == "tan":
        return call("sin", x) / call("cos", x)
    real = x.real
    if name in ("exp", "sinh", "cosh") and abs(real) > LARGEST_EXPONENT:
        if name == "exp" and real < 0:
            return Number(Decimal(0))
        raise Undefined("overflow")
    if name in ("sin", "cos"):
        if abs(real) > _LARGEST_ANGLE:
            raise Undefined("overflow")
        result = real_function(name, real)
        return Number(Decimal(0) if is_noise(result, real) else result)
    if name in ("asin", "acos"):
        real = max(Decimal(-1), min(Decimal(1), real))
    return Number(real_function(name, real))


def _check_domain(name: str, x: Number) -> None:
    if name == "ln" and x.sign <= 0:
        raise Undefined("logarithm")
    if (name in ("asin", "acos") and abs(x) > 1) or (name == "atanh" and abs(x) >= 1) or (name == "acosh" and x < 1):
        raise Undefined("range")


def has_real_root(exponent: Number) -> bool:
    """Whether a negative base may be raised to this power: odd roots are real, as in a calculus course."""
    return exponent.fraction is not None and exponent.fraction.denominator % 2 == 1


def power(base: Number, exponent: Number) -> Number:
    if exponent == 2:
        return base * base
    ratio = exponent.fraction
    if not base:
        if exponent.sign < 0:
            raise Undefined("division")
        return base if exponent else ONE
    if base.sign < 0:
        if ratio is None or not has_real_root(exponent):
            raise Undefined("root")
        return -power(-base, exponent) if ratio.numerator % 2 else power(-base, exponent)
    if ratio is not None and base.fraction is not None:
        exact = _rational_power(base.fraction, ratio)
        if exact is not None:
            return Number(exact, base.decimal)
    if abs(exponent.real) > LARGEST_EXPONENT:
        raise Undefined("overflow")
    return Number(base.real.sqrt() if exponent == HALF else base.real**exponent.real)


def variable_power(base: Number, exponent: Number) -> Number:
    """A power whose exponent varies, which is continuous only for a positive base."""
    if base.sign <= 0:
        raise Undefined("power")
    return power(base, exponent)


def sqrt(x: Number) -> Number:
    if x.sign > 0 and not (x.exact and isqrt(x.top * x.bottom) ** 2 == x.top * x.bottom):
        return Number(x.real.sqrt())
    return power(x, HALF)


def _rational_power(base: Fraction, exponent: Fraction) -> Fraction | None:
    bits = (base.numerator | base.denominator).bit_length()
    if base == 1:
        return base
    if bits * abs(exponent.numerator) > _EXACT_POWER_BITS * exponent.denominator or exponent.denominator > bits:
        return None
    if exponent.denominator > 1:
        top, top_exact = integer_nthroot(base.numerator, exponent.denominator)
        bottom, bottom_exact = integer_nthroot(base.denominator, exponent.denominator)
        if not (top_exact and bottom_exact):
            return None
        base = Fraction(int(top), int(bottom))
    return base**exponent.numerator
