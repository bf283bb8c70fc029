"""Solve a system: search for a short derivation, fall back on elimination, and check one against the other."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import sympy

from ..algebra import numerical
from ..algebra.groebner import Budget, eliminate
from ..algebra.region import holds
from ..algebra.terms import collected, factored, is_zero
from ..algebra.values import Values, rough, same, value_at
from ..errors import TooHard
from ..formulas.bridge import Sym, size
from ..numbers.forms import TooLong
from ..numbers.functions import sympy_value
from ..numbers.number import Undefined
from . import steps as s
from .moves import MoveFinder
from .outcomes import Move
from .preference import Rank, cost
from .state import State, System

# In moves tried, each weighted by the size of the equations: for one system, and for all those of a problem.
_MOVES, _ALL_MOVES = 520, 2_400
# In operations on terms, and in steps of Newton's method.
_ELIMINATION, _CHECK, _ALL_ELIMINATION = 250_000, 30_000, 500_000
_SEARCH, _ALL_SEARCH = 6_000, 18_000
_WIDTH, _COMBINED_WIDTH = 3, 2
_LONGEST_EQUATION = 240
# With no look-ahead left, a move ranked before the roots of formulas is made without trying combinations.
_SAFE_ENOUGH = (Rank.LONG_ROOTS + Rank.ROOT_OF_A_FORMULA) / 2
# A sign that depends on a letter is not among these: the user is asked to narrow its condition.
_FAILURES = (TooHard, TooLong, Undefined)


class Solver:
    """One for each problem, since the limits on its work are shared."""

    def __init__(self, first_label: int, moves: int = _ALL_MOVES) -> None:
        self.moves = MoveFinder(first_label)
        self._left = {"moves": moves, "elimination": _ALL_ELIMINATION, "search": _ALL_SEARCH}
        self._moves = Budget(0)
        self._unknowns: tuple[Sym, ...] = ()
        self._multipliers: frozenset[Sym] = frozenset()
        self._constraints: frozenset[int] = frozenset()
        self._stuck: dict[int, tuple[s.Unsolved, State]] = {}

    @property
    def is_spent(self) -> bool:
        return self._left["moves"] <= 0

    def _allow(self, kind: str, units: int) -> Budget:
        return Budget(min(units, self._left[kind]))

    def _charge(self, kind: str, units: int, budget: Budget) -> None:
        self._left[kind] -= min(units, self._left[kind]) - max(budget.left, 0)

    def solve(self, system: System, brief: bool = False) -> s.Derivation:
        """`brief` takes the first derivation found, for one that will not be shown."""
        equations = [e._replace(expr=collected(e.expr)) for e in system.equations]
        start = State.of(system._replace(equations=tuple(e for e in equations if not is_zero(e.expr))))
        if self.is_spent and not start.is_linear:
            return s.Derivation((), s.Unsolved(()))
        self._unknowns, self._multipliers = system.unknowns, system.multipliers
        self._constraints = frozenset() if start.is_corner else system.constraints
        self._moves = self._allow("moves", _MOVES)
        found = self._derive(start, 0 if brief else 1)
        if not found.complete and self._moves.left > _MOVES // 3:
            found = min(found, self._derive(start, 3), key=self._cost)
        self._charge("moves", _MOVES, self._moves)
        self._left["moves"] -= 0 if start.is_linear else len(start.equations)
        found = self._finished(found)
        self._stuck.clear()
        tried = not found.complete and not isinstance(found.end, s.Cases) and len(found.steps) <= 1
        if not (start.is_linear or found.continua or tried) and not self._is_confirmed(found, start):
            found = self._by_elimination(start) or found
        return found

    # The search

    def _derive(self, state: State, depth: int) -> s.Derivation:
        """At the next `depth` choices, several moves are tried."""
        best = None
        with suppress(*_FAILURES):
            if not state.open:
                return s.Derivation((), self._leaf(state))
            self._moves.spend(0 if state.is_linear else 1 + sum(size(e.expr) ** 2 for e in state.open) // 300)
            moves, choosing = self._choices(state, depth)
            for move in moves:
                with suppress(*_FAILURES):
                    found = self._follow(move, depth - 1 if choosing else depth)
                    best = found if best is None else min(best, found, key=self._cost)
                    if not choosing or self._moves.left <= 0:
                        break
            if best is None and len(state.open) < len(state.free) and not state.squared:
                return s.Derivation((), self._leaf(state))
        stuck = s.Unsolved(tuple(state.open))
        self._stuck[id(stuck)] = stuck, state
        return min(filter(None, (best, s.Derivation((), stuck))), key=self._cost)

    def _choices(self, state: State, depth: int) -> tuple[Sequence[Move], bool]:
        if any(size(e.expr) * min(len(state.unknowns_in(e.expr)), 2) > _LONGEST_EQUATION for e in state.open):
            raise TooHard
        moves = self.moves.plain(state)
        if moves and (moves[0].score < Rank.ONE_UNKNOWN or state.is_linear):
            return moves[:1], False
        if depth <= 0 and moves and moves[0].score < _SAFE_ENOUGH:
            return moves[:2], False
        self._moves.spend(len(state.open) * (len(state.open) - 1))
        if moves and moves[0].score < Rank.NONLINEAR_SUBSTITUTION:
            # While an equation factors, nobody argues for a division.
            moves = [move for move in moves if not Rank.DIVISION_BY_ARGUMENT <= move.score < Rank.LONG_ROOTS]
        moves = [*moves[:_WIDTH], *self.moves.combined(state)[:_COMBINED_WIDTH]]
        return sorted(moves, key=lambda move: move.score), depth > 0 and len(moves) > 1

    def _follow(self, move: Move, depth: int) -> s.Derivation:
        steps, after = move.make()
        if isinstance(after, State):
            rest = self._derive(after, depth)
            return s.Derivation((*steps, *rest.steps), rest.end)
        if not isinstance(after, list):
            return s.Derivation(steps, after)
        cases = []
        for premise, besides, state in after:
            rest = self._derive(state, depth) if isinstance(state, State) else s.Derivation((), state)
            cases.append(s.Case(premise, besides if _divides(rest) else (), rest))
        return s.Derivation(steps, s.Cases(tuple(cases)))

    def _leaf(self, state: State) -> s.Leaf | s.Cases:
        if not state.free:
            return s.Reached(tuple(map(state.completed, state.rows(list(state.listed)))))
        if state.squared:
            raise TooHard
        if state.listed:
            unknown = next(iter(state.listed))
            if not all(value.exact for value in state.listed[unknown]):
                raise TooHard
            return self._follow(self.moves.by_value(state, unknown), 0).end
        stated = state.system.conditions
        own = tuple(c for c, _ in state.conditions if c not in stated)
        equations = (state.read(e, e.expr).may_vanish for e in state.open)
        cores = tuple(sympy.Mul(*factors) for factors in equations)
        return s.Continuum(state.solved, cores, state.free, own)

    def _cost(self, derivation: s.Derivation) -> float:
        return cost(derivation, self._unknowns, self._multipliers, self._constraints)

    # Where the search found no way on

    def _finished(self, derivation: s.Derivation) -> s.Derivation:
        steps, end = derivation
        if isinstance(end, s.Cases):
            cases = (case._replace(derivation=self._finished(case.derivation)) for case in end.cases)
            return s.Derivation(steps, s.Cases(tuple(cases)))
        if not isinstance(end, s.Unsolved):
            return derivation
        state = self._stuck[id(end)][1]
        rest = self._by_elimination(state) or self._by_search(state)
        return s.Derivation((*steps, *rest.steps), rest.end) if rest else derivation

    def _eliminated(self, state: State, units: int) -> tuple[s.Eliminated, list[s.SystemSolution]]:
        if state.listed or state.system.letters:
            raise TooHard
        multipliers, equations, below = state.system.multipliers, [], dict[Sym, None]()
        for e in state.equations:
            powers = factored(e.expr).powers
            factors = [base for base, n in powers if n > 0 and 0 in state.system.region.signs(base)]
            equations.append(sympy.Mul(*factors))
            below |= {base: None for base, n in powers if n < 0 and 0 in state.system.region.signs(base)}
        unknowns = sorted(state.free, key=lambda x: x in multipliers)[::-1]
        budget = self._allow("elimination", units)
        try:
            found = eliminate(equations, unknowns, list(below), budget)
        finally:
            self._charge("elimination", units, budget)
        labels = tuple(e.label for e in state.equations)
        step = s.Eliminated(labels, tuple(unknowns[-2::-1]), unknowns[-1], factored(found.eliminant), found.roots)
        return step, [state.completed(values) for values in found.solutions]

    def _by_elimination(self, state: State) -> s.Derivation | None:
        with suppress(*_FAILURES):
            step, solutions = self._eliminated(state, _ELIMINATION)
            return s.Derivation((step,), s.Reached(tuple(solutions)))
        return None

    def _by_search(self, state: State) -> s.Derivation | None:
        if state.system.letters or not (state.free and state.open):
            return None
        budget, solutions, limits = self._allow("search", _SEARCH), [], state.system.limits
        try:
            for row in state.rows(list(state.listed)):
                rule = {x: sympy_value(row[x.name]) for x in state.listed}
                if any(not value.exact for value in row.values()):
                    return None
                equations = [_cleared(e.expr.xreplace(rule), state) for e in state.open]
                found = numerical.search(equations, state.free, state.region.within(*limits), budget)
                solutions += [replace(state, squared=True).completed(row | values) for values in found]
        except _FAILURES:
            return None
        finally:
            self._charge("search", _SEARCH, budget)
        kept = tuple(solution for solution in solutions if solution.broken is None)
        kept = tuple(solution for solution in kept if all(holds(c, rough(solution.values)) for c in limits))
        return s.Derivation((s.Searched(tuple(state.open)),), s.Reached(kept))

    def _is_confirmed(self, derivation: s.Derivation, start: State) -> bool:
        """False if a Gröbner basis, where one can be had, gives other solutions."""
        if not derivation.complete:
            return False
        if derivation.steps and isinstance(derivation.steps[0], s.Eliminated):
            return True
        try:
            expected = [x.values for x in self._eliminated(start, _CHECK)[1] if x.broken is None]
        except _FAILURES:
            return True
        found, expected = list(map(rough, derivation.solutions)), list(map(rough, expected))
        return all(any(_same_point(x, y) for y in b) for a, b in ((found, expected), (expected, found)) for x in a)


def _cleared(expr: Sym, state: State) -> Sym:
    """Without the factors that cannot vanish, which would draw Newton's method away to where they fade."""
    reading = state.read(s.Equation(0, expr), expr)
    nonzero = {condition.expr for condition in reading.nonzero}
    kept = tuple((base, min(n, 1)) for base, n in reading.product.powers if n > 0 and base not in nonzero)
    return reading.product._replace(powers=kept).expr


def _same_point(a: Values, b: Values) -> bool:
    return all(same(a[name], b[name]) for name in a)


def _divides(derivation: s.Derivation) -> bool:
    """Whether it relies on anything not being 0."""
    for step in derivation.all_steps:
        if isinstance(step, s.Deduction):
            result = step.result
            if step.reading.nonzero or (isinstance(result, s.Isolated) and result.divisor):
                return True
    return False


def satisfies(equations: Sequence[Sym], values: Values) -> bool:
    try:
        return not any(value_at(equation, rough(values)) for equation in equations)
    except Undefined:
        return False
