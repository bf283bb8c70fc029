"""A problem set as one document, or as a file for each problem or student."""

import re
import unicodedata
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import StepsolverError
from ..numbers.number import precision
from ..options import APPEARANCE, OUTPUT, Options
from ..reading.settings import read_options
from ..tasks.report import Report
from ..writing import output
from ..writing.files import write_folder
from ..writing.formats.settings import is_bank
from .pages import FORMS, KeySource
from .problems import Paper

PARTS = ("solutions", "answers", "questions", *FORMS)


class Key(Report):
    """The solutions, answers, questions, answer form or practice page of a problem set."""

    __slots__ = ()
    _source: KeySource

    @property
    def solutions(self) -> tuple[Any, ...]:
        """A Solution for each descent and a report for any other task, part by part."""
        return tuple(part.work() for problem in self._source.problems for part in problem.parts)

    def render(self, format: str | None = None, **options: Any) -> Any:
        """The document: by default Markdown, or HTML for a form."""
        return super().render(format or ("html" if self._source.part in FORMS else "markdown"), **options)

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
            name = self._format(format, path, settings, default)
            return name, _rendered(self._source, name, settings, path, plain)

    def _format(self, format: str | None, path: Path | None, settings: Options, default: str) -> str:
        part = self._source.part
        name = output.choose_format(format, path, settings, "html" if part in FORMS else default)
        if part in FORMS and name not in ("html", "json"):
            raise StepsolverError(f"--part {part} is a web page, and the format is {name}. Give -o {part}.html.")
        return name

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
            name = self._format(format, None, settings, "markdown")
            for done, paper in enumerate(pieces, 1):
                number = f"{paper.number:0{max(2, len(str(len(pieces))))}}"
                words = slug(paper.label or paper.problems[0].title) or "problem"
                path = Path(folder, f"{number}-{words}{output.EXTENSIONS[name]}")
                alone = KeySource(source.head, (), source.part, lambda *_: None)
                alone.papers = [paper]
                alone.problems = paper.problems
                rendered = _rendered(alone, name, settings, path)
                files |= {path: rendered.document, **rendered.beside}
                paths.append(path)
                source.progress("Working problem", done, len(pieces))
        write_folder(Path(folder), files)
        return paths


def _rendered(
    source: KeySource, name: str, options: Options, path: Path | None, plain: bool = False
) -> output.Rendered:
    if source.part in FORMS and name == "html":
        from .forms.page import form

        return output.Rendered(form(source, options).encode(), {})
    return output.render(source, name, options, path, plain)


def slug(text: str) -> str:
    """Safe in a file's name on any system."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode()
    return "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:60].strip("-")
