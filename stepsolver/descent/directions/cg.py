"""Conjugate gradients: S = −∇f + βS_previous, with β by one of three formulas."""

from typing import NamedTuple

from ...algebra.linear import Vector, apply, minus, plus, scaled
from ...numbers.number import ZERO, Number, dot
from ...options import Options, Spec
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal
from .steepest import downhill

DECLARATION = Method(
    spellings=r"conjugate gradients?( \(?fletcher reeves\)?)?|fletcher reeves",
    label="Conjugate gradients",
    options={
        "beta": Spec(
            "choice",
            "The coefficient of cg.",
            choices=("fletcher-reeves", "polak-ribiere", "hestenes-stiefel"),
            default="fletcher-reeves",
            label="Coefficient β",
        )
    },
    variants="beta",
    memory="beta",
    generated=True,
)


class Conjugation(NamedTuple):
    """β is `top` over `bottom`, and is taken as 0 where that has no value."""

    top: Number
    bottom: Number
    beta: Number
    downhill: Vector
    previous: Vector
    # The change y in the gradient (of −f when maximizing), if the formula uses it.
    change: Vector | None = None
    # SᵀHS_previous on a quadratic, after a first direction that was given.
    skew: Number | None = None

    @property
    def proposal(self) -> Proposal:
        vector = plus(self.downhill, scaled(self.beta, self.previous))
        return Proposal(vector, self, must_move=self.change is not None)


def uses_change(options: Options) -> bool:
    """Whether β is worked out from the change in the gradient."""
    return bool(options.own["beta"] != "fletcher-reeves")


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    steepest = downhill(problem, point)
    if previous is None:
        return Proposal(steepest)
    top, bottom, change = _quotient(problem, point.slope, previous)
    found = Conjugation(top, bottom, top / bottom if bottom else ZERO, steepest, previous.direction.raw, change)
    quadratic = problem.objective.quadratic
    if quadratic and previous.direction.proposal.given and (vector := found.proposal.vector):
        found = found._replace(skew=dot(vector, apply(quadratic.matrix, found.previous)))
    return found.proposal


def _quotient(problem: Problem, gradient: Vector, previous: LastIteration) -> tuple[Number, Number, Vector | None]:
    new, old = scaled(problem.sign, gradient), scaled(problem.sign, previous.start.slope)
    old_square = dot(old, problem.weighted(old))
    if not uses_change(problem.options):
        return dot(new, problem.weighted(new)), old_square, None
    change = minus(new, old)
    bottom = old_square if problem.options.own["beta"] == "polak-ribiere" else dot(previous.direction.raw, change)
    return dot(new, problem.weighted(change)), bottom, change
