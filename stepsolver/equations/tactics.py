"""The algebra that the moves rest on: what may be divided by, combined or solved at a stroke."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise

import sympy

from ..algebra import numerical
from ..algebra.groebner import Budget
from ..algebra.isolation import roots_between
from ..algebra.region import holds, polynomial_roots, sign_changes
from ..algebra.smoothness import singular_parts
from ..algebra.terms import Factored, by_power, collected, degree, derivative_of, factored, simplest, terms, written
from ..algebra.univariate import distinct
from ..algebra.values import value_at
from ..errors import TooHard
from ..formulas.bridge import Exponent, Sym, rational, size
from ..numbers.number import Number
from ..numbers.signs import NEGATIVE, NIL, NONZERO, POSITIVE, Condition
from . import steps as s
from .state import State

# In steps of Newton's method.
_SEARCH_IN_ONE = 150


def is_in_powers(expr: Sym, unknown: Sym, index: int) -> bool:
    return unknown in expr.free_symbols and all(n % index == 0 for n in by_power(expr, unknown) or [1])


def reduced(reading: s.FactoredEquation) -> Sym:
    """Without its denominators and the factors that cannot vanish."""
    if not reading.nonzero and all(n > 0 for _, n in reading.product.powers):
        return reading.expr
    return min(collected(sympy.Mul(*reading.may_vanish)), reading.expr, key=size)


def combinations_of(a: Sym, b: Sym, state: State) -> Iterator[tuple[tuple[Sym, Sym], Sym | None]]:
    """Weights under which terms of the two cancel, each with the multiplier that they eliminate, if any."""
    ratios = {-terms(a)[monomial] / c for monomial, c in terms(b).items() if monomial in terms(a)}
    for ratio in sorted(ratios | {-1, 1}, key=lambda r: (abs(r) != 1, r))[:4]:
        yield (rational(ratio.denominator), rational(ratio.numerator)), None
    for unknown in state.free_in(a):
        p, q = by_power(a, unknown), by_power(b, unknown)
        if unknown in state.system.multipliers and p and q and max(p) == max(q) == 1 and {*p, *q} <= {0, 1}:
            constant, powers = factored(q[1] / p[1])
            top = Factored(constant * constant.denominator, tuple(x for x in powers if x[1] > 0)).expr
            bottom = Factored(Fraction(constant.denominator), tuple((x, -n) for x, n in powers if n < 0)).expr
            weights = collected(top), collected(-bottom)
            if state.unknowns_in(weights[0] * weights[1]):
                yield ((-weights[0], -weights[1]) if constant < 0 else weights), unknown
    variables = [x for x in state.free_in(a) if x not in state.system.multipliers]
    for x, y in ((x, y) for x in variables for y in state.free_in(b) if x != y and y not in state.system.multipliers):
        crossed = terms(x * a).keys() & terms(y * b).keys()
        if any(terms(x * a)[m] == terms(y * b)[m] and not dict(m).keys() & state.system.multipliers for m in crossed):
            yield (x, -y), None


def divisor_of(rate: Sym, other: Sym, state: State) -> s.Divisor | None:
    """Why `rate` is not 0 in rate·u + other = 0, so that we may divide by it; None if that is not shown."""
    core = sympy.Mul(*[base for base in factored(rate).zeros if state.unknowns_in(base)])
    if reason := state.nonzero(core):
        return s.Divisor(reason)
    leftover, unknowns = other, state.unknowns_in(core)
    if len(unknowns) == 1 and set(parts := by_power(core, unknowns[0]) or {}) <= {0, 1} and 1 in parts:
        with suppress(ArithmeticError):
            leftover = collected(other.xreplace({unknowns[0]: -parts.get(0, sympy.S.Zero) / parts[1]}))
    if leftover != 0 and state.nonzero(leftover):
        return s.Divisor(Condition(core, NONZERO), leftover)
    return None


def monomial_root(value: Sym, index: Exponent, unknown: Sym, state: State) -> Sym | None:
    """The one real solution of unknownⁿ = value, where there is one and it is of use."""
    count = rational(index)
    positive = state.region.signs(unknown) == POSITIVE == state.region.signs(value)
    if not (positive or (count.p % 2 and count.q % 2)):
        return None
    root = collected(sympy.Pow(value, 1 / count, evaluate=positive))
    return root if positive or degree(root, state.system.unknowns) is not None else None


def lettered_root(factor: Sym, unknown: Sym, state: State) -> Sym | None:
    """The one positive solution of c·xᵃ = d·xᵇ, where kept letters stand in the exponents."""
    groups: dict[Sym, Sym] = {}
    for monomial, coefficient in terms(factor).items():
        scale, power = written({monomial: coefficient}).as_independent(unknown, as_Add=False)
        pairs = [part.as_base_exp() for part in sympy.Mul.make_args(power) if part != 1]
        if any(base != unknown or state.unknowns_in(exponent) for base, exponent in pairs):
            return None
        exponent = collected(sympy.Add(*[exponent for _, exponent in pairs]))
        groups[exponent] = groups.get(exponent, 0) + scale
    if len(groups) != 2 or state.region.signs(unknown) != POSITIVE:
        return None
    (a, c), (b, d) = groups.items()
    if state.region.signs(a - b) != POSITIVE:
        (a, c), (b, d) = (b, d), (a, c)
    value = simplest(-d / c)
    if state.region.signs(a - b) == POSITIVE == state.region.signs(value) and state.nonzero(c):
        return value ** (1 / simplest(a - b))
    return None


def only_root(factor: Sym, unknown: Sym, state: State) -> tuple[Number, tuple[Sym, Condition[Sym]]] | None:
    """Of a function that is strictly monotone on an interval."""
    region, derivative = state.region, derivative_of(factor, unknown)
    own = [c.expr for c in region.conditions if c.expr.free_symbols == {unknown}]
    connected = region.pieces_of(unknown) == 1 and all(sign_changes(expr, unknown) is not None for expr in own)
    smooth = not factor.has(sympy.tan, sympy.Abs) and factor.free_symbols == {unknown}
    smooth = smooth and all(0 not in region.signs(part.expr) for part in singular_parts(factor) if part.is_pole)
    # A smooth function that is not constant is still strictly monotone if its derivative touches 0.
    if connected and smooth and len((signs := region.signs(derivative)) - NIL) == 1:
        for found in numerical.search([factor], [unknown], region, Budget(_SEARCH_IN_ONE)):
            if all(holds(c, found) for c in region.conditions if c.expr in own):
                return found[unknown.name], (factor, Condition(derivative, signs))
    return None


def bounded_roots(factor: Sym, unknown: Sym, state: State) -> tuple[Number, ...]:
    """Those between the unknown's bounds, and perhaps some just beyond."""
    low, high = state.region.ends(unknown)
    if not (low and high) or factor.has(sympy.Abs):
        raise TooHard
    return tuple(roots_between(factor, unknown, value_at(low.value, {}).real, value_at(high.value, {}).real))


def stretches_of(moduli: Sequence[Sym], state: State) -> list[s.Stretch]:
    """If all are of linear formulas in one unknown, and none is 0: the intervals on which each keeps its sign."""
    symbols = {x for modulus in moduli for x in modulus.free_symbols}
    inner = [modulus.args[0] for modulus in moduli]
    if len(symbols) != 1 or any(degree(x, symbols) != 1 or 0 in state.region.signs(x) for x in inner):
        return []
    (x,) = symbols
    cuts = distinct([root for expr in inner for root in polynomial_roots(expr, x) or ()])
    found = []
    for ends in pairwise([None, *map(state.system.formula, cuts), None]):
        pairs = zip(ends, (POSITIVE, NEGATIVE), strict=True)
        conditions = tuple(Condition(x - end, signs) for end, signs in pairs if end is not None)
        if state.region.within(*conditions).samples(x):
            found.append(s.Stretch(conditions))
    return found
