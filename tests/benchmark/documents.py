"""How long a PDF keeps one waiting. `python -m tests.benchmark.documents` measures this alone."""

import tempfile
from pathlib import Path

from ..support import NOTES_A, STEPSOLVE


def document_rows(folder, medians, problems):
    """Rows of (name, value, sense, target). `medians` times commands; `problems` are 120 pairs of f and a start."""
    rows = "".join(f'{text},"{x},{y}",3\n' for text, (x, y) in problems)
    (folder / "class.csv").write_text(f"f,x0,iterations\n{rows}")
    key = [*STEPSOLVE, "key", folder / "class.csv", "-o", folder / "key.pdf"]
    readme = [*STEPSOLVE, NOTES_A, "--x0", "0,0"]
    keys, _ = medians({"with": key, "without": [*key, "--no-plot"]}, 3)
    one, _ = medians({"pdf": [*readme, "-o", folder / "one.pdf"], "plain": readme}, 11)
    return [
        (f"PDF key of {len(problems)} with figures ÷ without", keys["with"] / keys["without"], "≤", 2),
        ("README problem as a PDF ÷ README command", one["pdf"] / one["plain"], "≤", 2.5),
    ]


if __name__ == "__main__":
    from .__main__ import medians, quadratics

    with tempfile.TemporaryDirectory() as temporary:
        for name, value, sense, target in document_rows(Path(temporary), medians, quadratics(120)):
            print(f"{name:52} {value:7.2f}   {sense} {target}")
