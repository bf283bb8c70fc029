"""The methods of a first course, --only, and what a multiplier means. The expected values are worked by hand."""

from random import Random

import numpy as np
import pytest

from stepsolver import StepsolverError, extrema, hessian

from ..proof.extrema import proofread
from ..support import compile_latex, in_article, prose

RECTANGLE = "x^2 - 2xy + 2y on [0,3] × [0,2]"
# The problem, its options, and sentences of its page.
PAGES = [
    (
        "2x^3 - 3x^2 - 12x + 1 on [-2, 3]",
        {},
        ["6(x + 1)(x − 2)", "f(x) −3 8 −19 −8", "unique global minimum is at x = 2", "max f = 8"],
    ),
    ("x/(x^2 + 4) on [-1, 5]", {}, ["((x² + 4) − 2x²)/(x² + 4)²", "only x = 2 lies inside", "min f = −1/5"]),
    ("x^2 - 8ln(x) on [1, e]", {}, ["is 0 at x = 2, which lies in the interval"]),
    ("x^(2/3) (x - 5) on [-1, 4]", {}, ["undefined at x = 0", "min f = −6", "max f = 0"]),
    ("x - 2sin(x) on [0, 2pi]", {}, ["cos(x) = 1/2", "min f = π/3 − √3"]),
    ("sin(x) on [0, 100]", {}, ["period 2π", "x = π/2", "max f = 1"]),
    ("max -0.02q^3 + 0.9q^2 + 24q s.t. q >= 0", {}, ["0.06(q + 10)(40 − q)", "As q → ∞", "max f = 1120"]),
    (RECTANGLE, {}, ["(1, 1), which lies inside", "f = 9 − 4y, which decreases", "(2, 2) and (0, 0)", "max f = 9"]),
    (
        "x^2 + y^2 - 2x + 4y s.t. x^2 + y^2 <= 20",
        {"method": "boundary"},
        ["x = 2√5 cos(t)", "This gives (−2, 4) and (2, −4)", "min f = −5", "max f = 40"],
    ),
    ("1 + xy - x - y s.t. y >= x^2, y <= 4", {"method": "boundary"}, ["On y = x²", "min f = −9", "max f = 3"]),
    (
        "x y^2 s.t. x^2 + y^2 <= 3, x >= 0, y >= 0",
        {"method": "boundary"},
        ["no stationary point inside", "every feasible point with x = 0", "max f = 2"],
    ),
    (
        "max xy s.t. 2x + y = 20",
        {"method": "substitution"},
        ["y = 20 − 2x", "20x − 2x²", "y = 20 − 2(5) = 10", "max f = 50"],
    ),
    ("cos(x)^2 + cos(y)^2 s.t. y - x = pi/4", {}, ["Substitution", "x = 3π/8", "max f = 1 + √2/2"]),
    ("min x^2 + 4y^2 s.t. x + 2y = 8", {"test": "bordered"}, ["det H̄ = −16 < 0, so it is a local minimum"]),
    ("x^3 - 3xy + y^3", {}, ["D = fₓₓ f_yy − f_xy ² = 36xy − 9"]),
    ("x^2 y + y^3/3 - 2x^2 - 2y^2", {"test": "eigenvalues"}, ["λ² − 16 −4, 4 saddle point"]),
    ("x y e^(-x^2-y^2)", {}, ["An exponential is never 0", "max f = 1/(2e)"]),
    ("x^4 - 4x^3", {}, ["a point of inflection at x = 0"]),
    ("e^(2x) - 6e^x + 4x", {}, ["eˣ = 1 or eˣ = 2, that is, x = 0 or x = ln(2)"]),
    ("min 2 pi r^2 + 2 pi r h s.t. pi r^2 h = 1000, r>0, h>0", {}, ["∛(500/π)"]),
    ("max sqrt(x) + sqrt(y) s.t. x + 4y = 20", {}, ["so x = 16y", "λ = 1/8 is the shadow price"]),
    ("min 4K + 9L s.t. sqrt(K L) = 30", {}, ["λ = 12 is the marginal cost"]),
    ("max 2ln(x) + ln(y) s.t. x + y <= 9, x <= 7", {}, ["u₁ = 1/3 is the shadow price of x + y ≤ 9"]),
    ("max xy s.t. x + y = 6", {"lagrangian": "plus"}, ["−λ = 3 is the shadow price"]),
    (
        "max xy s.t. x + y^2 <= 12, x >= 0, y >= 0",
        {},
        [
            "No point makes g₁, g₂ and g₃ active together",
            "it belongs to a later case",
            "So g₃ = u₂. This case needs both u₂ ≥ 0 and g₃ < 0",
            "y = −2√3 breaks y ≥ 0",
        ],
    ),
    (
        "max 8x - x^2 + y s.t. 3x + 2y <= 9, x >= 0",
        {"only": "conditions"},
        ["u₁(3x + 2y − 9) = 0, u₂x = 0", "u₁ ≥ 0, u₂ ≥ 0"],
    ),
]


@pytest.mark.parametrize(("f", "options", "sentences"), PAGES, ids=[f for f, *_ in PAGES])
def test_a_page_says_this_and_is_true(f, options, sentences):
    report = extrema(f, **options)
    text, tally = prose(report), proofread(report.render("latex"))
    assert [sentence for sentence in sentences if sentence not in text] == []
    assert tally.checked and not (tally.failures or tally.unread)


def test_the_pages_compile(tmp_path):
    pages = [extrema(f, **options).render("latex", plot="only" not in options) for f, options, _ in PAGES[::3]]
    assert compile_latex(in_article(*pages), tmp_path).stat().st_size > 50_000


@pytest.mark.parametrize(
    ("f", "unsaid"),
    [
        ("2x^3 - 3x^2 - 12x + 1 on [-2, 3]", "KKT"),
        (RECTANGLE, "active"),
        ("x^2 y s.t. x^2 + 2y^2 = 6", "Hessian"),
        ("max 12 K^(1/2) L^(1/4) - 1.2K - 0.6L", "0.6 = 0 "),
        ("max xyz s.t. 2xz + 2yz + xy = 48, x > 0, y > 0, z > 0", "inequality, the larger"),
        ("x^4 - 2x^2", "unique global minimum"),
        ("min (x - y)^2 s.t. 0 <= x <= 1, 0 <= y <= 1", "unique"),
        ("min x^2 + y^2 s.t. x + y = 2", "shadow price"),
        ("max 2ln(x) + ln(y) s.t. x + y <= 9, x <= 5", "shadow price"),
        ("x sqrt(9 - x^2) on [-1, 3]", "domain"),
    ],
)
def test_what_a_page_leaves_out(f, unsaid):
    assert unsaid not in prose(extrema(f))


@pytest.mark.parametrize(
    ("f", "method"),
    [
        ("x^3 - 3x on [-2, 3]", "interval"),
        ("min (x - 2)^2 s.t. x <= 1", "kkt"),
        (RECTANGLE, "boundary"),
        (f"min {RECTANGLE}", "kkt"),
        ("xy s.t. x^2 + y^2 <= 1", "kkt"),
        ("xy s.t. x^2 + y^2 = 1", "lagrange"),
        ("x^2 + y^2", None),
    ],
)
def test_the_default_method(f, method):
    assert extrema(f).to_dict()["method"] == method


@pytest.mark.parametrize(
    ("f", "options", "cause"),
    [
        ("x + y on [0, 1] × [0, 1]", {"method": "interval"}, "one variable between bounds"),
        ("x + y s.t. x >= 0, y >= 0", {"method": "boundary"}, "closed and bounded"),
        ("x^2 on [0, 1]", {"method": "interval", "at": "0"}, "no part in --method interval"),
        ("x^2 + y^2 s.t. x + y = 1", {"only": "conditions", "test": "bordered"}, "Drop one"),
    ],
)
def test_a_method_that_does_not_apply_is_refused_with_the_cause(f, options, cause):
    with pytest.raises(StepsolverError, match=cause):
        extrema(f, **options)


def test_only_stops_at_the_conditions_or_the_formulas():
    assert "Answer" not in prose(extrema("xy s.t. x + y = 2", only="conditions"))
    text = prose(hessian("x^2 y", only="formulas"))
    assert "2xy" in text and "convex" not in text


def random_regions(count, seed):
    """Each with its formula, its constraints, the method, and points all over the region and on its edges."""
    draw, line = Random(seed), np.linspace(0, 1, 401)
    u, v = (axis.ravel() for axis in np.meshgrid(line, line))
    for _ in range(count):
        a, b = draw.randint(1, 4), draw.randint(1, 4)
        terms = [*draw.sample(["x", "y", "x*y", "x**2", "y**2", "x**3", "x*y**2"], 3), "x", "y"]
        f = " ".join(f"{draw.choice([-3, -2, -1, 1, 2, 3]):+}*{term}" for term in dict.fromkeys(terms))
        yield draw.choice(
            [
                (f, f"0 <= x <= {a}, -1 <= y <= {b}", "boundary", (a * u, (b + 1) * v - 1)),
                (f, f"x >= 0, y >= 0, x + y <= {a}", "boundary", (a * u, a * (1 - u) * v)),
                (f, f"x**2 <= y <= {a * a}", "boundary", (x := a * (2 * u - 1), x * x + v * (a * a - x * x))),
                (f, f"x + y = {a}, x >= 0, y >= 0", "substitution", (a * line, a - a * line)),
                (f.replace("y", "x"), f"-{a} <= x <= {b}", "interval", ((a + b) * line - a, 0)),
            ]
        )


@pytest.mark.parametrize(("f", "constraints", "method", "grid"), list(random_regions(25, 0)), ids=lambda x: str(x)[:40])
def test_a_method_agrees_with_a_grid_and_with_the_multipliers(f, constraints, method, grid):
    report, values = extrema(f, constraints, method=method), eval(f, {"x": grid[0], "y": grid[1]})
    on_page = [float(optimum.f) for optimum in report._source.working.found.optima]
    assert on_page == pytest.approx([values.min(), values.max()], abs=2e-4 * np.ptp(values))
    result = report.to_dict()
    assert result == extrema(f, constraints, method="kkt").to_dict() | {"method": method}
    assert on_page == pytest.approx([result[goal]["f"]["value"] for goal in ("minimum", "maximum")])
    assert not proofread(report.render("latex")).failures


@pytest.mark.parametrize(
    ("f", "options", "right", "wrong"),
    [
        ("2x^3 - 3x^2 - 12x + 1 on [-2, 3]", {}, "6(x + 1)(x - 2)", "6(x + 1)(x - 3)"),
        ("2x^3 - 3x^2 - 12x + 1 on [-2, 3]", {}, "& $8$ &", "& $7$ &"),
        (RECTANGLE, {}, "9 - 4y", "9 - 3y"),
        (RECTANGLE, {}, "give $(1, 1)$", "give $(1, 2)$"),
        ("max xy s.t. 2x + y = 20", {"method": "substitution"}, "20x - 2x^2", "20x - 3x^2"),
        ("min x^2 + 4y^2 s.t. x + 2y = 8", {"test": "bordered"}, "-16 < 0", "-12 < 0"),
        (
            "max 3ln(x) + 2ln(y) s.t. 2x + 4y = 40",
            {},
            r"multiplier $\lambda = \frac{1}{8}",
            r"multiplier $\lambda = \frac{1}{4}",
        ),
        ("min x^2 s.t. x + y <= 2, x >= 0", {"only": "conditions"}, "u_1(x + y - 2)", "u_1(x + y - 3)"),
    ],
)
def test_a_planted_slip_is_found(f, options, right, wrong):
    latex = extrema(f, **options).render("latex")
    assert right in latex and not proofread(latex).failures
    assert proofread(latex.replace(right, wrong)).failures


def panel_of(f, **options):
    report = extrema(f, **options)
    return report._source.chart(report._options).panels[0]


def test_the_figure_has_the_tangent_contour_and_the_gradients():
    panel = panel_of("max xy s.t. 2x + 3y = 30")
    assert all(x * y == pytest.approx(37.5, rel=0.01) for curve in panel.accents for x, y in curve) and panel.accents
    assert {"(15/2, 5)", r"\nabla f", r"\nabla g"} <= {label.text for label in panel.labels}
    for start, (x, y), _ in panel.moves:
        assert start == (7.5, 5) and (y - 5) / (x - 7.5) == pytest.approx(1.5)


def test_a_rounded_label_says_so():
    assert r"\approx (1.77, 1.23)" in [x.text for x in panel_of("min e^(-x) + e^(-2y) s.t. x + y <= 3").labels]


def test_a_figure_keeps_to_the_domain_that_the_page_states():
    panel = panel_of("max x^0.4 y^0.6 s.t. 2x + 6y = 100")
    assert panel.shaded and min(min(point) for curve in (*panel.curves, *panel.accents) for point in curve) > -1


def test_a_pole_at_an_open_end_does_not_set_the_scale():
    low, high = panel_of("ln(x)/x^2").y_range
    assert -1 < low < 0.18 < high < 1
