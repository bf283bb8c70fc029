"""Command lines whose results come from a named source or an independent calculation.

A string must equal the exact value, and a number must be close to the approximate one.
"""

import json
from pathlib import Path

import pytest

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


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case, capfd):
    expected = dict(case["expected"])
    status, tolerance = expected.pop("exit", 0), expected.pop("tolerance", 1e-8)
    assert main([*case["arguments"], "--format", "json"]) == status
    out, err = capfd.readouterr()
    if status == 2:
        assert err.startswith("stepsolve: ") and not out
        return
    document = json.loads(out)
    steps, result = document.get("iterations", []), document.get("result", {})
    for value in expected.pop("trials", ()):
        assert pytest.approx(value, abs=tolerance) in [trial["t"]["value"] for trial in document["trials"]]
    if "count" in expected:
        assert len(steps) == expected.pop("count")
    found = document | result | {"end": result.get("x")}
    found |= {"x": [step["x_next"] for step in steps], "t": [step["step"] for step in steps]}
    for key, value in (expected.pop("keys", {}) | expected).items():
        assert_same(found[key], value, tolerance)
