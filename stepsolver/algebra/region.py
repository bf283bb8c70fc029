"""A set given by conditions, and the signs that an expression can be shown to have on it."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import groupby, pairwise
from math import floor, pi
from typing import NamedTuple

import sympy

from ..errors import TooHard
from ..formulas.bridge import Sym, fraction, from_sympy, rational
from ..formulas.evaluate import INTERVALS, Evaluator
from ..numbers.forms import TooLong
from ..numbers.functions import sympy_value
from ..numbers.interval import INFINITY, Interval
from ..numbers.number import ZERO, Number, Undefined, Unsettled
from ..numbers.signs import (
    ANY,
    NEGATIVE,
    NONNEGATIVE,
    NONPOSITIVE,
    NONZERO,
    POSITIVE,
    Condition,
    Signs,
    sign_of,
    signs_of_power,
    signs_of_product,
    signs_of_sum,
)
from .polyhedra import Inequality, as_row, projected
from .polynomial import Polynomial
from .roots import factorize, real_roots
from .squares import as_squares
from .terms import UNIT, by_power, collected, degree, factored, kernels, terms
from .values import Values, rough, same, value_at

_NOISE = Decimal("1e-40")
_HIGHEST_DEGREE = 40
_ODD_RISING = (sympy.atan, sympy.sinh, sympy.tanh, sympy.asinh, sympy.asin, sympy.atanh)
_HEIGHT = sympy.Symbol("#")


def holds(condition: Condition[Sym], values: Values) -> bool:
    """Whether a point meets the condition. Raises Unsettled if that depends on a kept letter."""
    try:
        value = value_at(condition.expr, values)
    except Undefined:
        return False
    if value.signs <= condition.signs or (value.conditions and condition.signs == NONZERO):
        return True
    if not value.signs & condition.signs:
        return False
    quantity = str(sympy_value(value)).replace("**", "^")
    relation = ">" if 1 in value.signs else "<"
    raise Unsettled(
        f"The working needs the sign of {quantity}, which --keep leaves open. "
        f'Add a condition, as in --keep "{quantity} {relation} 0", or give values with --let.'
    )


class End(NamedTuple):
    value: Sym
    strict: bool


@lru_cache(maxsize=1024)
def polynomial_roots(expr: Sym, symbol: Sym) -> list[Number] | None:
    """None unless it is a polynomial in this unknown alone."""
    highest = degree(expr, [symbol])
    if expr.free_symbols != {symbol} or highest is None or highest > _HIGHEST_DEGREE:
        return None
    found = by_power(expr, symbol) or {}
    polynomial = Polynomial(*[value_at(found[n], {}) if n in found else ZERO for n in range(highest + 1)])
    return [root.value for root in real_roots(polynomial, factorize(polynomial))] if polynomial.degree else []


def simple_between(low: Number | None, high: Number | None) -> Number:
    """A short fraction strictly between the two; None is no bound."""
    if (low is None or low < 0) and (high is None or high > 0):
        return ZERO
    if low is None or low < 0:
        assert high is not None
        return -simple_between(-high, None if low is None else -low)
    for bottom in (1, 2, 3, 4, 5, *(10**n for n in range(1, 40))):
        guess = Number(Fraction(floor(low.real * bottom + _NOISE) + 1, bottom))
        if high is None or guess < high:
            return guess
    return low if high is None else (low + high) / 2


class Region:
    """Signs are those taken where the expression has a value. A sign that is not ruled out is kept."""

    def __init__(self, conditions: Iterable[Condition[Sym]] = ()) -> None:
        self.conditions = tuple(dict.fromkeys(conditions))
        self._signs: dict[Sym, Signs] = {}
        self._narrower: dict[tuple[Condition[Sym], ...], Region] = {}
        self._ends: dict[Sym, tuple[End | None, End | None]] = {}

    def __reduce__(self) -> tuple[object, ...]:
        return Region, (self.conditions,)

    @property
    def has_edge(self) -> bool:
        return any(0 in condition.signs for condition in self.conditions)

    def within(self, *more: Condition[Sym]) -> "Region":
        """The same one each time, since it remembers what it has shown."""
        if more and more not in self._narrower:
            self._narrower[more] = Region((*self.conditions, *more))
        return self._narrower[more] if more else self

    def signs(self, expr: Sym) -> Signs:
        """The signs that the expression may take on the region. This is the one sign oracle."""
        if expr not in self._signs:
            self._signs[expr] = ANY
            with suppress(TooHard, TooLong, Undefined):
                for signs in self._verdicts(expr):
                    self._signs[expr] &= signs
                    if len(self._signs[expr]) <= 1:
                        break
        return self._signs[expr] or ANY

    def shows(self, condition: Condition[Sym]) -> bool:
        return self.signs(condition.expr) <= condition.signs

    def is_evident(self, expr: Sym) -> bool:
        """Whether its terms, as they stand, have one sign."""
        return not self._by_parts(expr) >= NONZERO

    def _verdicts(self, expr: Sym) -> Iterator[Signs]:
        """What each test allows, cheapest first. The true signs lie in all of them."""
        if not expr.free_symbols:
            yield frozenset({value_at(expr, {}).sign})
        yield self._by_parts(expr)
        yield from self._by_conditions(expr)
        constant, powers = factored(expr)
        if len(powers) != 1 or powers[0] != (expr, 1):
            signs = frozenset({sign_of(constant)})
            for base, count in powers:
                signs = signs_of_product(signs, signs_of_power(self.signs(base), count))
            yield signs
        elif not (isinstance(expr, sympy.Pow | sympy.exp | sympy.Abs)):
            yield from self._of_irreducible(expr)
        yield from self._by_amplitude(expr)

    def _by_parts(self, expr: Sym) -> Signs:
        if expr.is_Add:
            return signs_of_sum([self.signs(part) for part in expr.args])
        if expr.is_Mul:
            signs = POSITIVE
            for part in expr.args:
                signs = signs_of_product(signs, self.signs(part))
            return signs
        if expr.is_Pow:
            base = self.signs(expr.base)
            return signs_of_power(base, fraction(expr.exp)) if expr.exp.is_Rational else base - NEGATIVE
        if expr.func in (sympy.exp, sympy.cosh):
            return POSITIVE
        if isinstance(expr, sympy.Abs):
            return signs_of_power(self.signs(expr.args[0]), 2)
        if expr.func is sympy.log:
            return self.signs(expr.args[0] - 1)
        if expr.func in (sympy.sin, sympy.cos):
            return self._of_sine(expr.args[0] + (sympy.pi / 2 if expr.func is sympy.cos else 0))
        return self.signs(expr.args[0]) if expr.func in _ODD_RISING else ANY

    def _of_sine(self, angle: Sym) -> Signs:
        span = self.span(angle)
        if span is None or not span.high - span.low < 4:
            return ANY
        turn = floor(float(span.low) / pi + 1e-9)
        after, before = self.signs(angle - turn * sympy.pi), self.signs((turn + 1) * sympy.pi - angle)
        return (
            signs_of_product(signs_of_product(after, before), {(-1) ** (turn % 2)})
            if after | before <= NONNEGATIVE
            else ANY
        )

    def _by_conditions(self, expr: Sym) -> Iterator[Signs]:
        """Where it is a multiple of a condition, plus a number, or a factor of one that is not 0."""
        own = terms(expr)
        for known, signs in self.conditions:
            if not expr.free_symbols <= known.free_symbols:
                continue
            other = terms(known)
            if set(own) - {UNIT} == set(other) - {UNIT}:
                ratios = {own[monomial] / other[monomial] for monomial in own if monomial != UNIT}
                if len(ratios) == 1:
                    ratio = ratios.pop()
                    rest = own.get(UNIT, 0) - ratio * other.get(UNIT, 0)
                    yield signs_of_sum([signs_of_product(signs, {1 if ratio > 0 else -1}), frozenset({sign_of(rest)})])
            elif 0 not in signs and expr in dict(factored(known).powers):
                yield NONZERO

    def _of_irreducible(self, expr: Sym) -> Iterator[Signs]:
        symbols = expr.free_symbols
        if any(degree(expr, [x]) == 1 for x in symbols - self._mentioned):
            return
        if len(symbols) == 1 and polynomial_roots(expr, *symbols) is not None:
            (symbol,) = symbols
            yield frozenset(value_at(expr, rough({symbol.name: x})).sign for x in self.samples(symbol, [expr]))
            if not any(symbol in c.expr.free_symbols and len(c.expr.free_symbols) > 1 for c in self.conditions):
                return
        tied = {x for row in self.rows for x in row.rates}
        if len(self.rows) > 1 and symbols <= tied and (row := as_row(expr - _HEIGHT, False, -1)):
            opposite = as_row(_HEIGHT - expr, False, -2)
            assert opposite
            yield _between(*_ends_of(projected([*self.rows, row, opposite], _HEIGHT), _HEIGHT))
            return
        if squares := as_squares(expr):
            # With a positive unknown among the bases, the sum of their squares is not 0.
            strict = any(base.is_Symbol and self.signs(base) == POSITIVE for _, base in squares.parts)
            signs = signs_of_product(POSITIVE if strict else NONNEGATIVE, {squares.sign})
            yield signs_of_sum([signs, self.signs(rational(squares.constant))])
        if not expr.is_Symbol:
            yield from self._from_the_ends(expr)
            yield self._by_intervals(expr)
            yield from self._by_discriminant(expr)

    def _by_amplitude(self, expr: Sym) -> Iterator[Signs]:
        """eˣ + e⁻ˣ − 2 cos x is at least eˣ + e⁻ˣ − 2, since a cosine is at most 1."""
        parts = [term.as_coeff_Mul() for term in sympy.Add.make_args(expr)]
        waves = [(size, core) for size, core in parts if core.func in (sympy.sin, sympy.cos)]
        rest = expr - sympy.Add(*[size * core for size, core in waves])
        if waves and rest.free_symbols and not rest.has(sympy.sin, sympy.cos):
            amplitude = sympy.Add(*[abs(size) for size, _ in waves])
            yield signs_of_sum([self.signs(rest - amplitude), NONNEGATIVE])
            yield signs_of_sum([self.signs(rest + amplitude), NONPOSITIVE])

    def _by_discriminant(self, expr: Sym) -> Iterator[Signs]:
        """As a quadratic in a function, such as ln x, that has no real root."""
        for kernel in [kernel for kernel in kernels(terms(expr)) if kernel.is_Function][:2]:
            parts = by_power(expr, kernel) or {}
            if set(parts) == {0, 1, 2} and self.signs(collected(parts[1] ** 2 - 4 * parts[0] * parts[2])) == NEGATIVE:
                yield self.signs(parts[2])

    def _from_the_ends(self, expr: Sym) -> Iterator[Signs]:
        """With each unknown measured from its bound, the terms may all have one sign."""
        for order in (1, -1):
            moves, known = {}, []
            for symbol in expr.free_symbols:
                ends = [(end, side) for end, side in zip(self.ends(symbol), (1, -1), strict=True) if end]
                for end, side in ends[::order][:1]:
                    distance = sympy.Symbol(f"#{symbol.name}", real=True)
                    moves[symbol] = end.value + side * distance
                    known.append(Condition(distance, POSITIVE if end.strict else NONNEGATIVE))
            if any(move.is_Add for move in moves.values()) and degree(expr, moves) is not None:
                yield Region(known)._by_parts(collected(expr.xreplace(moves)))

    def _by_intervals(self, expr: Sym) -> Signs:
        span = self.span(expr)
        if span is None:
            return ANY
        possible = {-1: span.low < -_NOISE, 0: span.low <= _NOISE and span.high >= -_NOISE, 1: span.high > _NOISE}
        return frozenset(sign for sign, is_possible in possible.items() if is_possible)

    def span(self, expr: Sym) -> Interval | None:
        """An interval that holds every value."""
        box = {}
        for symbol in expr.free_symbols:
            low, high = (end and value_at(end.value, {}).real for end in self.ends(symbol))
            box[symbol.name] = Interval(-INFINITY if low is None else low, INFINITY if high is None else high)
        try:
            return Evaluator(INTERVALS, box)(from_sympy(expr))
        except ArithmeticError:
            return None

    @cached_property
    def _mentioned(self) -> set[Sym]:
        return {x for condition in self.conditions for x in condition.expr.free_symbols}

    @cached_property
    def rows(self) -> list[Inequality]:
        sides = [(side * c.expr, 0 not in c.signs) for c in self.conditions for side in (1, -1) if side not in c.signs]
        return [row for index, side in enumerate(sides) if (row := as_row(*side, index))]

    def ends(self, symbol: Sym) -> tuple[End | None, End | None]:
        """Numbers below and above every value of an unknown."""
        if symbol not in self._ends:
            found = [self._own_ends(symbol)]
            if any(symbol in row.rates and len(row.rates) > 1 for row in self.rows):
                with suppress(TooHard):
                    found.append(_ends_of(projected(self.rows, symbol), symbol))
            self._ends[symbol] = _tightest([low for low, _ in found], 1), _tightest([high for _, high in found], -1)
        return self._ends[symbol]

    def _own_ends(self, symbol: Sym) -> tuple[End | None, End | None]:
        line = self.line(symbol)
        inside = [place for place, (_, allowed) in enumerate(line) if allowed]

        def end(place: int, outward: int) -> End | None:
            cut = place if place % 2 else place + outward
            if not 0 <= cut < len(line) or not line[cut][0].exact:
                return None
            return End(sympy_value(line[cut][0]), cut != place)

        return (end(inside[0], -1), end(inside[-1], 1)) if inside else (None, None)

    def line(self, symbol: Sym, more: Iterable[Sym] = ()) -> list[tuple[Number, bool]]:
        """In turn, a point of each stretch and each root of the conditions on this unknown alone, and of `more`.

        Each comes with whether it meets those conditions.
        """
        own, cuts = [], []
        for condition in (*self.conditions, *[Condition(expr, ANY) for expr in more]):
            if condition.expr.free_symbols == {symbol} and (roots := sign_changes(condition.expr, symbol)) is not None:
                own.append(condition)
                cuts += roots
        cuts.sort(key=lambda root: root.real)
        cuts = [root for place, root in enumerate(cuts) if not (place and same(root, cuts[place - 1]))]
        points = [x for a, b in pairwise([None, *cuts, None]) for x in (simple_between(a, b), b) if x is not None]
        return [(x, all(c.signs == ANY or holds(c, rough({symbol.name: x})) for c in own)) for x in points]

    def samples(self, symbol: Sym, more: Iterable[Sym] = ()) -> list[Number]:
        """Points of the stretches first."""
        line = self.line(symbol, more)
        return [x for x, allowed in (*line[::2], *line[1::2]) if allowed]

    def pieces_of(self, symbol: Sym) -> int:
        """How many separate intervals the conditions on this unknown alone leave of the real line."""
        return sum(allowed for allowed, _ in groupby(allowed for _, allowed in self.line(symbol)))


def sign_changes(expr: Sym, symbol: Sym) -> list[Number] | None:
    """The zeros and poles of a rational function of one unknown."""
    found = []
    for base, count in factored(expr).powers:
        if base.free_symbols and base.func is not sympy.exp:
            roots = None if count % 1 and not base.is_Symbol else polynomial_roots(base, symbol)
            if roots is None:
                return None
            found += roots
    return found


def _ends_of(rows: Sequence[Inequality], symbol: Sym) -> tuple[End | None, End | None]:
    low, high = (
        [End(rational(-r.constant / r.rates[symbol]), r.strict) for r in rows if r.rates.get(symbol, 0) * side > 0]
        for side in (-1, 1)
    )
    return _tightest(low, 1), _tightest(high, -1)


def _tightest(ends: Sequence[End | None], side: int) -> End | None:
    return max(filter(None, ends), key=lambda end: (value_at(end.value, {}).real * side, end.strict), default=None)


def _between(low: End | None, high: End | None) -> Signs:
    signs = ANY
    for end, side in ((low, 1), (high, -1)):
        if end and end.value * side >= 0:
            signs &= {side} if end.strict or end.value else {side, 0}
    return signs
