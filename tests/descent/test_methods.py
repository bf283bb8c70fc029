"""Every method with every line search, and what each must guarantee."""

import math
from itertools import pairwise, product

import numpy
import pytest
import sympy
from sympy import Rational

from stepsolver import StepsolverError, field, gradient, search, solve
from stepsolver.descent.methods import METHODS as DECLARED
from stepsolver.reading.specs import SPECS

from ..support import EXAMPLE_5_10, NOTES_A, NOTES_B, ROSENBROCK, prose

METHODS, SEARCHES = SPECS["method"].choices, SPECS["line_search"].choices
# Each with its minimum, from ∇f = 0.
QUADRATICS = [(NOTES_A, (0, 0), (-1, 1.5)), (NOTES_B, (0, 0, 0), (-1, -1, -1)), (EXAMPLE_5_10, (2, 4, 10), (0, 0, 0))]
PROBLEMS = [
    *QUADRATICS,
    ("x^4+x^2+y^2+xy", (1, -1), (0, 0)),
    ("exp(x)-2x+(y-x)^2", (0, 0), (math.log(2), math.log(2))),
    ("x^2-2ln(x)", (2,), (1,)),
]


# The methods that go with only some searches are tested in test_in_turns.py.
FREE = [name for name in METHODS if not DECLARED[name].searches]


@pytest.mark.parametrize(("method", "line_search", "maximize"), list(product(FREE, SEARCHES, (False, True))))
def test_every_method_with_every_search(method, line_search, maximize):
    options = {"method": method, "line_search": line_search, "maximize": maximize, "tol": 0.001, "max_iter": 2000}
    if line_search == "fixed" and method not in ("newton", "marquardt"):
        options["step"] = 0.05
    for f, start, optimum in PROBLEMS:
        # On this one SR1's first update is singular, as test_variants.py shows.
        if (method, f) == ("sr1", NOTES_A) and line_search != "exact":
            continue
        solution = solve(f"-({f})" if maximize else f, start, detail=2, **options)
        assert (solution.status, solution.kind) == ("converged", "maximum" if maximize else "minimum"), f
        assert list(map(float, solution.x)) == pytest.approx(optimum, abs=0.005)
        for step in solution.iterations[:20]:
            moved = [float(x + step.step * s) for x, s in zip(step.x, step.direction, strict=True)]
            assert list(map(float, step.x_next)) == pytest.approx(moved)
        if line_search != "fixed":
            values = [
                (-1 if maximize else 1) * value for value in (*(step.f for step in solution.iterations), solution.f)
            ]
            moved = [any(step.direction) for step in solution.iterations]
            assert all(a > b if move else a == b for (a, b), move in zip(pairwise(values), moved, strict=True))
        assert "Iteration 1" in solution.render("latex")


@pytest.mark.parametrize("method", ("cg", "newton", "dfp", "bfgs"))
@pytest.mark.parametrize("extra", [{}, {"unit_direction": True}, {"scale": True}], ids=str)
def test_a_quadratic_ends_in_n_exact_steps(method, extra):
    for f, start, optimum in QUADRATICS:
        options = {} if method == "newton" and "scale" in extra else extra
        solution = solve(f, start, method=method, line_search="exact", iterations=9, numbers="exact", **options)
        assert len(solution.iterations) <= (1 if method == "newton" else len(start))
        assert list(map(float, solution.x)) == pytest.approx(optimum, abs=1e-30)


def test_fallbacks_are_written_down():
    assert "We restart" in prose(solve("x^4-4xy+y^2+5y", (0, 0), method="newton", line_search="exact", iterations=1))
    assert "so we skip it" in prose(solve("cos(x)+y^2/10", (0.1, 0), method="bfgs", line_search="fixed", iterations=2))
    hidden = solve("cos(x)+y^2/10", (0.1, 0), method="dfp", line_search="fixed", detail=1)
    assert "update was skipped in iterations 2 to" in prose(hidden)
    newton = prose(solve("2x^4+y^2-4xy+5y", (0, 0), method="newton", iterations=1))
    assert "indefinite here" in newton and "f rises in this step" in newton


@pytest.mark.parametrize(
    ("f", "options", "status", "reason"),
    [
        ("x^2", {"step": 1.1}, "diverged", "only if it is below 2/|λ|_max = 1,"),
        ("x^2", {"step": 1}, "stalled", "between two points"),
        ("x^4", {"step": 1}, "diverged", "grow too large to follow"),
        ("cosh(9x)", {"step": 9}, "diverged", "too large"),
        ("x^2-ln(x)", {"step": 5}, "undefined", "leaves the domain"),
        ("x^2", {"step": 0.01, "round": 1}, "stalled", "After rounding"),
        ("x^2", {"step": 1.1, "iterations": 12}, "completed", "f rises"),
    ],
)
def test_a_fixed_step_that_fails(f, options, status, reason):
    solution = solve(f, 1, line_search="fixed", **options)
    assert solution.status == status and reason in prose(solution)


@pytest.mark.parametrize("line_search", ["golden", "parabola"])
@pytest.mark.parametrize(("f", "start"), [("-x", 0), ("1/x", -1), ("ln(x)", 1)])
def test_a_numerical_search_does_not_invent_a_minimum(line_search, f, start):
    assert solve(f, start, line_search=line_search).status == "no-minimum"


@pytest.mark.parametrize("line_search", ["golden", "parabola", "armijo"])
def test_a_numerical_search_stays_before_a_pole(line_search):
    solution = solve("x^2/(x-1)", 3, line_search=line_search, step=40)
    assert all(step.x_next[0] > 1 for step in solution.iterations) and abs(solution.x[0] - 2) < 0.05


def test_golden_section_shrinks_a_first_step_that_rises():
    solution = solve(ROSENBROCK, (-1.2, 1), line_search="golden", iterations=1, accuracy=1e-6)
    # The nearest root of φ′, by numpy.roots.
    assert float(solution.iterations[0].step) == pytest.approx(0.000788, abs=1e-6) and "divide it by 10" in prose(
        solution
    )


@pytest.mark.parametrize("line_search", ["golden", "parabola"])
def test_search_on_an_interval(line_search):
    def found(f, interval, **options):
        return search(f, interval=interval, line_search=line_search, **options).to_dict()["result"]["x"][0]["value"]

    assert found("x ln(x)", "0,2") == pytest.approx(1 / math.e, abs=1e-4)
    assert found("sin(x)", "-1,3", maximize=True) == pytest.approx(math.pi / 2, abs=1e-4)
    assert "closed in on an end of the interval" in prose(search("exp(x)", interval="-1,1", line_search=line_search))
    with pytest.raises(StepsolverError, match="pole"):
        found("1/x", "-1,2")


def test_search_says_when_it_needs_an_interval():
    with pytest.raises(StepsolverError, match="Give --interval"):
        search("(x+1)^2")


def test_analysis():
    text = prose(solve("x1^2+3x2^2", (6, 3), iterations=3, analysis=True))
    for fact in ("eigenvalues are 2 and 6", "κ = 6/2 = 3", "= 1/4 = 0.25", "(x₁² + 9x₂²)/(2x₁² + 54x₂²)"):
        assert fact in text
    scaled = prose(solve("25x^2+y^2", (1, 1), scale=True))
    assert "Before scaling, the condition number is κ = 25" in scaled and "is κ = 1." in scaled
    assert "condition number is infinite" in prose(solve("(x-y)^2", (1, 0), analysis=True))


def test_scaling_is_steepest_descent_in_the_scaled_variables():
    # With u = 2x and v = 4y the Hessian's diagonal is 1.
    scaled = solve("2x^2+8y^2+4xy", (1, 1), scale=True, iterations=3)
    plain = solve("u^2/2+v^2/2+uv/2", (2, 4), iterations=3)
    assert scaled.x == (plain.x[0] / 2, plain.x[1] / 4)


def test_descent_by_finite_differences():
    # The forward difference of x² is 2x + h.
    solution = solve("x^2+y^2", (1, 2), gradient="forward", delta=0.1, iterations=1)
    assert solution.iterations[0].direction == (Rational(-21, 10), Rational(-41, 10))
    assert solve("x^2", "-0.004", gradient="forward", tol=1e-6).status == "stalled"


def test_gradient_properties():
    text = prose(gradient("25x1^2+x2^2", "0.6,4", direction="0.501034,0.865430"))
    assert "(x₁ − 0.6) + 8(x₂ − 4) = 0" in text and "15x₁ + 4x₂ = 25" in text and "21.9544" in text
    assert "no direction" in prose(gradient("x^2+y^2", "0,0"))
    assert not gradient("abs(x)+y", "0,1").ok


r, theta, phi, z = sympy.symbols("r theta phi z")
MAPS = {
    "cylindrical": ((r, theta, z), (r * sympy.cos(theta), r * sympy.sin(theta), z)),
    "spherical": (
        (r, theta, phi),
        (r * sympy.sin(theta) * sympy.cos(phi), r * sympy.sin(theta) * sympy.sin(phi), r * sympy.cos(theta)),
    ),
}


@pytest.mark.parametrize("coords", MAPS)
def test_curvilinear_operators_agree_with_cartesian_ones(coords):
    names, (x, y, height) = MAPS[coords]
    at = dict(zip(names, (2, Rational(7, 10), Rational(2, 5)), strict=True))
    jacobian = sympy.Matrix([x, y, height]).jacobian(names)
    lengths = (1, r, 1 if coords == "cylindrical" else r * sympy.sin(theta))
    frame = (jacobian * sympy.diag(*[sympy.S.One / length for length in lengths])).T

    def numbers(value):
        return pytest.approx(numpy.array(value.subs(at), dtype=float).ravel())

    def values(report, key):
        entries = report.to_dict()[key]
        return [entry["value"] for entry in (entries if isinstance(entries, list) else [entries])]

    scalar = field(x**2 * y + height**3, coords=coords, at=list(at.values()))
    assert values(scalar, "gradient") == numbers(frame * sympy.Matrix([2 * x * y, x**2, 3 * height**2]))
    assert values(scalar, "laplacian") == numbers(2 * y + 6 * height)
    vector = field(list(frame * sympy.Matrix([x * y, height**2, x * height])), coords=coords, at=list(at.values()))
    assert values(vector, "divergence") == numbers(y + x)
    assert values(vector, "curl") == numbers(frame * sympy.Matrix([-2 * height, -height, -x]))


def test_field_results_are_simplified_and_bad_fields_refused():
    assert field("1/sqrt(x^2+y^2+z^2)").to_dict()["formulas"]["laplacian"] == "0"
    assert field("1/r", coords="spherical").to_dict()["formulas"]["laplacian"] == "0"
    for text, options, cause in (
        ("x,y", {}, "one component or three.*add a third that is 0"),
        ("r^2", {}, "--coords"),
        ("1/x", {"at": "0,1,1"}, "no value"),
    ):
        with pytest.raises(StepsolverError, match=cause):
            field(text, **options)


def test_a_difference_of_huge_values_keeps_its_digits():
    report = gradient("x^2+exp(y)", "3,200", gradient="central")
    assert report.to_dict()["gradient"][0]["value"] == pytest.approx(6)


def test_a_run_on_the_value_rule_may_end_without_a_gradient():
    assert "kink" in prose(solve("abs(x)", 3, stop="value"))


def test_powers_of_a_root_are_collected():
    assert "−x/(x² + y²)^(3/2)" in prose(solve("1/sqrt(x^2+y^2)", (3, 4), iterations=0))


def test_finite_differences_at_a_kink():
    assert solve("x^2+|y|", (1, 0), gradient="central").x == (0, 0)
    assert "−1 on the left of this point and 1 on the right" in prose(solve("|x|", 0, gradient="central"))


def test_rounding_on_paper():
    # The second point is exactly (3/4, 1/4), though the unit direction makes it approximate.
    solution = solve("x^2+3y^2", (3, 1), iterations=2, round=1, unit_direction=True)
    assert list(map(float, solution.x)) == [0.8, 0.3]
    assert prose(solve("x^2+3y^2", (6, 3), iterations=2, round=2)).count("we work in decimals") == 1


def test_a_rule_met_by_bouncing_claims_no_minimum():
    solution = solve("x^2+y^2", (1, 1), line_search="fixed", stop="value")
    assert (solution.status, solution.kind) == ("converged", "inconclusive")
    assert "met too soon: X₁ is still about 1.4142 from it" in prose(solution)


def test_a_field_by_unit_vectors():
    assert field("xy i - z k").to_dict()["formulas"] == {"divergence": "y - 1", "curl": ["0", "0", "-x"]}


def test_analysis_has_no_table_when_there_is_nothing_to_put_in_it():
    assert "table" not in prose(solve("x^2+|y|", (0, 1), analysis=True)).partition("Convergence analysis")[2]
