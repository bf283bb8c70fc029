"""Mark what a saved form gives for one part."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ...numbers.number import Number, precision
from ..reading.tolerance import Tolerance
from ..reading.work.form import Block, Line
from ..reading.work.labels import Label, Quantity
from ..reading.work.records import Statement, Unread, Work
from .review import Doubt, Query, about_lines
from .scoring import Marking, Scheme
from .written import Written

_QUANTITIES = {"step": Quantity.STEP, "point": Quantity.POINT, "gradient": Quantity.GRADIENT}


class Expected(NamedTuple):
    """The right numbers and the right choice of a row of boxes."""

    kind: str
    numbers: tuple[Number, ...]
    word: str


class Judged(NamedTuple):
    """A row as it was filled in, or None if it was left out; what it is held against; the share that it earns."""

    line: Line | None
    expected: Expected | None
    share: Fraction
    near: bool = False
    tolerated: bool = False


class Filled(NamedTuple):
    rows: Sequence[Judged]
    unread: Sequence[Unread]

    @property
    def share(self) -> Fraction:
        return sum((row.share for row in self.rows), Fraction()) / len(self.rows)

    @property
    def queries(self) -> list[Query]:
        slips = [(row.line.number, row.near) for row in self.rows if row.line and row.share < 1]
        near = [line for line, _ in slips] if all(is_near for _, is_near in slips) else []
        queries = about_lines(Doubt.UNREAD, (item.line for item in self.unread)) + about_lines(Doubt.NEAR, near)
        # Some courses also list the ends and corners that fail the conditions.
        sought = [row for row in self.rows if row.expected]
        further = [row.line.number for row in self.rows if row.line and row.line.numbers and not row.expected]
        return queries + about_lines(Doubt.FURTHER_POINTS, further if sought and all(x.share for x in sought) else [])


def _fitting(block: Block, sizes: dict[str, int]) -> tuple[list[Line], list[Unread]]:
    """The lines of these kinds that have so many numbers, and the rest as unread."""
    lines, unread = [], list(block.unread)
    for line in block.lines:
        if len(line.numbers) == sizes.get(line.kind) or (line.kind in sizes and line.word == "none"):
            lines.append(line)
        else:
            unread.append(Unread(line.number, "This problem has no such boxes."))
    return lines, sorted(unread)


def mark_descent(scheme: Scheme, block: Block, source: Sequence[str]) -> Marking:
    size = len(scheme.problem.start)
    lines, unread = _fitting(block, {"step": 1, "point": size, "gradient": size})
    items = [Statement(x.number, Label(_QUANTITIES[x.kind], x.k), (x.numbers,), x.text) for x in lines if x.numbers]
    return scheme.mark_as_numbered(Work(tuple(items), tuple(unread), (), source))


def mark_boxes(expected: Sequence[Expected], size: int, block: Block, tolerance: Tolerance | None) -> Filled:
    """With no row expected, or with candidates, it is a list of points in `size` variables."""
    with precision():
        if not expected or expected[0].kind == "candidate":
            lines, unread = _fitting(block, {"candidate": size})
            return Filled(_points(expected, lines, tolerance), unread)
        lines, unread = _fitting(block, {row.kind: len(row.numbers) for row in expected})
        rows = []
        for row in expected:
            own = [line for line in lines if line.kind == row.kind]
            unread += [Unread(line.number, "This answer is given twice.") for line in own[1:]]
            rows.append(_row(row, own[0], tolerance) if own else Judged(None, row, Fraction()))
        return Filled(rows, unread)


def _written(line: Line, tolerance: Tolerance | None) -> Written:
    return Written([line.numbers]).tolerating(tolerance) if tolerance else Written([line.numbers])


def _row(expected: Expected, line: Line, tolerance: Tolerance | None) -> Judged:
    """Each box has an equal share."""
    if expected.word:
        return Judged(line, expected, Fraction(1 if line.word == expected.word else 0))
    strict, right = Written([line.numbers]), _written(line, tolerance).agreements(expected.numbers)
    near, tolerated = strict.is_within_a_hundredth(expected.numbers), right != strict.agreements(expected.numbers)
    return Judged(line, expected, Fraction(sum(right), len(right)), near, tolerated)


def _points(expected: Sequence[Expected], lines: Sequence[Line], tolerance: Tolerance | None) -> list[Judged]:
    """In any order. A point earns half for its place and half for its kind, and a wrong one takes up a share."""
    listed, left, rows = [line for line in lines if line.numbers], list(expected), []
    if not (listed or expected):
        return [Judged(lines[0] if lines else None, None, Fraction(1 if lines else 0))]
    for line in listed:
        strict = Written([line.numbers])
        found = next((point for point in left if _written(line, tolerance).matches(point.numbers)), None)
        if found is None:
            rows.append(Judged(line, None, Fraction(), any(strict.is_within_a_hundredth(x.numbers) for x in left)))
        else:
            left.remove(found)
            share = Fraction(2 if line.word == found.word else 1, 2)
            rows.append(Judged(line, found, share, tolerated=not strict.matches(found.numbers)))
    # A wrong point stands in for one that is missing, so that one slip does not cost twice.
    for place, row in enumerate(rows):
        if row.expected is None and left:
            rows[place] = row._replace(expected=left.pop(0))
    return rows + [Judged(None, point, Fraction()) for point in left]
