"""All the optima: the feasible points at which each variable with a cost in the last tableau is 0."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..algebra.terms import common_measure
from .methods import Run
from .pivoting import primal_pivot, run_phase
from .program import Vector, dot
from .standard import StandardForm
from .tableau import Objective, Tableau, edge_of, point_of

_MOST_BASES = 200


class Optima(NamedTuple):
    """They are the weighted averages of `points`, plus multiples of `directions` that are not negative.

    Both are empty if there are too many to list.
    """

    is_unique: bool
    # The columns that are 0 at every optimum, by their costs.
    costly: tuple[int, ...]
    points: tuple[Vector, ...] = ()
    directions: tuple[Vector, ...] = ()


def optima(run: Run) -> Optima:
    form, last = run.form, run.last
    net = last.net(form.costs)
    costly, free = tuple(j for j in form.real if net[j]), [j for j in form.real if not net[j]]
    if not _can_move(form, last, free):
        return Optima(True, costly, (point_of(form, last),))
    return Optima(False, costly, *_on_one_line(*_corners(form, last, free)))


def _can_move(form: StandardForm, last: Tableau, columns: Collection[int]) -> bool:
    """Whether some variable of the user's can rise or fall, with only these columns in use."""
    if all(j in last.basis for j in columns):
        return False
    axes = range(len(form.program.variables))
    for costs in (form.spread(tuple(Fraction(k == j) for k in axes)) for j in axes):
        for goal in (1, -1):
            phase = run_phase(2, Objective(goal, costs), last, columns, primal_pivot, True)
            if phase.stuck or phase.last.value(costs) != last.value(costs):
                return True
    return False


def _corners(form: StandardForm, first: Tableau, columns: Collection[int]) -> tuple[list[Vector], list[Vector]]:
    """The points of all the optimal bases, and the edges that run from them without end."""
    tableaux, seen, edges = [first], {frozenset(first.basis)}, []
    # The list grows as it is read.
    for tableau in tableaux:
        for j in (j for j in columns if j not in tableau.basis):
            ratios = tableau.ratios(j)
            if not ratios:
                edges.append(edge_of(form, tableau, j))
            for i in tableau.least(ratios) if ratios else ():
                if (basis := frozenset(tableau.basis) - {tableau.basis[i]} | {j}) not in seen:
                    seen.add(basis)
                    tableaux.append(tableau.pivoted(i, j))
            if len(tableaux) > _MOST_BASES:
                return [], []
    points = dict.fromkeys(point_of(form, tableau) for tableau in tableaux)
    return list(points), list(dict.fromkeys(in_whole_numbers(edge) for edge in edges if any(edge)))


def in_whole_numbers(direction: Vector) -> Vector:
    """The shortest multiple that is."""
    measure = common_measure(direction)
    return tuple(entry / measure for entry in direction)


def _on_one_line(points: Sequence[Vector], ways: Sequence[Vector]) -> tuple[tuple[Vector, ...], tuple[Vector, ...]]:
    """A free variable's change of sign makes a corner inside a segment or a ray. Such points are left out."""
    moves = [tuple(a - b for a, b in zip(point, points[0], strict=True)) for point in points[1:]] + list(ways)
    if not moves or any(dot(move, moves[-1]) ** 2 != dot(move, move) * dot(moves[-1], moves[-1]) for move in moves):
        return tuple(points), tuple(ways)
    ordered = sorted(points, key=lambda point: dot(point, moves[-1]))
    if ways:
        return (ordered[0] if len(ways) == 1 else points[0],), tuple(ways)
    return tuple(sorted((ordered[0], ordered[-1]))), ()
