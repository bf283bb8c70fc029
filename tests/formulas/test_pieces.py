"""Functions in pieces. The values are worked by hand."""

from fractions import Fraction

import pytest

import stepsolver

HUBER = r"\begin{cases} x^2/2 & x \le 1 \\ x - 1/2 & \text{otherwise} \end{cases}"


def words(solution):
    return " ".join(solution.render("text").split())


def test_the_piece_that_holds_the_point_is_named():
    assert "lies in the piece where x ≤ 1" in words(stepsolver.gradient(HUBER, at="-2"))
    assert "Near x₀ we have max(0, 1 − x) = 1 − x" in words(stepsolver.gradient("max(0,1-x)", at="0"))


def test_a_join_whose_sides_agree_has_a_derivative():
    solution = stepsolver.solve(HUBER, x0="1", line_search="fixed", step="1/4", iterations=1)
    assert list(solution.x) == [Fraction(3, 4)]
    assert "agree in value and in slope" in words(solution)


@pytest.mark.parametrize("f", ["max(0, 1 - x)^2", "(x - 1) max(0, x - 1)", "cos(max(0, x - 1))"])
def test_a_kink_that_is_smoothed_out_has_a_derivative(f):
    solution = stepsolver.solve(f"{f} + x^2", x0="1", iterations=1)
    assert list(solution.iterations[0].gradient) == [2]
    assert "agree in value and in slope" in words(solution)


def test_a_long_sum_of_pieces_keeps_a_rational_step():
    # Beyond t = 1/6, 3φ′ = −(20/3)(1 − 10t/3) − 4(1 − 2t) + 64t/3, which is 0 at 6/29.
    f = r"\frac13 \sum_i \max(0, 1 - y_i(w x_i + b))^2 + \max(w^2/2, -1)"
    solution = stepsolver.solve(f, x0="0,0", let={"x": "1,2,-1", "y": "1,1,-1"}, iterations=1)
    assert solution.iterations[0].step == Fraction(6, 29)


@pytest.mark.parametrize(
    "f", ["max(x, 2x - 1)", "min(x^2, 1)", r"\begin{cases} x & x \le 1 \\ x + 1 & x > 1 \end{cases}"]
)
def test_a_join_whose_sides_differ_has_none(f):
    text = words(stepsolver.solve(f, x0="1", iterations=1))
    assert "differ in value or in slope" in text
    assert "Iteration 1" not in text


@pytest.mark.parametrize(
    ("f", "start", "end"),
    [
        (HUBER, 5, 0),
        # The slopes are −1 and then 2x − 6, so the search goes on past the join at 2.
        (r"\begin{cases} 3 - x & x < 2 \\ (x - 3)^2 & x \ge 2 \end{cases}", 0, 3),
        ("max(1 - x, 2x - 1)", -4, Fraction(2, 3)),
        (r"\begin{cases} x^2 + 7 & x < 2 \\ x^3 & x \ge 2 \end{cases}", 3, 2),
    ],
)
def test_an_exact_search_follows_the_line_across_joins(f, start, end):
    assert list(stepsolver.solve(f, x0=start, iterations=1).x) == [end]


def test_a_least_value_that_a_jump_takes_away_is_not_claimed():
    f = r"\begin{cases} 9 & x \le 1 \\ x^2 & x > 1 \end{cases}"
    assert "does not take that value" in words(stepsolver.solve(f, x0="2", iterations=1))


def test_cases_beside_other_terms_stand_in_brackets():
    page = stepsolver.gradient(f"{HUBER} + x^2", at="3").render("latex")
    assert r"\end{cases}\right) + x^2" in page


def test_a_point_in_no_piece_is_refused():
    with pytest.raises(stepsolver.StepsolverError, match="no piece holds"):
        stepsolver.solve(r"\begin{cases} x^2 & x < 0 \\ x & x > 1 \end{cases}", x0="1/2")


@pytest.mark.parametrize("suffix", ["pdf", "docx", "html"])
def test_cases_and_sums_reach_every_kind_of_file(tmp_path, suffix):
    f = HUBER + r" + \sum_{i=1}^3 \max(0, y - d_i)^2"
    stepsolver.solve(f, x0="3,4", let={"d": "1,2,3"}, iterations=1).save(tmp_path / f"out.{suffix}", plot=True)
    content = (tmp_path / f"out.{suffix}").read_bytes()
    assert len(content) > 2000
    assert suffix != "html" or (b"<mtable" in content and b'class="math inline">$' not in content)
