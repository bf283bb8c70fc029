"""Curves and surfaces of candidates."""

from collections.abc import Sequence
from contextlib import suppress

import sympy

from ..algebra.linear import Vector
from ..algebra.points import is_empty, points_in
from ..algebra.region import Region, holds
from ..algebra.smoothness import has_poles
from ..algebra.terms import by_power, collected, factored, is_zero, simplest
from ..algebra.values import value_at
from ..equations.derivation import satisfies
from ..equations.steps import Assignment, Continuum
from ..errors import TooHard
from ..formulas.bridge import Sym, rational
from ..numbers.number import Number, Undefined
from ..numbers.signs import NEGATIVE, NIL, NONZERO, Condition
from ..records import Record
from .program import Program


class Family(Record):
    """The feasible points that meet `solved`, `equations` and `conditions`. `f` is its value, if that is one number."""

    solved: tuple[Assignment, ...]
    equations: tuple[Sym, ...]
    conditions: tuple[Condition[Sym], ...]
    sample: Vector
    f: Number | None
    singular: bool

    @property
    def zeros(self) -> list[Sym]:
        return [*[x - value for x, value in self.solved], *self.equations]

    def contains(self, program: Program, x: Vector) -> bool:
        at = program.values(x)
        return satisfies(self.zeros, at) and all(holds(c, at) for c in self.conditions)

    def covers(self, other: "Family") -> bool:
        with suppress(Undefined):
            left = [collected(zero.xreplace(dict(other.solved))) for zero in self.zeros]
            inside = all(is_zero(x) or set(factored(x).zeros) & set(other.equations) for x in left)
            return inside and set(self.conditions) <= set(other.conditions)
        return False


class Empty(Record):
    """No point of it meets the remaining conditions, unless more constraints are active there."""

    # Where it is that simple: an active constraint, and an inactive one that the sign of its multiplier rules out.
    conflict: tuple[int, int, Sym] | None = None


class Unresolved(Record):
    """It is not known which of its points meet the remaining conditions."""


def examine(
    program: Program,
    end: Continuum,
    active: Sequence[int],
    conditions: Sequence[Condition[Sym]],
    signs: Sequence[Sequence[Condition[Sym]]],
    f: Sym,
    regular: bool,
) -> Family | Empty | Unresolved:
    """`signs` are the conditions on the multipliers, for each goal."""
    as_solved = dict(end.solved)
    try:
        end = _in_variables(end, program)
        rule = dict(end.solved)
        levels = [collected(program.gs[i].xreplace(rule)) for i in program.inequalities if i not in active]
        slack = [x for x in levels if x != 0 and not set(factored(x).zeros) & set(end.equations)]
        common = [*[Condition(x, NIL) for x in end.equations], *[Condition(x, NEGATIVE) for x in slack]]
        empty = True
        for own in signs:
            put = [Condition(collected(c.expr.xreplace(rule)), c.signs) for c in (*conditions, *end.conditions, *own)]
            fixed = [c for c in (*put, *common) if not c.expr.free_symbols & set(end.free)]
            if not all(holds(c, program.letters) for c in fixed):
                continue
            region = Region(c for c in (*put, *common) if c not in fixed)
            for at in points_in(region, end.free, program.letters):
                at = {**at, **{x.name: value_at(value, at) for x, value in end.solved}}
                solved = tuple(a for x in program.symbols for a in end.solved if a.unknown == x)
                signed = [c for c in put[len(put) - len(own) :] if c not in fixed and len(signs) == 1]
                cased = [c for c in (*end.conditions, *signed) if c.expr.free_symbols <= set(program.symbols)]
                cased = [c for c in dict.fromkeys(cased) if not _is_needless(c, end, program)]
                for condition in list(cased):
                    if program.assumptions.within(*[c for c in cased if c != condition]).shows(condition):
                        cased.remove(condition)
                sample = program.point(at)
                along = collected(
                    _without_bars(f, program.assumptions.within(*conditions, *end.conditions)).xreplace(rule)
                )
                along = _without_bars(along, program.assumptions.within(*region.conditions))
                level = _level(along, end, program.value(sample), program)
                return Family(solved, end.equations, tuple(cased), sample, level, not regular)
            empty &= is_empty(program.assumptions.within(*region.conditions))
    except (TooHard, Undefined):
        return Unresolved()
    return Empty(_conflict(program, as_solved, active, signs)) if empty else Unresolved()


def _conflict(
    program: Program, rule: dict[Sym, Sym], active: Sequence[int], signs: Sequence[Sequence[Condition[Sym]]]
) -> tuple[int, int, Sym] | None:
    """With the value that the inactive one has there."""
    if len(signs) != 1:
        return None
    for i, sign in zip(active, signs[0], strict=False):
        region = program.assumptions.within(Condition(collected(sign.expr.xreplace(rule)), sign.signs))
        for j in (j for j in program.inequalities if j not in active):
            level = collected(program.gs[j].xreplace(rule))
            if level.free_symbols and -1 not in region.signs(level):
                return i, j, level
    return None


def _is_needless(condition: Condition[Sym], end: Continuum, program: Program) -> bool:
    """By continuity, the equations also hold where only a step of the working needed a divisor not to be 0."""
    smooth = not any(has_poles(value) for _, value in end.solved) and not program.nonsmooth and not end.equations
    return program.region.shows(condition) or (condition.signs == NONZERO and smooth)


def _in_variables(end: Continuum, program: Program) -> Continuum:
    """With variables, and not multipliers, left free."""
    for multiplier in [x for x in end.free if x not in program.symbols]:
        for x, value in end.solved:
            parts = by_power(value, multiplier) or {}
            if x in program.symbols and set(parts) <= {0, 1} and 1 in parts and not parts[1].free_symbols:
                rule = {multiplier: (x - parts.get(0, 0)) / parts[1]}
                solved = [Assignment(y, simplest(v.xreplace(rule))) for y, v in end.solved if y != x]
                free = tuple(x if y == multiplier else y for y in end.free)
                equations = tuple(collected(e.xreplace(rule)) for e in end.equations)
                end = Continuum((*solved, Assignment(multiplier, rule[multiplier])), equations, free, end.conditions)
                break
    described = [*end.equations, *[value for x, value in end.solved if x in program.symbols]]
    if any(expr.free_symbols & (set(end.free) - set(program.symbols)) for expr in described):
        raise TooHard
    return end


def _without_bars(f: Sym, region: Region) -> Sym:
    signs = {node: region.signs(node.args[0]) - NIL for node in f.atoms(sympy.Abs)}
    return f.xreplace({node: min(own) * node.args[0] for node, own in signs.items() if len(own) == 1})


def _level(along: Sym, end: Continuum, sample: Number, program: Program) -> Number | None:
    """The value at the sample, if f is shown to have it throughout."""
    if not factored(along).expr.free_symbols & set(end.free):
        return sample
    if sample.exact and set(factored(along - program.formula(sample)).zeros) & set(end.equations):
        return sample
    for equation in map(_without_root, end.equations):
        for x in end.free:
            parts = by_power(equation, x) or {}
            if len(parts) == 2 and 0 in parts and not parts[max(parts)].free_symbols:
                root = sympy.Pow(-parts[0] / parts[max(parts)], 1 / rational(max(parts)))
                values = {factored(along.xreplace({x: side * root})).expr for side in (1, -1)}
                if len(values) == 1 and not values.pop().free_symbols & set(end.free):
                    return sample
    return None


def _without_root(equation: Sym) -> Sym:
    """√(x² + y²) − 2 = 0 as x² + y² − 4 = 0."""
    constant, rest = collected(equation).as_coeff_Add()
    scale, root = rest.as_coeff_Mul()
    if root.is_Pow and root.exp == sympy.S.Half and constant / scale < 0:
        return collected(root.base - (constant / scale) ** 2)
    return equation
