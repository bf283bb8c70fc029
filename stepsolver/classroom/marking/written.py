"""Whether a written value is right: exactly, or to the places that were written."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from copy import copy
from decimal import Decimal
from fractions import Fraction

from ...algebra.linear import Vector
from ...formulas.evaluate import NUMBERS, Evaluator, constant_value
from ...formulas.expression import Expr, Num, walk
from ...numbers.number import Number, Undefined
from ..reading.tolerance import Tolerance
from ..reading.work.values import places

Values = Mapping[str, Number]
# As a count of places: a component that the work does not give.
_ANY = -(10**6)
_NOISE = Decimal("1e-18")


class Written:
    """The forms of one value on one line, such as a fraction and its decimal. A student may go on from any."""

    def __init__(self, forms: Sequence[Sequence[Expr]]) -> None:
        self._tolerance: Tolerance | None = None
        self._forms = [[(_number(part), places(part)) for part in form] for form in forms]
        self.values: list[Vector] = [tuple(number for number, _ in form) for form in self._forms]

    def within(self, axis: int, rest: Vector | None) -> "Written":
        """One component, as a vector whose other components pass for right."""
        if rest is not None:
            self._forms = [[form[0] if i == axis else (x, _ANY) for i, x in enumerate(rest)] for form in self._forms]
            self.values = [tuple(number for number, _ in form) for form in self._forms]
        return self

    def roughly(self) -> "Written":
        """With the whole numbers of its last form taken as rounded to two places, as in ∇f ≈ (0, 0)."""
        self._forms[-1] = [
            (number, 2 if count is None and number.integer is not None else count) for number, count in self._forms[-1]
        ]
        return self

    def tolerating(self, tolerance: Tolerance) -> "Written":
        """The same, with each decimal right if it is within the tolerance."""
        other = copy(self)
        other._tolerance = tolerance
        return other

    def _is_right(self, number: Number, count: int | None, true: Number) -> bool:
        return _agrees(number, count, true) or bool(
            self._tolerance and count is not None and self._tolerance.allows(number, true)
        )

    def agreements(self, value: Vector) -> list[bool]:
        """For each component, whether every form of it is right."""
        return [all(self._is_right(*form[axis], true) for form in self._forms) for axis, true in enumerate(value)]

    def matches(self, value: Vector | None) -> bool:
        return value is not None and len(value) == len(self.values[0]) and all(self.agreements(value))

    def _right_but_for(self, value: Vector, fault: Callable[[Number, int | None, Number], bool]) -> bool:
        pairs = (pair for form in self._forms for pair in zip(form, value, strict=True))
        return all(_agrees(number, count, true) or fault(number, count, true) for (number, count), true in pairs)

    def is_truncation_of(self, value: Vector) -> bool:
        return self._right_but_for(
            value, lambda n, count, true: count is not None and 0 < (true - n) * true.sign < 2 * _half(count)
        )

    def is_near(self, value: Vector) -> bool:
        """Right, but for whole numbers or fractions that are within a hundredth of the truth."""
        return self._right_but_for(value, lambda n, count, true: count is None and abs(true - n) * 100 < 1)

    def is_within_a_hundredth(self, value: Vector | None) -> bool:
        """Of the largest component of the value."""
        if value is None or len(value) != len(self.values[0]):
            return False
        size = max(abs(entry.real) for entry in value)
        return self._right_but_for(value, lambda n, _, true: abs(true.real - n.real) * 100 <= size)

    def is_coarse_for(self, value: Vector | None) -> bool:
        """Whether every form of a number is further from it than a tenth of its size."""
        return value is not None and all(abs(form[0] - value[0]) * 10 > abs(value[0]) for form in self.values)

    @property
    def is_exact(self) -> bool:
        return all(count is None for form in self._forms for _, count in form)

    @property
    def slack(self) -> Vector:
        """How far rounding may have moved each component."""
        return tuple(Number(0) if count is None else _half(count) for _, count in self._forms[-1])

    @property
    def is_consistent(self) -> bool:
        return any(map(self.matches, self.values))


def _number(part: Expr) -> Number:
    return constant_value(part).in_decimals() if places(part) is not None else constant_value(part)


def _agrees(number: Number, count: int | None, true: Number) -> bool:
    if count == _ANY:
        return True
    # A half may be rounded either way.
    return not number - true if count is None else abs(number - true) <= _half(count)


def _half(count: int) -> Number:
    return Number(Fraction(10) ** -count / 2)


def is_same_function(
    formula: Expr, true: Callable[[Values], Number], samples: Iterable[Values], up_to_a_factor: bool = False
) -> bool:
    """At every sample where both have a value, and to the places that the formula's decimals were written to."""
    decimals = [node for node in walk(formula) if isinstance(node, Num) and node.places][:60]
    nudged = [_nudged(formula, node) for node in decimals]
    rows = []
    for sample in samples:
        with suppress(Undefined):
            value, *others = (Evaluator(NUMBERS, sample)(expr).real for expr in (formula, *nudged))
            # The tenth is for what the first order leaves out.
            rows.append((value, true(sample).real, sum(abs(other - value) for other in others) * Decimal("1.1")))
    if not rows:
        return False
    if up_to_a_factor:
        first, right, spare = max(rows, key=lambda row: abs(row[1]))
        rows = [(w * right, r * first, slack * abs(right) + spare * abs(r)) for w, r, slack in rows] if first else rows
    return all(abs(w - r) <= slack + (abs(w) + abs(r)) * _NOISE + _NOISE**2 for w, r, slack in rows)


def _nudged(expr: Expr, number: Num) -> Expr:
    if expr == number:
        return Num(number.value + _half(number.places or 0))
    return expr.rebuilt(*[_nudged(part, number) for part in expr.parts]) if expr.parts else expr
