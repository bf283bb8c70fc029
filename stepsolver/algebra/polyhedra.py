"""Linear inequalities with rational coefficients, by Fourier–Motzkin elimination."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..errors import TooHard
from ..formulas.bridge import Sym
from .terms import UNIT, ordered, terms

_MOST_ROWS = 300


class Inequality(NamedTuple):
    """Σ rate·x + constant ≤ 0, or < 0. `weights` say how it was added up from the given rows."""

    rates: dict[Sym, Fraction]
    constant: Fraction
    strict: bool
    weights: dict[int, Fraction]

    @property
    def is_absurd(self) -> bool:
        return not self.rates and (self.constant > 0 or (self.strict and not self.constant))


def as_row(expr: Sym, strict: bool, index: int) -> Inequality | None:
    """For expr ≤ 0, if it is linear."""
    parts = terms(expr)
    if not all(len(monomial) <= 1 and all(k.is_Symbol and n == 1 for k, n in monomial) for monomial in parts):
        return None
    rates = {kernel: coefficient for monomial, coefficient in parts.items() for kernel, _ in monomial}
    return Inequality(rates, parts.get(UNIT, Fraction(0)), strict, {index: Fraction(1)})


def projected(rows: Sequence[Inequality], kept: Sym | None = None) -> list[Inequality]:
    """What the rows say of one unknown; or, without any, whether they can hold together."""
    rows = list(rows)
    for done, symbol in enumerate(ordered({x for row in rows for x in row.rates} - {kept}), 1):
        above, below = ([row for row in rows if row.rates.get(symbol, 0) * side > 0] for side in (1, -1))
        rows = [row for row in rows if symbol not in row.rates]
        # By Chernikov's rule, a sum of more rows than this says nothing new.
        rows += [_added(a, b, symbol) for a in above for b in below if len(a.weights | b.weights) <= done + 1]
        if len(rows) > _MOST_ROWS:
            raise TooHard
    return rows


def _added(a: Inequality, b: Inequality, symbol: Sym) -> Inequality:
    p, q = -b.rates[symbol], a.rates[symbol]
    rates = {x: rate for x in a.rates | b.rates if (rate := p * a.rates.get(x, 0) + q * b.rates.get(x, 0))}
    weights = {i: p * a.weights.get(i, 0) + q * b.weights.get(i, 0) for i in a.weights | b.weights}
    return Inequality(rates, p * a.constant + q * b.constant, a.strict or b.strict, weights)
