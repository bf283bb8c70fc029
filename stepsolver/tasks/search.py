"""search: a line search on a function of one variable."""

from typing import Any, NamedTuple

import jinja2

from ..calculus.line import Line
from ..calculus.number import ONE, ZERO, Number, Undefined, precision
from ..errors import StepsolverError
from ..methods.records import Problem, Search, Status
from ..methods.searches import golden, parabola
from ..options import Options
from ..reading.problem import read_problem
from ..reading.settings import with_line_search
from ..writing.extras import require
from ..writing.figures.chart import Chart
from ..writing.formats.json import encoded
from ..writing.maths.formulas import name_tex
from ..writing.pages.blocks import Section
from ..writing.pages.wording import problem_names, write
from . import TASKS
from .report import Report


class SearchReport(NamedTuple):
    problem: Problem
    line: Line
    search: Search
    f: Number | None

    @property
    def status(self) -> Status:
        return self.search.failure or Status.CONVERGED


def search(f: Any = None, **options: Any) -> Report:
    """Run golden section or quadratic interpolation on a function of one variable."""
    return work(TASKS["search"].read(f, options))


def read(f: object, options: Options) -> Problem:
    if options.line_search not in ("golden", "parabola") and "line_search" in options.given:
        raise StepsolverError(
            f"search runs golden or parabola. For the {options.line_search} line search, use solve with --x0."
        )
    problem = read_problem(f, with_line_search(options, "golden"), None)
    variables = problem.objective.variables
    if len(variables) > 1:
        raise StepsolverError(
            f"search takes a function of one variable, and this has {', '.join(variables)}. "
            "Use solve with --x0, or fix a parameter with --let."
        )
    with precision(problem.digits):
        _check_search_domain(problem)
    return problem


def _check_search_domain(problem: Problem) -> None:
    line, (name,) = axis(problem), problem.objective.variables
    if problem.options.interval:
        low, high = (end.real for end in problem.options.interval)
        margin = (high - low).scaleb(-15)
        if not line.is_defined_on(low + margin, high - margin):
            raise StepsolverError("f has a pole or a gap in its domain inside --interval. Choose one without.")
        return
    try:
        problem.objective.value((ZERO,))
        slope = line.initial_slope.sign
    except Undefined:
        raise StepsolverError(
            f"The search starts at {name} = 0, where f or its slope has no value. Give --interval A,B."
        ) from None
    if slope == problem.sign or (not slope and problem.options.line_search == "parabola"):
        raise StepsolverError(
            f"The search starts at {name} = 0 and moves right, but f does not {'fall' if problem.sign > 0 else 'rise'} "
            "that way. Give --interval A,B."
        )


def axis(problem: Problem) -> Line:
    """The line on which φ is f itself."""
    return Line(problem.objective, (ZERO,), (ONE,), problem.sign)


def work(problem: Problem) -> Report:
    with precision(problem.digits):
        report = _searched(problem)
    return Report(SearchSource(report), problem.options, ok=not report.status.failed)


def _searched(problem: Problem) -> SearchReport:
    """A given interval must lie in the domain, except perhaps for its ends."""
    line, options = axis(problem), problem.options
    if options.interval:
        line.assume_defined_to(options.interval[1])
    method = golden if options.line_search == "golden" else parabola
    search = method.search(line, problem, from_origin=not options.interval)
    return SearchReport(problem, line, search, None if search.step is None else line.value(search.step))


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
        from ..writing.figures import composing

        problem, search = self.report.problem, self.report.search
        points = [(trial.t,) for trial in search.working.trials if trial.value is not None]
        with precision(problem.digits):
            found = None if search.step is None else (search.step,)
            return composing.trials_chart(problem.objective, points or [(problem.options.step,)], found)
