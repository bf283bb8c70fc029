"""The dual's optimum where a square's coefficient vanishes, so that the formula for the dual function fails."""

from collections.abc import Sequence

import sympy

from ...algebra.linear import Vector
from ...algebra.objective import Objective
from ...algebra.terms import by_power
from ...formulas.bridge import Sym, from_sympy
from ...formulas.expression import comparison, whole
from ...numbers.number import Number
from ...numbers.signs import NONPOSITIVE, Condition
from ..parametric import is_convex_problem
from ..program import Program
from ..solution import solution_of


def relaxed_optimum(problem: Program, goal: int, squared: Sequence[Sym]) -> tuple[Vector, Number] | None:
    """With a new variable w ≥ x² in place of each x², the problem has the same dual. If it is convex, it has no gap."""
    squares = {
        x: sympy.Symbol(problem.unused(*[f"{letter}{i + 90}" for letter in "wvz"]), real=True)
        for i, x in enumerate(squared)
    }

    def relaxed(expr: Sym) -> Sym:
        for x, w in squares.items():
            if square := (by_power(expr, x) or {}).get(2):
                expr = sympy.expand(expr + square * (w - x**2))
        return expr

    conditions = [Condition(relaxed(c.expr), c.signs) for c in problem.g_conditions]
    conditions += [Condition(x**2 - w, NONPOSITIVE) for x, w in squares.items()]
    stated = [comparison(from_sympy(expr), signs, whole(0)) for expr, signs in conditions]
    names = [*problem.names, *[w.name for w in squares.values()]]
    program = Program(Objective(from_sympy(relaxed(problem.f)), names), stated, None)
    best = solution_of(program, goal).best if not problem.domain and is_convex_problem(program, goal) else None
    return (best.multipliers[: len(problem.gs)], best.f) if best and best.multipliers else None
