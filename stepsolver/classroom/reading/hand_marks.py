"""The marks that a person gave: a table of id and score, and perhaps problem and comment."""

import re
from pathlib import Path
from typing import NamedTuple

from ...errors import StepsolverError
from .files import read_table
from .roster import folded
from .sets import unguarded

_HEADINGS = {
    "id": r"(student ?_?)?id( number)?|identifier|student|(full )?name|e-?mail( address)?",
    "score": r"score|marks?|grade|points",
    "problem": r"problem|question|part",
    "comment": r"comments?|feedback( comments)?",
}


class HandMark(NamedTuple):
    """`place` names its row in messages. `problem` is a label such as 2 or 1(b), or empty for the whole paper."""

    place: str
    id: str
    score: str
    problem: str
    comment: str


def _columns(cells: list[str]) -> dict[str, int]:
    """Our own word for a column outranks another."""
    headings, found = list(map(folded, cells)), {}
    for name, pattern in _HEADINGS.items():
        if places := [place for place, heading in enumerate(headings) if re.fullmatch(pattern, heading)]:
            found[name] = headings.index(name) if name in headings else places[0]
    return found


def read_hand_marks(path: Path, encoding: str | None) -> list[HandMark]:
    sheet, _ = read_table(path, encoding, lambda cells: len(_columns(cells)))
    columns = _columns(sheet.header) if sheet else {}
    if sheet is None or not {"id", "score"} <= set(columns):
        raise StepsolverError(f"{path} needs the columns id and score, and may have problem and comment.")
    marks = []
    for line, cells in sheet.rows:
        if any(cells[len(sheet.header) :]):
            raise StepsolverError(
                f"{path}, row {line} has more cells than headings. Put quotes round a cell with a comma."
            )
        row = {name: unguarded(cells[place]) for name, place in columns.items() if place < len(cells)}
        student, score, problem, comment = (row.get(name, "") for name in _HEADINGS)
        if score or comment:
            marks.append(HandMark(f"{path}, row {line}", student, score, _label(problem), comment))
    return marks


def _label(cell: str) -> str:
    if cell.lower() in ("total", "all"):
        return ""
    match = re.fullmatch(r"(?:problem|question|q|p)?\W*(\d+)(?:[.,]0+)?\W*([a-z]?)\W*", cell.lower())
    if not match:
        return cell
    return f"{int(match[1])}({match[2]})" if match[2] else str(int(match[1]))
