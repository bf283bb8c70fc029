"""A class list, as a learning platform or a spreadsheet exports it."""

import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import MAX_PROBLEMS, StepsolverError, StepsolverWarning, quoted, suggestion
from .files import Sheet, read_sheet, read_table, spreadsheet_damage

# In order of preference. A student's problem is drawn by the first of the first three, or else by the name. That must
# never change, or classes would get new problems: so other headings go in the later patterns.
_IDENTIFIERS = (
    r"(student|sis|user|sisuser|candidate|roll|matric(ulation)?)?(id(number)?|identifier)",
    r"(student|candidate|roll|matric(ulation)?)(number|no|nr)",
    r"username|login|e?mail(address)?",
    r"(reg(istration)?|enrol+(ment)?|admission|index|exam|seat|id|university|uni|banner|campus|orgdefined)(no|num|number|id)"
    r"|idnummer|matrikel(nr|nummer)?|student(en)?(nummer|num|code)|matricul[ae]|matricola|numerodidentification"
    r"|n(umero|o)?d?etudiant|numero(de)?(id|identificacion|identificacao)|codiceidentificativo|nrindeksu|ogrencino"
    r"|usn|prn|uin|sid|nim|nia|dni|学号|學號|学籍番号|학번|идентификатор|индивидуальныиномер",
    r"(sis)?loginid|netid|benutzername|anmeldename|nomdutilisateur|nombredeusuario|логин"
    r"|(student)?e?mail(adresse?|id)?|adresse(de)?(courriel|e?mail)|courriel|(direccionde)?correo(electronico)?"
    r"|(indirizzo|enderecode)email|адресэлектроннойпочты|邮箱",
)
_DRAWN_BY = 3
_NAME = re.compile(r"(student|full|first|given|fore|last|family|sur)?name|student")
_OTHER_NAME = re.compile(
    r"(vor|nach|familien|vollstandiger)name|(pre)?nom|nomdefamille|nomcomplet|nombre(completo)?|apellidos?|(sobre|cog)?nome"
    r"|(voor|achter)?naam|imie|nazwisko|nameof(the)?student|students?names?|имя|фамилия|фио|姓名|氏名|姓|名|이름|성명"
)
_ROLE = re.compile(r"roles?|rollen?|rol|ruolo")
_STAFF = re.compile(
    r"instructor|teach|lecturer|tutor|^ta$|staff|admin|designer|observer|grader|manager|trainer|dozent|enseignant|prof",
    re.I,
)
_NO_STUDENT = re.compile(
    r"points?(possible)?|(manual|automatic)posting|muted|date|duedate|max(imum)?(points|marks|score)?|outof|weight"
    r"|(class|overall)?(average|mean|median|total)s?(students)?|sum|count|mittelwert|summe|gesamt|moyenne|promedio"
)
POINTS_POSSIBLE = "Points Possible"
_TEST_STUDENT = re.compile(r"studenttest|teststudent|demostudent|studentdemo|zzstudent\w*")


class Student(NamedTuple):
    id: str
    name: str
    # What the student's problem is drawn by.
    identity: str = ""
    # Every id of the student's, and the whole row by its headings.
    aliases: tuple[str, ...] = ()
    row: dict[str, str] = {}  # noqa: RUF012

    @property
    def title(self) -> str:
        return f"{self.name} ({self.id})" if self.name and self.id != self.name else self.name or self.id


class Roster(NamedTuple):
    students: list[Student]
    header: Sequence[str] = ()
    # The headings of the columns that hold ids.
    id_columns: Sequence[str] = ()
    # Canvas's row Points Possible, by the headings.
    maxima: dict[str, str] = {}  # noqa: RUF012


def folded(text: str) -> str:
    """In small letters, without accents."""
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def _plain(heading: str) -> str:
    return re.sub(r"[\W\d_]", "", folded(heading))


def _ascii(heading: str) -> str:
    return re.sub(r"[^a-z]", "", heading.lower())


def _rank(heading: str) -> int | None:
    spellings = [_ascii(heading)] * _DRAWN_BY + [_plain(heading)] * (len(_IDENTIFIERS) - _DRAWN_BY)
    found = (
        rank for rank, pattern in enumerate(_IDENTIFIERS) if re.fullmatch(_plain_pattern(pattern), spellings[rank])
    )
    return next(found, None)


def _plain_pattern(pattern: str) -> str:
    return pattern if pattern.isascii() else folded(pattern)


def _is_name(heading: str) -> bool:
    return bool(_NAME.fullmatch(_ascii(heading)) or re.fullmatch(folded(_OTHER_NAME.pattern), _plain(heading)))


def _note(message: str) -> None:
    warnings.warn(message, StepsolverWarning, stacklevel=3)


def read_roster(path: Path, encoding: str | None = None, id_column: str | None = None) -> Roster:
    wanted = None if id_column is None else folded(id_column).strip()

    def score(cells: list[str]) -> int:
        known = sum((_rank(cell) is not None or _is_name(cell)) and not re.search(r"[\d@]", cell) for cell in cells)
        return known + 100 if any(folded(cell) == wanted and not cell.isdecimal() for cell in cells) else known

    sheet, text = read_table(path, encoding, score)
    roster = _headed(sheet, path, id_column) if sheet else _unheaded(text, path, id_column)
    if not 0 < len(roster.students) <= MAX_PROBLEMS:
        raise StepsolverError(
            f"{path} lists {len(roster.students):,} students. It must list from 1 to {MAX_PROBLEMS:,}."
        )
    _warn_of_damage([student.id for student in roster.students], path)
    return roster


def _chosen_column(header: list[str], name: str, path: Path) -> int:
    headings = [folded(cell) for cell in header]
    if (wanted := folded(name).strip()) in headings:
        return headings.index(wanted)
    if re.fullmatch("[0-9]{1,4}", wanted) and 0 < int(wanted) <= len(header):
        return int(wanted) - 1
    listed = ", ".join(map(quoted, header[:12]))
    raise StepsolverError(f"{path} has no column {quoted(name)}.{suggestion(name, headings)} Its columns are {listed}.")


def _headed(sheet: Sheet, path: Path, id_column: str | None) -> Roster:
    header = sheet.header
    for number, cells in sheet.rows:
        if any(cells[len(header) :]):
            raise StepsolverError(
                f"{path}, row {number} has more cells than headings. Put quotes round a name with a comma."
            )
    ranked = sorted((rank, index) for index, cell in enumerate(header) if (rank := _rank(cell)) is not None)
    chosen = None if id_column is None else _chosen_column(header, id_column, path)
    ids = list(dict.fromkeys([*([] if chosen is None else [chosen]), *(index for _, index in ranked)]))
    names = [index for index, cell in enumerate(header) if _is_name(cell) and index != chosen]
    rows, skipped = [], []
    for number, cells in sheet.rows:
        cells = [*cells, *[""] * len(header)][: len(header)]
        if _is_student(cells, header, ids, names):
            rows.append((number, cells))
        else:
            skipped.append(
                f"{number} ({quoted(' '.join(filter(None, (cells[i] for i in names))) or next(filter(None, cells)))})"
            )
    # A platform leaves a column of ids empty where the institution does not use it.
    full = [index for index in ids if 2 * sum(bool(cells[index]) for _, cells in rows) >= len(rows) > 0]
    key = chosen if chosen is not None else next(iter(full or [i for i in ids if any(c[i] for _, c in rows)]), None)
    drawn = next((index for rank, index in ranked if rank < _DRAWN_BY), None) if chosen is None else chosen

    def draw(cells: list[str]) -> str:
        name = " ".join(" ".join(cell for i, cell in enumerate(cells) if _NAME.fullmatch(_ascii(header[i]))).split())
        return (("" if drawn is None else cells[drawn]) or name).casefold()

    draws = Counter(draw(cells) for _, cells in rows)
    students = []
    for number, cells in rows:
        name = " ".join(" ".join(cells[index] for index in names if not _is_mark(cells[index])).split())
        aliases = tuple(cells[index].removeprefix("#") for index in ids if cells[index])
        own = (cells[key].removeprefix("#") if key is not None else "") or name or next(iter(aliases), draw(cells))
        identity = draw(cells) if draw(cells) and draws[draw(cells)] == 1 else own.casefold()
        students.append((number, Student(own, name, identity, aliases, dict(zip(header, cells, strict=True)))))
    if skipped:
        more = f" and {len(skipped) - 20} more" if len(skipped) > 20 else ""
        _note(f"{path}: skipped as not students: row{'s' if len(skipped) > 1 else ''} {', '.join(skipped[:20])}{more}.")
    if key is None and len(header) > len(names):
        _note(f"{path} has no column of ids that we know, so students go by name. --id-column names one.")
    elif key is not None and chosen is None and (len(header) > len(names) + 1 or key != drawn or skipped):
        _note(f"{path}: the id is the column {quoted(header[key])}. --id-column chooses another.")
    maxima = next((dict(zip(header, cells, strict=False)) for _, cells in sheet.rows if POINTS_POSSIBLE in cells), {})
    return Roster(_distinct(students, path), header, [header[index] for index in ids], maxima)


def _is_mark(cell: str) -> bool:
    return bool(re.fullmatch(r"-?\d{1,3}(?:[.,]\d+)?(?: ?%|/\d+)?", cell))


def _is_student(cells: list[str], header: list[str], ids: list[int], names: list[int]) -> bool:
    given = [cells[index] for index in ids if cells[index]]
    name = "".join(cells[index] for index in names)
    first = next(filter(None, cells))
    if not (given or name) or POINTS_POSSIBLE in cells or _TEST_STUDENT.fullmatch(_plain(name)):
        return False
    # Sum and Date are also surnames, so such a word must stand where a student would have an id, or in place of a name.
    is_label = _NO_STUDENT.fullmatch(_plain(first)) and not re.search(r"\w\d", first)
    lacks_id = len(header) > 1 and ids and (not given or (given == [first] and not name))
    if first.startswith("# ") or (is_label and (lacks_id or re.search(r"(?i)average|total|possible", first))):
        return False
    roles = [cell for heading, cell in zip(header, cells, strict=True) if _ROLE.fullmatch(_plain(heading))]
    return not any(_STAFF.search(role) and not re.search(r"(?:^|, ?)student(?:$|,)", role, re.I) for role in roles)


def _unheaded(text: str, path: Path, id_column: str | None) -> Roster:
    """Each line is a student, if the lines are alike and hold no marks."""
    sheet = read_sheet(text, str(path), len)
    table = [(0, sheet.header), *sheet.rows] if sheet else []
    shapes = [[bool(re.search(r"[\d@]", cell)) for cell in cells] for _, cells in table]
    headed = len(table) > 1 and not any(shapes[0]) and all(map(any, shapes[1:]))
    if sheet and (id_column is not None or (headed and len(sheet.header) == 1)):
        if not headed and re.fullmatch("[0-9]+", str(id_column)):
            rows = [(sheet.rows[0][0] - 1 if sheet.rows else 1, sheet.header), *sheet.rows]
            sheet = sheet._replace(header=[f"column {n + 1}" for n in range(len(sheet.header))], rows=rows)
        if id_column is None:
            _note(f"{path}: {quoted(sheet.header[0])} is taken as the heading of the ids, and not as a student.")
        return _headed(sheet, path, id_column or "1")
    if sheet and (headed or any(_is_mark(cell) for _, cells in table for cell in cells[1:])):
        listed = ", ".join(map(quoted, sheet.header[:12]))
        raise StepsolverError(
            f"No column of {path} is known to hold the ids. Give its heading or its number with --id-column. "
            f"The first row is {listed}."
        )
    _note(f"{path} has no heading id or name, so every row is taken as a student.")
    lines = [(n, " ".join(re.sub(r'[,;"]', " ", line).split())) for n, line in enumerate(text.split("\n"), 1)]
    students = [
        (number, Student(line, "", line.casefold(), tuple(re.findall(r"\S*[\d@]\S*", line))))
        for number, line in lines
        if line
    ]
    return Roster(_distinct(students, path))


def _distinct(students: list[tuple[int, Student]], path: Path) -> list[Student]:
    rows: dict[str, int] = {}
    for number, student in students:
        if not student.id:
            raise StepsolverError(f"{path}, row {number} has neither an id nor a name.")
        if (first := rows.setdefault(student.id.casefold(), number)) != number:
            advice = (
                "A spreadsheet has rounded the ids. Export the list again, and keep the column as text."
                if _ROUNDED.fullmatch(student.id)
                else "Give each student a different id, or name another column with --id-column."
            )
            raise StepsolverError(f"{path}: rows {first} and {number} are both {quoted(student.id)}. {advice}")
    return [student for _, student in students]


_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d+|\d{15}0+", re.IGNORECASE)


def _warn_of_damage(ids: list[str], path: Path) -> None:
    lengths = Counter(len(own) for own in ids if own.isdecimal())
    usual = max(lengths, default=0)
    is_fixed = usual >= 5 and 2 * lengths[usual] >= len(ids)
    for own in ids:
        if _ROUNDED.fullmatch(own) or re.fullmatch(r"\d+[.,]00?|\d{1,3}(,\d{3})+", own) or spreadsheet_damage(own):
            what = "rewritten it"
        elif is_fixed and own.isdecimal() and len(own) < usual:
            what = "dropped zeros from its start"
        else:
            continue
        _note(
            f"{path}: the id {quoted(own)} looks as if a spreadsheet has {what}. Check the ids against the platform's."
        )
        return
