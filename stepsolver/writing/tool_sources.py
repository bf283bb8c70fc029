"""The records of search, gradient and field, joined to their template, their JSON and their figure."""

from dataclasses import replace
from typing import Any

import jinja2

from ..calculus.expression import Num, walk
from ..calculus.number import precision
from ..calculus.symbolic import to_sympy
from ..methods.field import FieldReport
from ..methods.gradient import GradientReport
from ..methods.one_variable import SearchReport
from ..options import Options
from .blocks import Section
from .chart import Chart
from .extras import require
from .formulas import name_tex
from .records_json import encoded
from .sources import NoFigure, is_brief
from .wording import names_for, problem_names, write


class SearchSource:
    def __init__(self, report: SearchReport) -> None:
        self.report = report

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        problem = self.report.problem
        names = problem_names(problem, options, name_tex(problem.objective.variables[0]))
        chart = None if figure is False else self.chart(options)
        return write(
            templates, "search.j2", names | {"report": self.report, "phi": "f", "chart": chart}, problem.digits
        )

    def data(self) -> dict[str, Any]:
        report = self.report
        step = report.search.step
        return {
            "variables": list(report.problem.objective.variables),
            "status": str(report.status),
            "trials": [{"t": encoded(trial.t), "f": encoded(trial.value)} for trial in report.search.working.trials],
            "result": {"x": None if step is None else [encoded(step)], "f": encoded(report.f)},
        }

    def chart(self, options: Options) -> Chart:
        require("matplotlib", "The figure")
        from .figures import charts

        problem, search = self.report.problem, self.report.search
        points = [(trial.t,) for trial in search.working.trials if trial.value is not None]
        with precision(problem.digits):
            found = None if search.step is None else (search.step,)
            return charts.trials_chart(problem.objective, points or [(problem.options.step,)], found)


class GradientSource(NoFigure):
    def __init__(self, report: GradientReport) -> None:
        self.report = report

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        written = (node for entry in self.report.problem.written_start for node in walk(entry))
        if "numbers" not in options.given and any(isinstance(node, Num) and node.places for node in written):
            # Nothing is iterated here, so a point typed in decimals may stay in them.
            options = replace(options, numbers="decimal")
        names = problem_names(self.report.problem, options) | {
            "report": self.report,
            "brief": is_brief(self.report.problem),
        }
        return write(templates, "gradient.j2", names, self.report.problem.digits)

    def data(self) -> dict[str, Any]:
        report = self.report
        point, comparison = report.point, report.comparison
        return {
            "variables": list(report.problem.objective.variables),
            "x": encoded(point.x),
            "f": encoded(point.f),
            "gradient": encoded(point.gradient),
            "norm": encoded(point.norm),
            "unit": encoded(report.unit),
            "directional_derivative": encoded(comparison.rate if comparison else None),
        }


class FieldSource(NoFigure):
    def __init__(self, report: FieldReport) -> None:
        self.report = report

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        return write(templates, "field.j2", names_for(options, tuple(self.report.factors)) | {"report": self.report})

    def data(self) -> dict[str, Any]:
        report = self.report
        data: dict[str, Any] = {"coords": report.coords, "variables": list(report.factors), "formulas": {}}
        for name, quantities in report.quantities.items():
            formulas = [str(to_sympy(quantity.result)) for quantity in quantities]
            values = [encoded(quantity.value) for quantity in quantities]
            data["formulas"][name] = formulas if len(formulas) > 1 else formulas[0]
            if report.point:
                data[name] = values if len(values) > 1 else values[0]
        return data
