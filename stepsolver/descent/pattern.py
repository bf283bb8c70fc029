"""The general pattern of a descent: its update rule and, for a quadratic, the k-th iterate and what follows from it.

All is derived from f, the start point and the step. The iterates of the run are not looked at.
"""

from collections.abc import Callable, Sequence
from contextlib import suppress
from math import prod
from typing import NamedTuple

from ..algebra.letters import Letters
from ..algebra.linear import Matrix, Vector, apply, eigenvalues, minus, norm, plus, scaled, solve
from ..algebra.objective import Objective, Quadratic
from ..formulas.expression import (
    Call,
    Expr,
    Name,
    Neg,
    Num,
    Power,
    Product,
    Quotient,
    Sum,
    substitute,
    sum_of,
    summands,
    whole,
)
from ..formulas.literals import literal
from ..formulas.simplify import add, multiply
from ..numbers import functions
from ..numbers.forms import TooLong
from ..numbers.identities import length
from ..numbers.number import HALF, ONE, ZERO, Number, Undefined, Unsettled, dot
from ..numbers.signs import NONZERO, POSITIVE, Condition
from .records import Problem

# The index inside formulas. No variable can be called this; the notation chooses its letter.
INDEX = "@"
_MOST_VARIABLES = 4
_LONGEST_EIGENVALUE = 16
_LONGEST_RULE = 120
_MOST_DOUBLINGS = 200


class Mode(NamedTuple):
    """A part of the error that each iteration multiplies by `ratio`. Where `ratio` is 1, it is added each time."""

    eigenvalue: Number
    ratio: Number
    part: Vector


class FixedSteps(NamedTuple):
    """X_k = base + Σ ratioᵏ·part."""

    base: Vector
    modes: tuple[Mode, ...]

    @property
    def has_centre(self) -> bool:
        """Whether `base` is a stationary point."""
        return all(mode.ratio != 1 for mode in self.modes)


class Zigzag(NamedTuple):
    """Two exact steps multiply X − X* by `ratio`. `errors` are X₀ − X* and X₁ − X*."""

    optimum: Vector
    errors: tuple[Vector, Vector]
    ratio: Number


class StepRange(NamedTuple):
    """Of a definite quadratic, by the sizes of its eigenvalues. `largest` is None if the letters leave it open."""

    sizes: Vector
    largest: Number | None
    smallest: Number | None
    best: Number | None
    rate: Number | None

    @property
    def limits(self) -> list[Number]:
        """A step converges if it is below all of these."""
        return [2 / size for size in ([self.largest] if self.largest else self.sizes)]


class Count(NamedTuple):
    """‖∇f‖ is `first` times at most `ratio` every `period` iterations; `needed` is the first k below the tolerance."""

    first: Number
    ratio: Number
    period: int
    needed: int | None = None
    norms: Vector = ()


class Pattern(NamedTuple):
    rule: tuple[Expr, ...] | None = None
    eigenvalues: Vector = ()
    derivation: FixedSteps | Zigzag | None = None
    # X_k for k ≥ 1; for a zigzag whose formula is not simple, that of even and of odd k in `halves`.
    iterate: tuple[Expr, ...] | None = None
    halves: tuple[tuple[Expr, ...], ...] = ()
    steps: StepRange | None = None
    effort: Count | None = None
    # With letters: what must be positive, and what must not be 0, for all this to hold.
    positive: Vector = ()
    nonzero: Vector = ()
    # A factor of the error in each iteration whose size is above 1.
    growth: Number | None = None

    @property
    def holds_at_start(self) -> bool:
        found = self.derivation
        if isinstance(found, Zigzag):
            return 0 not in found.ratio.signs
        return found is not None and all(0 not in mode.ratio.signs for mode in found.modes)

    @property
    def slowest(self) -> Number | None:
        """The size of the factor that rules in the end, if the fixed steps converge and never land exactly."""
        if not isinstance(self.derivation, FixedSteps) or any(m.ratio.conditions for m in self.derivation.modes):
            return None
        size = max(abs(mode.ratio) for mode in self.derivation.modes)
        return size if size and size < 1 else None

    @property
    def assumptions(self) -> list[Condition[Number]]:
        return [*[Condition(x, POSITIVE) for x in self.positive], *[Condition(x, NONZERO) for x in self.nonzero]]


def general_pattern(problem: Problem) -> Pattern | None:
    options, quadratic = problem.options, problem.objective.quadratic
    plain = not (options.scale or problem.direction) and options.gradient == "exact" and options.round is None
    if options.schedule or options.own["fallback"]:
        return None
    if not plain or len(problem.start) > _MOST_VARIABLES or not _move_of(problem):
        return None
    if options.unit_direction and problem.line_search.is_fixed:
        return Pattern(_unit_rule(problem)) if problem.method.is_steepest else None
    # An exact search reaches the same points along unit directions.
    pattern = Pattern(_rule(problem))
    with suppress(TooLong, Unsettled):
        pattern = _of_quadratic(problem, quadratic, pattern) if quadratic else pattern
    return pattern if pattern.rule or pattern.iterate or pattern.steps else None


def _steepest_move(objective: Objective, x: Vector, problem: Problem) -> Vector:
    return scaled(problem.options.step * -problem.sign, objective.gradient(x))


def _newton_move(objective: Objective, x: Vector, problem: Problem) -> Vector:
    move, free = solve(objective.hessian(x), objective.gradient(x))
    if move is None or free:
        raise Undefined("division")
    return scaled(-problem.options.step, move)


def _exact_move(objective: Objective, x: Vector, problem: Problem) -> Vector:
    if not objective.quadratic or len(x) > 2:
        raise TooLong
    g = objective.gradient(x)
    return scaled(-dot(g, g) / dot(g, apply(objective.quadratic.matrix, g)), g)


def _move_of(problem: Problem) -> Callable[[Objective, Vector, Problem], Vector] | None:
    """One iteration as a formula, for the directions and steps that have one."""
    method, search = problem.method, problem.line_search
    if method.is_steepest:
        return _steepest_move if search.is_fixed else _exact_move if search.is_exact else None
    return _newton_move if method.is_newton and search.is_fixed else None


def _rule(problem: Problem) -> tuple[Expr, ...] | None:
    """One iteration from a point whose coordinates are letters."""
    objective, options = problem.objective, problem.options
    letters = problem.conditions or Letters(())
    x = tuple(Number(letters.letter(name)) for name in objective.variables)
    exact_search = problem.line_search.is_exact
    if exact_search and not _is_bowl(problem):
        return None
    with suppress(TooLong, Unsettled, Undefined):
        if objective.expr.size <= _LONGEST_RULE and (move_of := _move_of(problem)):
            move = move_of(objective, x, problem)
            rule = tuple(map(literal, plus(x, move)))
            if sum(entry.size for entry in rule) <= _LONGEST_RULE:
                return rule
    if not problem.method.is_steepest or exact_search:
        return None
    step = literal(options.step * -problem.sign)
    return tuple(
        add(Name(name), *[multiply(step, term) for term in summands(slope)])
        for name, slope in zip(objective.variables, objective.partials, strict=True)
    )


def _unit_rule(problem: Problem) -> tuple[Expr, ...] | None:
    objective = problem.objective
    if sum(partial.size for partial in objective.partials) * len(objective.variables) > _LONGEST_RULE / 2:
        return None
    squares = sum_of([Power(partial, whole(2)) for partial in objective.partials])
    size = Call("abs", objective.partials[0]) if len(objective.partials) == 1 else Power(squares, Num(HALF))
    step = literal(problem.options.step * -problem.sign)
    pairs = zip(objective.variables, objective.partials, strict=True)
    return tuple(Sum(Name(name), Product(step, Quotient(partial, size))) for name, partial in pairs)


def _is_bowl(problem: Problem) -> bool:
    quadratic = problem.objective.quadratic
    roots = eigenvalues(quadratic.matrix) if quadratic else ()
    return bool(roots) and all(problem.sign in root.value.signs for root in roots)


def _of_quadratic(problem: Problem, quadratic: Quadratic, pattern: Pattern) -> Pattern:
    options, gradient = problem.options, problem.objective.gradient(problem.start)
    values = tuple(dict.fromkeys(root.value for root in eigenvalues(quadratic.matrix)))
    sizes, bowl = scaled(problem.sign, values), _is_bowl(problem)
    surds = [x.form for x in values if x.form and x.conditions and x.form.has_radical]
    if any(length(form) > _LONGEST_EIGENVALUE * (2 if problem.line_search.is_exact else 1) for form in surds):
        # The k-th iterate would fill pages: sooner with a fixed step, whose formula holds the eigenvalues.
        return pattern
    pattern = pattern._replace(eigenvalues=values)
    if bowl and problem.method.is_steepest:
        pattern = pattern._replace(steps=_step_range(sizes), positive=tuple(s for s in sizes if len(s.signs) > 1))
    if not any(gradient):
        return pattern
    if problem.line_search.is_exact:
        return _zigzag(problem, quadratic.matrix, gradient, pattern) if bowl else pattern
    if problem.method.is_newton:
        error, free = solve(quadratic.matrix, gradient)
        modes = [] if error is None or free else [(Mode(ONE, ONE - options.step, error), gradient)]
    else:
        modes = _modes(quadratic.matrix, values, gradient, options.step * problem.sign)
    return _fixed_steps(problem, modes, pattern) if modes else pattern


def _step_range(sizes: Vector) -> StepRange:
    try:
        smallest, largest = min(sizes), max(sizes)
    except Unsettled:
        # Of two, the order does not matter to their sum.
        return StepRange(sizes, None, None, Number(2) / (sizes[0] + sizes[1]) if len(sizes) == 2 else None, None)
    return StepRange(
        sizes, largest, smallest, Number(2) / (smallest + largest), (largest - smallest) / (largest + smallest)
    )


def _modes(matrix: Matrix, values: Vector, gradient: Vector, step: Number) -> list[tuple[Mode, Vector]]:
    """Each mode with its share of the first gradient, which Lagrange's projector Π(A − μI)/(λ − μ) picks out."""
    modes = []
    for value in values:
        share = gradient
        for other in values:
            if other is not value:
                share = scaled(ONE / (value - other), minus(apply(matrix, share), scaled(other, share)))
        if any(share):
            modes.append((Mode(value, ONE - step * value, scaled(ONE / value if value else -step, share)), share))
    return modes


def _fixed_steps(problem: Problem, shares: Sequence[tuple[Mode, Vector]], pattern: Pattern) -> Pattern:
    modes, base = tuple(mode for mode, _ in shares), problem.start
    for mode in modes:
        base = minus(base, mode.part) if mode.eigenvalue else base
    terms = [(mode.part, _power(mode.ratio) if mode.eigenvalue else Name(INDEX)) for mode in modes if mode.ratio]
    count = None
    growth = next((mode.ratio for mode in modes if (mode.ratio * mode.ratio - 1).signs == POSITIVE), None)
    with suppress(Unsettled):
        rate = max(abs(mode.ratio) for mode in modes)
        if rate and growth is None and -1 in (rate - 1).signs:
            squares = [(mode.ratio * mode.ratio, dot(share, share)) for mode, share in shares]
            count = _count(problem, rate, 1, lambda k: sum((r.in_decimals() ** k * s for r, s in squares), ZERO))
    numbers = [*base, *(x for mode in modes for x in (mode.ratio, *mode.part))]
    return pattern._replace(
        derivation=FixedSteps(base, modes),
        iterate=_formulas(base, terms),
        effort=count,
        nonzero=_poles(numbers),
        growth=growth,
    )


def _zigzag(problem: Problem, matrix: Matrix, gradient: Vector, pattern: Pattern) -> Pattern:
    """A step depends only on the direction of the error, so once that direction recurs, all does."""
    first = solve(matrix, gradient).particular
    assert first is not None
    errors, gradients = [first], [gradient]
    while len(errors) < 3 and any(g := gradients[-1]):
        bent = apply(matrix, g)
        step = dot(g, g) / dot(g, bent)
        errors.append(minus(errors[-1], scaled(step, g)))
        gradients.append(minus(g, scaled(step, bent)))
    axis = next(place for place, entry in enumerate(first) if entry)
    ratio = errors[-1][axis] / first[axis]
    if any(minus(errors[-1], scaled(ratio, first))):
        return pattern
    optimum, second, k = minus(problem.start, first), errors[1], Name(INDEX)
    pattern = pattern._replace(
        derivation=Zigzag(optimum, (first, second), ratio), nonzero=_poles([*optimum, *first, *second, ratio])
    )
    if not ratio:
        return pattern._replace(iterate=tuple(map(literal, optimum)))
    squares = [dot(g, g) for g in gradients[:2]]
    count = _count(problem, ratio, 2, lambda k: ratio.in_decimals() ** (k - k % 2) * squares[k % 2])
    by_parity = tuple(_formulas(optimum, [(error, _power(ratio))]) for error in (first, second))
    if rate := _square_root(ratio):
        # (1 ± (−1)ᵏ)/2 picks out the even and the odd k.
        parts = [scaled(HALF, plus(first, scaled(ONE / rate * side, second))) for side in (1, -1)]
        terms = [(parts[0], _power(rate)), (parts[1], _power(-rate))]
        if _poles([x for part in parts for x in part]) in ((), pattern.nonzero):
            is_mixed = any(a and b for a, b in zip(*parts, strict=True))
            return pattern._replace(
                iterate=_formulas(optimum, terms), halves=by_parity if is_mixed else (), effort=count
            )
    parity = [Quotient(Sum(whole(1), term), whole(2)) for term in (_power(-ONE), Neg(_power(-ONE)))]
    halves = [_power(ratio, Quotient(top, whole(2))) for top in (k, Sum(k, Neg(whole(1))))]
    return pattern._replace(
        iterate=_formulas(optimum, [(e, Product(p, h)) for e, p, h in zip(errors, parity, halves, strict=False)]),
        halves=by_parity,
        effort=count,
    )


def _square_root(square: Number) -> Number | None:
    """A root of either sign, where there is one without a root sign."""
    form = square.form
    size, factors = form.factors if form else (square.value, [])
    if not square.exact or size < 0 or any(count % 2 for _, count in factors):
        return None
    root = functions.quick_sqrt(Number(size))
    halved = [Number(form.part(factor)) ** (count // 2) for factor, count in factors] if form else []
    return prod(halved, start=root) if root.exact else None


def _count(problem: Problem, ratio: Number, period: int, square: Callable[[int], Number]) -> Count | None:
    """`square(k)` is ‖∇f(X_k)‖², which falls from each k to k + `period`."""
    count, tolerance = Count(norm(problem.objective.gradient(problem.start)), ratio, period), problem.options.tol
    if problem.conditions:
        return count
    if problem.options.stop != "gradient":
        return None
    firsts = []
    for offset in range(period):
        low, high = -1, 0
        for _ in range(_MOST_DOUBLINGS):
            if square(high * period + offset) < tolerance * tolerance:
                break
            low, high = high, 2 * high + 1
        else:
            return None
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (low, middle) if square(middle * period + offset) < tolerance * tolerance else (middle, high)
        firsts.append(high * period + offset)
    needed = min(firsts)
    norms = tuple(functions.quick_sqrt(square(k)) for k in (needed - 1, needed)) if needed else ()
    return count._replace(needed=needed, norms=norms) if needed else None


def _poles(numbers: Sequence[Number]) -> Vector:
    return tuple(
        dict.fromkeys(Number(pole) for x in numbers if x.conditions for pole in x.conditions.zeros((ONE / x).value))
    )


def _power(base: Number, exponent: Expr = Name(INDEX)) -> Expr:  # noqa: B008
    return Power(literal(base), exponent)


def _formulas(base: Vector, terms: Sequence[tuple[Vector, Expr]]) -> tuple[Expr, ...]:
    """base + Σ vector·formula, coordinate by coordinate."""

    def term(size: Number, formula: Expr) -> Expr:
        written = literal(size)
        if isinstance(written, Neg) or (isinstance(written, Num) and size.sign < 0):
            return Neg(term(-size, formula))
        return formula if size.exact and size == 1 else Product(written, formula)

    rows = [
        ([literal(start)] if start else []) + [term(vector[axis], formula) for vector, formula in terms if vector[axis]]
        for axis, start in enumerate(base)
    ]
    return tuple(sum_of(row) for row in rows)


def indexed_by(formulas: Sequence[Expr], name: str) -> tuple[Expr, ...]:
    return tuple(substitute(formula, {INDEX: Name(name)}) for formula in formulas)
