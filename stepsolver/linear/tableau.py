"""A tableau: the equations of the standard form, solved for a basis."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from .program import ONE, ZERO, Vector, dot
from .standard import StandardForm


class Entry(NamedTuple):
    """`m`·M + `rest`, for an M as large as need be. Entries are compared as tuples, so by `m` first."""

    m: Fraction
    rest: Fraction

    def times(self, factor: Fraction | int) -> "Entry":
        return Entry(self.m * factor, self.rest * factor)


NIL = Entry(ZERO, ZERO)


class Tableau(NamedTuple):
    """It keeps the artificial columns and any redundant row to the end, as they hold the inverse of the basis."""

    basis: tuple[int, ...]
    rows: tuple[Vector, ...]
    rhs: Vector

    def column(self, j: int) -> Vector:
        return tuple(row[j] for row in self.rows)

    def pivoted(self, i: int, j: int) -> "Tableau":
        factors = self.column(j)
        unit, level = tuple(a / factors[i] for a in self.rows[i]), self.rhs[i] / factors[i]
        rows = [
            tuple([a - factor * b if b else a for a, b in zip(row, unit, strict=True)]) if factor else row
            for row, factor in zip(self.rows, factors, strict=True)
        ]
        rhs = [b - factor * level for b, factor in zip(self.rhs, factors, strict=True)]
        basis = list(self.basis)
        rows[i], rhs[i], basis[i] = unit, level, j
        return Tableau(tuple(basis), tuple(rows), tuple(rhs))

    def z(self, costs: Vector, j: int) -> Fraction:
        """z_j: the costs of the basic variables, times the column."""
        return dot([costs[k] for k in self.basis], self.column(j))

    def net(self, costs: Vector) -> Vector:
        """z_j − c_j for each column: by how much a unit of its variable lowers the objective."""
        basic = [costs[k] for k in self.basis]
        return tuple(dot(basic, self.column(j)) - cost for j, cost in enumerate(costs))

    def value(self, costs: Vector) -> Fraction:
        return dot([costs[k] for k in self.basis], self.rhs)

    def ratios(self, j: int) -> dict[int, Fraction]:
        """By row, for the positive entries of a column."""
        return {i: b / a for i, (a, b) in enumerate(zip(self.column(j), self.rhs, strict=True)) if a > 0}

    def least(self, ratios: dict[int, Fraction]) -> list[int]:
        """The rows that have the least ratio, in the order of their variables."""
        lowest = min(ratios.values())
        return sorted((i for i, ratio in ratios.items() if ratio == lowest), key=self.basis.__getitem__)


def first_tableau(form: StandardForm) -> Tableau:
    return Tableau(form.first_basis, form.matrix, form.rhs)


def values_of(form: StandardForm, basis: Sequence[int], levels: Sequence[Fraction]) -> list[Fraction]:
    """Of all the columns, with 0 for those outside the basis."""
    basic = dict(zip(basis, levels, strict=True))
    return [basic.get(j, ZERO) for j in range(len(form.columns))]


def point_of(form: StandardForm, tableau: Tableau) -> Vector:
    return form.point(values_of(form, tableau.basis, tableau.rhs))


def edge_of(form: StandardForm, tableau: Tableau, j: int) -> Vector:
    """How the user's variables move for each unit by which a variable outside the basis rises."""
    return form.point(values_of(form, (*tableau.basis, j), (*[-a for a in tableau.column(j)], ONE)))


def weights_of(form: StandardForm, tableau: Tableau, costs: Vector) -> Vector:
    """The simplex multipliers c_B B⁻¹, for the rows as the user wrote them."""
    return tuple(factor * tableau.z(costs, j) for factor, j in zip(form.factors, form.first_basis, strict=True))


class Objective(NamedTuple):
    """What one phase optimizes. `goal` is 1 for a minimum and −1 for a maximum."""

    goal: int
    costs: Vector
    constant: Fraction = ZERO
    # The multiples of M among the costs, if there are any.
    big: Vector = ()

    def cost(self, j: int) -> Entry:
        return Entry(self.big[j] if self.big else ZERO, self.costs[j])

    def net(self, tableau: Tableau) -> list[Entry]:
        big = tableau.net(self.big) if self.big else [ZERO] * len(self.costs)
        return list(map(Entry, big, tableau.net(self.costs)))

    def gains(self, tableau: Tableau) -> list[Entry]:
        """By how much a unit of each variable improves it."""
        return [entry.times(self.goal) for entry in self.net(tableau)]

    def value(self, tableau: Tableau) -> Entry:
        return Entry(tableau.value(self.big) if self.big else ZERO, tableau.value(self.costs) + self.constant)


def own_objective(form: StandardForm) -> Objective:
    return Objective(form.program.goal, form.costs, form.program.constant)
