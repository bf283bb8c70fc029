"""Functions in pieces: cases, max and min. Which piece holds a point, and what happens at a join."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, product
from typing import Literal, NamedTuple

from ..numbers.number import Number, Undefined
from ..numbers.signs import NONNEGATIVE, NONPOSITIVE, Condition, Signs
from .expression import Expr, Gap, comparison, reversed_comparison, walk, whole

Style = Literal["cases", "max", "min"]
_MOST_BRANCHES = 16


class Pieces(Expr):
    """The first of `values` whose conditions all hold. `source` is the function that this is the derivative of."""

    __slots__ = ("conditions", "source", "style", "values")
    __match_args__ = ("style", "values", "conditions", "source")

    def __init__(
        self,
        style: Style,
        values: Sequence[Expr],
        conditions: Sequence[Sequence[Condition[Gap]]],
        source: Expr | None = None,
    ) -> None:
        self.style, self.values, self.conditions = style, tuple(values), tuple(map(tuple, conditions))
        self.source = source
        sides = [side for tests in conditions for test in tests for side in (test.expr.left, test.expr.right)]
        shape = tuple(tuple(test.signs for test in tests) for tests in conditions)
        super().__init__(*values, *sides, *filter(None, [source]), label=(style, shape))

    def rebuilt(self, *parts: Expr) -> Expr:
        rest = iter(parts[len(self.values) :])
        conditions = [[comparison(next(rest), test.signs, next(rest)) for test in tests] for tests in self.conditions]
        return Pieces(self.style, parts[: len(self.values)], conditions, next(rest, None))


def extreme(style: Literal["max", "min"], values: Sequence[Expr]) -> Pieces:
    signs = NONNEGATIVE if style == "max" else NONPOSITIVE

    def beats(a: Expr, b: Expr) -> Condition[Gap]:
        return comparison(a, signs, b) if a.names else reversed_comparison(comparison(a, signs, b))

    return Pieces(style, values, [[beats(a, b) for j, b in enumerate(values) if i != j] for i, a in enumerate(values)])


def hinged(expr: Expr) -> Expr | None:
    """The u of max(0, u) or min(0, u)."""
    if not isinstance(expr, Pieces) or expr.style == "cases" or expr.source or len(expr.values) != 2:
        return None
    others = [value for value in expr.values if value != whole(0)]
    return others[0] if len(others) == 1 else None


def holder(node: Pieces, sign: Callable[[Condition[Gap]], int]) -> int:
    for place, tests in enumerate(node.conditions):
        if all(sign(test) in test.signs for test in tests):
            return place
    raise Undefined("piece")


def adjacent(node: Pieces, signs: Callable[[Condition[Gap]], Signs]) -> list[int]:
    """The pieces that hold somewhere at or beside a place where each gap may have these signs."""
    found = []
    for place, tests in enumerate(node.conditions):
        possible = [(signs(test), test.signs) for test in tests]
        if all(have & (allowed | {0}) for have, allowed in possible):
            found.append(place)
            if all(have <= allowed - {0} for have, allowed in possible):
                break
    return found


def sign_at(value: Callable[[Expr], Number]) -> Callable[[Condition[Gap]], int]:
    return lambda test: (value(test.expr.left) - value(test.expr.right)).presumed_sign(max(test.signs, key=abs) or 1)


def beside(node: Pieces, value: Callable[[Expr], Number]) -> list[int]:
    """More than one piece at a join."""
    sign = sign_at(value)
    return adjacent(node, lambda test: frozenset({sign(test)}))


def at_point(node: Pieces, value: Callable[[Expr], Number]) -> Number:
    """A derivative has a value at a join only if the pieces agree there, in it and in all that it comes from."""
    own = holder(node, sign_at(value))
    if node.source is None or len(places := beside(node, value)) == 1:
        return value(node.values[own])
    # A piece that holds at single points has no slope of its own.
    wide = [place for place in places if all(test.signs != {0} for test in node.conditions[place])] or places
    level: Expr | None = node
    while isinstance(level, Pieces):
        first, *rest = (value(level.values[place]) for place in (wide if level.source else places))
        if any(other - first for other in rest):
            raise Undefined("join")
        level = level.source
    return value(node.values[wide[0]])


def within(expr: Expr) -> Iterator[Pieces]:
    return (node for node in walk(expr) if isinstance(node, Pieces) and node.names)


def selected(expr: Expr, value: Callable[[Expr], Number]) -> Expr:
    """With each function in pieces replaced by the piece that applies."""
    if isinstance(expr, Pieces):
        wide = [place for place in beside(expr, value) if all(test.signs != {0} for test in expr.conditions[place])]
        own = holder(expr, sign_at(value))
        return selected(expr.values[wide[0] if expr.source and wide and own not in wide else own], value)
    return expr.rebuilt(*[selected(part, value) for part in expr.parts]) if expr.parts else expr


def branches(expr: Expr, value: Callable[[Expr], Number]) -> list[Expr]:
    """The formula with each choice among the pieces that meet at the point; none if there are too many."""
    found = list(islice(_branches(expr, value), _MOST_BRANCHES + 1))
    return found if len(found) <= _MOST_BRANCHES else []


def _branches(expr: Expr, value: Callable[[Expr], Number]) -> Iterator[Expr]:
    if isinstance(expr, Pieces):
        for place in beside(expr, value):
            yield from _branches(expr.values[place], value)
    elif expr.parts:
        choices = [list(islice(_branches(part, value), _MOST_BRANCHES + 1)) for part in expr.parts]
        yield from (expr.rebuilt(*parts) for parts in product(*choices))
    else:
        yield expr


class Holding(NamedTuple):
    """The piece of `node` that holds a point, and whether the point is on a join."""

    node: Pieces
    place: int
    join: bool


def holdings(expr: Expr, value: Callable[[Expr], Number]) -> list[Holding]:
    """Those inside a piece that does not apply are left out."""
    if not isinstance(expr, Pieces):
        return list(dict.fromkeys(found for part in expr.parts if part.names for found in holdings(part, value)))
    place = holder(expr, sign_at(value))
    return [Holding(expr, place, len(beside(expr, value)) > 1), *holdings(expr.values[place], value)]
