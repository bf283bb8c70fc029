"""The optimum of the dual problem, the point that it gives back, and the gap."""

from contextlib import suppress
from dataclasses import replace

import sympy

from ...algebra.asymptotes import limit
from ...algebra.linear import Vector
from ...algebra.objective import Objective
from ...algebra.points import is_empty, points_in
from ...algebra.region import holds
from ...algebra.terms import FAILURES, collected, derivative_of
from ...algebra.values import Values, rough, same, value_at
from ...equations.derivation import Solver
from ...formulas.bridge import Sym, from_sympy
from ...formulas.expression import comparison, substitute, whole
from ...formulas.literals import literal
from ...numbers.number import ZERO, Number
from ...numbers.signs import NEGATIVE, NIL, Condition
from ...records import Record
from ...referee.case import Case
from ...referee.extrema import refutes_global
from ...referee.withdrawal import is_refuted
from ..convexity import is_convex_set, prove
from ..lagrangian import normals, rank
from ..parametric import Stationarity, is_convex_problem, stationarity
from ..program import Program
from ..refutation import witnesses
from ..solution import Solution, solution_of
from .finite import Quadratic
from .function import DualLagrangian, Formula, NowhereFinite, dual_function
from .relaxation import relaxed_optimum


class Attained(Record):
    """`multipliers` are those of the page. `by_formula` is false where the value is that of L at the primal point."""

    multipliers: Vector
    value: Number
    by_formula: bool = True
    # They lie on the edge of the set on which the formula holds.
    is_on_edge: bool = False


class Approached(Record):
    """The one multiplier tends to `end`, which is None for infinity on this `side`. `value` is None for no bound.

    With several multipliers `side` is 0, and there is no bound.
    """

    end: Number | None
    side: int
    value: Number | None


class ByDerivatives(Record):
    """The multipliers of `zeros` are 0, and the derivatives by the others are solved for 0.

    `free` is the same with none set to 0, where its solution breaks a sign.
    """

    program: Program
    zeros: tuple[int, ...]
    working: Stationarity | None
    free: Stationarity | None
    slopes: Vector


class Qualification(Record):
    """What Slater's theorem says. `inside` is a feasible point at which each curved inequality is strict.

    `obstacle` is shown to keep the problem from being convex: the index of a constraint, or −1 for f.
    """

    is_convex: bool
    inside: Vector | None = None
    has_no_inside: bool = False
    obstacle: int | None = None
    # Linear constraints are enough only if a feasible point lies inside the domain.
    is_linear_enough: bool = False


class Duality(Record):
    lagrangian: DualLagrangian
    function: Formula | NowhereFinite | None
    optimum: Attained | Approached | None
    derivatives: ByDerivatives | None
    solution: Solution
    qualification: Qualification
    withdrawn: bool = False

    @property
    def value(self) -> Number | None:
        return self.optimum.value if self.optimum else None

    @property
    def gap(self) -> Number | None:
        best, value = self.solution.best, self.value
        if best is None or value is None or not self.solution.is_global:
            return None
        return ZERO if same(best.f, value) else (best.f - value) * self.solution.goal

    @property
    def has_unique_multipliers(self) -> bool:
        """Without a gap they are multipliers at the primal optimum, which independent gradients make unique."""
        problem, best = self.lagrangian.problem, self.solution.best
        if not (best and isinstance(self.optimum, Attained)) or self.gap is None or self.gap:
            return False
        at = problem.values(best.x)
        active = [i for i, g in enumerate(problem.gs) if not value_at(g, rough(at))]
        return rank(normals(problem, active, rough(at))) == len(active)

    @property
    def is_solved(self) -> bool:
        has_dual = isinstance(self.function, NowhereFinite) or (self.function is not None and self.optimum is not None)
        return has_dual and self.solution.is_settled

    @property
    def recovered(self) -> Vector | None:
        """The minimizer of L at the best multipliers, where the formulas give all of it."""
        function, optimum = self.function, self.optimum
        if isinstance(function, Formula) and isinstance(optimum, Attained) and not function.fixed:
            with suppress(*FAILURES):
                at = values_of(self.lagrangian, optimum.multipliers)
                formulas = (function.known.formula(function.minimizer[name]) for name in function.known.names)
                return tuple(value_at(formula, at) for formula in formulas)
        return None


def values_of(lagrangian: DualLagrangian, multipliers: Vector) -> Values:
    return dict(zip(lagrangian.signs, multipliers, strict=True))


def duality(problem: Program, goal: int, minus: bool) -> Duality:
    lagrangian, solution = DualLagrangian(problem, goal, minus), solution_of(problem, goal)
    function, qualification = dual_function(lagrangian), _qualification(problem, goal)
    optimum: Attained | Approached | None = None
    derivatives = None
    if not isinstance(function, NowhereFinite):
        optimum = _from_the_primal(lagrangian, function, solution, qualification.is_convex)
        if optimum:
            # No feasible point is better than a value of the dual function.
            solution = replace(solution, is_global=True)
    if isinstance(function, Formula):
        with suppress(*FAILURES):
            program = dual_program(lagrangian, function)
            optimum = optimum or _by_itself(lagrangian, function, program)
            if isinstance(optimum, Attained) and optimum.by_formula:
                derivatives = _by_derivatives(lagrangian, function, program, optimum.multipliers)
        with suppress(*FAILURES):
            optimum = optimum or _on_an_edge(lagrangian, function)
    found = Duality(lagrangian, function, optimum, derivatives, solution, qualification)
    if found.recovered:
        found = replace(found, solution=solution.at(found.recovered, None))
    return _refereed(found)


def _from_the_primal(
    lagrangian: DualLagrangian, function: Formula | None, solution: Solution, is_convex: bool
) -> Attained | None:
    """The multipliers of the primal optimum, if the dual function there is as good as f."""
    for best in solution.optima:
        if best.multipliers is None:
            continue
        multipliers = lagrangian.convention.usual(best.multipliers)
        at = values_of(lagrangian, multipliers)
        with suppress(*FAILURES):
            if function and all(holds(c, rough(at)) for c in function.conditions):
                value = value_at(function.value, at)
                if same(value, best.f):
                    return Attained(multipliers, best.f if best.f.exact else value)
                continue
        if is_convex or _is_convex_with(lagrangian, at):
            return Attained(multipliers, best.f, by_formula=False)
    return None


def _is_convex_with(lagrangian: DualLagrangian, at: Values) -> bool:
    problem = lagrangian.problem
    if not all(value.fits(8) for value in at.values()) or not is_convex_set(
        problem.domain, problem.symbols, problem.assumptions
    ):
        return False
    expr = problem.sym(substitute(lagrangian.formula, {name: literal(value) for name, value in at.items()}))
    return prove(expr, problem.symbols, problem.region, lagrangian.goal) is not None


def dual_program(lagrangian: DualLagrangian, function: Formula) -> Program:
    """With the multipliers as its variables."""
    conditions = [*lagrangian.program.assumptions.conditions, *function.conditions]
    stated = [comparison(from_sympy(expr), signs, whole(0)) for expr, signs in conditions]
    name = lagrangian.problem.unused("q", "theta", "d")
    return Program(Objective(from_sympy(function.value), list(lagrangian.signs), name), stated, None)


def _by_itself(lagrangian: DualLagrangian, function: Formula, program: Program) -> Attained | Approached | None:
    goal = -lagrangian.goal
    found = solution_of(program, goal)
    if found.best and (found.is_global or found.best.multipliers is not None):
        # The dual function is concave, so a local maximum is global.
        return Attained(found.best.x, found.best.f)
    if len(program.symbols) > 1 and found.is_unbounded:
        return Approached(None, 0, None)
    if len(program.symbols) > 1 or not found.is_not_attained:
        return None
    (u,), ends = program.symbols, []
    for side, end in zip((-1, 1), program.feasible.ends(u), strict=True):
        place = end and value_at(end.value, {})
        reached = limit(program.f, u, place, side)
        if reached.value is not None or reached.sign == -goal:
            ends.append(Approached(place, side, reached.value))
    unbounded = [x for x in ends if x.value is None]
    return unbounded[0] if unbounded else min(ends, key=lambda x: goal * (x.value or ZERO).real, default=None)


def _on_an_edge(lagrangian: DualLagrangian, function: Formula) -> Attained | None:
    parabolas = [part for part in function.parts if isinstance(part, Quadratic) and len(part.variables) == 1]
    if not any(part.has_edge for part in parabolas):
        return None
    found = relaxed_optimum(lagrangian.problem, lagrangian.goal, [part.variables[0] for part in parabolas])
    if found is None:
        return None
    multipliers = lagrangian.convention.usual(found[0])
    is_inside = all(holds(c, rough(values_of(lagrangian, multipliers))) for c in function.conditions)
    return Attained(multipliers, found[1], is_on_edge=not is_inside)


def _by_derivatives(
    lagrangian: DualLagrangian, function: Formula, program: Program, best: Vector
) -> ByDerivatives | None:
    """Where only the signs of the multipliers bind."""
    at, symbols = program.values(best), program.symbols
    if not all(value_at(c.expr, at) for c in function.conditions) or program.is_linear(program.f):
        return None
    zeros = tuple(i for i in lagrangian.problem.inequalities if not best[i])
    slopes = tuple(value_at(derivative_of(program.f, u), at) for u in symbols)
    zeros = zeros if any(slopes) else ()
    solver, free, working = Solver(1), None, None
    if zeros and all(map(program.is_linear, program.gradient(program.f))):
        free = stationarity(solver, program, program.f, symbols, ())
    if unknowns := [u for i, u in enumerate(symbols) if i not in zeros]:
        rule = {symbols[i]: sympy.S.Zero for i in zeros}
        conditions = [Condition(collected(c.expr.xreplace(rule)), c.signs) for c in program.feasible.conditions]
        conditions = [_as_typed(c) for c in conditions if c.expr.free_symbols]
        working = stationarity(solver, program, program.f.xreplace(rule), unknowns, conditions)
        if not working.is_solved or len(working.derivation.solutions) != 1:
            return None
    return ByDerivatives(
        program, zeros, working, free if free and free.is_solved and free.derivation.solutions else None, slopes
    )


def _as_typed(condition: Condition[Sym]) -> Condition[Sym]:
    """−u ≤ 0 as u ≥ 0."""
    if (-condition.expr).is_Symbol:
        return Condition(-condition.expr, frozenset(-sign for sign in condition.signs))
    return condition


def _qualification(problem: Program, goal: int) -> Qualification:
    with suppress(*FAILURES):
        if not is_convex_problem(problem, goal):
            return Qualification(False, obstacle=_obstacle(problem, goal))
        curved = [i for i in problem.inequalities if not problem.is_linear(problem.gs[i])]
        if not curved and all(c.is_strict for c in problem.domain):
            return Qualification(True, is_linear_enough=True)
        strict = [Condition(c.expr, NEGATIVE) if i in curved else c for i, c in enumerate(problem.g_conditions)]
        edges = [Condition(c.expr, c.signs - NIL) for c in problem.domain]
        region = problem.region.within(*strict, *edges)
        inside = next(points_in(region, problem.symbols, {}), None)
        if not curved:
            return Qualification(True, is_linear_enough=inside is not None)
        return Qualification(
            True, problem.point(inside) if inside else None, inside is None and is_empty(problem.region.within(*strict))
        )
    return Qualification(False)


def _obstacle(problem: Program, goal: int) -> int | None:
    if curved := [i for i in problem.equalities if not problem.is_linear(problem.gs[i])]:
        return curved[0]
    for index, expr, sign in ((-1, problem.f, goal), *[(i, problem.gs[i], 1) for i in problem.inequalities]):
        if any(sign in witness.refutes for witness in witnesses(expr, problem.symbols, problem.region, {})):
            return index
    return None


def _refereed(found: Duality) -> Duality:
    """At the best multipliers and at others, no point may give L a better value than the dual function has."""
    lagrangian, function, problem = found.lagrangian, found.function, found.lagrangian.problem
    claims: list[tuple[Values, Number]] = []
    if isinstance(found.optimum, Attained):
        claims.append((values_of(lagrangian, found.optimum.multipliers), found.optimum.value))
    if isinstance(function, Formula):
        with suppress(*FAILURES, StopIteration):
            region = lagrangian.program.assumptions.within(*function.conditions)
            at = next(points_in(region, lagrangian.multipliers, {}))
            claims.append((at, value_at(function.value, at)))
    domain = [*[c for c in problem.stated if c.is_strict], *problem.conventions]

    def is_wrong(at: Values, value: Number) -> bool:
        formula = substitute(lagrangian.formula, {name: literal(x) for name, x in at.items()})
        return is_refuted(
            [Case(formula, problem.names, domain)],
            lambda case: refutes_global(case, [], case.number(value), lagrangian.goal),
            "the dual function",
        )

    if any(is_wrong(*claim) for claim in claims):
        return replace(found, function=None, optimum=None, derivatives=None, withdrawn=True)
    return found
