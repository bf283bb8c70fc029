"""Marking. The right values for NOTES_A are X1 = (-1, 1), X2 = (-4/5, 6/5), t0 = 1 and t1 = 1/5."""

import pytest

from stepsolver import StepsolverError, check

from ..support import NOTES_A, NOTES_B, prose

VALLEY = ("x1^2+3x2^2", "6,3")


def verdicts(lines, problem=(NOTES_A, "0,0"), **options):
    return " ".join(mark["verdict"] for mark in check(*problem, lines.split(" | "), **options).marks)


def test_a_real_slip_from_a_lecture():
    lines = [
        *("S0 = (-1, 0, -1)", "lambda_0 = 1/2", "X1 = (-1/2, 0, -1/2)", "X2 = (-0.5, -0.5, -0.5)"),
        *("X3 = (-3/4, -1/2, -3/4)", "X4 = (-3/4, -9/8, -3/4)", "X5 = (-1091/1168, -66/73, -1091/1168)"),
        "grad f(X5) = (21/584, 35/584, 21/584)",
    ]
    marked = check(NOTES_B, "0,0,0", lines)
    assert [mark["verdict"] for mark in marked.marks] == ["correct"] * 5 + ["slip", "follows", "follows"]
    assert not marked.ok and "= (−3/4, −3/4, −3/4)" in prose(marked)


@pytest.mark.parametrize(
    "line",
    [
        *(
            "X_1 = [-1, 1]^T",
            "x^(1) = (-1, 1)",
            r"$\mathbf{x}^{(1)} = \begin{pmatrix} -1 \\ 1 \end{pmatrix}$",
            "x₁ = −i + j",
        ),
        *("X1 = X0 + t0 S0 = (0,0) + 1(-1,1) = (-1, 1)", "X2 = (-4/5, 6/5) = (-0.8, 1.2)", "X2 = (-0,8; 1,2)"),
        *("α_1 = 0,2", "λ₁ ≈ 2.0 × 10^-1", "t_{1} = 1/5  # nice", "d^(1) = (1, 1)", "S2 = 1/5(-1, 1)"),
        *(
            "∇f(X₂) = (0.2, -0.2)",
            r"\nabla f(X_2) = (1/5, -1/5)",
            "g_1 = [-1 -1]'",
            "c^(0) = (1, -1)",
            "f(x^(2)) = -6/5",
        ),
    ],
)
def test_notations(line):
    assert verdicts(line) == "correct"


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        # X1 = (108/31, -24/31) = (3.48387, -0.77419).
        ("X1 = (3.5, -0.8)", "correct"),
        ("X1 = (3.484, -0.775)", "slip"),
        ("X1 = (3, -1)", "slip"),
        ("X1 = (871/250, -24/31)", "slip"),
        ("X1 = (108/31, -25/31) = (3.48, -0.77)", "slip"),
        # 6 - 0.21(12) and 3 - 0.21(18): the rounded step carried on.
        ("t0 = 0.21 | X1 = (3.48, -0.78) | g1 = (6.96, -4.68)", "correct correct correct"),
        ("t0 = 0.21 | X1 = (3.4839, -0.7742) | g1 = (6.9678, -4.6452)", "correct correct correct"),
        ("t0 = 13/62 = 0.21 | X1 = (3.48, -0.78)", "correct correct"),
        ("t0 = 13/62 = 0.209 | X1 = (3.492, -0.762)", "slip follows"),
        ("t0 = 0.31 = 13/62", "slip"),
        ("X1 = (6, 3) + 0.21(-12, -18) = (3.48, -0.78)", "correct"),
        ("X1 = (6, 3) + 0.22(-12, -18) = (3.36, -0.96)", "slip"),
        ("||grad f(X0)|| = 21.63 | ‖g1‖ = 8.5 | t1 = 13/42", "correct slip correct"),
        ("t0 = 0.21 | X1 = (3.48, -0.79)", "correct slip"),
        ("t0 = 0.2 | X1 = (3.6, -0.6) | t1 = 5/14", "correct correct correct"),
        ("t0 = 1/5 | X1 = (3.6, -0.6) | t1 = 5/14 | X2 = (1.6, 0.5)", "slip follows follows slip"),
    ],
)
def test_rounding(lines, expected):
    assert verdicts(lines, VALLEY) == expected


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        ("X1 = (-1, 1) | t1 = 1 | X2 = (0, 2)", "correct slip follows"),
        ("X1 = (-1, 1) | t1 = 1", "correct slip"),
        ("X2 = (0, 2) | t1 = 1", "follows slip"),
        ("f(X1) = 5 | X2 = (-4/5, 6/5)", "slip correct"),
        # From g = (2, -1): the formula gives 5/10, the true line minimum 3/10.
        ("g0 = (2, -1) | S0 = (-2, 1) | t0 = 1/2 | X1 = (-1, 1/2)", "slip follows follows follows"),
        ("g0 = (2, -1) | t0 = 3/10", "slip follows"),
        ("S0 = (1, -1) | t0 = -1 | X1 = (-1, 1) | t1 = 1/5", "slip follows correct correct"),
        ("X1 = (0, 0) | S1 = (-1, 1) | t1 = 1 | X2 = (-1, 1) | X3 = (-4/5, 1)", "correct correct correct correct slip"),
        ("X2 = (-1, 1) | X3 = (-4/5, 6/5)", "correct correct"),
        ("X0 = (1, 0) | g0 = (5, 1)", "slip follows"),
    ],
)
def test_follow_through(lines, expected):
    assert verdicts(lines) == expected


@pytest.mark.parametrize(
    ("problem", "line", "options", "cause"),
    [
        ((NOTES_A, "0,0"), "X1 = (1, -1)", {}, "uphill"),
        ((NOTES_A, "0,0"), "X2 = (4/5, 6/5)", {}, "sign"),
        ((NOTES_A, "0,0"), "S0 = (-0.707, 0.707)", {}, "unit"),
        ((NOTES_A, "0,0"), "t0 = 1.414", {}, "unit"),
        ((NOTES_A, "0,0"), "S1 = (1, 1)", {"method": "cg"}, "beta"),
        ((NOTES_A, "0,0"), "X2 = (-4/5, 6/5)", {"method": "cg"}, "beta"),
        ((NOTES_A, "0,0"), "t1 = 5", {}, "upside-down"),
        ((NOTES_A, "0,0"), "X1 = (-7, 3)", {}, None),
        # φ′ = 0 at x = 1 and x = -1.
        (("x^3-3x", "0"), "t0 = -1/3", {}, "root"),
        (VALLEY, "t0 = 13/62 = 0.31", {}, "disagree"),
        (VALLEY, "t0 = 1/5 = 0.2", {}, "inexact"),
        (VALLEY, "t0 = 0.209", {}, "truncated"),
    ],
)
def test_a_cause_is_named_only_when_the_numbers_prove_it(problem, line, options, cause):
    marked = check(*problem, [line], **options)
    assert [(mark["verdict"], mark["cause"]) for mark in marked.marks] == [("slip", cause)]
    assert "Line 1:" in prose(marked)


def test_work_beyond_the_end_of_the_run():
    assert (
        verdicts("X1 = (0, 0) | S1 = (0, 0) | X2 = (0, 0) | t1 = 1", ("x^2+y^2", "1,1"))
        == "correct correct correct slip"
    )


def test_an_unreadable_equation_is_listed_and_the_rest_is_marked():
    marked = check(NOTES_A, "0,0", ["# mine", "X1 = (-1, 1)", "", "then I guessed", "X2 = (1, 2, 3)", "t1 = abc"])
    assert not marked.ok and marked.to_dict()["unread"] == [5, 6] and "Line 5: “X2 = (1, 2, 3)”" in prose(marked)
    assert [mark["verdict"] for mark in marked.marks] == ["correct"]
    with pytest.raises(StepsolverError, match="no value to mark"):
        check(NOTES_A, "0,0", ["I did not get to this one."])


def test_beta_is_marked_and_carried():
    # β = (6.9672² + 4.6476²)/468 = 0.14988, and S1 = -g1 + 0.1499(-12, -18).
    work = "t0 = 0.2097 | X1 = (3.4836, -0.7746) | g1 = (6.9672, -4.6476) | beta1 = 0.1499 | S1 = (-8.7660, 1.9494)"
    assert verdicts(work, VALLEY, method="cg") == "correct correct correct correct correct"
    assert verdicts("β_1 = 2 | S1 = (-1, 3)", method="cg") == "slip follows"
    assert "Fletcher-Reeves coefficient" in prose(check(NOTES_A, "0,0", ["beta1 = 2", "|g1| = 2"], method="cg"))


@pytest.mark.parametrize("beta", ["beta1", "beta2"])
def test_beta_in_work_that_counts_directions_from_one(beta):
    # g0 = (1, -1) and g1 = (-1, -1), so β = 2/2 and the second direction is (1, 1) + (-1, 1).
    work = "X0 = (0, 0) | S1 = (-1, 1) | t1 = 1 | X1 = (-1, 1) | {} = {} | S2 = {}"
    assert verdicts(work.format(beta, 1, "(0, 2)"), method="cg") == "correct " * 5 + "correct"
    assert verdicts(work.format(beta, 2, "(-1, 3)"), method="cg") == "correct " * 4 + "slip follows"
    ends_at_beta = work.format(beta, 3, "").split(" | ")[:-1]
    assert "Fletcher-Reeves coefficient" in prose(check(NOTES_A, "0,0", ends_at_beta, method="cg"))
