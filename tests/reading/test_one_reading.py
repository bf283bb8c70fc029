"""Input is read as it was meant, or refused with its readings."""

import re
from math import asin, atan, cos, exp, log, sin, sinh, tan, tanh

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from stepsolver import StepsolverError, extrema, gradient, hessian, search, simplex, solve
from stepsolver.numbers.number import precision
from stepsolver.reading.program import read_program
from stepsolver.reading.settings import default_options, read_options


def value(f, at, **options):
    return gradient(f, at, **options).to_dict()["f"]["value"]


@pytest.mark.parametrize(
    ("f", "at", "expected"),
    [
        (r"\cos x\, e^{-x}", "2", cos(2) * exp(-2)),
        (r"\sin\omega\, t", "2,3", sin(6)),
        (r"x^2+y^2 \quad (2)", "1,2", 5),
        (r"x^2+y^2 \qquad (3.1)", "1,2", 5),
        ("Log[2,x]", "8", 3),
        ("log(x,2)", "8", 3),
        (r"\log_{\frac12} x", "8", -3),
        (r"\log_{\frac{1}{2}}(x)", "8", -3),
        ("tg(x) + sh(x)", "1", tan(1) + sinh(1)),
        ("ctg x + th x + ch(0) + arctg(x)", "1", 1 / tan(1) + tanh(1) + 1 + atan(1)),
        (r"\lg x + lg(x)", "100", 4),
        ("ch(1 - h) + c", "2,3", -10),
        ("e⁻ˣ²", "2", exp(-4)),
        ("³√x", "-8", -2),
        ("1 + ⁴√(x + 1)", "15", 3),
        ("x³√x", "4", 128),
        (r"{1\over2}x^2", "3", 4.5),
        (r"{x+1 \over x-1}", "3", 2),
        ("x ln 2 + sin x (1 + x)", "1", log(2) + 2 * sin(1)),
        (r"\ln 2 \sin x", "1", log(2) * sin(1)),
        ("1e-3x + 2.5e-1x + 4e-2x^2", "10", 0.01 + 2.5 + 4),
        ("x11 + x12", "1,2", 3),
        ("(x1, x2) ↦ x2 - x1", "1,5", 4),
        (r"f: (y, x) \mapsto x/y", "2,6", 3),
        ("f(x) = sin(x), x ∈ ℝ", "1", sin(1)),
        (r"f(x) = x_1 x_2, \quad x \in \mathbb{R}^2", "2,3", 6),
        ("f(x)=x/3 for x≤2; f(x)=−x+4 for x > 2", "3", 1),
        ("f(x) = x^2 if x < 0, f(x) = 3x otherwise", "2", 6),
        ("x - y", r"\binom{1}{2}", -1),
        ("x - y", r"\dbinom{-1}{\frac{1}{2}}", -1.5),
    ],
)
def test_spellings_that_sheets_print(f, at, expected):
    assert value(f, at) == pytest.approx(expected)


def test_the_inverse_of_a_matrix():
    # S⁻¹ = (2, −1; −1, 2)/3.
    assert value("x^T S^{-1} x", "1,2", let="S=[2,1;1,2]") == pytest.approx(2)
    with pytest.raises(StepsolverError, match="singular"):
        value("x^T S^{-1} x", "1,2", let="S=[1,1;1,1]")


@pytest.mark.parametrize(
    ("f", "readings"),
    [
        (r"\sin 2(x+1)", [sin(2 * 1.5), sin(2) * 1.5]),
        ("cos 2*pi*x", [-1, cos(2) * 3.141592653589793 / 2]),
        ("sin2(x)", [sin(0.5) ** 2, sin(1), sin(2) / 2]),
        ("sin−1(x)", [asin(0.5), sin(-0.5), sin(-1) / 2]),
        ("sin x/2", [sin(0.25), sin(0.5) / 2]),
        (r"\sin^22x", [sin(1) ** 2, sin(0.5) ** 22]),
        ("4e−2x", [4 * exp(-1), 0.02]),
        ("4e-2x", [4 * exp(-1), 0.02]),
    ],
)
def test_two_readings_are_both_given_and_can_be_pasted_back(f, readings):
    with pytest.raises(StepsolverError) as refusal:
        value(f, "1/2")
    advice = str(refusal.value).splitlines()[0].partition("Write ")[2].rstrip(".")
    advised = re.split(r",? or |, ", re.sub(r" for the \w+", "", advice))
    assert [value(text, "1/2") for text in advised] == pytest.approx(readings)


@pytest.mark.parametrize(
    ("f", "options", "cause"),
    [
        ("x tan−1(1/x)", {}, r"tan\^-1\(1/x\)"),
        ("sine(x)", {}, "Did you mean 'sin'"),
        ("sinn(y)", {}, "Did you mean 'sin'"),
        ("loge(x)", {}, "Did you mean 'ln'"),
        ("sin a*x", {"let": "a=2"}, r"sin\(a\*x\) or sin\(a\)\*x"),
        ("e^-x^2/2", {}, "where the exponent ends"),
        ("cosxe^x", {}, "belongs to the function's argument"),
        ("x^2 + x (2)", {}, "the number of the equation"),
        ("log(2, x)", {}, "which of these is the base"),
        ("23.2x10^2", {}, r"write \*10\^"),
        ("2³√x", {}, "a power or the index of a root"),
        ("sh(x) + h", {"let": "h=2"}, "can be read in two ways"),
    ],
)
def test_refusals(f, options, cause):
    with pytest.raises(StepsolverError, match=cause):
        value(f, "2", **options)


def test_lost_squares():
    with pytest.raises(StepsolverError, match=r"write x1\^2"):
        value("x12+x22", "2,3")


@pytest.mark.parametrize(
    "signs",
    [
        "xi ≥ 0, i = 1 to 3",
        "x_i >= 0, i = 1, 2, 3",
        r"x_j \ge 0 \quad (j = 1, \dots, n)",
        "xᵢ ≥ 0 for all i",
        "0 <= x_{i}, i ∈ {1, 2, 3}",
        "xi >= 0",
    ],
)
def test_an_index_and_its_range(signs):
    found = extrema(f"max x1 + x2 + 3x3 s.t. {signs}, x1 + 2x2 + x3 <= 4").to_dict()
    assert found["variables"] == ["x1", "x2", "x3"] and found["maximum"]["f"]["value"] == 12


def test_a_range_that_leaves_a_variable_out():
    assert extrema("min x1 + x2 + x3 s.t. x_i >= 0, i = 1, 2").to_dict()["minimum"] == "none"


@pytest.mark.parametrize(
    ("f", "least"),
    [
        ("min. f(x1, x2) = x1^2 + x2^2 - 2x1", -1),
        ("x^2 - 4x → extr", -4),
        (r"\min\qquad f(x) = x^2 - 2x", -1),
        (r"\min \qquad x^2+y^2, \quad x+y=2", 2),
        ("xy → extr, x^2 + y^2 = 2", -1),
        (r"\min\ x_1x_2,\qquad 2x_1-x_2-3=0.", -9 / 8),
        ("f(x) = x^2 - 4x, x ∈ [0, 1]", -3),
        ("min x + y s.t. 0 <= x, y <= 1", 0),
        (r"min x + y s.t. x\ge1,2y\ge3", 2.5),
        ("min x + y s.t. x + 0,5y >= 2, x >= 0, y >= 0", 2),
    ],
)
def test_whole_problems(f, least):
    assert extrema(f).to_dict()["minimum"]["f"]["value"] == least


def test_the_real_line_is_no_region():
    assert hessian("f(x) = sin(x), x ∈ ℝ").to_dict() == hessian("sin(x)").to_dict()


def test_options():
    expected = search("x^2 - 2x", interval="0,3", accuracy="0.05").to_dict()
    assert search("min x^2 - 2x s.t. 0 ≤ x ≤ 3", accuracy="±0.05").to_dict() == expected
    assert search("x^2 - 2x on [0, 3]", accuracy="0.05").to_dict() == expected
    with pytest.raises(StepsolverError, match="no constraint but an interval"):
        search("x^2 s.t. x^2 <= 4")
    solution = solve("x^2 + xy + y^2", "1,1", method="univariate", iterations="2E+00").to_dict()
    assert solution["method"] == "coordinate" and len(solution["iterations"]) == 2


def constraints(subject_to):
    with precision():
        options = read_options({"subject_to": subject_to, "let": "m=5"}, ["subject_to", "let"], default_options())
        return read_program("x + y + z + m", options)[0].program.stated


CONSTANTS, VARIABLES = ["0", "1", "-2", "12", "0.5", "m"], ["x", "y", "z"]
SIDES = st.sampled_from([*CONSTANTS, *VARIABLES * 3, "x^2", "2y", "2 - x", "x + y", "3z + 1", "abs(x)"])
RELATIONS = st.tuples(SIDES, st.sampled_from(["<=", "<=", "<", ">=", "=", "≤", r"\le "]), SIDES).filter(
    lambda relation: not {relation[0], relation[2]} <= set(CONSTANTS)
)


def shares_bounds(before, after):
    rising = not {before[1], after[1]} & {">=", "="}
    return rising and {before[0], after[2]} <= set(CONSTANTS) and {before[2], after[0]} <= set(VARIABLES)


@settings(max_examples=400)
@given(st.lists(RELATIONS, min_size=2, max_size=4), st.sampled_from([", ", ",", "; ", " and "]))
def test_whole_relations_are_read_the_same_joined_as_one_by_one(relations, glue):
    texts = [" ".join(relation) for relation in relations]
    if "," not in glue or not any(map(shares_bounds, relations, relations[1:])):
        assert constraints(glue.join(texts)) == constraints(texts)


def test_shared_bounds():
    assert constraints("0 <= x, y <= m") == constraints(["0 <= x <= m", "0 <= y <= m"])
    for apart in ("0 <= x, y <= 2, x <= 1, y >= 1", "1 <= x, y <= 0"):
        assert constraints(apart) == constraints(apart.split(","))
    with pytest.raises(StepsolverError, match="may be two bounds, or one range for both"):
        constraints("0 <= x, y <= 2, y >= -1")


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("max 3D+2E+4F s.t. D+2E+3F<=12, D,E,F>=0", "2*E for the variable E"),
        ("max 3D+2E+4F s.t. D+2E+3F<=12", "2*E for the variable E"),
        ("max 3D+2E s.t. D+2E-3<=12, D,E>=0", "2*E for the variable E"),
        ("min 2x1 + 3e2 s.t. x1 + e2 >= 4, x1, e2 >= 0", "3*e2 for the variable e2"),
        ("min e1 + 3e2 s.t. e1 + 2e2 >= 4", "3*e2 for the variable e2"),
        ("max a + 5e s.t. a + e <= 10, a, e >= 0", "e is Euler's number"),
    ],
)
def test_a_variable_is_not_taken_for_an_exponent(text, advice):
    with pytest.raises(StepsolverError, match=re.escape(advice)):
        simplex(text)


def test_a_variable_is_not_taken_for_an_exponent_in_a_descent():
    with pytest.raises(StepsolverError, match="3e2 can be read in two ways"):
        solve("e1^2 + 3e2^2", "1")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("max 3D + 2E + 4F s.t. D + 2E + 3F <= 12, D, E, F >= 0", "36"),
        ("min 2x1 + 3*e2 s.t. x1 + e2 >= 4, x1, e2 >= 0", "8"),
        ("max x s.t. x <= 3e2, x >= 0", "300"),
        ("max x s.t. 2E-3*x <= 2E+1, x >= 0", "10000"),
        ("max E s.t. 1E-3*E <= 2, E >= 0", "2000"),
    ],
)
def test_an_exponent_with_one_reading_is_read(text, value):
    assert f" z = {value}." in simplex(text).render("text")
