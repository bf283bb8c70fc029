"""SR1, the betas, schedules, Newton's fallbacks, the rules on the error and the relative step, and cycles."""

import pickle
import re
from random import Random

import numpy
import pytest
import sympy
from scipy.optimize import minimize_scalar

from stepsolver import StepsolverError, search, solve

from ..support import EXAMPLE_5_10, NOTES_A, ROOT, ROSENBROCK, compile_latex, prose
from . import references
from .references import first, random_convex
from .test_in_turns import points_of


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("method", ["sr1", "polak-ribiere", "hestenes-stiefel"])
def test_against_a_reference(method, seed):
    _, f, start = random_convex(Random(seed))
    x, sign = numpy.array(start), "-" * (seed % 2)
    expected = references.sr1(f, x, 0.05) if method == "sr1" else references.conjugate(f, x, method, 0.05)
    options = {"method": method, "line_search": "fixed", "step": 0.05, "iterations": 4, "maximize": bool(sign)}
    solution = solve(f"{sign}({f.text})", start, **options)
    assert points_of(solution) == pytest.approx(numpy.array(first(4, expected)), abs=1e-7)


@pytest.mark.parametrize("extra", [{}, {"unit_direction": True}, {"scale": True}], ids=str)
@pytest.mark.parametrize("method", ["Polak-Ribière", "Hestenes–Stiefel", "symmetric rank-one"])
def test_a_quadratic_ends_in_n_exact_steps(method, extra):
    solution = solve(EXAMPLE_5_10, "2,4,10", method=method, iterations=3, numbers="exact", **extra)
    assert list(map(float, solution.x)) == pytest.approx([0, 0, 0], abs=1e-30)


def test_sr1_restarts_and_skips():
    # By hand: v = (1, 1) and vᵀy = −2, so D₁ = (1 −1; −1 1)/2, which sends the gradient (−1, −1) to 0.
    solution = solve(NOTES_A, "0,0", method="sr1", iterations=2)
    assert solution.iterations[1].direction == (1, 1) and "We restart with D₁" in prose(solution)
    # A shorter step gives the same D₁, whose directions all keep x1 + x2 = 0. The minimum is at (−1, 3/2).
    stuck = solve(NOTES_A, "0,0", method="sr1", line_search="fixed", step=0.25)
    assert list(map(float, stuck.x)) == pytest.approx([-1, 1]) and stuck.status != "converged"
    assert "This matrix is singular" in prose(stuck)
    # The Hessian is the identity, so v = 0.
    assert "skip the update" in prose(solve("x^2/2+y^2/2", "1,2", method="sr1", line_search="fixed", step=0.5))


def test_hestenes_stiefel_without_a_direction_or_a_coefficient():
    options = {"method": "cg", "beta": "hs", "line_search": "fixed", "step": "1/4", "iterations": 2}
    # In one variable β = g/d, so its direction is always 0. On a plane y = 0.
    halved = solve("x^2", 4, **options)
    assert halved.x == (1,) and "We restart" in prose(halved)
    assert "coefficient has no value" in prose(solve("x+y", "0,0", **options))


@pytest.mark.parametrize("fallback", ["gradient", "reverse"])
def test_newtons_fallbacks_against_a_reference(fallback):
    x, y = symbols = sympy.symbols("x y")
    seen = set()
    for seed in range(25):
        draw = Random(seed)
        f = references.Function(x**4 + y**4 - draw.randint(1, 4) * x**2 + draw.randint(1, 3) * x * y + y, symbols)
        start = [draw.randint(-99, 99) / 100 for _ in symbols]
        points, ways = zip(*first(2, references.safeguarded_newton(f, numpy.array(start), fallback)), strict=True)
        solution = solve(f.text, start, method="newton", fallback=fallback, iterations=2)
        assert points_of(solution) == pytest.approx(numpy.array(points), abs=1e-6)
        assert ("We reverse it" in (page := prose(solution)) or "We fall back" in page) == ("replaced" in ways)
        seen |= set(ways)
    assert seen == {"full", "searched", "replaced"}


def test_a_fallback_with_a_line_search():
    # At 1/2, cos has slope −sin(1/2) and Newton's direction is −tan(1/2), which leads uphill.
    options = {"method": "newton", "line_search": "fixed", "iterations": 1}
    for fallback, move in (("reverse", numpy.tan(0.5)), ("gradient", numpy.sin(0.5))):
        assert float(solve("cos(x)", "1/2", fallback=fallback, **options).x[0]) == pytest.approx(0.5 + move)
    # On x y, from (1, 0), Newton's direction (−1, 0) is level, and −∇f is (0, −1).
    assert solve("x y", "1,0", fallback="reverse", **options).x == (1, -1)


@pytest.mark.parametrize("step", ["1/(k+2)", r"t_k = \frac{1}{k+2}", 1 / (sympy.Symbol("k") + 2)], ids=str)
def test_a_schedule(step):
    # On x²/2 each step multiplies x by (k + 1)/(k + 2).
    assert solve("x^2/2", 1, step=step, iterations=5).x == (sympy.Rational(1, 6),)


def test_a_schedule_with_letters_and_a_k_that_is_a_parameter():
    a = sympy.Symbol("a")
    (x,) = solve("x^2/2", 1, step="a/(k+1)", keep="a>0", iterations=2).x
    assert sympy.expand(x - (1 - a) * (1 - a / 2)) == 0
    assert solve("x^2/2", 1, line_search="fixed", step="1/k", let="k=2", iterations=2).x == (sympy.Rational(1, 4),)


def test_nothing_that_holds_for_a_constant_step_is_said_of_a_schedule():
    # The steps 1 and 1 bring x² back to its start, and the next, 1/2, ends at the minimum.
    solution = solve("x^2", 1, step="1 + k(1-k)/4", analysis=True)
    assert (solution.status, len(solution.iterations)) == ("converged", 3)
    page = prose(solve("x^2", 1, step="2/(k+3)^2", iterations=2, analysis=True))
    assert "bounds for a constant step do not apply" in page and "general pattern" not in page


@pytest.mark.parametrize(
    ("f", "optimum"), [(NOTES_A, (-1, 1.5)), (ROSENBROCK, (1, 1)), ("e^x-2x+y^2", (numpy.log(2), 0))]
)
@pytest.mark.parametrize("rule", ["error", "relative-step"])
def test_a_run_stops_at_the_first_point_that_meets_its_rule(rule, f, optimum):
    solution = solve(f, "2,3", method="bfgs", line_search="armijo", stop=rule, tol=0.001)
    points = numpy.vstack([(2, 3), points_of(solution)])
    sizes = numpy.linalg.norm(points - optimum, axis=1)
    if rule == "relative-step":
        sizes = numpy.linalg.norm(numpy.diff(points, axis=0), axis=1) / numpy.linalg.norm(points[1:], axis=1)
    assert solution.status == "converged" and min(sizes[:-1]) >= 0.001
    assert sizes[-1] < 0.001 or solution.gradient == (0, 0)


def test_a_relative_step_at_the_origin():
    assert "a move relative to that has no meaning" in prose(
        solve("(x+1)^2", 1, line_search="fixed", step="1/4", stop="relative-step")
    )
    assert "closing in on the origin" in prose(solve("x^2+2y^2", "2,1", stop="relative-step"))


@pytest.mark.parametrize(
    ("f", "x0", "options", "said"),
    [
        # y changes sign for ever while x dwindles.
        ("x^2+5y^2", "2,1", {"step": 0.2}, "appear to tend to a cycle of length 2.* observed, and not proved"),
        ("x^2", 2, {"step": 1, "iterations": 3}, "would go round this cycle of length 2 for ever"),
        ("x^4/4-x^2+2x", 0.1, {"method": "newton"}, "To all the digits carried.* appear to tend to a cycle"),
        ("(x-3)^2+(x-8)^2+(x-1)^2", 3, {"method": "sgd", "step": 0.25}, "cycle of length 3.* steps must shrink"),
    ],
)
def test_a_cycle_is_named(f, x0, options, said):
    page = prose(solve(f, x0, line_search="fixed", **options))
    assert re.search(said, page)
    assert ("for ever" in page) == ("for ever" in said)


@pytest.mark.parametrize(
    ("f", "options"),
    [
        ("x^2", {"step": 0.9999}),
        ("x^2", {"step": 1.0001, "iterations": 60}),
        ("x^2 - x^4/100", {"step": 1}),
        ("x^2", {"step": 0.1, "round": 2, "iterations": 60}),
        ("(x-1)^2+(x+1)^2", {"method": "sgd", "step": "1/(k+3)", "tol": 1e-9}),
    ],
)
def test_a_slow_run_is_no_cycle(f, options):
    assert "cycle" not in prose(solve(f, 1, line_search="fixed", **options))


@pytest.mark.parametrize("line_search", ["golden", "fibonacci", "dichotomous", "halving", "bisection", "secant"])
@pytest.mark.parametrize("start", [-6, 0.7, 9])
def test_a_search_from_a_start_ends_where_scipy_does(line_search, start):
    best = minimize_scalar(lambda x: numpy.sqrt(1 + (x - 1) ** 2) + x * x / 4).x
    for sign in ("", "-"):
        options = {"x0": start, "step": 0.5, "line_search": line_search, "maximize": bool(sign)}
        found = search(f"{sign}(sqrt(1+(x-1)^2) + x^2/4)", **options).to_dict()
        assert found["status"] == "converged" and found["result"]["x"][0]["value"] == pytest.approx(best, abs=3e-4)


@pytest.mark.parametrize(
    ("f", "start", "trials"),
    [
        ("(x-6)^2", 0, [0, 1, 3, 7, 15]),
        ("(x+2.5)^2", 0, [0, 1, -1, -3, -7]),
        ("(x-5)^2", 5, [5, 6, 4]),
        # The moves 2 and 1 from x = 1 leave the domain, and so do 1 and 1/2 from x = 1/2.
        ("x ln(x)", 2, [2, 3, 1, 0.5, 0.25]),
    ],
)
@pytest.mark.parametrize("line_search", ["halving", "parabola"])
def test_the_trials_of_a_bracket(f, start, trials, line_search):
    found = search(f, x0=start, step=1, line_search=line_search).to_dict()
    assert [trial["t"]["value"] for trial in found["trials"]][: len(trials)] == trials
    low, high = (end["value"] for end in found["rounds"][0]["interval"])
    assert min(trials[-3:]) <= low < high <= max(trials[-3:])


@pytest.mark.parametrize(
    ("f", "start", "said"),
    [("x", 2, "gives up"), ("ln(x)", 2, "no bracket"), ("1/x", -1, "no bracket"), ("sqrt(x)", 0, "edge of the domain")],
)
def test_no_bracket_is_invented(f, start, said):
    for line_search in ("golden", "bisection", "parabola"):
        report = search(f, x0=start, line_search=line_search)
        assert report.to_dict()["status"] == "no-minimum" and said in prose(report)


def test_bisection_with_one_sign_finds_a_minimum_only_if_it_meets_one():
    # f′ = 3x² − 3 is positive at both ends of each interval. The midpoint 1/2 lies before the minimum at 1.
    met, missed = (search("x^3-3x", interval=ends, line_search="bisection") for ends in ("-2,3", "-9,2"))
    assert met.to_dict()["result"]["x"][0]["value"] == pytest.approx(1, abs=1e-4)
    assert "go on all the same" in prose(met) and "a local minimum lies in it" in prose(met)
    assert missed.to_dict()["result"]["x"][0]["value"] == pytest.approx(-9, abs=1e-4)
    assert "closed in on an end" in prose(missed) and "lies in it" not in prose(missed)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"step": "1/k"}, "no value at k = 0"),
        ({"step": "0.1 - k/30"}, "not positive at k = 3"),
        ({"step": "1/(n+1)"}, "a schedule in k"),
        ({"step": "1/(k+1)", "line_search": "armijo"}, "goes with --line-search fixed"),
        ({"beta": "polak-ribiere"}, "goes with --method cg"),
        ({"method": "polak-ribiere", "beta": "hestenes-stiefel"}, "and --beta another"),
        ({"fallback": "reverse"}, "goes with --method newton"),
        ({"method": "newton", "fallback": "reverse", "unit_direction": True}, "Give a --line-search"),
        ({"stop": "error", "f": "(x-y)^2"}, "no single minimum"),
        ({"stop": "error", "maximize": True}, "no single maximum"),
        ({"stop": "error", "f": "x^4-2x^2+y^2"}, "exactly one global minimum"),
        ({"stop": "error", "f": "cos(x)+y^2"}, "exactly one global minimum"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(StepsolverError, match=cause):
        solve(**{"f": "x^2+y^2", "x0": "2,1"} | options)


def test_only_a_descent_takes_a_schedule():
    with pytest.raises(StepsolverError, match="must be a number"):
        search("(x-1)^2", step="1/(k+1)")


NEW = [
    {"method": "hooke-jeeves"},
    {"method": "sgd", "iterations": 2},
    {"method": "sr1"},
    {"method": "cg", "beta": "polak-ribiere"},
    {"method": "newton", "fallback": "reverse"},
    {"step": "1/(k+4)"},
    {"stop": "error"},
]


@pytest.mark.parametrize("options", NEW, ids=str)
def test_an_older_override_is_named_and_writes_no_wrong_page(options):
    solution = solve(NOTES_A, "0,0", **options)
    with pytest.raises(StepsolverError, match=r"release-2.* afresh"):
        solution.render("text", templates=ROOT / "tests/release-2/templates")
    assert solution.render("text", templates=ROOT / "templates") == solution.render("text")


@pytest.mark.parametrize("options", [*NEW, {"method": "powell"}], ids=str)
def test_a_page_with_its_figure_fits_the_margins(options, tmp_path):
    solution = solve("x^4 + (y-1)^2 + z^2 + x y/3 + x^2", "1.5,-1,2", **{"iterations": 3, "tol": 0.01} | options)
    assert compile_latex(solution.render("latex", standalone=True, plot=True), tmp_path).exists()


@pytest.mark.parametrize("options", [*NEW, {"method": "powell"}], ids=str)
def test_a_solution_can_be_passed_between_processes(options):
    solution = solve(NOTES_A, "0,0", **options)
    assert pickle.loads(pickle.dumps(solution)).render("latex") == solution.render("latex")
