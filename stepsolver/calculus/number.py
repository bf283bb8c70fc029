"""Real numbers that know whether they are exact."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_UP, Context, Decimal, getcontext, localcontext
from fractions import Fraction

DIGITS = 64
# The last digits carried are treated as rounding noise.
GUARD_DIGITS = 20
# Past these sizes a fraction costs more than its exactness is worth.
_FRACTION_BITS = 40_000
_DECIMAL_BITS = 128
_RECURSION = 6_000


class Undefined(ArithmeticError):
    """A formula has no real value. `reason` is division, logarithm, root, power, range or overflow."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


@contextmanager
def precision(digits: int = DIGITS) -> Iterator[None]:
    """Carry `digits` significant digits, with stack room for the most deeply nested formula allowed."""
    if sys.getrecursionlimit() < _RECURSION:
        sys.setrecursionlimit(_RECURSION)
    with localcontext(Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)):
        yield


def is_noise(value: Decimal, scale: Decimal) -> bool:
    """Whether `value` is no more than the rounding error left by cancelling numbers of size `scale`."""
    return not value or (bool(scale) and value.adjusted() < scale.adjusted() - getcontext().prec + GUARD_DIGITS)


class Number:
    """A fraction (exact) or a Decimal (approximate).

    `decimal` marks a value that belongs to working done in decimals. It spreads through arithmetic, and the value
    may still be exact, so that 0.5 + 0.25 can be printed with "=".
    """

    __slots__ = ("decimal", "value")
    value: Fraction | Decimal
    decimal: bool

    def __init__(self, value: Fraction | Decimal | int, decimal: bool = False) -> None:
        if isinstance(value, Decimal):
            decimal = True
        elif isinstance(value, int):
            value = Fraction(value)
        else:
            top, bottom = value.as_integer_ratio()
            if (top | bottom).bit_length() > _DECIMAL_BITS:
                limit = _DECIMAL_BITS if decimal else _FRACTION_BITS
                if bottom.bit_length() > limit or top.bit_length() > _FRACTION_BITS:
                    value, decimal = Decimal(top) / bottom, True
        self.value = value
        self.decimal = decimal

    @property
    def exact(self) -> bool:
        return not isinstance(self.value, Decimal)

    @property
    def fraction(self) -> Fraction | None:
        return None if isinstance(self.value, Decimal) else self.value

    @property
    def integer(self) -> int | None:
        value = self.value
        return None if isinstance(value, Decimal) or value.denominator != 1 else value.numerator

    @property
    def real(self) -> Decimal:
        value = self.value
        return value if isinstance(value, Decimal) else Decimal(value.numerator) / value.denominator

    @property
    def sign(self) -> int:
        value = self.value if isinstance(self.value, Decimal) else self.value.numerator
        return (value > 0) - (value < 0)

    def fits(self, digits: int) -> bool:
        """Whether this is a fraction, in fraction working, of at most `digits` digits above and below."""
        value = self.value
        if self.decimal or isinstance(value, Decimal):
            return False
        return bool(max(abs(value.numerator), value.denominator) < 10**digits)

    def in_decimals(self) -> Number:
        return self if self.decimal else Number(self.value, True)

    def rounded(self, places: int) -> Number:
        """The exact value of this number rounded as on paper, halves away from zero."""
        scaled = self.real.scaleb(places).to_integral_value(ROUND_HALF_UP)
        if scaled.adjusted() > getcontext().prec:
            return self.in_decimals()
        return Number(int(scaled) / Fraction(10) ** places, True)

    def __add__(self, other: Number | int) -> Number:
        if isinstance(other, int):
            other = Number(other)
        if not (isinstance(self.value, Decimal) or isinstance(other.value, Decimal)):
            return Number(self.value + other.value, self.decimal or other.decimal)
        first = self.real
        total = first + other.real
        return Number(Decimal(0) if is_noise(total, first) else total)

    def __sub__(self, other: Number | int) -> Number:
        return self + -other

    def __mul__(self, other: Number | int) -> Number:
        if isinstance(other, int):
            other = Number(other)
        if not (isinstance(self.value, Decimal) or isinstance(other.value, Decimal)):
            return Number(self.value * other.value, self.decimal or other.decimal)
        if (not self.value and self.exact) or (not other.value and other.exact):
            return Number(0, True)
        return Number(self.real * other.real)

    def __truediv__(self, other: Number | int) -> Number:
        if isinstance(other, int):
            other = Number(other)
        if not other.value:
            raise Undefined("division")
        if not (isinstance(self.value, Decimal) or isinstance(other.value, Decimal)):
            return Number(self.value / other.value, self.decimal or other.decimal)
        if not self.value and self.exact:
            return Number(0, True)
        return Number(self.real / other.real)

    def __neg__(self) -> Number:
        return Number(-self.value, self.decimal)

    def __abs__(self) -> Number:
        return -self if self.sign < 0 else self

    def __bool__(self) -> bool:
        return bool(self.value)

    def __float__(self) -> float:
        return float(self.real)

    def __eq__(self, other: object) -> bool:
        return self.value == (other.value if isinstance(other, Number) else other)

    def __hash__(self) -> int:
        return hash(self.value)

    def __lt__(self, other: Number | int) -> bool:
        return (self - other).sign < 0

    def __gt__(self, other: Number | int) -> bool:
        return (self - other).sign > 0

    def __le__(self, other: Number | int) -> bool:
        return not self > other

    def __ge__(self, other: Number | int) -> bool:
        return not self < other

    def __repr__(self) -> str:
        return f"Number({self.value!r})"


ZERO = Number(0)
ONE = Number(1)
HALF = Number(Fraction(1, 2))


def nearby_fraction(value: Decimal, digits: int = 14) -> Fraction | None:
    """A short fraction that agrees with `value` to `digits` digits: a guess, for the caller to verify."""
    if abs(value.adjusted()) > 12:
        return None
    guess = Fraction(value).limit_denominator(10**6)
    return guess if abs(guess - Fraction(value)) * 10**digits <= abs(guess) else None
