"""Numbers as JSON."""

import math
from decimal import Decimal
from typing import Any

from ...calculus.number import Number

SCHEMA = 1


def encoded(value: Number | tuple[Any, ...] | None) -> Any:
    """A number as {"exact", "value"}, and vectors and matrices as lists of those."""
    if value is None:
        return None
    if isinstance(value, tuple):
        return [encoded(entry) for entry in value]
    ratio, real, exact = value.fraction, float(value) + 0.0, None
    if ratio is not None and not value.decimal:
        # Through Decimal, since str() refuses very long integers.
        exact = f"{Decimal(ratio.numerator)}/{Decimal(ratio.denominator)}".removesuffix("/1")
    return {"exact": exact, "value": real if math.isfinite(real) else None}
