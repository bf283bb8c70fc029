"""Searches by rounds and the methods of exam papers, against plain floating-point versions of their rules."""

import math
import re

import numpy as np
import pytest

from stepsolver import StepsolverError, search, solve

from ..support import prose


def f(x):
    return math.exp(x) - 3 * x


def slope(x):
    return math.exp(x) - 3


def halving(a, b, _):
    best = min((a + (b - a) * n / 4 for n in (2, 1, 3)), key=f)
    return best - (b - a) / 4, best + (b - a) / 4


def two_points(inner):
    def rule(a, b, k):
        left, right = inner(a, b, k)
        return (left, b) if f(right) < f(left) else (a, right)

    return rule


def by_slope(split):
    return lambda a, b, _: (m, b) if slope(m := split(a, b)) < 0 else (a, m)


def fibonacci(a, b, k):
    share = (5 / 13, 3 / 8, 2 / 5, 1 / 3, 1 / 2)[k]
    return a + share * (b - a), b - share * (b - a) + 0.01 * (k == 4)


GOLDEN = (5**0.5 - 1) / 2
RULES = {
    "golden": ({}, two_points(lambda a, b, _: (b - GOLDEN * (b - a), a + GOLDEN * (b - a)))),
    "fibonacci": ({"evaluations": 6, "gap": 0.01}, two_points(fibonacci)),
    "dichotomous": ({"gap": 0.02}, two_points(lambda a, b, _: ((a + b) / 2 - 0.01, (a + b) / 2 + 0.01))),
    "halving": ({}, halving),
    "bisection": ({}, by_slope(lambda a, b: (a + b) / 2)),
    "secant": ({}, by_slope(lambda a, b: (a * slope(b) - b * slope(a)) / (slope(b) - slope(a)))),
}


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize("name", RULES)
def test_each_round(name, maximize):
    (options, rule), interval = RULES[name], (-1, 3)
    formula = "3x-e^x" if maximize else "e^x-3x"
    report = search(formula, line_search=name, interval=interval, iterations=5, maximize=maximize, **options)
    data = report.to_dict()
    assert (data["status"], len(data["rounds"])) == ("completed", 5)
    for k, found in enumerate(data["rounds"]):
        interval = rule(*interval, k)
        assert [end["value"] for end in found["interval"]] == pytest.approx(interval)
    assert "Discard" in prose(report) and "The last interval runs from" in prose(report).partition("Answer")[2]
    best, (low, high) = data["result"]["best"], interval
    inside = [trial["t"]["value"] for trial in data["trials"] if low - 1e-9 <= trial["t"]["value"] <= high + 1e-9]
    assert best["x"][0]["value"] == pytest.approx(min([*inside, (low + high) / 2], key=lambda x: math.exp(x) - 3 * x))
    assert len(report._source.chart(report._options).panels[0].bars) == 6


@pytest.mark.parametrize(
    "options", [{"line_search": name} for name in (*RULES, "parabola")] + [{"line_search": "newton", "x0": 3}]
)
def test_each_search_reaches_its_accuracy(options):
    data = search("e^x-3x", accuracy="1e-6", **options).to_dict()
    assert data["status"] == "converged" and data["result"]["x"][0]["value"] == pytest.approx(math.log(3), abs=2e-6)


@pytest.mark.parametrize(("name", "rounds"), [("halving", 4), ("bisection", 4), ("golden", 5), ("fibonacci", 5)])
def test_a_percentage_is_one_of_the_first_interval(name, rounds):
    """2⁴, 1.618⁵ and F₆ = 13 are the first to pass 10."""
    assert len(search("(x-31)^2", line_search=name, interval="0,70", accuracy="10%").to_dict()["rounds"]) == rounds


@pytest.mark.parametrize(
    ("formula", "options", "ok", "said"),
    [
        ("x^2", {"line_search": "bisection", "interval": "1,2"}, True, "go on all the same.* closed in on an end"),
        ("-x^2", {"line_search": "bisection", "interval": "-1,2"}, False, "no sign change"),
        ("x^2", {"line_search": "secant", "interval": "1,2"}, False, "no sign change"),
        ("-x^2", {"line_search": "secant", "interval": "-1,2"}, False, "no sign change from negative to positive"),
        ("x^4-2x^2", {"interval": "-2,3"}, True, "not unimodal on this interval: it rises and then falls again, at 0"),
        ("sin(x)", {"line_search": "halving", "interval": "0,12"}, True, "not unimodal .* at about 1.5"),
        ("x", {"line_search": "dichotomous", "interval": "0,1"}, True, "closed in on an end"),
        (
            "(x-1)^2",
            {"line_search": "bisection", "interval": "0,4"},
            True,
            "Only that point is left.* is a local minimum",
        ),
        ("|x-1|", {"line_search": "bisection", "interval": "0,4"}, True, "no value.* Only that point is left"),
        ("x^3-3x", {"line_search": "newton", "x0": -2}, True, "local maximum. That is not the minimum"),
        ("x^3-3x", {"line_search": "newton", "x0": 0}, False, "second derivative is zero"),
        ("sqrt(1+x^2)", {"line_search": "newton", "x0": 2}, False, "run away"),
        ("x-ln(x)", {"line_search": "newton", "x0": 3}, False, "has no value"),
        ("x^3/3+x", {"line_search": "newton", "x0": "2"}, True, "have not settled"),
        ("-x^2", {"line_search": "parabola", "through": "0,1,2"}, False, "No parabola that opens upward"),
        ("x^2-x", {"line_search": "parabola", "through": "1,2,3"}, True, "global minimum"),
    ],
)
def test_what_a_search_says(formula, options, ok, said):
    report = search(formula, **options)
    assert report.ok == ok and re.search(said, prose(report)), prose(report)
    assert ("not unimodal" in prose(report)) <= ("unimodal" in said or formula == "-x^2")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"line_search": "halving", "interval": "-1,1"}, "pole"),
        ({"line_search": "parabola", "through": "-1,1,2"}, "pole"),
        ({"line_search": "newton"}, "needs a start point"),
        ({"x0": 1, "interval": "1,2"}, "each say where the search starts"),
        ({"line_search": "exact"}, "is one of golden"),
        ({"line_search": "fibonacci", "interval": "1,2", "evaluations": 4, "iterations": 4}, "make 3 rounds"),
        ({"line_search": "fibonacci", "interval": "1,2", "evaluations": 4, "gap": 0.5}, "--gap must be below 0.2"),
        ({"line_search": "dichotomous", "interval": "1,2", "gap": 0.1, "accuracy": 0.1}, "--gap"),
        ({"line_search": "parabola", "through": "1,1,2"}, "three different"),
        ({"interval": "1,2", "gap": 0.1}, "no part in the golden"),
    ],
)
def test_refusals(options, cause):
    with pytest.raises(StepsolverError, match=cause):
        search("x+1/x", **options)


F = "x^4+x y+(1+y)^2"


def value(x):
    return x[0] ** 4 + x[0] * x[1] + (1 + x[1]) ** 2


def gradient(x):
    return np.array([4 * x[0] ** 3 + x[1], x[0] + 2 + 2 * x[1]])


def momentum(x):
    v = 0
    while True:
        v = 0.8 * v + gradient(x)
        yield (x := x - 0.05 * v)


def adam(x):
    m = v = 0
    for k in range(1, 99):
        m, v = 0.9 * m + 0.1 * gradient(x), 0.999 * v + 0.001 * gradient(x) ** 2
        yield (x := x - 0.1 * m / (1 - 0.9**k) / (np.sqrt(v / (1 - 0.999**k)) + 1e-8))


def marquardt(x, mu=0.01):
    while True:
        new = x - np.linalg.solve(np.array([[12 * x[0] ** 2, 1], [1, 2]]) + mu * np.eye(2), gradient(x))
        if value(new) < value(x):
            yield (x := new)
            mu /= 8
        mu *= 2


def coordinate(x):
    while True:
        yield (x := np.array([-np.cbrt(x[1] / 4), x[1]]))
        yield (x := np.array([x[0], -1 - x[0] / 2]))


@pytest.mark.parametrize("maximize", [False, True])
@pytest.mark.parametrize(
    ("rule", "options"),
    [(momentum, {"momentum": 0.8, "step": 0.05}), (adam, {}), (marquardt, {"damping": 0.01}), (coordinate, {})],
)
def test_each_iterate(rule, options, maximize):
    solution = solve(
        f"-({F})" if maximize else F, "0,0", method=rule.__name__, iterations=5, maximize=maximize, **options
    )
    assert len(solution.iterations) == 5
    for step, expected in zip(solution.iterations, rule(np.zeros(2)), strict=False):
        assert list(map(float, step.x_next)) == pytest.approx(expected, abs=1e-12)
    assert ("so we double it" in prose(solution)) == (rule is marquardt)


def test_velocity_carries_on_through_a_stationary_point():
    solution = solve("x^2", 1, method="momentum", step=0.5, iterations=2)
    assert [float(step.x_next[0]) for step in solution.iterations] == [0, -0.9] and "carry us on" in prose(solution)


def test_adam_without_epsilon():
    assert (
        solve("x^2+y^2", "1,0", method="adam", epsilon=0, iterations=1).to_dict()["result"]["x"][0]["exact"] == "9/10"
    )


@pytest.mark.parametrize("method", ["steepest", "cg", "newton", "bfgs", "coordinate", "marquardt", "momentum"])
def test_a_given_direction(method):
    solution = solve("x^2+3y^2", "6,3", method=method, direction="-1,0", line_search="exact", iterations=2)
    assert solution.iterations[0].x_next == (0, 3) and "= −12 < 0, so it leads downhill" in prose(solution)
    uphill = solve("x^2+3y^2", "6,3", method=method, direction="3,-2")
    assert (uphill.status, uphill.ok) == ("stalled", False) and "= 0, which is not negative" in prose(uphill)


@pytest.mark.parametrize(
    ("f", "options", "sentence"),
    [
        (
            "x^2+54/x",
            {"interval": "1,5", "line_search": "secant", "iterations": 3},
            "midpoint is lower than at the last",
        ),
        ("x^2", {"interval": "0,1", "line_search": "bisection"}, "is itself a stationary point"),
        ("x^2+54/x", {"interval": "0,5", "line_search": "fibonacci", "iterations": 3}, "accuracy of 0.0001 takes 24"),
        ("x^4/4 - x^2 + 2x", {"x0": "0", "line_search": "newton"}, "in a cycle"),
        ("x atan(x) - ln(1+x^2)/2", {"x0": "1.5", "line_search": "newton", "iterations": 4}, "not settling"),
        ("(x-2)^2", {"interval": "0,4", "line_search": "dichotomous", "iterations": 1}, "They are equal"),
        (
            r"\begin{cases} -3x & x \le 2 \\ (x-20)/3 & x > 2 \end{cases}",
            {"interval": "0,3"},
            "local minimum lies in it",
        ),
        (r"\begin{cases} -3x & x < 2 \\ x & x \ge 2 \end{cases}", {"interval": "0,3"}, "We have not shown"),
    ],
)
def test_an_awkward_search_says_what_happened(f, options, sentence):
    assert sentence in " ".join(search(f, **options).render("text").split())


def test_a_given_direction_is_not_called_the_steepest():
    options = {"x0": "1,1", "direction": "-1,-2", "iterations": 1}
    assert "that of steepest" not in prose(solve("x^2+3y^2", method="cg", **options))
    # ∇f = (2, 6), so the product is −14. SᵀS would be 5.
    page = solve("x^2+3y^2", style="quadratic", **options).render("latex")
    assert "S_0^T S_0" not in page
    assert "= -14" in page


def test_a_restart_at_the_minimum_has_no_direction_to_normalize():
    options = {"method": "adam", "line_search": "exact", "epsilon": 0, "unit_direction": True}
    assert solve("99v^4 + 2u^2 + v^2", "1,1", iterations=3, **options).x == (0, 0)
