"""Real numbers that know whether they are exact."""

from __future__ import annotations

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_UP, Context, Decimal, getcontext, localcontext
from fractions import Fraction
from math import gcd

DIGITS = 64
# The last digits carried are treated as rounding noise.
GUARD_DIGITS = 20
# Past these sizes a fraction costs more than its exactness is worth.
_LONGEST, _LONGEST_DECIMAL = 1 << 40_000, 1 << 128
_MOST_NEGATIVE = -_LONGEST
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
    """The fraction top/bottom in lowest terms or, if not `exact`, a Decimal.

    `decimal` marks a value that belongs to working done in decimals. It spreads through arithmetic, and the value
    may still be exact, so that 0.5 + 0.25 can be printed with "=". The integers are held directly, since
    Fraction's arithmetic is slower and every step goes through here.
    """

    __slots__ = ("_real", "bottom", "decimal", "exact", "top")
    # Of an approximate number, `top` holds only the sign.
    top: int
    bottom: int
    exact: bool
    decimal: bool
    _real: Decimal

    def __new__(cls, value: Fraction | Decimal | int, decimal: bool = False) -> Number:
        return _approximate(value) if isinstance(value, Decimal) else _ratio(*value.as_integer_ratio(), decimal)

    def __getnewargs__(self) -> tuple[Fraction | Decimal, bool]:
        return self.value, self.decimal

    @property
    def value(self) -> Fraction | Decimal:
        return Fraction(self.top, self.bottom) if self.exact else self._real

    @property
    def fraction(self) -> Fraction | None:
        return Fraction(self.top, self.bottom) if self.exact else None

    @property
    def integer(self) -> int | None:
        return self.top if self.exact and self.bottom == 1 else None

    @property
    def real(self) -> Decimal:
        return Decimal(self.top) / self.bottom if self.exact else self._real

    @property
    def sign(self) -> int:
        return (self.top > 0) - (self.top < 0)

    def fits(self, digits: int) -> bool:
        """Whether this is a fraction, in fraction working, of at most `digits` digits above and below."""
        bound = _POWERS_OF_TEN[digits]
        return not self.decimal and self.bottom < bound and -bound < self.top < bound

    def in_decimals(self) -> Number:
        return self if self.decimal else _ratio(self.top, self.bottom, True)

    def rounded(self, places: int) -> Number:
        """The exact value of this number rounded as on paper, halves away from zero."""
        # Noise in the guard digits must not tip a half.
        real = (
            self.real
            if self.exact
            else Context(getcontext().prec - GUARD_DIGITS, Emax=MAX_EMAX, Emin=MIN_EMIN).plus(self.real)
        )
        scaled = real.scaleb(places).to_integral_value(ROUND_HALF_UP)
        if scaled.adjusted() > getcontext().prec:
            return self.in_decimals()
        return _ratio(int(scaled), 10**places, True)

    def __add__(self, other: Number | int) -> Number:
        if isinstance(other, int):
            other = Number(other)
        if self.exact and other.exact:
            top = self.top * other.bottom + other.top * self.bottom
            return _ratio(top, self.bottom * other.bottom, self.decimal or other.decimal)
        first = self.real
        total = first + other.real
        return _approximate(Decimal(0) if is_noise(total, first) else total)

    def __sub__(self, other: Number | int) -> Number:
        if isinstance(other, Number) and self.exact and other.exact:
            top = self.top * other.bottom - other.top * self.bottom
            return _ratio(top, self.bottom * other.bottom, self.decimal or other.decimal)
        return self + -other

    def __mul__(self, other: Number | int) -> Number:
        if isinstance(other, int):
            if self.exact:
                return _ratio(self.top * other, self.bottom, self.decimal)
            other = Number(other)
        if (self.exact and (other.exact or not self.top)) or (other.exact and not other.top):
            return _ratio(self.top * other.top, self.bottom * other.bottom, self.decimal or other.decimal)
        return _approximate(self.real * other.real)

    def __truediv__(self, other: Number | int) -> Number:
        if isinstance(other, int):
            other = Number(other)
        if not other.top:
            raise Undefined("division")
        if self.exact and (other.exact or not self.top):
            top = self.top * other.bottom * other.sign
            return _ratio(top, self.bottom * abs(other.top), self.decimal or other.decimal)
        return _approximate(self.real / other.real)

    def __neg__(self) -> Number:
        return _ratio(-self.top, self.bottom, self.decimal) if self.exact else _approximate(-self._real)

    def __abs__(self) -> Number:
        return -self if self.top < 0 else self

    def __bool__(self) -> bool:
        return self.top != 0

    def __float__(self) -> float:
        return float(self.real)

    def __eq__(self, other: object) -> bool:
        if self.exact and isinstance(other, int):
            return self.top == other and self.bottom == 1
        if self.exact and isinstance(other, Number) and other.exact:
            return self.top == other.top and self.bottom == other.bottom
        return self.value == (other.value if isinstance(other, Number) else other)

    def __hash__(self) -> int:
        return hash(self.top if self.exact and self.bottom == 1 else self.value)

    def __lt__(self, other: Number | int) -> bool:
        return (self - other).top < 0

    def __gt__(self, other: Number | int) -> bool:
        return (self - other).top > 0

    def __le__(self, other: Number | int) -> bool:
        return not self > other

    def __ge__(self, other: Number | int) -> bool:
        return not self < other

    def __repr__(self) -> str:
        return f"Number({self.value!r})"


def _ratio(top: int, bottom: int, decimal: bool) -> Number:
    if bottom != 1:
        common = gcd(top, bottom)
        top, bottom = top // common, bottom // common
    if bottom > (_LONGEST_DECIMAL if decimal else _LONGEST) or not _MOST_NEGATIVE < top < _LONGEST:
        return _approximate(Decimal(top) / bottom)
    number = object.__new__(Number)
    number.top, number.bottom, number.decimal, number.exact = top, bottom, decimal, True
    return number


def _approximate(value: Decimal) -> Number:
    number = object.__new__(Number)
    number.top = 0 if not value else -1 if value.is_signed() else 1
    number.bottom, number.decimal, number.exact, number._real = 1, True, False, value
    return number


class _PowersOfTen(dict[int, int]):
    def __missing__(self, digits: int) -> int:
        return self.setdefault(digits, 10**digits)


_POWERS_OF_TEN = _PowersOfTen()


ZERO = Number(0)
ONE = Number(1)
HALF = Number(Fraction(1, 2))


def dot(a: Sequence[Number], b: Sequence[Number]) -> Number:
    top, bottom, decimal = 0, 1, False
    for x, y in zip(a, b, strict=True):
        if not (x.exact and y.exact and bottom < _LONGEST_DECIMAL):
            products = [p * q for p, q in zip(a, b, strict=True)]
            return sum(products[1:], products[0])
        # Short fractions are reduced once, at the end.
        below = x.bottom * y.bottom
        top, bottom, decimal = top * below + x.top * y.top * bottom, bottom * below, decimal or x.decimal or y.decimal
    return _ratio(top, bottom, decimal)


def nearby_fraction(value: Decimal, digits: int = 14) -> Fraction | None:
    """A short fraction that agrees with `value` to `digits` digits: a guess, for the caller to verify."""
    if abs(value.adjusted()) > 12:
        return None
    guess = Fraction(value).limit_denominator(10**6)
    return guess if abs(guess - Fraction(value)) * 10**digits <= abs(guess) else None
