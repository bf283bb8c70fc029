"""extrema, hessian, penalty and dual against the README's command: python -m tests.benchmark.optimality."""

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
FURTHER = {
    "Exterior penalty": ["penalty", "min (x-2)^2 + (y-2)^2 s.t. x + y = 0, x >= 1"],
    "Logarithmic barrier": ["penalty", "min x - 2y s.t. 1 + x - y^2 >= 0, y >= 0", "--method", "barrier"],
    "Numerical rounds": ["penalty", "min (x-2)^4 + (x-2y)^2 s.t. x^2 = y", "--mu", "1/10", "-n", "4"],
    "Method of multipliers": ["penalty", "min (x-2)^2 + y^2 s.t. x + y >= 1, y - x >= 2", "--method", "multipliers"],
    "Dual": ["dual", "min x^2 + xy + y^2 - 4x + y s.t. 2x + y <= 2"],
    "Direction": ["extrema", "max xy s.t. x + y <= 4, x >= 0, y >= 0", "--at", "3,1", "--direction", "-1,1"],
    "Constants": ["hessian", "ln(1 + exp(x)) + x^2/2", "--constants"],
    "Hooke-Jeeves": ["x^2 + y^2", "--x0", "3,-4", "--method", "hooke-jeeves", "--tol", "0.6"],
    "Powell": [NOTES_A, "--x0", "0,0", "--method", "powell", "-n", "4"],
}
# A problem, the options of its page by a method of a first course, and those of its page by multipliers.
METHODS = {
    "Closed interval": ("2x^3 - 3x^2 - 12x + 1 on [-2, 3]", "--method=interval", "--method=kkt"),
    "Rectangle": ("x^2 - 2xy + 2y on [0,3] × [0,2]", "--method=boundary", "--method=kkt"),
    "Disc": ("x^2 + 2y^2 - x s.t. x^2 + y^2 <= 1", "--method=boundary", "--method=kkt"),
    "Substitution": ("max xy s.t. 2x + y = 20", "--method=substitution", "--method=lagrange"),
    "Bordered Hessian": ("x^2 y s.t. x^2 + 2y^2 = 6", "--test=bordered", "--test=minors"),
}
_AFTER_IMPORTS = """
import gc, sys, time
gc.disable()
import stepsolver.cli.commands, stepsolver.tasks.extrema
begun = time.process_time()
assert stepsolver.cli.main(sys.argv[1:]) == 0
print(time.process_time() - begun, file=sys.stderr)
"""
_CASES = [Path(__file__).parents[1] / "tasks" / f"{name}.jsonl" for name in ("optimality", "constrained")]
_ROUNDS, _FINALISTS = 5, 3


def measures(medians):
    """Rows of a name, a value, a sense and a target. `medians` is the benchmark's own timer."""
    cases = [json.loads(line) for file in _CASES for line in file.read_text(encoding="utf-8").splitlines()]
    commands = {case["name"]: [*STEPSOLVE, *case["arguments"]] for case in cases if "exit" not in case["expected"]}
    once = medians(commands, 1)[0]
    slowest = sorted(once, key=once.get)[-_FINALISTS:]
    timed = {name: [*STEPSOLVE, *arguments] for name, arguments in (TEXTBOOK | FURTHER).items()}
    timed |= {name: commands[name] for name in slowest} | {"README": [*STEPSOLVE, NOTES_A, "--x0", "0,0"]}
    seconds = medians(timed, _ROUNDS)[0]
    rows = [(f"{name} ÷ README command", seconds[name] / seconds["README"], "≤", 3) for name in TEXTBOOK | FURTHER]
    worst = max(seconds[name] for name in slowest) / seconds["README"]
    rows.append((f"Slowest of {len(commands)} textbook cases ÷ README command", worst, "≤", 10))
    return [*rows, *method_rows(), *referee_rows()]


def method_rows():
    """In processor time, and without the imports, which would hide the difference."""

    def seconds(f, option):
        command = [sys.executable, "-c", _AFTER_IMPORTS, "extrema", f, option]
        return float(subprocess.run(command, capture_output=True, text=True, check=True).stderr)

    def ratio(f, ours, rival):
        return statistics.median(seconds(f, ours) / seconds(f, rival) for _ in range(2 * _ROUNDS + 1))

    return [(f"{name} ÷ the page by multipliers", ratio(*row), "≤", 1) for name, row in METHODS.items()]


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
