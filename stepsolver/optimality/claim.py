"""Test a given point against the conditions."""

from dataclasses import replace
from itertools import combinations

from ..algebra.linear import Vector, solve
from ..algebra.powers import has_lettered_power, split
from ..algebra.region import holds
from ..algebra.values import value_at
from ..formulas.bridge import Sym
from ..numbers.number import ZERO, Number, Undefined, Unsettled
from ..numbers.signs import Condition
from ..records import Record
from .candidates import Candidate
from .lagrangian import Lagrangian, allowed_goals, rank
from .program import MAXIMUM, MINIMUM, Program


class Outside(Record):
    """It breaks a strict inequality, or a formula has no value there."""

    condition: Condition[Sym]


class Violated(Record):
    broken: tuple[int, ...]


class NotDifferentiable(Record):
    """A gradient has no value there."""


class NotStationary(Record):
    """No multipliers solve the equations. That proves nothing unless the constraints are `qualified`."""

    qualified: bool


class WrongSigns(Record):
    multipliers: Vector
    qualified: bool
    unique: bool


class Satisfied(Record):
    multipliers: Vector
    unique: bool


Verdict = Outside | Violated | NotDifferentiable | NotStationary | WrongSigns | Satisfied


class Claim(Record):
    x: Vector
    verdict: Verdict
    levels: Vector = ()
    gradient: Vector = ()
    normals: tuple[Vector, ...] = ()
    candidate: Candidate | None = None

    @property
    def active(self) -> list[int]:
        return [i for i, level in enumerate(self.levels) if not level]

    def equations(self, program: Program, lagrangian: Lagrangian) -> list[tuple[Number, list[tuple[Number, Sym]]]]:
        """Stationarity at the point: for each variable a number, and the multipliers with their coefficients."""
        pairs = list(zip(self.active, self.normals, strict=True))
        return [
            (slope * lagrangian.scale, [(row[k] * lagrangian.signs[i], lagrangian.multipliers[i]) for i, row in pairs])
            for k, slope in enumerate(self.gradient)
        ]


def check_point(program: Program, lagrangian: Lagrangian, goals: tuple[int, ...], x: Vector) -> Claim:
    claim = _checked(program, lagrangian, goals, x)
    lettered = any(entry.conditions for entry in x)
    if lettered and isinstance(claim.verdict, Violated | NotStationary):
        values = (*claim.levels, *claim.gradient, *[entry for row in claim.normals for entry in row])
        if program.is_opaque(values):
            raise Unsettled(
                "With kept letters in the exponents, we cannot tell whether the conditions hold at this point. "
                "Give values with --let, or leave out --at."
            )
    return claim


def _value(program: Program, expr: Sym, x: Vector) -> Number:
    value = value_at(expr, at := program.values(x))
    if value.conditions and has_lettered_power(program.formula(value)):
        there = expr.xreplace(dict(zip(program.symbols, map(program.formula, x), strict=True)))
        return value_at(split(there, program.assumptions), at)
    return value


def _checked(program: Program, lagrangian: Lagrangian, goals: tuple[int, ...], x: Vector) -> Claim:
    at = program.values(x)
    if outside := next((c for c in program.domain if not holds(c, at)), None):
        return Claim(x, Outside(outside))
    levels = tuple(_value(program, g, x) for g in program.gs)
    if broken := tuple(i for i, c in enumerate(program.g_conditions) if levels[i] and not holds(c, at)):
        return Claim(x, Violated(broken), levels)
    claim = Claim(x, NotDifferentiable(), levels)
    singular = Candidate(x, program.value(x), None, levels, frozenset({MINIMUM, MAXIMUM}))
    claim, active = replace(claim, candidate=singular), claim.active
    try:
        if any(c.owner in (None, *active) and not value_at(c.expr, at) for c in program.nonsmooth):
            return claim
        gradient = tuple(_value(program, entry, x) for entry in program.gradient(program.f))
        rows = (tuple(_value(program, entry, x) for entry in program.gradient(program.gs[i])) for i in active)
        claim = replace(claim, gradient=gradient, normals=tuple(rows))
    except Undefined:
        return claim
    unique = rank(claim.normals) == len(active)
    qualified = unique or all(program.is_linear(program.gs[i]) for i in active)
    failed = replace(claim, candidate=None if qualified else singular)
    solutions = _multipliers(program, lagrangian, claim, unique)
    for multipliers in solutions:
        allowed = allowed_goals(program, lagrangian, multipliers)
        if allowed & set(goals):
            candidate = replace(singular, multipliers=multipliers, goals=allowed)
            return replace(claim, verdict=Satisfied(multipliers, unique), candidate=candidate)
    return replace(
        failed, verdict=WrongSigns(solutions[0], qualified, unique) if solutions else NotStationary(qualified)
    )


def _multipliers(program: Program, lagrangian: Lagrangian, claim: Claim, unique: bool) -> list[Vector]:
    """If they are not unique, those of each subset: any of the right signs has such a one."""
    rows = dict(zip(claim.active, claim.normals, strict=True))
    bound = [i for i in rows if i in program.inequalities]
    subsets = [bound] if unique else [list(s) for size in range(len(bound) + 1) for s in combinations(bound, size)]
    found = []
    for subset in subsets:
        used = [*program.equalities, *subset]
        matrix = tuple(tuple(rows[i][k] * lagrangian.signs[i] for i in used) for k in range(len(claim.x)))
        right = tuple(entry * -lagrangian.scale for entry in claim.gradient)
        solution = solve(matrix, right).particular if used else None if any(right) else ()
        if solution is not None:
            values = dict(zip(used, solution, strict=True))
            found.append(tuple(values.get(i, ZERO) for i in range(len(program.gs))))
    return found
