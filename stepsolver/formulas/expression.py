"""A formula as it was written. Unlike a SymPy expression it keeps its order of terms, and x/x keeps its pole."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from ..numbers.number import Number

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


def whole(value: int) -> Num:
    return Num(Number(value))


def product_of(factors: list[Expr]) -> Expr:
    return factors[0] if len(factors) == 1 else Product(*factors)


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
