"""Random problems for penalty and dual, set against SciPy and the methods' definitions in NumPy."""

import numpy as np
import pytest
import sympy
from scipy import optimize

from ..proof.optimality_problems import draw_constrained
from .test_against_scipy import Numerical

EXERCISES = list(draw_constrained(60, 7))
_USUAL_FACTORS = {"exterior": 10, "barrier": 0.1, "inverse-barrier": 0.1}


def values(numbers):
    return np.array([number["value"] for number in numbers])


class Definition(Numerical):
    """What each round minimizes, and the multipliers after it."""

    def __init__(self, exercise):
        super().__init__(exercise)
        self.options = dict(exercise.options)
        self.sense, self.method = -1 if "maximize" in self.options else 1, self.options.get("method")
        self.is_equation = np.array([is_equation for _, is_equation in self.gs])

    def levels(self, x):
        return np.array([float(g(x)) for g, _ in self.gs])

    def cut(self, numbers):
        return np.where(self.is_equation, numbers, np.maximum(numbers, 0))

    def added(self, x, w, u):
        g = self.levels(x)
        slack = -g[~self.is_equation]
        if "barrier" in self.method and (slack <= 0).any():
            return 1e30
        return {
            "exterior": lambda: w * np.sum(self.cut(g) ** 2),
            "barrier": lambda: -w * np.sum(np.log(slack)),
            "inverse-barrier": lambda: w * np.sum(1 / slack),
            "multipliers": lambda: np.sum(self.cut(u + 2 * w * g) ** 2 - u**2) / (4 * w),
            "uzawa": lambda: u @ g,
        }[self.method]()

    def after(self, x, w, u):
        g = self.levels(x)
        with np.errstate(all="ignore"):
            return {
                "exterior": self.cut(2 * w * g),
                "barrier": -w / g,
                "inverse-barrier": w / g**2,
                "multipliers": self.cut(u + 2 * w * g),
                "uzawa": self.cut(u + w * g),
            }[self.method]

    def minimized(self, function, start, holds_equations=False):
        equations = [{"type": "eq", "fun": g} for g, is_equation in self.gs if is_equation and holds_equations]
        settings = {"method": "SLSQP", "constraints": equations, "options": {"ftol": 1e-14, "maxiter": 300}}
        with np.errstate(all="ignore"):
            return optimize.minimize(lambda x: float(function(x)), start, **settings)

    def best(self):
        """The best value of f that SciPy finds at a feasible point."""
        with np.errstate(all="ignore"):
            ends = [self.descended(self.sense, start) for start in self.starts(4)]
        ends = [getattr(end, "x", end) for end in ends]
        return min((self.sense * float(self.f(x)) for x in ends if self.is_feasible(x)), default=np.inf)


def is_convex(exercise):
    return "(" in exercise.f.removeprefix("-(")


@pytest.mark.parametrize("exercise", [x for x in EXERCISES if x.task == "penalty"], ids=str)
def test_each_round_is_the_minimizer(exercise):
    data, own = exercise.work().to_dict(), Definition(exercise)
    mu = float(sympy.Rational(own.options.get("mu", own.options.get("step"))))
    multipliers, is_barrier = np.zeros(len(own.gs)), "barrier" in own.method
    assert len(data["rounds"]) == 3
    for one in data["rounds"]:
        weight = mu / 2 if "half" in own.options else mu

        def penalized(x, weight=weight, multipliers=multipliers):
            return own.sense * own.f(x) + own.added(x, weight, multipliers)

        assert one["x"] is not None or not is_convex(exercise)
        if one["x"] is not None:
            x = values(one["x"])
            start = np.zeros(len(x)) if is_convex(exercise) else x
            found = own.minimized(penalized, start, is_barrier)
            assert found.fun >= penalized(x) - 1e-6
            assert own.minimized(penalized, x, is_barrier).x == pytest.approx(x, abs=1e-4)
            assert one["f"]["value"] == pytest.approx(own.f(x))
            kept = ~own.is_equation if is_barrier else slice(None)
            after = values(one["multipliers"])
            assert after[kept] == pytest.approx(own.after(x, weight, multipliers)[kept], rel=1e-6, abs=1e-7)
            multipliers = after if own.method not in _USUAL_FACTORS else multipliers
        mu *= _USUAL_FACTORS.get(own.method, 1)
    if is_convex(exercise):
        assert own.sense * data["limit"]["f"]["value"] == pytest.approx(own.best(), abs=1e-5)
    if data["path"]:
        end = {"mu": sympy.Integer(10) ** (-30 if is_barrier else 30)}
        far = [float(sympy.sympify(text).subs(end).evalf(80)) for text in data["path"]]
        assert not is_convex(exercise) or far == pytest.approx(values(data["limit"]["x"]), abs=1e-6)


@pytest.mark.parametrize("exercise", [x for x in EXERCISES if x.task == "dual" and is_convex(x)], ids=str)
def test_the_dual_function_is_the_least_value_of_the_lagrangian(exercise):
    data, own = exercise.work().to_dict(), Definition(exercise)
    best = values(data["multipliers"])
    for u in (best, best + 0.5, best * 2 + 0.1) if data["dual"] else (best,):
        lowest = own.minimized(lambda x, u=u: own.sense * own.f(x) + u @ own.levels(x), np.zeros(len(own.symbols))).fun
        formula = data["dual"] or data["value"]["value"]
        claimed = sympy.sympify(formula).subs({f"u{i}": value for i, value in enumerate(u, 1)})
        assert float(claimed) == pytest.approx(own.sense * lowest, abs=1e-5)
    assert own.sense * data["value"]["value"] == pytest.approx(own.best(), abs=1e-5)
    assert data["gap"]["exact"] == "0"
