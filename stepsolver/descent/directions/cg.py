"""Fletcher-Reeves conjugate gradients: S = −∇f + βS_previous."""

from typing import NamedTuple

from ...algebra.linear import Vector, plus, scaled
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

    @property
    def proposal(self) -> Proposal:
        return Proposal(plus(self.downhill, scaled(self.beta, self.previous)), self)


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    steepest = downhill(problem, point)
    if previous is None:
        return Proposal(steepest)
    new, old = (dot(p.slope, problem.weighted(p.slope)) for p in (point, previous.start))
    return Conjugation(new, old, new / old, steepest, previous.direction.raw).proposal
