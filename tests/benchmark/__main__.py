import compileall
import os
import platform
import random
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import stepsolver

from ..support import EXAMPLE_5_10, NOTES_A, ROSENBROCK, STEPSOLVE
from .classroom import classroom_rows
from .documents import document_rows
from .linear import measures as linear_rows
from .optimality import measures as optimality_rows
from .page import page_rows
from .rivals import bare_sympy, maxima_script
from .warm import warm

ROUNDS = 11
EXPONENTIALS = "exp(x+3y-0.1)+exp(x-3y-0.1)+exp(-x-0.1)"


def process(command):
    """Seconds and peak megabytes."""
    begun = time.perf_counter()
    child = subprocess.Popen(
        list(map(str, command)), stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = status
    assert status == 0, command
    return time.perf_counter() - begun, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def medians(commands, rounds):
    """The commands take turns, so that a busy moment falls on all alike. The first round only warms the caches."""
    runs = [{name: process(command) for name, command in commands.items()} for _ in range(rounds + 1)][1:]
    seconds = {name: statistics.median(run[name][0] for run in runs) for name in commands}
    return seconds, {name: max(run[name][1] for run in runs) for name in commands}


def quadratics(count):
    """Different problems, none of which ends before its fourth iteration."""
    draw, found = random.Random(1), {}
    while len(found) < count:
        a, c, d, e = (draw.randint(1, 6) for _ in range(4))
        b, start = draw.randint(-3, 3), (draw.randint(-3, 3), draw.randint(-3, 3))
        g = (2 * a * start[0] + b * start[1] + d, b * start[0] + 2 * c * start[1] - e)
        eigenvector = g[0] * (b * g[0] + 2 * c * g[1]) == g[1] * (2 * a * g[0] + b * g[1])
        if b and b * b < 4 * a * c and not eigenvector:
            found[f"{a}*x1^2 {b:+}*x1*x2 + {c}*x2^2 + {d}*x1 - {e}*x2"] = start
    return list(found.items())


def main(folder):
    # As an installation does. Without it a checkout may be compiled again on every run.
    compileall.compile_dir(Path(stepsolver.__file__).parent, quiet=1)
    problems = quadratics(1_010)
    readme = [*STEPSOLVE, NOTES_A, "--x0", "0,0"]
    commands = {
        "import sympy": [sys.executable, "-c", "import sympy"],
        "README": readme,
        "Example 5.10": [*STEPSOLVE, EXAMPLE_5_10, "--x0", "2,4,10", "--tol", "0.005"],
        "Rosenbrock, 100 iterations": [*STEPSOLVE, ROSENBROCK, "--x0", "-1.2,1", "--root", "nearest", "-n", "100"],
        "Three exponentials, 20 iterations": [*STEPSOLVE, EXPONENTIALS, "--x0", "-1,1", "-n", "20"],
        "A letter, 4 iterations": [*STEPSOLVE, "(x1^2+g x2^2)/2", "--x0", "g,1", "--keep", "g>0", "-n", "4"],
    }
    if shutil.which("maxima"):
        scripts = {"cold": ([(NOTES_A, (0, 0))], 6), "empty": ([], 4), "hundred": (problems[:100], 4)}
        for name, arguments in scripts.items():
            (folder / f"{name}.mac").write_text(maxima_script(*arguments))
            commands[name] = ["maxima", "--very-quiet", "--batch", folder / f"{name}.mac"]
    whole, _ = medians(commands, ROUNDS)

    growth = {}
    for size in (100, 1_000):
        growth["iterations", size] = [*STEPSOLVE, ROSENBROCK, "--x0", "-1.2,1", "--root", "nearest", "-n", size]
        rows = "".join(f'{text},"{x},{y}",4\n' for text, (x, y) in problems[:size])
        (folder / f"{size}.csv").write_text(f"f,x0,iterations\n{rows}")
        growth["problems", size] = [*STEPSOLVE, "key", folder / f"{size}.csv", "--format", "latex"]
    scaled, memory = medians(growth, 3)

    mine, script = warm(bare_sympy, problems[:100], problems[-10:])
    imports = [
        subprocess.run(
            [sys.executable, "-X", "importtime", "-m", "stepsolver", flag], capture_output=True, text=True
        ).stderr
        for flag in ("--help", "--version")
    ]

    rows = [("README command ÷ import sympy", whole["README"] / whole["import sympy"], "≤", 1.15)]
    rows.append(("SymPy modules loaded by --help and --version", sum(log.count("sympy") for log in imports), "≤", 0))
    rows.append(("Bare SymPy script ÷ stepsolver, warm", script / mine, "≥", 7))
    rows += [(f"{name} ÷ README command", whole[name] / whole["README"], "≤", 2) for name in list(commands)[2:6]]
    rows += document_rows(folder, medians, quadratics(1_200)) + page_rows(medians)
    rows += optimality_rows(medians) + linear_rows(medians)
    rows += classroom_rows(folder, medians)
    for what in ("iterations", "problems"):
        rows.append((f"1,000 {what} ÷ 100", scaled[what, 1_000] / scaled[what, 100], "≤", 12))
        rows.append((f"Peak MB, 1,000 {what}", memory[what, 1_000], "≤", 300))
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores\n")
    misses = 0
    for name, value, sense, target in rows:
        met = value <= target if sense == "≤" else value >= target
        misses += not met
        print(f"{name:52} {value:7.2f}   {sense} {target}{'' if met else '   MISSED'}")
    print(f"\nREADME command {whole['README']:.3f} s")
    print(f"Warm problem {mine * 1e3:.1f} ms, bare script {script * 1e3:.1f} ms")
    if "cold" in whole:
        each = (whole["hundred"] - whole["empty"]) / 100
        print(f"Maxima ÷ stepsolver: cold {whole['cold'] / whole['README']:.2f}, per problem {each / mine:.2f}")
    else:
        print("Maxima is not installed, so it was not measured.")
    return bool(misses)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        sys.exit(main(Path(temporary)))
