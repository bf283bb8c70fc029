"""Which iteration each value belongs to: by its index, by the point that it names, or by where it stands."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from ...algebra.linear import Vector, eigenvalues, scaled, solve
from ...descent.records import Problem, Run
from ...numbers.number import Undefined
from ..reading.work.headings import Heading
from ..reading.work.labels import ALONG_LINE, RUNNING
from ..reading.work.labels import Quantity as Q
from ..reading.work.records import Statement, Unread, Work
from .written import Written

_SECANT = (Q.MOVE, Q.CHANGE)


class Numbering(NamedTuple):
    """The index that the work gives to what we number 0."""

    point: int = 0
    gradient: int = 0
    direction: int = 0
    step: int = 0
    beta: int = 0
    secant: int = 0
    # Its residual is +∇f.
    flipped: bool = False
    # Its direction is subtracted, and so has the opposite sign to ours.
    subtracted: bool = False

    @property
    def negated(self) -> list[Q]:
        return [name for name, is_negated in ((Q.RESIDUAL, self.flipped), (Q.DIRECTION, self.subtracted)) if is_negated]

    def first(self, statement: Statement) -> int:
        if statement.label.of_point:
            return self.point
        own = {Q.DIRECTION: self.direction, Q.STEP: self.step, Q.BETA: self.beta, Q.INVERSE: self.direction}
        own |= dict.fromkeys((Q.GRADIENT, Q.RESIDUAL, Q.NORM), self.gradient)
        # s and y are numbered like the step that made them, and are used one iteration later.
        own |= dict.fromkeys(_SECANT, self.secant - 1)
        # The first velocity or mean is called v1, or else v0.
        own |= dict.fromkeys(RUNNING, 1 - self.secant + 2 * self.point)
        return own.get(statement.quantity, self.point)


class Entry(NamedTuple):
    """`place` is the iteration, counted from 0, or None for a formula that holds at every point."""

    statement: Statement
    place: int | None
    # As the work numbers it.
    k: int | None
    # It may be a trial or a root that is not taken, so it counts only if it is right.
    tentative: bool = False

    @property
    def line(self) -> int:
        return self.statement.line

    @property
    def quantity(self) -> Q:
        return self.statement.quantity

    @property
    def text(self) -> str:
        return self.statement.text


def placed(work: Work, run: Run, numbering: Numbering) -> tuple[list[Entry], list[Unread]]:
    placer = _Placer(work, run, numbering)
    aside = _eigenvalues(work, run)
    entries = [entry for item in work.items if not any(item is other for other in aside) for entry in placer.take(item)]
    problem = run.problem
    if problem.line_search.is_exact and problem.objective.quadratic:
        return entries, placer.unread
    steps = Counter(entry.place for entry in entries if entry.quantity is Q.STEP)

    def may_be_a_trial(entry: Entry) -> bool:
        if entry.quantity is not Q.STEP:
            return False
        if entry.statement.alternative or entry.statement.label.k is not None:
            return entry.statement.alternative
        is_first = not problem.line_search.is_exact and Written(entry.statement.forms).matches((problem.options.step,))
        return is_first or steps[entry.place] > 1 or entry.place == len(run.iterations)

    return [entry._replace(tentative=True) if may_be_a_trial(entry) else entry for entry in entries], placer.unread


def _eigenvalues(work: Work, run: Run) -> Sequence[Statement]:
    """λ1, λ2, … in a row are no steps if they are the Hessian's eigenvalues."""
    quadratic, items = run.problem.objective.quadratic, work.statements
    size = len(run.problem.start)
    if quadratic and size > 1 and not run.problem.conditions:
        for start in range(len(items)):
            row = items[start : start + size]
            if [(item.quantity, item.label.k) for item in row] == [(Q.STEP, k + 1) for k in range(size)]:
                true = [root.value for root in eigenvalues(quadratic.matrix)]
                written = sorted((Written(item.forms) for item in row), key=lambda value: value.values[-1])
                if all(value.matches((root,)) for value, root in zip(written, true, strict=True)):
                    return row
    return ()


class _Placer:
    def __init__(self, work: Work, run: Run, numbering: Numbering) -> None:
        self.run, self.problem, self.numbering = run, run.problem, numbering
        self.unread: list[Unread] = []
        self.points = {
            item.label.k - numbering.point: Written(item.forms)
            for item in work.statements
            if item.quantity is Q.POINT and item.label.k is not None and item.label.axis is None
        }
        # The iteration in hand, what it has given so far, and a heading that has come since.
        self.here = 0
        self.given: dict[Q, Statement] = {}
        self.heading: Heading | None = None

    def _go_to(self, place: int) -> None:
        if place != self.here:
            self.here, self.given = place, {}

    def take(self, item: Statement | Heading) -> Iterator[Entry]:
        if isinstance(item, Heading):
            if item.sure and item.number - 1 > self._upcoming:
                self._go_to(item.number - 1)
            self.heading = item
            return
        label, quantity = item.label, item.quantity
        tentative = False
        if quantity is Q.BETA and self.problem.method.memory != "beta":
            self.unread.append(Unread(item.line, "β belongs to conjugate gradients, which this problem does not use."))
            return
        if label.starred:
            if quantity is Q.POINT and not (self._known(Written(item.forms)) is not None or self._is_stationary(item)):
                self.unread.append(Unread(item.line, "It is neither a point of the work nor a stationary point."))
            return
        if quantity not in ALONG_LINE and item.is_formula:
            # Where f is in pieces, a formula may be meant for one of them.
            yield Entry(item, None, None, self.problem.objective.has_pieces)
            return
        if label.k is not None:
            place: int | None = label.k - self.numbering.first(item)
        elif item.at:
            place = self._known(Written([item.at]))
            if place is None and not self._holds_at_its_point(item):
                self.unread.append(Unread(item.line, "It is not at a point of the work, nor right at the point named."))
        elif quantity is Q.POINT:
            place = self._next_point(item)
        else:
            place, tentative = self._in_hand(item)
        if place is None:
            return
        tentative |= quantity in ALONG_LINE and self.problem.objective.has_pieces
        if quantity in RUNNING and place == -1 and not any(Written(item.forms).values[-1]):
            return
        if place < 0:
            self.unread.append(Unread(item.line, "Its index comes before the start."))
            return
        # A step that is named before there is any gradient is part of the problem's statement.
        is_setting = (
            quantity is Q.STEP and not self.problem.line_search.is_exact and not (self.given.keys() - {Q.POINT})
        )
        if not is_setting and quantity in (Q.POINT, Q.GRADIENT, Q.RESIDUAL, Q.DIRECTION, Q.STEP, *ALONG_LINE):
            self._go_to(place)
            self.given[quantity] = item
            if quantity is not Q.STEP and label.k is not None:
                self.given.pop(Q.STEP, None)
            self.heading = None
        yield Entry(item, place, place + self.numbering.first(item), tentative)

    def _known(self, point: Written) -> int | None:
        """The point of the work, or else of the true run, that has these numbers. The nearest in order is taken."""
        found = [k for k, own in self.points.items() if point.matches(own.values[-1]) or own.matches(point.values[-1])]
        found = found or [k for k, true in enumerate(self.run.points) if point.matches(true.x)]
        wanted = self._upcoming
        return min(found, key=lambda k: abs(k - wanted), default=None)

    def _next_point(self, item: Statement) -> int | None:
        written, here = Written(item.forms), self.here
        moved = Q.STEP in self.given or Q.DIRECTION in self.given
        if item.label.axis is not None:
            return None
        if Q.STEP not in self.given and self._known(written) == here:
            return here
        ends_there = here + 1 < len(self.run.points) and written.matches(self.run.points[here + 1].x)
        if not (moved or ends_there) and (self._is_stationary(item) or here >= len(self.run.iterations)):
            return None
        self.points.setdefault(here + 1, written)
        return here + 1

    def _in_hand(self, item: Statement) -> tuple[int | None, bool]:
        quantity, step = item.quantity, self.given.get(Q.STEP)
        if quantity is Q.HESSIAN:
            is_used = self.problem.method.uses_hessian and self.here < len(self.run.iterations)
            return self.here, not (is_used or self.problem.objective.quadratic)
        if quantity in _SECANT:
            return (self.here + 1 if step else self.here), False
        if (quantity is Q.GRADIENT and not any(Written(item.forms).values[-1])) or self._is_least_value(item):
            # It may say what holds at the optimum.
            return (self.here + 1 if step else self.here), True
        if step is None:
            return self._without_step(item), False
        if quantity is Q.F:
            return self.here + 1, not (
                self.problem.line_search.is_exact or self.problem.line_search.is_fixed
            ) or not self.problem.objective.quadratic
        is_new = self.heading is not None and (self.heading.sure or quantity in self.given)
        if is_new or quantity not in (Q.STEP, *ALONG_LINE):
            return self.here + 1, False
        if quantity is Q.STEP and self.problem.line_search.is_exact and self.problem.objective.quadratic:
            new, old = Written(item.forms), Written(step.forms)
            if not (new.matches(old.values[-1]) or old.matches(new.values[-1])):
                self.unread.append(Unread(item.line, "It is not clear which iteration this step belongs to."))
                return None, False
        return self.here, False

    def _is_least_value(self, item: Statement) -> bool:
        optimum = stationary_point(self.problem) if item.quantity is Q.F else None
        return optimum is not None and Written(item.forms).matches((self.problem.objective.value(optimum),))

    def _without_step(self, item: Statement) -> int:
        """A fixed step is seldom written. A second gradient is then the next, after a heading or by its value."""
        earlier = self.given.get(item.quantity)
        if earlier is None or item.quantity is not Q.GRADIENT or earlier.label.axis is not None:
            return self.here
        new, old = Written(item.forms), Written(earlier.forms)
        if new.matches(old.values[-1]) or old.matches(new.values[-1]):
            return self.here
        if self.heading and not self.heading.sure:
            return self.here + 1
        if self.here + 1 < len(self.run.points) and new.matches(self.run.points[self.here + 1].gradient):
            return self.here + 1
        return self.here

    def _nearby(self, point: Written) -> list[Vector]:
        """The point, and the point moved along each axis as far as rounding allows."""
        x, slack = point.values[-1], point.slack
        return [x, *((*x[:axis], x[axis] + by, *x[axis + 1 :]) for axis, by in enumerate(slack) if by)]

    def _is_stationary(self, item: Statement) -> bool:
        with suppress(Undefined):
            at, *others = map(self.problem.objective.gradient, self._nearby(Written(item.forms)))
            return all(abs(g.real) <= _spread(axis, at, others) for axis, g in enumerate(at))
        return True

    def _holds_at_its_point(self, item: Statement) -> bool:
        objective, written = self.problem.objective, Written(item.forms)

        def value(x: Vector) -> Vector:
            if item.quantity is Q.HESSIAN:
                return tuple(entry for row in objective.hessian(x) for entry in row)
            return objective.gradient(x) if item.quantity is Q.GRADIENT else (objective.value(x),)

        if item.quantity is Q.NORM:
            return False
        with suppress(Undefined):
            at, *others = map(value, self._nearby(Written([item.at])))
            pairs = enumerate(zip(written.values[-1], written.slack, strict=True))
            return all(abs((w - at[i]).real) <= slack.real + _spread(i, at, others) for i, (w, slack) in pairs)
        return False

    @property
    def _upcoming(self) -> int:
        """The iteration in hand or, once its step is given, the next."""
        return self.here + 1 if Q.STEP in self.given else self.here


def stationary_point(problem: Problem) -> Vector | None:
    """Of a quadratic."""
    quadratic = problem.objective.quadratic
    return quadratic and solve(quadratic.matrix, scaled(-1, quadratic.linear)).particular


def _spread(axis: int, at: Vector, others: list[Vector]) -> Decimal:
    return sum((2 * abs((other[axis] - at[axis]).real) for other in others), Decimal("1e-20"))
