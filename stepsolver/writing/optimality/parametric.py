"""What the pages of penalty and dual share: working with parameters as letters, and the names of the constraints."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace

from ...algebra.objective import Objective
from ...algebra.stretches import Stretch
from ...algebra.terms import degree
from ...algebra.tidying import like_terms_collected
from ...equations import steps as s
from ...formulas.bridge import Sym
from ...formulas.expression import Expr
from ...formulas.names import split_name
from ...numbers.signs import NONNEGATIVE, POSITIVE
from ...optimality.parametric import Stationarity
from ...optimality.program import Program, standard_form
from ...optimality.solution import Solution
from ..maths.formulas import RELATION_TEX, name_tex
from ..sentences import Passage, Sentence, Wording
from .phrases import Phrases
from .steps import StepWriter

say, answer_says = Wording("extrema/parametric.j2"), Wording("extrema/answer.j2")


def with_letters(phrases: Phrases, program: Program) -> Phrases:
    """For the same problem with parameters. It keeps every value exact."""
    parameters = copy(phrases.options.parameters)
    parameters.conditions = program.kept
    return Phrases(phrases.posed._replace(program=program), replace(phrases.options, parameters=parameters))


def constraint_name(program: Program, i: int) -> str:
    """h for an equation and g for an inequality, with its number among all the constraints."""
    g = program.unused("g", "c")
    letter = program.unused(*[x for x in ("h", "c", "b") if x != g]) if i in program.equalities else g
    return f"{letter}{i + 1}" if len(program.gs) > 1 else letter


def definitions(phrases: Phrases, turned: bool) -> list[str]:
    """Each constraint in its standard form. `turned` is for g ≥ 0."""
    program, texts = phrases.program, []
    for i, constraint in enumerate(program.constraints):
        is_inequality = i in program.inequalities
        relation = "" if not is_inequality else " \\ge 0" if turned else " \\le 0"
        formula = phrases.show.written(standard_form(constraint, turned and is_inequality))
        texts.append(f"{name_tex(constraint_name(program, i))} = {formula}{relation}")
    return texts


def indexed_by_i(name: str) -> str:
    """g2 as g_i."""
    return f"{split_name(name)[0]}_i"


def named_point(phrases: Phrases, entries: Sequence[str]) -> str:
    """(x, y) = (1, 2), or x = 1."""
    names = phrases.names["variables"]
    if phrases.scalar:
        return f"{names[0]} = {entries[0]}"
    return f"({', '.join(names)}) = {phrases.show.arguments(entries)}"


def range_of(phrases: Phrases, letter: str, stretch: Stretch) -> str:
    """μ > 1, or 0 < μ ≤ 2."""
    below, above = ("\\le" if is_included else "<" for is_included in (stretch.has_low, stretch.has_high))
    if stretch.high is None:
        assert stretch.low is not None
        return f"{letter} {RELATION_TEX[NONNEGATIVE if stretch.has_low else POSITIVE]} {phrases.tex(stretch.low)}"
    if stretch.low == stretch.high:
        return f"{letter} = {phrases.tex(stretch.high)}"
    upper = f"{letter} {above} {phrases.tex(stretch.high)}"
    return upper if stretch.low is None else f"{phrases.tex(stretch.low)} {below} {upper}"


def derivatives(formula: Expr, unknowns: Sequence[Sym]) -> list[Expr]:
    """In the form in which the function was written."""
    return list(map(like_terms_collected, Objective(formula, [x.name for x in unknowns]).partials))


def stated(phrases: Phrases, slopes: Sequence[Expr], working: Stationarity) -> Sentence:
    """The equations on display, each with its number."""
    pairs = zip(slopes, working.equations, strict=True)
    return phrases.numbered([(f"{phrases.tex.state(e.label, slope)} = 0", e.label) for slope, e in pairs])


def solved(phrases: Phrases, working: Stationarity, reached: Callable[[s.SystemSolution], Passage]) -> Passage:
    """The steps, with what `reached` says of each solution that nothing rules out."""

    def ending(end: s.Reached | s.Continuum) -> Passage:
        assert isinstance(end, s.Reached)
        passage = Passage(None if end.solutions else say.no_solution())
        for solution in end.solutions:
            broken = solution.broken
            if broken is None:
                passage.add(reached(solution))
            else:
                what = phrases.tex.ref(broken) if isinstance(broken, int) else f"${phrases.tex.condition(broken)}$"
                passage.add(say.one_breaks(broken=what, is_first=solution is end.solutions[0]))
        return passage

    return StepWriter(phrases).derivation(working.derivation, ending)


def is_at_sight(working: Stationarity) -> bool:
    """Whether it is one equation whose one solution needs no working."""
    if len(working.equations) != 1 or len(working.derivation.solutions) != 1 or working.derivation.provisos:
        return False
    return degree(working.equations[0].expr, working.unknowns) == 1


def optimum_sentence(phrases: Phrases, solution: Solution) -> Sentence:
    """What is established of the problem itself."""
    best, sense = solution.best, solution.goal
    if solution.is_infeasible:
        return answer_says.infeasible()
    if solution.is_unbounded:
        return say.unbounded(sense=sense)
    if solution.is_not_attained:
        return answer_says.absent(senses=[sense])
    if best is None:
        return answer_says.not_established(senses=[sense])
    point, value = phrases.points(best.x), phrases.tex.sized(best.f)
    if not solution.is_global:
        return say.local_only(point=point, value=value, sense=sense)
    return say.optimum(point=point, value=value, sense=sense, is_unique=solution.is_unique)


def convex_problem(program: Program, goal: int) -> Sentence:
    """The clause that says why it is one."""
    curved = [name_tex(constraint_name(program, i)) for i, g in enumerate(program.gs) if not program.is_linear(g)]
    return say.convex_problem(sense=goal, count=len(program.gs), curved=curved, is_linear=program.is_linear(program.f))
