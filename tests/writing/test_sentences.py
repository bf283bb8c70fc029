"""Python names a macro and its fields in text, which no type checker sees. So they are matched here."""

import ast
import re

import jinja2
import pytest
from jinja2 import nodes

from stepsolver import extrema, hessian, search, solve
from stepsolver.writing.maths.tokens import TokenStream, group_end, tokens, with_spacing
from tests.support import ROOT, prose

WRITERS = sorted((ROOT / "stepsolver" / "writing" / "optimality").glob("[a-z]*.py"))


def macros_of(template):
    tree = jinja2.Environment().parse((ROOT / "templates" / template).read_text(encoding="utf-8"))
    return {macro.name: macro for macro in tree.find_all(nodes.Macro)}


@pytest.mark.parametrize("path", [p for p in WRITERS if "Wording(" in p.read_text("utf-8")], ids=lambda p: p.stem)
def test_each_sentence_has_its_macro(path):
    source = path.read_text(encoding="utf-8")
    ((names, files),) = re.findall(r"^(say.*) = (Wording.*)$", source, re.MULTILINE)
    macros = dict(zip(names.split(", "), map(macros_of, re.findall('"(.*?)"', files)), strict=True))
    calls = {node.func: node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)}
    for name, macro in re.findall(r"\b(say|claim_says)\.(\w+)", source):
        assert macro in macros[name], macro
    for function, call in calls.items():
        if isinstance(function, ast.Attribute) and getattr(function.value, "id", "") in macros:
            macro, given = macros[function.value.id][function.attr], {keyword.arg for keyword in call.keywords}
            fields = [argument.name for argument in macro.args]
            assert given - {None} <= set(fields), function.attr
            assert None in given or given >= set(fields[: len(fields) - len(macro.defaults)]), function.attr


def test_an_override_rewords_one_sentence(tmp_path):
    (tmp_path / "extrema").mkdir()
    (tmp_path / "extrema" / "steps.j2").write_text(
        "{% macro by(equation, result) %}Nach {{ equation }} ist {{ result }}{% endmacro %}"
    )
    text = prose(extrema("x^3 - 3xy + y^3"), templates=tmp_path)
    assert "Nach (1) ist y = x²" in text and "Then (2) becomes" in text


@pytest.mark.parametrize(
    "report",
    [
        lambda: extrema("U(x, y) = xy s.t. x^2 + y^2 <= 2"),
        lambda: extrema("U(x) = x^4 + abs(x - 1)"),
        lambda: hessian("U(x, y) = x^2 y", at="1,2"),
        lambda: solve(
            "U(x, y) = x^4 + y^2", "1,1", gradient="central", method="marquardt", stop="value", analysis=True
        ),
        lambda: solve("U(x) = x^2", "1", line_search="wolfe", analysis=True),
        lambda: search("U(x) = x^2 + 54/x", line_search="newton", x0=2),
    ],
)
def test_the_function_keeps_its_name(report):
    page = report().render("latex")
    assert "U(" in page and not re.search(r"(?<![A-Za-z\\])f(?![A-Za-z])", page)


def test_a_variable_may_be_called_f():
    assert "U(f, c) = fc" in prose(extrema("U(f,c) = f*c", "2f+3c=12"))
    assert "F(c, f) = fc" in prose(extrema("f*c", "2f+3c=12"))


@pytest.mark.parametrize(
    ("problem", "sentence"),
    [
        ("x^2+y s.t. xy=0, y>=0", "The global minimum is at (x, y) = (0, 0)"),
        ("x s.t. x^2+y^2<=1, 2x^2+2y^2<=2", "unique global maximum is at (x, y) = (1, 0)"),
        ("sqrt(x^2+y^2) + sqrt((x-1)^2+y^2)", "Whether there is a global minimum is not established"),
    ],
)
def test_a_page_is_written_where_a_list_is_empty(problem, sentence):
    assert sentence in prose(extrema(problem))


def test_tokens():
    tex = r"\left(x^23 - \text{if } 1.5\right)''"
    assert tokens(tex) == [
        r"\left",
        "(",
        "x",
        "^",
        "23",
        " ",
        "-",
        " ",
        r"\text{if }",
        " ",
        "1.5",
        r"\right",
        ")",
        "''",
    ]
    assert with_spacing(tex, "-")[:5] == [r"\left(", "x", "^", "23", " - "]
    stream = TokenStream(tokens("23}x"))
    assert (stream.take_argument(), list(stream.until_closed()), stream.take()) == ("2", ["3"], "x")
    assert group_end(r"{a{\}}b}c", 1) == 8
