from fractions import Fraction

import pytest
import sympy

from stepsolver import StepsolverError, check, key, solve
from tests.support import ROSENBROCK, prose


def test_a_short_step_is_doubled():
    """φ′(t) = 829t − 181 first reaches 0.7 φ′(0) at the fourth trial."""
    found = solve("x1^2/2 + 9x2^2/2", "10,1", line_search="wolfe", step="1/100", c1="3/10", c2="7/10", iterations=2)
    assert [it.step for it in found.iterations] == [Fraction(2, 25), Fraction(8, 25)]
    assert found.x == (Fraction(782, 125), Fraction(-329, 625))


def test_only_the_strong_conditions_refuse_a_steep_rise():
    """For x² from 1, φ′(t) = 8t − 4. At 0.9 it is 3.2, which is above |φ′(0)|/2."""
    options = {"line_search": "wolfe", "step": "9/10", "c2": "1/2", "iterations": 1}
    assert solve("x^2", "1", **options).iterations[0].step == Fraction(9, 10)
    assert solve("x^2", "1", strong=True, **options).iterations[0].step == Fraction(9, 20)


@pytest.mark.parametrize("strong", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("method", ["steepest", "cg", "bfgs"])
def test_every_step_meets_the_conditions(method, sign, strong):
    x, y = sympy.symbols("x y")
    f = 100 * (y - x**2) ** 2 + (1 - x) ** 2
    options = {"line_search": "wolfe", "c1": 0.1, "c2": 0.4, "strong": strong, "maximize": sign < 0, "iterations": 6}
    found = solve(f"{sign}*({ROSENBROCK})", "-1.2,1", method=method, **options)
    assert len(found.iterations) == 6
    for it in found.iterations:
        before, after = ({x: a, y: b} for a, b in (it.x, it.x_next))
        along = f.diff(x) * it.direction[0] + f.diff(y) * it.direction[1]
        first, last = along.subs(before), along.subs(after)
        assert f.subs(after) <= f.subs(before) + it.step * first / 10
        assert abs(last) <= 0.4 * abs(first) if strong else last >= 0.4 * first


def test_a_kink_is_met_with_a_stated_fallback():
    found = solve("abs(x - 1/3)", "1", line_search="wolfe", strong=True, iterations=1)
    assert float(found.x[0]) == pytest.approx(1 / 3, abs=1e-5) and "We take the lower end" in prose(found)


def test_a_line_with_no_minimum():
    found = solve("x + y^2", "0,0", line_search="wolfe")
    assert found.status == "no-minimum" and "still too short" in prose(found)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"line_search": "wolfe", "c1": 0.5, "c2": 0.5}, "--c1 must be below --c2"),
        ({"line_search": "armijo", "strong": True}, "goes with --line-search wolfe"),
        ({"line_search": "wolfe", "shrink": 0.5}, "goes with --line-search armijo"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(StepsolverError, match=message):
        solve("x^2", "1", **options)


def test_sets_and_the_marker_know_it(tmp_path):
    path = tmp_path / "set.toml"
    path.write_text('[[problem]]\nf = "x^2"\nx0 = "1"\nline_search = "Wolfe conditions"\nstrong = true\n')
    assert "the strong Wolfe conditions" in prose(key(path, "questions"))
    assert check("x^2", "1", ["t0 = 1/2", "X1 = 0"], line_search="wolfe").ok
    assert not check("x^2", "1", ["t0 = 1/4", "X1 = 1/2"], line_search="wolfe").ok
