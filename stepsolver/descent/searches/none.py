"""No search: the method has found the new point itself, and its direction is the whole move."""

from ...numbers.number import ONE
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search

DECLARATION = LineSearch(uses=("step", "shrink"), in_descents=False, is_fixed=True)


def search(line: Line, problem: Problem) -> Search:
    return Search(ONE, None)
