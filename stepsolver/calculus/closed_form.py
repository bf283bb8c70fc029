"""Exact forms a + b·c of irrational numbers, where c is a square root, a logarithm, a power of e, or π."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import isqrt
from typing import NamedTuple

import mpmath

from . import functions
from .evaluate import Evaluator, constant_value
from .expression import Call, Constant, Expr, Neg, Num, Power, Product, Quotient, Sum, walk
from .number import HALF, ONE, ZERO, Number, Undefined, nearby_fraction
from .polynomial import POLYNOMIALS, NotPolynomial, Polynomial, content
from .simplify import add, multiply
from .symbolic import is_small, proves_zero

# A longer form tells a reader less than its decimal does.
_DIGITS = 6
_LARGEST_RADICAND = 10**12


class ClosedForm(NamedTuple):
    offset: Number
    scale: Number
    constant: Expr

    @property
    def value(self) -> Number:
        return self.offset + self.scale * constant_value(self.constant)

    @property
    def is_short(self) -> bool:
        numbers = [part.value for part in self.constant.parts if isinstance(part, Num)]
        return all(number.fits(_DIGITS) for number in (self.offset, self.scale, *numbers))

    def affine(self, offset: Number, scale: Number) -> ClosedForm:
        return ClosedForm(offset + scale * self.offset, scale * self.scale, self.constant)

    @property
    def expr(self) -> Expr:
        """The form over one denominator."""
        if not self.scale:
            return Num(self.offset)
        common = content((self.offset, self.scale, ONE))
        top = add(Num(self.offset / common), multiply(Num(self.scale / common), self.constant))
        if common == 1:
            return top
        bottom = Num(ONE / common)
        return Neg(Quotient(top.parts[0], bottom)) if isinstance(top, Neg) else Quotient(top, bottom)


def square_root(square: Number) -> ClosedForm | None:
    """√square as a short surd with its square factors taken out; None if it is rational or long."""
    ratio = square.fraction
    if ratio is None or square.decimal or ratio <= 0:
        return None
    common = isqrt(ratio.denominator)
    outside, inside = Fraction(1, common), ratio.numerator
    if common * common != ratio.denominator:
        outside, inside = Fraction(1, ratio.denominator), ratio.numerator * ratio.denominator
    if inside > _LARGEST_RADICAND or isqrt(inside) ** 2 == inside:
        return None
    for factor in range(2, 1000):
        if factor * factor > inside:
            break
        while inside % (factor * factor) == 0:
            inside //= factor * factor
            outside *= factor
    surd = ClosedForm(ZERO, Number(outside), Power(Num(Number(inside)), Num(HALF)))
    return surd if surd.is_short else None


def quadratic_roots(polynomial: Polynomial) -> list[ClosedForm]:
    """The irrational real roots of a quadratic, in order, if they are short."""
    c, b, a = polynomial.coefficients
    surd = square_root(b * b - a * c * 4)
    if surd is None:
        return []
    roots = [surd.affine(-b / (a * 2), Number(side) / abs(a * 2)) for side in (-1, 1)]
    return roots if all(root.is_short for root in roots) else []


def identify_root(expr: Expr, name: str, root: Number) -> Number | ClosedForm | None:
    """The exact form of a numerical root of `expr`: guessed from its digits, then proved by substitution."""
    if not is_small(expr):
        return None
    guess = nearby_fraction(root.real)
    if guess is not None and proves_zero(expr, {name: Num(Number(guess))}):
        return Number(guess)
    for form in _guesses(expr, name, root):
        if form.is_short and abs(form.value - root).real < root.real.scaleb(-14):
            written = Sum(Num(form.offset), Product(Num(form.scale), form.constant))
            if proves_zero(expr, {name: written}):
                return form
    return None


def _guesses(expr: Expr, name: str, root: Number) -> Iterator[ClosedForm]:
    along = Evaluator(POLYNOMIALS, {name: Polynomial(ZERO, ONE)})
    for node in walk(expr):
        if isinstance(node, Call) and node.names:
            try:
                argument = along(node.argument)
                if argument.degree != 1:
                    continue
                start, rate = argument.coefficients
                for form in _argument_guesses(node.function, argument(root)):
                    yield form.affine(-start / rate, ONE / rate)
            except (NotPolynomial, Undefined):
                continue
    if abs(root.real.adjusted()) < 6:
        with mpmath.workdps(40):
            relation = mpmath.findpoly(mpmath.mpf(str(root.real)), 2, maxcoeff=10**6, maxsteps=500)
        if relation and len(relation) == 3:
            yield from quadratic_roots(Polynomial(*[Number(int(c)) for c in reversed(relation)]))


def _argument_guesses(function: str, argument: Number) -> Iterator[ClosedForm]:
    """Forms that the argument of a function takes when the function's value is simple."""

    def rational(value: Decimal) -> list[Number]:
        guess = nearby_fraction(value, 30)
        return [Number(guess)] if guess else []

    if function in ("exp", "sinh", "cosh", "tanh"):
        for multiple in range(1, 7):
            for value in rational(functions.call("exp", abs(argument) * multiple).real):
                yield ClosedForm(ZERO, Number(Fraction(argument.sign, multiple)), Call("ln", Num(value)))
    elif function == "ln":
        for value in rational(functions.call("ln", argument).real):
            yield ClosedForm(ZERO, ONE, Constant("e") if value == 1 else Call("exp", Num(value)))
    elif function in ("sin", "cos", "tan"):
        for value in rational((argument / functions.constant("pi")).real):
            yield ClosedForm(ZERO, value, Constant("pi"))
