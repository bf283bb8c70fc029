"""The search, gradient and field commands as Python functions. Keywords are the long option names."""

from typing import Any

from .calculus.number import Undefined, precision
from .errors import StepsolverError
from .methods.field import study_field
from .methods.gradient import study_gradient
from .methods.one_variable import search_one_variable
from .options import DOCUMENT, FIELD, GRADIENT, OUTPUT, SEARCHING
from .reading.commands import read_field, read_gradient, read_search
from .reading.limits import UNDEFINED
from .reading.settings import read_options
from .results import Report
from .writing.tool_sources import FieldSource, GradientSource, SearchSource
from .writing.wording import notation_for


def search(f: Any = None, **options: Any) -> Report:
    """Run golden section or quadratic interpolation on a function of one variable."""
    with precision():
        problem = read_search(f, read_options(options, SEARCHING + OUTPUT))
    with precision(problem.digits):
        report = search_one_variable(problem)
    return Report(SearchSource(report), problem.options, ok=not report.status.failed)


def gradient(f: Any = None, at: Any = None, **options: Any) -> Report:
    """Work out the gradient of `f` at the point `at`, and its properties."""
    with precision():
        problem, direction = read_gradient(f, read_options({"at": at, **options}, GRADIENT + DOCUMENT))
    notation_for(problem.options, problem.objective.variables)
    with precision(problem.digits):
        report = study_gradient(problem, direction)
    return Report(GradientSource(report), problem.options, ok=report.point.gradient is not None)


def field(f: Any = None, **options: Any) -> Report:
    """Work out grad and the Laplacian of a scalar field, or div and curl of a field of three components."""
    with precision():
        settings = read_options(options, FIELD + DOCUMENT)
        try:
            report = study_field(settings.coords, *read_field(f, settings))
        except Undefined as undefined:
            cause = UNDEFINED[undefined.reason]
            raise StepsolverError(f"The field or a derivative has no value at the given point: {cause}.") from None
    return Report(FieldSource(report), settings)
