"""Turn an equation in roots, exponentials, logarithms or angles into one nearer to a polynomial."""

from collections.abc import Iterator
from fractions import Fraction
from math import lcm

import sympy
from sympy.simplify.fu import TR8

from ..algebra.terms import by_power, collected, common_measure, degree, kernels, terms, without_square, written
from ..algebra.univariate import angles, turns
from ..algebra.values import value_at
from ..errors import TooHard
from ..formulas.bridge import Sym, rational
from ..numbers.functions import constant, sympy_value
from .state import State
from .steps import Rule

Sides = tuple[Sym, Sym]
_TRIGONOMETRIC = (sympy.sin, sympy.cos, sympy.tan)
_HIGHEST_MULTIPLE = 4


def rewritings(expr: Sym, state: State) -> Iterator[tuple[Rule, Sides, Sides]]:
    """Each is equivalent to expr = 0, except that squaring may let in more solutions."""
    own = [kernel for kernel in kernels(terms(expr)) if state.unknowns_in(kernel)]
    yield from _logarithms(expr, own, state)
    trigonometric = [kernel for kernel in own if kernel.func in _TRIGONOMETRIC]
    if len(trigonometric) > 1:
        yield from _trigonometry(expr, trigonometric, own)
    for kernel in own:
        parts = by_power(expr, kernel) or {}
        if lcm(*[count.denominator for count in parts]) == 2 and len(own) > 1:
            left = sympy.Add(*[c * kernel ** rational(n) for n, c in parts.items() if n % 1])
            left, right = _upright(left, collected(left - expr))
            yield Rule.SQUARE, (left, right), (collected(left**2), collected(right**2))


def _upright(left: Sym, right: Sym) -> Sides:
    return (-left, -right) if left.could_extract_minus_sign() else (left, right)


def _logarithms(expr: Sym, own: list[Sym], state: State) -> Iterator[tuple[Rule, Sides, Sides]]:
    parts = terms(expr)
    if len(parts) == 2 and len(own) > 1 and all(kernel.func is sympy.exp for kernel in own):
        first, second = (written({monomial: c}) for monomial, c in parts.items())
        left, right = _upright(first, -second)
        if left.is_positive and right.is_positive:
            logs = [collected(sympy.expand_log(sympy.log(side))) for side in (left, right)]
            yield Rule.LOGARITHM, (left, right), (logs[0], logs[1])
    logs = [kernel for kernel in own if kernel.func is sympy.log]
    if logs == own and len(state.unknowns_in(expr)) + len(logs) > 2:
        rates = [parts.get(frozenset({(kernel, 1)}), Fraction(0)) for kernel in logs]
        rest = collected(expr - sum(rational(rate) * kernel for rate, kernel in zip(rates, logs, strict=True)))
        if not state.unknowns_in(rest):
            inside = sympy.Mul(*[k.args[0] ** rational(rate) for rate, k in zip(rates, logs, strict=True)])
            yield Rule.EXPONENTIAL, (collected(expr - rest), -rest), (inside, sympy.exp(-rest))


def _trigonometry(expr: Sym, trigonometric: list[Sym], own: list[Sym]) -> Iterator[tuple[Rule, Sides, Sides]]:
    zero, arguments = sympy.S.Zero, {kernel.args[0] for kernel in trigonometric}
    if (doubled := in_multiple_angles(expr)) is not None:
        yield Rule.IDENTITIES, (expr, zero), (doubled, zero)
        return
    if len(arguments) > 1 or any(kernel.func is sympy.tan for kernel in trigonometric):
        opened = _in_single_angles(expr, trigonometric)
        opened = min([opened, *_by_pythagoras(opened)], key=lambda form: len(kernels(terms(form))))
        if opened != expr:
            yield Rule.IDENTITIES, (expr, zero), (opened, zero)
        return
    (angle,) = arguments
    sine, cosine, parts = sympy.sin(angle), sympy.cos(angle), terms(expr)
    for single in _by_pythagoras(expr):
        yield Rule.IDENTITIES, (expr, zero), (single, zero)
        return
    if len(own) > 2:
        return
    if len(degrees := {sum(n for k, n in monomial if k in trigonometric) for monomial in parts}) == 1:
        divided = collected(expr.xreplace({sine: sympy.tan(angle), cosine: sympy.S.One}))
        yield Rule.TANGENT, (expr, cosine ** degrees.pop()), (divided, zero)
        return
    left = written({monomial: c for monomial, c in parts.items() if dict(monomial).get(sine, 0) % 2})
    left, right = _upright(left, collected(left - expr))
    after = [written(without_square(terms(side**2), sine, 1 - cosine**2)) for side in (left, right)]
    yield Rule.SQUARE, (left, right), (after[0], after[1])


def _by_pythagoras(expr: Sym) -> Iterator[Sym]:
    """Without a sine or a cosine that stands only in even powers."""
    parts = terms(expr)
    for one in sorted(kernels(parts), key=lambda kernel: kernel.func is not sympy.sin):
        if one.func in (sympy.sin, sympy.cos) and all(dict(monomial).get(one, 0) % 2 == 0 for monomial in parts):
            other = (sympy.cos if one.func is sympy.sin else sympy.sin)(one.args[0])
            yield written(without_square(parts, one, 1 - other**2))


def in_multiple_angles(expr: Sym) -> Sym | None:
    """cos²x − sin²x as cos 2x: if products of two sines or cosines come to a sum in one angle."""
    parts = terms(expr)
    waves = [kernel for kernel in kernels(parts) if kernel.func in (sympy.sin, sympy.cos)]
    degrees = {sum(n for kernel, n in monomial if kernel in waves) for monomial in parts}
    if degrees != {2} or len(expr.free_symbols) > 1 or len(parts) < 2 or any(n < 0 for m in parts for _, n in m):
        return None
    summed = collected(TR8(collected(expr)))
    angles = {
        kernel.args[0] if kernel.is_Function else None for kernel in kernels(terms(summed)) if kernel.free_symbols
    }
    is_homogeneous = len(terms(summed)) == 1 or all(written({m: c}).free_symbols for m, c in terms(summed).items())
    return summed if len(angles) == 1 and None not in angles and is_homogeneous else None


def _in_single_angles(expr: Sym, trigonometric: list[Sym]) -> Sym:
    """With sin 2x as 2 sin x cos x, and tan x as sin x / cos x."""
    rates: dict[Sym, list[Fraction]] = {}
    for kernel in trigonometric:
        for monomial, rate in terms(kernel.args[0]).items():
            if (part := written({monomial: Fraction(1)})).free_symbols:
                rates.setdefault(part, []).append(rate)
    units = {part: common_measure(found) for part, found in rates.items()}
    if len(rates) > 2 or any(abs(r) > _HIGHEST_MULTIPLE * units[part] for part in rates for r in rates[part]):
        return expr
    masks = {part: sympy.Symbol(f"#{i}", real=True) for i, part in enumerate(rates)}
    rule = {}
    for kernel in trigonometric:
        pieces = ((written({monomial: Fraction(1)}), rate) for monomial, rate in terms(kernel.args[0]).items())
        angle = sympy.Add(*[masks.get(part, part) * rational(rate / units.get(part, 1)) for part, rate in pieces])
        opened = sympy.sin(angle) / sympy.cos(angle) if kernel.func is sympy.tan else kernel.func(angle)
        rule[kernel] = sympy.expand_trig(opened).xreplace({masks[p]: p * rational(unit) for p, unit in units.items()})
    return collected(expr.xreplace(rule))


def angle_cases(expr: Sym, state: State) -> list[Sym] | None:
    """For sin(x + y) = c, or cos A = ±cos B and the like: the polynomial equations of which one must hold."""
    parts = terms(expr)
    own = [kernel for kernel in kernels(parts) if state.unknowns_in(kernel)]
    degrees = (1, 2) if len(own) == 1 else (1,)
    if not all(k.func in _TRIGONOMETRIC and degree(k.args[0], state.system.unknowns) in degrees for k in own):
        return None
    rates = [parts.get(frozenset({(kernel, 1)})) for kernel in own]
    rest = collected(expr - sum(rational(rate or 0) * kernel for rate, kernel in zip(rates, own, strict=True)))
    if rest.free_symbols or not (first := rates[0]) or any(k.free_symbols - set(state.system.unknowns) for k in own):
        return None
    try:
        if len(own) == 1:
            found = angles(own[0], value_at(-rest / rational(first), {}), state.region)
            return [own[0].args[0] - sympy_value(x) for x in found] if all(x.exact for x in found) else None
        if len(own) > 2 or rest or abs(first) != abs(rates[1] or 0) or any(k.func is sympy.tan for k in own):
            return None
        a, b = (k.args[0] - (sympy.pi / 2 if k.func is sympy.sin else 0) for k in own)
        cases = []
        for side in (-1, 1):
            gap = collected(a + side * b + (sympy.pi if first == rates[1] else 0))
            cases += [collected(gap - sympy_value(x)) for x in turns(gap, constant("pi") * 0, state.region)]
    except TooHard:
        return None
    return [case for case in cases if 0 in state.region.signs(case)]
