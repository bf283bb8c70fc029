"""Proofs that a function is convex or concave on a region, and that a region is convex."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum
from itertools import combinations

import sympy

from ..algebra.linear import determinant, submatrix
from ..algebra.points import is_empty
from ..algebra.region import Region, sign_changes
from ..algebra.smoothness import is_smooth
from ..algebra.squares import as_squares
from ..algebra.terms import (
    FAILURES,
    Factored,
    collected,
    degree,
    derivative_of,
    factored,
    is_zero,
)
from ..formulas.bridge import Sym
from ..numbers.signs import NIL, NONNEGATIVE, NONZERO, POSITIVE, Condition, Signs, signs_of_product
from ..records import Record

Symbolic = tuple[tuple[Sym, ...], ...]
# Past so many variables there are too many principal minors to list.
_MOST_SEMIDEFINITE = 6


class Minor(Record):
    rows: tuple[int, ...]
    value: Factored
    signs: Signs


class Affine(Record):
    sign: int = 0
    strict: bool = False


class ByMinors(Record):
    """`sign` is 1 for convex. The minors are the leading ones if `definite`, else all the principal ones.

    With a diagonal Hessian they are its entries. It is `strict` without being definite if those have isolated zeros.
    """

    sign: int
    strict: bool
    definite: bool
    diagonal: bool
    minors: tuple[Minor, ...]


class Composition(Enum):
    AFFINE = "affine"
    NORM = "norm"
    EXPONENTIAL = "exponential"
    EVEN_POWER = "even-power"
    MODULUS_POWER = "modulus-power"
    POWER = "power"
    ROOT = "root"
    LOG_SUM_EXP = "log-sum-exp"
    EXTREME = "extreme"
    HESSIAN = "hessian"


class ByParts(Record):
    """Each term of a sum is convex, or each is concave, by the rule given."""

    sign: int
    strict: bool
    parts: tuple[tuple[Sym, Composition], ...]


Proof = Affine | ByMinors | ByParts


def is_regional(proof: Proof) -> bool:
    """Whether it may hold in a region only."""
    if isinstance(proof, ByMinors):
        return any(minor.value.expr.free_symbols for minor in proof.minors)
    return isinstance(proof, ByParts)


def hessian_of(expr: Sym, variables: Sequence[Sym]) -> Symbolic:
    return tuple(tuple(derivative_of(derivative_of(expr, x), y) for y in variables) for x in variables)


def minors_of(hessian: Symbolic, region: Region, leading: bool) -> Iterator[Minor]:
    for order in range(1, len(hessian) + 1):
        for rows in [tuple(range(order))] if leading else combinations(range(len(hessian)), order):
            value = determinant(submatrix(hessian, rows), collected)
            yield Minor(rows, factored(value), region.signs(value))


def _agrees(minor: Minor, sign: int, allowed: Signs) -> bool:
    return signs_of_product(minor.signs, {sign ** len(minor.rows)}) <= allowed


def by_minors(expr: Sym, variables: Sequence[Sym], region: Region, sign: int) -> Affine | ByMinors | None:
    """Of the Hessian, where it exists."""
    hessian = hessian_of(expr, variables)
    if all(is_zero(entry) for row in hessian for entry in row):
        return Affine()
    own = [Minor((i,), factored(row[i]), region.signs(row[i])) for i, row in enumerate(hessian)]
    if not all(_agrees(minor, sign, NONNEGATIVE) for minor in own):
        return None
    if all(is_zero(entry) for i, row in enumerate(hessian) for entry in row[:i]):
        # An analytic function of one variable that is not 0 throughout has isolated zeros.
        analytic = all(m.value.constant and m.value.expr.free_symbols <= set(variables) for m in own)
        definite = all(0 not in minor.signs for minor in own)
        return ByMinors(sign, definite or (analytic and not expr.has(sympy.Abs)), definite, True, tuple(own))
    for leading in (True, False) if len(variables) <= _MOST_SEMIDEFINITE else (True,):
        found, allowed = [], POSITIVE if leading else NONNEGATIVE
        for minor in minors_of(hessian, region, leading):
            if not _agrees(minor, sign, allowed):
                break
            found.append(minor)
        else:
            return ByMinors(sign, leading, leading, False, tuple(found))
    return None


def prove(expr: Sym, variables: Sequence[Sym], region: Region, sign: int) -> Proof | None:
    """That it is convex (1) or concave (−1) on each convex part of the region."""
    with suppress(*FAILURES):
        if degree(expr, variables) in (0, 1):
            return Affine()
        inside = interior(region, variables)
        if (
            is_smooth(expr, inside)
            and not has_no_interior(region, variables)
            and (proof := by_minors(expr, variables, inside, sign))
        ):
            # On an edge where there is no Hessian, or a singular one, f may be constant along a segment.
            if isinstance(proof, ByMinors) and proof.strict and len(variables) > 1 and not proof.diagonal:
                safe = is_smooth(expr, region) and all(0 not in region.signs(m.value.expr) for m in proof.minors)
                return replace(proof, strict=safe or not region.has_edge)
            return proof
    with suppress(*FAILURES):
        parts = [(term, _rule(term, variables, region, sign)) for term in sympy.Add.make_args(expr)]
        if all(rule for _, rule in parts):
            return ByParts(sign, False, tuple((term, rule) for term, rule in parts if rule))
    return None


def interior(region: Region, variables: Sequence[Sym]) -> Region:
    """With each inequality on the variables made strict. One on kept letters alone stays as it was given."""
    return Region(
        Condition(expr, signs - NIL or NIL) if expr.free_symbols & set(variables) else Condition(expr, signs)
        for expr, signs in region.conditions
    )


def has_no_interior(region: Region, variables: Sequence[Sym]) -> bool:
    return region.has_edge and is_empty(interior(region, variables))


def _rule(term: Sym, variables: Sequence[Sym], region: Region, sign: int) -> Composition | None:
    if not term.has(sympy.Max, sympy.Min) and degree(term, variables) in (0, 1):
        return Composition.AFFINE
    scale, core = term.as_independent(*variables, as_Add=False)
    if len(signs := region.signs(scale) - NIL) != 1:
        return None
    wanted, inner = sign * min(signs), core.args[0] if core.args else core
    count = core.exp if core.is_Pow and core.exp.is_Rational else None
    if core.has(sympy.Max, sympy.Min):
        return _rule_with_extreme(core, variables, region, wanted)
    if wanted > 0:
        squares = as_squares(inner) if count == sympy.S.Half and degree(inner, variables) == 2 else None
        if (isinstance(core, sympy.Abs) and degree(inner, variables) == 1) or (
            squares and squares.sign > 0 and squares.constant >= 0
        ):
            return Composition.NORM
        if core.func is sympy.exp and prove(inner, variables, region, 1):
            return Composition.EXPONENTIAL
        if _is_modulus_times_even_power(core, variables):
            return Composition.MODULUS_POWER
        if count is not None and count >= 1:
            if count.p % 2 == 0 and degree(inner, variables) == 1:
                return Composition.EVEN_POWER if count.q == 1 else Composition.MODULUS_POWER
            if region.signs(inner) <= NONNEGATIVE and prove(inner, variables, region, 1):
                return Composition.POWER
        if core.func is sympy.log and all(_is_exponential(x, variables, region) for x in sympy.Add.make_args(inner)):
            return Composition.LOG_SUM_EXP
    else:
        root = count is not None and 0 < count < 1 and region.signs(inner) <= NONNEGATIVE
        if (root or core.func is sympy.log) and prove(inner, variables, region, -1):
            return Composition.ROOT
    own = [x for x in variables if x in core.free_symbols]
    return (
        Composition.HESSIAN
        if is_smooth(core, interior(region, variables)) and by_minors(core, own, interior(region, variables), wanted)
        else None
    )


def _is_modulus_times_even_power(core: Sym, variables: Sequence[Sym]) -> bool:
    """SymPy writes |u|³ as u²|u|."""
    if not core.is_Mul or len(core.args) != 2:
        return False
    power, modulus = sorted(core.args, key=lambda factor: isinstance(factor, sympy.Abs))
    base, count = power.as_base_exp()
    is_even = count.is_Integer and int(count) > 0 and int(count) % 2 == 0
    return is_even and isinstance(modulus, sympy.Abs) and modulus.args[0] == base and degree(base, variables) == 1


def _rule_with_extreme(core: Sym, variables: Sequence[Sym], region: Region, sign: int) -> Composition | None:
    inner, count = core.as_base_exp()
    if core.func is (sympy.Max if sign > 0 else sympy.Min):
        return Composition.EXTREME if all(prove(x, variables, region, sign) for x in core.args) else None
    if core.func is sympy.exp:
        return Composition.EXPONENTIAL if sign > 0 and prove(core.args[0], variables, region, 1) else None
    if sign > 0 and inner.func is sympy.Max and count.is_Rational and count >= 1:
        is_signed = any(region.signs(x) <= NONNEGATIVE for x in inner.args)
        return Composition.POWER if is_signed and prove(inner, variables, region, 1) else None
    return None


def _is_exponential(term: Sym, variables: Sequence[Sym], region: Region) -> bool:
    scale, core = term.as_independent(*variables, as_Add=False)
    factors = [factor for factor in sympy.Mul.make_args(core) if factor != 1]
    linear = all(factor.func is sympy.exp and degree(factor.args[0], variables) == 1 for factor in factors)
    return linear and region.signs(scale) == POSITIVE


def is_convex_set(conditions: Sequence[Condition[Sym]], variables: Sequence[Sym], given: Region) -> bool:
    """True only if that is shown."""
    settled: list[Condition[Sym]] = []
    for x in variables:
        own = [c for c in conditions if c.expr.free_symbols == {x} and sign_changes(c.expr, x) is not None]
        if Region(own).pieces_of(x) > 1:
            return False
        settled += own
    rest = sorted((c for c in conditions if c not in settled), key=lambda c: degree(c.expr, variables) != 1)
    for condition in rest:
        known = given.within(*settled)
        sides = [side for side in (1, -1) if side not in condition.signs]
        convex = condition.signs != NONZERO and all(prove(condition.expr, variables, known, side) for side in sides)
        if not (convex or known.shows(condition)):
            return False
        settled.append(condition)
    return True
