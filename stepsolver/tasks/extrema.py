"""extrema: stationary points, and extreme values under constraints."""

from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import jinja2

from ..algebra.linear import Vector
from ..algebra.region import holds
from ..algebra.terms import FAILURES
from ..errors import StepsolverError
from ..formulas.evaluate import constant_value
from ..optimality.budget import budget_of
from ..optimality.directions import DirectionTest, fritz_john, test_direction
from ..optimality.extremes import Completion, Extremes, test_point
from ..optimality.lagrangian import lagrangian_for
from ..optimality.methods import (
    ByMultipliers,
    BySubstitution,
    Working,
    by_default,
    by_method,
    by_multipliers,
    usual_method,
)
from ..optimality.program import MAXIMUM, MINIMUM
from ..optimality.refereeing import refereed_direction, refereed_extremes
from ..optimality.substitution import with_multipliers
from ..options import Options, flag
from ..reading.points import read_entries
from ..reading.program import Posed, read_program
from ..reading.statement import goals_named
from ..reading.variables import check_count
from ..writing.blocks import Section
from ..writing.figures.chart import Chart
from ..writing.formats.json import encoded
from ..writing.optimality.data import extrema_data
from ..writing.optimality.directions import direction_names, direction_question
from ..writing.optimality.extrema import conditions_names, extrema_names, posed_names
from ..writing.optimality.figure import Figure, figure_of
from ..writing.optimality.phrases import Phrases
from ..writing.pages.wording import notation_for, write
from . import TASKS
from .hessian import within_limits
from .report import Report

_PARTIAL = "Not every equation could be solved exactly, so there may be points besides those listed."
_WITHOUT_MULTIPLIERS = ("interval", "boundary", "substitution")
# Each of these options speaks of the multipliers' method, and so asks for it.
_OF_MULTIPLIERS = ("at", "only", "lagrangian", "test")


class Question(NamedTuple):
    posed: Posed
    goals: tuple[int, ...]
    options: Options
    direction: Vector = ()

    @property
    def method(self) -> str | None:
        return self.options.method if "method" in self.options.given else None

    @property
    def minus(self) -> bool:
        """Whether L = f − λg. A budget's multiplier is then positive, as an economist expects."""
        if "lagrangian" in self.options.given:
            return self.options.lagrangian == "minus"
        return budget_of(self.posed.program, self.goals) is not None


def extrema(f: Any = None, subject_to: Any = None, **options: Any) -> Report:
    """Find and classify the stationary points of `f`, or its extremes subject to constraints."""
    return work(TASKS["extrema"].read(f, {"subject_to": subject_to, **options}))


def read(f: object, options: Options) -> Question:
    with within_limits():
        posed, options = read_program(f, options)
    notation_for(options, posed.program.names)
    goals = goals_named(posed.goal, options)
    _check_combination(options)
    direction = () if options.direction is None else _direction(posed, options)
    return Question(posed, goals or (MINIMUM, MAXIMUM), options, direction)


def _direction(posed: Posed, options: Options) -> Vector:
    program = posed.program
    if not posed.written_point:
        raise StepsolverError("--direction is tested at a point. Give that with --at.")
    if idle := [name for name in ("test", "lagrangian", "plot", "plot_file") if name in options.given]:
        raise StepsolverError(f"{flag(idle[0])} has no part in the test of --direction. Drop one of them.")
    with within_limits():
        written = read_entries(options.direction, "--direction", program.names, options.parameters)
        check_count(written, program.names, "--direction", options.parameters)
        direction = tuple(map(constant_value, written))
        if not all(holds(c, program.values(posed.point)) for c in program.natural_domain):
            raise StepsolverError("A formula has no value at the point of --at. Choose a point in the domain.")
    if not any(direction):
        raise StepsolverError("--direction is 0, which points nowhere.")
    return direction


def _check_combination(options: Options) -> None:
    given = [name for name in _OF_MULTIPLIERS if name in options.given]
    if options.only and (idle := [name for name in given if name in ("at", "test")]):
        raise StepsolverError(f"--only conditions stops before {flag(idle[0])} has a part. Drop one of them.")
    if options.method == "substitution":
        # What is left may be tested, and may have multipliers of its own.
        given = [name for name in given if name in ("at", "only")]
    if given and options.method in _WITHOUT_MULTIPLIERS:
        raise StepsolverError(f"{flag(given[0])} has no part in --method {options.method}. Drop one of them.")


def work(question: Question) -> Report:
    if question.options.only:
        return Report(ExtremaSource(question, None), question.options)
    with within_limits():
        working = _working(question)
        program, point, test = question.posed.program, question.posed.point, None
        if question.direction:
            test = refereed_direction(program, test_direction(program, question.goals[0], point, question.direction))
    found = working.found
    warning = _PARTIAL if found.status is Completion.PARTIAL and not found.withdrawn else ""
    return Report(
        ExtremaSource(question, working, test), question.options, found.status is not Completion.INFEASIBLE, warning
    )


def _working(question: Question) -> Working:
    posed, goals, options, _ = question
    if posed.written_point:
        return ByMultipliers(refereed_extremes(test_point(posed.program, goals, question.minus, posed.point)))
    if question.method:
        return by_method(question.method, posed.program, goals, question.minus)
    if options.given.intersection(_OF_MULTIPLIERS):
        return by_multipliers(posed.program, goals, question.minus)
    return by_default(posed.program, goals, question.minus)


def question_names(question: Question, options: Options) -> dict[str, Any]:
    """What extrema/question.j2 needs."""
    phrases = Phrases(question.posed, options)
    asked = direction_question(phrases, question.direction, question.goals[0]) if question.direction else {}
    return posed_names(phrases, question.goals, **asked)


class ExtremaSource:
    """With --only conditions nothing is solved for the page, and `working` is None."""

    def __init__(self, question: Question, working: Working | None, direction: DirectionTest | None = None) -> None:
        self.question, self.working, self.direction = question, working, direction

    @cached_property
    def found(self) -> Extremes:
        """All the candidates with their multipliers, whatever method the page takes."""
        question, working = self.question, self.working
        program, goals = question.posed.program, question.goals
        with within_limits():
            if isinstance(working, ByMultipliers) and (working.found.complete or working.found.claim):
                return working.found
            working = by_multipliers(program, goals, question.minus, may_substitute=True)
            return with_multipliers(working.found) if isinstance(working, BySubstitution) else working.found

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        question, program = self.question, self.question.posed.program
        with within_limits():
            phrases = Phrases(question.posed, options)
            if self.direction:
                names = posed_names(phrases, question.goals, **direction_names(phrases, self.direction))
                return write(templates, "extrema/direction_page.j2", names)
            if self.working is None:
                lagrangian = lagrangian_for(program, question.goals, question.minus)
                names = conditions_names(phrases, Extremes(program, question.goals, lagrangian))
                return write(templates, "extrema/conditions_page.j2", names)
            drawable = len(program.names) <= 2 and not program.letters
            drawn = self._figure(options) if figure or (figure is None and drawable) else None
            names = extrema_names(phrases, self.working, drawn.caption if drawn else None)
            return write(templates, "extrema/page.j2", names | {"chart": drawn and drawn.chart})

    def _figure(self, options: Options) -> Figure:
        program = self.question.posed.program
        if len(program.names) > 2 or program.letters:
            raise StepsolverError("The figure is drawn for one or two variables, and without kept letters.")
        with within_limits():
            return figure_of(Phrases(self.question.posed, options), self.working or ByMultipliers(self.found))

    def chart(self, options: Options) -> Chart:
        return self._figure(options).chart

    def data(self) -> dict[str, Any]:
        question, found = self.question, self.found
        with within_limits():
            compared = None
            if not (found.complete or found.claim or found.withdrawn) and usual_method(found.program, found.goals):
                with suppress(*FAILURES):
                    compared = by_default(found.program, found.goals, question.minus).found
            data = extrema_data(found, compared, question.posed.point if question.posed.written_point else None)
            if found.claim and (weights := fritz_john(found.program, found.claim)):
                data["at"]["fritz_john"] = encoded(weights)
        if self.direction:
            data["at"]["direction"] = {"feasible": self.direction.is_feasible, "descent": self.direction.improves}
        return data | {"method": question.method or self._method}

    @property
    def _method(self) -> str | None:
        program = self.question.posed.program
        if self.working and not isinstance(self.working, ByMultipliers):
            return self.working.method
        return "kkt" if program.inequalities else "lagrange" if program.gs else None
