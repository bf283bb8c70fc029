"""Walk along a line to the nearest minimum of a φ that is no polynomial.

A stretch is passed only when interval bounds show that φ is defined on it and that φ′ keeps its sign or is
monotonic there. So the walk neither skips a narrow dip nor steps over a pole.
"""

from collections.abc import Iterable
from contextlib import suppress
from decimal import ROUND_DOWN, Decimal
from typing import Literal, NamedTuple

from ..algebra.closed_form import identify_root
from ..algebra.polynomial import POLYNOMIALS, NotPolynomial, Polynomial
from ..algebra.roots import factorize, real_roots, refine
from ..formulas.derivative import Differentiator
from ..formulas.domain import singularities
from ..formulas.evaluate import Evaluator
from ..formulas.expression import Expr
from ..formulas.pieces import beside, branches, within
from ..numbers.interval import INFINITY
from ..numbers.number import ONE, ZERO, Number, Undefined
from ..numbers.signs import ANY
from .line import STEP, Line

_STRETCHES = 1_500
_LONGEST_SHARPENED, _SHARPENINGS = 100, 3
# Shares of the distance walked. A stretch this short is judged by its ends alone.
_FINE, _COARSE = Decimal("1e-6"), Decimal("0.02")
_SINGULAR = Decimal("1e-12")

Kind = Literal["root", "kink", "flat", "jump", "unattained", "edge", "barrier", "endless", "unfound"]


class Stop(NamedTuple):
    """Where the walk ended.

    root, kink, flat and edge are minima: φ′ = 0, a corner, the start of a stretch on which φ is constant, and the last
    point of the domain. At a barrier φ is undefined. At a join where φ is not continuous, its lowest value nearby is
    taken (jump) or is not (unattained).
    endless: φ is shown to fall for all t > 0. unfound: it falls as far as t, where the walk gave up.
    """

    kind: Kind
    t: Number


def nearest_minimum(line: Line) -> Stop:
    """φ must fall at t = 0."""
    first = _first_stretch(line)
    start, length, passed = Decimal(0), first, 0
    kinks = [x.condition.expr for x in singularities(line.expr) if x.condition.signs == ANY]
    for attempt in range(_STRETCHES):
        if start > line.horizon.real:
            break
        end = start + length
        try:
            over = line.over(start, end)
            over(line.expr)
            slope = over(line.slope_expr)
            if kinks and not (_slope(line, end) or _slope(line, end * (1 + _FINE))):
                # φ has levelled off at a kink within this stretch, which is then closed in on as any other is.
                raise Undefined("join")
            if (slope.high if line.sign > 0 else -slope.low) > 0:
                curvature = over(line.curvature_expr)
                short = length < end * (_FINE if attempt < _STRETCHES // 4 else _COARSE)
                if curvature.low < 0 < curvature.high and not short:
                    length /= 2
                    continue
                if _slope(line, end) > 0:
                    return _root(line, start, end)
        except Undefined as undefined:
            if length > max(end, first * _SINGULAR) * _SINGULAR:
                length /= 2
                continue
            if undefined.reason == "overflow":
                break
            stop, end = _singularity(line, start, end)
            if stop:
                return stop
        if passed % 8 == 2 and _falls_for_ever(line, end, kinks):
            return Stop("endless", Number(end))
        start, length, passed = end, length * 2, passed + 1
    return Stop("unfound", Number(start.quantize(Decimal(1).scaleb(start.adjusted() - 1), ROUND_DOWN)))


def _first_stretch(line: Line) -> Decimal:
    """A little more than Newton's step, but no longer than X is far from the origin."""
    longest = line.horizon.real.scaleb(-12)
    with suppress(Undefined):
        newton = -line.initial_slope / line.at(ZERO)(line.curvature_expr)
        if newton.sign > 0:
            return min(longest, newton.real * Decimal("1.4"))
    return longest


def _slope(line: Line, t: Decimal) -> Decimal:
    return line.at(Number(t))(line.slope_expr).real * line.sign


def _falls_for_ever(line: Line, start: Decimal, kinks: Iterable[Expr]) -> bool:
    """With no kink ahead φ is analytic, so a slope that is never positive cannot stay at 0."""
    try:
        over = line.over(start, INFINITY)
        over(line.expr)
        slope = over(line.slope_expr)
        is_smooth = not any(span.low < 0 < span.high for span in map(over, kinks))
    except Undefined:
        return False
    highest = slope.high if line.sign > 0 else -slope.low
    return highest < 0 or (highest == 0 and is_smooth)


def _solve(line: Line, expr: Expr, slope: Expr, negative: Decimal, positive: Decimal) -> Stop:
    def function(t: Decimal) -> tuple[Decimal, Decimal]:
        at = line.at(Number(t))
        return at(expr).real, at(slope).real

    t = Number(refine(function, negative, positive))
    return Stop("root", identify_root(expr, STEP, t))


def _root(line: Line, start: Decimal, end: Decimal) -> Stop:
    stop = _solve(line, line.slope_expr, line.curvature_expr, *(start, end)[:: line.sign])
    if stop.t.exact or not is_flat(line, stop.t) or line.slope_expr.size >= _LONGEST_SHARPENED:
        return stop
    # A multiple root is found to only a share of the digits, but it is a simple root of some higher derivative.
    differentiate, expr = Differentiator(STEP), line.slope_expr
    ends = [stop.t.real * (1 + side * _FINE) for side in (-1, 1)]
    with suppress(Undefined):
        for _ in range(_SHARPENINGS):
            expr = differentiate(differentiate(expr))
            before, after = (line.at(Number(t))(expr).sign for t in ends)
            sharper = _solve(line, expr, differentiate(expr), *ends[::after]) if before * after < 0 else None
            if sharper is None or line.at(sharper.t)(line.slope_expr):
                break
            stop = Stop("root", Number(sharper.t.real))
    return stop


def is_flat(line: Line, t: Number) -> bool:
    """Whether φ″ is so small at an approximate root that it may be no more than the root's error."""
    return abs(line.at(t)(line.curvature_expr) * t) * 10**12 <= abs(line.initial_slope)


def _guards(expr: Expr) -> list[Expr]:
    """The formulas whose zeros are the poles, kinks and domain edges of `expr`, innermost first."""
    return [singularity.condition.expr for singularity in singularities(expr)]


def _zeros(guards: Iterable[Expr]) -> list[Number] | None:
    """In order; None unless all the guards are polynomials."""
    along = Evaluator(POLYNOMIALS, {STEP: Polynomial(ZERO, ONE)})
    zeros: set[Number] = set()
    try:
        for polynomial in map(along, guards):
            zeros |= {t for t, _ in real_roots(polynomial, factorize(polynomial))}
    except (NotPolynomial, Undefined):
        return None
    return sorted(zeros, key=lambda t: t.real)


def end_of_flat(line: Line, start: Number) -> Number | None:
    """The next corner of φ; None if there is none, and `start` if the corners are not those of polynomials."""
    corners = _zeros(_guards(line.expr))
    return start if corners is None else next((t for t in corners if t > start), None)


def joins_before(line: Line, end: Number) -> tuple[Number, ...]:
    """The steps between 0 and `end` at which one piece of f gives way to another, as far as they are simply found."""
    joins = set()
    for node in within(line.expr):
        for t in _zeros(test.expr for tests in node.conditions for test in tests) or ():
            if ZERO < t < end and len(beside(node, line.at(t))) > 1:
                joins.add(t)
    return tuple(sorted(joins, key=lambda t: t.real))


def is_continuous(line: Line, low: Number, high: Number) -> bool:
    """Whether no jump between cases lies in [low, high]. False where that cannot be told."""
    if not line.objective.may_jump:
        return True
    with suppress(Undefined):
        return line.over(low.real, high.real)(line.slope_expr) is not None
    with suppress(Undefined):
        gaps = _zeros(test.expr for node in within(line.expr) for tests in node.conditions for test in tests)
        ats = [line.at(t) for t in gaps or () if low <= t <= high]
        return gaps is not None and all(len(set(map(at, branches(line.expr, at)))) == 1 for at in ats)
    return False


def _locate(line: Line, low: Decimal, high: Decimal) -> Stop | None:
    """The point of a very short stretch at which a guard crosses or touches 0."""
    differentiate = Differentiator(STEP)
    for guard in _guards(line.expr):
        for expr in (guard, differentiate(guard)):
            with suppress(Undefined):
                before, after = (line.at(Number(t))(expr).sign for t in (low, high))
                if before * after < 0:
                    found = _solve(line, expr, differentiate(expr), *(low, high)[::after])
                    if not line.at(found.t)(guard):
                        return found
    return None


def _jump(line: Line, start: Decimal, join: Number, beyond: Decimal) -> Kind | None:
    """None if φ is continuous at the join, or jumps down and goes on falling."""
    before, there, after = (line.at(t)(line.expr).real * line.sign for t in (Number(start), join, Number(beyond)))
    noise = (abs(before) + abs(line.initial_slope.real * beyond)).scaleb(-9)
    if abs(after - before) <= noise or (after < before and _slope(line, beyond) < 0):
        return None
    return "jump" if there <= min(before, after) + noise else "unattained"


def _singularity(line: Line, start: Decimal, end: Decimal) -> tuple[Stop | None, Decimal]:
    """What happens on a very short stretch where φ or a derivative fails, and from where to walk on."""
    length = end - start
    beyond = end + 2 * length
    found = _locate(line, start - length, beyond) or Stop("root", Number(end))
    try:
        line.at(found.t)(line.expr)
    except Undefined:
        return found._replace(kind="barrier"), end
    try:
        line.at(Number(beyond))(line.expr)
        if line.objective.may_jump and (kind := _jump(line, start, found.t, beyond)):
            return found._replace(kind=kind), end
        slopes = [_slope(line, beyond + n * length) for n in (0, 1)]
        if slopes[0] < 0:
            return None, beyond
        if not any(slopes):
            return found._replace(kind="flat"), end
    except Undefined:
        return found._replace(kind="edge"), end
    try:
        return found._replace(kind="kink" if line.at(found.t)(line.slope_expr) else "root"), end
    except Undefined:
        return found._replace(kind="kink"), end
