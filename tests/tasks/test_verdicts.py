"""Problems that once got a false verdict, crashed or hung. Each value is worked out by hand."""

import re
from math import pi, sqrt

import pytest
import sympy

from stepsolver import StepsolverError, check, extrema, hessian, search, solve

from ..support import prose, stepsolve


def values(entries):
    return [entry["value"] for entry in entries]


@pytest.mark.parametrize(
    ("f", "options", "goal", "value", "points"),
    [
        ("max x s.t. y^2 <= x, y <= 2 - x", {}, "maximum", 4, [[4, -2]]),
        ("max x+2y s.t. x + y <= m, y <= 1, x>=0, y>=0", {"let": "m=5"}, "maximum", 6, [[4, 1]]),
        ("max x1+x2 s.t. x1+2x2 <= 4, xi >= 0", {}, "maximum", 4, [[4, 0]]),
        ("min abs(y-1) s.t. abs(x)+abs(y)<=1", {}, "minimum", 0, [[0, 1]]),
        ("min abs(x) + abs(y) + abs(x-y)", {}, "minimum", 0, [[0, 0]]),
        ("min x^a on [0,1]", {"keep": "a>0"}, "minimum", 0, [[0]]),
        ("sqrt(xy) s.t. x<0, y<0, x+y=-2", {}, "maximum", 1, [[-1, -1]]),
        ("sqrt(xy) + x s.t. -1<=x<=1, -1<=y<=1", {}, "minimum", -1, [[-1, 0]]),
        ("min 2K + 8L s.t. sqrt(K L) = 2", {}, "minimum", 16, [[4, 1]]),
        ("min abs(x+2) + abs(abs(x)-2) + x abs(x) on [-2, 0]", {}, "minimum", -4, [[-2]]),
        ("x^2+y s.t. xy=0, y>=0", {}, "minimum", 0, [[0, 0]]),
        ("x s.t. x^2+y^2<=1, 2x^2+2y^2<=2", {}, "maximum", 1, [[1, 0]]),
        ("sin(x) on [0, 100]", {}, "minimum", -1, [[(4 * k + 3) * pi / 2] for k in range(16)]),
    ],
)
def test_global_extrema(f, options, goal, value, points):
    report = extrema(f, **options)
    found = report.to_dict()[goal]
    assert found["f"]["value"] == pytest.approx(value)
    assert list(map(values, found["points"])) == [pytest.approx(point) for point in points]
    assert re.search(f"The (unique )?global {goal} is at", prose(report))
    assert len(points) == 1 or f"unique global {goal}" not in prose(report)


@pytest.mark.parametrize(
    ("f", "place"),
    [
        ("min sqrt(x^2+y^2) + x s.t. x^2+y^2<=1", "every feasible point with y = 0 and x < 0"),
        ("min (sqrt(x^2+y^2)-1)^2", "every point with √(x² + y²) = 1"),
        ("max sin(xy) s.t. 0<=x<=pi, 0<=y<=1", "every feasible point with x = π/(2y)"),
    ],
)
def test_a_curve_of_extrema_is_named_in_the_answer(f, place):
    assert place in prose(extrema(f)).rpartition("The global")[2].partition(", where")[0]


def test_places_that_may_not_be_all_are_said_to_be_so():
    assert "not settled whether f takes this value elsewhere" in prose(extrema("min x^2+y s.t. xy=0, y>=0"))


@pytest.mark.parametrize(
    ("f", "minima"), [("abs(x^2-2) - 10^8*(x^2-2)^2", [-sqrt(2), 0, sqrt(2)]), ("sqrt(x^(2/3)) - x", [0])]
)
def test_a_kink_is_judged_by_its_slopes_and_not_by_a_sample(f, minima):
    points = extrema(f).to_dict()["points"]
    assert [point["x"][0]["value"] for point in points if point["kind"] == "minimum"] == pytest.approx(minima)


def test_lines_of_extrema_repeat_in_the_json():
    x, y, k1, k2 = sympy.symbols("x y k1 k2")
    lines = [sympy.sympify(family[0]) for family in extrema("sin(x+y)").to_dict()["maximum"]["families"]]
    assert any(line.subs({x: 41 * sympy.pi / 2, y: 0, k1: 10, k2: 0}) == 0 for line in lines)


@pytest.mark.parametrize(
    "f",
    [
        "sqrt(x^2+y^2) + sqrt((x-1)^2+y^2)",
        "x+y s.t. sqrt(x^2+y^2) + sqrt((x-2)^2+y^2) = 4",
        "abs(exp(sqrt(x)))-x",
        "max (sqrt(x^2+y^2)-1)^2 s.t. x>=y^2, 1-x>=y",
    ],
)
def test_a_page_is_written_in_every_text_format(f):
    report = extrema(f)
    assert all("Answer" in report.render(name) for name in ("text", "markdown", "latex"))


@pytest.mark.parametrize(
    ("f", "options", "allowed"),
    [
        ("(x^(2/3))^(3/2)", {}, ["convex"]),
        ("a x^2 + y^2", {"keep": "a>=0"}, ["convex"]),
        ("x^2 + e^(-1000(x-100)^2)", {}, ["neither", "undecided"]),
    ],
)
def test_convexity(f, options, allowed):
    assert hessian(f, **options).to_dict()["convexity"] in allowed


@pytest.mark.parametrize(
    ("f", "at", "matrix"),
    [
        ("(x^2+y^2)^(3/2)", "0,0", [[0, 0], [0, 0]]),
        ("x^2 + 3y^2 + x y sqrt(x^2+y^2)", "0,0", [[2, 0], [0, 6]]),
        ("x^2 + abs(x-1)^3", "1", [[2]]),
        ("x^(7/3) - x^2", "0", [[-2]]),
        ("abs(x)^3 + x y", "0,0", [[0, 1], [1, 0]]),
    ],
)
def test_a_hessian_whose_formula_fails(f, at, matrix):
    assert list(map(values, hessian(f, at=at).to_dict()["hessian_at"])) == matrix


@pytest.mark.parametrize(
    ("f", "options", "said"),
    [
        ("x^2 + a abs(x)", {"keep": "a<0", "at": "0"}, "is not twice differentiable"),
        ("x abs(x)", {"at": "0"}, "is not twice differentiable"),
        ("x^(4/3) + y^2", {"at": "0,1"}, "is not twice differentiable"),
        ("x^2 + a abs(x)", {"keep": "a<=0", "at": "0"}, "do not settle whether"),
        ("abs(x y)", {"at": "0,0"}, "do not settle whether"),
    ],
)
def test_a_missing_hessian_is_claimed_only_where_shown(f, options, said):
    report = hessian(f, **options)
    assert report.to_dict()["hessian_at"] is None and said in prose(report)


@pytest.mark.parametrize(
    ("f", "x0", "step"),
    [("max(0,1-x)^2", "0", "1/2"), ("max(0,1-x) + max(0,3-2x)", "0", "1/2"), ("e^((h+1)^2)", "0", "exp(-1)/2")],
)
def test_an_exact_step(f, x0, step):
    assert solve(f, x0, iterations=1).iterations[0].step == sympy.sympify(step)


@pytest.mark.parametrize(
    ("f", "options"),
    [
        ("x^2+54/x", {"interval": "0.1,5", "line_search": "secant", "accuracy": 0.01}),
        ("x^2(x-2)", {"line_search": "parabola", "through": "0,1,2"}),
    ],
)
def test_a_small_move_is_not_convergence(f, options):
    report = search(f, **options)
    assert report.to_dict()["status"] == "stalled" and not report.ok
    assert "has stalled" in prose(report) and "approximates" not in prose(report)


def test_a_turning_point_is_right_to_its_last_digit():
    # e^x = 3x² at 0.91001.
    assert "at about 0.91" in prose(search("e^x-x^3", interval="-2,5", line_search="secant", iterations=3))


@pytest.mark.parametrize(
    ("f", "x0", "options", "status", "said"),
    [
        ("x^2", "1", {"method": "momentum", "step": 1.89}, "converged", "global minimum"),
        ("x^2", "1", {"method": "momentum", "step": 1.95}, "diverged", "is 3.9, which is above 3.8"),
        ("x^2", "1", {"method": "newton", "step": 2.5}, "diverged", "multiplies its derivative by −1.5"),
        ("x^2+y^2", "1,1", {"method": "coordinate", "step": 1.1}, "diverged", "in x is 2.2, which is above 2"),
        ("x^2+y^2", "1,1", {"method": "coordinate", "step": 1}, "stalled", "X₄ is the same as X₀"),
        ("x^2+sin(x)", "1", {"step": 1.1}, "iteration-limit", "worse than it was at the start"),
        ("(x-10^15)^2", "0", {"method": "momentum", "step": 0.001, "max_iter": 9}, "iteration-limit", "limit of 9"),
    ],
)
def test_divergence_is_claimed_only_on_proof(f, x0, options, status, said):
    solution = solve(f, x0, line_search="fixed", **options)
    assert solution.status == status and said in prose(solution)


def test_a_step_that_may_be_too_long_is_not_told_to_go_on():
    assert "--max-iter" not in stepsolve("x^2+sin(x)", "--x0", 1, "--line-search", "fixed", "--step", 1.1).stderr


def test_underflow_is_not_convergence():
    solution = solve("(x-1)^2+2(y-1)^2", "0,0", stop="value")
    before, last = solution.iterations[-1].f, solution.f
    assert solution.status == "stalled" and float(1 - last / before) == pytest.approx(25 / 27)


def test_a_flat_minimum_close_by_is_found():
    page = prose(solve("x1^4 + x2^4 - x2^2", "-1/2,-1", method="cg", tol=0.001, stop="step"))
    assert "X* ≈ (0, 0.7071)" in page and "no stationary point" not in page
    assert "x* ≈ 1.4142" in prose(solve("(x^2-2)^4", "1", method="newton", tol=0.0001))


def test_a_proviso_that_always_holds_is_not_made():
    assert "assume" not in prose(solve("a x^2+b y^2", "1,1", keep=["a>0", "b>0"]))


def test_a_step_that_diverges_has_no_rate_of_convergence():
    page = prose(solve("x^2", "1", line_search="fixed", step="t", keep="t>1", analysis=True))
    assert "1 − 2t is greater than 1 in size, so the iterates diverge" in page and "tolerance" not in page


def test_a_direction_that_is_not_conjugate_is_said_not_to_be():
    # X₁ = (−2, −3) and ∇f = (−10, 0) there, so S₁ = (10, −100/148), and S₁ᵀHS₀ = 20 + 200/148 = 790/37.
    page = prose(solve("2x^2+y^2-2xy-8x+2y+10", "-2,-2", method="cg", direction="0,-1", iterations=2))
    assert "not conjugate to the given direction" in page and "790/37" in page and "Powell" in page


def test_a_function_keeps_its_name():
    assert "U(f, c)" in prose(extrema("U(f,c) = f*c", "2f+3c=12"))


def test_formulas_that_would_fill_pages_are_refused():
    with pytest.raises(StepsolverError, match="Lower -n to 2"):
        solve("x^2+2y^2", "1,1", keep="t>0", line_search="fixed", step="t", unit_direction=True, iterations=3)


def test_work_may_list_a_repeated_eigenvalue():
    # The Hessian has 2 on its diagonal and 1 elsewhere, so its eigenvalues are 1, 1 and 4.
    work = ["λ1 = 1", "λ2 = 1", "λ3 = 4", "X1 = (0, 0, 0)"]
    assert check("x^2+y^2+z^2+xy+yz+xz", "1,1,1", work).ok


def test_a_formula_with_no_value_is_refused_in_plain_words():
    with pytest.raises(StepsolverError, match="no value anywhere: it divides by zero"):
        extrema("1/(x-x) - x^3 on [-2, 2]")


@pytest.mark.parametrize("method", ["golden", "bisection", "parabola"])
@pytest.mark.parametrize(
    ("f", "start", "step"), [("tanh(x)", 0, 1), ("e^(-x^2)", 0.5, 1), ("x e^(-x)", 2, 1), ("1 + e^(-x)", 102, 10)]
)
def test_running_out_of_digits_is_no_bracket(f, start, step, method):
    report = search(f, x0=start, step=step, line_search=method)
    assert not report.ok and "gives up without a bracket" in prose(report)


@pytest.mark.parametrize(("f", "least"), [("cosh(x - 2)", 1), ("max(0, 1 - x)", 0)])
def test_a_true_tie_is_a_bracket(f, least):
    # The trials are 0, 1 and 3, and f has one value at the last two.
    report = search(f, x0=0, step=1, line_search="halving")
    assert report.ok and report.to_dict()["result"]["f"]["value"] == pytest.approx(least, abs=1e-6)


def test_a_region_does_not_change_the_taylor_polynomial():
    assert hessian("max(x^2, 2 - x) s.t. x >= 2", at="0").to_dict()["taylor"] == "2 - x"
    # The slopes on the two sides of 1 are −1 and 2.
    text = prose(hessian("max(x^2, 2 - x) s.t. x >= 1", at="1"))
    assert "has no such Taylor polynomial" in text and "withdrawn" not in text


@pytest.mark.parametrize(
    ("f", "least", "greatest"),
    [("|x| - |x - 1|", "−1", "1"), ("min(x^2, 1)", "0", "1"), ("min(|x|, 2)", "0", "2"), ("max(0, 1 - x^2)", "0", "1")],
)
def test_a_function_that_is_constant_far_out(f, least, greatest):
    text = prose(extrema(f))
    assert f"min f = {least}." in text and f"max f = {greatest}." in text and "local minimum if" not in text


def test_a_flat_stretch_that_is_not_best_is_a_weak_extremum_of_both_kinds():
    # It is 1 between −1 and 1, and unbounded both ways.
    text = prose(extrema("1 + max(0, x - 1) - max(0, -x - 1)"))
    assert "constant value 1. Such a point is both a local minimum and a local maximum" in text


def test_the_rule_of_minors_is_not_stated_where_it_fails():
    # The Hessian of xy is indefinite, yet xy ≥ 0 here.
    text = prose(extrema("max x y s.t. x + y <= 4, x >= 0, y >= 0", at="0,0"))
    assert "can fail where an active inequality has the multiplier 0" in text and "It is a local minimum" in text


@pytest.mark.parametrize("f", ["x^(4/3)", "|x - 1|^3"])
def test_a_power_of_a_modulus_is_not_called_even(f):
    assert "convex, as a power of at least 1 of the modulus of a linear function" in prose(hessian(f))


def test_negative_decimals_may_be_rounded_too():
    assert "taken as exact" in prose(extrema("min x + y s.t. x^2 + y^2 <= 1", at="-0.707,-0.707"))
