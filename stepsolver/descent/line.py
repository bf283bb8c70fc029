"""φ(t) = f(X + tS): all that a line search sees."""

from decimal import Decimal
from functools import cached_property
from typing import Any

from ..algebra.linear import Vector, apply, in_decimals, norm, plus, scaled
from ..algebra.objective import Objective
from ..algebra.polynomial import POLYNOMIALS, NotPolynomial, Polynomial
from ..algebra.roots import real_roots
from ..formulas.derivative import Differentiator
from ..formulas.evaluate import INTERVALS, NUMBERS, Evaluator, degrees
from ..formulas.expression import Expr, Name, Neg, Num, Product, Sum, sum_of, summands
from ..formulas.literals import literal
from ..formulas.simplify import add, multiply, with_like_terms_joined
from ..numbers.interval import Interval
from ..numbers.number import ONE, ZERO, Number, Undefined, dot

# The step's name inside formulas. No variable can be called this; the notation chooses its letter.
STEP = "#"
_DOMAIN_CHECKS = 400
_HIGHEST_INNER_DEGREE = 6


class Line:
    """`sign` is +1 when minimizing and −1 when maximizing, so a search always lowers sign·φ.

    `k` is that of the iteration, and `replaced` says that the direction is not the method's own.
    """

    def __init__(
        self, objective: Objective, x: Vector, direction: Vector, sign: int, k: int = 0, replaced: bool = False
    ) -> None:
        self.k, self.replaced = k, replaced
        self.objective = objective
        self.x = x
        self.direction = direction
        self.sign = sign
        self.coordinates = tuple(map(Polynomial, x, direction))
        self._along = Evaluator(POLYNOMIALS, dict(zip(objective.variables, self.coordinates, strict=True)))
        self._differentiate = Differentiator(STEP)
        self._clear_to, self._blocked = Decimal(0), False

    def __reduce__(self) -> tuple[Any, ...]:
        return Line, (self.objective, self.x, self.direction, self.sign, self.k, self.replaced)

    def point(self, t: Number) -> Vector:
        return plus(self.x, scaled(t, self.direction))

    @cached_property
    def polynomial(self) -> Polynomial | None:
        if self.objective.quadratic:
            curvature = dot(self.direction, self.bent_direction)
            return Polynomial(self.objective.value(self.x), self.initial_slope, curvature / 2)
        return self._polynomial(self.objective.expr)

    @cached_property
    def bent_direction(self) -> Vector:
        """HS, the rate at which the gradient changes along the line at X."""
        return apply(self.objective.hessian(self.x), self.direction)

    @cached_property
    def expr(self) -> Expr:
        return self._restricted(self.objective.expr)

    @cached_property
    def slope_expr(self) -> Expr:
        return with_like_terms_joined(self._differentiate(self.expr))

    @cached_property
    def curvature_expr(self) -> Expr:
        return self._differentiate(self.slope_expr)

    @property
    def gradient(self) -> tuple[Polynomial | Expr, ...]:
        """∇f(X + tS), for the chain rule."""
        if self.objective.quadratic:
            return tuple(map(Polynomial, self._initial_gradient, self.bent_direction))
        return tuple(self._polynomial(partial) or self._restricted(partial) for partial in self.objective.partials)

    @cached_property
    def initial_slope(self) -> Number:
        try:
            return dot(self._initial_gradient, self.direction)
        except Undefined:
            # Finite differences can start a line on a kink that it runs along.
            return self.at(ZERO)(self.slope_expr)

    @cached_property
    def _initial_gradient(self) -> Vector:
        return self.objective.gradient(self.x)

    @cached_property
    def horizon(self) -> Number:
        """The longest step that a numerical search tries."""
        return (norm(in_decimals(self.x)) + 1) * 10**12 / norm(in_decimals(self.direction))

    def at(self, t: Number) -> Evaluator[Number]:
        return Evaluator(NUMBERS, {STEP: t})

    def over(self, low: Decimal, high: Decimal) -> Evaluator[Interval]:
        ranges: dict[Expr, Interval] = {}
        if high.is_finite():
            for node, polynomial, turns in self._inner_polynomials:
                ranges[node] = Interval(*[polynomial(Number(t)).real for t in (low, high, *turns) if low <= t <= high])
        return Evaluator(INTERVALS, {STEP: Interval(low, high)}, ranges)

    @cached_property
    def _inner_polynomials(self) -> list[tuple[Expr, Polynomial, list[Decimal]]]:
        """Sums such as t² − 2t + 1, with their turning points. Bounded term by term they would seem to pass below 0."""
        expand = Evaluator(POLYNOMIALS, {STEP: Polynomial(ZERO, ONE)})
        found: list[tuple[Expr, Polynomial, list[Decimal]]] = []
        for node, degree in degrees(self.expr).items():
            if isinstance(node, Sum) and degree is not None and 2 <= degree <= _HIGHEST_INNER_DEGREE:
                polynomial = expand(node)
                found.append(
                    (node, polynomial, [root.value.real for root in real_roots(polynomial.derivative(), None)])
                )
        return found

    def value(self, t: Number) -> Number | None:
        """φ(t), or None where it is undefined or lies beyond a pole or a gap in the domain."""
        if self.polynomial and self.polynomial.degree <= 2:
            return self.polynomial(t)
        try:
            value = self.objective.value(self.point(t))
        except Undefined:
            return None
        if not self.polynomial and t.real > self._clear_to and not self._blocked:
            self._clear_to = self._defined_until(self._clear_to, t.real)
            self._blocked = self._clear_to < t.real
        return value if self.polynomial or t.real <= self._clear_to else None

    def is_better(self, value: Number | None, other: Number | None) -> bool:
        return value is not None and (other is None or (value - other).sign == -self.sign)

    def is_defined_on(self, low: Decimal, high: Decimal) -> bool:
        return self._defined_until(low, high) == high

    def _defined_until(self, start: Decimal, end: Decimal) -> Decimal:
        """How far from `start` towards `end` φ is shown to be defined."""
        shortest = (end - start).scaleb(-30)
        pending = [end]
        for _ in range(_DOMAIN_CHECKS):
            try:
                self.over(start, pending[-1])(self.expr)
                start = pending.pop()
            except Undefined:
                pending.append((start + pending[-1]) / 2)
            if not pending or pending[-1] - start <= shortest:
                break
        return start

    def assume_defined_to(self, t: Number) -> None:
        """Spare `value` its check for poles up to t, where the caller has made its own."""
        self._clear_to = t.real

    def _polynomial(self, expr: Expr) -> Polynomial | None:
        try:
            return self._along(expr)
        except (NotPolynomial, Undefined):
            return None

    def _restricted(self, expr: Expr) -> Expr:
        """`expr` on the line, with its linear parts worked out and nothing else expanded."""
        restricted: dict[Expr, Expr] = {}
        for node, degree in degrees(expr).items():
            line = self._polynomial(node) if node.names and degree is not None and degree <= 1 else None
            if not node.names:
                restricted[node] = node
            elif line:
                start, rate = (*line.coefficients, ZERO)[:2]
                restricted[node] = add(
                    literal(start.in_decimals() if rate.decimal else start), multiply(literal(rate), Name(STEP))
                )
            else:
                rebuilt = node.rebuilt(*[restricted[part] for part in node.parts])
                restricted[node] = _tidied(rebuilt)
        return restricted[expr]


def _tidied(expr: Expr) -> Expr:
    """Work out the numbers in one operation, cancelling nothing that could hide a pole."""
    if not expr.names:
        try:
            value = Evaluator(NUMBERS, {})(expr)
        except Undefined:
            return expr
        decimal = any(isinstance(part, Num) and part.value.decimal for part in expr.parts)
        return add(literal(value)) if value.rational or decimal else expr
    if isinstance(expr, Sum):
        terms = [term for part in expr.parts for term in summands(part)]
        linear = [term for term in terms if _is_monomial(term)]
        place, joined = terms.index(linear[0]) if linear else 0, add(*linear)
        terms = [term for term in terms if not _is_monomial(term)]
        if not (isinstance(joined, Num) and not joined.value):
            terms[place:place] = summands(joined)
        return sum_of(terms) if terms else joined
    if isinstance(expr, Neg) and isinstance(expr.parts[0], Neg):
        return expr.parts[0].parts[0]
    if isinstance(expr, Product):
        signs = sum(isinstance(part, Neg) for part in expr.parts)
        factors = [part.parts[0] if isinstance(part, Neg) else part for part in expr.parts]
        factors = [inner for part in factors for inner in (part.parts if isinstance(part, Product) else (part,))]
        coefficient = multiply(*[part for part in factors if isinstance(part, Num)])
        factors = [part for part in factors if not isinstance(part, Num)]
        if not (isinstance(coefficient, Num) and coefficient.value == 1):
            factors.insert(0, coefficient)
        product = Product(*factors) if len(factors) > 1 else factors[0]
        return Neg(product) if signs % 2 else product
    return expr


def _is_monomial(expr: Expr) -> bool:
    """A number, or a multiple of the step."""
    return isinstance(expr, Num | Name) or (isinstance(expr, Neg | Product) and all(map(_is_monomial, expr.parts)))
