"""Put the verdicts of a descent or a search before the referee, and withdraw those that it refutes."""

from collections.abc import Sequence

from ..algebra.linear import Vector
from ..formulas.expression import Expr
from ..numbers.number import Number
from ..referee import extrema, lines
from ..referee.case import Case, cases_of
from ..referee.withdrawal import is_refuted
from .line import STEP, Line
from .records import Problem, Search


def _cases(problem: Problem, f: Expr, variables: Sequence[str]) -> list[Case]:
    letters = problem.conditions
    if letters is None:
        return [Case(f, variables)]
    return cases_of(f, variables, (), letters.names, [*letters.given, *[x.condition for x in letters.provisos]])


def refereed_search(problem: Problem, line: Line, search: Search) -> Search:
    """Of a search that finds no minimum."""
    cases = _cases(problem, line.expr, [STEP])
    if is_refuted(cases, lambda case: lines.refutes_endless(case, problem.sign), "the verdict on the line"):
        return Search(None, None, search.failure, withdrawn=True)
    return search


def is_refuted_optimum(problem: Problem, x: Vector, goal: int) -> bool:
    cases = _cases(problem, problem.objective.expr, problem.objective.variables)
    return is_refuted(cases, lambda case: extrema.refutes_local(case, case.point(x), goal), "the verdict on the point")


def is_refuted_convergence(problem: Problem, x: Number, accuracy: Number) -> bool:
    cases = _cases(problem, problem.objective.expr, problem.objective.variables)
    return is_refuted(cases, lambda case: lines.refutes_convergence(case, x, accuracy), "the search's convergence")
