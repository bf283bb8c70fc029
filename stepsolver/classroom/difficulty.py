"""How hard a generated problem is to work by hand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..algebra import linear
from ..algebra.linear import Vector
from ..algebra.objective import Objective, WithHessian
from ..descent.loop import propose
from ..descent.records import Direction, LastIteration, Point, Problem
from ..formulas.expression import Name
from ..numbers.number import ZERO, Number, dot
from ..reading.settings import default_options


def worked(
    hessian: Sequence[Sequence[int]], gradient: Sequence[int], method: str
) -> Iterator[tuple[Number, Vector, Vector]]:
    """The step, the way from the start, and the two coefficients of φ′, for each iteration until the gradient is 0."""
    matrix = tuple(tuple(map(Number, row)) for row in hessian)
    start = (ZERO,) * len(gradient)
    problem = Problem(
        WithHessian(Objective(Name("x"), ["x"]), matrix), start, replace(default_options(), method=method)
    )
    point, previous = Point(start, ZERO, tuple(map(Number, gradient))), None
    k = 0
    while any(point.slope):
        proposal = propose(problem, point, previous)
        direction = proposal.vector
        assert direction
        bent = linear.apply(matrix, direction)
        slope, curvature = dot(point.slope, direction), dot(direction, bent)
        t = -slope / curvature
        x = linear.plus(point.x, linear.scaled(t, direction))
        yield t, x, (slope, curvature)
        previous, k = LastIteration(k, point, Direction(direction, direction, proposal)), k + 1
        point = Point(x, ZERO, linear.plus(point.slope, linear.scaled(t, bent)))


def largest_number(
    hessian: Sequence[Sequence[int]], gradient: Sequence[int], method: str, iterations: int
) -> int | None:
    """Above or below a line, in any step, point or φ′. None if the problem is easy in kind.

    That is one whose variables are uncoupled, which starts along an axis, or whose first point is whole.
    """
    size = range(len(gradient))
    if not all(gradient) or not any(hessian[i][j] for i in size for j in range(i)):
        return None
    rows = [row for _, row in zip(range(iterations), worked(hessian, gradient, method), strict=False)]
    if all(entry.bottom == 1 for entry in rows[0][1]):
        return None
    return max(max(abs(number.top), number.bottom) for t, x, phi in rows for number in (t, *x, *phi))
