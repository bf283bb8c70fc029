"""Line searches, by the name that --line-search gives them. Each has a template of that name in searches/."""

from collections.abc import Callable

from ...calculus.line import Line
from ..records import Problem, Search
from . import armijo, exact, fixed, golden, parabola

SEARCHES: dict[str, Callable[[Line, Problem], Search]] = {
    "exact": exact.search,
    "golden": golden.search,
    "parabola": parabola.search,
    "armijo": armijo.search,
    "fixed": fixed.search,
}
