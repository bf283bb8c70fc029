"""A whole run: the formulas, the rounds, the limit of the path, and the optimum that they are held against."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ...algebra.asymptotes import Limit, limit
from ...algebra.linear import Vector
from ...algebra.terms import FAILURES
from ...algebra.values import rough, value_at
from ...numbers.number import ZERO, Number
from ...records import Record
from ...referee.case import Case
from ...referee.extrema import refutes_global, refutes_local
from ...referee.withdrawal import is_refuted
from ..program import MINIMUM, Program
from ..solution import Solution, solution_of
from .cases import MOST_CASES, Branch, Cases, path_among, solve_cases
from .function import PenaltyFunction, Plan
from .methods import Progress
from .minimizers import Minimized, Minimizer, Stationary

# Past these the terms of the function are too unequal for a numerical search.
_LARGEST_MU, _SMALLEST_MU = Number(10**15), Number(Fraction(1, 10**15))
_MOST_REFEREED = 4


class Reached(Record):
    """`levels` are the values of the g, and `multipliers` the estimates after the round, both for g ≤ 0."""

    x: Vector
    f: Number
    penalized: Number
    levels: Vector
    multipliers: Vector
    measure: Number
    active: tuple[int, ...]


class Round(Record):
    """`multipliers` are those with which it starts. `reached` is None where no minimizer is found."""

    mu: Number
    multipliers: Vector
    search: Minimized
    reached: Reached | None


class PathLimit(Record):
    """Of the coordinates, and of the estimates of the multipliers; those are None if they were not found."""

    x: tuple[Limit, ...]
    multipliers: tuple[Limit, ...] | None

    @property
    def point(self) -> Vector | None:
        return _finite(self.x)


class Run(Record):
    function: PenaltyFunction
    cases: Cases
    rounds: tuple[Round, ...]
    path: Branch | None
    limit: PathLimit | None
    solution: Solution
    # The referee has refuted a round.
    withdrawn: bool = False

    @property
    def points(self) -> list[Reached]:
        return [x.reached for x in self.rounds if x.reached]

    @property
    def meets_tolerance(self) -> bool:
        tolerance, last = self.function.plan.tolerance, self.rounds[-1].reached
        return tolerance is not None and last is not None and last.measure < tolerance


def _finite(limits: Sequence[Limit]) -> Vector | None:
    values = tuple(x.value for x in limits if x.value is not None)
    return values if len(values) == len(limits) else None


def run(problem: Program, plan: Plan) -> Run:
    function, solution = PenaltyFunction(problem, plan), solution_of(problem, plan.goal)
    # The piece in which the optimum lies.
    multipliers = solution.best and solution.best.multipliers
    last_piece = [tuple(i for i in function.switches if multipliers[i])] if multipliers else []
    is_few = function.pieces is not None and len(function.pieces) <= MOST_CASES
    pieces = dict.fromkeys([*map(function.piece, last_piece), *(function.pieces or ())]) if is_few else {}
    cases = solve_cases(function, list(pieces))
    rounds = _rounds(function, Minimizer(function, cases, solution.candidates))
    if not is_few:
        reached = [*last_piece, *[x.reached.active for x in rounds if x.reached]]
        cases = solve_cases(function, list(map(function.piece, dict.fromkeys(reached))))
    path = path_among(function, cases) if plan.method.side else None
    end = _limit(function, path) if path else None
    if end and end.point:
        solution = solution.at(end.point, _finite(end.multipliers) if end.multipliers else None)
    elif last := [x.reached.x for x in rounds if x.reached]:
        solution = solution.nearest(last[-1])
    return _refereed(Run(function, cases, tuple(rounds), path, end, solution))


def _rounds(function: PenaltyFunction, minimizer: Minimizer) -> list[Round]:
    plan = function.plan
    mu, multipliers, rounds = plan.mu, plan.multipliers, []
    for _ in range(plan.rounds):
        search = minimizer.minimize(function.values(mu, multipliers))
        reached = _reached(function, search.point, mu, multipliers) if search.point else None
        rounds.append(Round(mu, multipliers, search, reached))
        if reached and not plan.method.side:
            # Roots would nest deeper in each round.
            multipliers = tuple(x.in_decimals() if x.form else x for x in reached.multipliers)
        mu *= plan.factor
        is_stuck = reached is None and plan.factor == 1
        if plan.tolerance is not None and (is_stuck or (reached and reached.measure < plan.tolerance)):
            break
        if plan.factor != 1 and not _SMALLEST_MU <= mu <= _LARGEST_MU:
            break
    return rounds


def _reached(function: PenaltyFunction, point: Stationary, mu: Number, before: Vector) -> Reached:
    problem, method, weight = function.problem, function.plan.method, function.weight_at(mu)
    x, levels, after = problem.point(point.at), tuple(value_at(g, point.at) for g in problem.gs), []
    for i, level in enumerate(levels):
        if i in function.kept:
            after.append(point.at[function.lagrangian.multipliers[i].name] * function.lagrangian.signs[i])
        else:
            estimate = method.estimate(level, before[i], weight)
            after.append(ZERO if i in problem.inequalities and estimate < 0 else estimate)
    f = problem.value(x)
    added = value_at(point.piece.expr, rough(point.at)) - f.in_decimals() * function.plan.goal
    if all(entry.rational for entry in x):
        added = value_at(point.piece.expr, point.at) - f * function.plan.goal
    measure = method.measure(Progress(weight, added, before, tuple(after), len(problem.inequalities)))
    return Reached(x, f, f * function.plan.goal + added, levels, tuple(after), measure, point.piece.active)


def _limit(function: PenaltyFunction, path: Branch) -> PathLimit | None:
    side = function.plan.method.side
    end, found = None if side > 0 else ZERO, None
    with suppress(*FAILURES):
        x = path.values[: len(function.problem.symbols)]
        found = PathLimit(tuple(limit(entry, function.mu, end, side) for entry in x), None)
        estimates = map(path.put_into, function.estimates_on(path.piece))
        found = replace(found, multipliers=tuple(limit(entry, function.mu, end, side) for entry in estimates))
    return found


def _refereed(found: Run) -> Run:
    """If a round's point is no minimizer of the function as the page writes it, all the working is withdrawn."""
    function, problem = found.function, found.function.problem
    stated = [c for c in problem.stated if c.is_strict or function.plan.method.is_interior]

    def is_wrong(one: Round) -> bool:
        formula = function.formula_at(one.mu, one.multipliers)

        def refutes(case: Case) -> bool:
            assert one.reached
            x, height = case.point(one.reached.x), case.number(one.reached.penalized)
            is_first = function.is_convex and one is found.rounds[0]
            return refutes_local(case, x, MINIMUM) or (is_first and refutes_global(case, [], height, MINIMUM))

        return is_refuted([Case(formula, problem.names, [*stated, *problem.conventions])], refutes, "a round's point")

    rounds = [x for x in found.rounds if x.reached]
    if not any(map(is_wrong, [*rounds[: _MOST_REFEREED - 1], *rounds[_MOST_REFEREED - 1 :][-1:]])):
        return found
    unknown = tuple(replace(x, search=Minimized(None, False), reached=None) for x in found.rounds)
    return Run(function, Cases((), False), unknown, None, None, found.solution, withdrawn=True)
