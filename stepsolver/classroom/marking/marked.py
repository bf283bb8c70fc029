"""A marked script as a document."""

import re
from collections.abc import Sequence
from functools import partial
from typing import Any

import jinja2

from ...descent import analysis
from ...descent.line import STEP
from ...formulas.expression import Expr, Num, Product
from ...numbers.number import precision
from ...options import Options
from ...tasks.report import NoFigure, Report
from ...writing.blocks import Section, Text
from ...writing.maths.chain import BREAK, bracket
from ...writing.maths.formulas import FormulaPrinter
from ...writing.maths.measure import is_wider
from ...writing.maths.printer import Printer
from ...writing.pages.wording import problem_names, write
from ..problems import points
from ..reading.work.labels import MATRICES
from ..reading.work.values import Form
from .marker import Mark
from .review import Query
from .scoring import Marking, Scheme
from .tracks import square

_LONGEST_SHOWN, _WIDEST_CELL = 300, 14


class _WithZeros(FormulaPrinter):
    """0.420 keeps its last zero, since it is marked to three places."""

    def __call__(self, expr: Expr) -> str:
        tex = super().__call__(expr)
        if isinstance(expr, Num) and expr.places and (plain := re.fullmatch(r"(\d+)(?:\.(\d+))?", tex)):
            return f"{plain[1]}.{(plain[2] or '').ljust(expr.places, '0')}" if expr.places > 0 else tex
        return tex


def _excerpt(text: str, longest: int) -> Text:
    text = text.strip()
    return Text(text[:longest] + ("..." if len(text) > longest else ""))


def _as_written(show: Printer, mark: Mark, in_table: bool) -> str:
    """The values of a line in LaTeX; in a table the last, on one line. Empty if they are too long."""
    forms = mark.entry.statement.forms[-1:] if in_table else mark.entry.statement.forms
    if sum(entry.size for form in forms for entry in form) > _LONGEST_SHOWN:
        return ""
    tex = " = ".join(_typeset(show, form, mark.entry.quantity in MATRICES, in_table) for form in forms)
    return "" if is_wider(tex, _WIDEST_CELL if in_table else _LONGEST_SHOWN) else tex


def _typeset(show: Printer, form: Form, is_matrix: bool, flat: bool) -> str:
    def entry(expr: Expr) -> str:
        tex = _WithZeros(show.exact, {STEP: show.step})(expr).replace(BREAK, "")
        return re.sub(r"^(-?)\\frac\{(\d+)\}\{(\d+)\}$", r"\1\2/\3", tex) if flat else tex

    if len(form) == 1:
        return entry(form[0])
    factor = ""
    if all(isinstance(part, Product) and len(part.parts) == 2 and part.parts[0] == form[0].parts[0] for part in form):
        factor, form = show.written(form[0].parts[0]), tuple(part.parts[1] for part in form)
    rows = square([entry(part) for part in form]) if is_matrix else ()
    if rows and not flat:
        return factor + "\\begin{pmatrix} " + " \\\\ ".join(map(" & ".join, rows)) + " \\end{pmatrix}"
    return factor + (f"[{'; '.join(map(', '.join, rows))}]" if rows else bracket(", ".join(map(entry, form))))


class MarkingSource(NoFigure):
    def __init__(self, scheme: Scheme, marking: Marking, title: str = "", queries: Sequence[Query] = ()) -> None:
        self.queries = queries
        self.scheme, self.problem, self.marking, self.title = scheme, scheme.problem, marking, title

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        marking = self.marking
        with precision(self.problem.digits):
            names: dict[str, Any] = problem_names(self.problem, options) | {
                "marking": marking,
                "label": Text(self.title),
                "queries": self.queries,
                "tolerance": Text(self.scheme.tolerance.text if self.scheme.tolerance else ""),
                "tolerated": sum(mark.tolerated for mark in marking.marks),
                "uncounted": marking.slips > sum(mark.verdict == "slip" for mark in marking.counted),
                "typed": lambda mark, longest: _excerpt(mark.entry.text, longest),
                "source": lambda line: _excerpt(marking.work.lines[line - 1], 120),
                "text": Text,
                "score": str(points(self.scheme.score(marking))),
                "out_of": str(points(self.scheme.out_of)),
                "scaling": analysis.scaling(self.problem),
            }
        names |= {"as_written": partial(_as_written, names["show"])}
        return write(templates, "classroom/marks.j2", names, self.problem.digits)

    def data(self) -> dict[str, Any]:
        marking = self.marking
        marks = [
            {
                "quantity": str(m.entry.quantity),
                "k": m.entry.k,
                "verdict": m.verdict,
                "line": m.entry.line,
                "cause": m.cause,
                "tolerated": m.tolerated,
            }
            for m in marking.marks
        ]
        return {
            "variables": list(self.problem.objective.variables),
            "counts_from": marking.first_point,
            "marks": marks,
            "missing": [{"quantity": str(quantity), "k": k + marking.first_point} for quantity, k in marking.missing],
            "unread": [item.line for item in marking.unread],
            "score": points(self.scheme.score(marking)),
            "out_of": points(self.scheme.out_of),
            "review": [query.data() for query in self.queries],
        }


class Marked(Report):
    """Marked hand work. `ok` is False if there is a slip or an equation that was not read."""

    __slots__ = ()

    @property
    def marks(self) -> list[dict[str, Any]]:
        """As in the JSON."""
        return list(self._source.data()["marks"])
