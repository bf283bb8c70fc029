"""Why a score is not final: what in a script is not accounted for, and needs a person's eye."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

from ...algebra.linear import Vector
from ...algebra.objective import Objective
from ...descent.loop import descend
from ...descent.methods import METHODS
from ...descent.records import Problem, Run
from ...errors import StepsolverError
from ...formulas.expression import Expr, Neg
from ...numbers.number import precision
from ...reading.settings import default_options, with_line_search
from ..reading.work.labels import Quantity as Q
from .marker import Mark, are_same_formulas
from .placing import stationary_point
from .scoring import Marking, Scheme
from .tracks import DEAD_ENDS
from .written import Written

# The methods that a student may take for the one that was set, and how far each is followed.
_RIVALS = [name for name, method in METHODS.items() if method.generated or method.memory == "axis"]
_RIVAL_ITERATIONS = 2


class Doubt(StrEnum):
    FILE = "file"
    NOTHING = "nothing"
    UNREAD = "unread"
    PICTURE = "picture"
    UNNAMED = "unnamed"
    ENCODING = "encoding"
    SEVERAL = "several"
    SEVERAL_FORMS = "several-forms"
    UNDIVIDED = "undivided"
    UNSET = "unset"
    ZERO = "zero"
    PASSED = "passed"
    TWO_VALUES = "two-values"
    OTHER_FUNCTION = "other-function"
    OTHER_START = "other-start"
    OTHER_METHOD = "other-method"
    OTHER_PROBLEM = "other-problem"
    OTHER_STUDENT = "other-student"
    CLASSMATE = "classmate"
    BARE = "bare"
    NEAR = "near"
    COARSE = "coarse"
    UNEXPLAINED = "unexplained"
    FURTHER_POINTS = "further-points"


class Query(NamedTuple):
    doubt: Doubt
    detail: str = ""

    def data(self) -> dict[str, str]:
        return {"reason": str(self.doubt), "detail": self.detail}


def about_lines(doubt: Doubt, lines: Iterable[int]) -> list[Query]:
    """Empty if there are no such lines."""
    found = sorted(set(lines))
    return [Query(doubt, ", ".join(map(str, found[:8])) + (", ..." if len(found) > 8 else ""))] if found else []


def review(scheme: Scheme, marking: Marking, from_form: bool = False) -> list[Query]:
    work, slips = marking.work, [mark for mark in marking.counted if mark.verdict == "slip"]
    queries = about_lines(Doubt.UNREAD, (item.line for item in marking.unread))
    if marking.missing:
        queries += about_lines(Doubt.UNNAMED, work.loose) or about_lines(Doubt.PASSED, work.passed)
    with precision(scheme.problem.digits):
        queries += about_lines(Doubt.COARSE, (mark.entry.line for mark in marking.counted if mark.coarse))
        causes = about_lines(Doubt.TWO_VALUES, _lines_with_two_values(marking.counted))
        causes += _other_problem(scheme.problem, marking)
        queries += causes
        if slips and all(mark.near for mark in slips):
            queries += about_lines(Doubt.NEAR, (mark.entry.line for mark in slips))
        elif not from_form and _is_bare(scheme.problem, marking):
            queries.append(Query(Doubt.BARE))
        elif slips and not causes:
            queries += _pattern_in_slips(scheme, marking)
    if marking.marks and not (marking.share or queries or from_form):
        queries.append(Query(Doubt.ZERO))
    return queries


def _lines_with_two_values(marks: Sequence[Mark]) -> Iterator[int]:
    earlier: dict[tuple[object, ...], Mark] = {}
    for mark in marks:
        statement = mark.entry.statement
        first = earlier.setdefault((statement.quantity, mark.k, statement.label.axis), mark)
        if first is mark:
            if mark.cause == "disagree":
                yield statement.line
        elif "slip" in (first.verdict, mark.verdict) and not _repeats(mark, first):
            yield from (first.entry.line, statement.line)


def _repeats(mark: Mark, first: Mark) -> bool:
    if mark.entry.statement.is_formula or first.entry.statement.is_formula:
        return mark.verdict == "follows"
    return mark.written.matches(first.written.values[-1]) or first.written.matches(mark.written.values[-1])


def is_function_of(problem: Problem, stated: Expr) -> bool:
    """A constant term changes no step, and a maximum of f may be worked as a minimum of −f."""
    objective = problem.objective
    ways = (stated, Neg(stated)) if problem.sign < 0 else (stated,)
    return any(are_same_formulas(problem, objective.partials, Objective(f, objective.variables).partials) for f in ways)


def _other_problem(problem: Problem, marking: Marking) -> Iterator[Query]:
    work = marking.work
    if (
        work.functions
        and not problem.objective.has_pieces
        and not any(is_function_of(problem, f) for f in work.functions)
    ):
        yield Query(Doubt.OTHER_FUNCTION)
    first = [mark.verdict != "slip" for mark in marking.marks if (mark.entry.quantity, mark.k) == (Q.POINT, 0)]
    starts = [*first, *[Written([start]).matches(problem.start) for start in work.starts]]
    if starts and not any(starts):
        yield Query(Doubt.OTHER_START)


def _is_bare(problem: Problem, marking: Marking) -> bool:
    """Whether it gives the stationary point in place of the way there."""
    moves = [m for m in marking.counted if m.entry.quantity in (Q.DIRECTION, Q.STEP)]
    points = [m for m in marking.counted if m.entry.quantity is Q.POINT and m.k]
    if moves or not points or not (marking.missing or marking.slips):
        return False
    optimum = stationary_point(problem)
    return all(mark.written.matches(optimum) for mark in points)


def _pattern_in_slips(scheme: Scheme, marking: Marking) -> list[Query]:
    if method := _other_method(scheme, marking):
        return [Query(Doubt.OTHER_METHOD, method)]
    # One wrong value among right ones is a slip of the pen. More may be another convention, or copied results.
    working = [mark for mark in marking.marks if mark.verdict != "correct" and mark.entry.quantity not in DEAD_ENDS]
    if len(working) < 2 or marking.missing or any(mark.entry.quantity is Q.POINT for mark in working):
        return []
    return about_lines(Doubt.UNEXPLAINED, (mark.entry.line for mark in working))


def _keeps_one_step(marks: Sequence[Mark]) -> bool:
    """Whether a wrong step is written again, or is used again without being written."""
    steps = [mark for mark in marks if mark.entry.quantity is Q.STEP]
    if not steps or any(m.verdict != "slip" for m in steps) or len({m.written.values[-1] for m in steps}) > 1:
        return False
    (step,) = steps[0].written.values[-1]
    later = [m for m in marks if m.entry.quantity is Q.POINT and m.verdict == "slip" and m.k != 1]
    lines = [(mark.written, mark.working.line) for mark in later if mark.working and mark.working.line]
    return len({mark.k for mark in steps}) > 1 or any(point.matches(line.point(step)) for point, line in lines)


def _other_method(scheme: Scheme, marking: Marking) -> str | None:
    """The name of a method that gives the first wrong point or direction; "fixed" for one step throughout."""
    wrong = [m for m in marking.counted if m.verdict != "correct" and m.entry.statement.label.axis is None]
    has_wrong_point = any(mark.entry.quantity is Q.POINT for mark in wrong)
    if has_wrong_point and not scheme.problem.line_search.is_fixed and _keeps_one_step(marking.counted):
        return "fixed"
    firsts = [next((m for m in wrong if m.entry.quantity is quantity), None) for quantity in (Q.POINT, Q.DIRECTION)]
    for name in _RIVALS:
        for mark in filter(None, firsts):
            if not mark.near and mark.written.is_within_a_hundredth(_value_in(_rival(scheme, name), mark)):
                return name
    return None


@lru_cache(maxsize=64)
def _rival(scheme: Scheme, name: str) -> Run | None:
    """The problem as another method works it, with that method's usual step."""
    options = replace(default_options(), method=name, iterations=_RIVAL_ITERATIONS)
    options = with_line_search(options, METHODS[name].usual_search)
    with suppress(StepsolverError, ArithmeticError):
        return descend(scheme.problem._replace(options=options, weights=None, direction=(), terms=None))
    return None


def _value_in(run: Run | None, mark: Mark) -> Vector | None:
    if run is None or mark.k is None:
        return None
    if mark.entry.quantity is Q.POINT:
        return run.points[mark.k].x if 0 < mark.k < len(run.points) else None
    direction = run.iterations[mark.k].direction if mark.k < len(run.iterations) else None
    return direction and direction.vector
