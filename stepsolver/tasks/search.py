"""search: golden section and its kin on a function of one variable."""

from dataclasses import replace
from typing import Any

import jinja2

from ..descent.methods import SEARCHES
from ..descent.one_variable import SearchReport, axis, search_one_variable
from ..descent.records import Problem, Status
from ..descent.searches.narrowing import Narrowing
from ..errors import StepsolverError
from ..numbers.number import ZERO, Undefined, precision
from ..options import Options, flag
from ..reading.interval import with_interval
from ..reading.problem import read_problem
from ..reading.settings import with_line_search
from ..writing.blocks import Section
from ..writing.extras import require
from ..writing.figures.chart import Chart
from ..writing.formats.json import encoded
from ..writing.maths.formulas import name_tex
from ..writing.pages.wording import problem_names, write
from . import TASKS
from .report import Report

# The intervals drawn under the graph: later ones are too short to see.
_MOST_BARS = 8
_UNSETTLED = "The limit on rounds was reached before the accuracy was."


def search(f: Any = None, **options: Any) -> Report:
    """Run a search on a function of one variable, round by round."""
    return work(TASKS["search"].read(f, options))


def read(f: object, options: Options) -> Problem:
    f, options = with_interval(f, options)
    options = with_line_search(options, "golden")
    from_start, needs_start = options.x0 is not None, SEARCHES[options.line_search].needs_start
    if needs_start and not from_start:
        raise StepsolverError("Newton's method needs a start point. Give --x0.")
    for name in ("interval", "through"):
        if from_start and name in options.given:
            raise StepsolverError(f"--x0 and {flag(name)} each say where the search starts. Give one of them.")
    if options.answer == "midpoint" and not SEARCHES[options.line_search].narrows:
        raise StepsolverError(
            f"--answer midpoint is for a search that narrows an interval, and {options.line_search} does not."
        )
    if options.iterations == 0:
        raise StepsolverError("-n is the number of rounds, and must be at least 1.")
    if (evaluations := options.own["evaluations"]) and (options.iterations or 0) >= evaluations:
        raise StepsolverError(f"{evaluations} evaluations make {evaluations - 1} rounds. Lower -n.")
    problem = read_problem(f, replace(options, x0=None), None)
    variables = problem.objective.variables
    if len(variables) > 1:
        raise StepsolverError(
            f"search takes a function of one variable, and this has {', '.join(variables)}. "
            "Use solve with --x0, or fix a parameter with --let."
        )
    if from_start:
        problem = read_problem(f, options, "x0")._replace(is_search_from_start=not needs_start)
    problem = problem._replace(rounds=options.iterations)
    with precision(problem.digits):
        if options.interval or options.own["through"]:
            _check_interval(problem)
        elif not from_start:
            _check_origin(problem)
    return problem


def _check_interval(problem: Problem) -> None:
    name = "interval" if problem.options.interval else "through"
    low, *_, high = (end.real for end in getattr(problem.options, name))
    margin = (high - low).scaleb(-15)
    if not axis(problem).is_defined_on(low + margin, high - margin):
        raise StepsolverError(f"f has a pole or a gap in its domain inside {flag(name)}. Choose one without.")


def _check_origin(problem: Problem) -> None:
    start = f"The search starts at {problem.objective.variables[0]} = 0"
    try:
        problem.objective.value((ZERO,))
        slope = axis(problem).initial_slope.sign
    except Undefined:
        raise StepsolverError(f"{start}, where f or its slope has no value. Give --interval A,B or --x0.") from None
    if slope == problem.sign or (not slope and problem.line_search.uses_slope):
        verb = "fall" if problem.sign > 0 else "rise"
        raise StepsolverError(f"{start} and moves right, but f does not {verb} that way. Give --interval A,B or --x0.")


def question_names(problem: Problem, options: Options) -> dict[str, Any]:
    """What search/question.j2 needs."""
    return problem_names(problem, options, name_tex(problem.objective.variables[0])) | {
        "phi": name_tex(options.typed.function)
    }


def work(problem: Problem) -> Report:
    with precision(problem.digits):
        report = search_one_variable(problem)
    warning = _UNSETTLED if report.status == Status.ITERATION_LIMIT else ""
    return Report(SearchSource(report), problem.options, not report.status.failed, warning)


class SearchSource:
    def __init__(self, report: SearchReport) -> None:
        self.report = report

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        problem, chart = self.report.problem, None if figure is False else self.chart(options)
        names: dict[str, Any] = question_names(problem, options) | {"report": self.report, "chart": chart}
        names["show"].for_trials()
        names["narrowing"] = isinstance(self.report.search.working, Narrowing)
        return write(templates, "search/page.j2", names, problem.digits)

    def data(self) -> dict[str, Any]:
        report = self.report
        step, working, best = report.search.step, report.search.working, report.best
        return {
            "variables": list(report.problem.objective.variables),
            "status": str(report.status),
            "trials": [{"t": encoded(trial.t), "f": encoded(trial.value)} for trial in working.trials],
            "rounds": [{"interval": encoded(found.interval), "x": encoded(found.x)} for found in working.rounds],
            "result": {
                "x": None if step is None else [encoded(step)],
                "f": encoded(report.f),
                "best": best and {"x": [encoded(best.t)], "f": encoded(best.value)},
            },
        }

    def chart(self, options: Options) -> Chart:
        require("matplotlib", "The figure")
        from ..writing.figures import composing

        problem, search = self.report.problem, self.report.search
        working = search.working
        points = [(trial.t,) for trial in working.trials if trial.value is not None]
        intervals = [found.interval for found in working.rounds[:_MOST_BARS] if found.interval]
        if intervals:
            is_narrowing = isinstance(working, Narrowing)
            intervals.insert(0, working.first if is_narrowing else (working.given[0].t, working.given[-1].t))
        with precision(problem.digits):
            bars = [(float(low), float(high), str(number)) for number, (low, high) in enumerate(intervals)]
            found = (self.report.answer.t,) if self.report.answer else None
            return composing.trials_chart(problem.objective, points or [(problem.options.step,)], found, bars)
