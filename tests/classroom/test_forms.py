"""The answer form and the practice page in Chromium, and the marking of what a form saves.

In MIXED the descent has t0 = 13/62, X1 = (108/31, -24/31), t1 = 13/42 and X2 = (288/217, 144/217), and ∇f = (12, 18) at
the start. x³ − 6x + y² has a minimum at (√2, 0) and a saddle at (−√2, 0). Two bisections of [1, 6] about 3 leave
[2.25, 3.5].
"""

import json
import re
import zipfile
from fractions import Fraction
from html import escape

import pytest
from playwright.sync_api import expect

from stepsolver import StepsolverError, check, key, mark
from stepsolver.classroom.reading.work.values import places
from stepsolver.formulas.evaluate import constant_value
from stepsolver.reading.points import read_constant

from ..support import stepsolve
from ..web.running import chromium
from .classes import imported, reasons, records, scores, shared, zipped
from .clean import worked

MIXED = """title = "Week </script><img src=x onerror=alert(1)> 5"
[[problem]]
text = "<script>alert(2)</script> $x$ 9001"
f = "x1^2 + 3x2^2"
x0 = "6, 3"
[[problem.part]]
iterations = 2
marks = 4
[[problem.part]]
task = "gradient"
[[problem.part]]
task = "hessian"
[[problem]]
task = "extrema"
f = "x^3 - 6x + y^2"
marks = 4
[[problem]]
task = "search"
f = "x^2 + 54/x"
line-search = "bisection"
interval = "1, 6"
iterations = 2
"""
ANSWERS = {
    "1(a): t0": "13/62",
    "1(a): X1": ["108/31", "−0,77"],
    "1(a): t1": "13/42",
    "1(a): X2": ["288/217", "144 / 217"],
    "1(b): gradient": ["12", "18.0"],
    "2: point 1": ["-√2", "0"],
    "2: point 2": ["1.414", "0"],
    "3: interval": ["9/4", "3.5"],
}
CHOICES = {"1(c): convexity": "convex", "2: point 1": "neither", "2: point 2": "minimum"}
# Students keep such files, so these fingerprints must go on matching.
SAVED = """stepsolver answers 1
Set: Week 5
Student: s1
Saved: 2027-03-01 09:00:00 UTC
Problem 1(a) [bf9155]: x1^2 + 3x2^2 at 6, 3
t0 = 13/62
X1 = (108/31, -0.77)
t1 = 13/42
X2 = (288/217, 144/217)
Problem 1(b) [2e2d43]: x1^2 + 3x2^2 at 6, 3
gradient = (12, 18.0)
Problem 1(c) [065e99]: x1^2 + 3x2^2
convexity = convex
Problem 2 [7e4d69]: x^3 - 6x + y^2
candidate = (-sqrt(2), 0) neither
candidate = (1.414, 0) minimum
Problem 3 [099f21]: x^2 + 54/x
interval = (9/4, 3.5)
End
"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    """A phone with no network."""
    context = browser.new_context(viewport={"width": 360, "height": 740}, is_mobile=True, has_touch=True, offline=True)
    context.grant_permissions(["clipboard-read", "clipboard-write"])
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: faults.append(message.text))
    page.on("dialog", lambda dialog: dialog.accept() if dialog.type == "confirm" else faults.append(dialog.message))
    page.on("request", lambda request: request.url.startswith(("file:", "blob:")) or faults.append(request.url))
    yield page
    context.close()
    assert not faults


def opened(page, folder, part="form", text=MIXED):
    key(shared(folder, text=text), part).save(folder / "page.html")
    page.goto((folder / "page.html").as_uri())


def box(page, name):
    return page.get_by_label(f"Problem {name}", exact=True).filter(visible=True)


def fill(page, answers):
    for name, typed in answers.items():
        if isinstance(typed, str):
            box(page, name).fill(typed)
        else:
            for entry, text in enumerate(typed, 1):
                box(page, f"{name}, entry {entry}").fill(str(text))


def fill_all(page):
    press(page, "Add a point")
    fill(page, ANSWERS)
    for name, word in CHOICES.items():
        box(page, f"{name}, choice").select_option(word)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def saved(page):
    """The file's name and its text."""
    with page.expect_download() as download:
        press(page, "Save")
    return download.value.suggested_filename, download.value.path().read_text("utf-8")


def test_every_task_from_the_form_to_its_mark(page, tmp_path):
    opened(page, tmp_path)
    assert "<script>alert(2)</script> $x$ 9001" in page.inner_text("main") and "</script><img" in page.title()
    fill_all(page)
    press(page, "Save")
    expect(page.locator("#status")).to_have_text("Give your student id first.")
    page.get_by_label("Your student id").fill("s1")
    page.reload()
    expect(box(page, "1(a): t0").locator("+ output")).to_have_text("≈ 0.209677")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    name, text = saved(page)
    assert text.splitlines()[4:] == SAVED.splitlines()[4:] and name.endswith("-s1.txt")
    press(page, "Copy")
    expect(page.locator("#status")).to_have_text("The text is copied.")
    assert page.evaluate("navigator.clipboard.readText()").splitlines()[4:] == SAVED.splitlines()[4:]
    (student,) = mark(tmp_path / "shared.toml", zipped(tmp_path, {name: text})).to_dict()["students"]
    assert (student["id"], student["score"], student["total"], student["final"]) == ("s1", 14, 14, True)
    press(page, "Clear all entries")
    page.reload()
    assert box(page, "1(a): t0").input_value() == ""


@pytest.mark.parametrize(
    ("task", "one", "other"),
    [
        ("extrema", "x^2 + y^2", "x^3 - 3x + y^3 - 3y"),
        ("extrema", "x^2 + y^2", "x + y^2"),
        ("solve", "x^2 + y^2", "x^2 + 70y^2"),
        ("hessian", "x^2 + y^2", "x^2 - y^2"),
        ("gradient", "x^2 + y^2", "1000x + y^2"),
    ],
)
def test_a_form_is_the_same_whatever_the_answer(task, one, other, tmp_path):
    def form(f):
        text = key(
            shared(tmp_path, text=f'[defaults]\nx0 = "70, 1"\n[[problem]]\ntask = "{task}"\nf = "{f}"'), "form"
        ).render()
        return re.sub(
            r'(?s)<section>.*?</section>(?=<div class="part")|data-(fingerprint|description)="[^"]*"', "", text
        )

    assert form(one) == form(other) and 'class="box"' in form(one)


def test_a_box_is_read_as_mark_reads_it(page, tmp_path):
    opened(page, tmp_path)
    values = {
        "13/62": 13 / 62, "-3/-4": 0.75, "− 0,25": -0.25, ".5": 0.5, "2.": 2, "1e-3": 0.001, "1.25E2": 125, "+7": 7,
        "2√3": 12**0.5, "√2/2": 0.5**0.5, "(1+sqrt 5)/2": 1.618033988749895, "-2^2": -4, "2^1/2": 1, "4^-1": 0.25,
        "2^(1/3)": 2 ** (1 / 3), "3π/2": 4.71238898038469, "e^2": 7.38905609893065, "2e": 5.43656365691809,
        "1/2/4": 0.125, "1 - -1": 2, "ln2": 0.6931471805599453, "3²": 9, "１２": 12, "1/2*3": 1.5,
    }  # fmt: skip
    for typed, value in values.items():
        read = page.evaluate("readNumber", typed)
        ours = read_constant(read["text"], "The value")
        assert read["value"] == pytest.approx(value) == float(constant_value(ours)), typed
        assert read["places"] == (places(ours) or 0), typed
    for typed in ("3 1/2", "1/2√3", "1/0", "(1, 2)", "1,2,3", "x", "1½", "2)", "(2", "5%", "sqrt(-1)", "constructor"):
        assert page.evaluate("readNumber", typed).keys() == {"fault"}, typed


def test_a_form_inside_a_course_page_that_allows_only_scripts(page, tmp_path):
    form = key(shared(tmp_path), "form").render()
    (tmp_path / "course.html").write_text(f'<iframe sandbox="allow-scripts" srcdoc="{escape(form)}"></iframe>', "utf-8")
    page.goto((tmp_path / "course.html").as_uri())
    frame = page.frame_locator("iframe")
    fill(frame, {"1: t0": "13/62"})
    expect(frame.locator("#text")).to_have_value(re.compile("t0 = 13/62"))
    expect(frame.locator("#no-storage")).to_be_visible()


def test_practice(page, tmp_path):
    opened(page, tmp_path, "practice")
    step, point = page.locator(".line").nth(0), page.locator(".line").nth(1)
    for typed, said in [("62/13", "upside down"), ("0.211", "Nearly"), ("0.2", "Not right"), ("0.21", "✓ Right")]:
        fill(page, {"1(a): t0": typed})
        expect(step).to_contain_text(said)
    fill(page, {"1(a): X1": ["264/31", "-24/31"]})
    expect(point).to_contain_text("the wrong way along the gradient")
    press(page, "Hint")
    assert "steepest descent" in step.inner_text() and "2232" not in step.inner_text()
    press(page, "Show the working")
    assert "2232" in step.inner_text() and "The new point" not in page.inner_text("main")
    press(page, "Hint")
    press(page, "Show the working")
    assert "The new point" in point.inner_text() and "217" not in page.inner_text("main")
    fill_all(page)
    expect(page.get_by_text("This part is complete")).to_have_count(5)
    press(page, "Add a point")
    fill(page, {"2: point 3": ["1.414", "0"]})
    expect(page.get_by_text("This part is complete")).to_have_count(4)


@pytest.mark.parametrize(
    ("old", "new", "score", "review"),
    [
        ("\n", "\r\n> ", 14, []),
        # From t0 = 1/5: X1 = (18/5, -3/5), t1 = 5/14 and X2 = (36/35, 24/35).
        (
            SAVED[SAVED.index("t0") : SAVED.index("Problem 1(b)")],
            "t0 = 1/5\nX1 = (3.6, -0.6)\nt1 = 5/14\nX2 = (36/35, 24/35)\n",
            13,
            [],
        ),
        ("t0 = 13/62", "t0 = 0.2", 13, []),
        ("t0 = 13/62", "t0 = 0.209", 13, ["near"]),
        ("t0 = 13/62", "t0 = ?one?", 14, ["unread"]),
        ("(12, 18.0)", "(12, -18)", 13, []),
        ("(12, 18.0)", "(12, 18.01)", 13, ["near"]),
        ("= convex", "= neither", 12, []),
        (") neither", ") maximum", 13, []),
        ("candidate = (1.414, 0) minimum\n", "", 12, []),
        (
            "(1.414, 0) minimum",
            "(1.414, 0) minimum\ncandidate = (1.414, 0) maximum\ncandidate = (0, 0) neither",
            12,
            ["further-points"],
        ),
        ("interval = (9/4, 3.5)\n", "", 12, []),
        ("interval = (9/4, 3.5)\nEnd", "", 12, ["file"]),
        ("[2e2d43]", "[000000]", 14, ["other-problem"]),
        ("Student: s1", "Student: s2", 14, ["other-student"]),
    ],
)
def test_marking_a_saved_form(old, new, score, review, tmp_path):
    problems, files = shared(tmp_path, "id\ns1\ns2\n", MIXED), zipped(tmp_path, {"s1.txt": SAVED.replace(old, new)})
    report = mark(
        problems, files, roster=tmp_path / "roster.csv", feedback=tmp_path / "out", feedback_format="markdown"
    )
    assert (scores(report)["s1"], reasons(report)["s1"]) == (score, review)
    assert f"{score} out of 14" in (tmp_path / "out/s1.md").read_text("utf-8")


def test_the_form_that_was_saved_last_counts(tmp_path):
    later = SAVED.replace("09:00", "10:00").replace("= convex", "= concave")
    report = mark(shared(tmp_path, text=MIXED), zipped(tmp_path, {"a.txt": later, "b.txt": SAVED}))
    assert (scores(report), reasons(report)) == ({"s1": 12}, {"s1": ["several-forms"]})


def test_a_part_with_no_boxes_and_a_list_with_no_points(page, tmp_path):
    opened(page, tmp_path, text='[[problem]]\ntask = "field"\nf = "x y"\n[[problem]]\ntask = "extrema"\nf = "x + y^2"')
    page.locator(".prose").fill("End\n(y, x, 0)")
    page.get_by_label("There is no such point").check()
    page.get_by_label("Your student id").fill("s1")
    (student,) = mark(tmp_path / "shared.toml", zipped(tmp_path, dict([saved(page)]))).to_dict()["students"]
    assert (student["score"], student["left"], student["final"], student["review"]) == (2, ["1"], False, [])


def test_check_reads_a_form_and_a_form_is_only_a_page(tmp_path):
    assert check("x1^2 + 3x2^2", "6, 3", SAVED.splitlines(), iterations=2).to_dict()["score"] == 4
    assert "iterations" not in key(shared(tmp_path), "form").to_dict()["problems"][0]
    with pytest.raises(StepsolverError, match="is a web page"):
        key(shared(tmp_path), "form").save(tmp_path / "form.pdf")


def test_a_whole_week(page, tmp_path):
    def run(*arguments):
        done = stepsolve(*arguments, cwd=tmp_path)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def answer(problem, steps=None):
        for s in steps or worked(problem, 2):
            fill(page, {f"1: t{s.k}": str(s.t), f"1: X{s.k + 1}": s.new})
        return saved(page)

    def mark_week(files, *more):
        outputs = ("--grades", "grades.csv", "--feedback", "feedback.zip", "-f", "json")
        found = json.loads(run("mark", "set.toml", zipped(tmp_path, files), "--roster", "class.csv", *outputs, *more))
        return {student["name"][-1]: student for student in found["students"]}

    listed = [
        f"Participant {n},Student {name},{'6.00' if name == 'F' else ''},20.00," for n, name in enumerate("ABCDEFG", 1)
    ]
    (tmp_path / "class.csv").write_text(
        "\n".join(["Identifier,Full name,Grade,Maximum Grade,Feedback comments", *listed])
    )
    generating = ("generate", "--roster", "class.csv", "--seed", "7", "-n", "2", "--even", "--title", "Homework 4")
    run(*generating, "-o", "set.toml")
    a, b, _, _, e, _, _ = json.loads(run(*generating, "-f", "json"))["problems"]
    run("key", "set.toml", "--part", "form", "--split", "forms")
    run("key", "set.toml", "--part", "form", "-o", "all.html")
    forms = sorted((tmp_path / "forms").iterdir())
    assert len(forms) == 7 and "Student B" not in forms[0].read_text("utf-8")

    # A is right. B takes twice the first step, and goes on rightly. C hands in A's form, and D a photograph.
    page.goto(forms[0].as_uri())
    name, right = answer(a)
    page.goto(forms[1].as_uri())
    first = worked(b, 1)[0]
    slip = first._replace(t=2 * first.t, new=tuple(2 * new - x for new, x in zip(first.new, first.x, strict=True)))
    _, slipped = answer(b, [slip, worked(b | {"x0": str(slip.new)}, 1)[0]._replace(k=1)])
    files = {
        f"Student A_1_assignsubmission_file/{name}": right,
        "Student B_2_assignsubmission_onlinetext/onlinetext.html": "".join(
            f"<p>{escape(line)}&nbsp;</p>" for line in slipped.splitlines()
        ),
        f"Student C_3_assignsubmission_file/{name}": right,
        "Student D_4_assignsubmission_file/work.jpg": b"\xff\xd8\xff\xe0",
    }
    students = mark_week(files)
    assert {"reason": "classmate", "detail": "Student A (Participant 1)"} in students["C"]["review"]
    assert [name for name, student in students.items() if student["final"]] == ["A", "B"]
    moodle = imported({"Participant 6": "6.00"}, tmp_path / "grades.csv")
    assert moodle == {"Participant 1": "20", "Participant 2": "15", "Participant 6": "6.00"}

    (tmp_path / "hand.csv").write_text("id,score,comment\nParticipant 3,0,Not your problem\nStudent D,3.5,")
    mark_week(files, "--by-hand", "hand.csv")

    # E is late, uses the class's form, and is marked alone.
    page.goto((tmp_path / "all.html").as_uri())
    page.get_by_label("Whose paper?").select_option(label="Student E (Participant 5)")
    page.reload()
    name, late = answer(e)
    mark_week({f"Student E_5_assignsubmission_file/{name}": late})

    moodle = imported(moodle, tmp_path / "grades.csv")
    assert {own[-1]: Fraction(grade) for own, grade in moodle.items()} == {
        "1": 20,
        "2": 15,
        "3": 0,
        "4": 17.5,
        "5": 20,
        "6": 6,
    }
    assert [row["Feedback comments"] for row in records(tmp_path / "grades.csv")] == [
        "",
        "",
        "Not your problem",
        *[""] * 4,
    ]
    with zipfile.ZipFile(tmp_path / "feedback.zip") as archive:
        assert archive.namelist() == [
            f"Student {x}_{n}_assignsubmission_file_feedback.html" for n, x in enumerate("ABCDE", 1)
        ]
        assert b"Total: 3.5 out of 4" in archive.read(archive.namelist()[3])


CONSTRAINED = """[[problem]]
f = "min x^2 + y^2 s.t. x + y >= 2"
direction = "7, 7"
step = 3
[[problem.part]]
task = "penalty"
iterations = 2
[[problem.part]]
task = "penalty"
method = "multipliers"
iterations = 1
[[problem.part]]
task = "dual"
marks = 3
[[problem.part]]
task = "extrema"
at = "2, 0"
direction = "-1, 1"
[[problem.part]]
task = "extrema"
"""


def test_penalty_dual_and_a_direction_from_the_form_to_their_marks(page, tmp_path):
    # The minimizer is 2μ/(2μ + 1) in each variable. The dual function is 2u − u²/2, and the wrong gap costs one mark.
    opened(page, tmp_path, text=CONSTRAINED)
    fill(page, {"1(a): last": ["20/21", "0.952"], "1(a): optimum": [1, 1], "1(b): last": ["2/3", "2/3"]})
    fill(page, {"1(b): multipliers": "4/3", "1(c): multipliers": "2", "1(c): value": "2", "1(c): gap": "1"})
    fill(page, {"1(e): point 1": [1, 1]})
    box(page, "1(d): direction, choice").select_option("both")
    box(page, "1(e): point 1, choice").select_option("minimum")
    page.get_by_label("Your student id").fill("s1")
    name, text = saved(page)
    marked = mark(tmp_path / "shared.toml", zipped(tmp_path, {name: text}), feedback=tmp_path / "feedback")
    (student,) = marked.to_dict()["students"]
    assert (student["score"], student["total"], student["final"]) == (10, 11, True)


def test_penalty_and_dual_in_a_bank_and_on_a_practice_page(tmp_path):
    path = shared(tmp_path, text=CONSTRAINED)
    bank = key(path).render("moodle")
    assert bank.count(":NUMERICAL:") == 12 and "0.9524" in bank and "is feasible and improves" in bank
    assert "take the limit of the minimizer" in key(path, "practice").render()


LINEAR = """\
[[problem]]
task = "simplex"
f = "max 3x + 5y s.t. x <= 4, 2y <= 12, 3x + 2y <= 18, x, y >= 0"
sensitivity = true
marks = 6
[[problem]]
task = "simplex"
f = "max x + y s.t. x - y <= 1, x, y >= 0"
method = "graphical"
"""


def test_linear_programs_from_the_form_to_their_marks(page, tmp_path):
    # The last shadow price is 1, so a third of one of the three lines is wrong.
    opened(page, tmp_path, text=LINEAR)
    fill(page, {"1: optimum": [2, 6], "1: objective": "36", "1: prices": [0, "3/2", 2]})
    box(page, "2: outcome, choice").select_option("unbounded")
    page.get_by_label("Your student id").fill("s1")
    name, text = saved(page)
    marked = mark(tmp_path / "shared.toml", zipped(tmp_path, {name: text}), feedback=tmp_path / "feedback")
    (student,) = marked.to_dict()["students"]
    assert (student["score"], student["total"], student["final"]) == (7.33, 8, True)


def test_linear_programs_in_a_key_a_bank_and_a_practice_page(tmp_path):
    path = shared(tmp_path, text=LINEAR)
    assert key(path).render("moodle").count(":NUMERICAL:") == 6
    assert "from corner to corner" in key(path, "practice").render()
    questions, answers = (key(path, part).render("text") for part in ("questions", "answers"))
    assert "3x + 2y ≤ 18" in questions and "36" not in questions
    assert "max z = 36" in answers and "Basis" not in answers
