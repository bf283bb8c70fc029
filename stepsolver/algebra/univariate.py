"""Every real root of an equation in one unknown that is a polynomial in x, e^x, ln x, sin x or the like."""

from collections.abc import Iterator
from fractions import Fraction
from math import ceil, floor, gcd
from typing import NamedTuple

import sympy

from ..errors import TooHard
from ..formulas.bridge import Sym, function_name
from ..numbers.functions import call, constant, power
from ..numbers.number import ONE, ZERO, Number
from .polynomial import Polynomial
from .region import Region
from .roots import factorize, real_roots
from .terms import by_power, common_measure, kernels, raised, terms
from .values import Values, same, value_at

_HIGHEST_DEGREE = 60
_MOST_TURNS = 100
_INVERSES = {"ln": "exp", "sinh": "asinh", "asinh": "sinh"}


class Solved(NamedTuple):
    """`through` are the values of a function of the unknown that the equation gives first, as in ln x = 2."""

    roots: tuple[Number, ...]
    through: tuple[tuple[Sym, Number], ...] = ()


def roots_of(polynomial: Polynomial) -> list[Number]:
    """Each once, and exact also where it is a root of a root of a quadratic."""
    coefficients = polynomial.coefficients
    if polynomial.degree < 2:
        return [-coefficients[0] / coefficients[1]] if polynomial.degree else []
    factors = factorize(polynomial)
    found: list[Number] = []
    for factor, _ in factors.powers if factors else ((polynomial, 1),):
        step = gcd(*[n for n, c in enumerate(factor.coefficients) if c])
        inner = Polynomial(*factor.coefficients[::step])
        if inner.degree == 1:
            values = [-inner.coefficients[0] / inner.coefficients[1]]
        elif any(c.conditions for c in inner.coefficients):
            if inner.degree > 2:
                raise TooHard
            c, b, a = inner.coefficients
            values = [(root - b) / (a * 2) for root in _bases(b * b - a * c * 4, Fraction(2))]
        else:
            values = [root.value for root in real_roots(inner, factorize(inner))]
        found += [base for value in values for base in _bases(value, Fraction(step))]
    return distinct(found)


def distinct(values: list[Number]) -> list[Number]:
    if any(x.conditions for x in values):
        return [x for place, x in enumerate(values) if not any(same(x, other) for other in values[:place])]
    kept: list[Number] = []
    for x in sorted(values, key=float):
        if not any(same(x, other) for other in kept[-3:]):
            kept.append(x)
    return sorted(kept, key=lambda x: x.real)


def _bases(value: Number, count: Fraction) -> list[Number]:
    """The real numbers whose positive power `count` is `value`."""
    if count == 1 or not value:
        return [value]
    odd = count.numerator % 2 and count.denominator % 2
    if value.sign < 0:
        return [-power(-value, Number(1 / count))] if odd else []
    root = power(value, Number(1 / count))
    return [root] if count.numerator % 2 else [-root, root]


def solve(expr: Sym, symbol: Sym, region: Region, letters: Values, target: Number = ZERO) -> Solved:
    """Of expr = target. An angle is sought within the region's bounds. Raises TooHard for any other equation."""
    own = [kernel for kernel in kernels(terms(expr)) if symbol in kernel.free_symbols]
    if len(own) != 1:
        raise TooHard
    (kernel,) = own
    found = {Fraction(n): value_at(c, letters) for n, c in (by_power(expr, kernel) or {}).items()}
    found[Fraction(0)] = found.get(Fraction(0), ZERO) - target
    lowest = min(found)
    step = common_measure(found)
    highest = int((max(found) - lowest) / step)
    if highest > _HIGHEST_DEGREE:
        raise TooHard
    powers = roots_of(Polynomial(*[found.get(lowest + step * n, ZERO) for n in range(highest + 1)]))
    values = [base for value in powers for base in _bases(value, step) if base or not lowest]
    if kernel.is_Symbol:
        return Solved(tuple(values))
    roots: list[Number] = []
    for value in values:
        for inner, inside in _undone(kernel, value, region, letters):
            roots += solve(inner, symbol, region, letters, inside).roots
    if kernel.func is sympy.exp:
        return Solved(tuple(distinct(roots)), tuple((raised(kernel, step), value) for value in powers))
    return Solved(tuple(distinct(roots)), tuple((kernel, value) for value in values))


def _undone(kernel: Sym, value: Number, region: Region, letters: Values) -> Iterator[tuple[Sym, Number]]:
    """What stands inside the kernel, with each value of it that gives the kernel this one."""
    if kernel.is_Add or kernel.is_Mul:
        yield kernel, value
    elif kernel.is_Pow or kernel.func is sympy.exp:
        base, exponent = kernel.as_base_exp()
        if base.free_symbols:
            raise TooHard
        if value.sign > 0:
            yield exponent, call("ln", value) / call("ln", value_at(base, letters))
    else:
        yield from ((kernel.args[0], inside) for inside in _arguments(kernel, value, region))


def _arguments(kernel: Sym, value: Number, region: Region) -> list[Number]:
    match name := function_name(kernel):
        case "ln" | "sinh" | "asinh":
            return [call(_INVERSES[name], value)]
        case "abs":
            return [-value, value] if value.sign >= 0 else []
        case "cosh":
            return [call("acosh", value) * side for side in (-1, 1)] if value >= 1 else []
        case "tanh":
            return [call("atanh", value)] if abs(value) < 1 else []
        case "atan":
            return [call("tan", value)] if abs(value) * 2 < constant("pi") else []
        case "sin" | "cos" | "tan":
            return angles(kernel, value, region)
    raise TooHard


def angles(kernel: Sym, value: Number, region: Region) -> list[Number]:
    """The angles within the region's bounds, and at them, at which a sine, cosine or tangent has this value."""
    name, pi = function_name(kernel), constant("pi")
    if name != "tan" and abs(value) > ONE:
        return []
    first = call(f"a{name}", value)
    second = {"sin": pi - first, "cos": -first, "tan": pi + first}[name]
    return distinct([x for start in (first, second) for x in turns(kernel.args[0], start, region)])


def turns(angle: Sym, start: Number, region: Region) -> list[Number]:
    """start + 2πk, for each k that may be within the range of the angle."""
    span, turn = region.span(angle), constant("pi") * 2
    if span is None or not span.high - span.low < _MOST_TURNS * turn.real:
        raise TooHard
    low, high = (float((end - start.real) / turn.real) for end in (span.low, span.high))
    return [start + turn * k for k in range(ceil(low - 1e-9), floor(high + 1e-9) + 1)]
