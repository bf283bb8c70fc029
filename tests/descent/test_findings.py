"""Each finding, held against SymPy's derivatives and NumPy's eigenvalues; and endings that were once false."""

import random
import re
from collections import Counter

import numpy as np
import pytest
import sympy

from stepsolver import StepsolverError, solve
from stepsolver.descent import findings

from ..support import prose

TERMS = (
    "{u}**2 {u}**2 {u}**2 ({u}-{v})**2 {u}*{v} {u} {u}**3 {u}**4 {u}**4 ({u}*{v}-1)**2 {u}**2*{v} cos({u}) exp({u}) "
    "log(1+{u}**2) Abs({u}) Abs({u}-{v})"
)


def problems(count):
    draw = random.Random(0)
    for _ in range(count):
        names = [f"x{i}" for i in range(1, draw.choice([1, 1, 2, 2, 2, 3, 4, 5]) + 1)]
        shapes = TERMS.split()[: draw.choice([6, 14, 16])]
        pairs = [(name, draw.choice(names)) for name in [*names, *draw.choices(names, k=draw.randint(0, 2))]]
        f = " + ".join(f"{draw.choice([1, 1, 2, 3, -1])}*{draw.choice(shapes).format(u=u, v=v)}" for u, v in pairs)
        options = {"x0": [draw.choice([0, 0, 0, 1, -1, 2]) for _ in names], "vars": names, "max_iter": 12}
        options |= {"method": draw.choice(["steepest", "newton", "bfgs"]), "maximize": draw.random() < 0.15}
        yield f, options | {"stop": draw.choice(["gradient", "gradient", "step", "value"])}


class Oracle:
    def __init__(self, text, names):
        symbols = sympy.symbols(names, real=True)
        f = sympy.sympify(text, dict(zip(names, symbols, strict=True)))
        self.polynomial = f.is_polynomial() and sympy.Poly(f, *symbols).total_degree() <= 2
        hessian = sympy.hessian(f, symbols).replace(sympy.DiracDelta, lambda *_: 0)
        self.f, self.gradient, self.hessian = (
            sympy.lambdify([symbols], formula) for formula in (f, [f.diff(x) for x in symbols], hessian)
        )

    def eigenvalues(self, x):
        return np.linalg.eigvalsh(np.array(self.hessian(x), dtype=float))


def floats(values):
    return np.array([float(value) for value in values])


def assert_holds(found, oracle, last, sign, names):
    if where := getattr(found, "where", None):
        x = floats(where.x)
        assert np.allclose(oracle.gradient(x), 0, atol=1e-9) and float(where.f) == pytest.approx(oracle.f(x), abs=1e-9)
        assert not where.near or not where.distance or float(where.distance) <= 0.5 + np.linalg.norm(last) / 9
        assert (
            where.distance is None
            or where.free
            or float(where.distance) == pytest.approx(np.linalg.norm(last - x), abs=1e-9)
        )
        spectrum = oracle.eigenvalues(x)
        low, high = np.sign(spectrum[[0, -1]].round(9))
    if curvature := getattr(found, "curvature", None):
        matrix = np.array(oracle.hessian(x), dtype=float)
        assert not curvature.eigenvalues or np.allclose(floats(curvature.eigenvalues), spectrum)
        minors = [np.linalg.det(matrix[:n, :n]) for n in range(1, len(curvature.minors) + 1)]
        assert np.allclose(floats(curvature.minors), minors)
    match found:
        case findings.Classified():
            signs = {"minimum": (1, 1), "maximum": (-1, -1), "saddle": (-1, 1)}
            assert (low, high) == signs[findings.nature(curvature)]
        case findings.GlobalOptimum():
            assert oracle.polynomial and np.sign(low + high) == (1 if findings.nature(curvature) == "minimum" else -1)
            assert len(where.free) == np.sum(abs(spectrum) < 1e-9)
        case findings.GlobalSaddle():
            assert oracle.polynomial and (low, high) == (-1, 1)
        case findings.NotAnOptimum():
            assert float(found.eigenvalue) == pytest.approx(spectrum[::sign][0]) and float(found.eigenvalue) * sign < 0
        case findings.Undecided():
            assert (low if sign > 0 else high) == 0
        case findings.NoStationaryPoint():
            a, b = np.array(oracle.hessian(last), dtype=float), np.array(oracle.gradient(0 * last), dtype=float)
            assert oracle.polynomial and np.linalg.matrix_rank(a) < np.linalg.matrix_rank(np.column_stack([a, b]))
        case findings.Escape():
            moved = last + 1e-7 * found.side * np.eye(len(last))[names.index(found.variable)]
            assert (oracle.f(moved) - oracle.f(last)) * sign < 0
        case findings.CornerOptimum():
            assert all((oracle.f(last + step) - oracle.f(last)) * sign > 0 for step in (-1e-7, 1e-7))


def test_findings_of_random_problems():
    seen = Counter()
    for f, options in problems(260):
        try:
            solution = solve(f, **options)
        except StepsolverError:
            continue
        found, sign = solution._source.conclusion.finding, -1 if options["maximize"] else 1
        seen[type(found).__name__] += 1
        if found is not None:
            print(f, options, found)
            assert_holds(found, Oracle(f, options["vars"]), floats(solution.x), sign, options["vars"])
        if solution.kind not in (None, "inconclusive"):
            assert found.where.near and findings.nature(found.curvature) == solution.kind
    kinds = "Classified GlobalOptimum GlobalSaddle NotAnOptimum Undecided NoStationaryPoint Escape CornerOptimum"
    assert all(seen[kind] for kind in kinds.split()), seen


@pytest.mark.parametrize(
    ("f", "options", "said", "unsaid"),
    [
        ("y^4-x^2", {"x0": "0,1"}, "negative eigenvalue −2. .* is not a minimum", "cannot say"),
        ("(x y-1)^2", {"x0": "2,1", "method": "newton"}, "Hessian there is singular", "saddle|another start"),
        ("ln(1+x^2)", {"x0": 2, "method": "newton"}, "not settling", "maximum|approximation"),
        ("x^3", {"x0": 1, "method": "newton"}, "stationary point x\\* = 0.* cannot say", "local minimum"),
        ("abs(x)+3x+x^2", {"x0": 0}, "is not a minimum", "may be"),
        ("abs(x)", {"x0": 0}, "so it is a local minimum", "cannot tell"),
        ("abs(x)+abs(y)", {"x0": "0,0"}, "cannot tell", "is a local"),
        ("abs(x-1)+abs(y+2)", {"x0": "0,0"}, "t₀ = 1, and is then constant up to 2", "changes sign"),
        ("x^3-3x", {"x0": 3, "line_search": "golden"}, "leaves out the trials.* minimum of φ at 1/12", " 30 "),
        ("x^3-3x", {"x0": 3, "line_search": "parabola"}, "1/12", "no step to take"),
        ("x^2+10y^2", {"x0": "0.01,0.001", "stop": "step"}, "as an approximation", "no sign"),
        ("x^2+y", {"x0": "1,1", "stop": "value"}, "hence no minimum", "approximation"),
        ("x^2", {"x0": 0.02, "line_search": "fixed", "step": 0.9, "round": 2, "tol": 0.001},
         "rounding makes", "overshoots"),
        ("x^2", {"x0": 1, "line_search": "fixed", "step": 1, "round": 2}, "overshoots", "rounding makes"),
        ("x^3-x^2+y^2", {"x0": "0.1,0", "method": "newton", "line_search": "armijo", "iterations": 1},
         "Q₀ =.* S₀ =", "S₀ = .* S₀ = −∇"),
        ("x^2+3y^2", {"x0": "6,3", "stop": "value"}, "not shrinking: in iteration 50 it was about 0.7788", "max-iter"),
        ("0.001x^2+0.002y^2", {"x0": "10,5"}, "still about 11.1803 from it.*--tol.*-n", "approximation"),
        ("x^3-2x+2", {"x0": 0, "method": "newton"}, "Since f″\\(x₀\\) = 0", "Hessian"),
        ("x^4+y^4+x^2 y^3", {"x0": "0,0"}, "the zero matrix", "so it is zero"),
        ("x^4+2y^2+3", {"x0": "0,0"}, "even powers with positive coefficients, so f ≥ 3.*global minimum", "cannot say"),
        ("x^4-y^6", {"x0": "0,0"}, "cannot say", "global"),
        ("x^4+(y^2-1)^4", {"x0": "0,0"}, "not a minimum", "global"),
        ("e^x-3x", {"x0": 1, "method": "newton", "iterations": 3}, "≈ 1.098625.*= ln\\(3\\).*global", "local"),
        ("x-ln(x)", {"x0": "0.5", "method": "newton", "iterations": 4}, "x\\* = 1.*strictly convex.*global", "local"),
        ("x^4-x^2+x", {"x0": -1, "method": "newton"}, "local minimum", "global"),
        ("3(w-2)^2", {"x0": -1, "line_search": "fixed", "step": "0.1", "iterations": 4}, "w₄ = 1.9232", "from here on"),
        ("x^(5/2)+x y", {"x0": "0,0"}, "does not apply", "saddle"),
    ],
)  # fmt: skip
def test_sentences(f, options, said, unsaid):
    text = prose(solve(f, **options))
    assert re.search(said, text) and not re.search(unsaid, text), text


@pytest.mark.parametrize(
    ("f", "start", "least"), [("|x-1| + |x-3|", "0", 2), ("max(0,|x|-1)^2 + max(0,|y|-1)^2", "3,2", 0)]
)
def test_interpolation_settles_on_a_flat_minimum(f, start, least):
    solution = solve(f, start, line_search="parabola", iterations=1)
    assert solution.f == least and "do not settle" not in prose(solution)


def test_the_analysis_claims_only_what_holds_of_this_run():
    assert "does not apply" not in prose(solve("x^2 + 3y^2", "0,0", analysis=True))
    # Along unit directions t₂ = t₀/4 here.
    assert "depends only on the direction" not in prose(solve("x^2 + 3y^2", "3,1", analysis=True, unit_direction=True))
    assert "To reach" not in prose(solve("x^2 + 10y^2", "10,1", analysis=True, stop="error", tol=0.5))
    assert "no short formula" in prose(solve("x^2 + 2y^2 + 5z^2", "1,1,1", analysis=True))
