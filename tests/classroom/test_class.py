"""Marking a class. Each script's right values come from a calculation of the test's own."""

import json

import pytest

from stepsolver import StepsolverError, StepsolverWarning, generate, mark

from ..support import SAMPLES, prose, stepsolve
from .classes import RIGHT, SHARED, WRONG, reasons, rows, scores, shared, zipped
from .clean import terse, worked

NAMES = {"s101": "Student Ä", "s102": "Student B", "s103": "Student C", "s104": "Student D", "s1040": "Student E"}


@pytest.fixture
def scripts(tmp_path):
    """Writes set.toml for the class, and gives each student's right script."""
    (tmp_path / "class.csv").write_text("id,name\n" + "".join(f"{i},{name}\n" for i, name in NAMES.items()), "utf-8")
    made = generate(seed=1, roster=tmp_path / "class.csv", title="Homework 4")
    made.save(tmp_path / "set.toml")
    return {problem["id"]: terse(problem, worked(problem, 3)) for problem in made.problems}


def test_a_folder(scripts, tmp_path):
    folder = tmp_path / "in"
    (folder / "S102").mkdir(parents=True)
    (folder / "hw4_s101.txt").write_text(scripts["s101"], "utf-16")
    (folder / "S102/work.md").write_text(scripts["s102"].rpartition("\n")[0])
    (folder / "s1040.jpg").write_bytes(b"\xff\xd8\xff\xe0")
    (folder / "s103 and s104.txt").write_text(scripts["s103"])
    (folder / ".DS_Store").write_text("")
    arguments = ("--grades", folder / "grades.csv", "--feedback", folder / "out", "--format", "json")
    for _ in range(2):
        done = stepsolve("mark", tmp_path / "set.toml", folder, *arguments)
        found = json.loads(done.stdout)
        assert done.returncode == 0 and [s["score"] for s in found["students"]] == [6, 4, None, None, None]
        assert [found[k] for k in ("no_script", "unmatched", "review")] == [
            ["s103", "s104"],
            ["s103 and s104.txt"],
            ["s1040"],
        ]
    assert rows(folder / "grades.csv")[1:] == [["s101", "Student Ä", "6", "6", ""], ["s102", "Student B", "4", "6", ""]]
    assert not list(folder.glob("*backup*"))
    pages = {path.name: path.read_text("utf-8") for path in (folder / "out").iterdir()}
    assert set(pages) == {"s101.html", "s102.html", "s1040.html"} and "Score: 4 out of 6" in pages["s102.html"]
    assert "Student B" in pages["s102.html"] and "Student B" not in pages["s101.html"] and "<math" in pages["s101.html"]


def test_the_manuals_week():
    made = generate(seed=2027, roster=SAMPLES / "roster.csv", even=True, iterations=2)
    assert list(scores(mark(made, SAMPLES / "scripts")).values()) == [4, 3, 4, 2, None, None]


def test_a_moodle_zip_goes_by_the_sender(scripts, tmp_path):
    files = {
        "Student Ä_102_assignsubmission_file/s102.txt": scripts["s101"],
        "Student B_7_assignsubmission_onlinetext/onlinetext.html": "<p>"
        + scripts["s102"].replace("\n", "<br>")
        + "</p>",
        "Student C_8_assignsubmission_file_work.txt": scripts["s104"],
        "Student Z_9_assignsubmission_file_work.txt": scripts["s104"],
    }
    report = mark(tmp_path / "set.toml", zipped(tmp_path, files))
    found = scores(report)
    assert (found["s101"], found["s102"], found["s104"]) == (6, 6, None) and found["s103"] < 4
    assert {"reason": "classmate", "detail": "Student D (s104)"} in report.to_dict()["students"][2]["review"]
    assert reasons(report)["s101"] == []
    assert report.to_dict()["unmatched"] == ["Student Z_9_assignsubmission_file_work.txt"]


def test_a_participant_number_is_no_id(tmp_path):
    problems = shared(tmp_path, "ID number,Full name\n501,Student A\n502,Student B\n")
    files = zipped(tmp_path, {"Student A_502_assignsubmission_file/work.txt": RIGHT})
    assert scores(mark(problems, files, roster=tmp_path / "roster.csv")) == {"501": 10, "502": None}


def test_moodles_worksheet_is_filled_in(tmp_path):
    problems = shared(tmp_path, "Identifier,Full name,Grade\nParticipant 7,Student A,\nParticipant 8,Student A,\n")
    files = zipped(tmp_path, {"Student A_8_assignsubmission_file/work.txt": WRONG})
    with pytest.warns(StepsolverWarning, match="'Identifier'"):
        report = mark(problems, files, roster=tmp_path / "roster.csv", grades=tmp_path / "grades.csv")
    assert rows(tmp_path / "grades.csv")[1:] == [
        ["Participant 7", "Student A", ""],
        ["Participant 8", "Student A", "5"],
    ]
    assert report.to_dict()["slips"] == [{"quantity": "x", "cause": "uphill", "students": 1}]


@pytest.mark.parametrize(("most", "differs"), [("100.00", True), ("10.00", False)])
def test_scores_are_scaled_to_a_worksheets_maximum(tmp_path, most, differs):
    problems = shared(tmp_path, f"Identifier,Full name,Grade,Maximum Grade\nParticipant 7,Student A,,{most}\n")
    files = zipped(tmp_path, {"Student A_7_assignsubmission_file/work.txt": RIGHT})
    with pytest.warns(StepsolverWarning) as caught:
        mark(problems, files, roster=tmp_path / "roster.csv", grades=tmp_path / "grades.csv")
    assert any("from out of 10 to Moodle's maximum of 100" in str(w.message) for w in caught) == differs
    assert float(rows(tmp_path / "grades.csv")[1][2]) == float(most)


def test_canvas(tmp_path):
    header = "Student,ID,SIS User ID,SIS Login ID,Section,HW (77)\n    Points Possible,,,,,10\n"
    problems = shared(
        tmp_path, header + '"A, Student",501,502,a,X,\n"B, Student",502,501,b,X,\n', f'title = "HW"\n{SHARED}'
    )
    files = zipped(tmp_path, {"astudent_LATE_501_502_work.txt": RIGHT, "bstudent_502_text.html": f"<pre>{WRONG}</pre>"})
    with pytest.warns(StepsolverWarning):
        mark(problems, files, roster=tmp_path / "roster.csv", grades=tmp_path / "grades.csv")
    assert rows(tmp_path / "grades.csv") == [
        ["Student", "ID", "SIS User ID", "SIS Login ID", "Section", "HW (77)"],
        ["Points Possible", "", "", "", "", "10"],
        ["A, Student", "501", "502", "a", "X", "10"],
        ["B, Student", "502", "501", "b", "X", "5"],
    ]
    assert scores(mark(problems, files)) == {"501": 10, "502": 5}


def test_bad_files_stop_nothing_and_give_no_silent_zero(tmp_path):
    files = {
        "good.txt": f"Находим шаг: {RIGHT}".encode("cp1251"),
        "../../outside.txt": RIGHT,
        "huge.txt": b"0" * 30_000_000,
        "long.txt": "(" * 400_000,
        "empty.txt": "",
        "binary.docx": b"PK\x03\x04junk",
        "unread.txt": "X1 = (?, ?)",
        "partly.txt": f"{RIGHT}\nf(X1) = ?",
        "other.txt": "X1 = (1, 1)",
        "=cmd.txt": RIGHT,
    }
    inner = tmp_path / "a/b"
    inner.mkdir(parents=True)
    report = mark(
        shared(inner), zipped(inner, files), feedback=inner / "out", feedback_format="text", grades=inner / "g.csv"
    )
    found = scores(report)
    assert [found[name] for name in ("good", "partly", "other")] == [10, 10, 0]
    doubtful = {"huge", "long", "empty", "binary", "unread"}
    assert {found[name] for name in doubtful} == {None} and set(report.to_dict()["review"]) == {
        *doubtful,
        "partly",
        "other",
    }
    assert all(inner in path.parents for path in tmp_path.rglob("*") if path.is_file())
    assert ["'=cmd", "", "10", "10", ""] in rows(
        inner / "g.csv"
    ) and "partly, provisionally 10. Not read: line 3" in prose(report)


def test_a_paper_of_several_problems(tmp_path):
    parts = '[[problem]]\nf = "x^2+y^2"\nx0 = "1, 1"\n[[problem.part]]\ntask = "hessian"\n[[problem.part]]\nmarks = 4\n'
    files = {"a.txt": f"Aufgabe 1\n{RIGHT}\n\n## Problem 2\n(a) H = 2I\n(b) t0 = 1/2, X1 = (0, 0)", "b.txt": RIGHT}
    report = mark(shared(tmp_path, text=SHARED + parts), zipped(tmp_path, files))
    assert scores(report) == {"a": 14, "b": None} and "1 other problem or part is left to be marked by hand" in prose(
        report
    )


def test_a_set_that_names_its_students_only_in_titles(tmp_path):
    problems = shared(tmp_path, text="".join(f'{SHARED}title = "Student {n} (s00{n})"\n' for n in (1, 2)))
    assert scores(mark(problems, zipped(tmp_path, {"s002.txt": RIGHT}))) == {"s001": None, "s002": 10}


@pytest.mark.parametrize(
    ("name", "owner"),
    [
        ("17_work.txt", "17"),
        ("hw_4_20260001_final.txt", "20260001"),
        ("homework 4.txt", None),
        ("sheet-007.txt", "007"),
        ("ann.lee@x.test.txt", "ann.lee"),
        ("ANN (1).txt", "ann"),
        ("Cesar Etudiant.txt", "ann"),
        ("Ann Other_4_assignsubmission_file/work.txt", None),
    ],
)
def test_whose_a_file_is(name, owner, tmp_path):
    problems = shared(tmp_path, "id,name\n4,\n17,\n007,\n20260001,\nann.lee,\nann,Étudiant César\n")
    found = scores(mark(problems, zipped(tmp_path, {name: RIGHT}), roster=tmp_path / "roster.csv"))
    assert [student for student, score in found.items() if score] == [owner] * bool(owner)


def test_a_problems_title_is_no_student(tmp_path):
    problems = shared(tmp_path, text=f'{SHARED}title = "Valley"\n')
    assert scores(mark(problems, zipped(tmp_path, {"a valley.txt": RIGHT}))) == {"a valley": 10}


def test_the_class_list_is_not_written_over(tmp_path):
    problems, roster = shared(tmp_path, "id\ns1\n"), tmp_path / "roster.csv"
    with pytest.raises(StepsolverError, match="also being read"):
        mark(problems, zipped(tmp_path, {"s1.txt": RIGHT}), roster=roster, grades=roster)
