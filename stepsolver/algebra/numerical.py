"""Solutions found by Newton's method from many starts, when no exact method applies. Some may be missed."""

import math
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from random import Random

from ..errors import TooHard
from ..formulas.bridge import Sym, size
from ..numbers.functions import constant
from ..numbers.identities import nearby_fraction
from ..numbers.number import Number
from .groebner import Budget
from .linear import Vector, solve
from .newton import newton, without_dust
from .region import Region
from .terms import derivative_of
from .values import Values, float_at, value_at

_STARTS, _STEPS, _POLISHING_STEPS = 60, 40, 10
_MOST_FOUND, _MANY, _NEAR = 24, 6, 10
_FARTHEST = 1e6
_ROUGHLY, _CREEPING = Decimal("1e-9"), Decimal("1e-3")


def search(
    equations: Sequence[Sym], unknowns: Sequence[Sym], region: Region, budget: Budget
) -> list[dict[str, Number]]:
    """Those nearest the origin, if there are many."""
    jacobian = [[derivative_of(equation, x) for x in unknowns] for equation in equations]
    cost = sum(size(entry) for row in (equations, *jacobian) for entry in row) // 20 + 1
    names, draw = [x.name for x in unknowns], Random(0)
    boxes = [[end and float(value_at(end.value, {})) for end in region.ends(x)] for x in unknowns]

    def move_at(x: tuple[float, ...]) -> list[float] | None:
        budget.spend(cost)
        at = dict(zip(names, x, strict=True))
        rows = [[float_at(entry, at) for entry in (*row, e)] for row, e in zip(jacobian, equations, strict=True)]
        move, scale = least_squares(rows), 1 + math.hypot(*x)
        if move is None or not (length := math.hypot(*move)) < math.inf or scale >= _FARTHEST:
            return None
        # A move is no longer than the point is far from the origin, so that it stays among the nearer roots.
        return [entry * min(1, scale / (length or 1)) for entry in move]

    found: list[tuple[float, ...]] = []
    # Newton's method cannot close in on a multiple root, and the origin is the usual one.
    if all(float_at(equation, dict.fromkeys(names, 0.0)) == 0 for equation in equations):
        found.append((0.0,) * len(names))
    with suppress(TooHard):
        for attempt in range(_STARTS):
            reach = (2, 5, 12, 100)[attempt % 7 // 2]
            start = tuple(_drawn(low, high, reach, draw) for low, high in boxes)
            point, move, settled = newton(move_at, start, _STEPS, _ROUGHLY)
            if not settled:
                if move >= _CREEPING:
                    continue
                # At a multiple root it only creeps. A short guess may still prove right.
                point = tuple(round(entry, 2) for entry in point)
            if all(math.dist(point, other) > 1e-4 * (1 + math.hypot(*other)) for other in found):
                found.append(point)
    nearest = sorted(found, key=lambda point: math.hypot(*point))[:_MOST_FOUND]
    if len(nearest) > _MANY and not all(None not in box for box in boxes):
        # Of an endless row, the far ones are a chance selection.
        nearest = [point for point in nearest if math.hypot(*point) <= _NEAR] or nearest[:_MANY]
    solutions = (polished(equations, jacobian, dict(zip(names, point, strict=True)), {}) for point in sorted(nearest))
    return list(filter(None, solutions))


def _drawn(low: float | None, high: float | None, reach: float, draw: Random) -> float:
    if low is None:
        low = -reach if high is None else high - reach
        return draw.uniform(low, reach if high is None else high)
    return draw.uniform(low, low + reach if high is None else high)


def least_squares(rows: list[list[float]]) -> list[float] | None:
    """For rows that end with their right sides. NumPy is not among the requirements."""
    count = len(rows[0]) - 1
    if len(rows) != count:
        rows = [[sum(row[i] * row[j] for row in rows) for j in range(count + 1)] for i in range(count)]
    for i in range(count):
        rows[i:] = sorted(rows[i:], key=lambda row: -abs(row[i]))
        if not abs(rows[i][i]) > 1e-200:
            return None
        pivot = [entry / rows[i][i] for entry in rows[i]]
        rows = [[a - row[i] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[i] = pivot
    return [row[-1] for row in rows]


def polished(
    equations: Sequence[Sym], jacobian: Sequence[Sequence[Sym]], start: dict[str, float], known: Values
) -> dict[str, Number] | None:
    """Exact if a short guess proves right, else to all the digits carried; None if it is no solution after all.

    `known` are the values of any letters that are not unknowns.
    """
    with suppress(ArithmeticError):
        guess = {name: _guessed(x) for name, x in start.items()}
        residues = (value_at(equation, {**known, **guess}) for equation in equations)
        if all(x.exact for x in guess.values()) and all(r.exact and not r for r in residues):
            return guess

    def at(formulas: Sequence[Sym], x: Vector) -> Vector:
        values = {**known, **dict(zip(start, x, strict=True))}
        return tuple(value_at(formula, values) for formula in formulas)

    def move_at(x: Vector) -> Vector | None:
        residues = at(equations, x)
        return solve(tuple(at(row, x) for row in jacobian), residues).particular if any(residues) else None

    with suppress(ArithmeticError):
        x = without_dust(newton(move_at, tuple(Number(Decimal(x)) for x in start.values()), _POLISHING_STEPS).x)
        if not any(at(equations, x)):
            return dict(zip(start, x, strict=True))
    return None


def _guessed(x: float) -> Number:
    if abs(x) < 1e-7:
        return Number(0)
    for unit in (Number(1), constant("pi")):
        ratio = nearby_fraction(Decimal(x / float(unit)), 11)
        if ratio is not None and ratio.denominator <= 100:
            return unit * Number(ratio)
    return Number(Decimal(x))
