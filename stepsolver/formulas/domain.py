"""The one analysis of where a formula, or its derivative, may have no value."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ..numbers.functions import has_real_root
from ..numbers.number import Number
from ..numbers.signs import ANY, NIL, NONNEGATIVE, NONZERO, POSITIVE, Condition
from .evaluate import constant_value
from .expression import Call, Expr, Neg, Power, Quotient, Sum, walk, whole
from .pieces import Pieces


class Singularity(NamedTuple):
    """`operation` has a value only where `condition` holds, and may have no derivative where its expression is 0.

    The condition is strict at a pole, weak at an edge of the domain, and allows any sign at a kink or a join.
    """

    condition: Condition[Expr]
    operation: Expr


def singularities(formula: Expr) -> Iterator[Singularity]:
    """Innermost first."""
    for node in walk(formula):
        yield from (Singularity(condition, node) for condition in _conditions(node) if condition.expr.names)


def _conditions(node: Expr) -> Sequence[Condition[Expr]]:
    one = whole(1)
    match node:
        case Quotient([_, Call("ln", inner)]):
            return [Condition(Sum(inner, Neg(one)), NONZERO)]
        case Quotient([_, bottom]):
            return [Condition(bottom, NONZERO)]
        case Power([base, exponent]) if base.names:
            return _of_power(base, None if exponent.names else constant_value(exponent))
        case Call("abs", inner):
            return [Condition(inner, ANY)]
        case Call("ln", inner):
            return [Condition(inner, POSITIVE)]
        case Call("tan", inner):
            return [Condition(Call("cos", inner), NONZERO)]
        case Call("acosh", inner):
            return [Condition(Sum(inner, Neg(one)), NONNEGATIVE)]
        case Call("asin" | "acos" | "atanh" as function, inner):
            signs = POSITIVE if function == "atanh" else NONNEGATIVE
            return [Condition(Sum(one, side), signs) for side in (inner, Neg(inner))]
        case Pieces(_, _, conditions):
            return [Condition(test.expr, ANY) for tests in conditions for test in tests]
    return []


def _of_power(base: Expr, exponent: Number | None) -> list[Condition[Expr]]:
    """`exponent` is None if it varies."""
    if exponent is None:
        return [Condition(base, POSITIVE)]
    if exponent.conditions:
        return [Condition(base, NONNEGATIVE if exponent.signs == POSITIVE else POSITIVE)]
    if exponent.integer is not None and exponent.sign >= 0:
        return []
    signs = ANY if has_real_root(exponent) else NONNEGATIVE
    return [Condition(base, signs - NIL if exponent.sign < 0 else signs)]
