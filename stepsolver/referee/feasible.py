"""The feasible set as the referee sees it: which points are in it, and how to step onto it from one that is not."""

from collections.abc import Callable, Sequence
from typing import Generic, NamedTuple, TypeVar

from ..numbers.number import Number
from ..numbers.signs import NIL, NONZERO, Condition, sign_of

Real = TypeVar("Real", float, Number)
# None where it has no value.
Function = Callable[[Sequence[Real]], Real | None]


class Precision(NamedTuple, Generic[Real]):
    """The sizes that suit one kind of number. Each is a share of the size of the point."""

    lift: Callable[[float], Real]
    # The width of a finite difference; how far inside an inequality to aim; a move that is too short to count.
    width: float
    inside: float
    settled: float
    # Few enough that Newton's method cannot creep up to a multiple root, where a small residue proves nothing.
    steps: int


class FeasibleSet(Generic[Real]):
    def __init__(self, conditions: Sequence[Condition[Function[Real]]], precision: Precision[Real]) -> None:
        self.equations: list[Function[Real]] = [c.expr for c in conditions if c.signs == NIL]
        self.inequalities: list[Condition[Function[Real]]] = [c for c in conditions if c.signs != NIL]
        self._precision: Precision[Real] = precision

    def contains(self, x: Sequence[Real]) -> bool:
        """As it stands, with no allowance for rounding."""
        on_equations = all(meets(function(x), NIL) for function in self.equations)
        return on_equations and all(meets(function(x), signs) for function, signs in self.inequalities)

    def onto(self, start: Sequence[Real], held: Sequence[Function[Real]] = ()) -> Sequence[Real] | None:
        """A feasible point near `start`, by Newton's method; None if none is found. Those `held` are made 0 too."""
        x, precision = start, self._precision
        # Each function to be made 0, with the side of 0 on which it is to end.
        aims: dict[Function[Real], int] = {}
        for function in self.equations + list(held):
            aims[function] = 0
        settled = not aims
        for _ in range(precision.steps):
            broken = [c for c in self.inequalities if not meets(c.expr(x), c.signs)]
            if settled and not broken:
                return x
            if any(c.signs == NONZERO for c in broken):
                return None
            aims |= {c.expr: 1 if 1 in c.signs else -1 for c in broken}
            size = max(abs(float(entry)) for entry in x) + 1
            if (move := self._move(x, aims, size)) is None:
                return None
            settled = max(abs(float(entry)) for entry in move) <= precision.settled * size
            x = [a - b for a, b in zip(x, move, strict=True)]
        return None

    def _move(self, x: Sequence[Real], aims: dict[Function[Real], int], size: float) -> list[Real] | None:
        """The shortest move that meets the linearized aims, by Gram-Schmidt."""
        lift, zero = self._precision.lift, self._precision.lift(0)
        move, basis = [zero] * len(x), list[tuple[list[Real], Real]]()
        for function, side in aims.items():
            value = function(x)
            row = None if value is None else gradient(function, x, value, lift(self._precision.width * size))
            if value is None or row is None or not (steepest := max(abs(float(entry)) for entry in row)) < 1e150:
                return None
            rest = row
            for other, square in basis:
                share = _dot(rest, other) / square
                rest = [a - b * share for a, b in zip(rest, other, strict=True)]
            wanted = value - lift(side * self._precision.inside * size * steepest) - _dot(row, move)
            if float(square := _dot(rest, rest)) > 1e-12 * steepest**2:
                move = [a + b * (wanted / square) for a, b in zip(move, rest, strict=True)]
                basis.append((rest, square))
            elif not side and not (steepest and abs(float(wanted)) <= self._leeway(move, size) * steepest):
                # This equation runs parallel to the others, and does not just repeat them.
                return None
        return move

    def _leeway(self, move: Sequence[Real], size: float) -> float:
        return self._precision.settled * size + max(abs(float(entry)) for entry in move) / 2


def meets(value: float | Number | None, signs: frozenset[int]) -> bool:
    """A Number that is 0 only to the digits carried meets nothing."""
    if value is None or (isinstance(value, Number) and not (value or value.exact)):
        return False
    return (value.sign if isinstance(value, Number) else sign_of(value)) in signs


def gradient(function: Function[Real], x: Sequence[Real], value: Real, width: Real) -> list[Real] | None:
    """By forward differences."""
    slopes = []
    for axis in range(len(x)):
        moved = list(x)
        moved[axis] += width
        if (ahead := function(moved)) is None:
            return None
        slopes.append((ahead - value) / width)
    return slopes


def _dot(a: Sequence[Real], b: Sequence[Real]) -> Real:
    total = a[0] * b[0]
    for axis in range(1, len(a)):
        total += a[axis] * b[axis]
    return total
