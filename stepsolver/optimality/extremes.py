"""A whole problem: its candidates, their nature, and the global extrema."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from enum import Enum

from ..algebra.linear import Vector
from ..algebra.objective import Objective
from ..algebra.points import impossible
from ..algebra.polyhedra import as_row, projected
from ..algebra.region import Region, holds
from ..algebra.smoothness import is_smooth
from ..algebra.terms import FAILURES, common_measure
from ..algebra.values import same
from ..equations.steps import Assignment
from ..errors import TooHard
from ..formulas.bridge import Sym
from ..formulas.expression import Name, Power, Sum, whole
from ..numbers.number import Number
from ..numbers.signs import NIL, Condition
from ..records import Record
from .candidates import Candidate, Candidates, same_point
from .claim import Claim, check_point
from .families import Family
from .lagrangian import Lagrangian, lagrangian_for
from .local import KINDS, FamilyTest, Inconclusive, Kind, PointTest, ShownGlobal, classify, classify_family
from .optimum import GlobalTest
from .program import MAXIMUM, MINIMUM, Period, Program
from .reasons import Attained, BestOfAll, Convex, Direct, NoCandidate, NotEstablished, Optimum, Unbounded
from .search import CandidateSearch

# In more variables, a search would keep the test of one point waiting.
_MOST_SEARCHED = 3


class Completion(Enum):
    SOLVED = "solved"
    PARTIAL = "partial"
    INFEASIBLE = "infeasible"


class Contradiction(Record):
    """These multiples of linear conditions, each read as ≤ 0 or < 0, add up to `total`, which is not."""

    parts: tuple[tuple[int, Sym, bool], ...]
    total: Number


class Impossible(Record):
    """Given the others, this condition's expression has only these signs."""

    condition: Condition[Sym]
    signs: frozenset[int]
    alone: bool


class NothingFound(Record):
    """A closed set that is not empty has a point nearest the origin, and if bounded, extrema of f. There is none."""

    bounded: bool


Infeasibility = Contradiction | Impossible | NothingFound


class Extremes(Record):
    program: Program
    goals: tuple[int, ...]
    lagrangian: Lagrangian
    search: Candidates | None = None
    claim: Claim | None = None
    tests: tuple[PointTest, ...] = ()
    families: tuple[FamilyTest, ...] = ()
    # Points at which more constraints meet than there are variables.
    degenerate: tuple[Candidate, ...] = ()
    optima: tuple[Optimum, ...] = ()
    complete: bool = True
    # A search may miss points, but a strictly convex function has only one.
    unique: bool = False
    infeasible: Infeasibility | None = None
    # The referee has refuted a verdict.
    withdrawn: bool = False
    # The points stand for all their copies at these periods.
    periods: tuple[Period, ...] = ()
    # After a substitution: the variables that follow from the others.
    solved: tuple[Assignment, ...] = ()

    @property
    def is_settled(self) -> bool:
        """Whether each global extremum that is sought is found, or shown not to exist."""
        return not any(isinstance(optimum, NotEstablished) for optimum in self.optima)

    @property
    def is_attained(self) -> bool:
        return all(isinstance(optimum, Attained) for optimum in self.optima)

    @property
    def is_shown_directly(self) -> bool:
        """Whether each optimum solves the conditions, and is shown to be best without comparing it with others."""
        best = [x for x in self.optima if isinstance(x, Attained) and isinstance(x.reason, Direct) and not x.families]
        is_regular = all(point.multipliers is not None for x in best for point in x.points)
        return bool(best) and is_regular and all(x in best or isinstance(x, Unbounded) for x in self.optima)

    @property
    def is_strictly_convex(self) -> bool:
        """Whether that alone shows the one optimum sought, and that there is no other."""
        return all(
            isinstance(x, Attained) and isinstance(x.reason, Convex) and x.reason.proof.strict for x in self.optima
        )

    @property
    def is_to_classify(self) -> bool:
        """Whether the question is the nature of each stationary point, and not the extreme values."""
        return len(self.goals) == 2 and not self.program.gs

    @property
    def status(self) -> Completion:
        if self.infeasible is not None:
            return Completion.INFEASIBLE
        return Completion.SOLVED if (self.complete or self.claim) and not self.withdrawn else Completion.PARTIAL

    @property
    def lists_all(self) -> bool:
        """Whether a global extremum is shown to be nowhere but at its listed points and families."""
        return self.complete and all(test.family.f is not None for test in self.families)

    def is_best(self, found: Candidate | Family) -> bool:
        return bool(_goals_of(found, [x for x in self.optima if isinstance(x, Attained)]))

    def places(self, optimum: Attained) -> tuple[list[Candidate], list[Family]]:
        """In one variable, an interval of global extrema takes in its ends where those are such too."""
        points, families = optimum.points, []
        for family in optimum.families:
            conditions = []
            for expr, signs in family.conditions:
                ends = [p for p in points if len(p.x) == 1 and holds(Condition(expr, NIL), self.program.values(p.x))]
                conditions.append(Condition(expr, signs | NIL if ends and len(signs) == 1 else signs))
            families.append(replace(family, conditions=tuple(conditions)))
        return [p for p in points if not any(family.contains(self.program, p.x) for family in families)], families

    @property
    def lesser(self) -> list[PointTest]:
        """Those of the points that are not global."""
        return [test for test in self.tests if not self.is_best(test.candidate)]

    @property
    def all_best(self) -> bool:
        """Whether there are constraints and every candidate is global, so that none needs a test."""
        if not self.tests and any(isinstance(optimum, NoCandidate) for optimum in self.optima):
            return False
        return bool(self.program.gs) and not self.lesser and all(self.is_best(test.family) for test in self.families)

    @property
    def needs_test(self) -> bool:
        """Where the extreme values are what is asked for, and they are attained, no local test is needed."""
        if self.is_attained and not (self.is_to_classify or (self.claim and self.program.gs and self.lesser)):
            return False
        if not self.lesser and any(self.program.is_opaque(test.candidate.x) for test in self.tests):
            return False
        return bool(self.tests) and not self.all_best

    @property
    def tested(self) -> tuple[PointTest, ...]:
        """A test that is made only on request passes over the lesser points to which it does not apply."""
        if self.needs_test:
            return self.tests
        return tuple(x for x in self.tests if x.candidate.multipliers is not None or self.is_best(x.candidate))

    @property
    def needs_family_test(self) -> bool:
        """Likewise, where the value of f on each family is known."""
        return not self.all_best and not (self.is_attained and self.lists_all and not self.is_to_classify)

    @property
    def provisos(self) -> list[Sym]:
        subproblems = self.search.subproblems if self.search else ()
        return list(dict.fromkeys(x for subproblem in subproblems for x in subproblem.derivation.provisos))


def find_extremes(program: Program, goals: tuple[int, ...], minus: bool) -> Extremes:
    """Find the candidates, decide which are global, and classify the rest. `minus` is for L = f − λg."""
    lagrangian = lagrangian_for(program, goals, minus)
    result = Extremes(program, goals, lagrangian, periods=program.periods)
    if (evident := evident_infeasibility(program)) is not None:
        return replace(result, infeasible=evident)
    searcher = CandidateSearch(program, lagrangian, goals)
    search = searcher.search()
    points, families = _distinct([x for subproblem in search.subproblems for x in subproblem.found])
    degenerate = [] if search.stopped else searcher.degenerate()
    complete = search.stopped or (searcher.sure and all(subproblem.complete for subproblem in search.subproblems))
    points = _in_order(_distinct([*points, *degenerate])[0])
    globally = GlobalTest(program, lagrangian, [*points, *families], complete)
    empty = complete and not globally.found and (program.gs or program.domain) and not globally.samples
    if empty and (globally.is_compact or _has_no_nearest_point(program)):
        return replace(result, search=search, infeasible=NothingFound(globally.is_compact))
    attained = _attained(globally, goals)
    unique = not complete and any(_is_unique(program, optimum) for optimum in attained)
    if unique:
        globally = GlobalTest(program, lagrangian, globally.found, True)
    isolated = [p for p in points if not any(family.contains(program, p.x) for family in families)]
    tests = tuple(classify(program, lagrangian, p, _goals_of(p, attained)) for p in isolated)
    optima = {x.goal: x for x in attained}
    missing = globally.missing([goal for goal in goals if goal not in optima], tests)
    return replace(
        result,
        search=search,
        tests=tests,
        families=tuple(classify_family(program, family, _goals_of(family, attained)) for family in families),
        degenerate=tuple(degenerate),
        optima=tuple(optima.get(goal) or missing[goal] for goal in goals),
        complete=complete or unique,
        unique=unique,
    )


def by_comparison(
    program: Program, goals: tuple[int, ...], points: Sequence[Vector], families: Sequence[Family] = ()
) -> Extremes:
    """From points and families that are known to include every extremum. No local test is made."""
    lagrangian, either = lagrangian_for(program, goals, False), frozenset({MINIMUM, MAXIMUM})
    candidates, families = _distinct([*[Candidate(x, program.value(x), None, (), either) for x in points], *families])
    globally = GlobalTest(program, lagrangian, [*candidates, *families], True)
    attained = _attained(globally, goals)

    def verdict(found: Candidate | Family) -> tuple[ShownGlobal | Inconclusive, Kind]:
        best = _goals_of(found, attained)
        return (ShownGlobal(), KINDS[best[0]]) if best else (Inconclusive(), Kind.INCONCLUSIVE)

    tests = tuple(PointTest(point, None, *verdict(point)) for point in candidates)
    optima: dict[int, Optimum] = {x.goal: x for x in attained}
    optima |= globally.missing([goal for goal in goals if goal not in optima], tests)
    return Extremes(
        program,
        goals,
        lagrangian,
        tests=tests,
        families=tuple(FamilyTest(family, *verdict(family)) for family in families),
        optima=tuple(optima[goal] for goal in goals),
    )


def test_point(program: Program, goals: tuple[int, ...], minus: bool, x: Vector) -> Extremes:
    lagrangian = lagrangian_for(program, goals, minus)
    claim = check_point(program, lagrangian, goals, x)
    result = Extremes(program, goals, lagrangian, claim=claim, complete=False)
    if claim.candidate is None:
        return replace(result, optima=tuple(map(NotEstablished, goals)))
    attained = _attained(GlobalTest(program, lagrangian, [claim.candidate], False), goals)
    test = classify(program, lagrangian, claim.candidate, _goals_of(claim.candidate, attained))
    if (
        test.kind is Kind.INCONCLUSIVE
        and claim.candidate.multipliers is None
        and program.gs
        and len(x) <= _MOST_SEARCHED
    ):
        attained = _by_searching(program, goals, minus, claim.candidate)
        test = classify(program, lagrangian, claim.candidate, _goals_of(claim.candidate, attained))
    optima = {x.goal: x for x in attained}
    return replace(result, tests=(test,), optima=tuple(optima.get(goal) or NotEstablished(goal) for goal in goals))


def _by_searching(program: Program, goals: tuple[int, ...], minus: bool, point: Candidate) -> list[Attained]:
    """No local test applies where the gradients are dependent, but the point may be a global optimum."""
    with suppress(*FAILURES):
        optima = find_extremes(program, goals, minus).optima
        best = [x for x in optima if isinstance(x, Attained) and same(x.f, point.f)]
        return [Attained(x.goal, point.f, (point,), (), BestOfAll()) for x in best]
    return []


def _attained(globally: GlobalTest, goals: Sequence[int]) -> list[Attained]:
    return [found for goal in goals if (found := globally.attained(goal, len(goals) == 2)) is not None]


def _goals_of(found: Candidate | Family, attained: Sequence[Attained]) -> list[int]:
    return [x.goal for x in attained if any(found is other for other in (*x.points, *x.families))]


def _is_unique(program: Program, optimum: Attained) -> bool:
    reason = optimum.reason
    smooth = not program.inequalities and not program.nonsmooth and is_smooth(program.f, program.region)
    return smooth and isinstance(reason, Convex) and reason.proof.strict


def _distinct(found: Sequence[Candidate | Family]) -> tuple[list[Candidate], list[Family]]:
    points: list[Candidate] = []
    families: list[Family] = []
    for x in found:
        if isinstance(x, Candidate):
            if not any(same_point(x.x, other.x) for other in points):
                points.append(x)
        elif not any(other.covers(x) for other in families):
            families = [*[other for other in families if not x.covers(other)], x]
    return points, families


def _in_order(points: list[Candidate]) -> list[Candidate]:
    with suppress(*FAILURES):
        return sorted(points, key=lambda point: [round(float(x), 12) for x in point.x])
    return points


def evident_infeasibility(program: Program) -> Infeasibility | None:
    conditions = program.conditions
    sides = [(side * c.expr, 0 not in c.signs) for c in conditions for side in (1, -1) if side not in c.signs]
    with suppress(TooHard):
        rows = projected([row for index, side in enumerate(sides) if (row := as_row(*side, index))])
        for row in sorted((row for row in rows if row.is_absurd), key=lambda row: len(row.weights)):
            scale = 1 / common_measure(row.weights.values())
            parts = tuple((int(w * scale), *sides[index]) for index, w in sorted(row.weights.items()))
            return Contradiction(parts, Number(row.constant * scale))
    for condition in conditions:
        if not (signs := program.assumptions.signs(condition.expr)) & condition.signs:
            return Impossible(condition, signs, True)
    curved = len(conditions) > 1 and not all(program.is_linear(c.expr) for c in conditions)
    if curved and (ruled_out := impossible(program.feasible)):
        others = Region(c for c in program.feasible.conditions if c != ruled_out)
        return Impossible(ruled_out, others.signs(ruled_out.expr), False)
    return None


def _has_no_nearest_point(program: Program) -> bool:
    if not program.is_closed or program.domain:
        return False
    distance = Sum(*[Power(Name(name), whole(2)) for name in program.names], whole(0))
    other = Program(Objective(distance, program.names), program.stated, program.kept)
    goals = (MINIMUM, MAXIMUM)
    searcher = CandidateSearch(other, lagrangian_for(other, goals, False), goals)
    return all(x.complete and not x.found for x in searcher.search().subproblems) and not searcher.degenerate()
