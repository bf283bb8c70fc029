"""Multiply out and factor, where powers may be negative or fractional and e^x, ln x or sin x stand as letters.

SymPy's `expand` multiplies out denominators, its `factor` takes x and √x for unrelated, and neither can be bounded.
"""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from math import floor, gcd, lcm
from typing import NamedTuple

import sympy
from sympy.polys.rings import PolyElement

from ..errors import TooHard
from ..formulas.bridge import Exponent, Sym, fraction, function_name, rational
from ..numbers.forms import TooLong, polynomial_ring
from ..numbers.functions import prime_powers
from ..numbers.number import Undefined, Unsettled

# Kernels, such as x, e^x or the 1 + x² of a denominator, with their powers.
Monomial = frozenset[tuple[Sym, Exponent]]
Terms = Mapping[Monomial, Fraction]

UNIT: Monomial = frozenset()
_MOST_TERMS, _MOST_PRODUCTS, _HIGHEST_POWER = 400, 6_000, 2_000
_MOST_FACTORED, _HIGHEST_FACTORED, _MOST_KERNELS_FACTORED, _MOST_BITS_FACTORED = 40, 24, 7, 200


# What any attempt at an argument may end in. It has then shown nothing.
FAILURES = (TooHard, TooLong, Undefined, Unsettled)


class Factored(NamedTuple):
    constant: Fraction
    powers: tuple[tuple[Sym, Exponent], ...] = ()

    @property
    def expr(self) -> Sym:
        return sympy.Mul(rational(self.constant), *[raised(base, count) for base, count in self.powers])

    @property
    def zeros(self) -> list[Sym]:
        """The factors above the line."""
        return [base for base, count in self.powers if count > 0]


def raised(kernel: Sym, count: Exponent) -> Sym:
    base, exponent = kernel.as_base_exp()
    return base ** (exponent * rational(count)) if exponent.free_symbols else kernel ** rational(count)


def total(parts: Iterable[Terms]) -> Terms:
    found: dict[Monomial, Fraction] = {}
    for part in parts:
        for monomial, coefficient in part.items():
            found[monomial] = found[monomial] + coefficient if monomial in found else coefficient
    if len(found) > _MOST_TERMS:
        raise TooHard
    return {monomial: coefficient for monomial, coefficient in found.items() if coefficient}


def _term(coefficient: Fraction, powers: Iterable[tuple[Sym, Exponent]]) -> Terms:
    counts: dict[Sym, Exponent] = {}
    for kernel, count in powers:
        counts[kernel] = counts.get(kernel, 0) + count
    for kernel, count in counts.items():
        if kernel.is_Integer:
            if not -_HIGHEST_POWER <= count <= _HIGHEST_POWER:
                raise TooHard
            coefficient, counts[kernel] = coefficient * Fraction(int(kernel)) ** floor(count), count % 1
    return {frozenset([(kernel, count) for kernel, count in counts.items() if count]): coefficient}


def times(a: Terms, b: Terms) -> Terms:
    if len(a) * len(b) > _MOST_PRODUCTS:
        raise TooHard
    return total(_term(c * d, (*m, *n)) for m, c in a.items() for n, d in b.items())


@lru_cache(maxsize=8192)
def terms(expr: Sym) -> Terms:
    """The expression multiplied out: the coefficient of each monomial."""
    if expr.is_Rational:
        return {UNIT: fraction(expr)} if expr else {}
    if expr.is_Add:
        return total(map(terms, expr.args))
    if expr.is_Mul:
        product = terms(expr.args[0])
        for factor in expr.args[1:]:
            product = times(product, terms(factor))
        return product
    if expr.is_Pow or expr.func is sympy.exp:
        base, exponent = expr.as_base_exp()
        return _raised(base, fraction(exponent)) if exponent.is_Rational else _exponential(base, exponent)
    if expr in (sympy.zoo, sympy.nan, sympy.I, sympy.oo, -sympy.oo):
        raise Undefined("division")
    if expr.is_Function:
        # This refuses a function that SymPy has brought in.
        function_name(expr)
        inner = expr.func(collected(expr.args[0]))
        if inner != expr and inner.func is not expr.func:
            return terms(inner)
        expr = inner
    return _term(Fraction(1), [(expr, 1)])


def _raised(base: Sym, count: Fraction) -> Terms:
    inner = terms(base)
    if not inner:
        if count < 0:
            raise Undefined("division")
        return {}
    if count.denominator == 1:
        if count > 0 and len(inner) == 1:
            ((monomial, coefficient),) = inner.items()
            if count > _HIGHEST_POWER and abs(coefficient) != 1:
                raise TooHard
            return _term(coefficient**count.numerator, [(kernel, n * count.numerator) for kernel, n in monomial])
        if count > 0:
            product = inner
            for _ in range(count.numerator - 1):
                product = times(product, inner)
            return product
        constant, powers = factored(base)
        return _term(constant**count.numerator, [(kernel, n * count.numerator) for kernel, n in powers])
    (monomial, coefficient), odd = next(iter(inner.items())), count.denominator % 2
    lone = len(monomial) == 1 and all(n == 1 for _, n in monomial)
    if len(inner) == 1 and (odd or (coefficient > 0 and (lone or all(k.is_nonnegative for k, _ in monomial)))):
        sign = Fraction(-1 if coefficient < 0 and count.numerator % 2 else 1)
        return _term(sign, [(kernel, n * count) for kernel, n in (*monomial, *_primes(abs(coefficient)))])
    constant, powers = factored(base)
    if len(inner) > 1 and constant > 0 and all(kernel.is_nonnegative for kernel, _ in powers):
        # So that √(pq + q²) and √q √(p + q) are seen to be the same.
        return _term(Fraction(1), [(kernel, n * count) for kernel, n in (*powers, *_primes(constant))])
    return _term(Fraction(1), [(written(inner), count)])


def _primes(value: Fraction) -> list[tuple[Sym, Exponent]]:
    try:
        sides = ((value.numerator, 1), (value.denominator, -1))
        return [(sympy.Integer(p), n * side) for part, side in sides for p, n in prime_powers(part).items()]
    except TooLong:
        raise TooHard from None


def _exponential(base: Sym, exponent: Sym) -> Terms:
    """b^(2x − 1) is (b^x)² b⁻¹."""
    inner, bases = terms(base), [(base, Fraction(1))]
    if len(inner) == 1:
        ((monomial, coefficient),) = inner.items()
        # The base is positive, and so in −x/(a − 1) the 1 − a is.
        forced = [abs(n) for kernel, n in monomial if not kernel.is_positive] == [1]
        if forced or (coefficient > 0 and all(kernel.is_nonnegative for kernel, _ in monomial)):
            turned = [(k if k.is_positive or coefficient > 0 else -k, n) for k, n in monomial]
            bases = [(kernel, Fraction(n)) for kernel, n in (*turned, *_primes(abs(coefficient)))]
    parts = terms(exponent).items()
    return _term(Fraction(1), [(b ** written({m: Fraction(1)}), c * n) for m, c in parts for b, n in bases])


def written(parts: Terms) -> Sym:
    """The inverse of `terms`."""
    return sympy.Add(*[_written_term(monomial, coefficient) for monomial, coefficient in parts.items()])


@lru_cache(maxsize=8192)
def _written_term(monomial: Monomial, coefficient: Fraction) -> Sym:
    return sympy.Mul(rational(coefficient), *[raised(kernel, count) for kernel, count in monomial])


def collected(expr: Sym) -> Sym:
    """Multiplied out, with like terms joined."""
    return written(terms(expr))


def kernels(parts: Terms) -> list[Sym]:
    """In an order that is the same on every machine."""
    return sorted({kernel for monomial in parts for kernel, _ in monomial}, key=_order)


@lru_cache(maxsize=1024)
def _order(kernel: Sym) -> tuple[bool, str]:
    return not kernel.free_symbols, kernel.name if kernel.is_Symbol else f"~{kernel}"


def ordered(symbols: Iterable[Sym]) -> list[Sym]:
    return sorted(symbols, key=_order)


@lru_cache(maxsize=4096)
def by_power(expr: Sym, kernel: Sym) -> dict[Exponent, Sym] | None:
    """The coefficient of each power of a kernel; None if its unknowns stand in another kernel too."""
    groups: dict[Exponent, dict[Monomial, Fraction]] = {}
    for monomial, coefficient in terms(expr).items():
        powers = dict(monomial)
        count = powers.pop(kernel, 0)
        if kernel.is_Symbol and any(kernel in other.free_symbols for other in powers):
            return None
        groups.setdefault(count, {})[frozenset(powers.items())] = coefficient
    return {count: written(group) for count, group in groups.items()}


def degree(expr: Sym, unknowns: Iterable[Sym]) -> int | None:
    """None unless it is a polynomial in these."""
    unknowns, highest = set(unknowns), 0
    for monomial in terms(expr):
        own = [(kernel, count) for kernel, count in monomial if kernel.free_symbols & unknowns]
        if any(not kernel.is_Symbol or count < 0 or count % 1 for kernel, count in own):
            return None
        highest = max(highest, int(sum(count for _, count in own)))
    return highest


@lru_cache(maxsize=4096)
def derivative_of(expr: Sym, symbol: Sym) -> Sym:
    """The derivative, multiplied out; that of |u| is u′u/|u|."""
    parts = []
    for monomial, coefficient in terms(expr).items():
        for kernel, count in monomial:
            if symbol in kernel.free_symbols:
                outer = _term(coefficient * count, (*monomial, (kernel, -1)))
                parts.append(outer if kernel.is_Symbol else times(outer, terms(_kernel_slope(kernel, symbol))))
    return written(total(parts))


def _kernel_slope(kernel: Sym, symbol: Sym) -> Sym:
    if kernel.is_Add or kernel.is_Mul or (kernel.is_Pow and kernel.exp.is_Rational):
        return derivative_of(kernel, symbol)
    if kernel.is_Pow:
        return kernel * derivative_of(kernel.exp * sympy.log(kernel.base), symbol)
    inner = kernel.args[0]
    return (inner / kernel if isinstance(kernel, sympy.Abs) else kernel.fdiff()) * derivative_of(inner, symbol)


@lru_cache(maxsize=4096)
def factored(expr: Sym) -> Factored:
    """A rational times powers of irreducible factors, over one denominator."""
    parts, outside = terms(expr), {UNIT: Fraction(1)}
    while parts:
        lowest = [(k, min(dict(monomial).get(k, 0) for monomial in parts)) for k in kernels(parts)]
        if any(count for _, count in lowest):
            outside = dict(times(outside, _term(Fraction(1), lowest)))
            parts = total(_term(c, (*monomial, *[(k, -n) for k, n in lowest])) for monomial, c in parts.items())
        opened = _shorter_by_pythagoras(total(_opened(*term) for term in parts.items()))
        if opened == parts:
            break
        parts = opened
    if not parts:
        return Factored(Fraction(0))
    ((monomial, size),) = outside.items()
    constant, sums = _irreducibles(parts)
    powers = dict(sorted(monomial, key=lambda pair: _order(pair[0])))
    for base, count in sums:
        powers[base] = powers.get(base, 0) + count
    return Factored(constant * size, tuple((base, count) for base, count in powers.items() if count))


def _opened(monomial: Monomial, coefficient: Fraction) -> Terms:
    """With whole powers of the sums that stood under a root or below the line multiplied out."""
    for kernel, count in monomial:
        step = 2 if isinstance(kernel, sympy.Abs) else 1
        compound = kernel.is_Add or kernel.is_Mul or (kernel.is_Pow and kernel.exp.is_Rational) or step == 2
        if compound and count >= step:
            whole = count // step * step
            inner = kernel.args[0] if step == 2 else kernel
            return times(_term(coefficient, (*monomial, (kernel, -whole))), _raised(inner, Fraction(whole)))
    return {monomial: coefficient}


def without_square(parts: Terms, kernel: Sym, square: Sym, index: int = 2) -> Terms:
    """With `square` put for kernel², or for its power `index`, as often as that goes."""
    found = []
    for monomial, coefficient in parts.items():
        count = max(0, dict(monomial).get(kernel, 0) // index)
        found.append(times(_term(coefficient, (*monomial, (kernel, -index * count))), terms(square**count)))
    return total(found)


def _shorter_by_pythagoras(parts: Terms) -> Terms:
    for kernel in kernels(parts):
        if kernel.func in (sympy.sin, sympy.cos):
            other = (sympy.cos if kernel.func is sympy.sin else sympy.sin)(kernel.args[0])
            parts = min(parts, without_square(parts, kernel, 1 - other**2), key=len)
    return parts


def _irreducibles(parts: Terms) -> tuple[Fraction, list[tuple[Sym, int]]]:
    if len(parts) == 1:
        return parts[UNIT], []
    bases, rows = kernels(parts), [dict(monomial) for monomial in parts]
    scales = [lcm(*[row.get(base, 0).denominator for row in rows]) for base in bases]
    content = common_measure(parts.values())
    polynomial = polynomial_ring(len(bases)).from_dict(
        {
            tuple(int(row.get(base, 0) * scale) for base, scale in zip(bases, scales, strict=True)): int(c / content)
            for row, c in zip(rows, parts.values(), strict=True)
        }
    )
    sign, factors = 1, [(polynomial, 1)]
    # e^(6y) = 1 is plainer than its four factors.
    whole = len(parts) == 2 and any(base.func is sympy.exp for base in bases)
    if max(scales) <= 3 and not whole and _may_split(polynomial):
        sign, factors = polynomial.factor_list()
    found = []
    for factor, count in factors:
        if factor[max(factor, key=lambda powers: (sum(powers), powers))] < 0:
            factor, sign = -factor, sign * (-1) ** count
        pieces = (
            _term(Fraction(int(c)), [(b, Fraction(n, s)) for b, n, s in zip(bases, powers, scales, strict=True)])
            for powers, c in factor.items()
        )
        found.append((written(total(pieces)), count))
    return content * int(sign), found


def _may_split(polynomial: PolyElement) -> bool:
    """False if it is plainly irreducible, or too large to factor at once."""
    degrees = polynomial.degrees()
    for place, highest in enumerate(degrees):
        if highest == 1 and sum(powers[place] for powers in polynomial) in (1, len(polynomial) - 1):
            return False
    small = len(polynomial) <= _MOST_FACTORED and len(degrees) <= _MOST_KERNELS_FACTORED
    short = int(polynomial.max_norm()).bit_length() <= _MOST_BITS_FACTORED
    return small and short and max(degrees) <= _HIGHEST_FACTORED and sum(degrees) <= 2 * _HIGHEST_FACTORED


def is_zero(expr: Sym) -> bool:
    parts = terms(expr)
    plain = all(kernel.is_Symbol for monomial in parts for kernel, _ in monomial)
    return not parts or (not plain and not factored(expr).constant)


def simplest(expr: Sym) -> Sym:
    """Multiplied out if it has no denominator, else in its factors."""
    if all(count > 0 for monomial in terms(expr) for _, count in monomial) and not is_zero(expr):
        return collected(expr)
    return factored(expr).expr


def common_measure(fractions: Collection[Exponent]) -> Fraction:
    """Their greatest common divisor: 1/6 for 1/2 and 2/3."""
    return Fraction(gcd(*[x.numerator for x in fractions]), lcm(*[x.denominator for x in fractions]))
