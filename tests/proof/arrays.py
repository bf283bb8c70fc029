"""Vectors and matrices as tuples of rows. A vector is a column, and a single entry is a plain number."""

from .calculus import power
from .reals import HALF, ONE, ZERO, Undefined


class Misshapen(Undefined):
    """Such as a number added to a vector."""


def array(rows):
    rows = tuple(map(tuple, rows))
    if len(set(map(len, rows))) > 1 or any(isinstance(entry, tuple) for row in rows for entry in row):
        raise Misshapen("ragged array")
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


def column(values):
    return array([value] for value in values)


def unit(axis, size):
    return column(ONE * (index == axis) for index in range(size))


def rows_of(a):
    return a if isinstance(a, tuple) else ((a,),)


def entries(a):
    return [entry for row in rows_of(a) for entry in row]


def shape(a):
    return len(rows_of(a)), len(rows_of(a)[0])


def scalar(a):
    if isinstance(a, tuple):
        raise Misshapen("an array where a number belongs")
    return a


def entrywise(operation, *arrays):
    if len(set(map(shape, arrays))) > 1:
        raise Misshapen("shapes differ")
    return array(map(operation, *rows) for rows in zip(*map(rows_of, arrays), strict=True))


def add(a, b):
    return entrywise(lambda x, y: x + y, a, b) if isinstance(a, tuple) or isinstance(b, tuple) else a + b


def transpose(a):
    return array(zip(*rows_of(a), strict=True))


def multiply(a, b):
    if not isinstance(a, tuple):
        return entrywise(lambda y: a * y, b) if isinstance(b, tuple) else a * b
    if not isinstance(b, tuple):
        return multiply(b, a)
    if len(a[0]) != len(b):
        raise Misshapen("shapes do not multiply")
    columns = list(zip(*b, strict=True))
    return array([sum((x * y for x, y in zip(row, other, strict=True)), ZERO) for other in columns] for row in a)


def dot(a, b):
    return multiply(transpose(a) if isinstance(b, tuple) else a, b)


def norm(a):
    return power(sum((power(entry, 2 * ONE) for entry in entries(a)), ZERO), HALF)
