"""Whether the chosen fixed step converges."""

from contextlib import suppress

from ..algebra.linear import Vector, definiteness
from ..algebra.roots import factorize, real_roots
from ..algebra.stationary import locate
from ..numbers.number import ONE, Number, Undefined
from ..records import Record
from .line import Line
from .methods import code_of
from .pattern import FixedSteps, Pattern
from .records import Run


class AgainstLimit(Record):
    """A step converges to the optimum if it is below `limit`, which is `bound` over the Hessian's `largest` eigenvalue.

    For a quadratic that holds from every start. Otherwise it holds near `x`.
    """

    x: Vector
    bound: Number
    largest: Number
    limit: Number
    is_below: bool


class ByFactors(Record):
    """On a quadratic, the pattern's factors decide it for this start."""

    converges: bool


class RunsAway(Record):
    """In one variable, f′ has no zero on this side of the last point, so every step leads further that way."""

    side: int


class FixedLength(Record):
    """Along unit directions every move is as long as the step."""


class Scheduled(Record):
    """The step changes, so the tests for a constant one do not apply."""


class Unknown(Record):
    pass


StepVerdict = AgainstLimit | ByFactors | RunsAway | FixedLength | Scheduled | Unknown


def step_verdict(run: Run, pattern: Pattern | None) -> StepVerdict | None:
    """None unless the step is fixed, and the run could go on."""
    problem, options = run.problem, run.problem.options
    if not problem.line_search.is_fixed or not run.last.norm:
        return None
    if options.schedule:
        return Scheduled()
    if options.unit_direction:
        return FixedLength()
    is_plain = not options.scale and options.gradient == "exact" and options.round is None
    bound_of = getattr(code_of("directions", options.method), "stable_product", None)
    with suppress(Undefined):
        if is_plain and problem.method.is_steepest and (side := _runaway(run)):
            return RunsAway(side)
        found = _against_limit(run, bound_of(problem)) if is_plain and bound_of else None
        if not found and pattern and isinstance(pattern.derivation, FixedSteps):
            return ByFactors(all(abs(mode.ratio) < 1 for mode in pattern.derivation.modes))
        return found or Unknown()
    return Unknown()


def _against_limit(run: Run, bound: Number) -> AgainstLimit | None:
    problem = run.problem
    quadratic = problem.objective.quadratic
    x = run.last.x if quadratic else locate(problem.objective, run.last.x)
    if x is None or not (shape := definiteness(problem.objective.hessian(x))).is_definite_with(problem.sign):
        return None
    if not shape.eigenvalues:
        return None
    largest = max(map(abs, shape.eigenvalues))
    if not quadratic and not bound / largest - problem.options.step:
        return None
    return AgainstLimit(x, bound, largest, bound / largest, problem.options.step < bound / largest)


def _runaway(run: Run) -> int:
    problem, (x,) = run.problem, run.last.x[:1]
    if len(run.last.x) > 1 or problem.objective.quadratic:
        return 0
    side = -problem.sign * run.last.slope[0].sign
    polynomial = Line(problem.objective, (x * 0,), (ONE,), problem.sign).polynomial
    if polynomial is None:
        return 0
    slope = polynomial.derivative()
    return 0 if any((root.value - x).sign == side for root in real_roots(slope, factorize(slope))) else side
