"""The gradient at a point, and its three properties."""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ..calculus.evaluate import constant_value
from ..calculus.expression import Expr, Name, Num
from ..calculus.linear import Vector, dot, minus, norm, plus, scaled, unit
from ..calculus.number import ZERO, Number, Undefined
from ..calculus.polynomial import content
from ..calculus.simplify import add, multiply
from .points import examine
from .records import Point, Problem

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
    # The two sides of the tangent plane's equation.
    plane: Expr | None = None
    level: Number | None = None
    tangent: Vector | None = None
    comparison: Comparison | None = None
    # With finite differences: the gradient by formula, and the estimate's error.
    true_gradient: Vector | None = None
    error: Vector | None = None


def study_gradient(problem: Problem, written: tuple[Expr, ...] | None) -> GradientReport:
    point = examine(problem, problem.kept_point(problem.start))
    report, gradient = GradientReport(problem, point), point.gradient
    if gradient is None:
        return report
    if point.differences:
        with suppress(Undefined):
            true = problem.objective.gradient(point.x)
            report = report._replace(true_gradient=true, error=minus(gradient, true))
    if point.norm:
        plane = add(*[multiply(Num(g), Name(x)) for g, x in zip(gradient, problem.objective.variables, strict=True)])
        report = report._replace(
            unit=unit(gradient), plane=plane, level=dot(gradient, point.x), tangent=_tangent(gradient)
        )
    if written is not None:
        direction = tuple(map(constant_value, written))
        along = unit(direction)
        comparison = Comparison(written, direction, norm(direction), along, dot(gradient, along))
        if report.unit:
            with suppress(Undefined):
                ends = [plus(point.x, scaled(_TRIAL_STEP, way)) for way in (report.unit, along)]
                comparison = comparison._replace(values=tuple(map(problem.objective.value, ends)))
        report = report._replace(comparison=comparison)
    return report


def _tangent(gradient: Vector) -> Vector | None:
    """A vector in the tangent plane: two components of the gradient, turned through a right angle."""
    if len(gradient) == 1:
        return None
    i = min(next(index for index, entry in enumerate(gradient) if entry), len(gradient) - 2)
    turned = (*[ZERO] * i, -gradient[i + 1], gradient[i], *[ZERO] * (len(gradient) - i - 2))
    common = content(turned)
    return tuple(entry / common for entry in turned)
