"""Every tableau of simplex follows from the one before, and all that its page says of the problem is true."""

import pytest

import stepsolver

from .proof.linear_problems import draw_problems
from .proof.simplex import proofread
from .proof.tally import Tally

PLANT = "max 3x + 5y s.t. x <= 4, 2y <= 12, 3x + 2y <= 18, x >= 0, y >= 0"
MIXED = "min 4x + y s.t. 3x + y = 3, 4x + 3y >= 6, x + 2y <= 4, x >= 0, y >= 0"
DIET = "min x + y s.t. x + y >= 2, x + 2y >= 3, x >= 0, y >= 0"
OPEN = "max x + y s.t. x - y <= 2, x >= 0, y >= 0"
EMPTY = "max x + y s.t. x + y <= 2, x + y >= 3, x >= 0, y >= 0"
# Beale's example, on which the usual rule cycles.
CYCLE = (
    "max 3/4x1 - 20x2 + x3/2 - 6x4 s.t. x1/4 - 8x2 - x3 + 9x4 <= 0, x1/2 - 12x2 - x3/2 + 3x4 <= 0, x3 <= 1, "
    "x1, x2, x3, x4 >= 0"
)


def test_every_page_of_random_programs_is_true():
    total = Tally()
    for problem in draw_problems(300, 0):
        total.add(problem.proofread(), problem)
    assert not total.failures, "\n".join(total.failures)
    assert not total.unread, "\n".join(total.unread)
    assert total.refused < total.problems / 20 and total.checked > 100 * total.problems


@pytest.mark.parametrize(
    ("f", "options"),
    [
        (CYCLE, {}),
        (CYCLE, {"detail": 1}),
        ("max x + y s.t. x + y <= 2", {"method": "graphical"}),
        ("max x + y s.t. x + y <= 2, x + y + z <= 5, z >= 0", {}),
    ],
)
def test_a_page_that_chance_seldom_draws_is_true(f, options):
    tally = proofread(stepsolver.simplex(f, **options).render("latex"))
    assert not tally.failures and not tally.unread


@pytest.mark.parametrize(
    ("f", "options", "right", "wrong"),
    [
        (MIXED, {}, "3y - s_2 + a_2", "3y + s_2 + a_2"),
        (PLANT, {}, "$5/2$", "$7/2$"),
        (PLANT, {}, "$0$ & $[2]$", "$[0]$ & $2$"),
        (PLANT, {}, r"\frac{18}{2}", r"\frac{18}{3}"),
        (PLANT, {}, "R_3 - 2R_2", "R_3 + 2R_2"),
        (PLANT, {}, "(0, 6)", "(6, 0)"),
        (PLANT, {}, "$2$ to spare", "$3$ to spare"),
        (PLANT, {}, r"\max z = 36", r"\max z = 35"),
        (PLANT, {"sensitivity": True}, r"-6 \le \Delta", r"-5 \le \Delta"),
        (PLANT, {"sensitivity": True}, "$15/2$", "$9/2$"),
        (PLANT, {"method": "graphical"}, "below", "above"),
        (PLANT, {"method": "graphical"}, "$27$", "$28$"),
        (PLANT, {"method": "basic"}, "$36$ & yes", "$36$ & no"),
        (MIXED, {"method": "big-m", "tableau": "zj-cj"}, "$5M/3 + 1/3$", "$4M/3 + 1/3$"),
        (MIXED, {"tableau": "cj-zj", "detail": 0}, "& $y$ & $a_2$", "& $y$ & $s_3$"),
        (DIET, {"method": "dual"}, "$s_2$ leaves", "$s_1$ leaves"),
        (DIET, {}, "(0, 2)", "(0, 3)"),
        (OPEN, {}, "(2 + t, t)", "(2 + 2t, t)"),
        (EMPTY, {}, "by $-1$", "by $1$"),
    ],
)
def test_a_planted_slip_is_found(f, options, right, wrong):
    latex = stepsolver.simplex(f, **options).render("latex")
    assert right in latex and not proofread(latex).failures
    assert proofread(latex.replace(right, wrong)).failures


def test_a_formula_that_is_not_understood_is_counted():
    latex = stepsolver.simplex(PLANT).render("latex")
    assert len(proofread(latex.replace(r"\endgroup", r"Also $x^2 = 4$.")).unread) == 1
