"""The page of dual. templates/dual/page.j2 sets these parts under their headings."""

from dataclasses import replace
from typing import Any

import sympy

from ....algebra.linear import Vector
from ....algebra.region import Region, holds
from ....algebra.smoothness import has_poles
from ....algebra.terms import by_power, collected, degree, derivative_of, factored, terms
from ....algebra.tidying import in_factors
from ....algebra.values import value_at
from ....equations import steps as s
from ....formulas.bridge import Sym, from_sympy
from ....formulas.expression import Expr
from ....numbers.number import Number
from ....numbers.signs import NIL, NONNEGATIVE, Condition
from ....optimality.candidates import same_point
from ....optimality.dual.duality import Approached, Attained, ByDerivatives, Duality, values_of
from ....optimality.dual.finite import Linear
from ....optimality.dual.function import Formula, NowhereFinite, linear_dual
from ....optimality.parametric import Stationarity
from ....reading.program import Posed
from ...blocks import PARAGRAPH
from ...maths.formulas import name_tex, signed_sum
from ...sentences import Passage, Sentence, Wording
from ..parametric import constraint_name, convex_problem, definitions, is_at_sight, optimum_sentence, solved, stated
from ..phrases import Phrases, infinity, once
from .function import FunctionWriter

say = Wording("dual/problem.j2")


def dual_names(phrases: Phrases, found: Duality) -> dict[str, Any]:
    writer = DualWriter(phrases, found)
    return phrases.template_names(
        sense=found.lagrangian.goal,
        is_turned=found.lagrangian.is_turned,
        lagrangian=phrases.tex.lagrangian,
        dual=writer.q,
        multiplier_count=len(found.lagrangian.signs),
        domain=phrases.domain(is_feasible=False),
        setup=writer.setup(),
        dual_function=writer.function(),
        dual_problem=writer.problem(),
        gap=writer.gap(),
        answer=writer.answer(),
    )


class DualWriter:
    def __init__(self, phrases: Phrases, found: Duality) -> None:
        self._phrases, self._found, self._lagrangian = phrases, found, found.lagrangian
        self._problem, self._goal = found.lagrangian.problem, found.lagrangian.goal
        self._multipliers = list(map(name_tex, found.lagrangian.signs))
        self._gs = [name_tex(constraint_name(self._problem, i)) for i in range(len(self._problem.gs))]
        self.q = name_tex(self._problem.unused("q", "theta", "d"))
        self._name = f"{self.q}({', '.join(self._multipliers)})"
        self._writer = FunctionWriter(phrases, found.lagrangian, self._name)
        self._tex = self._writer.phrases.tex

    def setup(self) -> Sentence:
        return say.setup(
            definitions=definitions(self._phrases, self._lagrangian.is_turned),
            formula=self._phrases.show.written(self._lagrangian.formula),
            signed=[self._multipliers[i] for i in self._problem.inequalities],
            free=[self._multipliers[i] for i in self._problem.equalities],
        )

    def function(self) -> Passage:
        function, meaning = self._found.function, say.meaning(domain=self._phrases.conditions(self._problem.domain))
        if isinstance(function, NowhereFinite):
            return Passage(meaning, self._writer.nowhere_finite(function))
        if function is None:
            return Passage(meaning, say.withdrawn() if self._found.withdrawn else say.no_formula())
        return Passage(meaning, self._writer.formula(function))

    def _values(self, multipliers: Vector) -> list[str]:
        return [f"{name} = {self._phrases.tex(x)}" for name, x in zip(self._multipliers, multipliers, strict=True)]

    # The dual problem

    def problem(self) -> Passage | None:
        function, optimum = self._found.function, self._found.optimum
        if isinstance(function, NowhereFinite) and self._lagrangian.is_linear:
            return Passage(self._stated(linear_dual(self._lagrangian)), say.infeasible())
        if not (isinstance(function, Formula) or optimum):
            return None
        passage = Passage(self._stated(function) if isinstance(function, Formula) else None, PARAGRAPH)
        if optimum is None:
            return Passage(passage, say.unsolved())
        if isinstance(optimum, Approached) and not optimum.side:
            return Passage(passage, say.unbounded())
        if isinstance(optimum, Approached):
            end = infinity(optimum.side) if optimum.end is None else self._phrases.tex(optimum.end)
            value = infinity(self._goal) if optimum.value is None else self._phrases.tex(optimum.value)
            return Passage(
                passage,
                say.approached(
                    multiplier=self._multipliers[0], end=end, value=value, is_finite=optimum.value is not None
                ),
            )
        about = {"multipliers": self._values(optimum.multipliers), "value": self._phrases.tex.sized(optimum.value)}
        if not optimum.by_formula:
            assert self._found.solution.best
            return Passage(
                passage, say.by_saddle_point(**about, point=self._phrases.points(self._found.solution.best.x))
            )
        if derivatives := self._found.derivatives:
            return Passage(
                passage, self._by_derivatives(derivatives), say.concave(**about, is_stationary=not derivatives.zeros)
            )
        assert isinstance(function, Formula)
        at = values_of(self._lagrangian, optimum.multipliers)
        binding = [c for c in self._conditions(function)[1] if not value_at(c.expr, at)]
        edges = self._writer.phrases.conditions(Condition(c.expr, NIL) for c in binding if not c.expr.is_Symbol)
        edges = [] if self._lagrangian.is_linear else edges
        if optimum.is_on_edge:
            return Passage(passage, say.where_formula_fails(**about))
        if len(self._multipliers) == 1 and any(
            c.signs == NIL and degree(c.expr, c.expr.free_symbols) == 1 for c in binding
        ):
            return Passage(passage, say.only_choice(**about))
        if len(self._multipliers) == 1 and binding and degree(function.value, self._lagrangian.multipliers) == 1:
            return Passage(passage, say.at_an_end(**about))
        return Passage(passage, say.at_corner(**about, binding=[x for x in edges if x not in about["multipliers"]]))

    def _conditions(self, function: Formula) -> tuple[list[Sym], list[Condition[Sym]]]:
        """The multipliers of plain signs such as x ≥ 0 that are eliminated, and all the conditions without them."""
        lagrangian, slacks = self._lagrangian, []
        conditions = list(function.conditions)
        for i in self._problem.inequalities:
            u, holders = lagrangian.multipliers[i], [c for c in conditions if c.expr.has(lagrangian.multipliers[i])]
            is_sign = self._problem.gs[i].is_Symbol or (-self._problem.gs[i]).is_Symbol
            if is_sign and len(holders) == 1 and holders[0].signs == NIL and not function.value.has(u):
                parts = by_power(holders[0].expr, u) or {}
                if (rest := collected(-parts.get(0, sympy.S.Zero) / parts[1])).free_symbols:
                    conditions[conditions.index(holders[0])] = Condition(rest, NONNEGATIVE)
                    slacks.append(u)
        signs = [c for c in lagrangian.program.assumptions.conditions if c.expr not in slacks]
        if not all(isinstance(part, Linear) for part in function.parts):
            signs = [c for c in signs if not Region(conditions).shows(c)]
        return slacks, [*conditions, *signs]

    def _stated(self, function: Formula, is_repeated: bool = False) -> Sentence:
        (slacks, conditions), signs = self._conditions(function), self._lagrangian.program.assumptions.conditions
        return say.stated(
            eliminated=[] if is_repeated else list(map(self._tex, slacks)),
            formula=self._tex(function.value),
            conditions=self._in_columns(slacks)
            if self._lagrangian.is_linear
            else self._writer.phrases.conditions(c for c in conditions if c not in signs),
            signs=self._writer.phrases.conditions(c for c in conditions if c in signs),
        )

    def _in_columns(self, slacks: list[Sym]) -> list[str]:
        """Of a linear program: a constraint for each variable, with its cost on the right."""
        lagrangian, texts = self._lagrangian, []
        for x in self._problem.symbols:
            slope = derivative_of(lagrangian.expr, x)
            entries = {u: -derivative_of(slope, u) for u in lagrangian.multipliers}
            left = signed_sum([self._tex(a * u) for u, a in entries.items() if a != 0 and u not in slacks])
            side = next((entries[u] for u in slacks if entries[u] != 0), 0)
            relation = "=" if side == 0 else "\\le" if side > 0 else "\\ge"
            texts.append(f"{left} {relation} {self._tex(derivative_of(self._problem.f, x))}")
        return once(texts)

    def _by_derivatives(self, found: ByDerivatives) -> Passage:
        options = replace(
            self._phrases.options, typed=self._phrases.options.typed._replace(function=found.program.objective.name)
        )
        phrases = Phrases(Posed(found.program, None, (), None), options)
        phrases.tex.continue_numbers_of(self._writer.numbered)
        passage, zeros = Passage(), [self._multipliers[i] for i in found.zeros]
        if found.free:
            passage.add(self._solved(phrases, found.free, []), say.breaks_sign())
        if found.zeros:
            passage.add(say.on_the_edge(zeros=zeros, after_failure=found.free is not None))
        if found.working:
            passage.add(self._solved(phrases, found.working, zeros))
        if found.zeros:
            slopes = [[self._multipliers[i], phrases.tex.signed(found.slopes[i])] for i in found.zeros]
            passage.add(say.slopes(slopes=slopes))
        return passage

    def _solved(self, phrases: Phrases, working: Stationarity, zeros: list[str]) -> Passage:
        slopes = [_tidied(e.expr) for e in working.equations]
        unknowns = [u for u, name in zip(phrases.program.names, self._multipliers, strict=True) if name not in zeros]

        def values(solution: s.SystemSolution) -> list[str]:
            return [f"{name_tex(u)} = {phrases.tex(solution.values[u])}" for u in unknowns]

        if is_at_sight(working):
            (value,) = values(s.SystemSolution(working.derivation.solutions[0]))
            return Passage(
                say.gives(
                    multiplier=name_tex(unknowns[0]), slope=phrases.tex(slopes[0]), value=value, is_only=not zeros
                )
            )
        system = say.system(equations=stated(phrases, slopes, working), unknowns=list(map(name_tex, unknowns)))

        def reached(solution: s.SystemSolution) -> Passage:
            return Passage(say.so_values(values=values(solution)) if len(unknowns) > 1 else None)

        return Passage(system, solved(phrases, working, reached))

    # The primal point and the gap

    def gap(self) -> Passage:
        found, phrases, best = self._found, self._phrases, self._found.solution.best
        passage, recovered, gap = Passage(), found.recovered, found.gap
        is_closed = gap is not None and not gap and isinstance(found.optimum, Attained)
        if best and is_closed and recovered and same_point(recovered, best.x):
            passage.add(
                say.recovered(point=phrases.points(best.x), value=phrases.tex.sized(best.f)), say.weak_duality()
            )
        elif best and is_closed and isinstance(found.optimum, Attained):
            if self._lagrangian.is_linear:
                passage.add(self._slackness(best.x, best.f, found.optimum.multipliers))
            elif found.optimum.by_formula:
                active = [f"{self._gs[i]} = 0" for i in self._problem.inequalities if found.optimum.multipliers[i]]
                passage.add(
                    say.by_slackness(active=active, point=phrases.points(best.x), value=phrases.tex.sized(best.f))
                )
            passage.add(say.weak_duality())
        elif best:
            passage.add(say.not_recovered(point=phrases.points(recovered)) if recovered and gap else None)
            passage.add(
                say.primal(
                    point=phrases.points(best.x), value=phrases.tex.sized(best.f), is_global=found.solution.is_global
                )
            )
            if gap is not None and found.value is not None:
                high, low = (best.f, found.value)[:: self._goal]
                passage.add(
                    say.gap_is(
                        difference=f"{phrases.show(high)} {phrases.tex.minus(low)}" if low else "",
                        gap=phrases.tex.sized(gap),
                    )
                )
            elif isinstance(found.function, NowhereFinite):
                passage.add(say.infinite_gap())
        elif isinstance(found.optimum, Approached) and found.value is None:
            passage.add(say.so_infeasible())
        else:
            passage.add(
                say.no_primal(
                    is_infeasible=found.solution.is_infeasible,
                    is_unbounded=found.solution.is_unbounded,
                    is_shown=found.solution.is_settled,
                )
            )
        return Passage(passage, self._slater() if best else None)

    def _slackness(self, x: Vector, value: Number, multipliers: Vector) -> Sentence:
        """Of a linear program: each multiplier against its constraint."""
        problem, turn = self._problem, -1 if self._lagrangian.is_turned else 1
        return say.slackness(
            point=self._phrases.points(x),
            value=self._phrases.tex.sized(value),
            pairs=[f"${self._multipliers[i]}$, ${self._gs[i]}$" for i in problem.inequalities],
            multipliers=[multipliers[i] for i in problem.inequalities],
            levels=[value_at(problem.gs[i], problem.values(x)) * turn for i in problem.inequalities],
        )

    def _slater(self) -> Sentence | None:
        found, problem, qualification = self._found, self._problem, self._found.qualification
        is_closed = found.gap is not None and not found.gap
        if qualification.is_convex:
            reason = convex_problem(problem, self._goal)
            curved = [i for i in problem.inequalities if not problem.is_linear(problem.gs[i])]
            if qualification.inside:
                at, turn = problem.values(qualification.inside), -1 if self._lagrangian.is_turned else 1
                levels = [
                    f"{self._gs[i]} = {self._phrases.tex.signed(value_at(problem.gs[i], at) * turn)}" for i in curved
                ]
                return (
                    say.slater(reason=reason, point=self._phrases.points(qualification.inside), levels=levels)
                    if is_closed
                    else None
                )
            if qualification.has_no_inside:
                return say.slater_fails(reason=reason, gs=[self._gs[i] for i in curved])
            return say.linear_enough(reason=reason) if is_closed and qualification.is_linear_enough else None
        index = qualification.obstacle
        if index is None or (found.gap is None and not isinstance(found.function, NowhereFinite)):
            return None
        return say.not_convex(
            name=self._phrases.names["f"] if index < 0 else self._gs[index],
            is_f=index < 0,
            is_equation=index in problem.equalities,
            is_closed=is_closed,
        )

    def _is_beyond_formula(self, optimum: Attained) -> bool:
        function, at = self._found.function, values_of(self._lagrangian, optimum.multipliers)
        return isinstance(function, Formula) and not all(holds(c, at) for c in function.conditions)

    def answer(self) -> Passage:
        found, tex, optimum = self._found, self._phrases.tex, self._found.optimum
        passage = Passage()
        if isinstance(found.function, NowhereFinite):
            passage.add(say.is_nowhere_finite())
        elif isinstance(found.function, Formula):
            conditions = self._writer.phrases.conditions(self._conditions(found.function)[1])
            if self._lagrangian.is_linear:
                passage.add(self._stated(found.function, is_repeated=True))
            else:
                passage.add(say.function_is(formula=self._tex(found.function.value), conditions=conditions))
        if isinstance(optimum, Attained):
            passage.add(say.best_is(multipliers=self._values(optimum.multipliers), value=tex.sized(optimum.value)))
            passage.add(say.beyond_formula() if self._is_beyond_formula(optimum) else None)
        elif optimum:
            passage.add(say.not_attained(value=None if optimum.value is None else tex.sized(optimum.value)))
        elif not isinstance(found.function, NowhereFinite):
            passage.add(say.unsolved())
        passage.add(None if found.gap is None else say.the_gap(gap=tex.sized(found.gap)))
        return Passage(passage, optimum_sentence(self._phrases, found.solution))


def _tidied(slope: Sym) -> Expr:
    """Several fractions over one denominator."""
    has_fractions = has_poles(slope) and not slope.has(sympy.log) and len(terms(slope)) > 2
    return in_factors(factored(slope)) if has_fractions else from_sympy(slope)
