"""What the search for candidates finds, and what becomes of each solution."""

from ..algebra.linear import Vector
from ..algebra.values import same
from ..equations import steps as s
from ..formulas.bridge import Sym
from ..numbers.number import Number
from ..records import Record
from .families import Empty, Family, Unresolved
from .program import NonSmoothSet


class Candidate(Record):
    """`multipliers` are those of the page's L, and None at a singular point. `levels` are the values of the g."""

    x: Vector
    f: Number
    multipliers: Vector | None
    levels: Vector
    # The goals that the signs of the multipliers allow.
    goals: frozenset[int]

    @property
    def active(self) -> list[int]:
        return [i for i, level in enumerate(self.levels) if not level]


class Infeasible(Record):
    x: Vector
    index: int
    level: Number


class MixedSigns(Record):
    x: Vector
    multipliers: Vector


class Dependent(Record):
    """The multipliers are not determined at this point."""

    x: Vector


Outcome = Candidate | Infeasible | MixedSigns | Dependent | Family | Empty | Unresolved


class Subproblem(Record):
    """Where these constraints are active and on these non-smooth sets. `equations` are those that are solved there."""

    active: tuple[int, ...]
    nonsmooth: tuple[NonSmoothSet, ...]
    equations: tuple[s.Equation, ...]
    derivation: s.Derivation
    outcomes: tuple[tuple[s.SystemSolution | s.Continuum, Outcome], ...]
    # On a non-smooth set: what f comes to there, and how many of the equations say that it is stationary.
    restricted: Sym | None = None
    ranks: int = 0

    def outcome(self, end: s.SystemSolution | s.Continuum) -> Outcome:
        return next(outcome for key, outcome in self.outcomes if key is end)

    @property
    def is_untried(self) -> bool:
        return not self.derivation.steps and isinstance(self.derivation.end, s.Unsolved)

    @property
    def found(self) -> list[Candidate | Family]:
        return [outcome for _, outcome in self.outcomes if isinstance(outcome, Candidate | Family)]

    @property
    def complete(self) -> bool:
        return self.derivation.complete and not any(isinstance(outcome, Unresolved) for _, outcome in self.outcomes)


class Candidates(Record):
    regular: tuple[Subproblem, ...]
    dependent: tuple[Subproblem, ...]
    nonsmooth_cases: tuple[Subproblem, ...]
    # Linear equations that follow from the others, and so need no multiplier.
    redundant: tuple[int, ...]
    # Whether sets of inequalities are passed over: for their size, and for dependent linear constraints among them.
    oversized: bool
    parallel: bool
    # With one constraint: the points at which its gradient vanishes, if there are finitely many.
    zero_gradient: tuple[Vector, ...] | None
    # It stopped at the first KKT point, since there can be no other.
    stopped: bool = False
    # The smallest of the sets passed over, if no point can make any one of them active.
    clashes: tuple[tuple[int, ...], ...] = ()

    @property
    def doubtful(self) -> bool:
        """Whether the gradients of the active constraints may be dependent somewhere."""
        return any(subproblem.found or not subproblem.complete for subproblem in self.dependent)

    @property
    def subproblems(self) -> tuple[Subproblem, ...]:
        return (*self.regular, *self.dependent, *self.nonsmooth_cases)


def same_point(a: Vector, b: Vector) -> bool:
    return all(map(same, a, b))
