"""Bold, displays in lists and new pages, in every format."""

import io
import re
import zipfile

import cmarkgfm
import pytest

from stepsolver import solve

from ..support import compile_latex, in_article, pdf_text
from .test_documents import in_chromium

PAGE = r"""
# First {page}

- **Only $g_1$ active.** By (12), $$a = b \qquad (12)$$ and so on.
- Second, with x**2 and y**2.

# Last {page} {fold}

The end.
"""


@pytest.fixture
def write(tmp_path):
    def written(format, page=PAGE, **options):
        (tmp_path / "solution.j2").write_text(page)
        return solve("x^2", 1).render(format, templates=tmp_path, **options)

    return written


def test_a_display_stays_in_its_item(write):
    item = r"<li>\s*<p><strong>Only .*? active\.</strong> By \(12\),</p>.*?(\$\$|display=.block).*?and so on.*?</li>"
    for page in (cmarkgfm.github_flavored_markdown_to_html(write("markdown")), write("html")):
        assert re.search(item, page, re.DOTALL) and page.count("<ul>") == 1 and "x**2 and y**2" in page
    latex = write("latex")
    assert re.search(r"\\item \\textbf\{Only \$g_1\$ active\.\}.*\\\[.*\\\].*\\item", latex, re.DOTALL)
    assert latex.count(r"\begin{itemize}") == 1 and latex.count(r"{\ast}12)") == 2
    assert "- Only g₁ active. By (12),\n\n      a = b" in write("text")


@pytest.mark.parametrize("format", ["latex", "pdf", "html"])
def test_a_heading_starts_a_page_and_leaves_none_empty(format, write, tmp_path):
    pdf = tmp_path / "page.pdf"
    if format == "latex":
        compile_latex(write("latex", standalone=True), tmp_path)
    elif format == "pdf":
        pdf.write_bytes(write("pdf"))
    else:
        (tmp_path / "page.html").write_text(write("html"), "utf-8")
        in_chromium(tmp_path, f"--print-to-pdf={pdf}", "--no-pdf-header-footer", (tmp_path / "page.html").as_uri())
    assert [page.split()[0] for page in pdf_text(pdf).split("\f")[:-1]] == ["First", "Last"]


def test_a_heading_starts_a_page_in_word(write):
    document = zipfile.ZipFile(io.BytesIO(write("docx"))).read("word/document.xml").decode()
    assert re.findall(r"<w:pageBreakBefore/>.*?<w:t [^>]*>(\w+)", document, re.DOTALL) == ["First", "Last"]


def test_a_long_list_runs_over_several_slides(write, tmp_path):
    item = "- Case" + r" $$\frac{a}{b} = c$$ and"
    frames = write("latex", "# Cases\n\n" + f"{item}\n" * 9 + item + item[6:] * 9, beamer=True)
    deck = in_article(frames, preamble=r"\usepackage{lmodern}").replace("{article}", "{beamer}")
    assert pdf_text(compile_latex(deck, tmp_path)).count("and") == 19


def test_a_case_stands_apart_from_its_condition_in_the_pdf(write, tmp_path):
    (tmp_path / "page.pdf").write_bytes(write("pdf", r"$$\begin{cases} 7 & 8 \\ 5 & 6 \end{cases}$$"))
    edges = re.findall(
        r'xMin="(.*?)" yMin=".*?" xMax="(.*?)" yMax=".*?">[78]<', pdf_text(tmp_path / "page.pdf", "-bbox")
    )
    assert float(edges[1][0]) - float(edges[0][1]) > 8


def displays(page):
    return [
        " ".join(re.sub(r"\\(?:begin|end)\{aligned\}|\\\\|\\quad|&", " ", tex).split())
        for tex in page.split("$$")[1::2]
    ]


def test_a_tall_chain_is_cut_at_relations_and_opens_again(write):
    a, b, c = (" + ".join(rf"\frac{{{letter}}}{{{n}}}" for n in range(100, 140)) for letter in "abc")
    assert displays(write("markdown", rf"$$y = {a} \approx {b} = {c}.$$")) == [
        f"y = {a},",
        rf"y \approx {b},",
        rf"y \approx {c}.",
    ]
    # Neither y = c nor y < b alone would follow from the cut.
    assert displays(write("markdown", f"$$y < {a} = {c}.$$")) == [f"y < {a} = {c}."]


def test_a_sum_is_cut_only_if_no_page_could_hold_it(write):
    page = solve("2x^2+3y^2+5y/(y^2+1)", "-1,1/2", iterations=1).render()
    assert not [tex for tex in displays(page) if not re.match(r"[^-+=].*(=|\\approx)", tex) or "dots" in tex]
    *cut, last = displays(write("markdown", "$$y = " + " + ".join([r"\frac{a}{100}"] * 300) + "$$"))
    assert cut and all(tex.endswith(r"\dots") for tex in cut) and "".join([*cut, last]).count("frac") == 300


def test_an_edited_template_is_compiled_again(write):
    assert [write("text", word) for word in ("One", "Two")] == ["One\n", "Two\n"]
