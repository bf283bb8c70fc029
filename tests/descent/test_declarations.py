"""A method or a search is its file, its template and a line in a table."""

import re

import pytest

from stepsolver.descent.methods import METHODS, SEARCHES, code_of
from tests.support import ROOT


@pytest.mark.parametrize(
    ("folder", "table", "templates"), [("directions", METHODS, "solve"), ("searches", SEARCHES, "shared")]
)
def test_each_is_declared_in_its_own_file(folder, table, templates):
    for name, declaration in table.items():
        assert declaration == code_of(folder, name).DECLARATION
        assert (ROOT / "templates" / templates / folder / f"{name}.j2").is_file()


def test_nothing_branches_on_a_name():
    # Numbers and gradients can be "exact" too, so only the option that holds a name is looked for.
    comparison = re.compile(r"""\b(method|line_search)"?\)?\]? (==|!=|in|not in) [("']""")
    sources = [*(ROOT / "stepsolver").rglob("*.py"), *(ROOT / "templates").rglob("*.j2")]
    # The methods of extrema are another matter.
    sources = [
        path for path in sources if "extrema" not in str(path.relative_to(ROOT)) and "optimality" not in path.parts
    ]
    assert [path.name for path in sources if comparison.search(path.read_text(encoding="utf-8"))] == []
