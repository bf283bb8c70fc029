"""The bridge between written formulas and SymPy expressions."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import sympy

from ..numbers.functions import RATIONAL_AT, sympy_value
from ..numbers.number import Number
from .expression import Call, Constant, Expr, Letter, Name, Neg, Num, Power, Product, Quotient, Sum, walk
from .pieces import Pieces, extreme

_TO_SYMPY = {name: getattr(sympy, name) for name in RATIONAL_AT} | {"abs": sympy.Abs}
_FROM_SYMPY = {function: name for name, function in _TO_SYMPY.items()}
_RELATIONS = {
    frozenset(signs): getattr(sympy, name)
    for name, signs in {"Gt": {1}, "Ge": {0, 1}, "Lt": {-1}, "Le": {-1, 0}, "Eq": {0}, "Ne": {-1, 1}}.items()
}
_PROVABLE_SIZE = 120
_PROVABLE_DIGITS = 12


class Unsupported(ValueError):
    """A SymPy expression that holds something no formula can."""


def symbol(name: str) -> Any:
    return sympy.Symbol(name, real=True)


def to_sympy(expr: Expr, values: Mapping[str, Any] | None = None) -> Any:
    parts = [to_sympy(part, values) for part in expr.parts]
    match expr:
        case Num(value):
            return sympy_value(value)
        case Name(name):
            return values[name] if values else symbol(name)
        case Letter(name):
            return symbol(name)
        case Constant(name):
            return sympy.E if name == "e" else sympy.pi
        case Call(function):
            return _TO_SYMPY[function](*parts)
        case Pieces("max" | "min" as style, _, _, None):
            return (sympy.Max if style == "max" else sympy.Min)(*parts[: len(expr.values)])
        case Pieces(_, _, conditions):
            tests = [[_RELATIONS[test.signs](to_sympy(test.gap, values), 0) for test in piece] for piece in conditions]
            return sympy.Piecewise(*[(part, sympy.And(*piece)) for part, piece in zip(parts, tests, strict=False)])
        case Sum():
            return sympy.Add(*parts)
        case Product():
            return sympy.Mul(*parts)
        case Neg():
            return -parts[0]
        case Quotient():
            return parts[0] / parts[1]
    return sympy.Pow(*parts)


def from_sympy(expr: Any) -> Expr:
    if not isinstance(expr, sympy.Expr):
        raise Unsupported(type(expr).__name__)
    if expr.is_Symbol:
        return Name(expr.name)
    if expr in (sympy.pi, sympy.E):
        return Constant("pi" if expr == sympy.pi else "e")
    if expr.is_Add:
        return Sum(*[from_sympy(term) for term in expr.as_ordered_terms()])
    if expr.is_Rational or expr.is_Float:
        return Neg(_number(-expr)) if expr < 0 else _number(expr)
    if expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational and expr.exp < 0):
        return _product(expr)
    if expr.is_Pow:
        return Power(from_sympy(expr.base), from_sympy(expr.exp))
    if expr.func is sympy.sign:
        # Not 0 at 0, as SymPy has it: that would let a kink pass for a stationary point.
        inner = from_sympy(expr.args[0])
        return Quotient(inner, Call("abs", inner))
    if expr.func in (sympy.Max, sympy.Min):
        return extreme("max" if expr.func is sympy.Max else "min", list(map(from_sympy, expr.args)))
    if expr.func in _FROM_SYMPY:
        return Call(_FROM_SYMPY[expr.func], from_sympy(expr.args[0]))
    raise Unsupported(type(expr).__name__)


def _number(number: Any) -> Num:
    if number.is_Rational:
        return Num(Number(Fraction(int(number.p), int(number.q))))
    written = Decimal(str(number)).normalize()
    if abs(written.adjusted()) > 4_000:
        return Num(Number(written))
    return Num(Number(Fraction(written)), max(0, -int(written.as_tuple().exponent)))


def _product(expr: Any) -> Expr:
    coefficient, rest = expr.as_coeff_Mul()
    if coefficient.is_negative:
        return Neg(from_sympy(-expr))
    above = [] if coefficient == 1 else [from_sympy(coefficient)]
    below = []
    for factor in rest.as_ordered_factors():
        if factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
            below.append(from_sympy(sympy.Pow(factor.base, -factor.exp)))
        else:
            above.append(from_sympy(factor))
    top, bottom = (part[0] if len(part) == 1 else Product(*part) for part in (above or [_number(sympy.S.One)], below))
    return Quotient(top, bottom) if below else top


def is_small(*formulas: Expr) -> bool:
    """Whether these are short and exact, so that exact work on them is sure to be quick."""
    return sum(formula.size for formula in formulas) <= _PROVABLE_SIZE and all(
        node.value.fits(_PROVABLE_DIGITS) for formula in formulas for node in walk(formula) if isinstance(node, Num)
    )
