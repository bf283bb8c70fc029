"""Judge a result's JSON on a dense grid. This shares no code with the product, the referee included."""

import re

import numpy as np

NAMES = {"abs": np.abs, "ln": np.log, "max": np.maximum, "pi": np.pi}
NAMES |= {name: getattr(np, name) for name in ("sqrt", "cbrt", "sin", "cos", "exp")}
HOLDS = {"<=": np.less_equal, ">=": np.greater_equal, "<": np.less, ">": np.greater, "=": np.equal}
SLACK = 1e-6


class Oracle:
    def __init__(self, problem, variables, letters):
        self.problem, self.variables, self.letters = problem, variables, letters

    def value(self, formula, x):
        """NaN outside the domain. A cube root is real."""
        code = re.sub(r"(x|\(x[-+]\d\))\^\((\d)/3\)", r"cbrt(\1)^\2", formula).replace("^", "**")
        x = np.asarray(x, dtype=float)
        with np.errstate(all="ignore"):
            return eval(code, NAMES | self.letters | dict(zip(self.variables, x, strict=True))) + 0 * x[0]

    def f(self, x):
        return self.value(self.problem.f, x)

    def gaps(self, x):
        return [(self.value(f"{a} - ({b})", x), sign) for a, sign, b in self.problem.relations]

    def feasible(self, x, slack=0):
        inside = np.isfinite(self.f(x))
        for gap, sign in self.gaps(x):
            inside = inside & (HOLDS[sign](gap, 0) | (("=" in sign) & (abs(gap) <= slack)))
        return inside

    def grid(self, centre=0, reaches=(4, 64)):
        """Feasible points. Where there is an equation, they are found by bisection between neighbours."""
        count, found = 2049 if len(self.variables) == 1 else 65, []
        for reach in reaches:
            axes = np.array(np.meshgrid(*[np.linspace(-reach, reach, count)] * len(self.variables)))
            x = axes.reshape(len(axes), -1) + np.reshape(centre, (-1, 1))
            found.append(x[:, self.feasible(x)])
            for a, _, b in (relation for relation in self.problem.relations if relation[1] == "="):
                for step in np.eye(len(x)) * 2 * reach / (count - 1):
                    found.append(self._crossings(f"{a} - ({b})", x, x + step[:, None]))
        return np.hstack(found)

    def _crossings(self, gap, low, high):
        crossing = self.value(gap, low) * self.value(gap, high) < 0
        low, high = low[:, crossing], high[:, crossing]
        for _ in range(45):
            middle = (low + high) / 2
            same = self.value(gap, middle) * self.value(gap, low) > 0
            low, high = np.where(same, middle, low), np.where(same, high, middle)
        inside = np.isfinite(self.f(low))
        for level, sign in self.gaps(low):
            inside &= sign == "=" or HOLDS[sign](level, 0)
        return low[:, inside]

    def number(self, entry):
        if entry["value"] is not None:
            return entry["value"]
        with np.errstate(all="ignore"):
            names = NAMES | {"log": np.log, "Abs": np.abs, "E": np.e}
            return float(eval(entry["form"], names | {name: np.float64(x) for name, x in self.letters.items()}))

    def point(self, entries):
        return np.array(list(map(self.number, entries)))

    def is_compact(self):
        """The generators' bounded sets lie well within 30 of the origin, and their functions have no pole."""
        grid = self.grid(reaches=(4, 32, 1024))
        return all("=" in sign for _, sign, _ in self.problem.relations) and grid.size and abs(grid).max() < 30


def faults(problem, data, page):
    """What is false in the result."""
    check = {"extrema": of_extrema, "hessian": of_hessian, "solve": of_descent, "search": of_search}[problem.task]
    # A page that assumes something of a letter says nothing of the whole values that it leaves out.
    letters = [x for x in problem.letters if "working assumes" not in page or x["a"] not in (0, 1)]
    return [fault for values in letters for fault in check(Oracle(problem, data["variables"], values), data, page)]


def of_extrema(oracle, data, page):
    grid = oracle.grid()
    if data["status"] == "infeasible":
        yield from ["a feasible point exists"] if grid.size else []
        return
    if re.search(r"x ≥ 0 and y ≥ 0\b", page) and "sqrt(x*y)" in oracle.problem.f:
        # The page says that it takes both factors under the root to be non-negative.
        oracle.problem = oracle.problem._replace(
            relations=(*oracle.problem.relations, ("x", ">=", "0"), ("y", ">=", "0"))
        )
        grid = oracle.grid()
    for point in data["points"]:
        yield from of_point(oracle, point)
    for name, sense in (("minimum", 1), ("maximum", -1)):
        found = data[name]
        if found == "none" and oracle.is_compact():
            yield f"the set is compact, so there is a {name}"
        elif isinstance(found, dict) and grid.size:
            best = oracle.number(found["f"])
            if (sense * oracle.f(grid)).min() < sense * best - SLACK * (1 + abs(best)):
                yield f"the {name} {best} is beaten"


def of_point(oracle, point):
    x, value = oracle.point(point["x"]), oracle.number(point["f"])
    # At the edge of a root's domain, the point as a float may lie just outside.
    nearby = x[:, None] + np.random.default_rng(0).normal(size=(len(x), 30)) * 1e-13 * np.arange(30)
    if not (oracle.feasible(nearby, 1e-9) & (abs(oracle.f(nearby) - value) < 1e-3 * (1 + abs(value)))).any():
        yield f"{x} is not feasible with the value {value}"
    if sense := {"minimum": 1, "maximum": -1}.get(point["kind"]):
        close = [oracle.grid(x, (reach,)) for reach in (2**-10, 2**-16)]
        if all(near.size and (sense * (oracle.f(near) - value)).min() < -1e-11 * (1 + abs(value)) for near in close):
            yield f"{x} is no local {point['kind']}"


def of_hessian(oracle, data, page):
    verdict, grid = data["convexity"], oracle.grid(reaches=(4,))
    senses = [sense for sense, word in ((1, "convex"), (-1, "concave")) if word in verdict or verdict == "affine"]
    a, b = (grid[:, np.random.default_rng(seed).integers(grid.shape[1], size=3000)] for seed in (0, 1))
    for end in (b, a + (b - a) / 64, np.vstack([a[:1], b[1:]]), np.vstack([b[:1], a[1:]])):
        gap = (oracle.f(a) + oracle.f(end)) / 2 - oracle.f((a + end) / 2)
        both = oracle.feasible(end)
        if any((~(sense * gap[both] >= -1e-9)).any() for sense in senses):
            yield f"a chord shows that it is not {verdict}"
        if "strictly" in verdict and (gap[both & (abs(a - end).max(axis=0) > 0.5)] == 0).any():
            yield "it is linear along a chord"
    if data.get("hessian_at"):
        x, h = oracle.point(data["x"]), 1e-4
        for axis, row in enumerate(data["hessian_at"]):
            for step in (np.eye(len(x))[axis] * side * h for side in (1, -1)):
                second = (oracle.f(x) - 2 * oracle.f(x + step) + oracle.f(x + 2 * step)) / h**2
                if abs(second - oracle.number(row[axis])) > 0.6 + 0.01 * abs(second):
                    yield f"the second derivative is about {second}"


def of_descent(oracle, data, page):
    options, x = oracle.problem.options, oracle.point(data["result"]["x"])
    if "for ever and has no" in page:
        steps = 10.0 ** np.arange(-2, 7)
        values = oracle.f(x[:, None] - oracle.point(data["result"]["gradient"])[:, None] * steps)
        if not (np.diff(values) < 0).all():
            yield "φ does not fall for ever"
    if data["status"] == "diverged" and growth(oracle, options) <= 1 + 1e-9:
        yield "the iteration is stable"


def growth(oracle, options):
    """The spectral radius of a fixed-step iteration on a quadratic form in two variables."""
    one, t = np.eye(2), options["step"]
    hessian = np.array([[oracle.f(a + b) - oracle.f(a) - oracle.f(b) for a in one] for b in one])
    sweep = (one - t * np.diag([0, 1]) @ hessian) @ (one - t * np.diag([1, 0]) @ hessian)
    heavy_ball = np.block([[1.9 * one - t * hessian, -0.9 * one], [one, 0 * one]])
    matrices = {"steepest": one - t * hessian, "newton": (1 - t) * one, "coordinate": sweep, "momentum": heavy_ball}
    return max(abs(np.linalg.eigvals(matrices[options["method"]])))


def of_search(oracle, data, page):
    if data["status"] == "converged" and "an end of the interval" not in page:
        x, accuracy = oracle.point(data["result"]["x"])[0], oracle.problem.options["accuracy"]
        changes = np.diff(oracle.f([np.linspace(x - 4 * accuracy, x + 4 * accuracy, 81)]))
        if (changes > 0).all() or (changes < 0).all():
            yield f"f is monotone round {x}"


def is_full(problem, data, page):
    """Whether an extrema or hessian problem has its whole answer; None for the other tasks."""
    if problem.task == "hessian":
        return data["convexity"] != "undecided" or "exactly if" in page.rpartition("Answer")[2]
    if problem.task == "extrema":
        sought = [name for name in ("minimum", "maximum") if not problem.text.startswith(("min ", "max "))]
        sought = sought or [f"{problem.text[:3]}imum"]
        return data["status"] == "infeasible" or all(data[name] is not None for name in sought)
    return None
