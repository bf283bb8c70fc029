"""Interval arithmetic: the range of a formula over a stretch, to the digits carried and without outward rounding."""

from __future__ import annotations

import math
from decimal import ROUND_CEILING, Decimal

from .functions import LARGEST_EXPONENT, constant, has_real_root, real_function
from .number import Number, Undefined

INFINITY = Decimal("Infinity")
_ZERO, _ONE = Decimal(0), Decimal(1)
_WIDE, _MARGIN = Decimal("1e-4"), Decimal("1e-11")


class Interval:
    """Operations raise Undefined unless they are defined throughout."""

    __slots__ = ("high", "low")

    def __init__(self, *values: Decimal) -> None:
        self.low, self.high = min(values), max(values)

    def __add__(self, other: Interval) -> Interval:
        return Interval(self.low + other.low, self.high + other.high)

    def __neg__(self) -> Interval:
        return Interval(-self.low, -self.high)

    def __abs__(self) -> Interval:
        return Interval(abs(self.low), abs(self.high), *([_ZERO] if self.low < 0 < self.high else []))

    def __mul__(self, other: Interval) -> Interval:
        return Interval(*[a * b if a and b else _ZERO for a in (self.low, self.high) for b in (other.low, other.high)])

    def __truediv__(self, other: Interval) -> Interval:
        if other.low <= 0 <= other.high:
            raise Undefined("division")
        return self * Interval(1 / other.low, 1 / other.high)


def interval_power(base: Interval, exponent: Number) -> Interval:
    if exponent.sign <= 0:
        return Interval(_ONE) / interval_power(base, -exponent) if exponent else Interval(_ONE)
    if base.low < 0 and not has_real_root(exponent):
        raise Undefined("root")
    if exponent.fraction is not None and exponent.fraction.numerator % 2 == 0:
        base = abs(base)
    count = exponent.real
    ends = (base.low, base.high)
    return Interval(*[(abs(end).sqrt() if count * 2 == 1 else abs(end) ** count).copy_sign(end) for end in ends])


def _exp(x: Interval) -> Interval:
    low = _ZERO if x.low < -LARGEST_EXPONENT else min(x.low, LARGEST_EXPONENT).exp()
    high = INFINITY if x.high > LARGEST_EXPONENT else max(x.high, -LARGEST_EXPONENT).exp()
    return Interval(low, high)


def _sine_or_cosine(name: str, x: Interval) -> Interval:
    if x.high - x.low > 7 or abs(x).high > LARGEST_EXPONENT:
        return Interval(-_ONE, _ONE)
    pi = constant("pi").real
    crest = pi / 2 if name == "sin" else _ZERO
    first = int(((x.low - crest) / pi).to_integral_value(ROUND_CEILING))
    extremes = [-_ONE if n % 2 else _ONE for n in range(first, first + 3) if crest + n * pi <= x.high]
    if x.high - x.low > _WIDE and abs(x).high * _WIDE < 1:
        # On a wide interval doubles will do, with a margin for their error, and they are far quicker.
        ends = [Decimal(getattr(math, name)(end)) for end in (x.low, x.high)]
        return Interval(max(min(ends) - _MARGIN, -_ONE), min(max(ends) + _MARGIN, _ONE), *extremes)
    return Interval(real_function(name, x.low), real_function(name, x.high), *extremes)


def interval_call(name: str, x: Interval) -> Interval:
    match name:
        case "abs":
            return abs(x)
        case "exp":
            return _exp(x)
        case "sin" | "cos":
            return _sine_or_cosine(name, x)
        case "tan":
            return _sine_or_cosine("sin", x) / _sine_or_cosine("cos", x)
        case "sinh" | "cosh" if abs(x).high > LARGEST_EXPONENT:
            return (_exp(x) + (_exp(-x) if name == "cosh" else -_exp(-x))) * Interval(Decimal("0.5"))
        case "cosh":
            x = abs(x)
        case "ln" if x.low <= 0:
            raise Undefined("logarithm")
        case "asin" | "acos" | "atanh" if abs(x).high > 1 or (name == "atanh" and abs(x).high == 1):
            raise Undefined("range")
        case "acosh" if x.low < 1:
            raise Undefined("range")
    return Interval(real_function(name, x.low), real_function(name, x.high))
