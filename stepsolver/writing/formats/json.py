"""Numbers as JSON."""

import math
from decimal import Decimal
from typing import Any

from ...formulas.bridge import to_sympy
from ...formulas.expression import Expr
from ...formulas.literals import literal
from ...numbers.forms import EVALUATING
from ...numbers.number import Number

SCHEMA = 1


def encoded(value: Number | tuple[Any, ...] | None) -> Any:
    """A number as {"exact", "value", "form"}, and vectors and matrices as lists of those."""
    if value is None:
        return None
    if isinstance(value, tuple):
        return [encoded(entry) for entry in value]
    real, exact, form = math.inf if value.conditions else float(value) + 0.0, None, None
    if value.form:
        form = text(literal(value))
    elif not value.decimal:
        # Through Decimal, since str() refuses very long integers.
        form = exact = f"{Decimal(value.top)}/{Decimal(value.bottom)}".removesuffix("/1")
    return {"exact": exact, "value": real if math.isfinite(real) else None, "form": form}


def text(formula: Expr) -> str:
    """As SymPy reads it."""
    with EVALUATING:
        return str(to_sympy(formula))
