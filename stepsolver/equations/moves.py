"""What a teacher might do next with a system of equations, and how promising each thing is."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import combinations, count

import sympy

from ..algebra.region import holds
from ..algebra.squares import as_squares
from ..algebra.terms import by_power, collected, degree, factored, is_zero, simplest, terms, without_square, written
from ..algebra.univariate import Solved, distinct, solve
from ..algebra.values import rough, value_at
from ..errors import TooHard
from ..formulas.bridge import Sym, size
from ..numbers.number import Number, Unsettled
from ..numbers.signs import NEGATIVE, NONNEGATIVE, NONZERO, POSITIVE, Condition
from . import steps as s
from .outcomes import Branch, Consequence, Move, after_putting, by_stretch, what_follows, without_cases
from .preference import FOR_A_COEFFICIENT, FOR_A_MULTIPLIER, FOR_NO_FACTORS, PER_CASE, PER_SIZE, PER_TERM, Rank, delay
from .rewriting import angle_cases, rewritings
from .state import State
from .tactics import (
    bounded_roots,
    combinations_of,
    divisor_of,
    is_in_powers,
    lettered_root,
    monomial_root,
    only_root,
    reduced,
    stretches_of,
)

_MOST_DETOURS, _MOST_CASES = 5, 8
_LONGEST_COMBINED, _LONGEST_VALUE = 36, 45
_MOST_TERMS_COMBINED = 7


def _is_short(value: Number) -> bool:
    return value.fits(8)


class MoveFinder:
    """It also gives out the labels of new equations."""

    def __init__(self, first_label: int) -> None:
        self.labels = count(first_label)
        # A failure to isolate roots is slow, and several derivations may meet the same equation.
        self._not_isolated: set[object] = set()

    def plain(self, state: State) -> list[Move]:
        """Moves on one equation."""
        moves: list[Move] = []
        equations = sorted(state.open, key=lambda e: not state.is_constraint(e))
        if state.is_linear:
            equations = sorted(
                equations, key=lambda e: (bool(n := len(state.free_in(e.expr))), delay(e, state) + n / 3)
            )[:1]
        else:
            # An equation that cannot hold ends the case, before any step that would be wasted.
            equations.sort(key=lambda e: bool(state.read(e, e.expr).may_vanish))
        for equation in equations:
            own = self._on(state.read(equation, equation.expr), state.without(equation.label), state)
            moves += [move._replace(score=move.score + delay(equation, state)) if move.score else move for move in own]
            if any(move.score <= Rank.LAST_USE_OF_AN_UNKNOWN for move in moves):
                break
        for x, values in state.listed.items():
            if all(map(_is_short, values)) and any(x in e.expr.free_symbols for e in state.open):
                moves += [self.by_value(state, x), *without_cases(state, x)]
        moduli = sorted({node for e in state.open for node in e.expr.atoms(sympy.Abs)}, key=lambda x: (size(x), str(x)))
        if len(moduli) > 1 and (stretches := stretches_of(moduli, state)):
            moves.append(Move(Rank.SAVES_CASES, partial(by_stretch, state, moduli, stretches)))
        elif moduli:
            moves.append(Move(Rank.SIGN_OF_A_MODULUS, partial(self._by_sign, state, moduli[0])))
        return sorted(moves, key=lambda move: move.score)

    def _on(self, reading: s.FactoredEquation, rest: State, state: State) -> Iterator[Move]:
        """`rest` is the state without this equation."""
        factors = reading.may_vanish
        if not factors:
            yield Move(Rank.CONTRADICTION, lambda: Consequence((s.Deduction(reading, s.Absurd()),), s.Closed()))
            return
        unknowns = state.unknowns_in(sympy.Mul(*factors))
        if len(unknowns) == 1 and unknowns[0] not in state.listed:
            with suppress(TooHard):
                yield (move := self._roots(reading, unknowns[0], rest))
                if move.score < Rank.NUMERICAL_ROOT:
                    return
        if len(factors) > 1:
            if len(factors) <= _MOST_CASES:
                yield Move(
                    Rank.SIMPLIFIES + PER_CASE * len(factors), partial(self._split, reading, list(factors), rest, False)
                )
            return
        (factor,) = factors
        squares = as_squares(factor)
        if squares and not squares.constant and len(squares.parts) > 1:
            yield Move(Rank.EACH_SQUARE_ZERO, partial(self._each_zero, reading, rest))
            return
        for unknown in state.free_in(factor):
            yield from self._isolations(reading, unknown, rest)
        if len(unknowns) > 1 and (cases := angle_cases(factor, state)) is not None and len(cases) <= _MOST_CASES:
            yield Move(Rank.CASES_BY_VALUE + PER_CASE * len(cases), partial(self._split, reading, cases, rest, True))
        if len(state.detours) < _MOST_DETOURS:
            for rule, before, after in rewritings(factor, state):
                new = collected(after[0] - after[1])
                if new not in state.detours and (len(unknowns) == 1 or rest.open or rule is not s.Rule.SQUARE):
                    result = s.Rewritten(rule, next(self.labels), before, after)
                    made = rest if is_zero(new) else rest.without(None, s.Equation(result.label, new))
                    made = replace(made, detours=state.detours | {new}, squared=state.squared or rule is s.Rule.SQUARE)
                    several = Rank.SIMPLIFIES if rule is s.Rule.LOGARITHM else Rank.REWRITING
                    score = Rank.ONE_UNKNOWN if len(unknowns) == 1 else several
                    yield Move(score, partial(Consequence, (s.Deduction(reading, result),), made))

    def _isolated(self, factor: Sym, unknown: Sym, rest: State) -> tuple[Number, ...]:
        key = factor, unknown, *rest.region.ends(unknown)
        if key not in self._not_isolated:
            with suppress(TooHard):
                return bounded_roots(factor, unknown, rest)
        self._not_isolated.add(key)
        raise TooHard

    def _roots(self, reading: s.FactoredEquation, unknown: Sym, rest: State) -> Move:
        found, monotone, is_numerical = [], None, False
        roots: tuple[Number, ...]
        angles = [call for factor in reading.may_vanish for call in factor.atoms(sympy.sin, sympy.cos, sympy.tan)]
        bounded = any(unknown in call.free_symbols for call in angles)
        if not bounded or rest.region.samples(unknown):
            for factor in reading.may_vanish:
                try:
                    found.append(solve(factor, unknown, rest.region, rest.system.letters))
                except TooHard:
                    if is_numerical:
                        raise
                    is_numerical = True
                    # With its denominators cleared it may no longer be monotone.
                    forms = [factor, reading.expr] if len(reading.may_vanish) == 1 else [factor]
                    if only := next(filter(None, (only_root(form, unknown, rest) for form in forms)), None):
                        roots, monotone, bounded = (only[0],), only[1], False
                    else:
                        roots, bounded = self._isolated(factor, unknown, rest), True
                    found.append(Solved(roots))
                except Unsettled:
                    if len(rest.open) > 0:
                        raise TooHard from None
                    raise
        own = [(c, Condition(expr, c.signs)) for c, expr in rest.conditions if rest.unknowns_in(expr) == [unknown]]
        own.sort(key=lambda pair: pair[0].expr != unknown)
        values, refused = [], []
        for root in distinct([root for solved in found for root in solved.roots]):
            at = rough({**rest.system.letters, unknown.name: root})
            if broken := next(((stated, now) for stated, now in own if not holds(now, at)), None):
                level = None
                with suppress(ArithmeticError):
                    level = value_at(broken[1].expr, {**at, unknown.name: root})
                if not bounded or broken[0].signs == NONZERO:
                    refused.append(s.Rejected(root, broken[0], level))
            else:
                values.append(root)
        leads = [parts[max(parts)] for factor in reading.may_vanish if (parts := by_power(factor, unknown))]
        letters = [rest.generic(x) for lead in leads for x in factored(lead).zeros if not rest.nonzero(x)]
        reading = reading._replace(provisos=(*reading.provisos, *letters))
        through = tuple(pair for solved in found for pair in solved.through)
        if through:
            through += tuple((unknown, root) for solved in found if not solved.through for root in solved.roots)
        result = s.Roots(unknown, tuple(values), through, tuple(refused), bounded, monotone, is_numerical)

        def make() -> Consequence:
            if len(values) == 1 and _is_short(values[0]):
                after = after_putting(rest, unknown, rest.system.formula(values[0]))
                return Consequence((s.Deduction(reading, result._replace(follows=what_follows(after, rest))),), after)
            listed = replace(rest, listed={**rest.listed, unknown: tuple(values)})
            return Consequence((s.Deduction(reading, result),), listed if values else s.Closed())

        alone = not any(unknown in e.expr.free_symbols for e in rest.open)
        short = all(map(_is_short, values))
        if is_numerical:
            return Move(Rank.NUMERICAL_ROOT, make)
        if alone or not values or (len(values) == 1 and short):
            return Move(Rank.LAST_USE_OF_AN_UNKNOWN if values else Rank.NO_ROOT, make)
        return Move(Rank.ONE_UNKNOWN if short else Rank.LONG_ROOTS, make)

    def _isolations(self, reading: s.FactoredEquation, unknown: Sym, rest: State) -> Iterator[Move]:
        (factor,) = reading.may_vanish
        parts = by_power(factor, unknown)
        if parts is None and (root := lettered_root(factor, unknown, rest)) is not None:
            score = Rank.ONE_UNKNOWN if rest.unknowns_in(factor) == [unknown] else Rank.ROOT_OF_A_FORMULA
            yield Move(score, partial(self._isolate, reading, unknown, root, None, rest))
        if parts is None or len(parts) != 2 or 0 not in parts:
            return
        index, source = max(parts), reading.source
        fresh = isinstance(source, s.Equation) and source.label not in rest.spent
        rate, other, numbered = parts[index], parts[0], isinstance(reading.source, s.Equation)
        bias = PER_TERM * len(terms(factor)) + (FOR_A_MULTIPLIER if unknown in rest.system.multipliers else 0)
        divisor = divisor_of(rate, other, rest) if rest.unknowns_in(rate) else None
        if rest.unknowns_in(rate) and not divisor:
            if index == 1 and numbered and rest.open and size(rate) < 12:
                yield Move(
                    Rank.CASES_FOR_A_DIVISOR + PER_SIZE * size(factor), partial(self._by_divisor, reading, rate, rest)
                )
            return
        value = simplest(-other / rate)
        if size(value) > _LONGEST_VALUE:
            return
        if index == 1:
            score = Rank.SIMPLIFIES if degree(factor, rest.system.unknowns) == 1 else Rank.NONLINEAR_SUBSTITUTION
            if divisor and divisor.leftover is not None:
                score = Rank.DIVISION_BY_ARGUMENT
            elif divisor:
                score = Rank.DIVISION_FOR_A_MULTIPLIER if unknown in rest.system.multipliers else Rank.DIVISION
            plain = 0 if abs(rate) == 1 else FOR_A_COEFFICIENT
            yield Move(score + bias + plain, partial(self._isolate, reading, unknown, value, divisor, rest))
        elif len(terms(value)) == 1 and (root := monomial_root(value, index, unknown, rest)) is not None:
            score = Rank.SIMPLIFIES if degree(root, rest.system.unknowns) == 1 else Rank.ROOT_OF_A_FORMULA
            yield Move(score + bias, partial(self._isolate, reading, unknown, root, divisor, rest))
        elif index % 1 == 0 and fresh and not divisor:
            plain = not value.free_symbols & rest.system.multipliers
            if plain and any(is_in_powers(e.expr, unknown, int(index)) for e in rest.open):
                yield Move(
                    Rank.SUBSTITUTION_OF_A_POWER + bias,
                    partial(self._by_power, reading, unknown, int(index), value, rest),
                )

    def _isolate(
        self, reading: s.FactoredEquation, unknown: Sym, value: Sym, divisor: s.Divisor | None, rest: State
    ) -> Consequence:
        below = [base for base, n in factored(value).powers if n < 0 and not rest.unknowns_in(base)]
        reading = reading._replace(
            provisos=(*reading.provisos, *[rest.generic(x) for x in below if not rest.nonzero(x)])
        )
        known = rest.assuming(divisor.condition._replace(signs=NONZERO)) if divisor else rest
        after = after_putting(known, unknown, value)
        return Consequence(
            (s.Deduction(reading, s.Isolated(unknown, value, divisor, what_follows(after, rest))),), after
        )

    def _by_power(self, reading: s.FactoredEquation, unknown: Sym, index: int, value: Sym, rest: State) -> Consequence:
        """The equation stays, to give the unknown itself later."""
        equations = []
        for e in rest.equations:
            now = e.expr
            if is_in_powers(now, unknown, index):
                now = written(without_square(terms(now), unknown, value, index))
            if not is_zero(now):
                equations.append(e if now == e.expr else s.Equation(e.label, now, s.Change.FORMULAS))
        source = reading.source
        assert isinstance(source, s.Equation)
        after = replace(rest, equations=(*equations, source), spent=rest.spent | {source.label})
        return Consequence((s.Deduction(reading, s.PowerIsolated(unknown**index, value)),), after)

    def _each_zero(self, reading: s.FactoredEquation, rest: State) -> Consequence:
        squares = as_squares(reading.may_vanish[0])
        assert squares
        kept = tuple(s.Kept(next(self.labels), base) for _, base in squares.parts)
        after = rest.without(None, *[s.Equation(*equation) for equation in kept])
        return Consequence((s.Deduction(reading, s.EachZero(squares, kept)),), after)

    def _branch(self, factor: Sym, besides: list[Condition[Sym]], rest: State) -> Branch:
        state = replace(rest, besides=(*rest.besides, *besides))
        unknowns = state.free_in(factor)
        if degree(factor, rest.system.unknowns) == 1 or len(terms(factor)) == 2:
            for unknown in unknowns[::-1]:
                parts = by_power(factor, unknown) or {}
                if set(parts) <= {0, 1} and 1 in parts and not parts[1].free_symbols:
                    value = simplest(-parts.get(0, sympy.S.Zero) / parts[1])
                    after = after_putting(state, unknown, value)
                    return Branch(s.Isolated(unknown, value, None, what_follows(after, state)), tuple(besides), after)
        kept = s.Kept(next(self.labels), factor)
        # An equation with this same factor holds now.
        state = replace(state, equations=tuple(e for e in state.equations if factor not in factored(e.expr).zeros))
        return Branch(kept, tuple(besides), state.without(None, s.Equation(*kept)))

    def _split(self, reading: s.FactoredEquation, factors: list[Sym], rest: State, angle: bool) -> Consequence:
        branches = []
        for place, factor in enumerate(factors):
            besides = [Condition(earlier, NONZERO) for earlier in factors[:place] if earlier.is_Symbol]
            branches.append(self._branch(factor, besides, rest))
        return Consequence((s.Deduction(reading, s.Alternatives(len(factors), angle)),), branches or s.Closed())

    def _by_divisor(self, reading: s.FactoredEquation, rate: Sym, rest: State) -> Consequence:
        assert isinstance(reading.source, s.Equation)
        state = rest.without(None, reading.source)
        rate = collected(sympy.Mul(*rest.read(reading.source, rate).may_vanish))
        condition = Condition(rate, NONZERO)
        return Consequence((), [self._branch(rate, [], state), Branch(condition, (), state.assuming(condition))])

    def by_value(self, state: State, unknown: Sym) -> Move:
        return Move(
            Rank.CASES_BY_VALUE + PER_CASE * len(state.listed[unknown]), partial(self._by_value, state, unknown)
        )

    def _by_value(self, state: State, unknown: Sym) -> Consequence:
        branches = []
        for value in map(state.system.formula, state.listed[unknown]):
            after = after_putting(state, unknown, value)
            branches.append(Branch(s.Isolated(unknown, value, None, what_follows(after, state)), (), after))
        return Consequence((), branches)

    def _by_sign(self, state: State, modulus: Sym) -> Consequence:
        inner, branches = modulus.args[0], []
        possible = state.region.signs(inner)
        for side, signs in ((-1, NEGATIVE), (1, NONNEGATIVE if 0 in possible else POSITIVE)):
            if signs & possible:
                condition = Condition(inner, signs)
                branches.append(Branch(condition, (), after_putting(state.assuming(condition), modulus, side * inner)))
        return Consequence((), branches)

    def combined(self, state: State) -> list[Move]:
        """Add or subtract two equations, or multiply them crosswise to be rid of a multiplier."""
        if len(state.detours) >= _MOST_DETOURS:
            return []
        readings = [state.read(e, e.expr) for e in state.open if size(e.expr) <= _LONGEST_COMBINED]
        moves = []
        for first, second in combinations([reading for reading in readings if reading.may_vanish][:5], 2):
            a, b = reduced(first), reduced(second)
            for weights, gone in combinations_of(a, b, state):
                new = collected(weights[0] * a + weights[1] * b)
                longer = len(terms(new)) > (_MOST_TERMS_COMBINED if gone else max(len(terms(a)), len(terms(b))) + 1)
                if longer or new in state.detours or is_zero(new):
                    continue
                reading = state.read(s.Combined(0, 0, weights, gone), new)
                simpler = max(map(size, reading.may_vanish), default=0) < min(size(a), size(b))
                shorter = simpler and len(terms(new)) <= min(len(terms(a)), len(terms(b)))
                if gone or shorter or (simpler and len(reading.may_vanish) > 1):
                    score = Rank.COMBINATION + PER_SIZE * max(map(size, reading.may_vanish), default=0)
                    score += FOR_NO_FACTORS if len(reading.may_vanish) == 1 else 0
                    moves.append(Move(score, partial(self._combine, first, second, reading, state)))
        return sorted(moves, key=lambda move: move.score)

    def _combine(
        self, first: s.FactoredEquation, second: s.FactoredEquation, reading: s.FactoredEquation, state: State
    ) -> Consequence:
        steps, labels = [], []
        for one in (first, second):
            source = one.source
            assert isinstance(source, s.Equation)
            if source.change or reduced(one) != one.expr:
                kept = s.Kept(next(self.labels), reduced(one))
                steps.append(s.Deduction(one, kept))
                state, source = state.without(source.label, s.Equation(*kept)), s.Equation(*kept)
            labels.append(source.label)
        assert isinstance(reading.source, s.Combined)
        combined = reading.source._replace(first=labels[0], second=labels[1])
        reading = reading._replace(source=combined)
        # With a number as its weight, the second follows from the first and the sum.
        rest = state.without(None if combined.weights[1].free_symbols else labels[1])
        rest = replace(rest, detours=rest.detours | {reading.expr})
        direct = [m for m in self._on(reading, rest, rest) if m.score < Rank.NUMERICAL_ROOT]
        if direct:
            outcome = min(direct, key=lambda move: move.score).make()
            return outcome._replace(steps=(*steps, *outcome.steps))
        kept = s.Kept(next(self.labels), reduced(reading))
        return Consequence((*steps, s.Deduction(reading, kept)), rest.without(None, s.Equation(*kept)))
