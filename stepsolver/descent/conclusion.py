"""The end of a solution, decided once: why the run stopped, and what is established of its point."""

from typing import NamedTuple

from ..algebra.linear import Definiteness, Matrix, Vector, definiteness
from ..algebra.roots import Root
from ..numbers.number import Number
from . import findings
from .endings import Ending, ending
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

    @property
    def optimum(self) -> Located | None:
        """The one optimum of the kind sought, if that has been found."""
        found = self.finding
        if isinstance(found, GlobalOptimum | Classified) and found.curvature.is_definite_with(self.run.problem.sign):
            return found.where
        return None

    # The rest is for a conclusion.j2 of version 1, which weighed the evidence itself.

    @property
    def _curvature(self) -> Definiteness | None:
        try:
            return definiteness(self.run.problem.objective.hessian(self.run.last.x))
        except ArithmeticError:
            return None

    @property
    def hessian(self) -> Matrix | None:
        return curvature.matrix if (curvature := self._curvature) else None

    @property
    def definiteness(self) -> Definiteness | None:
        return curvature if (curvature := self._curvature) else None

    @property
    def eigenvalues(self) -> tuple[Root, ...]:
        return tuple(map(Root, curvature.eigenvalues)) if (curvature := self._curvature) else ()

    @property
    def stationary(self) -> "Located | _Nowhere | None":
        if isinstance(self.finding, GlobalOptimum | GlobalSaddle):
            return self.finding.where
        return _Nowhere() if isinstance(self.finding, findings.NoStationaryPoint) else None

    @property
    def premature(self) -> bool:
        first, last = self.run.first.norm, self.run.last.norm
        by_progress = self.run.status == Status.CONVERGED and self.run.problem.options.stop != "gradient"
        return by_progress and self.kind == "inconclusive" and bool(first and last and last * 2 > first)


class _Nowhere(NamedTuple):
    x: Vector | None = None


def conclude(run: Run) -> Conclusion:
    found, options = findings.finding(run), run.problem.options
    plain = run.problem.method.is_steepest and run.problem.line_search.is_fixed
    plain = plain and not (options.scale or options.unit_direction or run.problem.conditions)
    stable = None
    if plain and run.status.failed and isinstance(found, GlobalOptimum):
        curvature = found.curvature
        if curvature.is_definite_with(run.problem.sign):
            stable = 2 / max(map(abs, curvature.eigenvalues))
    kind = findings.kind(found) if run.status == Status.CONVERGED else None
    return Conclusion(ending(run, stable), found, kind, stable, run)
