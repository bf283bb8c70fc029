"""Polynomials as sums of squares, and those that their highest or lowest terms keep positive."""

from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import sympy

from ..formulas.bridge import Sym, rational
from ..numbers.number import Number
from .polynomial import Polynomial
from .roots import factorize, real_roots
from .terms import UNIT, Monomial, Terms, kernels, terms, times, total, written

_MOST_SQUARES = 8


class Squares(NamedTuple):
    """Σ weight·base² + constant, with weights of one sign."""

    parts: tuple[tuple[Fraction, Sym], ...]
    constant: Fraction

    @property
    def sign(self) -> int:
        return 1 if self.parts[0][0] > 0 else -1


@lru_cache(maxsize=1024)
def as_squares(expr: Sym) -> Squares | None:
    """By completing the square on the leading term, again and again."""
    rest = terms(expr)
    bases = kernels(rest)
    if not bases or len(rest) > 40 or any(count % 1 or count < 0 for monomial in rest for _, count in monomial):
        return None

    def powers(monomial: Monomial) -> list[int]:
        return [int(dict(monomial).get(base, 0)) for base in bases]

    parts: list[tuple[Fraction, Sym]] = []
    while set(rest) - {UNIT}:
        lead = max(rest, key=lambda monomial: (sum(powers(monomial)), powers(monomial)))
        weight = rest[lead]
        if any(n % 2 for n in powers(lead)) or len(parts) == _MOST_SQUARES or (parts and parts[0][0] * weight < 0):
            return None
        half = [n // 2 for n in powers(lead)]
        root: dict[Monomial, Fraction] = {}
        root |= {frozenset((b, n) for b, n in zip(bases, half, strict=True) if n): Fraction(1)}
        for monomial, coefficient in rest.items():
            left = [n - h for n, h in zip(powers(monomial), half, strict=True)]
            # A term that is a square of the right sign already is better left alone.
            spare = coefficient * weight > 0 and not any(n % 2 for n in powers(monomial))
            if min(left) >= 0 and not spare:
                root[frozenset((b, n) for b, n in zip(bases, left, strict=True) if n)] = coefficient / weight / 2
        parts.append((weight, written(root)))
        rest = total([rest, times({UNIT: -weight}, times(root, root))])
    return Squares(tuple(parts), rest.get(UNIT, Fraction(0)))


def ruling_part(expr: Sym, variables: tuple[Sym, ...], far: bool) -> Sym | None:
    """The terms that outweigh the rest of a polynomial far from the origin, or near it, if those are positive there.

    Each variable is weighted by its highest (or lowest) pure power, so x⁴ + y² outweighs xy far away.
    """
    parts = terms(expr)
    if any(k not in variables or n < 0 or n % 1 for monomial in parts for k, n in monomial if k.free_symbols):
        return None
    pure = {x: [dict(m)[x] for m in parts if [k for k, _ in m if k.free_symbols] == [x]] for x in variables}
    if not all(pure.values()):
        return None
    scale = {x: (max if far else min)(counts) for x, counts in pure.items()}
    ruling = {}
    for monomial, coefficient in parts.items():
        weight = sum(Fraction(n) / scale[k] for k, n in monomial if k in scale)
        if weight == 1 or (weight > 1) == far:
            if weight != 1 and not _is_square(monomial, coefficient):
                return None
            ruling[monomial] = coefficient
    level = {m: c for m, c in ruling.items() if sum(Fraction(n) / scale[k] for k, n in m if k in scale) == 1}
    return written(ruling) if _is_definite(level, variables) else None


def _is_square(monomial: Monomial, coefficient: Fraction) -> bool:
    return coefficient > 0 and all(n % 2 == 0 if k.free_symbols else k.is_positive for k, n in monomial)


def _is_definite(form: Terms, variables: tuple[Sym, ...]) -> bool:
    """For a weighted homogeneous form that holds a pure power of each variable."""
    if all(_is_square(*term) for term in form.items()):
        return True
    expr = written(form)
    if set(kernels(form)) != set(variables):
        return False
    if all(sum(n for _, n in monomial) == 2 for monomial in form):
        squares = as_squares(expr)
        return squares is not None and squares.sign > 0 and len(squares.parts) == len(variables)
    if len(variables) != 2:
        return False
    x, y = variables
    return all(
        is_positive(expr.xreplace({x: rational(side)}), y) and expr.xreplace({x: sympy.S.Zero, y: rational(side)}) > 0
        for side in (1, -1)
    )


def is_positive(expr: Sym, symbol: Sym) -> bool:
    """Of a polynomial in one unknown with rational coefficients, everywhere."""
    found = {int(dict(monomial).get(symbol, 0)): Number(c) for monomial, c in terms(expr).items()}
    polynomial = Polynomial(*[found.get(n, Number(0)) for n in range(max(found, default=0) + 1)])
    return polynomial.coefficients[0].sign > 0 and not (
        polynomial.degree and real_roots(polynomial, factorize(polynomial))
    )
