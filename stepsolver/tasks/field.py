"""field: grad and the Laplacian, or div and curl."""

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import jinja2

from ..errors import StepsolverError
from ..formulas.bridge import to_sympy
from ..formulas.derivative import Differentiator
from ..formulas.expression import Expr, Name, Neg, Num, Product, Sum, substitute, summands
from ..formulas.fields import SCALE_FACTORS, FieldReport, study_field
from ..numbers.number import Undefined, precision
from ..options import Options
from ..reading.formula import read_formula
from ..reading.limits import UNDEFINED, check_formula, check_length
from ..reading.points import bare, read_entries, split_outside_brackets
from ..writing.blocks import Section
from ..writing.formats.json import encoded
from ..writing.maths.formulas import name_tex
from ..writing.pages.wording import names_for, write
from . import TASKS
from .report import NoFigure, Report


class Question(NamedTuple):
    """A field of one component or three, and perhaps a point."""

    components: list[Expr]
    point: tuple[Expr, ...] | None
    options: Options


def field(f: Any = None, **options: Any) -> Report:
    """Work out grad and the Laplacian of a scalar field, or div and curl of a field of three components."""
    return work(TASKS["field"].read(f, options))


def read(f: object, options: Options) -> Question:
    variables, parameters = tuple(SCALE_FACTORS[options.coords]), options.parameters
    if isinstance(f, str):
        check_length(f, "The field")
        text = bare(re.sub(r"^[^=]*=", "", f))
        parts: list[object] = [*split_outside_brackets(text, ";" if ";" in text else ",")]
    else:
        parts = list(f) if isinstance(f, Iterable) else [f]
    if len(parts) not in (1, 3):
        raise StepsolverError(
            f"A field has one component or three, separated by commas; this has {len(parts)}."
            + (" For a field in the plane, add a third that is 0." if len(parts) == 2 else "")
        )
    written = [
        read_formula(str(p) if isinstance(p, int | float) else p, [*variables, *parameters.names]).expr for p in parts
    ]
    names = frozenset().union(*(component.names for component in written))
    others = {"cylindrical": {"rho": "r", "phi": "theta"}, "spherical": {"rho": "r"}}.get(options.coords, {})
    renamed = {other: Name(ours) for other, ours in others.items() if ours not in names}
    components = [substitute(parameters.put_into(component), renamed) for component in written]
    if len(components) == 1 and options.coords == "cartesian":
        components = _by_unit_vectors(components[0])
    for component in components:
        check_formula(component, "The field")
        if strange := sorted(component.names - set(variables)):
            raise StepsolverError(
                f"{options.coords.capitalize()} coordinates are {', '.join(variables)}, but the field holds "
                f"{', '.join(strange)}. Choose other --coords, or give a value with --let {strange[0]}=1."
            )
    point = None if options.at is None else read_entries(options.at, "--at", variables, parameters)
    parameters.check_used()
    if point and len(point) != 3:
        raise StepsolverError(f"--at needs all three coordinates: {', '.join(variables)}.")
    return Question(components, point, options)


def _by_unit_vectors(field: Expr) -> list[Expr]:
    """The components of xi + yj + zk, or else the scalar field alone."""
    basis = frozenset("ijk")
    if not all(term.names & basis for term in summands(field)):
        return [field]
    components = [Differentiator(unit)(field) for unit in "ijk"]
    return [field] if any(component.names & basis for component in components) else components


def _names(options: Options, variables: Sequence[str]) -> dict[str, Any]:
    return names_for(options, variables) | {"basis": [f"\\mathbf{{e}}_{{{name_tex(x)}}}" for x in variables]}


def question_names(question: Question, options: Options) -> dict[str, Any]:
    """What field/question.j2 needs."""
    variables = tuple(SCALE_FACTORS[options.coords])
    return _names(options, variables) | {"components": question.components, "at": question.point}


def work(question: Question) -> Report:
    components, point, options = question
    try:
        with precision():
            return Report(FieldSource(study_field(options.coords, components, point)), options)
    except Undefined as undefined:
        cause = UNDEFINED[undefined.reason]
        raise StepsolverError(f"The field or a derivative has no value at the given point: {cause}.") from None


def _needs_brackets(term: Expr) -> bool:
    """After a plus or a minus sign."""
    while isinstance(term, Product):
        term = term.parts[0]
    return isinstance(term, Sum | Neg) or (isinstance(term, Num) and term.value.sign < 0)


class FieldSource(NoFigure):
    def __init__(self, report: FieldReport) -> None:
        self.report = report

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> list[Section]:
        report = self.report
        names = question_names(Question(list(report.components), report.point, options), options)
        return write(templates, "field/page.j2", names | {"report": report, "needs_brackets": _needs_brackets})

    def data(self) -> dict[str, Any]:
        report = self.report
        data: dict[str, Any] = {"coords": report.coords, "variables": list(report.factors), "formulas": {}}
        for name, quantities in report.quantities.items():
            formulas = [str(to_sympy(quantity.result)) for quantity in quantities]
            values = [encoded(quantity.value) for quantity in quantities]
            data["formulas"][name] = formulas if len(formulas) > 1 else formulas[0]
            if report.point:
                data[name] = values if len(values) > 1 else values[0]
        return data
