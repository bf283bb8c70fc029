"""Refute a candidate, a local or global extremum, or a claim that there is none. `goal` is 1 for a minimum, else −1."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial

from ..formulas.domain import singularities
from ..formulas.evaluate import INTERVALS, NUMBERS, Evaluator
from ..formulas.expression import Expr
from ..numbers.interval import INFINITY, Interval
from ..numbers.number import Number, Undefined, precision
from ..numbers.signs import NIL, sign_of
from .case import Case, Point, clear_sign, decimals, floats
from .feasible import meets
from .floats import Floats, compiled
from .sample import directions, feasible_sample, improved

_ROUGHLY = 1e-9
_SHORT_MOVE = Number(Fraction(1, 10**12))
_CLOSE, _VERY_CLOSE = (1e-3, 1e-9), (1e-15, 1e-12, 1e-9, 1e-6, 1e-3)
_IMPROVED_POINTS, _MOST_CONFIRMED = 2, 4
_FAR, _VERY_FAR, _FAR_DIGITS = (1e2, 1e4, 1e8), (10**8, 10**16, 10**32), (150, 200)


def refutes_candidate(case: Case, x: Point, value: Number) -> bool:
    """It is not feasible, or f has another value there."""
    found = case.quick_f(floats(x))
    if found is not None and _is_close(found, float(value)) and _is_roughly_feasible(case, floats(x)):
        return False
    at = Evaluator(NUMBERS, dict(zip(case.variables, x, strict=True)))
    try:
        for expr, signs in case.conditions:
            if (level := at(expr)).sign not in signs and (0 not in signs or abs(level.real) > _ROUGHLY):
                return True
        return abs(at(case.f).real - value.real) > Decimal(_ROUGHLY) * (1 + abs(value.real))
    except Undefined as undefined:
        return undefined.reason != "overflow"


def _is_close(a: float, b: float) -> bool:
    return abs(a - b) <= _ROUGHLY * (1 + abs(b))


def _is_roughly_feasible(case: Case, x: Floats) -> bool:
    pairs = [(function(x), NIL) for function in case.quick.equations]
    pairs += [(function(x), signs) for function, signs in case.quick.inequalities]
    return all(
        value is not None and (0 in signs if abs(value) <= _ROUGHLY else meets(value, signs)) for value, signs in pairs
    )


def refutes_local(case: Case, x: Point, goal: int) -> bool:
    """There are better feasible points as close to it as we can look."""
    centre = floats(x)
    level, suspects = case.quick_f(centre), []
    if level is None:
        return False
    for way in directions(len(x)):
        for radius in _CLOSE:
            near = case.quick.onto([a + radius * b for a, b in zip(centre, way, strict=True)])
            value = near and case.quick_f(near)
            if isinstance(value, float) and goal * (level - value) > 1e-12 * abs(level) + 1e-24:
                suspects.append(way)
                break
    return any(_improves_close_by(case, x, way, goal) for way in suspects[:_MOST_CONFIRMED])


def _improves_close_by(case: Case, x: Point, way: Floats, goal: int) -> bool:
    """The nearest point at which f clearly differs decides."""
    if (level := case.precise_f(x)) is None:
        return False
    for radius in _VERY_CLOSE:
        move = decimals([radius * entry for entry in way])
        near = case.precise.onto([a + b for a, b in zip(x, move, strict=True)])
        if near is None or (value := case.precise_f(near)) is None:
            return False
        # One that has fallen back on x may be feasible only by rounding, as where two curves touch.
        if not 1e-9 * radius < max(abs(float(a - b)) for a, b in zip(near, x, strict=True)) <= 100 * radius:
            return False
        is_exact = not case.conditions and all(entry.rational for entry in x)
        if change := (value - level).sign if is_exact else clear_sign(value, level):
            return change == -goal
    return False


def refutes_global(case: Case, others: Sequence[Point], value: Number, goal: int) -> bool:
    """A feasible point is better: of the sample or of `others`, as it is or after a few steps."""
    level = float(value)

    def ranked(points: Sequence[Floats]) -> list[tuple[float, Floats]]:
        values = ((case.quick_f(x), x) for x in points)
        return sorted([(goal * (found - level), x) for found, x in values if found is not None], key=lambda p: p[0])

    margin, tried = 1e-12 * (1 + abs(level)), ranked([*feasible_sample(case), *map(floats, others)])
    starts = [x for gap, x in tried if gap > _ROUGHLY * (1 + abs(level))][:_IMPROVED_POINTS]
    tried += ranked([improved(case, x, goal) for x in starts])
    for x in [x for gap, x in tried if gap < -margin][:_MOST_CONFIRMED]:
        found = case.confirmed(x)
        if found is not None and (better := case.careful_f(found)) is not None and clear_sign(better, value) == -goal:
            return True
    return False


def refutes_places(case: Case, value: Number, is_listed: Callable[[Point], bool]) -> bool:
    """f has exactly this value at a simple feasible point that is not among those listed."""
    for x in feasible_sample(case):
        found = case.quick_f(x)
        if found is not None and _is_close(found, float(value)) and all((2 * entry).is_integer() for entry in x):
            simple = [Number(Fraction(entry)) for entry in x]
            if not is_listed(simple) and case.precise.contains(simple):
                exact = case.precise_f(simple)
                if exact is not None and exact.exact and value.exact and exact == value:
                    return True
    return False


def has_feasible_point(case: Case) -> bool:
    inside = [x for x in feasible_sample(case) if case.quick_f(x) is not None]
    return any(case.confirmed(x) is not None for x in inside[:_MOST_CONFIRMED])


def refutes_none(case: Case) -> bool:
    """The feasible set is closed, bounded and not empty, and f is continuous on it, so that both extremes exist."""
    if not case.conditions or any(c.is_strict for c in case.conditions):
        return False
    formulas = [case.f, *[c.expr for c in case.conditions]]
    if any(x.condition.is_strict for formula in formulas for x in singularities(formula)):
        return False
    return _is_bounded(case) and has_feasible_point(case)


def _is_bounded(case: Case) -> bool:
    """Each variable is bounded on a side if some condition fails everywhere beyond that bound."""
    box = dict.fromkeys(case.variables, Interval(-INFINITY, INFINITY))
    for bound in (Decimal(10) ** power for power in (3, 9, 27)):
        for name, side in ((name, side) for name in case.variables for side in (1, -1)):
            near, far = (box[name].low, box[name].high)[::side]
            if far.is_infinite() and _is_ruled_out(case, box | {name: Interval(side * bound, far)}):
                box[name] = Interval(near, side * bound)
    return all(span.low.is_finite() and span.high.is_finite() for span in box.values())


def _is_ruled_out(case: Case, box: dict[str, Interval]) -> bool:
    for expr, signs in case.conditions:
        with suppress(ArithmeticError):
            span = Evaluator(INTERVALS, box)(expr)
            if (span.low > 0 and 1 not in signs) or (span.high < 0 and -1 not in signs):
                return True
    return False


def refutes_unbounded(case: Case, path: Sequence[Expr], t: str, goal: int) -> bool:
    """The path is not feasible for large t, or f does not keep improving along it."""
    path = list(map(case.formula, path))
    coordinates = [compiled(entry, [t]) for entry in path]
    points = [[x for entry in coordinates if (x := entry([far])) is not None] for far in _FAR]
    if all(len(x) == len(path) and _is_roughly_feasible(case, x) for x in points):
        values = [goal * found for x in points if (found := case.quick_f(x)) is not None]
        if len(values) == len(_FAR) and values[1] - values[2] > values[0] - values[1] > 0:
            return False
    try:
        far_out = partial(_far_out, case, path, t)
        for expr, signs in case.conditions:
            if any(value and sign_of(value) not in signs for value in far_out(expr)):
                return True
        first, second, third = far_out(case.f)
    except Undefined as undefined:
        # The digits carried may not tell a point far out on a path from the pole that it tends to.
        return undefined.reason in ("root", "range")
    if first is None or second is None or third is None:
        return False
    return goal * (second - third) <= max(goal * (first - second), Decimal(0)) / 1000


def _far_out(case: Case, path: Sequence[Expr], t: str, expr: Expr) -> list[Decimal | None]:
    """Its values at three points of the path. One that changes with the digits carried is noise, and is None."""
    found = []
    for far in _VERY_FAR:
        values = []
        for digits in _FAR_DIGITS:
            with precision(digits):
                along = Evaluator(NUMBERS, {t: Number(Decimal(far))})
                at = {name: along(entry) for name, entry in zip(case.variables, path, strict=True)}
                values.append(Evaluator(NUMBERS, at)(expr).real)
        found.append(values[1] if abs(values[1] - values[0]) <= abs(values[1]).scaleb(-20) else None)
    return found


def refutes_direction(
    case: Case, x: Point, direction: Point, goal: int, feasible: bool | None, better: bool | None
) -> bool:
    """A very short move along the direction shows the opposite. None claims nothing."""
    with precision(_FAR_DIGITS[1]):
        start = case.point(x)
        moved = [a + d * _SHORT_MOVE for a, d in zip(start, case.point(direction), strict=True)]
        level, value = case.precise_f(start), case.precise_f(moved)
        if level is None or value is None:
            return value is None and bool(feasible or better)
        if better is not None and (change := (value - level).sign) and (change == -goal) != better:
            return True
        levels = [(case.precise_function(expr)(moved), signs) for expr, signs in case.conditions]
        is_outside = any(found is None or (found and found.sign not in signs) for found, signs in levels)
        is_inside = all(
            found is not None and (found.sign in signs if found else found.exact and 0 in signs)
            for found, signs in levels
        )
    return is_outside if feasible else feasible is False and is_inside
