"""The solver of systems by itself, with no problem of extrema round it."""

import pytest
import sympy

from stepsolver.algebra.region import Region
from stepsolver.equations.derivation import Solver
from stepsolver.equations.state import System
from stepsolver.equations.steps import Equation
from stepsolver.formulas.bridge import symbol
from stepsolver.numbers.functions import sympy_value
from stepsolver.numbers.number import precision
from stepsolver.numbers.signs import POSITIVE, Condition

x, y = symbol("x"), symbol("y")


def derive(exprs, *conditions):
    equations = tuple(Equation(label, expr) for label, expr in enumerate(exprs, 1))
    return Solver(len(exprs) + 1).solve(System(equations, (x, y), conditions, {}, Region(), sympy_value))


@pytest.mark.parametrize(
    ("exprs", "conditions", "solutions"),
    [
        ([x + y - 3, x - y - 1], [], {(2, 1)}),
        ([x**2 - y, y**2 - x], [], {(0, 0), (1, 1)}),
        ([x**2 - y, y**2 - x], [Condition(x, POSITIVE)], {(1, 1)}),
        ([x * (y - 1), x**2 + y**2 - 1], [], {(0, 1), (0, -1)}),
        ([sympy.exp(x) - 2, y * sympy.exp(x) - 4], [], {(sympy.log(2), 2)}),
        ([x**2 + y**2 + 1, x - y], [], set()),
    ],
)
def test_every_solution_is_derived(exprs, conditions, solutions):
    with precision():
        found = derive(exprs, *conditions)
        assert found.complete
        assert {(sympy_value(at["x"]), sympy_value(at["y"])) for at in found.solutions} == solutions


def test_too_few_equations_leave_a_continuum():
    with precision():
        (line,) = derive([x - 2 * y, 3 * x - 6 * y]).continua
    assert line.free == (y,) and dict(line.solved) == {x: 2 * y}
