"""Steps and reasons that a teacher would not leave out, or say twice. The expected values are worked by hand."""

import shlex

import numpy as np
import pytest

from stepsolver import extrema, search, solve
from stepsolver.cli import main

from ..proof.extrema import proofread as proofread_extrema
from ..proof.reader import proofread
from ..support import prose

# The arguments, what the page says, and what it does not.
PAGES = [
    ('extrema "x^3 - 3x + 2y^3 - 6y" --test eigenvalues', ["its eigenvalues are its diagonal entries"], "λ²"),
    ('extrema "2x^3 + y^2 - 6xy + 12x" --test eigenvalues', ["7 − √61 < 0, 7 + √61 > 0"], "diagonal"),
    ('extrema "x^2 + 2y^2 + 4x s.t. x^2 + y^2 = 16"', ["2y(λ + 2) = 0", "x² = 16, so x = ± 4"], "hence"),
    ('extrema "x^2 + y^2 s.t. 3x^2 + 4xy + 3y^2 = 10"', ["g = 3(x + 2y/3)² + (5/3)y² − 10"], "Hessian"),
    ('extrema "max (p - 2)(30 - 3p + q) + (q - 3)(25 + p - 2q)"', ["2q − 6p + 33 = 0"], "− 3(p − 2) = 0"),
    (
        'extrema "min xy + 2xz + 2yz s.t. xyz = 256, x > 0, y > 0, z > 0"',
        ["the right side 64. So f ≥ 192"],
        "grows",
    ),
    ('extrema "max 2sqrt(x) + 3sqrt(y) s.t. x + 3y = 36" --test bordered', ["By continuity"], "local minimum"),
    ('extrema "max 8sqrt(x) + 3y s.t. 2x + 3y <= 26, x >= 0, y >= 0"', ["g₂ is not active"], "Only g₂"),
    (
        'extrema "max 12ln(x) + y s.t. 4x + y <= 30, x >= 1, y >= 0"',
        ["max f = 18 + 12 ln(3)"],
        "x = 1. This breaks (2)",
    ),
    ('extrema "2sin(x) sin(y) + 1 on [0, pi] × [0, pi]"', ["at every point of the boundary"], "corner"),
    ('extrema "x^2 + 2y^2 + 2xy - 4y on [-3, 1] × [0, 3]"', ["2x + 6 is 0 only at x = −3"], "is not 0"),
    ('extrema "sin(x)^2 + cos(x) on [0, pi]"', ["it gives x = 0 and x = π", "max f = 5/4"], "Hessian"),
    ('extrema "sin(x) (1 + cos(x)) on [0, pi]"', ["Strictly between the ends, x = π/3"], "given range"),
    ('extrema "(x^2 - 3x + 1) e^x"', ["falls towards 0 as x → −∞", "min f = −e²"], "outermost"),
    ('extrema "(2x + y^2) e^x"', ["Its least value is 2xeˣ", "min f = −2/e"], "not established"),
    ('extrema "x^2/(x^2 - 2x + 4)"', ["x² − 2x + 4 = (x − 1)² + 3 > 0", "max f = 4/3"], "not established"),
    ('extrema "2xy + 16/x + 2/y"', ["Since y ≠ 0 and 4y² + 2y + 1"], "y = 0 or"),
    ('extrema "x^2 y s.t. x^2 + y^2 <= 27, y >= 0" --method boundary', ["a range gives (0, 3√3)"], "no ends"),
    ('hessian "x^2 + 2y^2 - ln(x + y)"', ["Δ₂ = 6/(x + y)² + 8 > 0"], "4xy"),
    ('hessian "(2 + y)/(1 - x)"', ["2(2 + y)/(1 − x)³"], "x − 1"),
    ('hessian "6K^(1/3) L^(1/2) s.t. K > 0, L > 0"', ["2/(K^(4/3)L) − 1/(K^(4/3)L)"], "√"),
    ('hessian "x^3 y - 2x y^2 + y^4" --at 2,1', ["(12)(4) − (8)² = −16 < 0"], "(0, 1)"),
    ('hessian "x^2 + 3y^2 + 2z^2 - 4xy + 2xz"', ["(2)(6) − (−4)² = −4 < 0", "of even order"], "single point"),
    ('hessian "x e^(yz) + y^2 z^3" --only formulas', ["where f_yz ="], "symmetric matrix"),
    ('"x^2 + 10/x" --x0 1 --method newton -n 3', ["x* = ∛5", "f″(x*) = 6 > 0"], "36707"),
    ('"5u^2 + v^2" --x0 1,2 --method adam --line-search exact -n 1', ["β₁ = 0.9, β₂ = 0.999"], "fixed"),
    (
        '--matrix "3,-1;-1,2" --linear=-1,-3 --x0 0,0 --method bfgs -n 2',
        ["D₀ + (2/5) s₀ s₀ᵀ − (3/20)", "S₀ᵀ A S₀"],
        "chain rule",
    ),
    ('"3(y - x^2)^2 + (x - 2)^2" --x0 1,0 --line-search armijo -n 1', ["(−9, 6) 16996"], "t⁴"),
    ('"(x - 3)^2 + 5(y + 1)^2" --x0 8,0 -n 2 --analysis', ["multiplies the error in f by 4/9"], "As a check"),
    ('"x^2 + 5y^2" --x0 4,-1 --line-search fixed --step 0.15 -n 3 --analysis', ["tends to 0.49"], "too long"),
    ('"x^2 + 5y^2" --x0 4,-1 --line-search fixed --step 0.25 -n 3 --analysis', ["too long"], "converge linearly"),
]
LETTERED = [
    ("min w L + 4r K s.t. K L = q, K > 0, L > 0", "w>0, r>0, q>0", "(K, L) = (√(qw/r)/2, 2√(qr/w))"),
    ("max ln(x) + b ln(y) s.t. x + y/(1 + r) = m", "b>0, r>0, m>0", "b ln(bm(r + 1)/(b + 1))"),
    ("max sqrt(x) + b sqrt(y) s.t. x + p y = m", "b>0, p>0, m>0", "max f = √(m(b² + p)/p)"),
    # q²w − q²rw/(r + w), and likewise for q²r.
    ("min w L + r K s.t. sqrt(K) + sqrt(L) = q", "w>0, r>0, q>0", "q²w²/(r + w) > 0, q²r²/(r + w) > 0"),
]


def page_of(arguments, form, capfd):
    assert main([*shlex.split(arguments), "--format", form]) == 0
    return capfd.readouterr().out


@pytest.mark.parametrize(("arguments", "said", "unsaid"), PAGES, ids=[page[0] for page in PAGES])
def test_a_page(arguments, said, unsaid, capfd):
    page = " ".join(page_of(arguments, "text", capfd).split())
    assert [words for words in said if words not in page] == [] and unsaid not in page
    read = proofread_extrema if arguments.startswith(("extrema", "hessian")) else proofread
    tally = read(page_of(arguments, "latex", capfd))
    assert tally.checked and not tally.failures


@pytest.mark.parametrize(("f", "keep", "said"), LETTERED)
def test_a_page_with_letters(f, keep, said):
    assert said in prose(extrema(f, keep=keep))


@pytest.mark.parametrize(
    ("f", "goal", "function"),
    [
        ("(x + y^2 + 2y) e^(x/2)", "minimum", lambda x, y: (x + y**2 + 2 * y) * np.exp(x / 2)),
        ("(3x - 2y^2) e^(-x)", "maximum", lambda x, y: (3 * x - 2 * y**2) * np.exp(-x)),
    ],
)
def test_the_vertex_of_a_parabola_gives_the_best_value_of_a_grid(f, goal, function):
    report, values = extrema(f), function(*np.meshgrid(*[np.linspace(-20, 20, 801)] * 2))
    assert "a parabola in y" in prose(report)
    assert report.to_dict()[goal]["f"]["value"] == pytest.approx(values.min() if goal == "minimum" else values.max())


def test_one_local_minimum_of_a_parabola_that_opens_both_ways_is_not_called_global():
    # Its only stationary point is a local minimum, but f(−3, 1) = 9 − 8 and f(−3, 4) = 9 − 128.
    assert extrema("x^2 + (1 + x)^3 y^2").to_dict()["minimum"] == "none"


def panel_of(f):
    report = extrema(f)
    return report._source.chart(report._options).panels[0]


def test_no_contour_is_promised_through_a_free_minimum_that_lies_on_the_constraint():
    report = extrema("x^2 + (y - 3)^2 s.t. 4x^2 + y^2 = 9")
    assert "The contour through the maximum is dashed" in report.render("latex", plot=True)


def test_a_figure_stays_on_its_side_of_a_pole():
    panel = panel_of("min 9/x + 49/y s.t. x + y <= 20, x >= 1, y >= 3")
    assert panel.x_range[0] > 0 and panel.y_range[0] > 0


@pytest.mark.parametrize(("f", "least"), [("x e^(-2x^2 - y^2)", 0.5), ("x^4 - 18x^2 + y^2 + 4y", 6)])
def test_points_in_a_row_get_a_window_tall_enough_for_their_contours(f, least):
    low, high = panel_of(f).y_range
    assert high - low > 2 * least


def test_a_bracket_is_not_broken_in_a_line_of_a_whole_document():
    report = solve("(x - 1)^2 + y^2", "0,1", iterations=1)
    assert "({x - 1})^2" in report.render("latex", standalone=True) and "({x" not in report.render("latex")


@pytest.mark.parametrize(("answer", "boxed"), [("best", "x̄ = −1.025,"), ("midpoint", "x̄ ≈ −1.2219,")])
def test_the_point_that_a_search_boxes(answer, boxed):
    # The upper end goes to 1.05 and −0.925, and the lower to −2.0125 and −1.51875. The trial −1.025 is left inside.
    options = {"interval": "-3,5", "line_search": "dichotomous", "gap": "0.1", "iterations": 4}
    assert boxed in prose(search("x^2 + 2x", answer=answer, **options))
