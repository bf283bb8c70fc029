"""The answer boxes of each task. The Moodle bank, the form and its marker all take them from here."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any, NamedTuple

from ..algebra.linear import Vector
from ..descent.records import Iteration, Problem
from ..numbers.number import DIGITS, Number, Undefined, precision
from .marking.causes import mistakes
from .marking.scoring import Scheme
from .marking.tracks import Track
from .problems import Part
from .reading.work.labels import Quantity

# The choices of a row, in the order in which classroom/rows.j2 words them.
CHOICES = {
    "candidate": ("minimum", "maximum", "neither"),
    "convexity": ("convex", "concave", "both", "neither"),
    "direction": ("both", "feasible", "improving", "neither"),
    "outcome": ("optimal", "unbounded", "infeasible"),
}
# By whether the direction is feasible, and whether it improves f.
_DIRECTIONS = {(True, True): 0, (True, False): 1, (False, True): 2, (False, False): 3}
_KINDS = {"minimum": 0, "maximum": 1, "saddle": 2}
_CONVEXITY = {"strictly-convex": 0, "convex": 0, "strictly-concave": 1, "concave": 1, "affine": 2, "neither": 3}
# A private character, since users' text loses those on its way through a template.
_SLOT = "\ue000"


class Answer(NamedTuple):
    number: Number
    value: Decimal
    # What each usual slip would give.
    slips: tuple[tuple[Decimal, str], ...] = ()


class Row(NamedTuple):
    """A line of boxes. `right` is the place of the right one among its choices.

    For multipliers it is 1 where the Lagrangian subtracts them.
    """

    kind: str
    k: int
    answers: Sequence[Answer]
    right: int = 0

    @property
    def word(self) -> str:
        """The right choice, if it has choices."""
        return CHOICES[self.kind][self.right] if self.kind in CHOICES else ""


class Boxes(NamedTuple):
    """`rows` is empty only for a list of points that has none."""

    variables: Sequence[str]
    rows: Sequence[Row]


class Slots:
    """Carries the markup of boxes through a template, whose own output is text."""

    def __init__(self) -> None:
        self.boxes: list[str] = []

    def holding(self, box: str) -> str:
        self.boxes.append(box)
        return f"{_SLOT}{len(self.boxes) - 1}{_SLOT}"

    def with_their_brackets(self, text: str, wrapped: Callable[[str], str]) -> str:
        """Each box is wrapped with the bracket before it and the stops after it, so that no line parts them."""
        return re.sub(rf"\(?{_SLOT}\d+{_SLOT}[),.]*", lambda match: wrapped(match[0]), text)

    def filled(self, text: str) -> str:
        return re.sub(f"{_SLOT}(\\d+){_SLOT}", lambda match: self.boxes[int(match[1])], text)


def may_have_boxes(part: Part) -> bool:
    return part.task.name in _ROWS and not (part.options.parameters.letters or part.options.only)


def boxes_of(part: Part) -> Boxes | None:
    """None where a person must mark the answer. Only what was established is asked."""
    if not may_have_boxes(part):
        return None
    with precision(max(getattr(part.question, "digits", 0), DIGITS)):
        return _ROWS[part.task.name](part)


def _answers(numbers: Vector) -> list[Answer]:
    return [Answer(x, x.real, ((-x.real, "sign"),)) for x in numbers]


def _worked(part: Part) -> Any:
    return part.work()._source


def _of_descent(part: Part) -> Boxes | None:
    rows = list(_descent_rows(Scheme(part.question)))
    return Boxes(part.question.objective.variables, rows) if rows else None


def _descent_rows(scheme: Scheme) -> Iterator[Row]:
    problem = scheme.problem
    for quantity, k in scheme.asked:
        if quantity is Quantity.GRADIENT:
            yield Row("gradient", 0, _answers(scheme.run.first.slope))
        elif quantity is Quantity.POINT:
            it = scheme.run.iterations[k - 1]
            assert it.end and it.step is not None
            if not problem.line_search.is_fixed:
                yield Row("step", it.k, _with_slips(problem, it, Quantity.STEP, (it.step,)))
            yield Row("point", k, _with_slips(problem, it, Quantity.POINT, it.end.x))


def _with_slips(problem: Problem, it: Iteration, quantity: Quantity, right: Vector) -> list[Answer]:
    wrong: list[tuple[str, Vector]] = []
    with suppress(Undefined):
        wrong += mistakes(Track(problem, it.k, it.start.x, it, it), quantity)
    if quantity is Quantity.STEP and right[0]:
        wrong.append(("upside-down", (1 / right[0],)))
    return [
        answer._replace(slips=(*[(value[axis].real, cause) for cause, value in wrong], *answer.slips))
        for axis, answer in enumerate(_answers(right))
    ]


def _of_search(part: Part) -> Boxes | None:
    search, variables = _worked(part).report.search, part.question.objective.variables
    rounds = search.working.rounds
    if rounds and rounds[-1].interval:
        return Boxes(variables, [Row("interval", 0, _answers(rounds[-1].interval))])
    return None if search.step is None else Boxes(variables, [Row("found", 0, _answers((search.step,)))])


def _of_gradient(part: Part) -> Boxes | None:
    gradient = _worked(part).report.point.gradient
    return gradient and Boxes(part.question.objective.variables, [Row("gradient", 0, _answers(gradient))])


def _of_hessian(part: Part) -> Boxes | None:
    right = _CONVEXITY.get(_worked(part).study.convexity.value)
    if right is None or part.options.given & {"constants", "order"}:
        return None
    return Boxes(part.question.posed.program.names, [Row("convexity", 0, (), right)])


def _of_penalty(part: Part) -> Boxes | None:
    """The last round alone is asked for, so that the boxes do not give away how many there are."""
    run = _worked(part).run
    last, best = run.rounds[-1], run.solution.best
    if not (last.reached and last.search.is_sure) or last.search.has_ties:
        return None
    rows = [Row("last", 0, _answers(last.reached.x))]
    if not run.function.plan.method.side:
        rows.append(
            Row(
                "multipliers",
                0,
                _answers(run.function.lagrangian.usual(last.reached.multipliers)),
                int(run.function.plan.minus),
            )
        )
    elif best and run.solution.is_unique:
        rows.append(Row("optimum", 0, _answers(best.x)))
    return Boxes(part.question.posed.program.names, rows)


def _of_dual(part: Part) -> Boxes | None:
    found = _worked(part).found
    if found.value is None or found.gap is None:
        return None
    rows = [Row("value", 0, _answers((found.value,))), Row("gap", 0, _answers((found.gap,)))]
    if found.has_unique_multipliers:
        rows.insert(0, Row("multipliers", 0, _answers(found.optimum.multipliers), int(found.lagrangian.is_turned)))
    return Boxes(part.question.posed.program.names, rows)


def _of_simplex(part: Part) -> Boxes:
    """The point and the prices are asked for only where they are unique."""
    found, program = _worked(part).found, part.question.posed.program
    if not found.optima:
        return Boxes(program.variables, [Row("outcome", 0, (), CHOICES["outcome"].index(found.status))])
    x, prices = (tuple(map(Number, own)) for own in (found.outcome.x, found.outcome.prices))
    rows = [Row("optimum", 0, _answers(x))] if found.optima.is_unique else []
    rows.append(Row("objective", 0, _answers((Number(program.value(found.outcome.x)),))))
    if part.options.sensitivity and all(found.run.last.rhs):
        rows.append(Row("prices", 0, _answers(prices)))
    return Boxes(program.variables, rows)


def _of_extrema(part: Part) -> Boxes | None:
    found, test = (source := _worked(part)).found, source.direction
    if test:
        right = _DIRECTIONS.get((test.is_feasible, test.improves))
        return None if right is None else Boxes(found.program.names, [Row("direction", 0, (), right)])
    is_a_list = found.complete and not (found.families or found.periods or part.question.posed.written_point)
    if not is_a_list or any(test.kind.value not in _KINDS for test in found.tests):
        return None
    tests = sorted(found.tests, key=lambda test: list(map(float, test.candidate.x)))
    rows = [Row("candidate", k, _answers(test.candidate.x), _KINDS[test.kind.value]) for k, test in enumerate(tests, 1)]
    return Boxes(found.program.names, rows)


_ROWS = {
    "solve": _of_descent,
    "search": _of_search,
    "gradient": _of_gradient,
    "hessian": _of_hessian,
    "extrema": _of_extrema,
    "penalty": _of_penalty,
    "dual": _of_dual,
    "simplex": _of_simplex,
}
