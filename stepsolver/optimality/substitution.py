"""Substitution: solve the equations for some variables, and go on without them."""

from collections.abc import Iterator
from dataclasses import replace

import sympy

from ..algebra.objective import Objective
from ..algebra.region import Region
from ..algebra.terms import collected, simplest
from ..errors import Inapplicable, TooHard
from ..formulas.bridge import Sym, from_sympy, size, to_sympy
from ..formulas.expression import Gap, comparison
from ..numbers.signs import NEGATIVE, Condition, signs_of_product
from .candidates import Candidate
from .claim import check_point
from .extremes import Extremes
from .families import Family
from .graphs import Graph, graph_of
from .program import Program
from .reasons import Attained, BetterPoint, Optimum, Unbounded


def reduced(program: Program) -> tuple[Graph, Program]:
    """The equations solved, and the problem in the remaining variables."""
    if not program.equalities:
        raise Inapplicable("there is no equation to solve")
    graph = graph_of(program, mirrors=True)
    if graph is None:
        raise Inapplicable("an equation cannot be solved for a variable by one formula")
    f = min(graph.put_into(program.f), simplest(program.f.xreplace(graph.solved)), key=size)
    if not f.has(*graph.free):
        raise Inapplicable("the equations leave f no variable to depend on")
    if not all(c.expr.has(*graph.free) for c in graph.conditions):
        raise Inapplicable("the equations contradict another constraint")
    objective = Objective(from_sympy(f), [x.name for x in graph.free], program.unused("F", "h", "G"))
    stated = sorted(map(_as_typed, graph.conditions), key=lambda c: 1 not in c.signs)
    smaller = Program(objective, stated, program.kept)
    given = Region(Condition(to_sympy(expr), signs) for expr, signs in stated)
    if not all(given.shows(Condition(to_sympy(expr), signs)) for expr, signs in smaller.conventions):
        raise TooHard
    return graph, smaller


def _as_typed(condition: Condition[Sym]) -> Condition[Gap]:
    """10 − 2x ≥ 0 as x ≤ 5."""
    constant, rest = collected(condition.expr).as_coeff_Add()
    rate = rest.as_coeff_Mul()[0]
    if rest.is_Add and all(term.could_extract_minus_sign() for term in rest.args):
        rate = -sympy.S.One
    signs = signs_of_product(condition.signs, NEGATIVE) if rate < 0 else condition.signs
    return comparison(from_sympy(collected(rest / rate)), signs, from_sympy(-constant / rate))


def lifted(found: Extremes, graph: Graph, whole: Extremes) -> Extremes:
    """What was found of the smaller problem, at the points of the `whole` one."""
    program = whole.program
    symbols = dict(zip(found.program.symbols, graph.free, strict=True))

    def candidates(point: Candidate) -> Iterator[Candidate]:
        for x in graph.points_over(program, point.x):
            yield Candidate(x, point.f, None, (), point.goals)

    def family(own: Family) -> Family:
        if graph.mirrored:
            raise TooHard
        solved = [x._replace(unknown=symbols[x.unknown], value=x.value.xreplace(symbols)) for x in own.solved]
        solved += [x._replace(value=collected(x.value.xreplace(dict(solved)))) for x in graph.assignments]
        return replace(own, solved=tuple(solved), sample=graph.points_over(program, own.sample)[0])

    points = {id(test.candidate): list(candidates(test.candidate)) for test in found.tests}
    families = {id(test.family): family(test.family) for test in found.families}

    def optimum(own: Optimum) -> Optimum:
        match own:
            case Attained():
                best = [x for point in own.points for x in points.get(id(point), ())]
                return replace(own, points=tuple(best), families=tuple(families[id(x)] for x in own.families))
            case Unbounded(_, path):
                rule = dict(zip(graph.free, path.x, strict=True))
                x = tuple(graph.solved.get(y, y).xreplace(rule) for y in program.symbols)
                return replace(own, path=path._replace(x=x))
            case BetterPoint():
                return replace(own, x=graph.points_over(program, own.x)[0])
        return own

    return replace(
        found,
        program=program,
        lagrangian=whole.lagrangian,
        tests=tuple(replace(test, candidate=x) for test in found.tests for x in points[id(test.candidate)]),
        families=tuple(replace(test, family=families[id(test.family)]) for test in found.families),
        optima=tuple(map(optimum, found.optima)),
        periods=tuple(period._replace(variable=symbols[period.variable]) for period in found.periods),
        solved=graph.assignments,
    )


def with_multipliers(found: Extremes) -> Extremes:
    """Substitution needs none, but the JSON gives them."""
    tests = []
    for test in found.tests:
        claim = check_point(found.program, found.lagrangian, found.goals, test.candidate.x)
        tests.append(replace(test, candidate=claim.candidate or test.candidate))
    return replace(found, tests=tuple(tests))
