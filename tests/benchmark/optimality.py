"""extrema and hessian against the README's command: python -m tests.benchmark.optimality."""

import json
import statistics
import subprocess
import sys
from pathlib import Path

from ..support import NOTES_A, STEPSOLVE

TEXTBOOK = {
    "Stationary points": ["extrema", "x^3 - 3xy + y^3"],
    "Lagrange multipliers": ["extrema", "xy s.t. x^2 + 4y^2 = 8"],
    "KKT conditions": ["extrema", "min (x - 2)^2 + (y - 1)^2 s.t. x + y <= 2, x >= 0"],
    "Convexity": ["hessian", "x^2/y s.t. y > 0", "--at", "1,1"],
}
_CASES = Path(__file__).parents[1] / "tasks" / "optimality.jsonl"
_ROUNDS, _FINALISTS = 5, 3


def measures(medians):
    """Rows of a name, a value, a sense and a target. `medians` is the benchmark's own timer."""
    cases = map(json.loads, _CASES.read_text(encoding="utf-8").splitlines())
    commands = {case["name"]: [*STEPSOLVE, *case["arguments"]] for case in cases if "exit" not in case["expected"]}
    once = medians(commands, 1)[0]
    slowest = sorted(once, key=once.get)[-_FINALISTS:]
    timed = {name: [*STEPSOLVE, *arguments] for name, arguments in TEXTBOOK.items()}
    timed |= {name: commands[name] for name in slowest} | {"README": [*STEPSOLVE, NOTES_A, "--x0", "0,0"]}
    seconds = medians(timed, _ROUNDS)[0]
    rows = [(f"{name} ÷ README command", seconds[name] / seconds["README"], "≤", 3) for name in TEXTBOOK]
    worst = max(seconds[name] for name in slowest) / seconds["README"]
    return [*rows, (f"Slowest of {len(commands)} textbook cases ÷ README command", worst, "≤", 10), *referee_rows()]


def referee_rows():
    def ratios(arguments):
        command = [sys.executable, "-m", "tests.benchmark.referee", *arguments]
        runs = [subprocess.run(command, capture_output=True, text=True, check=True).stdout for _ in range(_ROUNDS)]
        return [statistics.median(map(float, column)) for column in zip(*map(str.split, runs), strict=True)]

    whole, working = map(max, zip(*map(ratios, TEXTBOOK.values()), strict=True))
    return [
        ("With the referee ÷ without, the worst of four", whole, "≤", 1.15),
        ("The same, leaving out the imports", working, "≤", 1.15),
    ]


if __name__ == "__main__":
    from .__main__ import medians

    rows = measures(medians)
    for name, value, sense, target in rows:
        print(f"{name:52} {value:7.2f}   {sense} {target}{'' if value <= target else '   MISSED'}")
    sys.exit(any(value > target for _, value, _, target in rows))
