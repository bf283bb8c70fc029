"""The function that each round minimizes, with μ and the multipliers as letters."""

from collections.abc import Sequence
from functools import cached_property
from itertools import combinations
from typing import NamedTuple

import sympy

from ...algebra.linear import Vector
from ...algebra.points import is_empty
from ...algebra.region import Region
from ...algebra.terms import degree, derivative_of
from ...algebra.values import Values
from ...formulas.bridge import Sym
from ...formulas.expression import Expr, Name, Num, Sum, substitute, summands, whole
from ...formulas.literals import literal
from ...formulas.simplify import multiply
from ...numbers.number import HALF, Number
from ...numbers.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, Condition
from ..convexity import hessian_of
from ..lagrangian import lagrangian_for
from ..parametric import is_convex_problem, to_minimize, with_parameters
from ..program import MINIMUM, Program, standard_form
from .methods import Constraint, Method

_MOST_SWITCHES = 5


class Plan(NamedTuple):
    """How the run is to go. `mu` is the first μ, or Uzawa's step. `multipliers` are the first, for f + Σλg."""

    method: Method
    goal: int
    mu: Number
    factor: Number
    is_halved: bool
    multipliers: Vector
    rounds: int
    tolerance: Number | None
    # The page writes L = f − λg.
    minus: bool


class Piece:
    """The function where these inequalities have a positive switch. A barrier's has its equations' terms of L too."""

    def __init__(self, function: "PenaltyFunction", active: tuple[int, ...]) -> None:
        program, method = function.program, function.plan.method
        self.active, self.unknowns = active, function.unknowns
        terms, self.switches = [], dict[int, Condition[Sym]]()
        for i, constraint in enumerate(function.constraints):
            is_idle = i in function.switches and i not in active
            if i in function.kept:
                terms.append(multiply(whole(constraint.sign), constraint.multiplier, constraint.g))
            elif term := (method.idle_term if is_idle else method.term)(constraint, function.weight):
                terms += summands(term)
            if i in function.switches:
                self.switches[i] = Condition(function.switches[i], NONPOSITIVE if is_idle else POSITIVE)
        self.formula: Expr = Sum(*summands(function.f), *terms)
        self.expr = program.sym(self.formula)
        # All that a point of this piece meets.
        self.conditions = (*function.domain, *self.switches.values())

    @cached_property
    def gradient(self) -> tuple[Sym, ...]:
        return tuple(derivative_of(self.expr, x) for x in self.unknowns)

    @cached_property
    def hessian(self) -> tuple[tuple[Sym, ...], ...]:
        return hessian_of(self.expr, self.unknowns)

    @cached_property
    def is_quadratic(self) -> bool:
        return degree(self.expr, self.unknowns) in (0, 1, 2)


class PenaltyFunction:
    """`problem` is the problem as posed, and `program` the same with the letters."""

    def __init__(self, problem: Program, plan: Plan) -> None:
        method = plan.method
        self.problem, self.plan = problem, plan
        self.lagrangian = lagrangian_for(problem, (MINIMUM,), plan.minus)
        names = [m.name for m in self.lagrangian.multipliers]
        stems = {name.rstrip("0123456789") for name in names}
        choices = ("mu", "r", "rho") if "mu" in method.options else ("rho", "alpha", "r")
        self.mu_name = problem.unused(*[name for name in choices if name not in stems])
        signs = {self.mu_name: POSITIVE} if plan.factor != 1 else {}
        if not method.side:
            signs |= {name: ANY if i in problem.equalities else NONNEGATIVE for i, name in enumerate(names)}
        self.program = program = with_parameters(problem, signs)
        self.mu = program.sym(Name(self.mu_name))
        mu = Name(self.mu_name) if self.mu_name in signs else literal(plan.mu)
        self.weight = multiply(Num(HALF), mu) if plan.is_halved else mu
        self.f = to_minimize(problem, plan.goal)
        self.constraints = tuple(map(self._constraint, range(len(problem.gs))))
        # The equations that stay constraints of each round.
        self.kept = program.equalities if method.is_interior else ()
        self.unknowns = (*program.symbols, *[self.lagrangian.multipliers[i] for i in self.kept])
        self.inside = [Condition(program.gs[i], NEGATIVE) for i in program.inequalities if method.is_interior]
        self.domain = (*program.domain, *self.inside)
        switched = program.inequalities if method.has_cases else ()
        self.switches = {i: program.sym(method.switch(self.constraints[i], self.weight)) for i in switched}
        self._pieces: dict[tuple[int, ...], Piece] = {}

    def _constraint(self, i: int) -> Constraint:
        typed, is_inequality = self.problem.constraints[i], i in self.problem.inequalities
        turned = is_inequality and self.plan.minus
        slack = standard_form(typed, True) if is_inequality else None
        multiplier = Name(self.lagrangian.multipliers[i].name)
        return Constraint(standard_form(typed, turned), slack, multiplier, -1 if self.plan.minus else 1)

    @cached_property
    def formula(self) -> Expr:
        """The whole function, with max(0, …) where it has cases."""
        method, terms = self.plan.method, list[Expr]()
        for i, constraint in enumerate(self.constraints):
            if i not in self.kept:
                terms += summands((method.joined_term if i in self.switches else method.term)(constraint, self.weight))
        return Sum(*summands(self.f), *terms)

    def piece(self, active: Sequence[int]) -> Piece:
        key = tuple(active)
        if key not in self._pieces:
            self._pieces[key] = Piece(self, key)
        return self._pieces[key]

    @cached_property
    def pieces(self) -> list[Piece] | None:
        """All but those that are shown to hold no point; None if there are too many to go through."""
        if len(self.switches) > _MOST_SWITCHES:
            return None
        sets = (active for size in range(len(self.switches) + 1) for active in combinations(self.switches, size))
        pieces = list(map(self.piece, sets))
        if not self.plan.method.side or len(self.switches) < 2:
            return pieces
        return [piece for piece in pieces if not is_empty(Region(piece.switches.values()))]

    @cached_property
    def is_convex(self) -> bool:
        """Each method's term is a convex and rising function of g, or a convex function of a linear h."""
        return is_convex_problem(self.problem, self.plan.goal, self.inside)

    def values(self, mu: Number, multipliers: Vector) -> Values:
        """Of the letters, in a round with this μ and these multipliers of f + Σλg."""
        own = zip(self.lagrangian.multipliers, self.lagrangian.usual(multipliers), strict=True)
        return {self.mu_name: mu} | {m.name: value for m, value in own if m not in self.unknowns}

    def formula_at(self, mu: Number, multipliers: Vector) -> Expr:
        return substitute(self.formula, {name: literal(x) for name, x in self.values(mu, multipliers).items()})

    def weight_at(self, mu: Number) -> Number:
        return mu / 2 if self.plan.is_halved else mu

    def estimates_on(self, piece: Piece) -> tuple[Sym, ...]:
        """Of the multipliers of f + Σλg, as formulas in the unknowns. For a method in which μ moves."""
        weight, found = self.program.sym(self.weight), []
        for i, g in enumerate(self.program.gs):
            if i in self.kept:
                found.append(self.lagrangian.multipliers[i] * self.lagrangian.signs[i])
            elif i in self.switches and i not in piece.active:
                found.append(sympy.S.Zero)
            else:
                found.append(self.plan.method.estimate(g, sympy.S.Zero, weight))
        return tuple(found)
