"""Mark a class, and sum it up for the lecturer."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from statistics import mean, median
from typing import Any, NamedTuple

import jinja2

from ...errors import StepsolverError
from ...options import Options
from ...reading.settings import default_options
from ...tasks.report import NoFigure, Report
from ...writing.blocks import Section, Text
from ...writing.files import write_files, write_folder
from ...writing.pages.wording import names_for, write
from ..problems import Numbered, Progress
from ..reading.roster import Roster
from .outputs import Outputs, feedback_files, grades_csv, shown, student_data
from .results import Exercise, Result, enrolled, exercises, is_markable, marked
from .submissions import Register, Submission, submissions


class Stray(NamedTuple):
    """A file that was not marked, and the students, if several, whose it might be."""

    name: str
    candidates: tuple[str, ...]


class CommonSlip(NamedTuple):
    quantity: str
    cause: str | None
    students: int


class SummarySource(NoFigure):
    def __init__(self, title: str, results: Sequence[Result], strays: Sequence[Stray], by_hand: int) -> None:
        self.title, self.results, self.strays, self.by_hand = title, results, strays, by_hand
        counts = Counter(
            kind
            for result in results
            for kind in dict.fromkeys(
                ("formula" if mark.k is None else str(mark.entry.quantity), mark.cause)
                for _, marking in result.markings
                for mark in marking.marks
                if mark.verdict == "slip"
            )
        )
        self.slips = [CommonSlip(*kind, count) for kind, count in counts.most_common()]

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        scores = [result.score for result in self.results if result.score is not None]
        names = names_for(options, ()) | {
            "title": Text(self.title),
            "results": self.results,
            "strays": self.strays,
            "slips": self.slips,
            "by_hand": self.by_hand,
            "scored": len(scores),
            "mean": shown(round(Fraction(mean(scores)), 2)) if scores else "",
            "median": shown(round(Fraction(median(scores)), 2)) if scores else "",
            "text": Text,
            "points": shown,
        }
        return write(templates, "classroom/summary.j2", names)

    def data(self) -> dict[str, Any]:
        return {
            "title": self.title,
            "students": list(map(student_data, self.results)),
            "no_script": [result.student.id for result in self.results if not result.files],
            "unmatched": [stray.name for stray in self.strays],
            "review": [result.student.id for result in self.results if result.queries],
            "slips": [slip._asdict() for slip in self.slips],
        }


def mark_class(
    title: str,
    problems: Sequence[Numbered],
    scripts: Path,
    roster: Roster | None,
    outputs: Outputs,
    options: Options,
    encoding: str | None,
    progress: Progress,
) -> Report:
    markable = [can for problem in problems for can in is_markable(problem)]
    if not any(markable):
        raise StepsolverError("Only descents in numbers can be marked, and the set has none.")
    plain = replace(default_options(), templates=options.templates)
    format = outputs.checked(plain)
    results, strays = [], []
    with submissions(scripts, [*outputs.inputs, *filter(None, outputs[:2])]) as files:
        pairs = enrolled(problems, roster, files)
        register = Register([student for student, _ in pairs])
        own: list[list[Submission]] = [[] for _ in pairs]
        for file in files:
            if len(owners := register.owners(file.name)) == 1:
                own[min(owners)].append(file)
            else:
                strays.append(Stray(file.name, tuple(pairs[index][0].title for index in sorted(owners))))
        last: tuple[object, list[Exercise]] = (None, [])
        for done, ((student, paper), sent) in enumerate(zip(pairs, own, strict=True), 1):
            # A paper that the whole class shares is solved once.
            last = last if paper is last[0] else (paper, exercises(paper))
            results.append(marked(student, last[1], sent, encoding))
            progress("Marking script", done, len(pairs))
    written = {outputs.grades: grades_csv(title, results, roster)} if outputs.grades else {}
    if outputs.feedback:
        write_folder(
            outputs.feedback, feedback_files(title, results, outputs.feedback, format, plain, progress) | written
        )
    else:
        write_files(written)
    counts = {
        "students with no script": sum(not result.files for result in results),
        "scripts that need a look": sum(bool(result.queries) for result in results),
        "files that match no one": len(strays),
    }
    listed = "; ".join(f"{what}: {count}" for what, count in counts.items() if count)
    source = SummarySource(title, results, strays, markable.count(False))
    return Report(source, options, warning=listed and f"See the summary for {listed}.")
