"""The Taylor polynomial at a point, where a formula for the Hessian may fail."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction
from math import factorial, prod

import sympy

from ..algebra.beside import without_bars_near_zero
from ..algebra.limits import T, growth
from ..algebra.linear import Definiteness, Matrix, Vector, definiteness
from ..algebra.smoothness import singular_parts
from ..algebra.terms import FAILURES, derivative_of, simplest
from ..algebra.values import value_at
from ..errors import StepsolverError, TooHard
from ..formulas.bridge import Sym, fraction
from ..formulas.expression import Expr, Name, Neg, Power, Product, Sum, power_of, sum_of, whole
from ..formulas.literals import literal
from ..numbers.number import ZERO, Number, Undefined
from ..records import Record
from .program import Program

_MOST_DERIVATIVES = 220


class Derivative(Record):
    """By the variables of these `axes`, in ascending order."""

    axes: tuple[int, ...]
    formula: Sym
    value: Number

    @property
    def divisor(self) -> int:
        return prod(map(factorial, Counter(self.axes).values()))


class Taylor(Record):
    """`negligible` are terms of f with a kink at the point, which vanish faster than the square of the distance."""

    x: Vector
    f: Number
    gradient: Vector
    shape: Definiteness | None
    taylor: Expr
    negligible: Sym | None = None
    order: int = 2
    # For an order other than 2: each derivative up to it that is not 0 throughout.
    derivatives: tuple[Derivative, ...] = ()
    # For f in pieces: the one that was expanded, and whether others meet it at the point.
    piece: Sym | None = None
    on_a_join: bool = False


class NoTaylor(Record):
    """f has no second derivative along the axis of `variable`. If that is None, nothing is established.

    With `on_a_join`, the pieces that meet at the point give different polynomials.
    """

    variable: Sym | None
    on_a_join: bool = False


def expand(program: Program, x: Vector, order: int = 2) -> Taylor | NoTaylor:
    if order != 2:
        with suppress(Undefined):
            return _of_any_order(program, x, order)
        second = expand(program, x) if order > 2 else None
        return second if isinstance(second, NoTaylor) else NoTaylor(None)
    with suppress(Undefined):
        # Formulas that have a value at the point are continuous there, so f has these derivatives.
        return _taylor(program, x, None)
    with suppress(TooHard, Undefined):
        rough = [term for term in sympy.Add.make_args(program.f) if not _is_smooth_at(program, term, x)]
        if rough and all(_order(program, term, x) > 2 for term in rough):
            return _taylor(program, x, sympy.Add(*rough))
    return NoTaylor(next((axis for axis in program.symbols if _fails_along(program, x, axis)), None))


def _of_any_order(program: Program, x: Vector, order: int) -> Taylor:
    at, found = program.values(x), [Derivative((), program.f, program.value(x))]
    # The list grows as it is read.
    for known in found:
        for axis in range(max(known.axes, default=0), len(x)) if len(known.axes) < order else ():
            formula = simplest(derivative_of(known.formula, program.symbols[axis]))
            if formula != 0:
                found.append(Derivative((*known.axes, axis), formula, value_at(formula, at)))
        if len(found) > _MOST_DERIVATIVES:
            raise StepsolverError(f"The polynomial needs more than {_MOST_DERIVATIVES} derivatives. Lower --order.")
    steps, terms = [_offset(name, value) for name, value in zip(program.names, x, strict=True)], []
    for one in found:
        powers = tuple(power_of(steps[axis], Fraction(count)) for axis, count in Counter(one.axes).items())
        if one.value:
            terms.append(_term(one.value / one.divisor, powers))
    slopes = {one.axes: one.value for one in found}
    gradient, shape = tuple(slopes.get((axis,), ZERO) for axis in range(len(x))), None
    if order > 2:
        shape = definiteness(_derivatives(program, program.f, x)[1])
    return Taylor(x, found[0].value, gradient, shape, sum_of(terms), None, order, tuple(found))


def _taylor(program: Program, x: Vector, negligible: Sym | None) -> Taylor:
    gradient, hessian = _derivatives(program, program.f if negligible is None else program.f - negligible, x)
    value = program.value(x)
    polynomial = _polynomial(program.names, x, value, gradient, hessian)
    return Taylor(x, value, gradient, definiteness(hessian), polynomial, negligible)


def _derivatives(program: Program, f: Sym, x: Vector) -> tuple[Vector, Matrix]:
    at = program.values(x)
    gradient = tuple(value_at(simplest(entry), at) for entry in program.gradient(f))
    return gradient, tuple(tuple(value_at(simplest(entry), at) for entry in row) for row in program.hessian(f))


def _is_smooth_at(program: Program, expr: Sym, x: Vector) -> bool:
    return all(value_at(part.expr, program.values(x)) for part in singular_parts(expr))


def _order(program: Program, expr: Sym, x: Vector) -> Fraction:
    """An n for which it is at most a multiple of rⁿ, and its gradient of rⁿ⁻¹, at a small distance r from the point."""
    if _is_smooth_at(program, expr, x):
        if value_at(expr, program.values(x)):
            return Fraction(0)
        gradient, hessian = _derivatives(program, expr, x)
        return Fraction(1 if any(gradient) else 2 if any(map(any, hessian)) else 3)
    if expr.is_Add:
        return min(_order(program, part, x) for part in expr.args)
    # u²|u| vanishes as |u|³ does.
    exponents: dict[Sym, Sym] = {}
    rough = set()
    for factor in sympy.Mul.make_args(expr):
        base, exponent = factor.as_base_exp()
        base = base.args[0] if isinstance(base, sympy.Abs) else base
        exponents[base] = exponents.get(base, 0) + exponent
        if not _is_smooth_at(program, factor, x):
            rough.add(base)
    orders = [
        _order_of_root(program, base, exponent, x) if base in rough else _order(program, base**exponent, x)
        for base, exponent in exponents.items()
    ]
    return sum(orders, Fraction(0))


def _order_of_root(program: Program, base: Sym, exponent: Sym, x: Vector) -> Fraction:
    if not exponent.is_Rational or exponent < 0 or not _is_smooth_at(program, base, x):
        raise TooHard
    # A root or a modulus has no gradient where its argument is 0, so that must be at the point alone.
    gradient, hessian = _derivatives(program, base, x)
    is_isolated = any(gradient) if len(x) == 1 else not any(gradient) and definiteness(hessian).definite
    if exponent <= 1 and not is_isolated:
        raise TooHard
    return _order(program, base, x) * fraction(exponent)


def _fails_along(program: Program, x: Vector, axis: Sym) -> bool:
    """Whether a first or second derivative along the axis is shown to be infinite, or to differ on the two sides."""
    start = dict(zip(program.symbols, map(program.formula, x), strict=True))
    limits: list[list[Number]] = []
    for side in (1, -1):
        limits.append([])
        with suppress(*FAILURES):
            along = program.f.xreplace(start | {axis: start[axis] + side * T})
            along = without_bars_near_zero(along, program.assumptions, program.letters)
            if along.has(sympy.I):
                continue
            for _ in range(2):
                along = derivative_of(along, T) * side
                try:
                    limits[-1].append(value_at(simplest(along), {**program.letters, T.name: ZERO}))
                except Undefined:
                    # Were the derivative before it to have a finite slope at 0, this one could not tend to infinity.
                    if growth(along.xreplace({T: 1 / T}), program.assumptions).infinite_sign:
                        return True
                    break
    return any(0 not in (right - left).signs for right, left in zip(*limits, strict=False))


def _polynomial(names: Sequence[str], x: Vector, f: Number, gradient: Vector, hessian: Matrix) -> Expr:
    steps = [_offset(name, value) for name, value in zip(names, x, strict=True)]
    parts: list[tuple[Number, tuple[Expr, ...]]] = [(f, ())]
    parts += [(slope, (step,)) for slope, step in zip(gradient, steps, strict=True)]
    for i, row in enumerate(hessian):
        parts.append((row[i] / 2, (Power(steps[i], whole(2)),)))
        parts += [(row[j], (steps[i], steps[j])) for j in range(i + 1, len(row))]
    return sum_of([_term(coefficient, factors) for coefficient, factors in parts if coefficient])


def linear_part(names: Sequence[str], x: Vector, gradient: Vector) -> Expr:
    """The terms of first order."""
    terms = zip(gradient, names, x, strict=True)
    return sum_of([_term(slope, (_offset(name, at),)) for slope, name, at in terms if slope])


def _offset(name: str, value: Number) -> Expr:
    if not value:
        return Name(name)
    negative = not value.conditions and value.sign < 0
    return Sum(Name(name), literal(-value) if negative else Neg(literal(value)))


def _term(coefficient: Number, factors: tuple[Expr, ...]) -> Expr:
    if not factors:
        return literal(coefficient)
    negative = not coefficient.conditions and coefficient.sign < 0
    size = -coefficient if negative else coefficient
    parts = [*([] if size == 1 else [literal(size)]), *factors]
    product = Product(*parts) if len(parts) > 1 else parts[0]
    return Neg(product) if negative else product
