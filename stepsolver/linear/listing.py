"""The methods that list candidates: the corners in the plane, and the basic solutions."""

from collections.abc import Sequence
from itertools import combinations
from math import comb
from typing import NamedTuple

from ..errors import StepsolverError
from .optima import in_whole_numbers
from .program import ZERO, LinearProgram, Row, Vector
from .standard import StandardForm
from .tableau import first_tableau, values_of

MAX_BASES = 500


class Corner(NamedTuple):
    """`lines` are the rows that pass through it, and then the signs, counted on from the rows."""

    x: Vector
    lines: tuple[int, ...]


def crossing(first: Row, second: Row) -> Vector | None:
    (a, b), (c, d) = first.coefficients, second.coefficients
    if not (determinant := a * d - b * c):
        return None
    return (first.rhs * d - b * second.rhs) / determinant, (a * second.rhs - first.rhs * c) / determinant


def two_points(row: Row) -> tuple[Vector, Vector]:
    """On its line: where it meets the axes, if those are two points."""
    (a, b), c = row.coefficients, row.rhs
    if a and b and c:
        return (c / a, ZERO), (ZERO, c / b)
    x, y = (c / a, ZERO) if a else (ZERO, c / b)
    across, up = max(in_whole_numbers((b, -a)), in_whole_numbers((-b, a)))
    return (x, y), (x + across, y + up)


def corners(program: LinearProgram) -> list[Corner]:
    """In ascending order."""
    lines = [*program.rows, *program.bounds]
    points = {x for pair in combinations(lines, 2) if (x := crossing(*pair)) and program.is_feasible(x)}
    return [
        Corner(x, tuple(i for i, line in enumerate(lines) if any(line.coefficients) and not line.gap(x)))
        for x in sorted(points)
    ]


def open_directions(program: LinearProgram) -> list[Vector]:
    """Of a region with corners in the plane: the directions of its edges that have no end."""
    normals = [line.coefficients for line in (*program.rows, *program.bounds) if any(line.coefficients)]
    along = {in_whole_numbers((side * b, -side * a)) for a, b in normals for side in (1, -1)}
    return sorted(filter(program.can_follow, along))


class Basic(NamedTuple):
    """`values` are those of all the columns, and None if the chosen ones are dependent."""

    basis: tuple[int, ...]
    values: Vector | None

    @property
    def is_feasible(self) -> bool:
        return self.values is not None and min(self.values, default=ZERO) >= 0


def basic_solutions(form: StandardForm) -> list[Basic]:
    if (count := comb(len(form.real), len(form.rhs))) > MAX_BASES:
        raise StepsolverError(
            f"There are {count:,} choices of a basis, and --method basic lists at most {MAX_BASES}. Use two-phase."
        )
    return [Basic(basis, _solved_for(form, basis)) for basis in combinations(form.real, len(form.rhs))]


def _solved_for(form: StandardForm, basis: Sequence[int]) -> Vector | None:
    tableau = first_tableau(form)
    for j in (j for j in basis if j not in form.first_basis):
        row = next((i for i, a in enumerate(tableau.column(j)) if a and tableau.basis[i] not in basis), None)
        if row is None:
            return None
        tableau = tableau.pivoted(row, j)
    return tuple(values_of(form, tableau.basis, tableau.rhs))
