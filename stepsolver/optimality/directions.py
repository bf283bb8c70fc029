"""From a given point: whether a direction is feasible and improves f, and which directions do."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import sympy

from ..algebra.asymptotes import leading_term
from ..algebra.beside import sign_near_zero, without_bars_near_zero
from ..algebra.limits import T
from ..algebra.linear import Vector, dot, scaled
from ..algebra.points import points_in
from ..algebra.region import Region
from ..algebra.terms import FAILURES, collected, degree, is_zero, simplest
from ..algebra.values import value_at
from ..errors import TooHard
from ..formulas.bridge import Sym, symbol
from ..numbers.forms import TooLong
from ..numbers.number import ZERO, Number, Undefined, content
from ..numbers.signs import NEGATIVE, NIL, NONPOSITIVE, Condition
from ..records import Record
from .claim import Claim, NotStationary, Satisfied, WrongSigns
from .local import null_space
from .program import Program


class Change(Record):
    """Of an expression along x + td. `sign` is its own for all small t > 0, and None if that is not settled.

    Where its `level` at x is 0, the `slope` decides; where that is 0 or there is no gradient, `along` does.
    `leading` is then its first term, unless it is a polynomial.
    """

    level: Number
    sign: int | None
    gradient: Vector | None = None
    slope: Number | None = None
    along: Sym | None = None
    leading: tuple[Number, Fraction] | None = None


class DirectionTest(Record):
    """`conditions` go with the domain and then the constraints. `f` is the change in f, if f has values along it."""

    x: Vector
    direction: Vector
    goal: int
    conditions: tuple[tuple[Condition[Sym], Change], ...]
    f: Change | None
    withdrawn: bool = False

    @property
    def is_feasible(self) -> bool | None:
        if self.withdrawn:
            return None
        if any(change.sign is not None and change.sign not in c.signs for c, change in self.conditions):
            return False
        return None if any(change.sign is None for _, change in self.conditions) else True

    @property
    def improves(self) -> bool | None:
        if self.withdrawn or (self.f and self.f.sign is None):
            return None
        return self.f is not None and self.f.sign == -self.goal


def test_direction(program: Program, goal: int, x: Vector, direction: Vector) -> DirectionTest:
    """f must have a value at x."""
    conditions = tuple((c, _change(program, c.expr, x, direction)) for c in program.conditions)
    natural = [(c, _change(program, c.expr, x, direction).sign) for c in program.natural_domain]
    f: Change | None = _change(program, program.f, x, direction, is_relative=True)
    if any(sign is not None and sign not in c.signs for c, sign in natural):
        f = None
    elif f and any(sign is None for _, sign in natural):
        f = replace(f, sign=None)
    return DirectionTest(x, direction, goal, conditions, f)


def path_from(program: Program, x: Vector, direction: Vector) -> tuple[Sym, ...]:
    return tuple(program.formula(a) + T * program.formula(d) for a, d in zip(x, direction, strict=True))


def _change(program: Program, expr: Sym, x: Vector, direction: Vector, is_relative: bool = False) -> Change:
    """If it `is_relative`, of the expression less its value at x."""
    at = program.values(x)
    level = value_at(expr, at)
    if level and not is_relative:
        return Change(level, level.sign)
    change = Change(level, None)
    with suppress(Undefined):
        gradient = tuple(value_at(entry, at) for entry in program.gradient(expr))
        change = Change(level, None, gradient, slope := dot(gradient, direction))
        if slope:
            return replace(change, sign=slope.sign)
    with suppress(TooHard, TooLong, Undefined):
        along = expr.xreplace(dict(zip(program.symbols, path_from(program, x, direction), strict=True)))
        along = without_bars_near_zero(along - program.formula(level), program.assumptions, program.letters)
        if is_zero(along):
            return replace(change, sign=0, along=sympy.S.Zero)
        change = replace(change, along=simplest(along))
        change = replace(change, sign=sign_near_zero(along, program.assumptions, program.letters))
        if degree(along, [T]) is None and not program.letters:
            change = replace(change, leading=leading_term(along))
    return change


class Improving(Record):
    """Each direction that meets these conditions improves f, and `example` is one.

    The conditions go with f and then with the `active` constraints. If `is_second_order`, the first is on dᵀHd.
    If `is_curved`, the point moves along a curve with that tangent.
    """

    goal: int
    components: tuple[Sym, ...]
    conditions: tuple[Condition[Sym], ...]
    active: tuple[int, ...]
    example: Vector
    is_second_order: bool
    is_curved: bool


def improving_directions(program: Program, claim: Claim, goal: int) -> Improving | None:
    verdict = claim.verdict
    is_first_order = isinstance(verdict, NotStationary | WrongSigns) and verdict.qualified
    is_flat = all(program.is_linear(program.gs[i]) for i in claim.active)
    if program.letters or not (is_first_order or (isinstance(verdict, Satisfied) and is_flat)):
        return None
    letter, size = program.unused("d", "s", "p"), len(program.names)
    d = tuple(symbol(f"{letter}{k + 1}" if size > 1 else letter) for k in range(size))

    def rate(row: Sequence[Number]) -> Sym:
        return sympy.Add(*[program.formula(a) * x for a, x in zip(row, d, strict=True)])

    with suppress(*FAILURES):
        if not all(x.exact for row in (claim.gradient, *claim.normals) for x in row):
            return None
        is_curved = not all(program.is_linear(program.gs[i]) for i in program.equalities)
        form, conditions = rate(claim.gradient), []
        if isinstance(verdict, Satisfied):
            hessian = [
                [value_at(entry, program.values(claim.x)) for entry in row] for row in program.hessian(program.f)
            ]
            form = collected(sympy.Add(*[x * rate(row) for x, row in zip(d, hessian, strict=True)]))
        for i, normal in zip(claim.active, claim.normals, strict=True):
            is_held = i in program.equalities or (isinstance(verdict, Satisfied) and verdict.multipliers[i])
            may_touch = program.is_linear(program.gs[i]) and not is_curved
            conditions.append(Condition(rate(normal), NIL if is_held else NONPOSITIVE if may_touch else NEGATIVE))
        conditions.insert(0, Condition(form, frozenset({-goal})))
        example = scaled(-goal, claim.gradient) if is_first_order and not claim.active else _example(conditions, d)
        if example is None:
            return None
        straight = test_direction(program, goal, claim.x, example)
        if is_curved or (straight.is_feasible and straight.improves):
            return Improving(goal, d, tuple(conditions), tuple(claim.active), example, not is_first_order, is_curved)
    return None


def _example(conditions: Sequence[Condition[Sym]], d: Sequence[Sym]) -> Vector | None:
    found = next(points_in(Region(c for c in conditions if c.expr != 0 or c.is_strict), d, {}), None)
    if found is None or any(c.expr == 0 and c.is_strict for c in conditions):
        return None
    example = tuple(found[x.name] for x in d)
    return scaled(1 / content(example), example) if all(x.rational for x in example) else example


def fritz_john(program: Program, claim: Claim) -> Vector | None:
    """Multipliers, not all 0 and none negative for an inequality, with which the constraints' gradients add up to 0."""
    if not isinstance(claim.verdict, NotStationary | WrongSigns) or claim.verdict.qualified:
        return None
    rows = dict(zip(claim.active, claim.normals, strict=True))
    bound = [i for i in rows if i in program.inequalities]
    with suppress(*FAILURES):
        for subset in (subset for size in range(len(bound) + 1) for subset in combinations(bound, size)):
            used = [*program.equalities, *subset]
            columns = [tuple(rows[i][k] for i in used) for k in range(len(claim.x))]
            for weights in (
                scaled(side, way) for way in (null_space(columns, len(used)) if used else ()) for side in (1, -1)
            ):
                values = dict(zip(used, weights, strict=True))
                if all(values[i] >= 0 for i in subset):
                    return tuple(values.get(i, ZERO) for i in range(len(program.gs)))
    return None
