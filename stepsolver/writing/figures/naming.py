"""A point's label in a figure."""

from ...algebra.linear import Vector
from ...numbers.identities import length
from ...numbers.number import Number
from ..maths import numerals
from ..maths.chain import ROUNDED
from ..maths.formulas import name_tex
from ..maths.measure import width
from ..maths.printer import Printer

_LONGEST_FORM, _MOST_PLACES = 5, 3
# In ems.
_WIDEST_FORM = 2.6


def label_of(show: Printer, x: Vector) -> str:
    """Exact where that is short, and otherwise marked as rounded."""
    texts = [_short(show, entry) for entry in x]
    sign = "= "
    if None in texts:
        sign, texts = "\\approx ", [numerals.decimal(entry, 2).replace(ROUNDED, "") for entry in x]
    if len(x) == 1:
        return f"{name_tex(show.variables[0])} {sign}{texts[0]}"
    return f"{sign.removeprefix('= ')}({', '.join(map(str, texts))})"


def _short(show: Printer, value: Number) -> str | None:
    places = numerals.terminating_places(value)
    if value.rational and value.fits(2) and not (places and show.prefers_decimals):
        return numerals.fraction(value, slash=True)
    if places is not None and places <= _MOST_PLACES:
        return numerals.in_full(value)
    tex = show.exact(value) if value.form and length(value.form) <= _LONGEST_FORM else ""
    # A figure's lettering has no bar to put over a root.
    is_plain = tex and not any(command in tex for command in ("\\sqrt", "\\left", "\\operatorname"))
    return tex if is_plain and width(tex) <= _WIDEST_FORM else None
