"""The one sign oracle, as extrema asks it of expressions and a descent of values with kept letters."""

from itertools import product
from random import Random

import pytest
import sympy

from stepsolver import hessian, solve
from stepsolver.algebra.region import Region
from stepsolver.formulas.bridge import symbol, to_sympy
from stepsolver.formulas.evaluate import constant_value
from stepsolver.numbers.number import precision
from stepsolver.numbers.signs import ANY, NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, RELATIONS, Condition
from stepsolver.reading.grammar import parse
from stepsolver.reading.parameters import read_parameters
from tests.support import prose


@pytest.mark.parametrize(
    ("given", "text", "signs"),
    [
        ("a>0", "2a", POSITIVE),
        ("a>=0", "2a", NONNEGATIVE),
        ("a>=0", "a + 1", POSITIVE),
        ("a>=1", "a^2 - 1", NONNEGATIVE),
        ("a>=0, b>=0", "a + b", NONNEGATIVE),
        ("a>=0, b>0", "a + b", POSITIVE),
        ("a>=0, b>0", "-a b", NONPOSITIVE),
        ("a>b, b>0", "a b", POSITIVE),
        ("a>=b, b>0", "a - b", NONNEGATIVE),
        ("a>0, b>0", "a^2 - a b + b^2", POSITIVE),
        ("a, b", "a^2 - a b + b^2", NONNEGATIVE),
        ("0<a<1", "a^2 - a", NEGATIVE),
        ("a>0, b>0", "a - b", ANY),
    ],
)
def test_a_value_and_an_expression_have_the_same_signs(given, text, signs):
    with precision():
        known, tree = read_parameters(None, given, True), parse(text, ())
        assert constant_value(known.put_into(tree)).signs == signs
        assert known.conditions.given_region.signs(to_sympy(tree)) == signs


@pytest.mark.parametrize("seed", range(3))
def test_no_sign_that_occurs_is_ruled_out(seed):
    """The grid holds the edges of the conditions, where ≥ and > differ."""
    draw, x, y, decided = Random(seed), symbol("x"), symbol("y"), 0
    grid = [{x: a, y: b} for a, b in product([sympy.Rational(n, 2) for n in range(-5, 6)], repeat=2)]
    parts = [x, y, x - 1, y + 2, x - y, x + y, x * y, x**2, x**2 + y**2 - 1, x**2 - y, abs(x) - 1]
    with precision():
        for _ in range(120):
            conditions = [
                Condition(draw.choice(parts), draw.choice(list(RELATIONS))) for _ in range(draw.randint(1, 3))
            ]
            a, b, c = (draw.choice([*parts, *[expr for expr, _ in conditions] * 4]) for _ in range(3))
            expr = draw.choice([a * b, a + b, a - b, a * b + c, a**2 + b, a + 1])
            inside = [at for at in grid if all(sympy.sign(e.xreplace(at)) in signs for e, signs in conditions)]
            shown = Region(conditions).signs(expr)
            assert {int(sympy.sign(expr.xreplace(at))) for at in inside} <= shown, (conditions, expr)
            decided += bool(inside) and shown != ANY
    assert decided > 20


def test_a_weak_condition_gives_no_strict_verdict():
    assert hessian("a x^2 + y^2", keep="a>=0").to_dict()["convexity"] == "convex"
    assert hessian("a x^2 + y^2", keep="a>0").to_dict()["convexity"] == "strictly-convex"


def test_one_page_has_one_verdict():
    found = hessian("a x^2 + b y^2 + x + y", keep=["a>b", "b>0"], at="0,0").to_dict()
    assert (found["convexity"], found["definiteness"]) == ("strictly-convex", "positive definite")


def test_what_always_holds_is_not_assumed():
    assert "assume" not in prose(solve("a x^2 + b y^2", "1,1", keep=["a>0", "b>0"]))
