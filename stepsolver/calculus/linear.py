"""Vectors and symmetric matrices of Numbers, which may mix exact and approximate entries."""

from collections.abc import Iterable
from decimal import Decimal, getcontext
from fractions import Fraction
from operator import add, sub
from typing import NamedTuple

import mpmath
import sympy

from .functions import sqrt
from .number import ONE, ZERO, Number, is_noise
from .number import dot as dot
from .polynomial import Polynomial
from .roots import Root, factorize, real_roots
from .symbolic import sympy_number

Vector = tuple[Number, ...]
Matrix = tuple[Vector, ...]

_LARGEST_EXACT_SPECTRUM = 4


def norm(a: Vector) -> Number:
    return abs(a[0]) if len(a) == 1 else sqrt(dot(a, a))


def scaled(factor: Number | int, a: Vector) -> Vector:
    return tuple([x * factor for x in a])


def plus(a: Vector, b: Vector) -> Vector:
    return tuple(map(add, a, b))


def minus(a: Vector, b: Vector) -> Vector:
    return tuple(map(sub, a, b))


def unit(a: Vector) -> Vector:
    return scaled(ONE / norm(a), a) if len(a) > 1 else (Number(a[0].sign, a[0].decimal),)


def in_decimals(a: Vector) -> Vector:
    return tuple([x.in_decimals() for x in a])


def apply(matrix: Matrix, a: Vector) -> Vector:
    return tuple([dot(row, a) for row in matrix])


def outer(a: Vector, b: Vector) -> Matrix:
    return tuple(scaled(x, b) for x in a)


def diagonal(entries: Vector) -> Matrix:
    return tuple(tuple(x if i == j else ZERO for j in range(len(entries))) for i, x in enumerate(entries))


def combination(terms: Iterable[tuple[Number, Matrix]]) -> Matrix:
    """The sum of multiples of matrices."""
    first, *rest = (tuple(scaled(factor, row) for row in matrix) for factor, matrix in terms)
    for matrix in rest:
        first = tuple(map(plus, first, matrix))
    return first


class Solutions(NamedTuple):
    """All solutions of a linear system: one of them (None if there is none) and a basis of the null space."""

    particular: Vector | None
    free: tuple[Vector, ...]


def _eliminate(rows: list[list[Number]], pivot: int, column: int, targets: Iterable[int]) -> None:
    for i in targets:
        if i != pivot and rows[i][column]:
            factor = rows[i][column] / rows[pivot][column]
            rows[i] = [a - factor * b if b else a for a, b in zip(rows[i], rows[pivot], strict=True)]


def solve(matrix: Matrix, right: Vector) -> Solutions:
    size = len(matrix)
    rows = [[*row, value] for row, value in zip(matrix, right, strict=True)]
    pivots: dict[int, int] = {}
    for column in range(size):
        unused = [i for i in range(size) if rows[i][column] and i not in pivots.values()]
        if unused:
            pivots[column] = max(unused, key=lambda i: abs(rows[i][column].real))
            _eliminate(rows, pivots[column], column, range(size))

    def solved_for(source: int) -> Vector:
        return tuple(rows[pivots[j]][source] / rows[pivots[j]][j] if j in pivots else ZERO for j in range(size))

    free = tuple(
        tuple(ONE if j == column else -x for j, x in enumerate(solved_for(column)))
        for column in range(size)
        if column not in pivots
    )
    consistent = not any(rows[i][size] for i in range(size) if i not in pivots.values())
    return Solutions(solved_for(size) if consistent else None, free)


class Definiteness(NamedTuple):
    """`sign` is +1 or −1 for a (semi)definite matrix; `minors` are the leading ones of a definite matrix."""

    indefinite: bool
    singular: bool
    sign: int
    minors: Vector

    @property
    def definite(self) -> bool:
        return not (self.indefinite or self.singular)

    def is_definite_with(self, sign: int) -> bool:
        return self.definite and self.sign == sign


def definiteness(matrix: Matrix) -> Definiteness:
    """By symmetric elimination, whose pivots have the signs of the eigenvalues."""
    rows = [list(row) for row in matrix]
    left = list(range(len(rows)))
    signs, minors = set(), [ONE]
    while (pivot := next((i for i in left if rows[i][i]), None)) is not None:
        left.remove(pivot)
        signs.add(rows[pivot][pivot].sign)
        minors.append(minors[-1] * rows[pivot][pivot])
        _eliminate(rows, pivot, pivot, left)
    if len(signs) > 1 or any(rows[i][j] for i in left for j in left):
        return Definiteness(True, False, 0, ())
    return Definiteness(False, bool(left), sum(signs), () if left else tuple(minors[1:]))


def eigenvalues(matrix: Matrix) -> tuple[Root, ...]:
    """In increasing order with repeats; exact for a small exact matrix."""
    if len(matrix) <= _LARGEST_EXACT_SPECTRUM and all(x.fits(30) for row in matrix for x in row):
        characteristic = sympy.Matrix([[sympy_number(x) for x in row] for row in matrix]).charpoly().all_coeffs()
        polynomial = Polynomial(*[Number(Fraction(int(c.p), int(c.q))) for c in reversed(characteristic)])
        roots = real_roots(polynomial, factorize(polynomial))
        return tuple(root for root in roots for _ in range(root.multiplicity))
    with mpmath.workdps(getcontext().prec):
        found = mpmath.eigsy(mpmath.matrix([[str(x.real) for x in row] for row in matrix]), eigvals_only=True)
        values = sorted(Decimal(str(value)) for value in found)
    largest = max(map(abs, values))
    return tuple(Root(Number(Decimal(0) if is_noise(value, largest) else value)) for value in values)
