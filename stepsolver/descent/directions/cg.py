"""Fletcher-Reeves conjugate gradients: S = −∇f + βS_previous."""

from typing import NamedTuple

from ...algebra.linear import Vector, apply, plus, scaled
from ...numbers.number import Number, dot
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal
from .steepest import downhill

DECLARATION = Method(
    spellings=r"conjugate gradients?( \(?fletcher reeves\)?)?|fletcher reeves",
    label="Conjugate gradients",
    memory="beta",
    generated=True,
)


class Conjugation(NamedTuple):
    new_square: Number
    old_square: Number
    beta: Number
    downhill: Vector
    previous: Vector
    # SᵀHS_previous on a quadratic, after a first direction that was given.
    skew: Number | None = None

    @property
    def proposal(self) -> Proposal:
        return Proposal(plus(self.downhill, scaled(self.beta, self.previous)), self)


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    steepest = downhill(problem, point)
    if previous is None:
        return Proposal(steepest)
    new, old = (dot(p.slope, problem.weighted(p.slope)) for p in (point, previous.start))
    found, quadratic = Conjugation(new, old, new / old, steepest, previous.direction.raw), problem.objective.quadratic
    if quadratic and previous.direction.proposal.given and (vector := found.proposal.vector):
        found = found._replace(skew=dot(vector, apply(quadratic.matrix, found.previous)))
    return found.proposal
