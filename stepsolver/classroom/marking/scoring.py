"""A whole script: the numbering that it follows, what it leaves out, and its score."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from ...descent.loop import descend
from ...descent.methods import METHODS, SEARCHES
from ...descent.records import Problem
from ...errors import StepsolverError
from ...numbers.number import precision
from ...writing.pages.wording import notation_for
from ..reading.tolerance import Tolerance
from ..reading.work.labels import RUNNING, Vocabulary
from ..reading.work.labels import Quantity as Q
from ..reading.work.records import Statement, Unread, Work
from ..reading.work.statements import read_work
from .marker import Allowance, Mark, marks_of
from .placing import Numbering, placed

# What a script in a class may hold, in all and for each iteration.
_CHARACTERS, _CHARACTERS_EACH, _EQUATIONS_EACH, _VALUES_EACH, _SPARE = 60_000, 5_000, 300, 60, 100


class Asked(NamedTuple):
    quantity: Q
    k: int


class Round(NamedTuple):
    """An iteration that is asked for, and which of its two marks it earns."""

    result: Asked
    reached: bool
    clean: bool


class Marking(NamedTuple):
    marks: tuple[Mark, ...]
    numbering: Numbering
    work: Work
    unread: tuple[Unread, ...] = ()
    rounds: tuple[Round, ...] = ()
    missing: tuple[Asked, ...] = ()
    # The marks of the iterations asked for. What goes beyond those neither earns nor costs.
    counted: tuple[Mark, ...] = ()

    @property
    def first_point(self) -> int:
        return self.numbering.point

    @property
    def first_step(self) -> int:
        return self.numbering.step

    @property
    def slips(self) -> int:
        return sum(mark.verdict == "slip" for mark in self.marks)

    @property
    def share(self) -> Fraction:
        return Fraction(sum([part.reached, part.clean].count(True) for part in self.rounds), 2 * len(self.rounds))


class Scheme:
    """What is needed to mark any number of scripts for one problem."""

    def __init__(self, problem: Problem, marks: Fraction | None = None, tolerance: Tolerance | None = None) -> None:
        if problem.conditions:
            raise StepsolverError("Work is marked in numbers. In place of --keep, give each letter a value with --let.")
        options, variables = problem.options, problem.objective.variables
        self.problem, self.tolerance = problem, tolerance
        renamed = notation_for(options, variables).plain_letters
        self._vocabulary = Vocabulary(variables, renamed, options)
        with precision(problem.digits):
            self.run = descend(problem)
        count = len(self.run.iterations)
        # A long run is asked for as the key works it: its first iterations, and its end.
        detail = options.detail if options.iterations is None or "detail" in options.given else count
        places = [k for k in range(1, count + 1) if k <= detail or k == count]
        start = Q.GRADIENT if self.run.first.gradient and problem.watches_gradient else Q.F
        self.asked = [Asked(Q.POINT, k) for k in places] or [Asked(start, 0)]
        self.out_of = Fraction(2 * len(self.asked)) if marks is None else marks

    def mark(self, text: str, brief: bool = False) -> Marking:
        """With `brief`, work that is far longer than the problem needs is refused, so that a class does not wait."""
        if name := self.problem.method.unmarked:
            raise StepsolverError(
                f"A typed script for {name} is not marked, since we could not tell its working from slips. "
                "Mark it by hand, or set the problem as a form with `stepsolve key --part form`."
            )
        count = len(self.run.iterations) + 1
        if brief and (
            len(text) > _CHARACTERS + count * _CHARACTERS_EACH or text.count("=") > _EQUATIONS_EACH * (count + 3)
        ):
            raise StepsolverError("It is far longer than the problem needs, and was not marked.")
        with precision(self.problem.digits):
            work = read_work(text, self._vocabulary, self.problem.start)
            if brief and (
                len(work.items) > _VALUES_EACH * (count + 3)
                or any((s.label.k or 0) > count + _SPARE for s in work.statements)
            ):
                raise StepsolverError("It goes far beyond the iterations asked for, and was not marked.")
            return self._scored(_best(self, work))

    def mark_as_numbered(self, work: Work) -> Marking:
        """For work that is known to count as we do."""
        with precision(self.problem.digits):
            return self._scored(_marked(self, work, Numbering()))

    def _scored(self, marking: Marking) -> Marking:
        counted = tuple(filter(self._is_asked, marking.marks))
        rounds, missing = self._rounds(counted)
        return marking._replace(rounds=tuple(rounds), missing=tuple(missing), counted=counted)

    def _is_asked(self, mark: Mark) -> bool:
        last = self.asked[-1].k
        if mark.k is None or mark.k < last or not last:
            return True
        # The gradient at the last point opens the next iteration, unless the stopping test needs it.
        tested = (Q.GRADIENT, Q.RESIDUAL) if self.problem.options.iterations is None else ()
        return mark.k == last and mark.entry.quantity in (Q.POINT, Q.F, Q.NORM, *tested)

    def score(self, marking: Marking) -> Fraction:
        return round(marking.share * self.out_of, 2)

    def _rounds(self, marks: Sequence[Mark]) -> tuple[list[Round], list[Asked]]:
        owned: dict[Asked, list[Mark]] = {asked: [] for asked in self.asked}
        for mark in marks:
            # f and the norm at a point close the iteration that reached it. Its gradient opens the next.
            k = (mark.k or 0) + (0 if mark.entry.quantity in (Q.POINT, Q.F, Q.NORM) else 1)
            owned[next((asked for asked in self.asked if asked.k >= k), self.asked[-1])].append(mark)
        rounds, missing, ended = [], [], self._ended_at(marks)
        for asked, own in owned.items():
            result = [mark for mark in own if (mark.entry.quantity, mark.k) == asked]
            whole = [mark for mark in result if mark.entry.statement.label.axis is None]
            working = [mark for mark in own if mark not in result]
            if not whole and ended is not None and asked.k > ended:
                rounds.append(Round(asked, True, True))
                continue
            reached = bool(whole) and all(mark.verdict != "slip" and not _stays(mark, marks) for mark in result)
            begun = any(_begins(mark, asked.k, bool(whole)) for mark in working)
            rounds.append(Round(asked, reached, (reached or begun) and all(m.verdict != "slip" for m in working)))
            missing += [] if whole else [asked]
        return rounds, missing

    def _ended_at(self, marks: Sequence[Mark]) -> int | None:
        """Where faultless work meets the gradient test on its own rounded values, which may be sooner than we do."""
        options = self.problem.options
        if options.iterations is not None or options.stop != "gradient" or any(m.verdict != "correct" for m in marks):
            return None
        for mark in marks:
            if mark.entry.quantity in (Q.GRADIENT, Q.NORM) and mark.k and mark.entry.statement.label.axis is None:
                value = mark.written.values[-1]
                if sum(part.real**2 for part in value) < options.tol.real**2 and mark.k + 2 >= self.asked[-1].k:
                    return mark.k
        return None


def _begins(mark: Mark, k: int, has_point: bool) -> bool:
    """Whether it is working towards point k. The start and its value are not, nor a gradient that leads nowhere."""
    if mark.entry.quantity is Q.POINT or (k and (mark.entry.quantity, mark.k) == (Q.F, 0)):
        return False
    return k <= 1 or has_point or mark.entry.quantity not in (Q.GRADIENT, Q.HESSIAN)


def _stays(mark: Mark, marks: Sequence[Mark]) -> bool:
    """Whether a point follows only by repeating the one before, as after a leap to the minimizer."""
    if mark.verdict != "follows" or mark.entry.quantity is not Q.POINT:
        return False
    before = [m for m in marks if m.entry.quantity is Q.POINT and m.k is not None and m.k + 1 == mark.k]
    return any(mark.written.is_exact and mark.written.matches(m.written.values[-1]) for m in before)


def _marked(scheme: Scheme, work: Work, numbering: Numbering) -> Marking:
    run = scheme.run
    entries, unread = placed(work, run, numbering)
    # However long a student's fraction is, it is held against the exact value.
    # Where every iteration takes a root, no one writes the exact value, and it is slow to find.
    options = run.problem.options
    has_roots = METHODS[options.method].takes_roots or (
        options.unit_direction and not SEARCHES[options.line_search].is_exact
    )
    problem = run.problem._replace(options=replace(options, numbers="auto" if has_roots else "exact"))
    marks = marks_of(problem, entries, Allowance(numbering.negated, scheme.tolerance))
    by_line = {item.line: item for item in (*work.unread, *unread)[::-1]}
    return Marking(tuple(marks), numbering, work, tuple(sorted(by_line.values())))


def _misfit(marking: Marking) -> tuple[int, int]:
    """The slips, then those among them that name a quantity which the method never has."""
    unreachable = sum(mark.verdict == "slip" and mark.expected is None for mark in marking.marks)
    return marking.slips + len(marking.unread), unreachable


def _best(scheme: Scheme, work: Work) -> Marking:
    """Another numbering is taken only on good evidence, or a slip could pass for one."""
    usual = _marked(scheme, work, Numbering())
    if not usual.slips and len(usual.unread) <= len(work.unread):
        return usual
    indexed = [item for item in work.statements if item.label.k is not None]

    def tried(base: Numbering) -> Marking:
        found = (usual if way == usual.numbering else _marked(scheme, work, way) for way in _conventions(base, work))
        return min(found, key=_misfit)

    plain = tried(Numbering())
    if indexed and all(item.label.k for item in indexed):
        shifted = tried(Numbering(1, 1, 1, 1, 1, 1))
        right = [mark for mark in shifted.marks if mark.verdict == "correct" and mark.entry.statement.label.k]
        opens_at_start = any((mark.entry.quantity, mark.k) == (Q.POINT, 0) for mark in right)
        if opens_at_start or (len(right) > 1 and shifted.slips < plain.slips):
            return shifted
    groups = [
        [item for item in indexed if item.quantity in group and not item.label.of_point]
        for group in ((Q.GRADIENT, Q.RESIDUAL, Q.NORM), (Q.DIRECTION, Q.INVERSE), (Q.STEP,))
    ]
    best = plain
    for shifts in product(*[(1, 0) if group and all(item.label.k for item in group) else (0,) for group in groups]):
        if any(shifts):
            shifted = tried(Numbering(0, shifts[0], shifts[1], shifts[2]))
            moved = [item for group, shift in zip(groups, shifts, strict=True) if shift for item in group]
            gain = plain.slips - shifted.slips
            if (gain > 1 or (gain >= 0 and _lead_to_their_points(moved, work))) and (
                best is plain or _misfit(shifted) < _misfit(best)
            ):
                best = shifted
    return best


def _conventions(base: Numbering, work: Work) -> Iterator[Numbering]:
    """Books differ on these, whatever they call the start point."""
    used = {item.quantity for item in work.statements}
    betas = (base.point, base.point - 1, base.point + 1) if Q.BETA in used else (base.beta,)
    secants = (base.point, base.point + 1) if used & {Q.MOVE, Q.CHANGE, *RUNNING} else (base.secant,)
    flips = (False, True) if Q.RESIDUAL in used else (False,)
    subtractions = (False, True) if work.subtracts and Q.DIRECTION in used else (False,)
    for beta, secant, flipped, subtracted in product(betas, secants, flips, subtractions):
        if beta <= base.direction or beta == base.point:
            yield base._replace(beta=beta, secant=secant, flipped=flipped, subtracted=subtracted)


def _lead_to_their_points(items: Sequence[Statement], work: Work) -> bool:
    """Whether t1 and the like stand before X1, as they do in work that numbers a step like the point it reaches."""
    order = work.statements
    firsts = {item.label.k: place for place, item in reversed(list(enumerate(order))) if item.quantity is Q.POINT}
    pairs = [
        (place, firsts[item.label.k]) for place, item in enumerate(order) if item in items and item.label.k in firsts
    ]
    return bool(pairs) and all(place < point for place, point in pairs)
