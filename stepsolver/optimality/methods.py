"""The methods of extrema, and which of them a first course would take."""

from contextlib import suppress
from dataclasses import replace

from ..algebra.terms import FAILURES, derivative_of
from ..errors import Inapplicable, StepsolverError
from ..numbers.number import Unsettled
from ..records import Record
from .boundary import OnRegion, on_region
from .extremes import Extremes, find_extremes
from .graphs import Graph
from .interval import OnInterval, on_interval
from .lagrangian import lagrangian_for
from .program import Program
from .refereeing import refereed_extremes
from .substitution import lifted, reduced


class ByMultipliers(Record):
    """Without constraints there are none, and the points are stationary."""

    found: Extremes


class BySubstitution(Record):
    graph: Graph
    # The problem in the remaining variables, worked.
    smaller: "Working"
    found: Extremes
    method: str = "substitution"


Working = ByMultipliers | OnInterval | OnRegion | BySubstitution


def usual_method(program: Program, goals: tuple[int, ...]) -> str | None:
    """Of those that need no multipliers."""
    if program.equalities or not program.gs or not all(map(program.is_linear, program.gs)):
        return None
    if len(program.symbols) == 1:
        (x,) = program.symbols
        bounds = [c for c in (*program.strict, *program.g_conditions) if program.is_linear(c.expr)]
        sides = {sign * sum(c.signs) for c in bounds for sign in program.assumptions.signs(derivative_of(c.expr, x))}
        # A quantity that cannot be negative needs no multiplier either.
        return "interval" if sides >= {1, -1} or program.gs == (-x,) else None
    return "boundary" if len(program.symbols) == len(goals) == 2 else None


def by_default(program: Program, goals: tuple[int, ...], minus: bool) -> Working:
    method = usual_method(program, goals)
    return (method and _settled_by(method, program, goals)) or by_multipliers(
        program, goals, minus, may_substitute=True
    )


def _settled_by(method: str, program: Program, goals: tuple[int, ...]) -> Working | None:
    with suppress(*FAILURES):
        if (working := _by(method, program, goals, False)).found.is_settled:
            return working
    return None


def by_multipliers(program: Program, goals: tuple[int, ...], minus: bool, may_substitute: bool = False) -> Working:
    """With `may_substitute`, linear equations are used to eliminate where the conditions have no exact solution."""
    found = refereed_extremes(find_extremes(program, goals, minus))
    is_linear = all(program.is_linear(program.gs[i]) for i in program.equalities)
    if may_substitute and is_linear and not (found.complete or found.withdrawn):
        with suppress(*FAILURES):
            if (working := _by("substitution", program, goals, minus)).found.complete:
                return working
    return ByMultipliers(found)


def by_method(method: str, program: Program, goals: tuple[int, ...], minus: bool) -> Working:
    """The method that the user names, or a refusal with the cause."""
    if method in ("lagrange", "kkt"):
        return by_multipliers(program, goals, minus)
    try:
        return _by(method, program, goals, minus)
    except Unsettled:
        raise
    except FAILURES as failure:
        cause = failure if isinstance(failure, Inapplicable) else "its equations could not all be solved"
        raise StepsolverError(f"--method {method} does not work here: {cause}. Leave out --method.") from None


def _by(method: str, program: Program, goals: tuple[int, ...], minus: bool) -> Working:
    working: Working
    if method == "substitution":
        graph, smaller = reduced(program)
        has_interval = len(smaller.symbols) == 1 and bool(smaller.gs)
        inner = (has_interval and _settled_by("interval", smaller, goals)) or by_default(smaller, goals, minus)
        whole = Extremes(program, goals, lagrangian_for(program, goals, minus))
        working = BySubstitution(graph, inner, lifted(inner.found, graph, whole))
    else:
        working = on_interval(program, goals) if method == "interval" else on_region(program, goals)
    found = refereed_extremes(working.found)
    if found.withdrawn:
        raise Inapplicable("a numerical check contradicted its result")
    return replace(working, found=found)
