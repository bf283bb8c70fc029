"""Convergence analysis: the Hessian's spectrum, the rate that it predicts, and the rate observed."""

from itertools import pairwise
from typing import NamedTuple

from ..algebra.linear import Matrix, Vector, apply, diagonal, eigenvalues, scaled
from ..algebra.objective import Quadratic
from ..algebra.roots import Root
from ..formulas.expression import Expr, Quotient
from ..numbers.functions import sqrt
from ..numbers.number import Number, Undefined, content, dot
from .conclusion import Conclusion
from .records import Problem, Run

_LARGEST_FORMULA = 4


class Spectrum(NamedTuple):
    """`largest` and `smallest` are in size. `condition` is None for a singular matrix."""

    matrix: Matrix
    eigenvalues: tuple[Root, ...]
    largest: Number
    smallest: Number
    condition: Number | None


class Scaling(NamedTuple):
    factors: Vector
    weights: Matrix
    before: Spectrum
    after: Spectrum


class Observation(NamedTuple):
    """`ratio` is the share of the error in f left by iteration k, and `slope` is ∇f(X_{k+1})·S_k."""

    k: int
    error: Number | None
    ratio: Number | None
    slope: Number | None
    # S_k·S_{k+1}
    turn: Number | None


class Analysis(NamedTuple):
    spectrum: Spectrum | None
    # The condition number that steepest descent feels, and its bound on the ratio of errors.
    condition: Number | None
    bound: Number | None
    step_formula: Expr | None
    observations: tuple[Observation, ...]
    # Every step of the run is an exact one of steepest descent, so that the bound holds for it.
    is_exact_steepest: bool
    last_error: Number | None = None


def spectrum(matrix: Matrix) -> Spectrum:
    roots = eigenvalues(matrix)
    sizes = sorted(abs(root.value) for root in roots)
    return Spectrum(matrix, roots, sizes[-1], sizes[0], sizes[-1] / sizes[0] if sizes[0] else None)


def scaling(problem: Problem) -> Scaling | None:
    weights = problem.weights
    if weights is None:
        return None
    hessian = problem.objective.hessian(problem.start)
    after = tuple(
        tuple(h * sqrt(a * b) for h, b in zip(row, weights, strict=True))
        for row, a in zip(hessian, weights, strict=True)
    )
    return Scaling(tuple(map(sqrt, weights)), diagonal(weights), spectrum(hessian), spectrum(after))


def analyse(run: Run, conclusion: Conclusion, rescaled: Scaling | None) -> Analysis:
    problem, options = run.problem, run.problem.options
    try:
        found = spectrum(problem.objective.hessian(run.last.x))
    except Undefined:
        found = None
    plain = problem.method.is_steepest and problem.line_search.is_exact and options.gradient == "exact"
    condition = bound = formula = optimum = None
    quadratic = problem.objective.quadratic
    if found and quadratic and conclusion.optimum:
        optimum = conclusion.optimum.f
        condition = (rescaled.after if rescaled else found).condition
        if condition is not None:
            bound = (condition - 1) * (condition - 1) / ((condition + 1) * (condition + 1))
        if plain and not (options.scale or options.unit_direction) and 1 < len(problem.start) <= _LARGEST_FORMULA:
            formula = _step_formula(quadratic, problem)
    undisturbed = plain and options.round is None and not problem.direction
    last_error = None if optimum is None else abs(run.last.f - optimum)
    return Analysis(found, condition, bound, formula, _observations(run, optimum), undisturbed, last_error)


def _observations(run: Run, optimum: Number | None) -> tuple[Observation, ...]:
    directions = [iteration.direction.vector for iteration in run.iterations if iteration.direction]
    rows = []
    for k, (start, end) in enumerate(pairwise(run.points)):
        error = None if optimum is None else abs(start.f - optimum)
        ratio = abs(end.f - optimum) / error if error and optimum is not None else None
        try:
            slope = dot(run.problem.objective.gradient(end.x), directions[k])
        except Undefined:
            slope = None
        turn = dot(directions[k], directions[k + 1]) if k + 1 < len(directions) else None
        rows.append(Observation(k, error, ratio, slope, turn))
    return tuple(rows)


def _step_formula(quadratic: Quadratic, problem: Problem) -> Expr:
    """gᵀg/gᵀAg for g = Ax + b, multiplied out."""
    a, b, _ = quadratic

    def times_a(matrix: Matrix) -> Matrix:
        return tuple(apply(a, row) for row in matrix)

    # Each is half of gᵀg or gᵀAg, in the form ½xᵀMx + vᵀx + c.
    ab = apply(a, b)
    forms = [(times_a(a), ab, dot(b, b) / 2), (times_a(times_a(a)), apply(a, ab), dot(b, ab) / 2)]
    common = content(
        number
        for matrix, linear, constant in forms
        for number in (
            *(x / 2 if i == j else x for i, row in enumerate(matrix) for j, x in enumerate(row)),
            *linear,
            constant,
        )
    )
    factors = (Number(1) / common, Number(problem.sign) / common)
    top, bottom = (
        Quadratic(tuple(scaled(factor, row) for row in matrix), scaled(factor, linear), constant * factor)
        for factor, (matrix, linear, constant) in zip(factors, forms, strict=True)
    )
    return Quotient(top.formula(problem.objective.variables), bottom.formula(problem.objective.variables))
