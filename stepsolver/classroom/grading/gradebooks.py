"""The shapes of a file of grades. In Canvas's, and in Moodle's gradebook, an empty cell erases a grade."""

import re
from collections.abc import Sequence
from datetime import datetime
from fractions import Fraction

from ...errors import StepsolverError
from ..problems import shown
from ..reading.files import number_in
from ..reading.roster import POINTS_POSSIBLE, Roster
from ..reading.sets import FORMULA_START, guarded
from .register import author, is_from_canvas
from .results import Result

Row = dict[str, str]
BY_HAND, PROVISIONAL = "by hand", "provisional"
_NOT_FINAL = "Not final:"
_UNTITLED = "Marked work"
_COMMENTS = "Feedback comments"


def status(result: Result) -> str:
    """Why the score is not final, in a few words."""
    notes = ["needs a look"] if result.queries else []
    if result.score is not None and not result.is_final:
        notes.append(PROVISIONAL)
    if result.left:
        labels = " ".join(part.label for part in result.left)
        notes.append(f"{shown(result.marks_left)} of {shown(result.total)} marks left to mark (problem {labels})")
    return "; ".join(notes)


def _comments(result: Result) -> str:
    return " ".join(f"{label}: {text}" if label else text for label, text in result.comments)


def _graded_at(row: Row) -> datetime:
    """Moodle writes "Sunday, 20 December 2026, 6:52 AM", or a dash."""
    try:
        return datetime.strptime(row.get("Last modified (grade)", ""), "%A, %d %B %Y, %I:%M %p")
    except ValueError:
        return datetime.min


class Gradebook:
    """Our own table, which Moodle's grade import can map."""

    platform, id_column, score_column = "", "id", "score"
    # Whether a row without a score is harmless, and whether columns that are not ours are.
    keeps_blank_rows, keeps_other_columns = False, True

    def __init__(self, title: str, results: Sequence[Result], roster: Roster | None) -> None:
        columns = roster.id_columns if roster else ()
        self._ids = [x for x in columns if any(r.student.row.get(x, "") not in ("", r.student.id) for r in results)]
        self.header = ["id", "name", *self._ids, "score", "out_of", "note"]
        # Moodle's export has a column such as "Assignment: Homework 4 (Real)".
        pattern = re.compile(rf"\w+: {re.escape(title)} \(\w+\)", re.IGNORECASE)
        self._held = next(filter(pattern.fullmatch, roster.header if roster else ()), "")
        self.notes: list[str] = []
        if self._held:
            self.notes.append(
                f"The scores are out of {shown(max(result.total for result in results))}, and the class list does "
                f"not say what {self._held} is out of. Give the grading worksheet as --roster to have them scaled."
            )

    def ids(self, result: Result) -> list[str]:
        """By which an earlier file may know the student."""
        return [result.student.id, *result.student.aliases]

    def maximum(self, result: Result) -> Fraction | None:
        """The platform's, if it is known."""
        return None

    def opening(self) -> list[Row]:
        return []

    def row(self, result: Result, earlier: Row) -> Row | None:
        """As it is before a final or an earlier score is put in. None if the student cannot have one."""
        student = result.student
        is_graded = number_in(student.row.get(self._held, "")) is not None
        note = f"{BY_HAND}: {_comments(result)}".removesuffix(": ") if result.by_hand else _comments(result)
        cells = {"id": student.id, "name": student.name} | {name: student.row.get(name, "") for name in self._ids}
        cells |= {"score": "" if is_graded else shown(result.score), "out_of": shown(result.total)}
        cells["note"] = "; ".join(filter(None, [status(result), note]))
        return {name: cell if cell == "-" else guarded(cell) for name, cell in cells.items()}

    def held(self, result: Result) -> str:
        """The grade that the platform had when the class list was downloaded."""
        return ""

    def is_regraded(self, result: Result, earlier: Row) -> bool:
        """Whether the platform's grade is known to be newer than the earlier file."""
        return False

    def rescaled(self, earlier: list[Row]) -> list[Row]:
        return earlier


class Worksheet(Gradebook):
    """Moodle's grading worksheet. Its own cells go back as they came."""

    platform, id_column, score_column = "Moodle", "Identifier", "Grade"
    keeps_blank_rows = True

    def __init__(self, title: str, results: Sequence[Result], roster: Roster) -> None:
        if "Scale" in roster.header:
            raise StepsolverError("The worksheet's assignment is graded on a scale. Set its grade type to Point.")
        self.header, self.notes = list(roster.header), []
        # Moodle passes over a column that it does not know.
        self._note = _COMMENTS if _COMMENTS in self.header else "Note"
        if self._note not in self.header and any(r.comments or (r.is_present and not r.is_final) for r in results):
            self.header.append(self._note)

    def ids(self, result: Result) -> list[str]:
        return [result.student.row.get("Identifier", "")]

    def maximum(self, result: Result) -> Fraction | None:
        return number_in(result.student.row.get("Maximum Grade", ""))

    def held(self, result: Result) -> str:
        return result.student.row.get("Grade", "")

    def is_regraded(self, result: Result, earlier: Row) -> bool:
        return bool(self.held(result)) and _graded_at(result.student.row) > _graded_at(earlier)

    def row(self, result: Result, earlier: Row) -> Row | None:
        row = dict(result.student.row)
        if not row:
            return None
        is_graded = result.is_final or row["Grade"] or earlier.get("Grade")
        note = _comments(result)
        note = (
            f"Comment: {note}"
            if FORMULA_START.match(note)
            else note or earlier.get(self._note) or row.get(self._note, "")
        )
        if note.startswith(_NOT_FINAL) and (is_graded or result.files):
            note = ""
        if result.is_present and not (is_graded or note):
            so_far = "" if result.score is None else f"{shown(result.score)} out of {shown(result.total)}; "
            note = f"{_NOT_FINAL} {so_far}{status(result)}"
        return row | {self._note: note}


class Canvas(Gradebook):
    """Canvas's gradebook. It has no place for a note, so only final scores go into it."""

    platform, id_column = "Canvas", "ID"
    keeps_other_columns = False

    def __init__(self, title: str, results: Sequence[Result], roster: Roster | None, earlier: Sequence[Row]) -> None:
        self._has_roster = roster is not None
        maxima = roster.maxima if roster else next((row for row in earlier if POINTS_POSSIBLE in row.values()), {})
        known = list(roster.header if roster else maxima)
        # Canvas matches an assignment by its title, with or without its number in brackets.
        advice = "give as --roster a gradebook with a column that has the set's title" + (f", {title}" if title else "")
        self.notes = [] if title else [f"The set has no title, so Canvas will offer a new assignment, {_UNTITLED}."]
        title = title or _UNTITLED
        pattern = re.compile(rf"{re.escape(title)}( \(\d+\))?", re.IGNORECASE)
        self.score_column = next(filter(pattern.fullmatch, known), guarded(title))
        names = ["LastName", "FirstName"] if "LastName" in known else ["Student"]
        self.header = [*names, "ID", "SIS User ID", "SIS Login ID", "Section", self.score_column]
        theirs = number_in(maxima.get(self.score_column, ""))
        self._most = theirs or max(result.total for result in results)
        if not theirs:
            self.notes.append(
                f"The scores are out of {shown(self._most)}, and an assignment that Canvas has keeps its own Points "
                f"Possible. To have them scaled, {advice}."
            )
        if not roster:
            self.notes.append("Without --roster we cannot see a grade or an EX that an upload to Canvas would replace.")

    def ids(self, result: Result) -> list[str]:
        if self._has_roster:
            return [result.student.row.get("ID", "")]
        senders = [author(name).id for name in result.files if is_from_canvas(name)]
        return senders[:1] or [
            result.student.id if result.student.id.isdecimal() and not result.student.aliases else ""
        ]

    def maximum(self, result: Result) -> Fraction | None:
        return self._most

    def opening(self) -> list[Row]:
        return [{self.header[0]: POINTS_POSSIBLE, self.score_column: shown(self._most)}]

    def held(self, result: Result) -> str:
        return result.student.row.get(self.score_column, "")

    def row(self, result: Result, earlier: Row) -> Row | None:
        (own,) = self.ids(result)
        made = {self.header[0]: guarded(result.student.name), "ID": own}
        return made | result.student.row | {self.score_column: ""} if own else None

    def rescaled(self, earlier: list[Row]) -> list[Row]:
        """Its students' rows, if need be brought to today's maximum."""
        column, rows = self.score_column, [row for row in earlier if row.get("ID")]
        most = next((number_in(row.get(column, "")) for row in earlier if POINTS_POSSIBLE in row.values()), None)
        if not most or most == self._most:
            return rows
        scores = [number_in(row.get(column, "")) for row in rows]
        pairs = zip(rows, scores, strict=True)
        return [row if score is None else row | {column: shown(score * self._most / most)} for row, score in pairs]


def is_worksheet(header: Sequence[str]) -> bool:
    return {"Identifier", "Grade"} <= set(header)


def gradebook_for(title: str, results: Sequence[Result], roster: Roster | None, earlier: Sequence[Row]) -> Gradebook:
    """In the shape of the class list's platform, or else of the one that the files came from."""
    header, files = set(roster.header if roster else ()), [name for result in results for name in result.files]
    if roster and is_worksheet(roster.header):
        return Worksheet(title, results, roster)
    is_canvas = {"ID", "Section"} <= header and bool(header & {"Student", "LastName"})
    if is_canvas or (not roster and files and all(map(is_from_canvas, files))):
        return Canvas(title, results, roster, earlier)
    return Gradebook(title, results, roster)
