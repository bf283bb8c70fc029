"""The optimum of a constrained problem, as penalty and dual hold their own results against it."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

from ..algebra.linear import Vector, in_decimals, minus, norm, scaled
from ..algebra.region import holds
from ..algebra.terms import FAILURES
from ..algebra.values import rough, same
from ..numbers.number import Number
from ..records import Record
from .candidates import same_point
from .claim import check_point
from .lagrangian import lagrangian_for
from .local import KINDS
from .methods import BySubstitution, by_multipliers
from .program import Program
from .reasons import Attained, NotEstablished, Unbounded
from .substitution import with_multipliers


class Best(NamedTuple):
    """`multipliers` are those of f + Σλg, or of −f + Σλg for a maximum. They are None where there are none."""

    x: Vector
    f: Number
    multipliers: Vector | None


class Solution(Record):
    """`optima` are global if `is_global`, and otherwise the best of the local ones. `best` is the one to name."""

    program: Program
    goal: int
    optima: tuple[Best, ...] = ()
    is_global: bool = False
    # Whether it is shown that no other point is as good.
    is_unique: bool = False
    # Each of these is shown.
    is_infeasible: bool = False
    is_unbounded: bool = False
    is_not_attained: bool = False
    candidates: tuple[Vector, ...] = ()

    @property
    def best(self) -> Best | None:
        return self.optima[0] if self.optima else None

    @property
    def is_settled(self) -> bool:
        return self.is_global or self.is_infeasible or self.is_not_attained

    def nearest(self, x: Vector) -> "Solution":
        """With the optimum that is nearest to this point first."""
        ranked = sorted(self.optima, key=lambda best: norm(minus(in_decimals(best.x), in_decimals(x))).real)
        return replace(self, optima=tuple(ranked))

    def at(self, x: Vector, multipliers: Vector | None) -> "Solution":
        """With this point first if it is as good as the optima, as one inside an optimal edge is."""
        program, best = self.program, self.nearest(x).best
        with suppress(*FAILURES):
            is_feasible = all(holds(c, rough(program.values(x))) for c in program.conditions)
            if best and is_feasible and (same_point(best.x, x) or (self.is_global and same(program.value(x), best.f))):
                own = Best(x, program.value(x), multipliers or best.multipliers)
                return replace(self, optima=(own, *[other for other in self.optima if not same_point(other.x, x)]))
        return self.nearest(x)


def solution_of(program: Program, goal: int) -> Solution:
    with suppress(*FAILURES):
        return _solution(program, goal)
    return Solution(program, goal)


def _solution(program: Program, goal: int) -> Solution:
    working = by_multipliers(program, (goal,), False, may_substitute=True)
    found = with_multipliers(working.found) if isinstance(working, BySubstitution) else working.found
    if found.infeasible is not None:
        return Solution(program, goal, is_infeasible=True)
    (optimum,), lagrangian = found.optima, lagrangian_for(program, (goal,), False)
    solution = Solution(program, goal, candidates=tuple(test.candidate.x for test in found.tests))
    if isinstance(optimum, Attained):
        samples = (check_point(program, lagrangian, (goal,), family.sample).candidate for family in optimum.families)
        points = [*optimum.points, *filter(None, samples)]
        is_unique = len(points) == 1 and not (optimum.families or found.periods) and found.lists_all
        solution = replace(solution, is_global=bool(points), is_unique=is_unique)
    elif isinstance(optimum, NotEstablished):
        local = [test.candidate for test in found.tests if test.kind is KINDS[goal]]
        points = sorted(local, key=lambda point: goal * point.f.real)
        points = [point for point in points if same(point.f, points[0].f)]
    else:
        return replace(solution, is_unbounded=isinstance(optimum, Unbounded), is_not_attained=True)
    optima = []
    for point in points:
        own = point.multipliers if goal in point.goals else None
        if own is None:
            # Where the gradients are dependent there may be multipliers all the same.
            checked = check_point(program, lagrangian, (goal,), point.x).candidate
            own = checked.multipliers if checked else None
        optima.append(Best(point.x, point.f, own and scaled(goal, lagrangian.usual(own))))
    return replace(solution, optima=tuple(optima))
