"""The same step every time, or one by a schedule."""

from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search

DECLARATION = LineSearch(spellings="(fixed|constant)( step)?", uses=("step",), is_fixed=True)


def template(problem: Problem) -> str:
    return "schedule" if problem.options.schedule else "fixed"


def search(line: Line, problem: Problem) -> Search:
    return Search(problem.step_at(line.k), None)
