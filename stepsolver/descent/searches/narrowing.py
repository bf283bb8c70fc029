"""What the searches that narrow an interval share: finding the interval, running the rounds, and judging the end."""

from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from ...numbers.number import ZERO, Number
from ..line import Line
from ..records import Problem, Search, Status
from .bracket import Bracket, bracket_from_start
from .trials import MOST_ROUNDS, Trial, quick_trial, trial

_MOST_SHRINKS = 40

Interval = tuple[Number, Number]
# The search succeeds with found, end (of a given interval) or unsettled (after the most rounds).
Outcome = Literal["found", "end", "unsettled", "endless", "level", "barrier", "flat", "worse", "no-sign-change"]
_FAILURES = {
    **dict.fromkeys(("endless", "level", "barrier", "no-sign-change"), Status.NO_MINIMUM),
    **dict.fromkeys(("flat", "worse"), Status.STALLED),
}


class Round(NamedTuple):
    """The trials inside [low, high], and the part that is kept. `x` is the round's new or best point."""

    low: Number
    high: Number
    trials: tuple[Trial, ...]
    interval: Interval
    x: Number
    # For a search on the derivative: φ′ at low, at the trial and at high, where it has a value.
    slopes: tuple[Number | None, ...] = ()
    # The search's own rule ends it here, at x.
    settled: bool = False

    @property
    def left(self) -> Trial:
        return self.trials[0]

    @property
    def right(self) -> Trial:
        return self.trials[-1]

    @property
    def best(self) -> int:
        """The place of the best trial."""
        return [trial.t for trial in self.trials].index(self.x)

    @property
    def is_tie(self) -> bool:
        best = self.trials[self.best].value
        if best is None:
            return sum(value is None for _, value in self.trials) > 1
        return sum(value is not None and not value - best for _, value in self.trials) > 1

    @property
    def cuts(self) -> list[int | None]:
        """For each end of the interval, the place of the trial that takes its place, if one does."""
        steps = [trial.t for trial in self.trials]
        return [
            None if new == old else steps.index(new)
            for new, old in zip(self.interval, (self.low, self.high), strict=True)
        ]


class Narrowing(NamedTuple):
    outcome: Outcome
    origin: Trial | None
    # First steps that were too long, then the bracketing steps.
    refused: tuple[Trial, ...]
    bracketing: tuple[Trial, ...]
    first: Interval = (ZERO, ZERO)
    # The length to get below; None where only the number of rounds counts.
    accuracy: Number | None = None
    rounds: tuple[Round, ...] = ()
    middle: Trial | None = None
    best: Trial | None = None
    # What one search or another works with.
    gap: Number | None = None
    fibonacci: tuple[int, ...] = ()
    end_slopes: tuple[Number | None, ...] = ()
    # The first ends at which the slope does not lead into the interval.
    doubtful_ends: tuple[Number, ...] = ()
    # Of a search from a start point.
    bracket: Bracket | None = None

    @property
    def holds_sign_change(self) -> bool:
        """Whether the slope is known to change sign the right way across the last interval."""
        return bool(self.end_slopes) and not {self.low, self.high}.intersection(self.doubtful_ends)

    @property
    def low(self) -> Number:
        return (self.rounds[-1].interval if self.rounds else self.first)[0]

    @property
    def high(self) -> Number:
        return (self.rounds[-1].interval if self.rounds else self.first)[1]

    @property
    def length(self) -> Number:
        return self.high - self.low

    @property
    def share(self) -> Number:
        """Of a Fibonacci search: how far its first points lie from the ends, as a share of the length."""
        return Number(self.fibonacci[-3]) / self.fibonacci[-1]

    @property
    def trials(self) -> list[Trial]:
        opening = self.bracket.trials if self.bracket else (*self.refused, *self.bracketing)
        return list(dict.fromkeys([*opening, *(t for r in self.rounds for t in r.trials)]))


def opening(line: Line, problem: Problem, from_origin: bool, ratio: Number | None = None) -> Narrowing:
    """The given interval, or one found by steps that double or, with `ratio`, whose increments grow by that.

    `from_origin` is False where t = 0 is no point of reference, as for a function of one variable on an interval or
    from a start point.
    """
    options, origin = problem.options, trial(line, ZERO) if from_origin else None
    if problem.is_search_from_start:
        found = bracket_from_start(line, problem, ratio or Number(2))
        work = Narrowing(found.outcome, None, (), (), (found.points[0].t, found.points[-1].t), bracket=found)
    elif options.interval or origin is None:
        work = Narrowing("found", origin, (), (), options.interval)
    else:
        work = _bracket(line, origin, options.step.in_decimals() if ratio else options.step, ratio)
    return work._replace(accuracy=problem.accuracy(work.length))


def _bracket(line: Line, origin: Trial, delta: Number, ratio: Number | None) -> Narrowing:
    refused = []
    while not line.is_better((first := trial(line, delta)).value, origin.value):
        refused.append(first)
        if len(refused) == _MOST_SHRINKS:
            return Narrowing("flat", origin, tuple(refused), ())
        delta = delta / 10
    steps = [origin, first]
    while line.is_better(steps[-1].value, steps[-2].value):
        if steps[-1].t > line.horizon:
            return Narrowing("endless", origin, tuple(refused), tuple(steps[1:]))
        delta = delta * ratio if ratio else steps[-1].t
        steps.append(trial(line, steps[-1].t + delta))
    return Narrowing("found", origin, tuple(refused), tuple(steps[1:]), (steps[-3].t, steps[-1].t))


def default_gap(smallest: Number) -> Number:
    """A power of ten, well below the shortest interval that the search will meet."""
    return Number(10) ** (smallest.real.adjusted() - 1)


def by_values(line: Line, low: Number, left: Trial, right: Trial, high: Number) -> Round:
    """Keep the side of the better of two inner points; the left, if they are equal."""
    if line.is_better(right.value, left.value):
        return Round(low, high, (left, right), (left.t, high), right.t)
    return Round(low, high, (left, right), (low, right.t), left.t)


def narrowed(
    line: Line, problem: Problem, work: Narrowing, rounds: Iterator[Round], to_end: bool = False, at_last: bool = False
) -> Search:
    """Run the rounds until the interval is short enough or, with `to_end`, until there are no more.

    The step is the midpoint or, with `at_last`, the last trial.
    """
    if work.outcome != "found":
        return Search(None, work, _FAILURES[work.outcome])

    def is_short(interval: Interval) -> bool:
        return not to_end and work.accuracy is not None and interval[1] - interval[0] < work.accuracy

    done: list[Round] = []
    for found in () if is_short(work.first) else islice(rounds, problem.rounds or MOST_ROUNDS):
        done.append(found)
        if found.settled or is_short(found.interval):
            break
    work = work._replace(rounds=tuple(done))
    middle = best = quick_trial(line, problem.kept((work.low + work.high) / 2))
    for other in work.trials:
        best = other if work.low <= other.t <= work.high and line.is_better(other.value, best.value) else best
    taken = done[-1].trials[0] if done and at_last else middle
    work = work._replace(middle=middle, best=best, outcome=_outcome(line, problem, work, taken))
    failure = _FAILURES.get(work.outcome)
    return Search(None if failure else taken.t, work, failure)


def _outcome(line: Line, problem: Problem, work: Narrowing, taken: Trial) -> Outcome:
    if taken.value is None or any(value is None and t == work.high for t, value in work.trials):
        return "barrier"
    if work.origin and not line.is_better(taken.value, work.origin.value):
        return "worse"
    if len(work.rounds) == MOST_ROUNDS:
        return "unsettled"
    touches = work.low == work.first[0] or work.high == work.first[1]
    return "end" if problem.options.interval and work.rounds and touches and not work.holds_sign_change else "found"
