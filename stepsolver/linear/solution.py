"""A linear program worked by the method that was asked for."""

from collections.abc import Callable
from typing import NamedTuple

from ..errors import StepsolverError
from .certificates import Infeasible, Optimal, Outcome
from .listing import Basic, Corner, basic_solutions, corners
from .methods import Run, big_m, dual_simplex, two_phase
from .optima import Optima, optima
from .program import EQUAL, LinearProgram, Vector
from .standard import for_dual
from .tableau import NIL, first_tableau, own_objective, point_of


class Solution(NamedTuple):
    """A method that lists candidates has a run of two phases behind it, which gives the outcome and its proof."""

    method: str
    run: Run
    optima: Optima | None
    corners: list[Corner] | None = None
    bases: list[Basic] | None = None

    @property
    def outcome(self) -> Outcome:
        return self.run.outcome

    @property
    def status(self) -> str:
        return type(self.outcome).__name__.lower()

    @property
    def is_by_tableau(self) -> bool:
        return METHODS[self.method].listing is None

    @property
    def path(self) -> list[Vector]:
        """The first point, and that after each pivot."""
        tableaux = [self.run.phases[0].first, *[step.after for step in self.run.steps]]
        return [point_of(self.run.form, tableau) for tableau in tableaux] if self.is_by_tableau else []


def _check_plane(program: LinearProgram) -> None:
    if len(program.variables) != 2:
        raise StepsolverError("--method graphical is for two variables. Use two-phase.")


def _check_dual_start(program: LinearProgram) -> None:
    if any(row.relation == EQUAL for row in program.rows):
        raise StepsolverError("--method dual starts from the slacks, and an equation has none. Use --method two-phase.")
    form = for_dual(program)
    gains = own_objective(form).gains(first_tableau(form))
    if improving := [column.stem for column, gain in zip(form.columns, gains, strict=True) if gain > NIL]:
        raise StepsolverError(
            f"--method dual needs costs that are optimal at the start, but moving {improving[0]} from 0 would improve "
            "the objective. Use --method two-phase."
        )


def _with_corners(found: Solution) -> Solution:
    return found._replace(corners=corners(found.run.form.program))


def _with_bases(found: Solution) -> Solution:
    form = found.run.form
    redundant = [form.columns[j].source + 1 for j in found.run.last.basis if j in form.artificial]
    if redundant and not isinstance(found.outcome, Infeasible):
        raise StepsolverError(f"Constraint {redundant[0]} follows from the others, so there is no basis. Leave it out.")
    return found._replace(bases=basic_solutions(form))


class Method(NamedTuple):
    """`check` refuses a program that it cannot work. `listing` adds the candidates, which replace the tableaux."""

    run: Callable[[LinearProgram, bool], Run]
    check: Callable[[LinearProgram], None] | None = None
    listing: Callable[[Solution], Solution] | None = None


METHODS = {
    "two-phase": Method(two_phase),
    "big-m": Method(big_m),
    "dual": Method(dual_simplex, _check_dual_start),
    "graphical": Method(two_phase, _check_plane, _with_corners),
    "basic": Method(two_phase, listing=_with_bases),
}


def solve(program: LinearProgram, name: str, by_bland: bool) -> Solution:
    method = METHODS[name]
    run = method.run(program, by_bland)
    found = Solution(name, run, optima(run) if isinstance(run.outcome, Optimal) else None)
    return method.listing(found) if method.listing else found
