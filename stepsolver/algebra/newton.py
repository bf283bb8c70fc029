"""Newton's method for a system of equations, in floats or in Numbers."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from ..numbers.number import Number
from .linear import Vector

Real = TypeVar("Real", float, Number)
# A move shorter than this share of the point's size leaves an error that the digits carried do not show.
SETTLED = Decimal("1e-30")


class Attempt(NamedTuple, Generic[Real]):
    """The last point, and the length of the move that led to it."""

    x: tuple[Real, ...]
    move: Decimal
    settled: bool


def newton(
    move_at: Callable[[tuple[Real, ...]], Sequence[Real] | None],
    start: tuple[Real, ...],
    steps: int,
    tolerance: Decimal = SETTLED,
) -> Attempt[Real]:
    """Repeat x ← x − `move_at`(x), which solves J·move = F there, or gives None to break off."""
    last = Attempt(start, Decimal("Infinity"), False)
    while steps and not last.settled and (move := move_at(last.x)) is not None:
        x, length = tuple([a - b for a, b in zip(last.x, move, strict=True)]), _length(move)
        last, steps = Attempt(x, length, length <= tolerance * (1 + _length(x))), steps - 1
    return last


def without_dust(x: Vector) -> Vector:
    """With 0 for each coordinate that is no more than the error of a settled point."""
    return tuple(entry if abs(entry.real) > SETTLED else Number(Decimal(0)) for entry in x)


def _length(vector: Sequence[Real]) -> Decimal:
    return sum((Decimal(entry.real) ** 2 for entry in vector), Decimal(0)).sqrt()
