"""Global extrema as sentences: why one is attained, why there is none, or why no point is feasible."""

from collections.abc import Sequence
from math import prod

import sympy

from ...algebra.limits import T
from ...algebra.squares import as_squares
from ...algebra.terms import Factored, by_power, collected, degree
from ...algebra.values import value_at
from ...equations.steps import Assignment
from ...formulas.bridge import Sym, from_sympy
from ...formulas.expression import Expr, Sum, summands
from ...numbers.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, Condition
from ...optimality import reasons as r
from ...optimality.convexity import ByMinors, Proof, is_regional
from ...optimality.extremes import Contradiction, Extremes, Impossible, Infeasibility
from ...optimality.paths import Path
from ...optimality.program import MINIMUM, Program
from ..blocks import PARAGRAPH
from ..maths.chain import bracket
from ..maths.formulas import RELATION_TEX, name_tex, signed_sum
from ..sentences import Passage, Sentence, Wording
from .convexity import argue
from .phrases import Phrases, infinity, once

say = Wording("extrema/global.j2")


class OptimumWriter:
    def __init__(self, phrases: Phrases, found: Extremes, is_tested: bool) -> None:
        """If `is_tested`, the page has given the second derivatives already."""
        self._is_tested = is_tested
        self._phrases, self._tex, self._found, self._program = phrases, phrases.tex, found, found.program

    def reasons(self, optima: Sequence[r.Optimum]) -> Sentence | Passage:
        """One argument serves for both extremes where it is the same."""
        match optima:
            case [r.Attained(reason=r.CompactSet()), r.Attained(reason=r.CompactSet())]:
                return say.both_exist(compact=self._compact())
            case [r.Attained(reason=r.VanishesAtInfinity()), r.Attained(reason=r.VanishesAtInfinity())]:
                return say.both_by_vanishing()
            case [r.Unbounded(_, down), r.Unbounded(_, up)] if not self._program.gs:
                return say.unbounded_both_ways(down=self._limit(down), up=self._limit(up))
            case [r.Attained(reason=r.Coercive()) as best, r.Unbounded(sense)] | [
                r.Unbounded(sense),
                r.Attained(reason=r.Coercive()) as best,
            ] if not (self._program.gs or self._program.domain):
                return Passage(self._attained(best), say.unbounded_likewise(sense=sense))
            case [r.Attained(reason=r.MonotoneOutside() as same) as first, r.Attained() as second] if (
                same.level and same == second.reason
            ):
                return Passage(
                    self._attained(first), say.best_between(value=self._tex.sized(second.f), sense=second.goal)
                )
            case [r.NoCandidate(), r.NoCandidate()]:
                return say.no_candidate(sense=None, any_candidates=bool(self._found.tests))
        passage = Passage()
        for optimum in sorted(optima, key=lambda optimum: not isinstance(optimum, r.Attained)):
            passage.add(PARAGRAPH, self._optimum(optimum))
        return passage

    def _optimum(self, optimum: r.Optimum) -> Sentence | Passage:
        tex, sense = self._tex, optimum.goal
        match optimum:
            case r.Attained():
                return self._attained(optimum)
            case r.Unbounded(_, path):
                is_hidden = self._program.gs and not self._phrases.scalar
                feasible = say.feasible_path(path=tex.tuple_of(path.x), t=name_tex(tex.t)) if is_hidden else None
                return Passage(feasible, say.unbounded(limit=self._limit(path), sense=sense))
            case r.NoCandidate() if self._found.all_best:
                return say.only_the_other(sense=sense)
            case r.NoCandidate():
                return say.no_candidate(sense=sense, any_candidates=bool(self._found.tests))
            case r.BetterPoint(_, x, value):
                return say.better_point(sense=sense, point=self._phrases.points(x), value=tex.sized(value))
        raise TypeError(optimum)

    def _limit(self, path: Path) -> Sentence:
        tex = self._tex
        if self._phrases.scalar and path.x[0] in (T, -T):
            return say.limit_of_x(limit=infinity(path.sign), way=infinity(1 if path.x[0] == T else -1))
        end, side = path.x[0].as_independent(T, as_Add=True)
        if self._phrases.scalar and side in (1 / T, -1 / T):
            return say.limit_beside(limit=infinity(path.sign), end=tex(end), from_above=side == 1 / T)
        point = bracket(tex.tuple_of(path.x)) if self._phrases.scalar else tex.tuple_of(path.x)
        return say.limit_along(point=point, value=tex.neat(path.f), limit=infinity(path.sign), t=name_tex(tex.t))

    def _compact(self) -> Sentence:
        program = self._program
        for i, g in enumerate(program.gs):
            squares = as_squares(collected(g)) if degree(g, program.symbols) == 2 and not program.letters else None
            if not (squares and squares.sign > 0 > squares.constant and len(squares.parts) == len(program.symbols)):
                continue
            if any(len(base.free_symbols) > 1 for _, base in squares.parts):
                turn = "-" if self._found.lagrangian.turned and i in program.inequalities else ""
                return say.compact_ellipse(g=turn + self._tex.g(i), squares=self._tex(squares))
        return say.compact_period() if program.periods else say.compact_set()

    def _attained(self, optimum: r.Attained) -> Sentence | Passage:
        tex, phrases, program, sense = self._tex, self._phrases, self._program, optimum.goal
        match optimum.reason:
            case r.Convex(proof, curved):
                return self._convex(proof, curved, sense)
            case r.BestOfAll():
                return say.best_of_all(sense=sense)
            case r.Reduced(solved, formula, proof):
                argument = say.reduced(proof=argue(phrases, proof, of_f=False), sense=sense)
                return Passage(self._substituted(solved, formula), argument)
            case r.ConvexLagrangian(x, expr, proof):
                name = f"-{tex.lagrangian}" if self._found.lagrangian.scale < 0 else tex.lagrangian
                opening = say.lagrangian_at(
                    point=phrases.points(x), count=len(program.gs), formula=f"{name} = {tex(expr)}"
                )
                return Passage(opening, say.convex_lagrangian(proof=argue(phrases, proof, of_f=False), sense=sense))
            case r.Geometric(logarithm, linear):
                region = None
                if program.gs:
                    region = (
                        say.linear_in_logarithms(count=len(program.gs))
                        if linear
                        else say.eased()
                        if program.equalities
                        else say.binding_convex()
                    )
                return Passage(
                    say.geometric(sense=sense, logarithm=logarithm),
                    region,
                    say.so_global(sense=sense, several=bool(optimum.families)),
                )
            case r.Means(parts):
                return self._means(parts, optimum)
            case r.CompactSet():
                return say.exists(compact=self._compact(), sense=sense)
            case r.Coercive() as reason:
                return self._coercive(reason, sense)
            case r.Bound(form, by_sines):
                relation = "\\ge" if sense == MINIMUM else "\\le"
                if by_sines:
                    return say.bounded_by_sines(relation=relation, value=optimum.f, sense=sense)
                return say.bounded(
                    reasons=[x for x in map(tex.sign_shown, self._hidden_signs(form)) if phrases.show.once(x)],
                    inequality=f"{phrases.gap(optimum.f)} = {tex(form)} {relation} 0",
                    value=optimum.f,
                    sense=sense,
                )
            case r.BoundaryLimit(level):
                return say.boundary_limit(
                    edges=phrases.zeros(program.open_edges),
                    level=level,
                    sense=sense,
                    best=optimum.f,
                    count=len(self._found.tests),
                )
            case r.MonotoneOutside() as reason:
                return self._monotone_outside(reason, optimum)
            case r.Subgradient() as reason:
                return self._subgradient(reason, sense)
            case r.ByParabola(vertex, other, formula):
                return say.by_parabola(
                    variable=tex(vertex.unknown),
                    vertex=tex(vertex.value),
                    other=tex(other),
                    formula=tex(formula),
                    sense=sense,
                )
        return say.vanishes_at_infinity(sense=sense)

    def _subgradient(self, reason: r.Subgradient, sense: int) -> Sentence:
        show = self._phrases.show
        pairs = [*zip(reason.weights, reason.gradients, strict=True), *[(u, normal) for _, normal, u in reason.normals]]
        return say.subgradient(
            proof=argue(self._phrases, reason.proof),
            point=self._phrases.points(reason.x),
            gradients=list(map(show, reason.gradients)),
            constraints=once(self._tex.constraint(self._program.constraints[i]) for i, _, _ in reason.normals),
            total=signed_sum([show(weight) + show.factor(vector) for weight, vector in pairs]),
            sense=sense,
        )

    def _monotone_outside(self, reason: r.MonotoneOutside, optimum: r.Attained) -> Passage:
        tex, sense, x = self._tex, optimum.goal, self._tex(reason.variable)
        passage = Passage(self._substituted(reason.solved, reason.f) if reason.solved else None)
        if len(self._found.tests) == 1 and not (reason.fading or reason.level):
            return Passage(passage, say.monotone_each_side(variable=x, sense=sense))
        for side, outer in reason.sides:
            if side in reason.level:
                passage.add(say.level_beyond(place=tex(outer), side=side))
                continue
            beyond = say.fades_beyond if side in reason.fading else say.worsens_beyond
            passage.add(beyond(variable=x, place=tex(outer), side=side, sense=sense))
        return Passage(passage, say.best_between(value=tex.sized(optimum.f), sense=sense))

    def _hidden_signs(self, form: object) -> list[Condition[Sym]]:
        """Of the factors such as x² − 2x + 4, whose sign shows only when the square is completed."""
        odd = [base for base, count in form.powers if base.is_Add and count % 2] if isinstance(form, Factored) else []
        signs = [Condition(base, self._program.assumptions.signs(base)) for base in odd]
        return [c for c in signs if len(c.signs) == 1 and not self._program.feasible.is_evident(c.expr)]

    def _means(self, parts: Sequence[Sym], optimum: r.Attained) -> Sentence:
        tex, count = self._tex, len(parts)
        product = tex(sympy.Mul(*parts))
        root = f"\\sqrt{f'[{count}]' if count > 2 else ''}{{{product}}}"
        mean = value_at(parts[0], self._program.values(optimum.points[0].x))
        return say.means(
            inequality=f"\\frac{{{tex(sympy.Add(*parts))}}}{{{count}}} \\ge {root}",
            count=count,
            sense=optimum.goal,
            mean=self._phrases.show.exact(mean),
            product=product,
            power=self._phrases.show.exact(prod([mean] * (count - 1), start=mean)),
            value=self._phrases.show.exact(optimum.f),
        )

    def _substituted(self, solved: Sequence[Assignment], formula: Sym) -> Sentence:
        values = self._phrases.assignments(solved)
        return say.substituted(count=len(self._program.equalities), values=values, formula=self._tex(formula))

    def _convex(self, proof: Proof, curved: Sequence[int], sense: int) -> Passage:
        program = self._program
        on_the_set = bool(program.inequalities) and is_regional(proof)
        is_free = bool(program.domain) and not program.gs
        passage = Passage(say.convex_domain() if is_free else None)
        edges = [x.expr for x in program.nonsmooth if x.owner is None and program.region.signs(x.expr) == NONNEGATIVE]
        if edges and isinstance(proof, ByMinors) and is_regional(proof) and program.feasible.has_edge:
            inside = once(self._tex.zero_of(edge, ">") for edge in edges)
            passage.add(
                say.up_to_the_edge(proof=self._argued(proof), sense=proof.sign, inside=inside, on_the_set=on_the_set)
            )
        else:
            passage.add(say.convex(proof=self._argued(proof), on_the_set=on_the_set))
        if curved:
            shape = -1 if self._found.lagrangian.turned else 1
            others = [self._tex.g(i) for i in range(len(program.gs)) if i not in curved]
            passage.add(say.curved(gs=list(map(self._tex.g, curved)), shape=shape, others=others))
        elif program.gs:
            passage.add(say.linear(count=len(program.gs)))
        passage.add(
            say.solution_is_global(sense=sense, of_its_kind=bool(program.inequalities) and len(self._found.goals) == 2)
        )
        return Passage(passage, say.only_one() if self._found.unique else None)

    def _argued(self, proof: Proof) -> Sentence:
        """With the second derivatives, unless the page has them already."""
        phrases, program = self._phrases, self._program
        if not isinstance(proof, ByMinors):
            return argue(phrases, proof)
        if self._is_tested and not program.gs and proof.definite and not is_regional(proof):
            return say.same_everywhere(sense=proof.sign)
        if proof.diagonal or (self._is_tested and not program.gs):
            return argue(phrases, proof)
        matrix = phrases.hessian(program.hessian(program.f), phrases.names["f"])
        return say.with_hessian(matrix=matrix, proof=argue(phrases, proof, after_matrix=True))

    def _coercive(self, reason: r.Coercive, sense: int) -> Sentence:
        program, limit, rest = self._program, infinity(sense), None
        way = None
        if self._phrases.scalar:
            low, high = program.feasible.ends(*program.symbols)
            way = infinity(1 if low else -1) if low or high else None if program.conditions else "\\pm\\infty"
        if reason.bounded and program.open_edges:
            growth = say.grows_at_edge(limit=limit)
        elif program.periods:
            growth = say.grows_across(variables=[self._tex(period.variable) for period in program.periods], limit=limit)
        elif reason.ruling is not None and (square := _completed_square(program, sense)):
            total, other = square
            growth = say.grows_by_square(formula=self._tex(total), variable=self._tex(other), limit=limit)
        elif reason.ruling is not None:
            growth = say.grows_by_terms(
                terms=self._tex(reason.ruling), several=bool(reason.ruling.is_Add), limit=limit, way=way
            )
        else:
            growth = say.grows(limit=limit, way=way)
        if program.open_edges and not reason.bounded:
            rest = say.and_at_edges(edges=self._phrases.zeros(program.open_edges))
        elif program.stated and not (reason.bounded or way):
            rest = say.and_closed()
        return say.coercive(growth=Passage(growth, rest), sense=sense)

    def infeasible(self, reason: Infeasibility) -> Sentence:
        tex = self._tex
        if isinstance(reason, Contradiction):
            rows = [
                f"{tex(collected(weight * expr))} {RELATION_TEX[NEGATIVE if strict else NONPOSITIVE]} 0"
                for weight, expr, strict in reason.parts
            ]
            return say.contradiction(inequalities=rows, total=tex(reason.total))
        if isinstance(reason, Impossible):
            known = f"{tex(reason.condition.expr)} {RELATION_TEX[reason.signs]} 0"
            return (say.impossible if reason.alone else say.incompatible)(
                known=known, condition=tex.condition(reason.condition)
            )
        return say.no_extremum_of_compact(sense=self._found.goals[0]) if reason.bounded else say.no_nearest_point()


def _completed_square(program: Program, sense: int) -> tuple[Expr, Sym] | None:
    """2x⁴ + y² − 8xy as (y − 4x)² + 2x⁴ − 16x², where what is left grows in the other variable."""
    if (
        len(program.symbols) != 2
        or program.conditions
        or program.letters
        or degree(program.f, program.symbols) in (None, 2)
    ):
        return None
    for x, other in (program.symbols, program.symbols[::-1]):
        parts = by_power(program.f, x) or {}
        if set(parts) <= {0, 1, 2} and {1, 2} <= set(parts) and parts[2].is_Rational and parts[1].has(other):
            shift = collected(parts[1] / (2 * parts[2]))
            rest = collected(parts.get(0, sympy.S.Zero) - parts[2] * shift**2)
            powers = by_power(rest, other) or {0: rest}
            highest = max(powers)
            if highest and highest % 2 == 0 and powers[highest] * sense > 0 and parts[2] * sense > 0:
                square = from_sympy(parts[2] * sympy.Pow(collected(x + shift), 2, evaluate=False))
                return Sum(square, *summands(from_sympy(rest))), other
    return None
