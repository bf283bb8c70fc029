"""The input of the search, gradient and field commands."""

import re
from collections.abc import Iterable

from ..calculus.derivative import Differentiator
from ..calculus.evaluate import constant_value
from ..calculus.expression import Expr, Name, Sum, substitute
from ..calculus.number import ZERO, Undefined, precision
from ..errors import StepsolverError
from ..methods.field import SCALE_FACTORS
from ..methods.one_variable import axis
from ..methods.records import Problem
from ..options import Options
from .formula import read_formula
from .limits import check_formula, check_length
from .points import bare, read_entries, split_outside_brackets
from .problem import check_count, check_parameters, read_parameters, read_problem
from .settings import check_combination, with_line_search


def read_search(f: object, options: Options) -> Problem:
    if options.line_search not in ("golden", "parabola") and "line_search" in options.given:
        raise StepsolverError(
            f"search runs golden or parabola. For the {options.line_search} line search, use solve with --x0."
        )
    problem = read_problem(f, with_line_search(options, "golden"), None)
    variables = problem.objective.variables
    if len(variables) > 1:
        raise StepsolverError(
            f"search takes a function of one variable, and this has {', '.join(variables)}. "
            "Use solve with --x0, or fix a parameter with --let."
        )
    with precision(problem.digits):
        _check_search_domain(problem)
    return problem


def _check_search_domain(problem: Problem) -> None:
    line, (name,) = axis(problem), problem.objective.variables
    if problem.options.interval:
        low, high = (end.real for end in problem.options.interval)
        margin = (high - low).scaleb(-15)
        if not line.is_defined_on(low + margin, high - margin):
            raise StepsolverError("f has a pole or a gap in its domain inside --interval. Choose one without.")
        return
    try:
        problem.objective.value((ZERO,))
        slope = line.initial_slope.sign
    except Undefined:
        raise StepsolverError(
            f"The search starts at {name} = 0, where f or its slope has no value. Give --interval A,B."
        ) from None
    if slope == problem.sign or (not slope and problem.options.line_search == "parabola"):
        raise StepsolverError(
            f"The search starts at {name} = 0 and moves right, but f does not {'fall' if problem.sign > 0 else 'rise'} "
            "that way. Give --interval A,B."
        )


def read_gradient(f: object, options: Options) -> tuple[Problem, tuple[Expr, ...] | None]:
    check_combination(options)
    problem = read_problem(f, options, "at")
    if options.direction is None:
        return problem, None
    variables = problem.objective.variables
    direction = read_entries(options.direction, "--direction", variables)
    check_count(direction, variables, "--direction")
    if not any(map(constant_value, direction)):
        raise StepsolverError("--direction is the zero vector, which points nowhere.")
    return problem, direction


def read_field(f: object, options: Options) -> tuple[list[Expr], tuple[Expr, ...] | None]:
    """The one or three components, and the point."""
    variables, parameters = tuple(SCALE_FACTORS[options.coords]), read_parameters(options)
    if isinstance(f, str):
        check_length(f, "The field")
        text = bare(re.sub(r"^[^=]*=", "", f))
        parts: list[object] = [*split_outside_brackets(text, ";" if ";" in text else ",")]
    else:
        parts = list(f) if isinstance(f, Iterable) else [f]
    if len(parts) not in (1, 3):
        raise StepsolverError(f"A field has one component or three, separated by commas; this has {len(parts)}.")
    written = [read_formula(str(p) if isinstance(p, int | float) else p, [*variables, *parameters]).expr for p in parts]
    names = frozenset().union(*(component.names for component in written))
    check_parameters(parameters, names)
    others = {"cylindrical": {"rho": "r", "phi": "theta"}, "spherical": {"rho": "r"}}.get(options.coords, {})
    renamed = {other: Name(ours) for other, ours in others.items() if ours not in names}
    components = [substitute(component, renamed | parameters) for component in written]
    if len(components) == 1 and options.coords == "cartesian":
        components = _by_unit_vectors(components[0])
    for component in components:
        check_formula(component, "The field")
        if strange := sorted(component.names - set(variables)):
            raise StepsolverError(
                f"{options.coords.capitalize()} coordinates are {', '.join(variables)}, but the field holds "
                f"{', '.join(strange)}. Choose other --coords, or give a value with --let {strange[0]}=1."
            )
    if options.at is None:
        return components, None
    point = read_entries(options.at, "--at", variables)
    if len(point) != 3:
        raise StepsolverError(f"--at needs all three coordinates: {', '.join(variables)}.")
    return components, point


def _by_unit_vectors(field: Expr) -> list[Expr]:
    """The components of xi + yj + zk, or else the scalar field alone."""
    basis = frozenset("ijk")
    if not all(term.names & basis for term in (field.parts if isinstance(field, Sum) else [field])):
        return [field]
    components = [Differentiator(unit)(field) for unit in "ijk"]
    return [field] if any(component.names & basis for component in components) else components
