"""The standard form: equations in variables that are not negative, with a first basis."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from fractions import Fraction
from typing import NamedTuple

from ..formulas.names import split_name
from .program import AT_LEAST, AT_MOST, EQUAL, ONE, ZERO, LinearProgram, Row, Vector


class Kind(StrEnum):
    PLAIN = "plain"
    # The parts of a variable that is free or not positive.
    PLUS = "+"
    MINUS = "-"
    SLACK = "slack"
    SURPLUS = "surplus"
    ARTIFICIAL = "artificial"


class Column(NamedTuple):
    """`source` is the index of the user's variable, or for one that we add, of its row."""

    stem: str
    kind: Kind
    source: int

    @property
    def name(self) -> str:
        return self.stem + self.kind if self.kind in (Kind.PLUS, Kind.MINUS) else self.stem

    @property
    def is_added(self) -> bool:
        return self.kind in (Kind.SLACK, Kind.SURPLUS, Kind.ARTIFICIAL)

    @property
    def sign(self) -> int:
        """With which it stands in the user's variable, or in its row."""
        return -1 if self.kind in (Kind.MINUS, Kind.SURPLUS) else 1


class StandardForm(NamedTuple):
    program: LinearProgram
    # In the order x, s, a.
    columns: tuple[Column, ...]
    matrix: tuple[Vector, ...]
    rhs: Vector
    # −1 for each row that was multiplied by that, else 1.
    factors: tuple[int, ...]
    # Their columns are those of the identity.
    first_basis: tuple[int, ...]
    # For the dual method, which lets a right-hand side be negative.
    is_dual: bool = False

    @property
    def real(self) -> list[int]:
        return [j for j, column in enumerate(self.columns) if column.kind is not Kind.ARTIFICIAL]

    @property
    def artificial(self) -> range:
        return range(len(self.real), len(self.columns))

    def spread(self, costs: Vector) -> Vector:
        """Coefficients of the user's variables, as those of the columns."""
        return tuple(ZERO if column.is_added else column.sign * costs[column.source] for column in self.columns)

    @property
    def costs(self) -> Vector:
        return self.spread(self.program.costs)

    @property
    def penalties(self) -> Vector:
        """The costs of phase 1."""
        return tuple(Fraction(column.kind is Kind.ARTIFICIAL) for column in self.columns)

    def point(self, values: Sequence[Fraction]) -> Vector:
        """Values of the columns, as those of the user's variables."""
        x = [ZERO] * len(self.program.variables)
        for column, value in zip(self.columns, values, strict=False):
            if not column.is_added:
                x[column.source] += column.sign * value
        return tuple(x)

    def twin(self, j: int) -> int | None:
        """The other part of a free variable."""
        column = self.columns[j]
        if column.is_added or self.program.signs[column.source]:
            return None
        return j + column.sign


def for_primal(program: LinearProgram) -> StandardForm:
    """No right-hand side is negative."""
    return _standard(program, [row.rhs < 0 or (row.rhs == 0 and row.relation == AT_LEAST) for row in program.rows])


def for_dual(program: LinearProgram) -> StandardForm:
    """Each row is written as ≤, so the slacks are a basis."""
    return _standard(program, [row.relation == AT_LEAST for row in program.rows])._replace(is_dual=True)


def _standard(program: LinearProgram, are_negated: Sequence[bool]) -> StandardForm:
    rows = [row.negated() if is_negated else row for row, is_negated in zip(program.rows, are_negated, strict=True)]
    taken = {split_name(name)[0] for name in program.variables}
    slack, artificial = (next(x for x in letters if x not in taken) for letters in ("suvpqrtkmno", "abcdeghijly"))
    columns = list(_parts(program))
    starts: dict[int, Column] = {}
    for i, row in enumerate(rows):
        if row.relation != EQUAL:
            columns.append(Column(f"{slack}{i + 1}", Kind.SLACK if row.relation == AT_MOST else Kind.SURPLUS, i))
        if row.relation == AT_MOST:
            starts[i] = columns[-1]
        elif row.relation == EQUAL and (own := _own_variable(columns, rows, i)):
            starts[i] = own
    artificials = {i: Column(f"{artificial}{i + 1}", Kind.ARTIFICIAL, i) for i in range(len(rows)) if i not in starts}
    columns += artificials.values()
    return StandardForm(
        program,
        tuple(columns),
        tuple(tuple(_entry(column, row, i) for column in columns) for i, row in enumerate(rows)),
        tuple(row.rhs for row in rows),
        tuple(-1 if is_negated else 1 for is_negated in are_negated),
        tuple(columns.index((starts | artificials)[i]) for i in range(len(rows))),
    )


def _parts(program: LinearProgram) -> Iterator[Column]:
    kinds = {1: (Kind.PLAIN,), -1: (Kind.MINUS,), 0: (Kind.PLUS, Kind.MINUS)}
    for j, (name, side) in enumerate(zip(program.variables, program.signs, strict=True)):
        yield from (Column(name, kind, j) for kind in kinds[side])


def _own_variable(columns: Sequence[Column], rows: Sequence[Row], i: int) -> Column | None:
    """The first that is not negative, has the coefficient 1 in this row, and is in no other."""
    unit = [Fraction(k == i) for k in range(len(rows))]
    plain = (column for column in columns if column.kind is Kind.PLAIN)
    return next((column for column in plain if [row.coefficients[column.source] for row in rows] == unit), None)


def _entry(column: Column, row: Row, i: int) -> Fraction:
    if column.is_added:
        return column.sign * ONE if column.source == i else ZERO
    return column.sign * row.coefficients[column.source]
