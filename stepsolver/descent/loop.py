"""The one loop: any direction rule with any line search."""

from collections.abc import Iterator, Sequence

from ..algebra.linear import Vector, scaled, unit
from ..errors import MAX_FORM_ATOMS, MAX_FORM_DEGREE, MAX_FORM_TERMS
from ..formulas.evaluate import constant_value
from ..numbers.forms import TooLong
from ..numbers.identities import length
from ..numbers.number import ZERO, Number, Undefined, dot
from ..parameters import POSED
from .directions import steepest
from .line import Line
from .methods import code_of
from .points import examine
from .records import Cause, Direction, Iteration, LastIteration, Point, Problem, Proposal, Run, Search, Status, Switch
from .refereeing import refereed_search
from .searches import exact
from .stopping import has_underflowed, stopping_test, verdict

# With letters, a longer one would fill pages.
_LONGEST_COORDINATE = 1_000


def descend(problem: Problem) -> Run:
    with problem.at(*POSED):
        points = [examine(problem, problem.kept_point(problem.start))]
    test = first_test = stopping_test(problem, points[0], None)
    done: list[Iteration] = []
    previous = unfinished = None
    while not (ending := verdict(problem, points, test, bool(done) and done[-1].idle)):
        try:
            iteration = _iterate(problem, len(done), points[-1], previous)
        except TooLong:
            raise TooLong(_too_long(len(done))) from None
        if iteration.end is None or iteration.direction is None:
            unfinished, ending = iteration, (_status_of_unfinished(iteration), None)
            break
        if test and has_underflowed(problem, points[0], points[-1], iteration.end):
            ending = Status.STALLED, Cause.UNDERFLOW
            break
        if problem.conditions and any(x.form and length(x.form) > _LONGEST_COORDINATE for x in iteration.end.x):
            raise TooLong(_too_long(len(done)))
        done.append(iteration)
        points.append(iteration.end)
        previous, test = LastIteration(iteration.k, iteration.start, iteration.direction), iteration.test
    switch = _switch(problem, points[0], [*done, unfinished] if unfinished else done)
    provisos = tuple(problem.conditions.provisos) if problem.conditions else ()
    return Run(problem, points[0], first_test, tuple(done), unfinished, *ending, switch, provisos)


def _too_long(done: int) -> str:
    fewer = f"Lower -n to {done}, or give" if done else "Give"
    return (
        f"With letters kept, a formula of iteration {done + 1} passes the limit of {MAX_FORM_TERMS} terms, "
        f"degree {MAX_FORM_DEGREE} or {MAX_FORM_ATOMS} different roots and function values, "
        f"or that of {_LONGEST_COORDINATE:,} characters. "
        f"{fewer} a letter a value with --let."
    )


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    proposal: Proposal = code_of("directions", problem.options.method).propose(problem, point, previous)
    # A method that keeps a list of directions puts the given one into it.
    if problem.direction and previous is None and problem.method.memory != "directions":
        return proposal._replace(vector=tuple(map(constant_value, problem.direction)), given=True)
    return proposal


def accept(problem: Problem, point: Point, proposal: Proposal) -> Direction | None:
    """The direction to take: the proposal or, if that leads the wrong way, what the method falls back on."""
    direction = _checked(problem, point, proposal)
    if direction and problem.options.unit_direction and any(direction.raw):
        return direction._replace(vector=problem.kept_forms(unit(direction.raw)))
    return direction


def _checked(problem: Problem, point: Point, proposal: Proposal) -> Direction | None:
    method, fallback = problem.method, problem.options.own["fallback"]
    slope = None
    if proposal.vector is not None:
        raw = problem.kept_forms(proposal.vector)
        goes_anywhere = method.is_direct or (method.fixed_step and problem.line_search.is_fixed and not fallback)
        if method.always_downhill or goes_anywhere or proposal.given or not (any(raw) or proposal.must_move):
            return Direction(raw, raw, proposal)
        slope = dot(point.slope, raw)
        if slope.presumed_sign(-problem.sign) == -problem.sign:
            return Direction(raw, raw, proposal)
        if slope and fallback == "reverse":
            return Direction(scaled(-1, raw), scaled(-1, raw), proposal, slope, "reverse")
    elif not fallback:
        return None
    downhill = steepest.downhill(problem, point)
    return Direction(downhill, downhill, proposal, slope, "steepest")


def line_along(problem: Problem, k: int, x: Vector, direction: Direction) -> Line:
    replaced = direction.proposal.given or bool(direction.fallback)
    return Line(problem.objective, x, direction.vector, problem.sign, k, replaced)


def search_along(problem: Problem, line: Line) -> Search:
    kind, options = problem.line_search, problem.options
    # The step on a term is fixed beforehand, whatever that term's gradient proves to be.
    if not any(line.direction) and not problem.terms:
        return Search(ZERO, None)
    if not kind.is_fixed and not problem.conditions and line.initial_slope.sign != -problem.sign:
        return Search(None, None, Status.STALLED)
    search: Search = code_of("searches", options.line_search).search(line, problem)
    if exact.is_endless(search):
        return refereed_search(problem, line, search)
    if search.failure == Status.NO_MINIMUM and not kind.is_exact and not (options.interval or options.own["through"]):
        return search._replace(missed=exact.first_minimum(line, problem))
    if search.step is None or (step := problem.kept(search.step)) is search.step:
        return search
    return search._replace(step=step, shortened=search.step.rational)


def reached_by(problem: Problem, line: Line, step: Number) -> Vector:
    return problem.kept_point(line.point(step))


def on_paper(problem: Problem, x: Vector) -> Vector:
    places = problem.options.round
    return x if places is None else tuple(entry.rounded(places) for entry in x)


def _iterate(problem: Problem, k: int, start: Point, previous: LastIteration | None) -> Iteration:
    with problem.at(k, "direction"):
        proposal = propose(problem, start, previous)
        direction = accept(problem, start, proposal)
    if direction is None:
        return Iteration(k, start, proposal)
    line = line_along(problem, k, start.x, direction)
    try:
        with problem.at(k, "step"):
            uphill = proposal.given and dot(start.slope, direction.raw).presumed_sign(-problem.sign) != -problem.sign
            search = Search(None, None, Status.STALLED) if uphill else search_along(problem, line)
    except Undefined as undefined:
        return Iteration(k, start, proposal, direction, line, undefined=undefined.reason)
    if search.step is None:
        return Iteration(k, start, proposal, direction, line, search)
    reached = reached_by(problem, line, search.step)
    try:
        with problem.at(k, "point"):
            end = examine(problem, on_paper(problem, reached))
    except Undefined as undefined:
        return Iteration(k, start, proposal, direction, line, search, reached, undefined=undefined.reason)
    # An iteration that stays put has made no progress to measure.
    test = stopping_test(problem, end, start if any(direction.vector) else None)
    return Iteration(k, start, proposal, direction, line, search, reached, end, test)


def _status_of_unfinished(iteration: Iteration) -> Status:
    if iteration.proposal.settled:
        return Status.CONVERGED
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
    after_forms = False
    if problem.options.numbers != "decimal":
        for k, stage, numbers in _quantities(first, iterations):
            if stage == "gradient" and not problem.watches_gradient:
                continue
            if any(number.decimal for number in numbers):
                it, long = iterations[k] if k >= 0 else None, False
                if stage == "point":
                    reached = it.line.point(it.step) if it and it.line and it.step is not None else problem.start
                    long = all(number.rational for number in reached)
                elif stage == "step" and it and it.search:
                    long = it.search.shortened
                return Switch(k, stage, long, after_forms)
            after_forms |= any(number.form for number in numbers)
    return None
