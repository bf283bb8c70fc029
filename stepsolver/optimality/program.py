"""A function and its constraints, with what their formulas imply: a domain, non-smooth sets and periods."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import sympy

from ..algebra.letters import Letters
from ..algebra.linear import Vector
from ..algebra.objective import Objective
from ..algebra.powers import gathered_at, has_lettered_power
from ..algebra.region import Region, polynomial_roots
from ..algebra.smoothness import has_poles, singular_parts
from ..algebra.terms import collected, common_measure, degree, derivative_of, factored, is_zero, simplest
from ..algebra.values import Values
from ..formulas.bridge import Sym, fraction, rational, symbol, to_sympy
from ..formulas.domain import singularities
from ..formulas.evaluate import NUMBERS, Evaluator
from ..formulas.expression import Expr, Gap, Neg, Num, Power, sum_of, summands, walk
from ..formulas.pieces import within
from ..numbers.functions import sympy_value
from ..numbers.number import Number
from ..numbers.signs import ANY, NEGATIVE, NIL, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, Condition
from .conventions import conventions

MINIMUM, MAXIMUM = 1, -1
_TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan)


def _difference(left: Expr, right: Expr) -> Expr:
    """left − right as one sum, without a side that is 0."""
    above, below = (() if isinstance(side, Num) and not side.value else summands(side) for side in (left, right))
    return sum_of([*above, *[part.parts[0] if isinstance(part, Neg) else Neg(part) for part in below]])


def standard_form(constraint: Condition[Gap], turned: bool = False) -> Expr:
    """The g of g = 0 or g ≤ 0; if `turned`, that of g ≥ 0. Of a strict inequality it is left − right."""
    gap = constraint.expr
    if (constraint.signs == NONNEGATIVE) != turned:
        return _difference(gap.right, gap.left)
    return _difference(gap.left, gap.right)


class NonSmoothSet(NamedTuple):
    """Where `expr` is 0 a gradient's formula has no value: that of f, or of the constraint with this index."""

    expr: Sym
    owner: int | None


class Period(NamedTuple):
    """The stationary points repeat when `length` is added to the variable. `exact` says that f repeats too."""

    variable: Sym
    length: Sym
    exact: bool


class Program:
    """The problem, in SymPy expressions. A constraint with a multiplier is known by its index in `constraints`.

    `stated` are all the constraints as typed. `constraints` are the equations and weak inequalities among them, and
    `gs` their standard forms. The `strict` inequalities get no multiplier: with the `natural_domain` of the formulas
    they make the `domain`. `assumptions` are the conditions of --keep, and `conventions` the signs that are left
    unsaid. `source` is the problem as it was typed, if its max, min or cases have been rewritten with moduli.
    """

    def __init__(
        self,
        objective: Objective,
        stated: Sequence[Condition[Gap]],
        kept: Letters | None,
        source: "Program | None" = None,
    ) -> None:
        self.objective, self.stated, self.kept, self.source = objective, tuple(stated), kept, source
        self.constraints = tuple(c for c in stated if not c.is_strict)
        self.names = objective.variables
        self.letters: Values = {name: Number(kept.letter(name)) for name in kept.names} if kept else {}
        formulas = [objective.expr, *(side for c in stated for side in (c.expr.left, c.expr.right))]
        facts = list(kept.given_region.conditions) if kept else []
        self.conventions = conventions(formulas, stated, Region(facts))
        needed = [*[need for formula in formulas for need in _needs(formula, self.conventions)], *self.conventions]
        natural = [Condition(to_sympy(expr), signs) for expr, signs in needed]
        strict = [Condition(to_sympy(standard_form(c)), c.signs) for c in stated if c.is_strict]

        # SymPy may take √(xy) apart only if it knows the signs.
        known = Region([*facts, *natural, *strict])
        self._signed_symbols = {x: _with_its_sign(x, known) for x in map(symbol, (*self.names, *self.letters))}
        self.symbols = tuple(self._signed_symbols[symbol(name)] for name in self.names)
        self.assumptions = Region(self._with_signed_symbols(facts))
        self.strict = self._with_signed_symbols(strict)
        self.natural_domain = needed_among(self._with_signed_symbols(natural), self.assumptions)
        self.domain = (
            *self.strict,
            *[c for c in self.natural_domain if not self.assumptions.within(*self.strict).shows(c)],
        )
        # The formulas of the domain as they were typed, by what they are when multiplied out.
        self.typed = {collected(self.sym(expr)): expr for expr, _ in needed}
        self.f = self.sym(objective.expr)
        self.gs = tuple(self.sym(standard_form(c)) for c in self.constraints)
        self.equalities = tuple(i for i, c in enumerate(self.constraints) if c.signs == NIL)
        self.inequalities = tuple(i for i in range(len(self.gs)) if i not in self.equalities)

    def __reduce__(self) -> tuple[object, ...]:
        return Program, (self.objective, self.stated, self.kept, self.source)

    def _with_signed_symbols(self, conditions: Sequence[Condition[Sym]]) -> tuple[Condition[Sym], ...]:
        return tuple(Condition(collected(c.expr.xreplace(self._signed_symbols)), c.signs) for c in conditions)

    @cached_property
    def has_decimal_powers(self) -> bool:
        formulas = [self.objective.expr, *[c.expr for c in self.constraints]]
        powers = [node.parts[1] for formula in formulas for node in walk(formula) if isinstance(node, Power)]
        return any(isinstance(node, Num) and node.places for power in powers for node in walk(power))

    def sym(self, expr: Expr) -> Sym:
        return to_sympy(expr).xreplace(self._signed_symbols)

    def formula(self, value: Number) -> Sym:
        """With its letters as the symbols that stand in f."""
        return sympy_value(value).xreplace(self._signed_symbols)

    def gradient(self, expr: Sym) -> tuple[Sym, ...]:
        return tuple(derivative_of(expr, x) for x in self.symbols)

    def hessian(self, expr: Sym) -> tuple[tuple[Sym, ...], ...]:
        return tuple(self.gradient(entry) for entry in self.gradient(expr))

    def is_linear(self, expr: Sym) -> bool:
        return degree(expr, self.symbols) in (0, 1)

    def values(self, x: Vector) -> Values:
        return {**self.letters, **dict(zip(self.names, x, strict=True))}

    def point(self, values: Values) -> Vector:
        return tuple(values[name] for name in self.names)

    def at(self, expr: Sym, values: Values) -> Number:
        plain = simplest(expr) if self.letters and has_lettered_power(expr) else expr
        return gathered_at(plain, values, self.formula, self.assumptions)

    def is_opaque(self, x: Vector) -> bool:
        """Whether a coordinate has kept letters in an exponent, so that a value there may be 0 and not look it."""
        return any(entry.conditions and has_lettered_power(self.formula(entry)) for entry in x)

    def value(self, x: Vector) -> Number:
        # Multiplied out, x^(1 − a) is x/xᵃ, which has no value at 0.
        if self.letters and has_lettered_power(self.f) and all(x):
            return self.at(self.f, self.values(x))
        return Evaluator(NUMBERS, dict(zip(self.names, x, strict=True)))(self.objective.expr)

    @cached_property
    def g_conditions(self) -> tuple[Condition[Sym], ...]:
        """g = 0 or g ≤ 0, for each constraint."""
        return tuple(Condition(g, NIL if i in self.equalities else NONPOSITIVE) for i, g in enumerate(self.gs))

    @property
    def conditions(self) -> tuple[Condition[Sym], ...]:
        """All that a feasible point meets."""
        return *self.domain, *self.g_conditions

    @cached_property
    def region(self) -> Region:
        """The domain."""
        return self.assumptions.within(*self.domain)

    @cached_property
    def feasible(self) -> Region:
        return self.region.within(*self.g_conditions)

    @cached_property
    def open_edges(self) -> list[Sym]:
        """The expressions that are 0 on the parts of the boundary that may not belong to the feasible set."""
        # 1/x ≤ 2 keeps x from 0, but only as x ≠ 0 does.
        weak = [c for c in self.conditions if 0 in c.signs and not has_poles(c.expr)]
        closed = self.assumptions.within(*weak)
        return [c.expr for c in self.domain if 0 not in c.signs and not closed.shows(c)]

    @property
    def is_closed(self) -> bool:
        return not self.open_edges

    @cached_property
    def nonsmooth(self) -> tuple[NonSmoothSet, ...]:
        found: dict[Sym, int | None] = {}
        edges = [(c.expr, None) for c in self.domain if 0 in c.signs]
        formulas = [(self.f, None), *zip(self.gs, range(len(self.gs)), strict=True)]
        for expr, owner in [*[(x, owner) for formula, owner in formulas for x in self.kinks(formula)], *edges]:
            for factor in factored(expr).zeros:
                if factor.free_symbols & set(self.symbols) and 0 in self.region.signs(factor):
                    found[factor] = owner if found.get(factor, owner) == owner else None
        return tuple(NonSmoothSet(*pair) for pair in sorted(found.items(), key=lambda pair: _place(pair[0])))

    def kinks(self, expr: Sym, unknowns: Sequence[Sym] = ()) -> list[Sym]:
        """The factors that are 0 at a corner or an edge of the expression, and stand below the line in its gradient."""
        inner = [part.expr for part in singular_parts(expr) if not part.is_denominator]
        if not inner:
            return []
        slopes = [derivative_of(expr, x) for x in unknowns or self.symbols]
        below = [base for entry in slopes for base, count in factored(entry).powers if count < 0]
        zeros = {x for base in below for x in factored(base.args[0] if isinstance(base, sympy.Abs) else base).zeros}
        return sorted({x for base in inner for x in factored(base).zeros if x in zeros}, key=str)

    @cached_property
    def angles(self) -> set[Sym]:
        return {x for expr in (self.f, *self.gs) for call in expr.atoms(*_TRIGONOMETRIC) for x in call.free_symbols}

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        bound = {x for c in (*self.strict, *self.g_conditions) for x in c.expr.free_symbols}
        return tuple(filter(None, (self.period(x) for x in self.symbols if x not in bound)))

    def period(self, x: Sym) -> Period | None:
        rates = [derivative_of(call.args[0], x) for call in self.f.atoms(*_TRIGONOMETRIC) if x in call.free_symbols]
        if not rates:
            return None
        ratios = [collected(rate / rates[0]) for rate in rates]
        if rates[0].free_symbols or not all(ratio.is_Rational for ratio in ratios):
            return None
        unit = common_measure(list(map(fraction, ratios)))
        for length in (turn * sympy.pi / abs(rates[0] * rational(unit)) for turn in (1, 2)):
            move = {x: x + length}
            if not all(_repeats(c, move) for c in self.domain):
                continue
            if is_zero(self.f.xreplace(move) - self.f):
                return Period(x, length, True)
            moved = [entry for entry in self.gradient(self.f) if entry != 0]
            scales = {factored(collected(entry.xreplace(move)) / entry).expr for entry in moved}
            if len(scales) == 1 and not (scale := scales.pop()).free_symbols and scale.is_positive:
                return Period(x, length, False)
        return None

    @property
    def window(self) -> tuple[Condition[Sym], ...]:
        """One period of each variable that has one."""
        ends = [(Condition(x, NONNEGATIVE), Condition(x - length, NEGATIVE)) for x, length, _ in self.periods]
        return tuple(condition for pair in ends for condition in pair)

    @property
    def one_period(self) -> Region:
        """A part of the feasible set on which f takes all its values."""
        return self.feasible.within(*self.window) if all(period.exact for period in self.periods) else self.feasible

    def unused(self, *names: str) -> str:
        """The first of these letters that the problem does not have, with or without an index."""
        taken = {
            name.rstrip("0123456789").partition("_")[0] for name in (*self.names, *self.letters, self.objective.name)
        }
        return next((name for name in (*names, *"qrswkmnpabcd") if name not in taken), names[0])


def _place(expr: Sym) -> tuple[list[str], list[float]]:
    """By its variables, and then from left to right."""
    roots = polynomial_roots(expr, *expr.free_symbols) if len(expr.free_symbols) == 1 else None
    return sorted(x.name for x in expr.free_symbols), list(map(float, roots or ()))


def _repeats(condition: Condition[Sym], move: dict[Sym, Sym]) -> bool:
    moved = condition.expr.xreplace(move)
    return is_zero(moved - condition.expr) or (condition.signs == NONZERO and is_zero(moved + condition.expr))


def _with_its_sign(x: Sym, known: Region) -> Sym:
    """The symbol, declared positive or non-negative if the conditions show that it is."""
    signs = known.signs(x)
    if signs <= NONNEGATIVE:
        return sympy.Symbol(x.name, **{"positive" if signs == POSITIVE else "nonnegative": True})
    return x


def needed_among(conditions: Sequence[Condition[Sym]], given: Region) -> tuple[Condition[Sym], ...]:
    """Without those that the others imply."""
    kept: list[Condition[Sym]] = []
    for expr, signs in conditions:
        kept += [Condition(factor, signs) for factor in (factored(expr).zeros if signs == NONZERO else [expr])]
    kept = list(dict.fromkeys(kept))
    for condition in kept[::-1]:
        # A sign is shown only where there is a value, so no condition may vouch for what it needs itself.
        others = [c for c in kept if c != condition and not (c.expr.has(condition.expr) and c.expr != condition.expr)]
        if given.within(*others).shows(condition):
            kept.remove(condition)
    return tuple(kept)


def natural_needs(program: Program, formula: Expr) -> list[Condition[Sym]]:
    """What a point must meet for one case of f to have a value."""
    return [Condition(collected(program.sym(expr)), signs) for expr, signs in _needs(formula, ())]


def _needs(formula: Expr, assumed: Sequence[Condition[Expr]]) -> Iterator[Condition[Expr]]:
    """What parts of a formula must meet for it to have a value. What stands in one of its cases is left out."""
    in_cases = {part for node in within(formula) if node.style == "cases" for x in node.values for part in walk(x)}
    for (expr, signs), operation in singularities(formula):
        if operation in in_cases:
            continue
        signs = signs.intersection(*[condition.signs for condition in assumed if condition.expr == expr])
        if signs != ANY:
            yield Condition(expr, signs)
