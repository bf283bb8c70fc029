"""What is established of the point where a run ends, or of a quadratic's optimum.

Each finding is a record of its evidence, worded by the macro of its name in solve/findings.j2. A kind of point is named
only at a stationary point: the last point itself, or one that has been located close by.
"""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from math import prod

from ..algebra import univariate
from ..algebra.linear import (
    Definiteness,
    Matrix,
    Vector,
    definiteness,
    eigenvalues,
    in_decimals,
    leading_minors,
    minus,
    norm,
    scaled,
    solve,
)
from ..algebra.objective import Quadratic
from ..algebra.region import Region
from ..algebra.stationary import is_smooth_around, locate, robust_shapes
from ..algebra.terms import FAILURES, derivative_of
from ..algebra.values import same
from ..formulas.bridge import to_sympy
from ..formulas.evaluate import constant_value
from ..formulas.expression import Expr, Neg, Num, Power, Product, Quotient, summands
from ..numbers.number import ONE, ZERO, Number, Undefined, dot
from ..records import Record
from .points import one_sided_slope
from .records import Run, Status
from .refereeing import is_refuted_optimum

# A run has all but reached a point if its gradient and its distance have shrunk by this factor.
_CLOSER = 20
_LONGEST_SOLVED = 40


class Located(Record):
    """A stationary point, and how far the run's last point is from it; None if that is not asked."""

    x: Vector
    f: Number
    distance: Number | None
    near: bool = True
    # Of a quadratic: the directions along which all points are stationary too.
    free: tuple[Vector, ...] = ()


class NoStationaryPoint(Record):
    """Of a quadratic."""


class Constant(Record):
    f: Number


class GlobalOptimum(Record):
    """Of a quadratic, whose Hessian is at least semidefinite."""

    where: Located
    curvature: Definiteness


class GlobalSaddle(Record):
    where: Located
    curvature: Definiteness


class Conditional(Record):
    """The letters leave the signs of the leading minors open."""

    where: Located
    matrix: Matrix
    minors: Vector


class Classified(Record):
    """A local minimum, maximum or saddle. `is_bound` says that it is also a Bound."""

    where: Located
    curvature: Definiteness
    is_bound: bool = False


class NotAnOptimum(Record):
    """The Hessian is singular, but has this eigenvalue of the wrong sign."""

    where: Located
    matrix: Matrix
    eigenvalue: Number


class Undecided(Record):
    """The Hessian is singular. With no `curvature` it is so only to the digits carried."""

    where: Located
    curvature: Definiteness | None


class Bound(Record):
    """The Hessian is singular, but no term of f less its value here has the wrong sign."""

    where: Located


class Approached(Record):
    """A run of a set length has all but reached this local optimum."""

    where: Located
    curvature: Definiteness


class TheOptimum(Record):
    """The run has come within its tolerance of the one global optimum, which was known beforehand."""

    where: Located


class NoHessian(Record):
    """At a stationary point, or all round it."""


class Distant(Record):
    """The stationary point that was located is not close by."""

    where: Located
    running: bool


class Unlocated(Record):
    """`running` says that the last moves grew longer."""

    running: bool


class Escape(Record):
    """Where there is no gradient, f still improves to one `side` along an axis."""

    variable: str
    side: int
    slope: Number


class CornerOptimum(Record):
    """In one variable, the one-sided slopes prove it."""

    left: Number
    right: Number


class NoVerdict(Record):
    """There is no gradient, and the one-sided slopes decide nothing."""


class Withdrawn(Record):
    """The referee has refuted what was found."""


Finding = (
    NoStationaryPoint | Constant | GlobalOptimum | GlobalSaddle | Conditional
    | Classified | NotAnOptimum | Undecided | Bound | Approached | TheOptimum | NoHessian | Distant | Unlocated
    | Escape | CornerOptimum | NoVerdict | Withdrawn
)  # fmt: skip


def finding(run: Run) -> Finding | None:
    found, problem = _unchecked(run), run.problem
    if problem.optimum and not problem.objective.quadratic and _is_at_the_optimum(run):
        found = TheOptimum(_located(run, problem.optimum))
    elif problem.optimum and isinstance(found, Approached):
        # X* already names the global optimum, and this may be another point.
        found = None
    if isinstance(found, GlobalOptimum | Classified | Approached) and (goal := found.curvature.sign):
        return Withdrawn() if is_refuted_optimum(problem, found.where.x, goal) else found
    if isinstance(found, Bound) and is_refuted_optimum(problem, found.where.x, problem.sign):
        return Withdrawn()
    if isinstance(found, CornerOptimum) and is_refuted_optimum(problem, run.last.x, problem.sign):
        return Withdrawn()
    return found


def _is_at_the_optimum(run: Run) -> bool:
    test = run.iterations[-1].test if run.iterations else run.first_test
    return test is not None and test.met


def exactly(run: Run, where: Located) -> Located:
    """In one variable, with a formula for a point that was located numerically, if there is one."""
    objective = run.problem.objective
    if len(where.x) > 1 or where.x[0].exact or objective.expr.size > _LONGEST_SOLVED or objective.has_pieces:
        return where
    with suppress(*FAILURES):
        f = to_sympy(objective.expr)
        (x,) = f.free_symbols
        for root in univariate.solve(derivative_of(f, x), x, Region(), {}).roots:
            if root.exact and same(root, where.x[0]):
                return replace(where, x=(root,), f=objective.value((root,)))
    return where


def _unchecked(run: Run) -> Finding | None:
    quadratic = run.problem.objective.quadratic
    if quadratic:
        return _of_quadratic(run, quadratic)
    if run.last.gradient is None:
        return None if run.problem.conditions else _without_gradient(run)
    if run.status == Status.COMPLETED and not run.problem.conditions:
        return _approached(run)
    return _of_last_point(run) if run.status == Status.CONVERGED else None


def _approached(run: Run) -> Approached | None:
    objective = run.problem.objective
    if run.first.gradient is None:
        return None
    first, last = (norm(in_decimals(point.slope)) for point in (run.first, run.last))
    found = _of_last_point(run) if last * _CLOSER < first else None
    if not (isinstance(found, Classified) and found.curvature.is_definite_with(run.problem.sign)):
        return None
    before, after = (norm(in_decimals(minus(point.x, found.where.x))) for point in (run.first, run.last))
    if not after * _CLOSER < before:
        return None
    where = exactly(run, found.where)
    return Approached(where, found.curvature if where is found.where else definiteness(objective.hessian(where.x)))


def nature(hessian: Definiteness) -> str:
    """Of a stationary point."""
    return {1: "minimum", -1: "maximum", 0: "saddle"}[hessian.sign]


def kind(found: Finding | None, sign: int) -> str:
    if isinstance(found, TheOptimum) and found.where.near:
        return "minimum" if sign > 0 else "maximum"
    if isinstance(found, GlobalOptimum | GlobalSaddle | Classified) and found.where.near:
        return nature(found.curvature)
    return "inconclusive"


def _located(run: Run, x: Vector, free: tuple[Vector, ...] = ()) -> Located:
    f = run.problem.objective.value(x)
    if run.status != Status.CONVERGED or run.problem.conditions:
        return Located(x, f, ZERO if x == run.last.x else None, free=free)
    gap = minus(run.last.x, x)
    if free:
        shares = solve(tuple(tuple(dot(a, b) for b in free) for a in free), tuple(dot(a, gap) for a in free)).particular
        for share, direction in zip(shares or (), free, strict=True):
            gap = minus(gap, scaled(share, direction))
    distance, size = norm(in_decimals(gap)), norm(in_decimals(minus(run.last.x, gap)))
    # Close by: within ten tolerances, or a tenth of the point's own size.
    return Located(
        x, f, distance, distance <= min(run.problem.options.tol * 10, ONE) or distance * 10 <= size + 1, free
    )


def _conditional(run: Run, where: Located, matrix: Matrix) -> Conditional | None:
    minors, sign = leading_minors(matrix), run.problem.sign
    possible = (sign**n in m.signs for n, m in enumerate(minors, 1))
    return Conditional(where, matrix, minors) if all(possible) else None


def _of_quadratic(run: Run, quadratic: Quadratic) -> Finding | None:
    matrix = quadratic.matrix
    x, free = solve(matrix, scaled(-1, quadratic.linear))
    if run.problem.conditions and (x is None or free):
        # Special values of the letters could change the rank.
        return None
    if x is None:
        return NoStationaryPoint()
    where = _located(run, x, free)
    curvature = definiteness(matrix)
    if curvature.signs is None:
        return _conditional(run, where, matrix)
    if curvature.indefinite:
        return GlobalSaddle(where, curvature)
    return GlobalOptimum(where, curvature) if curvature.sign else Constant(where.f)


def _of_last_point(run: Run) -> Finding | None:
    objective, x = run.problem.objective, run.last.x
    try:
        gradient = objective.gradient(x)
    except Undefined:
        # Finite differences have a value at a kink.
        return _without_gradient(run)
    if all(entry.exact for entry in x) and all(g.exact and not g for g in gradient):
        return _at_exact_point(run, _located(run, x))
    found = None if run.problem.conditions else locate(objective, x)
    moves = [norm(in_decimals(minus(b.x, a.x))) for a, b in pairwise(run.points[-4:])]
    running = len(moves) > 1 and all(a < b for a, b in pairwise(moves))
    if found is None:
        return Unlocated(running)
    where = _located(run, found)
    if not where.near:
        return Distant(where, running)
    if all(entry.exact for entry in found):
        return _at_exact_point(run, where)
    matrix, shapes = objective.hessian(found), robust_shapes(objective, found)
    if shapes[0].indefinite == shapes[1].indefinite and shapes[0].sign == shapes[1].sign:
        return Classified(where, definiteness(matrix))
    # With the Hessian moved the favourable way by all its error, an eigenvalue still has the wrong sign.
    kindest = shapes[1] if run.problem.sign > 0 else shapes[0]
    return Undecided(where, None) if kindest.sign == run.problem.sign else _not_an_optimum(run, where, matrix)


def _at_exact_point(run: Run, where: Located) -> Finding | None:
    objective = run.problem.objective
    try:
        matrix = objective.hessian(where.x)
    except Undefined:
        return NoHessian()
    shape = definiteness(matrix)
    if shape.signs is None:
        return _conditional(run, where, matrix)
    if shape.singular and shape.sign != -run.problem.sign:
        return Bound(where) if _is_evident_bound(run, where.f) else Undecided(where, shape)
    # At the edge of the domain, the direction in which f improves may lead out of it.
    if not (shape.definite or run.problem.conditions or is_smooth_around(objective, where.x)):
        return NoHessian()
    return (
        _not_an_optimum(run, where, matrix)
        if shape.singular
        else Classified(where, shape, _is_evident_bound(run, where.f))
    )


def _is_evident_bound(run: Run, value: Number) -> bool:
    """Whether f, as it was typed, is this value plus multiples of even powers, all of the sign sought."""
    if run.problem.conditions:
        return False
    constant = ZERO
    for term in summands(run.problem.objective.expr):
        if not term.names:
            constant += constant_value(term)
        elif _even_power_sign(term) != run.problem.sign:
            return False
    return constant.exact and constant == value


def _even_power_sign(term: Expr) -> int:
    """The sign of a multiple of even powers, and 0 for any other formula."""
    match term:
        case Num(value):
            return value.sign
        case Neg([inner]):
            return -_even_power_sign(inner)
        case Product(parts) | Quotient(parts):
            return prod(map(_even_power_sign, parts))
        case Power([_, Num(exponent)]) if exponent.integer is not None and exponent.integer % 2 == 0:
            return 1
    return 0


def _not_an_optimum(run: Run, where: Located, matrix: Matrix) -> NotAnOptimum | None:
    values = [root.value for root in eigenvalues(matrix)]
    wrong = [value for value in values[:: run.problem.sign] if value and value.sign != run.problem.sign]
    return NotAnOptimum(where, matrix, wrong[0]) if wrong else None


def _without_gradient(run: Run) -> Escape | CornerOptimum | NoVerdict:
    objective, last, sign = run.problem.objective, run.last, run.problem.sign
    slopes = []
    for axis, name in enumerate(objective.variables):
        slopes = [one_sided_slope(objective, last.x, last.f, axis, side) for side in (-1, 1)]
        for side, slope in zip((-1, 1), slopes, strict=True):
            if slope and slope.sign * side == -sign:
                return Escape(name, side, slope)
    return CornerOptimum(slopes[0], slopes[1]) if len(last.x) == 1 and slopes[0] and slopes[1] else NoVerdict()
