"""Direction rules, by the name that --method gives them. Each has a template of that name in directions/."""

from collections.abc import Callable

from ..records import Move, Point, Problem, Proposal
from . import adam, conjugate, coordinate, marquardt, momentum, newton, quasi_newton, steepest

RULES: dict[str, Callable[[Problem, Point, Move | None], Proposal]] = {
    "steepest": steepest.propose,
    "cg": conjugate.propose,
    "newton": newton.propose,
    "dfp": quasi_newton.dfp,
    "bfgs": quasi_newton.bfgs,
    "coordinate": coordinate.propose,
    "marquardt": marquardt.propose,
    "momentum": momentum.propose,
    "adam": adam.propose,
}
