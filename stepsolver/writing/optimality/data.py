"""The JSON of extrema."""

from typing import Any

import sympy

from ...algebra.linear import Vector, scaled
from ...formulas.bridge import Sym
from ...numbers.functions import sympy_value
from ...numbers.signs import RELATIONS
from ...optimality.claim import NotDifferentiable, NotStationary, Outside, Satisfied, Violated, WrongSigns
from ...optimality.extremes import Extremes
from ...optimality.local import FamilyTest, Kind, PointTest
from ...optimality.program import MAXIMUM, MINIMUM
from ...optimality.reasons import Attained, NotEstablished
from ..formats.json import encoded

_FAILURES: dict[type, str] = {
    Outside: "domain",
    Violated: "feasibility",
    NotDifferentiable: "differentiability",
    NotStationary: "stationarity",
    WrongSigns: "signs",
}


def extrema_data(found: Extremes, compared: Extremes | None, at: Vector | None) -> dict[str, Any]:
    """`compared` is the result of another method, which may settle the optima that `found` leaves open."""
    rows = [_with_copies(found, test) for test in found.tests if found.periods and not found.claim]
    data = {
        "variables": list(found.program.names),
        "status": found.status.value,
        "complete": found.complete,
        "points": [_point(found, test) for test in found.tests],
        "families": [*[_family(found, test) for test in found.families], *rows],
        "minimum": _optimum(found, MINIMUM) or (compared and _optimum(compared, MINIMUM)),
        "maximum": _optimum(found, MAXIMUM) or (compared and _optimum(compared, MAXIMUM)),
    }
    if found.claim:
        verdict = type(found.claim.verdict)
        data["at"] = {"x": encoded(found.claim.x), "holds": verdict is Satisfied, "fails": _FAILURES.get(verdict)}
    elif at:
        data["at"] = {"x": encoded(at), "holds": None, "fails": None}
    return data


def _point(found: Extremes, test: PointTest) -> dict[str, Any]:
    point = test.candidate
    multipliers = None if point.multipliers is None else found.lagrangian.usual(point.multipliers)
    if multipliers and found.program.inequalities:
        allowed = point.goals & set(found.goals)
        if allowed == {MAXIMUM} or (MAXIMUM in allowed and test.kind is Kind.MAXIMUM):
            multipliers = scaled(-1, multipliers)
    return {
        "x": encoded(point.x),
        "f": encoded(point.f),
        "kind": test.kind.value,
        "multipliers": encoded(multipliers),
        "singular": multipliers is None,
    }


def _repeated(found: Extremes, expr: Sym) -> str:
    """With a whole number k1, k2, … of periods taken from each variable that has one."""
    letter = found.program.unused("k", "n", "m")
    shifts = {x: x - length * sympy.Symbol(f"{letter}{i}") for i, (x, length, _) in enumerate(found.periods, 1)}
    follows = expr.has(*[x for x, _ in found.solved])
    return str(expr if follows else expr.xreplace(shifts))


def _family(found: Extremes, test: FamilyTest) -> dict[str, Any]:
    family = test.family
    conditions = [f"{_repeated(found, expr)} {RELATIONS[signs]} 0" for expr, signs in family.conditions]
    zeros = [_repeated(found, zero) for zero in family.zeros]
    return {"equations": zeros, "conditions": conditions, "kind": test.kind.value, "f": encoded(family.f)}


def _with_copies(found: Extremes, test: PointTest) -> dict[str, Any]:
    solved, pairs = dict(found.solved), zip(found.program.symbols, test.candidate.x, strict=True)
    equations = [_repeated(found, x - solved.get(x, sympy_value(at))) for x, at in pairs]
    level = test.candidate.f if all(period.exact for period in found.periods) else None
    return {"equations": equations, "conditions": [], "kind": test.kind.value, "f": encoded(level)}


def _optimum(found: Extremes, goal: int) -> Any:
    optimum = next((x for x in found.optima if x.goal == goal), NotEstablished(goal))
    if not isinstance(optimum, Attained):
        return None if isinstance(optimum, NotEstablished) else "none"
    points = [point.x for point in optimum.points] or [family.sample for family in optimum.families]
    families = [[_repeated(found, zero) for zero in family.zeros] for family in optimum.families]
    return {"f": encoded(optimum.f), "points": encoded(tuple(points)), "families": families}
