"""How long a PDF or a Word file keeps one waiting. `python -m tests.benchmark.documents` measures this alone."""

import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from ..support import NOTES_A, STEPSOLVE


def _key(folder, problems):
    rows = "".join(f'{text},"{x},{y}",3\n' for text, (x, y) in problems)
    (path := folder / f"class-{len(problems)}.csv").write_text(f"f,x0,iterations\n{rows}")
    return [*STEPSOLVE, "key", path, "-o"]


def peak_megabytes(command):
    """Of the command and all the processes that it starts, together, sampled every 20 ms."""
    child, most = subprocess.Popen(list(map(str, command))), 0
    while child.poll() is None:
        with suppress(psutil.Error):
            family = [process := psutil.Process(child.pid), *process.children(recursive=True)]
            most = max(most, sum(member.memory_info().rss for member in family))
        time.sleep(0.02)
    assert child.returncode == 0
    return most / 2**20


def document_rows(folder, medians, problems):
    """Rows of (name, value, sense, target). `medians` times commands; `problems` are 1,200 pairs of f and a start."""
    key, readme = _key(folder, problems[:120]), [*STEPSOLVE, NOTES_A, "--x0", "0,0"]
    commands = {kind: [*key, folder / f"key.{kind}"] for kind in ("tex", "pdf", "docx")}
    keys, _ = medians(commands | {"without": [*commands["pdf"], "--no-plot"]}, 3)
    one, _ = medians({"pdf": [*readme, "-o", folder / "one.pdf"], "plain": readme}, 11)
    return [
        ("PDF key of 120 with figures ÷ without", keys["pdf"] / keys["without"], "≤", 2),
        ("Key of 120 as Word ÷ as LaTeX", keys["docx"] / keys["tex"], "≤", 10),
        ("Key of 120 as PDF ÷ as LaTeX", keys["pdf"] / keys["tex"], "≤", 5),
        ("Peak MB, PDF key of 1,200", peak_megabytes([*_key(folder, problems), folder / "large.pdf"]), "≤", 1_000),
        ("README problem as a PDF ÷ README command", one["pdf"] / one["plain"], "≤", 2.5),
    ]


if __name__ == "__main__":
    from .__main__ import medians, quadratics

    with tempfile.TemporaryDirectory() as temporary:
        for name, value, sense, target in document_rows(Path(temporary), medians, quadratics(1_200)):
            print(f"{name:52} {value:7.2f}   {sense} {target}")
