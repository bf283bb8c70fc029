"""The sections of a method by tableau, from the first tableau to what the last one shows."""

from collections.abc import Iterator
from itertools import islice, takewhile
from typing import NamedTuple

from ...linear.certificates import Infeasible, Unbounded
from ...linear.methods import Run
from ...linear.optima import Optima
from ...linear.pivoting import Step
from ...linear.tableau import Tableau, values_of
from ..blocks import PARAGRAPH
from ..sentences import Passage, Sentence, Wording
from . import outcomes
from .pivots import PhaseWriter
from .symbols import Symbols, linear, numbers

say = Wording("simplex/runs.j2")
# With more entries than this, tableaux are printed only if --detail asks for them.
_MOST_ENTRIES = 300


class Part(NamedTuple):
    """A section. A web page folds a pivot, and reveals the path with it."""

    title: Sentence
    body: Passage
    is_pivot: bool = False


class RunWriter:
    def __init__(self, symbols: Symbols, run: Run) -> None:
        self._symbols, self._run, options = symbols, run, symbols.options
        self._phases = [PhaseWriter(symbols, phase) for phase in run.phases]
        self._is_small = "detail" in options.given or len(run.form.rhs) * len(run.form.columns) <= _MOST_ENTRIES
        # The number of pivots that are worked in full.
        self._detail = len(list(takewhile(bool, islice(self._are_shown(), options.detail))))

    def _are_shown(self) -> Iterator[bool]:
        for writer in self._phases:
            for step in writer.phase.steps:
                yield self._can_show(writer, step.before) and self._can_show(writer, step.after)

    def _can_show(self, writer: PhaseWriter, tableau: Tableau) -> bool:
        return self._is_small and writer.tableaux.fits(tableau)

    @property
    def last(self) -> PhaseWriter:
        return self._phases[-1]

    @property
    def shows_last(self) -> bool:
        return self._can_show(self.last, self._run.last)

    def parts(self) -> Iterator[Part]:
        done = 0
        for writer in self._phases:
            steps = writer.phase.steps
            worked = steps[: max(self._detail - done, 0)]
            yield self._opening(writer, worked[0] if worked else None)
            for before, step, after in zip((None, *worked), worked, (*worked[1:], None), strict=False):
                done += 1
                body = Passage(writer.pivot(step, before), writer.shown(step.after, after), writer.reached(step.after))
                yield Part(say.pivot(number=done), body, True)
            if rest := steps[len(worked) :]:
                last = writer.phase.last
                shown = Passage(say.last_of_them(), writer.shown(last), writer.reached(last))
                body = Passage(writer.summary(rest, done + 1), shown if self._can_show(writer, last) else None)
                yield Part(say.pivots(first=done + 1, last=done + len(rest)), body)
                done += len(rest)

    def _opening(self, writer: PhaseWriter, marked: Step | None) -> Part:
        symbols, phase, form = self._symbols, writer.phase, self._run.form
        passage = Passage()
        if phase.number == 1:
            passage.add(say.phase_one(total=linear(form.penalties, symbols.columns)))
        elif len(self._phases) > 1:
            kept = [symbols.columns[j] for j in writer.tableaux.artificial]
            passage.add(self._phases[0].feasible_again(), say.phase_two(kept=kept))
        if not self._can_show(writer, phase.first):
            passage.add(say.too_large(is_long=self._is_small))
        else:
            passage.add(writer.opening(), say.brackets() if marked else None, writer.shown(phase.first, marked))
            passage.add(writer.reached(phase.first))
        has_phases = len(self._phases) > 1 or phase.number == 1
        return Part(say.phase(number=phase.number) if has_phases else say.first_tableau(), passage)

    def conclusion(self, optima: Optima | None) -> Passage:
        outcome, writer, symbols = self._run.outcome, self.last, self._symbols
        tableau, stuck = writer.phase.last, writer.phase.stuck
        if isinstance(outcome, Infeasible):
            return Passage(self._infeasible(), PARAGRAPH, outcomes.contradiction(symbols, outcome))
        if isinstance(outcome, Unbounded):
            assert stuck and stuck.column is not None
            entering = writer.entering(tableau, stuck) if self.shows_last else None
            return Passage(
                entering, say.no_ratio(variable=symbols.columns[stuck.column]), outcomes.ray(symbols, outcome)
            )
        assert optima
        shown = writer.tableaux
        passage = Passage(
            say.dual_optimal()
            if writer.is_dual
            else say.optimal(**writer.about, has_columns=bool(shown.artificial), by_big_m=shown.has_artificials)
        )
        if self._run.clearing:
            passage.add(self._clearing())
        return Passage(passage, self._degeneracy(), self._uniqueness(optima))

    def _infeasible(self) -> Sentence:
        writer, symbols, form = self.last, self._symbols, self._run.form
        tableau, stuck = writer.phase.last, writer.phase.stuck
        if stuck and stuck.row is not None:
            equation = writer.equation(tableau, stuck.row) if self.shows_last else None
            return say.no_entering(variable=symbols.columns[tableau.basis[stuck.row]], equation=equation)
        values = numbers(values_of(form, tableau.basis, tableau.rhs))
        levels = [f"{symbols.columns[j]} = {symbols.show(values[j])}" for j in form.artificial if values[j]]
        return say.artificial_stays(**writer.about, levels=levels, by_big_m=writer.phase.number == 2)

    def _clearing(self) -> Passage:
        columns, steps = self._symbols.columns, self._run.clearing
        swaps = [[columns[step.before.basis[step.row]], columns[step.column]] for step in steps]
        shown = self.last.shown(self._run.last) if self.shows_last else None
        return Passage(say.clearing(swaps=swaps), shown)

    def _degeneracy(self) -> Sentence | None:
        zeros = [self._symbols.columns[j] for j in self._run.zeros]
        return say.degenerate(variables=zeros) if zeros else None

    def _uniqueness(self, optima: Optima) -> Sentence:
        form, basis = self._run.form, self._run.last.basis
        idle = [j for j in form.real if j not in basis and j not in optima.costly]
        level = [self._symbols.columns[j] for j in idle if form.twin(j) not in basis]
        if level:
            return (say.blocked if optima.is_unique else say.several)(**self.last.about, variables=level)
        return say.unique(**self.last.about, twins=[self._symbols.columns[j] for j in idle])
