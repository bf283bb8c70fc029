"""The Lagrangian and its conditions, and a given point held against them."""

from collections.abc import Iterable, Sequence

from ...algebra.linear import Vector
from ...algebra.terms import collected, factored
from ...algebra.tidying import in_factors
from ...formulas.bridge import Sym
from ...formulas.expression import Name, Neg, Product
from ...optimality.candidates import Candidate
from ...optimality.claim import Claim, NotStationary, Outside, Satisfied, Violated, WrongSigns
from ...optimality.extremes import Extremes
from ...optimality.lagrangian import equation_label, without_exponential
from ...optimality.program import MINIMUM, standard_form
from ..sentences import Passage, Sentence, Wording
from .phrases import Phrases, once

say, claim_says = Wording("extrema/conditions.j2"), Wording("extrema/claim.j2")


class ConditionWriter:
    def __init__(self, phrases: Phrases, found: Extremes) -> None:
        self._phrases, self._tex, self._found = phrases, phrases.tex, found
        self._program, self._lagrangian = found.program, found.lagrangian
        # The inequalities are shown as g ≤ 0 or, turned round, as g ≥ 0.
        self.turn = -1 if found.lagrangian.turned else 1
        self.slack = "\\ge" if found.lagrangian.turned else "\\le"

    def system(self) -> Passage:
        program, tex, names = self._program, self._tex, self._phrases.names
        if plain := without_exponential(program):
            return self._less_exponential(plain)
        if not program.gs:
            opening = say.stationary()
        else:
            write = say.kkt if program.inequalities else say.lagrange
            opening = write(definitions=self._definitions(), lagrangian=self._formula())
        is_asked = bool(self._phrases.options.only)
        function, equations = tex.lagrangian if program.gs else names["f"], []
        for label, (x, expr) in enumerate(
            zip(names["variables"], self._lagrangian.stationarity(program), strict=True), 1
        ):
            left = tex.state(label, self._phrases.derivative() if self._phrases.scalar and not program.gs else expr)
            equations.append(
                (f"\\frac{{\\partial {function}}}{{\\partial {x}}} = 0" if left == "0" else f"{left} = 0", label)
            )
        equations += [(tex.constraint(program.constraints[i]), equation_label(program, i)) for i in program.equalities]
        return Passage(
            say.negated() if self._lagrangian.scale < 0 else None,
            opening,
            self._phrases.numbered(equations, "," if program.inequalities and not is_asked else "."),
            None if not program.inequalities else self._one_by_one() if is_asked else self._signs(),
        )

    def _less_exponential(self, plain: Sequence[Sym]) -> Passage:
        phrases, program, tex = self._phrases, self._program, self._tex
        partials = [
            f"{phrases.partial(phrases.names['f'], axis)} = {tex(factored(entry))}"
            for axis, entry in enumerate(program.gradient(program.f))
        ]
        equations = [
            (f"{tex.state(label, in_factors(factored(x)) if tex.splits(factored(x)) else collected(x))} = 0", label)
            for label, x in enumerate(plain, 1)
        ]
        return Passage(say.less_exponential(partials=partials), phrases.numbered(equations))

    def _one_by_one(self) -> Passage:
        program, tex, lagrangian, goals = self._program, self._tex, self._lagrangian, self._found.goals
        constraints = {i: program.constraints[i] for i in program.inequalities}
        products = []
        for i, constraint in constraints.items():
            g = standard_form(constraint, lagrangian.turned)
            products.append(
                f"{tex(Product(Name(lagrangian.multipliers[i].name), g.parts[0] if isinstance(g, Neg) else g))} = 0"
            )
        passage = Passage(
            say.feasibility(constraints=list(map(tex.constraint, constraints.values()))),
            say.slackness(products=products),
        )
        for goal in goals:
            relations = {i: "\\ge" if lagrangian.sign_for(goal, i) > 0 else "\\le" for i in constraints}
            signs = [f"{tex(lagrangian.multipliers[i])} {relation} 0" for i, relation in relations.items()]
            passage.add(say.all_signs(signs=signs, sense=goal if len(goals) > 1 else None))
        return passage

    def _definitions(self) -> list[str]:
        texts = []
        for i, constraint in enumerate(self._program.constraints):
            is_inequality = i in self._program.inequalities
            g = self._phrases.show.written(standard_form(constraint, is_inequality and self._lagrangian.turned))
            relation = f" {self.slack} 0" if is_inequality else " = 0" if self._program.inequalities else ""
            texts.append(f"{self._tex.g(i)} = {g}{relation}")
        return texts

    def _formula(self) -> str:
        tex, lagrangian = self._tex, self._lagrangian
        formula = f"{tex.lagrangian} = {'-' if lagrangian.scale < 0 else ''}{self._phrases.names['f']}"
        for i, (sign, multiplier) in enumerate(zip(lagrangian.signs, lagrangian.multipliers, strict=True)):
            formula += f" {'-' if sign < 0 or lagrangian.turned else '+'} {tex(multiplier)} {tex.g(i)}"
        return formula

    def _signs(self) -> Sentence:
        first, *others = self._program.inequalities
        u, g = self._tex(self._lagrangian.multipliers[first]), self._tex.g("i" if others else first)
        u = u.partition("_")[0] + "_i" if others else u
        if len(self._found.goals) == 1:
            return say.signs(u=u, g=g, slack=self.slack, several=bool(others))
        low, high = ("\\ge", "\\le") if self._lagrangian.sign_for(MINIMUM, first) > 0 else ("\\le", "\\ge")
        return say.signs_for_both(u=u, g=g, at_minimum=low, at_maximum=high, several=bool(others))

    def multipliers(self, values: Vector, indices: Iterable[int]) -> list[str]:
        tex, symbols, signed = self._tex, self._lagrangian.multipliers, self._program.inequalities
        return [f"{tex(symbols[i])} = {tex.signed(values[i]) if i in signed else tex(values[i])}" for i in indices]

    def idle_multipliers(self, active: Sequence[int]) -> str:
        """u₁ = u₃ = 0, or nothing if all the inequalities are active."""
        idle = [self._tex(self._lagrangian.multipliers[i]) for i in self._program.inequalities if i not in active]
        return " = ".join([*idle, "0"]) if idle else ""

    def sense_of(self, point: Candidate) -> int | None:
        """The one kind of extremum that its multipliers allow, where both kinds are sought."""
        return min(point.goals) if len(self._found.goals) == 2 and len(point.goals) == 1 else None

    def claim(self, claim: Claim) -> Passage:
        passage, verdict, tex = Passage(), claim.verdict, self._tex
        if isinstance(verdict, Outside):
            return Passage(claim_says.outside(condition=tex.condition(verdict.condition)))
        if claim.levels:
            turns = [self.turn if i in self._program.inequalities else 1 for i in range(len(claim.levels))]
            passage.add(
                claim_says.levels(
                    levels=[f"{tex.g(i)} = {tex.signed(x * turns[i])}" for i, x in enumerate(claim.levels)]
                )
            )
            if isinstance(verdict, Violated):
                broken = once(tex.constraint(self._program.constraints[i]) for i in verdict.broken)
                return Passage(passage, claim_says.violated(constraints=broken))
            idle = self.idle_multipliers(claim.active)
            passage.add(claim_says.feasible(), claim_says.idle(multipliers=idle) if idle else None)
        if not isinstance(verdict, Satisfied | WrongSigns | NotStationary):
            return Passage(passage, claim_says.not_differentiable())
        if claim.active:
            numbers = [tex.ref(label) for label in range(1, len(claim.x) + 1)]
            passage.add(
                claim_says.equations(
                    numbers=numbers, equations=tex.linear(claim.equations(self._program, self._lagrangian))
                )
            )
        else:
            passage.add(claim_says.gradient(gradient=claim.gradient))
        return Passage(passage, self._verdict(claim, verdict))

    def _verdict(self, claim: Claim, verdict: Satisfied | WrongSigns | NotStationary) -> Passage:
        if isinstance(verdict, NotStationary):
            failure = claim_says.no_multipliers(count=len(claim.active)) if claim.active else claim_says.not_zero()
        else:
            multipliers = self.multipliers(verdict.multipliers, claim.active)
            if isinstance(verdict, Satisfied):
                assert claim.candidate
                holding = claim_says.hold_with(multipliers=multipliers) if multipliers else None
                return Passage(holding, claim_says.satisfied(sense=self.sense_of(claim.candidate)))
            failure = claim_says.wrong_signs(
                multipliers=multipliers, both=len(self._found.goals) == 2, unique=verdict.unique
            )
        return Passage(failure, None if verdict.qualified else claim_says.unqualified())
