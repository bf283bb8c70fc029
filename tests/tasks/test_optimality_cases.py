"""Textbook problems for extrema and hessian. The values come from the source named, or an independent calculation."""

import json
from pathlib import Path

import pytest
import sympy

from stepsolver.cli import main

from ..proof.extrema import proofread

CASES = list(map(json.loads, Path(__file__).with_name("optimality.jsonl").read_text(encoding="utf-8").splitlines()))


def close(expected):
    return pytest.approx(expected, rel=1e-7, abs=1e-7)


def values(numbers):
    return [number["value"] for number in numbers]


def assert_points(found, expected):
    assert [values(point["x"]) for point in found] == [close(point["x"]) for point in expected]
    for point, wanted in zip(found, expected, strict=True):
        assert (point["f"]["value"], point["kind"]) == (close(wanted["f"]), wanted["kind"])
        if "multipliers" in wanted:
            assert values(point["multipliers"]) == close(wanted["multipliers"])


def assert_optimum(found, expected):
    if expected == "none":
        assert found == "none"
        return
    assert found["f"]["value"] == close(expected["f"])
    for point in expected.get("points", ()):
        assert close(point) in list(map(values, found["points"]))


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, capfd):
    expected = dict(case["expected"])
    status = expected.pop("exit", 0)
    assert main([*case["arguments"], "--format", "json"]) == status
    found = json.loads(capfd.readouterr().out)
    for key, value in expected.items():
        if key == "points":
            assert_points(found[key], value)
        elif key in ("minimum", "maximum"):
            assert_optimum(found[key], value)
        elif key == "hessian":
            gaps = sympy.Matrix(sympy.sympify(found[key])) - sympy.Matrix(sympy.sympify(value))
            assert gaps.applyfunc(sympy.simplify).is_zero_matrix
        else:
            assert (bool(found[key]) if key == "families" else found[key]) == value

    assert main([*case["arguments"], "--format", "latex"]) == status
    latex = capfd.readouterr().out
    assert "No short way" not in latex and "Newton" not in latex
    tally = proofread(latex)
    assert (tally.failures, tally.unread) == ([], [])
