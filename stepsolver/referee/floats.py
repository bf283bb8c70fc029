"""A formula as a quick function of floats."""

import math
from collections.abc import Callable, Sequence

from ..formulas.evaluate import constant_value
from ..formulas.expression import Call, Expr, Name, Neg, Power, Product, Quotient, Sum, walk
from ..formulas.pieces import Pieces
from ..numbers.functions import has_real_root
from ..numbers.number import Undefined
from ..numbers.signs import sign_of

Floats = Sequence[float]
_Function = Callable[[Floats], float]
_RENAMED: dict[str, Callable[[float], float]] = {"ln": math.log, "abs": abs}


def compiled(expr: Expr, variables: Sequence[str]) -> Callable[[Floats], float | None]:
    """The function gives None where the formula has no value, or none that a float can hold."""
    functions: dict[Expr, _Function] = {}
    for node in walk(expr):
        functions[node] = _operation(node, variables, functions) if node.names else _constant(node)
    whole = functions[expr]

    def value(x: Floats) -> float | None:
        try:
            found = whole(x)
        except (ArithmeticError, ValueError):
            return None
        return found if math.isfinite(found) else None

    return value


def _constant(node: Expr) -> _Function:
    try:
        value = float(constant_value(node))
    except Undefined:
        value = math.nan
    return lambda _: value


def _operation(node: Expr, variables: Sequence[str], functions: dict[Expr, _Function]) -> _Function:
    if isinstance(node, Name):
        place = variables.index(node.name)
        return lambda x: x[place]
    parts = [functions[part] for part in node.parts]
    first, last = parts[0], parts[-1]
    match node:
        case Sum():
            return (lambda x: first(x) + last(x)) if len(parts) == 2 else lambda x: sum([part(x) for part in parts])
        case Product():
            return (lambda x: first(x) * last(x)) if len(parts) == 2 else lambda x: math.prod([p(x) for p in parts])
        case Neg():
            return lambda x: -first(x)
        case Quotient():
            return lambda x: first(x) / last(x)
        case Power([_, exponent]) if exponent.names:
            return lambda x: math.exp(last(x) * math.log(first(x)))
        case Power([_, exponent]):
            return _power(first, exponent)
        case Call(name):
            function = _RENAMED.get(name) or getattr(math, name)
            return lambda x: function(first(x))
        case Pieces():
            return _pieces(node, functions)
    raise TypeError(node)


def _power(base: _Function, exponent: Expr) -> _Function:
    value = constant_value(exponent)
    count = float(value)
    if value.integer is not None or not has_real_root(value):
        return lambda x: math.pow(base(x), count)
    if value.top % 2 == 0:
        return lambda x: math.pow(abs(base(x)), count)
    return lambda x: math.copysign(math.pow(abs(inner := base(x)), count), inner)


def _pieces(node: Pieces, functions: dict[Expr, _Function]) -> _Function:
    values = [functions[value] for value in node.values]
    tests = [[(functions[c.expr.left], functions[c.expr.right], c.signs) for c in own] for own in node.conditions]

    def value(x: Floats) -> float:
        for piece, own in zip(values, tests, strict=True):
            if all(sign_of(left(x) - right(x)) in signs for left, right, signs in own):
                return piece(x)
        raise Undefined("piece")

    return value
