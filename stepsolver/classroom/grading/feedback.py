"""Each student's feedback: as pages in a folder, and as the zip that a platform imports."""

import io
import zipfile
import zlib
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count
from pathlib import Path
from typing import Any

import jinja2

from ...errors import StepsolverError
from ...numbers.number import precision
from ...options import Options
from ...tasks.report import NoFigure
from ...writing import output
from ...writing.blocks import Section, Text
from ...writing.pages.wording import names_for, write
from ..keys import slug
from ..marking.filled import Filled
from ..marking.marked import MarkingSource
from ..marking.scoring import Marking
from ..problems import Progress, points, shown
from ..reading.files import read_bytes
from .register import Register, feedback_name
from .results import Result, Scored

_ZIP = "feedback.zip"


class Feedback(NoFigure):
    def __init__(self, title: str, result: Result) -> None:
        self.title, self.result = title, result

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> Iterator[Section]:
        result = self.result
        names = names_for(options, ()) | {"title": Text(self.title), "result": result, "text": Text, "points": shown}
        yield from write(templates, "classroom/feedback.j2", names)
        if result.by_hand or result.comments:
            yield from write(templates, "classroom/by_hand.j2", names)
        for part in result.parts:
            yield from (s._replace(level=min(s.level + 1, 3)) for s in _of_part(part, templates, options))

    def data(self) -> dict[str, Any]:
        problems = [source.data() for part in self.result.parts if (source := _of_descent(part))]
        return student_data(self.result) | {"problems": problems}


def _heading(part: Scored) -> str:
    return "" if part.exercise and part.exercise.alone else f"Problem {part.label.replace('(', ' (')}"


def _of_descent(part: Scored) -> MarkingSource | None:
    scheme = part.exercise and part.exercise.solved.scheme
    if not (scheme and isinstance(part.marking, Marking)):
        return None
    return MarkingSource(scheme, part.marking, _heading(part), part.queries)


def _of_part(part: Scored, templates: jinja2.Environment, options: Options) -> list[Section]:
    if part.exercise is None or part.marking is None:
        return []
    solved = part.exercise.solved
    own = replace(solved.part.options, templates=options.templates)
    if source := _of_descent(part):
        return source.sections(templates, own, False)
    assert isinstance(part.marking, Filled) and solved.boxes
    names = {"label": Text(_heading(part)), "part": part, "filled": part.marking, "text": Text, "points": shown}
    names |= {"tolerance": Text(solved.part.tolerance.text if solved.part.tolerance else "")}
    return write(templates, "classroom/filled.j2", names_for(own, solved.boxes.variables) | names)


def student_data(result: Result) -> dict[str, Any]:
    return {
        "id": result.student.id,
        "name": result.student.name,
        "score": None if result.score is None else points(result.score),
        "out_of": points(result.out_of),
        "total": points(result.total),
        "final": result.is_final,
        "left": [part.label for part in result.left],
        "files": list(result.files),
        "review": [query.data() for query in result.queries],
    }


def is_zip(target: Path) -> bool:
    return target.suffix.lower() == ".zip" and not target.is_dir()


def _pages(results: Sequence[Result], format: str) -> dict[Path, Result]:
    pages: dict[Path, Result] = {}
    for result in results:
        if result.is_present or result.comments:
            stem = slug(result.student.id) or "student"
            names = (Path(f"{stem}{f'-{n}' if n > 1 else ''}{output.EXTENSIONS[format]}") for n in count(1))
            pages[next(path for path in names if path not in pages)] = result
    return pages


def standing(results: Sequence[Result], settled: Collection[str], target: Path, format: str) -> list[Result]:
    """Those whose earlier page stays, since this run knows less of them than the one that wrote it."""
    return [
        result
        for path, result in _pages(results, format).items()
        if (target if is_zip(target) else target / path).is_file()
        and (result.lacks_its_script or (result.student.id in settled and not result.comments))
    ]


def feedback_files(
    title: str,
    results: Sequence[Result],
    stay: Sequence[Result],
    register: Register,
    target: Path,
    format: str,
    options: Options,
    progress: Progress,
) -> dict[Path, bytes]:
    """`target` is a zip, or a folder. That gets the zip too if the files came from a platform."""
    sources = {path: Feedback(title, result) for path, result in _pages(results, format).items() if result not in stay}
    with precision():
        documents = output.render_each(
            sources, format, options, lambda done: progress("Writing feedback", done, len(sources))
        )
    pages, members = dict(zip(sources, documents, strict=True)), {}
    for path, source in sources.items():
        student, files = source.result.student, source.result.files
        name = feedback_name(student, files, any(map(register.group, files)))
        if name or is_zip(target):
            members[f"{name or path.stem}{path.suffix}"] = pages[path]
    if is_zip(target):
        return {target: _zipped(members, target)}
    packed = {target / _ZIP: _zipped(members, target / _ZIP)} if members else {}
    return {target / path: page for path, page in pages.items()} | packed


def _zipped(members: dict[str, bytes], path: Path) -> bytes:
    """With the feedback that the file holds already for other students."""
    packed = io.BytesIO()
    if path.is_file() and (earlier := read_bytes(path)):
        try:
            with zipfile.ZipFile(io.BytesIO(earlier)) as archive:
                members = {name: archive.read(name) for name in archive.namelist()} | members
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, ValueError):
            raise StepsolverError(f"{path} is there already, and is not a whole zip. Choose another name.") from None
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()
