"""Messages speak of the page's fields and tabs."""

import ast
import re

import pytest

from stepsolver.web.form import FORMS
from stepsolver.web.messages import in_parts

from ..support import ROOT
from .test_answers import shown

OF_THE_COMMAND_LINE = re.compile(r"--[a-z]|(?<!\w)-n\b|stepsolve|(?<!LaTeX )\bcommand\b|\bshell\b")
SOURCES = ("reading", "tasks", "descent", "optimality", "linear", "classroom/marking")


def messages():
    """The text of each error that a problem can raise, with x for what is filled in."""
    for path in (path for folder in SOURCES for path in (ROOT / "stepsolver" / folder).rglob("*.py")):
        raised = (node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Raise))
        for node in (inner for statement in raised for inner in ast.walk(statement)):
            if isinstance(node, ast.JoinedStr):
                yield "".join(part.value if isinstance(part, ast.Constant) else "x" for part in node.values)
            elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node.value.endswith("."):
                yield node.value


def test_no_message_is_left_in_the_words_of_the_command_line():
    found = list(filter(OF_THE_COMMAND_LINE.search, messages()))
    assert len(found) > 80
    for form in FORMS.values():
        for message in found:
            parts = in_parts(message, form)
            assert not OF_THE_COMMAND_LINE.search("".join(part["text"] for part in parts)), message
            assert {part["field"] for part in parts if "field" in part} <= {*form.specs, "work"}


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        ({"f": "x^2 s.t. x >= 1", "x0": "1"}, "this tab takes only unconstrained problems. Use [the Extrema tab], or"),
        ({"task": "search", "f": "x y"}, "[The Line search tab] takes a function of one variable"),
        ({"task": "search", "f": "x y"}, "Use [the Descent tab], or fix a parameter with [Values of letters]."),
        ({"task": "gradient", "at": "1"}, 'Give one, such as "x^2 + 2y^2".'),
        ({"f": "x^2", "x0": "1", "delta": "1"}, "Add [Gradient: Forward] or [Gradient: Central]."),
        ({"task": "penalty", "f": "x", "subject_to": "x>1", "step": "1"}, "[Step] has no part in [Method: Exterior]."),
        ({"task": "check", "f": "x^2", "x0": "1"}, "Paste it into [Hand work], one"),
        ({"f": "x^2", "x0": "1", "method": "a --tol b"}, "'a --tol b'"),
    ],
)
def test_a_fault_links_to_fields_and_tabs(problem, words):
    parts = shown(**problem)["fault"]["parts"]
    assert words in "".join(f"[{part['text']}]" if len(part) > 1 else part["text"] for part in parts)


def test_warnings_and_the_working_do_too():
    assert {"text": "Most iterations", "field": "max_iter"} in shown(f="x^2+9y^2", x0="9,1", max_iter="2")["notices"][0]
    assert "which the Simplex tab works" in shown(task="extrema", f="max x+2y s.t. x+y<=1, x>=0, y>=0")["solution"]
