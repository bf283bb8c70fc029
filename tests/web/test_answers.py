"""What the page is sent, without a browser."""

import json
import shlex
from urllib.parse import urlencode

import pytest

from stepsolver.cli import main
from stepsolver.reading.specs import SPECS
from stepsolver.tasks import TASKS
from stepsolver.web.answers import answer
from stepsolver.web.examples import EXAMPLES
from stepsolver.web.form import FORMS, read_entry
from stepsolver.web.jobs import Job
from stepsolver.writing.formats import page as markup

from ..support import NOTES_A


def shown(**problem):
    return json.loads(answer(Job(urlencode(problem, doseq=True))).body)


@pytest.mark.parametrize("task", TASKS)
def test_the_form_has_every_option_but_paths(task):
    form = FORMS[task]
    fields = [*form.in_view, *(field for group in form.folded.values() for field in group)]
    wanted = {name: spec for name, spec in TASKS[task].specs.items() if spec.kind != "path"}
    assert sorted(field.name for field in fields) == sorted(wanted)
    for field in fields:
        assert {*field.choices, field.default} >= {*wanted[field.name].choices}


def test_every_task_has_an_example_and_the_first_is_the_readmes():
    assert {example.task for example in EXAMPLES} == set(FORMS)
    assert read_entry(EXAMPLES[0].query)[1:3] == (NOTES_A, {"x0": "0,0"})


@pytest.mark.parametrize(
    "query",
    [
        *(example.query for example in EXAMPLES),
        "f=-h&x0=1&iterations=1&line-search=fixed",
        "f=-x^2-a y^2-b&x0=-1,2&maximize=true&scale=no&let=a=2&let=b=1&n=1",
        "matrix=4,2;2,2&linear=1,-1&x0=0,0",
    ],
)
def test_the_command_writes_what_the_page_copies(query, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "work.txt").write_text(read_entry(query).work)
    result = json.loads(answer(Job(query)).body)
    assert "<math" in result["reading"]
    assert main(shlex.split(result["command"])[1:]) in (0, 1)
    assert capfd.readouterr().out == answer(Job(query, "markdown")).body.decode()


@pytest.mark.parametrize("task", FORMS)
def test_no_path_is_taken(task, tmp_path):
    paths = [name for name, spec in SPECS.items() if spec.kind == "path"]
    for name in (*paths, "plot-file", "Plot_File", "--plot-file", "output", "encoding"):
        query = urlencode({"task": task, "f": "x^2", name: tmp_path / "figure.svg"})
        assert b"The page has no option" in answer(Job(query, "latex")).body
    assert not list(tmp_path.iterdir())


def test_pasted_work_is_no_path(tmp_path):
    (script := tmp_path / "script.txt").write_text("X1 = 0")
    assert "solution" in shown(task="check", f="x^2", x0="1", work=script.read_text())
    assert "solution" not in shown(task="check", f="x^2", x0="1", work=script)


@pytest.mark.parametrize(
    ("problem", "field", "after"),
    [
        ({"f": "x^2 + ?y", "x0": "1,1"}, "f", "?y"),
        ({"f": "𝑥^2 + ?y", "x0": "1,1"}, "f", "?y"),
        ({"f": "x^2 + y^2", "x0": "1, 2?"}, "x0", "?"),
        ({"task": "extrema", "f": "x", "subject_to": ["x >= 0", "x + 3? <= 2"]}, "subject_to", "? <= 2"),
        ({"task": "field", "f": "x, y?, z"}, "f", "?, z"),
        ({"f": "x^2", "x0": "1,1"}, "x0", None),
        ({"f": "x^2", "x0": "1", "tol": "-1"}, "tol", None),
        ({"task": "check", "f": "x^2", "x0": "1"}, "work", None),
        ({"x0": "1"}, "f", None),
    ],
)
def test_a_fault_is_placed(problem, field, after):
    fault = shown(**problem)["fault"]
    assert (fault["field"], fault.get("after")) == (field, after)


def test_the_formula_is_shown_although_the_point_is_wrong():
    assert "<mfrac>" in shown(f="1/2x + y", x0="1")["reading"]


def test_each_export_takes_its_own_options():
    query = "f=x^2&x0=1&paper=letter&delimiters=brackets&plot=true&width=8cm"
    assert b"\\(" in answer(Job(query, "markdown")).body
    assert b"tikzpicture" in answer(Job(query, "latex")).body
    assert b"letterpaper" in answer(Job(query + "&standalone=true", "latex")).body


def test_the_answer_is_sent_apart():
    assert "boxed" in (text := shown(f="x^2+3y^2", x0="6,3")["answer"]) and "Iteration" not in text
    assert "Score: 3 out of 4" in json.loads(answer(Job(EXAMPLES[-1].query)).body)["answer"]
    assert shown(task="hessian", f="x^2", only="formulas")["answer"] == ""


@pytest.mark.parametrize(("f", "near", "far"), [("x^2+3y^2", "6,3", "5,2.5"), ("x^4", "1", "0.9")])
def test_a_kept_window_cuts_off_a_path_that_leaves_it(f, near, far):
    first = shown(f=f, x0=near, n=1)
    query = urlencode({"f": f, "x0": far, "n": 3, "line_search": "fixed", "step": 1})
    kept = json.loads(answer(Job(query, window=first["window"])).body)
    assert kept["window"] == first["window"] != json.loads(answer(Job(query)).body)["window"]
    assert (first["figure"].count("<svg"), kept["figure"].count("<svg")) == (1, 2)


def test_a_warning_is_passed_on():
    assert "iteration limit" in shown(f="x^2+10y^2", x0="10,1", max_iter="2")["warnings"][0]


def test_a_long_solution_is_cut_and_says_so(monkeypatch):
    monkeypatch.setattr(markup, "_MOST", 40_000)
    solution = shown(f="x^2+10y^2", x0="10,1", iterations="20")["solution"]
    assert "Iteration 1<" in solution and "Iteration 20" not in solution
    assert "too long to show" in solution and "Answer" in solution
