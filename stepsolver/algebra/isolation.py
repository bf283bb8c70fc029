"""Every root of a smooth function on a bounded interval, isolated by interval arithmetic."""

from decimal import Decimal

from ..errors import TooHard
from ..formulas.bridge import Sym, from_sympy
from ..formulas.evaluate import INTERVALS, Evaluator
from ..numbers.interval import Interval
from ..numbers.number import Number
from .groebner import Budget
from .numerical import polished
from .terms import derivative_of
from .values import float_at

_MOST_STRETCHES, _HALVINGS = 3_000, 60
# The bounds are not rounded outward, so they must clear 0 by more than their error.
_MARGIN = Decimal("1e-30")
# Off the middle and a little beyond the ends, so that no cut falls on a root such as 0 or 1.
_CUT, _BEYOND = Decimal("0.4871"), Decimal("1.3e-7")


def roots_between(expr: Sym, x: Sym, low: Decimal, high: Decimal) -> list[Number]:
    """Raises TooHard at a multiple root or a pole. A root at an end, or just beyond it, may be among them."""
    slope, budget, roots = derivative_of(expr, x), Budget(_MOST_STRETCHES), []
    if expr.free_symbols != {x}:
        raise TooHard
    margin = (high - low) * _BEYOND
    stretches = [Interval(low - margin, high + margin)]
    while stretches:
        budget.spend()
        stretch = stretches.pop()
        if _sign_on(expr, x, stretch):
            continue
        signs = [_sign_on(expr, x, Interval(end)) for end in (stretch.low, stretch.high)]
        if all(signs) and _sign_on(slope, x, stretch):
            if signs[0] != signs[1]:
                roots.append(_root_in(expr, slope, x, stretch, signs[0]))
        elif stretch.high - stretch.low <= margin / 100:
            raise TooHard
        else:
            cut = stretch.low + (stretch.high - stretch.low) * _CUT
            stretches += [Interval(cut, stretch.high), Interval(stretch.low, cut)]
    return roots


def _sign_on(expr: Sym, x: Sym, stretch: Interval) -> int:
    """0 unless it is shown to keep one sign."""
    try:
        values = Evaluator(INTERVALS, {x.name: stretch})(from_sympy(expr))
    except ArithmeticError:
        return 0
    return 1 if values.low > _MARGIN else -1 if values.high < -_MARGIN else 0


def _root_in(expr: Sym, slope: Sym, x: Sym, stretch: Interval, sign_at_low: int) -> Number:
    low, high = float(stretch.low), float(stretch.high)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if float_at(expr, {x.name: middle}) * sign_at_low > 0 else (low, middle)
    found = polished([expr], [[slope]], {x.name: low}, {})
    if found is None or not stretch.low < found[x.name].real < stretch.high:
        raise TooHard
    return found[x.name]
