"""A problem set as one document, or as a file for each problem."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from ..calculus.evaluate import constant_value
from ..calculus.number import precision
from ..calculus.symbolic import to_sympy
from ..errors import StepsolverError, quoted
from ..methods.records import Problem
from ..options import APPEARANCE, OUTPUT, SOLVING, Options
from ..reading.problem import read_descent
from ..reading.sets import SetFile
from ..reading.settings import inherited, read_options
from ..tasks.report import NoFigure, Report
from ..tasks.solve import Solution, work
from ..writing import output
from ..writing.files import write_folder
from ..writing.formats.json import encoded
from ..writing.pages.blocks import Section, Text
from ..writing.pages.wording import names_for, notation_for, problem_names, write

PARTS = ("solutions", "answers", "questions")
Progress = Callable[[str, int, int], None]


class Numbered(NamedTuple):
    number: int
    title: str
    problem: Problem


def read_problems(found: SetFile, common: Mapping[str, Any], progress: Progress) -> list[Numbered]:
    """A problem's own keys come first, then `common`, then the set's defaults. All faults are reported at once."""
    faults, problems = list(found.faults), []
    shared = found.defaults | dict(common)
    try:
        read_options({key: value for key, value in found.defaults.items() if key in SOLVING}, SOLVING)
    except StepsolverError as error:
        faults.append(f"[defaults]: {error}")
        shared = dict(common) | {
            key: found.defaults[key] for key in ("f", "x0", "vars", "let") if key in found.defaults
        }
    for number, entry in enumerate(found.entries, 1):
        values = inherited(shared, entry.values)
        title = str(values.pop("title", ""))
        try:
            if entry.fault:
                raise StepsolverError(entry.fault)
            problems.append(Numbered(number, title, _problem(values, found.decimal_commas)))
        except StepsolverError as error:
            faults.append(f"{entry.place}{f' ({quoted(title)})' if title else ''}: {error}")
        progress("Reading problem", number, len(found.entries))
    if faults:
        raise StepsolverError(
            "\n".join([f"The set has {len(faults)} fault{'s' * (len(faults) > 1)}; nothing was written.", *faults])
        )
    return problems


def _problem(values: dict[str, Any], decimal_commas: bool) -> Problem:
    options = {key: value for key, value in values.items() if key != "f"}
    try:
        problem = read_descent(values.get("f"), read_options(options, SOLVING))
    except StepsolverError:
        # Where 0,5 does not make two values, a sheet with decimal commas means a half.
        if decimal_commas and "x0" in values:
            with suppress(StepsolverError):
                return _problem(values | {"x0": re.sub(r"(?<=\d),(?=\d)", ".", str(values["x0"]))}, False)
        raise
    notation_for(problem.options, problem.objective.variables)
    return problem


class KeySource(NoFigure):
    """Each problem is solved as it is written and then let go, so that memory does not grow with the set."""

    def __init__(self, title: str, problems: Sequence[Numbered], part: str, progress: Progress) -> None:
        self.title, self.problems, self.part, self.progress = title, problems, part, progress

    def _each(self) -> Iterator[Numbered]:
        for done, numbered in enumerate(self.problems, 1):
            yield numbered
            self.progress("Working problem", done, len(self.problems))

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> Iterator[Section]:
        head = {"title": Text(self.title), "part": self.part}
        yield from write(templates, "classroom/title.j2", names_for(Options(templates=options.templates), ()) | head)
        # What was given for this rendering holds for every problem.
        overrides = {name: getattr(options, name) for name in APPEARANCE + OUTPUT if name in options.given}
        for number, title, problem in self._each():
            own = read_options(overrides, APPEARANCE + OUTPUT, problem.options)
            if self.part == "questions":
                names = problem_names(problem, own)
            else:
                source = work(problem)._source
                names = source.names(own) | {
                    "chart": source.chart_if(own, figure) if self.part == "solutions" else None
                }
            names |= {"number": number, "label": Text(title), "part": self.part}
            for section in write(templates, "classroom/entry.j2", names, problem.digits):
                yield section._replace(level=min(section.level + 1, 3))

    def data(self) -> dict[str, Any]:
        problems = [
            {"title": title, **(_question(problem) if self.part == "questions" else work(problem).to_dict())}
            for _, title, problem in self._each()
        ]
        return {"title": self.title, "problems": problems}


def _question(problem: Problem) -> dict[str, Any]:
    options = problem.options
    return {
        "variables": list(problem.objective.variables),
        "f": str(to_sympy(problem.objective.expr)),
        "x0": encoded(tuple(map(constant_value, problem.written_start))),
        "maximize": problem.sign < 0,
        "method": options.method,
        "line_search": options.line_search,
    }


class Key(Report):
    """The solutions, answers or questions of a problem set."""

    __slots__ = ()
    _source: KeySource

    @property
    def solutions(self) -> tuple[Solution, ...]:
        return tuple(work(numbered.problem) for numbered in self._source.problems)

    def split(self, folder: str | PathLike[str], format: str | None = None, **options: Any) -> list[Path]:
        """Write one file for each problem, all or none, and return their paths."""
        source, paths = self._source, []
        files: dict[Path, bytes] = {}
        with precision():
            settings = read_options(options, APPEARANCE + OUTPUT, self._options)
            name = output.choose_format(format, None, settings, "markdown")
            for numbered in source._each():
                path = Path(folder, _file_name(numbered, len(source.problems)) + output.EXTENSIONS[name])
                alone = KeySource(source.title, [numbered], source.part, lambda *_: None)
                rendered = output.render(alone, name, settings, path)
                files |= {path: rendered.document, **rendered.beside}
                paths.append(path)
        write_folder(Path(folder), files)
        return paths


def _file_name(numbered: Numbered, count: int) -> str:
    """The number keeps names distinct, and the rest is safe on any file system."""
    letters = unicodedata.normalize("NFKD", numbered.title).encode("ascii", "ignore").decode()
    words = "-".join(re.findall(r"[a-z0-9]+", letters.lower()))[:60].strip("-")
    return f"{numbered.number:0{max(2, len(str(count)))}}-{words or 'problem'}"
