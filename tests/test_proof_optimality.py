"""Every printed equation of extrema, hessian, penalty and dual is true, and follows from the one that it is said to."""

import pytest

import stepsolver

from .proof.extrema import proofread
from .proof.optimality_problems import draw_further, draw_problems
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
        ("dual", "(x-2)^2 + 2(y+2)^2 + (x-y-3)^2 s.t. x + 3y = 0, x^2 + 4y^2 <= 3", "{39} - 81", "{39} - 80"),
    ],
)
def test_a_planted_slip_is_found(task, f, right, wrong):
    latex = getattr(stepsolver, task)(f).render("latex")
    assert right in latex and not proofread(latex).failures
    assert proofread(latex.replace(right, wrong)).failures


def test_every_link_of_random_penalties_duals_directions_and_pieces_is_true():
    total = Tally()
    for problem in draw_further(72, 0):
        total.add(problem.proofread(), problem)
    assert not total.failures, "\n".join(total.failures)
    assert len(total.unread) < total.checked / 200, "\n".join(total.unread)
    assert total.refused <= 1 and total.checked > 10 * total.problems


LINE, HALF_PLANE = "min x^2 + y^2 s.t. x + y = 1", "min x^2 + 2y^2 s.t. x + y >= 3"


@pytest.mark.parametrize(
    ("task", "f", "options", "right", "wrong"),
    [
        ("penalty", LINE, {}, r"2x + 2\mu(x + y - 1) = 0", r"2x + \mu(x + y - 1) = 0"),
        ("penalty", LINE, {}, r"\left(\frac{\mu}{2\mu + 1},", r"\left(\frac{\mu}{2\mu + 3},"),
        ("penalty", LINE, {}, "(0.4762, 0.4762)", "(0.4772, 0.4772)"),
        ("penalty", LINE, {}, "$-0.9524$", "$0.9524$"),
        ("penalty", LINE, {}, r"\to -1", r"\to -2"),
        ("penalty", LINE, {}, r"\to \left(\frac{1}{2},", r"\to \left(\frac{1}{3},"),
        ("penalty", HALF_PLANE, {}, "$g = 3 > 0$", "$g = 4 > 0$"),
        ("penalty", HALF_PLANE, {"method": "uzawa"}, "0 + 3) = 3", "0 + 2) = 2"),
        ("dual", HALF_PLANE, {}, r"$y = \frac{u}{4}$", r"$y = \frac{u}{2}$"),
        ("dual", HALF_PLANE, {}, r"\frac{3u^2}{8}", r"\frac{u^2}{8}"),
        ("dual", HALF_PLANE, {}, "gives $u = 4$", "gives $u = 5$"),
        ("dual", HALF_PLANE, {}, "maximum, $q = 6$", "maximum, $q = 7$"),
        (
            "extrema",
            HALF_PLANE,
            {"at": "3,0", "direction": "-1,1"},
            "(6, 0) \\cdot (-1, 1) = -6",
            "(3, 0) \\cdot (-1, 1) = -3",
        ),
        ("extrema", HALF_PLANE, {"at": "3,0"}, "6d_1 < 0", "5d_1 < 0"),
        ("extrema", "min -x s.t. y <= (1-x)^3, y >= 0", {"at": "1,0"}, "$u_2 = 1$", "$u_2 = 2$"),
        ("hessian", "max(x^2, 2 - x)", {}, "$f = 2 - x$. Then $f' = -1$", "$f = 2 + x$. Then $f' = 1$"),
        ("hessian", "x^2 + sin(x)", {"constants": True}, "m = 1", "m = 2"),
        ("hessian", "sin(x)", {"at": "0", "order": 5}, r"\frac{1}{120}", r"\frac{1}{60}"),
    ],
)
def test_a_slip_planted_in_a_further_page_is_found(task, f, options, right, wrong):
    latex = getattr(stepsolver, task)(f, **options).render("latex")
    assert right in latex and not proofread(latex).failures
    assert proofread(latex.replace(right, wrong)).failures
