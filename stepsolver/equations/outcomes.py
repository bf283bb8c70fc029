"""A move and what comes of it: the next state, a refusal, or cases."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial, reduce
from typing import NamedTuple

from ..algebra.terms import collected
from ..formulas.bridge import Sym
from ..numbers.signs import Condition
from . import steps as s
from .preference import Rank
from .state import Refusal, State


class Branch(NamedTuple):
    premise: s.Premise
    besides: tuple[Condition[Sym], ...]
    next: State | s.Refused


class Consequence(NamedTuple):
    steps: tuple[s.Step, ...]
    next: State | s.Refused | s.Closed | list[Branch]


class Move(NamedTuple):
    score: float
    make: Callable[[], Consequence]


def after_putting(state: State, old: Sym, value: Sym) -> State | s.Refused:
    try:
        return state.put(old, value)
    except Refusal as refusal:
        return refusal.refused


def what_follows(after: State | s.Refused, before: State) -> tuple[s.Assignment, ...]:
    return after.follows(before) if isinstance(after, State) else ()


def by_stretch(state: State, moduli: list[Sym], stretches: list[s.Stretch]) -> Consequence:
    branches = []
    for stretch in stretches:
        after: State | s.Refused = reduce(State.assuming, stretch.conditions, state)
        for modulus in moduli:
            if isinstance(after, State):
                after = after_putting(after, modulus, max(after.region.signs(modulus.args[0])) * modulus.args[0])
        branches.append(Branch(stretch, (), after))
    return Consequence((), branches)


def without_cases(state: State, unknown: Sym) -> Iterator[Move]:
    """Where x = ±1 and an equation holds only x², no cases are needed."""
    equations, values = [], list(map(state.system.formula, state.listed[unknown]))
    for e in state.equations:
        if e in state.open and unknown in e.expr.free_symbols:
            with suppress(ArithmeticError):
                if len(forms := {collected(e.expr.xreplace({unknown: value})) for value in values}) == 1:
                    e = s.Equation(e.label, forms.pop(), max(e.change, s.Change.NUMBERS))
        equations.append(e)
    if tuple(equations) != state.equations:
        kept = tuple(e for e in equations if not state.vanishes(e.expr))
        yield Move(Rank.SAVES_CASES, partial(Consequence, (), replace(state, equations=kept)))
