"""The Broyden-Fletcher-Goldfarb-Shanno update of the inverse Hessian."""

from ...algebra.linear import combination, outer
from ...numbers.number import ONE
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal
from .quasi_newton import Secant, Terms, updated

DECLARATION = Method(label="BFGS", memory="matrix", generated=True)


def _terms(secant: Secant) -> Terms:
    if not secant.keeps_definite:
        return ()
    s, _, sy, dy, ydy = secant
    cross = combination([(ONE, outer(s, dy)), (ONE, outer(dy, s))])
    return ((sy + ydy) / (sy * sy), outer(s, s)), (-ONE / sy, cross)


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    return updated(problem, point, previous, _terms)
