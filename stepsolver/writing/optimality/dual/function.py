"""The dual function as sentences: where the Lagrangian is bounded, its minimizer, and its value there."""

from ....algebra.limits import T
from ....algebra.terms import collected, derivative_of
from ....equations import steps as s
from ....formulas.bridge import Sym, from_sympy
from ....numbers.signs import NEGATIVE, NIL, Condition
from ....optimality.dual import finite
from ....optimality.dual.function import DualLagrangian, Formula, NowhereFinite
from ...blocks import ITEM, PARAGRAPH
from ...maths.chain import bracket
from ...maths.formulas import name_tex, signed_sum
from ...sentences import Passage, Sentence, Wording
from ..parametric import derivatives, is_at_sight, named_point, solved, stated, with_letters
from ..phrases import Phrases, infinity, once

say = Wording("dual/function.j2")
# In characters of LaTeX.
_LONGEST_PUT = 260


class FunctionWriter:
    """The parts are of the function that is minimized, which for a maximum is −L."""

    def __init__(self, phrases: Phrases, lagrangian: DualLagrangian, name: str) -> None:
        self._plain, self._lagrangian, self._name = phrases, lagrangian, name
        self.phrases = with_letters(phrases, lagrangian.program)
        self._tex, self._goal = self.phrases.tex, lagrangian.goal
        # The printer that has numbered the page's equations so far.
        self.numbered = self._tex

    def nowhere_finite(self, found: NowhereFinite) -> Passage:
        if ray := found.ray:
            point = self._tex.tuple_of(ray.x)
            along = self._tex(collected(ray.along * self._goal))
            return Passage(say.ray(point=point, value=along, t=self._tex(T)), say.nowhere())
        is_conditional = not any(
            isinstance(x, finite.Quadratic) and any(m.signs == NEGATIVE for m in x.minors) for x in found.parts
        )
        return Passage(self._parts(found.parts), PARAGRAPH, say.never_met() if is_conditional else None, say.nowhere())

    def formula(self, found: Formula) -> Passage:
        passage = Passage(self._parts(found.parts), PARAGRAPH)
        values = {x.name: "0" for x in found.fixed} | {name: self._tex(x) for name, x in found.minimizer.items()}
        if found.assumed:
            passage.add(say.assumed(conditions=self.phrases.conditions(found.assumed)))
        if found.working:
            passage.add(self._minimizer(found, values))
        put = self.phrases.show.written(self._lagrangian.formula, values) if found.working and not found.fixed else ""
        passage.add(
            say.value(
                name=self._name,
                put=put if len(put) <= _LONGEST_PUT else "",
                value=self._tex(found.value),
                is_solved=found.working is not None,
            )
        )
        return Passage(passage, None if all(part.is_exact for part in found.parts) else say.on_the_edge())

    def _minimizer(self, found: Formula, values: dict[str, str]) -> Passage:
        assert found.working
        phrases, working = with_letters(self._plain, found.known), found.working
        self.numbered = phrases.tex
        unknowns = [x for x in found.known.symbols if x.name in found.minimizer]
        slopes = derivatives(self._lagrangian.formula, unknowns)
        if any(slope.names & {x.name for x in found.fixed} for slope in slopes):
            slopes = [from_sympy(e.expr) for e in working.equations]
        opening = say.stationary(
            is_conditional=any(part.needs for part in found.parts), fixed=list(map(self._tex, found.fixed))
        )
        if is_at_sight(working):
            name = unknowns[0].name
            return Passage(opening, say.gives(slope=self._tex(slopes[0]), value=f"{name_tex(name)} = {values[name]}"))

        def reached(solution: s.SystemSolution) -> Passage:
            is_said = all(len(e.expr.free_symbols & set(unknowns)) == 1 for e in working.equations)
            point = named_point(phrases, [values[name] for name in found.known.names])
            return Passage(None if is_said else say.so_point(point=point, displayed=self._tex.is_heavy(point)))

        return Passage(
            opening, say.system(equations=stated(phrases, slopes, working)), solved(phrases, working, reached)
        )

    def _parts(self, parts: tuple[finite.Part, ...]) -> Passage:
        linear = [part for part in parts if isinstance(part, finite.Linear)]
        sentences = [self._linear(linear)] if linear else []
        sentences += filter(None, (self._part(part) for part in parts if part not in linear))
        sentences = [x for place, x in enumerate(sentences) if x not in sentences[:place]]
        passage = Passage()
        for sentence in sentences:
            passage.add(ITEM if len(sentences) > 1 else None, sentence)
        return passage

    def _needs(self, part: finite.Part) -> list[str]:
        return self.phrases.conditions(need for need in part.needs if need.expr.free_symbols)

    def _linear(self, parts: list[finite.Linear]) -> Sentence:
        variables = [part.variables[0] for part in parts]
        rates = [collected(part.needs[0].expr * self._goal) for part in parts]
        terms = [self._multiple(rate, x) for rate, x in zip(rates, variables, strict=True)]
        return say.linear(
            variables=list(map(self._tex, variables)),
            terms=signed_sum(terms),
            rates=once(f"{self._tex(rate)} = 0" for rate in rates),
        )

    def _multiple(self, rate: Sym, x: Sym) -> str:
        return bracket(self._tex(rate)) + self._tex(x) if rate.is_Add else self._tex(rate * x)

    def _part(self, part: finite.Part) -> Sentence | None:
        tex, goal = self._tex, self._goal
        variables = list(map(tex, part.variables))
        if isinstance(part, finite.Flat):
            ways = [tex.tuple_of(way) for way in part.ways]
            rates = [tex(collected(need.expr * goal)) for need in part.needs]
            return say.flat(variables=variables, ways=ways, rates=rates, needs=self._needs(part))
        if isinstance(part, finite.Tilted):
            return self._tilted(part)
        if not isinstance(part, finite.Quadratic):
            return say.positive(needs=self._needs(part)) if part.needs else None
        given = self._lagrangian.program.assumptions
        needs = self.phrases.conditions(c for c in part.needs if not given.shows(c))
        is_weak = all(0 in need.signs for need in part.needs)
        about = {"variables": variables, "needs": needs, "is_weak": is_weak, "is_homogeneous": part.is_homogeneous}
        if len(variables) == 1:
            (x,), square = part.variables, collected(part.hessian[0][0] / 2 * goal)
            rest = collected(part.expr * goal - square * x**2)
            terms = signed_sum(
                [self._multiple(square, x**2), *([self._multiple(derivative_of(rest, x), x)] if rest else [])]
            )
            if part.minors[0].signs == NEGATIVE:
                return say.wrong_parabola(variable=variables[0], terms=terms)
            opposite = self.phrases.conditions([Condition(part.needs[0].expr, NEGATIVE)]) if part.has_edge else []
            return say.parabola(**about, terms=terms, opposite=opposite)
        hessian = tex.matrix([[collected(entry * goal) for entry in row] for row in part.hessian])
        is_constant = not any(entry.free_symbols for row in part.hessian for entry in row)
        wrong = [minor for minor in part.minors if minor.signs == {-1}]
        if wrong or is_constant:
            return say.never_semidefinite(variables=variables, hessian=hessian)
        return say.quadratic(**about, hessian=hessian)

    def _tilted(self, part: finite.Tilted) -> Sentence | None:
        if not part.needs:
            return None
        tex, goal, (x,) = self._tex, self._goal, part.variables
        ends = [
            infinity(side * goal) if slope is None else tex(collected(slope * goal))
            for side, slope in zip((-1, 1), part.slopes, strict=True)
        ]
        return say.tilted(
            variable=tex(x),
            terms=tex(collected(part.expr * goal)),
            ends=ends,
            strict=self.phrases.conditions(Condition(c.expr, c.signs - NIL) for c in part.needs),
            edges=once(
                tex.zero_of(c.expr * (-1 if c.expr.could_extract_minus_sign() else 1))
                for c in part.needs
                if 0 in c.signs
            ),
            is_always=all(map(self._lagrangian.program.assumptions.shows, part.needs)),
        )
