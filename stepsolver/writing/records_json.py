"""Numbers and runs as JSON."""

import math
from decimal import Decimal
from typing import Any

from ..calculus.number import Number
from ..methods.conclusion import Conclusion
from ..methods.records import Run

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


def run_json(run: Run, conclusion: Conclusion) -> dict[str, Any]:
    last = run.last
    return {
        "variables": list(run.problem.objective.variables),
        "method": run.problem.options.method,
        "line_search": run.problem.options.line_search,
        "status": str(run.status),
        "iterations": [
            {
                "k": it.k,
                "x": encoded(it.start.x),
                "f": encoded(it.start.f),
                "gradient": encoded(it.start.gradient),
                "direction": encoded(it.direction and it.direction.vector),
                "step": encoded(it.step),
                "x_next": encoded(it.end and it.end.x),
            }
            for it in run.iterations
        ],
        "result": {
            "x": encoded(last.x),
            "f": encoded(last.f),
            "gradient": encoded(last.gradient),
            "kind": conclusion.kind,
        },
    }
