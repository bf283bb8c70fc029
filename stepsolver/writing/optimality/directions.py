"""A direction at a point as sentences: its test, the directions that improve f, and Fritz John's multipliers."""

from functools import partial
from typing import Any

from ...algebra.limits import T
from ...algebra.linear import Vector
from ...formulas.bridge import Sym, rational
from ...numbers.number import Number
from ...numbers.signs import Condition, signs_of_product
from ...optimality.claim import Claim, Satisfied, check_point
from ...optimality.directions import Change, DirectionTest, fritz_john, improving_directions, path_from
from ...optimality.extremes import Extremes
from ...optimality.local import Kind
from ...optimality.program import standard_form
from ..blocks import ITEM, PARAGRAPH
from ..maths.chain import bracket
from ..maths.formulas import RELATION_TEX, name_tex
from ..sentences import Passage, Sentence, Wording
from .phrases import Phrases

say = Wording("extrema/directions.j2")
_MOST_POINTS = 2


def direction_names(phrases: Phrases, test: DirectionTest) -> dict[str, Any]:
    """What extrema/direction_page.j2 needs."""
    writer = _TestWriter(phrases, test)
    return direction_question(phrases, test.direction, test.goal) | {
        "domain": phrases.domain(is_feasible=False),
        "feasibility": None if test.withdrawn else writer.feasibility(),
        "descent": say.withdrawn() if test.withdrawn else writer.descent(),
        "answer": say.answer(is_feasible=test.is_feasible, improves=test.improves, is_limited=bool(test.conditions)),
    }


def direction_question(phrases: Phrases, direction: Vector, goal: int) -> dict[str, Any]:
    letter = name_tex(phrases.program.unused("d", "s", "p"))
    return {"d": letter, "direction": phrases.show(direction), "sense": goal}


class _TestWriter:
    def __init__(self, phrases: Phrases, test: DirectionTest) -> None:
        self._phrases, self._tex, self._test, self._program = phrases, phrases.tex, test, phrases.program
        self._path = phrases.show.arguments([self._tex(x) for x in path_from(self._program, test.x, test.direction)])

    def feasibility(self) -> Passage | None:
        program, tex, count = self._program, self._tex, len(self._program.domain)
        edges = [(c, change) for c, change in self._test.conditions[:count] if change.level.sign not in c.signs - {0}]
        constraints = [change for _, change in self._test.conditions[count:]]
        if not self._test.conditions:
            return None
        passage = Passage()
        if constraints:
            forms = [self._phrases.show.written(standard_form(constraint)) for constraint in program.constraints]
            definitions = [
                f"{tex.g(i)} = {forms[i]} {RELATION_TEX[c.signs]} 0" for i, c in enumerate(program.g_conditions)
            ]
            levels = [f"{tex.g(i)} = {tex.signed(change.level)}" for i, change in enumerate(constraints)]
            passage.add(say.constraints(definitions=definitions, levels=levels))
        idle = [i for i in program.inequalities if constraints[i].level and constraints[i].sign == -1]
        broken = [i for i, change in enumerate(constraints) if change.level and i not in idle]
        passage.add(say.broken(gs=list(map(tex.g, broken))) if broken else None)
        passage.add(say.idle(gs=list(map(tex.g, idle))) if idle else None)
        if len(edges) < count and not edges:
            passage.add(say.inside_domain())
        items: list[Sentence | Passage] = [
            self._held(tex.g(i), program.g_conditions[i], change)
            for i, change in enumerate(constraints)
            if not change.level
        ]
        items += [self._edge(c, change) for c, change in edges]
        for item in items:
            passage.add(ITEM if len(items) > 1 else PARAGRAPH, item)
        return passage

    def _edge(self, condition: Condition[Sym], change: Change) -> Sentence:
        moved = self._tex.neat(
            condition.expr.xreplace(
                dict(
                    zip(
                        self._program.symbols, path_from(self._program, self._test.x, self._test.direction), strict=True
                    )
                )
            )
        )
        holds = None if change.sign is None else change.sign in condition.signs
        return say.edge(
            condition=self._tex.condition(condition),
            formula=self._tex(condition.expr),
            moved=moved,
            holds=holds,
            is_met=change.level.sign in condition.signs,
        )

    def _held(self, name: str, condition: Condition[Sym], change: Change) -> Passage:
        holds = None if change.sign is None else change.sign in condition.signs
        is_linear = self._program.is_linear(condition.expr)
        return Passage(self._change(name, change, is_linear, None), say.keeps(name=name, holds=holds))

    def _change(self, name: str, change: Change, is_linear: bool, level: Number | None) -> Passage:
        """`level` is what is taken from the function."""
        show, passage = self._phrases.show, Passage()
        if change.gradient is None or change.slope is None:
            passage.add(say.no_gradient(name=name))
        else:
            product = f"{show.factor(change.gradient)} \\cdot {show.factor(self._test.direction)}"
            passage.add(say.slope(name=name, product=product, value=self._tex.signed(change.slope)))
            if is_linear and not change.slope:
                return Passage(passage, say.linear_and_level(name=name))
        if change.along is not None:
            gap = f"{name}{self._path} {self._tex.minus(level) if level else ''}".strip()
            leading = None
            if change.leading:
                size, order = change.leading
                leading = self._tex(self._program.formula(size) * T ** rational(order)) if size.exact else None
            is_level = change.slope is not None
            passage.add(
                say.along(
                    gap=gap,
                    value=self._tex(change.along),
                    sign=change.sign,
                    leading=leading,
                    is_level=is_level,
                    t=self._tex(T),
                )
            )
        return passage

    def descent(self) -> Passage:
        change = self._test.f
        if change is None:
            return Passage(say.no_value())
        is_linear = self._program.is_linear(self._program.f)
        return Passage(
            self._change(self._phrases.names["f"], change, is_linear, change.level), say.moves(sign=change.sign)
        )


def _gradient_of(phrases: Phrases, name: str) -> str:
    return f"{name}'" if phrases.scalar else f"\\nabla {name}"


def improving(phrases: Phrases, found: Extremes) -> Passage | None:
    """Where the given point is not the extremum that is sought."""
    claim, goal = found.claim, found.goals[0]
    if claim is None:
        return None
    if isinstance(claim.verdict, Satisfied):
        (test,) = found.tests
        if not (goal in test.excluded if len(found.goals) == 1 else test.kind is Kind.SADDLE):
            return None
    directions = improving_directions(found.program, claim, goal)
    if directions is None:
        return None
    tex, letter = phrases.tex, name_tex(found.program.unused("d", "s", "p"))
    first, *rest = directions.conditions
    # The page's H is that of L, which may hold −f.
    hessian = "H" if found.lagrangian.scale > 0 else f"\\nabla^2 {phrases.names['f']}"
    form = (
        f"{letter}^T {hessian} {letter}" if directions.is_second_order else f"{phrases.names['nabla']} \\cdot {letter}"
    )
    if phrases.scalar and directions.is_second_order:
        form = f"{phrases.names['f']}'' \\cdot {letter}^2"
    lines = [f"{form} = {tex(first.expr)} {RELATION_TEX[first.signs]} 0"]
    for i, (expr, signs) in zip(directions.active, rest, strict=True):
        turn = -1 if found.lagrangian.turned and i in found.program.inequalities else 1
        gradient = _gradient_of(phrases, tex.g(i))
        lines.append(
            f"{gradient} \\cdot {letter} = {tex(turn * expr)} {RELATION_TEX[signs_of_product(signs, {turn})]} 0"
        )
    return Passage(
        say.improving(
            sense=goal,
            letter=letter,
            components=None if phrases.scalar else bracket(", ".join(map(tex, directions.components))),
            lines=lines,
            is_curved=directions.is_curved,
            is_second_order=directions.is_second_order,
            example=phrases.show(directions.example),
        )
    )


def fritz_john_at(phrases: Phrases, found: Extremes, claim: Claim) -> Sentence | None:
    program, tex, lagrangian = found.program, phrases.tex, found.lagrangian
    weights = fritz_john(program, claim)
    if weights is None:
        return None
    names = list(map(tex, lagrangian.multipliers))
    own = f"{names[0].partition('_')[0]}_0"
    slope = partial(_gradient_of, phrases)
    total = f"{'-' if lagrangian.scale < 0 else ''}{own} {slope(phrases.names['f'])}"
    gradients, values = [], [f"{own} = 0"]
    for i, normal in zip(claim.active, claim.normals, strict=True):
        turn = -1 if lagrangian.turned and i in program.inequalities else 1
        # An equation's multiplier takes either sign, and L may subtract an inequality that is g ≤ 0.
        sign = lagrangian.signs[i] * turn if i in program.equalities else turn
        total += f" {'-' if sign < 0 else '+'} {names[i]} {slope(tex.g(i))}"
        gradients.append(f"{slope(tex.g(i))} = {phrases.show(tuple(x * turn for x in normal))}")
        values.append(f"{names[i]} = {tex(weights[i] * sign * turn)}")
    return say.fritz_john(gradients=gradients, total=total, values=values)


def fritz_john_at_optima(phrases: Phrases, found: Extremes) -> Passage:
    """For the extrema that have no multipliers."""
    passage, program = Passage(), found.program
    points = [x for x in found.tests if x.candidate.multipliers is None and x.kind in (Kind.MINIMUM, Kind.MAXIMUM)]
    for test in points[:_MOST_POINTS] if program.gs and not program.letters else ():
        claim = check_point(program, found.lagrangian, (test.kind.sense,), test.candidate.x)
        if sentence := fritz_john_at(phrases, found, claim):
            passage.add(PARAGRAPH, say.no_multipliers(point=phrases.points(claim.x)), sentence)
    return passage
