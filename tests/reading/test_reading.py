"""Whatever is typed is read as it was meant, or refused with the cause."""

import math
from fractions import Fraction

import numpy
import pytest
import sympy
from sympy import Rational

from stepsolver import StepsolverError, solve

x, y = 1.5, 2.0


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3x²+2y²−xy", 3 * x**2 + 2 * y**2 - x * y),
        ("f(x,y):=x^2+y", x**2 + y),
        ("f(y,x)=x^2+3y", y**2 + 3 * x),
        ("def f(x, y): return x**2-y", x**2 - y),
        ("f = lambda x, y: math.sin(x)*y", math.sin(x) * y),
        ("Sin[x]Cos[y]", math.sin(x) * math.cos(y)),
        ("e^x+e^-y", math.exp(x) + math.exp(-y)),
        ("E**x+y", math.exp(x) + y),
        ("ye^x^2", y * math.exp(x**2)),
        ("-x^2-y", -(x**2) - y),
        ("½x²+¼y²", x**2 / 2 + y**2 / 4),
        ("√(x²+y²)", 2.5),
        ("||x|-y|+2|x|y", abs(x - y) + 2 * x * y),
        (r"\sqrt[3]{x}+\log_2 y", x ** (1 / 3) + 1),
        ("log10(x)+log(y,2)+log x", math.log10(x) + 1 + math.log(x)),
        (r"\sin^2 x+\cos^{-1}(y/4)", math.sin(x) ** 2 + math.acos(y / 4)),
        (r"\left|x\right|+\mathrm{e}^{y}", x + math.exp(y)),
        ("𝑥^2+𝑦", x**2 + y),
        ("0,5x^2+1,25y", x**2 / 2 + 1.25 * y),
        ("sin2x+xcosy", math.sin(2 * x) + x * math.cos(y)),
        ("tanh(x)sec(y)", math.tanh(x) / math.cos(y)),
        ("2pix+πy", math.pi * (2 * x + y)),
        ("x--y", x + y),
        ("(-x)^(1/3)+y", y - x ** (1 / 3)),
        ("(x-1)²+y → min", 2.25),
        ("log10 x+log2 y", math.log10(x) + 1),
        ("theta^2+phi", x**2 + y),
    ],
)
def test_spellings(text, value):
    assert float(solve(text, "3/2, 2", iterations=0).f) == pytest.approx(value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("x/2y", "below the line"),
        ("e^2x+y", "where the exponent ends"),
        ("x^1/2+y", "where the exponent ends"),
        (r"2\frac{1}{2}x+y", "mixed number"),
        ("1,000x+y", "comma"),
        ("sqrt 2x+y", "where the root ends"),
        ("log2x+y", "is a base"),
        ("x^2+y2", "write y^2"),
        ("x2+y2", "write x^2"),
        ("4x2+2y2-3xy", "4 variables: x, x2, y, y2"),
        ("(x-y)2", "Write ^2 for a power"),
        ("(x+y]", "')' should stand here"),
        ("x^2+y^", "ends too soon"),
        ("floor(x)+y", "not a known function"),
        ("sqr(x)+y", "Did you mean 'sqrt'"),
        ("price^2+y", "--vars"),
        ("floor(x) + y", "not a known function"),
        ("x^2+y^2, x>=0", "only unconstrained"),
        ("x+y subject to x=1", "only unconstrained"),
        ("f(x)=x^2+b^2", "--let b=1"),
        ("x+y/0", "divides by zero"),
        ("__import__('os').getcwd()+x", "has no meaning"),
        (r"\input{x}+y", "not known here"),
    ],
)
def test_refusals(text, cause):
    with pytest.raises(StepsolverError) as error:
        solve(text, "1, 1")
    assert cause in str(error.value)


def test_an_error_points_at_the_place():
    with pytest.raises(StepsolverError) as error:
        solve("min f(x,y) = (x-9)(y-15", "1, 1")
    _, quoted, caret = str(error.value).splitlines()
    assert quoted[caret.index("^") :] == "(y-15"


@pytest.mark.parametrize(
    "point",
    [
        *("1/2 -3", "[0.5 -3]", "⟨½, −3⟩", "x=0.5 y=-3", "(y,x)=(-3,1/2)", "x^{(0)} = [.5, -3]'", "0,5 -3"),
        *("np.array([0.5, -3.0])", "[[0.5],[-3]]", r"\left(\frac{1}{2}, -3\right)", "0.5i-3j", "1/2(1,-6)"),
        *((0.5, -3), [Fraction(1, 2), "-3"], {"y": -3, "x": 0.5}, numpy.array([0.5, -3]), sympy.Matrix(["1/2", -3])),
    ],
    ids=str,
)
def test_points(point):
    assert solve("x^2+y^2", point, iterations=0).x == (Rational(1, 2), -3)


@pytest.mark.parametrize("point", ["1,,2", "a,b", "(1,2", "1/0,1", "nan,1", "x=1,z=2", "", (True, 1), (math.inf, 1)])
def test_bad_points(point):
    with pytest.raises(StepsolverError, match="--x0"):
        solve("x^2+y^2", point)


def test_two_values_are_not_one_decimal():
    with pytest.raises(StepsolverError, match="2 values, but f has 1 variable: x"):
        solve("x^2", "1,5")


def test_decimals_are_exact():
    assert solve("0.1x^2", 0.1, iterations=0).f == Rational(1, 1000)


@pytest.mark.parametrize(
    "matrix", ["4,2;2,2", "[4 2; 2 2]", "[[4, 2], [2, 2]]", r"\begin{pmatrix}4&2\\2&2\end{pmatrix}", [[4, 2], [2, 2]]]
)
def test_matrices(matrix):
    assert solve(x0=(1, 2), matrix=matrix, linear="1,-1", constant=3, iterations=0).f == 2 + 4 + 4 - 1 + 3


@pytest.mark.parametrize(("matrix", "cause"), [("4,1;2,2", "symmetric"), ("4,2;2", "square")])
def test_bad_matrices(matrix, cause):
    with pytest.raises(StepsolverError, match=cause):
        solve(x0=(1, 2), matrix=matrix)


def test_sympy_expressions():
    a, b = sympy.symbols("x_1 x_2")
    solution = solve(a**2 / b + 0.1 * sympy.exp(a - 1) - sympy.sqrt(b), (1, 4), iterations=0)
    assert (solution.variables, solution.f) == (("x1", "x2"), Rational(1, 4) + Rational(1, 10) - 2)
    with pytest.raises(StepsolverError, match="gamma is not supported"):
        solve(sympy.gamma(a), 1)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"shrink": 0.5}, "goes with --line-search armijo"),
        ({"step": 2}, "no part in the exact line search"),
        ({"line_search": "golden", "interval": "2,1"}, "smaller first"),
        ({"line_search": "golden", "style": "quadratic"}, "derives the exact step"),
        ({"method": "newton", "scale": True}, "changes nothing"),
        ({"delta": 0.1}, "finite difference"),
        ({"iterations": 2, "stop": "step"}, "nothing to test"),
        ({"tol": 0}, "greater than 0"),
        ({"method": "newtn"}, "Did you mean 'newton'"),
        ({"iteration": 3}, "Did you mean 'iterations'"),
        ({"let": "b=1"}, "does not hold b"),
        ({"symbols": "step=x"}, "taken"),
        ({"symbols": r"step=\input"}, "one letter or a Greek name"),
    ],
)
def test_options_that_make_no_sense(options, cause):
    with pytest.raises(StepsolverError, match=cause):
        solve("x^2+y^2", "1,1", **options)


def test_quadratic_style_needs_a_quadratic():
    with pytest.raises(StepsolverError, match="degree 4"):
        solve("x^4+y^2", "1,1", style="quadratic")
