"""Refute what is said of a function of one variable: that it improves for ever, or that a search has converged."""

from itertools import pairwise

from ..numbers.number import ONE, Number
from .case import Case

_ACCURACIES = 4
_PARTS = 8


def refutes_endless(case: Case, goal: int) -> bool:
    """For t > 0 it turns back, or has exactly the same value at two points."""
    values = []
    for power in range(-2, 9):
        if (value := case.careful_f([(Number(10) ** power).in_decimals()])) is None:
            break
        values.append(value)
    return any((b - a).sign == goal or (a.exact and b.exact and a == b) for a, b in pairwise(values))


def refutes_convergence(case: Case, x: Number, accuracy: Number) -> bool:
    """It rises, or falls, all the way from a few accuracies before the answer to a few after it."""
    reach = accuracy.in_decimals() * _ACCURACIES
    values = [case.precise_f([x + reach * (ONE * part / _PARTS)]) for part in range(-_PARTS, _PARTS + 1)]
    known = [value for value in values if value is not None]
    return len(known) == len(values) and {(b - a).sign for a, b in pairwise(known)} in ({1}, {-1})
