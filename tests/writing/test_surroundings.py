"""A document is the same whatever is on the user's machine, and serves whoever reads it."""

import io
import json
import os
import re
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import pypdf
import pytest

from stepsolver import StepsolverError, key, solve

from ..support import NOTES_A, SAMPLES, compile_latex, pdf_text, stepsolve
from .test_documents import in_chromium, solution

DARK = "text.usetex: True\naxes.facecolor: black\nsavefig.facecolor: black\nxtick.color: red\nfont.size: 30\n"


def test_a_matplotlibrc_changes_nothing(tmp_path):
    (tmp_path / "matplotlibrc").write_text(DARK)
    assert stepsolve(NOTES_A, "--x0", "0,0", "--plot-file", "theirs.png", cwd=tmp_path).returncode == 0
    solution("notes").render("text", plot_file=tmp_path / "ours.png")
    assert (tmp_path / "theirs.png").read_bytes() == (tmp_path / "ours.png").read_bytes()


def test_a_style_changes_nothing_and_is_left_in_place():
    import matplotlib.style

    plain = solution("curve").plot()._repr_png_()
    with matplotlib.style.context("dark_background"):
        assert solution("curve").plot()._repr_png_() == plain
        assert matplotlib.rcParams["axes.facecolor"] == "black"


def parts(docx):
    with zipfile.ZipFile(io.BytesIO(docx)) as archive:
        return [(name, archive.read(name)) for name in archive.namelist() if name != "docProps/core.xml"]


def test_the_users_pandoc_and_its_files_change_nothing(tmp_path, monkeypatch):
    report = solve("(1+x^2)^y x", (1, 1), iterations=0, no_plot=True)
    plain = report.render("docx")
    (tmp_path / "pandoc").mkdir()
    (tmp_path / "pandoc/reference.docx").write_bytes(plain)
    (tmp_path / "bin").mkdir()
    (tmp_path / "bin/pandoc").write_text("#!/bin/sh\necho pandoc 99.0\n")
    (tmp_path / "bin/pandoc").chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYPANDOC_PANDOC", str(tmp_path / "bin/pandoc"))
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    assert parts(report.render("docx")) == parts(plain)
    assert report.render("pdf").startswith(b"%PDF")


def tags(element):
    element = element.get_object()
    if isinstance(element, dict):
        yield element
        element = element.get("/K", [])
        yield from tags(element) if element else ()
    elif isinstance(element, list):
        for child in element:
            yield from tags(child)


def test_the_pdf_is_tagged_and_describes_its_formulas_and_figure():
    root = pypdf.PdfReader(io.BytesIO(solution("notes").render("pdf"))).trailer["/Root"]
    found = [(tag.get("/S"), tag.get("/Alt")) for tag in tags(root["/StructTreeRoot"])]
    formulas = [alt for kind, alt in found if kind == "/Formula"]
    assert len(formulas) > 100 and all(formulas) and {"/H1", "/P", "/Table"} <= {kind for kind, _ in found}
    assert {"X₀ = (0, 0)", "H = [4, 2; 2, 2]"} <= set(formulas)
    pictures = [alt for kind, alt in found if kind == "/Figure"]
    assert len(pictures) == 1 and pictures[0].startswith("Contours of f and the path")


def test_a_heading_and_its_lead_in_never_end_a_page(tmp_path):
    # The filler grows by a line each time, so one of the headings falls at the very foot.
    sections = (
        "# Top {page}\n\n" + "Filler.\n\n" * lines + "## Heading\n\nIt is $$\\frac{a}{b}.$$\n\n"
        for lines in range(30, 40)
    )
    (tmp_path / "solution.j2").write_text("".join(sections))
    solution("still").save(tmp_path / "key.pdf", templates=tmp_path)
    pages = pdf_text(tmp_path / "key.pdf").split("\f")
    assert {page.split()[0] for page in pages if "Heading" in page} >= {"Top", "Heading"}
    assert all(("Heading" in page) == ("It is" in page) == ("𝑎" in page) for page in pages)


@pytest.mark.parametrize(("paper", "points"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_paper(paper, points, tmp_path):
    report = solve("x^2", 1, no_plot=True, paper=paper)
    for pdf in (io.BytesIO(report.render("pdf")), compile_latex(report.render("latex", standalone=True), tmp_path)):
        assert tuple(map(round, pypdf.PdfReader(pdf).pages[0].mediabox[2:])) == points
    size = re.search(rb'<w:pgSz w:w="(\d+)" w:h="(\d+)"', dict(parts(report.render("docx")))["word/document.xml"])
    assert tuple(round(int(twips) / 20) for twips in size.groups()) == points


def test_word_has_the_title_as_a_property(tmp_path):
    (tmp_path / "set.toml").write_text("title = 'Q&A \\1 <b>'\n[[problem]]\nf = \"x^2\"\nx0 = 1\n")
    with zipfile.ZipFile(io.BytesIO(key(tmp_path / "set.toml", "questions").render("docx"))) as docx:
        assert ElementTree.fromstring(docx.read("docProps/core.xml")).findtext("{*}title") == "Q&A \\1 <b>"


def test_the_web_page_keeps_fractions_large_and_entries_centred(tmp_path):
    rows = r"\begin{pmatrix} 1 \\ 123456 \end{pmatrix}"
    (tmp_path / "solution.j2").write_text(rf"$$a = \frac{{7}}{{8}} = {' = '.join(c * 9 for c in 'bcde')}$$ $${rows}$$")
    probe = """<script>
      const number = text => [...document.querySelectorAll("mn")].find(mn => mn.textContent === text);
      const size = text => getComputedStyle(number(text)).fontSize;
      const middle = text => (box => (box.left + box.right) / 2)(number(text).getBoundingClientRect());
      document.body.textContent = JSON.stringify({
        aligned: !!number("7").closest("mtable"),
        large: size("7") === getComputedStyle(number("7").closest("math")).fontSize,
        centred: Math.abs(middle("1") - middle("123456")) < 1});
    </script></body>"""
    page = solution("still").render("html", templates=tmp_path).replace("</body>", probe)
    (tmp_path / "page.html").write_text(page, "utf-8")
    found = re.search(r"<body>(\{.*\})", in_chromium(tmp_path, "--dump-dom", (tmp_path / "page.html").as_uri()))
    assert json.loads(found[1]) == {"aligned": True, "large": True, "centred": True}


def test_a_console_that_lacks_a_letter_says_so(tmp_path):
    for title, warned in (("Łódź", True), ("Genève", False)):
        (tmp_path / "set.csv").write_text(f"title,f,x0\n{title},x^2,1\n", "utf-8")
        done = stepsolve(
            "key", tmp_path / "set.csv", "-f", "text", env={"PYTHONIOENCODING": "cp1252"}, encoding="cp1252"
        )
        assert ("lacks latin capital letter l with stroke" in done.stderr) == ("?" in done.stdout) == warned


def test_a_file_open_in_a_viewer_leaves_all_as_they_were(tmp_path, monkeypatch):
    sheets = key(SAMPLES / "course-notes.toml", "questions")
    first, second, locked, *_ = paths = sheets.split(tmp_path)
    for path in paths:
        path.write_text("old")
    second.unlink()
    replace = Path.replace

    def as_on_windows(self, target):
        if target == locked:
            raise PermissionError(13, "Access is denied")
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(StepsolverError, match="open in another program"):
        sheets.split(tmp_path)
    assert first.exists() and {p: p.read_text() for p in tmp_path.iterdir()} == {p: "old" for p in paths if p != second}


def test_a_truncated_template_cache_is_a_miss(tmp_path):
    def run():
        return stepsolve(NOTES_A, "--x0", "0,0", env={"TMPDIR": str(tmp_path)}).stdout

    page, files = run(), sorted(tmp_path.rglob("*.cache"))
    for index, file in enumerate(files):
        file.write_bytes(file.read_bytes()[: 10 + 9 * index])
    assert len(files) > 10 and "Answer" in page and run() == page
