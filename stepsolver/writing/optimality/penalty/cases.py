"""The minimizer as a formula: each case solved, and each solution held against its own case."""

from contextlib import suppress

from ....algebra.terms import FAILURES
from ....equations import steps as s
from ....formulas.bridge import Sym
from ....numbers.signs import NEGATIVE, NIL, POSITIVE, Condition
from ....optimality.penalty.cases import Branch, Case, where
from ....optimality.penalty.function import Piece
from ....optimality.penalty.run import Run
from ...blocks import ITEM, PARAGRAPH
from ...maths.formulas import RELATION_TEX
from ...sentences import Passage, Sentence
from ..parametric import convex_problem, derivatives, is_at_sight, named_point, solved, stated
from .names import Names, say

_MOST_SYSTEMS = 2


class CaseWriter:
    def __init__(self, names: Names, run: Run) -> None:
        self._names, self._run, self._function = names, run, run.function
        self._phrases, self._tex = names.lettered, names.lettered.tex
        self._moves_mu = bool(run.function.plan.method.side)

    def all(self) -> Passage:
        function, cases = self._function, self._run.cases
        shown = [case for case in cases.solved if case.working or case.branches]
        if not cases.complete:
            # Without all the cases, only those that the method reaches are worth the room.
            reached = {point.active for point in self._run.points}
            shown = [x for x in shown if x.piece.active in reached or any(branch.in_case for branch in x.branches)]
        has_empty = cases.complete and len(shown) < 2 ** len(function.switches)
        passage = Passage(
            say.by_cases(count=len(function.switches), has_empty=has_empty, is_by_breach=function.plan.method.side > 0)
            if shown and function.switches
            else None
        )
        has_list = any(len(x.branches) > 1 or (x.working and x.working.derivation.branches) for x in shown)
        for case in shown:
            passage.add(ITEM if len(shown) > 1 and not has_list else PARAGRAPH, self._case(case))
        if not self._moves_mu and any(len(case.branches) > 1 for case in shown):
            passage.add(PARAGRAPH, say.only_where_valid(has_cases=bool(function.switches)))
        if not any(case.branches for case in shown) and not cases.complete:
            passage = self._without_formulas()
        elif not cases.complete and not function.is_convex:
            passage.add(PARAGRAPH, say.others_unsolved())
        if function.is_convex:
            reason = convex_problem(function.problem, function.plan.goal)
            is_inside = function.plan.method.is_interior
            are_left = any(case.branches for case in shown) and not cases.complete
            passage.add(PARAGRAPH, say.convex(reason=reason, is_inside=is_inside, are_left=are_left))
        return passage

    def _without_formulas(self) -> Passage:
        """The equations that the rounds solve, if there are only a few."""
        pieces = [self._function.piece(active) for active in dict.fromkeys(x.active for x in self._run.points)]
        if not self._function.switches:
            pieces = [self._function.piece(())]
        systems = map(self._unnumbered, pieces if len(pieces) <= _MOST_SYSTEMS else [])
        return Passage(*systems, say.no_formula())

    def _unnumbered(self, piece: Piece) -> Sentence:
        slopes = map(self._tex, derivatives(piece.formula, piece.unknowns))
        formulas = [f"{slope} = 0" for slope in slopes if slope != "0"] or ["0 = 0"]
        return self._system(piece, say.unnumbered(formulas=formulas))

    def _system(self, piece: Piece, equations: Sentence) -> Sentence:
        names, sign = self._names, "-" if self._function.plan.minus else "+"
        terms = [f"{sign} {names.multipliers[i]} {names.gs[i]}" for i in self._function.kept]
        return say.system(opening=say.where(conditions=names.case(piece)), equations=equations, terms=terms)

    def _case(self, case: Case) -> Passage:
        function, phrases, piece, working = self._function, self._phrases, case.piece, case.working
        slopes, opening = derivatives(piece.formula, piece.unknowns), say.where(conditions=self._names.case(piece))
        for x, entry in zip(function.program.symbols, piece.gradient, strict=False):
            if not entry.free_symbols and entry != 0:
                return Passage(say.never_zero(opening=opening, variable=self._tex(x), value=self._tex(entry)))
        if working and is_at_sight(working):
            (branch,) = case.branches
            gives = say.gives(opening=opening, slope=self._tex(slopes[0]), point=self._point(branch))
            return Passage(gives, self._held(branch))
        if working is None:
            passage = Passage(self._unnumbered(piece))
            for branch in case.branches:
                passage.add(say.one_solution(point=self._point(branch)), self._held(branch))
            return passage

        def reached(solution: s.SystemSolution) -> Passage:
            branch = next(x for x in case.branches if x.solution is solution.values)
            is_said = len(piece.unknowns) == 1 == len(case.branches) and not working.derivation.branches
            point = self._point(branch)
            start = PARAGRAPH if len(case.branches) > 1 and not working.derivation.branches else None
            found = say.so_point if len(case.branches) == 1 else say.at_point
            return Passage(
                start, None if is_said else found(point=point, displayed=self._tex.is_heavy(point)), self._held(branch)
            )

        return Passage(self._system(piece, stated(phrases, slopes, working)), solved(phrases, working, reached))

    def _point(self, branch: Branch) -> str:
        return named_point(self._phrases, [self._tex(branch.solution[name]) for name in self._function.problem.names])

    def _held(self, branch: Branch) -> Passage:
        """Whether it lies in its own case, and whether it is a minimizer."""
        function, names = self._function, self._names
        if not self._moves_mu:
            return Passage()
        if broken := next((c for c in function.program.domain if not self._range(branch, c)), None):
            return Passage(say.breaks(condition=self._tex.condition(broken)))
        conditions = branch.piece.switches | dict(zip(function.problem.inequalities, function.inside, strict=False))
        never = [i for i, condition in conditions.items() if not self._range(branch, condition)]
        levels = [self._level(branch, i) for i in never[:1] or conditions]
        about = {"levels": levels, "is_barrier": function.plan.method.is_interior}
        if not branch.in_case:
            return Passage(say.outside(**about))
        always = branch.in_case == where(function, [])
        passage = Passage(say.inside(**about, range=names.range(branch.in_case), always=always) if levels else None)
        if function.program.domain and not (levels or always):
            passage.add(say.exists(range=names.range(branch.in_case)))
        return Passage(passage, None if function.is_convex else self._second_order(branch))

    def _range(self, branch: Branch, condition: Condition[Sym]) -> bool:
        """Whether the point may meet the condition for some μ."""
        with suppress(*FAILURES):
            return bool(where(self._function, [Condition(branch.put_into(condition.expr), condition.signs)]))
        return True

    def _level(self, branch: Branch, i: int) -> str:
        return self._signed(self._names.gs[i], branch.put_into(self._function.program.gs[i] * self._names.turns[i]))

    def _signed(self, name: str, value: Sym) -> str:
        """With its sign, if that is the same for every μ."""
        text, always = f"{name} = {self._tex.neat(value)}", where(self._function, [])
        for signs in (POSITIVE, NEGATIVE):
            with suppress(*FAILURES):
                if where(self._function, [Condition(value, signs)]) == always:
                    return f"{text} {RELATION_TEX[signs]} 0"
        return text

    def _second_order(self, branch: Branch) -> Sentence | None:
        if not branch.minors:
            return None
        scalar = self._phrases.scalar
        names = [f"{self._names.penalty}''"] if scalar else [f"\\Delta_{k + 1}" for k in range(len(branch.minors))]
        minors = list(map(self._signed, names, branch.minors))
        about = {"minors": minors, "on_tangents": bool(self._function.kept)}
        if branch.minimal:
            return say.minimizer(
                **about, range=None if branch.minimal == branch.in_case else self._names.range(branch.minimal)
            )
        return say.no_minimizer(**about, is_shown=self._is_no_minimizer(branch))

    def _is_no_minimizer(self, branch: Branch) -> bool:
        """Whether a minor is negative for every μ of its case. Where several cases meet, that shows nothing."""
        inside = [Condition(branch.put_into(c.expr), c.signs) for c in branch.piece.conditions]
        with suppress(*FAILURES):
            borders = [Condition(branch.put_into(switch), NIL) for switch in self._function.switches.values()]
            if sum(bool(where(self._function, [border])) for border in borders) > 1:
                return False
            return any(
                where(self._function, [*inside, Condition(x, NEGATIVE)]) == branch.in_case for x in branch.minors
            )
        return False
