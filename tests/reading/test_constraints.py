"""Constraints in the ways that people type them."""

import pytest
import sympy

from stepsolver import StepsolverError
from stepsolver.calculus.symbolic import to_sympy
from stepsolver.tasks import TASKS

x, y = sympy.symbols("x y")
BOX = "x >= 0; x <= 1; y >= 0; y <= 1"


def read(f, subject_to=None, **options):
    stated = TASKS["extrema"].read(f, {"subject_to": subject_to, **options}).posed.program.stated
    return "; ".join(f"{to_sympy(c.left)} {c.relation.value} {to_sympy(c.right)}" for c in stated)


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
        ("xy", "x, y ∈ [0, 1]", BOX),
        ("xy", r"x \in (0, \infty), y \in [0, 2)", "x > 0; y >= 0; y < 2"),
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
        ("xy s.t.", None, "Nothing follows"),
        ("xy, x + y <= 2", None, "subject to"),
        ("f(x, y) = xy", "x + z = 1", "holds z"),
    ],
)
def test_refusals(f, subject_to, cause):
    with pytest.raises(StepsolverError, match=cause):
        read(f, subject_to)
