"""A fragment compiles wherever it is pasted and changes nothing there, and Markdown survives its readers."""

import html
import re
from functools import cache

import cmarkgfm
import pytest

import stepsolver
from stepsolver import StepsolverError, field, key, search, solve

from ..proof.reader import proofread
from ..support import EXAMPLE_5_10, NOTES_A, ROSENBROCK, compile_latex, in_article, pdf_text, stepsolve
from ..test_proof import FIXED
from .test_typesetting import GROUPS, reports

BABEL = r"\usepackage[T1]{fontenc}\usepackage{lmodern}\usepackage[%s]{babel}"
# The class, more preamble, what stands round the fragment, and our options.
HOSTS = {
    "article": ("{article}", "", "%s", {}),
    "two columns": ("[twocolumn]{article}", "", "%s", {"width": "8cm"}),
    "book": ("[12pt]{book}", "", "%s", {"heading_level": 3}),
    "amsart": ("{amsart}", "", "%s", {"heading_level": "none"}),
    "exam": (
        "[answers]{exam}",
        # The class lets a frame that it splits run a tenth of a page over, whatever is in it.
        r"\vfuzz=0.1\textheight",
        r"\begin{questions}\question Solve.\begin{solution}%s\end{solution}\end{questions}",
        {"heading_level": "none"},
    ),
    "list item": ("[11pt]{article}", "", r"\begin{enumerate}\item %s\item Next.\end{enumerate}", {}),
    "theorem": (
        "{article}",
        r"\usepackage{amsthm}\newtheorem{example}{Example}",
        r"\begin{example}%s\end{example}",
        {},
    ),
    "tcolorbox": (
        "[11pt]{article}",
        r"\usepackage[breakable]{tcolorbox}",
        r"\begin{tcolorbox}[breakable]%s\end{tcolorbox}",
        {},
    ),
    "mdframed": ("[11pt]{article}", r"\usepackage{mdframed}", r"\begin{mdframed}%s\end{mdframed}", {}),
    "beamer": (
        "{beamer}",
        r"\usepackage{lmodern}",
        r"\begin{frame}[allowframebreaks]%s\end{frame}",
        {"width": "10.8cm", "heading_level": "none"},
    ),
    **{language: ("{article}", BABEL % language, "%s", {}) for language in ("spanish", "french", "ngerman")},
}
OWN = r"""\begin{equation}a=b\end{equation}\refstepcounter{table}\refstepcounter{figure}
\typeout{STATE \arabic{equation} \arabic{table} \arabic{figure} \arabic{section}
  / \the\tabcolsep\space\the\emergencystretch\space\the\parskip\space\arraystretch\space\fontname\font}
"""


@cache
def notes():
    return solve(NOTES_A, (0, 0), detail=1)


@pytest.mark.parametrize("host", HOSTS)
def test_a_fragment_changes_nothing_in_its_host(host, tmp_path):
    kind, preamble, around, options = HOSTS[host]
    long = solve(EXAMPLE_5_10, (2, 4, 10), tol=0.005, detail=1)
    fragments = notes().render("latex", plot=True, **options) + long.render("latex", **options)
    own = rf"\begin{{frame}}{OWN}\end{{frame}}" if host == "beamer" else OWN
    source = in_article(fragments, preamble=preamble).replace("[11pt]{article}", kind, 1)
    text = pdf_text(compile_latex(source.replace(fragments, own + around % f"\n{fragments}" + own), tmp_path))
    before, after = re.findall(r"STATE (.*) / (.*)", (tmp_path / "page.log").read_text(errors="replace"))
    assert (before[0], after[0], before[1]) == ("1 1 1 0", "2 2 2 0", after[1])
    assert "Contours of" in text and "1.4142" in text and "1,4142" not in text
    assert text.count("(∗1)") >= 4 and len(re.findall(r"(?m)(?:^|\s)\(1\)", text)) <= 1


@pytest.mark.parametrize("language", ["spanish", "french", "ngerman"])
def test_frames_and_titles_under_babel(language, tmp_path):
    (tmp_path / "set.csv").write_text('title,f,x0\n"Say ""and"" (1)",x^2+3y^2,"6,3"\n')
    frames = key(tmp_path / "set.csv", iterations=1).render("latex", beamer=True, plot=True)
    deck = in_article(frames, preamble=BABEL % language).replace("{article}", "{beamer}")
    assert 'Say "and" (1)' in pdf_text(compile_latex(deck, tmp_path))


@GROUPS
def test_every_line_fits_a_column(group, tmp_path):
    fragments = [report.render("latex", width="8cm") for report in reports(group)]
    figures = [
        solve(f, x0, iterations=2).render("latex", width="8cm", plot=True) for f, x0 in PLOTTED if group == "ugly"
    ]
    columns = r"\usepackage[textwidth=16.5cm, columnsep=0.5cm]{geometry}"
    compile_latex(in_article(*fragments, *figures, options="12pt, twocolumn", preamble=columns), tmp_path)


PLOTTED = [(ROSENBROCK, (-1.2, 1)), (EXAMPLE_5_10, (2, 4, 10)), ("x^4-3x", 200)]


@pytest.mark.parametrize(
    ("wide", "narrow"),
    [
        (r"2\frac{A}{B}y", r"2((A) / (B))y"),
        (r"1 - \frac{A}{3}", r"1 - (A) / 3"),
        (r"3\sqrt{A}", "3(A)^{1/2}"),
        (r"\sqrt{A}^3", "((A)^{1/2})^3"),
        ("2e^{A}", r"2\exp(A)"),
        (r"\begin{pmatrix} A \\ 1 \end{pmatrix}", "[A, 1]^T"),
        (r"\begin{pmatrix} A & 2 \\ 1 & 3 \end{pmatrix}^{-1}", "([A, 2; 1, 3])^{-1}"),
    ],
)
def test_what_is_too_wide_takes_an_equal_form(wide, narrow):
    from stepsolver.writing.maths.narrow import opened

    assert opened(wide, lambda tex: "A" not in tex) == narrow
    assert opened(wide, lambda tex: True) == wide


def test_narrow_lines_are_still_true():
    pages = [problem.page() for problem in FIXED]
    narrow = [getattr(stepsolver, p.command)(p.f, **p.options).render("latex", width="5cm") for p in FIXED]
    assert "".join(narrow).count(" / ") > "".join(pages).count(" / ")
    assert not [fault for tally in map(proofread, narrow) for fault in (*tally.failures, *tally.unread)]


def test_only_a_fragment_marks_its_equations():
    assert r"\qquad ({\ast}1)" in notes().render("latex")
    whole = notes().render("latex", standalone=True)
    assert r"\qquad (1)" in whole and "by (1)" in whole


def test_heading_levels():
    def headings(format, level):
        return re.findall(r"(?m)^(#+ |\\\w+\*|\\textbf|\*\*)", notes().render(format, heading_level=level))[:2]

    assert headings("latex", None) == [r"\section*", r"\subsection*"]
    assert headings("latex", 3) == [r"\subsubsection*", r"\paragraph*"]
    assert headings("latex", "none") == [r"\textbf", r"\textbf"]
    assert headings("markdown", "2") == ["## ", "### "]
    assert headings("markdown", 6) == ["###### ", "**"]
    assert notes().render("markdown", heading_level="none").startswith("**Steepest descent.** Minimize")


@pytest.mark.parametrize(
    ("format", "options", "cause"),
    [
        ("pdf", {"width": "8cm"}, "--width goes with LaTeX, and the format is pdf"),
        ("latex", {"width": 8}, "such as 8cm"),
        ("latex", {"width": r"0.5\textwidth"}, "such as 8cm"),
        ("latex", {"width": "8mm"}, "between 5cm and"),
        ("latex", {"heading_level": 0}, "from 1 to 6, or none"),
        ("latex", {"heading_level": 2, "beamer": True}, "no part in slides"),
        ("text", {"heading_level": 2}, "goes with Markdown or LaTeX"),
        ("latex", {"paper": "letter"}, "no part in a fragment"),
        ("html", {"paper": "a4"}, "goes with PDF or Word or LaTeX"),
        ("json", {"delimiters": "brackets"}, "goes with Markdown"),
    ],
)
def test_an_option_with_no_part_is_refused(format, options, cause):
    with pytest.raises(StepsolverError, match=cause):
        notes().render(format, **options)


def test_options_given_early_leave_the_notebook_view_alone():
    early = solve(NOTES_A, (0, 0), detail=1, width="3.2in", heading_level=2)
    assert (str(early), early._repr_markdown_()) == (str(notes()), notes().render())
    assert early.render("latex") == notes().render("latex", width="81.28 mm", heading_level="2")


def test_width_implies_latex():
    assert stepsolve("field", "x y", "--width", "8cm").stdout.startswith("% Needs")


def assert_maths_survives(page):
    """GitHub looks for maths in the HTML that cmark-gfm has made."""

    def formulas(text):
        return [" ".join(tex.split()) for _, tex in re.findall(r"\$(\$?)([^$]+)\$\1", text)]

    parsed = html.unescape(cmarkgfm.github_flavored_markdown_to_html(page))
    # It reads the second backslash at the end of a row as a break, and puts that right itself.
    assert formulas(parsed) == formulas(page.replace("\\\\\n", "\\\n"))
    assert "operatorname" not in page
    after = re.findall(r"\$(\$?)[^$]+\$\1(.?)", page)
    assert not [letter for _, letter in after if letter.isalnum()]


@GROUPS
def test_github_reads_the_markdown(group):
    assert_maths_survives("\n".join(report.render("markdown") for report in reports(group)))


def test_github_reads_awkward_maths(tmp_path):
    (tmp_path / "solution.j2").write_text(
        r"The $j$th of $(a)_{b}$ and $c_{d}$, $[1, 2](x)$, $x^* y^*$, $\{a\,b\}$, $\operatorname{pow}^2$."
        "\n\n{{ table(column('$|x|$', [1])) }}"
    )
    page = notes().render("markdown", templates=tmp_path)
    assert r"$j\text{th}$ of" in page
    for each in (page, field("r^2, r z, z", coords="cylindrical").render(), search("asinh(x)^2-x/9").render()):
        assert_maths_survives(each)


def test_pandoc_gives_each_column_its_room(tmp_path):
    from stepsolver.writing.formats.pandoc import pandoc

    page = notes().render() + solve(ROSENBROCK, (-1.2, 1), iterations=2).render()
    latex = pandoc(page, tmp_path, "--from=markdown", "--to=latex", "--standalone", "--wrap=auto").decode()
    assert r"\real{0." in latex
    # Columns stand 12pt apart, so a cell may stray a little into the gap.
    assert "−124/125" in pdf_text(compile_latex(latex, tmp_path, slack=3))


def test_brackets_are_the_only_delimiters(tmp_path):
    (tmp_path / "set.csv").write_text('title,f,x0\n[a] \\(b\\),x^2+3y^2,"6,3"\n')
    dollars, brackets = (key(tmp_path / "set.csv").render(delimiters=name) for name in ("dollars", "brackets"))
    found = [a or b for a, b in re.findall(r"\\\((.*?)\\\)|\\\[(.*?)\\\]", brackets, re.DOTALL)]
    assert "$" not in brackets and found == [tex for _, tex in re.findall(r"\$(\$?)([^$]+)\$\1", dollars)]
