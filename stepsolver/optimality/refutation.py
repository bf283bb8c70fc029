"""Points and segments that show a function not to be convex, or not concave."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import chain, combinations, islice
from random import Random

from ..algebra.linear import Matrix, Vector, determinant, submatrix
from ..algebra.points import points_in
from ..algebra.region import Region, holds
from ..algebra.terms import FAILURES, factored
from ..algebra.values import Values, float_at, value_at
from ..formulas.bridge import Sym
from ..numbers.number import Number, Unsettled
from ..numbers.signs import NIL, Condition
from ..records import Record
from .convexity import Symbolic, hessian_of, interior

_DRAWN_POINTS = 150
_SHORT = Number(Fraction(1, 10))
_MARGIN = 10**12


class Witness(Record):
    """A principal minor of the Hessian at a point, whose sign rules out convexity (1), concavity (−1) or both."""

    x: Vector
    hessian: Matrix
    rows: tuple[int, ...]
    minor: Number
    refutes: frozenset[int]


class Chord(Record):
    """f at the middle of a segment, against the mean of its values at the ends."""

    ends: tuple[Vector, Vector]
    middle: Number
    mean: Number
    refutes: frozenset[int]


def trial_points(region: Region, variables: Sequence[Sym], letters: Values, cuts: Sequence[Sym]) -> Iterator[Values]:
    """Points inside the region, simple ones first. In one variable, one between each two zeros of `cuts`."""
    inside = interior(region, variables)
    if len(variables) == 1 and not letters:
        with suppress(*FAILURES):
            yield from ({variables[0].name: x} for x in inside.samples(variables[0], cuts))
    yield from islice(points_in(inside, variables, letters), 40)
    if letters:
        return
    draw = Random(0)
    ends = [[end and float(value_at(end.value, {})) for end in inside.ends(x)] for x in variables]
    for attempt in range(_DRAWN_POINTS):
        reach, grain = ((3, 1), (2, 2), (10, 1), (1, 10), (100, 1), (0.1, 100))[attempt * 6 // _DRAWN_POINTS]
        point = {}
        for x, (low, high) in zip(variables, ends, strict=True):
            low = (-reach if high is None else high - 2 * reach) if low is None else low
            high = low + 2 * reach if high is None else high
            steps = grain * (1 if high - low > 3 else 4)
            point[x.name] = Number(Fraction(round(draw.uniform(low, high) * steps), steps))
        yield point


def _is_inside(region: Region, at: Values) -> bool:
    return all(holds(c, at) for c in region.conditions)


def witnesses(
    expr: Sym, variables: Sequence[Sym], region: Region, letters: Values, first: Sequence[Values] = ()
) -> list[Witness]:
    """One that refutes both convexity and concavity, or one for each that can be refuted. `first` are tried first."""
    hessian, found = hessian_of(expr, variables), dict[int, Witness]()
    inside = Region(c for c in interior(region, variables).conditions if c.expr.free_symbols & set(variables))
    subsets = [rows for order in range(1, len(hessian) + 1) for rows in combinations(range(len(hessian)), order)]
    constant = not any(entry.free_symbols & set(variables) for row in hessian for entry in row)
    for tried, at in enumerate(chain(first, trial_points(region, variables, letters, [hessian[0][0]]))):
        with suppress(*FAILURES):
            if not (letters or _may_refute(hessian, at, {1, -1} - set(found))) or not _is_inside(inside, at):
                continue
            value_at(expr, at)
            matrix = tuple(tuple(value_at(factored(entry).expr, at) for entry in row) for row in hessian)
            for rows in sorted(subsets, key=lambda rows: len(rows) != 2):
                minor = determinant(submatrix(matrix, rows))
                if not minor.exact and abs(minor) * _MARGIN < _scale(matrix, rows):
                    continue
                with suppress(Unsettled):
                    refutes = frozenset(sign for sign in (1, -1) if minor.sign * sign ** len(rows) < 0)
                    witness = Witness(tuple(at[x.name] for x in variables), matrix, rows, minor, refutes)
                    if len(refutes) == 2:
                        return [witness]
                    found = dict.fromkeys(refutes, witness) | found
        if len(found) == 2 or (constant and (found or tried > 3)) or (letters and tried > 5):
            break
    return list(found.values())


def _scale(matrix: Matrix, rows: Sequence[int]) -> Number:
    """The size against which a rounded minor must stand out, so that no rounding error refutes anything."""
    return max(abs(entry).in_decimals() for row in matrix for entry in row) ** len(rows)


def _may_refute(hessian: Symbolic, at: Values, signs: set[int]) -> bool:
    """In floats: whether elimination meets a pivot of the wrong sign."""
    floats = {name: float(value) for name, value in at.items()}
    entries = [[float_at(entry, floats) for entry in row] for row in hessian]
    for sign in signs:
        margin = 1e-9 * max(abs(entry) for row in entries for entry in row)
        rows = [
            [sign * entry + (margin if i == j else 0) for j, entry in enumerate(row)] for i, row in enumerate(entries)
        ]
        while rows and margin:
            (pivot, *top), *rest = rows
            if not pivot > 0:
                return pivot <= 0
            rows = [
                [entry - first * above / pivot for entry, above in zip(row, top, strict=True)] for first, *row in rest
            ]
    return False


def chords(
    f: Callable[[Values], Number],
    variables: Sequence[Sym],
    region: Region,
    letters: Values,
    nonsmooth: Sequence[Sym] = (),
) -> Iterator[Chord | tuple[Vector, Vector]]:
    """Segments between points of the region: a Chord where f lies off it, or its ends where its middle is outside."""
    own = Region(c for c in region.conditions if c.expr.free_symbols & set(variables))
    points: list[Values] = []
    on = [at for c in nonsmooth for at in islice(points_in(own.within(Condition(c, NIL)), variables, letters), 2)]
    for at in (*on, *islice(trial_points(region, variables, letters, []), 90)):
        with suppress(*FAILURES):
            if at not in points and _is_inside(own, at):
                points.append(at)
    # A non-smooth set through a simple point shows on a short segment across it.
    short = [[{**at, x.name: at[x.name] + side * _SHORT} for side in (-1, 1)] for at in points[:20] for x in variables]
    for a, b in (*combinations(points[:20], 2), *short):
        with suppress(*FAILURES):
            if not (_is_inside(own, a) and _is_inside(own, b)):
                continue
            ends = tuple(a[x.name] for x in variables), tuple(b[x.name] for x in variables)
            middle = {name: (a[name] + b[name]) / 2 for name in a}
            if not _is_inside(own, middle):
                yield ends
                continue
            height, mean = f(middle), (f(a) + f(b)) / 2
            if sign := (height - mean).sign:
                yield Chord(ends, height, mean, frozenset({sign}))
