"""One evaluator for formulas, over any kind of value: numbers, intervals, polynomials or arrays."""

from collections.abc import Callable, Mapping
from decimal import Decimal, Overflow, getcontext
from functools import lru_cache
from typing import Any, Generic, NamedTuple, TypeVar

from ..numbers import functions
from ..numbers.interval import Interval, interval_call, interval_power
from ..numbers.number import Number, Undefined
from ..numbers.signs import Condition
from .expression import Call, Constant, Expr, Gap, Letter, Name, Neg, Num, Power, Product, Quotient, Sum, walk
from .pieces import Pieces, adjacent, at_point

T = TypeVar("T")
_BESIDE_A_JOIN = Decimal("1e-11")


class Algebra(NamedTuple, Generic[T]):
    """What a kind of value must supply beside + − × ÷."""

    lift: Callable[[Number], T]
    power: Callable[[T, Number], T]
    variable_power: Callable[[T, T], T]
    call: Callable[[str, T], T]
    # From the node, and the means to evaluate its parts.
    pieces: Callable[[Pieces, Callable[[Expr], T]], T]


NUMBERS = Algebra[Number](lambda number: number, functions.power, functions.variable_power, functions.call, at_point)


class Evaluator(Generic[T]):
    """Evaluates formulas at one point, each shared subtree once. Raises Undefined outside the domain."""

    def __init__(self, algebra: Algebra[T], point: Mapping[str, T], known: Mapping[Expr, T] | None = None) -> None:
        self._algebra = algebra
        self._point = point
        self._known: dict[Expr, Any] = dict(known or {})

    def __call__(self, expr: Expr) -> T:
        try:
            result: T = self._value(expr)
        except Overflow:
            raise Undefined("overflow") from None
        return result

    def _value(self, expr: Expr) -> Any:
        if isinstance(expr, Name):
            return self._point[expr.name]
        if isinstance(expr, Num):
            return self._algebra.lift(expr.value)
        known = self._known.get(expr)
        if known is None:
            known = self._known[expr] = self._operate(expr) if expr.names else self._algebra.lift(constant_value(expr))
        return known

    def _operate(self, expr: Expr) -> Any:
        algebra, value, parts = self._algebra, self._value, expr.parts
        if isinstance(expr, (Product, Sum)):
            result = value(parts[0])
            for part in parts[1:]:
                result = result + value(part) if isinstance(expr, Sum) else result * value(part)
            return result
        match expr:
            case Neg():
                return -value(parts[0])
            case Power([base, exponent]) if exponent.names:
                return algebra.variable_power(value(base), value(exponent))
            case Power([base, exponent]):
                return algebra.power(value(base), constant_value(exponent))
            case Quotient([top, bottom]):
                return value(top) / value(bottom)
            case Call(function, argument):
                return algebra.call(function, value(argument))
            case Pieces():
                return algebra.pieces(expr, value)
            case Letter():
                return algebra.lift(expr.value)
            case Constant(name):
                return algebra.lift(functions.constant(name))
        raise TypeError(expr)


def constant_value(expr: Expr) -> Number:
    return expr.value if isinstance(expr, Num) else _constant_value(expr, getcontext().prec)


@lru_cache(maxsize=4096)
def _constant_value(expr: Expr, digits: int) -> Number:
    """Exact arithmetic on √2 or π is too slow to do again at every trial point."""
    try:
        value: Number = Evaluator(NUMBERS, {})._operate(expr)
    except Overflow:
        raise Undefined("overflow") from None
    return value


@lru_cache(maxsize=4)
def degrees(expr: Expr) -> Mapping[Expr, int | None]:
    """The degree, as written, of each subtree; None where it is no polynomial."""
    found: dict[Expr, int | None] = {}
    for node in walk(expr):
        inner = [degree for part in node.parts if (degree := found[part]) is not None]
        degree = None
        if not node.names:
            degree = 0
        elif len(inner) == len(node.parts):
            match node:
                case Name():
                    degree = 1
                case Sum() | Neg():
                    degree = max(inner)
                case Product():
                    degree = sum(inner)
                case Quotient([_, bottom]) if not bottom.names:
                    degree = inner[0]
                case Power([_, exponent]) if not exponent.names:
                    count = constant_value(exponent).integer
                    degree = inner[0] * count if count is not None and count >= 0 else None
        found[node] = degree
    return found


def _pieces_over(node: Pieces, value: Callable[[Expr], Interval]) -> Interval:
    """Across a join the function has a range, and so has the slope of a max or a min. Nothing else is sure to."""

    def signs(test: Condition[Gap]) -> frozenset[int]:
        gap = value(test.expr)
        if not (gap.low or gap.high):
            # Along a join, one piece holds throughout.
            return (test.signs - {0} or test.signs) if 0 in test.signs else frozenset()
        return frozenset(
            sign for sign, there in ((-1, gap.low < 0), (0, gap.low <= 0 <= gap.high), (1, gap.high > 0)) if there
        )

    places, source = adjacent(node, signs), node.source
    if len(places) > 1 and isinstance(source, Pieces) and (node.style == "cases" or source.source):
        raise Undefined("join")
    ranges = []
    for place in places:
        try:
            ranges.append(value(node.values[place]))
        except Undefined:
            # Such as √x just beyond the join at which its piece ends.
            gaps = [value(test.expr) for test in node.conditions[place]]
            if len(places) == 1 or not any(abs(gap).high < _BESIDE_A_JOIN for gap in gaps):
                raise
    if not ranges:
        raise Undefined("piece")
    return Interval(*[end for found in ranges for end in (found.low, found.high)])


INTERVALS = Algebra[Interval](
    lambda number: Interval(number.real),
    interval_power,
    lambda base, exponent: interval_call("exp", exponent * interval_call("ln", base)),
    interval_call,
    _pieces_over,
)
