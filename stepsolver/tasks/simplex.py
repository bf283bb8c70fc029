"""simplex: a linear program by tableau, graphically, or from its basic solutions."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import jinja2

from ..errors import StepsolverError
from ..linear.certificates import Optimal
from ..linear.sensitivity import sensitivity
from ..linear.solution import METHODS, Solution, solve
from ..linear.standard import for_primal
from ..linear.tableau import point_of
from ..numbers.number import Number, precision
from ..options import Options, flag
from ..reading.linear import PosedProgram, read_linear
from ..writing.blocks import Section
from ..writing.figures.chart import Chart
from ..writing.formats.json import encoded
from ..writing.pages.wording import write
from ..writing.simplex.figure import figure_of
from ..writing.simplex.page import posed_names, simplex_names
from ..writing.simplex.sensitivity import sensitivity_working
from ..writing.simplex.symbols import Symbols
from . import TASKS
from .report import Report

_OF_TABLEAUX = ("rule", "tableau", "detail")


class Question(NamedTuple):
    posed: PosedProgram
    options: Options


def simplex(f: Any = None, subject_to: Any = None, **options: Any) -> Report:
    """Solve the linear program of `f` and its constraints, by the simplex method or graphically."""
    return work(TASKS["simplex"].read(f, {"subject_to": subject_to, **options}))


def read(f: object, options: Options) -> Question:
    method = options.method if "method" in options.given else "two-phase"
    if METHODS[method].listing and (idle := [name for name in _OF_TABLEAUX if name in options.given]):
        raise StepsolverError(f"{flag(idle[0])} has no part in --method {method}, which has no tableau.")
    posed, options = read_linear(f, replace(options, method=method))
    if check := METHODS[method].check:
        check(posed.program)
    return Question(posed, options)


def work(question: Question) -> Report:
    options = question.options
    with precision():
        source = SimplexSource(question, solve(question.posed.program, options.method, options.rule == "bland"))
    return Report(source, options, isinstance(source.found.outcome, Optimal))


def question_names(question: Question, options: Options) -> dict[str, Any]:
    """What simplex/question.j2 needs."""
    return posed_names(Symbols(question.posed, for_primal(question.posed.program), options))


def _encoded(value: Fraction | Iterable[Fraction | None] | None) -> Any:
    if value is None or isinstance(value, Fraction):
        return None if value is None else encoded(Number(value))
    return list(map(_encoded, value))


class SimplexSource:
    def __init__(self, question: Question, found: Solution) -> None:
        self.question, self.found = question, found
        self.ranges = sensitivity(found.run) if question.options.sensitivity and found.optima else None

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        found, symbols = self.found, Symbols(self.question.posed, self.found.run.form, options)
        is_drawn = figure or (figure is None and len(symbols.variables) == 2)
        chart, caption = figure_of(symbols, found.outcome, found.path) if is_drawn else (None, None)
        names = simplex_names(symbols, found, self.ranges)
        return write(templates, "simplex/page.j2", names | {"chart": chart, "caption": caption})

    def ranges_alone(self, templates: jinja2.Environment, options: Options) -> list[Section]:
        """The results of --sensitivity without their working, for a sheet of answers."""
        if self.ranges is None:
            return []
        symbols = Symbols(self.question.posed, self.found.run.form, options)
        results = sensitivity_working(symbols, self.found.run, None, self.ranges)
        return write(templates, "simplex/ranges.j2", posed_names(symbols, results=results))

    def chart(self, options: Options) -> Chart:
        with precision():
            return figure_of(
                Symbols(self.question.posed, self.found.run.form, options), self.found.outcome, self.found.path
            )[0]

    def data(self) -> dict[str, Any]:
        found, form, program = self.found, self.found.run.form, self.question.posed.program
        best = found.outcome if isinstance(found.outcome, Optimal) else None
        pivots = [
            {
                "phase": phase.number,
                "enter": form.columns[step.column].name,
                "leave": form.columns[step.before.basis[step.row]].name,
                "x": _encoded(point_of(form, step.after)),
            }
            for phase in (found.run.phases if found.is_by_tableau else ())
            for step in phase.steps
        ]
        return {
            "variables": list(program.variables),
            "method": found.method,
            "status": found.status,
            **self._at(best.x if best else None),
            "unique": found.optima and found.optima.is_unique,
            "pivots": pivots,
            **self._lists(),
            **(self._sensitivity(best) if self.question.options.sensitivity else {}),
        }

    def _at(self, x: tuple[Fraction, ...] | None) -> dict[str, Any]:
        return {"x": _encoded(x), "f": _encoded(None if x is None else self.question.posed.program.value(x))}

    def _lists(self) -> dict[str, Any]:
        found, form = self.found, self.found.run.form
        if found.corners is not None:
            return {"corners": [self._at(corner.x) for corner in found.corners]}
        if found.bases is None:
            return {}
        bases = [
            {
                "basis": [form.columns[j].name for j in one.basis],
                **self._at(one.values and form.point(one.values)),
                "feasible": one.is_feasible,
            }
            for one in found.bases
        ]
        return {"bases": bases}

    def _sensitivity(self, best: Optimal | None) -> dict[str, Any]:
        ranges = self.ranges
        return {
            "shadow_prices": _encoded(best.prices if best else None),
            "cost_ranges": ranges and [_encoded(one.ends) for one in ranges.costs],
            "rhs_ranges": ranges and [_encoded(one.ends) for one in ranges.rhs],
        }
