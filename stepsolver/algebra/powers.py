"""Products of powers with kept letters in the exponents, in the form that a textbook gives them."""

from collections.abc import Callable, Iterator
from contextlib import suppress

import sympy

from ..errors import TooHard
from ..formulas.bridge import Sym, rational
from ..numbers.number import Number
from ..numbers.signs import NEGATIVE, POSITIVE
from .region import Region
from .terms import collected, factored, simplest
from .values import Values, value_at


def has_lettered_power(expr: Sym) -> bool:
    return any(power.exp.free_symbols for power in expr.atoms(sympy.Pow))


def gathered_at(expr: Sym, values: Values, formula: Callable[[Number], Sym], region: Region) -> Number:
    """Its value, without powers of powers. `formula` writes a number in the symbols of the region."""
    value = value_at(expr, values)
    if not value.conditions:
        return value
    written = formula(value)
    powers = [power for power in written.atoms(sympy.Pow) if power.exp.free_symbols]
    if all(power.exp.is_polynomial() and not power.base.is_Mul for power in powers):
        return value
    # The value has lost which of its powers have the same base.
    direct = expr.xreplace({x: formula(values[x.name]) for x in expr.free_symbols})
    return value_at(gathered(direct, region), values)


def gathered(expr: Sym, region: Region) -> Sym:
    """With a^(1 − b) p^(b − 1) as (a/p)^(1 − b). A term with a factor of unknown sign is left as it is."""
    if expr.is_Add:
        return sympy.Add(*[gathered(term, region) for term in expr.args])
    if not has_lettered_power(expr) or (signs := region.signs(expr)) not in (POSITIVE, NEGATIVE):
        return expr
    try:
        exponents = _exponents(expr, region)
    except TooHard:
        return expr
    groups: dict[Sym, Sym] = {}
    for base, exponent in exponents.items():
        constant, powers = factored(exponent)
        shared = simplest(sympy.Mul(*[part ** rational(n) for part, n in powers]))
        side = -1 if region.signs(shared) == NEGATIVE else 1
        groups[side * shared] = groups.get(side * shared, 1) * base ** rational(side * constant)
    return min(signs) * sympy.Mul(*[base**exponent for exponent, base in groups.items()])


def split(expr: Sym, region: Region) -> Sym:
    """With one power of each base in a term, so that like terms cancel."""
    parts = []
    for term in sympy.Add.make_args(expr):
        if has_lettered_power(term) and (signs := region.signs(term)) in (POSITIVE, NEGATIVE):
            with suppress(TooHard):
                term = min(signs) * sympy.Mul(*[base ** simplest(n) for base, n in _exponents(term, region).items()])
        parts.append(term)
    return collected(sympy.Add(*parts))


def _exponents(expr: Sym, region: Region) -> dict[Sym, Sym]:
    exponents: dict[Sym, Sym] = {}
    for base, exponent in _powers(expr, region):
        exponents[base] = exponents.get(base, 0) + exponent
    return exponents


def _powers(expr: Sym, region: Region) -> Iterator[tuple[Sym, Sym]]:
    """Positive bases and their exponents, whose product is |expr|."""
    if expr.is_Mul:
        for factor in expr.args:
            yield from _powers(factor, region)
    elif expr.is_Pow:
        yield from ((base, exponent * expr.exp) for base, exponent in _powers(expr.base, region))
    elif expr.is_Add and not has_lettered_power(expr) and not (product := factored(expr).expr).is_Add:
        yield from _powers(product, region)
    elif (signs := region.signs(expr)) in (POSITIVE, NEGATIVE):
        yield min(signs) * expr, sympy.S.One
    else:
        raise TooHard
