"""Steepest descent beyond the pretty quadratic. Expected values are worked by hand in each line."""

import math

import pytest
from sympy import Rational

from stepsolver import solve

from ..support import EXAMPLE_5_10, NOTES_A, ROSENBROCK, prose


def test_the_working_is_that_of_a_textbook():
    page = solve(NOTES_A, (0, 0)).render("markdown")
    for line in (
        "x_1 - x_2 + 2x_1^2 + 2x_1x_2 + x_2^2",
        "(1 + 4x_1 + 2x_2, -1 + 2x_1 + 2x_2)",
        r"&= (1 - 2t, -1) \cdot (-1, 1)",
        "(1 + 4(-1) + 2(1), -1 + 2(-1) + 2(1))",
        r"f\left(\frac{-5 + t}{5}, \frac{7 + t}{5}\right)",
        r"&= \frac{2}{25}(5t - 1).",
        r"\left(-\frac{24}{25}, \frac{36}{25}\right) = (-0.96, 1.44)",
        r"\frac{\sqrt{2}}{25} \approx 0.0566",
        "| 4 | $(-24/25, 36/25)$ | $-156/125$ | $(1/25, -1/25)$ | $0.0566$ | $1$ |",
        "approximation",
        "is the global minimum",
    ):
        assert line in page


@pytest.mark.parametrize(
    ("f", "start", "end"),
    [
        ("x ln(x)", 2, 1 / math.e),
        ("x^x", 2, 1 / math.e),
        ("2^x-3x", 0, math.log2(3 / math.log(2))),
        ("cos(x)", 1, math.pi),
        ("x+1/x", 3, 1),
        # The other minimum-like dip lies beyond the pole at 1.
        ("x^2/(x-1)", 3, 2),
        # A dip a hundredth wide, which sampling would miss.
        ("-x-5exp(-10000(x-3)^2)", 0, 3.00001),
        # The nearest of infinitely many.
        ("sin(1/x)", 0.1, 2 / (7 * math.pi)),
        ("cosh(x)+cos(x)", 1, 0),
        ("abs(x)^3", 1, 0),
    ],
)
def test_the_nearest_minimum_is_found(f, start, end):
    solution = solve(f, start)
    assert solution.status == "converged" and float(solution.x[0]) == pytest.approx(end, rel=1e-9, abs=1e-30)


@pytest.mark.parametrize(
    ("f", "start", "status", "reason"),
    [
        ("1/x", -1, "no-minimum", "t = 1, where f is not defined"),
        ("-1/x^2", 1, "no-minimum", "do not step over it"),
        ("-sin(x)/x", 1, "no-minimum", "not defined"),
        ("tan(x)", 1, "no-minimum", "not defined"),
        ("ln(x)", 1, "no-minimum", "not defined"),
        ("exp(x)", 0, "no-minimum", "falls for ever"),
        ("x-sin(x)", 1, "no-minimum", "falls for ever"),
        ("x*exp(-x)", 2, "no-minimum", "gives up"),
        ("x^3", 1, "no-minimum", "point of inflection"),
        ("x+y", (0, 0), "no-minimum", "no stationary point"),
        ("sqrt(x)", 4, "undefined", "edge of the domain"),
        ("abs(x)", 0, "undefined", "kink"),
        ("sqrt(x^2-2x+1)", -3, "undefined", "kink"),
        ("sqrt(x^2+y^2)", (3, 4), "undefined", "kink"),
        ("x^(3/2)+x", 1, "stalled", "straight out of the domain"),
    ],
)
def test_a_run_that_cannot_go_on_says_why(f, start, status, reason):
    solution = solve(f, start)
    assert (solution.status, solution.ok, solution.kind) == (status, False, None)
    assert reason in prose(solution)


@pytest.mark.parametrize(
    ("f", "start", "form"),
    [
        ("2-4a+e^a", 0, "t₀ = ln(4)/3 ≈ 0.4621"),
        ("x^3-6x", 0, "t₀ = √2/6 ≈ 0.2357"),
        ("x^3-6x", 0, "= √2 ≈ 1.4142"),
        ("x^2-ln(x)", 1, "= √2/2 ≈ 0.7071"),
        ("9x-4ln(x-7)", 8, "t₀ = 1/9"),
        ("x^4", 1, "φ⁽⁴⁾(t₀) = 6144 > 0"),
    ],
)
def test_closed_forms(f, start, form):
    assert form in prose(solve(f, start))


def test_each_root_is_kept_or_refused_with_a_reason():
    text = prose(solve(ROSENBROCK, (-1.9, 2), iterations=1))
    assert "3 real roots" in text and "local maximum, and it is refused" in text and "lowest of these minima" in text
    assert "only a local minimum" in prose(solve("x^3-6x", 3))


@pytest.mark.parametrize(
    ("f", "start", "kind", "said", "unsaid"),
    [
        ("x^2+y^2-2xy", (1, 0), "minimum", "not unique", "the global"),
        ("x^2-y^2", (1, 0), "saddle", "no minimum and no maximum", "global"),
        ("-x^2", 0, "maximum", "There is no minimum", "approximation"),
        ("x^4", 1, "inconclusive", "x₁ is a global minimum", "second derivative is"),
        ("x^4+x^5", 0, "inconclusive", "cannot say", "local minimum"),
        ("x^2+y/1000", (1, 0), "inconclusive", "no stationary point", "global"),
        ("x+1/x", 3, "minimum", "x₁ is a local minimum.", "global"),
        ("exp(x)+exp(-x)+x^2y^2+3y^2", (1, 1), "minimum", "stationary point X* = (0, 0)", "global"),
    ],
)
def test_the_ending_says_no_more_than_it_knows(f, start, kind, said, unsaid):
    solution = solve(f, start)
    ending = prose(solution).partition("Answer")[2]
    assert solution.kind == kind and said in ending and unsaid not in ending


@pytest.mark.parametrize("detail", [0, 10])
def test_the_switch_to_decimals_is_stated_once(detail):
    solution = solve(EXAMPLE_5_10, (2, 4, 10), tol=0.005, detail=detail)
    assert prose(solution).count("we work in decimals") == 1
    assert solution.iterations[0].step == Rational(4048, 25504) and solution.iterations[1].step.is_Float


def test_exact_mode_gives_way_at_a_thousand_digits():
    solution = solve(EXAMPLE_5_10, (2, 4, 10), iterations=9, numbers="exact")
    assert [step.x_next[0].is_Rational for step in solution.iterations] == [True] * 6 + [False] * 3
    assert "more than 1,000 digits" in prose(solution)


def test_a_comparison_shows_enough_places_to_be_seen():
    assert "≈ 1.41421 < 1.41422" in prose(solve("x^2/2+y^2/2", (1, 1), tol="1.41422"))


def test_letters_give_way_to_variables():
    assert "φ(λ)" in prose(solve("(t-1)^2+s^2", (1, 0)))
    assert "x₁ =" not in prose(solve("2x1^2-x1", 1, notation="ij"))
    assert "f(X₀ + μ p₀)" in prose(solve("x^2+y^2", (1, 1), symbols="step=mu,direction=p"))


def test_a_solution_is_frozen():
    with pytest.raises(AttributeError):
        solve("x^2", 1).x = 3


def test_like_terms_along_the_line_are_collected():
    text = prose(solve("e^x + e^-y + xy/4 + (x-y)^2/10", (0, 0), iterations=1))
    assert "(e⁻ᵗ − (3/20)t, −e⁻ᵗ + (3/20)t)" in text and "e⁻⁰" not in text
