"""The reader's own differentiation, by dual numbers that nest for higher derivatives."""

from itertools import count

from . import reals
from .reals import HALF, ONE, ZERO

_levels = count(1)


class Dual:
    """value + slope·ε. Each differentiation has an ε of its own, and later ones lie outermost."""

    __slots__ = ("level", "slope", "value")

    def __init__(self, level, value, slope):
        self.level, self.value, self.slope = level, value, slope

    def __add__(self, other):
        level = max(self.level, _level(other))
        (a, da), (b, db) = _parts(self, level), _parts(other, level)
        return _dual(level, a + b, da + db)

    def __mul__(self, other):
        level = max(self.level, _level(other))
        (a, da), (b, db) = _parts(self, level), _parts(other, level)
        return _dual(level, a * b, a * db + da * b)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self):
        return Dual(self.level, -self.value, -self.slope)


def _level(x):
    return x.level if isinstance(x, Dual) else 0


def _parts(x, level):
    return (x.value, x.slope) if _level(x) == level else (x, ZERO)


def _dual(level, value, slope):
    return value if slope == 0 else Dual(level, value, slope)


def derivative(formula, x, order=1):
    if not order:
        return formula(x)
    level = next(_levels)
    return _parts(derivative(formula, Dual(level, x, ONE), order - 1), level)[1]


def partial(formula, point, axis):
    return derivative(lambda x: formula([*point[:axis], x, *point[axis + 1 :]]), point[axis])


def power(x, exponent):
    if isinstance(exponent, Dual):
        return function("exp", exponent * function("ln", x))
    if not isinstance(x, Dual):
        return reals.power(x, exponent)
    if exponent == 0:
        return ONE
    return _dual(x.level, power(x.value, exponent), exponent * power(x.value, exponent + -ONE) * x.slope)


def reciprocal(x):
    return power(x, -ONE) if isinstance(x, Dual) else reals.reciprocal(x)


def _square(x):
    return power(x, 2 * ONE)


_SLOPES = {
    "exp": lambda x: function("exp", x),
    "ln": reciprocal,
    "sin": lambda x: function("cos", x),
    "cos": lambda x: -function("sin", x),
    "sinh": lambda x: function("cosh", x),
    "cosh": lambda x: function("sinh", x),
    "tanh": lambda x: reciprocal(_square(function("cosh", x))),
    "asin": lambda x: power(ONE + -_square(x), -HALF),
    "acos": lambda x: -power(ONE + -_square(x), -HALF),
    "atan": lambda x: reciprocal(ONE + _square(x)),
    "asinh": lambda x: power(ONE + _square(x), -HALF),
    "acosh": lambda x: power(_square(x) + -ONE, -HALF),
    "atanh": lambda x: reciprocal(ONE + -_square(x)),
    "abs": lambda x: function("sign", x),
    "sign": lambda x: ZERO,
}


def function(name, x):
    if name == "tan":
        return function("sin", x) * reciprocal(function("cos", x))
    if not isinstance(x, Dual):
        return reals.function(name, x)
    return _dual(x.level, function(name, x.value), _SLOPES[name](x.value) * x.slope)
