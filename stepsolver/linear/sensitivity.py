"""How far one cost or one right-hand side can move while the last basis stays optimal and feasible."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from .methods import Run
from .program import Vector
from .standard import Kind


class Need(NamedTuple):
    """`value` + `rate`·Δ must be 0 or have this sign. It is the entry of a column, or the level of a basic one."""

    column: int
    value: Fraction
    rate: Fraction
    sign: int


class Range(NamedTuple):
    """Of a number that is now `value`. An end of None is infinite."""

    value: Fraction
    needs: tuple[Need, ...]

    @property
    def changes(self) -> tuple[Fraction | None, Fraction | None]:
        lows, highs = (
            [-need.value / need.rate for need in self.needs if need.sign * need.rate * side <= 0] for side in (-1, 1)
        )
        return max(lows, default=None), min(highs, default=None)

    @property
    def ends(self) -> list[Fraction | None]:
        return [None if change is None else self.value + change for change in self.changes]


class Sensitivity(NamedTuple):
    costs: Sequence[Range]
    rhs: Sequence[Range]


def sensitivity(run: Run) -> Sensitivity:
    program, net = run.form.program, run.last.net(run.form.costs)
    costs = [_of_cost(run, j, net) for j in range(len(program.variables))]
    return Sensitivity(costs, [_of_rhs(run, i) for i in range(len(program.rows))])


def _of_cost(run: Run, variable: int, net: Vector) -> Range:
    form, program = run.form, run.form.program
    rates = run.last.net(form.spread(tuple(Fraction(j == variable) for j in range(len(program.costs)))))
    return Range(
        program.costs[variable], tuple(Need(j, net[j], rates[j], -program.goal) for j in form.real if rates[j])
    )


def _of_rhs(run: Run, i: int) -> Range:
    """A free variable may change sign, and the artificial variable of a redundant row must stay at 0."""
    form, last, row = run.form, run.last, run.form.program.rows[i]
    needs = [
        Need(j, level, form.factors[i] * rate, 0 if form.columns[j].kind is Kind.ARTIFICIAL else 1)
        for j, level, rate in zip(last.basis, last.rhs, last.column(form.first_basis[i]), strict=True)
        if rate and form.twin(j) is None
    ]
    return Range(row.rhs + row.moved, tuple(needs))
