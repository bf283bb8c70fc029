"""Lines that a student can follow. That each can be keyed into a calculator is a property in tests/proof."""

import re
from contextlib import suppress

import pytest

from stepsolver import StepsolverError, solve

from ..proof.problems import draw_problems
from ..support import EXAMPLE_5_10, ROSENBROCK, prose


@pytest.mark.parametrize(
    ("f", "options", "said"),
    [
        (ROSENBROCK, {"x0": "-1.2,1", "iterations": 2}, "(−1.2, 1) + 0.012249(215.6, 88) ≈ (1.4409, 2.0779)"),
        ("0.26(x^2+y^2)-0.48x y", {"x0": "1,2", "iterations": 2}, "0.52(1.4461) − 0.48(1.4323)"),
        ("x^2", {"x0": 1, "line_search": "fixed", "step": "0.01", "iterations": 3}, "x₃ ≈ 0.9412,"),
        ("x^2+3y^2", {"x0": "0.6,0.3", "iterations": 1}, "t₀ = 13/62"),
        ("1000000x^2+y^2", {"x0": "1,1"}, "−1.0000 × 10⁻¹²"),
        ("(x^2+y-11)^2+(x+y^2-7)^2", {"x0": "0,0", "method": "newton"}, "⎡12x² + 4y − 42 4x + 4y⎤"),
        ("x^2+(x-1)^2-ln(x)", {"x0": 2, "iterations": 1}, "= −33 + 121t + 11/(2(2 − (11/2)t))."),
        (
            EXAMPLE_5_10,
            {"x0": "2,4,10", "iterations": 2, "method": "bfgs"},
            "we work in decimals, showing at least 4 places and carrying more",
        ),
        ("R(h) = (h-1)^2", {"x0": 0}, "R′(h₀) = 2(0 − 1)"),
        ("R_{sq}(h) = (h-1)^2", {"x0": "h_0 = 0"}, "h₁ = 1, R_sq(h₁) = 0"),
        ("g(x,y) = x^2+y^2", {"x0": "1,1", "notation": "transpose"}, "c₀ = ∇g(X₀)"),
    ],
)
def test_a_line(f, options, said):
    assert said in prose(solve(f, **options))


def test_a_common_denominator_stands_before_a_matrix():
    page = solve("x^2+x y+2y^2", (1, 0), iterations=2, method="dfp").render("latex")
    assert re.search(r"= \\frac\{1\}\{\d+\}\\begin\{pmatrix\}[-\d\s&\\]+\\end", page)


def test_no_fraction_has_more_than_six_digits_by_default():
    usual = [p for p in draw_problems(120, 5) if p.options.get("numbers") != "exact" and "keep" not in p.options]
    pages = [solve(EXAMPLE_5_10, "2,4,10", method=method).render("latex") for method in ("cg", "dfp", "bfgs")]
    for problem in usual:
        with suppress(StepsolverError):
            pages.append(problem.page())
    fractions = [pair for page in pages for pair in re.findall(r"\\frac\{(\d+)\}\{(\d+)\}|(\d+)/(\d+)", page)]
    assert len(fractions) > 500 and [pair for pair in fractions if max(map(len, pair)) > 6] == []


def test_a_long_common_factor_of_the_slope_stands_in_front():
    # φ′ is (25/1887876)(60t − 37), from which the exact step can be read.
    page = solve("x1^2 + 2x1x2 + 6x2^2 + 4x1 - 3x2", x0="1,0", iterations=3).render("latex")
    assert r"= \frac{25}{1887876}(60t - 37)" in page


def test_a_line_gives_the_decimals_beside_an_exact_result():
    # With the step to five digits, 4 − 34(0.13399) is −0.55566, and the result is printed as −0.5558.
    f = "3(x+1)^2 + (x+1)(y-1) + 5(y-1)^2 + 0.5(x^2+y^2)"
    page = solve(f, x0="4,1", iterations=1).render("latex")
    assert "-0.5558" in page
    assert "0.13399(" not in page
