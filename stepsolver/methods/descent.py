"""The one loop: any direction rule with any line search."""

from collections.abc import Iterator, Sequence

from ..calculus.line import Line
from ..calculus.linear import Vector, dot, unit
from ..calculus.number import Undefined
from .directions import RULES, steepest
from .points import examine
from .records import Direction, Iteration, Move, Point, Problem, Proposal, Run, Search, Status, Switch
from .searches import SEARCHES
from .stopping import stopping_test, verdict


def descend(problem: Problem) -> Run:
    points = [examine(problem, problem.kept_point(problem.start))]
    test = first_test = stopping_test(problem, points[0], None)
    done: list[Iteration] = []
    previous = unfinished = None
    while not (ending := verdict(problem, points, test)):
        iteration = _iterate(problem, len(done), points[-1], previous)
        if iteration.end is None or iteration.direction is None:
            unfinished, ending = iteration, (_failure(iteration), None)
            break
        done.append(iteration)
        points.append(iteration.end)
        previous, test = Move(iteration.start, iteration.direction), iteration.test
    switch = _switch(problem, points[0], [*done, unfinished] if unfinished else done)
    return Run(problem, points[0], first_test, tuple(done), unfinished, *ending, switch)


def propose(problem: Problem, point: Point, previous: Move | None) -> Proposal:
    return RULES[problem.options.method](problem, point, previous)


def accept(problem: Problem, point: Point, proposal: Proposal) -> Direction | None:
    """The direction to take: the proposal, or steepest descent if the proposal leads the wrong way."""
    raw, refused, options = proposal.vector, None, problem.options
    if raw is None:
        return None
    # Newton's own method takes its full step wherever that leads.
    if options.method != "steepest" and (options.method, options.line_search) != ("newton", "fixed"):
        slope = dot(point.slope, raw)
        if slope.sign != -problem.sign:
            raw, refused = steepest.downhill(problem, point), slope
    return Direction(unit(raw) if options.unit_direction else raw, raw, proposal, refused)


def search_along(problem: Problem, line: Line) -> Search:
    name = problem.options.line_search
    if name != "fixed" and line.initial_slope.sign != -problem.sign:
        return Search(None, None, Status.STALLED)
    search = SEARCHES[name](line, problem)
    if search.step is None or search.step.decimal or search.step.fits(problem.fraction_digits):
        return search
    return search._replace(step=search.step.in_decimals(), shortened=True)


def on_paper(problem: Problem, x: Vector) -> Vector:
    places = problem.options.round
    return x if places is None else tuple(entry.rounded(places) for entry in x)


def _iterate(problem: Problem, k: int, start: Point, previous: Move | None) -> Iteration:
    proposal = propose(problem, start, previous)
    direction = accept(problem, start, proposal)
    if direction is None:
        return Iteration(k, start, proposal)
    line = Line(problem.objective, start.x, direction.vector, problem.sign)
    try:
        search = search_along(problem, line)
    except Undefined as undefined:
        return Iteration(k, start, proposal, direction, line, undefined=undefined.reason)
    if search.step is None:
        return Iteration(k, start, proposal, direction, line, search)
    reached = problem.kept_point(line.point(search.step))
    try:
        end = examine(problem, on_paper(problem, reached))
    except Undefined as undefined:
        return Iteration(k, start, proposal, direction, line, search, reached, undefined=undefined.reason)
    return Iteration(k, start, proposal, direction, line, search, reached, end, stopping_test(problem, end, start))


def _failure(iteration: Iteration) -> Status:
    if iteration.search and iteration.search.failure:
        return iteration.search.failure
    return Status.DIVERGED if iteration.undefined == "overflow" else Status.UNDEFINED


def _quantities(first: Point, iterations: Sequence[Iteration]) -> Iterator[tuple[int, str, Vector]]:
    """The numbers of a run in the order in which a reader meets them."""
    yield -1, "point", first.x
    yield -1, "gradient", first.gradient or ()
    for it in iterations:
        yield it.k, "direction", it.direction.vector if it.direction else ()
        yield it.k, "step", () if it.step is None else (it.step,)
        yield it.k, "point", it.reached or ()
        yield it.k, "rounding", it.end.x if it.end else ()
        yield it.k, "gradient", (it.end and it.end.gradient) or ()


def _switch(problem: Problem, first: Point, iterations: Sequence[Iteration]) -> Switch | None:
    for k, stage, numbers in _quantities(first, iterations) if problem.options.numbers != "decimal" else ():
        if any(number.decimal for number in numbers):
            search = iterations[k].search if k >= 0 else None
            if search is None:
                long = stage == "point" and all(number.exact for number in problem.start)
            else:
                long = stage == "point" or (stage == "step" and search.shortened)
            return Switch(k, stage, long)
    return None
