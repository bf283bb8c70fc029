"""A quick share of the seeded awkward problems, and the judge's own teeth."""

import copy

import pytest

from stepsolver import extrema, hessian

from .awkward.judge import faults
from .awkward.problems import GENERATORS, Problem
from .awkward.trial import trial


@pytest.mark.parametrize("family", range(len(GENERATORS)))
def test_no_verdict_is_false_or_withdrawn(family):
    outcomes = [trial(family + len(GENERATORS) * round) for round in range(12)]
    assert [found for found in outcomes if found.false or found.error] == []
    assert sum(not found.refused for found in outcomes) >= 8


def test_the_judge_sees_false_verdicts():
    relations = (("y^2", "<=", "x"), ("y", "<=", "2-x"))
    posed = Problem("", "extrema", "x", "x s.t. y^2 <= x, y <= 2-x", {}, relations)
    true = extrema(posed.text).to_dict()
    assert faults(posed, true, "") == []
    lower = copy.deepcopy(true)
    lower["maximum"]["f"]["value"] = 1
    swapped = true | {"points": [point | {"kind": "minimum"} for point in true["points"]]}
    for false in (lower, swapped, true | {"minimum": "none"}, true | {"status": "infeasible"}):
        assert faults(posed, false, "")
    cubic = Problem("", "hessian", "x^3", "x^3", {})
    assert faults(cubic, hessian("x^3").to_dict() | {"convexity": "convex"}, "")
