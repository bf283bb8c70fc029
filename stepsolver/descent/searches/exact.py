"""The exact line search: solve φ′(t) = 0 and check that the root is a minimum."""

from contextlib import suppress
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from ...algebra.polynomial import Polynomial
from ...algebra.roots import Factors, Root, factorize, real_roots
from ...errors import StepsolverError
from ...numbers.number import Number, Undefined
from ...options import Spec
from ..line import Line
from ..methods import LineSearch
from ..records import Problem, Search, Status
from ..scan import end_of_flat, is_flat, joins_before, nearest_minimum

DECLARATION = LineSearch(
    spellings="exact( line)?",
    options={
        "root": Spec(
            "choice", "Which minimum of a polynomial along the line.", choices=("lowest", "nearest"), default="lowest"
        )
    },
    is_exact=True,
)


class StationaryStep(NamedTuple):
    """A real root of φ′. `derivative` is the first that is not 0 there, and `order` its order.

    `verdict` is behind (t ≤ 0), inflection, opposite (a maximum when minimizing) or optimum.
    """

    t: Number
    order: int
    derivative: Number
    value: Number
    verdict: str


class PolynomialWorking(NamedTuple):
    slope: Polynomial
    curvature: Polynomial
    factors: Factors | None
    candidates: tuple[StationaryStep, ...]
    chosen: StationaryStep | None
    # φ improves without bound as t grows.
    unbounded: bool

    @property
    def root(self) -> Number | None:
        """The step, where a reader would check it by solving φ′ = 0 in numbers."""
        chosen = self.chosen
        return chosen.t if chosen and chosen.order == 2 and not chosen.t.conditions else None

    @property
    def optima(self) -> list[StationaryStep]:
        return [candidate for candidate in self.candidates if candidate.verdict == "optimum"]


class Slope(NamedTuple):
    t: Number
    value: Number


class ScanWorking(NamedTuple):
    """`kind` is that of a scan.Stop. `curvature` is None where φ″ settles nothing."""

    kind: str
    t: Number
    bracket: tuple[Slope, ...] = ()
    curvature: Number | None = None
    # Where φ is constant beyond t: how far, or None if for ever.
    until: Number | None = None
    # Of a function in pieces: the joins crossed on the way.
    joins: tuple[Number, ...] = ()


def search(line: Line, problem: Problem) -> Search:
    if problem.conditions:
        return _with_letters(line)
    if line.polynomial:
        return _among_roots(line, line.polynomial, problem)
    stop = nearest_minimum(line)
    stop = stop._replace(t=problem.kept_forms((stop.t,))[0])
    working = ScanWorking(*stop, joins=joins_before(line, stop.t) if line.objective.has_pieces else ())
    if stop.kind in ("barrier", "unattained", "endless", "unfound"):
        return Search(None, working, Status.NO_MINIMUM)
    if stop.t.sign <= 0:
        return Search(None, working, Status.STALLED)
    if stop.kind == "flat":
        return Search(stop.t, working._replace(until=end_of_flat(line, stop.t)))
    if stop.kind not in ("edge", "jump"):
        working = working._replace(bracket=_bracket(line, stop.t), curvature=_curvature(line, stop.t))
    return Search(stop.t, working)


def is_endless(search: Search) -> bool:
    """Whether it says that φ improves for ever."""
    working = search.working
    if isinstance(working, PolynomialWorking):
        return working.chosen is None
    return isinstance(working, ScanWorking) and working.kind == "endless"


def first_minimum(line: Line, problem: Problem) -> Number | None:
    """The nearest local minimum with t > 0 inside the domain, if φ falls at 0."""
    with suppress(Undefined):
        if line.initial_slope.sign == -line.sign:
            working = search(line, problem).working
            if isinstance(working, PolynomialWorking):
                return working.optima[0].t if working.optima else None
            return working.t if working.kind in ("root", "kink") and working.t.sign > 0 else None
    return None


def _with_letters(line: Line) -> Search:
    phi = line.polynomial
    if phi is None or phi.degree > 2:
        found = "is no polynomial" if phi is None else f"has degree {phi.degree}"
        raise StepsolverError(
            f"With --keep, an exact line search needs f to be a quadratic along the line, and here it {found}. "
            "Use --line-search fixed, or give the letters values with --let."
        )
    slope = phi.derivative()
    curvature = slope.derivative()
    # The direction leads downhill unless it is 0, and the proviso on the leading coefficient rules that out.
    bowl = slope.coefficients[-1].presumed_sign(line.sign if phi.degree == 2 else -line.sign) == line.sign
    verdict = "optimum" if bowl else "behind"
    candidates = [StationaryStep(t, 2, curvature.constant(), phi(t), verdict) for t, _ in real_roots(slope, None)]
    chosen = candidates[0] if bowl and candidates else None
    working = PolynomialWorking(slope, curvature, None, tuple(candidates), chosen, not chosen)
    return Search(chosen.t, working) if chosen else Search(None, working, Status.NO_MINIMUM)


def _among_roots(line: Line, phi: Polynomial, problem: Problem) -> Search:
    slope = phi.derivative()
    curvature, factors = slope.derivative(), factorize(slope)
    roots = [Root(problem.kept_forms((value,))[0], count) for value, count in real_roots(slope, factors)]
    candidates = tuple([_candidate(phi, curvature, root, line.sign) for root in roots])
    chosen = None
    for candidate in candidates:
        if candidate.verdict == "optimum" and (
            chosen is None
            or (problem.options.own["root"] == "lowest" and line.is_better(candidate.value, chosen.value))
        ):
            chosen = candidate
    unbounded = phi.coefficients[-1].sign == -line.sign
    working = PolynomialWorking(slope, curvature, factors, candidates, chosen, unbounded)
    return Search(chosen.t, working) if chosen else Search(None, working, Status.NO_MINIMUM)


def _candidate(phi: Polynomial, curvature: Polynomial, root: Root, sign: int) -> StationaryStep:
    order, higher = root.multiplicity + 1, curvature
    for _ in range(order - 2):
        higher = higher.derivative()
    derivative = higher(root.value)
    if root.value.sign <= 0:
        verdict = "behind"
    elif order % 2:
        verdict = "inflection"
    else:
        verdict = "optimum" if derivative.sign == sign else "opposite"
    return StationaryStep(root.value, order, derivative, phi(root.value), verdict)


def _bracket(line: Line, t: Number) -> tuple[Slope, ...]:
    """Two round numbers on either side of t at which a reader can check the sign of φ′."""
    for digits in (2, 4, 7):
        down, up = (Context(digits, rounding, Emin=-999, Emax=999) for rounding in (ROUND_FLOOR, ROUND_CEILING))
        ends = [down.plus(t.real * Decimal("0.999999999")), up.plus(t.real * Decimal("1.000000001"))]
        with suppress(Undefined):
            steps = [Number(Fraction(end), True) for end in ends]
            low, high = (Slope(step, line.at(step)(line.slope_expr)) for step in steps)
            if (low.value.sign, high.value.sign) == (-line.sign, line.sign) and line.is_defined_on(*ends):
                return low, high
    return ()


def _curvature(line: Line, t: Number) -> Number | None:
    try:
        curvature = line.at(t)(line.curvature_expr)
    except Undefined:
        return None
    doubtful = curvature and not t.exact and is_flat(line, t)
    return None if doubtful or curvature.sign == -line.sign else curvature
