"""Formulas as a person would leave them."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import sympy

from ..formulas.bridge import product_by_hand, rational, to_sympy
from ..formulas.expression import Call, Expr, Letter, Quotient, walk
from ..formulas.pieces import Pieces
from .terms import FAILURES, Factored, factored

_LONGEST = 80
# A form replaces another only if it is shorter than this share of it.
_SHORTER = 0.75


def in_factors(product: Factored) -> Expr:
    """With −(x − 2y) as (2y − x), where a difference can take the sign in."""
    powers, constant = [], product.constant
    for base, count in product.powers:
        minus = [term.could_extract_minus_sign() for term in base.args] if base.is_Add else []
        if constant < 0 and count == 1 and (sum(minus) == 1 or 2 * sum(minus) >= len(minus) > 0):
            base, constant = -base, -constant
        inner, exponent = base.as_base_exp()
        own = base.func is sympy.exp or (base.is_Pow and not exponent.is_Rational)
        powers.append((inner, exponent * rational(count)) if own else (base, rational(count)))
    return product_by_hand(constant, powers)


def tidied(formulas: Sequence[Expr]) -> tuple[Expr, ...]:
    """With the fractions of each put over one line, where that is much shorter or does away with one inside another."""
    return tuple(map(_over_one_line, formulas))


@lru_cache(maxsize=64)
def _over_one_line(formula: Expr) -> Expr:
    nodes = list(walk(formula)) if formula.size <= _LONGEST else []
    fractions = [node for node in nodes if isinstance(node, Quotient) and node.parts[1].names]
    if len(fractions) < 2 or any(
        isinstance(x, Pieces | Letter) or (isinstance(x, Call) and x.function == "abs") for x in nodes
    ):
        return formula
    is_stacked = any(inner is not outer and inner in fractions for outer in fractions for inner in walk(outer))
    with suppress(*FAILURES):
        if (short := in_factors(factored(to_sympy(formula)))).size <= (1 if is_stacked else _SHORTER) * formula.size:
            return short
    return formula
