"""Real numbers: a Fraction while the value is known exactly, else a Span that is sure to contain it."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

import mpmath

DIGITS = 60
_DOWN = Context(DIGITS, ROUND_FLOOR, MIN_EMIN, MAX_EMAX)
_UP = Context(DIGITS, ROUND_CEILING, MIN_EMIN, MAX_EMAX)
_MP = mpmath.MPContext()
_MP.dps = DIGITS + 20
_LARGEST_ARGUMENT = 10**15
ZERO, ONE, HALF = Fraction(0), Fraction(1), Fraction(1, 2)


class NoValue(Exception):
    """A formula gave no number."""


class Undefined(NoValue):
    """It certainly has none, like 1/0."""


class Unclear(NoValue):
    """The printed digits are too few to tell, or the reader does not know the notation."""


class Span:
    __slots__ = ("high", "low")

    def __init__(self, low, high):
        self.low, self.high = low, high

    def __add__(self, other):
        if not isinstance(other, Span | Fraction | int):
            return NotImplemented
        other = span(other)
        return Span(_DOWN.add(self.low, other.low), _UP.add(self.high, other.high))

    def __mul__(self, other):
        if not isinstance(other, Span | Fraction | int):
            return NotImplemented
        if other == 0:
            return ZERO
        other = span(other)
        corners = [(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        return Span(min(_DOWN.multiply(*pair) for pair in corners), max(_UP.multiply(*pair) for pair in corners))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return Span(self.high.copy_negate(), self.low.copy_negate())

    def __repr__(self):
        return f"[{self.low:.12g} to {self.high:.12g}]"


def span(x):
    if isinstance(x, Span):
        return x
    top, bottom = Decimal(x.numerator), Decimal(x.denominator)
    return Span(_DOWN.divide(top, bottom), _UP.divide(top, bottom))


def between(low, high):
    return Span(span(low).low, span(high).high)


def ends(x):
    x = span(x)
    return Fraction(x.low), Fraction(x.high)


def sign(x):
    """1 or -1 where that is certain, else 0."""
    return (x.low > 0) - (x.high < 0) if isinstance(x, Span) else (x > 0) - (x < 0)


def is_sharp(x):
    """Whether far more digits are known than a page prints."""
    if not isinstance(x, Span):
        return True
    return _UP.multiply(_UP.subtract(x.high, x.low), 10**14) <= max(1, x.high.copy_abs())


def common(a, b):
    """What two enclosures of one number say together."""
    if not isinstance(a, Span) or not isinstance(b, Span):
        return b if isinstance(a, Span) and not sign(a + -b) else a
    low, high = max(a.low, b.low), min(a.high, b.high)
    return Span(low, high) if low <= high else a


def reciprocal(x):
    if not sign(x):
        raise (Unclear if isinstance(x, Span) else Undefined)("division by zero")
    return Span(_DOWN.divide(1, x.high), _UP.divide(1, x.low)) if isinstance(x, Span) else ONE / x


def size(x):
    if sign(x) or not isinstance(x, Span):
        return -x if sign(x) < 0 else x
    return Span(Decimal(0), max(x.low.copy_abs(), x.high))


def _outward(low, high):
    return Span(_DOWN.next_minus(low) if low else low, _UP.next_plus(high) if high else high)


def _library(name, x):
    value = getattr(_MP, name)(_MP.mpf(str(x)))
    if not isinstance(value, _MP.mpf) or not _MP.isfinite(value):
        raise Unclear(f"{name} at the edge of its domain")
    return Decimal(str(value))


def _monotonic(name, x):
    return _outward(*sorted([_library(name, x.low), _library(name, x.high)]))


def _wave(name, x):
    """By the mean value theorem from the lower end."""
    width = Span(Decimal(0), _UP.subtract(x.high, x.low))
    value, slope = _library(name, x.low), _library("cos" if name == "sin" else "sin", x.low)
    slope = (_outward(slope, slope) + width * UNIT) * (1 if name == "sin" else -1)
    return common(_outward(value, value) + slope * width, UNIT)


def function(name, x):
    if name == "abs":
        return size(x)
    if name == "sign":
        return Fraction(sign(x)) or UNIT
    if x == 0 and name in ("exp", "cos", "cosh", "sin", "sinh", "tanh", "atan", "asin"):
        return Fraction(name in ("exp", "cos", "cosh"))
    if name == "ln":
        if sign(x) <= 0:
            raise (Undefined if span(x).high <= 0 else Unclear)("logarithm of a number that is not positive")
        return _monotonic("ln", span(x))
    x = span(x)
    if name == "exp" and x.high < -_LARGEST_ARGUMENT:
        return Span(Decimal(0), Decimal("1e-1000000"))
    if name in ("exp", "sin", "cos", "sinh", "cosh") and size(x).high > _LARGEST_ARGUMENT:
        raise Unclear("too large")
    if name in ("sin", "cos"):
        return _wave(name, x)
    return _monotonic(name, size(x) if name == "cosh" else x)


def _whole_power(x, n):
    result = ONE
    for bit in bin(n)[2:]:
        result = result * result * (x if bit == "1" else ONE)
    return result


def _rising_power(x, exponent):
    """For x ≥ 0 and an exponent > 0."""
    if not x:
        return span(ZERO)
    if exponent.denominator == 1:
        return _whole_power(Span(x, x), exponent.numerator)
    if exponent == HALF:
        root = _UP.sqrt(x)
        return _outward(root, root)
    return span(function("exp", function("ln", Span(x, x)) * exponent))


def power(x, exponent):
    if isinstance(exponent, Span):
        if x == 0 and sign(exponent) > 0:
            return ZERO
        return function("exp", exponent * function("ln", x))
    if exponent <= 0:
        return reciprocal(power(x, -exponent)) if exponent else ONE
    if exponent > 10**4:
        raise Unclear("too large")
    if not isinstance(x, Span) and (exponent.denominator == 1 or x in (0, 1)):
        return x**exponent.numerator
    x = span(x)
    if exponent.denominator % 2 == 0:
        if x.high < 0:
            raise Undefined("even root of a negative number")
        x = Span(max(x.low, Decimal(0)), x.high)
    elif exponent.numerator % 2 == 0:
        x = size(x)
    # Odd roots of negative numbers are real.
    low, high = (_rising_power(end.copy_abs(), exponent) * (-1 if end < 0 else 1) for end in (x.low, x.high))
    return Span(low.low, high.high)


UNIT = between(-ONE, ONE)
E = function("exp", ONE)
PI = function("atan", ONE) * 4
