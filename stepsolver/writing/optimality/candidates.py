"""The search for candidates as sentences: each set of active constraints, and the places where the conditions fail."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...algebra.values import Values
from ...equations import steps as s
from ...formulas.bridge import Sym
from ...numbers.signs import NONNEGATIVE, Condition
from ...optimality.candidates import (
    Candidate,
    Candidates,
    Dependent,
    Infeasible,
    MixedSigns,
    Outcome,
    Subproblem,
    same_point,
)
from ...optimality.extremes import Extremes
from ...optimality.families import Empty, Family
from ...optimality.lagrangian import equation_label
from ...optimality.search import MANY_SETS
from ..blocks import ITEM, PARAGRAPH
from ..sentences import Passage, Sentence, Wording
from .conditions import ConditionWriter
from .phrases import Phrases, once
from .steps import StepWriter

say = Wording("extrema/conditions.j2")
# Past so many sets that give no point, not even a table of them is shown.
_MOST_LISTED = 40
_MOST_CLASHES, _MOST_GRADIENTS = 3, 4
# In characters of LaTeX for each multiplier. Longer values would hide the point.
_LONGEST_MULTIPLIER = 80


class CandidateWriter:
    def __init__(
        self, phrases: Phrases, conditions: ConditionWriter, found: Extremes, search: Candidates, compares_all: bool
    ) -> None:
        """Unless it `compares_all`, the places where a gradient fails are left out."""
        self._compares_all = compares_all
        self._phrases, self._tex, self._conditions = phrases, phrases.tex, conditions
        self._found, self._program, self._search = found, found.program, search
        # No feasible point lies where a gradient's formula fails.
        self._is_never_rough = (
            all(place.owner in (None, *found.program.equalities) for place in found.program.nonsmooth)
            and all(case.complete and not (case.ranks or case.found) for case in search.nonsmooth_cases)
            and not search.stopped
        )
        self._is_long = len(search.regular) > MANY_SETS

    def all(self) -> Passage:
        program, search, tests = self._program, self._search, self._found.tests
        passage = self._qualification()
        for x, length, exact in program.periods:
            passage.add(say.period(variable=self._tex(x), length=self._tex(length), exact=exact))
        passage.add(PARAGRAPH, self._active_sets() if program.inequalities else self._solving(search.regular[0]))
        is_plain = not (program.gs or self._found.families or search.nonsmooth_cases)
        if is_plain and search.regular[0].derivation.branches and len(tests) > 1:
            points = self._phrases.points(*[test.candidate.x for test in tests])
            passage.add(
                PARAGRAPH, say.stationary_points(points=points, count=len(tests), complete=self._found.complete)
            )
        return Passage(passage, self._dependent(), self._nonsmooth() if self._compares_all else None)

    def _gs(self, indices: Iterable[int]) -> list[str]:
        return list(map(self._tex.g, indices))

    def _qualification(self) -> Passage:
        """Why the conditions hold at every extremum, if they do."""
        program, search, tex, passage = self._program, self._search, self._tex, Passage()
        if own := [place.expr for place in program.nonsmooth if place.owner in (None, *program.equalities)]:
            conditions = [tex.zero_of(x, ">" if program.region.signs(x) == NONNEGATIVE else "\\ne") for x in own]
            if self._is_never_rough:
                passage.add(say.never_rough(places=self._phrases.zeros(own), conditions=conditions))
            else:
                passage.add(say.smooth_part(conditions=conditions, for_now=self._compares_all))
        for i in program.inequalities:
            if own := [place.expr for place in program.nonsmooth if place.owner == i]:
                passage.add(say.smooth_where_active(g=tex.g(i), conditions=[tex.zero_of(x, "\\ne") for x in own]))
        is_needed = self._compares_all or not (program.nonsmooth or self._found.is_strictly_convex)
        if is_needed and search.dependent and not (search.doubtful or self._found.degenerate) and self._found.complete:
            reason = None
            if len(program.gs) == 1:
                gradient = tex.tuple_of(program.gradient(self._conditions.turn * program.gs[0]))
                about = {
                    "g": tex.g(0),
                    "gradient": gradient,
                    "in_domain": bool(program.domain) and self._is_never_rough,
                }
                if search.zero_gradient is None or program.inequalities:
                    reason = say.nonzero_on_constraint(**about)
                elif zeros := search.zero_gradient:
                    equation = tex.ref(equation_label(program, 0))
                    reason = say.zero_off_constraint(
                        **about, points=self._phrases.points(*zeros), count=len(zeros), equation=equation
                    )
                else:
                    reason = say.never_zero(**about)
            elif not program.inequalities:
                used = [i for i in program.equalities if i not in search.redundant]
                gradients = [f"\\nabla {tex.g(i)} = {tex.tuple_of(program.gradient(program.gs[i]))}" for i in used]
                reason = say.gradients_independent(gradients=gradients)
            elif (search.clashes or not search.parallel) and not search.redundant:
                turns = [self._conditions.turn if i in program.inequalities else 1 for i in range(len(program.gs))]
                gradients = [
                    f"\\nabla {tex.g(i)} = {tex.tuple_of(program.gradient(turn * g))}"
                    for i, (turn, g) in enumerate(zip(turns, program.gs, strict=True))
                ]
                is_partial = search.oversized and not search.clashes
                reason = say.independent(
                    gradients=gradients if len(gradients) <= _MOST_GRADIENTS else [], where_curved=is_partial
                )
            if reason:
                sense = self._found.goals[0] if len(self._found.goals) == 1 else None
                passage.add(say.qualified(reason=reason, smooth_part=not self._is_never_rough, sense=sense))
        elif program.gs and not search.dependent and not self._found.is_shown_directly and self._found.tests:
            sense = self._found.goals[0] if len(self._found.goals) == 1 else None
            reason = say.all_linear(count=len(program.gs))
            is_linear = all(map(program.is_linear, program.gs))
            passage.add(
                say.qualified(reason=reason, smooth_part=not self._is_never_rough, sense=sense) if is_linear else None
            )
        return Passage(passage, say.redundant(gs=self._gs(search.redundant)) if search.redundant else None)

    # The sets of active constraints

    def _active_sets(self) -> Passage:
        search = self._search
        worked = [x for x in search.regular if x.found or not self._is_long]
        others = [x for x in search.regular if not x.found and self._is_long]
        failed = [x for x in others if x.complete]
        passage = Passage(
            say.in_turn(idle=self._gs(self._never_active())) if len(self._program.inequalities) > 1 else None
        )
        if search.clashes:
            passage.add(
                say.clashing_sets(sets=list(map(self._gs, search.clashes)), is_few=len(search.clashes) <= _MOST_CLASHES)
            )
        elif search.oversized or search.parallel:
            passage.add(say.needless_sets(oversized=search.oversized, parallel=search.parallel))
        # Cases are the items of a list, so a set that has them cannot be one.
        start = PARAGRAPH if any(x.derivation.branches for x in worked) else ITEM
        for subproblem in worked:
            idle = self._conditions.idle_multipliers(subproblem.active)
            passage.add(start, say.active_set(name=self._name(subproblem.active), idle=idle), self._solving(subproblem))
        if len(failed) > _MOST_LISTED:
            passage.add(PARAGRAPH, say.many_fail(count=len(failed)))
        elif failed:
            sets = [self._gs(x.active) for x in failed]
            passage.add(PARAGRAPH, say.others_fail(sets=sets, reasons=list(map(self._failures, failed))))
        if search.stopped:
            passage.add(PARAGRAPH, say.no_other_point(sense=self._found.goals[0]))
        elif len(others) > len(failed):
            passage.add(PARAGRAPH, say.sets_unsolved(count=len(others) - len(failed)))
        return passage

    def _never_active(self) -> list[int]:
        """The constraints on whose edge f has no gradient, where the sentence before has set that edge aside."""
        program, used = self._program, {i for x in self._search.regular for i in x.active}
        edges = {place.expr for place in program.nonsmooth if place.owner is None}
        is_said = not (self._is_never_rough or self._compares_all or self._search.redundant)
        return [i for i in program.inequalities if is_said and i not in used and -program.gs[i] in edges]

    def _name(self, active: Sequence[int]) -> Sentence:
        inequalities = self._program.inequalities
        if len(self._program.gs) == 1 and len(self._found.goals) == 2 and not self._phrases.scalar:
            return (say.on_boundary if active else say.in_interior)(g=self._tex.g(0))
        if len(inequalities) == 1:
            return (say.active if active else say.not_active)(g=self._tex.g(inequalities[0]))
        if len(active) == len(inequalities):
            return say.all_active(count=len(active))
        return say.only_active(gs=self._gs(active)) if active else say.none_active()

    def _failures(self, subproblem: Subproblem) -> list[Sentence]:
        refused = [part.end.condition for part in subproblem.derivation.walk() if isinstance(part.end, s.Refused)]
        reasons = [say.breaks(condition=self._tex.condition(c)) for c in (*refused, *subproblem.derivation.refusals)]
        for _, outcome in subproblem.outcomes:
            if isinstance(outcome, Infeasible):
                reasons.append(say.breaks(condition=f"{self._tex.g(outcome.index)} {self._conditions.slack} 0"))
            else:
                reasons.append(say.both_signs() if isinstance(outcome, MixedSigns) else say.no_new_point())
        return [reason for place, reason in enumerate(reasons) if reason not in reasons[:place]] or [say.no_solution()]

    # What a branch of a derivation reaches

    def _solving(self, subproblem: Subproblem) -> Passage:
        if len(self._program.gs) == len(self._program.equalities) == 1:
            shorter = _without_last_steps(subproblem.derivation, self._found.lagrangian.multipliers[0])
            subproblem = replace(subproblem, derivation=shorter)

        def ending(end: s.Reached | s.Continuum) -> Sentence | Passage:
            return self._reached(end, subproblem) if isinstance(end, s.Reached) else self._continuum(end, subproblem)

        return StepWriter(self._phrases).derivation(subproblem.derivation, ending)

    def _reached(self, end: s.Reached, subproblem: Subproblem) -> Passage:
        program = self._program
        if not end.solutions:
            return Passage(say.none_found())
        passage = Passage(*[self._broken(x.values, x.broken) for x in end.solutions if x.broken is not None])
        outcomes = [subproblem.outcome(x) for x in end.solutions if x.broken is None]
        points = [outcome for outcome in outcomes if isinstance(outcome, Candidate)]
        if not program.inequalities:
            passage.add(self._points(points, subproblem, end) if points else None)
        elif len(points) == len(outcomes) > 1 and not (subproblem.active or program.equalities):
            where = self._phrases.points(*[point.x for point in points])
            passage.add(
                say.all_feasible(points=where, count=len(program.gs), regular=points[0].multipliers is not None)
            )
        else:
            for place, outcome in enumerate(outcomes):
                assert isinstance(outcome, Candidate | Infeasible | MixedSigns)
                if len(outcomes) == 1:
                    opening = say.one_point if len(end.solutions) == 1 else say.other_point
                else:
                    opening = say.another_point if place else say.first_point
                named = opening(point=self._phrases.points(outcome.x))
                if later := self._also_active(outcome, subproblem.active):
                    passage.add(say.found_later(opening=named, gs=self._gs(later)))
                else:
                    passage.add(self._describe_outcome(named, outcome, subproblem.active))
        return passage

    def _also_active(self, outcome: Outcome, active: Sequence[int]) -> list[int]:
        """The further constraints of a later case that finds the same point."""
        for later in reversed(self._search.regular):
            points = [x for x in later.found if isinstance(x, Candidate) and set(later.active) > set(active)]
            families = [x for x in later.found if isinstance(x, Family) and set(later.active) > set(active)]
            if isinstance(outcome, Family) and any(family.covers(outcome) for family in families):
                return [i for i in later.active if i not in active]
            if isinstance(outcome, Candidate) and any(
                same_point(x.x, outcome.x) and x.goals >= outcome.goals for x in points
            ):
                return [i for i in later.active if i not in active]
        return []

    def _broken(self, values: Values, broken: Condition[Sym] | int) -> Sentence:
        what = self._tex.ref(broken) if isinstance(broken, int) else f"${self._tex.condition(broken)}$"
        if all(name in values for name in self._program.names):
            return say.point_breaks(point=self._phrases.points(self._program.point(values)), broken=what)
        return say.combination_breaks(broken=what)

    def _points(self, points: list[Candidate], subproblem: Subproblem, end: s.Reached) -> Sentence | None:
        """Without inequalities, every solution is a candidate."""
        program, groups, some_broken = self._program, [], len(points) < len(end.solutions)
        steps = next(part.steps for part in subproblem.derivation.walk() if part.end is end)
        last = steps[-1].result if steps and isinstance(steps[-1], s.Deduction) else None
        is_just_found = isinstance(last, s.Isolated | s.Roots) and (last.unknown,) == self._found.lagrangian.multipliers
        if isinstance(last, s.Isolated) and last.value.free_symbols & set(program.symbols):
            is_just_found = False
        if not (program.gs or subproblem.nonsmooth or subproblem.derivation.branches):
            if self._phrases.scalar and not some_broken and last:
                # The roots have just been given.
                return None
            where, only = (
                self._phrases.points(*[point.x for point in points]),
                subproblem.complete and not program.periods,
            )
            return say.stationary_points(points=where, count=len(points), complete=subproblem.complete, only=only)
        if is_just_found and len(points) == 1 and not some_broken and not self._phrases.scalar:
            return say.so_the_point(point=self._phrases.solutions([points[0].x]))
        by_multipliers = self._tex.grouped(points, lambda point: point.multipliers)
        for group in by_multipliers:
            values = (
                self._conditions.multipliers(group[0].multipliers, program.equalities) if group[0].multipliers else []
            )
            is_short = len("$, $".join(values)) < _LONGEST_MULTIPLIER * len(program.gs) - 2
            if is_just_found and len(by_multipliers) == 1 and not some_broken:
                values = []
            groups.append(
                say.with_multipliers(
                    points=self._phrases.solutions([p.x for p in group]), multipliers=values if is_short else []
                )
            )
        return (say.leaves if some_broken else say.gives)(groups=groups)

    def _describe_outcome(
        self, opening: Sentence, outcome: Candidate | Infeasible | MixedSigns, active: Sequence[int]
    ) -> Sentence | Passage:
        program, tex, conditions = self._program, self._tex, self._conditions
        if isinstance(outcome, Infeasible):
            return say.infeasible(
                opening=opening, violation=f"{tex.g(outcome.index)} = {tex.signed(outcome.level * conditions.turn)}"
            )
        if isinstance(outcome, MixedSigns):
            return say.mixed_signs(opening=opening, multipliers=conditions.multipliers(outcome.multipliers, active))
        levels = []
        for i in (i for i in program.inequalities if i not in active):
            relation = f" {conditions.slack} 0" if outcome.levels[i] else ""
            levels.append(f"{tex.g(i)} = {tex(outcome.levels[i] * conditions.turn)}{relation}")
        if outcome.multipliers is None:
            return say.candidate(opening=opening, multipliers=[], levels=levels)
        multipliers = conditions.multipliers(outcome.multipliers, sorted([*program.equalities, *active]))
        return Passage(
            say.candidate(opening=opening, multipliers=multipliers, levels=levels),
            say.kkt_point(sense=conditions.sense_of(outcome)),
        )

    def _continuum(self, end: s.Continuum, subproblem: Subproblem) -> Sentence:
        outcome, free = subproblem.outcome(end), once(map(self._tex, end.free))
        if isinstance(outcome, Family) and (later := self._also_active(outcome, subproblem.active)):
            return say.family_found_later(gs=self._gs(later))
        if isinstance(outcome, Family):
            return say.family(points=self._phrases.family(outcome))
        if isinstance(outcome, Dependent):
            return say.dependent_point(point=self._phrases.points(outcome.x))
        if isinstance(outcome, Empty) and outcome.conflict and self._conditions.turn > 0:
            i, j, level = outcome.conflict
            return say.conflict(
                u=self._tex(self._found.lagrangian.multipliers[i]), g=self._tex.g(j), level=self._tex(level)
            )
        if isinstance(outcome, Empty):
            return say.empty(free=free, more_inequalities=len(self._program.inequalities) > len(subproblem.active))
        return say.unresolved(free=free, equations=once(map(self._tex.equation, end.equations)))

    # Where the conditions need not hold

    def _equations(self, subproblem: Subproblem) -> Passage:
        equations = [(f"{self._tex.state(e.label, e.expr)} = 0", e.label) for e in subproblem.equations]
        return Passage(self._phrases.numbered(equations), self._solving(subproblem))

    def _dependent(self) -> Passage:
        program, cases, passage = self._program, self._search.dependent, Passage()
        if any(x.is_untried or (self._is_long and not x.complete) for x in cases):
            passage.add(PARAGRAPH, say.independence_unsettled())
        for case in cases:
            if not case.found and (case.complete or case.is_untried or self._is_long):
                continue
            gs = self._gs(sorted({*program.equalities, *case.active} - set(self._search.redundant)))
            if len(gs) == 1:
                opening = say.gradient_vanishes(g=gs[0], active=bool(case.active))
            else:
                then = say.determinants_vanish(order=len(gs)) if case.equations else say.dependent_everywhere()
                opening = say.gradients_dependent(gs=gs, active=self._gs(case.active), then=then)
            passage.add(PARAGRAPH, opening, self._equations(case))
        if points := self._found.degenerate:
            passage.add(
                PARAGRAPH, say.degenerate(points=self._phrases.points(*[p.x for p in points]), count=len(points))
            )
        return passage

    def _nonsmooth(self) -> Passage | None:
        program, cases = self._program, self._search.nonsmooth_cases
        if not cases or self._is_never_rough:
            return None
        places = self._phrases.zeros(place.expr for place in program.nonsmooth)
        of_f = not any(program.kinks(g) for g in program.gs)
        passage, shown = Passage(PARAGRAPH), [x for x in cases if x.found or x.ranks or not x.complete]
        if all(x.complete and not x.ranks and all(isinstance(y, Candidate) for y in x.found) for x in shown):
            added = once(self._tex.point(x.x) for case in shown for x in case.found if isinstance(x, Candidate))
            points = self._phrases.points(*[x.x for case in shown for x in case.found if isinstance(x, Candidate)])
            if not added:
                return Passage(passage, say.none_added(places=places, of_f=of_f))
            return Passage(
                passage, say.added(places=[] if places == added else places, points=points, count=len(added), of_f=of_f)
            )
        passage.add(say.nonsmooth(places=places, of_f=of_f))
        for case in shown:
            if not case.is_untried:
                places = [
                    *[self._tex.zero_of(x.expr) for x in case.nonsmooth],
                    *[f"{g} = 0" for g in self._gs(case.active)],
                ]
                passage.add(
                    PARAGRAPH, say.where(conditions=places) if len(cases) > 1 else None, self._on_nonsmooth(case)
                )
        return Passage(passage, PARAGRAPH, say.unexamined()) if any(case.is_untried for case in cases) else passage

    def _on_nonsmooth(self, case: Subproblem) -> Passage:
        passage, formula = Passage(), case.restricted
        if formula is not None and (case.ranks or (case.derivation.continua and not formula.free_symbols)):
            passage.add(say.restricted_to(formula=self._tex(formula)))
        if case.ranks and case.complete and not case.found:
            return Passage(passage, say.not_stationary_along())
        is_whole = not (case.ranks or self._program.equalities or case.active) and case.complete
        if is_whole and len(case.outcomes) == 1 and isinstance(case.outcomes[0][1], Family):
            return Passage(passage, say.all_candidates())
        passage.add(say.stationary_along() if case.ranks else say.we_solve() if case.equations else None)
        return Passage(passage, self._equations(case))


def _without_last_steps(derivation: s.Derivation, multiplier: Sym) -> s.Derivation:
    """Once several points are known, their multipliers are given with them, and are not worked out one by one."""
    steps, end = derivation

    def finds_multiplier(step: s.Step) -> bool:
        result = step.result if isinstance(step, s.Deduction) else None
        return isinstance(result, s.Isolated | s.Roots) and result.unknown == multiplier

    def solutions(leaf: s.Leaf | s.Cases) -> tuple[s.SystemSolution, ...]:
        return leaf.solutions if isinstance(leaf, s.Reached) and all(x.broken is None for x in leaf.solutions) else ()

    if not isinstance(end, s.Cases):
        last = steps[-1].result if steps and isinstance(steps[-1], s.Deduction) else None
        is_formula = isinstance(last, s.Isolated) and last.unknown == multiplier and last.value.free_symbols
        return (
            s.Derivation(steps[:-1], end) if is_formula and len(steps) > 1 and len(solutions(end)) > 1 else derivation
        )
    if all(
        isinstance(case.premise, s.Isolated)
        and not case.premise.value.free_symbols
        and case.premise.unknown != multiplier
        and all(map(finds_multiplier, case.derivation.steps))
        and solutions(case.derivation.end)
        for case in end.cases
    ) and (steps and isinstance(steps[-1], s.Deduction) and isinstance(steps[-1].result, s.Roots)):
        return s.Derivation(steps, s.Reached(tuple(x for case in end.cases for x in solutions(case.derivation.end))))
    cases = [case._replace(derivation=_without_last_steps(case.derivation, multiplier)) for case in end.cases]
    return s.Derivation(steps, s.Cases(tuple(cases)))
