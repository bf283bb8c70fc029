"""Every printed equation is true. The long mode is `python -m tests.proof --problems 2000`."""

import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from .proof.__main__ import main
from .proof.faults import FAULTS, planted
from .proof.problems import Problem, draw_problems
from .proof.reader import proofread
from .proof.tally import Tally

FIXED = [
    Problem("solve", "x1 - x2 + 2x1^2 + 2x1*x2 + x2^2", {"x0": "0,0", "iterations": 6, "analysis": True}),
    Problem("solve", "x^4 - 3x*y + y^4", {"x0": "-1,2", "iterations": 2, "method": "cg", "notation": "ij"}),
    Problem(
        "solve",
        "x^2 + exp(x - y) + y^2",
        {"x0": "1,-2", "iterations": 2, "method": "bfgs", "stop": "step", "tol": 0.01},
    ),
    Problem("solve", "x^4 + x*y + y^2", {"x0": "-1,2", "iterations": 1, "method": "newton", "line_search": "golden"}),
    Problem("search", "x^4 - 3x", {"line_search": "parabola"}),
    Problem("gradient", "x^2*y + z", {"at": "-1,2,3", "direction": "1,1,0", "gradient": "central"}),
    Problem("field", "r*z, r^2, sin(theta)*z", {"coords": "cylindrical", "at": "1,1,2"}),
]
OPENING = r"""\section*{Steepest descent}

Minimize $f(x, y) = x^2 + 3y^2 - x^{1/3}$, starting from $X_0 = (-8, 1)$.
The search direction is $S_0 = (1, -1)$. Along it, $\varphi(t) = f(X_0 + t S_0)$.
"""


def proofread_all(problems):
    total = Tally()
    for problem in problems:
        total.add(problem.proofread(), problem)
    return total


def test_every_link_of_random_problems_is_true(capsys):
    total = proofread_all(draw_problems(300, 0))
    with capsys.disabled():
        print(f"\nProof reader: {total}")
    assert not total.failures, "\n".join(total.failures)
    assert len(total.unread) < total.checked / 500, "\n".join(total.unread)
    # Nothing is gained by refusing problems, or by calling claims general.
    assert total.refused < total.problems / 8
    assert total.checked > max(25 * total.problems, 10 * total.general)


@pytest.mark.parametrize("problem", FIXED, ids=lambda problem: problem.f)
def test_every_relation_and_cell_of_a_page_is_accounted_for(problem):
    page = problem.page()
    tally = proofread(page)
    tables = re.findall(r"\\midrule(.*?)\\end\{tabular\}", page, re.DOTALL)
    printed = len(re.findall(r"[=<>]|\\(?:approx|le|ge)\b", page)) + sum(table.count("$") for table in tables) // 2
    assert (tally.failures, tally.unread) == ([], [])
    assert tally.checked + tally.definitions + tally.general >= printed


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_planted_in_the_printer_is_found(fault):
    with planted(fault):
        assert proofread_all(FIXED).failures


@pytest.mark.parametrize(
    ("true", "false"),
    [
        ("f(X_0) = 69", "f(X_0) = 65"),
        ("(-3)^2 = 9", "-3^2 = 9"),
        (r"\frac{2}{3} \approx 0.6667", r"\frac{2}{3} = 0.6667"),
        (r"\frac{2}{3} \approx 0.6667", r"\frac{2}{3} \approx 0.6666"),
        (r"\sqrt{2} \approx 1.41421356", r"\sqrt{2} = 1.41421356"),
        (r"\frac{1}{3} \approx 10(0.03333) \approx 0.3333", r"\frac{1}{3} \approx 10(0.03333) \approx 0.3332"),
        (r"100(0.003333) \approx 0.3333", r"100(0.00333) \approx 0.3333"),
        (r"e^{-20} \approx 2.0612 \times 10^{-9}", r"e^{-20} \approx 2.0612 \times 10^{-8}"),
        ("0.0499 < 0.05", "0.0500 < 0.05"),
        (r"0.0500 \le 0.05", r"0.0501 \le 0.05"),
        ("f(X_0) > 0", "-f(X_0) > 0"),
        (r"\nabla f = (2x - \frac{1}{3}x^{-2/3}, 6y)", r"\nabla f = (2x + \frac{1}{3}x^{-2/3}, 6y)"),
        (r"\varphi(t) = f(-8 + t, 1 - t)", r"\varphi(t) = f(-8 + t, 1 + t)"),
        (r"\varphi'(0) = -\frac{265}{12}", r"\varphi'(0) = -\frac{263}{12}"),
        (r"X_0 + 2S_0 = -6\mathbf{i} - \mathbf{j}", r"X_0 + 2S_0 = -6\mathbf{i} + \mathbf{j}"),
        ("[1, 2; 3, 4] S_0 = [-1, -1]^T", "[1, 2; 3, 4] S_0 = [-1, -1]"),
        (r"\operatorname{pow}(4, 1/2) = 2", r"\operatorname{pow}(-4, 1/2) = 2"),
    ],
)
def test_a_true_line_is_told_from_a_false_one(true, false):
    tally = proofread(f"{OPENING}${true}$")
    assert (tally.failures, tally.unread, tally.general) == ([], [], 0)
    assert proofread(f"{OPENING}${false}$").failures


@pytest.mark.parametrize(
    ("f", "start", "true", "false"),
    [
        ("x^2+x y+2y^2", "0,0", "$7 > 0$", "$8 > 0$"),
        ("x^2+4x y+y^2", "0,0", "$-2$ and $6$", "$-2$ and $5$"),
        ("(x1^2+gamma x2^2)/2", "gamma,1", r"\right)^{k}", r"\right)^{2k}"),
    ],
)
def test_minors_eigenvalues_and_the_kth_iterate_are_checked(f, start, true, false):
    options = {"keep": "gamma>0", "iterations": 2, "analysis": True} if "gamma" in f else {}
    page, samples = Problem("solve", f, {"x0": start} | options).page(), [{r"\gamma": Fraction(7, 3)}]
    assert not proofread(page, samples).failures and proofread(page.replace(true, false), samples).failures


@pytest.mark.parametrize(
    ("options", "true", "false"),
    [
        ({"method": "hooke-jeeves"}, "& not lower", "& kept"),
        ({"method": "hooke-jeeves"}, "$(3, 1)$", "$(4, 1)$"),
        ({"method": "sgd", "step": "1/4", "order": "2,1"}, "f_1 = x^2", "f_1 = x^2 + y"),
        ({"step": "1/(k+4)"}, "{k + 4}", "{k + 5}"),
    ],
)
def test_trials_terms_and_schedules_are_checked(options, true, false):
    page = Problem("solve", "x^2 + (x + y)^2", {"x0": "2,1", "iterations": 2} | options).page()
    tally = proofread(page)
    assert (tally.failures, tally.unread) == ([], []) and proofread(page.replace(true, false)).failures


@pytest.mark.parametrize(("root", "failures"), [("2.7637", 1), ("2.7638", 0), ("2.7639", 1)])
def test_a_stated_root_must_make_the_slope_zero(root, failures):
    tally = proofread(rf"{OPENING}Setting $\varphi'(t) = 0$ gives $t_0 \approx {root}$.")
    assert (tally.checked, len(tally.failures)) == (1, failures)


@pytest.mark.parametrize("line", ["X_7 = X_6 + S_0", r"2\frac{1}{3} = \frac{2}{3}", "f(X_0) = 70 + -1"])
def test_what_cannot_be_read_is_counted_as_unread(line):
    tally = proofread(f"{OPENING}${line}$")
    assert (len(tally.unread), tally.checked, tally.general) == (1, 0, 0)


def test_the_reader_imports_nothing_from_stepsolver():
    code = "import sys, tests.proof.reader; sys.exit('stepsolver' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[1], check=False).returncode == 0


def test_the_long_mode_fails_with_a_call_that_reproduces_the_fault(capsys):
    with planted("the rounding mark is lost"):
        assert main(["--problems", "10"]) == 1
    assert re.search(r"FALSE .*\n    in stepsolver\.\w+\(", capsys.readouterr().out)
