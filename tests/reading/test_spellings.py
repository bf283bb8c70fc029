"""Spellings from real sheets and formula editors, and messages that name the true cause."""

import pytest

from stepsolver import StepsolverError, solve

from ..support import prose


@pytest.mark.parametrize(
    "f",
    [
        r"R_{sq}(x, y) = x^2 + 0.5y",
        r"R_{\text{sq}}(x, y) = x^2 + 0.5y",
        r"\hat{f}(x, y) = x^2 + 0.5y",
        r"\mathcal{L}(x,y) = x^2 + 0.5y",
        r"f^{*}(x,y) = x^2 + 0.5y",
        r"z = f(x, y) = x^2 + 0.5y",
        r"f(x) = x^2 + 0.5y",
        r"f(x,y) &= x^2 + 0.5y \\",
        r"f(x,y) =& x^2 + 0.5y, \nonumber \\[2pt]",
        r"\begin{align} f(x,y) &= x^2 + 0.5y \label{eq:f} \end{align}",
        r"\mleft(x\mright)^2 + 0{,}5\left\lbrack y\right\rbrack\exponentialE^{0}",
    ],
)
def test_formulas(f):
    assert solve(f, (3, 4), iterations=0).f == 11


@pytest.mark.parametrize(
    "start",
    [
        "(x_0, y_0) = (6, 3)",
        "(y0, x0) = (3, 6)",
        "X_0 = (x₀, y₀) = (6, 3)",
        r"\left(x^{(0)}, y^{(0)}\right) = (6, 3)",
        "y_0 = 3, x_0 = 6",
        "(6, 3)⊤",
        r"\mleft\lbrack 6, 3\mright\rbrack^{\top}",
    ],
)
def test_points(start):
    assert solve("x^2+y^2", start, iterations=0).x == (6, 3)


def test_a_percentage_and_a_parameter_in_the_start():
    assert "Stop when ‖∇f(Xₖ)‖ < 0.01." in prose(solve("x^2+3y^2", "6,3", tol="1%"))
    assert solve("x^2+g y^2", "g,1", let="g=10", iterations=0).x == (10, 1)


@pytest.mark.parametrize(
    ("f", "start", "said", "unsaid"),
    [
        ("f(x,y)=2xy+2y−1.5x2−2y2", "1,1", "write x^2", "--let"),
        ("2xy+2y−1.5x2−2y2", "1,1", "write x^2", "--let"),
        ("x1 x2 + x12 + x22", "1,1", "write x1^2", "--let"),
        ("x^2 = 4", "1", "An equation is no function", "constraint"),
        ("x^2 + 1 = 2x = y", "1", "An equation is no function", "constraint"),
        ("<x, y>", "1,1", "is no function", "constraint"),
        ("a x^2 where a = 2", "1", "--let a=2", "constraint"),
        ("x^2+y^2 s.t. x+y=1", "1,1", "stepsolve extrema", "--let"),
        ("x^2+y^2, x+y >= 1", "1,1", "stepsolve extrema", "--let"),
        ("x^2+y^2", None, "stepsolve extrema", "constraint"),
        ("1{,}000x^2", "1", "", "constraint"),
    ],
)
def test_messages(f, start, said, unsaid):
    with pytest.raises(StepsolverError) as error:
        solve(f, start)
    assert said in str(error.value) and unsaid not in str(error.value)


@pytest.mark.parametrize(("a", "shown"), [(1, "x^2 + x"), (-1, "x^2 - x")])
def test_a_parameter_of_one_leaves_no_factor(a, shown):
    assert f"= {shown}$" in solve("x^2 + a x", x0=0, let={"a": a}).render("latex")
