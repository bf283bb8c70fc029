"""Sheets to hand out, and the Moodle bank."""

import base64
import re
from xml.etree import ElementTree

import pytest

from stepsolver import StepsolverError, generate, key

from ..support import SAMPLES, compile_latex, pdf_text, prose, stepsolve

EXAM = SAMPLES / "exam.toml"
MIXED = """title = "A/B {1:NUMERICAL:=1} <i>"
due = 2027-03-01
[defaults]
iterations = 1
[[problem]]
title = "$$ {1:SA:=x} \\\\( ~"
f = "x^2 + 3y^2"
x0 = "6, 3"
[[problem.part]]
task = "gradient"
text = "Look first."
[[problem.part]]
[[problem]]
task = "field"
f = "x y z"
[[problem]]
f = "g x^2 + y^2"
keep = "g > 0"
x0 = "1, 1"
"""
NUMBER = r"-?\d+(?:\.\d+)?"
KEY = rf"({NUMBER}):({NUMBER})"


@pytest.fixture
def mixed(tmp_path):
    (tmp_path / "set.toml").write_text(MIXED)
    return tmp_path / "set.toml"


def test_the_sample_exam(tmp_path):
    paper, answers = prose(key(EXAM, "questions")), prose(key(EXAM, "answers"))
    assert (
        "Total: 50 marks" in paper
        and "Descent [16 marks]" in paper
        and "(c) [4 marks]" in paper
        and "90 minutes" in paper
    )
    # The nearest point to (3, 2) on x + y = 3, and the minimum of x³ + y³ − 3xy.
    for answer in ("(2, 1)", "(1, 1)", "(−4/5, 6/5)"):
        assert answer in answers and answer not in paper
    compile_latex(key(EXAM).render("latex", standalone=True), tmp_path)


def test_parts_inherit_what_their_task_can_use(mixed):
    first, field, letters = key(mixed).to_dict()["problems"]
    assert [part["part"] for part in first["parts"]] == ["a", "b"] and field["task"] == "field"
    assert [entry["exact"] for entry in first["parts"][0]["gradient"]] == ["12", "18"] and len(
        letters["iterations"]
    ) == 1
    assert "Due: 1 March 2027" in prose(key(mixed, "questions")) and "Look first." in prose(key(mixed))
    assert key(mixed).render("pdf").startswith(b"%PDF")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('task = "extreme"', "Did you mean 'extrema'"),
        ('subject-to = "x > 1"', "goes with task"),
        ("marks = -1", "marks must"),
    ],
)
def test_bad_problems(line, cause, tmp_path):
    (tmp_path / "set.toml").write_text(f'[[problem]]\nf = "x^2"\nx0 = 1\n{line}')
    with pytest.raises(StepsolverError, match=cause):
        key(tmp_path / "set.toml")


@pytest.mark.parametrize("part", ["questions", "solutions"])
def test_each_student_starts_a_page(part, tmp_path):
    made = key(generate(seed=1, roster=SAMPLES / "roster.csv", per_student=2, iterations=1), part)
    made.save(tmp_path / "class.pdf", no_plot=True)
    pages = [page.strip() for page in pdf_text(tmp_path / "class.pdf").split("\f")]
    assert re.findall(r"^\w+ for (s\d+)", "\n".join(page.split("\n")[0] for page in pages), re.M) == [
        f"s00{n}" for n in range(1, 7)
    ]
    paths = made.split(tmp_path / "sheets")
    assert len(paths) == 6 and re.findall(r"s00\d|Problem \d", paths[2].read_text("utf-8")) == [
        "s003",
        "Problem 1",
        "Problem 2",
    ]


def boxes(question):
    """Each numerical box as (value, tolerance, slips), once the text is seen to keep Moodle's rules."""
    text, found = question.findtext("questiontext/text"), []
    outside = re.sub(r"\\\(.*?\\\)|\\\[.*?\\\]", "", text, flags=re.DOTALL)
    assert "$" not in text and text.count(":NUMERICAL:") - text.count("&#123;1:NUM") == outside.count("{1:NUMERICAL:")
    for weight, kind, inside in re.findall(r"\{([^:{}]*):(\w+):(.*?)(?<!\\)\}", outside):
        assert weight.isdigit() and kind in ("NUMERICAL", "MULTICHOICE") and inside.count("=") == 1
        if kind == "NUMERICAL":
            right, *others = inside.split("~")
            written, tolerance = re.fullmatch(f"={KEY}", right).groups()
            slips = {float(m[1]): m[3] for other in others if (m := re.fullmatch(f"%0%{KEY}#([^#]+)", other))}
            assert len(written) == 10 and len(slips) == len(others)
            assert all(abs(slip - float(written)) > 2 * float(tolerance) for slip in slips)
            found.append((float(written), float(tolerance), slips))
    return found


def test_a_bank(mixed, tmp_path):
    assert stepsolve("key", mixed, "-o", tmp_path / "bank.xml").returncode == 0
    category, descent, *others = ElementTree.parse(tmp_path / "bank.xml").getroot()
    assert category.findtext("category/text") == "$course$/top/A//B {1:NUMERICAL:=1} <i>"
    assert [question.get("type") for question in (descent, *others)] == ["cloze", "essay", "essay"]
    found = boxes(descent)
    assert [value for value, _, _ in found] == pytest.approx([12, 18, 13 / 62, 108 / 31, -24 / 31], abs=1e-6)
    assert "upside down" in found[2][2][round(62 / 13, 6)] and "wrong way" in found[3][2][round(264 / 31, 6)]
    assert "decimal to 4 places" in descent.findtext("questiontext/text")
    feedback, (file,) = descent.findtext("generalfeedback/text"), descent.findall("generalfeedback/file")
    assert r"\frac{13}{62}" in feedback and f"@@PLUGINFILE@@/{file.get('name')}" in feedback
    assert ElementTree.fromstring(base64.b64decode(file.text)).tag.endswith("svg")
    ElementTree.fromstring(f"<div>{re.sub('<(?:img|br)[^>]*>', '', feedback)}</div>")


def test_the_exam_as_a_bank():
    _, *questions = ElementTree.fromstring(key(EXAM).render("moodle", no_plot=True))
    assert [[value for value, _, _ in boxes(question)] for question in questions[2:]] == [[0, 0, 1, 1], [2, 1]]
    assert len(boxes(questions[0])) == 8 and len(boxes(questions[1])) == 2
