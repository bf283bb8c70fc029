"""Mark hand work with follow-through.

The true run is worked beside several tracks, each a reading of what the student carried forward: at every decimal,
either the value written or the unrounded one behind it. After a slip all tracks go on from the value written.
"""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..calculus.linear import Vector
from ..methods.records import Iteration, Problem
from ..reading.handwork import SCALARS, Line
from .causes import find_cause
from .tracks import DEAD_ENDS, QUANTITIES, Track
from .written import Written

_MOST_TRACKS = 24


class Mark(NamedTuple):
    """`k` counts from 0 whatever the work does. The fields after `carried` belong to a slip."""

    entry: Line
    k: int
    verdict: str
    # It is correct only as the student's own rounding carried forward.
    carried: bool = False
    expected: Any = None
    true: Any = None
    working: Iteration | None = None
    cause: str | None = None
    own_values: bool = False
    astray: bool = False

    @property
    def backwards(self) -> bool:
        return bool(self.working and self.working.step is not None and self.working.step.sign < 0)


class Marking(NamedTuple):
    """`first_point` and `first_step` are the indices that the work gives to the start point and the first step."""

    marks: tuple[Mark, ...]
    first_point: int
    first_step: int

    @property
    def slips(self) -> int:
        return sum(mark.verdict == "slip" for mark in self.marks)


def mark_work(problem: Problem, lines: Sequence[Line]) -> Marking:
    """Work is taken to count from 1 only on good evidence, or a slip could pass for a change of numbering."""
    marking = _marked(problem, lines, 0, 0, 0)
    if not marking.slips:
        return marking
    if all(line.k for line in lines):
        shifted = _marked(problem, lines, 1, 1, 1)
        right = [mark for mark in shifted.marks if mark.verdict == "correct"]
        opens_at_start = any((mark.entry.quantity, mark.k) == ("x", 0) for mark in right)
        if opens_at_start or (len(right) > 1 and shifted.slips < marking.slips):
            return shifted
    if all(line.k for line in lines if line.quantity in ("direction", "step")):
        # β is then numbered like the gradient that it comes from, or like the direction that it makes.
        betas = [line.k for line in lines if line.quantity == "beta"]
        firsts = (0, 1) if betas and all(betas) else (0,)
        shifted = min((_marked(problem, lines, 0, 1, first) for first in firsts), key=_misfit)
        if shifted.slips < marking.slips - 1:
            return shifted
    return marking


def _misfit(marking: Marking) -> tuple[int, int]:
    """The slips, then those among them that name a quantity which the method never has."""
    return marking.slips, sum(mark.verdict == "slip" and mark.expected is None for mark in marking.marks)


def _marked(problem: Problem, lines: Sequence[Line], first_point: int, first_step: int, first_beta: int) -> Marking:
    firsts = {"direction": first_step, "step": first_step, "beta": first_beta}
    given: dict[tuple[int, str], list[Line]] = {}
    for line in lines:
        k = line.k - firsts.get(line.quantity, first_point)
        given.setdefault((k, line.quantity), []).append(line)
    last = max((k, QUANTITIES.index(quantity)) for k, quantity in given)
    truth, marks = Track(problem, 0, problem.kept_point(problem.start)), []
    tracks = [truth]
    for k in range(last[0] + 1):
        for quantity in QUANTITIES[: last[1] + 1 if k == last[0] else None]:
            truth = truth.derived(quantity)
            tracks = [track.derived(quantity) if track.own else truth for track in tracks]
            if quantity == "step":
                tracks = _thinned([*filter(None, (track.by_formula() for track in tracks)), *tracks])
            reached = tracks
            for line in given.get((k, quantity), ()):
                mark, tracks = _judged(line, truth, [*reached, *_by_step_used(line, reached)])
                marks.append(mark)
        truth, tracks = truth.advanced(), [track.advanced() for track in tracks]
    return Marking(tuple(sorted(marks, key=lambda mark: mark.entry.line)), first_point, first_step)


def _by_step_used(line: Line, tracks: list[Track]) -> list[Track]:
    """The point by the step that its line shows, if that is the step correctly rounded."""
    if line.step_used is None:
        return []
    step = Written([[line.step_used]])
    earlier = [track._replace(k=track.k - 1, now=track.before, own=True) for track in tracks if track.before]
    return [track.adopted("step", step.values[0]).advanced() for track in earlier if step.matches(track.value("step"))]


def _judged(line: Line, truth: Track, tracks: list[Track]) -> tuple[Mark, list[Track]]:
    """The last track is always the one nearest to what was written."""
    quantity, written = line.quantity, Written(line.forms)
    true = truth.value(quantity)
    matching = [track for track in tracks if written.matches(track.value(quantity))]
    if true and written.matches(true):
        mark = Mark(line, truth.k, "correct")
        if quantity == "x" and all(track.astray for track in matching):
            matching = [truth, *matching] if true != written.values[-1] else [truth]
        matching = matching or [track.adopted(quantity, true) for track in tracks]
    elif matching:
        honest = [track for track in matching if not track.astray]
        mark = Mark(line, truth.k, "correct" if honest else "follows", carried=bool(honest))
    else:
        return _slip(line, truth, tracks, written)
    if quantity in DEAD_ENDS:
        return mark, tracks
    as_written = [
        track.adopted(quantity, value)._replace(own=True)
        for value in written.values
        for track in matching
        if track.value(quantity) != value
    ]
    return mark, _thinned([*matching, *as_written])


def _slip(line: Line, truth: Track, tracks: list[Track], written: Written) -> tuple[Mark, list[Track]]:
    quantity, nearest = line.quantity, tracks[-1]
    expected, true = nearest.value(quantity), truth.value(quantity)
    cause = next(filter(None, (find_cause(track, quantity, written) for track in reversed(tracks))), None)
    scalar = quantity in SCALARS
    mark = Mark(
        line,
        truth.k,
        "slip",
        expected=expected[0] if expected and scalar else expected,
        true=true[0] if true and scalar else true,
        working=nearest.before if quantity == "x" else nearest.now,
        cause=cause,
        own_values=nearest.own,
        astray=nearest.astray and expected != true,
    )
    if quantity in DEAD_ENDS:
        return mark, tracks
    # Beside the slip, components that were right may have been carried unrounded.
    readings = [(track, _mended(written, track.value(quantity))) for track in tracks]
    readings += [(nearest, value) for value in written.values]
    return mark, _thinned([t.adopted(quantity, value)._replace(astray=True, own=True) for t, value in readings])


def _mended(written: Written, value: Vector | None) -> Vector:
    if value is None:
        return written.values[-1]
    return tuple(
        v if right else w for v, w, right in zip(value, written.values[-1], written.agreements(value), strict=True)
    )


def _thinned(tracks: Iterable[Track]) -> list[Track]:
    """Without repeats, and with the most and the least rounded readings kept."""
    distinct: dict[object, Track] = {}
    for track in tracks:
        memory = track.before.direction.raw if track.before and track.before.direction else None
        key = (
            track.astray,
            *map(track.value, QUANTITIES),
            None if track.problem.options.method == "steepest" else memory,
        )
        distinct.pop(key, None)
        distinct[key] = track
    kept = list(distinct.values())
    half = _MOST_TRACKS // 2
    return kept if len(kept) <= _MOST_TRACKS else kept[:half] + kept[-half:]
