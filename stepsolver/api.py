"""The solve command as a Python function. Keywords are the long option names; bad input raises StepsolverError."""

from typing import Any

from .calculus.number import precision
from .methods.descent import descend
from .methods.records import Problem
from .options import OUTPUT, SOLVING
from .reading.problem import read_descent
from .reading.settings import read_options
from .results import Solution
from .writing.wording import notation_for


def solve(f: Any = None, x0: Any = None, **options: Any) -> Solution:
    """Work a descent on `f`, which is text or a SymPy expression, from the point `x0`."""
    with precision():
        return solved(read_descent(f, read_options({"x0": x0, **options}, SOLVING + OUTPUT)))


def solved(problem: Problem) -> Solution:
    notation_for(problem.options, problem.objective.variables)
    with precision(problem.digits):
        return Solution(descend(problem))
