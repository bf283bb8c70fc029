"""One phase of the simplex method or of the dual simplex method: choose pivots until none is left."""

from collections.abc import Callable, Collection, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..errors import StepsolverError
from .tableau import NIL, Entry, Objective, Tableau

MAX_PIVOTS = 1_000


class Pivot(NamedTuple):
    """A choice in a tableau. `column` or `row` is None if the other was chosen and has no partner."""

    row: int | None
    column: int | None
    # By row; in the dual method, by column. There are none where an artificial variable is pivoted out.
    ratios: dict[int, Fraction]
    # Others would have done as well for the first choice, which is the row in the dual method.
    is_tied: bool = False
    by_bland: bool = False


class Step(NamedTuple):
    before: Tableau
    row: int
    column: int
    choice: Pivot
    after: Tableau


class Phase(NamedTuple):
    number: int
    objective: Objective
    first: Tableau
    steps: tuple[Step, ...]
    # The choice that could not be completed, if it ended on one.
    stuck: Pivot | None = None

    @property
    def last(self) -> Tableau:
        return self.steps[-1].after if self.steps else self.first


Rule = Callable[[Tableau, Sequence[Entry], Collection[int], bool], Pivot | None]


def primal_pivot(tableau: Tableau, gains: Sequence[Entry], columns: Collection[int], by_bland: bool) -> Pivot | None:
    improving = [j for j in columns if gains[j] > NIL]
    if not improving:
        return None
    best = max(gains[j] for j in improving)
    # Bland's rule too looks at the multiples of M first.
    rivals = [j for j in improving if (bool(gains[j].m) == bool(best.m) if by_bland else gains[j] == best)]
    ratios = tableau.ratios(rivals[0])
    return Pivot(tableau.least(ratios)[0] if ratios else None, rivals[0], ratios, len(rivals) > 1, by_bland)


def dual_pivot(tableau: Tableau, gains: Sequence[Entry], columns: Collection[int], by_bland: bool) -> Pivot | None:
    negative = {i: b for i, b in enumerate(tableau.rhs) if b < 0}
    if not negative:
        return None
    rivals = sorted(negative, key=tableau.basis.__getitem__) if by_bland else tableau.least(negative)
    row = tableau.rows[rivals[0]]
    ratios = {j: gains[j].rest / row[j] for j in columns if row[j] < 0}
    return Pivot(rivals[0], min(ratios, key=ratios.__getitem__, default=None), ratios, len(rivals) > 1, by_bland)


def run_phase(
    number: int, objective: Objective, first: Tableau, columns: Collection[int], rule: Rule, by_bland: bool
) -> Phase:
    """Only `columns` may enter. When a basis recurs, Bland's rule takes over, since that cannot cycle."""
    tableau, seen = first, set()
    steps: list[Step] = []
    while True:
        by_bland = by_bland or frozenset(tableau.basis) in seen
        seen.add(frozenset(tableau.basis))
        choice = rule(tableau, objective.gains(tableau), columns, by_bland)
        if choice is None or choice.row is None or choice.column is None:
            return Phase(number, objective, first, tuple(steps), choice)
        if len(steps) == MAX_PIVOTS:
            raise StepsolverError(
                f"The problem takes more than {MAX_PIVOTS:,} pivots, which is the limit. Another --rule may take fewer."
            )
        steps.append(Step(tableau, choice.row, choice.column, choice, tableau.pivoted(choice.row, choice.column)))
        tableau = steps[-1].after


def without_artificials(tableau: Tableau, real: Sequence[int], objective: Objective | None = None) -> list[Step]:
    """Pivot out each artificial variable that is basic at 0, unless its row is redundant.

    The pivot is the row's first entry that is not 0; or one that keeps the tableau optimal for `objective`.
    """
    steps = []
    for i, basic in enumerate(tableau.basis):
        row = tableau.rows[i]
        columns = [] if basic in real else [j for j in real if row[j]]
        if columns and objective:
            losses = [
                gain.times(-1 / abs(a)) if a else NIL for gain, a in zip(objective.gains(tableau), row, strict=True)
            ]
            columns.sort(key=losses.__getitem__)
        if columns:
            steps.append(Step(tableau, i, columns[0], Pivot(i, columns[0], {}), tableau.pivoted(i, columns[0])))
            tableau = steps[-1].after
    return steps
