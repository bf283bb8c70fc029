"""A system of equations part of the way through being solved."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import product
from math import prod
from typing import NamedTuple

import sympy

from ..algebra.powers import gathered_at
from ..algebra.region import Region, holds
from ..algebra.terms import Factored, collected, degree, factored, is_zero, ordered, simplest, terms
from ..algebra.values import Values, float_at, rough, value_at
from ..errors import TooHard
from ..formulas.bridge import Sym, size
from ..numbers.number import Number, Undefined
from ..numbers.signs import NONZERO, POSITIVE, Condition
from .steps import Assignment, Change, Combined, Equation, FactoredEquation, Refused, SystemSolution

_MOST_ROWS = 256
# SymPy would work out all the digits of 2^x.
_LARGEST_EXPONENT = 1_000


class System(NamedTuple):
    """Solutions must meet `conditions`. `region` holds what is known besides, such as the signs of kept letters."""

    equations: tuple[Equation, ...]
    unknowns: tuple[Sym, ...]
    conditions: tuple[Condition[Sym], ...]
    letters: Values
    region: Region
    # A number as a formula in the same symbols as the equations.
    formula: Callable[[Number], Sym]
    multipliers: frozenset[Sym] = frozenset()
    # The labels of the equations that are constraints.
    constraints: frozenset[int] = frozenset()
    # All the inequalities. They only confine a numerical search.
    limits: tuple[Condition[Sym], ...] = ()


class Refusal(Exception):
    def __init__(self, refused: Refused) -> None:
        self.refused = refused


def _is_exponent(unknown: Sym, expr: Sym) -> bool:
    return any(unknown in power.exp.free_symbols for power in expr.atoms(sympy.Pow))


def _cancelled(expr: Sym) -> Sym:
    """Multiplied out, with x/(x + 2) + 2/(x + 2) as 1."""
    expr = collected(expr)
    if any(kernel.is_Add and n < 0 for monomial in terms(expr) for kernel, n in monomial):
        return min(expr, collected(factored(expr).expr), key=size)
    return expr


@dataclass(frozen=True)
class State:
    system: System
    equations: tuple[Equation, ...]
    # Each as it was stated, and its expression with the values found put in.
    conditions: tuple[tuple[Condition[Sym], Sym], ...]
    # What earlier cases have covered. It may be used, and is not enforced.
    besides: tuple[Condition[Sym], ...] = ()
    solved: tuple[Assignment, ...] = ()
    # Unknowns with several values, or with one that is too long to put in.
    listed: Mapping[Sym, tuple[Number, ...]] = field(default_factory=dict)
    # Equations that were made on the way, so that none is made twice.
    detours: frozenset[Sym] = frozenset()
    # The labels of those from which a power has been put into the others.
    spent: frozenset[int] = frozenset()
    squared: bool = False

    @staticmethod
    def of(system: System) -> State:
        return State(system, system.equations, tuple((c, c.expr) for c in system.conditions))

    @cached_property
    def region(self) -> Region:
        # What the sign of a multiplier says of the variables is left for the roots to break, where it shows.
        hidden = [c for c, expr in self.conditions if c.expr in self.system.multipliers and expr != c.expr]
        current = [Condition(expr, c.signs) for c, expr in self.conditions if c not in hidden or c.signs == NONZERO]
        return self.system.region.within(*current, *self.besides)

    @cached_property
    def free(self) -> tuple[Sym, ...]:
        done = {*self.listed, *(assignment.unknown for assignment in self.solved)}
        return tuple(x for x in self.system.unknowns if x not in done)

    def unknowns_in(self, expr: Sym) -> list[Sym]:
        symbols = expr.free_symbols
        return [x for x in self.system.unknowns if x in symbols]

    def free_in(self, expr: Sym) -> list[Sym]:
        return [x for x in self.unknowns_in(expr) if x not in self.listed]

    @cached_property
    def open(self) -> list[Equation]:
        """The equations that still say something of a free unknown, or that cannot hold."""
        return [e for e in self.equations if self.free_in(e.expr) or not self.unknowns_in(e.expr)]

    def is_constraint(self, equation: Equation | Combined) -> bool:
        """Whether it is one of the constraints, while there are multipliers to find."""
        stated = isinstance(equation, Equation) and equation.label in self.system.constraints
        return stated and any(x in self.system.multipliers for x in self.free)

    @cached_property
    def is_corner(self) -> bool:
        """Whether the constraints are enough to fix the variables."""
        variables = [x for x in self.free if x not in self.system.multipliers]
        return (
            0
            < len(variables)
            <= sum(not e.expr.free_symbols & self.system.multipliers for e in filter(self.is_constraint, self.open))
        )

    @cached_property
    def is_linear(self) -> bool:
        return all(degree(e.expr, self.system.unknowns) in (0, 1) for e in self.open)

    def rows(self, symbols: list[Sym]) -> Iterator[dict[str, Number]]:
        if len(symbols) > 1 and prod(len(self.listed[x]) for x in symbols) > _MOST_ROWS:
            raise TooHard
        for row in product(*[self.listed[x] for x in symbols]):
            yield {**self.system.letters, **{x.name: value for x, value in zip(symbols, row, strict=True)}}

    def nonzero(self, expr: Sym) -> Condition[Sym] | None:
        """The reason, if it cannot be 0."""
        signs = self.region.signs(expr)
        if 0 not in signs:
            return Condition(expr, signs)
        symbols = self.unknowns_in(expr)
        if symbols and not self.free_in(expr) and all(holds(Condition(expr, NONZERO), x) for x in self.rows(symbols)):
            return Condition(expr, NONZERO)
        return None

    @staticmethod
    def generic(factor: Sym) -> Sym:
        """A formula in kept letters, to be taken as not 0. Raises TooHard if it may be 0 in disguise."""
        at = {x.name: 1 / (2.137 + i**1.3) for i, x in enumerate(ordered(factor.free_symbols))}
        parts = [float_at(term, at) for term in sympy.Add.make_args(factor)]
        if abs(sum(parts)) <= 1e-11 * max(map(abs, parts)):
            raise TooHard
        return factor

    def read(self, source: Equation | Combined, expr: Sym) -> FactoredEquation:
        """The equation in factors, sorted into those that may vanish and those that cannot."""
        whole = factored(expr)
        if not whole.constant:
            # 0 = 0 has no factors, and would pass for a contradiction.
            raise TooHard
        vanishing, nonzero, provisos = [], [], []
        growing = [(base, n) for base, n in whole.powers if base.func is sympy.exp and self.unknowns_in(base)]
        growing += [(base, n) for base, n in whole.powers if growing and base is sympy.E]
        if growing:
            nonzero.append(Condition(Factored(Fraction(1), tuple(growing)).expr, POSITIVE))
        for factor in (base for base in whole.zeros if base not in dict(growing)):
            plain = self.is_linear and self.free_in(factor) and len(whole.powers) == 1
            reason = None if plain else self.nonzero(factor)
            if self.unknowns_in(factor):
                if reason:
                    nonzero.append(reason)
                else:
                    vanishing.append(factor)
            elif not reason:
                provisos.append(self.generic(factor))
        # "u = −3, which breaks u ≥ 0" says more than "u + 3 > 0".
        alone = len(self.unknowns_in(expr)) == 1 or (not vanishing and len(nonzero) == 1)
        if alone and self.free_in(expr) == self.unknowns_in(expr):
            linear = [
                c for c in nonzero if degree(c.expr, self.system.unknowns) == 1 and (c.expr.is_Add or not vanishing)
            ]
            vanishing, nonzero = [*vanishing, *[c.expr for c in linear]], [c for c in nonzero if c not in linear]
        return FactoredEquation(source, expr, whole, tuple(vanishing), tuple(nonzero), tuple(provisos))

    def without(self, label: int | None, *more: Equation) -> State:
        return replace(self, equations=(*more, *[e for e in self.equations if e.label != label]))

    def assuming(self, condition: Condition[Sym]) -> State:
        return replace(self, conditions=(*self.conditions, (condition, condition.expr)))

    def vanishes(self, expr: Sym) -> bool:
        return is_zero(expr) or (not expr.free_symbols and not value_at(expr, {}))

    def put(self, old: Sym, value: Sym) -> State:
        """With a value for an unknown, or for |u|. Raises Refusal if that breaks a condition."""
        change, rule = Change.FORMULAS if self.unknowns_in(value) else Change.NUMBERS, {old: value}
        formulas = [e.expr for e in self.equations] + [expr for _, expr in (*self.solved, *self.conditions)]
        if value.is_Rational and abs(value) > _LARGEST_EXPONENT and any(_is_exponent(old, x) for x in formulas):
            raise TooHard
        conditions = []
        for condition, expr in self.conditions:
            # A value that is refused for its own sign needs no other reason.
            is_own = condition.expr == old and expr == old and not self.unknowns_in(value)
            if is_own and not holds(Condition(collected(value), condition.signs), self.system.letters):
                raise Refusal(Refused(condition, collected(value)))
        for condition, expr in self.conditions:
            try:
                now = collected(expr.xreplace(rule)) if expr.has(old) else expr
            except Undefined:
                raise Refusal(Refused(condition, None)) from None
            if self.unknowns_in(now):
                conditions.append((condition, now))
            elif not holds(Condition(now, condition.signs), self.system.letters):
                raise Refusal(Refused(condition, now))
        equations = []
        for e in self.equations:
            if e.expr.has(old):
                e = Equation(e.label, _cancelled(e.expr.xreplace(rule)), max(e.change, change))
            if not self.vanishes(e.expr):
                equations.append(e)
        besides = [c._replace(expr=c.expr.xreplace(rule)) for c in self.besides]
        solved = [Assignment(x, simplest(was.xreplace(rule)) if was.has(old) else was) for x, was in self.solved]
        if old.is_Symbol:
            solved.append(Assignment(old, value))
        return replace(
            self,
            equations=tuple(equations),
            conditions=tuple(conditions),
            besides=tuple(c for c in besides if self.unknowns_in(c.expr)),
            solved=tuple(solved),
            listed={x: values for x, values in self.listed.items() if x != old},
        )

    def follows(self, before: State) -> tuple[Assignment, ...]:
        """The unknowns solved for earlier whose formulas the last value has changed, if equations remain."""
        changed = [now for now, was in zip(self.solved, before.solved, strict=False) if now != was]
        return tuple(changed) if self.open and not self.unknowns_in(self.solved[-1].value) else ()

    def completed(self, known: Values) -> SystemSolution:
        """With the unknowns that were solved for, and the first thing that is wrong with it."""
        values, system = dict(known), self.system
        broken = self._broken(rough(values))
        try:
            values |= {x.name: gathered_at(now, known, system.formula, system.region) for x, now in self.solved}
        except Undefined:
            if broken is None:
                raise
        return SystemSolution(values, self._broken(rough(values)) if broken is None else broken)

    def _broken(self, values: Values) -> Condition[Sym] | int | None:
        def settled(expr: Sym) -> bool:
            return all(x.name in values for x in expr.free_symbols)

        for condition, expr in self.conditions:
            if settled(expr) and not holds(Condition(expr, condition.signs), values):
                return condition
        equations = (*self.equations, *(self.system.equations if self.squared else ()))
        return next((e.label for e in equations if settled(e.expr) and value_at(e.expr, values)), None)
