"""Command lines whose results come from a named source or an independent calculation.

A string must equal the exact value, and a number must be close to the approximate one.
"""

import json
import re
from pathlib import Path

import pytest
import sympy

from stepsolver.cli import main

FILES = sorted(Path(__file__).with_name("cases").glob("*.jsonl"))
CASES = [json.loads(line) for file in FILES for line in file.read_text(encoding="utf-8").splitlines()]


def assert_same(found, expected, tolerance):
    if isinstance(expected, list):
        for pair in zip(found, expected, strict=True):
            assert_same(*pair, tolerance)
    elif isinstance(expected, str):
        assert (found["exact"] if isinstance(found, dict) else found) == expected
    else:
        assert found["value"] == pytest.approx(expected, rel=tolerance, abs=tolerance)


def assert_same_formulas(found, expected):
    for texts in zip(found, expected, strict=True):
        gap = sympy.sympify(texts[0]) - sympy.sympify(texts[1])
        for k in (1, 2, 3, 6):
            values = {x: k if x.name == "k" else sympy.Rational(ord(x.name), 41 + k) for x in gap.free_symbols}
            assert "." not in texts[0] and abs(gap.subs(values).evalf(60)) < 1e-40


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, capfd):
    expected = dict(case["expected"])
    status, tolerance = expected.pop("exit", 0), expected.pop("tolerance", 1e-8)
    says, never_says = expected.pop("says", ""), expected.pop("never_says", None)
    if says or never_says:
        main([*case["arguments"], "--format", "text"])
        text = " ".join("".join(capfd.readouterr()).split())
        assert re.search(says, text) and not (never_says and re.search(never_says, text))
    assert main([*case["arguments"], "--format", "json"]) in (status if isinstance(status, list) else [status])
    out, err = capfd.readouterr()
    if status == 2:
        assert err.startswith("stepsolve: ") and not out
        return
    document = json.loads(out)
    steps, result = document.get("iterations", []), document.get("result", {})
    found = {"intervals": [r["interval"] for r in document.get("rounds", ())]}
    found["first_interval"] = found["intervals"][0] if found["intervals"] else None
    found["new_points"] = [r["x"] for r in document.get("rounds", ())]
    for value in expected.pop("trials", ()):
        assert pytest.approx(value, abs=tolerance) in [trial["t"]["value"] for trial in document["trials"]]
    if "kind_is_not" in expected:
        assert result["kind"] not in expected.pop("kind_is_not")
    if "forms" in expected:
        for step, point in zip(steps, expected.pop("forms"), strict=True):
            assert_same_formulas([x["form"] for x in step["x_next"]], point)
    if "general_iterate" in expected:
        assert_same_formulas(document["general_iterate"], expected.pop("general_iterate"))
    if "count" in expected:
        assert len(steps) == expected.pop("count")
    found |= document | result | {"end": result.get("x")}
    found |= {"x": [step["x_next"] for step in steps], "t": [step["step"] for step in steps]}
    for key, value in (expected.pop("keys", {}) | expected).items():
        assert_same(found[key], value, tolerance)
