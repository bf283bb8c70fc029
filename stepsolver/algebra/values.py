"""The value of a SymPy expression at a point: as a Number, or quickly as a float."""

import math
from collections.abc import Callable, Mapping
from decimal import Overflow
from functools import lru_cache, reduce

import sympy

from ..formulas.bridge import Sym, fraction, function_name
from ..numbers import functions
from ..numbers.number import Number, Undefined

# By the names of the unknowns and of the kept letters.
Values = Mapping[str, Number]
Floats = Mapping[str, float]
_FLOAT_FUNCTIONS: dict[str, Callable[[float], float]] = {"ln": math.log, "abs": abs, "cot": lambda x: 1 / math.tan(x)}


def value_at(expr: Sym, values: Values) -> Number:
    """Raises Undefined outside the domain. Odd roots of negative numbers are real."""
    if expr.is_Symbol:
        return values[expr.name]
    if expr.is_Rational:
        return Number(fraction(expr))
    if expr in (sympy.pi, sympy.E):
        return functions.constant("pi" if expr is sympy.pi else "e")
    if not expr.args:
        raise Undefined("division")
    parts = [value_at(part, values) for part in expr.args]
    try:
        if expr.is_Add or expr.is_Mul:
            return reduce(Number.__add__ if expr.is_Add else Number.__mul__, parts)
        if expr.is_Pow:
            return functions.power(*parts)
        if (name := function_name(expr)) == "cot":
            return functions.call("cos", parts[0]) / functions.call("sin", parts[0])
        return functions.call(name, parts[0])
    except Overflow:
        raise Undefined("overflow") from None


def rough(values: Values) -> Values:
    """For deciding a sign: surds as decimals, which are far quicker, unless a letter needs them exact."""
    if any(value.conditions for value in values.values()):
        return values
    return {name: value.in_decimals() if value.form else value for name, value in values.items()}


def same(a: Number, b: Number) -> bool:
    if a.conditions or b.conditions:
        return a.exact and b.exact and not a - b
    if a.rational and b.rational:
        return a == b
    return a == b or not a.in_decimals() - b.in_decimals()


def _real_power(base: float, exponent: Sym) -> float:
    if base < 0 and exponent.q % 2:
        return math.pow(-base, exponent.p / exponent.q) * (-1 if exponent.p % 2 else 1)
    return math.pow(base, exponent.p / exponent.q)


@lru_cache(maxsize=2048)
def _compiled(expr: Sym) -> Callable[[Floats], float]:
    if expr.is_Symbol:
        name = expr.name
        return lambda at: at[name]
    if not expr.free_symbols:
        constant = float(value_at(expr, {}))
        return lambda _: constant
    parts = [_compiled(part) for part in expr.args]
    first, last = parts[0], parts[-1]
    if expr.is_Add:
        return lambda at: sum([part(at) for part in parts])
    if expr.is_Mul:
        return lambda at: math.prod([part(at) for part in parts])
    if expr.is_Pow:
        exponent = expr.exp
        if exponent.is_Rational:
            return lambda at: _real_power(first(at), exponent)
        return lambda at: math.pow(first(at), last(at))
    name = function_name(expr)
    function = _FLOAT_FUNCTIONS.get(name) or getattr(math, name)
    return lambda at: function(first(at))


def float_at(expr: Sym, at: Floats) -> float:
    """NaN where there is no value. Only for finding points, which Numbers then confirm."""
    try:
        return _compiled(expr)(at)
    except (ArithmeticError, ValueError):
        return math.nan
