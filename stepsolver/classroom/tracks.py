"""A run worked one quantity at a time, so that a student's own value can be put in at any place."""

from typing import NamedTuple

from ..calculus.line import Line
from ..calculus.linear import Vector, dot, norm, scaled
from ..calculus.number import Undefined
from ..methods.descent import accept, on_paper, propose, search_along
from ..methods.directions.conjugate import Conjugation
from ..methods.points import examine
from ..methods.records import Direction, Iteration, Move, Point, Problem, Proposal, Search

QUANTITIES = ("x", "f", "gradient", "norm", "beta", "direction", "step")
# Nothing is worked out from these.
DEAD_ENDS = ("f", "norm")
# Beyond this size a point has run away, and is followed no further.
_FARTHEST = 1_000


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

    def value(self, quantity: str) -> Vector | None:
        now = self.now
        if quantity == "x":
            return self.x
        if now is None:
            return None
        if quantity in ("f", "gradient"):
            return (now.start.f,) if quantity == "f" else now.start.gradient
        if quantity == "norm":
            return None if now.start.norm is None else (now.start.norm,)
        if quantity == "beta":
            return (now.proposal.working.beta,) if isinstance(now.proposal.working, Conjugation) else None
        if quantity == "direction":
            return now.direction.vector if now.direction else None
        return None if now.step is None else (now.step,)

    def derived(self, quantity: str) -> "Track":
        """The track with the next quantity worked out. f brings the gradient with it, and β the direction."""
        try:
            match quantity:
                case "f" if self.x and max(x.real.adjusted() for x in self.x) < _FARTHEST:
                    return self._replace(now=Iteration(self.k, examine(self.problem, self.x), Proposal(None)))
                case "beta" if self.now and self.now.start.gradient:
                    return self._with_direction(self.now)
                case "step" if self.now and self.now.line and any(self.now.line.direction):
                    return self._replace(now=self.now._replace(search=step_along(self.problem, self.now.line)))
        except Undefined:
            pass
        return self

    def _with_direction(self, now: Iteration) -> "Track":
        before, problem = self.before, self.problem
        if not any(now.start.slope):
            return self.adopted("direction", now.start.slope)
        remembered = before and before.direction and before.start.gradient and before.proposal.vector
        previous = Move(before.start, before.direction) if remembered and before and before.direction else None
        return self._taking(now, propose(problem, now.start, previous))

    def _taking(self, now: Iteration, proposal: Proposal) -> "Track":
        problem = self.problem
        direction = accept(problem, now.start, proposal)
        line = direction and Line(problem.objective, now.start.x, direction.vector, problem.sign)
        return self._replace(now=now._replace(proposal=proposal, direction=direction, line=line))

    def adopted(self, quantity: str, value: Vector) -> "Track":
        now, problem = self.now, self.problem
        if quantity == "x":
            return self._replace(x=value)
        if now is None or quantity in DEAD_ENDS:
            return self
        if quantity == "gradient":
            return self._replace(now=now._replace(start=Point(now.start.x, now.start.f, value, norm(value))))
        if quantity == "beta":
            working = now.proposal.working
            return (
                self._taking(now, working._replace(beta=value[0]).proposal)
                if isinstance(working, Conjugation)
                else self
            )
        if quantity == "step":
            return self._replace(now=now._replace(search=Search(value[0], None)))
        raw = now.direction.raw if now.direction and problem.options.unit_direction else value
        line = Line(problem.objective, now.start.x, value, problem.sign)
        return self._replace(now=now._replace(direction=Direction(value, raw, now.proposal), line=line))

    def by_formula(self) -> "Track | None":
        """With the step −g·S/SᵀAS of a quadratic, which is another step if g is not the true gradient."""
        now, problem = self.now, self.problem
        if not (self.own and now and now.line and now.start.gradient and problem.objective.quadratic):
            return None
        curvature = dot(now.line.direction, now.line.bent_direction)
        if problem.options.line_search != "exact" or curvature.sign != problem.sign:
            return None
        step = -dot(now.start.gradient, now.line.direction) / curvature
        return None if now.step is not None and not step - now.step else self.adopted("step", (step,))

    def advanced(self) -> "Track":
        now, x = self.now, None
        if now and now.line and now.step is not None:
            x = on_paper(self.problem, self.problem.kept_point(now.line.point(now.step)))
        elif now and now.line and not any(now.line.direction):
            x = self.x
        return self._replace(k=self.k + 1, x=x, now=None, before=now)


def step_along(problem: Problem, line: Line) -> Search:
    """The line search's step. Along a direction that leads the wrong way, the exact step is a negative one."""
    if problem.options.line_search == "exact" and line.initial_slope.sign == problem.sign:
        back = search_along(problem, Line(problem.objective, line.x, scaled(-1, line.direction), problem.sign))
        return Search(None if back.step is None else -back.step, None)
    return search_along(problem, line)
