"""Class lists and spreadsheets as platforms and people make them."""

import datetime
import warnings

import openpyxl
import pytest
import sympy

from stepsolver import StepsolverError, StepsolverWarning, generate, key

from .test_generate import worked


def dealt(folder, text, **options):
    """The problems, and all that was said of the list."""
    (folder / "class.csv").write_text(text, "utf-8")
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        made = generate(**{"seed": 1} | options, roster=folder / "class.csv")
    return made.problems, " ".join(str(note.message) for note in notes)


def workbook(folder, *rows):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append(row)
    book.save(folder / "book.xlsx")
    return folder / "book.xlsx"


@pytest.mark.parametrize(
    ("text", "titles", "said"),
    [
        (
            "Student,ID,SIS User ID,Section,HW (9)\n  Points Possible,,,,10\n"
            '"A, X",51,71,S,8\n"Student, Test",59,,S,\n',
            ["A, X (51)"],
            "rows 2 ('Points Possible'), 4 ('Student, Test')",
        ),
        (
            "Last Name,First Name,Email Address,HW\nDate,,,1-Dec\nPoints,,,10\nA,X,a@x.test,8\n",
            ["A X (a@x.test)"],
            "'Email Address'",
        ),
        ("OrgDefinedId,Username,Last Name,Role\n#71,#u1,A,Student\n#79,#u9,B,Instructor\n", ["A (u1)"], "row 3"),
        ('Vorname,Nachname,ID-Nummer,"Kurs gesamt (Punkte)"\nX,A,71,"4,00"\n', ["X A (71)"], "'ID-Nummer'"),
        ("Prénom;Nom de famille;Numéro d’identification\nX;A;71\n", ["X A (71)"], "'Numéro d’identification'"),
        ("学号,姓名,成绩\n2021001,甲,90\n", ["甲 (2021001)"], "'学号'"),
        ("Sl No,Reg No,Student Name\n1,21ME001,A\n2,21ME002,A\n", ["A (21ME001)", "A (21ME002)"], "'Reg No'"),
        ("Name,ID number,Email\nA,,a@x.test\nAverage,,\n", ["A (a@x.test)"], "'Average'"),
        ("Surname,ID\nSum,7\nDate,8\nMean,\n", ["Sum (7)", "Date (8)"], "row 4 ('Mean')"),
        ("```\nid,name\n1,Student 1\n,\nTotal,\n```", ["Student 1 (1)"], "'Total'"),
        ("Tunnus\nk001\nk002\n", ["k001", "k002"], "heading"),
        ("id\n1.23457E+11\n", ["1.23457E+11"], "spreadsheet has rewritten"),
        ("id\n1000001\n1000002\n100003\n", ["1000001", "1000002", "100003"], "dropped zeros"),
    ],
)
def test_rosters(text, titles, said, tmp_path):
    problems, notes = dealt(tmp_path, text)
    assert [problem["title"] for problem in problems] == titles and said in notes


@pytest.mark.parametrize(
    ("text", "column"), [("Nimi,Tunnus,Pisteet\nA,k1,8\nB,k2,9\n", "tunnus"), ("A,k1,8\nB,k2,9\n", 2)]
)
def test_an_id_column_that_cannot_be_told_is_asked_for(text, column, tmp_path):
    with pytest.raises(StepsolverError, match="--id-column"):
        dealt(tmp_path, text)
    assert [problem["title"] for problem in dealt(tmp_path, text, id_column=column)[0]] == ["k1", "k2"]


def test_a_column_that_version_1_did_not_know_changes_no_problem(tmp_path):
    (before,), (after,) = dealt(tmp_path, "Name\nStudent A\n")[0], dealt(tmp_path, "Reg No,Name\n7,Student A\n")[0]
    assert (before["f"], before["x0"], "7") == (after["f"], after["x0"], after["id"])


def test_the_seed_is_recorded_and_missed(tmp_path):
    assert "seed = 5\n" in generate(1, 5).render() and "--seed" in dealt(tmp_path, "id\na\n", seed=None)[1]


def test_several_problems_each(tmp_path):
    one, two = dealt(tmp_path, "id\na\nb\n")[0], dealt(tmp_path, "id\na\nb\n", per_student=2)[0]
    assert two[::2] == one and [p["id"] for p in two] == list("aabb") and len({p["f"] for p in two}) == 4


def test_even_problems_are_alike(tmp_path):
    problems = dealt(tmp_path, "id\n" + "".join(f"s{n}\n" for n in range(30)), even=True)[0]
    largest = []
    for problem in problems:
        hessian, steps, points = worked(problem, 3)
        path = [sympy.Matrix(x) for x in (sympy.sympify(problem["x0"]), *zip(points[::2], points[1::2], strict=True))]
        gradients = [(a - b) / t for a, b, t in zip(path, path[1:], steps, strict=False)]
        assert all(gradients[0]) and hessian[0, 1] and not all(x.is_Integer for x in path[1])
        largest.append(max(max(n.p, n.q) for g in gradients for n in (g.dot(g), g.dot(hessian * g))))
    assert max(largest) <= 2 * min(largest) and len({(p["f"], p["x0"]) for p in problems}) == 30


def test_workbooks(tmp_path):
    header = ["Problem", "Objective", "Start point", "Method", "Iterations", "Points", "Tolerence"]
    path = workbook(tmp_path, ["Week 2"], header, ["Q1", "x^2+3y^2", "6, 3", "Conjugate gradient", 2.0, 2.5, 0.1])
    with pytest.warns(StepsolverWarning, match="'Tolerence' is not used"):
        found = key(path).to_dict()
    (problem,) = found["problems"]
    assert (found["title"], problem["title"], problem["method"], problem["marks"]) == ("Week 2", "Q1", "cg", 2.5)
    made = generate(seed=1, roster=workbook(tmp_path, ["ID", "Name"], [7000001.0, "Student A"]))
    assert made.problems[0]["title"] == "Student A (7000001)"
    for cell in (datetime.datetime(2026, 1, 2), "#NAME?", "=1/2"):
        with pytest.raises(StepsolverError, match=r"row 2: step is .* the spreadsheet has made it"):
            key(workbook(tmp_path, ["f", "x0", "step"], ["x^2", 1, cell]))


@pytest.mark.parametrize(
    "cell", ["01/02/2026", "1/2/26", "2026-01-04", "02-Jan", "Jan-02", "01. Feb", "1月2日", "#WERT!"]
)
def test_a_cell_that_a_spreadsheet_changed_is_refused(cell, tmp_path):
    (tmp_path / "set.csv").write_text(f"title,f,x0\n1 Feb,x^2,{cell}\n", "utf-8")
    with pytest.raises(StepsolverError, match=r"1 fault.*\n.*: x0 is .* spreadsheet"):
        key(tmp_path / "set.csv")
