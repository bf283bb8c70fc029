"""solve: a descent, step by step."""

from dataclasses import replace
from functools import cached_property
from itertools import pairwise, takewhile
from typing import Any, NamedTuple

import jinja2
import sympy

from ..descent import analysis
from ..descent.conclusion import Conclusion, conclude
from ..descent.endings import Capped, Stagnant, TowardsOrigin, Worsened
from ..descent.findings import Located, exactly, nature
from ..descent.loop import descend
from ..descent.pattern import Pattern, general_pattern, indexed_by
from ..descent.records import Problem, Run, Status
from ..descent.stability import step_verdict
from ..descent.stopping import RISES
from ..errors import StepsolverError
from ..formulas.bridge import to_sympy
from ..formulas.expression import Num, walk
from ..formulas.literals import literal
from ..numbers.functions import sympy_value
from ..numbers.number import DIGITS, ZERO, Number, precision
from ..options import Options
from ..reading.problem import read_descent
from ..writing.blocks import Section
from ..writing.extras import require
from ..writing.figures.chart import Chart
from ..writing.formats.json import encoded, text
from ..writing.maths.numerals import places_to_tell
from ..writing.maths.printer import Printer
from ..writing.pages.wording import notation_for, problem_names, write
from ..writing.sentences import Scoped
from . import TASKS
from .optimum import single_optimum
from .report import Report

# A longer run is read from its summary, where more places would not fit.
_MOST_FOLLOWED, _MOST_PLACES = 10, 8
_LONGEST_PROVED = 40
_WARNINGS: dict[type, str] = {
    Capped: "The iteration limit was reached before the stopping rule was met. --max-iter raises it.",
    Worsened: "The iteration limit was reached, and f is worse than at the start. Try a shorter step.",
    TowardsOrigin: "The iteration limit was reached, and the relative move is not shrinking. Try --stop step.",
    Stagnant: "The iteration limit was reached, and the relative change in f is not shrinking. Try --stop gradient.",
}
_CYCLE = "The iteration limit was reached, and the iterates appear to go round a cycle. Try another step."


def solve(f: Any = None, x0: Any = None, **options: Any) -> "Solution":
    """Work a descent on `f`, which is text or a SymPy expression, from the point `x0`."""
    return work(TASKS["solve"].read(f, {"x0": x0, **options}))


def read(f: object, options: Options) -> Problem:
    problem = read_descent(f, options)
    notation_for(problem.options, problem.objective.variables)
    return problem._replace(optimum=single_optimum(problem)) if options.stop == "error" else problem


def work(problem: Problem) -> "Solution":
    with precision(problem.digits):
        return Solution(descend(problem))


class OfConvex(NamedTuple):
    """A local optimum, and why it is the global one."""

    where: Located
    argument: Scoped


def _rounds_from_the_start(run: Run, show: Printer) -> bool:
    """Whether the working is shown in decimals throughout, and some of them are rounded."""
    vectors = (vector for point in run.points for vector in (point.x, point.gradient) if vector)
    return show.is_in_decimals and any(map(show.is_rounded, vectors))


def _places_to_follow(run: Run, options: Options) -> int:
    """More than the usual places, if at those a point of a short run would look like the one before."""
    if (
        run.problem.conditions
        or options.round is not None
        or "places" in options.given
        or len(run.iterations) > _MOST_FOLLOWED
    ):
        return options.places
    pairs = [[(a, b) for a, b in zip(old.x, new.x, strict=True) if a - b] for old, new in pairwise(run.points)]
    places = max([min(places_to_tell(a, b, options.places) for a, b in own) for own in pairs if own], default=0)
    return min(places + 1, _MOST_PLACES) if places > options.places else options.places


class RunSource:
    def __init__(self, run: Run) -> None:
        self.run = run

    @cached_property
    def conclusion(self) -> Conclusion:
        with precision(self.run.problem.digits):
            return conclude(self.run)

    @cached_property
    def pattern(self) -> Pattern | None:
        with precision(self.run.problem.digits):
            return general_pattern(self.run.problem) if self.run.problem.options.analysis else None

    def names(self, options: Options) -> dict[str, Any]:
        run = self.run
        count = options.detail if options.iterations is None or "detail" in options.given else None
        with_analysis = options.analysis and not run.problem.conditions
        with precision(run.problem.digits):
            scaling = analysis.scaling(run.problem)
            places = _places_to_follow(run, options)
            names = problem_names(run.problem, options if places == options.places else replace(options, places=places))
            is_fruitless = options.iterations is not None and not run.problem.objective.quadratic
            names["show"].for_iterates(run.problem.line_search.is_exact, is_fruitless)
            return names | {
                "run": run,
                "worked": [*run.iterations[:count], *filter(None, [run.unfinished])],
                "conclusion": self.conclusion,
                "of_convex": self._of_convex(options),
                "rounds_from_the_start": _rounds_from_the_start(run, names["show"]),
                "scaling": scaling,
                "analysis": analysis.analyse(run, self.conclusion, scaling) if with_analysis else None,
                "pattern": self.pattern,
                "step_verdict": step_verdict(run, self.pattern) if with_analysis else None,
                "stable_step": self.conclusion.stable_step,
                "rises": RISES,
                "nature": nature,
                "title": None,
            }

    def _of_convex(self, options: Options) -> OfConvex | None:
        """Only for a problem of a size to be worked by hand, since the proof takes time."""
        run, where = self.run, self.conclusion.local_optimum
        objective = run.problem.objective
        is_small = (
            len(run.iterations) <= _MOST_FOLLOWED
            and len(objective.variables) <= 3
            and objective.expr.size <= _LONGEST_PROVED
        )
        if where is None or not is_small or run.problem.conditions or objective.has_pieces:
            return None
        from .hessian import convexity_argument

        argument = convexity_argument(objective, options, run.problem.sign)
        return OfConvex(exactly(run, where), argument) if argument else None

    def chart_if(self, options: Options, figure: bool | None) -> Chart | None:
        welcome = figure is None and len(self.run.first.x) <= 2 and not self.run.problem.conditions
        return self.chart(options) if figure or welcome else None

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        names = self.names(options) | {"chart": self.chart_if(options, figure)}
        return write(templates, "solve/solution.j2", names, self.run.problem.digits)

    def data(self) -> dict[str, Any]:
        run, conclusion = self.run, self.conclusion
        last = run.last
        return {
            "variables": list(run.problem.objective.variables),
            "method": run.problem.options.method,
            "line_search": run.problem.options.line_search,
            "status": str(run.status),
            "iterations": [
                {
                    "k": it.k,
                    "x": encoded(it.start.x),
                    "f": encoded(it.start.f),
                    "gradient": encoded(it.start.gradient),
                    "direction": encoded(it.direction and it.direction.vector),
                    "step": encoded(it.step),
                    "x_next": encoded(it.end and it.end.x),
                }
                for it in run.iterations
            ],
            "result": {
                "x": encoded(last.x),
                "f": encoded(last.f),
                "gradient": encoded(last.gradient),
                "kind": conclusion.kind,
            },
        } | ({"general_iterate": self._general_iterate()} if run.problem.options.analysis else {})

    def _general_iterate(self) -> list[str] | None:
        formulas = self.pattern.iterate if self.pattern else None
        if formulas is None or "k" in self.run.problem.options.parameters.letters:
            return None
        exact = all(node.value.exact for formula in formulas for node in walk(formula) if isinstance(node, Num))
        return list(map(text, indexed_by(formulas, "k"))) if exact else None

    def chart(self, options: Options) -> Chart:
        if self.run.problem.conditions:
            raise StepsolverError("A figure needs numbers. In place of --keep, give each letter a value with --let.")
        require("matplotlib", "The figure")
        from ..writing.figures import composing

        run, problem = self.run, self.run.problem
        with precision(problem.digits):
            names = problem_names(problem, options)
            point, index = names["X"], names["K"]
            if len(problem.start) > 2:
                norms = [p.norm or ZERO for p in takewhile(lambda p: p.gradient is not None, run.points)]
                series = {
                    f"{names['f']}({point(index)})": [float(p.f) for p in run.points],
                    names["norm"](names["G"](index)): [float(norm) for norm in norms],
                }
                return composing.history_chart(index, series)
            optimum = self.conclusion.optimum
            return composing.path_chart(
                problem.objective,
                [p.x for p in run.points],
                optimum.x if optimum else None,
                run.status == Status.DIVERGED or all(it.worsened for it in run.iterations[-2:]),
                lambda k: names["letters"].point + "^{\\ast}" if k == "*" else point(k),
                options.window,
            )


class Iteration(NamedTuple):
    """One completed iteration, in SymPy values: exact ones, or Floats once the working is in decimals."""

    k: int
    x: tuple[Any, ...]
    f: Any
    gradient: tuple[Any, ...]
    direction: tuple[Any, ...]
    step: Any
    x_next: tuple[Any, ...]


def _public(value: Number | tuple[Number, ...] | None) -> Any:
    if isinstance(value, Number):
        with precision(DIGITS):
            if not value.conditions:
                return sympy_value(Number(value.real) if value.decimal else value)
            formula = to_sympy(literal(value))
            return formula.xreplace({letter: sympy.Symbol(letter.name) for letter in formula.free_symbols})
    return None if value is None else tuple(map(_public, value))


class Solution(Report):
    """A worked descent. `x`, `f` and `gradient` belong to the last point reached."""

    __slots__ = ("_iterations", "_run")
    _source: RunSource

    def __init__(self, run: Run) -> None:
        source = RunSource(run)
        warning = _WARNINGS[type(source.conclusion.ending)] if run.status == Status.ITERATION_LIMIT else ""
        if warning and source.conclusion.cycle:
            warning = _CYCLE
        super().__init__(source, run.problem.options, not run.status.failed, warning)
        self._run = run
        self._iterations: tuple[Iteration, ...] | None = None

    @property
    def variables(self) -> tuple[str, ...]:
        return self._run.problem.objective.variables

    @property
    def status(self) -> str:
        return str(self._run.status)

    @property
    def kind(self) -> str | None:
        """minimum, maximum, saddle or inconclusive for a converged run; else None."""
        return self._source.conclusion.kind

    @property
    def x(self) -> Any:
        return _public(self._run.last.x)

    @property
    def f(self) -> Any:
        return _public(self._run.last.f)

    @property
    def gradient(self) -> Any:
        return _public(self._run.last.gradient)

    @property
    def iterations(self) -> tuple[Iteration, ...]:
        if self._iterations is None:
            self._iterations = tuple(
                Iteration(
                    it.k,
                    *map(_public, (it.start.x, it.start.f, it.start.gradient, it.direction.vector, it.step, it.end.x)),
                )
                for it in self._run.iterations
                if it.direction and it.end
            )
        return self._iterations

    def __repr__(self) -> str:
        return f"<Solution: {self.status} after {len(self._run.iterations)} iterations>"
