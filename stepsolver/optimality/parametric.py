"""Stationary points of a function that holds parameters, as a penalty function and a Lagrangian do."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ..algebra.letters import Letters
from ..algebra.terms import derivative_of
from ..algebra.values import value_at
from ..equations import steps as s
from ..equations.derivation import Solver
from ..equations.state import System
from ..formulas.bridge import Sym
from ..formulas.expression import Expr, Neg, sum_of, summands
from ..numbers.number import Number
from ..numbers.signs import ANY, Condition, Signs
from .convexity import is_convex_set, prove
from .program import MINIMUM, Program


def with_parameters(program: Program, signs: Mapping[str, Signs], more: Sequence[Condition[Sym]] = ()) -> Program:
    """The same problem, with kept letters of these names and signs, which also meet `more`."""
    letters = Letters(list(signs))
    values = {name: Number(letters.letter(name)) for name in signs}
    for name, allowed in signs.items():
        if allowed != ANY:
            letters.give(Condition(values[name], allowed))
    for expr, allowed in more:
        if expr.free_symbols:
            letters.give(Condition(value_at(expr, values), allowed))
    return Program(program.objective, program.stated, letters)


def to_minimize(program: Program, goal: int) -> Expr:
    """f, or for a maximum −f, term by term as it was typed."""
    if goal == MINIMUM:
        return program.objective.expr
    return sum_of([x.parts[0] if isinstance(x, Neg) else Neg(x) for x in summands(program.objective.expr)])


def is_convex_problem(program: Program, goal: int, inside: Sequence[Condition[Sym]] = ()) -> bool:
    """Whether that is shown on the whole domain. f need be convex, or concave, only where `inside` holds too."""
    symbols, region = program.symbols, program.region
    return (
        all(program.is_linear(program.gs[i]) for i in program.equalities)
        and is_convex_set(program.domain, symbols, program.assumptions)
        and all(prove(program.gs[i], symbols, region, 1) for i in program.inequalities)
        and prove(program.f, symbols, region.within(*inside), goal) is not None
    )


class Stationarity(NamedTuple):
    """The derivative by each unknown is 0. `equations` are those, each with a label of its own."""

    unknowns: tuple[Sym, ...]
    equations: tuple[s.Equation, ...]
    derivation: s.Derivation

    @property
    def is_solved(self) -> bool:
        """Whether all the solutions are found, and are isolated."""
        return self.derivation.complete and not self.derivation.continua


def stationarity(
    solver: Solver,
    program: Program,
    expr: Sym,
    unknowns: Sequence[Sym],
    conditions: Sequence[Condition[Sym]],
    brief: bool = False,
) -> Stationarity:
    """Raises Unsettled where the working needs a sign that the program's letters leave open."""
    equations = tuple(s.Equation(next(solver.moves.labels), derivative_of(expr, x)) for x in unknowns)
    multipliers = frozenset(unknowns) - set(program.symbols)
    known = program.letters, program.assumptions, program.formula
    system = System(equations, tuple(unknowns), tuple(conditions), *known, multipliers)
    return Stationarity(tuple(unknowns), equations, solver.solve(system, brief))
