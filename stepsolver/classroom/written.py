"""Whether a written value is right: exactly, or to the places that were written."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from ..calculus.evaluate import constant_value
from ..calculus.expression import Expr
from ..calculus.linear import Vector
from ..calculus.number import Number
from ..reading.handwork import places


class Written:
    """The forms of one value on one line, such as a fraction and its decimal. A student may go on from any."""

    def __init__(self, forms: Sequence[Sequence[Expr]]) -> None:
        self._forms = [[(_number(part), places(part)) for part in form] for form in forms]
        self.values: list[Vector] = [tuple(number for number, _ in form) for form in self._forms]

    def agreements(self, value: Vector) -> list[bool]:
        """For each component, whether every form of it is right."""
        return [all(_agrees(*form[axis], true) for form in self._forms) for axis, true in enumerate(value)]

    def matches(self, value: Vector | None) -> bool:
        return value is not None and all(self.agreements(value))

    def _right_but_for(self, value: Vector, fault: Callable[[Number, int | None, Number], bool]) -> bool:
        pairs = (pair for form in self._forms for pair in zip(form, value, strict=True))
        return all(_agrees(number, count, true) or fault(number, count, true) for (number, count), true in pairs)

    def is_truncation_of(self, value: Vector) -> bool:
        return self._right_but_for(
            value, lambda n, count, true: count is not None and 0 < (true - n) * true.sign * 10**count < 1
        )

    def is_near(self, value: Vector) -> bool:
        """Right, but for whole numbers or fractions that are within a hundredth of the truth."""
        return self._right_but_for(value, lambda n, count, true: count is None and abs(true - n) * 100 < 1)

    @property
    def is_consistent(self) -> bool:
        return any(map(self.matches, self.values))


def _number(part: Expr) -> Number:
    return constant_value(part).in_decimals() if places(part) else constant_value(part)


def _agrees(number: Number, count: int | None, true: Number) -> bool:
    # A half may be rounded either way.
    return not number - true if count is None else abs(number - true) <= Number(Fraction(1, 2 * 10**count))
