"""Put the verdicts of extrema and hessian before the referee, and withdraw those that it refutes."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ..algebra.limits import T
from ..formulas.bridge import Sym, from_sympy
from ..numbers.number import Number
from ..numbers.signs import NIL, NONZERO, Condition
from ..referee import convexity, extrema
from ..referee.case import Case, Point, cases_of
from ..referee.withdrawal import is_refuted
from . import curvature as c
from .constants import Constants
from .directions import DirectionTest
from .extremes import Extremes
from .families import Family
from .local import KINDS, FamilyTest, Inconclusive, Kind, PointTest, ShownGlobal
from .program import Program
from .reasons import Attained, BetterPoint, NoCandidate, NotEstablished, Optimum, Unbounded
from .taylor import NoTaylor, Taylor

# Of many candidates, as of sin x over many periods, the first stand for all in the local test.
_MOST_POINTS = 12


def _cases(program: Program, provisos: Sequence[Sym] = (), as_typed: bool = False) -> list[Case]:
    """Unless `as_typed`, with the signs that the page says it assumes."""
    program = program.source or program
    f, conditions = program.objective.expr, [*program.stated, *([] if as_typed else program.conventions)]
    if program.kept is None:
        return [Case(f, program.names, conditions)]
    given = [*program.kept.given, *[Condition(program.at(x, program.letters), NONZERO) for x in provisos]]
    return cases_of(f, program.names, conditions, program.kept.names, given)


def _refutes_point(case: Case, x: Point, f: Number) -> bool:
    return extrema.refutes_candidate(case, case.point(x), case.number(f))


def _refutes_optimum(optimum: Optimum, found: Extremes, case: Case) -> bool:
    if isinstance(optimum, Attained):
        others = [case.point(test.candidate.x) for test in found.tests]
        if extrema.refutes_global(case, others, case.number(optimum.f), optimum.goal):
            return True
        lists_all = found.lists_all and not (found.periods or case.letters)
        return lists_all and extrema.refutes_places(case, optimum.f, partial(_lists, case, optimum))
    if isinstance(optimum, Unbounded):
        return extrema.refutes_unbounded(case, list(map(from_sympy, optimum.path.x)), T.name, optimum.goal)
    if isinstance(optimum, BetterPoint) and _refutes_point(case, optimum.x, optimum.f):
        return True
    return isinstance(optimum, BetterPoint | NoCandidate) and extrema.refutes_none(case)


def _lists(case: Case, optimum: Attained, x: Point) -> bool:
    is_a_point = any(all(not a - b.in_decimals() for a, b in zip(x, p.x, strict=True)) for p in optimum.points)
    return is_a_point or any(_lies_on(case, family, x) for family in optimum.families)


def _lies_on(case: Case, family: Family, x: Point) -> bool:
    """Its ends count too, and so does a point at which its formulas have no value."""
    for expr, signs in (*[Condition(zero, NIL) for zero in family.zeros], *family.conditions):
        value = case.precise_function(from_sympy(expr))(x)
        if value is not None and value.sign not in signs | NIL:
            return False
    return True


def refereed_extremes(found: Extremes) -> Extremes:
    program = found.program
    cases = _cases(program, found.provisos, as_typed=found.infeasible is not None)
    points = [(test.candidate.x, test.candidate.f) for test in found.tests]
    points += [(test.family.sample, test.family.f) for test in found.families if test.family.f is not None]

    def refutes_working(case: Case) -> bool:
        if found.infeasible is not None:
            return extrema.has_feasible_point(case)
        return any(_refutes_point(case, x, f) for x, f in points)

    if is_refuted(cases, refutes_working, "the search for candidates"):
        optima = tuple(map(NotEstablished, found.goals))
        return Extremes(program, found.goals, found.lagrangian, optima=optima, complete=False, withdrawn=True)
    return _with_global_verdicts(_with_local_verdicts(found, cases), cases)


def _with_local_verdicts(found: Extremes, cases: Sequence[Case]) -> Extremes:
    def is_wrong(x: Point, kind: Kind) -> bool:
        if kind not in KINDS.values():
            return False
        return is_refuted(
            cases, lambda case: extrema.refutes_local(case, case.point(x), kind.sense), f"a local {kind.value}"
        )

    wrong = [test.candidate for test in found.tests[:_MOST_POINTS] if is_wrong(test.candidate.x, test.kind)]
    families = [test.family for test in found.families if is_wrong(test.family.sample, test.kind)]
    if not (wrong or families):
        return found

    def rests_on_them(optimum: Optimum) -> bool:
        if isinstance(optimum, Attained):
            return any(x in wrong for x in optimum.points) or any(x in families for x in optimum.families)
        return isinstance(optimum, NoCandidate)

    found = replace(
        found,
        tests=tuple(_unsettled(test) if test.candidate in wrong else test for test in found.tests),
        families=tuple(_unsettled_family(test) if test.family in families else test for test in found.families),
    )
    return _without(found, [optimum.goal for optimum in found.optima if rests_on_them(optimum)])


def _with_global_verdicts(found: Extremes, cases: Sequence[Case]) -> Extremes:
    goals = []
    for optimum in found.optima:
        verdict = f"the verdict on a global {KINDS[optimum.goal].value}"
        if is_refuted(cases, partial(_refutes_optimum, optimum, found), verdict):
            goals.append(optimum.goal)
    # The fault may be a candidate that was missed.
    return _without(replace(found, complete=False, unique=False), goals) if goals else found


def _without(found: Extremes, goals: Sequence[int]) -> Extremes:
    """Without the global verdicts on these goals, and the local ones that were drawn from them."""

    def follows(test: PointTest | FamilyTest) -> bool:
        return isinstance(test.finding, ShownGlobal) and test.kind.sense in goals

    return replace(
        found,
        tests=tuple(_unsettled(test) if follows(test) else test for test in found.tests),
        families=tuple(_unsettled_family(test) if follows(test) else test for test in found.families),
        optima=tuple(NotEstablished(x.goal) if x.goal in goals else x for x in found.optima),
        withdrawn=True,
    )


def _unsettled(test: PointTest) -> PointTest:
    return PointTest(test.candidate, None, Inconclusive(), Kind.INCONCLUSIVE)


def _unsettled_family(test: FamilyTest) -> FamilyTest:
    return FamilyTest(test.family, Inconclusive(), Kind.INCONCLUSIVE)


def refereed_direction(program: Program, test: DirectionTest) -> DirectionTest:
    def refutes(case: Case) -> bool:
        return extrema.refutes_direction(case, test.x, test.direction, test.goal, test.is_feasible, test.improves)

    return replace(test, withdrawn=True) if is_refuted(_cases(program), refutes, "the test of the direction") else test


def refereed_study(program: Program, study: c.Study) -> c.Study:
    if not (proof := study.proof):
        return study

    def refutes(case: Case) -> bool:
        signs = [proof.sign] if proof.sign else [1, -1]
        return any(convexity.refutes_convexity(case, sign, proof.strict) for sign in signs)

    is_wrong = is_refuted(_cases(program), refutes, "the verdict on convexity")
    return replace(study, finding=c.Withdrawn()) if is_wrong else study


def refereed_taylor(program: Program, found: Taylor | NoTaylor) -> Taylor | NoTaylor:
    if not isinstance(found, Taylor):
        return found
    x, polynomial = found.x, found.taylor

    def refutes(case: Case) -> bool:
        return convexity.refutes_taylor(case, case.point(x), polynomial, found.order)

    return NoTaylor(None) if is_refuted(_cases(program), refutes, "the Taylor polynomial") else found


def refereed_constants(program: Program, found: Constants) -> Constants:
    def is_wrong(value: Number, sign: int, verdict: str) -> bool:
        return is_refuted(_cases(program), lambda case: convexity.refutes_constant(case, value, sign), verdict)

    lowest, highest = found.strong_convexity, found.smoothness
    if lowest and lowest.value is not None and is_wrong(lowest.value, 1, "the constant of strong convexity"):
        lowest = None
    if highest and highest.value is not None:
        is_too_small = any(is_wrong(-highest.value, sign, "the constant of smoothness") for sign in (1, -1))
        highest = None if is_too_small else highest
    return Constants(lowest, highest)
