"""Whether a function is convex on a region: proved, refuted at a point, or left undecided."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from enum import Enum
from fractions import Fraction
from functools import cache
from itertools import combinations, islice
from random import Random
from typing import NamedTuple

import sympy

from ...calculus.algebra.points import is_empty, points_in
from ...calculus.algebra.region import (
    NIL,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    Condition,
    Region,
    Signs,
    product,
    sign_changes,
)
from ...calculus.algebra.squares import as_squares
from ...calculus.algebra.terms import (
    UNIT,
    Factored,
    Sym,
    Terms,
    TooHard,
    degree,
    factored,
    is_zero,
    slope,
    terms,
    times,
    total,
    written,
)
from ...calculus.algebra.values import Values, float_at, value_at
from ...calculus.forms import TooLong
from ...calculus.linear import Matrix, Vector, determinant
from ...calculus.number import Number, Undefined, Unsettled

Symbolic = tuple[tuple[Sym, ...], ...]
_FAILURES = (TooHard, TooLong, Undefined, Unsettled)
_DRAWN_POINTS = 150
# Past so many variables there are too many principal minors to list.
_MOST_SEMIDEFINITE = 6
_SHORT = Number(Fraction(1, 10))
_MARGIN = 10**12


class Minor(NamedTuple):
    rows: tuple[int, ...]
    value: Factored
    signs: Signs


class Affine(NamedTuple):
    sign: int = 0
    strict: bool = False


class ByMinors(NamedTuple):
    """`sign` is 1 for convex. The minors are the leading ones if `definite`, else all the principal ones.

    With a diagonal Hessian they are its entries. It is `strict` without being definite if those have isolated zeros.
    """

    sign: int
    strict: bool
    definite: bool
    diagonal: bool
    minors: tuple[Minor, ...]


class Rule(Enum):
    AFFINE = "affine"
    NORM = "norm"
    EXPONENTIAL = "exponential"
    EVEN_POWER = "even-power"
    POWER = "power"
    ROOT = "root"
    LOG_SUM_EXP = "log-sum-exp"
    HESSIAN = "hessian"


class ByParts(NamedTuple):
    """Each term of a sum is convex, or each is concave, by the rule given."""

    sign: int
    strict: bool
    parts: tuple[tuple[Sym, Rule], ...]


Proof = Affine | ByMinors | ByParts


class Witness(NamedTuple):
    """A principal minor of the Hessian at a point, whose sign rules out convexity (1), concavity (−1) or both."""

    x: Vector
    hessian: Matrix
    rows: tuple[int, ...]
    minor: Number
    refutes: frozenset[int]


class Chord(NamedTuple):
    """f at the middle of a segment, against the mean of its values at the ends."""

    ends: tuple[Vector, Vector]
    middle: Number
    mean: Number
    refutes: frozenset[int]


def hessian_of(expr: Sym, variables: Sequence[Sym]) -> Symbolic:
    return tuple(tuple(slope(slope(expr, x), y) for y in variables) for x in variables)


def minors_of(hessian: Symbolic, region: Region, leading: bool) -> Iterator[Minor]:
    @cache
    def minor(rows: tuple[int, ...], columns: tuple[int, ...]) -> Terms:
        if not rows:
            return {UNIT: Fraction(1)}
        return total(
            times(terms((-1) ** k * hessian[rows[0]][j]), minor(rows[1:], columns[:k] + columns[k + 1 :]))
            for k, j in enumerate(columns)
            if hessian[rows[0]][j] != 0
        )

    for order in range(1, len(hessian) + 1):
        for rows in islice(combinations(range(len(hessian)), order), 1 if leading else None):
            value = written(minor(rows, rows))
            yield Minor(rows, factored(value), region.signs(value))


def _agrees(minor: Minor, sign: int, allowed: Signs) -> bool:
    return product(minor.signs, {sign ** len(minor.rows)}) <= allowed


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
    for leading, allowed in ((True, POSITIVE), (False, NONNEGATIVE))[: 1 + (len(variables) <= _MOST_SEMIDEFINITE)]:
        found = []
        for minor in minors_of(hessian, region, leading):
            if not _agrees(minor, sign, allowed):
                break
            found.append(minor)
        else:
            return ByMinors(sign, leading, leading, False, tuple(found))
    return None


def prove(expr: Sym, variables: Sequence[Sym], region: Region, sign: int) -> Proof | None:
    """That it is convex (1) or concave (−1) on each convex part of the region."""
    with suppress(*_FAILURES):
        if degree(expr, variables) in (0, 1):
            return Affine()
        inside = interior(region)
        if (
            is_smooth(expr, inside)
            and not (region.has_edge and is_empty(inside))
            and (proof := by_minors(expr, variables, inside, sign))
        ):
            # On an edge where there is no Hessian, or a singular one, f may be constant along a segment.
            if isinstance(proof, ByMinors) and proof.strict and len(variables) > 1 and not proof.diagonal:
                safe = is_smooth(expr, region) and all(0 not in region.signs(m.value.expr) for m in proof.minors)
                return proof._replace(strict=safe or not region.has_edge)
            return proof
    with suppress(*_FAILURES):
        parts = [(term, _rule(term, variables, region, sign)) for term in sympy.Add.make_args(expr)]
        if all(rule for _, rule in parts):
            return ByParts(sign, False, tuple((term, rule) for term, rule in parts if rule))
    return None


def interior(region: Region) -> Region:
    return Region(c._replace(signs=c.signs - NIL or NIL) for c in region.conditions)


def is_smooth(expr: Sym, region: Region) -> bool:
    inner = [node.args[0] for node in expr.atoms(sympy.Abs)]
    inner += [node.base for node in expr.atoms(sympy.Pow) if not node.exp.is_Integer and not (node.exp - 2).is_positive]
    inner += [1 - node.args[0] ** 2 for node in expr.atoms(sympy.asin, sympy.acos, sympy.acosh)]
    return all(0 not in region.signs(part) for part in inner)


def _rule(term: Sym, variables: Sequence[Sym], region: Region, sign: int) -> Rule | None:
    if degree(term, variables) in (0, 1):
        return Rule.AFFINE
    scale, core = term.as_independent(*variables, as_Add=False)
    if len(signs := region.signs(scale) - NIL) != 1:
        return None
    wanted, inner = sign * min(signs), core.args[0] if core.args else core
    count = core.exp if core.is_Pow and core.exp.is_Rational else None
    if wanted > 0:
        squares = as_squares(inner) if count == sympy.S.Half and degree(inner, variables) == 2 else None
        if (core.func is sympy.Abs and degree(inner, variables) == 1) or (
            squares and squares.sign > 0 and squares.constant >= 0
        ):
            return Rule.NORM
        if core.func is sympy.exp and prove(inner, variables, region, 1):
            return Rule.EXPONENTIAL
        if count is not None and count >= 1:
            if count.p % 2 == 0 and degree(inner, variables) == 1:
                return Rule.EVEN_POWER
            if region.signs(inner) <= NONNEGATIVE and prove(inner, variables, region, 1):
                return Rule.POWER
        if core.func is sympy.log and all(_is_exponential(x, variables, region) for x in sympy.Add.make_args(inner)):
            return Rule.LOG_SUM_EXP
    else:
        root = count is not None and 0 < count < 1 and region.signs(inner) <= NONNEGATIVE
        if (root or core.func is sympy.log) and prove(inner, variables, region, -1):
            return Rule.ROOT
    own = [x for x in variables if x in core.free_symbols]
    return (
        Rule.HESSIAN if is_smooth(core, interior(region)) and by_minors(core, own, interior(region), wanted) else None
    )


def _is_exponential(term: Sym, variables: Sequence[Sym], region: Region) -> bool:
    scale, core = term.as_independent(*variables, as_Add=False)
    factors = [factor for factor in sympy.Mul.make_args(core) if factor != 1]
    linear = all(factor.func is sympy.exp and degree(factor.args[0], variables) == 1 for factor in factors)
    return linear and region.signs(scale) == POSITIVE


def is_convex_set(conditions: Sequence[Condition], variables: Sequence[Sym], given: Region) -> bool:
    """True only if that is shown."""
    settled: list[Condition] = []
    for x in variables:
        own = [c for c in conditions if c.expr.free_symbols == {x} and sign_changes(c.expr, x) is not None]
        if len("".join("x" if allowed else " " for _, allowed in Region(own).line(x)).split()) > 1:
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


def trial_points(region: Region, variables: Sequence[Sym], letters: Values, cuts: Sequence[Sym]) -> Iterator[Values]:
    """Points inside the region, simple ones first. In one variable, one between each two zeros of `cuts`."""
    inside = interior(region)
    if len(variables) == 1 and not letters:
        with suppress(*_FAILURES):
            yield from ({variables[0].name: x} for x in inside.samples(variables[0], cuts))
    yield from islice(points_in(inside, variables, letters), 40)
    draw = Random(0)
    ends = [[end and float(value_at(end.value, {})) for end in inside.ends(x)] for x in variables]
    for attempt in range(0 if letters else _DRAWN_POINTS):
        reach, grain = ((3, 1), (2, 2), (10, 1), (1, 10), (100, 1), (0.1, 100))[attempt * 6 // _DRAWN_POINTS]
        point = {}
        for x, (low, high) in zip(variables, ends, strict=True):
            low = (-reach if high is None else high - 2 * reach) if low is None else low
            high = low + 2 * reach if high is None else high
            steps = grain * (1 if high - low > 3 else 4)
            point[x.name] = Number(Fraction(round(draw.uniform(low, high) * steps), steps))
        yield point


def _is_inside(region: Region, at: Values) -> bool:
    return all(c.holds(at) for c in region.conditions)


def witnesses(expr: Sym, variables: Sequence[Sym], region: Region, letters: Values) -> list[Witness]:
    """One that refutes both, or one for each of convexity and concavity that can be refuted."""
    hessian, found = hessian_of(expr, variables), dict[int, Witness]()
    inside = Region(c for c in interior(region).conditions if c.expr.free_symbols & set(variables))
    subsets = [rows for order in range(1, len(hessian) + 1) for rows in combinations(range(len(hessian)), order)]
    constant = not any(entry.free_symbols & set(variables) for row in hessian for entry in row)
    for tried, at in enumerate(trial_points(region, variables, letters, [hessian[0][0]])):
        with suppress(*_FAILURES):
            if not (letters or _may_refute(hessian, at, {1, -1} - set(found))) or not _is_inside(inside, at):
                continue
            value_at(expr, at)
            matrix = tuple(tuple(value_at(factored(entry).expr, at) for entry in row) for row in hessian)
            for rows in sorted(subsets, key=lambda rows: len(rows) != 2):
                minor = determinant(tuple(tuple(matrix[i][j] for j in rows) for i in rows))
                if not minor.exact and abs(minor) * _MARGIN < _scale(matrix, rows):
                    continue
                with suppress(Unsettled):
                    refutes = frozenset(sign for sign in (1, -1) if minor.sign * sign ** len(rows) < 0)
                    witness = Witness(tuple(at[x.name] for x in variables), matrix, rows, minor, refutes)
                    if len(refutes) == 2:
                        return [witness]
                    found = dict.fromkeys(refutes, witness) | found
        if len(found) == 2 or (constant and (found or tried > 3)) or (letters and tried > 5):
            break
    return list(found.values())


def _scale(matrix: Matrix, rows: Sequence[int]) -> Number:
    """The size against which a rounded minor must stand out, so that no rounding error refutes anything."""
    return max(abs(entry).in_decimals() for row in matrix for entry in row) ** len(rows)


def _may_refute(hessian: Symbolic, at: Values, signs: set[int]) -> bool:
    """In floats: whether elimination meets a pivot of the wrong sign."""
    floats = {name: float(value) for name, value in at.items()}
    entries = [[float_at(entry, floats) for entry in row] for row in hessian]
    for sign in signs:
        margin = 1e-9 * max(abs(entry) for row in entries for entry in row)
        rows = [[sign * entry + margin * (i == j) for j, entry in enumerate(row)] for i, row in enumerate(entries)]
        while rows and margin:
            (pivot, *top), *rest = rows
            if not pivot > 0:
                return pivot <= 0
            rows = [
                [entry - first * above / pivot for entry, above in zip(row, top, strict=True)] for first, *row in rest
            ]
    return False


def chords(
    expr: Sym, variables: Sequence[Sym], region: Region, letters: Values, creases: Sequence[Sym] = ()
) -> Iterator[Chord | tuple[Vector, Vector]]:
    """Segments between points of the region: a Chord where f lies off it, or its ends where its middle is outside."""
    own = Region(c for c in region.conditions if c.expr.free_symbols & set(variables))
    points: list[Values] = []
    on = [at for c in creases for at in islice(points_in(own.within(Condition(c, NIL)), variables, letters), 2)]
    for at in (*on, *islice(trial_points(region, variables, letters, []), 90)):
        with suppress(*_FAILURES):
            points += [at] * (at not in points and _is_inside(own, at))
    # A crease through a simple point shows on a short segment across it.
    short = [[{**at, x.name: at[x.name] + side * _SHORT} for side in (-1, 1)] for at in points[:20] for x in variables]
    for a, b in (*combinations(points[:20], 2), *short):
        with suppress(*_FAILURES):
            if not (_is_inside(own, a) and _is_inside(own, b)):
                continue
            ends = tuple(a[x.name] for x in variables), tuple(b[x.name] for x in variables)
            middle = {name: (a[name] + b[name]) / 2 for name in a}
            if not _is_inside(own, middle):
                yield ends
                continue
            height, mean = value_at(expr, middle), (value_at(expr, a) + value_at(expr, b)) / 2
            if sign := (height - mean).sign:
                yield Chord(ends, height, mean, frozenset({sign}))
