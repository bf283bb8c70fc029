"""The symmetric rank-one update of the inverse Hessian: D + vvᵀ/vᵀy, with v = s − Dy."""

from ...algebra.linear import outer
from ...numbers.number import ONE
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal
from .quasi_newton import Secant, Terms, updated

DECLARATION = Method(spellings="sr 1|(symmetric )?rank (one|1)", label="SR1", memory="matrix", resets_matrix=True)


def _terms(secant: Secant) -> Terms:
    return ((ONE / secant.vy, outer(secant.v, secant.v)),) if secant.vy else ()


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    return updated(problem, point, previous, _terms)
