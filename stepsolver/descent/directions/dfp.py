"""The Davidon-Fletcher-Powell update of the inverse Hessian."""

from ...algebra.linear import outer
from ...numbers.number import ONE
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal
from .quasi_newton import Secant, Terms, updated

DECLARATION = Method(spellings="davidon fletcher powell", label="DFP", memory="matrix", generated=True)


def _terms(secant: Secant) -> Terms:
    if not secant.keeps_definite:
        return ()
    s, _, sy, dy, ydy = secant
    return (ONE / sy, outer(s, s)), (-ONE / ydy, outer(dy, dy))


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    return updated(problem, point, previous, _terms)
