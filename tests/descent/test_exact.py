"""Surds, π, e and kept letters through a descent, and its general pattern."""

import re

import numpy as np
import pytest
import sympy
from sympy import sqrt

from stepsolver import StepsolverError, check, gradient, solve

from ..support import NOTES_A, prose

G, K = sympy.symbols("g k")
ZIGZAG = "(x1^2 + g x2^2)/2"


def test_python_gets_exact_values():
    assert solve("x^3-6x", 1).x == (sqrt(2),)
    assert solve("2-4x+e^x", 0).f == 6 - 4 * sympy.log(4)
    assert sympy.simplify(solve(ZIGZAG, "g,1", keep="g>0").x[0] - G * (G - 1) / (G + 1)) == 0


def test_json_has_the_form_and_no_value_for_a_letter():
    assert solve(NOTES_A, (0, 0), iterations=4).to_dict()["result"]["x"][0]["form"] == "-24/25"
    assert solve(ZIGZAG, "g,1", keep="g>0").to_dict()["iterations"][0]["step"] == {
        "exact": None,
        "value": None,
        "form": "2/(g + 1)",
    }
    assert [x["form"] for x in gradient("x+y", (0, 0)).to_dict()["unit"]] == ["sqrt(2)/2"] * 2


def test_an_ugly_form_is_a_decimal_unless_exact_is_asked_for():
    problem = ("x^3+x y+7y^2-9x", "3,1")
    usual, exact = solve(*problem, iterations=1), solve(*problem, iterations=1, numbers="exact")
    x, y, t = sympy.symbols("x y t")
    f = x**3 + x * y + 7 * y**2 - 9 * x
    phi = f.subs({x: 3 - 19 * t, y: 1 - 17 * t}, simultaneous=True)
    assert sympy.simplify(phi.diff(t).subs(t, exact.iterations[0].step)) == 0
    assert usual.iterations[0].step.is_Float and prose(usual).count("we work in decimals") == 1


def test_a_repeated_irrational_root_stays_exact():
    assert solve("(x-sqrt(2))^4", 1).x == (sqrt(2),)
    assert solve("(x-pi)^4", 1).x == (sympy.pi,)


def test_a_value_that_is_a_sum_is_bracketed_only_as_a_factor():
    text = prose(solve("x^2", 1, line_search="fixed", step="sqrt(2)-1", iterations=1))
    assert "t₀ = √2 − 1." in text and "1 + (√2 − 1)(−2)" in text


@pytest.mark.parametrize("method", ["steepest", "cg", "newton", "dfp", "bfgs"])
@pytest.mark.parametrize("search", ["exact", "fixed"])
def test_a_letter_gives_what_its_value_gives(method, search):
    options = {"method": method, "line_search": search, "iterations": 2, "numbers": "exact"}
    options |= {"step": "1/10"} if search == "fixed" else {}
    kept, valued = (solve("x^2+x y+g y^2", "1,2", **options, **way) for way in ({"keep": "g>1"}, {"let": "g=3"}))
    assert tuple(x.subs(G, 3) for x in kept.x) == valued.x


@pytest.mark.parametrize(
    ("f", "options", "said"),
    [
        (ZIGZAG, {"x0": "g,1", "keep": "g>0", "iterations": 2}, "We assume from here on that g ≠ 1."),
        ("g x^2", {"x0": 1, "keep": "g"}, "We assume from here on that g > 0."),
        ("x^2/g", {"x0": 1, "keep": "g", "line_search": "fixed"}, "We assume from here on that g ≠ 0."),
        ("x-ln(x)", {"x0": "a", "keep": "a", "method": "newton"}, "We assume from here on that a > 0."),
        ("x^2", {"x0": 1, "keep": "h", "line_search": "fixed", "step": "2h-1"}, "that h > 1/2."),
        ("x^2+g x y+y^2", {"x0": "1,0", "keep": "g", "method": "newton"}, "Provided that these are positive"),
        ("g x^2", {"x0": 1, "keep": "g<0"}, "falls without bound"),
    ],
)
def test_provisos(f, options, said):
    assert said in prose(solve(f, **options))


@pytest.mark.parametrize("condition", ["g>1", "0<g<1", "1 < g ≤ 5", r"g \geq 2", ["g>0", "g != 1"]])
def test_a_condition_that_settles_all_leaves_no_proviso(condition):
    text = prose(solve(ZIGZAG, "g,1", keep=condition, iterations=3))
    assert "assum" not in text and "X* is the global minimum" in text


@pytest.mark.parametrize(
    ("f", "options", "cause"),
    [
        (ZIGZAG, {"line_search": "golden"}, "compares the values of trial steps"),
        (ZIGZAG, {"tol": 0.1}, "stopping test"),
        (ZIGZAG, {"round": 2}, "no decimals"),
        ("x1^4+g x2^2", {}, "has degree 4"),
        (ZIGZAG, {"keep": ["g>1", "g<0"]}, "No value is found"),
        (ZIGZAG, {"keep": "g=2"}, "--let"),
        (ZIGZAG, {"keep": ["g", "h"]}, "does not hold h"),
        (ZIGZAG, {"let": "g=2"}, "Drop one"),
        (ZIGZAG, {"keep": None}, "--let or leave it a letter with --keep"),
        (ZIGZAG, {"keep": None, "vars": "x1,x2"}, "--let g=1, or keep it as a letter with --keep g"),
        ("x1^4+g x1 x2^3", {"line_search": "fixed", "iterations": 40}, r"150 terms, degree 120 .* Lower -n"),
        ("sin(g x1)+e^x2", {"line_search": "fixed", "step": "1/2", "iterations": 30}, "12 different .* Lower -n"),
    ],
)
def test_refusals(f, options, cause):
    with pytest.raises(StepsolverError, match=cause):
        solve(f, "1,1", **{"keep": "g>0"} | options)


def test_a_letter_has_no_figure_and_no_marking():
    solution = solve(ZIGZAG, "g,1", keep="g>0")
    assert "<svg" not in solution.render("html") and "<img" not in solution.render("html")
    for refused in (solution.plot, lambda: check(ZIGZAG, "1,1", ["t0 = 1"], keep="g")):
        with pytest.raises(StepsolverError, match="--let"):
            refused()


def iterates(a, b, x, step, count):
    for _ in range(count):
        g = a @ x + b
        if not g.any():
            return
        x = x - (step or g @ g / (g @ a @ g)) * g
        yield x


@pytest.mark.parametrize(
    ("matrix", "linear", "start", "step"),
    [
        ([[4, 2], [2, 2]], [1, -1], [0, 0], None),
        ([[2, 1], [1, 6]], [0, 3], [1, 2], None),
        ([[4, 2], [2, 2]], [1, -1], [0, 0], 0.25),
        ([[2, 0], [0, 0]], [0, 1], [1, 1], 0.1),
        ([[2, 0], [0, 4]], [0, 0], [1, 1], 0.5),
        ([[2, -1, 0], [-1, 2, -1], [0, -1, 2]], [1, 0, 1], [1, 2, 0], 0.2),
    ],
)
def test_the_kth_iterate_holds_beyond_the_run(matrix, linear, start, step):
    options = {"line_search": "fixed", "step": step} if step else {}
    solution = solve(matrix=matrix, linear=linear, x0=start, iterations=1, analysis=True, **options)
    formulas = list(map(sympy.sympify, solution.to_dict()["general_iterate"]))
    a, b = np.array(matrix), np.array(linear)
    path = list(iterates(a, b, np.array(start), step, 40))
    for k, x in enumerate(path[:9], 1):
        assert [float(formula.subs(K, k)) for formula in formulas] == pytest.approx(x, abs=1e-12)
    needed = next((k for k, x in enumerate(path, 1) if np.linalg.norm(a @ x + b) < 0.05), None)
    assert re.findall(r"takes (\d+) iteration", prose(solution)) == [str(needed)] * bool(needed)


def test_the_rule_and_the_fixed_steps():
    assert "xₖ₊₁ = (x² + 2)/(2x)" in prose(solve("x^3/3-2x", 1, method="newton", iterations=1, analysis=True))
    text = prose(solve("x^2+4y^2", "1,1", iterations=1, analysis=True))
    assert "fixed step" not in text
    text = prose(solve("x^2+4y^2", "1,1", iterations=1, analysis=True, line_search="fixed", step="1/8"))
    assert "below 2/λ_max = 1/4" in text and "2/(λ_min + λ_max) = 1/5." in text
    assert "(λ_max − λ_min)/(λ_max + λ_min) = 3/5." in text
    assert solve("x^4+y^2", "1,1", iterations=1, analysis=True).to_dict()["general_iterate"] is None


def test_a_pattern_that_would_fill_pages_is_left_at_its_rule():
    f = "sqrt(2) x^2 + 2y^2 - (2/3)z^2 - x z/2 + z^2/g"
    text = solve(f, x0="-1,3,0", keep="g>0", line_search="fixed", analysis=True).render("text")
    assert "one iteration leads to" in text
    assert len(text) < 2500
