"""All real solutions of a polynomial system, from a Gröbner basis. SymPy's `groebner` cannot be given a limit."""

from collections.abc import Sequence
from decimal import getcontext
from heapq import heappop, heappush
from itertools import product
from math import prod
from typing import Any, NamedTuple

import sympy
from sympy.polys.fglmtools import matrix_fglm
from sympy.polys.monomials import monomial_divides
from sympy.polys.orderings import grevlex, lex
from sympy.polys.rings import PolyElement

from ..errors import TooHard
from ..formulas.bridge import Sym
from ..numbers.number import ONE, ZERO, Number, precision
from .polynomial import Polynomial
from .terms import kernels, terms
from .univariate import roots_of
from .values import same, value_at

# Complex solutions, counted with their multiplicities.
_MOST_SOLUTIONS = 40
_MOST_BITS = 1_500
_EXTRA_DIGITS = 60


class Budget:
    """A count of work, so that the outcome is the same on any machine."""

    def __init__(self, units: int) -> None:
        self.left = units

    def spend(self, units: int = 1) -> None:
        self.left -= units
        if self.left < 0:
            raise TooHard


class Elimination(NamedTuple):
    """`eliminant` is in the last unknown, and is 1 if the equations contradict one another."""

    eliminant: Sym
    roots: tuple[Number, ...]
    solutions: tuple[dict[str, Number], ...]


def eliminate(equations: Sequence[Sym], unknowns: Sequence[Sym], nonzero: Sequence[Sym], budget: Budget) -> Elimination:
    """Raises TooHard unless they are polynomials, perhaps with surds, and have finitely many complex solutions."""
    if nonzero:
        inverse = sympy.Symbol("#inverse")
        equations, unknowns = [*equations, inverse * sympy.Mul(*nonzero) - 1], [inverse, *unknowns]
    parts = list(map(terms, equations))
    # A surd is one more unknown, of whose values only the positive one is kept.
    surds = kernels({m: c for part in parts for m, c in part.items()})
    surds = [kernel for kernel in surds if kernel not in unknowns]
    if any(not surd.is_Integer for surd in surds):
        raise TooHard
    names = [*unknowns[:-1], *surds, unknowns[-1]]
    ring = sympy.ring([f"x{i}" for i in range(len(names))], sympy.QQ, grevlex)[0]
    system = [ring.gens[names.index(surd)] ** 2 - int(surd) for surd in surds]
    for part in parts:
        rows = [[dict(monomial).get(name, 0) * (2 if name in surds else 1) for name in names] for monomial in part]
        if any(count % 1 or count < 0 for row in rows for count in row):
            raise TooHard
        coefficients = [sympy.QQ(c.numerator, c.denominator) for c in part.values()]
        system.append(ring.from_dict({tuple(map(int, row)): c for row, c in zip(rows, coefficients, strict=True)}))
    basis = _basis([p for p in system if p], budget)
    if any(p.is_ground for p in basis):
        return Elimination(sympy.S.One, (), ())
    budget.spend(_solution_count(basis, len(names)) ** 3)
    triangle = matrix_fglm(basis, ring, lex)
    with precision(getcontext().prec + _EXTRA_DIGITS):
        roots, found = _back_substituted(triangle, len(names))
    labels = [getattr(name, "name", "#") for name in names]
    kept = [x for x in found if all(same(x[names.index(s)], value_at(sympy.sqrt(s), {})) for s in surds)]
    solutions = tuple({k: _carried(x) for k, x in zip(labels, row, strict=True) if k[0] != "#"} for row in kept)
    last = next(p for p in triangle if not any(p.degrees()[:-1]))
    eliminant = sympy.Add(*[int(c) * names[-1] ** powers[-1] for powers, c in last.clear_denoms()[1].items()])
    return Elimination(eliminant, tuple(map(_carried, roots)), solutions)


def _carried(x: Number) -> Number:
    return x if x.exact else Number(+x.real)


def _remainder(p: PolyElement, basis: Sequence[PolyElement], budget: Budget) -> PolyElement:
    ring, rest = p.ring, {}
    leads = [(g.LM, g) for g in basis]
    p = p.copy()
    while p:
        lead = p.leading_expv()
        divisor = next(((shift, g) for m, g in leads if (shift := ring.monomial_div(lead, m)) is not None), None)
        if divisor is None:
            rest[lead] = p.pop(lead)
            continue
        bits = int(p[lead].denominator).bit_length()
        budget.spend((len(divisor[1]) + len(p) // 4) * (1 + bits // 100))
        if bits > _MOST_BITS:
            raise TooHard
        p -= divisor[1].mul_term((divisor[0], p[lead]))
    return ring.from_dict(rest)


def _basis(system: Sequence[PolyElement], budget: Budget) -> list[PolyElement]:
    """Buchberger's algorithm, with the lowest pairs first and his two criteria. The basis is reduced."""
    basis: list[PolyElement] = []
    leads: list[tuple[int, ...]] = []
    queue: list[tuple[Any, ...]] = []
    waiting: set[frozenset[int]] = set()

    def include(p: PolyElement) -> None:
        if p := _remainder(p, basis, budget):
            for i, lead in enumerate(leads):
                if any(a and b for a, b in zip(lead, p.LM, strict=True)):
                    common = p.ring.monomial_lcm(lead, p.LM)
                    heappush(queue, (grevlex(common), common, i, len(basis)))
                    waiting.add(frozenset((i, len(basis))))
            basis.append(p.monic())
            leads.append(p.LM)

    for p in sorted(system, key=lambda p: grevlex(p.LM)):
        include(p)
    while queue and any(leads[-1]):
        _, common, i, j = heappop(queue)
        waiting.discard(frozenset((i, j)))
        budget.spend(len(basis) // 4)
        others = (k for k, lead in enumerate(leads) if k not in (i, j) and monomial_divides(lead, common))
        if not any(frozenset((i, k)) not in waiting and frozenset((j, k)) not in waiting for k in others):
            a, b = (basis[k].mul_monom(basis[k].ring.monomial_div(common, leads[k])) for k in (i, j))
            include(a - b)
    least = [p for p in basis if not any(q is not p and monomial_divides(q.LM, p.LM) for q in basis)]
    return [_remainder(p, [q for q in least if q is not p], budget) for p in least]


def _solution_count(basis: Sequence[PolyElement], size: int) -> int:
    leads = [p.LM for p in basis]
    tops = [next((lead[i] for lead in leads if lead[i] == sum(lead)), 0) for i in range(size)]
    if not 0 < prod(tops) <= 5_000:
        raise TooHard
    count = sum(not any(monomial_divides(lead, m) for lead in leads) for m in product(*map(range, tops)))
    if count > _MOST_SOLUTIONS:
        raise TooHard
    return count


def _back_substituted(triangle: Sequence[PolyElement], size: int) -> tuple[list[Number], list[tuple[Number, ...]]]:
    """The real roots in the last unknown, and the real solutions."""
    found: list[tuple[Number, ...]] = [()]
    first: list[Number] = []
    for place in reversed(range(size)):
        level = [p for p in triangle if p.degrees()[place] > 0 and not any(p.degrees()[:place])]
        extended = []
        for known in found:
            # By Gianni and Kalkbrener, the lowest that does not vanish divides the others.
            polynomials = [q for p in level if (q := _specialized(p, place, known)).degree]
            if not polynomials:
                raise TooHard
            roots = roots_of(min(polynomials, key=lambda q: q.degree))
            extended += [(x if x.fits(12) else x.in_decimals(), *known) for x in roots]
        found = extended
        first = first or [row[0] for row in found]
    return first, found


def _specialized(p: PolyElement, place: int, known: Sequence[Number]) -> Polynomial:
    coefficients = [ZERO] * (p.degrees()[place] + 1)
    for powers, c in p.terms():
        rest = prod([x**n for x, n in zip(known, powers[place + 1 :], strict=True) if n], start=ONE)
        coefficients[powers[place]] += Number(c) * rest
    return Polynomial(*coefficients)
