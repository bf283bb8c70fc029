"""Properties over random input."""

import re
from contextlib import suppress

import numpy
import pytest
import sympy
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from stepsolver import StepsolverError, check, field, key, solve

small = st.integers(-3, 3)
starts = st.tuples(small, small)
x, y = sympy.symbols("x y", real=True)


@st.composite
def convex(draw):
    """A strictly convex f, so that each line has one minimum."""
    a, b, c = draw(st.integers(1, 4)), draw(st.integers(-1, 1)), draw(st.integers(1, 4))
    u = draw(small) * x + draw(small) * y + draw(small)
    bump = draw(st.sampled_from([0, u**4, u**6, sympy.exp(u / 3), sympy.sqrt(1 + u**2), sympy.log(1 + sympy.exp(u))]))
    return a * x**2 + b * x * y + c * y**2 + draw(small) * x + bump


def formulas():
    """The same formula as text and as SymPy has it."""
    leaves = st.sampled_from([("x", x), ("y", y), ("2", sympy.S(2)), ("0.3", sympy.Rational(3, 10)), ("pi", sympy.pi)])
    binary = {"+": sympy.Add, "-": lambda a, b: a - b, "*": sympy.Mul, "/": lambda a, b: a / b}
    unary = {
        "-({})": lambda a: -a,
        "({})^2": lambda a: a**2,
        "({})^-3": lambda a: a**-3,
        "2^({})": lambda a: 2**a,
        "sqrt({})": sympy.sqrt,
        "abs({})": lambda a: sympy.sqrt(a**2),
        "ln({})": sympy.log,
        **{f"{name}({{}})": getattr(sympy, name) for name in ("exp", "sin", "cos", "tan", "atan", "tanh", "asinh")},
    }

    def extend(inner):
        pairs = st.builds(
            lambda op, a, b: (f"({a[0]}){op}({b[0]})", binary[op](a[1], b[1])),
            st.sampled_from(list(binary)),
            inner,
            inner,
        )
        return pairs | st.builds(lambda op, a: (op.format(a[0]), unary[op](a[1])), st.sampled_from(list(unary)), inner)

    return st.recursive(leaves, extend, max_leaves=6)


def examined(text, point="0.7, 1.3"):
    try:
        solution = solve(text, point, vars="x,y", iterations=0)
    except StepsolverError:
        assume(False)
    assume(solution.ok and abs(solution.f) < 1e9)
    return solution


@given(convex(), starts, st.sampled_from(["steepest", "cg", "bfgs"]))
def test_exact_steps_agree_with_scipy(f, start, method):
    gradient = sympy.lambdify((x, y), [f.diff(x), f.diff(y)])
    for step in solve(f, start, iterations=2, method=method).iterations:
        origin, direction = numpy.array(step.x, dtype=float), numpy.array(step.direction, dtype=float)

        def slope(t, origin=origin, direction=direction):
            return numpy.dot(gradient(*(origin + t * direction)), direction)

        far = 1e-12
        while slope(far) < 0:
            far *= 2
        assert float(step.step) == pytest.approx(brentq(slope, 0, far, xtol=1e-300, maxiter=500), rel=1e-6)


@given(
    convex() | formulas().map(lambda pair: pair[0]),
    starts,
    st.sampled_from(["steepest", "cg", "newton", "dfp", "bfgs"]),
    st.sampled_from(["exact", "golden", "parabola", "armijo", "fixed"]),
)
def test_maximizing_minus_f_takes_the_same_path(f, start, method, line_search):
    options = {"vars": "x,y", "iterations": 3, "method": method, "line_search": line_search}
    try:
        down = solve(str(f), start, **options)
    except StepsolverError:
        assume(False)
    up = solve(f"-({f})", start, maximize=True, **options)
    assert up.status == down.status
    for ours, theirs in zip(up.iterations, down.iterations, strict=True):
        assert [complex(value) for value in ours.x_next] == pytest.approx(
            [complex(v) for v in theirs.x_next], abs=1e-20
        )


@settings(max_examples=200)
@given(formulas())
def test_values_and_gradients_agree_with_sympy(pair):
    text, expr = pair
    solution, at = examined(text), {x: sympy.Rational(7, 10), y: sympy.Rational(13, 10)}
    expected = [complex(part.subs(at).evalf(30)) for part in (expr, expr.diff(x), expr.diff(y))]
    assert [complex(value) for value in (solution.f, *solution.gradient)] == pytest.approx(expected, abs=1e-12)


@settings(max_examples=200)
@given(formulas())
def test_a_printed_f_reads_back_as_the_same_f(pair):
    first = examined(pair[0])
    opening = re.search(r"Minimize(.*?)starting", first.render("latex"), re.DOTALL)[1]
    printed = re.sub(r"\\\\|&|\\(begin|end)\{aligned\}|\\[\[\]]|\$", " ", opening).replace("{-}", "-").strip(" \n,")
    second = solve(printed, "0.7, 1.3", iterations=0)
    assert [float(v) for v in (second.f, *second.gradient)] == pytest.approx(
        [float(v) for v in (first.f, *first.gradient)]
    )


PIECES = [
    *"xy12e0.,;+-*/^()[]{}|_=$\\ \n\t\"'#²₁√π½",
    "sin",
    "ln",
    "log",
    "sqrt",
    "min",
    "f(",
    r"\frac",
    r"\left",
    "1e9",
    "x1",
]
texts = st.text(max_size=30) | st.lists(st.sampled_from(PIECES), max_size=14).map("".join)


def survives(work):
    with suppress(StepsolverError):
        assert work().render("latex")


@settings(max_examples=1000)
@given(texts)
def test_any_text_as_a_formula_or_a_point(text):
    survives(lambda: solve(text, "1,2", vars="x,y", iterations=1))
    survives(lambda: solve("x^2+y^2", text, iterations=1))
    survives(lambda: solve(x0="1,2", matrix=text, iterations=1))
    survives(lambda: field(text))
    for option in ("vars", "let", "symbols", "tol", "iterations"):
        survives(lambda option=option: solve("x^2+y^2", "1,2", **{option: text}))


@settings(max_examples=400)
@given(
    st.lists(
        st.tuples(st.sampled_from(["", "X1=", "t0=", "S1=", "f(X2)=", "g_1=", "X2=(1,", "S0=(0,"]), texts).map("".join),
        max_size=4,
    )
)
def test_any_text_as_hand_work(lines):
    survives(lambda: check("x^2+3y^2", "1,2", lines))


@pytest.mark.filterwarnings("ignore::stepsolver.StepsolverWarning")
@settings(max_examples=400)
@given(
    st.sampled_from(
        ["", "f,x0\n", "f;x0;title\nx^2;1;", "[[problem]]\nf='x^2'\n", "[[problem]]\nf='x^2'\nx0=", "title="]
    ),
    texts.map(str.encode) | st.binary(max_size=30),
    st.sampled_from(["set.csv", "set.toml", "set"]),
)
def test_any_bytes_as_a_problem_set(tmp_path_factory, head, rest, name):
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(head.encode() + rest)
    survives(lambda: key(path))
