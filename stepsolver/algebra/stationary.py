"""Locate the stationary point that a run has come near, and tell how far its Hessian can be trusted."""

from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

from ..formulas.evaluate import INTERVALS, Evaluator
from ..numbers.interval import Interval
from ..numbers.number import ONE, Number, Undefined
from .linear import Definiteness, Vector, combination, definiteness, diagonal, in_decimals, minus, norm, plus, solve
from .newton import SETTLED, newton, without_dust
from .objective import Objective

_MOST_STEPS, _MOST_CREEPING_STEPS = 40, 400
_CREEPING = Decimal("1e-2")
_NEARBY = Decimal("1e-12")


def locate(objective: Objective, start: Vector) -> Vector | None:
    """By Newton's method, until it settles to 30 digits. The point is exact if short fractions prove to be it."""
    origin = tuple(Number(entry.real) for entry in start)
    reach = 100 * (norm(origin).real + 1)

    def move_at(x: Vector) -> Vector | None:
        with suppress(Undefined):
            if norm(minus(x, origin)).real <= reach:
                return solve(objective.hessian(x), objective.gradient(x)).particular
        return None

    x, move, settled = newton(move_at, origin, _MOST_STEPS)
    if not settled and move < _CREEPING and _exact_guess(objective, x, _CREEPING) is None:
        # Where the Hessian is singular Newton's method only creeps, by a fixed share in each step.
        x, move, _ = newton(move_at, x, _MOST_CREEPING_STEPS, SETTLED / 100)
        settled = move < _NEARBY / 100
    if norm(minus(x, origin)).real > reach:
        return None
    found = without_dust(x) if settled else None
    if guess := _exact_guess(objective, x, _CREEPING if found is None else _NEARBY):
        return guess
    return found if found and is_smooth_around(objective, found) else None


def _exact_guess(objective: Objective, x: Vector, within: Decimal) -> Vector | None:
    """Short fractions close to x at which the gradient is exactly 0."""
    guess = tuple(
        Number(Fraction(entry.real).limit_denominator(100)) if entry.real.adjusted() > -9 else Number(0) for entry in x
    )
    with suppress(Undefined):
        if norm(minus(x, guess)).real <= within and all(g.exact and not g for g in objective.gradient(guess)):
            return guess
    return None


def _radius(x: Vector) -> Decimal:
    return _NEARBY * (norm(in_decimals(x)).real + 1)


def is_smooth_around(objective: Objective, x: Vector) -> bool:
    """Whether f and its first two derivatives have values all over a small box round x."""
    radius = _radius(x)
    box = {name: Interval(at.real - radius, at.real + radius) for name, at in zip(objective.variables, x, strict=True)}
    over = Evaluator(INTERVALS, box)
    try:
        for formula in (objective.expr, *objective.partials, *(h for row in objective.second_partials for h in row)):
            over(formula)
    except Undefined:
        return False
    return True


def robust_shapes(objective: Objective, x: Vector) -> tuple[Definiteness, Definiteness]:
    """Of H − εI and H + εI, where ε is more than H changes within the error of x. They differ if H may be singular."""
    hessian, radius = objective.hessian(x), _radius(x)
    moved = objective.hessian(plus(x, tuple(Number(radius / (axis + Decimal(2)).sqrt()) for axis in range(len(x)))))
    change = max(
        abs((a - b).real) for old, new in zip(hessian, moved, strict=True) for a, b in zip(old, new, strict=True)
    )
    largest = max(abs(entry.real) for row in hessian for entry in row)
    margin, identity = Number(4 * len(x) * change + largest * SETTLED + SETTLED**2), diagonal((ONE,) * len(x))
    below, above = (definiteness(combination([(ONE, hessian), (margin * side, identity)])) for side in (-1, 1))
    return below, above
