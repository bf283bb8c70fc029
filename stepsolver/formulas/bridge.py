"""The one bridge between formulas and SymPy expressions.

On both sides an odd root of a negative number is real. SymPy itself takes principal roots, so powers and moduli are
built in forms that it cannot merge wrongly. What SymPy brings in that no formula can hold is refused.
"""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

import sympy
from sympy.core.function import AppliedUndef

from ..errors import TooHard
from ..numbers.functions import RATIONAL_AT, sympy_value
from ..numbers.number import Number
from ..numbers.signs import RELATIONS
from .expression import (
    Call,
    Constant,
    Expr,
    Letter,
    Name,
    Neg,
    Num,
    Power,
    Product,
    Quotient,
    Sum,
    power_of,
    quotient_of,
)
from .names import natural_order
from .pieces import Pieces, extreme

# SymPy's Expr, under a name that tells it from ours.
Sym = sympy.Expr
Exponent = int | Fraction

_FUNCTIONS: dict[str, type[Sym]] = {name: getattr(sympy, name) for name in RATIONAL_AT} | {"abs": sympy.Abs}
_NAMES = {function.__name__: name for name, function in _FUNCTIONS.items()} | {"cot": "cot"}
_MAY_BE_COMPLEX = (sympy.Pow, sympy.log, sympy.asin, sympy.acos, sympy.acosh, sympy.atanh)
_LONGEST_DECIMAL = 4_000


class Unsupported(TooHard):
    """A SymPy expression holds something that no formula can. The argument is its name."""


class Abs(sympy.Abs):
    """|u| for a u that SymPy takes to be complex, as it does ∛x + 1, and would split into real and imaginary parts."""

    @classmethod
    def eval(cls, arg: Sym) -> Sym | None:
        parts = [part for part in arg.atoms(*_MAY_BE_COMPLEX) if not (part.is_Pow and part.exp.is_Integer)]
        if all(part.is_extended_real for part in parts):
            return sympy.Abs(arg)
        size, rest = arg.as_coeff_Mul()
        if size != 1:
            return abs(size) * cls(rest)
        return cls(-arg) if arg.could_extract_minus_sign() else None


def symbol(name: str) -> Sym:
    return sympy.Symbol(name, real=True)


def rational(value: Exponent) -> Sym:
    return sympy.Rational(value.numerator, value.denominator)


def fraction(value: Sym) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def function_name(expr: Sym) -> str:
    """Our name for the function that `expr` applies."""
    if type(expr).__name__ not in _NAMES or isinstance(expr, AppliedUndef):
        raise Unsupported(type(expr).__name__)
    return _NAMES[type(expr).__name__]


@lru_cache(maxsize=4096)
def size(expr: Sym) -> int:
    """About how much there is to read."""
    if expr.is_Rational:
        return (abs(int(expr.p)) * int(expr.q)).bit_length() // 7 + (1 if expr.is_Integer else 2)
    inner = sum(map(size, expr.args))
    return 2 + inner // 4 if expr.func is sympy.exp else inner or 1


def to_sympy(expr: Expr, symbols: Mapping[str, Sym] | None = None) -> Sym:
    """`symbols` are those to use for some names, where they know more than that they are real."""
    parts = [to_sympy(part, symbols) for part in expr.parts]
    match expr:
        case Num(value):
            return sympy_value(value)
        case Name(name) | Letter(name):
            return symbols[name] if symbols and name in symbols else symbol(name)
        case Constant(name):
            return sympy.E if name == "e" else sympy.pi
        case Call("abs"):
            return Abs(*parts)
        case Call(function):
            return _FUNCTIONS[function](*parts)
        case Pieces("max" | "min" as style, values, _, None):
            return (sympy.Max if style == "max" else sympy.Min)(*parts[: len(values)])
        case Pieces(_, _, conditions):
            tests = [[sympy.Rel(to_sympy(x, symbols), 0, RELATIONS[signs]) for x, signs in own] for own in conditions]
            return sympy.Piecewise(*[(part, sympy.And(*own)) for part, own in zip(parts, tests, strict=False)])
        case Sum():
            return sympy.Add(*parts)
        case Product():
            return sympy.Mul(*parts)
        case Neg():
            return -parts[0]
        case Quotient():
            return parts[0] / parts[1]
        case Power():
            return _real_power(*parts)
    raise Unsupported(type(expr).__name__)


def _real_power(base: Sym, exponent: Sym) -> Sym:
    if exponent.is_Integer:
        return base**exponent
    if exponent.is_Rational and exponent.q % 2:
        return (-1 if exponent.p % 2 else 1) * (-base) ** exponent if base.is_negative else base**exponent
    # Under an even root SymPy would merge the exponents, and make x of (x^(2/3))^(3/2), which is |x|.
    factors = []
    for factor in sympy.Mul.make_args(base):
        inner, count = factor.as_base_exp()
        hides_sign = count.is_Rational and count.q > 1 and count.p % 2 == 0
        factors.append(Abs(inner) ** count if hides_sign else factor)
    return sympy.Mul(*factors) ** exponent


@lru_cache(maxsize=2048, typed=True)
def from_sympy(expr: Sym, as_printed: bool = False) -> Expr:
    """With terms and factors in the order in which one writes them by hand, or else as SymPy prints them."""
    if not isinstance(expr, sympy.Expr):
        raise Unsupported(type(expr).__name__)
    if expr.is_Symbol:
        return Name(expr.name)
    if expr in (sympy.pi, sympy.E):
        return Constant("pi" if expr is sympy.pi else "e")
    if expr.is_Rational or expr.is_Float:
        return Neg(_number(-expr)) if expr < 0 else _number(expr)
    if expr.is_Add:
        return Sum(*[from_sympy(x, as_printed) for x in (expr.as_ordered_terms() if as_printed else _by_degree(expr))])
    if expr.is_Mul or expr.is_Pow:
        if as_printed:
            return _product_as_printed(expr)
        coefficient, rest = expr.as_coeff_Mul(rational=True)
        return product_by_hand(fraction(coefficient), [part.as_base_exp() for part in sympy.Mul.make_args(rest)])
    if expr.func in (sympy.Max, sympy.Min):
        return extreme("max" if expr.func is sympy.Max else "min", [from_sympy(x, as_printed) for x in expr.args])
    name = "sign" if expr.func is sympy.sign else function_name(expr)
    inner = from_sympy(expr.args[0], as_printed)
    if name == "sign":
        # Not 0 at 0, as SymPy has it: that would let a kink pass for a stationary point.
        return Quotient(inner, Call("abs", inner))
    return Quotient(Call("cos", inner), Call("sin", inner)) if name == "cot" else Call(name, inner)


def _number(number: Sym) -> Num:
    if number.is_Rational:
        return Num(Number(fraction(number)))
    written = Decimal(str(number)).normalize()
    if abs(written.adjusted()) > _LONGEST_DECIMAL:
        return Num(Number(written))
    return Num(Number(Fraction(written)), max(0, -int(written.as_tuple().exponent)))


def _product_as_printed(expr: Sym) -> Expr:
    coefficient, rest = expr.as_coeff_Mul()
    if coefficient.is_negative:
        return Neg(from_sympy(-expr, True))
    above: list[Expr] = [] if coefficient == 1 else [_number(coefficient)]
    below = []
    for factor in rest.as_ordered_factors():
        if not factor.is_Pow:
            above.append(from_sympy(factor, True))
        elif factor.exp.is_Rational and factor.exp < 0:
            below.append(from_sympy(factor.base**-factor.exp, True))
        else:
            above.append(Power(from_sympy(factor.base, True), from_sympy(factor.exp, True)))
    return quotient_of(Fraction(1), above, below)


def _by_degree(expr: Sym) -> list[Sym]:
    """The terms by falling degree, then by the alphabet. A positive one may lead: 1 − x − y, y − x + 1."""
    parts = sorted(expr.args, key=_term_order)
    positive = [part for part in parts if part.as_coeff_Mul()[0] > 0]
    if len(positive) == 1 or (positive and _term_order(positive[0])[:2] == _term_order(parts[0])[:2]):
        parts.insert(0, parts.pop(parts.index(positive[0])))
    return parts


def _term_order(term: Sym) -> tuple[object, ...]:
    powers = [part.as_base_exp() for part in sympy.Mul.make_args(term) if part.free_symbols]
    counts = [(base, float(exponent) if exponent.is_Rational else 1.0) for base, exponent in powers]
    names = sorted((natural_order(base.name), -count) for base, count in counts if base.is_Symbol)
    others = str(term) if len(names) < len(counts) or not counts else ""
    return not counts, -sum(abs(count) for _, count in counts), not names, names, not term.is_Rational, others


def _factor_order(pair: tuple[Sym, Sym]) -> tuple[object, ...]:
    """Numbers, Greek letters, other letters, brackets, exponentials, then functions: 2πλx(x + 1)eˣ sin x."""
    base, exponent = pair
    if base is sympy.E and exponent.free_symbols:
        return 3, 0, ""
    if base.is_Symbol:
        return 1, not natural_order(base.name)[0], natural_order(base.name)
    if not base.free_symbols:
        return 0, not base.is_Rational, str(base)
    if base.is_Function:
        return 4, size(base), str(base.args), base.func is not sympy.sin, str(base)
    return 2, size(base), str(base)


def product_by_hand(coefficient: Fraction, powers: Iterable[tuple[Sym, Sym]]) -> Expr:
    """A multiple of these bases to these exponents, over one line and with √x √y as √(xy)."""
    merged: dict[Sym, Sym] = {}
    for base, exponent in powers:
        if base.is_Rational and base.p == 1:
            base, exponent = 1 / base, -exponent
        merged[base] = merged.get(base, 0) + exponent
    for half in (sympy.S.Half, -sympy.S.Half):
        roots = [base for base, exponent in merged.items() if exponent == half and base.is_Atom]
        if len(roots) > 1:
            merged = {base: n for base, n in merged.items() if base not in roots} | {sympy.Mul(*roots): half}
    above: list[Expr] = []
    below: list[Expr] = []
    for base, exponent in sorted([pair for pair in merged.items() if pair[1] != 0], key=_factor_order):
        if base is sympy.E and exponent != 1:
            above.append(Call("exp", from_sympy(exponent)))
        elif exponent.is_Rational:
            (above if exponent > 0 else below).append(power_of(from_sympy(base), abs(fraction(exponent))))
        else:
            above.append(Power(from_sympy(base), from_sympy(exponent)))
    return quotient_of(coefficient, above, below) if above or below else from_sympy(rational(coefficient))
