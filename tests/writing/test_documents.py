"""PDF, Word, the web page, the notebook, the figure and the user's own templates."""

import io
import json
import os
import re
import subprocess
import zipfile
from functools import cache
from xml.etree import ElementTree

import numpy
import pytest

from stepsolver import StepsolverError, check, field, gradient, key, search, solve

from ..support import EXAMPLE_5_10, NOTES_A, ROSENBROCK, SAMPLES, compile_latex, in_article, pdf_text, stepsolve, tool

MATHS = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"


@cache
def solution(name):
    return {
        "notes": lambda: solve(NOTES_A, (0, 0)),
        "5.10": lambda: solve(EXAMPLE_5_10, (2, 4, 10), tol=0.005),
        "rosenbrock": lambda: solve(ROSENBROCK, (-1.2, 1), root="nearest", detail=3),
        "bfgs": lambda: solve(ROSENBROCK, (-1.2, 1), method="bfgs", notation="column", line_search="golden", detail=2),
        "domain": lambda: solve("x^2+y^2-ln(x)-ln(y)", (3, 0.1), notation="superscript"),
        "diverges": lambda: solve("x^4+y^2", (2, 1), line_search="fixed"),
        "curve": lambda: solve("x^4-3x^2+x", 2, line_search="armijo"),
        "huge": lambda: solve("x^2+3y^2", (6e20, 3e20), iterations=3),
        "tiny": lambda: solve("x^2+3y^2", (6e-9, 3e-9), iterations=3),
        "still": lambda: solve("x^2+y^2", (0, 0)),
    }[name]()


@pytest.mark.parametrize("name", ["notes", "5.10", "rosenbrock", "bfgs"])
def test_pdf_has_numbered_pages_and_keeps_its_margins(name, tmp_path):
    solution(name).save(tmp_path / "key.pdf")
    pages = pdf_text(tmp_path / "key.pdf", "-layout").split("\f")[:-1]
    assert [page.split()[-1] for page in pages] == [str(n + 1) for n in range(len(pages))]
    rows = {line.split()[0] for page in pages for line in page.splitlines() if len(line.split()) > 3}
    assert rows >= {str(k) for k in range(len(solution(name).iterations) + 1)} and "Answer" in "".join(pages)
    boxes = re.findall(r'xMin="(.*?)" yMin=".*?" xMax="(.*?)"', pdf_text(tmp_path / "key.pdf", "-bbox"))
    margin = 25 / 25.4 * 72
    assert all(margin - 2 < float(left) and float(right) < 595.3 - margin + 2 for left, right in boxes)


def test_docx_has_native_equations_and_the_figure():
    with zipfile.ZipFile(io.BytesIO(solution("notes").render("docx"))) as docx:
        parts = {
            name: ElementTree.fromstring(docx.read(name))
            for name in docx.namelist()
            if name.endswith((".xml", ".rels"))
        }
        assert any(name.endswith(".png") for name in docx.namelist())
    document = parts["word/document.xml"]
    fractions = {"/".join("".join(part.itertext()) for part in f[-2:]) for f in document.iter(f"{MATHS}f")}
    assert {"24/25", "36/25", "186/125"} <= fractions
    assert "\\" not in "".join(document.itertext()) and "word/footer1.xml" in parts
    # LibreOffice shows neither of these properly.
    assert not [*document.iter(f"{MATHS}eqArr"), *document.iter(f"{MATHS}borderBox")]


def in_chromium(folder, *flags):
    quiet = [
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
    ]
    sandbox = ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    command = [
        tool("chromium", "chromium-browser", "google-chrome"),
        "--headless",
        f"--user-data-dir={folder / 'profile'}",
    ]
    return subprocess.run(
        [*command, *quiet, *sandbox, *flags], capture_output=True, encoding="utf-8", timeout=120
    ).stdout


def test_the_web_page_folds_fits_a_phone_and_prints_whole(tmp_path):
    page = solution("notes").render("html")
    assert not re.search(r'(src|href)="(?!data:)', page)
    probe = """<iframe width=360 height=600></iframe><script>
      const frame = document.querySelector("iframe");
      frame.onload = () => {
        const d = frame.contentDocument, folds = [...d.querySelectorAll("details")];
        const open = () => folds.filter(fold => fold.open).length, counts = [open()];
        folds[0].querySelector("summary").click(); counts.push(open());
        d.querySelector("button").click(); counts.push(open());
        const [top, bottom] = [...d.querySelector("mfrac").children].map(part => part.getBoundingClientRect().top);
        document.body.textContent = JSON.stringify({counts, stacked: top < bottom,
          figure: d.querySelector("figure svg").getBBox().width > 0,
          spills: d.documentElement.scrollWidth > d.documentElement.clientWidth});
      };
      frame.srcdoc = PAGE;</script>"""
    (tmp_path / "probe.html").write_text(
        probe.replace("PAGE", json.dumps(page).replace("</", "<\\/")), encoding="utf-8"
    )
    found = re.search(r"<body>(\{.*\})</body>", in_chromium(tmp_path, "--dump-dom", (tmp_path / "probe.html").as_uri()))
    assert json.loads(found[1]) == {"counts": [0, 1, 6], "stacked": True, "figure": True, "spills": False}
    (tmp_path / "key.html").write_text(page, encoding="utf-8")
    in_chromium(tmp_path, f"--print-to-pdf={tmp_path / 'key.pdf'}", (tmp_path / "key.html").as_uri())
    assert pdf_text(tmp_path / "key.pdf").count("The search direction is") == 6


def test_a_notebook_shows_the_derivation_and_the_figure():
    from IPython.core.formatters import DisplayFormatter

    shown, _ = DisplayFormatter().format(solution("notes"))
    assert r"\frac{24}{25}" in shown["text/markdown"] and "converged after 6" in shown["text/plain"]
    assert "image/png" in DisplayFormatter().format(solution("notes").plot())[0]


@pytest.mark.parametrize("name", ["notes", "bfgs", "domain", "diverges", "curve", "still"])
def test_labels_do_not_overlap(name):
    from matplotlib.backends.backend_agg import FigureCanvasAgg

    figure = solution(name).plot()
    FigureCanvasAgg(figure).draw()
    labels = [text for text in figure.axes[0].texts if text.get_text()]
    assert {"$X_0$", "$x_0$", r"$\mathbf{x}^{(0)}$"} & {label.get_text() for label in labels}
    boxes = [label.get_window_extent() for label in labels]
    assert not any(a.overlaps(b) for index, a in enumerate(boxes) for b in boxes[:index])


def test_contours_pass_through_the_iterates_on_equal_axes():
    axes = solution("notes").plot().axes[0]
    assert axes.get_box_aspect() == pytest.approx(numpy.ptp(axes.get_ylim()) / numpy.ptp(axes.get_xlim()))
    curves = [line.get_data() for line in axes.lines if len(line.get_xdata()) > 10]
    heights = [x - y + 2 * x**2 + 2 * x * y + y**2 for x, y in (map(numpy.array, curve) for curve in curves)]
    assert all(numpy.ptp(height) < 1e-3 for height in heights)
    assert {0, -1, -1.2} <= {round(height.mean(), 3) for height in heights}
    assert [line.get_xydata().tolist() for line in axes.lines if line.get_marker() == "*"] == [[[-1, 1.5]]]


def test_each_kind_of_figure():
    assert len(solution("5.10").plot().axes) == 2
    assert solution("domain").plot().axes[0].patches
    assert max(map(abs, solution("diverges").plot().axes[0].get_xlim())) < 1e4


def test_pgfplots_figures_compile(tmp_path):
    names = ["notes", "5.10", "bfgs", "domain", "diverges", "curve", "still", "huge", "tiny"]
    text = pdf_text(compile_latex(in_article(*(solution(name).render("latex", plot=True) for name in names)), tmp_path))
    assert text.count("Contours of") == 7
    compile_latex(solution("notes").render("latex", plot=True, beamer=True, standalone=True), tmp_path)


def test_figure_files(tmp_path):
    solution("notes").save(tmp_path / "my key.md", plot=True)
    assert "](my%20key-figure.png)" in (tmp_path / "my key.md").read_text()
    assert (tmp_path / "my key-figure.png").read_bytes().startswith(b"\x89PNG")
    for name, start in (("a.svg", b"<?xml"), ("a.pdf", b"%PDF")):
        solution("notes").render("text", plot_file=tmp_path / name)
        assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize("format", ["html", "pdf", "docx"])
def test_every_command_has_every_format(format):
    reports = [
        search("2-4a+e^a"),
        gradient("25x^2+y^2", "0.6,4", direction="1,1", gradient="central"),
        field("r^2, r*z, z^2", coords="cylindrical", at="2,0,3"),
        check("x1^2+3x2^2", "6,3", SAMPLES / "script.txt"),
        key(SAMPLES / "course-notes.toml", no_plot=True),
        solve(EXAMPLE_5_10, (2, 4, 10), iterations=4, numbers="exact", method="steepest", scale=True, analysis=True),
    ]
    for report in reports:
        assert report.render(format).startswith({"html": "<!DOCTYPE", "pdf": b"%PDF", "docx": b"PK"}[format])


def test_templates_override_one_by_one(tmp_path):
    (tmp_path / "answer.j2").write_text(
        "Résultat à 100% : ${{ X(run.iterations | length) }} = {{ run.last.x }}$.", "utf-8"
    )
    (tmp_path / "problem.j2").write_text('Kurs 7.\n\n{% include "default/problem.j2" %}')
    page = solve("x^2+y^2", (1, 1)).render("latex", templates=tmp_path)
    assert r"Résultat à 100\%: $X_1 = (0, 0)$." in page and "Kurs 7.\n\nMinimize" in page and "Iteration 1" in page


@pytest.mark.parametrize(
    "mistake",
    [
        "{% if %}",
        "{{ nonsense }}",
        "{{ run.last.y }}",
        "{{ 1 / 0 }}",
        '{% include "no.j2" %}',
        "{{ run.__class__.__mro__ }}",
    ],
)
def test_a_mistake_in_a_template_gives_its_file_and_line(mistake, tmp_path):
    (tmp_path / "answer.j2").write_text(f"One.\n\n{mistake}\n")
    with pytest.raises(StepsolverError, match=r"answer\.j2, line 3"):
        solve("x^2", 1).render("markdown", templates=tmp_path)


def test_copied_templates_give_the_same_pages_and_are_never_overwritten(tmp_path):
    assert stepsolve("templates", tmp_path / "mine").returncode == 0
    for name, format in (("notes", "latex"), ("bfgs", "text"), ("curve", "markdown")):
        assert solution(name).render(format, templates=tmp_path / "mine") == solution(name).render(format)
    again = stepsolve("templates", tmp_path / "mine")
    assert again.returncode == 2 and "exists already" in again.stderr


def test_a_fraction_in_a_denominator_stays_there_in_the_pdf(tmp_path):
    (tmp_path / "solution.j2").write_text(r"$$\frac{7}{\frac{8}{9}}$$")
    solve("x^2", 1).save(tmp_path / "key.pdf", templates=tmp_path, no_plot=True)
    words = re.findall(r'yMin="(.*?)" xMax=".*?" yMax="(.*?)">(\d)<', pdf_text(tmp_path / "key.pdf", "-bbox"))
    size = {digit: round(float(bottom) - float(top)) for top, bottom, digit in words}
    assert size["7"] > size["8"] == size["9"]


def test_a_letter_that_no_font_has_is_reported(tmp_path, monkeypatch):
    monkeypatch.setattr("matplotlib.font_manager.findSystemFonts", list)
    (tmp_path / "set.csv").write_text("title,f,x0\n李,x^2,1\n", "utf-8")
    with pytest.warns(UserWarning, match="No font on this system has 李"):
        key(tmp_path / "set.csv", "questions").render("pdf")


def test_a_stray_dollar_in_a_template_is_reported(tmp_path):
    (tmp_path / "answer.j2").write_text("It costs $5 at ${{ X(0) }}$.")
    with pytest.raises(StepsolverError, match="has no partner"):
        solve("x^2", 1).render("markdown", templates=tmp_path)
