"""Powell's conjugate directions. A cycle searches along each direction of a list, and then along the move that made."""

from typing import NamedTuple

from ...algebra.linear import Vector, diagonal, minus, scaled
from ...formulas.evaluate import constant_value
from ...numbers.number import ONE, Number, dot
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal

DECLARATION = Method(
    spellings="(powell )?conjugate directions?",
    refuses={"scale": "", "gradient": "--gradient has no part in Powell's method, whose directions need no gradient."},
    searches=("exact", "golden", "fibonacci", "dichotomous", "halving", "bisection", "secant", "parabola"),
    memory="directions",
    always_downhill=True,
    unmarked="Powell's method",
)


class Turn(NamedTuple):
    """A search along `vector`, in whichever sense the `slope` of f along it shows to be downhill."""

    # 0 for the search before the first cycle.
    cycle: int
    directions: tuple[Vector, ...]
    # In the list, from 0. One past its end is the cycle's move.
    place: int
    # Where the cycle began, and where its first search ended.
    origin: Vector
    after_first: Vector
    vector: Vector
    slope: Number

    @property
    def is_move(self) -> bool:
        return self.place == len(self.directions)

    @property
    def loses_a_dimension(self) -> bool:
        """Of a move: whether it has no part along the direction that it replaces."""
        return not any(minus(self.after_first, self.origin))


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    x, size = point.x, len(point.x)
    last: Turn | None = previous.direction.proposal.working if previous else None
    if last is None:
        cycle, directions, place, origin = 0, _first_directions(problem), size - 1, x
    elif last.is_move:
        cycle, directions, place, origin = last.cycle + 1, (*last.directions[1:], last.vector), 0, x
    elif last.cycle == 0:
        cycle, directions, place, origin = 1, last.directions, 0, x
    else:
        cycle, directions, place, origin = last.cycle, last.directions, last.place + 1, last.origin
    after_first = last.after_first if last and place > 1 else x
    vector = problem.kept_forms(minus(x, origin)) if place == size else directions[place]
    slope = dot(point.slope, vector)
    sense = -problem.sign * slope.presumed_sign(-problem.sign)
    return Proposal(scaled(sense, vector), Turn(cycle, directions, place, origin, after_first, vector, slope))


def _first_directions(problem: Problem) -> tuple[Vector, ...]:
    """The axes. A given direction goes last, in place of the last axis along which it has a part."""
    axes = diagonal((ONE,) * len(problem.start))
    if not problem.direction:
        return axes
    given = tuple(map(constant_value, problem.direction))
    replaced = max(axis for axis, entry in enumerate(given) if entry)
    return (*axes[:replaced], *axes[replaced + 1 :], given)
