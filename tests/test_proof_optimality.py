"""Every printed equation of extrema and hessian is true, and follows from the one that it is said to."""

import pytest

import stepsolver

from .proof.extrema import proofread
from .proof.optimality_problems import draw_problems
from .proof.tally import Tally


def test_every_link_of_random_problems_is_true():
    total = Tally()
    for problem in draw_problems(80, 0):
        total.add(problem.proofread(), problem)
    assert not total.failures, "\n".join(total.failures)
    assert len(total.unread) < total.checked / 200, "\n".join(total.unread)
    assert not total.refused
    assert total.checked > 15 * total.problems and total.general < total.checked / 2


@pytest.mark.parametrize(
    ("task", "f", "right", "wrong"),
    [
        ("extrema", "x^3 - 3xy + y^3", "3x^2 - 3y = 0", "3x^2 - 2y = 0"),
        ("extrema", "x^3 - 3xy + y^3", "$y = x^2$", "$y = 2x^2$"),
        ("extrema", "x^3 - 3xy + y^3", "(x^2 + x + 1)", "(x^2 - x + 1)"),
        ("extrema", "x^3 - 3xy + y^3", "$x = 1$", "$x = -1$"),
        ("extrema", "x^3 - 3xy + y^3", "36xy - 9", "36xy + 9"),
        ("extrema", "x^3 - 3xy + y^3", "27 > 0", "28 > 0"),
        ("extrema", "x^3 - 3xy + y^3", "= -t^3", "= -2t^3"),
        ("extrema", "x^3 - 3xy + y^3", "where $f = -1$", "where $f = 1$"),
        ("extrema", "xy s.t. x^2 + 4y^2 = 8", "from $4y$ times", "from $2y$ times"),
        ("extrema", "xy s.t. x^2 + 4y^2 = 8", r"have $\lambda = \frac{1}{4}$", r"have $\lambda = \frac{1}{2}$"),
        ("extrema", "xy s.t. x^2 + 4y^2 = 8", r"\min f = -2", r"\min f = -3"),
        ("extrema", "x^2 + y^2 s.t. x^3 + y^3 = 6xy", "$-28 < 0$", "$-29 < 0$"),
        ("extrema", "min (x-2)^2 + (y-1)^2 s.t. x + y <= 2, x >= 0", "g_1 = 1 > 0", "g_1 = 2 > 0"),
        ("extrema", "min (x-2)^2 + (y-1)^2 s.t. x + y <= 2, x >= 0", "u_2 = -4", "u_2 = -3"),
        ("hessian", "x^2 + xy + y^2", "(1)^2 = 3", "(1)^2 = 4"),
    ],
)
def test_a_planted_slip_is_found(task, f, right, wrong):
    latex = getattr(stepsolver, task)(f).render("latex")
    assert right in latex and not proofread(latex).failures
    assert proofread(latex.replace(right, wrong)).failures
