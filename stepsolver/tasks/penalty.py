"""penalty: the exterior penalty method, the two barriers, the method of multipliers and Uzawa's."""

from typing import Any, NamedTuple

import jinja2
import sympy

from ..algebra.linear import Vector
from ..algebra.points import is_empty
from ..errors import MAX_ROUNDS, StepsolverError, counted
from ..formulas.evaluate import constant_value
from ..numbers.number import ZERO, Number
from ..numbers.signs import NEGATIVE, Condition
from ..optimality.penalty.function import Plan
from ..optimality.penalty.methods import METHODS, Method
from ..optimality.penalty.run import Run, run
from ..optimality.program import MINIMUM, Program
from ..options import Options, flag
from ..reading.points import read_entries
from ..reading.program import Posed, read_constrained
from ..writing.blocks import Section
from ..writing.figures.chart import Chart
from ..writing.formats.json import encoded
from ..writing.optimality.penalty.figure import figure_of
from ..writing.optimality.penalty.page import penalty_names, posed_names
from ..writing.optimality.phrases import Phrases
from ..writing.pages.wording import notation_for, write
from . import TASKS
from .hessian import within_limits
from .report import Report

_USUAL_ROUNDS = 3
_PARTIAL = "The optimum, or a round's minimizer, is not established. The page says which."


class Question(NamedTuple):
    posed: Posed
    plan: Plan
    options: Options


def penalty(f: Any = None, subject_to: Any = None, **options: Any) -> Report:
    """Minimize or maximize `f` subject to constraints, by a penalty, a barrier or multipliers."""
    return work(TASKS["penalty"].read(f, {"subject_to": subject_to, **options}))


def read(f: object, options: Options) -> Question:
    given = options.given
    method = METHODS[options.method if "method" in given else "exterior"]
    for name in sorted(given):
        if (users := [other.name for other in METHODS.values() if name in other.options]) and method.name not in users:
            raise StepsolverError(
                f"{flag(name)} has no part in --method {method.name}. It goes with --method {' or '.join(users)}."
            )
    if options.iterations == 0:
        raise StepsolverError("-n must be at least 1.")
    with within_limits():
        posed, goal, options = read_constrained(f, options, "penalty")
        notation_for(options, posed.program.names)
        if method.is_interior:
            _check_interior(posed.program)
    plan = Plan(
        method,
        goal,
        options.mu if "mu" in method.options else options.step,
        _factor(method, options),
        options.half,
        _first_multipliers(posed.program, options),
        options.iterations or (MAX_ROUNDS if "tol" in given else _USUAL_ROUNDS),
        options.tol if "tol" in given else None,
        # For a maximum, minimizing −f + Σλg is maximizing f − Σλg already.
        options.lagrangian == "minus" and goal == MINIMUM,
    )
    return Question(posed, plan, options)


def _check_interior(program: Program) -> None:
    if not program.inequalities:
        raise StepsolverError(
            "A barrier is for inequalities, and there is none. Use --method exterior or --method multipliers."
        )
    inside = [Condition(program.gs[i], NEGATIVE) for i in program.inequalities]
    if is_empty(program.region.within(*inside, *[program.g_conditions[i] for i in program.equalities])):
        raise StepsolverError(
            "A barrier needs a feasible point at which every inequality is strict, and there is none. "
            "Use --method exterior."
        )


def _factor(method: Method, options: Options) -> Number:
    factor = options.factor if "factor" in options.given else Number(method.factor)
    if method.side < 0 and factor >= 1:
        raise StepsolverError("A barrier's parameter must fall, so --factor must be below 1, such as 1/10.")
    if method.side > 0 and factor <= 1:
        raise StepsolverError("The penalty must grow, so --factor must be above 1, such as 10.")
    if not method.side and factor < 1:
        raise StepsolverError("The penalty must not fall, so --factor must be 1 or more.")
    return factor


def _first_multipliers(program: Program, options: Options) -> Vector:
    if options.multipliers is None:
        return (ZERO,) * len(program.gs)
    values = tuple(map(constant_value, read_entries(options.multipliers, "--multipliers")))
    if len(values) != len(program.gs):
        raise StepsolverError(
            f"--multipliers has {counted(len(values), 'value')}, and there must be one for each constraint: "
            f"{len(program.gs)} in all."
        )
    if wrong := [i + 1 for i in program.inequalities if values[i] < 0]:
        raise StepsolverError(f"Constraint {wrong[0]} is an inequality, so its multiplier cannot be negative.")
    return values


def work(question: Question) -> Report:
    with within_limits():
        source = PenaltySource(question, run(question.posed.program, question.plan))
    warning = "" if source.is_solved or source.run.withdrawn else _PARTIAL
    return Report(source, question.options, not source.run.solution.is_infeasible, warning)


def question_names(question: Question, options: Options) -> dict[str, Any]:
    """What penalty/question.j2 needs."""
    with within_limits():
        return posed_names(Phrases(question.posed, options), question.plan)


class PenaltySource:
    def __init__(self, question: Question, found: Run) -> None:
        self.question, self.run = question, found

    @property
    def is_solved(self) -> bool:
        found = self.run
        are_known = all(x.reached or x.search.is_sure for x in found.rounds)
        return found.solution.is_settled and are_known

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        with within_limits():
            phrases = Phrases(self.question.posed, options)
            drawable = len(phrases.program.names) <= 2 and bool(self.run.points)
            drawn = figure_of(phrases, self.run) if figure or (figure is None and drawable) else None
            names = penalty_names(phrases, self.run, drawn.caption if drawn else None)
            return write(templates, "penalty/page.j2", names | {"chart": drawn and drawn.chart})

    def chart(self, options: Options) -> Chart:
        with within_limits():
            return figure_of(Phrases(self.question.posed, options), self.run).chart

    def data(self) -> dict[str, Any]:
        found, program = self.run, self.question.posed.program
        best, method = found.solution.best, self.question.plan.method
        path = found.path.values[: len(program.names)] if found.path else None
        rounds = [
            {
                "mu": encoded(one.mu if "mu" in method.options else None),
                "x": encoded(one.reached.x if one.reached else None),
                "f": encoded(one.reached.f if one.reached else None),
                "multipliers": encoded(one.reached.multipliers if one.reached else None),
            }
            for one in found.rounds
        ]
        return {
            "variables": list(program.names),
            "status": "solved" if self.is_solved else "partial",
            "method": method.name,
            "path": path and [str(entry.xreplace({found.function.mu: sympy.Symbol("mu")})) for entry in path],
            "limit": best and {key: encoded(value) for key, value in best._asdict().items()},
            "rounds": rounds,
        }
