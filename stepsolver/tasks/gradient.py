"""gradient: the gradient at a point, and its three properties."""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

import jinja2

from ..algebra.linear import Vector, length, minus, plus, scaled, unit
from ..descent.points import examine
from ..descent.records import Point, Problem
from ..formulas.evaluate import constant_value
from ..formulas.expression import Expr, Num, walk
from ..numbers.number import ZERO, Number, Undefined, content, dot, precision
from ..optimality.taylor import linear_part
from ..options import Options
from ..reading.problem import read_problem
from ..reading.settings import check_combination
from ..writing.blocks import Section
from ..writing.formats.json import encoded
from ..writing.pages.wording import notation_for, problem_names, write
from . import TASKS
from .report import NoFigure, Report

_TRIAL_STEP = Number(Fraction(1, 10), True)


class Comparison(NamedTuple):
    """The rate of change along another direction; `values` are f after a short step along the gradient and along it."""

    written: tuple[Expr, ...]
    direction: Vector
    length: Number
    unit: Vector
    rate: Number
    step: Number = _TRIAL_STEP
    values: tuple[Number, ...] = ()


class GradientReport(NamedTuple):
    problem: Problem
    point: Point
    unit: Vector | None = None
    # The tangent plane's equation: what is 0 on it, and its two sides when multiplied out.
    through: Expr | None = None
    plane: Expr | None = None
    level: Number | None = None
    tangent: Vector | None = None
    comparison: Comparison | None = None
    # With finite differences: the gradient by formula, and the estimate's error.
    true_gradient: Vector | None = None
    error: Vector | None = None


def gradient(f: Any = None, at: Any = None, **options: Any) -> Report:
    """Work out the gradient of `f` at the point `at`, and its properties."""
    return work(TASKS["gradient"].read(f, {"at": at, **options}))


def read(f: object, options: Options) -> Problem:
    check_combination(options)
    problem = read_problem(f, options, "at")
    notation_for(problem.options, problem.objective.variables)
    return problem


def question_names(problem: Problem, options: Options) -> dict[str, Any]:
    """What gradient/question.j2 needs."""
    return problem_names(problem, options) | {"direction": problem.direction}


def work(problem: Problem) -> Report:
    with precision(problem.digits):
        report = _studied(problem, problem.direction or None)
    return Report(GradientSource(report), problem.options, ok=report.point.gradient is not None)


def _studied(problem: Problem, written: tuple[Expr, ...] | None) -> GradientReport:
    point = examine(problem, problem.kept_point(problem.start))
    point = point._replace(norm=length(point.gradient) if point.gradient else None)
    report, gradient = GradientReport(problem, point), point.gradient
    if gradient is None:
        return report
    if point.differences:
        with suppress(Undefined):
            true = problem.objective.gradient(point.x)
            report = report._replace(true_gradient=true, error=minus(gradient, true))
    if point.norm:
        names, normal = problem.objective.variables, _cleared(gradient)
        report = report._replace(
            unit=unit(gradient),
            through=linear_part(names, point.x, gradient),
            plane=linear_part(names, (ZERO,) * len(names), normal),
            level=dot(normal, point.x),
            tangent=_tangent(gradient),
        )
    if written is not None:
        direction = tuple(map(constant_value, written))
        along = unit(direction)
        comparison = Comparison(written, direction, length(direction), along, dot(gradient, along))
        if report.unit:
            with suppress(Undefined):
                ends = [plus(point.x, scaled(_TRIAL_STEP, way)) for way in (report.unit, along)]
                comparison = comparison._replace(values=tuple(map(problem.objective.value, ends)))
        report = report._replace(comparison=comparison)
    return report


def _cleared(gradient: Vector) -> Vector:
    """A multiple in small whole numbers, if there is one."""
    first = next(entry for entry in gradient if entry)
    ratios = [entry / first for entry in gradient]
    if not all(ratio.rational and not ratio.decimal for ratio in ratios):
        return scaled(1 / content(gradient), gradient)
    whole = scaled(1 / content(ratios), tuple(ratios))
    return whole if all(entry.fits(2) for entry in whole) else gradient


def _tangent(gradient: Vector) -> Vector | None:
    """A vector in the tangent plane: two components of the gradient, turned through a right angle."""
    if len(gradient) == 1:
        return None
    i = min(next(index for index, entry in enumerate(gradient) if entry), len(gradient) - 2)
    turned = (*[ZERO] * i, -gradient[i + 1], gradient[i], *[ZERO] * (len(gradient) - i - 2))
    common = content(turned)
    return tuple(entry / common for entry in turned)


class GradientSource(NoFigure):
    def __init__(self, report: GradientReport) -> None:
        self.report = report

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        written = (node for entry in self.report.problem.written_start for node in walk(entry))
        if "numbers" not in options.given and any(isinstance(node, Num) and node.places for node in written):
            # Nothing is iterated here, so a point typed in decimals may stay in them.
            options = replace(options, numbers="decimal")
        names = question_names(self.report.problem, options) | {"report": self.report}
        return write(templates, "gradient/page.j2", names, self.report.problem.digits)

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
