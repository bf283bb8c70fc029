"""Signs that a problem leaves unsaid, as it does those of K and L in K^0.4 L^0.6. What is typed outranks them."""

from collections.abc import Sequence

from ..algebra.bounded import is_bounded
from ..algebra.points import is_empty
from ..algebra.region import Region
from ..formulas.bridge import Sym, symbol, to_sympy
from ..formulas.evaluate import constant_value
from ..formulas.expression import Expr, Gap, Name, Num, Power, Product, walk
from ..numbers.signs import NONNEGATIVE, NONPOSITIVE, POSITIVE, Condition


def conventions(formulas: Sequence[Expr], stated: Sequence[Condition[Gap]], given: Region) -> list[Condition[Expr]]:
    typed = given.within(*[Condition(to_sympy(expr), signs) for expr, signs in stated])
    return [*_not_negative(formulas, stated, typed), *_positive(formulas, typed)]


def _positive(formulas: Sequence[Expr], typed: Region) -> list[Condition[Expr]]:
    """The x of xᵃ with a kept letter a, unless the constraints name 0 as one of its values."""
    powers = [node for formula in formulas for node in walk(formula) if isinstance(node, Power)]
    bases = [x.parts[0] for x in powers if not x.parts[1].names and constant_value(x.parts[1]).conditions]
    return [Condition(x, POSITIVE) for x in dict.fromkeys(bases) if x.names and not _reaches_zero(typed, to_sympy(x))]


def _reaches_zero(typed: Region, base: Sym) -> bool:
    return typed.signs(base) == NONNEGATIVE or (0 in typed.signs(base) and _reaches_below_zero(typed, base))


def _not_negative(formulas: Sequence[Expr], stated: Sequence[Condition[Gap]], typed: Region) -> list[Condition[Expr]]:
    """The bases that are taken not to be negative. None are, if the constraints speak of negative values."""
    bases = [power.parts[0] for formula in formulas for power in _share_powers(formula)]
    if any(not c.is_strict for c in stated):
        bases += [factor for formula in formulas for factor in _under_roots(formula)]
    assumed = [Condition(base, NONNEGATIVE) for base in dict.fromkeys(bases)]
    if not (assumed and stated):
        return assumed
    signs = [Condition(to_sympy(c.expr), c.signs) for c in assumed]
    if all(map(typed.shows, signs)):
        return assumed
    unknowns = [symbol(name) for name in sorted({name for formula in formulas for name in formula.names})]
    is_meant = any(_reaches_below_zero(typed, c.expr) for c in signs) or is_bounded(typed, unknowns)
    return [] if is_meant or is_empty(typed.within(*signs)) else assumed


def _reaches_below_zero(typed: Region, base: Sym) -> bool:
    """Whether the constraints keep it from being positive, or give it a negative lower bound."""
    low = typed.ends(base)[0] if base.is_Symbol else None
    return typed.signs(base) <= NONPOSITIVE or (low is not None and bool(low.value < 0))


def _share_powers(formula: Expr) -> list[Expr]:
    """Powers such as x^0.4, or those of K^(1/3) L^(2/3), which nobody means for a negative base."""
    found: list[Expr] = []
    for node in walk(formula):
        powers = [part for part in (node.parts if isinstance(node, Product) else (node,)) if _is_fractional(part)]
        if len([power for power in powers if isinstance(power.parts[0], Name)]) > 1:
            found += powers
        found += [p for p in powers if any(isinstance(n, Num) and n.places for n in walk(p.parts[1]))]
    return found


def _under_roots(formula: Expr) -> list[Expr]:
    """The K and L of √(KL), which in a problem with constraints are not meant to be both negative."""
    bases = [node.parts[0] for node in walk(formula) if _is_fractional(node) and isinstance(node.parts[0], Product)]
    factors = [[part for part in base.parts if part.names] for base in bases]
    return [x for own in factors if len(own) > 1 and all(isinstance(x, Name) for x in own) for x in own]


def _is_fractional(expr: Expr) -> bool:
    if not isinstance(expr, Power) or expr.parts[1].names:
        return False
    return bool(expr.parts[0].names) and constant_value(expr.parts[1]).integer is None
