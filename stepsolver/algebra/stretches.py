"""The intervals of one unknown on which conditions hold, where they are made of fractions and roots."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from math import lcm
from typing import NamedTuple

import sympy

from ..errors import TooHard
from ..formulas.bridge import Sym, size
from ..numbers.number import Number
from ..numbers.signs import Condition
from .linear import determinant
from .region import Region, holds, polynomial_roots
from .terms import by_power, collected, factored, is_zero, terms
from .values import rough

_HIGHEST_ROOT, _LARGEST = 4, 400


class Stretch(NamedTuple):
    """An interval. An end that is None is infinite."""

    low: Number | None
    high: Number | None
    has_low: bool = False
    has_high: bool = False

    def end(self, side: int) -> Number | None:
        return self.high if side > 0 else self.low


def stretches(conditions: Sequence[Condition[Sym]], x: Sym) -> list[Stretch]:
    """From left to right. Raises TooHard."""
    line = [point for point, _ in Region().line(x, [cut for c in conditions for cut in cuts(c.expr, x)])]
    meets = [all(holds(c, rough({x.name: point})) for c in conditions) for point in line]
    found = []
    for is_met, run in groupby(range(len(line)), meets.__getitem__):
        if is_met:
            places = list(run)
            # The odd places of the line are the cuts, and the even ones lie between them.
            first, last = places[0], places[-1]
            low = line[first] if first % 2 else line[first - 1] if first else None
            high = line[last] if last % 2 else line[last + 1] if last + 1 < len(line) else None
            found.append(Stretch(low, high, first % 2 == 1, last % 2 == 1))
    return found


def cuts(expr: Sym, x: Sym) -> Iterator[Sym]:
    """Polynomials among whose roots are all its zeros, its poles and the edges of its domain. Raises TooHard."""
    for base, _ in factored(expr).powers:
        if x not in base.free_symbols or base.func is sympy.exp:
            continue
        under_roots = {kernel for monomial in terms(base) for kernel, n in monomial if n % 1 and kernel.has(x)}
        if under_roots:
            radicand = max(under_roots, key=lambda kernel: (size(kernel), str(kernel)))
            yield from cuts(radicand, x)
            yield from cuts(_norm(base, radicand), x)
        elif polynomial_roots(base, x) is None:
            raise TooHard
        else:
            yield base


def _norm(expr: Sym, radicand: Sym) -> Sym:
    """The product of the expression with its conjugates, as a² − b²r is of a + b√r."""
    parts = by_power(expr, radicand) or {}
    index = lcm(*[count.denominator for count in parts])
    if not 1 < index <= _HIGHEST_ROOT or size(expr) > _LARGEST:
        raise TooHard
    # The matrix of multiplying by the expression, in the powers of the root.
    matrix = [[sympy.S.Zero] * index for _ in range(index)]
    for count, coefficient in parts.items():
        for column in range(index):
            whole, row = divmod(int(count * index) + column, index)
            matrix[row][column] += coefficient * radicand**whole
    if is_zero(norm := determinant(matrix, collected)):
        raise TooHard
    return norm
