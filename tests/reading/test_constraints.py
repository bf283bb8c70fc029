"""Constraints in the ways that people type them."""

import pytest
import sympy

from stepsolver import StepsolverError
from stepsolver.formulas.bridge import to_sympy
from stepsolver.numbers.signs import RELATIONS
from stepsolver.tasks import TASKS

x, y = sympy.symbols("x y")
BOX = "x >= 0; x <= 1; y >= 0; y <= 1"


def read(f, subject_to=None, **options):
    stated = TASKS["extrema"].read(f, {"subject_to": subject_to, **options}).posed.program.stated
    return "; ".join(
        f"{to_sympy(gap.left)} {RELATIONS[signs].replace('==', '=')} {to_sympy(gap.right)}" for gap, signs in stated
    )


@pytest.mark.parametrize(
    ("f", "subject_to", "expected"),
    [
        ("xy s.t. x+y=2", None, "x + y = 2"),
        ("xy, subject to: x + y ≤ 2 and x ≥ 0.", None, "x + y <= 2; x >= 0"),
        ("xy st x+y==2; x>0", ["y =< 3"], "x + y = 2; x > 0; y <= 3"),
        ("max f(x,y) = xy subject to the constraint g(x,y) = x+y = 10", None, "x + y = 10"),
        (r"\min_{x,y} \; xy \quad \text{s.t.} \quad x+y \geq 1, \; x,y \ge 0", None, "x + y >= 1; x >= 0; y >= 0"),
        (
            r"\begin{aligned} \min \quad & xy \\ \text{subject to} \quad & x+y = 1 \\ & x \leqslant 2 \end{aligned}",
            None,
            "x + y = 1; x <= 2",
        ),
        ("xy", r"\begin{cases} x + y \le 1 \\ x \ne 0 \end{cases}", "x + y <= 1; x != 0"),
        ("xy", "0 <= x <= 1, 0 <= y <= 1", BOX),
        ("xy", "0 <= x, y <= 1", BOX),
        ("x^3 - 3x on [-2, 3]", None, "x >= -2; x <= 3"),
        ("sin(t) over the interval (0, pi]", None, "t > 0; t <= pi"),
        ("xy on [0,1] x [0,1]", None, BOX),
        ("f(y, x) = xy", "[0, 1] × [2, 3]", "y >= 0; y <= 1; x >= 2; x <= 3"),
        ("max xy on the disk x^2 + y^2 <= 1", None, "x**2 + y**2 <= 1"),
        ("xy over x, y in [0, 1]", None, BOX),
        ("xy", "x, y ∈ [0, 1]", BOX),
        ("xy", r"x \in (0, \infty), y \in [0, 2)", "x > 0; y >= 0; y < 2"),
        (r"xy s.t. x + y = 10, x, y \in \mathbb{R}", None, "x + y = 10"),
        ("xy s.t. x + y = 10, (x, y) ∈ ℝ²", None, "x + y = 10"),
        (r"xy s.t. x, y \in \mathbb{R}_+, x + y = 10", None, "x >= 0; y >= 0; x + y = 10"),
        ("xy", "x in [1,100]", "x >= 1; x <= 100"),
        ("xy", "x>=1,y>=2", "x >= 1; y >= 2"),
        ("xy", "x>=1,2x+y<=5", "x >= 1; 2*x + y <= 5"),
        ("xy", "x + y >= 1,5", "x + y >= 3/2"),
        ("x1 x2", "x >= 0", "x1 >= 0; x2 >= 0"),
        ("x1 x2", r"x_i \geq 0", "x1 >= 0; x2 >= 0"),
        (x * y, [sympy.Eq(x + y, 2), x >= 0], "x + y = 2; x >= 0"),
    ],
)
def test_spellings(f, subject_to, expected):
    assert read(f, subject_to) == expected


@pytest.mark.parametrize(
    ("f", "let", "expected"),
    [
        ("x^T x s.t. A x = b", ["A=[1,1,1;1,-1,0]", "b=(1,2)"], "x1 + x2 + x3 = 1; x1 - x2 = 2"),
        (
            "c^T x s.t. A x <= b, x >= 0",
            ["A=[1,1;1,3]", "b=(4,6)", "c=(3,2)"],
            "x1 + x2 <= 4; x1 + 3*x2 <= 6; x1 >= 0; x2 >= 0",
        ),
        (r"x1 + x2 s.t. \|x\|^2 <= 1", None, "x1**2 + x2**2 <= 1"),
        (r"x1 s.t. x^T x = 1, x2 >= 0", None, "x1**2 + x2**2 = 1; x2 >= 0"),
        (r"x1 x2 s.t. \sum_i x_i = 1", None, "x1 + x2 = 1"),
        ("x^T Q x s.t. x^T x = 1", ["Q=[2,1;1,2]"], "x1**2 + x2**2 = 1"),
        ("x1 x2 s.t. p^T x <= 5", ["p=(1,2)"], "x1 + 2*x2 <= 5"),
        (r"x1 x2 x3 s.t. \sum_{i=1}^3 x_i = 1", None, "x1 + x2 + x3 = 1"),
    ],
)
def test_sums_and_matrices(f, let, expected):
    assert read(f, let=let) == expected


def test_parameters_and_long_names():
    assert read("cost^2", "a cost + rate <= 1", let="a=2", vars="cost,rate") == "2*cost + rate <= 1"


@pytest.mark.parametrize(
    ("f", "subject_to", "cause"),
    [
        ("xy", "x + y", "has no =, <= or >="),
        ("xy", "x + y <=", "lacks a side"),
        ("xy", "x + <= 2", "cannot be read"),
        ("xy", "1 <= 2", "holds no variable"),
        ("xy", [3], "an equation or an inequality"),
        (r"\begin{cases} x & x < 0 \\ 2x + 1 & x \ge 0 \end{cases} s.t. x <= 1", None, "jumps"),
        (r"\begin{cases} x & x < 0 \\ 2x + 1 & x \ge 0 \end{cases}", None, "jumps"),
        ("KL", "250K + 200L = 50,000", "write 50000"),
        ("xy", r"x, y \in \mathbb{Z}", "Whole-number"),
        ("x1 + x2", "x + 1 <= x1", "cannot be read"),
        ("x + x1", "x1 <= 1", "stands beside x1"),
        ("xy", "x + y <= 3, x, y integer", "Whole-number"),
        ("xy on [0, 1]", None, "which variable"),
        ("xy s.t.", None, "Nothing follows"),
        ("xy x + y <= 2", None, "subject to"),
        ("f(x, y) = xy", "x + z = 1", "holds z"),
    ],
)
def test_refusals(f, subject_to, cause):
    with pytest.raises(StepsolverError, match=cause):
        read(f, subject_to)
