"""What the searches that try steps have in common."""

from contextlib import suppress
from typing import NamedTuple

from ...numbers.number import Number, Undefined
from ..line import Line

# More than golden section needs from the longest interval allowed to the finest accuracy.
MOST_ROUNDS = 1_000
_SHORT_DIGITS = 3


class Trial(NamedTuple):
    """`value` is None outside the part of the domain that the line starts in, and counts as worse than any number."""

    t: Number
    value: Number | None


class Fit(NamedTuple):
    """The parabola through three trials, by the slopes of its two chords and its leading coefficient."""

    through: tuple[Trial, ...]
    slopes: tuple[Number, Number]
    a: Number
    vertex: Number


def trial(line: Line, t: Number) -> Trial:
    return Trial(t, line.value(t))


def quick_trial(line: Line, t: Number) -> Trial:
    """For a row of a table, where an exact e^(1317/4096) would serve nobody."""
    return Trial(t, line.value(_plain(t)))


def slope_at(line: Line, t: Number) -> Number | None:
    with suppress(Undefined):
        if line.polynomial:
            return line.polynomial.derivative()(t)
        return None if line.value(_plain(t)) is None else line.at(_plain(t))(line.slope_expr)
    return None


def _plain(t: Number) -> Number:
    return t if t.fits(_SHORT_DIGITS) else t.in_decimals()


def fit_through(left: Trial, middle: Trial, right: Trial) -> Fit | None:
    if left.value is None or middle.value is None or right.value is None:
        return None
    first, second = (
        (middle.value - left.value) / (middle.t - left.t),
        (right.value - middle.value) / (right.t - middle.t),
    )
    a = (second - first) / (right.t - left.t)
    return Fit((left, middle, right), (first, second), a, (left.t + middle.t - first / a) / 2) if a else None
