"""A marked script as a document."""

from typing import Any

import jinja2

from ..calculus.number import precision
from ..methods import analysis
from ..methods.records import Problem
from ..options import Options
from ..tasks.report import NoFigure, Report
from ..writing.pages.blocks import Section, Text
from ..writing.pages.wording import problem_names, write
from .marker import Marking


class MarkingSource(NoFigure):
    def __init__(self, problem: Problem, marking: Marking) -> None:
        self.problem, self.marking = problem, marking

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        with precision(self.problem.digits):
            names = problem_names(self.problem, options) | {
                "marking": self.marking,
                "typed": lambda mark, longest: Text(
                    mark.entry.text[:longest] + "..." * (len(mark.entry.text) > longest)
                ),
                "scaling": analysis.scaling(self.problem),
            }
        return write(templates, "classroom/marks.j2", names, self.problem.digits)

    def data(self) -> dict[str, Any]:
        marks = [
            {
                "quantity": m.entry.quantity,
                "k": m.entry.k,
                "verdict": m.verdict,
                "line": m.entry.line,
                "cause": m.cause,
            }
            for m in self.marking.marks
        ]
        return {
            "variables": list(self.problem.objective.variables),
            "counts_from": self.marking.first_point,
            "marks": marks,
        }


class Marked(Report):
    """Marked hand work. `ok` is False if there is a slip."""

    __slots__ = ()

    @property
    def marks(self) -> list[dict[str, Any]]:
        """As in the JSON."""
        return list(self._source.data()["marks"])
