"""The methods by tableau: two phases, big M, and the dual simplex method."""

from typing import NamedTuple

from .certificates import Infeasible, Optimal, Outcome, Unbounded, is_proved
from .pivoting import Phase, Step, dual_pivot, primal_pivot, run_phase, without_artificials
from .program import LinearProgram
from .standard import StandardForm, for_dual, for_primal
from .tableau import Objective, Tableau, edge_of, first_tableau, own_objective, point_of, weights_of


class Run(NamedTuple):
    form: StandardForm
    phases: tuple[Phase, ...]
    outcome: Outcome
    # After big M: the pivots that take the last artificial variables out of an optimal basis.
    clearing: tuple[Step, ...] = ()

    @property
    def last(self) -> Tableau:
        return self.clearing[-1].after if self.clearing else self.phases[-1].last

    @property
    def zeros(self) -> list[int]:
        """The columns that make the last basis degenerate. A redundant row does not count."""
        real, last = self.form.real, self.last
        return [j for j, level in zip(last.basis, last.rhs, strict=True) if not level and j in real]

    @property
    def steps(self) -> list[Step]:
        return [step for phase in self.phases for step in phase.steps]


def two_phase(program: LinearProgram, by_bland: bool = False) -> Run:
    form = for_primal(program)
    tableau = first_tableau(form)
    phases: tuple[Phase, ...] = ()
    if form.artificial:
        first = run_phase(1, Objective(1, form.penalties), tableau, form.real, primal_pivot, by_bland)
        if first.last.value(form.penalties):
            return _checked(Run(form, (first,), _infeasible(form, first.last)))
        first = first._replace(steps=(*first.steps, *without_artificials(first.last, form.real)))
        phases, tableau = (first,), first.last
    second = run_phase(2, own_objective(form), tableau, form.real, primal_pivot, by_bland)
    return _checked(Run(form, (*phases, second), _feasible(form, second, second.last)))


def big_m(program: LinearProgram, by_bland: bool = False) -> Run:
    form = for_primal(program)
    objective = own_objective(form)._replace(big=tuple(program.goal * cost for cost in form.penalties))
    phase = run_phase(2, objective, first_tableau(form), form.real, primal_pivot, by_bland)
    if phase.last.value(form.penalties):
        return _checked(Run(form, (phase,), _infeasible(form, phase.last)))
    clearing = () if phase.stuck else tuple(without_artificials(phase.last, form.real, objective))
    last = clearing[-1].after if clearing else phase.last
    return _checked(Run(form, (phase,), _feasible(form, phase, last), clearing))


def dual_simplex(program: LinearProgram, by_bland: bool = False) -> Run:
    """The program has no equation, and its costs are optimal for the basis of slacks."""
    form = for_dual(program)
    phase = run_phase(2, own_objective(form), first_tableau(form), form.real, dual_pivot, by_bland)
    if phase.stuck is None:
        return _checked(Run(form, (phase,), _feasible(form, phase, phase.last)))
    assert phase.stuck.row is not None
    row = phase.last.rows[phase.stuck.row]
    weights = tuple(factor * row[j] for factor, j in zip(form.factors, form.first_basis, strict=True))
    return _checked(Run(form, (phase,), Infeasible(weights)))


def _infeasible(form: StandardForm, tableau: Tableau) -> Infeasible:
    return Infeasible(tuple(-weight for weight in weights_of(form, tableau, form.penalties)))


def _feasible(form: StandardForm, phase: Phase, last: Tableau) -> Optimal | Unbounded:
    if phase.stuck is None:
        return Optimal(point_of(form, last), weights_of(form, last, form.costs))
    assert phase.stuck.column is not None
    return Unbounded(point_of(form, last), edge_of(form, last, phase.stuck.column))


def _checked(run: Run) -> Run:
    if not is_proved(run.form.program, run.outcome):
        raise AssertionError("the answer fails its own certificate")
    return run
