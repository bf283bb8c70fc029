"""Tables: built from columns of values, and cut to the width of the page."""

from collections.abc import Callable, Iterable, Sequence
from heapq import nlargest
from typing import Any, NamedTuple

from ...descent.records import AUTO_DIGITS
from ...descent.searches.narrowing import Narrowing, Round
from ...formulas.compact import Term
from ...formulas.expression import Neg, Num, Quotient, Sum
from ...formulas.literals import legible
from ...numbers.identities import length
from ...numbers.number import Number
from ..blocks import Maths, Spans, Text, read_spans
from ..maths import numerals
from ..maths.chain import BREAK, ROUNDED
from ..maths.formulas import FormulaPrinter, name_tex
from ..maths.printer import Printer

_MOST_PLACES, _FRACTION_DIGITS = 16, 4
# In digits and signs: (1 + 3√2)/4 fits a cell.
_LONGEST_FORM = 7


class Column(NamedTuple):
    header: Spans
    cells: tuple[Spans, ...]
    align: str = "r"
    # It is left out before the table is cut in two.
    optional: bool = False
    # A column of vectors as one column per variable.
    components: Callable[[], list["Column"]] | None = None
    rounded: bool = False


class Table(NamedTuple):
    columns: tuple[Column, ...]
    # The rows above which a line is drawn, in the formats that can.
    rules: tuple[int, ...] = ()

    @property
    def rounded(self) -> bool:
        return any(column.rounded for column in self.columns)


def table(*columns: Column | None) -> Table:
    return Table(tuple(column for column in columns if column and any(column.cells)))


def _is_short(number: Number) -> bool:
    if number.rational:
        return number.fits(AUTO_DIGITS if number.bottom == 1 else _FRACTION_DIGITS)
    return number.fits(AUTO_DIGITS) and length(number.value) <= _LONGEST_FORM


def slashed(show: Printer, number: Number) -> str:
    """√3/2 beside 3/4, since a stacked fraction is tiny in a cell."""
    if number.rational:
        return numerals.fraction(number, slash=True)
    formula = legible(number) if number.form else None
    sign, formula = ("-", formula.parts[0]) if isinstance(formula, Neg) else ("", formula)
    if not (isinstance(formula, Quotient) and isinstance(formula.parts[1], Num)) or isinstance(formula.parts[0], Sum):
        return show.exact(number)
    return sign + "/".join(map(FormulaPrinter(show.exact, {}, radicals=True), formula.parts))


def column(
    show: Printer,
    header: str,
    values: Iterable[Any],
    places: int | None = None,
    optional: bool = False,
    missing: str = "",
) -> Column:
    """A column is all exact or all decimals. With `places` it is decimals, with at least so many."""
    values = list(values)
    groups = [value if isinstance(value, tuple) else (value,) for value in values if isinstance(value, Number | tuple)]
    is_exact = places is None and all(
        any(x.conditions for x in group) or (all(map(_is_short, group)) and show.readable(group)) for group in groups
    )
    places = min(max(show.places, places or 0, show.rounded_to), _MOST_PLACES)
    decimals = {} if is_exact else {id(x): numerals.decimal(x, places) for g in groups for x in g if not x.conditions}
    rounded = any(ROUNDED in tex for tex in decimals.values())

    if rounded:
        show.note_rounded_cells()

    def number(value: Number) -> str:
        if id(value) not in decimals:
            return slashed(show, value)
        tex = decimals[id(value)].replace(ROUNDED, "").replace(BREAK, "")
        whole, point, digits = tex.partition(".")
        # Beside rounded decimals, an exact one gets as many places.
        return whole + point + digits.ljust(places, "0") if rounded and digits.isdigit() else tex

    def cell(value: Any) -> Spans:
        if isinstance(value, Number):
            return (Maths(number(value)),)
        if isinstance(value, tuple):
            entries = ", ".join(map(number, value))
            return (Maths(f"({entries})" if len(value) > 1 else entries),)
        if isinstance(value, int):
            return (str(value),)
        return read_spans(missing if value is None else value.sealed() if isinstance(value, Text) else str(value))

    def components() -> list[Column]:
        return [
            column(
                show, f"${name_tex(name)}$", [value and value[axis] for value in values], None if is_exact else places
            )
            for axis, name in enumerate(show.variables)
        ]

    vectors = any(isinstance(value, tuple) and len(value) > 1 for value in values)
    align = "c" if vectors else "l" if all(isinstance(value, str) for value in values) else "r"
    cells = tuple(map(cell, values))
    return Column(read_spans(header), cells, align, optional, components if vectors else None, rounded)


def numbers_column(header: str, cells: Iterable[str]) -> Column:
    """Of numbers that are written already."""
    return Column(read_spans(header), tuple(map(read_spans, cells)))


def fit(table: Table, measure: Callable[[Spans], float], limit: float, gap: float) -> list[tuple[Table, float]]:
    """One table if it fits, else several that each repeat the first column. Each comes with its width."""

    def measured(columns: Sequence[Column]) -> list[tuple[Column, float]]:
        # Only the longest cells can be the widest.
        longest = (
            c.cells if len(c.cells) < 9 else nlargest(6, c.cells, lambda cell: len("".join(cell))) for c in columns
        )
        return [(c, max(map(measure, (c.header, *cells))) + gap) for c, cells in zip(columns, longest, strict=True)]

    def total(columns: Sequence[tuple[Column, float]]) -> float:
        return sum(width for _, width in columns)

    columns = measured(table.columns)
    if total(columns) > limit:
        columns = [(c, width) for c, width in columns if not c.optional]
    key, *rest = columns
    groups = [[key]]
    for c, width in rest:
        for part in measured(c.components()) if c.components and key[1] + width > limit else [(c, width)]:
            if len(groups[-1]) > 1 and total(groups[-1]) + part[1] > limit:
                groups.append([key])
            groups[-1].append(part)
    return [(Table(tuple(c for c, _ in group), table.rules), total(group)) for group in groups]


def round_columns(
    show: Printer, work: Narrowing, rounds: Sequence[Round], symbols: Sequence[str], phi: str, fewest: int
) -> tuple[int, list[tuple[object, ...]], list[tuple[object, ...]]]:
    """For a search's rounds: the places that tell their points apart, and a column for each trial and its value."""
    of_gap = 2 - work.gap.real.adjusted() if work.gap and not work.fibonacci else 0
    places = max(fewest, of_gap, show.apart(work.low, work.high), show.apart(*[t for t, _ in rounds[-1].trials]))
    points: list[tuple[object, ...]] = [(f"${x}$", [r.trials[i].t for r in rounds]) for i, x in enumerate(symbols)]
    if work.end_slopes:
        return places, points, [(f"${phi}'({symbols[0]})$", [r.slopes[1] for r in rounds], fewest)]
    fine = max(fewest, *[show.apart(*[value for _, value in r.trials]) for r in rounds])
    return places, points, [(f"${phi}({x})$", [r.trials[i].value for r in rounds], fine) for i, x in enumerate(symbols)]


def data_columns(show: Printer, terms: Sequence[Term]) -> list[Column]:
    """What each term of a sum reads from the data."""
    cells = {element: [f"${show.listed(term.data[element])}$" for term in terms] for element in terms[0].data}
    return [column(show, f"${show.written(element)}$", own)._replace(align="r") for element, own in cells.items()]
