"""A tableau as a table, in each of the three layouts."""

from collections.abc import Sequence

from ...linear.pivoting import Phase, Step
from ...linear.program import EQUAL
from ...linear.tableau import Entry, Tableau
from ...numbers.number import Number
from ..blocks import Maths, read_spans
from ..pages.tables import Column, Table
from .symbols import Symbols, number

# Above or below the line. A longer fraction would not fit beside others.
_MOST_DIGITS = 9


class Tableaux:
    """Of one phase."""

    def __init__(self, symbols: Symbols, phase: Phase) -> None:
        self._symbols, self._objective, form = symbols, phase.objective, symbols.form
        self.layout = symbols.options.tableau
        self.name = symbols.w if phase.number == 1 else symbols.z
        self.has_artificials = bool(form.artificial) and (phase.number == 1 or bool(phase.objective.big))
        # Those of their columns that are shown.
        self.artificial = list(form.artificial) if self.has_artificials else []
        if symbols.options.sensitivity and not self.has_artificials:
            # An equation has no slack from which to read the inverse of the basis.
            rows = form.program.rows
            self.artificial = [j for j in form.artificial if rows[form.columns[j].source].relation == EQUAL]
        self.columns = [*form.real, *self.artificial]

    @property
    def improving(self) -> int:
        """The sign of an entry whose variable would improve the objective."""
        return self._objective.goal * (-1 if self.layout == "cj-zj" else 1)

    def net(self, tableau: Tableau) -> list[Entry]:
        """The objective's row as this layout has it."""
        return [gain.times(self.improving) for gain in self._objective.gains(tableau)]

    def rows(self, tableau: Tableau) -> list[int]:
        """Without those that were dropped as redundant."""
        artificial = self._symbols.form.artificial
        return [i for i, j in enumerate(tableau.basis) if self.has_artificials or j not in artificial]

    def fits(self, tableau: Tableau) -> bool:
        costs = [x for entry in (*self.net(tableau), self._objective.value(tableau)) for x in entry]
        return all(Number(x).fits(_MOST_DIGITS) for row in (*tableau.rows, tableau.rhs, costs) for x in row)

    def table(self, tableau: Tableau, marked: Step | None, headings: Sequence[str]) -> Table:
        """`headings` are those of the first column and the last. The pivot of `marked` is put in brackets."""
        symbols, objective, rows = self._symbols, self._objective, self.rows(tableau)

        def cells(entries: Sequence[Entry]) -> list[str]:
            return [symbols.entry(entries[j], slash=True) for j in self.columns]

        def cell(i: int, j: int) -> str:
            tex = number(tableau.rows[i][j], slash=True)
            return f"[{tex}]" if marked and (i, j) == (marked.row, marked.column) else tex

        body = [
            [symbols.columns[tableau.basis[i]], *[cell(i, j) for j in self.columns], number(tableau.rhs[i], slash=True)]
            for i in rows
        ]
        header = [headings[0], *[f"${symbols.columns[j]}$" for j in self.columns], headings[1]]
        net, value = self.net(tableau), symbols.entry(objective.value(tableau), slash=True)
        if self.layout == "z-row":
            return _table(header, [[self.name, *cells(net), value], *body], (1,))
        costs = list(map(objective.cost, range(len(net))))
        sums = [Entry(a.m + c.m, a.rest + c.rest) for a, c in zip(objective.net(tableau), costs, strict=True)]
        lines = [
            ["c_j", "", *cells(costs), ""],
            *[
                [name, symbols.entry(costs[tableau.basis[i]], True), *rest]
                for i, (name, *rest) in zip(rows, body, strict=True)
            ],
            ["z_j", "", *cells(sums), value],
            ["c_j - z_j" if self.layout == "cj-zj" else "z_j - c_j", "", *cells(net), ""],
        ]
        return _table([header[0], "$c_B$", *header[1:]], lines, (1, len(rows) + 1))


def _table(header: Sequence[str], lines: Sequence[Sequence[str]], rules: tuple[int, ...]) -> Table:
    columns = [
        Column(read_spans(title), tuple((Maths(tex),) if tex else () for tex in own), "r" if place else "l")
        for place, (title, *own) in enumerate(zip(header, *lines, strict=True))
    ]
    return Table(tuple(columns), rules)
