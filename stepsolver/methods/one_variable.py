"""Golden section or the parabola on a function of one variable."""

from typing import NamedTuple

from ..calculus.line import Line
from ..calculus.number import ONE, ZERO, Number
from .records import Problem, Search, Status
from .searches import golden, parabola


class SearchReport(NamedTuple):
    problem: Problem
    line: Line
    search: Search
    f: Number | None

    @property
    def status(self) -> Status:
        return self.search.failure or Status.CONVERGED


def axis(problem: Problem) -> Line:
    """The line on which φ is f itself."""
    return Line(problem.objective, (ZERO,), (ONE,), problem.sign)


def search_one_variable(problem: Problem) -> SearchReport:
    """A given interval must lie in the domain, except perhaps for its ends."""
    line, options = axis(problem), problem.options
    if options.interval:
        line.assume_defined_to(options.interval[1])
    method = golden if options.line_search == "golden" else parabola
    search = method.search(line, problem, from_origin=not options.interval)
    return SearchReport(problem, line, search, None if search.step is None else line.value(search.step))
