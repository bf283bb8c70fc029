"""The file of grades: this run's final scores, with those of an earlier run kept where it has none."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import StepsolverError
from ...writing.files import spare_name
from ..problems import shown
from ..reading.files import for_spreadsheets, number_in, read_bytes, read_table
from ..reading.roster import Roster
from ..reading.sets import unguarded
from .gradebooks import BY_HAND, PROVISIONAL, Gradebook, Row, gradebook_for
from .results import Result

_HEADINGS = {"id", "score", "Identifier", "Grade", "ID", "Section"}
_MOST_NAMED = 5


class Grades(NamedTuple):
    """`kept` gives, by a student's id, the score that stands in the file and is not from this run."""

    files: dict[Path, bytes]
    kept: dict[str, str]
    # The students who have handed in and have no score in the file.
    omitted: list[Result]
    # The ids of those whose kept score was final.
    settled: set[str]
    warnings: list[str]


def earlier_grades(path: Path | None) -> tuple[list[str], list[Row]]:
    """The header and the rows of the file that is there already. One that cannot be read is only copied."""
    try:
        sheet = (
            read_table(path, None, lambda cells: len(_HEADINGS & set(cells)))[0] if path and path.is_file() else None
        )
    except StepsolverError:
        return [], []
    return (
        (sheet.header, [dict(zip(sheet.header, cells, strict=False)) for _, cells in sheet.rows]) if sheet else ([], [])
    )


def grades_for(path: Path, title: str, results: Sequence[Result], roster: Roster | None) -> Grades:
    header, rows = earlier_grades(path)
    book = gradebook_for(title, results, roster, rows)
    before = read_bytes(path) if path.is_file() else b""
    is_same_shape = {book.id_column, book.score_column} <= set(header)
    merger = _Merger(book, book.rescaled(rows) if is_same_shape else [])
    for result in results:
        merger.add(result)
    columns = list(dict.fromkeys([*book.header, *(header if is_same_shape and book.keeps_other_columns else ())]))
    table = [[row.get(name, "") for name in columns] for row in (*book.opening(), *merger.rows())]
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([columns, *table])
    files, notes = {path: for_spreadsheets(text.getvalue())}, [*book.notes, *merger.notes()]
    if before.strip() and not (is_same_shape and _holds_all(table, columns, rows, book)):
        files = {(copy := spare_name(path)): before} | files
        if not is_same_shape:
            notes.append(f"{path} held another table, whose scores could not be carried over. It is kept as {copy}.")
        elif merger.changed:
            notes.append(f"Scores in {path} have changed: {some(merger.changed)}. The earlier file is kept as {copy}.")
    return Grades(files, merger.kept, merger.omitted, merger.settled, notes)


def _key(cell: str) -> str:
    """A spreadsheet drops the zeros at the start of an id."""
    return unguarded(cell).casefold().lstrip("0") or cell


def _holds_all(table: list[list[str]], columns: list[str], earlier: list[Row], book: Gradebook) -> bool:
    """Whether every cell of the earlier rows is still there."""
    rows = {_key(row[columns.index(book.id_column)]): dict(zip(columns, row, strict=True)) for row in table}
    return all(
        rows.get(_key(old.get(book.id_column, "")), {}).get(name) == cell
        for old in earlier
        for name, cell in old.items()
        if cell
    )


def some(entries: Sequence[str]) -> str:
    return "; ".join(entries[:_MOST_NAMED]) + (
        f"; and {len(entries) - _MOST_NAMED} more" if entries[_MOST_NAMED:] else ""
    )


def _differ(a: str, b: str) -> bool:
    return a != b and (number_in(a) is None or number_in(a) != number_in(b))


class _Merger:
    def __init__(self, book: Gradebook, earlier: list[Row]) -> None:
        self._book, self._rows = book, list[Row]()
        self._earlier: dict[str, list[Row]] = {}
        for row in earlier:
            self._earlier.setdefault(_key(row.get(book.id_column, "")), []).append(row)
        self.kept: dict[str, str] = {}
        self.omitted: list[Result] = []
        self.settled: set[str] = set()
        self.changed: list[str] = []
        self._outdated: list[str] = []
        self._replaced: list[str] = []
        self._excused: list[str] = []
        self._scales: dict[str, None] = {}

    def _take(self, result: Result) -> Row:
        """The student's row of the earlier file; one with a score, if a person has added a second."""
        for own in filter(None, self._book.ids(result)):
            rows = self._earlier.get(_key(own), [])
            rows.sort(
                key=lambda row: (unguarded(row[self._book.id_column]) == own, bool(row.get(self._book.score_column)))
            )
            if rows:
                return rows.pop()
        return {}

    def add(self, result: Result) -> None:
        book, column, student = self._book, self._book.score_column, result.student
        old = self._take(result)
        row, earlier, held = book.row(result, old), old.get(column, ""), book.held(result)
        if row is None:
            self.omitted += [result] if result.is_present else []
            return
        row = old | {name: cell for name, cell in row.items() if cell or name != "name"}
        # A person's mark, or a student's being excused, outranks ours.
        is_excused = not result.by_hand and "EX" in (earlier, held)
        is_settled = is_excused or (not result.by_hand and BY_HAND in old.get("note", ""))
        if result.is_final and not is_settled:
            score = self._scaled(result)
            row[column] = score if _differ(score, earlier) else earlier
            if earlier and _differ(score, earlier):
                self.changed.append(f"{student.title} from {earlier} to {score}")
            if held and _differ(held, score):
                self._replaced.append(f"{student.title} from {held} to {score}")
        elif earlier and _differ(held, earlier) and book.is_regraded(result, old):
            self.changed.append(f"{student.title} from {earlier} to {held}, as regraded on {book.platform}")
        elif earlier:
            row |= {name: old[name] for name in (column, "out_of", "note") if name in old}
            self.kept[student.id] = earlier
            if PROVISIONAL not in old.get("note", ""):
                self.settled.add(student.id)
            if held and _differ(held, earlier):
                self._outdated.append(f"{student.title} has {earlier} here and {held} there")
        if row[column] or book.keeps_blank_rows:
            self._rows.append(row)
        if result.is_present and is_excused:
            self._excused.append(student.title)
        elif result.is_present and not row[column]:
            self.omitted.append(result)

    def _scaled(self, result: Result) -> str:
        most, score = self._book.maximum(result), result.score
        if score is None or not (most and result.total) or most == round(result.total, 2):
            return shown(score)
        self._scales[f"from out of {shown(result.total)} to {self._book.platform}'s maximum of {shown(most)}"] = None
        return shown(score * most / result.total)

    def rows(self) -> list[Row]:
        """With those of the earlier file whose students are not in this run."""
        others = [row for rows in self._earlier.values() for row in rows]
        return [*self._rows, *[row for row in others if row.get(self._book.score_column)]]

    def notes(self) -> list[str]:
        notes = [f"The scores are scaled {scale}." for scale in self._scales]
        if self._replaced:
            notes.append(f"Uploading it will change grades that {self._book.platform} has: {some(self._replaced)}.")
        if self._outdated:
            notes.append(
                f"Scores kept from before differ from {self._book.platform}'s: {some(self._outdated)}. "
                "If its grade is the newer, delete that row before you upload."
            )
        names = {row.get("name") for row in self._rows}
        if twice := [row["name"] for row in self.rows()[len(self._rows) :] if row.get("name") in names - {"", None}]:
            notes.append(f"These names now stand under two ids: {some(twice)}. Give the same --roster each time.")
        if self._excused:
            notes.append(f"Excused (EX), and left so though work was handed in: {some(self._excused)}.")
        return notes
