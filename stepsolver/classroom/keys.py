"""A problem set as one document, or as a file for each problem or student."""

import re
import unicodedata
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import StepsolverError
from ..numbers.number import precision
from ..options import APPEARANCE, OUTPUT
from ..reading.settings import read_options
from ..tasks.report import Report
from ..writing import output
from ..writing.files import write_folder
from ..writing.formats.settings import is_bank
from .pages import KeySource
from .problems import Paper

PARTS = ("solutions", "answers", "questions")


class Key(Report):
    """The solutions, answers or questions of a problem set."""

    __slots__ = ()
    _source: KeySource

    @property
    def solutions(self) -> tuple[Any, ...]:
        """A Solution for each descent and a report for any other task, part by part."""
        return tuple(part.task.work(part.question) for problem in self._source.problems for part in problem.parts)

    def _render(
        self,
        format: str | None,
        path: Path | None,
        options: dict[str, Any],
        default: str = "markdown",
        plain: bool = False,
    ) -> tuple[str, output.Rendered]:
        with precision():
            settings = read_options(options, APPEARANCE + OUTPUT, self._options)
            if is_bank(format, path, settings):
                from .bank import bank

                return "moodle", output.Rendered(bank(self._source, settings).encode(), {})
        return super()._render(format, path, options, default, plain)

    def split(self, folder: str | PathLike[str], format: str | None = None, **options: Any) -> list[Path]:
        """Write one file for each student, or else for each problem, all or none, and return their paths."""
        source, paths = self._source, []
        files: dict[Path, bytes] = {}
        pieces = source.papers
        if not pieces[0].student:
            pieces = [Paper(problem.number, "", "", [problem]) for problem in source.problems]
        with precision():
            settings = read_options(options, APPEARANCE + OUTPUT, self._options)
            if is_bank(format, None, settings):
                raise StepsolverError("A Moodle bank is one file. In place of --split, give -o bank.xml.")
            name = output.choose_format(format, None, settings, "markdown")
            for done, paper in enumerate(pieces, 1):
                number = f"{paper.number:0{max(2, len(str(len(pieces))))}}"
                words = slug(paper.label or paper.problems[0].title) or "problem"
                path = Path(folder, f"{number}-{words}{output.EXTENSIONS[name]}")
                alone = KeySource(source.head, (), source.part, lambda *_: None)
                alone.papers = [paper]
                alone.problems = paper.problems
                rendered = output.render(alone, name, settings, path)
                files |= {path: rendered.document, **rendered.beside}
                paths.append(path)
                source.progress("Working problem", done, len(pieces))
        write_folder(Path(folder), files)
        return paths


def slug(text: str) -> str:
    """Safe in a file's name on any system."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:60].strip("-")
