"""Exact arithmetic, held against SymPy's own expressions and against mpmath."""

import math
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import FrozenInstanceError
from decimal import Decimal

import mpmath
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

import stepsolver
from stepsolver import field, gradient, search, solve
from stepsolver.algebra.linear import definiteness, eigenvalues, leading_minors
from stepsolver.algebra.linear import solve as solve_system
from stepsolver.formulas.bridge import to_sympy
from stepsolver.formulas.evaluate import constant_value
from stepsolver.formulas.literals import literal
from stepsolver.numbers.functions import small_factors
from stepsolver.numbers.number import Number, Undefined, precision
from stepsolver.optimality.reasons import BoundaryLimit, CompactSet, VanishesAtInfinity
from stepsolver.reading.grammar import parse

ATOMS = st.sampled_from(
    [
        "2",
        "(3/4)",
        "sqrt(2)",
        "sqrt(6)",
        "sqrt(1/3)",
        "2^(1/3)",
        "pi",
        "E",
        "exp(-1/2)",
        "log(3)",
        "sin(1)",
        "cos(pi/5)",
    ]
)
FORMULAS = st.recursive(
    ATOMS,
    lambda inner: (
        st.tuples(inner, st.sampled_from("+-*/"), inner).map(lambda parts: "({}{}{})".format(*parts))
        | st.tuples(st.sampled_from(["sqrt({}^2+1)", "{}^3", "exp(-{}^2/9)", "atan({})"]), inner).map(
            lambda parts: parts[0].format(f"({parts[1]})")
        )
    ),
    max_leaves=6,
)


def value(text):
    with precision():
        return constant_value(parse(text.replace("E", "e")))


@settings(max_examples=150)
@given(FORMULAS)
def test_a_value_and_its_written_form_are_what_sympy_evaluates(text):
    expected = sympy.sympify(text).evalf(70)
    try:
        number = value(text)
    except Undefined:
        assert not expected.is_finite or abs(expected) > 1e40
        return
    with precision():
        for found in (sympy.Float(str(number.real), 70), to_sympy(literal(number)).evalf(70)):
            assert abs(found - expected) < 1e-40 * (1 + abs(expected))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sqrt(2)*sqrt(8)", 4),
        ("(1+sqrt(5))*(1-sqrt(5))", -4),
        ("1/(sqrt(2)-1)-sqrt(2)", 1),
        ("sqrt(3+2sqrt(2))-sqrt(2)", 1),
        ("sin(1)^2+cos(1)^2", 1),
        ("exp(1/2)^2/e", 1),
        ("ln(8)/ln(2)", 3),
        ("exp(2ln(3))", 9),
        ("4atan(1)/pi", 1),
        ("sqrt(4pi^2)/pi", 2),
        ("(-8)^(1/3)", -2),
    ],
)
def test_a_rational_in_disguise_is_seen(text, expected):
    assert value(text).integer == expected


def test_a_near_miss_is_no_rational():
    number = value("exp(pi*sqrt(163))-262537412640768744")
    with precision():
        assert number.form and float(number) == pytest.approx(-7.499274028e-13)


def test_elimination_takes_the_largest_pivot_among_decimals():
    with precision():
        matrix = tuple(tuple(Number(Decimal(x)) for x in row) for row in (("1e-80", 1), (1, 2)))
        assert list(map(float, solve_system(matrix, (Number(1), Number(3))).particular)) == [1, 1]


@given(st.integers(1, 4).flatmap(lambda n: st.lists(st.integers(-1, 2), min_size=n * n, max_size=n * n)))
def test_definiteness_and_minors_are_those_of_sympy(entries):
    size = int(len(entries) ** 0.5)
    half = sympy.Matrix(size, size, entries)
    for matrix in (half + half.T, half * half.T, -half * half.T):
        ours = tuple(tuple(Number(int(x)) for x in row) for row in matrix.tolist())
        shape, minors = definiteness(ours), leading_minors(ours)
        assert [x.integer for x in minors] == [matrix[:n, :n].det() for n in range(1, len(minors) + 1)]
        signs = {sign for sign in (1, -1) if (sign * matrix).is_positive_semidefinite}
        assert (shape.indefinite, shape.sign) == (not signs, sum(signs))
        assert shape.indefinite or shape.singular == (matrix.det() == 0)


PROBLEMS = [
    ("cosh(x-y)+atan(x)^2+y^2/3", {"x0": "1,2", "iterations": 3, "places": 30}),
    ("sin(x)+cos(y)+(x^2+y^2)/9", {"x0": "1,pi/3", "iterations": 2, "analysis": True}),
    ("(x^2+g y^2)/2", {"x0": "g,1", "iterations": 2, "keep": "g>0", "analysis": True}),
    ("x^4+x y+(1+y)^2", {"x0": "sqrt(2),0", "method": "bfgs", "line_search": "golden", "iterations": 2}),
]


def test_threads_give_the_same_digits_and_leave_mpmath_alone(monkeypatch):
    def page(problem):
        return solve(problem[0], **problem[1]).render("latex")

    expected = list(map(page, PROBLEMS))
    monkeypatch.setattr(mpmath.mp, "dps", 7)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(page, PROBLEMS * 2)) == expected * 2
    finally:
        sys.setswitchinterval(interval)
    assert mpmath.mp.dps == 7


def test_reports_pickle_into_another_process():
    reports = [solve(f, **options) for f, options in PROBLEMS]
    reports += [search("x^2-ln(1+x)"), gradient("x e^y", "1,1"), field("r sin(theta)", coords="spherical", at="1,1,1")]
    pages = [report.render("latex") for report in reports]
    code = "import pickle, sys; a, b = pickle.load(sys.stdin.buffer); sys.exit([r.render('latex') for r in a] != b)"
    assert subprocess.run([sys.executable, "-c", code], input=pickle.dumps((reports, pages))).returncode == 0


@pytest.mark.parametrize("powers", [{}, {2: 5, 997: 1}, {3: 1, 1009: 2}, {7: 2, 1_000_003 * 1_000_033: 1}])
def test_small_factors_leave_the_rest_whole(powers):
    assert small_factors(math.prod(base**count for base, count in powers.items()), 1000) == powers


def test_a_root_that_sympy_cannot_factor_with_a_limit():
    options = {"x0": "1,1", "method": "adam", "step": "0.1", "iterations": 2}
    exact, decimal = (stepsolver.solve("ln(1+x^2)+e^y-y", numbers=n, **options).x for n in ("exact", "decimal"))
    assert list(map(float, exact)) == pytest.approx(list(map(float, decimal)))


@pytest.mark.parametrize(("corner", "second"), [(3, 2), (1, 0)])
def test_a_small_eigenvalue_is_not_lost_beside_a_huge_one(corner, second):
    # The determinant of the block is 10⁶⁰(corner − 1), and one eigenvalue is nearly 10⁶⁰.
    rows = [[10**60, 10**30, 0], [10**30, corner, 0], [0, 0, -5]]
    with precision():
        found = eigenvalues(tuple(tuple(Number(Decimal(x)) for x in row) for row in rows))
    assert [float(root.value) for root in found] == pytest.approx([-5, second, 1e60])


def test_the_hosts_recursion_limit_is_left_as_it_was():
    """Even by the most deeply nested formula, which needs more room than Python gives."""
    before = sys.getrecursionlimit()
    solution = solve("1 - 2sin(" * 98 + "x" + ")" * 98, "1", line_search="fixed", iterations=1)
    assert solution.render("latex") and solution.to_dict() and solution.iterations
    assert pickle.loads(pickle.dumps(solution)).status == solution.status
    assert sys.getrecursionlimit() == before


def test_findings_are_true_and_differ_by_class():
    assert CompactSet() and CompactSet() == CompactSet() != VanishesAtInfinity()
    with pytest.raises(FrozenInstanceError):
        BoundaryLimit(Number(1)).level = Number(2)
