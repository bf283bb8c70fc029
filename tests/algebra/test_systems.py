"""Determinants, elimination and Newton's method, against SymPy and closed forms."""

import math
from random import Random

import pytest
import sympy

from stepsolver.algebra import numerical
from stepsolver.algebra.groebner import Budget, eliminate
from stepsolver.algebra.linear import definiteness, determinant
from stepsolver.algebra.newton import newton
from stepsolver.algebra.region import Region
from stepsolver.algebra.terms import collected, factored
from stepsolver.errors import TooHard
from stepsolver.formulas.bridge import symbol
from stepsolver.numbers.number import Number, precision

x, y = symbol("x"), symbol("y")


@pytest.fixture(autouse=True)
def carried_digits():
    with precision():
        yield


@pytest.mark.parametrize("size", range(1, 6))
def test_one_determinant_serves_numbers_and_expressions(size):
    draw = Random(size)
    numbers = [[draw.randint(-3, 3) for _ in range(size)] for _ in range(size)]
    assert determinant([list(map(Number, row)) for row in numbers]).integer == sympy.Matrix(numbers).det()
    formulas = [[entry * draw.choice([x, y, x + 1, x * y]) for entry in row] for row in numbers]
    assert determinant(formulas, collected) == sympy.expand(sympy.Matrix(formulas).det("berkowitz"))


@pytest.mark.parametrize(
    ("rows", "name", "minors"),
    [
        ([[2, 1], [1, 2]], "positive definite", [2, 3]),
        ([[0, 0], [0, -1]], "negative semidefinite", [0, 0]),
        ([[0, 1, 0], [1, 0, 0], [0, 0, 2]], "indefinite", [0, -1, -2]),
        ([[0, 0], [0, 0]], "zero", [0, 0]),
    ],
)
def test_definiteness(rows, name, minors):
    found = definiteness(tuple(tuple(map(Number, row)) for row in rows))
    assert (found.name, [minor.integer for minor in found.all_minors]) == (name, minors)


def test_factors_take_roots_and_exponentials_as_letters():
    assert dict(factored(x**2 * sympy.exp(y) - sympy.exp(y)).powers) == {sympy.exp(y): 1, x - 1: 1, x + 1: 1}
    assert dict(factored(x - sympy.sqrt(x)).powers) == {x: 0.5, sympy.sqrt(x) - 1: 1}


def test_elimination_finds_every_real_solution_within_its_budget():
    equations = [x**2 + y**2 - 5, x * y - 2]
    found = eliminate(equations, [x, y], [], Budget(10_000)).solutions
    assert {(at["x"].integer, at["y"].integer) for at in found} == {(1, 2), (2, 1), (-1, -2), (-2, -1)}
    with pytest.raises(TooHard):
        eliminate(equations, [x, y], [], Budget(3))


@pytest.mark.parametrize("start", [1.0, Number(1, True)])
def test_one_newton_iteration_serves_floats_and_numbers(start):
    found = newton(lambda at: [(at[0] * at[0] - 2) / (at[0] * 2)], (start,), 12)
    assert float(found.x[0]) == pytest.approx(math.sqrt(2), rel=1e-15)
    assert not newton(lambda at: None, (start,), 12).settled


def test_a_numerical_search_reaches_the_digits_carried():
    (found,) = numerical.search([sympy.cos(x) - x], [x], Region(), Budget(10_000))
    assert str(found["x"].real).startswith("0.7390851332151606416553120876738734040134")
