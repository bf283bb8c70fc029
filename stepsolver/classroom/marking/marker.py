"""Mark hand work with follow-through.

The true run is worked beside several tracks, each a reading of what the student carried forward: at every decimal,
either the value written or the unrounded one behind it. After a slip all tracks go on from the value written.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

from ...algebra.linear import Vector, diagonal, norm, scaled, solve
from ...descent.line import STEP
from ...descent.records import Iteration, Problem
from ...formulas.derivative import Differentiator
from ...formulas.evaluate import NUMBERS, Evaluator
from ...formulas.expression import Expr, Neg
from ...numbers.number import ONE, Number, Undefined
from ..reading.tolerance import Tolerance
from ..reading.work.labels import ALONG_LINE, MATRICES, SCALARS
from ..reading.work.labels import Quantity as Q
from .causes import find_cause
from .placing import Entry
from .tracks import DEAD_ENDS, Formulas, Track, differentiated, square
from .written import Values, Written, is_same_function

_MOST_TRACKS = 24
_MEMORY = (Q.INVERSE, Q.MEAN, Q.SQUARE)
_ORDER = tuple(Q)
# Formulas are compared at these distances from a point, which no exercise is built round.
_OFFSETS = tuple(Number(Decimal(text)) for text in ("0.0137", "0.2931", "-0.4177", "1.7093", "-2.3719", "31.713"))


class Mark(NamedTuple):
    """`k` counts from 0 whatever the work does, and is None for a formula. What follows `rescaled` is a slip's."""

    entry: Entry
    k: int | None
    verdict: str
    # It is correct only as the student's own rounding carried forward.
    carried: bool = False
    rescaled: bool = False
    expected: Any = None
    true: Any = None
    working: Iteration | None = None
    cause: str | None = None
    own_values: bool = False
    astray: bool = False
    by_own_formula: bool = False
    # A slip that is within 1%; a value that passes only by --tolerance.
    near: bool = False
    tolerated: bool = False
    # A step that is right only as rounded, by more than a tenth of its size.
    coarse: bool = False

    @property
    def written(self) -> Written:
        return Written(self.entry.statement.forms)

    @property
    def backwards(self) -> bool:
        return bool(self.working and self.working.step is not None and self.working.step.sign < 0)


class Allowance(NamedTuple):
    """`negated` are the quantities to which the work gives the opposite sign throughout."""

    negated: Collection[Q]
    tolerance: Tolerance | None


def marks_of(problem: Problem, entries: Sequence[Entry], allowed: Allowance) -> list[Mark]:
    given: dict[tuple[int, Q], list[Entry]] = {}
    for entry in entries:
        if entry.place is not None:
            given.setdefault((entry.place, entry.quantity), []).append(entry)
    marks, formulas = _general(problem, [entry for entry in entries if entry.place is None])
    truth = Track(problem, 0, problem.kept_point(problem.start))
    tracks = [truth, *(truth._replace(formulas=own, astray=True, own=True) for own in formulas)]
    last = max(((k, _ORDER.index(quantity)) for k, quantity in given), default=(-1, 0))
    for k in range(last[0] + 1):
        for quantity in _ORDER[: last[1] + 1 if k == last[0] else None]:
            if quantity in (Q.F, Q.BETA, Q.STEP):
                truth = truth.derived(quantity)
                tracks = [track.derived(quantity) if track.own else truth for track in tracks]
            if quantity in (Q.HESSIAN, Q.SLOPE, Q.STEP) and (forks := [f for t in tracks for f in t.forks(quantity)]):
                # After a wrong φ′, its root is what the work was heading for.
                heading = [fork for fork in forks if quantity is Q.STEP and fork.astray and fork.formulas.slope]
                tracks = _thinned([*forks, *tracks, *heading])
            if stated := given.get((k, quantity)):
                after = [*given.get((k, Q.STEP), ()), *given.get((k + 1, Q.POINT), ())]
                truth, tracks = _stated(stated, truth, tracks, after, allowed, marks)
        truth, tracks = truth.advanced(), [track.advanced() for track in tracks]
    order = {id(entry): place for place, entry in enumerate(entries)}
    return sorted(marks, key=lambda mark: (mark.entry.line, order[id(mark.entry)]))


def _stated(
    entries: list[Entry], truth: Track, reached: list[Track], after: list[Entry], allowed: Allowance, marks: list[Mark]
) -> tuple[Track, list[Track]]:
    """Judge every statement of one quantity. The work may go on from any of them, and a slip counts once."""
    tracks: list[Track] = []
    slipped: list[Track] = []
    for entry in entries:
        # An earlier slip in this quantity may be repeated, but the right working never starts from it.
        if entry.quantity in ALONG_LINE:
            mark, onward = _judged_along(entry, truth, [*slipped, *reached])
        else:
            written = _written(entry, reached[-1], allowed.negated)
            candidates = [*slipped, *reached, *_by_step_used(entry, reached)]
            mark, onward = _judged(entry, written, truth, candidates)
            if mark.verdict == "slip" and allowed.tolerance:
                lenient, kept = _judged(entry, written.tolerating(allowed.tolerance), truth, candidates)
                if lenient.verdict != "slip":
                    mark, onward = lenient._replace(tolerated=True, coarse=False), kept
            if mark.verdict == "slip" and (rescaled := _rescaled(entry, written, truth, reached, after)):
                mark, truth, onward = rescaled
                reached = onward
            elif mark.verdict == "slip" and entry.quantity in DEAD_ENDS:
                again = (m for m in marks if (m.k, m.entry.quantity, m.verdict) == (mark.k, entry.quantity, "slip"))
                if any(written.matches(m.written.values[-1]) for m in again):
                    mark = Mark(entry, mark.k, "follows")
        if mark.verdict == "slip" and entry.tentative:
            continue
        marks.append(mark)
        slipped += onward if mark.verdict == "slip" else []
        tracks = _thinned([*onward, *tracks]) if tracks else onward
    return truth, tracks or reached


def _written(entry: Entry, track: Track, negated: Collection[Q]) -> Written:
    forms, axis = entry.statement.forms, entry.statement.label.axis
    if entry.quantity in negated:
        forms = tuple(tuple(map(Neg, form)) for form in forms)
    written = Written(forms) if axis is None else Written(forms).within(axis, track.value(entry.quantity))
    return written.roughly() if entry.statement.rough else written


def _general(problem: Problem, entries: Sequence[Entry]) -> tuple[list[Mark], list[Formulas]]:
    """The marks of the formulas for the gradient and the Hessian, and those formulas if any is wrong."""
    objective, marks, same = problem.objective, [], partial(are_same_formulas, problem)
    own = Formulas()
    for entry in sorted(entries, key=lambda entry: entry.quantity is Q.HESSIAN):
        form, axis = entry.statement.forms[-1], entry.statement.label.axis
        part = slice(None) if axis is None else slice(axis, axis + 1)
        if entry.quantity is Q.GRADIENT:
            true, believed = objective.partials, own.partials
        else:
            true = tuple(formula for row in objective.second_partials for formula in row)
            believed = own.hessian or differentiated(own.partials, objective)
        if same(true[part], form):
            marks.append(Mark(entry, None, "correct"))
            continue
        if entry.tentative:
            continue
        follows = believed and same(believed[part], form)
        marks.append(Mark(entry, None, "follows") if follows else Mark(entry, None, "slip", expected=true[part]))
        changed = list(believed or true)
        changed[part] = form
        own = (
            own._replace(partials=tuple(changed))
            if entry.quantity is Q.GRADIENT
            else own._replace(hessian=tuple(changed))
        )
    return marks, [own] if any(own) else []


def are_same_formulas(problem: Problem, ours: Iterable[Expr], theirs: Iterable[Expr]) -> bool:
    """At a few points round the start."""
    samples = [
        {
            name: x + _OFFSETS[(turn + 2 * axis) % 5] * (axis + 7) / 7
            for axis, (name, x) in enumerate(zip(problem.objective.variables, problem.start, strict=True))
        }
        for turn in range(5)
    ]
    return all(a == b or is_same_function(b, partial(_value, a), samples) for a, b in zip(ours, theirs, strict=True))


def _value(formula: Expr, at: Values) -> Number:
    return Evaluator(NUMBERS, at)(formula)


def _judged_along(entry: Entry, truth: Track, tracks: list[Track]) -> tuple[Mark, list[Track]]:
    quantity, ((formula,), *_) = entry.quantity, entry.statement.forms[::-1]

    def fits(track: Track) -> bool:
        if not (track.now and track.now.line and any(track.now.line.direction)):
            return False
        length = norm(track.now.line.direction).in_decimals()
        samples = [{STEP: offset / length} for offset in _OFFSETS if track.now.line.polynomial or 0 < offset < 2]
        return is_same_function(formula, partial(track.along, quantity), samples, entry.statement.equated)

    def taking(track: Track) -> Track:
        slope = formula if quantity is Q.SLOPE else Differentiator(STEP)(formula)
        return track._replace(formulas=track.formulas._replace(slope=slope), own=True)

    is_true = fits(truth)
    matching = [track for track in tracks if (fits(track) if track.own else is_true)]
    if is_true or matching:
        honest = is_true or not all(track.astray for track in matching)
        mark = Mark(entry, truth.k, "correct" if honest else "follows", carried=honest and not is_true)
        kept = matching or tracks
        rounded = not entry.statement.is_exact
        return mark, _thinned([*kept, *map(taking, kept)]) if rounded else kept
    nearest = tracks[-1]
    line = nearest.now and nearest.now.line
    expected = None
    if line and any(line.direction):
        with suppress(Undefined):
            right = line.polynomial or line.expr
            expected = (
                right if quantity is Q.PHI else line.polynomial.derivative() if line.polynomial else line.slope_expr
            )
    mark = Mark(entry, truth.k, "slip", expected=expected, working=nearest.now, own_values=nearest.own)
    return mark, _thinned([*tracks, *(taking(track)._replace(astray=True) for track in tracks)])


def _by_step_used(entry: Entry, tracks: list[Track]) -> list[Track]:
    """The point by the step that its line shows, if that is the step correctly rounded."""
    if entry.statement.step_used is None:
        return []
    step = Written([[entry.statement.step_used]])
    earlier = [track._replace(k=track.k - 1, now=track.before, own=True) for track in tracks if track.before]
    return [track.adopted(Q.STEP, step.values[0]).advanced() for track in earlier if step.matches(track.value(Q.STEP))]


def _rescaled(
    entry: Entry, written: Written, truth: Track, tracks: list[Track], after: list[Entry]
) -> tuple[Mark, Track, list[Track]] | None:
    """A direction of another length is as good, in an exact search, if the work goes on to a step of its own."""
    problem = truth.problem
    if (
        entry.quantity is not Q.DIRECTION
        or not after
        or not problem.line_search.is_exact
        or problem.options.unit_direction
    ):
        return None
    # Along an axis, the step may carry the sign.
    value, axial = written.values[-1], problem.method.memory == "axis"
    found = [(track, vector) for track in tracks for vector in _multiples(written, track.value(Q.DIRECTION), axial)]
    onward = [
        t.redirected(v, keep_raw=True)._replace(own=True) for t, exact in found for v in dict.fromkeys((exact, value))
    ]

    def leads_on(track: Track) -> bool:
        track = track.derived(Q.STEP)
        track = track if after[0].quantity is Q.STEP else track.advanced()
        return Written(after[0].statement.forms).matches(track.value(after[0].quantity))

    # With one component, or in decimals, a slip can look like a multiple.
    is_plain = written.is_exact and sum(map(bool, value)) > 1
    if not onward or not (is_plain or any(map(leads_on, onward))):
        return None
    honest = not all(track.astray for track in onward)
    true = next(_multiples(written, truth.value(Q.DIRECTION), axial), None)
    mark = Mark(entry, truth.k, "correct" if honest or true else "follows", rescaled=True)
    return mark, truth.redirected(true, keep_raw=True) if true else truth, _thinned(onward)


def _multiples(written: Written, right: Vector | None, either_way: bool) -> Iterator[Vector]:
    if right is None or not any(right):
        return
    axis = max(range(len(right)), key=lambda axis: abs(right[axis].real))
    for factor in (written.values[-1][axis] / right[axis], *(() if written.is_exact else (ONE / norm(right),)))[::-1]:
        if (
            (factor.sign > 0 or (either_way and factor.sign < 0))
            and (written.is_exact or abs(factor - 1) * 20 > 1)
            and written.matches(scaled(factor, right))
        ):
            yield scaled(factor, right)
            return


def _is_inverse(written: Written, value: Vector | None) -> bool:
    """Some books update the Hessian's estimate, and not its inverse."""
    if value is None:
        return False
    matrix = square(value)
    columns = [solve(matrix, axis) for axis in diagonal((ONE,) * len(matrix))]
    return not any(c.free or not c.particular for c in columns) and written.matches(
        tuple(entry for column in columns for entry in column.particular or ())
    )


def _is_right_too(written: Written, track: Track, quantity: Q) -> bool:
    """Whether it is a right value of this name, though not the one from which the method goes on."""
    if quantity is Q.INVERSE and _is_inverse(written, track.value(quantity)):
        return True
    return written.matches(track.beside_fallback(quantity))


def _judged(entry: Entry, written: Written, truth: Track, tracks: list[Track]) -> tuple[Mark, list[Track]]:
    """The last track is always the one nearest to what was written."""
    quantity, true = entry.quantity, truth.value(entry.quantity)
    matching = [track for track in tracks if written.matches(track.value(quantity))]
    if true and written.matches(true):
        mark = Mark(entry, truth.k, "correct")
        if quantity is Q.POINT and all(track.astray for track in matching):
            matching = [truth, *matching] if true != written.values[-1] else [truth]
        matching = matching or [track.adopted(quantity, true) for track in tracks]
    elif matching:
        honest = [track for track in matching if not track.astray]
        mark = Mark(entry, truth.k, "correct" if honest else "follows", carried=bool(honest))
    elif kept := [track for track in tracks if _is_right_too(written, track, quantity)]:
        return Mark(entry, truth.k, "follows" if all(track.astray for track in kept) else "correct"), kept
    else:
        return _slip(entry, truth, tracks, written)
    if quantity in DEAD_ENDS or entry.statement.label.axis is not None:
        return mark, tracks
    if quantity is Q.STEP:
        mark = mark._replace(coarse=all(written.is_coarse_for(track.value(quantity)) for track in matching))
    as_written = [
        track.adopted(quantity, value)._replace(own=True)
        for value in written.values
        for track in matching
        if track.value(quantity) != value
    ]
    return mark, _thinned([*matching, *as_written])


def _slip(entry: Entry, truth: Track, tracks: list[Track], written: Written) -> tuple[Mark, list[Track]]:
    quantity, nearest = entry.quantity, tracks[-1]
    expected, true = nearest.value(quantity), truth.value(quantity)
    cause = next(filter(None, (find_cause(track, quantity, written) for track in reversed(tracks))), None)

    def shaped(value: Vector | None) -> Any:
        return value and (value[0] if quantity in SCALARS else square(value) if quantity in MATRICES else value)

    mark = Mark(
        entry,
        truth.k,
        "slip",
        expected=shaped(expected),
        true=shaped(true),
        working=nearest.before if quantity is Q.POINT else nearest.now,
        cause=cause,
        own_values=nearest.own,
        astray=nearest.astray and expected != true,
        by_own_formula=bool(nearest.formulas.partials),
        near=written.is_within_a_hundredth(expected) or written.is_within_a_hundredth(true),
    )
    if quantity in DEAD_ENDS or (entry.statement.label.axis is not None and expected is None):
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
        now, before = track.now, track.before
        remembers = before and not track.problem.method.is_steepest
        key = (
            (track.astray, track.formulas, track.x),
            now and (now.start.gradient, now.direction and now.direction.vector, now.step, *map(track.value, _MEMORY)),
            remembers and before and (before.direction and before.direction.raw, before.start.x, before.start.gradient),
        )
        distinct.pop(key, None)
        distinct[key] = track
    kept = list(distinct.values())
    half = _MOST_TRACKS // 2
    return kept if len(kept) <= _MOST_TRACKS else kept[:half] + kept[-half:]
