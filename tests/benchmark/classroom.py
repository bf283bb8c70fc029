"""How long marking a class takes. `python -m tests.benchmark.classroom` measures this alone."""

import re
import tempfile
from pathlib import Path

from stepsolver import generate, key

from ..support import NOTES_A, STEPSOLVE


def classroom_rows(folder, medians, count=120):
    """Rows of (name, value, sense, target). `medians` times commands. Every third script has a slip."""
    (folder / "roster.csv").write_text("id\n" + "".join(f"s{n:03}\n" for n in range(count)))
    made = generate(seed=1, roster=folder / "roster.csv")
    made.save(folder / "set.toml")
    (folder / "scripts").mkdir()
    (folder / "forms").mkdir()
    fingerprints = re.findall(r'data-fingerprint="(\w+)"', key(made, "form").render())
    for n, solution in enumerate(key(made).solutions):
        lines, form = [], ["stepsolver answers 1", f"Student: s{n:03}", f"Problem 1 [{fingerprints[n]}]"]
        for it in solution.iterations:
            step = it.step * (2 if n % 3 == it.k - 1 == 0 else 1)
            lines += [
                f"Iteration {it.k + 1}",
                f"The gradient is grad f(X{it.k}) = {it.gradient}, so S{it.k} = {it.direction}.",
            ]
            lines += [f"The line search gives t{it.k} = {step}, and X{it.k + 1} = {it.x_next}."]
            form += [f"t{it.k} = {step}", f"X{it.k + 1} = {it.x_next}"]
        (folder / f"scripts/s{n:03}.txt").write_text("\n".join(lines))
        (folder / f"forms/s{n:03}.txt").write_text("\n".join([*form, "End"]))
    commands = {"plain": [*STEPSOLVE, NOTES_A, "--x0", "0,0"]}
    for kind in ("scripts", "forms"):
        outputs = ["--grades", folder / f"{kind}.csv", "--feedback", folder / f"{kind}-feedback"]
        commands[kind] = [*STEPSOLVE, "mark", folder / "set.toml", folder / kind, *outputs]
    times, _ = medians(commands, 5)
    return [
        (f"Marking {count} {kind} ÷ README command", times[kind] / times["plain"], "≤", 10)
        for kind in ("scripts", "forms")
    ]


if __name__ == "__main__":
    from .__main__ import medians

    with tempfile.TemporaryDirectory() as temporary:
        for name, value, sense, target in classroom_rows(Path(temporary), medians):
            print(f"{name:52} {value:7.2f}   {sense} {target}")
