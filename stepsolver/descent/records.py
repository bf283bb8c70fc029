"""What a run consists of."""

from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from enum import StrEnum
from typing import Any, Literal, NamedTuple

from ..algebra.letters import Letters, Proviso
from ..algebra.linear import Matrix, Vector, diagonal, in_decimals, length
from ..algebra.objective import Objective
from ..formulas.compact import Compact
from ..formulas.expression import Expr
from ..numbers.number import ONE, ZERO, Number, Undefined
from ..options import Options
from .line import Line
from .methods import METHODS, SEARCHES, LineSearch, Method, code_of
from .schedule import scheduled_step

AUTO_DIGITS = 6
_FRACTION_DIGITS = {"auto": AUTO_DIGITS, "exact": 1_000, "decimal": 0}


class Status(StrEnum):
    CONVERGED = "converged"
    COMPLETED = "completed"
    ITERATION_LIMIT = "iteration-limit"
    NO_MINIMUM = "no-minimum"
    UNDEFINED = "undefined"
    STALLED = "stalled"
    DIVERGED = "diverged"

    @property
    def failed(self) -> bool:
        return self not in (Status.CONVERGED, Status.COMPLETED, Status.ITERATION_LIMIT)


class Cause(StrEnum):
    """What tells a stall or a divergence from its kin."""

    STILL = "still"
    CYCLE = "cycle"
    RISING = "rising"
    FAR = "far"
    UNDERFLOW = "underflow"


class Terms(NamedTuple):
    """f is `factor` times the sum of `parts`, up to a constant. `share` is what each has of the rest of f."""

    parts: tuple[Objective, ...]
    # By their numbers, from 1. It repeats.
    order: tuple[int, ...]
    factor: Number
    share: Expr | None


class Problem(NamedTuple):
    objective: Objective
    start: Vector
    options: Options
    # +1 to minimize, −1 to maximize.
    sign: int = 1
    written_start: tuple[Expr, ...] = ()
    parameters: Mapping[str, Expr] = {}
    digits: int = 0
    # 1/|H_ii| at the start, with --scale.
    weights: Vector | None = None
    # The first direction, as it was given.
    direction: tuple[Expr, ...] = ()
    # The number of rounds, for a search on a function of one variable.
    rounds: int | None = None
    # Such a search brackets from `start`.
    is_search_from_start: bool = False
    # f as it was written, if that was with sums or matrices.
    compact: Compact | None = None
    # For a method that takes one term of f at a time.
    terms: Terms | None = None
    # For --stop error: the one point at which f is best.
    optimum: Vector | None = None

    @property
    def fraction_digits(self) -> int:
        """The longest numerator or denominator kept in a step or a point."""
        return _FRACTION_DIGITS[self.options.numbers]

    @property
    def conditions(self) -> Letters | None:
        """Of the kept letters, if there are any."""
        return self.options.parameters.conditions

    def at(self, k: int, stage: str) -> AbstractContextManager[None]:
        """Inside, a sign that the letters leave open becomes a proviso of this part of the working."""
        return self.conditions.at((k, stage)) if self.conditions else nullcontext()

    def accuracy(self, length: Number | None) -> Number | None:
        """For a search whose first interval has this length. None where only the number of rounds counts."""
        options = self.options
        if self.rounds and "accuracy" not in options.given:
            return None
        return options.accuracy * length if options.typed.percentage and length else options.accuracy

    def step_at(self, k: int) -> Number:
        """The fixed step of an iteration."""
        return scheduled_step(self.options.schedule, k) if self.options.schedule else self.options.step

    @property
    def has_constant_step(self) -> bool:
        return self.line_search.is_fixed and not (self.options.schedule or self.method.is_direct)

    @property
    def takes_full_steps(self) -> bool:
        """Whether each step is the 1 that belongs to a direction from the Hessian."""
        return self.method.uses_hessian and self.has_constant_step and self.options.step == 1

    @property
    def watches_gradient(self) -> bool:
        """Whether the run works out ∇f at each point, and so stops where that is 0 or has no value."""
        if self.terms:
            return self.options.stop == "gradient" and self.options.has_tolerance
        return not self.method.is_direct

    @property
    def search_template(self) -> str:
        """A search that has several forms names the template of the one in use."""
        choose = getattr(code_of("searches", self.options.line_search), "template", None)
        return choose(self) if choose else self.options.line_search

    @property
    def three_points(self) -> Vector:
        low, high = self.options.interval or (ZERO, self.options.step * 2)
        return self.options.own["through"] or (low, (low + high) / 2, high)

    def kept(self, number: Number) -> Number:
        return number if self.conditions or number.fits(self.fraction_digits) else number.in_decimals()

    def kept_point(self, x: Vector) -> Vector:
        fits = self.conditions or all(entry.fits(self.fraction_digits) for entry in x)
        return x if fits else tuple([entry.in_decimals() for entry in x])

    def kept_forms(self, values: Vector) -> Vector:
        """By-products. A fraction is carried however long it is, but a form that is too ugly to help is not."""
        return tuple([self.kept(value) if value.form else value for value in values])

    def contributions(self, point: "Point") -> list[Vector]:
        """Of each term of a short sum to the gradient; none if a term has no gradient there."""
        terms, variables = self.compact.terms if self.compact else (), self.objective.variables
        try:
            parts = [Objective(term.expr, variables).gradient(point.x) for term in terms]
        except Undefined:
            return []
        return list(map(in_decimals, parts)) if any(entry.decimal for entry in point.gradient or ()) else parts

    def weighted(self, vector: Vector) -> Vector:
        return tuple([w * v for w, v in zip(self.weights, vector, strict=True)]) if self.weights else vector

    @property
    def first_matrix(self) -> Matrix:
        """The estimate of the inverse Hessian with which a quasi-Newton method starts."""
        return diagonal(self.weights or (ONE,) * len(self.start))

    @property
    def method(self) -> Method:
        return METHODS[self.options.method]

    @property
    def line_search(self) -> LineSearch:
        return SEARCHES[self.options.line_search]


class FiniteDifference(NamedTuple):
    """A finite difference along one axis."""

    ahead: Vector
    behind: Vector
    f_ahead: Number
    f_behind: Number
    width: Number
    quotient: Number


class Kink(NamedTuple):
    """The differing one-sided slopes of f along an axis."""

    variable: str
    left: Number
    right: Number


class Point(NamedTuple):
    """`gradient` and `norm` are None, and `undefined` says why, where there is no gradient."""

    x: Vector
    f: Number
    gradient: Vector | None
    norm: Number | None = None
    differences: tuple[FiniteDifference, ...] = ()
    undefined: str | None = None
    kink: Kink | None = None

    @property
    def is_stationary(self) -> bool:
        return self.gradient is not None and not any(self.gradient)

    @property
    def slope(self) -> Vector:
        """The gradient, for callers that have established it."""
        assert self.gradient is not None
        return self.gradient


class Proposal(NamedTuple):
    """A direction rule's answer, with its own record of the working. `vector` is None if it has none."""

    vector: Vector | None
    working: Any = None
    # An update of the rule's memory was left out.
    skipped: bool = False
    # The user gave it.
    given: bool = False
    # A vector of 0 is a failure of the rule, and no reason to stay.
    must_move: bool = False
    # There is no vector because the method's own stopping rule is met.
    settled: bool = False


class Direction(NamedTuple):
    """The direction taken. `raw` is before normalizing; `refused_slope` is ∇f·S of a refused proposal."""

    vector: Vector
    raw: Vector
    proposal: Proposal
    refused_slope: Number | None = None
    # What was taken in place of the proposal.
    fallback: Literal["", "steepest", "reverse"] = ""

    @property
    def length(self) -> Number:
        return length(self.raw)


class LastIteration(NamedTuple):
    """The previous iteration, as a direction rule sees it."""

    k: int
    start: Point
    direction: Direction


class FullStep(NamedTuple):
    """The step of 1, tried before any search. `value` is None if it is out of reach."""

    value: Number | None


class Search(NamedTuple):
    """A line search's answer, with its own record of the working. Without a step, `failure` is the run's status."""

    step: Number | None
    working: Any
    failure: Status | None = None
    # The step is a fraction too long to keep.
    shortened: bool = False
    # A minimum of φ that the trials of a failed search stepped over.
    missed: Number | None = None
    # The referee has refuted its finding that φ has no minimum.
    withdrawn: bool = False
    full_step: FullStep | None = None


class StoppingTest(NamedTuple):
    """The stopping test: the quantity held against the tolerance, and whether it is below."""

    rule: str
    measure: Number
    met: bool
    # ΔX for the rules on the step, and X − X* for that on the error.
    change: Vector = ()


class Iteration(NamedTuple):
    """An iteration that could not be finished has None from the place where it failed."""

    k: int
    start: Point
    proposal: Proposal
    direction: Direction | None = None
    line: Line | None = None
    search: Search | None = None
    reached: Vector | None = None
    end: Point | None = None
    test: StoppingTest | None = None
    # Why f has no value at `reached`.
    undefined: str | None = None

    @property
    def step(self) -> Number | None:
        return self.search.step if self.search else None

    @property
    def number(self) -> int:
        return self.k + 1

    @property
    def measure(self) -> Number | None:
        return self.test.measure if self.test else None

    @property
    def idle(self) -> bool:
        """The direction is 0, so the point stays."""
        return self.direction is not None and not any(self.direction.vector)

    @property
    def restarted(self) -> bool:
        return self.direction is not None and self.direction.fallback == "steepest"

    @property
    def reversed(self) -> bool:
        return self.direction is not None and self.direction.fallback == "reverse"

    @property
    def worsened(self) -> bool:
        if not (self.line and self.end) or self.start.f.conditions or self.end.f.conditions:
            return False
        return self.line.is_better(self.start.f, self.end.f)


class Switch(NamedTuple):
    """Where fractions gave way to decimals: in which iteration, at which quantity, and whether for length alone."""

    k: int
    stage: str
    long: bool
    # The working before it held a surd or the like.
    after_forms: bool = False


class Run(NamedTuple):
    problem: Problem
    first: Point
    first_test: StoppingTest | None
    iterations: tuple[Iteration, ...]
    unfinished: Iteration | None
    status: Status
    cause: Cause | None
    switch: Switch | None
    provisos: tuple[Proviso, ...] = ()

    @property
    def points(self) -> tuple[Point, ...]:
        return (self.first, *(iteration.end for iteration in self.iterations if iteration.end))

    @property
    def last(self) -> Point:
        return (self.iterations and self.iterations[-1].end) or self.first
