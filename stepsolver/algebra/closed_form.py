"""The exact value of a root that was found numerically: guessed from its digits, then proved by substitution."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import chain

import mpmath

from ..formulas.evaluate import NUMBERS, Evaluator
from ..formulas.expression import Call, Expr, Num, Sum, walk
from ..numbers import functions
from ..numbers.identities import nearby_fraction
from ..numbers.number import ONE, ZERO, Number, Undefined
from .polynomial import POLYNOMIALS, NotPolynomial, Polynomial
from .roots import factorize, real_roots


def identify_root(expr: Expr, name: str, root: Number) -> Number:
    """`root` itself if no exact value is found."""
    for guess in chain(_rational(root.real, 14), _guesses(expr, name, root) if _is_small(expr) else ()):
        with suppress(Undefined):
            if guess.exact and abs(guess - root).real <= abs(root.real).scaleb(-14):
                residue = Evaluator(NUMBERS, {name: guess})(expr)
                if residue.exact and not residue:
                    return guess
    return root


def _rational(value: Decimal, digits: int = 30) -> list[Number]:
    guess = nearby_fraction(value, digits)
    return [Number(guess)] if guess else []


def _guesses(expr: Expr, name: str, root: Number) -> Iterator[Number]:
    along = Evaluator(POLYNOMIALS, {name: Polynomial(ZERO, ONE)})
    for node in walk(expr):
        if isinstance(node, Sum) and node.names:
            # A linear factor, as the 1 − 2et of (1 − 2et)·exp(…).
            with suppress(NotPolynomial, Undefined):
                if (factor := along(node)).degree == 1:
                    yield -factor.coefficients[0] / factor.coefficients[1]
        elif isinstance(node, Call) and node.names:
            with suppress(NotPolynomial, Undefined):
                argument = along(node.argument)
                if argument.degree == 1:
                    start, rate = argument.coefficients
                    yield from ((value - start) / rate for value in _arguments(node.function, argument(root)))
    if abs(root.real.adjusted()) < 6:
        context = mpmath.mp.clone()
        context.dps = 40
        relation = context.findpoly(context.mpf(str(root.real)), 2, maxcoeff=10**6, maxsteps=500)
        if relation and len(relation) == 3:
            quadratic = Polynomial.of([Number(int(c)) for c in relation])
            yield from (found.value for found in real_roots(quadratic, factorize(quadratic)))


def _arguments(function: str, argument: Number) -> Iterator[Number]:
    """Forms that the argument of a function takes when the function's value is simple."""
    yield from _rational(argument.real) if argument else [ZERO]
    if function in ("exp", "sinh", "cosh", "tanh"):
        for multiple in range(1, 7):
            for value in _rational(functions.call("exp", abs(argument) * multiple).real):
                yield functions.call("ln", value) * argument.sign / multiple
    elif function == "ln":
        for value in _rational(functions.call("ln", argument).real):
            yield functions.call("exp", value)
    elif function in ("sin", "cos", "tan"):
        pi = functions.constant("pi")
        yield from (value * pi for value in _rational((argument / pi).real))


_PROVABLE_SIZE = 120
_PROVABLE_DIGITS = 12


def _is_small(*formulas: Expr) -> bool:
    """Whether these are short and exact, so that exact work on them is sure to be quick."""
    return sum(formula.size for formula in formulas) <= _PROVABLE_SIZE and all(
        node.value.fits(_PROVABLE_DIGITS) for formula in formulas for node in walk(formula) if isinstance(node, Num)
    )
