"""Powers and elementary functions of a Number: exact as far as a form can hold them, refused outside the domain."""

from collections.abc import Callable
from decimal import Decimal, getcontext
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

import sympy
from mpmath import libmp

from .forms import EVALUATING, Form, KnownSigns, TooLong
from .identities import LARGEST_RADICAND, length
from .number import HALF, ONE, ZERO, Number, Undefined, is_noise
from .signs import POSITIVE

# Each function with the one rational argument at which its value is rational too.
RATIONAL_AT = {
    **dict.fromkeys(("sin", "tan", "asin", "atan", "sinh", "tanh", "asinh", "atanh"), (0, 0)),
    **dict.fromkeys(("exp", "cos", "cosh"), (0, 1)),
    **dict.fromkeys(("ln", "acos", "acosh"), (1, 0)),
}
LARGEST_EXPONENT = Decimal(10) ** 12
_LARGEST_ANGLE = Decimal(10) ** 18
# An argument longer than this is not worth a form, and a higher root is not either.
_LONGEST_ARGUMENT, _LONGEST_WITH_LETTERS = 60, 400
_HIGHEST_ROOT = 1_000
_TRIAL_DIVISORS = 2**12


def real_function(name: str, x: Decimal) -> Decimal:
    """The value at a point of the domain. mpmath's low level takes the precision as an argument, and shares none."""
    if name == "exp":
        return x.exp()
    if name == "ln":
        return x.ln()
    digits = getcontext().prec
    bits = libmp.dps_to_prec(digits)
    if x.is_finite():
        value = getattr(libmp, f"mpf_{name}")(libmp.from_str(str(x), bits, "n"), bits, "n")
        return Decimal(libmp.to_str(value, digits))
    limits = {"atan": constant("pi").real / 2, "tanh": Decimal(1)}
    return limits.get(name, x).copy_sign(Decimal(1) if name == "cosh" else x)


@lru_cache(maxsize=2)
def constant(name: str) -> Number:
    return Number(Form.of(sympy.E if name == "e" else sympy.pi))


def sympy_value(number: Number) -> sympy.Expr:
    if number.form:
        return number.form.as_expr()
    if number.rational:
        return sympy.Rational(number.top, number.bottom)
    return sympy.Float(str(number.value), getcontext().prec)


def _if_short(work: Callable[[], Number], *operands: Number) -> Number | None:
    """The exact result; None in decimal working, or where it is too long and there is no letter to keep."""
    lettered = any(operand.conditions for operand in operands)
    if not lettered and any(operand.decimal for operand in operands):
        return None
    longest = _LONGEST_WITH_LETTERS if lettered else _LONGEST_ARGUMENT
    try:
        for operand in operands:
            if length(operand.form) > longest if operand.form else not operand.fits(longest):
                raise TooLong
        return work()
    except TooLong:
        if lettered:
            raise
        return None


def call(name: str, x: Number) -> Number:
    if name == "abs":
        return abs(x)
    _check_domain(name, x)
    argument, value = RATIONAL_AT[name]
    if x == argument or not (x.exact or x - argument):
        return Number(value, x.decimal) if x.exact else Number(Decimal(value))
    if name == "tan":
        return call("sin", x) / call("cos", x)
    if not x.conditions:
        if name in ("exp", "sinh", "cosh") and abs(x.real) > LARGEST_EXPONENT:
            if name == "exp" and x.sign < 0:
                return Number(Decimal(0))
            raise Undefined("overflow")
        if name in ("sin", "cos") and abs(x.real) > _LARGEST_ANGLE:
            raise Undefined("overflow")
    if (exact := _if_short(lambda: _exact_call(name, x), x)) is not None:
        return exact
    real = max(Decimal(-1), min(Decimal(1), x.real)) if name in ("asin", "acos") else x.real
    result = real_function(name, real)
    return Number(Decimal(0) if name in ("sin", "cos") and is_noise(result, real) else result)


def _check_domain(name: str, x: Number) -> None:
    if name == "ln" and x.presumed_sign(1) <= 0:
        raise Undefined("logarithm")
    if name in ("asin", "acos", "atanh", "acosh"):
        room = (x - 1 if name == "acosh" else ONE - x * x).presumed_sign(1)
        if room < 0 or (name == "atanh" and not room):
            raise Undefined("range")


def _exact_call(name: str, x: Number) -> Number:
    if name == "exp":
        return _exponential(x)
    with EVALUATING:
        value = getattr(sympy, name)(sympy_value(x))
        return exact_value(sympy.expand_log(value) if name == "ln" and x.form else value, x.conditions)


def _exponential(x: Number) -> Number:
    """As a product of powers of e, e^π, e^a and the like, so that e^a e^(−a) cancels."""
    form = x.form
    if form is None:
        return power(constant("e"), x)
    if not form.bottom.is_ground:
        return Number(Form.of(sympy.exp(form.as_expr(), evaluate=False), 1, x.conditions))
    result = ONE
    for powers, coefficient in form.top.terms():
        with EVALUATING:
            base = sympy.exp(sympy_value(Number(form.part(form.top.ring.term_new(powers, 1)))))
        inner = Number(Form.of(base, 1, x.conditions)) if base.func is sympy.exp else exact_value(base, x.conditions)
        result *= _positive_power(inner, Fraction(int(coefficient), int(form.bottom.LC)))
    return result


def exact_value(expr: sympy.Expr, conditions: KnownSigns | None = None) -> Number:
    """A value that SymPy has worked out as far as it can. Raises TooLong if it is not real."""
    if expr.is_Rational:
        return Number(Fraction(expr.p, expr.q))
    if expr.is_Add or expr.is_Mul or (expr.is_Pow and expr.exp.is_Rational):
        parts = [exact_value(part, conditions) for part in expr.args]
        return sum(parts, ZERO) if expr.is_Add else prod(parts, start=ONE) if expr.is_Mul else power(*parts)
    if expr.func in (sympy.exp, sympy.Abs):
        return call(expr.func.__name__.lower(), exact_value(expr.args[0], conditions))
    if expr.has(sympy.I):
        raise TooLong
    return Number(Form.of(expr, 1, conditions))


def has_real_root(exponent: Number) -> bool:
    """Whether a negative base may be raised to this power: odd roots are real, as in a calculus course."""
    return exponent.rational and exponent.bottom % 2 == 1


def power(base: Number, exponent: Number) -> Number:
    if exponent == 2:
        return base * base
    if not base:
        if exponent.presumed_sign(1) < 0:
            raise Undefined("division")
        return base if exponent else ONE
    if base.rational and base == 1:
        return base
    if not exponent.conditions and abs(exponent.real) > LARGEST_EXPONENT:
        raise Undefined("overflow")
    if (count := exponent.integer) is not None:
        return base**count
    if base.presumed_sign(1) < 0:
        if not has_real_root(exponent):
            raise Undefined("root")
        return -power(-base, exponent) if exponent.top % 2 else power(-base, exponent)
    ratio = exponent.fraction
    if ratio is not None and base.rational and (root := _rational_root(base, ratio.denominator)):
        return root**ratio.numerator
    if ratio is not None:
        exact = _if_short(lambda: _positive_power(base, ratio), base, Number(ratio))
    else:
        exact = _if_short(lambda: _irrational_power(base, exponent), base, exponent)
    return exact or Number(base.real.sqrt() if exponent == HALF else base.real**exponent.real)


def variable_power(base: Number, exponent: Number) -> Number:
    """A power whose exponent varies, which is continuous only for a positive base."""
    if base.presumed_sign(1) <= 0:
        raise Undefined("power")
    return power(base, exponent)


def sqrt(x: Number) -> Number:
    return power(x, HALF)


def quick_sqrt(x: Number) -> Number:
    """A fraction or a decimal, for a size that is only compared. A surd takes a hundred times as long."""
    return (x.rational and _rational_root(x, 2)) or (Number(x.real.sqrt()) if x else x)


def _rational_root(x: Number, index: int) -> Number | None:
    if index > (x.top | x.bottom).bit_length():
        return x if x == 1 else None
    top, exact = sympy.integer_nthroot(x.top, index)
    if not exact:
        return None
    bottom, exact = sympy.integer_nthroot(x.bottom, index)
    return Number(Fraction(int(top), int(bottom)), x.decimal) if exact else None


def _irrational_power(base: Number, exponent: Number) -> Number:
    with EVALUATING:
        return exact_value(sympy_value(base) ** sympy_value(exponent), base.conditions or exponent.conditions)


def _positive_power(base: Number, exponent: Fraction) -> Number:
    if exponent.denominator > _HIGHEST_ROOT:
        raise TooLong
    whole, rest = divmod(exponent.numerator, exponent.denominator)
    return base**whole * (_root(base, exponent.denominator) ** rest if rest else ONE)


def small_factors(number: int, limit: int) -> dict[int, int]:
    """The primes below `limit`, and what is left as a power. SymPy 1.14's factorint can fail when given a limit."""
    powers = {}
    for prime in sympy.sieve.primerange(min(limit, number + 1)):
        if not number % prime:
            powers[prime] = count = sympy.multiplicity(prime, number)
            number //= prime**count
    base, count = (number > 1 and sympy.perfect_power(number)) or (number, 1)
    return powers | ({int(base): int(count)} if base > 1 else {})


def prime_powers(number: int) -> dict[int, int]:
    """Raises TooLong if a factor is too large to split at once."""
    powers: dict[int, int] = {}
    for factor, count in small_factors(number, _TRIAL_DIVISORS).items():
        if factor > LARGEST_RADICAND:
            raise TooLong
        for prime, times in sympy.factorint(factor).items() if factor > _TRIAL_DIVISORS else [(factor, 1)]:
            powers[int(prime)] = powers.get(prime, 0) + count * times
    return powers


def _root(x: Number, index: int) -> Number:
    """Of a positive value, with all that can come out taken out."""
    form, result, inside = x.form, ONE, ONE
    size, factors = form.factors if form else (x.value, [])
    for part, side in ((size.numerator, 1), (size.denominator, -1)):
        for prime, count in prime_powers(abs(int(part))).items():
            result *= _atom_power(prime, 1, Fraction(count * side, index), None)
    if form:
        for polynomial, count in factors:
            factor, whole = Number(form.part(polynomial)), count // index
            atom = form.atoms[polynomial.degrees().index(1)] if polynomial.is_generator else None
            if atom and (atom.index > 1 or atom.is_exponential or factor.signs == POSITIVE):
                result *= _atom_power(atom.base, atom.index, Fraction(count, index), x.conditions)
                continue
            side = factor.presumed_sign(1) if whole else 1
            result *= (factor * side) ** whole
            inside *= (factor * side) ** (count - whole * index) * (side if count % 2 else 1)
    inside *= 1 if size > 0 else -1
    if not inside.form or not inside.form.bottom.is_one:
        if inside != 1:
            raise TooLong
        return result
    return result * Number(Form.of(inside.form, index, x.conditions))


def _atom_power(base: Any, index: int, exponent: Fraction, conditions: KnownSigns | None) -> Number:
    share = exponent / index
    if not isinstance(base, int | Form):
        return Number(Form.of(base, share.denominator, conditions)) ** share.numerator
    whole, rest = divmod(share.numerator, share.denominator)
    return Number(base) ** whole * (Number(Form.of(base, share.denominator, conditions)) ** rest if rest else ONE)
