"""The JSON of each command."""

import math
from decimal import Decimal
from typing import Any

from ..calculus.number import Number
from ..calculus.symbolic import to_sympy
from ..methods.conclusion import Conclusion
from ..methods.field import FieldReport
from ..methods.gradient import GradientReport
from ..methods.one_variable import SearchReport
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


def search_json(report: SearchReport) -> dict[str, Any]:
    step = report.search.step
    return {
        "variables": list(report.problem.objective.variables),
        "status": str(report.status),
        "trials": [{"t": encoded(trial.t), "f": encoded(trial.value)} for trial in report.search.working.trials],
        "result": {"x": None if step is None else [encoded(step)], "f": encoded(report.f)},
    }


def gradient_json(report: GradientReport) -> dict[str, Any]:
    point, comparison = report.point, report.comparison
    return {
        "variables": list(report.problem.objective.variables),
        "x": encoded(point.x),
        "f": encoded(point.f),
        "gradient": encoded(point.gradient),
        "norm": encoded(point.norm),
        "unit": encoded(report.unit),
        "directional_derivative": encoded(comparison.rate if comparison else None),
    }


def field_json(report: FieldReport) -> dict[str, Any]:
    data: dict[str, Any] = {"coords": report.coords, "variables": list(report.factors), "formulas": {}}
    for name, quantities in report.quantities.items():
        formulas = [str(to_sympy(quantity.result)) for quantity in quantities]
        values = [encoded(quantity.value) for quantity in quantities]
        data["formulas"][name] = formulas if len(formulas) > 1 else formulas[0]
        if report.point:
            data[name] = values if len(values) > 1 else values[0]
    return data
