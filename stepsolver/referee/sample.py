"""Feasible points at which to try a verdict: simple ones, corners, kinks and a fixed random few."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import combinations, islice, product
from random import Random

from ..formulas.domain import singularities
from .case import Case
from .feasible import Function, gradient
from .floats import Floats, compiled

_SIMPLE = (0.0, 1.0, -1.0, 2.0, -2.0, 0.5, -0.5)
_MOST_SIMPLE, _DRAWN = 49, 16
# A point that is feasible as it stands costs little. One that must be moved costs twenty times as much.
_MOST_MOVED, _MOST_CORNERS = 10, 15
_IMPROVING_STEPS = 8


@cache
def simple_points(size: int) -> list[Floats]:
    if len(_SIMPLE) ** size <= _MOST_SIMPLE:
        return list(product(_SIMPLE, repeat=size))
    draw = Random(0)
    return [(0.0,) * size, *[tuple(draw.choices(_SIMPLE, k=size)) for _ in range(_MOST_SIMPLE // 2)]]


@cache
def drawn_points(size: int) -> list[Floats]:
    """In pairs of opposite points, from near the origin to far from it."""
    draw, found = Random(size), list[Floats]()
    for number in range(_DRAWN // 2):
        reach = (2, 6, 20, 200)[number % 4]
        point = [draw.uniform(0.1, reach) * (draw.choice((1, -1)) if number > 1 else 1) for _ in range(size)]
        found += [point, [-entry for entry in point]]
    return found


@cache
def directions(size: int) -> list[Floats]:
    """Both ways along the first few axes and a few slanting lines."""
    axes = [[float(i == j) for i in range(size)] for j in range(min(size, 4))]
    slanting = [[1.0] * size, [(-1.0) ** i for i in range(size)], drawn_points(size)[8]] if size > 1 else []
    return [[side * entry for entry in way] for way in (*axes, *slanting) for side in (1, -1)]


def kinks(case: Case) -> list[Function[float]]:
    """Each is 0 on a kink, a join or an edge of the domain."""
    formulas = [case.f, *[c.expr for c in case.conditions]]
    found = [x.condition.expr for formula in formulas for x in singularities(formula) if not x.condition.is_strict]
    return [compiled(expr, case.variables) for expr in dict.fromkeys(found)]


@lru_cache(maxsize=8)
def feasible_sample(case: Case) -> list[Floats]:
    size, feasible = len(case.variables), case.quick
    found, outside = [], []
    for x in (*drawn_points(size), *simple_points(size)):
        if feasible.contains(x):
            found.append(x)
        else:
            outside.append(x)
    moved = [*map(feasible.onto, outside[:_MOST_MOVED]), *_corners(case)]
    return [*found, *filter(None, moved)]


def _corners(case: Case) -> Iterator[Floats | None]:
    feasible, starts = case.quick, drawn_points(len(case.variables))
    edges = [*kinks(case), *[c.expr for c in feasible.inequalities]]
    count = min(len(edges), len(case.variables) - len(feasible.equations))
    if count > 0:
        for held in islice(combinations(edges, count), _MOST_CORNERS):
            yield feasible.onto(starts[0], held) or feasible.onto(starts[1], held)


def improved(case: Case, x: Floats, goal: int) -> Floats:
    """After a few steps downhill for `goal` 1, or uphill for −1."""
    value, length = case.quick_f(x), (max(map(abs, x)) + 1) / 4
    for _ in range(_IMPROVING_STEPS):
        slope = None if value is None else gradient(case.quick_f, x, value, 1e-7 * length)
        if value is None or slope is None or not (steepest := max(map(abs, slope))):
            break
        trial = case.quick.onto([a - goal * length * b / steepest for a, b in zip(x, slope, strict=True)])
        if trial and (level := case.quick_f(trial)) is not None and goal * level < goal * value:
            x, value, length = trial, level, length * 2
        else:
            length /= 3
    return x
