"""A run worked one quantity at a time, so that a student's own value can be put in at any place."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple, TypeVar

from ...algebra.linear import Matrix, Vector, apply, minus, norm, scaled
from ...algebra.objective import Objective, WithHessian
from ...algebra.polynomial import POLYNOMIALS, NotPolynomial, Polynomial
from ...algebra.roots import real_roots
from ...descent.directions.adam import Moments
from ...descent.directions.cg import Conjugation
from ...descent.directions.momentum import Velocity
from ...descent.directions.quasi_newton import Update
from ...descent.line import STEP, Line
from ...descent.loop import accept, line_along, on_paper, propose, reached_by, search_along
from ...descent.points import examine
from ...descent.records import Direction, Iteration, LastIteration, Point, Problem, Proposal, Search
from ...formulas.derivative import Differentiator
from ...formulas.evaluate import NUMBERS, Evaluator
from ...formulas.expression import Expr, Name, Product, Sum, substitute
from ...formulas.literals import literal
from ...numbers.number import ONE, ZERO, Number, Undefined, dot
from ..reading.work.labels import Quantity as Q
from .written import Values

T = TypeVar("T")

# Nothing is worked out from these.
DEAD_ENDS = (Q.F, Q.NORM)
_MOMENTS = (Q.MEAN, Q.CORRECTED_MEAN, Q.SQUARE, Q.CORRECTED_SQUARE)
# Beyond this size a point has run away, and is followed no further.
_FARTHEST = 1_000


class Formulas(NamedTuple):
    """The student's own, where they may differ from ours. A Hessian is given row after row."""

    partials: tuple[Expr, ...] = ()
    hessian: tuple[Expr, ...] = ()
    # φ′ of the iteration in hand.
    slope: Expr | None = None


class Track(NamedTuple):
    """One reading of the work so far. A value is None where the method cannot reach it."""

    problem: Problem
    k: int
    x: Vector | None
    # The iteration in hand, as far as it has been worked, and the one before.
    now: Iteration | None = None
    before: Iteration | None = None
    # It holds a slip; it holds any of the student's own values.
    astray: bool = False
    own: bool = False
    formulas: Formulas = Formulas()

    def value(self, quantity: Q) -> Vector | None:
        now, before = self.now, self.before
        if quantity is Q.POINT:
            return self.x
        if now is None:
            return None
        gradient, working = now.start.gradient, now.proposal.working
        match quantity:
            case Q.F:
                return (now.start.f,)
            case Q.GRADIENT:
                return gradient
            case Q.RESIDUAL:
                return gradient and scaled(-self.problem.sign, gradient)
            case Q.NORM:
                return None if now.start.norm is None else (now.start.norm,)
            case Q.HESSIAN:
                with suppress(Undefined):
                    return _flat(self._hessian(now.start.x))
            case Q.MOVE if before:
                return minus(now.start.x, before.start.x)
            case Q.CHANGE if before and gradient and before.start.gradient:
                return scaled(self.problem.sign, minus(gradient, before.start.gradient))
            case Q.BETA if isinstance(working, Conjugation):
                return (working.beta,)
            case Q.INVERSE if isinstance(working, Update):
                return _flat(working.matrix)
            case Q.VELOCITY if isinstance(working, Velocity):
                return working.new
            case _ if isinstance(working, Moments) and quantity in _MOMENTS:
                moment = working.first if quantity in _MOMENTS[:2] else working.second
                return moment.new if quantity in (Q.MEAN, Q.SQUARE) else moment.corrected
            case Q.DIRECTION if now.direction:
                return now.direction.vector
            case Q.STEP if now.step is not None:
                return (now.step,)
        return None

    def along(self, quantity: Q, at: Values) -> Number:
        """φ or φ′ at a step."""
        assert self.now and self.now.line
        line, own = self.now.line, self.formulas.slope
        if quantity is Q.SLOPE and own:
            return Evaluator(NUMBERS, at)(own)
        if polynomial := line.polynomial:
            return (polynomial if quantity is Q.PHI else polynomial.derivative())(at[STEP])
        return Evaluator(NUMBERS, at)(line.expr if quantity is Q.PHI else line.slope_expr)

    def _at(self, formulas: tuple[Expr, ...], x: Vector) -> Vector:
        return tuple(map(Evaluator(NUMBERS, dict(zip(self.problem.objective.variables, x, strict=True))), formulas))

    def _hessian(self, x: Vector) -> Matrix:
        own = self.formulas.hessian
        return square(self._at(own, x)) if own else self.problem.objective.hessian(x)

    def derived(self, quantity: Q) -> "Track":
        """The track with the next quantity worked out. f brings the gradient with it, and β the direction."""
        now = self.now
        with suppress(Undefined):
            match quantity:
                case Q.F if self.x and max(x.real.adjusted() for x in self.x) < _FARTHEST:
                    track = self._replace(now=Iteration(self.k, examine(self.problem, self.x), Proposal(None)))
                    own = self.formulas.partials
                    return track.adopted(Q.GRADIENT, self._at(own, self.x)) if own else track
                case Q.BETA if now and (now.start.gradient or not self.problem.watches_gradient):
                    return self._with_direction(now)
                case Q.STEP if now and now.line and (any(now.line.direction) or self._goes_on(now)):
                    return self._replace(now=now._replace(search=step_along(self.problem, now.line)))
        return self

    def _goes_on(self, now: Iteration) -> bool:
        """Momentum and Adam do not stop where the gradient is zero, nor does a method that never works it out."""
        return not self.problem.watches_gradient or any(now.start.slope) or self.problem.method.coasts

    def _with_direction(self, now: Iteration) -> "Track":
        before, problem = self.before, self.problem
        previous = None
        if before and before.direction and (before.proposal.vector or before.direction.fallback):
            previous = LastIteration(before.k, before.start, before.direction)
        if self.formulas.hessian:
            problem = problem._replace(objective=WithHessian(problem.objective, self._hessian(now.start.x)))
        if self._goes_on(now):
            return self._taking(now, propose(problem, now.start, previous))
        # At the optimum a student may still work out the last β or D.
        if previous and any(previous.start.slope) and problem.method.memory in ("beta", "matrix"):
            now = now._replace(proposal=propose(problem, now.start, previous))
        return self._replace(now=now).adopted(Q.DIRECTION, now.start.slope)

    def _taking(self, now: Iteration, proposal: Proposal) -> "Track":
        problem = self.problem
        direction = accept(problem, now.start, proposal)
        line = direction and line_along(problem, self.k, now.start.x, direction)
        return self._replace(now=now._replace(proposal=proposal, direction=direction, line=line))

    def adopted(self, quantity: Q, value: Vector) -> "Track":
        now, before, problem = self.now, self.before, self.problem
        if quantity is Q.POINT:
            return self._replace(x=value)
        if now is None:
            return self
        start, working = now.start, now.proposal.working
        match quantity:
            case Q.GRADIENT:
                return self._replace(now=now._replace(start=Point(start.x, start.f, value, norm(value))))
            case Q.RESIDUAL:
                return self.adopted(Q.GRADIENT, scaled(-problem.sign, value))
            case Q.HESSIAN:
                return self._replace(formulas=self.formulas._replace(hessian=tuple(map(literal, value))))
            # The update finds s and y as differences, so the point before is moved to give them.
            case Q.MOVE if before:
                return self._replace(before=before._replace(start=before.start._replace(x=minus(start.x, value))))
            case Q.CHANGE if before and start.gradient:
                earlier = minus(start.gradient, scaled(problem.sign, value))
                return self._replace(before=before._replace(start=before.start._replace(gradient=earlier)))
            case Q.BETA if isinstance(working, Conjugation) and any(start.slope):
                return self._taking(now, working._replace(beta=value[0]).proposal)
            case Q.INVERSE if isinstance(working, Update) and any(start.slope):
                with suppress(Undefined):
                    return self._taking(now, working._replace(matrix=square(value)).proposal(problem, start))
            case Q.VELOCITY if isinstance(working, Velocity):
                return self._taking(now, working._replace(new=value).proposal(problem))
            case _ if isinstance(working, Moments) and quantity in _MOMENTS:
                with suppress(Undefined):
                    return self._taking(now, _with_moment(working, quantity, value).proposal(problem))
            case Q.DIRECTION:
                return self.redirected(value, keep_raw=problem.options.unit_direction)
            case Q.STEP:
                return self._replace(now=now._replace(search=Search(value[0], None)))
        return self

    def redirected(self, vector: Vector, keep_raw: bool) -> "Track":
        """With `keep_raw`, the next direction is still built on this one as the method gave it."""
        now, problem = self.now, self.problem
        assert now
        raw = now.direction.raw if now.direction and keep_raw else vector
        direction = (now.direction or Direction(vector, raw, now.proposal))._replace(vector=vector, raw=raw)
        return self._replace(
            now=now._replace(direction=direction, line=line_along(problem, self.k, now.start.x, direction))
        )

    def beside_fallback(self, quantity: Q) -> Vector | None:
        """Where the method falls back, a quantity has a second value: the direction refused, or the matrix reset."""
        now = self.now
        if not (now and now.direction and now.direction.fallback):
            return None
        if quantity is Q.INVERSE and self.problem.method.resets_matrix:
            return _flat(self.problem.first_matrix)
        return now.proposal.vector if quantity is Q.DIRECTION else None

    def forks(self, quantity: Q) -> Iterator["Track"]:
        """Other ways to the quantity, which agree with ours until the work has a value or a formula of its own."""
        now, problem, own = self.now, self.problem, self.formulas
        if not (self.own and now):
            return
        if quantity is Q.HESSIAN and own.partials and not own.hessian:
            yield self._replace(formulas=own._replace(hessian=differentiated(own.partials, problem.objective)))
        if not (now.line and now.start.gradient and problem.line_search.is_exact):
            return
        line = now.line
        if quantity is Q.SLOPE and own.partials and not own.slope:
            moving = (
                Sum(literal(a), Product(literal(b), Name(STEP))) for a, b in zip(line.x, line.direction, strict=True)
            )
            at = dict(zip(problem.objective.variables, moving, strict=True))
            terms = (Product(substitute(p, at), literal(s)) for p, s in zip(own.partials, line.direction, strict=True))
            yield self._replace(formulas=own._replace(slope=Sum(*terms)))
        if quantity is Q.STEP:
            with suppress(Undefined, NotPolynomial):
                steps = self._steps(line, now.start.gradient, now.step)
                yield from (self.adopted(Q.STEP, (t,)) for t in steps if now.step is None or t - now.step)

    def _steps(self, line: Line, gradient: Vector, ours: Number | None) -> Iterator[Number]:
        """By −g·S/SᵀAS, and as a root of the student's φ′."""
        if self.problem.objective.quadratic:
            curvature = dot(line.direction, apply(self._hessian(line.x), line.direction))
            if curvature.sign == self.problem.sign:
                yield -dot(gradient, line.direction) / curvature
        if self.formulas.slope:
            slope = Evaluator(POLYNOMIALS, {STEP: Polynomial(ZERO, ONE)})(self.formulas.slope)
            roots = [root.value for root in real_roots(slope, None) if root.value] if 0 < slope.degree < 8 else []
            nearest = sorted(roots, key=lambda root: abs(root - (ours or ZERO)).real)
            yield from nearest if self.astray else nearest[:1]

    def advanced(self) -> "Track":
        now, x = self.now, None
        if now and now.line and now.step is not None:
            x = on_paper(self.problem, reached_by(self.problem, now.line, now.step))
        elif now and now.line and not any(now.line.direction):
            x = self.x
        own = self.formulas
        lasting = self.problem.objective.quadratic or any(entry.names for entry in own.hessian)
        formulas = Formulas(own.partials, own.hessian if lasting else ())
        return self._replace(k=self.k + 1, x=x, now=None, before=now, formulas=formulas)


def _with_moment(moments: Moments, quantity: Q, value: Vector) -> Moments:
    is_first = quantity in _MOMENTS[:2]
    moment = moments.first if is_first else moments.second
    if quantity in (Q.MEAN, Q.SQUARE):
        moment = moment._replace(new=value, corrected=scaled(ONE / moment.correction, value))
    else:
        moment = moment._replace(corrected=value)
    return moments._replace(first=moment) if is_first else moments._replace(second=moment)


def differentiated(partials: tuple[Expr, ...], objective: Objective) -> tuple[Expr, ...]:
    return tuple(Differentiator(name)(partial) for partial in partials for name in objective.variables)


def _flat(matrix: Matrix) -> Vector:
    return tuple(entry for row in matrix for entry in row)


def square(entries: Sequence[T]) -> tuple[tuple[T, ...], ...]:
    size = round(len(entries) ** 0.5)
    return tuple(tuple(entries[start : start + size]) for start in range(0, len(entries), size))


def step_along(problem: Problem, line: Line) -> Search:
    """The line search's step. Along a direction that leads the wrong way, the exact step is a negative one."""
    if problem.line_search.is_exact and line.initial_slope.sign == problem.sign:
        back = search_along(problem, Line(problem.objective, line.x, scaled(-1, line.direction), problem.sign))
        return Search(None if back.step is None else -back.step, None)
    return search_along(problem, line)
