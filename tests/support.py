"""Problems and tools that several test files use."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
SAMPLES = ROOT / "samples"
STEPSOLVE = [str(Path(sys.executable).with_name("stepsolve"))]

NOTES_A = "x1-x2+2*x1**2+2*x1*x2+x2**2"
NOTES_B = "x1^2 + x1(1 - x2) + x2^2 - x2x3 + x3^2 + x3"
EXAMPLE_5_10 = "x1^2+2x2^2+2x3^2+2x1x2+2x2x3"
ROSENBROCK = "100(y-x^2)^2+(1-x)^2"

# A package, a class, a language or a font that this TeX does not have.
_LACKING = re.compile(
    r"File `[\w-]+\.(?:sty|cls|ldf|def|tex)' not found|babel Error: Unknown option [`']\w+'"
    r"|Font \S+ (?:at \S+ )?not loadable|The font \"[^\"]+\" cannot be|I can't find (?:the format )?file"
)


def stepsolve(*arguments, **settings):
    """Run the real command. No run may end in a traceback or an internal error."""
    settings = {"stdin": subprocess.DEVNULL if "input" not in settings else None, "encoding": "utf-8"} | settings
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"} | settings.pop("env", {})
    done = subprocess.run([*STEPSOLVE, *map(str, arguments)], capture_output=True, env=environment, **settings)
    assert "Traceback" not in done.stderr and "internal error" not in done.stderr, done.stderr
    assert "is withdrawn" not in done.stderr, done.stderr
    return done


def prose(report, **options):
    """The terminal text on one line, for finding sentences in."""
    return " ".join(report.render("text", **options).split())


def tool(*names):
    """The path of an outside program, or a skip."""
    return next(filter(None, map(shutil.which, names)), None) or pytest.skip(f"{names[0]} is not installed")


def compile_latex(source, folder, engine="pdflatex", slack=0):
    """The PDF, once the log shows no error and nothing more than `slack` points past a margin."""
    (folder / "page.tex").write_text(source, encoding="utf-8")
    command = [tool(engine), "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "page.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode and (lacking := _LACKING.search(done.stdout.replace("\n", ""))):
        pytest.skip(f"Part of TeX is not installed: {lacking[0]}")
    assert done.returncode == 0, done.stdout[-400:]
    log = (folder / "page.log").read_text(errors="replace")
    faults = re.findall(r"Missing character.*|.*multiply defined.*", log)
    faults += [line for line, points in re.findall(r"(Overfull .*?\(([\d.]+)pt.*)", log) if float(points) > slack]
    assert not faults, faults
    return folder / "page.pdf"


def in_article(*fragments, options="11pt", preamble=""):
    """Fragments in a plain document with the narrowest standard line, and only the packages that they name."""
    packages = {name for fragment in fragments for name in re.search(r"\\usepackage\{(.*?)\}", fragment)[1].split(", ")}
    head = f"\\documentclass[{options}]{{article}}\n\\usepackage{{{','.join(sorted(packages))}}}\n{preamble}"
    return "\n".join([head, r"\begin{document}", *fragments, r"\end{document}"])


def pdf_text(path, *flags):
    return subprocess.run(
        [tool("pdftotext"), *flags, path, "-"], capture_output=True, encoding="utf-8", check=True
    ).stdout
