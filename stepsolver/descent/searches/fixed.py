"""The same step every time."""

from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search

DECLARATION = LineSearch(spellings="(fixed|constant)( step)?", uses=("step",), is_fixed=True)


def search(line: Line, problem: Problem) -> Search:
    return Search(problem.options.step, None)
