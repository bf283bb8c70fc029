import pytest

from stepsolver.algebra.region import Region
from stepsolver.algebra.smoothness import has_poles, is_smooth
from stepsolver.formulas.bridge import to_sympy
from stepsolver.formulas.domain import singularities
from stepsolver.numbers.signs import ANY, RELATIONS
from stepsolver.reading.grammar import parse


@pytest.mark.parametrize(
    ("text", "conditions", "poles", "smooth"),
    [
        ("x^3 + sin(x) + 2^x + ln(2)", [], False, True),
        ("1/(x - 1)", ["x - 1 != 0"], True, True),
        ("x^(-2)", ["x != 0"], True, True),
        ("ln(x y)", ["x*y > 0"], True, True),
        ("1/ln(x)", ["x > 0", "x - 1 != 0"], True, True),
        ("tan(2x)", ["cos(2*x) != 0"], True, True),
        ("sqrt(x + y)", ["x + y >= 0"], False, False),
        ("x^(5/2)", ["x >= 0"], False, True),
        ("x^(-1/2)", ["x > 0"], True, False),
        ("x^(2/3)", ["kink at x"], False, False),
        ("abs(x - y)", ["kink at x - y"], False, False),
        ("abs(x^2 + 1)", ["kink at x**2 + 1"], False, True),
        ("asin(x)", ["x + 1 >= 0", "1 - x >= 0"], False, False),
        ("x^y", ["x > 0"], True, False),
    ],
)
def test_one_analysis_serves_formulas_and_expressions(text, conditions, poles, smooth):
    tree = parse(text, ())
    found = [(to_sympy(expr), signs) for (expr, signs), _ in singularities(tree)]
    assert [f"kink at {x}" if signs == ANY else f"{x} {RELATIONS[signs]} 0" for x, signs in found] == conditions
    assert (has_poles(to_sympy(tree)), is_smooth(to_sympy(tree), Region())) == (poles, smooth)
