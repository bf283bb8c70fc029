"""What the search for candidates finds, and what becomes of each solution."""

from collections.abc import Sequence
from typing import NamedTuple

from ..algebra.linear import Vector
from ..algebra.values import same
from ..equations import steps as s
from ..formulas.bridge import Sym
from ..numbers.number import Number
from .families import Barren, Family, Unexplored
from .program import Crease


class Candidate(NamedTuple):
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


class Infeasible(NamedTuple):
    x: Vector
    index: int  # type: ignore[assignment]
    level: Number


class MixedSigns(NamedTuple):
    x: Vector
    multipliers: Vector


class Dependent(NamedTuple):
    """The multipliers are not determined at this point."""

    x: Vector


Outcome = Candidate | Infeasible | MixedSigns | Dependent | Family | Barren | Unexplored


class Stratum(NamedTuple):
    """Where these constraints are active and these creases are 0. `equations` are those that are solved there."""

    active: tuple[int, ...]
    creases: tuple[Crease, ...]
    equations: tuple[s.Equation, ...]
    derivation: s.Derivation
    outcomes: tuple[tuple[s.Solution | s.Continuum, Outcome], ...]
    # On a crease: what f comes to there, and how many of the equations say that it is stationary.
    restricted: Sym | None = None
    ranks: int = 0

    def outcome(self, end: s.Solution | s.Continuum) -> Outcome:
        return next(outcome for key, outcome in self.outcomes if key is end)

    def accepts(self, solutions: Sequence[s.Solution]) -> bool:
        return all(isinstance(self.outcome(solution), Candidate) for solution in solutions)

    @property
    def is_untried(self) -> bool:
        return not self.derivation.steps and isinstance(self.derivation.end, s.Unsolved)

    @property
    def found(self) -> list[Candidate | Family]:
        return [outcome for _, outcome in self.outcomes if isinstance(outcome, Candidate | Family)]

    @property
    def complete(self) -> bool:
        return self.derivation.complete and not any(isinstance(outcome, Unexplored) for _, outcome in self.outcomes)


class Search(NamedTuple):
    regular: tuple[Stratum, ...]
    dependent: tuple[Stratum, ...]
    creased: tuple[Stratum, ...]
    # Linear equations that follow from the others, and so need no multiplier.
    redundant: tuple[int, ...]
    # Whether sets of inequalities are passed over: for their size, and for dependent linear constraints among them.
    oversized: bool
    parallel: bool
    # With one constraint: the points at which its gradient vanishes, if there are finitely many.
    flat: tuple[Vector, ...] | None
    # It stopped at the first KKT point, since there can be no other.
    stopped: bool = False

    @property
    def doubtful(self) -> bool:
        """Whether the gradients of the active constraints may be dependent somewhere."""
        return any(stratum.found or not stratum.complete for stratum in self.dependent)

    @property
    def strata(self) -> tuple[Stratum, ...]:
        return (*self.regular, *self.dependent, *self.creased)


def same_point(a: Vector, b: Vector) -> bool:
    return all(map(same, a, b))
