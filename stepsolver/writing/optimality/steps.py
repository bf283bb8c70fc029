"""A derivation of equations/steps.py as sentences: how each step opens, what it finds, and how a case ends."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import sympy

from ...algebra.powers import has_lettered_power
from ...algebra.terms import collected, terms
from ...algebra.values import same, value_at
from ...equations import steps as s
from ...formulas.bridge import Sym
from ...numbers.number import Number
from ...numbers.signs import NONZERO, Condition
from ..blocks import ITEM
from ..maths.chain import bracket
from ..maths.formulas import RELATION_TEX
from ..sentences import Passage, Sentence, Wording
from .phrases import Phrases, once

say = Wording("extrema/steps.j2")
# What is said of the solutions that a branch reaches.
Ending = Callable[[s.Reached | s.Continuum], Sentence | Passage | None]


class Result(NamedTuple):
    """The clause that says what a step finds, and the formula with which that opens, if it opens with one."""

    clause: Sentence | Passage
    formula: str | None = None


def _is_solved_at_sight(step: s.Deduction) -> bool:
    """As 2x² = 8 and 4/x = 3/y are, with no need to factor."""
    (_, expr, _, may_vanish, nonzero, _), result = step
    parts = terms(expr)
    if len(parts) != 2:
        return False
    if isinstance(result, s.Roots):
        has_number = any(not term.has(result.unknown) for term in sympy.Add.make_args(collected(expr)))
        if result.through and all(kernel.func is sympy.exp for kernel, _ in result.through) and len(may_vanish) == 1:
            return not result.is_numerical
        return has_number and not result.is_numerical and all(c.expr.has(result.unknown) for c in nonzero)
    return isinstance(result, s.Isolated) and len(may_vanish) == 1 and (not nonzero or has_lettered_power(expr))


def in_order(through: Sequence[tuple[Sym, Number]], unknown: Sym, roots: Sequence[Number]) -> list[tuple[Sym, Number]]:
    """Values such as eˣ = 2, in the order of the roots that they give."""

    def place(pair: tuple[Sym, Number]) -> int:
        with suppress(ArithmeticError, KeyError):
            gives = [same(value_at(pair[0], {unknown.name: root}), pair[1]) for root in roots]
            return [*gives, True].index(True)
        return len(roots)

    return sorted(through, key=place) if len(through) > 1 else list(through)


class StepWriter:
    def __init__(self, phrases: Phrases, is_between_ends: bool = False) -> None:
        """If it `is_between_ends`, a root at an end of the range is left out."""
        self._is_between_ends = is_between_ends
        self._phrases, self._tex = phrases, phrases.tex
        # A reason such as λ ≠ 0 is given once in a case.
        self._just_said: list[str] = []

    def derivation(
        self, derivation: s.Derivation, ending: Ending, number: str = "", case: s.Case | None = None
    ) -> Passage:
        """`number` is that of the `case` which this works, such as "2.1."."""
        passage, (steps, end), self._just_said = Passage(), derivation, []
        for turn, step in enumerate(steps):
            if isinstance(step, s.Searched):
                passage.add(say.searched(equations=self._references(step.equations)))
            elif isinstance(step, s.Eliminated):
                passage.add(self._eliminated(step))
            elif case and case.is_used_at_once and not turn:
                passage.add(say.then(result=self._result(step).clause))
            else:
                passage.add(self._deduction(step, turn))
        last = steps[-1].result if steps and isinstance(steps[-1], s.Deduction) else None
        match end:
            case s.Cases(cases):
                passage.add(self._why_cases(cases[-1].premise, last))
                for place, own in enumerate(cases, 1):
                    passage.add(ITEM, self._premise(own, f"{number}{place}"))
                    passage.add(self.derivation(own.derivation, ending, f"{number}{place}.", own))
            case s.Refused():
                passage.add(self._refused(end, last or (case.premise if case else None)))
            case s.Unsolved(equations):
                passage.add(say.unsolved(equations=self._references(equations)))
            case s.Reached() | s.Continuum():
                passage.add(ending(end))
        return passage

    def _references(self, equations: Iterable[s.Equation]) -> list[str]:
        return [self._tex.ref(equation.label) for equation in equations]

    # How a step opens

    def _deduction(self, step: s.Deduction, turn: int) -> Passage:
        result = self._result(step)
        assumed = self._tex.unsaid(step.reading.provisos) if step.reading.has_unknown else []
        return Passage(say.assume(conditions=assumed) if assumed else None, self._sentence(step, result, turn))

    def _sentence(self, step: s.Deduction, result: Result, turn: int) -> Sentence:
        (reading, found), tex, source = step, self._tex, step.reading.source
        if isinstance(found, s.Absurd) and not reading.has_unknown:
            return self._contradiction(reading)
        if isinstance(found, s.Kept) and found.expr == reading.expr:
            return say.kept(opening=self._opening(source, turn), equation=result.clause)
        if isinstance(source, s.Equation) and not source.change:
            if isinstance(found, s.Roots) and found.monotone and found.monotone[0] == reading.expr:
                return self._only_root(found, tex.ref(source.label))
            if (
                isinstance(found, s.Rewritten)
                and not reading.nonzero
                and found.rule in (s.Rule.IDENTITIES, s.Rule.TANGENT)
            ):
                return self._rewritten(found, tex.ref(source.label))
        nonzero = list(reading.nonzero)
        if isinstance(found, s.Isolated) and found.divisor and found.divisor.leftover is None:
            nonzero.append(found.divisor.condition)
        is_balance = _is_solved_at_sight(step)
        reasons = [] if is_balance and isinstance(found, s.Roots) else once(map(tex.sign_shown, nonzero))
        if isinstance(found, s.Isolated | s.Roots) and all(reason in self._just_said for reason in reasons):
            reasons = []
        self._just_said += [*reasons, *[x for x in (result.formula,) if x]]
        is_formula = result.formula is not None
        if isinstance(source, s.Equation):
            is_plain = reading.is_evident or (source.change and result.formula == tex.equation(reading.expr))
            if is_plain and not reasons and isinstance(found, s.Isolated | s.Roots):
                return say.gives(turn=turn, equation=tex.ref(source.label), result=result.clause)
            if not source.change and (step.is_direct or is_balance or not tex.is_news(source.label, reading.product)):
                if not reasons and source.label < 0:
                    return say.gives(turn=turn, equation=tex.ref(source.label), result=result.clause)
                if not reasons:
                    return say.by(equation=tex.ref(source.label), result=result.clause)
                since = say.since_gives if is_formula else say.since_shows
                return since(reasons=reasons, equation=tex.ref(source.label), result=result.clause)
        is_new = isinstance(source, s.Combined) or bool(source.change)
        formula = tex.balance(reading.expr) if is_balance else tex.factoring(reading.expr, reading.product, is_new)
        if isinstance(source, s.Equation) and sorted(formula.split(" = ")) == sorted(str(result.formula).split(" = ")):
            return say.gives(turn=turn, equation=tex.ref(source.label), result=result.clause)
        if isinstance(source, s.Combined) and sorted(formula.split(" = ")) == sorted(str(result.formula).split(" = ")):
            return say.kept(opening=self._opening(source, turn), equation=result.clause)
        shown = {"opening": self._opening(source, turn), "formula": formula, "displayed": tex.is_heavy(formula)}
        if not reasons:
            return say.becomes_so(**shown, result=result.clause)
        clause = say.we_have(result=result.clause) if is_formula else result.clause
        return say.becomes_since(**shown, reasons=reasons, result=clause)

    def _rewritten(self, found: s.Rewritten, source: str) -> Sentence:
        equation = self._phrases.numbered([(f"{self._tex(found.after[0])} = {self._tex(found.after[1])}", found.label)])
        if found.rule is s.Rule.IDENTITIES:
            return say.turned_by_identities(source=source, equation=equation)
        return say.divided_by_cosine(source=source, divisor=self._tex(found.before[1]), equation=equation)

    def _only_root(self, found: s.Roots, source: str) -> Sentence:
        assert found.monotone
        derivative, signs = found.monotone[1]
        roots = [*found.values, *(refused.root for refused in found.refused)]
        return say.monotone_equation(
            source=source,
            slope=f"{self._tex(derivative)} {RELATION_TEX[signs]} 0",
            touches=0 in signs,
            is_exact=roots[0].exact,
            result=self._roots(found._replace(monotone=None), None).clause,
        )

    def _opening(self, source: s.Equation | s.Combined, turn: int) -> Sentence:
        """The words before an equation is written out again."""
        if isinstance(source, s.Equation):
            equation = self._tex.ref(source.label)
            return say.becomes(turn=turn, equation=equation) if source.change else say.write_as(equation=equation)
        first, second = self._tex.ref(source.first), self._tex.ref(source.second)
        a, b = source.weights
        subtracts = b.could_extract_minus_sign()
        return (say.subtract if subtracts else say.add)(
            eliminated=None if source.eliminated is None else self._tex(source.eliminated),
            first=self._multiple(a, first),
            second=self._multiple(-b if subtracts else b, second),
        )

    def _multiple(self, weight: Sym, equation: str) -> Sentence | str:
        factor = bracket(self._tex(weight)) if weight.is_Add else self._tex(weight)
        return equation if weight == 1 else say.times(factor=factor, equation=equation)

    def _contradiction(self, reading: s.FactoredEquation) -> Sentence:
        source, left = reading.source, self._tex(reading.expr)
        unless = say.unless(left=left) if reading.provisos else ""
        if isinstance(source, s.Combined):
            return say.cancels_in_sum(opening=self._opening(source, 0), left=left, unless=unless)
        if source.change is s.Change.FORMULAS:
            return say.cancels(equation=self._tex.ref(source.label), left=left, unless=unless)
        return (say.breaks_equation if source.change else say.no_point)(
            equation=self._tex.ref(source.label), unless=unless
        )

    # What a step finds

    def _result(self, step: s.Deduction) -> Result:
        tex, numbered = self._tex, self._phrases.numbered
        match step.result:
            case s.Isolated(_, _, divisor, follows) as found:
                (value,) = self._phrases.assignments([found])
                clause = say.isolated(value=value, follows=self._follows(follows))
                if divisor is None or divisor.leftover is None:
                    return Result(clause, value)
                nonzero = f"{tex(divisor.condition.expr)} \\ne 0"
                return Result(say.divided(nonzero=nonzero, result=clause), nonzero)
            case s.PowerIsolated(power, level):
                value = f"{tex(power)} = {tex(level)}"
                return Result(say.isolated(value=value, follows=""), value)
            case s.Roots() as roots:
                return self._roots(roots, step.reading)
            case s.Kept(label, expr):
                value = f"{tex.state(label, expr)} = 0"
                return Result(numbered([(value, label)]), value)
            case s.Rewritten(rule, label, before, after):
                equation = numbered([(f"{tex(after[0])} = {tex(after[1])}", label)])
                if rule is s.Rule.IDENTITIES:
                    return Result(say.identities(equation=equation))
                if rule is s.Rule.TANGENT:
                    return Result(say.divide_by_cosine(divisor=tex(before[1]), equation=equation))
                value = f"{tex(before[0])} = {tex(before[1])}"
                return Result(say.both_sides(before=value, rule=rule.value, equation=equation), value)
            case s.EachZero(squares, equations):
                each = numbered((f"{tex(expr)} = 0", label) for label, expr in equations)
                return Result(say.each_zero(squares=tex(squares), equations=each), f"{tex(squares)} = 0")
            case s.Alternatives(count, is_angle):
                return Result(say.cases(count=count, bounded=is_angle, is_strict=self._is_between_ends))
        return Result(say.no_solution())

    def _follows(self, pairs: Sequence[s.Assignment]) -> Sentence | str:
        return say.follows(values=self._phrases.assignments(pairs)) if pairs else ""

    def _roots(self, found: s.Roots, reading: s.FactoredEquation | None) -> Result:
        """Without the `reading`, the sentence has said already how the root is found."""
        tex, roots = self._tex, [*found.values, *(refused.root for refused in found.refused)]
        through = [
            f"{tex(kernel)} = {self._phrases.show(value)}"
            for kernel, value in in_order(found.through, found.unknown, roots)
        ]
        if (
            len(through) == 1
            and reading
            and reading.is_stated
            and reading.expr.as_coeff_Add()[1] == found.through[0][0]
        ):
            # The equation says just this already.
            through = []
        clause, formula = say.no_real_solution(), None
        if roots:
            values = tex.roots(found.unknown, roots)
            numerical = reading and not (found.monotone or found.through or all(root.exact for root in roots))
            note = say.found_numerically(count=len(roots)) if numerical else ""
            clause = say.roots(roots=values, note=note, follows="" if found.refused else self._follows(found.follows))
            formula = values[0]
        if found.bounded and not through:
            clause, formula = say.within_bounds(result=clause, is_strict=self._is_between_ends), None
        if found.monotone:
            factor, (derivative, signs) = found.monotone
            equation, formula = f"{tex(factor)} = 0", None
            slope = f"{tex(derivative)} {RELATION_TEX[signs]} 0"
            is_exact = all(root.exact for root in roots)
            clause = say.only_root(equation=equation, slope=slope, touches=0 in signs, is_exact=is_exact, result=clause)
        elif through:
            in_range = partial(say.through_angles, is_strict=self._is_between_ends)
            join = in_range if found.bounded else say.through if roots else say.through_to_nothing
            clause, formula = join(values=through, result=clause), through[0]
        return Result(Passage(clause, self._refused_roots(found, len(roots))), formula)

    def _refused_roots(self, found: s.Roots, count: int) -> Sentence | None:
        tex, refusals = self._tex, []
        for root, condition, level in found.refused:
            left, _, right, rate = tex.parts(condition)
            # A root may break the sign of another unknown, such as a multiplier, whose value is then given.
            value = None
            if level is not None and left != found.unknown and left.is_Symbol:
                letters = self._phrases.program.letters
                value = f"{tex(left)} = {tex(level / value_at(rate, letters) + value_at(right, letters))}"
            if count == 1 and left == found.unknown and root.form and not root.conditions and len(root.form.top) > 1:
                # A sum of surds does not show its sign.
                return say.about_breaks(value=self._phrases.show.decimal(root), condition=tex.condition(condition))
            if count == 1:
                return self._breach(condition, value)
            refusals.append(
                say.root_breaks(
                    root=f"{tex(found.unknown)} = {tex(root)}", value=value, condition=tex.condition(condition)
                )
            )
        if not refusals:
            return None
        rest = f"{tex(found.unknown)} = {self._phrases.show(found.values[0])}" if len(found.values) == 1 else None
        return say.roots_refused(refusals=refusals, rest=rest, follows=self._follows(found.follows))

    def _eliminated(self, step: s.Eliminated) -> Sentence | Passage:
        tex, equations = self._tex, list(map(self._tex.ref, step.labels))
        if not step.eliminant.powers:
            return say.eliminated_to_nothing(equations=equations)
        others, formula = (
            once(map(tex, step.others)),
            tex.factoring(collected(step.eliminant.expr), step.eliminant, False),
        )
        opening = say.eliminated(equations=equations, others=others, formula=formula)
        if not step.roots:
            return Passage(opening, say.no_real_root())
        roots = say.real_roots(roots=tex.roots(step.unknown, step.roots), count=len(step.roots))
        return Passage(opening, roots, say.put_back(others=others, count=len(step.roots)) if others else None)

    # Cases

    def _why_cases(self, premise: s.Premise, last: s.Result | None) -> Sentence | None:
        """From the premise of the last case, and what the step before them found."""
        if isinstance(last, s.Alternatives):
            return None
        if isinstance(premise, s.Stretch):
            return say.by_intervals()
        if isinstance(premise, s.Isolated):
            just_found = isinstance(last, s.Roots) and last.unknown == premise.unknown
            return say.by_these_values() if just_found else say.by_values(unknown=self._tex(premise.unknown))
        by_divisor = isinstance(premise, Condition) and premise.signs == NONZERO
        return (say.by_divisor if by_divisor else say.by_sign)(formula=self._tex(premise.expr))

    def _premise(self, case: s.Case, number: str) -> Passage:
        premise, tex, label, then = case.premise, self._tex, None, None
        if isinstance(premise, s.Isolated):
            conditions = self._phrases.assignments([premise])
            then = say.then_values(values=self._phrases.assignments(premise.follows)) if premise.follows else None
        elif isinstance(premise, s.Kept):
            conditions, label = (
                [tex.equation(premise.expr)],
                None if case.is_used_at_once else tex.number(premise.label),
            )
        else:
            conditions = tex.conditions(premise.conditions if isinstance(premise, s.Stretch) else [premise])
        besides = self._phrases.conditions(case.besides)
        return Passage(say.case(number=number, conditions=conditions, label=label, besides=besides), then)

    def _refused(self, end: s.Refused, last: s.Result | s.Premise | None) -> Sentence:
        just_found = isinstance(last, s.Isolated | s.Roots) and last.unknown == self._tex.parts(end.condition)[0]
        return self._breach(
            end.condition, None if end.value is None or just_found else self._tex.breach(end.condition, end.value)
        )

    def _breach(self, condition: Condition[Sym], value: str | None) -> Sentence:
        broken = self._tex.condition(condition)
        return say.value_breaks(value=value, condition=broken) if value else say.breaks(condition=broken)
