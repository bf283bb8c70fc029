"""Tidy sums and products as one would by hand: collect like terms and powers, and keep the order."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import product
from math import prod

from ..numbers import functions
from ..numbers.number import ONE, ZERO, Number
from .compact import Element, Summation
from .evaluate import constant_value, degrees
from .expression import (
    Call,
    Constant,
    Expr,
    Letter,
    Name,
    Neg,
    Num,
    Power,
    Product,
    Quotient,
    Sum,
    product_of,
    sum_of,
    summands,
)
from .pieces import Pieces

_LARGEST_COLLECTED, _MOST_TERMS = 400, 40
_RANKS: dict[type, int] = {Num: 0, Constant: 0, Letter: 0, Name: 1, Element: 1, Call: 3, Summation: 4, Pieces: 4}


class _Term:
    """A coefficient times powers of other formulas."""

    def __init__(self, factors: Iterable[Expr]) -> None:
        self.coefficient = ONE
        self.places: int | None = None
        self.powers: dict[Expr, Number] = {}
        for factor in factors:
            self._include(factor, 1)
        self._cancel_moduli()

    def _include(self, factor: Expr, times: int) -> None:
        """Multiply by factor^times. Only a whole power may be taken inside a product or another power."""
        match factor:
            case Num(value):
                self.coefficient *= value if times == 1 else functions.power(value, Number(times))
                self.places = factor.places if self.places is None else self.places
            case Product(parts):
                for part in parts:
                    self._include(part, times)
            case Neg([inner]):
                self.coefficient *= -1 if times % 2 else 1
                self._include(inner, times)
            case Quotient([top, bottom]):
                self._include(top, times)
                self._include(bottom, -times)
            case Power([base, exponent]) if not exponent.names and (count := constant_value(exponent)).rational:
                if count.integer is not None:
                    self._include(base, count.integer * times)
                elif isinstance(base, Num) and (value := functions.power(base.value, count)).rational:
                    self._include(Num(value, base.places), times)
                else:
                    self._raise(base, count * times)
            case _:
                self._raise(factor, Number(times))

    def _raise(self, base: Expr, count: Number) -> None:
        self.powers[base] = self.powers[base] + count if base in self.powers else count
        if not self.powers[base]:
            del self.powers[base]

    def _cancel_moduli(self) -> None:
        """u²/|u| is |u|, which shows that x|x| has a derivative at 0."""
        for base, count in list(self.powers.items()):
            if isinstance(base, Call) and base.function == "abs" and count.sign < 0:
                inner = self.powers.get(base.argument, ZERO).integer
                if inner is not None and inner >= 2:
                    self._raise(base.argument, Number(-2))
                    self._raise(base, Number(2))

    def written(self) -> Expr:
        size = abs(self.coefficient)
        if not size:
            return Num(size)
        above: list[Expr] = []
        below: list[Expr] = []
        for base in sorted(self.powers, key=_rank):
            count = self.powers[base]
            (above if count.sign > 0 else below).append(base if abs(count) == 1 else Power(base, Num(abs(count))))
        ratio = size.fraction
        if below and ratio is not None and ratio.denominator > 1 and self.places is None and not size.decimal:
            below.insert(0, Num(Number(ratio.denominator)))
            size = Number(ratio.numerator)
        if not (size == 1 and size.exact) or not above:
            above.insert(0, Num(size, self.places))
        result = Quotient(product_of(above), product_of(below)) if below else product_of(above)
        return Neg(result) if self.coefficient.sign < 0 else result


def _rank(base: Expr) -> int:
    """Constants, then letters, then brackets, then functions, then sums and cases: 2πx(x + 1) sin x."""
    return _RANKS.get(type(base), 2)


def multiply(*factors: Expr) -> Expr:
    return _Term(factors).written()


def add(*terms: Expr) -> Expr:
    like: dict[frozenset[tuple[Expr, Number]], _Term] = {}
    for part in terms:
        for piece in summands(part):
            term = _Term((piece,))
            if not term.coefficient:
                continue
            first = like.setdefault(frozenset(term.powers.items()), term)
            if first is not term:
                first.coefficient += term.coefficient
    kept = [term.written() for term in like.values() if term.coefficient]
    return sum_of(kept)


def with_like_terms_joined(expr: Expr) -> Expr:
    """A sum with its polynomial terms multiplied out, where that brings like terms together."""
    if not isinstance(expr, Sum) or expr.size > _LARGEST_COLLECTED:
        return expr
    degree = degrees(expr)
    best: Expr = expr
    for powers in (False, True):
        terms = [t for part in expr.parts for t in ([part] if degree[part] is None else _multiplied_out(part, powers))]
        total = add(*terms)
        merged = len(summands(total)) < len(terms)
        # (x − 2)² is opened only if that leaves less to read.
        if merged and (not powers or total.size < best.size):
            best = total
    return best


def linear(expr: Expr) -> Expr:
    """A formula of degree 0 or 1 with its numbers worked out. Any other is left as it is."""
    return expr if _degree(expr) > 1 else add(*_multiplied_out(expr, powers=False))


def _degree(expr: Expr) -> int:
    """0, 1, or 2 for anything else. It gives up early, so a long sum of squares costs nothing."""
    if not expr.names or isinstance(expr, Name):
        return len(expr.names)
    if not isinstance(expr, Sum | Neg | Product):
        return 2
    total = 0
    for part in expr.parts:
        total = total + _degree(part) if isinstance(expr, Product) else max(total, _degree(part))
        if total > 1:
            return 2
    return total


def _multiplied_out(expr: Expr, powers: bool) -> list[Expr]:
    match expr:
        case Sum(parts):
            return [term for part in parts for term in _multiplied_out(part, powers)]
        case Neg([inner]):
            return [Neg(term) for term in _multiplied_out(inner, powers)]
        case Quotient([top, bottom]) if top.names:
            return [Quotient(term, bottom) for term in _multiplied_out(top, powers)]
        case Power([base, Num(count)]) if powers and base.names and count.integer in (2, 3):
            factors = [_multiplied_out(base, powers)] * count.top
        case Product(parts):
            factors = [_multiplied_out(part, powers) for part in parts]
        case _:
            return [expr]
    return [multiply(*chosen) for chosen in product(*factors)] if prod(map(len, factors)) <= _MOST_TERMS else [expr]
