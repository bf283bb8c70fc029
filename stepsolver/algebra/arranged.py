"""A SymPy expression as a formula, in the order in which one writes it by hand."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache

import sympy

from ..formulas.expression import Call, Constant, Expr, Name, Neg, Num, Power, Product, Quotient, Sum, whole
from ..formulas.names import natural_order
from ..numbers.number import Number
from .terms import Factored, Sym, fraction, rational, size
from .values import function_name


@lru_cache(maxsize=2048)
def arranged(expr: Sym) -> Expr:
    if expr.is_Symbol:
        return Name(expr.name)
    if expr in (sympy.pi, sympy.E):
        return Constant("pi" if expr is sympy.pi else "e")
    if expr.is_Add:
        parts = sorted(expr.args, key=_term_order)
        positive = [part for part in parts if not _is_negative(part)]
        if _is_negative(parts[0]) and len(positive) == 1:
            parts.insert(0, parts.pop(parts.index(positive[0])))
        return Sum(*map(arranged, parts))
    if expr.func is sympy.cot:
        return Quotient(*[Call(name, arranged(expr.args[0])) for name in ("cos", "sin")])
    if expr.is_Function and expr.func is not sympy.exp:
        return Call(function_name(expr), arranged(expr.args[0]))
    coefficient, rest = expr.as_coeff_Mul()
    return _product(fraction(coefficient), [part.as_base_exp() for part in sympy.Mul.make_args(rest) if part != 1])


def in_factors(product: Factored) -> Expr:
    powers = []
    for base, count in product.powers:
        inner, exponent = base.as_base_exp()
        own = base.func is sympy.exp or (base.is_Pow and not exponent.is_Rational)
        powers.append((inner, exponent * rational(count)) if own else (base, rational(count)))
    return _product(product.constant, powers)


def _is_negative(term: Sym) -> bool:
    return bool(term.as_coeff_Mul()[0].p < 0)


def _term_order(term: Sym) -> tuple[object, ...]:
    """By falling degree, then by the alphabet; a rational before a surd."""
    powers = [part.as_base_exp() for part in sympy.Mul.make_args(term) if part.free_symbols]
    counts = [(base, float(exponent) if exponent.is_Rational else 1.0) for base, exponent in powers]
    names = sorted((natural_order(base.name), -count) for base, count in counts if base.is_Symbol)
    others = str(term) if len(names) < len(counts) or not counts else ""
    return not counts, -sum(abs(count) for _, count in counts), not names, names, not term.is_Rational, others


def _factor_order(pair: tuple[Sym, Sym]) -> tuple[object, ...]:
    """Numbers, Greek letters, other letters, brackets, then functions: 2πλx(x + 1) sin x."""
    base, exponent = pair
    if base is sympy.E and exponent.free_symbols:
        return 4, 0, ""
    if base.is_Symbol:
        return 1, not natural_order(base.name)[0], natural_order(base.name)
    if not base.free_symbols:
        return 0, not base.is_Rational, str(base)
    return 3 if base.is_Function else 2, size(base), str(base)


def _product(coefficient: Fraction, powers: Iterable[tuple[Sym, Sym]]) -> Expr:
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
    for base, exponent in sorted(merged.items(), key=_factor_order):
        if base is sympy.E and exponent != 1:
            above += [Call("exp", arranged(exponent))] * (exponent != 0)
        elif exponent.is_Rational and exponent != 0:
            count = Num(Number(abs(fraction(exponent))))
            (above if exponent > 0 else below).append(
                arranged(base) if count.value == 1 else Power(arranged(base), count)
            )
        elif exponent != 0:
            above.append(Power(arranged(base), arranged(exponent)))
    top, bottom = abs(coefficient.numerator), coefficient.denominator
    if not (above or below):
        result: Expr = Num(Number(abs(coefficient)))
    else:
        result = _joined([whole(top)] * (top != 1 or not above) + above)
        if below or bottom > 1:
            result = Quotient(result, _joined([whole(bottom)] * (bottom > 1) + below))
    return Neg(result) if coefficient < 0 else result


def _joined(factors: list[Expr]) -> Expr:
    return factors[0] if len(factors) == 1 else Product(*factors)
