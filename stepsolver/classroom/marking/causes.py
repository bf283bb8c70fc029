"""The usual causes of a slip. One is named only if making that mistake gives the very numbers written."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import permutations

from ...algebra.linear import Vector, norm, plus, scaled, unit
from ...descent.directions.steepest import downhill
from ...descent.line import Line
from ...descent.records import Iteration, Problem
from ...descent.searches.exact import PolynomialWorking
from ...numbers.number import ONE, Number, Undefined
from ..reading.work.labels import Quantity
from .tracks import Track, step_along
from .written import Written


def find_cause(track: Track, quantity: Quantity, written: Written) -> str | None:
    right = track.value(quantity)
    if right is None:
        return None
    with suppress(Undefined):
        for cause, value in mistakes(track, quantity):
            if written.matches(value):
                return cause
    if written.matches(tuple(abs(r) * (w.sign or 1) for r, w in zip(right, written.values[-1], strict=True))):
        return "sign"
    if written.is_truncation_of(right):
        return "truncated"
    if not written.is_consistent:
        return "disagree"
    if len(right) <= 4 and any(written.matches(order) for order in permutations(right)):
        return "swapped"
    if quantity in ("step", "beta") and right[0] and written.matches((ONE / right[0],)):
        return "upside-down"
    return "inexact" if written.is_near(right) else None


def mistakes(track: Track, quantity: Quantity) -> Iterator[tuple[str, Vector]]:
    """Each usual mistake, with the value that it would give this quantity."""
    it = track.before if quantity == "x" else track.now
    if quantity not in ("x", "direction", "step") or not (
        it and it.direction and it.start.gradient and any(it.direction.vector)
    ):
        return
    # A method that only compares values has no direction or step to get wrong.
    if track.problem.method.is_direct:
        return
    for cause, direction, step in _wrong_moves(track.problem, it):
        if quantity == "direction":
            yield cause, direction
        elif step is not None:
            yield cause, (step,) if quantity == "step" else plus(it.start.x, scaled(step, direction))
    if quantity == "x":
        yield "no-step", plus(it.start.x, it.direction.vector)


def _wrong_moves(problem: Problem, it: Iteration) -> Iterator[tuple[str, Vector, Number | None]]:
    assert it.direction
    direction, step, steepest = it.direction.vector, it.step, downhill(problem, it.start)
    yield "uphill" if it.direction.raw == steepest else "backwards", scaled(-1, direction), step
    cause, other = ("not-unit", it.direction.raw) if problem.options.unit_direction else ("unit", unit(direction))
    yield cause, other, step
    if step is not None:
        yield cause, other, step * norm(direction) / norm(other)
    if it.search and isinstance(it.search.working, PolynomialWorking):
        yield from (("root", direction, root.t) for root in it.search.working.candidates)
    if problem.method.memory == "beta" and it.k and any(steepest):
        yield "beta", steepest, step_along(problem, Line(problem.objective, it.start.x, steepest, problem.sign)).step
        yield "beta", steepest, step
