"""What a student works out from the numbers on a line, so that the printer can show enough digits of them.

Templates see this module as `calculator`, and hand one of its functions to `show.keyed`. An input that is not
shown, or is shown in full, comes as a plain Decimal.
"""

from collections.abc import Sequence
from decimal import Decimal

from ...algebra import linear
from ...algebra.linear import Matrix, Vector
from ...algebra.polynomial import POLYNOMIALS, Polynomial
from ...descent.directions.adam import step_of
from ...descent.searches import golden, secant
from ...formulas.evaluate import NUMBERS, Evaluator
from ...formulas.expression import Expr
from ...numbers.number import ONE, Number, dot

norm, minus, chord_root, golden_ratio = linear.norm, linear.minus, secant.chord_root, golden.golden_ratio


def moved(start: Vector, step: Number | Decimal, direction: Vector) -> Vector:
    return linear.plus(start, linear.scaled(step if isinstance(step, Number) else Number(step), direction))


def repeated_move(old: Vector, new: Vector) -> Vector:
    return linear.minus(linear.scaled(2, new), old)


def blend(old: Vector, sample: Vector, weight: Decimal) -> Vector:
    return moved(sample, weight, linear.minus(old, sample))


def adam(first: Vector, second: Vector, epsilon: Decimal, sign: int) -> Vector:
    return linear.scaled(-sign, step_of(first, second, Number(epsilon)))


def newton(x: Number, first: Number, second: Number) -> Number:
    return x - first / second


def golden_points(low: Number, high: Number, length: Number, ratio: Number) -> Vector:
    return high - length / ratio, low + length / ratio


def inner_points(low: Number, high: Number, length: Number, top: int, bottom: int) -> Vector:
    return shared_points(low, high, length, Number(top) / bottom)


def shared_points(low: Number, high: Number, length: Number, share: Number) -> Vector:
    return low + length * share, high - length * share


def ratio(top: Number, bottom: Number) -> Number:
    return top / bottom


def divided(vector: Vector, by: Number) -> Vector:
    return linear.scaled(ONE / by, vector)


def downhill(matrix: Matrix, gradient: Vector, sign: int) -> Vector:
    return linear.scaled(-sign, linear.apply(matrix, gradient))


def by_inverse(determinant: Number, adjugate: Matrix, right: Vector) -> Vector:
    return divided(linear.apply(adjugate, right), determinant)


def quadratic_form(vector: Vector, matrix: Matrix, bent: Vector) -> tuple[Number, Number]:
    """vᵀAv in its two stages."""
    return dot(vector, linear.apply(matrix, vector)), dot(vector, bent)


def combination(first: Matrix, terms: Sequence[tuple[Number, Matrix]]) -> Matrix:
    return linear.combination([(ONE, first), *terms])


def slope(after: Number, before: Number, end: Number, start: Number) -> Number:
    """Of a chord."""
    return (after - before) / (end - start)


def difference(ahead: Number, behind: Number, width: Decimal) -> Number:
    return (ahead - behind) / Number(width)


def relative_change(new: Number, old: Number) -> Number:
    return abs((new - old) / old if old else new)


def leading_coefficient(value: Number, origin: Number, initial_slope: Number, t: Number) -> Number:
    """Of the parabola with this value and slope at 0, and `value` at t."""
    return (value - origin - initial_slope * t) / (t * t)


def vertex(initial_slope: Number, leading: Number) -> Number:
    return -initial_slope / (leading * 2)


def bound(condition: Number) -> Number:
    return ((condition - 1) / (condition + 1)) ** 2


def values(formulas: Sequence[Expr], variables: Sequence[str], point: Vector) -> Vector:
    return tuple(map(Evaluator(NUMBERS, dict(zip(variables, point, strict=True))), formulas))


def along(formula: Expr, variables: Sequence[str], coordinates: Sequence[Polynomial]) -> Polynomial:
    return Evaluator(POLYNOMIALS, dict(zip(variables, coordinates, strict=True)))(formula)


def chain_rule(gradient: Sequence[Polynomial | Expr], direction: Vector) -> Polynomial:
    """Where φ is a polynomial, a component that is none meets a 0 in the direction."""
    terms = [g * Polynomial(s) for g, s in zip(gradient, direction, strict=True) if isinstance(g, Polynomial)]
    return sum(terms, Polynomial())


def root(polynomial: Polynomial, near: Decimal) -> Number:
    """By one step of Newton's method from the true root."""
    t = Number(near)
    return t - polynomial(t) / polynomial.derivative()(t)


def chord_vertex(left: Number, middle: Number, slope: Number, leading: Number) -> Number:
    return (left + middle) / 2 - slope / (leading * 2)


def diagonal_of(matrix: Matrix) -> Vector:
    return tuple(row[place] for place, row in enumerate(matrix))


def divided_each(tops: Vector, bottoms: Vector) -> Vector:
    return tuple(top / bottom for top, bottom in zip(tops, bottoms, strict=True))
