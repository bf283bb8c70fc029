"""What can be said of the point where a run ends, and of a quadratic's exact optimum."""

from typing import NamedTuple

from ..calculus.linear import Definiteness, Matrix, Vector, definiteness, eigenvalues, scaled, solve
from ..calculus.number import Number, Undefined
from ..calculus.roots import Root
from .records import Run, Status

_LARGEST_SPECTRUM = 6


class Stationary(NamedTuple):
    """The solutions of ∇f = 0 for a quadratic: x (None if there is none) plus any multiples of `free`."""

    x: Vector | None
    f: Number | None
    free: tuple[Vector, ...]


class Conclusion(NamedTuple):
    kind: str | None
    hessian: Matrix | None = None
    definiteness: Definiteness | None = None
    # Only where leading minors do not decide.
    eigenvalues: tuple[Root, ...] = ()
    stationary: Stationary | None = None
    # The rule on f or on the step was met while the gradient was still large.
    premature: bool = False


def conclude(run: Run) -> Conclusion:
    objective, converged = run.problem.objective, run.status == Status.CONVERGED
    quadratic = objective.quadratic
    if not (converged or quadratic):
        return Conclusion(None)
    try:
        hessian = objective.hessian(run.last.x)
    except Undefined:
        return Conclusion("inconclusive")
    if run.problem.conditions:
        return Conclusion(None)
    shape = definiteness(hessian)
    spectrum = eigenvalues(hessian) if not shape.definite and len(hessian) <= _LARGEST_SPECTRUM else ()
    stationary, decisive = None, not shape.singular
    if quadratic:
        x, free = solve(hessian, scaled(-1, quadratic.linear))
        stationary = Stationary(x, None if x is None else objective.value(x), free)
        # A quadratic has no higher terms, so a semidefinite Hessian decides too.
        decisive = x is not None and (shape.indefinite or shape.sign != 0)
    first, last = run.first.norm, run.last.norm
    premature = converged and run.problem.options.stop != "gradient" and bool(first and last and last * 2 > first)
    decisive = decisive and not premature
    kind = {1: "minimum", -1: "maximum", 0: "saddle"}[shape.sign] if decisive else "inconclusive"
    return Conclusion(kind if converged else None, hessian, shape, spectrum, stationary, premature)
