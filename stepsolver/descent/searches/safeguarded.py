"""Newton's full step if that improves f. Otherwise, and along a direction that is not Newton's, an exact search."""

from ...numbers.number import ONE
from ..line import Line
from ..methods import LineSearch
from ..records import FullStep, Problem, Search
from . import exact

DECLARATION = LineSearch(uses=("root",), in_descents=False)


def search(line: Line, problem: Problem) -> Search:
    if line.replaced:
        return exact.search(line, problem)
    full = FullStep(line.value(ONE))
    if line.is_better(full.value, line.objective.value(line.x)):
        return Search(ONE, None, full_step=full)
    return exact.search(line, problem)._replace(full_step=full)
