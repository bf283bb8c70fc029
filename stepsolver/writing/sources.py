"""A run, joined to its template, its JSON and its figure."""

from functools import cached_property
from typing import Any

import jinja2

from ..calculus.number import precision
from ..errors import StepsolverError
from ..methods import analysis
from ..methods.conclusion import Conclusion, conclude
from ..methods.records import Problem, Run, Status
from ..methods.stopping import RISES
from ..options import Options
from . import records_json
from .blocks import Section
from .chart import Chart
from .extras import require
from .wording import problem_names, write

# A gradient with more nodes than this is not written out again with numbers in it.
_LONGEST_SUBSTITUTION = 400


class NoFigure:
    def chart(self, options: Options) -> Chart:
        raise StepsolverError("This command has no figure of its own to write.")


def is_brief(problem: Problem) -> bool:
    exact = problem.options.gradient == "exact"
    return exact and sum(partial.size for partial in problem.objective.partials) <= _LONGEST_SUBSTITUTION


class RunSource:
    def __init__(self, run: Run) -> None:
        self.run = run

    @cached_property
    def conclusion(self) -> Conclusion:
        with precision(self.run.problem.digits):
            return conclude(self.run)

    def names(self, options: Options) -> dict[str, Any]:
        run = self.run
        count = options.detail if options.iterations is None or "detail" in options.given else None
        with precision(run.problem.digits):
            scaling = analysis.scaling(run.problem)
            return problem_names(run.problem, options) | {
                "run": run,
                "worked": [*run.iterations[:count], *filter(None, [run.unfinished])],
                "conclusion": self.conclusion,
                "scaling": scaling,
                "analysis": analysis.analyse(run, self.conclusion, scaling) if options.analysis else None,
                "stable_step": analysis.stable_step(run, self.conclusion),
                "rises": RISES,
                "brief": is_brief(run.problem),
                "title": None,
            }

    def chart_if(self, options: Options, figure: bool | None) -> Chart | None:
        return self.chart(options) if figure or (figure is None and len(self.run.first.x) <= 2) else None

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        names = self.names(options) | {"chart": self.chart_if(options, figure)}
        return write(templates, "solution.j2", names, self.run.problem.digits)

    def data(self) -> dict[str, Any]:
        return records_json.run_json(self.run, self.conclusion)

    def chart(self, options: Options) -> Chart:
        require("matplotlib", "The figure")
        from .figures import charts

        run, problem = self.run, self.run.problem
        with precision(problem.digits):
            names = problem_names(problem, options)
            point, index = names["X"], names["K"]
            if len(problem.start) > 2:
                series = {
                    f"f({point(index)})": [float(p.f) for p in run.points],
                    names["norm"](names["G"](index)): [float(p.norm) for p in run.points if p.norm is not None],
                }
                return charts.history_chart(index, series)
            exact, shape = self.conclusion.stationary, self.conclusion.definiteness
            optimum = exact.x if exact and shape and shape.is_definite_with(problem.sign) else None
            if not exact and self.conclusion.kind == ("minimum" if problem.sign > 0 else "maximum"):
                optimum = analysis.nearby_optimum(run)
            return charts.path_chart(
                problem.objective,
                [p.x for p in run.points],
                optimum,
                run.status == Status.DIVERGED or all(it.worsened for it in run.iterations[-2:]),
                lambda k: names["letters"].point + "^{\\ast}" if k == "*" else point(k),
            )
