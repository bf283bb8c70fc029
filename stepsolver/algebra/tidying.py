"""Formulas as a person would leave them."""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache

import sympy

from ..formulas.bridge import from_sympy, product_by_hand, rational, to_sympy
from ..formulas.expression import Call, Expr, Letter, Name, Neg, Num, Product, Quotient, Sum, summands, walk
from ..formulas.pieces import Pieces
from .terms import FAILURES, Factored, collected, factored, terms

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
    return tuple(_over_one_line(like_terms_collected(formula)) for formula in formulas)


@lru_cache(maxsize=64)
def like_terms_collected(formula: Expr) -> Expr:
    """27 − 3x + 2y − 3(x − 2) as 33 − 6x + 2y. A bracket stays if multiplying it out gives more terms."""
    parts = list(summands(formula))
    if len(parts) < 3 or formula.size > _LONGEST:
        return formula
    nodes = [node for part in parts for node in walk(part)]
    if not any(isinstance(node, Sum) for node in nodes) or not all(map(_is_plain, nodes)):
        return formula
    with suppress(*FAILURES):
        if 0 < len(terms(total := to_sympy(formula))) < len(parts):
            return from_sympy(collected(total))
    return formula


def _is_plain(node: Expr) -> bool:
    return isinstance(node, Sum | Neg | Product | Name) or (isinstance(node, Num) and node.value.integer is not None)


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
