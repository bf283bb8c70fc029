"""The one optimum from which --stop error measures."""

from contextlib import suppress

from ..algebra.linear import Vector, definiteness, scaled, solve
from ..descent.records import Problem
from ..errors import StepsolverError
from ..numbers.number import precision

# A longer formula would keep the proof waiting.
_MOST_VARIABLES, _LONGEST = 4, 150


def single_optimum(problem: Problem) -> Vector:
    """Refuses the problem unless f is proved to be best at exactly one point."""
    quadratic, word = problem.objective.quadratic, "minimum" if problem.sign > 0 else "maximum"
    with precision(problem.digits):
        if quadratic is None:
            x, fault = _by_extrema(problem), f"we cannot prove that f has exactly one global {word} point"
        else:
            is_definite = definiteness(quadratic.matrix).is_definite_with(problem.sign)
            x = solve(quadratic.matrix, scaled(-1, quadratic.linear)).particular if is_definite else None
            fault = f"this quadratic has no single {word} point"
    if x is None:
        raise StepsolverError(f"--stop error measures the distance from the {word}, and {fault}. Use another --stop.")
    return x


def _by_extrema(problem: Problem) -> Vector | None:
    from ..optimality.methods import by_multipliers
    from ..optimality.program import MAXIMUM, MINIMUM, Program
    from ..optimality.reasons import Attained
    from .hessian import within_limits

    objective = problem.objective
    if objective.has_pieces or len(objective.variables) > _MOST_VARIABLES or objective.expr.size > _LONGEST:
        return None
    with suppress(StepsolverError), within_limits():
        program = Program(objective, (), None)
        found = by_multipliers(program, (MINIMUM if problem.sign > 0 else MAXIMUM,), False).found
        is_whole = (found.lists_all or found.is_strictly_convex) and not (found.periods or program.conventions)
        for optimum in found.optima:
            if is_whole and isinstance(optimum, Attained) and len(optimum.points) == 1 and not optimum.families:
                return optimum.points[0].x
    return None
