"""The sign of an expression in one unknown at all points close to a given one, on one side."""

from contextlib import suppress

import sympy

from ..errors import TooHard
from ..formulas.bridge import Sym, size
from ..numbers.number import Undefined
from ..numbers.signs import signs_of_power
from .smoothness import singular_parts
from .terms import derivative_of, factored
from .values import Values, value_at

_HIGHEST_ORDER, _LARGEST_DERIVATIVE = 8, 400


def sign_beside(expr: Sym, x: Sym, at: Values, side: int) -> int:
    """From its factors and their derivatives at the point, which may be a numerical root. Raises TooHard."""
    with suppress(Undefined):
        if (value := value_at(expr, at)) or x not in expr.free_symbols:
            return value.sign
    while moduli := [node for node in expr.atoms(sympy.Abs) if x in node.free_symbols]:
        inner = min(moduli, key=size)
        expr = expr.xreplace({inner: sign_beside(inner.args[0], x, at, side) * inner.args[0]})
    constant, powers = factored(expr)
    sign = 1 if constant > 0 else -1 if constant else 0
    for base, count in powers:
        signs = signs_of_power(frozenset({_of_factor(base, x, at, side)}), count)
        if not signs:
            raise TooHard
        sign *= min(signs)
    return sign


def _of_factor(factor: Sym, x: Sym, at: Values, side: int) -> int:
    if value := value_at(factor, at):
        return value.sign
    if all(value_at(part.expr, at) for part in singular_parts(factor)):
        for order in range(1, _HIGHEST_ORDER):
            if size(factor := derivative_of(factor, x)) > _LARGEST_DERIVATIVE:
                break
            if value := value_at(factor, at):
                return value.sign * (side if order % 2 else 1)
    raise TooHard
