"""Stochastic gradient descent in a given order: S = −∇fᵢ for one term fᵢ of f."""

from typing import NamedTuple

from ...algebra.linear import Vector, scaled
from ...algebra.objective import Objective
from ...numbers.number import Undefined
from ...options import Spec
from ..methods import Method
from ..records import LastIteration, Point, Problem, Proposal

DECLARATION = Method(
    spellings="(stochastic|incremental)( gradient)?( (de|a)scent)?",
    label="Stochastic gradient descent",
    options={"order": Spec("raw", "The order in which sgd takes the terms of F, such as 2,1,3.", "I,J")},
    refuses={"scale": "", "direction": "", "gradient": ""},
    searches=("fixed",),
    fixed_step="0.1",
    memory="term",
    unmarked="stochastic gradient descent",
)


class TermGradient(NamedTuple):
    """`number` counts from 1. Where the term has no gradient, `undefined` says why."""

    number: int
    term: Objective
    gradient: Vector | None
    undefined: str | None = None


def propose(problem: Problem, point: Point, previous: LastIteration | None) -> Proposal:
    assert problem.terms
    order, k = problem.terms.order, previous.k + 1 if previous else 0
    number = order[k % len(order)]
    term = problem.terms.parts[number - 1]
    try:
        gradient = problem.kept_forms(term.gradient(point.x))
    except Undefined as undefined:
        return Proposal(None, TermGradient(number, term, None, undefined.reason))
    return Proposal(scaled(-problem.sign, gradient), TermGradient(number, term, gradient))
