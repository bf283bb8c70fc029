"""Hooke-Jeeves, Powell and stochastic steps: the methods that take axes, directions or terms in turn."""

from fractions import Fraction
from random import Random

import numpy
import pytest
import sympy
from scipy.optimize import minimize

from stepsolver import StepsolverError, solve
from stepsolver.descent.methods import METHODS

from ..support import NOTES_A, NOTES_B, prose
from . import references
from .references import first, random_convex


def points_of(solution):
    return numpy.array([step.x_next for step in solution.iterations], float)


@pytest.mark.parametrize("seed", range(12))
def test_hooke_jeeves_against_a_reference(seed):
    draw = Random(seed)
    _, f, start = random_convex(draw)
    steps = [Fraction(draw.randint(1, 4), 2) for _ in start]
    shrink, with_pattern, maximize = Fraction(1, draw.randint(2, 4)), seed % 3 > 0, seed % 2 == 1
    expr, names = sympy.sympify(f.text), sympy.symbols(f"x1:{f.size + 1}")
    start = [Fraction(str(x)) for x in start]
    expected = references.hooke_jeeves(
        lambda x: expr.xreplace(dict(zip(names, map(sympy.Rational, x), strict=True))),
        *(numpy.array(start), numpy.array(steps), shrink, Fraction(1, 50), with_pattern),
    )
    options = {"step": steps, "shrink": shrink, "no_pattern": not with_pattern, "tol": 0.02, "maximize": maximize}
    solution = solve(f"-({f.text})" if maximize else f.text, start, method="hooke-jeeves", **options)
    assert solution.status == "converged"
    assert points_of(solution) == pytest.approx(numpy.array(list(expected), float))


@pytest.mark.parametrize("seed", range(10))
def test_powell_against_a_reference(seed):
    _, f, start = random_convex(Random(seed))
    solution = solve(f.text, start, method="powell", iterations=7)
    assert points_of(solution) == pytest.approx(numpy.array(first(7, references.powell(f, start))), abs=1e-6)


@pytest.mark.parametrize("seed", range(10))
def test_stochastic_steps_against_a_reference(seed):
    draw = Random(seed)
    terms, f, start = random_convex(draw)
    order = draw.choices(range(1, len(terms) + 1), k=4)
    solution = solve(f.text, start, method="sgd", order=order, step="1/(k+20)", iterations=9)
    expected = references.stochastic(terms, numpy.array(start), order, lambda k: 1 / (k + 20))
    assert points_of(solution) == pytest.approx(numpy.array(first(9, expected)))


@pytest.mark.parametrize(
    "options",
    [{"method": "hooke-jeeves", "tol": 1e-5}]
    + [{"method": "powell", "line_search": search, "tol": 1e-3} for search in METHODS["powell"].searches],
    ids=str,
)
def test_they_end_where_scipy_does(options):
    f = references.Function(sympy.sympify("exp(x) - 2*x + (y - x)**2 + y**2/4"), sympy.symbols("x y"))
    best = minimize(f.value, [0, 1], jac=f.gradient, tol=1e-12).x
    for sign, kind in (("", "minimum"), ("-", "maximum")):
        solution = solve(f"{sign}({f.text})", "0,1", maximize=bool(sign), **options)
        assert (solution.status, solution.kind) == ("converged", kind)
        assert list(map(float, solution.x)) == pytest.approx(best, abs=2e-3)


@pytest.mark.parametrize("direction", [None, "1,2,0", "-1,0,0"])
def test_powell_ends_a_quadratic_in_n_squared_searches(direction):
    solution = solve(NOTES_B, "3,1,-4", method="powell", direction=direction, numbers="exact", iterations=20)
    assert solution.x == (-1, -1, -1) and len(solution.iterations) <= 9


def test_powells_own_example_of_dependent_directions():
    # Zangwill's function, whose minimum is at the origin. The first axis gives no step, and x stays 1/2 for ever.
    solution = solve("(x-y+z)^2+(-x+y+z)^2+(x+y-z)^2", "1/2,1,1/2", method="powell")
    assert (solution.status, solution.x[0]) == ("stalled", sympy.Rational(1, 2))
    assert "no longer spans" in prose(solution) and "linearly dependent" in prose(solution)


def test_hooke_jeeves_needs_no_gradient_and_claims_no_minimum():
    # It passes through the kinks of the first, and sticks in the valley of the second, whose minimum is at (1, 1).
    assert solve("abs(x-1)+abs(y+2)", "0,0", method="hooke-jeeves").x == (1, -2)
    stuck = solve("abs(x-y)+abs(x+y-2)/10", "0,0", method="hooke-jeeves")
    assert (stuck.status, stuck.x, stuck.kind) == ("converged", (0, 0), "inconclusive")
    assert "does not show that a minimum is here" in prose(stuck)
    assert "∇" not in prose(solve(NOTES_A, "0,0", method="hooke-jeeves")).partition("Answer")[0]
    assert solve("x y", "0,0", method="hooke-jeeves").kind == "saddle"


def test_hooke_jeeves_passes_over_a_trial_without_a_value():
    solution = solve("x ln(x)", 1, method="hooke-jeeves", step="0,5", tol=0.001)
    assert float(solution.x[0]) == pytest.approx(1 / numpy.e, abs=0.002) and "no value" in prose(solution)


@pytest.mark.parametrize(
    ("f", "moved"),
    [
        # One step of 1/10 from w = 1 on the first term, with y = (2, 5), worked by hand.
        (r"\frac1n \sum_i (w - y_i)^2", "6/5"),
        (r"-\frac12 \sum_i -(w - y_i)^2 + 7", "6/5"),
        (r"\frac1n \sum_i (w - y_i)^2 + 3w^2", "3/5"),
        (r"\sum_i (w - y_i)^2 + 3w^2", "9/10"),
        ("((w - y1)^2 + (w - y2)^2)/2", "6/5"),
        ("(w - y1)^2/2 + (w - y2)^2/2", "11/10"),
    ],
)
def test_the_terms_of_a_stochastic_descent(f, moved):
    assert solve(f, 1, let="y=(2,5)", method="sgd", iterations=1).x == (sympy.Rational(moved),)


def test_a_stochastic_step_leaves_the_optimum_and_ignores_another_terms_kink():
    assert solve("(x-1)^2+(x+1)^2", 0, method="sgd", step="1/2", iterations=2).x == (-1,)
    assert solve("(x-1)^2+abs(x)", 0, method="sgd", step="1/2", iterations=2).x == (sympy.Rational(1, 2),)
    assert solve("(x-1)^2+abs(x)", 0, method="sgd", order="2 1", iterations=2).status == "undefined"


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "hooke-jeeves", "step": "1,2,3"}, "--step has 3 values"),
        ({"method": "hooke-jeeves", "step": "1,-2"}, "greater than 0"),
        ({"method": "hooke-jeeves", "step": "1/(k+1)"}, "--step is a number"),
        ({"method": "hooke-jeeves", "shrink": 0.9999}, "Lower --shrink"),
        ({"method": "hooke-jeeves", "line_search": "exact"}, "makes no line search"),
        ({"method": "hooke-jeeves", "stop": "step"}, "Drop --stop"),
        ({"method": "hooke-jeeves", "gradient": "central"}, "uses no gradient"),
        ({"method": "hooke-jeeves", "keep": "y"}, "needs numbers"),
        ({"no_pattern": True}, "goes with --method hooke-jeeves"),
        ({"method": "powell", "line_search": "armijo"}, "not with armijo"),
        ({"method": "sgd", "line_search": "exact"}, "goes with --line-search fixed"),
        ({"method": "sgd", "order": "1,3"}, "f has 2 terms"),
        ({"method": "sgd", "f": "(x+y)^2"}, "single term"),
        ({"method": "sgd", "f": None, "matrix": "2,0;0,2"}, "--matrix has none"),
        ({"order": "1,2"}, "goes with --method sgd"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(StepsolverError, match=cause):
        solve(**{"f": "x^2+y^2", "x0": "2,1"} | options)
