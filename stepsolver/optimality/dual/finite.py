"""For which multipliers the Lagrangian is bounded below. It is taken apart into sums that share no variable."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product

import sympy

from ...algebra.asymptotes import Limit, limit
from ...algebra.bounded import groups
from ...algebra.limits import T, growth
from ...algebra.linear import definiteness
from ...algebra.points import is_empty, points_in
from ...algebra.region import Region
from ...algebra.terms import FAILURES, collected, degree, derivative_of, is_zero
from ...algebra.values import value_at
from ...errors import TooHard
from ...formulas.bridge import Sym
from ...numbers.signs import NEGATIVE, NIL, NONNEGATIVE, NONPOSITIVE, POSITIVE, Condition
from ...records import Record
from ..convexity import Minor, hessian_of, is_convex_set, minors_of, prove
from ..local import null_space
from ..program import Program


class Part(Record):
    """`expr` is the sum of the terms in these variables. It is bounded below where the multipliers meet `needs`."""

    variables: tuple[Sym, ...]
    expr: Sym
    needs: tuple[Condition[Sym], ...]

    @property
    def fixed(self) -> tuple[Sym, ...]:
        """The variables that may be taken as 0 in a minimizer."""
        return ()

    @property
    def is_exact(self) -> bool:
        """False if it may also be bounded where a strict one of its needs holds with equality."""
        return True


class Linear(Part):
    """A multiple of one variable."""

    @property
    def fixed(self) -> tuple[Sym, ...]:
        return self.variables


class Flat(Part):
    """A convex quadratic that is linear along each of `ways`, at the rate that its need sets to 0."""

    ways: tuple[tuple[Sym, ...], ...]
    free: tuple[Sym, ...]

    @property
    def fixed(self) -> tuple[Sym, ...]:
        return self.free


class Quadratic(Part):
    """One whose Hessian is not always positive definite. With no linear term it is least at 0."""

    hessian: tuple[tuple[Sym, ...], ...]
    minors: tuple[Minor, ...]
    is_homogeneous: bool
    has_edge: bool

    @property
    def fixed(self) -> tuple[Sym, ...]:
        return self.variables if self.is_homogeneous else ()

    @property
    def is_exact(self) -> bool:
        return not self.has_edge


class Tilted(Part):
    """A strictly convex function of one variable plus a multiple of it. Its derivative runs between `slopes`.

    A need that is weak holds with equality where the infimum is finite, but not attained.
    """

    slopes: tuple[Sym | None, Sym | None]


class Convex(Part):
    """It is convex, and its `needs` keep multipliers from 0 so that a stationary point can be found."""

    @property
    def is_exact(self) -> bool:
        return not self.needs


class Ray(Record):
    """Along this path, in t, the Lagrangian tends to −∞ for all multipliers."""

    x: tuple[Sym, ...]
    along: Sym


def parts_of(program: Program, lagrangian: Sym) -> list[Part]:
    """Raises TooHard."""
    if not is_convex_set(program.domain, program.symbols, program.assumptions):
        raise TooHard
    found = sorted(groups(lagrangian, program.symbols), key=lambda group: program.symbols.index(group[0][0]))
    if any(not any(c.expr.free_symbols <= set(own) for own, _ in found) for c in program.domain):
        found = [(program.symbols, sympy.Add(*[part for _, part in found]))]
    return [_part(program, own, part) for own, part in found]


def _part(program: Program, own: tuple[Sym, ...], expr: Sym) -> Part:
    is_limited = any(c.expr.free_symbols & set(own) for c in program.domain)
    highest = degree(expr, own)
    if highest == 1 and not is_limited:
        return Linear(own, expr, (Condition(derivative_of(expr, own[0]), NIL),))
    if highest == 2 and not is_limited:
        return _quadratic(program, own, expr)
    curved = [m for m in expr.free_symbols - set(own) if degree(derivative_of(expr, m), own) not in (0, 1)]
    if len(own) == 1 and not curved:
        return _tilted(program, own[0], expr)
    signed = [m for m in sorted(expr.free_symbols - set(own), key=str) if program.assumptions.signs(m) == NONNEGATIVE]
    needs = tuple(Condition(m, POSITIVE) for m in signed)
    if not prove(expr, own, program.region.within(*needs), 1):
        raise TooHard
    return Convex(own, expr, needs)


def _quadratic(program: Program, own: tuple[Sym, ...], expr: Sym) -> Part:
    hessian, given = hessian_of(expr, own), program.assumptions
    slopes = [derivative_of(expr, x).xreplace(dict.fromkeys(own, sympy.S.Zero)) for x in own]
    leading = tuple(minors_of(hessian, given, True))
    if all(minor.signs == POSITIVE for minor in leading):
        return Convex(own, expr, ())
    if not any(entry.free_symbols for row in hessian for entry in row):
        matrix = tuple(tuple(value_at(entry, {}) for entry in row) for row in hessian)
        if definiteness(matrix).signs == NONNEGATIVE:
            ways = tuple(tuple(map(program.formula, way)) for way in null_space(matrix, len(own)))
            rates = [collected(sympy.Add(*[a * b for a, b in zip(way, slopes, strict=True)])) for way in ways]
            # Each way of the null space is the only one that moves its last variable.
            free = tuple([x for x, entry in zip(own, way, strict=True) if entry != 0][-1] for way in ways)
            return Flat(own, expr, tuple(Condition(rate, NIL) for rate in rates), ways, free)
    principal = tuple(minors_of(hessian, given, False))
    weak = tuple(Condition(collected(minor.value.expr), NONNEGATIVE) for minor in principal)
    is_homogeneous = all(map(is_zero, slopes))
    if is_homogeneous or is_empty(given.within(*weak)):
        return Quadratic(own, expr, weak, hessian, principal, is_homogeneous, False)
    needs = tuple(Condition(collected(minor.value.expr), POSITIVE) for minor in leading)
    if not has_point(program, needs):
        raise TooHard
    has_edge = len(own) > 1 or not is_empty(given.within(Condition(hessian[0][0], NIL), Condition(slopes[0], NIL)))
    return Quadratic(own, expr, needs, hessian, leading, False, has_edge)


def has_point(program: Program, needs: Sequence[Condition[Sym]]) -> bool:
    """Whether multipliers are found that meet these."""
    multipliers = [program.formula(letter) for letter in program.letters.values()]
    return any(True for _ in points_in(program.assumptions.within(*needs), multipliers, {}))


def _tilted(program: Program, x: Sym, expr: Sym) -> Part:
    curve = collected(expr.xreplace(dict.fromkeys(expr.free_symbols - {x}, sympy.S.Zero)))
    proof = prove(curve, [x], program.region, 1)
    if not (proof and proof.strict):
        raise TooHard
    slope, rate = derivative_of(curve, x), derivative_of(expr - curve, x)
    needs, slopes = [], list[Sym | None]()
    for side, end in zip((-1, 1), program.region.ends(x), strict=True):
        steepest = limit(slope, x, end and value_at(end.value, {}), side).value
        slopes.append(None if steepest is None else collected(program.formula(steepest) + rate))
        if (last := slopes[-1]) is None or steepest is None:
            continue
        strict = POSITIVE if side > 0 else NEGATIVE
        if program.assumptions.shows(Condition(last, strict)):
            continue
        if end:
            # The minimum would move to the end, and the dual function be in pieces.
            raise TooHard
        level: Limit = limit(curve - program.formula(steepest) * x, x, None, side)
        needs.append(Condition(last, strict if level.value is None else NONNEGATIVE if side > 0 else NONPOSITIVE))
    return Tilted((x,), expr, tuple(needs), (slopes[0], slopes[1]))


def falling_ray(program: Program, lagrangian: Sym) -> Ray | None:
    for x in _rays(len(program.symbols)):
        rule = dict(zip(program.symbols, x, strict=True))
        with suppress(*FAILURES):
            inside = all(growth(c.expr.xreplace(rule), Region()).sign in c.signs for c in program.domain)
            along = collected(lagrangian.xreplace(rule))
            if inside and growth(along, program.assumptions).infinite_sign < 0:
                return Ray(x, along)
    return None


def _rays(size: int) -> Iterator[tuple[Sym, ...]]:
    for rest, side in product((sympy.S.Zero, sympy.S.One), (1, -1)):
        yield from (tuple(side * T if k == axis else rest for k in range(size)) for axis in range(size))
    if size > 1:
        yield from ((first * T, *[others * T] * (size - 1)) for first, others in product((1, -1), repeat=2))
