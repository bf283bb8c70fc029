"""Plant a fault in a prover, and see that the referee keeps its verdict off the page."""

from dataclasses import replace

import pytest

import stepsolver
from stepsolver import StepsolverWarning
from stepsolver.algebra.limits import T
from stepsolver.descent import findings, one_variable, scan
from stepsolver.descent.searches import exact
from stepsolver.numbers.number import Number
from stepsolver.optimality import constants, convexity, directions, extremes, local, optimum, search, taylor
from stepsolver.optimality.dual import function
from stepsolver.optimality.families import Empty
from stepsolver.optimality.paths import Path
from stepsolver.optimality.penalty import minimizers
from stepsolver.optimality.program import Program

from ..support import prose


def withdrawn(task, f, **options):
    with pytest.warns(StepsolverWarning, match="is withdrawn"):
        report = getattr(stepsolver, task)(f, **options)
        report.to_dict()
    assert "withdrawn" in prose(report) and "established" in prose(report)
    assert "withdrawn" in report.render("latex")
    return report.to_dict()


@pytest.mark.parametrize(
    ("f", "options"),
    [("max x s.t. y^2 <= x, y <= 2 - x", {}), ("min x^2 + y^2 s.t. x + y >= 2a", {"keep": "a > 0"})],
)
def test_a_wrong_value_at_a_candidate(monkeypatch, f, options):
    true = Program.value
    monkeypatch.setattr(Program, "value", lambda program, x: true(program, x) + 1)
    data = withdrawn("extrema", f, **options)
    assert (data["status"], data["points"], data["minimum"], data["maximum"]) == ("partial", [], None, None)


def test_a_wrong_value_at_a_given_point(monkeypatch):
    true = Program.value
    monkeypatch.setattr(Program, "value", lambda program, x: true(program, x) + 1)
    at = withdrawn("extrema", "min x^2 + y^2 s.t. x + y >= 2", at="1, 1")["at"]
    assert ([x["exact"] for x in at["x"]], at["holds"], at["fails"]) == (["1", "1"], None, None)


def test_a_candidate_that_is_not_feasible(monkeypatch):
    monkeypatch.setattr(search, "_level", lambda g, values: Number(-1))
    assert withdrawn("extrema", "min (x-2)^2 + y^2 s.t. x + y <= 1")["minimum"] is None


@pytest.mark.parametrize(
    "f",
    [
        "min abs(y-1) + x^2/9 s.t. abs(x) + abs(y) <= 1",
        "min abs(x-1) - x^2/9 on [-1, 3]",
        "min abs(x-y) + x/2 s.t. x^2 + y^2 = 2",
    ],
)
def test_kinks_that_are_passed_over(monkeypatch, f):
    monkeypatch.setattr(search.CandidateSearch, "_active_on", lambda *_: [])
    assert withdrawn("extrema", f, method="kkt")["minimum"] is None


def test_a_set_of_constraints_that_is_passed_over(monkeypatch):
    true = search.CandidateSearch._active_sets
    monkeypatch.setattr(search.CandidateSearch, "_active_sets", lambda *given: (x for x in true(*given) if x != (0, 1)))
    assert withdrawn("extrema", "max 3x + 2y s.t. x + y <= 40, 2x + y <= 60, x >= 0, y >= 0")["maximum"] is None


def test_a_line_of_minima_that_is_lost(monkeypatch):
    monkeypatch.setattr(search, "examine", lambda *_: Empty())
    assert withdrawn("extrema", "min sqrt(x^2+y^2) + x s.t. x^2+y^2 <= 1")["minimum"] is None


def test_a_slope_taken_from_a_sample(monkeypatch):
    def sampled(program, x, side, expr):
        return program.at(expr, program.values((x + Number(side) / 10**7,))).sign

    monkeypatch.setattr(local, "_sign_beside", sampled)
    points = withdrawn("extrema", "abs(x^2-2) - 10^8*(x^2-2)^2")["points"]
    assert [point["kind"] for point in points if point["singular"]] == ["inconclusive"] * 2


@pytest.mark.parametrize("f", ["x^3 - 3x + y^2", "x y s.t. x^2 + y^2 = 2"])
def test_a_second_order_test_that_is_turned_round(monkeypatch, f):
    true = local.definiteness
    monkeypatch.setattr(local, "definiteness", lambda rows: true(tuple(tuple(-x for x in row) for row in rows)))
    kinds = {point["kind"] for point in withdrawn("extrema", f)["points"]}
    assert "inconclusive" in kinds and "maximum" not in kinds


def test_a_feasible_set_that_is_called_empty(monkeypatch):
    monkeypatch.setattr(extremes, "evident_infeasibility", lambda _: extremes.NothingFound(True))
    assert withdrawn("extrema", "sqrt(xy) s.t. x < 0, y < 0, x + y = -2")["status"] == "partial"


def test_no_minimum_on_a_compact_set(monkeypatch):
    monkeypatch.setattr(optimum.GlobalTest, "attained", lambda *_: None)
    monkeypatch.setattr(optimum.GlobalTest, "_is_ruled_out", lambda *_: True)
    assert withdrawn("extrema", "min x^a on [0, 1]", keep="a > 0", method="kkt")["minimum"] is None


@pytest.mark.parametrize(("f", "x"), [("min atan(x)", -T), ("min x s.t. x >= -9, x != 1", -T), ("min x^3", T)])
def test_a_path_that_does_not_run_away(monkeypatch, f, x):
    monkeypatch.setattr(optimum.GlobalTest, "attained", lambda *_: None)
    monkeypatch.setattr(optimum.GlobalTest, "_departures", lambda _: iter([Path((x,), x, -1)]))
    assert withdrawn("extrema", f)["minimum"] is None


@pytest.mark.parametrize(
    ("f", "options", "proof"),
    [
        ("(x^(2/3))^(3/2)", {}, convexity.Affine()),
        ("abs(x) + abs(y)", {}, convexity.ByParts(1, True, ())),
        ("a x^2 + y^2", {"keep": "a >= 0"}, convexity.ByParts(1, True, ())),
        ("x^2 - abs(x)/8", {}, convexity.ByParts(1, False, ())),
    ],
)
def test_a_false_proof_of_convexity(monkeypatch, f, options, proof):
    monkeypatch.setattr(convexity, "prove", lambda *_: proof)
    assert withdrawn("hessian", f, **options)["convexity"] == "undecided"


def test_a_taylor_polynomial_at_a_kink(monkeypatch):
    monkeypatch.setattr(taylor, "_order", lambda *_: 3)
    with pytest.warns(StepsolverWarning, match="Taylor polynomial, so that is withdrawn"):
        report = stepsolver.hessian("x^2 + a abs(x)", keep="a < 0", at=0)
    assert report.to_dict()["taylor"] is None and not report.ok


@pytest.mark.parametrize("f", ["max(0, 1-x)^2", "e^(-x) + x/1000"])
def test_a_line_that_is_said_to_fall_for_ever(monkeypatch, f):
    monkeypatch.setattr(exact, "nearest_minimum", lambda _: scan.Stop("endless", Number(1)))
    assert withdrawn("solve", f, x0=0)["iterations"] == []


def test_a_maximum_that_is_called_a_minimum(monkeypatch):
    true = findings.definiteness
    monkeypatch.setattr(findings, "definiteness", lambda rows: true(tuple(tuple(-x for x in row) for row in rows)))
    assert withdrawn("solve", "cos(x) + cos(y)", x0="0,0")["result"]["kind"] == "inconclusive"


def test_a_small_move_that_is_taken_for_convergence(monkeypatch):
    monkeypatch.setattr(one_variable, "_is_bracketed", lambda *_: True)
    assert (
        withdrawn("search", "x^2 + 54/x", interval="0.1,5", line_search="secant", accuracy=0.01)["status"] == "stalled"
    )


@pytest.mark.parametrize(
    "f",
    [
        "abs(x^2-2) - 10^8*(x^2-2)^2",
        "min x s.t. x^4 - 4x^3 + 6x^2 - 4x + 1 <= 0",
        "x + y s.t. x^2 + y^2 = 0",
        "min x s.t. y^2 = x^3",
        "x + y s.t. x^2 + y^2 <= 1, (x-2)^2 + y^2 <= 1",
        "x^2 e^(-x^2)",
        "10^9 + (x - 10^6)^2/10^12",
        "ln(ln(x))",
        "max (x+3)^2 + (y-1)^2 s.t. 3xy - 3x = 2",
        "x^2 - 10^12 x^3",
    ],
)
def test_a_true_verdict_that_rounding_might_seem_to_refute_stands(f):
    assert "withdrawn" not in prose(stepsolver.extrema(f))


def test_large_terms_that_cancel_refute_nothing():
    assert "falls for ever" in prose(stepsolver.solve("-e^x + 2xy + cos(y) + e^x", "0,-1"))


def test_a_round_whose_point_is_no_minimizer(monkeypatch):
    true = minimizers.solve
    monkeypatch.setattr(minimizers, "solve", lambda matrix, right: true(matrix, tuple(x + 1 for x in right)))
    data = withdrawn("penalty", "min x^2 + y^2 s.t. x + y = 1")
    assert (data["status"], data["path"], [one["x"] for one in data["rounds"]]) == ("partial", None, [None] * 3)


def test_a_dual_function_that_is_too_high(monkeypatch):
    true = function._minimized
    monkeypatch.setattr(function, "_minimized", lambda *given: replace(found := true(*given), value=found.value + 1))
    data = withdrawn("dual", "min x^2 + y^2 s.t. x + y = 1")
    assert (data["status"], data["dual"], data["value"], data["gap"]) == ("partial", None, None, None)


@pytest.mark.parametrize("f", ["min x^2 + y^2", "min y s.t. x <= 1"])
def test_a_slope_of_the_wrong_sign(monkeypatch, f):
    true = directions.dot
    monkeypatch.setattr(directions, "dot", lambda a, b: -true(a, b))
    assert withdrawn("extrema", f, at="1,0", direction="1,0")["at"]["direction"] == {"feasible": None, "descent": None}


@pytest.mark.parametrize(("scale", "key"), [(2, "strong_convexity"), (Number(1) / 2, "smoothness")])
def test_a_constant_that_is_too_good(monkeypatch, scale, key):
    true = constants._at
    monkeypatch.setattr(constants, "_at", lambda *given: tuple(tuple(x * scale for x in row) for row in true(*given)))
    with pytest.warns(StepsolverWarning, match="is withdrawn"):
        report = stepsolver.hessian("x^2 + 2y^2", constants=True)
    assert report.to_dict()[key] is None and "not established" in prose(report)
