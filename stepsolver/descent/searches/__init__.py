"""Line searches, by the name that --line-search gives them. Each has a template of that name in searches/."""

from collections.abc import Callable
from typing import Protocol

from ..line import Line
from ..records import Problem, Search
from . import armijo, bisection, dichotomous, exact, fibonacci, fixed, golden, halving, newton, parabola, secant


class OneVariableSearch(Protocol):
    def __call__(self, line: Line, problem: Problem, from_origin: bool = ...) -> Search: ...


_BOTH: dict[str, OneVariableSearch] = {
    "golden": golden.search,
    "fibonacci": fibonacci.search,
    "dichotomous": dichotomous.search,
    "halving": halving.search,
    "bisection": bisection.search,
    "secant": secant.search,
    "parabola": parabola.search,
}
ONE_VARIABLE = _BOTH | {"newton": newton.search}
SEARCHES: dict[str, Callable[[Line, Problem], Search]] = {
    "exact": exact.search,
    "armijo": armijo.search,
    "fixed": fixed.search,
    **_BOTH,
}
