"""A marked class, summed up for the lecturer."""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from statistics import mean, median
from typing import Any, NamedTuple

import jinja2

from ...options import Options
from ...tasks.report import NoFigure
from ...writing.blocks import Section, Text
from ...writing.pages.wording import names_for, write
from ..problems import shown
from .enrolment import Stray
from .feedback import student_data
from .grades import Grades
from .results import Result


class CommonSlip(NamedTuple):
    quantity: str
    cause: str | None
    students: int


class SummarySource(NoFigure):
    def __init__(self, title: str, results: Sequence[Result], strays: Sequence[Stray], grades: Grades | None) -> None:
        self.title, self.results, self.strays, self.grades = title, results, strays, grades
        counts = Counter(
            kind
            for result in results
            for kind in dict.fromkeys(
                ("formula" if mark.k is None else str(mark.entry.quantity), mark.cause)
                for _, marking in result.markings
                for mark in marking.counted
                if mark.verdict == "slip"
            )
        )
        self.slips = [CommonSlip(*kind, count) for kind, count in counts.most_common()]

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        scores = [result.score for result in self.results if result.score is not None]
        sent = [result for result in self.results if result.files]
        left = Counter(part.label for result in sent for part in result.left if not part.queries)
        parts = [part.exercise.solved.part for result in self.results for part in result.parts if part.exercise]
        names = names_for(options, ()) | {
            "title": Text(self.title),
            "results": self.results,
            "strays": self.strays,
            "slips": self.slips,
            "by_hand": len(left),
            "left": list(left.items()),
            "final": sum(result.is_final for result in self.results),
            "kept": self.grades.kept if self.grades else {},
            "omitted": self.grades.omitted if self.grades else [],
            "has_descents": any(result.markings for result in self.results),
            "tolerances": list(dict.fromkeys(Text(part.tolerance.text) for part in parts if part.tolerance)),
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
