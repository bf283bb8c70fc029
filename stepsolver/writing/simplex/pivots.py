"""One phase: its opening, each pivot, and why it ends."""

from collections.abc import Sequence
from fractions import Fraction

from ...linear.pivoting import Phase, Pivot, Step
from ...linear.tableau import NIL, Entry, Tableau, point_of
from ...numbers.number import Number
from ..blocks import PARAGRAPH
from ..maths.formulas import signed_sum
from ..maths.numerals import bracket, over
from ..sentences import Passage, Sentence, Wording
from .symbols import Symbols, linear, number, reference, term
from .tableaux import Tableaux

say = Wording("simplex/pivots.j2")


class PhaseWriter:
    def __init__(self, symbols: Symbols, phase: Phase) -> None:
        self._symbols, self.phase, self.is_dual = symbols, phase, symbols.form.is_dual
        self.tableaux = Tableaux(symbols, phase)
        # What most sentences need to name the objective's row, and the sign that improves.
        self.about = {"name": self.tableaux.name, "improving": self.tableaux.improving}

    def shown(self, tableau: Tableau, marked: Step | None = None) -> Sentence:
        return say.tableau(laid_out=lambda *headings: self.tableaux.table(tableau, marked, headings))

    def _names(self, columns: Sequence[int]) -> list[str]:
        return [self._symbols.columns[j] for j in columns]

    def opening(self) -> Passage:
        """The objective in the variables outside the basis, and the rule for the pivots."""
        symbols, objective, first = self._symbols, self.phase.objective, self.phase.first
        net = objective.net(first)
        terms = [term(symbols.entry(net[j]), symbols.columns[j]) for j in self.tableaux.columns if net[j] != NIL]
        layout = say.top_row(
            equation=f"{signed_sum([self.tableaux.name, *terms])} = {symbols.entry(objective.value(first))}",
            is_rewritten=any(objective.cost(j) != NIL for j in first.basis),
        )
        rule = say.dual_rule if self.is_dual else say.rule
        return Passage(
            layout if self.tableaux.layout == "z-row" else None,
            say.cost_rows(has_constant=bool(objective.constant)) if self.tableaux.layout != "z-row" else None,
            rule(**self.about, goal=objective.goal, has_artificials=bool(self.tableaux.artificial)),
        )

    def pivot(self, step: Step, before: Step | None) -> Passage:
        """Up to the new tableau."""
        choice = step.choice
        turns = choice.by_bland and self._symbols.options.rule != "bland" and not (before and before.choice.by_bland)
        passage = Passage(say.cycles() if turns else None)
        if not choice.ratios:
            passage.add(self.driven_out(step))
        elif self.is_dual:
            passage.add(self.leaving(step.before, choice), self._dual_ratios(step))
        else:
            passage.add(self.entering(step.before, choice), self._ratios(step))
        return Passage(passage, PARAGRAPH, self._operations(step))

    def driven_out(self, step: Step) -> Sentence:
        leaving, entering = self._names([step.before.basis[step.row], step.column])
        return say.driven_out(leaving=leaving, entering=entering)

    def entering(self, tableau: Tableau, choice: Pivot) -> Sentence:
        assert choice.column is not None
        entry, gains = self.tableaux.net(tableau)[choice.column], self.phase.objective.gains(tableau)
        return say.enters(
            **self.about,
            variable=self._symbols.columns[choice.column],
            entry=self._symbols.entry(entry),
            by_bland=choice.by_bland,
            is_tied=choice.is_tied,
            has_m=bool(entry.m),
            would=choice.row is None,
            skips_artificial=any(gains[j] >= gains[choice.column] for j in self.tableaux.artificial),
        )

    def leaving(self, tableau: Tableau, choice: Pivot) -> Sentence:
        assert choice.row is not None
        return say.leaves(
            variable=self._symbols.columns[tableau.basis[choice.row]],
            level=number(tableau.rhs[choice.row]),
            by_bland=choice.by_bland,
            is_tied=choice.is_tied,
        )

    def _ratios(self, step: Step) -> Sentence:
        tableau, ratios = step.before, step.choice.ratios
        divisions = [over(number(tableau.rhs[i]), number(tableau.rows[i][step.column])) for i in ratios]
        return say.ratios(
            variables=self._names([tableau.basis[i] for i in ratios]),
            working=_least(divisions, list(ratios.values())),
            tied=self._names([tableau.basis[i] for i in tableau.least(ratios)]),
            is_zero=not ratios[step.row],
        )

    def _dual_ratios(self, step: Step) -> Sentence:
        net, row, ratios = self.tableaux.net(step.before), step.before.rows[step.row], step.choice.ratios
        divisions = [over(number(abs(net[j].rest)), number(-row[j])) for j in ratios]
        return say.dual_ratios(
            **self.about,
            variables=self._names(list(ratios)),
            working=_least(divisions, list(ratios.values())),
            tied=self._names([j for j, ratio in ratios.items() if ratio == ratios[step.column]]),
        )

    def _operations(self, step: Step) -> Sentence:
        """The other rows are cleared with the pivot's row as it is after the division."""
        symbols, rows = self._symbols, self.tableaux.rows(step.before)
        letter, pivot = symbols.spare("R", "L", "E"), step.before.rows[step.row][step.column]
        names = {i: f"{letter}_{{{place}}}" if place > 9 else f"{letter}_{place}" for place, i in enumerate(rows, 1)}
        own = names.pop(step.row)
        factors = [(names[i], Entry(Fraction(0), step.before.rows[i][step.column])) for i in names]
        if self.tableaux.layout == "z-row":
            factors.insert(0, (f"{letter}_0", self.tableaux.net(step.before)[step.column]))
        clearing = [f"{name} \\to {self._less(name, factor, own)}" for name, factor in factors if factor != NIL]
        return say.operations(
            **self.about,
            letter=letter,
            pivot=number(pivot),
            scaling=f"{own} \\to {term(number(1 / pivot), own)}" if pivot != 1 else None,
            clearing=clearing,
        )

    def _less(self, row: str, factor: Entry, own: str) -> str:
        size = self._symbols.entry(max(factor, factor.times(-1)))
        return f"{row} {'+' if factor < NIL else '-'} {term(size, own)}"

    def reached(self, tableau: Tableau) -> Sentence:
        symbols = self._symbols
        x = point_of(symbols.form, tableau)
        return say.reached(
            point=symbols.point(x),
            value=f"{self.tableaux.name} = {symbols.entry(self.phase.objective.value(tableau))}",
            is_feasible=symbols.program.is_feasible(x),
        )

    def summary(self, steps: Sequence[Step], first: int) -> Sentence:
        """Of pivots that are not worked in full, counted from `first`."""
        values = [self.phase.objective.value(step.after) for step in steps]
        turn = next((k for k, step in enumerate(steps, first) if step.choice.by_bland), None)
        has_turned = self._symbols.options.rule == "bland" or any(
            step.choice.by_bland for step in self.phase.steps[: len(self.phase.steps) - len(steps)]
        )
        return say.summary(
            name=self.tableaux.name,
            first=first,
            entering=[f"${self._symbols.columns[step.column]}$" for step in steps],
            leaving=[f"${self._symbols.columns[step.before.basis[step.row]]}$" for step in steps],
            values=[Number(value.rest) for value in values],
            multiples=[Number(value.m) for value in values] if any(value.m for value in values) else [],
            turn=None if has_turned else turn,
        )

    def feasible_again(self) -> Passage:
        """The end of a phase 1 that succeeds."""
        form, last = self._symbols.form, self.phase.last
        redundant = [reference(form.columns[j].source) for j in last.basis if j in form.artificial]
        return Passage(
            say.phase_ends(name=self.tableaux.name),
            say.redundant(rows=redundant, variables=self._names([j for j in last.basis if j in form.artificial]))
            if redundant
            else None,
        )

    def equation(self, tableau: Tableau, i: int) -> str:
        real = self._symbols.form.real
        return f"{linear([tableau.rows[i][j] for j in real], self._names(real))} = {number(tableau.rhs[i])}"


def _least(divisions: Sequence[str], ratios: Sequence[Fraction]) -> str:
    results = list(map(number, ratios))
    if len(ratios) == 1:
        return " = ".join(dict.fromkeys([*divisions, *results]))
    minima = dict.fromkeys("\\min" + bracket(", ".join(own)) for own in (divisions, results))
    return " = ".join([*minima, number(min(ratios))])
