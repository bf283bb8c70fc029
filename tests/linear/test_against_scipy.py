"""Thousands of random programs, most of them degenerate, against SciPy's HiGHS."""

import random
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from stepsolver.linear.program import LinearProgram, Row
from stepsolver.linear.sensitivity import sensitivity
from stepsolver.linear.solution import solve

STATUSES = {0: "optimal", 2: "infeasible", 3: "unbounded"}


def draw(seed, size=None):
    """Small numbers, and rows through one point or copied from others, make ties and redundancy common."""
    chance = random.Random(seed)
    count, most = size or chance.randint(1, 5), chance.choice((1, 2, 6))

    def numbers():
        return tuple(Fraction(chance.randint(-most, most + 1), chance.choice((1, 1, 1, 2))) for _ in range(count))

    signs = tuple(chance.choice((1, 1, 1, 1, 0, -1)) for _ in range(count))
    inside, rows = [(side or -1) * chance.randint(0, 2) for side in signs], []
    for _ in range(size or chance.randint(1, 6)):
        left, relation = numbers(), chance.choice((-1, -1, -1, 0, 1))
        if len(rows) > 1 and chance.random() < 0.2:
            left = tuple(map(sum, zip(rows[0].coefficients, rows[-1].coefficients, strict=True)))
        gap = chance.choice((0, 0, 1, 3)) * -relation if chance.random() < 0.9 or size else chance.randint(-3, 3)
        rows.append(Row(left, relation, sum(a * x for a, x in zip(left, inside, strict=True)) + gap))
    names = tuple(f"x{j + 1}" for j in range(count))
    return LinearProgram(names, signs, chance.choice((1, -1)), numbers(), Fraction(0), tuple(rows))


def by_scipy(program):
    """The status and the optimal value. HiGHS's presolve may call an unbounded program infeasible."""
    upper = [[-row.relation * float(a) for a in (*row.coefficients, row.rhs)] for row in program.rows if row.relation]
    equal = [[float(a) for a in (*row.coefficients, row.rhs)] for row in program.rows if not row.relation]
    systems = {}
    for name, rows in (("ub", upper), ("eq", equal)):
        systems |= {f"A_{name}": np.array(rows)[:, :-1], f"b_{name}": np.array(rows)[:, -1]} if rows else {}
    bounds = [{1: (0, None), -1: (None, 0), 0: (None, None)}[side] for side in program.signs]
    found = linprog([program.goal * float(c) for c in program.costs], **systems, bounds=bounds)
    if found.status == 0:
        return "optimal", program.goal * found.fun
    is_feasible = linprog([0] * len(bounds), **systems, bounds=bounds).status == 0
    return ("unbounded" if is_feasible else "infeasible"), None


def assert_agrees(program, found, expected):
    status, value = expected
    assert found.status == status
    assert value is None or float(program.value(found.outcome.x)) == pytest.approx(value, abs=1e-7)


@pytest.mark.parametrize("batch", range(4))
def test_each_method_and_rule(batch):
    seen = set()
    for seed in range(1_000 * batch, 1_000 * (batch + 1)):
        program = draw(seed)
        expected = by_scipy(program)
        for method, by_bland in product(("two-phase", "big-m"), (False, True)):
            found = solve(program, method, by_bland)
            assert_agrees(program, found, expected)
            form, last = found.run.form, found.run.last
            seen |= {found.status, "degenerate" if found.optima and not all(last.rhs) else ""}
            seen |= {"redundant" if found.optima and set(last.basis) & set(form.artificial) else ""}
            seen |= {"cleared" if found.run.clearing else ""}
    assert seen >= {*STATUSES.values(), "degenerate", "redundant", "cleared"}


def test_the_dual_method():
    for seed in range(1_000):
        program = draw(seed)
        costs = tuple(program.goal * side * abs(cost) for cost, side in zip(program.costs, program.signs, strict=True))
        program = program._replace(
            costs=costs, rows=tuple(row._replace(relation=row.relation or 1) for row in program.rows)
        )
        assert_agrees(program, solve(program, "dual", seed % 2 == 0), by_scipy(program))


@pytest.mark.parametrize("seed", range(6))
def test_twenty_by_twenty(seed):
    program = draw(seed, 20)
    assert_agrees(program, solve(program, "two-phase", False), by_scipy(program))


def optimal(count, method="two-phase"):
    solved = ((program, solve(program, method, False)) for program in map(draw, range(count)))
    return [(program, found) for program, found in solved if found.optima]


def test_the_set_of_optima():
    """Along any direction, the listed points and rays reach just as far as SciPy's optimal face does."""
    several, chance = 0, random.Random(0)
    for program, found in optimal(700, "big-m"):
        level = Row(program.costs, 0, program.value(found.outcome.x))
        points, ways, is_one_point = found.optima.points, found.optima.directions, True
        for goal, _ in product((1, -1), range(1 if found.optima.is_unique else 3)):
            costs = tuple(Fraction(chance.randint(-999, 999), 100) for _ in program.costs)
            face = program._replace(costs=costs, goal=goal, rows=(*program.rows, level))
            status, value = by_scipy(face)
            assert (status == "unbounded") == any(goal * face.value(way) < 0 for way in ways)
            if value is not None:
                assert float(goal * min(goal * face.value(x) for x in points)) == pytest.approx(value, abs=1e-6)
            is_one_point &= value is not None and value == pytest.approx(float(face.value(found.outcome.x)), abs=1e-6)
        assert is_one_point or not found.optima.is_unique
        assert found.optima.is_unique == (len(points) == 1 and not ways)
        several += not found.optima.is_unique
    assert several > 30


def changed(values, place, value):
    return (*values[:place], value, *values[place + 1 :])


@pytest.mark.parametrize("method", ["two-phase", "big-m"])
def test_prices_and_ranges(method):
    """At each end of a range, or far out, the value is as foretold. Past an end it is not, unless ties allow it."""
    for program, found in optimal(250, method):
        ranges, x, best = sensitivity(found.run), found.outcome.x, program.value(found.outcome.x)
        is_plain = all(found.run.last.rhs) and len(found.optima.costly) + len(program.rows) == len(found.run.form.real)
        for kind, own in enumerate((ranges.costs, ranges.rhs)):
            for (place, one), side in product(enumerate(own), (-1, 1)):
                end = one.ends[side > 0]
                trials = [(one.value + 50 * side, True)] if end is None else [(end, True), (end + side, False)]
                for value, holds in trials:
                    if kind:
                        moved = program._replace(
                            rows=changed(program.rows, place, program.rows[place]._replace(rhs=value))
                        )
                    else:
                        moved = program._replace(costs=changed(program.costs, place, value))
                    foretold = best + (found.outcome.prices[place] if kind else x[place]) * (value - one.value)
                    agrees = by_scipy(moved)[1] == pytest.approx(float(foretold), abs=1e-7)
                    assert agrees == holds or (agrees and not is_plain)


def test_the_best_corner_and_the_best_basic_solution_are_optimal():
    for program, found in optimal(600):
        best = program.value(found.outcome.x)
        if len(program.variables) == 2 and (corners := solve(program, "graphical", False).corners):
            assert min(program.goal * program.value(corner.x) for corner in corners) == program.goal * best
        if len(found.run.form.real) < 10 and not set(found.run.last.basis) & set(found.run.form.artificial):
            feasible = [one.values for one in solve(program, "basic", False).bases if one.is_feasible]
            assert min(program.goal * program.value(found.run.form.point(x)) for x in feasible) == program.goal * best
