"""The poles and kinks of a SymPy expression, from the analysis of its formula in formulas/domain.py."""

from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from ..formulas.bridge import Sym, from_sympy, to_sympy
from ..formulas.domain import singularities
from ..formulas.expression import Power
from .region import Region


class SingularPart(NamedTuple):
    """Where `expr` is 0 the whole has a pole, or else may have no derivative."""

    expr: Sym
    is_pole: bool
    # It is a pole and nothing more: no root or modulus of it is taken.
    is_denominator: bool
    # It is raised to a power above 2, so that two derivatives exist.
    is_mild: bool


@lru_cache(maxsize=2048)
def singular_parts(expr: Sym) -> tuple[SingularPart, ...]:
    symbols, parts = {x.name: x for x in expr.free_symbols}, []
    for condition, operation in singularities(from_sympy(expr)):
        inner = to_sympy(condition.expr, symbols)
        if isinstance(operation, Power):
            # The symbol of a kept letter knows its sign, as the formula does not.
            exponent = to_sympy(operation.parts[1], symbols)
            is_pole = condition.is_strict and not exponent.is_positive
            parts.append(SingularPart(inner, is_pole, False, bool((exponent - 2).is_positive)))
        else:
            parts.append(SingularPart(inner, condition.is_strict, condition.is_strict, False))
    return tuple(parts)


def has_poles(expr: Sym, unknowns: Collection[Sym] = ()) -> bool:
    """With `unknowns`, only poles in those count."""
    poles = [part.expr for part in singular_parts(expr) if part.is_pole]
    return any(pole.free_symbols & set(unknowns) for pole in poles) if unknowns else bool(poles)


def is_smooth(expr: Sym, region: Region) -> bool:
    """Whether it is shown to have two derivatives wherever in the region it has a value."""
    return all(0 not in region.signs(x.expr) for x in singular_parts(expr) if not (x.is_denominator or x.is_mild))
