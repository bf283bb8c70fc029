"""The term that rules an expression in t > 0, as t grows without bound."""

from fractions import Fraction
from typing import NamedTuple

import sympy

from ..errors import TooHard
from ..formulas.bridge import Sym
from .region import Region
from .terms import Monomial, degree, factored, is_zero, terms, written

T = sympy.Symbol("#t", positive=True)
_BOUNDED = (sympy.sin, sympy.cos, sympy.atan, sympy.tanh)
_HIGHEST_EXPONENT = 4


class Growth(NamedTuple):
    """Like sign·exp(a₄t⁴ + … + a₁t)·t^b·(ln t)^c, with `order` (a₄, …, a₁, b, c)."""

    sign: int
    order: tuple[Fraction, ...]

    @property
    def vanishes(self) -> bool:
        return self.order < _STEADY or not self.sign

    @property
    def infinite_sign(self) -> int:
        """±1 if it tends to ±∞, and 0 if it stays bounded."""
        return self.sign if self.order > _STEADY else 0


_STEADY = (Fraction(0),) * (_HIGHEST_EXPONENT + 2)


def _order(place: int) -> tuple[Fraction, ...]:
    return tuple(Fraction(i == place % len(_STEADY)) for i in range(len(_STEADY)))


def growth(expr: Sym, letters: Region) -> Growth:
    """As t → ∞. Raises TooHard where that is not plain."""
    if is_zero(expr):
        return Growth(0, _STEADY)
    parts = terms(expr)
    orders = [(_of_monomial(monomial, letters), monomial) for monomial in parts]
    top = max(found.order for found, _ in orders)
    leading = {monomial: found.sign for found, monomial in orders if found.order == top}
    plain = all(k == T or k.func is sympy.exp or T not in k.free_symbols for monomial in leading for k, _ in monomial)
    if any(kernel.func in _BOUNDED and T in kernel.free_symbols for monomial in leading for kernel, _ in monomial):
        raise TooHard
    if len(leading) == 1 or plain:
        signs = letters.signs(sympy.Add(*[_fixed(m, parts[m] * sign) for m, sign in leading.items()]))
        if len(signs) == 1 and 0 not in signs:
            return Growth(min(signs), top)
    constant, powers = factored(expr)
    if len(powers) == 1 and powers[0][1] == 1:
        raise TooHard
    whole = _of_monomial(frozenset(powers), letters)
    fixed = letters.signs(_fixed(frozenset(powers), constant))
    if len(fixed) > 1:
        raise TooHard
    return Growth(whole.sign * min(fixed), whole.order)


def _fixed(monomial: Monomial, coefficient: Fraction) -> Sym:
    return written({frozenset(pair for pair in monomial if T not in pair[0].free_symbols): coefficient})


def _of_monomial(monomial: Monomial, letters: Region) -> Growth:
    sign, order = 1, _STEADY
    for kernel, count in monomial:
        if T in kernel.free_symbols and not (kernel.func in _BOUNDED and count > 0):
            own = _of_kernel(kernel, letters)
            if own.sign < 0 and count.denominator % 2 == 0:
                raise TooHard
            sign *= own.sign if count.numerator % 2 else 1
            order = tuple(a + b * count for a, b in zip(order, own.order, strict=True))
    return Growth(sign, order)


def _of_kernel(kernel: Sym, letters: Region) -> Growth:
    if kernel == T:
        return Growth(1, _order(-2))
    if kernel.is_Add or kernel.is_Mul:
        return growth(kernel, letters)
    inner = kernel.args[0]
    if kernel.func is sympy.exp and inner.as_base_exp()[0] == T and (count := degree(inner, [T])):
        if count <= _HIGHEST_EXPONENT:
            return Growth(1, _order(_HIGHEST_EXPONENT - count))
    elif isinstance(kernel, sympy.Abs):
        return Growth(1, growth(inner, letters).order)
    elif kernel.func is sympy.log:
        sign, order = growth(inner, letters)
        if sign > 0 and order[-2] and not any(order[:-2]):
            return Growth(1 if order[-2] > 0 else -1, _order(-1))
    raise TooHard
