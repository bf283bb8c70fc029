"""Random small problems, set against SciPy from many starts: no point is missing, and no claim is beaten."""

import math
import warnings
from functools import partial

import numpy as np
import pytest
import sympy
from scipy import optimize

from ..proof.optimality_problems import draw_problems

STARTS = 12


class Numerical:
    """The exercise in floats, by SymPy's own reading of its formulas."""

    def __init__(self, exercise):
        self.symbols = [sympy.Symbol(name, real=True) for name in exercise.variables]
        self.read = partial(sympy.sympify, locals={x.name: x for x in self.symbols})
        self.expr = self.read(exercise.f)
        self.f, self.gradient = self.function(self.expr), self.function([self.expr.diff(x) for x in self.symbols])
        self.gs = [(self.function(self.read(g)), relation == "=") for g, relation in exercise.constraints]
        self.normals = [self.function([self.read(g).diff(x) for x in self.symbols]) for g, _ in exercise.constraints]
        self.draw = np.random.default_rng(0)

    def function(self, expr):
        compiled = sympy.lambdify(self.symbols, expr, "numpy")
        return lambda x: np.array(compiled(*np.asarray(x, dtype=float)), dtype=float)

    def starts(self, count=STARTS):
        return self.draw.uniform(-3, 3, (count, len(self.symbols)))

    def is_feasible(self, x, slack=1e-8):
        return np.isfinite(self.f(x)) and all((abs(g(x)) if equal else g(x)) <= slack for g, equal in self.gs)

    def descended(self, sign, start, box=None):
        constraints = [{"type": "eq" if equal else "ineq", "fun": lambda x, g=g: -g(x)} for g, equal in self.gs]
        settings = {"method": "SLSQP", "bounds": box, "options": {"ftol": 1e-13, "maxiter": 60}}
        return optimize.minimize(lambda x: sign * self.f(x), start, constraints=constraints, **settings).x

    def solutions(self, active):
        """Regular roots of the Lagrange conditions for these constraints, with their multipliers."""
        size = len(self.symbols)

        def system(z):
            x, multipliers = z[:size], z[size:]
            slope = self.gradient(x) + sum(m * self.normals[i](x) for m, i in zip(multipliers, active, strict=True))
            return np.array([*slope, *[self.gs[i][0](x) for i in active]])

        for start in self.starts():
            z = optimize.root(system, [*start, *self.draw.uniform(-2, 2, len(active))], tol=1e-13).x
            if np.abs(system(z)).max() < 1e-10 and np.abs(z).max() < 50 and self.is_feasible(z[:size]):
                jacobian = optimize.approx_fprime(z, system, 1e-7).reshape(len(z), len(z))
                if np.isfinite(jacobian).all() and np.linalg.svd(jacobian)[1].min() > 1e-2:
                    yield z[:size], z[size:]


def floats(numbers):
    return np.array([number["value"] for number in numbers])


def is_listed(x, result, problem):
    if any(math.dist(x, floats(point["x"])) < 1e-5 for point in result["points"]):
        return True
    at = dict(zip(problem.symbols, x, strict=True))
    for family in result["families"]:
        gaps = [problem.read(equation).subs(at) for equation in family["equations"]]
        turns = [float(sympy.solve(gap)[0]) for gap in gaps if gap.free_symbols]
        if all(abs(gap) < 1e-5 for gap in gaps if not gap.free_symbols) and np.allclose(
            turns, np.round(turns), atol=1e-5
        ):
            return True
    return False


def check_completeness(exercise, result, problem):
    bound = [i for i, (_, equal) in enumerate(problem.gs) if not equal]
    signs = [sign for sign, other in ((1, "maximize"), (-1, "minimize")) if other not in dict(exercise.options)]
    count = 0
    for mask in range(2 ** len(bound)):
        active = [i for i in range(len(problem.gs)) if i not in bound or mask >> bound.index(i) & 1]
        for x, multipliers in problem.solutions(active) if len(active) <= len(problem.symbols) else ():
            own = np.array([m for m, i in zip(multipliers, active, strict=True) if i in bound])
            if any((sign * own > 1e-6).all() for sign in signs):
                assert is_listed(x, result, problem), f"{x} is missing"
                count += 1
    return count


def check_optima(result, problem):
    count = 0
    for key, sign in (("minimum", 1), ("maximum", -1)):
        if isinstance(result[key], dict):
            best = result[key]["f"]["value"]
            for x in map(floats, result[key]["points"]):
                assert problem.f(x) == pytest.approx(best, abs=1e-6) or np.isnan(problem.f(x))
            for x in (problem.descended(sign, start) for start in problem.starts(6)):
                if problem.is_feasible(x, 1e-10):
                    assert sign * (problem.f(x) - best) > -1e-3 * (1 + abs(best)), f"{x} beats the {key}"
                    count += 1
    return count


def check_kinds(result, problem):
    """Near a minimum no feasible point is lower, and near a saddle some are lower and some higher."""
    count = 0
    for point in result["points"]:
        x, level = floats(point["x"]), point["f"]["value"]
        others = [math.dist(x, floats(other["x"])) for other in result["points"] if other is not point]
        reach = min([0.02, *[distance / 10 for distance in others]])
        box = [(entry - reach, entry + reach) for entry in x]
        for kind, sign in (("minimum", 1), ("maximum", -1)):
            if point["kind"] == kind:
                near = (problem.descended(sign, x + start * reach / 3, box) for start in problem.starts(2))
                drops = [sign * (problem.f(y) - level) for y in near if problem.is_feasible(y, 1e-12)]
                assert min(drops, default=0) > -1e-7 * (1 + abs(level)), f"{x} is no {kind}"
                count += 1
        if point["kind"] == "saddle" and not (problem.gs or point["singular"]):
            ring = np.array([problem.f(x + step * reach / 3) - level for step in problem.starts(3000)])
            flat = abs(np.linalg.det(optimize.approx_fprime(x, problem.gradient).reshape(len(x), len(x)))) < 1e-2
            assert flat or np.nanmin(ring) < 0 < np.nanmax(ring), f"{x} is no saddle"
    return count


def check_convexity(result, problem):
    hessian = problem.function(sympy.hessian(problem.expr, problem.symbols).replace(sympy.DiracDelta, lambda _: 0))
    spectra = [
        np.linalg.eigvalsh(h)
        for x in problem.starts(40)
        if np.isfinite(h := hessian(x)).all() and problem.is_feasible(x)
    ]
    for word, sign in (("convex", 1), ("concave", -1)):
        if result["convexity"].endswith(word):
            assert all((sign * spectrum > -1e-9).all() for spectrum in spectra)
            return 1
    return 0


def check(exercise):
    result, problem = exercise.work().to_dict(), Numerical(exercise)
    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        if exercise.task == "hessian":
            return np.array([0, 0, 0, check_convexity(result, problem)])
        if result["status"] == "infeasible":
            assert not any(problem.is_feasible(problem.descended(0, start), 1e-12) for start in problem.starts())
        found = check_completeness(exercise, result, problem) if result["complete"] else 0
        return np.array([found, check_optima(result, problem), check_kinds(result, problem), 0])


def test_random_problems_agree_with_scipy():
    counts = np.zeros(4)
    for exercise in draw_problems(70, 1):
        try:
            counts += check(exercise)
        except AssertionError as error:
            raise AssertionError(f"{error} in {exercise}") from None
    assert (counts > (300, 150, 40, 2)).all(), counts


@pytest.mark.parametrize(
    "spoil",
    [
        lambda result: result["points"].pop(),
        lambda result: result["points"][0].update(kind="maximum"),
        lambda result: result["minimum"].update(f={"value": 2.0}, points=[]),
    ],
)
def test_the_checks_notice_a_wrong_result(spoil):
    exercise = next(draw_problems(1, 0))._replace(task="extrema", f="x**4 + y**4 - 4*x*y + 2", variables="xy")
    exercise = exercise._replace(constraints=(), options=())
    result, problem = exercise.work().to_dict(), Numerical(exercise)
    spoil(result)
    with pytest.raises(AssertionError):
        check_completeness(exercise, result, problem)
        check_optima(result, problem)
        check_kinds(result, problem)
