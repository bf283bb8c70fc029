"""The end of a solution, decided once: why the run stopped, and what is established of its point."""

from typing import NamedTuple

from ..numbers.number import Number
from . import findings
from .cycles import InCycle, TendsToCycle, cycle_in
from .endings import Ending, Vanished, ending
from .findings import Classified, Finding, GlobalOptimum, GlobalSaddle, Located
from .records import Run, Status


class Conclusion(NamedTuple):
    ending: Ending
    finding: Finding | None
    # As in the JSON: None unless the run converged.
    kind: str | None
    # The fixed step below which steepest descent converges on a definite quadratic, for a run that failed.
    stable_step: Number | None
    run: Run
    cycle: InCycle | TendsToCycle | None

    @property
    def optimum(self) -> Located | None:
        """The one optimum of the kind sought, if that has been found."""
        found = self.finding
        if isinstance(found, GlobalOptimum | Classified) and found.curvature.is_definite_with(self.run.problem.sign):
            return found.where
        return found.where if isinstance(found, findings.TheOptimum) else None

    @property
    def local_optimum(self) -> Located | None:
        """One of the kind sought, that the Hessian at the point shows to be local and no more."""
        found = self.finding
        if isinstance(found, Classified) and not found.is_bound:
            return self.optimum
        return found.where if isinstance(found, findings.Approached) else None

    @property
    def has_vanished(self) -> bool:
        """Whether the run ended because the gradient is 0."""
        return isinstance(self.ending, Vanished)

    @property
    def is_of_a_quadratic(self) -> bool:
        """Whether its stationary points are all known, or known to be none."""
        return isinstance(self.finding, GlobalOptimum | GlobalSaddle | findings.NoStationaryPoint)


def conclude(run: Run) -> Conclusion:
    found, options = findings.finding(run), run.problem.options
    plain = run.problem.method.is_steepest and run.problem.has_constant_step
    plain = plain and not (options.scale or options.unit_direction or run.problem.conditions)
    stable = None
    if plain and run.status.failed and isinstance(found, GlobalOptimum):
        curvature = found.curvature
        if curvature.is_definite_with(run.problem.sign):
            stable = 2 / max(map(abs, curvature.eigenvalues))
    kind = findings.kind(found, run.problem.sign) if run.status == Status.CONVERGED else None
    return Conclusion(ending(run, stable), found, kind, stable, run, cycle_in(run))
