"""Refute convexity or concavity by a chord, and a Taylor polynomial by its error. `sign` is 1 for convex, else −1."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from ..formulas.expression import Expr, Name, Num, Power, Product, Sum, whole
from ..numbers.number import Number
from .case import Case, Point, clear_sign, decimals
from .floats import Floats
from .sample import directions, feasible_sample

_MOST_ENDS, _MOST_CONFIRMED = 24, 6


def refutes_convexity(case: Case, sign: int, strict: bool) -> bool:
    """The middle of a chord is outside the region, or lies on the wrong side of the graph; or on it, if `strict`."""
    confirmed = 0
    for ends in _chords(case):
        middle = [(a + b) / 2 for a, b in zip(*ends, strict=True)]
        first, last, height = map(case.quick_f, (*ends, middle))
        if first is None or last is None:
            continue
        margin = 1e-12 * (abs(first) + abs(last))
        if height is not None and case.quick.contains(middle):
            gap = sign * ((first + last) / 2 - height)
            if gap > margin or (gap >= -margin and not strict):
                continue
        if _is_wrong_chord(case, [[Number(Fraction(entry)) for entry in end] for end in ends], sign, strict):
            return True
        if (confirmed := confirmed + 1) == _MOST_CONFIRMED:
            break
    return False


def _chords(case: Case) -> Iterator[tuple[Floats, Floats]]:
    """Long ones between points of the sample, and short ones across each. Their ends are short fractions."""
    rounded = dict.fromkeys(tuple(round(entry * 64) / 64 for entry in x) for x in feasible_sample(case))
    points = [x for x in rounded if case.quick.contains(x)]
    points = points[:: len(points) // _MOST_ENDS + 1]
    yield from combinations(points, 2)
    for x in points:
        for way in directions(len(x))[:8:2]:
            before, after = ([a + side * b / 16 for a, b in zip(x, way, strict=True)] for side in (-1, 1))
            if case.quick.contains(before) and case.quick.contains(after):
                yield before, after


def _is_wrong_chord(case: Case, ends: Sequence[Point], sign: int, strict: bool) -> bool:
    middle = [(a + b) / 2 for a, b in zip(*ends, strict=True)]
    if not all(map(case.precise.contains, ends)):
        return False
    first, last, height = (case.careful_f([entry.in_decimals() for entry in x]) for x in (*ends, middle))
    if first is None or last is None:
        return False
    if height is None or not case.precise.contains(middle):
        return True
    mean = (first + last) / 2
    return clear_sign(height, mean) == sign or (strict and height.exact and mean.exact and height == mean)


def refutes_taylor(case: Case, x: Point, polynomial: Expr, order: int) -> bool:
    """Close to the point, its error is not small beside this power of the distance."""
    taylor, radius = case.precise_function(case.formula(polynomial)), 10.0 ** (-30 // max(order, 2))
    for way in directions(len(x))[:8]:
        shares = []
        for distance in (radius * 10, radius):
            near = [a + b for a, b in zip(x, decimals([distance * entry for entry in way]), strict=True)]
            if (value := case.precise_f(near)) is not None and (guess := taylor(near)) is not None:
                shares.append(abs(float(value - guess)) / distance**order)
        if len(shares) == 2 and shares[1] > max(1e-3, shares[0] * 0.99):
            return True
    return False


def refutes_constant(case: Case, value: Number, sign: int) -> bool:
    """A chord shows that sign·f − value·‖x‖²/2 is not convex."""
    squares = Sum(*[Power(Name(name), whole(2)) for name in case.variables], whole(0))
    rest = Sum(Product(whole(sign), case.f), Product(Num(-case.number(value) / 2), squares))
    return refutes_convexity(Case(rest, case.variables, case.conditions), 1, False)
