"""The same step every time."""

from ..line import Line
from ..records import Problem, Search


def search(line: Line, problem: Problem) -> Search:
    return Search(problem.options.step, None)
