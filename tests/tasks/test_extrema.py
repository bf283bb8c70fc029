"""What extrema finds and says, kind by kind. The expected values are worked by hand."""

import pickle

import pytest
import sympy

from stepsolver import StepsolverError, extrema
from stepsolver.equations import moves

from ..proof.extrema import proofread
from ..support import compile_latex, in_article, prose, stepsolve


def forms(numbers):
    return ", ".join(number["form"] or f"{number['value']:.4f}" for number in numbers)


def kinds(result):
    return {forms(point["x"]): point["kind"] for point in result["points"]}


def level(optimum):
    return forms([optimum["f"]]) if isinstance(optimum, dict) else optimum


@pytest.mark.parametrize(
    ("f", "points", "minimum", "maximum"),
    [
        # The second-order test is silent.
        ("x^3 - 3x y^2", {"0, 0": "saddle"}, "none", "none"),
        ("(y - x^2)(y - 2x^2)", {"0, 0": "saddle"}, "none", "none"),
        ("x^4 + y^4", {"0, 0": "minimum"}, "0", "none"),
        ("x^2 + y^4 - x^5 - y^7", {"0, 0": "minimum"}, "none", "none"),
        # Exponentials, logarithms, roots and angles.
        ("3x e^y - x^3 - e^(3y)", {"1, 0": "maximum"}, "none", "none"),
        ("x^x", {"exp(-1)": "minimum"}, "exp(-exp(-1))", "none"),
        ("e^x + x^2", {"-0.3517": "minimum"}, "0.8272", "none"),
        ("sqrt(x^2 + 4) + sqrt((6 - x)^2 + 16)", {"2": "minimum"}, "6*sqrt(2)", "none"),
        ("2cos(x) + sin(2x) s.t. 0 <= x <= pi/2", {"pi/6": "maximum", "pi/2": "minimum"}, "0", "3*sqrt(3)/2"),
        ("sin(x) + sin(y) + sin(x + y) s.t. 0 < x < pi, 0 < y < pi", {"pi/3, pi/3": "maximum"}, "none", None),
        ("-x ln(x) - y ln(y) - z ln(z) s.t. x + y + z = 1", {"1/3, 1/3, 1/3": "maximum"}, "none", "log(3)"),
        # No gradient, or dependent gradients.
        ("x^(2/3)(6 - x)^(1/3)", {"0": "minimum", "4": "maximum", "6": "saddle"}, "none", "none"),
        ("abs(x^2 - 4) s.t. -3 <= x <= 3", {"-2": "minimum", "0": "maximum", "3": "maximum"}, "0", "5"),
        ("sqrt(x^2 + y^2)", {"0, 0": "minimum"}, "0", "none"),
        ("x^2 + y^2 s.t. (x - 1)^3 = y^2", {"1, 0": "minimum"}, "1", "none"),
        ("min -x s.t. y <= (1 - x)^3, y >= 0", {"1, 0": "minimum"}, "-1", None),
        # Each reason for a global extremum, and for none.
        ("max xyz s.t. 2xz + 2yz + xy = 12, x, y, z > 0", {"2, 2, 1": "maximum"}, None, "4"),
        ("max x^3 y^2 z s.t. x + y + z = 6, x, y, z > 0", {"3, 2, 1": "maximum"}, None, "108"),
        ("x/(1 + x^2)", {"-1": "minimum", "1": "maximum"}, "-1/2", "1/2"),
        ("x^2 + y^2 + 1/(x^2 y^2)", {"1, 1": "minimum", "-1, 1": "minimum"}, "3", "none"),
        ("y^2 - 2y cos(x) s.t. -1 <= x <= 7", {"pi, -1": "minimum", "pi/2, 0": "saddle"}, "-1", "none"),
        ("x^2 + y^2 s.t. x^3 + y^3 = 6xy", {"0, 0": "minimum", "3, 3": "maximum"}, "0", "none"),
        ("(sqrt(x) + sqrt(y))^2 s.t. 2x + 3y = 30", {"15, 0": "minimum", "9, 4": "maximum"}, "10", "25"),
        ("abs(x - 1) + abs(x + 2)", {"-2": "minimum", "1": "minimum"}, "3", "none"),
        ("x y e^(-x) s.t. x + y = 3/2", {"1/2, 1": "maximum", "3, -3/2": "minimum"}, "none", "exp(-1/2)/2"),
        ("2sqrt(x) + sqrt(y) s.t. x + y = 5", {"0, 5": "minimum", "5, 0": "minimum"}, "sqrt(5)", "5"),
        ("ln(x)/x", {"E": "maximum"}, "none", "exp(-1)"),
        ("x^2 + y^2 + z^2 s.t. x + y + 2z = 2, z = x^2 + y^2", {"-1, -1, 2": "maximum"}, "3/4", "6"),
        ("max 3x + 2y s.t. x + y <= 4, x + 3y <= 6, x <= 3, x, y >= 0", {"3, 1": "maximum"}, None, "11"),
        ("max x + y s.t. x - y <= 1, x, y >= 0", {}, None, "none"),
        ("x s.t. x^2 + y^2 < 1", {}, "none", "none"),
        # The set is not closed, so x² need not have a minimum on it, and has none.
        ("x^2 s.t. 1/x <= 2, -1 <= x <= 1", {"1/2": "minimum"}, "none", "1"),
    ],
)
def test_points_and_optima(f, points, minimum, maximum):
    report = extrema(f)
    result = report.to_dict()
    assert result["complete"] and points.items() <= kinds(result).items()
    assert (level(result["minimum"]), level(result["maximum"])) == (minimum, maximum)
    assert not proofread(report.render("latex")).failures


@pytest.mark.parametrize(
    ("f", "count"), [("(x^2 + y - 11)^2 + (x + y^2 - 7)^2", 9), ("4x^2 - 2.1x^4 + x^6/3 + xy - 4y^2 + 4y^4", 15)]
)
def test_no_point_of_a_standard_test_function_is_missed(f, count):
    result = extrema(f).to_dict()
    assert (len(result["points"]), result["complete"]) == (count, True)


def test_elimination_shows_its_equation():
    assert "(x − 3)(x³ + 3x² − 13x − 38)" in prose(extrema("(x^2 + y - 11)^2 + (x + y^2 - 7)^2"))


def test_a_derivation_that_drops_a_case_is_caught(monkeypatch):
    split = moves.MoveFinder._split
    monkeypatch.setattr(moves.MoveFinder, "_split", lambda self, r, factors, *rest: split(self, r, factors[1:], *rest))
    report = extrema("x(x^2 + xy + y^2 - 9)")
    assert len(report.to_dict()["points"]) == 4 and "Eliminating" in prose(report)


@pytest.mark.parametrize(
    ("f", "options", "sentences"),
    [
        ("x^3 - 3xy + y^3", {}, ["By (1), y = x².", "3x(x − 1)(x² + x + 1) = 0", "no global minimum or maximum"]),
        ("xy s.t. x^2 + 4y^2 = 8", {}, ["vanishes only at (0, 0), which breaks (3)", "closed and bounded"]),
        ("min (x-2)^2 + (y-1)^2 s.t. x + y <= 2, x >= 0", {}, ["g₁ = 1 > 0, so it is not feasible", "u₂ = −4"]),
        ("max xy s.t. x + y <= 6, x >= 1", {"lagrangian": "minus"}, ["L = f − u₁ g₁ − u₂ g₂", "u₁ = 3 > 0"]),
        ("min x + y s.t. x^2 + y^2 <= 2", {"lagrangian": "minus"}, ["g = 2 − x² − y² ≥ 0", "∇g = (−2x, −2y)"]),
        ("x^2 + y^2 + z^2 + xy", {"test": "eigenvalues"}, ["Eigenvalues", "1, 2, 3"]),
        ("y^2 + sin(x)", {}, ["period 2π in x", "repeats in x", "multiple of 2π is added to x"]),
        (r"\sum_{i=1}^n |h - y_i|", {"let": "y=(1,3,4,10)"}, ["Case 3: 3 < h < 4", "h = 4 and h = 10", "3 ≤ h ≤ 4"]),
        ("min 2pi r^2 + 2pi r h s.t. r^2 h = 16, r, h > 0", {}, ["is at (h, r) = (4, 2)"]),
        ("x^3 - 3xy + y^3", {}, ["local minimum at (x, y) = (1, 1)"]),
        ("x sin(x)", {}, ["Other solutions may exist"]),
        ("max U(K, L) = K^0.5 L^0.5 s.t. K + 4L = 8", {}, ["F = U − λ g", "max U = 2"]),
        ("x + y s.t. x + y <= 1, x + y >= 3", {}, ["add up to 2", "no feasible point"]),
    ],
)
def test_the_page_says(f, options, sentences):
    text = prose(extrema(f, **options))
    assert [sentence for sentence in sentences if sentence not in text] == []


def test_families():
    result = extrema("(x^2 + y^2 - 1)^2").to_dict()
    assert kinds(result) == {"0, 0": "maximum"}
    assert [(x["equations"], x["kind"]) for x in result["families"]] == [(["x**2 + y**2 - 1"], "minimum")]
    (line,) = extrema("x^3 + y^3 + z^3 - 3xyz").to_dict()["families"]
    assert (len(line["equations"]), line["conditions"]) == (2, [])
    edge = extrema("max x + y s.t. x + y <= 4, x, y >= 0").to_dict()["maximum"]
    assert (edge["families"], sorted(map(forms, edge["points"]))) == ([["x + y - 4"]], ["0, 4", "4, 0"])
    rows = [sympy.sympify(family["equations"][0]) for family in extrema("sin(x)").to_dict()["families"]]
    assert [row.subs({"x": sympy.pi * 5 / 2, "k1": 1}) for row in rows] == [0, -sympy.pi]


@pytest.mark.parametrize("options", [{}, {"lagrangian": "minus"}])
def test_multipliers_keep_one_convention(options):
    def multipliers(f):
        return forms(extrema(f, **options).to_dict()["points"][-1]["multipliers"])

    assert multipliers("max xy s.t. x + y = 6") == "-3"
    assert multipliers("max xy s.t. x + y <= 6, x >= 1") == "3, 0"
    assert multipliers("min x^2 + y^2 s.t. x + y >= 2") == "2"
    assert multipliers("x s.t. 0 <= x <= 1") == "0, 1"


@pytest.mark.parametrize(
    ("f", "keep", "point"),
    [
        ("max xy s.t. p x + q y = m", "p>0, q>0, m>0", "m/(2*p), m/(2*q)"),
        ("max x^a y^b s.t. p x + q y = m", "a>0, b>0, p>0, q>0, m>0", "a*m/(p*(a + b)), b*m/(q*(a + b))"),
        ("max sqrt(x) + sqrt(y) s.t. p x + q y = m", "p>0, q>0, m>0", "m*q/(p*(p + q)), m*p/(q*(p + q))"),
        ("max x e^(-k x)", "k>0", "1/k"),
        ("min x^3 + y^3 - 3a x y s.t. x = y, x > 0", "a>0", "a, a"),
        ("min w L + r K s.t. sqrt(K L) = Q", "w>0, r>0, Q>0", "Q*sqrt(w)/sqrt(r), Q*sqrt(r)/sqrt(w)"),
    ],
)
def test_letters(f, keep, point):
    result = extrema(f, keep=keep).to_dict()
    assert [forms(x) for x in (result["minimum"] or result["maximum"])["points"]] == [point]


def test_a_nature_that_depends_on_a_letter():
    assert "a local minimum if a > 0 and a saddle point if a < 0" in prose(extrema("x^2 + a y^2", keep="a"))


def test_a_letter_that_is_divided_by_is_said_not_to_be_zero():
    assert "assumes that a ≠ 0" in prose(extrema("a x^2 + x + y^2", keep="a"))


@pytest.mark.parametrize(
    ("at", "fails", "sentence"),
    [
        ("3/2, 1/2", None, "It is a global minimum."),
        ("3, 1", "feasibility", "it breaks x + y ≤ 2"),
        ("1, 1", "stationarity", "stationarity fails"),
        ("0, 2", "signs", "u₁ = −2 < 0"),
    ],
)
def test_a_claimed_point(at, fails, sentence):
    report = extrema("min (x-2)^2 + (y-1)^2", ["x + y <= 2", "x >= 0"], at=at)
    assert report.to_dict()["at"]["fails"] == fails and sentence in prose(report)


def test_a_point_where_the_conditions_need_not_hold_is_not_ruled_out():
    text = prose(extrema("min -x s.t. y <= (1 - x)^3, y >= 0", at="1, 0"))
    assert "are dependent" in text and "not a minimum" not in text


@pytest.mark.parametrize("bounds", ["x^2 + y^2 = -1", "x^2 + y^2 <= 1, x + y >= 3", "y >= x^2 + 1, y <= x"])
def test_no_feasible_point(bounds):
    report = extrema("x + y", bounds)
    assert (report.ok, report.to_dict()["status"]) == (False, "infeasible")


def test_a_numerical_search_warns():
    done = stepsolve("extrema", "x sin(x)", "--format", "json")
    assert done.returncode == 0 and "may be points besides" in done.stderr and '"partial"' in done.stdout


def test_six_variables_and_eight_constraints():
    f = "min x1^2 + x2^2 + x3^2 + x4^2 + x5^2 + x6^2 - x1 x2 - 4x3"
    result = extrema(f, ["x1 + x2 + x3 + x4 + x5 + x6 >= 6", "x1 - x2 <= 1", "x >= 0"]).to_dict()
    assert (kinds(result), level(result["minimum"])) == ({"1, 1, 5/2, 1/2, 1/2, 1/2": "minimum"}, "-2")


@pytest.mark.parametrize(
    ("f", "options", "cause"),
    [
        ("+".join(f"x{i}^2" for i in range(1, 10)), {}, "9 variables"),
        ("x", {"subject_to": [f"x <= {i}" for i in range(11)]}, "11 constraints"),
        ("(x + y + 1)^50", {}, "400 terms"),
        ("2^(x + 1000000000) - x", {}, "power 2,000"),
        ("min x^2", {"maximize": True}, "says min"),
        ("x^2 s.t. x >= a", {"keep": "a"}, "the sign of a,"),
        ("max x + ln y s.t. x + p y <= m, x >= 0", {"keep": "p>0, m>0"}, "the sign of (1 - m|m - 1),"),
    ],
)
def test_refusals(f, options, cause):
    with pytest.raises(StepsolverError, match=cause):
        extrema(f, **options)


def test_a_report_survives_pickling():
    report = extrema("xy s.t. x^2 + 4y^2 <= 8, x >= 0")
    copy = pickle.loads(pickle.dumps(report))
    assert (copy.render("latex"), copy.to_dict()) == (report.render("latex"), report.to_dict())


def test_the_figure_shows_the_region_and_the_points():
    report = extrema("x^2 - 10y - y^2 s.t. x^2 + 4y^2 <= 16, y <= 0")
    (panel,) = report._source.chart(report._options).panels
    assert len(panel.marks) == 4
    assert all(x * x + 4 * y * y < 16.5 and y < 0.05 for curve in panel.boundaries for x, y in curve)
    assert min(y for curve in panel.boundaries for _, y in curve) < -1.99
    assert sum("nabla" not in label.text for label in panel.labels) == 4
    (outline,) = panel.feasible
    assert all(x * x + 4 * y * y < 16.3 and y < 0.03 for x, y in outline)
    assert panel.x_range[0] < -4 and panel.x_range[1] > 4
    with pytest.raises(StepsolverError, match="one or two variables"):
        extrema("x^2 + y^2 + z^2").plot()


def test_pages_compile(tmp_path):
    problems = [
        "x^2 y e^(-x^2 - y^2)",
        "6x + y^2 + xz s.t. x^2 + y^2 + z^2 = 36",
        "sqrt(x) + y s.t. x + y <= 2, y >= 0",
    ]
    compile_latex(in_article(*[extrema(f).render("latex") for f in problems]), tmp_path)


@pytest.mark.parametrize(
    "f", ["x/(x + 1) + 1/(x + 1) + y^2", "y^2 + sin(2x) - 2 sin(x) cos(x)", "x/(x + y) + y/(x + y) s.t. x^2 + y^2 = 1"]
)
def test_zero_in_disguise_is_no_contradiction(f):
    """These are 1 + y², y² and 1, so each has a curve of minima."""
    result = extrema(f).to_dict()
    assert result["families"] and result["minimum"] != "none"


@pytest.mark.parametrize(
    ("f", "keep", "values", "goal", "expected"),
    [
        # rK/(wL) = a/b, put into the constraint.
        ("min wL + rK s.t. K^a L^(1-a) = q", "w>0, r>0, q>0, 0<a<1", "a=1/3 w=16 r=1 q=6", "minimum", [24, 3, 72]),
        ("min wL + rK s.t. K^a L^b = q", "w>0, r>0, q>0, a>0, b>0", "a=2 b=1 w=3 r=2 q=72", "minimum", [6, 2, 18]),
        ("min wL + rK s.t. K^a L^b >= q", "w>0, r>0, q>0, a>0, b>0", "a=2 b=1 w=3 r=2 q=72", "minimum", [6, 2, 18]),
        ("x^a - x", "a>1", "a=2", "minimum", [1 / 2, -1 / 4]),
        # The value of the marginal product is the wage.
        ("max p L^a - wL", "p>0, w>0, 0<a<1", "a=1/3 p=12 w=1", "maximum", [8, 16]),
    ],
)
def test_letters_in_the_exponents(f, keep, values, goal, expected):
    result = extrema(f, keep=keep).to_dict()
    best = result[goal]
    assert [point["kind"] for point in result["points"]] == [goal]
    rule = {name: sympy.Rational(value) for name, value in (pair.split("=") for pair in values.split())}
    found = [float(sympy.sympify(number["form"], rule)) for number in (*best["points"][0], best["f"])]
    assert found == pytest.approx(expected)


@pytest.mark.parametrize(
    ("f", "options", "said", "unsaid"),
    [
        # The corner of the domain is no stationary point.
        ("12 K^(1/2) L^(1/4) - 1.2K - 0.6L", {}, "There is no extremum at (0, 0)", "saddle"),
        ("max 12 K^(1/2) L^(1/4) - 1.2K - 0.6L", {}, "By continuity it is concave on the whole domain", "K = 0"),
        ("12 K^(1/2) L^(1/4) - 1.2K - 0.6L", {}, "There f = −3L/5.", "−6K/5 − 3L/5"),
        ("min x + y s.t. x^2 + y^2 = 2", {"at": "1, 1"}, "a local maximum, and not a minimum", "global"),
        ("(x^2 + y^2 - 1)^2", {}, "every point with x² + y² = 1", "Case 2.1"),
    ],
)
def test_wording_of_side_cases(f, options, said, unsaid):
    page = " ".join(extrema(f, **options).render("text").split())
    assert said in page and unsaid not in page


@pytest.mark.parametrize(
    ("f", "keep", "at"),
    [
        ("max p L^a - wL", "p>0, w>0, 0<a<1", "(a p/w)^(1/(1-a))"),
        ("max x^a y^(1-a) s.t. px + qy = m", "p>0, q>0, m>0, 0<a<1", "a m/p, (1-a) m/q"),
    ],
)
def test_a_right_point_with_letters_in_the_exponents_is_confirmed(f, keep, at):
    assert extrema(f, keep=keep, at=at).to_dict()["at"]["holds"]


def test_a_wrong_point_fails_only_where_that_is_shown():
    f, keep = "max p L^a - wL", "p>0, w>0, 0<a<1"
    # There f′ = (a − 1)w.
    assert extrema(f, keep=keep, at="(p/w)^(1/(1-a))").to_dict()["at"]["fails"] == "stationarity"
    with pytest.raises(StepsolverError, match="cannot tell"):
        extrema(f, keep=keep, at="p/w")
