"""A class list, in CSV."""

import re
import unicodedata
import warnings
from pathlib import Path
from typing import NamedTuple

from ..errors import MAX_PROBLEMS, StepsolverError, StepsolverWarning, quoted
from .files import read_sheet, read_text

# In order of preference as the lasting identity of a student.
_IDENTIFIERS = (
    re.compile(r"(student|sis|user|sisuser|candidate|roll|matric(ulation)?)?(id(number)?|identifier)"),
    re.compile(r"(student|candidate|roll|matric(ulation)?)(number|no|nr)"),
    re.compile(r"username|login|e?mail(address)?"),
)
_NAME = re.compile(r"(student|full|first|given|fore|last|family|sur)?name|student")


class Student(NamedTuple):
    identity: str
    title: str


def _plain(heading: str) -> str:
    return re.sub(r"[^a-z]", "", heading.lower())


def _score(cells: list[str]) -> int:
    return sum(
        any(pattern.fullmatch(_plain(cell)) for pattern in (*_IDENTIFIERS, _NAME)) and not re.search(r"\d", cell)
        for cell in cells
    )


def read_roster(path: Path, encoding: str | None = None) -> list[Student]:
    text = unicodedata.normalize("NFC", read_text(path, encoding))
    sheet = read_sheet(text, str(path), _score)
    if sheet is None:
        warnings.warn(f"{path} has no heading id or name, so every row is taken as a student.", StepsolverWarning, 2)
        lines = [(n, " ".join(re.sub(r'[,;"]', " ", line).split())) for n, line in enumerate(text.split("\n"), 1)]
        rows = [(number, "", line) for number, line in lines if line]
    else:
        headings = [_plain(cell) for cell in sheet.header]
        key = next((i for pattern in _IDENTIFIERS for i, h in enumerate(headings) if pattern.fullmatch(h)), None)
        rows = []
        for number, cells in sheet.rows:
            if any(cells[len(headings) :]):
                raise StepsolverError(
                    f"{path}, row {number} has more cells than headings. Put quotes round a name with a comma."
                )
            named = [cell for heading, cell in zip(headings, cells, strict=False) if _NAME.fullmatch(heading)]
            rows.append(
                (number, "".join(cells[key : key + 1]) if key is not None else "", " ".join(" ".join(named).split()))
            )

    students: dict[str, tuple[int, Student]] = {}
    for number, identifier, name in rows:
        identity = (identifier or name).casefold()
        if not identity:
            raise StepsolverError(f"{path}, row {number} has neither an id nor a name.")
        if identity in students:
            raise StepsolverError(
                f"{path}: rows {students[identity][0]} and {number} are both {quoted(identifier or name)}. "
                "Give each student a different id."
            )
        students[identity] = (
            number,
            Student(identity, f"{name} ({identifier})" if name and identifier else name or identifier),
        )
    if not 0 < len(students) <= MAX_PROBLEMS:
        raise StepsolverError(f"{path} lists {len(students):,} students. It must list from 1 to {MAX_PROBLEMS:,}.")
    return [student for _, student in students.values()]
