"""Examine f at a point: its value, and its gradient by formula or by finite differences."""

from contextlib import suppress
from decimal import Decimal, getcontext
from fractions import Fraction

from ..algebra.linear import Vector, norm
from ..algebra.objective import Objective
from ..formulas.evaluate import NUMBERS, Evaluator
from ..formulas.expression import Call, Expr, Neg
from ..formulas.pieces import selected
from ..numbers.number import Number, Undefined, precision
from .records import FiniteDifference, Kink, Point, Problem

_LARGEST_DIFFERENCED = 500


def examine(problem: Problem, x: Vector) -> Point:
    """Raises Undefined if f itself has no value at x."""
    objective, options = problem.objective, problem.options
    f = objective.value(x)
    differences: tuple[FiniteDifference, ...] = ()
    try:
        if options.gradient == "exact":
            gradient = problem.kept_forms(objective.gradient(x))
        else:
            central = options.gradient == "central"
            differences = tuple(_difference(objective, x, f, axis, options.delta, central) for axis in range(len(x)))
            gradient = problem.kept_forms(tuple(difference.quotient for difference in differences))
    except Undefined as undefined:
        return Point(
            x, f, None, undefined=undefined.reason, kink=None if problem.conditions else _kink(objective, x, f)
        )
    return Point(x, f, gradient, norm(gradient), differences)


def _difference(
    objective: Objective, x: Vector, f: Number, axis: int, delta: Number, central: bool = False
) -> FiniteDifference:
    def moved(by: Number) -> Vector:
        return (*x[:axis], x[axis] + by, *x[axis + 1 :])

    width, size = delta * 2 if central else delta, max(0, f.real.adjusted())
    if size > _LARGEST_DIFFERENCED:
        raise Undefined("overflow")
    # The digits that two large values share would otherwise be all that is carried.
    with precision(getcontext().prec + size):
        ahead, behind = moved(delta), moved(-delta) if central else x
        f_ahead, f_behind = objective.value(ahead), objective.value(behind)
        return FiniteDifference(ahead, behind, f_ahead, f_behind, width, (f_ahead - f_behind) / width)


def one_sided_slope(objective: Objective, x: Vector, f: Number, axis: int, side: int) -> Number | None:
    """If differences of two widths agree on it: by the formula that holds on that side, or else to 9 places."""
    with suppress(Undefined):
        coarse, fine = (_difference(objective, x, f, axis, Number(Decimal(side).scaleb(-n))).quotient for n in (13, 19))
        if abs((coarse - fine).real) <= max(abs(fine.real), Decimal(1)).scaleb(-8):
            exact = _slope_beside(objective, x, f, axis, side)
            return (
                exact
                if exact is not None and abs((exact - fine).real) < Decimal("1e-8")
                else Number(fine.rounded(9).real)
            )
    return None


def _slope_beside(objective: Objective, x: Vector, f: Number, axis: int, side: int) -> Number | None:
    beside = (*x[:axis], x[axis] + Number(Fraction(side, 10**19)), *x[axis + 1 :])
    value = Evaluator(NUMBERS, dict(zip(objective.variables, beside, strict=True)))

    def without_bars(expr: Expr) -> Expr:
        if isinstance(expr, Call) and expr.function == "abs":
            inner = without_bars(expr.argument)
            return inner if value(inner).sign >= 0 else Neg(inner)
        return expr.rebuilt(*map(without_bars, expr.parts)) if expr.parts else expr

    with suppress(Undefined):
        branch = Objective(without_bars(selected(objective.expr, value)), objective.variables)
        return None if branch.value(x) - f else branch.gradient(x)[axis]
    return None


def _kink(objective: Objective, x: Vector, f: Number) -> Kink | None:
    """An axis along which the one-sided slopes settle on different values."""
    for axis, name in enumerate(objective.variables):
        left, right = (one_sided_slope(objective, x, f, axis, side) for side in (-1, 1))
        if left is not None and right is not None and abs((left - right).real) > Decimal("1e-6"):
            return Kink(name, left, right)
    return None
