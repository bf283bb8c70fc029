"""Bracket the optimum of a function of one variable from a start and a step, in either sense."""

from typing import Literal, NamedTuple

from ...formulas.domain import singularities
from ...numbers.number import ONE, Number
from ..line import Line
from ..records import Problem
from .trials import Trial

_MOST_HALVINGS = 40
Outcome = Literal["found", "endless", "level", "barrier"]


class Bracket(NamedTuple):
    """Without a bracket it ends as endless, as level to the digits carried, or at a pole or the edge of the domain."""

    outcome: Outcome
    # The start and then the trials, as values of x.
    trials: tuple[Trial, ...]
    # +1 or −1 for the sense in which f falls from the start, and 0 if in neither.
    side: int
    # Some move was halved to stay within the domain.
    halved: bool = False

    @property
    def points(self) -> tuple[Trial, ...]:
        """The last three on the way, in increasing order."""
        start = self.trials[0]
        way = [point for point in self.trials if (point.t - start.t).sign != -self.side or not self.side]
        return tuple(sorted(way[-3:], key=lambda point: point.t.real))


class _Walk:
    def __init__(self, problem: Problem) -> None:
        self.problem, (self.start,) = problem, problem.kept_point(problem.start)
        self.lines = {side: Line(problem.objective, (self.start,), (ONE * side,), problem.sign) for side in (1, -1)}
        self.trials = [Trial(self.start, problem.objective.value((self.start,)))]
        self.halvings = 0

    def go(self, side: int, come: Number, move: Number) -> Number | None:
        """Try the point `move` beyond the distance `come`. Returns the move made, or None if no trial is in reach."""
        for count in range(_MOST_HALVINGS):
            if (value := self.lines[side].value(come + move)) is not None:
                self.trials.append(Trial(self.problem.kept(self.start + (come + move) * side), value))
                self.halvings += count
                return move
            move = move / 2
        return None

    def beats(self, other: Trial) -> bool:
        return self.lines[1].is_better(self.trials[-1].value, other.value)

    def is_level(self, first: Trial, second: Trial) -> bool:
        """Whether f seems constant between the two. Without a kink, that comes of running out of digits."""
        objective = self.problem.objective
        if first.value is None or second.value is None or first.value - second.value:
            return False
        has_kinks = any(0 in part.condition.signs for part in singularities(objective.expr))
        return not (has_kinks or objective.value(((first.t + second.t) / 2,)) - first.value)

    def ended(self, outcome: Outcome, side: int) -> Bracket:
        return Bracket(outcome, tuple(self.trials), side, self.halvings > 0)


def bracket_from_start(axis: Line, problem: Problem, growth: Number) -> Bracket:
    """Each move is `growth` times the last. `axis` is told that f is defined on the bracket."""
    walk, step = _Walk(problem), problem.options.step
    for side in (1, -1):
        move = walk.go(side, step * 0, step)
        if move is not None and walk.beats(walk.trials[0]):
            found = _onward(walk, side, move, growth)
            break
    else:
        found = walk.ended("found" if len(walk.trials) == 3 else "barrier", 0)
        if found.outcome == "found" and any(walk.is_level(walk.trials[0], other) for other in walk.trials[1:]):
            found = found._replace(outcome="level")
    axis.assume_defined_to(found.points[-1].t)
    return found


def _onward(walk: _Walk, side: int, move: Number, growth: Number) -> Bracket:
    come = move
    while come <= walk.lines[side].horizon:
        best, made = walk.trials[-1], walk.go(side, come, move * growth)
        if made is not None and not walk.beats(best):
            return walk.ended("level" if walk.is_level(best, walk.trials[-1]) else "found", side)
        if made is None or walk.halvings > _MOST_HALVINGS:
            return walk.ended("barrier", side)
        come, move = come + made, made
    return walk.ended("endless", side)
