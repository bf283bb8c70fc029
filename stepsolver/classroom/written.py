"""Whether a written value is right: exactly, or to the places that were written."""

from fractions import Fraction

from ..calculus.evaluate import constant_value
from ..calculus.expression import Expr
from ..calculus.linear import Vector
from ..calculus.number import Number
from ..reading.handwork import Line, places


class Written:
    def __init__(self, line: Line) -> None:
        self._forms = [[(_number(part), places(part)) for part in form] for form in line.forms]
        # The first form is the exact one, if there is one.
        self.value: Vector = tuple(number for number, _ in self._forms[0])

    def agreements(self, value: Vector) -> list[bool]:
        """For each component, whether every form of it is right."""
        return [all(_agrees(*form[axis], true) for form in self._forms) for axis, true in enumerate(value)]

    def matches(self, value: Vector | None) -> bool:
        return value is not None and all(self.agreements(value))

    def is_truncation_of(self, value: Vector) -> bool:
        return all(
            _agrees(number, count, true)
            or (count and 0 < (abs(true) - abs(number)) * 10**count < 1 and number.sign != -true.sign)
            for (number, count), true in zip(self._forms[-1], value, strict=True)
        )

    def is_near(self, value: Vector) -> bool:
        """Right, but for whole numbers or fractions that are within a hundredth of the truth."""
        return all(
            _agrees(number, count, true) or (count is None and abs(true - number) * 100 < 1)
            for (number, count), true in zip(self._forms[0], value, strict=True)
        )


def _number(part: Expr) -> Number:
    return constant_value(part).in_decimals() if places(part) else constant_value(part)


def _agrees(number: Number, count: int | None, true: Number) -> bool:
    # A half may be rounded either way.
    return not number - true if count is None else abs(number - true) <= Number(Fraction(1, 2 * 10**count))
