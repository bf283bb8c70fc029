"""No file of grades loses or misstates one."""

import io
import json
import re
import shutil
import zipfile

import pytest

from ..support import ROOT, SAMPLES, stepsolve
from .classes import RIGHT, SHARED, WRONG, imported, records, rows, shared, zipped

TITLED = f'title = "Homework 4"\n{SHARED}'
NEAR = "t0 = 13/62\nX1 = (3.485, -0.774)"
CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Homework 4 (555),Current Score
    Points Possible,,,,,20.00,(read only)
"A, Student",101,s1,a,X,,
"B, Student",102,s2,b,X,9.00,
"C, Student",103,s3,c,X,EX,
"D, Student",104,s4,d,X,7.00,
"""
WORKSHEET = """Identifier,Full name,Group,Grade,Maximum Grade,Feedback comments
Participant 1,Student A,Group X,,10.00,- good start
Participant 2,Student B,Group X,9.00,10.00,
Participant 3,Student C,Group Y,,10.00,
Participant 4,Student D,Group Y,7.00,10.00,
"""
MOODLE = {
    f"Student {name}_{n}_assignsubmission_file/work.txt": text
    for n, name, text in [(1, "A", RIGHT), (2, "B", NEAR), (3, "C", NEAR)]
}
FROM_CANVAS = {"astudent_101_9001_work.txt": RIGHT, "bstudent_102_9002_work.txt": NEAR, "cstudent_103_text.html": RIGHT}
EXAM = f"""{SHARED}[[problem]]
f = "x^2"
[[problem.part]]
task = "extrema"
marks = 4
[[problem.part]]
task = "hessian"
marks = 2
"""


def marked(folder, files, *more, status=0):
    """`folder` holds the set, and perhaps a roster."""
    roster = ["--roster", "roster.csv"] if (folder / "roster.csv").exists() else []
    scripts = zipped(folder, files) if isinstance(files, dict) else files
    done = stepsolve("mark", "shared.toml", scripts, "--grades", "grades.csv", *roster, *more, cwd=folder)
    assert done.returncode == status, done.stderr
    return done


def by_hand(folder, text):
    (folder / "hand.csv").write_text(text)
    return "--by-hand", "hand.csv"


def held(folder):
    return imported({}, folder / "grades.csv")


@pytest.mark.parametrize(
    "roster",
    [
        CANVAS,
        CANVAS.replace("Student,ID", "LastName,FirstName,ID").replace('"', "").replace("Possible,", "Possible,,"),
        "\n".join(
            ",".join(line.split(",")[::-1]) for line in CANVAS.replace('"', "").replace(", St", " St").splitlines()
        ),
    ],
)
def test_canvas_gets_only_final_scores_on_its_own_scale(roster, tmp_path):
    shared(tmp_path, roster, TITLED)
    done = marked(tmp_path, FROM_CANVAS)
    before = {"102": "9.00", "103": "EX", "104": "7.00"}
    assert imported(before, tmp_path / "grades.csv") == before | {"101": "20"}
    assert "to Canvas's maximum of 20" in done.stderr
    assert re.search(r"no score yet for [^;]*\((102|s2)\)\.\n", done.stdout)
    assert re.search(r"Excused [^;]*\((103|s3)\)\.\n", done.stderr)


def test_canvas_without_its_gradebook(tmp_path):
    shared(tmp_path, text=f'{TITLED}id = "s1"\ntitle = "Student A (s1)"')
    done = marked(tmp_path, {"astudent_101_9001_work.txt": RIGHT})
    assert held(tmp_path) == {"101": "10"} and "keeps its own Points Possible" in done.stderr
    assert "cannot see a grade or an EX" in done.stderr


def test_an_earlier_score_for_canvas_is_brought_to_its_scale(tmp_path):
    shared(tmp_path, CANVAS, TITLED)
    (tmp_path / "grades.csv").write_text(
        "Student,ID,SIS User ID,SIS Login ID,Section,Homework 4 (555)\nPoints Possible,,,,,10\n"
        "D,104,s4,d,X,4\nB,102,,,,\n"
    )
    done = marked(tmp_path, {"astudent_101_9001_work.txt": WRONG})
    assert held(tmp_path) == {"101": "10", "104": "8"} and "(104) has 8 here and 7.00 there" in done.stderr


def test_moodles_worksheet_keeps_its_own_cells(tmp_path):
    shared(tmp_path, WORKSHEET)
    marked(tmp_path, MOODLE)
    found = [(row["Grade"], row["Feedback comments"]) for row in records(tmp_path / "grades.csv")]
    assert found == [
        ("10", "- good start"),
        ("9.00", ""),
        ("", "Not final: 5 out of 10; needs a look; provisional"),
        ("7.00", ""),
    ]
    # The file that we wrote serves as the class list.
    (tmp_path / "roster.csv").unlink()
    marked(tmp_path, {"Student D_4_assignsubmission_file/w.txt": RIGHT}, *by_hand(tmp_path, "id,score\nStudent C,8"))
    assert list(held(tmp_path).values()) == ["10", "9.00", "8", "10"]
    assert [row["Feedback comments"] for row in records(tmp_path / "grades.csv")] == ["- good start", "", "", ""]


def test_moodles_gradebook_is_not_erased(tmp_path):
    roster = "ID number,First name,Surname,Assignment: Homework 4 (Real)\n"
    shared(tmp_path, roster + "s1,Student,A,-\ns2,Student,B,9.00\ns3,Student,C,-\ns4,Student,D,7.00\n", TITLED)
    assert "The scores are out of 10" in marked(tmp_path, MOODLE).stderr
    assert imported({"s2": "9", "s4": "7"}, tmp_path / "grades.csv") == {"s1": "10", "s2": "9", "s3": "5", "s4": "7"}
    assert [row["note"] for row in records(tmp_path / "grades.csv")] == ["", "needs a look; provisional"]


def test_a_groups_number_is_no_participants(tmp_path):
    shared(tmp_path, WORKSHEET)
    files = {
        "Group Y_1_assignsubmission_onlinetext_onlinetext.html": RIGHT,
        "Group X_3_assignsubmission_file_w.txt": WRONG,
    }
    marked(tmp_path, files, "--feedback", "out.zip")
    assert list(held(tmp_path).values()) == ["5", "5", "10", "10"]
    with zipfile.ZipFile(tmp_path / "out.zip") as archive:
        assert archive.namelist()[2] == "Student C_3_assignsubmission_file_feedback.html"
    shared(tmp_path, WORKSHEET.replace(",Group,", ",Status,"))
    assert len(json.loads(marked(tmp_path, files, "-f", "json").stdout)["unmatched"]) == 2


def test_marking_again_keeps_what_it_does_not_settle(tmp_path):
    shared(tmp_path)
    marked(tmp_path, {"007.txt": RIGHT, "b.txt": WRONG, "c.txt": NEAR})
    # As a spreadsheet saves it, with a mark and a column of the lecturer's.
    edited = "id;name;score;out_of;note;seen\n7;;10;10;;\nb;;5;10;;yes\nc;;8,5;10;mine;\nd;;6;10;on paper;\n"
    (tmp_path / "grades.csv").write_text(edited)
    done = marked(tmp_path, {"late.txt": RIGHT, "c.txt": NEAR})
    assert held(tmp_path) == {
        "7": "10",
        "b": "5",
        "c": "8,5",
        "d": "6",
        "late": "10",
    } and "[8,5]" in done.stdout.replace("\\", "")
    assert not list(tmp_path.glob("*backup*")) and not done.stderr
    before = (tmp_path / "grades.csv").read_bytes()
    done = marked(tmp_path, {"b.txt": RIGHT, "007.txt": RIGHT})
    assert held(tmp_path) == {"007": "10", "b": "10", "c": "8,5", "d": "6", "late": "10"}
    assert (tmp_path / "grades.backup-1.csv").read_bytes() == before and "b from 5 to 10" in done.stderr
    assert {row["id"]: row["seen"] for row in records(tmp_path / "grades.csv")}["b"] == "yes"


def test_a_file_of_another_shape_is_kept(tmp_path):
    shared(tmp_path)
    (tmp_path / "grades.csv").write_text(CANVAS)
    assert "could not be carried over" in marked(tmp_path, {"a.txt": RIGHT}).stderr
    assert (tmp_path / "grades.backup-1.csv").read_text() == CANVAS and held(tmp_path) == {"a": "10"}


def test_the_second_releases_grades_open_whole(tmp_path):
    for name, copy in (("set.toml", "shared.toml"), ("grades.csv", "grades.csv")):
        shutil.copy(ROOT / "tests/release-2" / name, tmp_path / copy)
    marked(tmp_path, {"s006.pdf": "%PDF"}, *by_hand(tmp_path, "id,score\ns006,5"))
    assert held(tmp_path) == {"s001": "2", "s002": "0", "s003": "0", "s004": "0", "s006": "5"}


def test_what_is_left_to_mark(tmp_path):
    shared(tmp_path, text=EXAM)
    files = {"a.txt": f"Problem 1\n{RIGHT}\nProblem 2\nA minimum at 0."}
    done = marked(tmp_path, files, "--feedback", "out", "--feedback-format", "text")
    assert rows(tmp_path / "grades.csv")[1] == [
        "a",
        "",
        "10",
        "16",
        "provisional; 6 of 16 marks left to mark (problem 2(a) 2(b))",
    ]
    assert "Problem 2(a): 1 script" in done.stdout and "10 (provisional)" in done.stdout
    assert "Provisional score: 10 out of 16. Problems 2(a) and 2(b), worth 6" in (tmp_path / "out/a.txt").read_text(
        "utf-8"
    )


@pytest.mark.parametrize(
    ("table", "score"),
    [
        ("id,problem,score\na,2a,3\nA,2 (b),1.5", 14.5),
        ("Student;Question;Mark\na;2;4,5", 14.5),
        ("id,problem,score\na,1,7\na,2,1/2", 10),
        ("id,score,comment\na,12,=Well done <b>", 12),
    ],
)
def test_a_persons_marks_outrank_ours(table, score, tmp_path):
    shared(tmp_path, text=EXAM)
    files = {"a.txt": f"Problem 1\n{RIGHT}"}
    done = marked(tmp_path, files, *by_hand(tmp_path, table), "--feedback", "out", "-f", "json")
    (student,) = json.loads(done.stdout)["students"]
    assert (student["score"], student["out_of"], student["final"]) == (score, 16, True)
    page = (tmp_path / "out/a.html").read_text("utf-8")
    assert f"Total: {score} out of 16" in page and "<b>" not in page and ("Well done" in page) == ("Well done" in table)
    marked(tmp_path, files)
    assert held(tmp_path) == {"a": str(score)}


def test_a_mark_by_hand_outlasts_a_run_without_it(tmp_path):
    shared(tmp_path)
    marked(tmp_path, {"a.txt": WRONG}, *by_hand(tmp_path, "id,score\na,9"))
    marked(tmp_path, {"a.txt": WRONG})
    assert held(tmp_path) == {"a": "9"}


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("id,problem,score\nb,,1", "no student is 'b'"),
        ("id,problem,score\na,3,1", "Their problems are 1, 2(a), 2(b)"),
        ("id,problem,score\na,2b,3", "more than the 2 marks"),
        ("id,problem,score\na,2,1\na,2b,1", "an earlier row"),
        ("id,score\na,1\na,2", "an earlier row"),
        ("id,score\na,good", "must be a number"),
        ("id,score\na,7,5", "more cells than headings"),
        ("name,total\na,7", "needs the columns id and score"),
    ],
)
def test_bad_marks_by_hand(table, cause, tmp_path):
    shared(tmp_path, "id\na\n", EXAM)
    assert cause in marked(tmp_path, {"a.txt": RIGHT}, *by_hand(tmp_path, table), status=2).stderr
    assert not (tmp_path / "grades.csv").exists()


@pytest.mark.parametrize("damage", ["cut", "flipped", "document"])
def test_a_damaged_zip_is_refused(damage, tmp_path):
    shared(tmp_path)
    word = io.BytesIO()
    with zipfile.ZipFile(word, "w") as archive:
        archive.writestr("[Content_Types].xml" if damage == "document" else "word/document.xml", "<a/>")
    whole = zipped(tmp_path, {"a.docx": word.getvalue(), "b.txt": RIGHT}, compression=zipfile.ZIP_STORED).read_bytes()
    data = {
        "cut": whole[: whole.index(b"13/62")],
        "flipped": whole.replace(b"13/62", b"13/63"),
        "document": word.getvalue(),
    }
    (tmp_path / "bad.zip").write_bytes(data[damage])
    assert "bad.zip is" in marked(tmp_path, "bad.zip", status=2).stderr and not (tmp_path / "grades.csv").exists()


@pytest.mark.parametrize("target", ["out.zip", "out"])
def test_feedback_comes_as_the_platforms_zip(target, tmp_path):
    shared(tmp_path)
    marked(tmp_path, {"Zoë Student_5_assignsubmission_file/w.txt": RIGHT}, "--feedback", target)
    marked(tmp_path, {"bstudent_LATE_102_9002_w.txt": WRONG}, "--feedback", target)
    with zipfile.ZipFile(tmp_path / ("out/feedback.zip" if target == "out" else target)) as archive:
        first, late = archive.namelist()
        assert (first, late) == (
            "Zoë Student_5_assignsubmission_file_feedback.html",
            "bstudent_LATE_102_9002_feedback.html",
        )
        assert b"Score: 10 out of 10" in archive.read(first) and b"Score: 5 out of 10" in archive.read(late)


def test_a_different_set_is_kept(tmp_path):
    def generated(seed):
        return stepsolve("generate", "--roster", SAMPLES / "roster.csv", "--seed", seed, "-o", "set.toml", cwd=tmp_path)

    assert not generated(1).stderr and not generated(1).stderr
    first = (tmp_path / "set.toml").read_bytes()
    assert "set.backup-1.toml" in generated(2).stderr and "set.backup-2.toml" in generated(3).stderr
    assert (tmp_path / "set.backup-1.toml").read_bytes() == first != (tmp_path / "set.toml").read_bytes()


def test_a_late_run_leaves_the_pages_of_those_who_were_on_time(tmp_path):
    shared(tmp_path, "id\na\nb\nc\nd\n", EXAM)
    script, pages = f"Problem 1\n{RIGHT}", ["--feedback", "out", "--feedback-format", "text"]
    table = "id,problem,score,comment\na,2,5,\nb,total,50%,\nc,,,Neat\n"
    marked(tmp_path, {"a.txt": script, "b.txt": script, "c.txt": script}, *by_hand(tmp_path, table), *pages)
    before = {name: (tmp_path / f"out/{name}.txt").read_text("utf-8") for name in "abc"}
    assert "Total: 15 out of 16" in before["a"] and "Total: 8 out of 16" in before["b"]
    done = marked(tmp_path, {"d.txt": script}, *by_hand(tmp_path, f"{table}d,2,1,"), *pages)
    assert held(tmp_path) == {"a": "15", "b": "8", "c": "10", "d": "11"}
    assert "--by-hand for a; c." in done.stderr and "Problem 1:" not in done.stdout
    assert {name: (tmp_path / f"out/{name}.txt").read_text("utf-8") for name in "abc"} == before
    marked(tmp_path, {"b.txt": script}, *pages)
    assert (tmp_path / "out/b.txt").read_text("utf-8") == before["b"]


@pytest.mark.parametrize(("when", "grade"), [("9:05 AM", "5"), ("1:30 PM", "8.00")])
def test_a_newer_grade_in_moodle_stays(when, grade, tmp_path):
    sheet = 'Identifier,Full name,Grade,Last modified (grade)\nParticipant 1,Student A,{},"Monday, 1 March 2027, {}"\n'
    shared(tmp_path, sheet.format("8.00", "9:05 AM") + "Participant 2,Student B,,-\n")
    marked(tmp_path, {"Student A_1_assignsubmission_file/w.txt": WRONG})
    shared(tmp_path, sheet.format("8.00", when) + "Participant 2,Student B,,-\n")
    done = marked(tmp_path, {"Student B_2_assignsubmission_file/w.txt": RIGHT})
    assert list(held(tmp_path).values()) == [grade, "10"]
    assert ("has 5 here and 8.00 there" if grade == "5" else "as regraded on Moodle") in done.stderr


@pytest.mark.parametrize("ids", [("7001", "7002"), ("Participant 2", "Participant 1")])
def test_a_set_with_other_ids_than_the_class_list_goes_by_name(ids, tmp_path):
    problems = [("A", ids[0], "x1^2 + 3x2^2"), ("B", ids[1], "x1^2 + 5x2^2")]
    entry = '[[problem]]\ntitle = "Student {0} ({1})"\nid = "{1}"\nf = "{2}"\nx0 = "6, 3"\niterations = 1\n'
    shared(tmp_path, WORKSHEET, "".join(entry.format(*problem) for problem in problems))
    done = marked(tmp_path, {"Student A_1_assignsubmission_file/w.txt": RIGHT})
    assert held(tmp_path)["Participant 1"] == "10" and "1 of 4 students" in done.stdout


def test_a_forgotten_roster_is_noticed(tmp_path):
    shared(tmp_path, "id,name\n7001,Student A\nb,Student B\n")
    marked(tmp_path, {"Student A_1_assignsubmission_file/w.txt": RIGHT, "b.txt": RIGHT})
    (tmp_path / "roster.csv").unlink()
    done = marked(tmp_path, {"Student A_1_assignsubmission_file/w.txt": RIGHT, "b.txt": RIGHT})
    assert "under two ids: Student A." in done.stderr and rows(tmp_path / "grades.csv")[2][:2] == ["b", "Student B"]
