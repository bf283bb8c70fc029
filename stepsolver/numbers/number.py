"""Real numbers that know whether they are exact."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_UP, Context, Decimal, getcontext, localcontext
from fractions import Fraction
from functools import cache
from math import gcd, lcm
from threading import Lock
from typing import Any

from sympy import QQ

from ..errors import StepsolverError
from .forms import Form, KnownSigns, Rational, TooLong, combine
from .identities import is_short, rational_value
from .signs import Signs

DIGITS = 64
# The last digits carried are treated as rounding noise.
GUARD_DIGITS = 20
# Past these sizes a fraction costs more than its exactness is worth.
_MOST_BITS, _MOST_DECIMAL_BITS = 40_000, 128
_RECURSION = 6_000
_SHORT_VECTOR = 4


class Undefined(ArithmeticError):
    """A formula has no real value. `reason` is division, logarithm, root, power, range, piece, join or overflow."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason


class Unsettled(StepsolverError):
    """The sign or the size of a value is needed, and depends on a letter."""

    @staticmethod
    def of(number: Number) -> Unsettled:
        names = sorted(number.value.letters)
        return Unsettled(
            f"The working needs the sign or the size of a value that depends on {', '.join(names)}. "
            f'Narrow the condition, as in --keep "{names[0]}>1", or give a value with --let {names[0]}=2.'
        )


class _StackRoom:
    """Python's recursion limit is raised while any thread is at work, and the last to finish puts it back."""

    def __init__(self) -> None:
        self._lock, self._users, self._hosts_limit = Lock(), 0, 0

    def __enter__(self) -> None:
        with self._lock:
            if not self._users:
                self._hosts_limit = sys.getrecursionlimit()
                sys.setrecursionlimit(max(self._hosts_limit, _RECURSION))
            self._users += 1

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._users -= 1
            if not self._users and sys.getrecursionlimit() == _RECURSION:
                sys.setrecursionlimit(self._hosts_limit)


_STACK_ROOM = _StackRoom()


@contextmanager
def precision(digits: int = DIGITS) -> Iterator[None]:
    """Carry `digits` significant digits, with stack room for the most deeply nested formula allowed."""
    with _STACK_ROOM, localcontext(Context(prec=digits, Emax=MAX_EMAX, Emin=MIN_EMIN)):
        yield


def is_noise(value: Decimal, scale: Decimal) -> bool:
    """Whether `value` is no more than the rounding error left by cancelling numbers of size `scale`."""
    return not value or (bool(scale) and value.adjusted() < scale.adjusted() - getcontext().prec + GUARD_DIGITS)


class Number:
    """An exact SymPy value, which is a `rational` of QQ or a Form; or, if not `exact`, a Decimal.

    `decimal` marks a value that belongs to working done in decimals. It spreads through arithmetic, and the value
    may still be a rational, so that 0.5 + 0.25 can be printed with "=". A Form that grows too long becomes a Decimal
    or, if it holds a letter, raises TooLong.
    """

    __slots__ = ("decimal", "exact", "rational", "value")
    value: Any
    rational: bool
    exact: bool
    decimal: bool

    def __new__(cls, value: Rational | Fraction | int | Form | Decimal, decimal: bool = False) -> Number:
        if isinstance(value, Decimal):
            return _approximate(value)
        if type(value) is int and -100 <= value <= 100:
            return _whole(value, decimal)
        if isinstance(value, Form):
            return _formed(value)
        return _ratio(QQ.dtype(value.numerator, value.denominator), decimal)

    def __reduce__(self) -> tuple[Any, ...]:
        return (_restored, (self.value,)) if self.form else (Number, (self.value, self.decimal))

    @property
    def top(self) -> int:
        """Of a rational."""
        return int(self.value.numerator)

    @property
    def bottom(self) -> int:
        return int(self.value.denominator)

    @property
    def fraction(self) -> Fraction | None:
        return Fraction(self.top, self.bottom) if self.rational else None

    @property
    def integer(self) -> int | None:
        return self.top if self.rational and self.value.denominator == 1 else None

    @property
    def form(self) -> Form | None:
        return self.value if self.exact and not self.rational else None

    @property
    def conditions(self) -> KnownSigns | None:
        """What is known of the letters, if it holds any."""
        return self.value.conditions if self.exact and not self.rational else None

    @property
    def real(self) -> Decimal:
        if self.rational:
            return Decimal(int(self.value.numerator)) / int(self.value.denominator)
        if self.exact and self.conditions:
            raise Unsettled.of(self)
        real: Decimal = self.value.real if self.exact else self.value
        return real

    @property
    def sign(self) -> int:
        """Raises Unsettled if it depends on a letter."""
        if self.conditions:
            if len(signs := self.signs) > 1:
                raise Unsettled.of(self)
            return min(signs)
        value = self.value.numerator if self.rational else self.real
        return 1 if value > 0 else -1 if value else 0

    @property
    def signs(self) -> Signs:
        """The signs that it may have, as far as the conditions on its letters show."""
        return self.conditions.signs(self.value) if self.conditions else frozenset({self.sign})

    def presumed_sign(self, wanted: int) -> int:
        """The sign. If that depends on a letter it is `wanted` where it can be, under a proviso that is recorded."""
        sign = self.conditions.presume(self.value, wanted) if self.conditions else self.sign
        if sign is None:
            raise Unsettled.of(self)
        return sign

    def presume_nonzero(self) -> None:
        """Record a proviso for each factor that the letters could make 0."""
        if self.conditions:
            self.conditions.presume_nonzero(self.value)

    def fits(self, digits: int) -> bool:
        """Whether this is in exact working, and no longer than a fraction of `digits` digits above and below."""
        if self.decimal:
            return False
        if not self.rational:
            return is_short(self.value, digits)
        bound = _POWERS_OF_TEN[digits]
        return bool(self.value.denominator < bound and -bound < self.value.numerator < bound)

    def in_decimals(self) -> Number:
        return self if self.decimal else _ratio(self.value, True) if self.rational else _approximate(self.real)

    def rounded(self, places: int) -> Number:
        """The exact value of this number rounded as on paper, halves away from zero."""
        # Noise in the guard digits must not tip a half.
        real = (
            self.real
            if self.rational
            else Context(getcontext().prec - GUARD_DIGITS, Emax=MAX_EMAX, Emin=MIN_EMIN).plus(self.real)
        )
        scaled = real.scaleb(places).to_integral_value(ROUND_HALF_UP)
        if scaled.adjusted() > getcontext().prec:
            return self.in_decimals()
        return _ratio(QQ(int(scaled), 10**places), True)

    def __add__(self, other: Number | int) -> Number:
        if isinstance(other, int):
            other = Number(other)
        if self.rational and other.rational:
            return _ratio(self.value + other.value, self.decimal or other.decimal)
        if (self.exact or other.exact) and (exact := _combined("+", self, other)) is not None:
            return exact
        first = self.real
        total = first + other.real
        return _approximate(Decimal(0) if is_noise(total, first) else total)

    def __sub__(self, other: Number | int) -> Number:
        if isinstance(other, Number) and self.rational and other.rational:
            return _ratio(self.value - other.value, self.decimal or other.decimal)
        return self + -other

    def __mul__(self, other: Number | int) -> Number:
        if isinstance(other, int):
            other = Number(other)
        if self.rational and other.rational:
            return _ratio(self.value * other.value, self.decimal or other.decimal)
        if (self.rational and not self.value) or (other.rational and not other.value):
            return _ratio(QQ.zero, self.decimal or other.decimal)
        exact = _combined("*", self, other) if self.exact or other.exact else None
        return _approximate(self.real * other.real) if exact is None else exact

    def __truediv__(self, other: Number | int) -> Number:
        """Inside `Letters.at`, a divisor that its letters could make 0 becomes a proviso of the working."""
        if isinstance(other, int):
            other = Number(other)
        if not other:
            raise Undefined("division")
        if self.rational and other.rational:
            return _ratio(self.value / other.value, self.decimal or other.decimal)
        other.presume_nonzero()
        if self.rational and not self.value:
            return _ratio(QQ.zero, self.decimal or other.decimal)
        exact = _combined("/", self, other)
        return _approximate(self.real / other.real) if exact is None else exact

    def __radd__(self, other: int) -> Number:
        return self + other

    def __rmul__(self, other: int) -> Number:
        return self * other

    def __rtruediv__(self, other: int) -> Number:
        return Number(other) / self

    def __pow__(self, count: int) -> Number:
        """A whole power, as SymPy's algorithms ask for."""
        if count < 0:
            return ONE / self**-count
        if self.form and count:
            try:
                return Number(self.form.power(count))
            except TooLong:
                if self.conditions:
                    raise
        if self.rational and (abs(self.top) | self.bottom).bit_length() * count <= _MOST_BITS:
            return _ratio(self.value**count, self.decimal)
        return _approximate(self.real**count) if count else ONE

    def __neg__(self) -> Number:
        return _made(-self.value, self.rational, self.exact, self.decimal)

    def __abs__(self) -> Number:
        return -self if self.presumed_sign(1) < 0 else self

    def __bool__(self) -> bool:
        """With a letter: whether it is other than 0 in general."""
        return bool(self.value.numerator if self.rational else self.value)

    def __float__(self) -> float:
        return float(self.real)

    def __eq__(self, other: object) -> bool:
        if self.rational and isinstance(other, int):
            return bool(self.value.numerator == other and self.value.denominator == 1)
        if not isinstance(other, Number):
            return not self.form and (self.fraction if self.rational else self.value) == other
        if self.exact == other.exact:
            return self.rational == other.rational and bool(self.value == other.value)
        return bool(self.fraction == other.value if self.exact else self.value == other.fraction)

    def __hash__(self) -> int:
        return hash(self.value)

    def _compared(self, other: Number | int) -> int:
        if isinstance(other, Number) and self.form and not (self.conditions or other.conditions):
            # No exact difference need be formed.
            return (self.in_decimals() - other).sign
        return (self - other).sign

    def __lt__(self, other: Number | int) -> bool:
        return self._compared(other) < 0

    def __gt__(self, other: Number | int) -> bool:
        return self._compared(other) > 0

    def __le__(self, other: Number | int) -> bool:
        return self._compared(other) <= 0

    def __ge__(self, other: Number | int) -> bool:
        return self._compared(other) >= 0

    def __repr__(self) -> str:
        return f"Number({self.value!r})"


def _made(value: Any, rational: bool, exact: bool, decimal: bool) -> Number:
    number = object.__new__(Number)
    number.value, number.rational, number.exact, number.decimal = value, rational, exact, decimal
    return number


def _ratio(value: Rational, decimal: bool) -> Number:
    top, bottom = value.numerator, value.denominator
    if bottom.bit_length() > (_MOST_DECIMAL_BITS if decimal else _MOST_BITS) or top.bit_length() > _MOST_BITS:
        return _approximate(Decimal(int(top)) / int(bottom))
    # Every sum and product comes here, so it does not call _made.
    number = object.__new__(Number)
    number.value, number.rational, number.exact, number.decimal = value, True, True, decimal
    return number


@cache
def _whole(value: int, decimal: bool) -> Number:
    return _made(QQ(value), True, True, decimal)


def _approximate(value: Decimal) -> Number:
    return _made(value, False, False, True)


def _restored(form: Form) -> Number:
    return _made(form, False, True, False)


def _formed(form: Form) -> Number:
    """Atoms may depend on one another, as sin 1 and cos 1 do, so a form can be a rational in disguise."""
    if not form.letters:
        if (hidden := rational_value(form)) is not None:
            return Number(hidden)
        if not form.real:
            return _approximate(Decimal(0))
    return _restored(form)


def _combined(operation: str, a: Number, b: Number) -> Number | None:
    """The exact result, or None where it is a matter for decimals."""
    if not (a.exact and b.exact) or (a.decimal or b.decimal):
        if not (a.conditions or b.conditions):
            return None
        if not (a.exact and b.exact):
            # A value has outgrown its exact form, and a decimal cannot stand beside a letter.
            raise TooLong
    try:
        return Number(combine(operation, a.value, b.value))
    except TooLong:
        if any(x.form and x.form.letters for x in (a, b)):
            raise
        return None


class _PowersOfTen(dict[int, int]):
    def __missing__(self, digits: int) -> int:
        return self.setdefault(digits, 10**digits)


_POWERS_OF_TEN = _PowersOfTen()


ZERO = Number(0)
ONE = Number(1)
HALF = Number(Fraction(1, 2))


def dot(a: Sequence[Number], b: Sequence[Number]) -> Number:
    if len(a) <= _SHORT_VECTOR and all(x.rational and not x.decimal for x in (*a, *b)):
        # In whole numbers, so that it is reduced once and not after each product and sum.
        top, bottom = 0, 1
        for x, y in zip(a, b, strict=True):
            below = x.value.denominator * y.value.denominator
            top, bottom = top * below + x.value.numerator * y.value.numerator * bottom, bottom * below
        return _ratio(QQ.dtype(top, bottom), False)
    first, *rest = [x * y for x, y in zip(a, b, strict=True)]
    return sum(rest, first)


def content(numbers: Iterable[Number]) -> Number:
    """The common factor of exact values, which is positive for fractions; 1 in decimal working."""
    top, bottom, forms = 0, 1, []
    for number in numbers:
        if number.decimal:
            return ONE
        if number.rational:
            top, bottom = gcd(top, number.top), lcm(bottom, number.bottom)
        else:
            forms.append(number)
    common = Number(QQ(top, bottom))
    for number in forms:
        common = _combined("gcd", common, number) or ONE
    return common or ONE
