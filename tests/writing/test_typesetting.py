"""The LaTeX compiles inside the margins, KaTeX reads the Markdown, and the terminal text is clean."""

import json
import re
import subprocess
from functools import cache
from itertools import product

import pytest

from stepsolver import check, field, gradient, key, search, solve

from ..support import EXAMPLE_5_10, NOTES_A, ROOT, ROSENBROCK, SAMPLES, compile_latex, in_article, pdf_text, tool

NOTATIONS = ("tuple", "column", "ij", "superscript", "transpose")
EXPONENTIALS = "exp(x+3y-0.1)+exp(x-3y-0.1)+exp(-x-0.1)"
TWELVE = "+".join(f"{i}(x{i}-1)^2+x{i}x{i % 12 + 1}" for i in range(1, 13))


@cache
def reports(group):
    if group == "notations":
        pairs = product(("chain", "substitute", "quadratic"), NOTATIONS)
        return [solve(EXAMPLE_5_10, (2, 4, 10), iterations=3, style=s, notation=n, analysis=True) for s, n in pairs]
    if group == "methods":
        pairs = product(("steepest", "cg", "newton", "dfp", "bfgs"), ("exact", "golden", "parabola", "armijo", "fixed"))
        problems = [(ROSENBROCK, (-1.2, 1)), (EXPONENTIALS, (-1, 1)), (EXAMPLE_5_10, (2, 4, 10)), ("x^2-ln(x)", 2)]
        return [
            solve(*problems[i % 4], iterations=2, method=m, line_search=s, notation=NOTATIONS[i // 4 % 5])
            for i, (m, s) in enumerate(pairs)
        ]
    if group == "ugly":
        return [
            solve(EXAMPLE_5_10, (2, 4, 10), iterations=5, numbers="exact"),
            solve(EXAMPLE_5_10, (2, 4, 10), tol=0.005, detail=2, places=12, stop="value"),
            solve(TWELVE, [0] * 12, iterations=2, method="bfgs", notation="column", analysis=True),
            solve("(x+2y-1)^12+x^6-y+y^2", (1, 0.5), iterations=2, style="substitute", stop="step", tol=1e-9),
            solve("sqrt(1+sqrt(1+sqrt(1+sqrt(1+sqrt(x^2+3y^2+1)))))", (3, 1), iterations=1, method="newton"),
            solve("(x^4+y^4+x^3y+2x^2y^2+17xy^3+123x+456y+789)/(1+x^2+y^2+x^2y^2)", (1, 2), iterations=2),
            solve("price^2+3price*cost_a+9cost_a^2", (1e7, 1e-7), vars="price,cost_a", scale=True, gradient="central"),
            solve("x^2+10y^2", (5, 1), line_search="fixed", iterations=60, detail=1, round=2),
            solve("x^2+3y^2", (6, 3), unit_direction=True, method="cg"),
        ]
    return [
        search("2-4a+e^a", line_search="parabola", step=2.618034),
        search("0.5-x1*e^(-x1^2)", interval="0,2"),
        gradient("xy^2sin(z)+e^x", "1,2,3", direction="1,1,1", gradient="forward", notation="ij"),
        field("r^2 sin(theta) cos(phi)", coords="spherical", at="2,pi/3,0"),
        field("r^2 cos(theta), r sin(theta)^2, cos(phi)/r", coords="spherical", at="1,1,1"),
        check("x1^2+3x2^2", "6,3", SAMPLES / "script.txt"),
        *(key(SAMPLES / "course-notes.toml", part) for part in ("solutions", "answers", "questions")),
    ]


GROUPS = pytest.mark.parametrize("group", ["notations", "methods", "ugly", "commands"])


@GROUPS
def test_fragments_fit_a_plain_article_together(group, tmp_path):
    pdf = compile_latex(in_article(*(report.render("latex") for report in reports(group))), tmp_path)
    assert "Answer" in pdf_text(pdf)


@GROUPS
@pytest.mark.parametrize("beamer", [False, True])
def test_complete_documents_and_slides_fit(group, beamer, tmp_path):
    pages = [
        report.render("latex", standalone=True, beamer=beamer).split(r"\begin{document}") for report in reports(group)
    ]
    bodies = "".join(body.replace(r"\end{document}", "") for _, body in pages)
    assert "Answer" in pdf_text(compile_latex(rf"{pages[0][0]}\begin{{document}}{bodies}\end{{document}}", tmp_path))


def test_frames_fit_a_default_deck(tmp_path):
    frames = "".join(report.render("latex", beamer=True) for report in (*reports("methods"), solve(NOTES_A, (0, 0))))
    deck = rf"\documentclass{{beamer}}\usepackage{{lmodern,amsmath,booktabs}}\begin{{document}}{frames}\end{{document}}"
    assert "Iteration 6" in pdf_text(compile_latex(deck, tmp_path))


def test_an_overfull_line_would_be_noticed(tmp_path):
    with pytest.raises(AssertionError, match="Overfull"):
        compile_latex(in_article(r"% \usepackage{amsmath}" + "\n\\[" + "x" * 99 + "\\]"), tmp_path)


@GROUPS
def test_katex_reads_the_markdown(group):
    if not (ROOT / "tests/katex/node_modules/katex").is_dir():
        pytest.skip("KaTeX is not installed: npm install --prefix tests/katex")
    page = "\n".join(report.render("markdown") for report in reports(group))
    formulas = [(tex, bool(marks)) for marks, tex in re.findall(r"\$(\$?)([^$]+)\$\1", page)]
    command = [tool("node"), ROOT / "tests/katex/check.js"]
    planted = [*formulas, (r"\frac{1", False)]
    refused = json.loads(subprocess.run(command, input=json.dumps(planted), capture_output=True, text=True).stdout)
    assert len(formulas) > 200 and len(refused) == 1, refused
    # What GitHub, Jupyter and Obsidian are known to mangle.
    assert not re.search(r"\\[,{|$]|\}_|\\\\(?!\n)|\{align\*?\}", page)
    assert not any(tex != tex.strip() for tex, display in formulas if not display)


@GROUPS
def test_no_line_is_ugly(group):
    for report in reports(group):
        assert not re.search(r"[-+] [-+]|(?<![\d._^])1t\b|None|[\x00-\x08]|\.\.(?!\.)| ,", report.render("latex"))
        text = report.render("text")
        assert not re.search(r"[\\${}]|frac(?!tion)|−−", text)
        assert max(map(len, text.splitlines())) <= 80
