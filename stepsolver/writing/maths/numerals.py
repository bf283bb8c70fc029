"""Numbers in LaTeX: fractions while they can be read, else decimals that are marked when rounded."""

import re
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction
from functools import cache

from ...numbers.functions import small_factors
from ...numbers.number import Number
from .chain import BREAK, ROUNDED
from .chain import bracket as bracket
from .measure import WIDEST_PIECE, is_wider

SIGNIFICANT = 3
_SURD_DIGITS = 6
# Powers of ten between which a decimal is written out.
_PLAIN = range(-6, 10)
# With more digits than this before the point, only a whole number is.
LONG_DIGITS = 7
PLAIN_FRACTION = re.compile(r"(-?)\\frac\{(\d+|\d*\\sqrt\{\d+\})\}\{(\d+)\}")


def _slashed(tex: str) -> str:
    """A plain fraction inside another gets no line of its own."""
    match = PLAIN_FRACTION.fullmatch(tex)
    return f"{match[1]}{match[2]}/{match[3]}" if match else tex


def over(top: str, bottom: str) -> str:
    """A fraction, with a slash if it is too wide to stay whole."""
    if len(top) + len(bottom) < WIDEST_PIECE or not (is_wider(top, WIDEST_PIECE) or is_wider(bottom, WIDEST_PIECE)):
        return f"\\frac{{{_slashed(top)}}}{{{_slashed(bottom)}}}"
    top, bottom = (part if part.replace(BREAK, "").isdigit() else bracket(part) for part in (top, bottom))
    return bracket(f"{top} / {bottom}")


def _breakable(digits: str) -> str:
    return digits if len(digits) <= 30 else BREAK.join(digits[i : i + 5] for i in range(0, len(digits), 5))


def integer(value: int) -> str:
    # Through Decimal, since str() refuses very long integers.
    return str(value) if abs(value) < 10**30 else _breakable(str(Decimal(value)))


def fraction(number: Number, slash: bool = False) -> str:
    top, bottom = number.top, number.bottom
    if bottom == 1:
        return integer(top)
    if slash:
        return f"{integer(top)}/{integer(bottom)}"
    if abs(top) < 10**30 and bottom < 10**30:
        return f"\\frac{{{top}}}{{{bottom}}}" if top > 0 else f"-\\frac{{{-top}}}{{{bottom}}}"
    return ("-" if top < 0 else "") + over(integer(abs(top)), integer(bottom))


def surd(square: Number) -> str | None:
    """The root of a fraction, if it is a short surd. Every norm comes here, and this is far quicker than a Form."""
    if not (square.rational and square.fits(_SURD_DIGITS * 3)) or square.top <= 0:
        return None
    outside, inside = Fraction(1), 1
    for part, side in ((square.top, 1), (square.bottom, -1)):
        for prime, count in small_factors(part, 1_000).items():
            outside, inside = outside * Fraction(prime) ** (count * side // 2), inside * prime ** (count % 2)
    if inside == 1 or max(outside.numerator, outside.denominator, inside) >= 10**_SURD_DIGITS:
        return None
    top = f"{outside.numerator if outside.numerator > 1 else ''}\\sqrt{{{inside}}}"
    return top if outside.denominator == 1 else over(top, str(outside.denominator))


def terminating_places(number: Number) -> int | None:
    """How many decimals write the number exactly, if any do."""
    ratio = number.fraction
    if ratio is None or 10 ** ratio.denominator.bit_length() % ratio.denominator:
        return None
    return next(places for places in range(ratio.denominator.bit_length()) if 10**places % ratio.denominator == 0)


def in_full(number: Number) -> str | None:
    """A terminating decimal with all its digits."""
    places, ratio = terminating_places(number), number.fraction
    if places is None or ratio is None:
        return None
    digits = str(Decimal(abs(int(ratio * 10**places))))
    if places - len(digits) > 5 and len(digits) < 10:
        mantissa = "" if digits == "1" else f"{digits[0]}.{digits[1:]}".rstrip(".") + r" \times "
        return f"{'-' if ratio < 0 else ''}{mantissa}10^{{{len(digits) - 1 - places}}}"
    digits = digits.zfill(places + 1)
    return ("-" if ratio < 0 else "") + _breakable(f"{digits[:-places]}.{digits[-places:]}" if places else digits)


@cache
def _last_place(places: int) -> Decimal:
    return Decimal(f"1e-{places}")


def rounded(
    real: Decimal, places: int, significant: int = SIGNIFICANT, scientific: bool = False
) -> tuple[Decimal, int]:
    """The digits that are shown, and the power of ten beside them."""
    is_plain = real.adjusted() in _PLAIN and (real.adjusted() < LONG_DIGITS or real == real.to_integral_value())
    exponent = 0 if (is_plain and not scientific) or not real else real.adjusted()
    scaled = real.scaleb(-exponent)
    shown = scaled.quantize(_last_place(max(places, significant - 1 - scaled.adjusted())), ROUND_HALF_UP)
    return rounded(shown.scaleb(exponent), places, significant) if exponent and abs(shown) == 10 else (shown, exponent)


def decimal(number: Number, places: int, significant: int = SIGNIFICANT, scientific: bool = False) -> str:
    """`places` decimals, or more to keep the significant digits."""
    if not number:
        return "0" if number.exact else "0" + ROUNDED
    real = number.real
    shown, exponent = rounded(real, places, significant, scientific)
    text, value = f"{shown:f}", shown.scaleb(exponent)
    exact = number.rational and value == real and value.as_integer_ratio() == (number.top, number.bottom)
    if exact and "." in text:
        text = text.rstrip("0").rstrip(".")
    return _breakable(text) + (f" \\times 10^{{{exponent}}}" if exponent else "") + ("" if exact else ROUNDED)


def places_to_tell(a: Number, b: Number, places: int, most: int = 40) -> int:
    """The fewest places, from `places` up, at which two different numbers print differently."""
    while a - b and places < most and _digits(a, places) == _digits(b, places):
        places += 1
    return places


def _digits(number: Number, places: int) -> str:
    return decimal(Number(number.real), places)
