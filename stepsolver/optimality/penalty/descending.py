"""Where there is no formula: Newton's method in floats, kept downhill, from several starts."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain, islice

from ...algebra.linear import Vector
from ...algebra.newton import newton
from ...algebra.numerical import least_squares
from ...algebra.terms import FAILURES
from ...algebra.values import Values, float_at
from ...formulas.bridge import Sym
from ...numbers.signs import Condition, sign_of
from ..refutation import trial_points
from .function import PenaltyFunction, Piece

Floats = tuple[float, ...]
_STARTS, _STEPS, _HALVINGS = 10, 80, 50
_FARTHEST, _SETTLED = 1e9, Decimal("1e-12")
# The weight of the squares that hold a barrier's equations, until the point is polished.
_STIFF = 1e4


def _meets(conditions: Sequence[Condition[Sym]], at: dict[str, float]) -> bool:
    values = [(float_at(expr, at), signs) for expr, signs in conditions]
    return all(math.isfinite(value) and sign_of(value) in signs for value, signs in values)


def starts(function: PenaltyFunction, hints: Sequence[Vector]) -> list[Floats]:
    """Points of the function's domain: the hints, points beside them, and simple ones near and far."""
    problem = function.problem
    simple: list[Floats] = []
    with suppress(*FAILURES):
        for at in trial_points(problem.assumptions.within(*function.domain), problem.symbols, {}, []):
            if _meets(function.domain, point := {name: float(value) for name, value in at.items()}):
                simple.append(tuple(point[name] for name in problem.names))
    near = [tuple(map(float, x)) for x in hints]
    beside = [tuple(0.99 * a + 0.01 * b for a, b in zip(x, y, strict=True)) for x in near for y in simple[:1]]
    spread = simple[:: len(simple) // _STARTS + 1]
    inside = (x for x in chain(beside, spread) if _meets(function.domain, dict(zip(problem.names, x, strict=True))))
    return list(islice(dict.fromkeys(inside), 2 * _STARTS))


class Descent:
    """On the function of one round."""

    def __init__(self, function: PenaltyFunction, values: Values) -> None:
        self._function, self._names = function, function.problem.names
        self._letters = {name: float(value) for name, value in values.items()}

    def ends(self, starts: Sequence[Floats]) -> Iterator[tuple[Piece, dict[str, float]]]:
        """The different points at which it settles, each with its piece and any multipliers of equations."""
        found: list[Floats] = []
        for start in starts:
            x = newton(self._move_at, start, _STEPS, _SETTLED).x
            is_new = all(math.dist(x, other) > 1e-6 * (1 + math.hypot(*other)) for other in found)
            if is_new and math.hypot(*x) < _FARTHEST and math.isfinite(self._height(x)):
                found.append(x)
                at = self._at(x)
                yield self._piece(at), {unknown.name: at[unknown.name] for unknown in self._function.unknowns}

    def _at(self, x: Floats, share: float = 2) -> dict[str, float]:
        """A barrier's equation gets the multiplier that a stiff square gives it."""
        function = self._function
        at = self._letters | dict(zip(self._names, x, strict=True))
        for i in function.kept:
            level = float_at(function.program.gs[i], at)
            at[function.lagrangian.multipliers[i].name] = share * _STIFF * level * function.lagrangian.signs[i]
        return at

    def _piece(self, at: dict[str, float]) -> Piece:
        return self._function.piece([i for i, switch in self._function.switches.items() if float_at(switch, at) > 0])

    def _height(self, x: Floats) -> float:
        at = self._at(x, share=1)
        return float_at(self._piece(at).expr, at) if _meets(self._function.domain, at) else math.nan

    def _move_at(self, x: Floats) -> list[float] | None:
        at, count = self._at(x), len(x)
        piece, height = self._piece(at), self._height(x)
        gradient = [float_at(entry, at) for entry in piece.gradient[:count]]
        rows = [[float_at(entry, at) for entry in row] for row in piece.hessian[:count]]
        hessian = [
            [
                a[j] + 2 * _STIFF * sum(p * q for p, q in zip(a[count:], b[count:], strict=True))
                for j, b in enumerate(rows)
            ]
            for a in rows
        ]
        if math.hypot(*x) > _FARTHEST or not (move := _downhill(hessian, gradient)):
            return None
        # A move is no longer than the point is far from the origin, so that it stays in the nearest valley.
        step = min(1, (1 + math.hypot(*x)) / (math.hypot(*move) or 1))
        for _ in range(_HALVINGS):
            if self._height(tuple(a - step * b for a, b in zip(x, move, strict=True))) < height:
                return [step * entry for entry in move]
            step /= 2
        return None


def _downhill(hessian: list[list[float]], gradient: list[float]) -> list[float] | None:
    """Newton's move, with as much of the identity added to the Hessian as makes f fall against it."""
    largest = max(abs(entry) for row in hessian for entry in row) or 1
    for shift in (0, *[largest * 10.0**power for power in range(-10, 3, 2)]):
        rows = [[a + (shift if i == j else 0) for j, a in enumerate(row)] for i, row in enumerate(hessian)]
        move = least_squares([[*row, slope] for row, slope in zip(rows, gradient, strict=True)])
        if move and sum(a * b for a, b in zip(move, gradient, strict=True)) > 0:
            return move
    return None
