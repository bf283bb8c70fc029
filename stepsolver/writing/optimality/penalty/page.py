"""The page of penalty. templates/penalty/page.j2 sets these parts under their headings."""

from typing import Any

from ....algebra.asymptotes import Limit
from ....algebra.linear import Vector, in_decimals, minus, norm
from ....formulas.bridge import Sym
from ....numbers.number import Number
from ....optimality.candidates import same_point
from ....optimality.penalty.cases import reaches
from ....optimality.penalty.function import PenaltyFunction, Plan
from ....optimality.penalty.run import Round, Run
from ...maths.chain import bracket
from ...maths.formulas import signed_sum
from ...sentences import Passage, Sentence, Wording
from ..parametric import definitions, named_point, optimum_sentence
from ..phrases import Phrases, infinity
from .cases import CaseWriter
from .names import Names

say = Wording("penalty/rounds.j2")
_MOST_LEVELS = 3


def posed_names(phrases: Phrases, plan: Plan, names: Names | None = None, **page: object) -> dict[str, Any]:
    names = names or Names(phrases, PenaltyFunction(phrases.program, plan))
    show = phrases.show
    first = [] if plan.method.side else _multipliers(names, plan.multipliers)
    return phrases.template_names(
        method=plan.method.name,
        has_step="step" in plan.method.options,
        sense=plan.goal,
        mu=names.mu,
        penalty=names.penalty,
        first_mu=show(plan.mu),
        factor=show(plan.factor),
        first_multipliers=first,
        is_halved=plan.is_halved,
        is_turned=plan.minus,
        round_count=plan.rounds if plan.tolerance is None or "iterations" in phrases.options.given else None,
        tolerance=plan.tolerance and show.given(plan.tolerance),
        **page,
    )


def penalty_names(phrases: Phrases, run: Run, caption: Passage | None) -> dict[str, Any]:
    names = Names(phrases, run.function)
    return posed_names(
        phrases,
        run.function.plan,
        names,
        domain=phrases.domain(is_feasible=False),
        setup=_setup(names),
        cases=CaseWriter(names, run).all(),
        rounds=_rounds(names, run),
        limit=_limit(names, run) if run.limit else None,
        comparison=_comparison(names, run),
        caption=caption,
        answer=_answer(names, run),
    )


def _multipliers(names: Names, usual: Vector) -> list[str]:
    values = names.function.lagrangian.usual(usual)
    return [f"{name} = {names.plain.tex(value)}" for name, value in zip(names.multipliers, values, strict=True)]


def _setup(names: Names) -> Passage:
    function, plan = names.function, names.function.plan
    return Passage(
        say.function(
            definitions=definitions(names.plain, plan.minus),
            formula=names.lettered.show.written(function.formula),
            is_fixed=plan.factor == 1 and "mu" in plan.method.options,
        ),
        say.in_domain(conditions=names.plain.conditions(function.problem.strict)) if function.problem.strict else None,
        say.inside(kept=[f"{names.gs[i]} = 0" for i in function.kept]) if plan.method.is_interior else None,
    )


def _rounds(names: Names, run: Run) -> Passage:
    method, first = run.function.plan.method, run.rounds[0]
    if run.withdrawn:
        return Passage(say.withdrawn())
    passage = Passage()
    if run.points:
        passage.add((say.estimates if method.side else say.updates)(rules=names.rules()))
        passage.add(_first_round(names, first) if first.reached and not method.side else None, _table(names, run))
    for is_sure in (True, False):
        if empty := [k for k, x in enumerate(run.rounds, 1) if not x.reached and x.search.is_sure == is_sure]:
            passage.add(
                (say.none_exists if is_sure else say.none_found)(rounds=empty, are_all=len(empty) == len(run.rounds))
            )
    if not (method.side or first.reached) and not run.points:
        passage.add(say.stays_stuck())
    searches = [(k, x.search) for k, x in enumerate(run.rounds, 1) if x.reached]
    numerical = [k for k, search in searches if search.is_numerical]
    if numerical:
        passage.add(
            say.numerical(rounds=numerical, are_all=len(numerical) == len(run.rounds), is_convex=run.function.is_convex)
        )
    if len(numerical) < len(searches) and not run.function.is_convex:
        passage.add(
            say.lowest_local(
                are_sure=all(search.is_sure for _, search in searches if not search.is_numerical),
                are_others=bool(numerical),
            )
        )
    if tied := [k for k, search in searches if search.has_ties]:
        passage.add(say.ties(rounds=tied, are_all=len(tied) == len(run.rounds)))
    return Passage(passage, _stop(names, run))


def _first_round(names: Names, first: Round) -> Passage:
    assert first.reached
    function, show, tex, reached = names.function, names.plain.show, names.plain.tex, first.reached
    levels = names.levels(reached.levels)
    before, after = map(function.lagrangian.usual, (first.multipliers, reached.multipliers))
    rate = function.plan.method.estimate(Number(1), Number(0), function.weight_at(first.mu))
    sign, lines = "-" if function.plan.minus else "", []
    for i, level in enumerate(levels):
        put = signed_sum(
            [show(before[i]), sign + (show.operand(level) if rate == 1 else show(rate) + bracket(show(level)))]
        )
        if i in function.problem.inequalities:
            put = "\\max" + bracket(f"0, {put}")
        lines.append(f"{names.multipliers[i]} = {put} = {show(after[i])}")
    case = names.case(function.piece(reached.active))
    found = [f"{name} = {tex(level)}" for name, level in zip(names.gs, levels, strict=True)]
    return Passage(say.first_round(point=names.plain.points(reached.x), levels=found, lines=lines, case=case))


def _table(names: Names, run: Run) -> Sentence:
    function, plan, reached = run.function, run.function.plan, [x.reached for x in run.rounds]
    indices = range(len(names.gs))
    levels = [x and names.levels(x.levels) for x in reached]
    after = [x and function.lagrangian.usual(x.multipliers) for x in reached]
    has_levels = not plan.method.side and len(indices) <= _MOST_LEVELS
    return say.rounds(
        mus=[f"${names.plain.show.given(x.mu)}$" for x in run.rounds] if plan.factor != 1 else [],
        points=[x and x.x for x in reached],
        values=[x and x.f for x in reached],
        levels=[[f"${names.gs[i]}$", [x and x[i] for x in levels]] for i in indices] if has_levels else [],
        multipliers=[[f"${names.multipliers[i]}$", [x and x[i] for x in after]] for i in indices],
        measures=[x and x.measure for x in reached] if plan.tolerance is not None else [],
        is_exact=all(entry.fits(4) and entry.rational for x in run.points for entry in x.x) and not run.path,
    )


def _stop(names: Names, run: Run) -> Sentence | None:
    plan, last = run.function.plan, run.rounds[-1]
    if run.meets_tolerance and last.reached and plan.tolerance:
        show = names.plain.show
        return say.stops(
            count=len(run.rounds),
            measure=show.decimal(last.reached.measure, show.apart(last.reached.measure, plan.tolerance)),
        )
    is_cut = len(run.rounds) < plan.rounds and plan.factor != 1
    if is_cut or plan.tolerance is not None:
        return say.gives_up(count=len(run.rounds), is_cut=is_cut, has_tolerance=plan.tolerance is not None)
    return None


def _tends_to(names: Names, found: Limit) -> str:
    return infinity(found.sign) if found.value is None else names.plain.tex(found.value)


def _limit(names: Names, run: Run) -> Passage:
    assert run.path and run.limit
    function, path, end, tex = run.function, run.path, run.limit, names.lettered.tex
    side, count = function.plan.method.side, len(function.problem.names)
    point = named_point(names.plain, [_tends_to(names, x) for x in end.x]).replace(" = ", " \\to ", 1)
    chosen = None
    if sum(reaches(x.minimal, side) for x in run.cases.branches) > 1:
        formulas = [tex(path.solution[name]) for name in function.problem.names]
        chosen = say.path_is(point=named_point(names.lettered, formulas), side=side)
    elif any(x.minimal and x.piece is not path.piece for x in run.cases.branches):
        chosen = say.path_lies(case=names.case(path.piece), side=side)
    if not any(entry.has(function.mu) for entry in path.values[:count]):
        passage = Passage(chosen, say.stays())
    else:
        passage = Passage(chosen, say.tends(point=point, side=side, is_finite=end.point is not None))
    if end.point is None or end.multipliers is None:
        return passage
    lines = []
    for i, (formula, found) in enumerate(zip(function.estimates_on(path.piece), end.multipliers, strict=True)):
        sign = function.lagrangian.signs[i]
        on_path: Sym = path.put_into(formula * sign)
        value = Limit(None if found.value is None else found.value * sign, found.sign * sign)
        tail = f" \\to {_tends_to(names, value)}" if on_path.has(function.mu) else ""
        lines.append(f"{names.multipliers[i]} = {tex.neat(on_path)}{tail}")
    are_finite = all(x.value is not None for x in end.multipliers)
    return Passage(passage, say.estimates_tend(lines=lines, are_finite=are_finite))


def _comparison(names: Names, run: Run) -> Passage | None:
    """How the optimum of the answer is known, and how near the method has come."""
    solution, best, end, phrases = run.solution, run.solution.best, run.limit, names.plain
    if best is None:
        return None
    if end and end.point and same_point(end.point, best.x):
        are_finite = end.multipliers is not None and all(x.value is not None for x in end.multipliers)
        if solution.is_global:
            return Passage(
                say.by_convexity(count=len(names.gs)) if are_finite and run.function.is_convex else say.confirmed()
            )
        return None
    multipliers = _multipliers(names, best.multipliers) if best.multipliers else []
    passage = Passage(
        say.by_conditions(point=phrases.points(best.x), multipliers=multipliers, is_global=solution.is_global)
    )
    if last := run.rounds[-1].reached:
        gap = norm(minus(in_decimals(last.x), in_decimals(best.x)))
        passage.add(
            say.distance(gap=phrases.show.decimal(gap), is_rounded=phrases.show.is_rounded(gap)) if gap else None
        )
        if gap > norm(minus(in_decimals(run.points[0].x), in_decimals(best.x))):
            passage.add(say.moves_away())
    return passage


def _answer(names: Names, run: Run) -> Passage:
    phrases, last, passage = names.plain, run.rounds[-1].reached, Passage()
    best = run.solution.best
    is_limit = bool(best and run.limit and run.limit.point and same_point(run.limit.point, best.x))
    if last and (not is_limit or run.function.plan.tolerance is not None):
        passage.add(say.last(count=len(run.rounds), point=phrases.points(last.x), value=phrases.tex.sized(last.f)))
    elif not (last or is_limit):
        passage.add(say.no_last_point())
    return Passage(passage, optimum_sentence(phrases, run.solution))
