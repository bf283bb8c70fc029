"""simplex on problems from named sources or worked by hand, in every format, and what it refuses."""

import json
import shlex
from fractions import Fraction
from pathlib import Path

import pytest

from stepsolver import StepsolverError, StepsolverWarning, dual, extrema, simplex
from stepsolver.cli import main
from stepsolver.linear import certificates, methods

from ..support import compile_latex, in_article, prose
from ..tasks.test_constrained import assert_numbers, at, output

CASES = [json.loads(line) for line in Path(__file__).with_name("cases.jsonl").read_text("utf-8").splitlines()]
WYNDOR = "max 3x + 5y s.t. x <= 4, 2y <= 12, 3x + 2y <= 18, x, y >= 0"
BEALE = (
    "min -3/4*x1 + 20x2 - 1/2*x3 + 6x4 s.t. "
    "1/4*x1 - 8x2 - x3 + 9x4 <= 0, 1/2*x1 - 12x2 - 1/2*x3 + 3x4 <= 0, x3 <= 1, x_i >= 0"
)
WIDE = (
    "min 2.3x1 + 1.7x2 + 3x3 + 4.1x4 + x5 + 6x6 s.t. 3x1 + 7x2 + x3 + 2x6 >= 13, 11x1 + x2 + 5x4 + x5 >= 17, "
    "x1 + x2 + x3 + x4 + x5 + x6 = 9, 2x3 + 13x5 - x6 >= 4, x1 + 9x4 <= 30, x_i >= 0"
)


def dense(size, rows=None):
    """Its coefficients follow no pattern that would make it easy."""
    sums = [
        " + ".join(f"{(7 * i * i + 11 * j * j + 5 * i * j) % 29 + 1}x{j}" for j in range(1, size + 1))
        for i in range((rows or size) + 1)
    ]
    limits = [f"{left} <= {600 + 13 * i}" if i % 2 else f"{left} >= {20 + 3 * i}" for i, left in enumerate(sums[1:])]
    return f"max {sums[0]} s.t. {', '.join(limits)}, x_i >= 0"


def klee_minty(size):
    def left(i):
        return " + ".join([*[f"{2 ** (i - j + 1)}x{j}" for j in range(1, i)], f"x{i}"])

    objective = " + ".join(f"{2 ** (size - j)}x{j}" for j in range(1, size + 1))
    return f"max {objective} s.t. {', '.join(f'{left(i)} <= {5**i}' for i in range(1, size + 1))}, x_i >= 0"


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, capfd):
    expected = case["expected"]
    status, (out, _) = output(case["arguments"], "json", capfd)
    document = json.loads(out)
    assert (status, document["status"]) == (expected.get("exit", 0), expected["status"])
    for path, value in expected.get("is", {}).items():
        assert at(document, path) == value
    for path, value in expected["numbers"].items():
        assert_numbers(at(document, path), value, 0)


def test_all_the_pages_compile_and_fit(capfd, tmp_path):
    commands = [case["arguments"] for case in CASES]
    commands += [["simplex", WIDE, "--method", "big-m", "--tableau", layout] for layout in ("z-row", "cj-zj", "zj-cj")]
    commands += [["simplex", WYNDOR, "--plot"], ["simplex", dense(20), "--sensitivity"], ["simplex", klee_minty(7)]]
    compile_latex(in_article(*[output(command, "latex", capfd)[1].out for command in commands]), tmp_path)


@pytest.mark.parametrize("form", ["markdown", "html", "pdf", "docx"])
@pytest.mark.parametrize("options", [{"tableau": "cj-zj", "sensitivity": True}, {"method": "graphical"}])
def test_each_format_is_written(form, options):
    document = simplex("min x + 2y s.t. x + y >= 2, x - y <= 1, y >= 0", **options).render(form)
    assert document[:2] in (b"%P", b"PK") if isinstance(document, bytes) else "unique optimum" in document


def test_a_cycle_is_named_and_left():
    # Beale's problem comes back to its first basis after six pivots.
    report = simplex(BEALE, detail=20)
    pivots = report.to_dict()["pivots"]
    assert [pivot["enter"] for pivot in pivots[:7]] == ["x1", "x2", "x3", "x4", "s1", "s2", "x1"]
    assert "Pivot 7 This basis has occurred before" in prose(report).replace("-", "").replace("  ", " ")
    assert report.to_dict()["f"]["exact"] == "-5/4"


@pytest.mark.parametrize(
    ("f", "words"),
    [
        ("max 2x + 4y s.t. x + 2y <= 5, x + y <= 4, x, y >= 0", "the segment from (0, 5/2) to (3, 1)"),
        ("min y s.t. x - y >= 1, x, y >= 0", "the ray from (1, 0) in the direction (1, 0)"),
        ("min x + y s.t. x + y >= 2", "the line through (2, 0) in the direction (1, −1)"),
        # The free x changes sign inside the segment.
        ("max y s.t. y <= 1, x <= 2, x >= -3", "the segment from (−3, 1) to (2, 1)"),
        ("max x + y + z s.t. x + y + z <= 1, x, y, z >= 0", "weighted averages of (1, 0, 0), (0, 1, 0) and (0, 0, 1)"),
        ("max 2x + y s.t. x - y <= 10, 2x <= 40, x, y >= 0", "(x, y) = (20, 10 + t) is feasible, and there z = 50 + t"),
        ("max x s.t. 2x + y <= 2, 3x + 4y >= 12, x, y >= 0", "(1) by 4 and (2) by −1, and adding, gives 5x ≤ −4"),
        ("max x s.t. x + y = 2, 2x + 2y = 4, x, y >= 0", "constraint (2) follows from the others"),
        ("max 3x + 9y s.t. x + 4y <= 8, x + 2y <= 4, x, y >= 0", "this pivot is degenerate"),
        ("max x - y s.t. x - y <= 1, x <= 5, x >= 0", "with y as a free variable"),
        (WYNDOR, "constraints (2) and (3) bind, while (1) has 2 to spare"),
    ],
)
def test_the_page_says(f, words):
    assert words in prose(simplex(f))


def test_an_artificial_column_that_is_kept_is_not_passed_over_in_silence():
    # In phase 2 the column of a₁ has the entry 8/5, and that of s₂ only 1/5.
    f = "min 4x + y s.t. 3x + y = 3, 4x + 3y >= 6, x + 2y <= 4, x, y >= 0"
    assert "outside the artificial columns, is 1/5" in prose(simplex(f, sensitivity=True))


def test_past_ten_pivots_there_is_a_summary():
    report = simplex(klee_minty(5))
    text = prose(report)
    assert len(report.to_dict()["pivots"]) == 2**5 - 1
    assert "Pivot 10" in text and "Pivots 11 to 31" in text and "Pivot 11" not in text


def test_our_letters_keep_clear_of_the_users():
    report = simplex("max s1 + 2a + z s.t. s1 + a + z + M <= 4, a + z >= 1, s1, a, z, M >= 0", method="big-m")
    assert {pivot["leave"] for pivot in report.to_dict()["pivots"]} == {"b2", "u1"}
    assert "f = 2a + s₁" in prose(report) and "penalty N" in prose(report)


def test_a_range_is_of_the_right_side_as_it_was_typed():
    data = simplex("max x s.t. x + 2 <= 5, 7 >= x, x >= 0", sensitivity=True).to_dict()
    assert_numbers([data["rhs_ranges"], data["shadow_prices"]], [[["2", "9"], ["3", None]], ["1", "0"]], 0)


@pytest.mark.parametrize(
    "signs",
    [
        "x1,...,x4 >= 0",
        r"x_1, x_2, \ldots, x_n \geq 0",
        "x₁, …, x₄ ≥ 0",
        "x1 >= 0, ..., x4 >= 0",
        "all variables >= 0",
        "with all variables non-negative.",
        "x1, x2, x3 and x4 are nonnegative",
        "x_i >= 0",
    ],
)
def test_ways_to_say_that_no_variable_is_negative(signs):
    f = f"max x1 + x2 s.t. x1 + x2 + x4 <= 4, x3 <= 2, {signs}"
    assert "with x₁, x₂, x₃, x₄ ≥ 0." in prose(simplex(f))


@pytest.mark.parametrize("signs", ["x_ij >= 0", "xij >= 0 for all i and j", "x_{ij} >= 0, i = 1,2; j = 1,2"])
def test_a_transport_problem(signs):
    f = "min 4x11 + 6x12 + 5x21 + 3x22 s.t. x11 + x12 <= 30, x21 + x22 <= 40, x11 + x21 >= 20, x12 + x22 >= 35"
    assert_numbers(simplex(f"{f}, {signs}").to_dict()["x"], ["20", "0", "0", "35"], 0)


@pytest.mark.parametrize("words", ["y free", "y unrestricted", "y is unrestricted in sign", r"y \text{ free}"])
def test_a_variable_may_be_called_free(words):
    assert_numbers(simplex(f"max 3x + 2y s.t. x + y <= 4, x <= 9, x >= 0, {words}").to_dict()["x"], ["9", "-5"], 0)


@pytest.mark.parametrize(
    "constraints",
    [
        "s.t. .5x + .5y <= 2, .25x - .25y <= .5, x, y >= 0.",
        "s.t. (1) x + y <= 4, (2) x - y <= 2, x, y >= 0",
        "Sub. to\n1. x + y <= 4\n2. x - y <= 2\n3. x, y >= 0",
        "STC (i) x + y <= 4; (ii) -x + y >= -2; x, y >= 0",
        "subject to\n2) x + y <= 4\n3) x - y <= 2\nx, y >= 0",
        "s.t. x + y <= 4 (1), x - y <= 2 ... (2)\nx, y >= 0",
        "s.t. x + y <= 4 (labour)\nx - y <= 2 (Finishing constraint)\nx, y >= 0 (non-negativity)",
        "s.t. x + y <= 4 [1], x <= 3 [2], x, y >= 0",
        "s.t. x + y <= 4 (a), x - y <= 2 (C1), x <= 3 \\quad (1b), x, y >= 0",
        "s.t. x + y <= 4 & x - y <= 2 && x, y >= 0",
        r"s.t. \begin{aligned} x + y &\le 4 \\[2pt] x - y &\le 2 \\[0.5em] x, y &\ge 0 \end{aligned}",
        "s.t. (1/2) x + (1/2) y <= 2, (2)x - 2y <= 2(2), x, y >= 0",
    ],
)
def test_numbers_and_names_of_constraints_are_no_factors(constraints):
    for task, path in ((simplex, "f"), (extrema, "maximum.f")):
        assert at(task(f"max 3x + 2y {constraints}").to_dict(), path)["exact"] == "11"


def test_a_letter_in_brackets_that_has_a_value_is_a_factor():
    with pytest.warns(StepsolverWarning, match="read as a factor"):
        assert simplex("max x s.t. x <= 4 (a), x >= 0", let="a=3").to_dict()["f"]["exact"] == "12"


@pytest.mark.parametrize(("number", "advice"), [("10 000", "leave out the space"), ("1,000", "thousands with no mark")])
def test_the_advice_on_thousands_keeps_the_number(number, advice):
    with pytest.raises(StepsolverError, match=advice):
        simplex(f"max {number}x + y s.t. x + y <= 4, x, y >= 0")


def test_constraints_that_have_run_together_are_noticed():
    with pytest.raises(StepsolverError, match="run together"):
        simplex("max 3x + 2y s.t. x + y <= 4 x - y <= 2 x >= 0")
    with pytest.warns(StepsolverWarning, match="run together"):
        simplex("max 3x + 2y s.t. x + y <= 4 x - y <= 2, x, y >= 0")


def test_a_redundant_row_is_not_called_degenerate():
    assert "basis is degenerate" not in prose(simplex("max x s.t. x + y = 2, 2x + 2y = 4, x, y >= 0", sensitivity=True))


def test_the_graphical_method_gives_the_same_ranges():
    by_tableau, drawn = (simplex(WYNDOR, sensitivity=True, method=name) for name in ("two-phase", "graphical"))
    assert by_tableau.to_dict()["cost_ranges"] == drawn.to_dict()["cost_ranges"] and "x 3 0 15/2" in prose(drawn)


def test_extrema_reads_a_list_with_dots_whole():
    data = extrema("max x1 - x2 + x3 s.t. x1 + x2 + 2x3 <= 4, x1, ..., x3 >= 0").to_dict()
    assert data["maximum"]["f"]["exact"] == "4"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ('"max x y s.t. x + y <= 4"', "not linear"),
        ('"max x s.t. x/y <= 4"', "Constraint 1 is not linear"),
        ('"max x s.t. abs(x) <= 4"', "not linear"),
        ('"3x + y s.t. x + y <= 4"', '"max" or "min"'),
        ('"Minimise and Maximise Z = x s.t. x <= 4"', "two goals"),
        ('"max x s.t. x < 4"', "no strict inequality"),
        ('"max x s.t. x <= sqrt(2)"', "not a fraction"),
        ('"max x s.t. x <= 10^16"', "15 digits"),
        ('"max x s.t. x >= 0"', "besides the signs"),
        ('"max x s.t. x <= 4, x integer"', "Whole-number"),
        ('"max x + y s.t. x + y <= 4, x, ..., y >= 0"', "the dots"),
        ('"max x s.t. x <= 4" --method graphical', "two variables"),
        ('"max x + y s.t. x + y <= 4" --method graphical --tableau cj-zj', "no tableau"),
        ('"max x + y s.t. x + y <= 4, x, y >= 0" --method dual', "two-phase"),
        ('"min x + y s.t. x + y = 4, x, y >= 0" --method dual', "two-phase"),
        ('"max x s.t. x + y = 2, 2x + 2y = 4, x, y >= 0" --method basic', "follows from the others"),
        ('"max x s.t. x <= 4" --plot -f latex', "two variables"),
        (f'"{dense(8)}" --method basic', "12,870 choices"),
        (f'"{dense(21, 2)}"', "21 variables"),
        (f'"{dense(2, 21)}"', "21 constraints"),
        (f'"{klee_minty(11)}"', "1,000 pivots"),
    ],
    ids=lambda value: value[:50],
)
def test_a_refusal_names_its_cause(arguments, cause, capfd):
    assert main(["simplex", *shlex.split(arguments)]) == 2
    out, err = capfd.readouterr()
    assert cause in err and not out


@pytest.mark.parametrize("name", ["point_of", "weights_of", "edge_of"])
def test_a_wrong_answer_fails_its_certificate(name, monkeypatch):
    right = getattr(methods, name)
    monkeypatch.setattr(methods, name, lambda *args: tuple(x - Fraction(3, 2) for x in right(*args)))
    with pytest.raises(AssertionError, match="certificate"):
        simplex("max x s.t. x - y <= 1, x, y >= 0" if name == "edge_of" else WYNDOR)


def test_a_false_contradiction_is_no_proof():
    program = simplex("max x s.t. x <= 1, x >= 2")._source.question.posed.program
    claims = [tuple(map(Fraction, weights)) for weights in ((1, -1), (-1, 1), (2, -1), (0, 0))]
    assert [certificates.is_proved(program, certificates.Infeasible(x)) for x in claims] == [True, False, False, False]


def test_the_figure_follows_the_pivots_from_corner_to_corner():
    report = simplex(WYNDOR)
    (panel,) = report._source.chart(report._options).panels
    assert panel.points == ((0, 0), (0, 6), (2, 6))
    corners = {tuple(round(x, 9) for x in corner) for corner in panel.feasible[0]}
    assert corners == {(0, 0), (4, 0), (4, 3), (2, 6), (0, 6)}
    assert [3 * x + 5 * y for x, y in panel.accents[0]] == pytest.approx([36, 36])


def test_dual_writes_the_dual_program_and_checks_slackness():
    text = prose(dual(WYNDOR))
    assert "minimize q = 4u₁ + 12u₂ + 18u₃ subject to u₁ + 3u₃ ≥ 3, 2u₂ + 2u₃ ≥ 5" in text
    assert "u₁, g₁ 0 −2 u₂, g₂ 3/2 0" in text
    unbounded = prose(dual("max 2x + y s.t. x - y <= 10, 2x <= 40, x, y >= 0"))
    assert "minimize q = 10u₁ + 40u₂" in unbounded and "the dual problem is infeasible" in unbounded


def test_extrema_mentions_simplex_for_a_linear_program_alone():
    assert "simplex" in prose(extrema(WYNDOR))
    assert "simplex" not in prose(extrema("max x y s.t. x + y <= 4, x, y >= 0"))
    with pytest.raises(StepsolverError, match="simplex"):
        extrema(dense(6))
