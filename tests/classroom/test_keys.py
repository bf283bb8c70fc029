"""Problem sets and their documents."""

import csv
import html
import io
import json
import re
import zipfile

import pytest

from stepsolver import StepsolverError, StepsolverWarning, key

from ..support import SAMPLES, compile_latex, pdf_text, stepsolve

CLEAN = 'title,f,x0,tol\nJosé,x^2+3y^2,"6, 3",0.5\nHalf,0.5x^2,2.5,0.1\n'
COMMAS = "Title;F;X0;Tol\nJosé;x^2+3y^2;6, 3;0,5\nHalf;0,5x^2;2,5;0,1\n"
TITLES = [
    "José 100% & co_",
    "<b>",
    "$5 or $6",
    "{{ x }}",
    r"\input{x} ~^#",
    "*a* _b_ [c](d) `e` @f",
    "a--b {fold}",
    "=1+1",
]


def written(tmp_path, data, name="set.csv"):
    (tmp_path / name).write_bytes(data if isinstance(data, bytes) else data.encode())
    return tmp_path / name


@pytest.mark.parametrize(
    "data",
    [
        *(CLEAN.encode(encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-be")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", "\n,,,\n\n"),
        "Homework 4, part 2\n\n" + CLEAN,
        COMMAS,
        "sep=;\n" + COMMAS,
        COMMAS.replace(";", "\t"),
    ],
)
def test_csv_as_people_save_it(data, tmp_path):
    problems = key(written(tmp_path, data)).to_dict()["problems"]
    assert [
        (p["title"], p["iterations"][0]["step"]["exact"], p["iterations"][0]["x"][0]["exact"]) for p in problems
    ] == [
        ("José", "13/62", "6"),
        ("Half", "1", "5/2"),
    ]
    assert problems == key(written(tmp_path, CLEAN)).to_dict()["problems"]


def test_a_code_page_is_never_guessed_silently(tmp_path):
    with pytest.warns(StepsolverWarning, match="Windows-1252"):
        assert "José" in key(written(tmp_path, CLEAN.encode("cp1252"))).render()
    russian = written(tmp_path, CLEAN.replace("José", "Задача").encode("cp1251"))
    with pytest.raises(StepsolverError, match="--encoding"):
        key(russian)
    assert "Задача" in key(russian, encoding="cp1251").render()


def test_all_faults_come_at_once_and_nothing_is_written(tmp_path):
    problems = ['f="x^2"\nx0=1', 'f="(x"\nx0=1', 'f="x^2"\nx0=1\niteratoins=2', 'f="\\frac{x}{2}"\nx0=1', 'f="x^2"']
    source = written(tmp_path, "".join(f"[[problem]]\n{problem}\n" for problem in problems), "set.toml")
    done = stepsolve("key", source, "--split", tmp_path / "out")
    assert done.returncode == 2 and not (tmp_path / "out").exists() and "problem 1" not in done.stderr
    for fault in (
        "problem 2: This '('",
        "Did you mean 'iterations'",
        "'single quotes'",
        "problem 5: A point is needed",
    ):
        assert fault in done.stderr


@pytest.mark.parametrize(
    ("data", "name", "cause"),
    [
        ("f,x0\nx^2,1\n\nx^2+y^2,1,2\n", "a.csv", "row 4: It has a cell under no heading"),
        ("x^2,1\n", "a.csv", "no header row"),
        ('f,x0\nx^2,"1\nx^4,2\nx^6,3\n', "a.csv", "row 2"),
        ("[[problems]]\nf='x^2'\n", "a.toml", "Did you mean 'problem'"),
        ("[[problem]]\nf='x^2'\nx0=1\ntemplates='/'\n", "a.toml", "'templates' is not a known key"),
        ("[[problem]]\nf=x^2\n", "a.toml", "line 2"),
        (b"PK\x03\x04", "a.xlsx", "Save it as CSV"),
    ],
)
def test_bad_sets(data, name, cause, tmp_path):
    with pytest.raises(StepsolverError, match=cause):
        key(written(tmp_path, data, name))


def test_a_problem_outranks_the_command_and_that_the_defaults(tmp_path):
    problem = "[[problem]]\nf='x^2+3y^2'\nx0=[6, 3.0]\n"
    source = written(tmp_path, f"[defaults]\niterations=1\n{problem}{problem}iterations=3\n", "set.toml")
    assert [len(s.iterations) for s in key(source).solutions] == [1, 3]
    assert [len(s.iterations) for s in key(source, iterations=2).solutions] == [2, 3]


@pytest.mark.parametrize("format", ["text", "markdown", "latex", "html", "json"])
def test_a_question_sheet_holds_no_answer(format, tmp_path):
    source = written(tmp_path, 'f,x0,iterations\nx^2+3y^2,"6,3",1\n')
    assert "108" in key(source, "answers").render(format)
    sheet = key(source, "questions").render(format)
    assert not re.search(r"108|13/62|\{62\}|3\.48|<img|<svg|Answer", sheet) and (
        "Carry out" in sheet or format == "json"
    )


def test_no_minimum_is_a_valid_answer(tmp_path):
    done = stepsolve("key", written(tmp_path, "f,x0\nx^3,1\n"), "--format", "json")
    assert done.returncode == 0 and json.loads(done.stdout)["problems"][0]["status"] == "no-minimum"


@pytest.fixture
def titled(tmp_path):
    rows = io.StringIO()
    csv.writer(rows).writerows([("title", "f", "x0"), *((title, "x^2", 1) for title in TITLES)])
    return key(written(tmp_path, rows.getvalue()), "questions")


@pytest.mark.parametrize("format", ["text", "html", "pdf", "docx", "pdflatex", "xelatex"])
def test_titles_come_out_as_typed(format, titled, tmp_path):
    if format.endswith("latex"):
        text = pdf_text(compile_latex(titled.render("latex", standalone=True), tmp_path, format))
    elif format == "pdf":
        text = pdf_text(written(tmp_path, titled.render("pdf"), "key.pdf"))
    elif format == "text":
        text = titled.render("text")
    else:
        page = titled.render(format)
        markup = page if format == "html" else zipfile.ZipFile(io.BytesIO(page)).read("word/document.xml").decode()
        text = html.unescape(re.sub(r"<[^>]*>", "", markup))
    for number, title in enumerate(TITLES, 1):
        assert f"Problem {number}: {title}" in text


def test_split_names_are_safe_and_distinct(tmp_path):
    source = written(tmp_path, "title,f,x0\n../../up,x^2,1\nJosé,x^2,2\nJOSE,x^2,3\n张,x^2,4\n")
    key(source).split(tmp_path / "out", "latex")
    assert sorted(p.name for p in (tmp_path / "out").iterdir()) == [
        "01-up.tex",
        "02-jose.tex",
        "03-jose.tex",
        "04-problem.tex",
    ]
    page = (tmp_path / "out/03-jose.tex").read_text()
    assert r"\documentclass" in page and "Problem 3: JOSE" in page and "Problem 2" not in page


def test_progress_is_reported():
    calls = []
    key(SAMPLES / "course-notes.toml", "questions", progress=lambda *call: calls.append(call)).render()
    assert calls[0] == ("Reading problem", 1, 11) and calls[-1] == ("Working problem", 11, 11)


def test_a_problem_does_not_inherit_another_searchs_settings(tmp_path):
    problem = "[[problem]]\nf='x^2'\nx0=1\n"
    text = f"[defaults]\nline-search='golden'\nstep=0.1\n{problem}line-search='exact'\n{problem}interval='0,1'\n"
    assert [s.status for s in key(written(tmp_path, text, "set.toml")).solutions] == ["converged"] * 2
