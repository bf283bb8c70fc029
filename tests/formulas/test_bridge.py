"""A formula has the same value on both sides of the bridge, and in SymPy's algebra after that."""

import math
from fractions import Fraction
from random import Random

import pytest
import sympy

from stepsolver import StepsolverError, extrema, hessian
from stepsolver.algebra.terms import collected, derivative_of, factored
from stepsolver.algebra.values import value_at
from stepsolver.errors import TooHard
from stepsolver.formulas.bridge import Unsupported, from_sympy, symbol, to_sympy
from stepsolver.formulas.derivative import Differentiator
from stepsolver.formulas.evaluate import NUMBERS, Evaluator
from stepsolver.numbers.number import Number, precision
from stepsolver.reading.grammar import parse

EXPONENTS = [(2, 1), (3, 1), (-1, 1), (-2, 1), (1, 2), (3, 2), (-1, 2), (1, 3), (2, 3), (4, 3), (-2, 3), (3, 4), (2, 5)]
FUNCTIONS = {"abs": abs, "exp": math.exp, "ln": math.log, "sin": math.sin, "cos": math.cos, "atan": math.atan}
POINTS = [(Fraction(a, 7), Fraction(b, 11)) for a, b in ((-9, 5), (4, -15), (-3, -8), (10, 13))]


def real_power(base, top, bottom):
    if base < 0 and bottom % 2 == 0:
        raise ValueError
    return abs(base) ** (top / bottom) * (-1 if base < 0 and top % 2 else 1)


def formula(draw, depth):
    """Its text, and a function of floats that shares no code with the package."""
    if not depth:
        number = draw.choice([-8, -2, 2, 3])
        return draw.choice([("x", lambda x, y: x)] * 2 + [("y", lambda x, y: y), (f"({number})", lambda x, y: number)])
    (a, f), (b, g), kind = formula(draw, depth - 1), formula(draw, draw.randrange(depth)), draw.randrange(8)
    if kind < 3:
        top, bottom = draw.choice(EXPONENTS)
        return f"({a})^({top}/{bottom})", lambda x, y: real_power(f(x, y), top, bottom)
    if kind < 5:
        name = draw.choice(["abs", *FUNCTIONS])
        return f"{name}({a})", lambda x, y: FUNCTIONS[name](f(x, y))
    return draw.choice(
        [
            (f"({a}) + ({b})", lambda x, y: f(x, y) + g(x, y)),
            (f"({a}) * ({b})", lambda x, y: f(x, y) * g(x, y)),
            (f"({a}) / ({b})", lambda x, y: f(x, y) / g(x, y)),
        ]
    )


def samples(seed):
    """Formulas with a point at which they have a moderate value, and that value."""
    draw = Random(seed)
    for _ in range(250):
        text, function = formula(draw, draw.choice([2, 3, 3, 4]))
        for x, y in POINTS:
            try:
                value = function(float(x), float(y))
            except (ValueError, ArithmeticError):
                continue
            if 1e-6 < abs(value) < 1e6:
                yield text, parse(text, ()), {"x": Number(x, True), "y": Number(y, True)}, value


@pytest.mark.parametrize("seed", range(8))
def test_a_formula_keeps_its_value(seed):
    count = 0
    with precision():
        for text, tree, at, expected in samples(seed):
            there, on_the_tree = to_sympy(tree), Evaluator(NUMBERS, at)
            values = [on_the_tree(tree), value_at(there, at)]
            values += [on_the_tree(from_sympy(there, as_printed)) for as_printed in (False, True)]
            values += [value_at(collected(there), at), value_at(factored(there).expr, at)]
            assert list(map(float, values)) == pytest.approx([expected] * 6, rel=1e-6), (text, at)
            count += 1
    assert count > 400


@pytest.mark.parametrize("seed", range(2))
def test_the_derivative_as_written_and_multiplied_out_agree(seed):
    count = 0
    with precision():
        for text, tree, at, _ in samples(seed):
            try:
                written = Evaluator(NUMBERS, at)(Differentiator("x")(tree))
                multiplied_out = value_at(derivative_of(to_sympy(tree), symbol("x")), at)
            except (ArithmeticError, TooHard):
                continue
            assert float(multiplied_out) == pytest.approx(float(written), rel=1e-9, abs=1e-12), (text, at)
            count += 1
    assert count > 400


@pytest.mark.parametrize("name", ["atan2", "gamma", "floor", "re", "Derivative", "g"])
def test_what_no_formula_can_hold_is_refused(name):
    x, y = sympy.symbols("x y")
    arguments = (x, y) if name in ("atan2", "Derivative") else (x,)
    expr = getattr(sympy, name, sympy.Function("g"))(*arguments)
    with pytest.raises(Unsupported, match=name):
        from_sympy(expr)
    with pytest.raises(StepsolverError, match=name):
        extrema(expr + x**2)


def test_real_roots_are_not_merged():
    """(x^(2/3))^(3/2) is |x|, and √(x^(2/3)) has a cusp at 0."""
    assert hessian("(x^(2/3))^(3/2)").to_dict()["convexity"] == "convex"
    minima = [p["x"][0]["exact"] for p in extrema("sqrt(x^(2/3)) - x").to_dict()["points"] if p["kind"] == "minimum"]
    assert minima == ["0"]


def test_a_modulus_brings_in_no_complex_parts():
    report = extrema("abs(exp(sqrt(x))) - x")
    assert [(p["x"][0]["exact"], p["kind"]) for p in report.to_dict()["points"]] == [("0", "minimum")]
