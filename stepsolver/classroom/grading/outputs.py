"""The files that marking a class writes: feedback for each student, and grades for the platform."""

import csv
import io
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from ...errors import StepsolverError, StepsolverWarning
from ...numbers.number import precision
from ...options import Options
from ...tasks.report import NoFigure
from ...writing import output
from ...writing.blocks import Section, Text
from ...writing.pages.wording import names_for, write
from ..keys import slug
from ..marking.marked import MarkingSource
from ..problems import Progress, points
from ..reading.roster import Roster
from ..reading.sets import guarded
from .results import Result
from .submissions import is_from_canvas

_CANVAS = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")


class Outputs(NamedTuple):
    """`inputs` are the files being read, which nothing may replace."""

    grades: Path | None
    feedback: Path | None
    feedback_format: str | None
    inputs: tuple[Path, ...]

    def checked(self, options: Options) -> str:
        """The format of the feedback, once it is seen that the files can be written."""
        for flag, path in (("--grades", self.grades), ("--feedback", self.feedback)):
            if path and path.exists() and any(source.exists() and path.samefile(source) for source in self.inputs):
                raise StepsolverError(f"{flag} names {path}, which is also being read. Choose another name.")
        if self.grades and self.grades.suffix.lower() in (".xlsx", ".xls", ".ods"):
            raise StepsolverError(f"--grades writes CSV. Name the file {self.grades.stem}.csv.")
        default = "html" if find_spec("pypandoc") and find_spec("matplotlib") else "text"
        return output.choose_format(self.feedback_format, None, options, default)


class Feedback(NoFigure):
    def __init__(self, title: str, result: Result) -> None:
        self.title, self.result = title, result

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> Iterator[Section]:
        result = self.result
        names = names_for(options, ()) | {"title": Text(self.title), "result": result, "text": Text, "points": shown}
        yield from write(templates, "classroom/feedback.j2", names)
        for exercise, marking in result.markings:
            label = "" if exercise.alone else f"Problem {exercise.number}{exercise.letter and f' ({exercise.letter})'}"
            own = exercise.scheme.problem.options
            source = MarkingSource(exercise.scheme, marking, label)
            for section in source.sections(templates, replace(own, templates=options.templates), False):
                yield section._replace(level=min(section.level + 1, 3))

    def data(self) -> dict[str, Any]:
        problems = [MarkingSource(exercise.scheme, marking).data() for exercise, marking in self.result.markings]
        return student_data(self.result) | {"problems": problems}


def shown(score: Any) -> str:
    return "" if score is None else str(points(score))


def student_data(result: Result) -> dict[str, Any]:
    return {
        "id": result.student.id,
        "name": result.student.name,
        "score": None if result.score is None else points(result.score),
        "out_of": points(result.out_of),
        "files": list(result.files),
        "review": [{"reason": str(query.doubt), "detail": query.detail} for query in result.queries],
    }


def feedback_files(
    title: str, results: Sequence[Result], folder: Path, format: str, options: Options, progress: Progress
) -> dict[Path, bytes]:
    sources: dict[Path, Feedback] = {}
    for result in results:
        if result.files:
            stem = slug(result.student.id) or "student"
            names = (
                folder / f"{stem}{f'-{n}' if n > 1 else ''}{output.EXTENSIONS[format]}"
                for n in range(1, len(results) + 1)
            )
            sources[next(path for path in names if path not in sources)] = Feedback(title, result)
    with precision():
        documents = output.render_each(
            sources, format, options, lambda done: progress("Writing feedback", done, len(sources))
        )
    return dict(zip(sources, documents, strict=True))


def _compare_maximum(results: Sequence[Result]) -> None:
    """Moodle takes a worksheet's grade to be out of its own maximum, whatever ours is."""
    for result in results:
        most = result.student.row.get("Maximum Grade", "").replace(",", ".")
        if result.score is None or not re.fullmatch(r"\d{1,9}(\.\d{1,9})?", most):
            continue
        if Fraction(most) != round(result.out_of, 2):
            ours, theirs = shown(result.out_of), shown(Fraction(most))
            warnings.warn(
                f"The scores are out of {ours}, but Moodle will read them as out of {theirs}, the worksheet's Maximum "
                f"Grade. Give the problems marks that add up to {theirs}, or change the maximum in Moodle.",
                StepsolverWarning,
                stacklevel=2,
            )
            return


def grades_csv(title: str, results: Sequence[Result], roster: Roster | None) -> bytes:
    """In the shape of the class list's own platform. An empty score is no grade."""
    header = list(roster.header) if roster else []
    files = [name for result in results for name in result.files]
    rows: list[Sequence[str]]
    if (set(_CANVAS[:2]) <= set(header) and "Section" in header) or (
        not roster and files and all(map(is_from_canvas, files))
    ):
        # Canvas matches an assignment by its title, with or without its number in brackets.
        column = next(
            (cell for cell in header if re.fullmatch(rf"{re.escape(title)} \(\d+\)", cell)), title or "Marked work"
        )
        most = shown(max(result.out_of for result in results))
        rows = [[*_CANVAS, column], ["Points Possible", "", "", "", "", most]]
        for result in results:
            own = {"Student": result.student.name, "ID": result.student.id} | result.student.row
            rows.append([*(own.get(name, "") for name in _CANVAS), shown(result.score)])
    elif {"Identifier", "Grade"} <= set(header):
        _compare_maximum(results)
        listed = [result.student.row | {"Grade": shown(result.score)} for result in results if result.student.row]
        rows = [header, *([row[name] for name in header] for row in listed)]
    else:
        ids = [
            name
            for name in (roster.id_columns if roster else ())
            if any(r.student.row.get(name, "") not in ("", r.student.id) for r in results)
        ]
        rows = [["id", "name", *ids, "score", "out_of", "note"]]
        for result in results:
            student = result.student
            note = "needs a look" if result.queries else "" if result.files else "no script"
            rows.append(
                [
                    student.id,
                    student.name,
                    *(student.row.get(name, "") for name in ids),
                    shown(result.score),
                    shown(result.out_of),
                    note,
                ]
            )
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(
        [[cell if cell == "-" else guarded(cell) for cell in row] for row in rows]
    )
    # Excel reads a CSV as UTF-8 only after a byte-order mark.
    return text.getvalue().encode("utf-8" if text.getvalue().isascii() else "utf-8-sig", "replace")
