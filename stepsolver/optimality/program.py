"""A function and its constraints, with what their formulas imply: a domain, creases and periods."""

from collections.abc import Iterator, Sequence
from enum import Enum
from fractions import Fraction
from functools import cached_property
from math import gcd, lcm
from typing import NamedTuple

import sympy

from ..algebra.bounded import has_poles
from ..algebra.letters import Conditions
from ..algebra.linear import Vector
from ..algebra.objective import Objective
from ..algebra.powers import gathered_at, has_lettered_power
from ..algebra.region import NIL, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, Condition, Region, polynomial_roots
from ..algebra.terms import Sym, collected, degree, factored, fraction, is_zero, rational, simplest, slope
from ..algebra.values import Values
from ..formulas.bridge import symbol, to_sympy
from ..formulas.evaluate import NUMBERS, Evaluator, constant_value
from ..formulas.expression import Call, Expr, Name, Neg, Num, Power, Product, Quotient, Sum, walk
from ..numbers.functions import has_real_root, sympy_value
from ..numbers.number import Number

MINIMUM, MAXIMUM = 1, -1
_WAVES = (sympy.sin, sympy.cos, sympy.tan)


class Relation(Enum):
    EQUAL = "="
    AT_MOST = "<="
    AT_LEAST = ">="
    BELOW = "<"
    ABOVE = ">"
    UNEQUAL = "!="


_SIGNS = {Relation.BELOW: frozenset({-1}), Relation.ABOVE: POSITIVE, Relation.UNEQUAL: NONZERO}


def _difference(left: Expr, right: Expr) -> Expr:
    def parts(expr: Expr) -> tuple[Expr, ...]:
        return () if isinstance(expr, Num) and not expr.value else expr.parts if isinstance(expr, Sum) else (expr,)

    found = [*parts(left), *[part.parts[0] if isinstance(part, Neg) else Neg(part) for part in parts(right)]]
    return Sum(*found) if len(found) > 1 else found[0] if found else left


class Constraint(NamedTuple):
    left: Expr
    relation: Relation
    right: Expr

    @property
    def is_open(self) -> bool:
        """It only limits the domain, and gets no multiplier."""
        return self.relation in _SIGNS

    @property
    def g(self) -> Expr:
        """g = 0 or g ≤ 0."""
        flipped = self.relation is Relation.AT_LEAST
        return _difference(self.right, self.left) if flipped else _difference(self.left, self.right)

    @property
    def opposite(self) -> Expr:
        flipped = self.relation is Relation.AT_LEAST
        return _difference(self.left, self.right) if flipped else _difference(self.right, self.left)


class Crease(NamedTuple):
    """Where `expr` is 0 a gradient's formula has no value: that of f, or of the constraint with this index."""

    expr: Sym
    owner: int | None


class Period(NamedTuple):
    """The stationary points repeat when `length` is added to the variable. `exact` says that f repeats too."""

    variable: Sym
    length: Sym
    exact: bool


class Program:
    def __init__(self, objective: Objective, stated: Sequence[Constraint], kept: Conditions | None, name: str = "f"):
        """`name` is the function's."""
        self.name = name
        self.objective, self.stated, self.kept = objective, tuple(stated), kept
        self.constraints = tuple(c for c in stated if not c.is_open)
        self.names = objective.variables
        self.letters: Values = {name: kept.letter(name) for name in kept.names} if kept else {}
        formulas = [objective.expr, *(side for c in stated for side in (c.left, c.right))]
        facts = [Condition(sympy_value(fact.value), fact.signs) for fact in (kept.given if kept else ())]
        needed = [need for formula in formulas for need in _needs(formula)]
        if self.constraints:
            needed += [(factor, NONNEGATIVE) for formula in formulas for factor in _under_roots(formula)]
        natural = [Condition(to_sympy(expr), signs) for expr, signs in needed]
        asked = [Condition(to_sympy(_difference(c.left, c.right)), _SIGNS[c.relation]) for c in stated if c.is_open]

        # SymPy may take √(xy) apart only if it knows the signs.
        known = Region([*facts, *natural, *asked])
        self._typed = {x: _typed(x, known) for x in map(symbol, (*self.names, *self.letters))}
        self.symbols = tuple(self._typed[symbol(name)] for name in self.names)
        self.given = Region(self._retyped(facts))
        self.asked = self._retyped(asked)
        self.natural = _needed(self._retyped(natural), self.given)
        self.domain = (*self.asked, *[c for c in self.natural if not self.given.within(*self.asked).shows(c)])
        # The formulas of the domain as they were typed, by what they are when multiplied out.
        self.typed = {collected(self.sym(expr)): expr for expr, _ in needed}
        self.f = self.sym(objective.expr)
        self.gs = tuple(self.sym(c.g) for c in self.constraints)
        self.equalities = tuple(i for i, c in enumerate(self.constraints) if c.relation is Relation.EQUAL)
        self.inequalities = tuple(i for i in range(len(self.gs)) if i not in self.equalities)

    def __reduce__(self) -> tuple[object, ...]:
        return Program, (self.objective, self.stated, self.kept, self.name)

    def _retyped(self, conditions: Sequence[Condition]) -> tuple[Condition, ...]:
        return tuple(Condition(collected(c.expr.xreplace(self._typed)), c.signs) for c in conditions)

    @cached_property
    def has_decimal_powers(self) -> bool:
        formulas = [self.objective.expr, *[c.g for c in self.constraints]]
        powers = [node.parts[1] for formula in formulas for node in walk(formula) if isinstance(node, Power)]
        return any(isinstance(node, Num) and node.places for power in powers for node in walk(power))

    def sym(self, expr: Expr) -> Sym:
        return to_sympy(expr).xreplace(self._typed)

    def formula(self, value: Number) -> Sym:
        """With its letters as the symbols that stand in f."""
        return sympy_value(value).xreplace(self._typed)

    def gradient(self, expr: Sym) -> tuple[Sym, ...]:
        return tuple(slope(expr, x) for x in self.symbols)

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
        return gathered_at(plain, values, self.formula, self.given)

    def is_opaque(self, x: Vector) -> bool:
        """With letters in its exponents, a value at this point may be 0 and not look it."""
        return any(entry.conditions and has_lettered_power(self.formula(entry)) for entry in x)

    def value(self, x: Vector) -> Number:
        if self.letters and has_lettered_power(self.f):
            return self.at(self.f, self.values(x))
        return Evaluator(NUMBERS, dict(zip(self.names, x, strict=True)))(self.objective.expr)

    @cached_property
    def bounds(self) -> tuple[Condition, ...]:
        return tuple(Condition(g, NIL if i in self.equalities else NONPOSITIVE) for i, g in enumerate(self.gs))

    @cached_property
    def region(self) -> Region:
        """The domain."""
        return self.given.within(*self.domain)

    @cached_property
    def feasible(self) -> Region:
        return self.region.within(*self.bounds)

    @cached_property
    def open_edges(self) -> list[Sym]:
        """What is 0 on the parts of its edge that the feasible set may lack."""
        # 1/x ≤ 2 keeps x from 0, but only as x ≠ 0 does.
        weak = [c for c in (*self.domain, *self.bounds) if 0 in c.signs and not has_poles(c.expr)]
        closed = self.given.within(*weak)
        return [c.expr for c in self.domain if 0 not in c.signs and not closed.shows(c)]

    @property
    def is_closed(self) -> bool:
        return not self.open_edges

    @cached_property
    def creases(self) -> tuple[Crease, ...]:
        found: dict[Sym, int | None] = {}
        edges = [(c.expr, None) for c in self.domain if 0 in c.signs]
        formulas = [(self.f, None), *zip(self.gs, range(len(self.gs)), strict=True)]
        for expr, owner in [*[(x, owner) for formula, owner in formulas for x in _kinks(formula, self)], *edges]:
            for factor in factored(expr).zeros:
                if factor.free_symbols & set(self.symbols) and 0 in self.region.signs(factor):
                    found[factor] = owner if found.get(factor, owner) == owner else None
        return tuple(Crease(*pair) for pair in sorted(found.items(), key=lambda pair: _place(pair[0])))

    @cached_property
    def angles(self) -> set[Sym]:
        return {x for expr in (self.f, *self.gs) for wave in expr.atoms(*_WAVES) for x in wave.free_symbols}

    @cached_property
    def periods(self) -> tuple[Period, ...]:
        waves = self.f.atoms(*_WAVES)
        loose = [x for x in self.symbols if any(x in wave.free_symbols for wave in waves)]
        loose = [x for x in loose if not any(x in c.expr.free_symbols for c in (*self.asked, *self.bounds))]
        return tuple(filter(None, (self._period(x, waves) for x in loose)))

    def _period(self, x: Sym, waves: set[Sym]) -> Period | None:
        rates = [slope(wave.args[0], x) for wave in waves if x in wave.free_symbols]
        ratios = [collected(rate / rates[0]) for rate in rates]
        if rates[0].free_symbols or not all(ratio.is_Rational for ratio in ratios):
            return None
        shares = list(map(fraction, ratios))
        unit = Fraction(gcd(*[r.numerator for r in shares]), lcm(*[r.denominator for r in shares]))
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
    def window(self) -> tuple[Condition, ...]:
        """One period of each variable that has one."""
        ends = [(Condition(x, NONNEGATIVE), Condition(x - length, frozenset({-1}))) for x, length, _ in self.periods]
        return tuple(condition for pair in ends for condition in pair)

    @property
    def one_period(self) -> Region:
        """A part of the feasible set on which f takes all its values."""
        return self.feasible.within(*self.window) if all(period.exact for period in self.periods) else self.feasible

    def unused(self, *names: str) -> str:
        """The first of these letters that the problem does not have, with or without an index."""
        taken = {name.rstrip("0123456789").partition("_")[0] for name in (*self.names, *self.letters, self.name)}
        return next((name for name in (*names, *"qrswkmnpabcd") if name not in taken), names[0])


def _place(expr: Sym) -> tuple[list[str], list[float]]:
    """By its variables, and then from left to right."""
    roots = polynomial_roots(expr, *expr.free_symbols) if len(expr.free_symbols) == 1 else None
    return sorted(x.name for x in expr.free_symbols), list(map(float, roots or ()))


def _repeats(condition: Condition, move: dict[Sym, Sym]) -> bool:
    moved = condition.expr.xreplace(move)
    return is_zero(moved - condition.expr) or (condition.signs == NONZERO and is_zero(moved + condition.expr))


def _typed(x: Sym, known: Region) -> Sym:
    signs = known.signs(x)
    if signs <= NONNEGATIVE:
        return sympy.Symbol(x.name, **{"positive" if signs == POSITIVE else "nonnegative": True})
    return x


def _needed(conditions: Sequence[Condition], given: Region) -> tuple[Condition, ...]:
    """Without those that the others imply."""
    kept: list[Condition] = []
    for expr, signs in conditions:
        kept += [Condition(factor, signs) for factor in (factored(expr).zeros if signs == NONZERO else [expr])]
    kept = list(dict.fromkeys(kept))
    for condition in kept[::-1]:
        # A sign is shown only where there is a value, so no condition may vouch for what it needs itself.
        others = [c for c in kept if c != condition and not (c.expr.has(condition.expr) and c.expr != condition.expr)]
        if given.within(*others).shows(condition):
            kept.remove(condition)
    return tuple(kept)


def _needs(formula: Expr) -> Iterator[tuple[Expr, frozenset[int]]]:
    """The signs that parts of a formula must have for it to have a value."""
    one = Num(Number(1))
    for node in walk(formula):
        match node:
            case Quotient([_, Call("ln", inner)]) if inner.names:
                yield Sum(inner, Neg(one)), NONZERO
            case Quotient([_, bottom]) if bottom.names:
                yield bottom, NONZERO
            case Power([base, exponent]) if base.names:
                count = None if exponent.names else constant_value(exponent)
                if count is None or count.conditions:
                    yield base, POSITIVE
                elif count.integer is None and (not has_real_root(count) or node in shares(formula)):
                    yield base, POSITIVE if count.sign < 0 else NONNEGATIVE
                elif count.sign < 0:
                    yield base, NONZERO
            case Call(function, inner) if inner.names:
                if function == "ln":
                    yield inner, POSITIVE
                elif function == "tan":
                    yield Call("cos", inner), NONZERO
                elif function == "acosh":
                    yield Sum(inner, Neg(one)), NONNEGATIVE
                elif function in ("asin", "acos", "atanh"):
                    signs = POSITIVE if function == "atanh" else NONNEGATIVE
                    yield from ((Sum(one, side), signs) for side in (inner, Neg(inner)))


def shares(formula: Expr) -> list[Expr]:
    """Powers such as x^0.4, or those of K^(1/3) L^(2/3), which nobody means for a negative base."""
    found: list[Expr] = []
    for node in walk(formula):
        powers = [part for part in (node.parts if isinstance(node, Product) else (node,)) if _is_fractional(part)]
        if len([power for power in powers if isinstance(power.parts[0], Name)]) > 1:
            found += powers
        found += [p for p in powers if any(isinstance(n, Num) and n.places for n in walk(p.parts[1]))]
    return found


def _under_roots(formula: Expr) -> list[Expr]:
    """The K and L of √(KL), which in a problem with constraints are not meant to be both negative."""
    bases = [node.parts[0] for node in walk(formula) if _is_fractional(node) and isinstance(node.parts[0], Product)]
    factors = [[part for part in base.parts if part.names] for base in bases]
    return [x for own in factors if len(own) > 1 and all(isinstance(x, Name) for x in own) for x in own]


def _is_fractional(expr: Expr) -> bool:
    if not isinstance(expr, Power) or expr.parts[1].names:
        return False
    return bool(expr.parts[0].names) and constant_value(expr.parts[1]).integer is None


def _kinks(expr: Sym, program: Program) -> list[Sym]:
    """What stands under a root or between bars, and below the line in the gradient."""
    inner = [node.args[0] for node in expr.atoms(sympy.Abs)]
    inner += [node.base for node in expr.atoms(sympy.Pow) if not node.exp.is_Integer]
    if not inner:
        return []
    below = [base for entry in program.gradient(expr) for base, count in factored(entry).powers if count < 0]
    zeros = {x for base in below for x in factored(base.args[0] if base.func is sympy.Abs else base).zeros}
    return sorted({x for base in inner for x in factored(base).zeros if x in zeros}, key=str)
