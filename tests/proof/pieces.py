"""Cases, max and min. At a join the reader takes the piece that holds the point, so a slope there is one-sided."""

from .calculus import Dual
from .reals import Unclear, sign

_SIGNS = {"<": {-1}, ">": {1}, "=": {0}, r"\le": {-1, 0}, r"\ge": {0, 1}, r"\ne": {-1, 1}}


def _side(a, b):
    gap = a + -b
    while isinstance(gap, Dual):
        gap = gap.value
    if not sign(gap) and gap != 0:
        raise Unclear("too close to a join")
    return sign(gap)


def applying(rows, value):
    for _, formula, *tests in rows:
        if all(_side(value(left), value(right)) in _SIGNS[relation] for relation, left, right in tests):
            return value(formula)
    raise Unclear("no case applies")


def extreme(values, side):
    best, *rest = values
    for other in rest:
        best = other if _side(other, best) == side else best
    return best
