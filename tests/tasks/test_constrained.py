"""penalty, dual, directions and the constants of convexity, on problems from named sources or worked by hand."""

import json
import shlex
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

from stepsolver import dual, extrema, hessian, penalty
from stepsolver.cli import main

from ..proof.extrema import proofread
from ..proof.optimality_problems import draw_points
from ..support import compile_latex, in_article, prose
from ..test_cases import assert_same

CASES = [json.loads(line) for line in Path(__file__).with_name("constrained.jsonl").read_text("utf-8").splitlines()]


def at(document, path):
    """The value at a dotted path, in which * stands for each entry of a list."""
    if not path:
        return document
    step, _, rest = path.partition(".")
    if step == "*":
        return [at(entry, rest) for entry in document]
    return at(document[int(step) if isinstance(document, list) else step], rest)


def assert_numbers(found, expected, tolerance):
    if isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_numbers(*pair, tolerance)
    elif expected is None:
        assert found is None
    else:
        assert_same(found, expected, tolerance)


def assert_formula(found, expected):
    gap = sympy.sympify(found) - sympy.sympify(expected)
    for base in (5, 7):
        values = {x: sympy.Rational(base + 3 * i, 11) for i, x in enumerate(sorted(gap.free_symbols, key=str))}
        assert "." not in found and abs(gap.subs(values).evalf(60)) < 1e-40


def output(arguments, form, capfd):
    status = main([*arguments, "--format", form])
    return status, capfd.readouterr()


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, capfd):
    expected, arguments = case["expected"], case["arguments"]
    status, (out, _) = output(arguments, "json", capfd)
    document = json.loads(out)
    assert status == expected.get("exit", 0) and document.get("status") == expected.get(
        "status", document.get("status")
    )
    for path, value in expected.get("is", {}).items():
        assert at(document, path) == value
    for path, values in expected.get("is_not", {}).items():
        assert at(document, path) not in values
    for path, value in expected.get("numbers", {}).items():
        assert_numbers(at(document, path), value, expected.get("tolerance", 1e-8))
    for path, text in expected.get("formulas", {}).items():
        assert_formula(at(document, path), text)
    text = " ".join(output(arguments, "text", capfd)[1].out.split())
    assert [sentence for sentence in expected.get("says", ()) if sentence not in text] == []
    tally = proofread(output(arguments, "latex", capfd)[1].out)
    assert tally.checked and not (tally.failures or tally.unread)


def test_all_the_pages_compile_and_fit(capfd, tmp_path):
    def page(arguments):
        figure = ["--plot"] if arguments[0] == "penalty" and "x1^2 + x2^2" in arguments[1] else []
        return output([*arguments, *figure], "latex", capfd)[1].out

    compile_latex(in_article(*[page(case["arguments"]) for case in CASES]), tmp_path)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ('penalty "min x^2"', "needs a constraint"),
        ('dual "min x^2 s.t. x > 1"', "write <= or >="),
        ('penalty "min abs(x) s.t. x >= 1"', "needs derivatives"),
        ('penalty "x^2 s.t. x >= 1" --minimize --maximize', "Give one of"),
        ('penalty "min x^2 s.t. x = 1" --method barrier', "there is none"),
        ('penalty "min x s.t. x >= 1, x <= 1" --method barrier', "every inequality is strict"),
        ('penalty "min x s.t. x >= 1" --method barrier --factor 10', "below 1"),
        ('penalty "min x s.t. x >= 1" --factor 1/2', "above 1"),
        ('penalty "min x s.t. x >= 1" --method barrier --half', "--half has no part"),
        ('penalty "min x s.t. x >= 1" --step 2', "goes with --method uzawa"),
        ('penalty "min x^2 s.t. x >= 1" --method multipliers --multipliers 1,2', "one for each constraint"),
        ('penalty "min x^2 s.t. x >= 1" --method uzawa --multipliers -1', "cannot be negative"),
        ('penalty "min x^2 s.t. x >= 1" -n 0', "at least 1"),
        ('penalty "min x^2 s.t. x >= 1" -n 51', "from 0 to 50"),
        ('penalty "min x^2 + y^2 + z^2 s.t. x >= 1" --plot -f latex', "one or two variables"),
        ('dual "min x^4 - 50x^2 + 100x s.t. x >= -2.5"', "no formula"),
        ('extrema "x^2" --direction 1', "--at"),
        ('extrema "x^2 + y^2" --at 1,1 --direction 0,0', "points nowhere"),
        ('extrema "x^2 + y^2" --at 1,1 --direction 1', "--direction"),
        ('extrema "ln(x)" --at 0 --direction 1', "no value"),
        ('extrema "f(x) = x for x < 0; f(x) = 1 for x >= 0"', "jumps"),
        ('hessian "f(x) = x for x < 0; f(x) = 1 for x > 1"', "No case"),
        ('hessian "f(x) = x for x < 0; f(x) = ln(x - 1) for x >= 0"', "no value"),
        ('hessian "x^2" --order 3', "--at"),
        ('hessian "x^2" --at 0 --order 7', "from 0 to 6"),
        ('hessian "a x^2" --keep a --constants', "--keep"),
    ],
)
def test_a_refusal_names_its_cause(arguments, cause, capfd):
    assert main(shlex.split(arguments)) == 2
    out, err = capfd.readouterr()
    assert cause in err and not out


@pytest.mark.parametrize("task", [penalty, dual])
@pytest.mark.parametrize("f", ["min x^2 + 2y^2 s.t. x + y = 3, x <= 1", "max 4x - x^2 - y^2 s.t. x + y = 1, y >= 0"])
def test_the_sign_in_the_lagrangian_changes_the_page_alone(task, f):
    plus, minus = task(f).to_dict(), task(f, lagrangian="minus").to_dict()
    if task is dual:
        assert_formula(minus.pop("dual"), plus.pop("dual"))
    assert plus == minus


def test_first_multipliers_have_the_same_sign_for_either_lagrangian():
    f, options = "min x^2 + y^2 s.t. x + y = 2", {"method": "multipliers", "multipliers": "-1", "n": 1}
    # 2x − 1 + 2(2x − 2) = 0 gives x = 5/6, and λ = −1 + 2(−1/3).
    for sign in ("plus", "minus"):
        (first,) = penalty(f, lagrangian=sign, **options).to_dict()["rounds"]
        assert_numbers([first["x"], first["multipliers"]], [["5/6", "5/6"], ["-5/3"]], 0)
    assert "λ = 1 − 2(−1/3) = 5/3" in prose(penalty(f, lagrangian="minus", **options))


@pytest.mark.parametrize("exercise", [x for x in draw_points(60, 3) if "direction" in dict(x.options)], ids=str)
def test_a_direction_against_a_short_exact_move(exercise):
    options = dict(exercise.options)
    x, d = ([Fraction(entry) for entry in options[name].split(",")] for name in ("at", "direction"))
    here, there = (
        dict(zip(exercise.variables, [a + t * b for a, b in zip(x, d, strict=True)], strict=True))
        for t in (0, Fraction(1, 10**6))
    )
    levels = [(eval(g, dict(there)), relation) for g, relation in exercise.constraints]
    change = eval(exercise.f, dict(there)) - eval(exercise.f, dict(here))
    assert exercise.work().to_dict()["at"]["direction"] == {
        "feasible": all(level == 0 or (level < 0 and relation == "<=") for level, relation in levels),
        "descent": change > 0 if "maximize" in options else change < 0,
    }


@pytest.mark.parametrize("order", [1, 3, 6])
@pytest.mark.parametrize(("f", "point"), [("exp(x)*sin(y)", (0, 0)), ("sqrt(x)/y", (4, 1)), ("log(1 + x*y)", (1, 2))])
def test_a_taylor_polynomial_against_a_series(f, point, order):
    x, y, t = sympy.symbols("x y t")
    along = sympy.sympify(f).subs(
        {x: point[0] + t * (x - point[0]), y: point[1] + t * (y - point[1])}, simultaneous=True
    )
    expected = sum(along.diff(t, n).subs(t, 0) / sympy.factorial(n) for n in range(order + 1))
    assert_formula(hessian(f, at=point, order=order).to_dict()["taylor"], expected)


def test_the_derivatives_of_pieces_are_formulas_that_sympy_reads():
    data = hessian("max(x^2, 2 - x)").to_dict()
    slope, bend = sympy.sympify(data["gradient"][0]), sympy.sympify(data["hessian"][0][0])
    assert [(slope.subs("x", x), bend.subs("x", x)) for x in (-3, 0, 2)] == [(-6, 2), (-1, 0), (4, 2)]


def test_a_direction_with_a_kept_letter():
    report = extrema("min a x + y s.t. x >= 0", at="0,0", direction="1,0", keep="a > 0")
    assert report.to_dict()["at"]["direction"] == {"feasible": True, "descent": False}


@pytest.mark.parametrize(
    ("f", "goal", "value"),
    [
        ("max(x, y) s.t. x + y = 1", "minimum", "1/2"),
        (r"\begin{cases} x & x < 0 \\ 2x & x \ge 0 \end{cases} s.t. x <= 1", "maximum", "2"),
        # The parabola lies above the line everywhere.
        ("min(4x + 3, 2(x + 2)^2) s.t. x >= 1", "minimum", "7"),
    ],
)
def test_an_extremum_of_pieces(f, goal, value):
    assert extrema(f).to_dict()[goal]["f"]["exact"] == value


def test_pieces_of_which_only_one_is_ever_taken():
    assert "no global minimum" in prose(extrema("min(4x + 3, 2(x + 2)^2)", minimize=True))


@pytest.mark.parametrize(
    ("f", "multipliers", "value", "gap"),
    [
        # For u₁ = 2 and u₂ = 1, L is the constant −9. The minimum is f(2) = −6.
        ("min -2x^2 + x s.t. x^2 <= 4, x >= -1", [2, 1], -9, 3),
        ("min -x^2 s.t. x^2 <= 4, x = 1", [1, 0], -4, 3),
        ("min x^2 - y^2 s.t. y^2 <= 4, x + y = 0", [1, 0], -4, 4),
        ("max x^2 + y^2 s.t. x + y = 1, x^2 <= 1, y^2 <= 1", [0, 1, 1], 2, 1),
    ],
)
def test_a_gap_where_a_square_vanishes(f, multipliers, value, gap):
    data = dual(f).to_dict()
    assert_numbers(
        [data["multipliers"], data["value"], data["gap"]], [list(map(str, multipliers)), str(value), str(gap)], 0
    )


def test_the_dual_function_names_the_domain_that_it_keeps():
    assert "within the domain x > 0 and y > 0" in prose(dual("min 1/x + 4/y s.t. x + y <= 3, x > 0, y > 0"))


@pytest.mark.parametrize(
    ("f", "point"),
    [
        ("min -x s.t. y <= (1-x)^3, y >= 0", "1,0"),
        # The circles only touch, which must not mislead the referee.
        ("min x + y s.t. (x-1)^2 + y^2 = 1, (x-2)^2 + y^2 = 4", "0,0"),
    ],
)
def test_a_minimum_without_multipliers_is_recognised(f, point):
    data = extrema(f, at=point).to_dict()
    assert (data["at"]["holds"], data["points"][0]["kind"]) == (False, "minimum")


def test_pieces_that_cross_under_a_third_give_no_candidate():
    text = prose(extrema("min max(x^2, (x-2)^2, 3 - x)"))
    assert "each piece by itself" in text and "x = 1 " not in text and "min f = (7 − √13)/2" in text


def test_rounds_that_move_away_are_remarked_on():
    f, remark = "min x^2 + y^2 s.t. x + y = 2", "the step is too long"
    # Each round multiplies the multiplier's error by 1 − ρ.
    assert remark in prose(penalty(f, method="uzawa", step=3))
    assert remark not in prose(penalty(f, method="uzawa", step="3/2"))


def test_a_round_without_a_point_is_not_among_every_round():
    # Beyond 1, P = −x⁴ + μ(x² − 1)² falls for ever unless μ > 1, and then it is even.
    text = prose(penalty("min -x^4 s.t. x^2 <= 1", mu=0.5, factor=2, iterations=4))
    assert "In rounds 3 and 4, another point" in text and "every round" not in text


def test_an_equation_that_says_nothing_is_left_out():
    assert "gives 2x = 0. We have" in prose(penalty("min x^2 s.t. x + y >= 1"))


def test_a_dual_maximum_outside_the_range_of_the_formula_is_said_to_be():
    # With u₁ = 0 and u₂ = 1, L is the constant 1.
    assert "u₁ = 0 and u₂ = 1. There q is finite too" in prose(dual("min x s.t. x^2 + y^2 <= 1, x >= 1"))
    assert "finite too" not in prose(dual("min x^2 + 2y^2 s.t. x + y >= 3"))


@pytest.mark.parametrize("text", ["min y^2 - x^2 s.t. 2x <= y, -2x <= y", "min -x^2 s.t. x >= 0, x <= 0"])
def test_one_case_does_not_rule_out_a_point_where_several_meet(text):
    # With μ = 2, P is positive except at the origin.
    assert "no minimizer" not in prose(penalty(text, mu=2))


def test_a_corner_of_the_penalty_function_is_no_stationary_point():
    assert "so y = 0" not in prose(penalty("min sqrt(x^2 + y^2) s.t. x + y <= 1"))


def test_linear_constraints_promise_no_gap_only_with_a_point_inside_the_domain():
    assert "to be expected" not in prose(dual("min -sqrt(x) s.t. x <= 0"))
    assert "to be expected" in prose(dual("min -sqrt(x) s.t. x <= 1"))


@pytest.mark.parametrize("text", ["x^2 - y^2 s.t. 0 <= y <= 0", "x y s.t. x <= y, y <= x"])
def test_the_hessian_gives_no_constants_on_a_region_without_interior(text):
    # On each of these lines f is x², which is strongly convex.
    page = prose(hessian(text, constants=True))
    assert "not strongly convex" not in page and "has no interior" in page


def test_the_hessian_of_f_is_not_named_as_that_of_a_lagrangian_with_minus_f():
    assert "dᵀ ∇² f d = 2d₁² − 2d₂² > 0" in prose(extrema("max x^2 - y^2 s.t. x^2 + y^2 <= 1", at="0,0"))


def test_a_point_that_breaks_a_strict_inequality_is_said_to():
    assert "the point itself does not meet" in prose(extrema("min x^2 + y^2 s.t. x > 1", at="1,0", direction="1,0"))


def test_a_sign_that_fails_on_the_edge_says_where_it_holds():
    assert "6x > 0 away from the edge" in prose(extrema("x^3 on [0, 1]", at="0"))
