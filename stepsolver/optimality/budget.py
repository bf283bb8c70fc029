"""A budget, or a required output, and what its multiplier means."""

from collections.abc import Sequence

from ..formulas.bridge import Sym
from ..numbers.number import Number
from ..numbers.signs import NIL, NONNEGATIVE, NONPOSITIVE, POSITIVE
from ..records import Record
from .extremes import Extremes
from .lagrangian import normals, rank
from .program import MAXIMUM, MINIMUM, Program
from .reasons import Attained


class ShadowPrice(Record):
    """The rate at which the optimum rises with this constraint's right side. It is `sign` times the multiplier."""

    index: int
    rate: Number
    sign: int


def budget_of(program: Program, goals: Sequence[int]) -> int | None:
    """The one constraint on several variables, if it is a budget to spend or an output to make at the least cost."""
    joint = [i for i, g in enumerate(program.gs) if len(g.free_symbols & set(program.symbols)) > 1]
    if len(joint) != 1 or program.equalities not in ((), tuple(joint)):
        return None
    (index,) = joint
    gap, signs = program.constraints[index]
    if gap.right.names & set(program.names) or program.assumptions.signs(program.sym(gap.right)) != POSITIVE:
        return None
    left = program.sym(gap.left)
    if tuple(goals) == (MAXIMUM,):
        is_budget = signs in (NIL, NONPOSITIVE) and _is_a_cost(program, left) and not program.is_linear(program.f)
        return index if is_budget else None
    is_output = signs in (NIL, NONNEGATIVE) and _is_a_cost(program, program.f) and _rises(program, left)
    return index if tuple(goals) == (MINIMUM,) and is_output and not program.is_linear(left) else None


def _is_a_cost(program: Program, expr: Sym) -> bool:
    return program.is_linear(expr) and _rises(program, expr)


def _rises(program: Program, expr: Sym) -> bool:
    return all(program.feasible.signs(slope) - NIL == POSITIVE for slope in program.gradient(expr))


def shadow_price(found: Extremes) -> ShadowPrice | None:
    """It is a rate of change only at a single optimum with a single set of multipliers."""
    program, index = found.program, budget_of(found.program, found.goals)
    best = found.optima[0] if found.optima else None
    if index is None or not isinstance(best, Attained) or len(best.points) != 1 or best.families or found.claim:
        return None
    (point,) = best.points
    if point.multipliers is None or not found.lists_all or not point.multipliers[index]:
        return None
    if len(point.active) > 1 and rank(normals(program, point.active, program.values(point.x))) < len(point.active):
        return None
    limits = [i for i, g in enumerate(program.gs) if i != index and not (-g).is_Symbol]
    if any(point.multipliers[i] for i in limits):
        # To price one would suggest that the others cost nothing.
        return None
    lagrangian = found.lagrangian
    sign = lagrangian.signs[index] * lagrangian.scale * (1 if program.constraints[index].signs == NONNEGATIVE else -1)
    rate = point.multipliers[index] * sign
    return ShadowPrice(index, rate, sign) if -1 not in rate.signs else None
