"""Show that a set is bounded."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, islice

import sympy

from ..errors import TooHard
from ..formulas.bridge import Sym, rational
from ..numbers.number import Undefined
from ..numbers.signs import NIL, NONNEGATIVE, NONPOSITIVE, POSITIVE, Condition
from .limits import T, growth
from .region import Region
from .smoothness import has_poles
from .squares import ruling_part
from .terms import by_power, collected, degree, factored, kernels, terms, written

# An unknown, and the side on which it is bounded.
Limits = set[tuple[Sym, int]]

_MOST_SUMS, _MOST_SUBSTITUTIONS = 30, 4
_RISING = (sympy.exp, sympy.log, sympy.sinh, sympy.asinh)


def is_bounded(region: Region, unknowns: Sequence[Sym], capped: Sequence[Sym] = ()) -> bool:
    """Whether the region is; or, with `capped`, each part of it on which those stay below some number."""
    try:
        capped = list(map(_without_sines, capped))
        lower = [_without_barriers(expr, region) for expr in capped]
        return _is_bounded(region, list(unknowns), list(dict.fromkeys([*capped, *lower])), 2)
    except (TooHard, Undefined):
        return False


def _without_sines(expr: Sym) -> Sym:
    """Less its terms in sines and cosines alone, which are bounded."""
    sines = (sympy.sin, sympy.cos)
    parts = terms(expr).items()
    return written({m: c for m, c in parts if not all(k.func in sines and n > 0 for k, n in m if k.free_symbols)})


def _without_barriers(expr: Sym, region: Region) -> Sym:
    return sympy.Add(*[x for x in sympy.Add.make_args(expr) if not (has_poles(x) and region.signs(x) <= NONNEGATIVE)])


def _is_bounded(region: Region, unknowns: list[Sym], capped: list[Sym], depth: int) -> bool:
    limits = _evident(region, unknowns)
    above = [side * c.expr for c in region.conditions for side in (1, -1) if side not in c.signs] + capped
    above = [expr for expr in above if expr.free_symbols & set(unknowns)]
    for most in (0, _MOST_SUMS):
        above += list(islice(_sums(above, unknowns), most))
        while len(limits) < 2 * len(unknowns):
            found = {limit for expr in above for limit in _limits(expr, unknowns, region, limits)} - limits
            if not found:
                break
            limits |= found
        else:
            return True
    if not depth:
        return False
    for x, value in islice(_substitutions(region, unknowns), _MOST_SUBSTITUTIONS):
        conditions = (Condition(collected(c.expr.xreplace({x: value})), c.signs) for c in region.conditions)
        rest = Region(c for c in conditions if c.expr != 0)
        if _is_bounded(rest, [y for y in unknowns if y != x], [e.xreplace({x: value}) for e in capped], depth - 1):
            return True
    return False


def _evident(region: Region, unknowns: list[Sym]) -> Limits:
    """The sides on which the conditions bound an unknown outright."""
    limits = {(x, side) for x in unknowns for side, end in zip((-1, 1), region.ends(x), strict=True) if end}
    # If xy ≥ 4 and x ≥ 0, then y is positive too.
    for expr, signs in region.conditions:
        constant, rest = collected(expr).as_coeff_Add()
        if rest.is_Mul and constant and (1 if constant > 0 else -1) not in signs:
            for x in set(unknowns) & set(rest.args):
                other = region.signs(-constant * rest / x)
                limits |= {(x, side) for side, wanted in ((-1, NONNEGATIVE), (1, NONPOSITIVE)) if other <= wanted}
    return limits


def _rate(expr: Sym, x: Sym) -> Sym | None:
    parts = by_power(expr, x) or {}
    return parts[1] if 1 in parts and set(parts) <= {0, 1} and parts[1].is_Rational else None


def _sums(above: list[Sym], unknowns: list[Sym]) -> Iterator[Sym]:
    """x² ≤ y and y ≤ x + 2 give x² ≤ x + 2."""
    for a, b in list(combinations(above, 2)):
        for x in unknowns:
            if (p := _rate(a, x)) and (q := _rate(b, x)) and p * q < 0:
                yield collected(abs(q) * a + abs(p) * b)


def _substitutions(region: Region, unknowns: list[Sym]) -> Iterator[tuple[Sym, Sym]]:
    for expr, signs in region.conditions:
        if signs == NIL and degree(expr, unknowns):
            for x in unknowns[::-1]:
                if rate := _rate(expr, x):
                    yield x, collected(x - expr / rate)


def groups(expr: Sym, unknowns: Sequence[Sym]) -> list[tuple[tuple[Sym, ...], Sym]]:
    """As a sum of parts that share no unknown, less any constant."""
    found: list[tuple[set[Sym], Sym]] = []
    for monomial, coefficient in terms(expr).items():
        term = written({monomial: coefficient})
        if own := term.free_symbols & set(unknowns):
            joined = [part for part in found if part[0] & own]
            found = [part for part in found if not part[0] & own]
            found.append((own.union(*[x for x, _ in joined]), sympy.Add(term, *[part for _, part in joined])))
    return [(tuple(x for x in unknowns if x in own), part) for own, part in found]


def _limits(expr: Sym, unknowns: list[Sym], region: Region, known: Limits) -> Limits:
    """The sides on which unknowns must be bounded if the expression is bounded above."""
    parts = groups(expr, unknowns)
    loose = [part for own, part in parts if not _is_bounded_below(part, own, region, known)]
    found: Limits = set()
    for own, part in parts:
        if all(other is part for other in loose):
            if len(own) == 1:
                found |= {(own[0], side) for side in (1, -1) if _trend(part, own[0], side, region) == 1}
            elif is_coercive(part, own, region):
                found |= {(x, side) for x in own for side in (1, -1)}
            else:
                found |= _beside_bounded(part, own, known)
    return found


def _beside_bounded(expr: Sym, own: tuple[Sym, ...], known: Limits) -> Limits:
    """For a polynomial in the one unknown that is not bounded yet, such as y² − 2y cos x."""
    loose = [x for x in own if not {(x, 1), (x, -1)} <= known]
    highest = degree(expr, loose) if len(loose) == 1 and not has_poles(expr) else None
    lead = (by_power(expr, loose[0]) or {})[highest] if highest else None
    if highest and lead is not None and lead.is_Rational:
        return {(loose[0], side) for side in (1, -1) if lead * side**highest > 0}
    return set()


def has_barriers(expr: Sym, edges: Sequence[Sym], region: Region) -> bool:
    """Whether, on bounded sets, it tends to ∞ wherever one of these tends to 0: as 1/(x²y²) or −ln x does."""
    barriers: set[Sym] = set()
    for monomial, coefficient in terms(expr).items():
        term, own = written({monomial: coefficient}), [(k, n) for k, n in monomial if k.free_symbols]
        if not has_poles(term):
            continue
        if all(n < 0 and not has_poles(k) for k, n in own) and region.signs(term) == POSITIVE:
            barriers |= {k for k, _ in own}
        elif len(monomial) == 1 and own and own[0][0].func is sympy.log and own[0][1] == 1 and coefficient < 0:
            if has_poles(inner := own[0][0].args[0]):
                return False
            barriers |= set(factored(inner).zeros)
        elif not region.signs(term) <= NONNEGATIVE:
            return False
    return all(not has_poles(edge) and set(factored(edge).zeros) <= barriers for edge in edges)


def _trend(expr: Sym, x: Sym, side: int, region: Region) -> int | None:
    """±1 if it tends to ±∞ as x does to that side, and 0 if it stays bounded."""
    with suppress(TooHard, Undefined):
        return growth(expr.xreplace({x: side * T}), region).infinite_sign
    return None


def _is_bounded_below(expr: Sym, own: tuple[Sym, ...], region: Region, known: Limits) -> bool:
    if region.signs(expr) <= NONNEGATIVE:
        return True
    if has_poles(expr, own):
        return False
    loose = [(x, side) for x in own for side in (1, -1) if (x, side) not in known]
    if len(own) == 1:
        return all(_trend(expr, x, side, region) in (0, 1) for x, side in loose)
    return not loose or is_coercive(expr, own, region)


def is_coercive(expr: Sym, unknowns: tuple[Sym, ...], region: Region) -> bool:
    """Whether it tends to ∞ in every direction."""
    if ruling_part(expr, unknowns, True) is not None:
        return True
    constant, powers = factored(collected(expr).as_coeff_Add()[1])
    if constant > 0 and powers and all(k.func is sympy.exp for k, _ in powers):
        return is_coercive(sympy.Add(*[k.args[0] * rational(n) for k, n in powers]), unknowns, region)
    if constant > 0 and len(powers) == 1 and powers[0][1] > 0:
        kernel, count = powers[0]
        if kernel.func in _RISING or (kernel.is_Add and count != 1):
            return is_coercive(kernel if kernel.is_Add else kernel.args[0], unknowns, region)
    parts = groups(expr, unknowns)
    if len(parts) == len(unknowns):
        return all(
            _is_bounded_below(part, own, region, set())
            and _trend(part, own[0], 1, region) == 1 == _trend(part, own[0], -1, region)
            for own, part in parts
        )
    return False


def vanishes_at_infinity(expr: Sym, unknowns: tuple[Sym, ...], region: Region) -> bool:
    """Whether it tends to 0 in every direction."""
    if len(unknowns) == 1:
        with suppress(TooHard, Undefined):
            return all(growth(expr.xreplace({unknowns[0]: side * T}), region).vanishes for side in (1, -1))
        return False
    exponent, balance = sympy.S.Zero, sympy.S.Zero
    for base, count in factored(expr).powers:
        highest = degree(base, unknowns)
        if base.func is sympy.exp:
            exponent += base.args[0] * rational(count)
        elif highest is None or (count < 0 and highest and not _grows_evenly(base, unknowns, highest)):
            return False
        else:
            balance += highest * rational(count)
    if not exponent.free_symbols & set(unknowns):
        return bool(balance < 0)
    return ruling_part(-exponent, unknowns, True) is not None


def _grows_evenly(expr: Sym, unknowns: tuple[Sym, ...], highest: int) -> bool:
    even = all(degree(expr, [x]) == highest and frozenset({(x, highest)}) in terms(expr) for x in unknowns)
    return even and ruling_part(expr, unknowns, True) is not None


def is_posynomial(expr: Sym, unknowns: Sequence[Sym], region: Region, negative: int = 0) -> bool:
    """Whether it is a sum of products of powers, with so many terms negative and the rest positive."""
    parts = terms(expr)
    for kernel in kernels(parts):
        base, exponent = kernel.as_base_exp()
        if kernel.free_symbols & set(unknowns) and not (base.is_Symbol and not exponent.free_symbols & set(unknowns)):
            return False
    signs = [region.signs(written({monomial: c})) for monomial, c in parts.items()]
    return signs.count(frozenset({-1})) == negative and signs.count(POSITIVE) == len(signs) - negative
