"""The letters of a penalty page, and the formulas that are made of them."""

from collections.abc import Sequence

import sympy

from ....algebra.linear import Vector
from ....algebra.stretches import Stretch
from ....formulas.bridge import symbol
from ....formulas.expression import Name
from ....numbers.number import ZERO
from ....numbers.signs import signs_of_product
from ....optimality.penalty.function import PenaltyFunction, Piece
from ...maths.formulas import RELATION_TEX, name_tex, signed_sum
from ...sentences import Sentence, Wording
from ..parametric import constraint_name, indexed_by_i, range_of, with_letters
from ..phrases import Phrases

say = Wording("penalty/cases.j2")


class Names:
    """`plain` writes numbers, and `lettered` the formulas in μ and the multipliers."""

    def __init__(self, phrases: Phrases, function: PenaltyFunction) -> None:
        problem = function.problem
        self.function, self.plain, self.lettered = function, phrases, with_letters(phrases, function.program)
        self.mu = name_tex(function.mu_name)
        self.penalty = problem.unused(*("LFM" if "step" in function.plan.method.options else "PFM"))
        self.gs = [name_tex(constraint_name(problem, i)) for i in range(len(problem.gs))]
        self.multipliers = [name_tex(m.name) for m in function.lagrangian.multipliers]
        # The page writes an inequality as g ≥ 0 where this is −1.
        self.turns = [-1 if function.plan.minus and i in problem.inequalities else 1 for i in range(len(problem.gs))]

    def levels(self, usual: Vector) -> Vector:
        """As the page writes the constraints."""
        return tuple(level * turn for level, turn in zip(usual, self.turns, strict=True))

    def range(self, ranges: Sequence[Stretch]) -> Sentence:
        if tuple(ranges) == (Stretch(ZERO, None),):
            return say.for_every(mu=self.mu)
        return say.for_some(ranges=[range_of(self.plain, self.mu, stretch) for stretch in ranges])

    def estimate(self, i: int, in_general: bool) -> str:
        """The formula for a multiplier after a round. `in_general` is for the index i."""
        function, method = self.function, self.function.plan.method
        g, multiplier = constraint_name(function.problem, i), function.lagrangian.multipliers[i].name
        if in_general:
            g, multiplier = indexed_by_i(g), indexed_by_i(multiplier)
        weight = function.mu / 2 if function.plan.is_halved else function.mu
        change = method.estimate(symbol(g) * self.turns[i], sympy.S.Zero, weight) * function.lagrangian.signs[i]
        text = self.lettered.tex(change)
        if not method.side:
            text = signed_sum([self.lettered.tex(Name(multiplier)), text])
        is_cut = i in function.problem.inequalities and not method.is_interior
        return f"\\max(0, {text})" if is_cut else text

    def rules(self) -> list[list[str]]:
        """A multiplier and its formula: once for the equations, and once for the inequalities."""
        problem, rules = self.function.problem, []
        for indices in (() if self.function.kept else problem.equalities, problem.inequalities):
            if indices:
                name = self.function.lagrangian.multipliers[indices[0]].name
                left = name_tex(indexed_by_i(name) if len(indices) > 1 else name)
                rules.append([left, self.estimate(indices[0], len(indices) > 1)])
        return rules

    def case(self, piece: Piece) -> list[str]:
        """The conditions under which the function is this piece."""
        function, tex, texts = self.function, self.lettered.tex, []
        for i, condition in piece.switches.items():
            if not function.plan.method.side:
                named = function.constraints[i]._replace(g=Name(constraint_name(function.problem, i)))
                switch = function.plan.method.switch(named, function.weight)
                texts.append(f"{tex(switch)} {RELATION_TEX[condition.signs]} 0")
            elif self.plain.scalar and function.program.is_linear(condition.expr):
                texts.append(tex.condition(condition))
            else:
                texts.append(f"{self.gs[i]} {RELATION_TEX[signs_of_product(condition.signs, {self.turns[i]})]} 0")
        return texts
