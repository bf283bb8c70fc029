"""The sign of an expression in one unknown at all points close to a given one, on one side."""

from collections.abc import Callable
from contextlib import suppress
from math import lcm

import sympy

from ..errors import TooHard
from ..formulas.bridge import Sym, size
from ..numbers.number import ZERO, Number, Undefined
from ..numbers.signs import sign_of, signs_of_power
from .limits import T, growth
from .region import Region
from .smoothness import singular_parts
from .terms import derivative_of, factored
from .values import Values, value_at

_HIGHEST_ORDER, _LARGEST_DERIVATIVE = 8, 600


def sign_beside(expr: Sym, x: Sym, at: Values, side: int) -> int:
    """From its factors and their derivatives at the point, which may be a numerical root. Raises TooHard."""
    with suppress(Undefined):
        if (value := value_at(expr, at)) or x not in expr.free_symbols:
            return value.sign
    constant, powers = factored(_without_bars(expr, x, lambda inner: sign_beside(inner, x, at, side)))
    sign = sign_of(constant)
    for base, count in powers:
        signs = signs_of_power(frozenset({_of_factor(base, x, at, side)}), count)
        if not signs:
            raise TooHard
        sign *= min(signs)
    return sign


def _of_factor(factor: Sym, x: Sym, at: Values, side: int) -> int:
    if value := value_at(factor, at):
        return value.sign
    if not all(value_at(part.expr, at) for part in singular_parts(factor)):
        raise TooHard
    return _by_derivatives(factor, x, at, side)


def _by_derivatives(expr: Sym, x: Sym, at: Values, side: int) -> int:
    value, order = first_derivative_not_zero(expr, x, at)
    return value.sign * (side if order % 2 else 1)


def first_derivative_not_zero(expr: Sym, x: Sym, at: Values) -> tuple[Number, int]:
    """Its value at the point and its order, which is 0 for the expression itself. Raises TooHard."""
    with suppress(Undefined):
        for order in range(_HIGHEST_ORDER + 1):
            if value := value_at(expr, at):
                return value, order
            if size(expr := derivative_of(expr, x)) > _LARGEST_DERIVATIVE:
                break
    raise TooHard


def sign_near_zero(expr: Sym, letters: Region, values: Values) -> int:
    """The sign for all small t > 0, where it may have a root of t or a pole. Raises TooHard if that is not plain."""
    with suppress(TooHard):
        return growth(expr.xreplace({T: 1 / T}), letters).sign
    expr = without_bars_near_zero(expr, letters, values)
    # In t², a root of t has derivatives too.
    index = lcm(*[int(p.exp.q) for p in expr.atoms(sympy.Pow) if p.base == T and p.exp.is_Rational])
    return _by_derivatives(expr.xreplace({T: T**index}), T, {**values, T.name: ZERO}, 1)


def without_bars_near_zero(expr: Sym, letters: Region, values: Values) -> Sym:
    """As it is for all small t > 0."""
    return _without_bars(expr, T, lambda inner: sign_near_zero(inner, letters, values))


def _without_bars(expr: Sym, x: Sym, sign: Callable[[Sym], int]) -> Sym:
    """With u or −u for each |u| that holds x, innermost first."""
    while moduli := [node for node in expr.atoms(sympy.Abs) if x in node.free_symbols]:
        modulus = min(moduli, key=size)
        expr = expr.xreplace({modulus: sign(modulus.args[0]) * modulus.args[0]})
    return expr
