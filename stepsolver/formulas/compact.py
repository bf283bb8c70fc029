"""Sums over data and matrix formulas as they were written. The calculus gets them multiplied out."""

from collections.abc import Mapping
from typing import NamedTuple

from .expression import Expr, Name

# Rows of entries. A vector is a column.
Array = tuple[tuple[Expr, ...], ...]


class Summation(Expr):
    """Without bounds, the sum runs over all the data."""

    __slots__ = ("body", "bounds", "index")
    __match_args__ = ("index", "body", "bounds")

    def __init__(self, index: str, body: Expr, bounds: tuple[Expr, ...] = ()) -> None:
        super().__init__(body, *bounds, label=index)
        self.index, self.body, self.bounds = index, body, bounds

    def rebuilt(self, *parts: Expr) -> Expr:
        return Summation(self.index, parts[0], parts[1:])


class Element(Expr):
    """y_i or, `raised`, y^(i)."""

    __slots__ = ("indices", "name", "raised")
    __match_args__ = ("name", "indices", "raised")

    def __init__(self, name: str, indices: tuple[Expr, ...], raised: bool = False) -> None:
        super().__init__(Name(name), *indices, label=raised)
        self.name, self.indices, self.raised = name, indices, raised

    def rebuilt(self, *parts: Expr) -> Expr:
        return Element(self.name, parts[1:], self.raised)


class Transposed(Expr):
    __slots__ = ()
    __match_args__ = ("parts",)


class Norm(Expr):
    """`order` is the subscript: 1, 2, or empty for 2."""

    __slots__ = ("inner", "order")
    __match_args__ = ("inner", "order")

    def __init__(self, inner: Expr, order: str = "") -> None:
        super().__init__(inner, label=order)
        self.inner, self.order = inner, order

    def rebuilt(self, *parts: Expr) -> Expr:
        return Norm(parts[0], self.order)


class Term(NamedTuple):
    """One term of a sum, with the factor before the sum, and the data that it reads."""

    number: int
    expr: Expr
    data: Mapping[Element, tuple[Expr, ...]]


class Compact(NamedTuple):
    written: Expr
    data: Mapping[str, Array]
    # The name that stands for a vector of variables, and those variables.
    vector: str
    components: tuple[str, ...]
    # The gradient in the writer's own terms, where it has such a form: as one vector, or by components.
    gradient: Expr | Mapping[str, Expr] | None
    # Of the one sum in f, if it has few terms, and the letter that counts them.
    terms: tuple[Term, ...] = ()
    index_name: str = ""
