"""Hooke and Jeeves's pattern search, which only compares values of f. One iteration finds one new base point."""

from contextlib import suppress
from typing import NamedTuple

from ...algebra.linear import Vector, minus, scaled
from ...errors import StepsolverError
from ...numbers.number import Number, Undefined
from ...options import Spec
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal

DECLARATION = Method(
    spellings="hooke (and |& )?jeeves['’]?( pattern)?|pattern",
    label="Hooke-Jeeves",
    options={"no_pattern": Spec("flag", "Leave out the pattern moves of hooke-jeeves.", label="No pattern moves")},
    refuses={
        "line_search": "Hooke-Jeeves makes no line search. Drop --line-search; --step gives its first steps.",
        "stop": "Hooke-Jeeves stops when its steps are below --tol. Drop --stop.",
        "keep": "Hooke-Jeeves compares values of f, so it needs numbers. In place of --keep, give values with --let.",
        "round": "--round has no part in Hooke-Jeeves, whose points are whole steps apart.",
        "scale": "--scale has no part in Hooke-Jeeves. Give --step a value for each variable instead.",
        "gradient": "--gradient has no part in Hooke-Jeeves, which uses no gradient.",
        "analysis": "--analysis is of methods that search along a direction, and Hooke-Jeeves does not.",
        "style": "",
        "direction": "",
        "unit_direction": "",
    },
    searches=("none",),
    memory="base",
    is_direct=True,
    unmarked="the Hooke-Jeeves method",
)

_MOST_SHRINKS = 1_000


class Probe(NamedTuple):
    """A step along one axis. `value` is None where f has none, which is worse than any number."""

    axis: int
    side: int
    x: Vector
    value: Number | None
    accepted: bool


class Exploration(NamedTuple):
    """From `centre`, with these steps, to the best point `end`."""

    centre: Vector
    centre_value: Number | None
    steps: Vector
    probes: tuple[Probe, ...]
    end: Vector
    value: Number | None
    # The best of the probes, also where none is accepted.
    best: Probe

    @property
    def largest_step(self) -> Number:
        return max(self.steps)


class Explorations(NamedTuple):
    """About the pattern point, if there is one; those about the base that failed; and the one that beat the base."""

    pattern: Exploration | None
    failed: tuple[Exploration, ...]
    success: Exploration | None
    # As the iteration leaves them.
    steps: Vector

    @property
    def shown_values(self) -> list[Number | None]:
        """Those of the explorations that are written out trial by trial."""
        shown = [found for found in (self.pattern, *self.failed[:1], self.success) if found]
        return [value for found in shown for value in (found.centre_value, *[probe.value for probe in found.probes])]


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    options = problem.options
    steps = previous.direction.proposal.working.steps if previous else _first_steps(problem)
    pattern = None
    if previous and not options.own["no_pattern"]:
        centre = problem.kept_point(minus(scaled(2, point.x), previous.start.x))
        pattern = _explore(problem, centre, _value(problem, centre), steps)
        if _beats(problem, pattern.value, point.f):
            return Proposal(minus(pattern.end, point.x), Explorations(pattern, (), pattern, steps))
    failed: list[Exploration] = []
    while not _beats(problem, (found := _explore(problem, point.x, point.f, steps)).value, point.f):
        failed.append(found)
        steps = problem.kept_point(scaled(options.number("shrink"), steps))
        if max(steps) < options.tol:
            return Proposal(None, Explorations(pattern, tuple(failed), None, steps), settled=True)
    return Proposal(minus(found.end, point.x), Explorations(pattern, tuple(failed), found, steps))


def _first_steps(problem: Problem) -> Vector:
    options = problem.options
    steps = options.axis_steps or (options.step,) * len(problem.start)
    if max(steps).real * options.number("shrink").real ** _MOST_SHRINKS >= options.tol.real:
        raise StepsolverError(
            f"The steps would have to shrink more than {_MOST_SHRINKS:,} times to get below --tol. Lower --shrink."
        )
    return steps


def _explore(problem: Problem, centre: Vector, centre_value: Number | None, steps: Vector) -> Exploration:
    x, value = centre, centre_value
    probes: list[Probe] = []
    for axis, step in enumerate(steps):
        for side in (1, -1):
            moved = problem.kept_point((*x[:axis], x[axis] + step * side, *x[axis + 1 :]))
            there = _value(problem, moved)
            probes.append(Probe(axis, side, moved, there, _beats(problem, there, value)))
            if probes[-1].accepted:
                x, value = moved, there
                break
    best = probes[0]
    for probe in probes:
        if _beats(problem, probe.value, best.value):
            best = probe
    return Exploration(centre, centre_value, steps, tuple(probes), x, value, best)


def _value(problem: Problem, x: Vector) -> Number | None:
    with suppress(Undefined):
        return problem.objective.value(x)
    return None


def _beats(problem: Problem, value: Number | None, other: Number | None) -> bool:
    return value is not None and (other is None or value * problem.sign < other * problem.sign)
