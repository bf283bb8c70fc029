"""The dual function: the least value of the Lagrangian, as a formula in the multipliers."""

from contextlib import suppress
from functools import cached_property

import sympy

from ...algebra.bounded import groups
from ...algebra.points import is_empty
from ...algebra.smoothness import has_poles
from ...algebra.terms import FAILURES, collected, simplest
from ...algebra.values import Values
from ...equations.derivation import Solver
from ...errors import TooHard
from ...formulas.bridge import Sym, size
from ...formulas.expression import Expr, Name, Sum, summands, whole
from ...formulas.simplify import multiply
from ...numbers.number import Number, Unsettled
from ...numbers.signs import ANY, NIL, NONNEGATIVE, POSITIVE, Condition
from ...records import Record
from ..lagrangian import lagrangian_for
from ..parametric import Stationarity, stationarity, with_parameters
from ..program import MINIMUM, Program, needed_among, standard_form
from .finite import Part, Ray, falling_ray, has_point, parts_of

_LONGEST_FORMULA = 400


class DualLagrangian:
    """L = f + Σug, to be minimized, or f − Σug, to be maximized. `program` has the multipliers as letters."""

    def __init__(self, problem: Program, goal: int, minus: bool) -> None:
        self.problem, self.goal, self.is_turned = problem, goal, minus and goal == MINIMUM
        self.convention = lagrangian_for(problem, (MINIMUM,), self.is_turned)
        self.signs = {
            m.name: ANY if i in problem.equalities else NONNEGATIVE for i, m in enumerate(self.convention.multipliers)
        }
        self.program = with_parameters(problem, self.signs)
        self.multipliers = tuple(self.program.sym(Name(name)) for name in self.signs)

    @cached_property
    def formula(self) -> Expr:
        problem, sign = self.problem, whole(-1 if self.is_turned else self.goal)
        terms = [
            multiply(sign, Name(name), standard_form(constraint, self.is_turned and i in problem.inequalities))
            for i, (name, constraint) in enumerate(zip(self.signs, problem.constraints, strict=True))
        ]
        return Sum(*summands(problem.objective.expr), *terms)

    @property
    def is_linear(self) -> bool:
        problem = self.problem
        return not problem.domain and all(map(problem.is_linear, (problem.f, *problem.gs)))

    @cached_property
    def expr(self) -> Sym:
        return self.program.sym(self.formula)


class Formula(Record):
    """`value` is the dual function where the multipliers meet `conditions`, besides their signs.

    `minimizer` holds the variables that are not fixed at 0, which `working` solves for. `known` is the problem with
    the letters under which it does; the multipliers of `assumed` had to be taken as positive.
    """

    parts: tuple[Part, ...]
    conditions: tuple[Condition[Sym], ...]
    known: Program
    working: Stationarity | None
    minimizer: Values
    value: Sym
    assumed: tuple[Condition[Sym], ...]

    @property
    def fixed(self) -> list[Sym]:
        return [x for part in self.parts for x in part.fixed]


class NowhereFinite(Record):
    """No multipliers meet the needs of these parts; or L is unbounded along a ray."""

    parts: tuple[Part, ...]
    ray: Ray | None = None


def linear_dual(lagrangian: DualLagrangian) -> Formula:
    """Of a linear program, whether or not any multipliers meet its conditions."""
    parts = tuple(parts_of(lagrangian.program, lagrangian.goal * lagrangian.expr))
    return _minimized(lagrangian, parts, tuple(dict.fromkeys(c for part in parts for c in part.needs)), [], ())


def dual_function(lagrangian: DualLagrangian) -> Formula | NowhereFinite | None:
    program, lowered = lagrangian.program, lagrangian.goal * lagrangian.expr
    with suppress(*FAILURES):
        return _by_parts(lagrangian, tuple(parts_of(program, lowered)))
    ray = falling_ray(program, lowered)
    return NowhereFinite((), ray) if ray else None


def _by_parts(lagrangian: DualLagrangian, parts: tuple[Part, ...]) -> Formula | NowhereFinite:
    program, given = lagrangian.program, lagrangian.program.assumptions
    for part in parts:
        if part.is_exact and is_empty(given.within(*part.needs)):
            return NowhereFinite((part,))
    needs = [need for part in parts for need in part.needs if need.expr != 0]
    if all(part.is_exact for part in parts) and is_empty(given.within(*needs)):
        return NowhereFinite(parts)
    inside = [Condition(c.expr, c.signs - NIL) for part in parts if not part.fixed for c in part.needs]
    if not has_point(program, [*needs, *inside]):
        raise TooHard
    equations = tuple(dict.fromkeys(c for c in needs if c.signs == NIL))
    conditions = (*equations, *needed_among([c for c in needs if c.signs != NIL], given))
    with suppress(Unsettled):
        return _minimized(lagrangian, parts, conditions, inside, ())
    positive = [Condition(c.expr, POSITIVE) for c in given.conditions]
    if not has_point(program, [*needs, *inside, *positive]):
        raise TooHard
    return _minimized(lagrangian, parts, conditions, inside, tuple(positive))


def _minimized(
    lagrangian: DualLagrangian,
    parts: tuple[Part, ...],
    conditions: tuple[Condition[Sym], ...],
    inside: list[Condition[Sym]],
    assumed: tuple[Condition[Sym], ...],
) -> Formula:
    known = with_parameters(lagrangian.problem, lagrangian.signs, [*inside, *assumed])
    zeros = {x: sympy.S.Zero for part in parts for x in part.fixed}
    expr, unknowns = known.sym(lagrangian.formula).xreplace(zeros), [x for x in known.symbols if x not in zeros]
    working, minimizer = None, dict[str, Number]()
    if unknowns:
        working = stationarity(Solver(1), known, expr, unknowns, known.domain)
        if not working.is_solved or len(working.derivation.solutions) != 1 or working.derivation.provisos:
            raise TooHard
        minimizer = {x.name: working.derivation.solutions[0][x.name] for x in unknowns}
        if not all(value.exact for value in minimizer.values()):
            raise TooHard
    rule = {x: known.formula(minimizer[x.name]) for x in unknowns}
    own = [part for _, part in groups(expr, unknowns)]
    values = [sympy.expand_log(part.xreplace(rule)) for part in (collected(expr - sympy.Add(*own)), *own)]
    total = sympy.Add(*values)
    forms = [collected(total), simplest(total)]
    if has_poles(forms[0]):
        forms.append(sympy.Add(*map(simplest, values)))
    value = min(forms, key=size)
    if size(value) > _LONGEST_FORMULA:
        raise TooHard
    value = value.xreplace({known.sym(Name(m.name)): m for m in lagrangian.multipliers})
    return Formula(parts, conditions, known, working, minimizer, value, assumed)
