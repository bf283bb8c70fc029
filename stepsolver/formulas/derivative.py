"""Exact derivatives that keep the writer's form.

SymPy differentiates one operation at a time, with its operands masked by letters, and the chain rule joins the
pieces. So (1 − x)² gives −2(1 − x), nothing is expanded, and the cost grows gently with nesting.
"""

from decimal import getcontext
from functools import lru_cache

import sympy

from ..numbers.number import ONE, ZERO
from .bridge import from_sympy, symbol, to_sympy
from .compact import Summation
from .evaluate import constant_value
from .expression import Expr, Name, Neg, Num, Power, Product, Sum, substitute, summands, whole
from .pieces import Pieces, hinged
from .simplify import add, multiply

_MASKS = (Name("u"), Name("v"))
# The plain product rule is quadratic in the number of factors, so a longer product is halved first.
_LONGEST_PRODUCT = 6
_SHORT = 6


@lru_cache(maxsize=512)
def _partial(operation: Expr, mask: Name) -> Expr:
    exponent = operation.parts[-1]
    if isinstance(operation, Power) and isinstance(exponent, Num) and (count := exponent.value.integer or 0) > 0:
        # In a polynomial ring SymPy does without the modules that its general diff takes 30 ms to load.
        u = sympy.ring("u", sympy.ZZ)[1]
        (((power,), factor),) = (u**count).diff(u).terms()
        return multiply(whole(int(factor)), Power(mask, whole(power)))
    return from_sympy(sympy.diff(to_sympy(operation), symbol(mask.name)), as_printed=True)


class Differentiator:
    """Differentiates with respect to one variable, each shared subtree once."""

    def __init__(self, variable: str) -> None:
        self._variable = variable
        self._known: dict[Expr, Expr] = {}

    def __call__(self, expr: Expr) -> Expr:
        if self._variable not in expr.names:
            return Num(ZERO)
        if isinstance(expr, Name):
            return Num(ONE)
        if expr not in self._known:
            short = expr.size <= _SHORT
            self._known[expr] = _of_short(expr, self._variable, getcontext().prec) if short else add(*self._terms(expr))
        return self._known[expr]

    def _terms(self, expr: Expr) -> list[Expr]:
        parts = expr.parts
        varying = [index for index, part in enumerate(parts) if self._variable in part.names]
        if isinstance(expr, Sum):
            return [self(parts[index]) for index in varying]
        if isinstance(expr, Pieces):
            return [Pieces(expr.style, list(map(self, expr.values)), expr.conditions, expr)]
        if isinstance(expr, Summation):
            return [expr.rebuilt(self(expr.body), *expr.bounds)]
        if isinstance(expr, Neg):
            inner = self(parts[0])
            return [Neg(term) for term in summands(inner)]
        if isinstance(expr, Product):
            if len(varying) > _LONGEST_PRODUCT:
                middle = len(parts) // 2
                return self._terms(Product(Product(*parts[:middle]), Product(*parts[middle:])))
            return [multiply(*parts[:index], self(parts[index]), *parts[index + 1 :]) for index in varying]
        masks: list[Expr] = list(_MASKS[: len(parts)])
        if isinstance(expr, Power) and not parts[1].names and (count := constant_value(parts[1])).rational:
            masks[1] = Num(count)
        operands = {mask.name: part for mask, part in zip(_MASKS, parts, strict=False)}
        operation = expr.rebuilt(*masks)
        sloped = list(parts)
        if isinstance(expr, Power) and isinstance(masks[1], Num) and masks[1].value > 1:
            # The factor max(0, u) is 0 wherever the slope is not that of u, so no cases are needed.
            sloped[0] = hinged(parts[0]) or parts[0]
        return [multiply(self(sloped[i]), substitute(_partial(operation, _MASKS[i]), operands)) for i in varying]


@lru_cache(maxsize=2048)
def _of_short(expr: Expr, variable: str, digits: int) -> Expr:
    """Terms such as 3x² recur from one problem of a set to the next."""
    return add(*Differentiator(variable)._terms(expr))
