"""Sheets to hand out, and the Moodle bank."""

import base64
import re
from html import unescape
from xml.etree import ElementTree

import pytest

from stepsolver import StepsolverError, StepsolverWarning, generate, key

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
    text, found, widths = question.findtext("questiontext/text"), [], set()
    outside = re.sub(r"\\\(.*?\\\)|\\\[.*?\\\]", "", text, flags=re.DOTALL)
    assert "$" not in text and text.count(":NUMERICAL:") - text.count("&#123;1:NUM") == len(
        re.findall(r"\{\d+:NUMERICAL:", outside)
    )
    for weight, kind, inside in re.findall(r"\{([^:{}]*):(\w+):(.*?)(?<!\\)\}", outside):
        assert weight.isdigit() and kind in ("NUMERICAL", "MULTICHOICE") and inside.count("=") == 1
        if kind == "NUMERICAL":
            right, *others, decoy = inside.split("~")
            # Moodle strips a key's padding, and makes the box as wide as the longest.
            widths.add(max(len(f"{float(key):.14g}") for key in re.findall(rf"[=%]({NUMBER}):", inside)))
            assert decoy.startswith("%0%-987654321")
            written, tolerance = re.fullmatch(f"={KEY}", right).groups()
            slips = {float(m[1]): m[3] for other in others if (m := re.fullmatch(f"%0%{KEY}#([^#]+)", other))}
            assert len(slips) == len(others)
            assert all(abs(slip - float(written)) > 2 * float(tolerance) for slip in slips)
            found.append((float(written), float(tolerance), slips))
    assert len(widths) <= 1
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


def printed_and_weighed(question):
    """For each heading that prints marks: those, and the sum of the weights of the boxes under it."""
    _, *pieces = re.split(r"\[([\d.]+) marks?\]", question.findtext("questiontext/text"))
    weights = [list(map(int, re.findall(r"\{(\d+):[A-Z]+:", text))) for text in pieces[1::2]]
    assert all(weight > 0 for own in weights for weight in own)
    return [(float(marks), sum(own)) for marks, own in zip(pieces[::2], weights, strict=True)]


def test_the_weights_are_the_printed_marks():
    _, descent, *others = ElementTree.fromstring(key(EXAM).render("moodle", no_plot=True))
    assert printed_and_weighed(descent) == [(4, 4), (8, 8), (4, 4)]
    totals = [sum(map(int, re.findall(r"\{(\d+):[A-Z]+:", q.findtext("questiontext/text")))) for q in others]
    assert 16 + sum(totals) == 50


def test_each_point_of_a_list_weighs_the_same(tmp_path):
    (tmp_path / "set.toml").write_text('[[problem]]\ntask = "extrema"\nf = "x^3 - 3x + y^3 - 3y"\nmarks = 16\n')
    _, question = ElementTree.fromstring(key(tmp_path / "set.toml").render("moodle", no_plot=True))
    assert re.findall(r"\{(\d+):[A-Z]+:", question.findtext("questiontext/text")) == list("112" * 4)


def test_too_few_marks_for_the_boxes_and_a_part_with_none(tmp_path):
    parts = ["marks = 1", 'task = "gradient"\nmarks = 2.5', 'task = "extrema"\nf = "(x^2 - y^2)^2"\nmarks = 3']
    problem = '[[problem]]\ntext = "Is g(y) or h(n) low :-) ?"\nf = "h(y) = y^2 - y"\nx0 = 6\niterations = 1\n'
    (tmp_path / "set.toml").write_text(problem + "".join(f"[[problem.part]]\n{part}\n" for part in parts))
    with pytest.warns(StepsolverWarning, match="multiplied by 2"):
        bank = key(tmp_path / "set.toml").render("moodle", no_plot=True)
    _, cloze, essay = ElementTree.fromstring(bank)
    assert printed_and_weighed(cloze) == [(2, 2), (5, 5)] and "(c)" not in cloze.findtext("questiontext/text")
    assert (essay.get("type"), essay.findtext("name/text"), essay.findtext("defaultgrade")) == (
        "essay",
        "Problem 1 (c)",
        "6",
    )
    assert not re.search(r"\([ynh]\)|:-\)", bank) and "Is g(y) or h(n) low :-) ?" in unescape(
        cloze.findtext("questiontext/text")
    )


@pytest.mark.parametrize(
    ("head", "said"),
    [
        ("", "A PDF or a photograph"),
        ('instructions = "90 minutes."', None),
        ('instructions = "Work alone."\ndue = 2027-03-01', "A PDF or a photograph"),
        ('hand-in = "Use the box in the hall."', "To hand in: Use the box in the hall."),
        ("hand-in = false", None),
    ],
)
def test_the_sheet_says_how_to_hand_in(head, said, tmp_path):
    (tmp_path / "set.toml").write_text(f'{head}\n[[problem]]\nf = "x^2"\nx0 = 1')
    sheet = prose(key(tmp_path / "set.toml", "questions"))
    assert (said in sheet if said else "hand in" not in sheet) and "hand in" not in prose(key(tmp_path / "set.toml"))


@pytest.mark.parametrize(
    ("name", "text", "title"),
    [
        ("set.csv", "Problem,,Marking\nf,x0,marks\nx^2,1,4\nTotal,,4", ""),
        ("set.csv", "Homework 4, week 2\ntitle,f,x0,marks\nA,x^2,1,4\nTotal,,1,4", "Homework 4, week 2"),
        ("set.toml", '[[problem]]\nf\u00a0=\u00a0"x^2"\nx0 =\u00a01', ""),
    ],
)
def test_sets_as_people_save_them(name, text, title, tmp_path):
    (tmp_path / name).write_text(text, "utf-8")
    found = key(tmp_path / name).to_dict()
    assert (found["title"], len(found["problems"])) == (title, 1)


def one_set(tmp_path, *problems):
    path = tmp_path / "set.toml"
    path.write_text("".join(f"[[problem]]\n{problem}\n" for problem in problems), encoding="utf-8")
    return path


# The optimum is (5, 5). The prices solve 300a + 100b = 0.03 and 100a + 200b = 0.02.
SMALL_PRICES = """task = "simplex"
f = "min 0.03t + 0.02c s.t. 300t + 100c >= 2000, 100t + 200c >= 1500, t, c >= 0"
sensitivity = true"""


def test_boxes_name_their_variables_and_tell_a_small_price_from_0(tmp_path):
    bank = key(one_set(tmp_path, SMALL_PRICES)).render("moodle")
    assert "(c, t) =" in bank
    right = [(float(value), float(spare)) for value, spare in re.findall(r"NUMERICAL:=([\d.]+):([\d.]+)", bank)]
    assert [value for value, _ in right] == [5, 5, 0.25, 0.00008, 0.00006]
    assert all(spare < value / 20 for value, spare in right)


def test_the_answers_give_the_prices_that_were_asked_for(tmp_path):
    answers = prose(key(one_set(tmp_path, SMALL_PRICES), part="answers"))
    assert "0.00008" in answers and "0.00006" in answers and "optimal for these costs" in answers


@pytest.mark.parametrize("format", ["latex", "json", "moodle"])
def test_a_fault_in_the_working_names_its_problem(tmp_path, format):
    path = one_set(tmp_path, SMALL_PRICES, 'task = "dual"\nf = "min x^4 - 2x^2 s.t. x = 0"')
    with pytest.raises(StepsolverError, match=r"^problem 2: We found no formula"):
        key(path).render(format)
