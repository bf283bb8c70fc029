"""Golden section: bracket a minimum, narrow the interval, take its midpoint."""

from decimal import Decimal
from typing import NamedTuple

from ...calculus.line import Line
from ...calculus.number import ZERO, Number
from ..records import Problem, Search, Status
from .trials import Trial, trial

_MOST_SHRINKS = 40


class Section(NamedTuple):
    low: Number
    left: Trial
    right: Trial
    high: Number


class Golden(NamedTuple):
    """`outcome` is found, end (of a given interval), or a failure: endless, barrier, flat or worse."""

    outcome: str
    origin: Trial | None
    # First steps that were too long, then the bracketing steps.
    refused: tuple[Trial, ...]
    bracketing: tuple[Trial, ...]
    sections: tuple[Section, ...] = ()
    low: Number = ZERO
    high: Number = ZERO
    middle: Trial | None = None

    @property
    def length(self) -> Number:
        return self.high - self.low

    @property
    def trials(self) -> list[Trial]:
        inner = [point for section in self.sections for point in (section.left, section.right)]
        return list(dict.fromkeys([*self.refused, *self.bracketing, *inner]))


def search(line: Line, problem: Problem, from_origin: bool = True) -> Search:
    """`from_origin` is False where t = 0 is no point of reference, as for a function of one variable on an interval."""
    options = problem.options
    ratio = Number((1 + Decimal(5).sqrt()) / 2)
    origin = trial(line, ZERO) if from_origin else None
    if options.interval or origin is None:
        work = Golden("found", origin, (), ())
        low, high = (end.in_decimals() for end in options.interval)
        left, blocked = trial(line, high - (high - low) / ratio), False
    else:
        work = _bracket(line, origin, options.step.in_decimals(), ratio)
        if work.outcome != "found":
            return Search(None, work, Status.STALLED if work.outcome == "flat" else Status.NO_MINIMUM)
        (low, _), left, (high, beyond) = (origin, *work.bracketing)[-3:]
        blocked = beyond is None
    first = (low, high)

    sections = []
    right = trial(line, low + (high - low) / ratio)
    while high - low >= options.accuracy:
        sections.append(Section(low, left, right, high))
        if not line.is_better(right.value, left.value):
            high, blocked, right = right.t, right.value is None, left
            left = trial(line, high - (high - low) / ratio)
        else:
            low, left = left.t, right
            right = trial(line, low + (high - low) / ratio)

    middle = trial(line, (low + high) / 2)
    work = work._replace(sections=tuple(sections), low=low, high=high, middle=middle)
    if blocked or middle.value is None:
        return Search(None, work._replace(outcome="barrier"), Status.NO_MINIMUM)
    if origin and not line.is_better(middle.value, origin.value):
        return Search(None, work._replace(outcome="worse"), Status.STALLED)
    at_end = options.interval and sections and (low == first[0] or high == first[1])
    return Search(middle.t, work._replace(outcome="end") if at_end else work)


def _bracket(line: Line, origin: Trial, delta: Number, ratio: Number) -> Golden:
    refused = []
    while not line.is_better((first := trial(line, delta)).value, origin.value):
        refused.append(first)
        if len(refused) == _MOST_SHRINKS:
            return Golden("flat", origin, tuple(refused), ())
        delta = delta / 10
    steps = [origin, first]
    while line.is_better(steps[-1].value, steps[-2].value):
        if steps[-1].t > line.horizon:
            return Golden("endless", origin, tuple(refused), tuple(steps[1:]))
        delta = delta * ratio
        steps.append(trial(line, steps[-1].t + delta))
    return Golden("found", origin, tuple(refused), tuple(steps[1:]))
