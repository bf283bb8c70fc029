"""Fibonacci search: with F₀ = F₁ = 1 and N evaluations, the interval ends 1/F_N as long as it began."""

from collections.abc import Iterator

from ...errors import StepsolverError
from ...numbers.number import Number
from ...options import Spec
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search
from .narrowing import Narrowing, Round, by_values, default_gap, narrowed, opening
from .trials import MOST_ROUNDS, Trial, quick_trial

DECLARATION = LineSearch(
    options={"evaluations": Spec("whole", "Of fibonacci. Default: what --accuracy needs.", "N", largest=200)},
    uses=("step", "interval", "accuracy", "gap"),
    in_one_variable=True,
    narrows=True,
)


def search(line: Line, problem: Problem, from_origin: bool = True) -> Search:
    work, options = opening(line, problem, from_origin), problem.options
    if work.outcome == "found":
        accuracy, numbers = work.accuracy or options.accuracy, [1, 1, 2]
        fewest = options.own["evaluations"] or (problem.rounds or 0) + 1
        while len(numbers) <= fewest or (not options.own["evaluations"] and accuracy * numbers[-1] < work.length):
            numbers.append(numbers[-1] + numbers[-2])
        shortest = work.length / numbers[:MOST_ROUNDS][-1]
        if options.own["gap"] and options.own["gap"] >= shortest:
            raise StepsolverError(f"--gap must be below {float(shortest):.3g}, the length of the last interval.")
        work = work._replace(fibonacci=tuple(numbers[:MOST_ROUNDS]), gap=options.own["gap"] or default_gap(shortest))
    return narrowed(line, problem, work, _rounds(line, problem, work), to_end=True)


def _rounds(line: Line, problem: Problem, work: Narrowing) -> Iterator[Round]:
    """Points are counted in units of the last interval, so the one that serves again is exactly the same."""
    assert work.gap
    numbers, origin, unit = work.fibonacci, work.low, work.length / work.fibonacci[-1]
    known: dict[int, Trial] = {}

    def at(units: int) -> Trial:
        return known.get(units) or known.setdefault(units, quick_trial(line, problem.kept(origin + unit * units)))

    start = 0
    interval: tuple[Number, Number] = work.first
    for j in range(len(numbers) - 1, 1, -1):
        left = at(start + numbers[j - 2])
        right = at(start + numbers[j - 1]) if j > 2 else quick_trial(line, problem.kept(left.t + work.gap))
        yield (found := by_values(line, interval[0], left, right, interval[1]))
        start, interval = start + numbers[j - 2] if found.x is right.t else start, found.interval
