"""A formula as it was written. Unlike a SymPy expression it keeps its order of terms, and x/x keeps its pole."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any

from ..numbers.number import Number
from ..numbers.signs import NEGATIVE, Condition, Signs, signs_of_product

_NO_NAMES: frozenset[str] = frozenset()


class Expr:
    """An immutable node. Derivatives share subtrees, so the hash, names and size are worked out once."""

    __slots__ = ("_hash", "_label", "names", "parts", "size")

    def __init__(self, *parts: Expr, label: Any = None) -> None:
        self.parts = parts
        self.names = _NO_NAMES
        self.size = 1
        for part in parts:
            self.size += part.size
            if not part.names <= self.names:
                self.names |= part.names
        self._label = label
        self._hash = hash((type(self), label, parts))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return (
            type(other) is type(self)
            and self._hash == other._hash
            and self._label == other._label
            and self.parts == other.parts
        )

    def __reduce__(self) -> tuple[Any, ...]:
        # Hashes differ from one process to the next, so a node is built anew.
        fields = getattr(self, "__match_args__", ())
        return type(self), self.parts if fields == ("parts",) else tuple(getattr(self, name) for name in fields)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self._label or ''}{list(self.parts) or ''})"

    def rebuilt(self, *parts: Expr) -> Expr:
        """The same operation on other operands."""
        return type(self)(*parts, label=self._label)


class Num(Expr):
    """A rational or a decimal. `places` is how many decimals it was written with, if it was written with any."""

    __slots__ = ("places", "value")
    __match_args__ = ("value", "places")

    def __init__(self, value: Number, places: int | None = None) -> None:
        size = (value.top, value.bottom) if value.rational else value.value
        super().__init__(label=(size, value.decimal, places))
        self.value = value
        self.places = places


class Name(Expr):
    __slots__ = ("name",)
    __match_args__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__(label=name)
        self.name = name
        self.names = frozenset((name,))


class Constant(Expr):
    """pi or e."""

    __slots__ = ("name",)
    __match_args__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__(label=name)
        self.name = name


class Letter(Constant):
    """A letter that is kept: a constant to the calculus, whose value is itself."""

    __slots__ = ("value",)
    __match_args__ = ("name", "value")

    def __init__(self, name: str, value: Number) -> None:
        super().__init__(name)
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Letter) and self.value == other.value

    __hash__ = Expr.__hash__


class Call(Expr):
    __slots__ = ("argument", "function")
    __match_args__ = ("function", "argument")

    def __init__(self, function: str, argument: Expr) -> None:
        super().__init__(argument, label=function)
        self.function = function
        self.argument = argument

    def rebuilt(self, *parts: Expr) -> Expr:
        return Call(self.function, *parts)


class Sum(Expr):
    __slots__ = ()
    __match_args__ = ("parts",)


class Product(Expr):
    __slots__ = ()
    __match_args__ = ("parts",)


class Neg(Expr):
    __slots__ = ()
    __match_args__ = ("parts",)


class Quotient(Expr):
    __slots__ = ()
    __match_args__ = ("parts",)


class Power(Expr):
    __slots__ = ()
    __match_args__ = ("parts",)


class Gap(Sum):
    """left − right, of a condition whose two sides are kept as they were typed."""

    __slots__ = ()

    @property
    def left(self) -> Expr:
        return self.parts[0]

    @property
    def right(self) -> Expr:
        return self.parts[1].parts[0]


def comparison(left: Expr, signs: Signs, right: Expr) -> Condition[Gap]:
    return Condition(Gap(left, Neg(right)), signs)


def reversed_comparison(condition: Condition[Gap]) -> Condition[Gap]:
    """a < b as b > a."""
    return comparison(condition.expr.right, signs_of_product(condition.signs, NEGATIVE), condition.expr.left)


def summands(expr: Expr) -> tuple[Expr, ...]:
    return expr.parts if isinstance(expr, Sum) else (expr,)


def sum_of(terms: Sequence[Expr]) -> Expr:
    return Sum(*terms) if len(terms) > 1 else terms[0] if terms else whole(0)


def whole(value: int) -> Num:
    return Num(Number(value))


def product_of(factors: Sequence[Expr]) -> Expr:
    return Product(*factors) if len(factors) > 1 else factors[0] if factors else whole(1)


def power_of(base: Expr, exponent: Fraction) -> Expr:
    return base if exponent == 1 else Power(base, Num(Number(exponent)))


def quotient_of(coefficient: Fraction, above: Sequence[Expr], below: Sequence[Expr]) -> Expr:
    """With the coefficient's two parts above and below the line, and no factor 1."""
    if abs(coefficient.numerator) != 1:
        above = [whole(abs(coefficient.numerator)), *above]
    if coefficient.denominator != 1:
        below = [whole(coefficient.denominator), *below]
    result = Quotient(product_of(above), product_of(below)) if below else product_of(above)
    return Neg(result) if coefficient < 0 else result


def walk(expr: Expr) -> Iterator[Expr]:
    """Each distinct subtree once, operands before the operation."""
    seen: set[Expr] = set()
    stack = [(expr, False)]
    while stack:
        node, expanded = stack.pop()
        if expanded:
            yield node
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack += [(part, False) for part in reversed(node.parts)]


def substitute(expr: Expr, values: Mapping[str, Expr]) -> Expr:
    if expr.names.isdisjoint(values):
        return expr
    if isinstance(expr, Name):
        return values[expr.name]
    return expr.rebuilt(*[substitute(part, values) for part in expr.parts])
