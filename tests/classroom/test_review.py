"""When a score is final.

For 3x1² + x2² from (1, 3): ∇f = (6, 6), t0 = 72/288 = 1/4, X1 = (-1/2, 3/2), ∇f = (-3, 3), t1 = 1/4 and
X2 = (1/4, 3/4).
"""

import pytest

from stepsolver import StepsolverError, check, generate, key, mark

from ..support import ROOT, prose
from .classes import scores, shared, zipped
from .clean import STYLES, worked

BOWL = ("3x1^2 + x2^2", "1,3")
FIRST, SECOND = "t0 = 1/4\nX1 = (-1/2, 3/2)", "t1 = 1/4\nX2 = (1/4, 3/4)"
CLEAN = f"{FIRST}\n{SECOND}"


def reviewed(text, problem=BOWL, **options):
    found = check(*problem, text.split("\n"), **{"iterations": 2} | options).to_dict()
    return found["score"], " ".join(f"{query['reason']}:{query['detail']}".rstrip(":") for query in found["review"])


@pytest.mark.parametrize(
    ("text", "score", "review"),
    [
        (CLEAN, 4, ""),
        (f"Name: A. Student, 20260017\n1.3.2027\nHomework 4\n{FIRST}\nI ran out of time.", 2, ""),
        (f"Minimize f(x, y) = x^2 + y^2 + 2x^2 + 7 starting from (1, 3).\n{CLEAN}", 4, ""),
        # With t0 = 1/2: X1 = (-2, 0), ∇f = (-12, 0), t1 = 1/6.
        ("t0 = 1/2\nX1 = (-2, 0)\nt1 = 1/6\nX2 = (0, 0)", 3, ""),
        (f"{CLEAN}\nNot asked: g2 = (1, 1), t2 = 1/2, X3 = (0, 0)", 4, ""),
        (f"{FIRST}\nand we end up at 0.25 and 0.75", 2, "passed:3"),
        (f"{FIRST}\n# X2 = (1/4, 3/4)", 2, "passed:3"),
        (f"{FIRST}\nand then (1/4, 3/4)", 2, "unnamed:3"),
        (f"X1 = (-1/2, 3/2) or (5/2, 9/2)\n{SECOND}", 2, "two-values:1"),
        (f"X1 = (-1/2, 3/2) or (-0.5, 1.5)\n{SECOND}", 4, ""),
        (f"t0 = 1/3\n{CLEAN}", 3, "two-values:1, 2"),
        (f"t0 = 1/3 = 0.25\nX1 = (-1/2, 3/2)\n{SECOND}", 3, "two-values:1"),
        (f"f(x1, x2) = 3x1^2 + 2x2^2\n{CLEAN}", 4, "other-function"),
        (f"Minimize x1^2 + 5x2^2.\n{CLEAN}", 4, "other-function"),
        (f"We start at (3, 1).\n{CLEAN}", 4, "other-start"),
        # From (2, 6) every point is twice as far out.
        ("X0 = (2, 6)\nt0 = 1/4\nX1 = (-1, 3)\nt1 = 1/4\nX2 = (1/2, 3/2)", 3, "other-start"),
        ("H = [6 0; 0 2]\nd0 = (-1, -3)\nX1 = (0, 0)", 1, "other-method:newton"),
        (f"{FIRST}\nS1 = (3/2, -9/2)\nt1 = 1/3\nX2 = (0, 0)", 3, "other-method:cg"),
        ("t0 = 0.1\nX1 = (0.4, 2.4)\nt1 = 0.1\nX2 = (0.16, 1.92)", 2, "other-method:fixed"),
        ("X1 = (0, 0)\nX2 = (0, 0)", 0, "bare"),
        (f"{FIRST}\nt1 = 1/4\nX2 = (0.251, 0.750)", 3, "near:4"),
        ("X1 = (7, 7)", 0, "zero"),
        ("X0 = (1, 3)\nf(X0) = 12\nI cannot go on.", 0, "zero"),
        ("I use t = 0.1\nX1 = (0.4, 2.4)\nX2 = (0.16, 1.92)", 1, "other-method:fixed"),
        # 1/4 may be rounded to 0.2, which is a fifth too small.
        ("t0 = 0.2\nX1 = (-0.2, 1.8)", 2, "coarse:1"),
        ("t0 = -1/4\nX1 = (-1/2, 3/2)\nt1 = -1/4\nX2 = (1/4, 3/4)", 2, "unexplained:1, 3"),
        (f"t0 = 1/3\nX1 = (-1/2, 3/2)\n{SECOND}", 3, ""),
        (f"{CLEAN}\nOr, with the other sign, the answer is (-1.25, 2.25).", 4, "unread:5"),
        # The gradient is working, so the wrong point costs one mark.
        (f"{FIRST}\ng1 = (-3, 3)\nX2 = (1/4, 5/4)", 3, ""),
    ],
)
def test_what_needs_a_look(text, score, review):
    assert reviewed(text) == (score, review)
    assert ("provisional" in prose(check(*BOWL, text.split("\n"), iterations=2))) == bool(review)


def test_the_minimizer_alone_is_not_two_iterations_of_conjugate_gradients():
    assert reviewed("X2 = (0, 0)", method="cg") == (2, "bare")


def test_both_roots_of_a_line_may_be_named():
    # φ′ = 0 where x = 3t is ±1.
    assert reviewed("t0 = 1/3 or -1/3\nX1 = 1", ("x^3 - 3x", "0"), iterations=1) == (2, "")


@pytest.mark.parametrize(("tolerance", "score"), [(None, 3), (0.002, 4), (0.0005, 3), ("1%", 4), ("0.1 %", 3), (0, 3)])
def test_a_tolerance(tolerance, score):
    marked = check(*BOWL, [FIRST, "t1 = 1/4", "X2 = (0.251, 0.750)"], iterations=2, tolerance=tolerance)
    assert marked.to_dict()["score"] == score and ("within the tolerance" in prose(marked)) == (score == 4)


def test_a_tolerance_is_not_for_fractions():
    assert reviewed(f"{FIRST}\nX2 = (251/1000, 3/4)", tolerance=0.01)[0] == 2
    with pytest.raises(StepsolverError, match="0 or more"):
        reviewed(CLEAN, tolerance=-1)


@pytest.mark.parametrize(
    ("head", "keys", "score"),
    [
        ("", "", 2),
        ("tolerance = 0.002", "", 4),
        ("", 'marking-tolerance = "1%"', 4),
        ("", "tolerance = 0.002", 4),
        ("", "tol = 0.002", 2),
        ("", "tol = 0.001\ntolerance = 0.002", 4),
    ],
)
def test_a_tolerance_in_a_set(head, keys, score, tmp_path):
    problems = shared(tmp_path, text=f'{head}\n[[problem]]\nf = "{BOWL[0]}"\nx0 = "1, 3"\niterations = 2\n{keys}')
    files = zipped(tmp_path, {"a.txt": f"{FIRST}\nX2 = (0.251, 0.750)"})
    assert scores(mark(problems, files)) == {"a": score}
    assert scores(mark(problems, files, tolerance="1%")) == {"a": 4}


@pytest.mark.parametrize("keys", ["", "iterations = 5"])
def test_tolerance_still_names_a_sets_stopping_rule(keys, tmp_path):
    # The gradient's length is 8.49, 4.24 and 2.12.
    problems = shared(tmp_path, text=f'[defaults]\ntolerance = 3\n[[problem]]\nf = "{BOWL[0]}"\nx0 = "1, 3"\n{keys}')
    assert len(key(problems).solutions[0].iterations) == 2
    if not keys:
        assert scores(mark(problems, zipped(tmp_path, {"a.txt": f"{FIRST}\nX2 = (0.5, 0.5)"}))) == {"a": 2}


@pytest.mark.parametrize(
    "headings", ["1a.|1b.", "1(a)|1(b)", "1 a)|1 b)", "### Part a|### Part b", "Q1.a|Question 1, part b"]
)
def test_headings_of_parts(headings, tmp_path):
    parts = (
        f'[[problem]]\nf = "{BOWL[0]}"\nx0 = "1, 3"\n'
        + "[[problem.part]]\niterations = 1\n[[problem.part]]\niterations = 2"
    )
    a, b = headings.split("|")
    assert scores(mark(shared(tmp_path, text=parts), zipped(tmp_path, {"a.txt": f"{a}\n{FIRST}\n{b}\n{CLEAN}"}))) == {
        "a": 6
    }


def test_macros_hold_under_every_heading(tmp_path):
    text = "\n".join(
        [r"\newcommand{\col}[2]{(#1, #2)}", *[rf"\section{{Problem {n}}} $X_1 = \col{{-1/2}}{{3/2}}$" for n in (1, 2)]]
    )
    problems = shared(tmp_path, text=f'[[problem]]\nf = "{BOWL[0]}"\nx0 = "1, 3"\niterations = 1\n' * 2)
    assert scores(mark(problems, zipped(tmp_path, {"a.tex": text}))) == {"a": 4}


def test_an_older_override_does_not_misname_a_new_reason(tmp_path):
    files = zipped(tmp_path, {"a.txt": "t0 = 13/62\nX1 = (3.485, -0.774)"})
    said = prose(mark(shared(tmp_path), files), templates=ROOT / "tests/release-2/templates")
    assert "within 1%" in said and "Nothing earns a mark" not in said


@pytest.fixture(scope="module")
def homework(tmp_path_factory):
    roster = tmp_path_factory.mktemp("class") / "class.csv"
    roster.write_text("id\n" + "".join(f"s{n:02}\n" for n in range(12)))
    return generate(seed=5, roster=roster, iterations=2)


@pytest.mark.parametrize("style", STYLES)
def test_clean_work_gets_a_final_score(style, homework, tmp_path):
    files = {f"{problem['id']}.txt": style(problem, worked(problem, 2)) for problem in homework.problems}
    students = mark(homework, zipped(tmp_path, files)).to_dict()["students"]
    assert [(student["score"], student["final"], student["review"]) for student in students] == [(4, True, [])] * 12


@pytest.mark.parametrize("style", STYLES)
def test_a_copied_script_names_its_author(style, homework, tmp_path):
    problems = homework.problems
    files = {f"{problems[n - 1]['id']}.txt": style(problem, worked(problem, 2)) for n, problem in enumerate(problems)}
    for n, student in enumerate(mark(homework, zipped(tmp_path, files)).to_dict()["students"]):
        assert not student["final"] and {"reason": "classmate", "detail": f"s{(n + 1) % 12:02}"} in student["review"]


def test_a_maximum_worked_as_the_minimum_of_minus_f_gets_a_look():
    text = "g0 = (6, 6)\nX1 = (-1/2, 3/2)\ng1 = (-3, 3)\nX2 = (1/4, 3/4)"
    assert reviewed(text, ("-3x1^2 - x2^2", "1,3"), maximize=True)[1] == "unexplained:1, 3"


def test_a_wrong_step_is_held_against_the_one_that_was_set():
    report = check(*BOWL, ["t0 = 1/4"], iterations=1, line_search="fixed", step="0.1")
    assert "The step was set at" in prose(report) and "own formulas" not in prose(report)
