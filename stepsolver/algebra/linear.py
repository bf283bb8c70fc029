"""Vectors and symmetric matrices of Numbers, which may mix exact and approximate entries."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from decimal import Decimal, getcontext
from functools import cached_property
from itertools import pairwise
from operator import add, sub
from typing import NamedTuple, TypeVar

import mpmath
import sympy
from sympy.polys.matrices import DomainMatrix

from ..formulas.bridge import Sym
from ..numbers.forms import Form
from ..numbers.functions import quick_sqrt, sqrt, sympy_value
from ..numbers.number import GUARD_DIGITS, ONE, ZERO, Number, Unsettled, content, is_noise
from ..numbers.number import dot as dot
from ..numbers.signs import NEGATIVE, NIL, NONNEGATIVE, NONPOSITIVE, NONZERO, POSITIVE, Signs
from ..records import Record
from .field import DECIMAL_FIELD, FIELD
from .polynomial import Polynomial
from .roots import Root, factorize, real_roots

Vector = tuple[Number, ...]
Matrix = tuple[Vector, ...]
Entry = TypeVar("Entry", Number, Sym)

_DEFINITENESS = {
    POSITIVE: "positive definite", NONNEGATIVE: "positive semidefinite", NIL: "zero",
    NEGATIVE: "negative definite", NONPOSITIVE: "negative semidefinite", NONZERO: "indefinite",
}  # fmt: skip
_MOST_EXTRA_DIGITS = 1_000
_LARGEST_EXACT_SPECTRUM = 4


def norm(a: Vector) -> Number:
    """For comparing: a fraction or a decimal. With a letter, the root as it stands."""
    if conditions := next(filter(None, (x.conditions for x in a)), None):
        squares = sympy.Add(*[sympy_value(x) ** 2 for x in a])
        return Number(Form.of(sympy.sqrt(squares, evaluate=False), 1, conditions))
    if len(a) == 1:
        return abs(a[0])
    if any(x.form for x in a):
        return length(a)
    return quick_sqrt(dot(a, a))


def length(a: Vector) -> Number:
    """The norm, as a surd where it is one."""
    common = content(a)
    direction = scaled(ONE / common, a)
    return abs(common) * sqrt(dot(direction, direction))


def scaled(factor: Number | int, a: Vector) -> Vector:
    return tuple([x * factor for x in a])


def plus(a: Vector, b: Vector) -> Vector:
    return tuple(map(add, a, b))


def minus(a: Vector, b: Vector) -> Vector:
    return tuple(map(sub, a, b))


def unit(a: Vector) -> Vector:
    return scaled(ONE / length(a), a) if len(a) > 1 else (Number(a[0].presumed_sign(1), a[0].decimal),)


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


def _in_sympy(rows: Sequence[Sequence[Number]], pivoting: bool = False) -> DomainMatrix:
    approximate = pivoting and not all(x.exact for row in rows for x in row)
    return DomainMatrix(list(map(list, rows)), (len(rows), len(rows[0])), DECIMAL_FIELD if approximate else FIELD)


def _unrecorded(matrix: Matrix) -> AbstractContextManager[None]:
    """A pivot that elimination happens to divide by is no proviso of the result."""
    conditions = next(filter(None, (x.conditions for row in matrix for x in row)), None)
    return conditions.at(None) if conditions else nullcontext()


def _reduced(rows: Matrix) -> tuple[list[list[Number]], tuple[int, ...]]:
    with _unrecorded(rows):
        reduced, pivots = _in_sympy(rows, pivoting=True).rref(method="GJ_dense")
    return reduced.to_list(), pivots


def solve(matrix: Matrix, right: Vector) -> Solutions:
    size = len(matrix[0])
    reduced, pivots = _reduced(tuple((*row, value) for row, value in zip(matrix, right, strict=True)))
    rows = dict(zip(pivots, reduced, strict=False))

    def solved_for(source: int) -> Vector:
        return tuple(rows[j][source] if j in rows else ZERO for j in range(size))

    free = tuple(
        tuple(ONE if j == column else -x for j, x in enumerate(solved_for(column)))
        for column in range(size)
        if column not in rows
    )
    return Solutions(None if size in rows else solved_for(size), free)


def determinant(matrix: Sequence[Sequence[Entry]], tidy: Callable[[Entry], Entry] = lambda entry: entry) -> Entry:
    """Of Numbers or of SymPy expressions, by cofactors. `tidy` is applied to each minor on the way."""

    known: dict[tuple[int, ...], Entry] = {}

    def minor(columns: tuple[int, ...]) -> Entry:
        if columns in known:
            return known[columns]
        row = matrix[-len(columns)]
        if len(columns) == 1:
            return row[columns[0]]
        total = row[0] * 0
        for place, column in enumerate(columns):
            if row[column] != 0:
                total = total + row[column] * minor(columns[:place] + columns[place + 1 :]) * (-1) ** place
        return known.setdefault(columns, tidy(total))

    return tidy(minor(tuple(range(len(matrix)))))


def submatrix(matrix: Sequence[Sequence[Entry]], indices: Sequence[int]) -> tuple[tuple[Entry, ...], ...]:
    """The principal one on these rows and columns."""
    return tuple(tuple(matrix[i][j] for j in indices) for i in indices)


def presume_regular(matrix: Matrix) -> None:
    """Record the proviso, if its letters need one, that 0 is no eigenvalue."""
    if any(entry.conditions for row in matrix for entry in row):
        characteristic(matrix).coefficients[0].presume_nonzero()


def characteristic(matrix: Matrix) -> Polynomial:
    """det(λI − A), by a method that does not divide."""
    return Polynomial.of(_in_sympy(matrix).rep.charpoly())


def leading_minors(matrix: Matrix) -> Vector:
    """Up to the first that is 0."""
    with _unrecorded(matrix):
        _, upper, swaps = _in_sympy(matrix).lu()
    minors, rows = [ONE], upper.to_list()
    for i, row in enumerate(rows):
        minors.append(minors[-1] * row[i] if all(swap[0] != i for swap in swaps) else ZERO)
        if not minors[-1]:
            break
    return tuple(minors[1:])


class Definiteness(Record):
    """Of a symmetric matrix. `signs` are those of its eigenvalues, and None if they depend on a kept letter."""

    matrix: Matrix
    signs: Signs | None
    # The leading minors, up to the first that is 0.
    minors: Vector

    @property
    def indefinite(self) -> bool:
        return self.signs == NONZERO

    @property
    def definite(self) -> bool:
        return self.signs in (POSITIVE, NEGATIVE)

    @property
    def singular(self) -> bool:
        """Whether it is semidefinite and not definite."""
        return self.signs in (NONNEGATIVE, NONPOSITIVE, NIL)

    @property
    def sign(self) -> int:
        """+1 or −1 if it is definite or semidefinite that way, and else 0."""
        return sum(self.signs or ())

    def is_definite_with(self, sign: int) -> bool:
        return self.definite and self.sign == sign

    @property
    def name(self) -> str | None:
        return None if self.signs is None else _DEFINITENESS[self.signs]

    @cached_property
    def all_minors(self) -> Vector:
        orders = range(len(self.minors) + 1, len(self.matrix) + 1)
        return (*self.minors, *[determinant(submatrix(self.matrix, range(order))) for order in orders])

    @cached_property
    def eigenvalues(self) -> Vector:
        return tuple(root.value for root in eigenvalues(self.matrix))


def definiteness(matrix: Matrix) -> Definiteness:
    minors, signs = leading_minors(matrix), None
    if minors[-1]:
        with suppress(Unsettled):
            signs = frozenset(a.sign * b.sign for a, b in pairwise((ONE, *minors)))
        return Definiteness(matrix, signs, minors)
    # The principal submatrix on the pivot columns has the same signs of eigenvalues, without the zeros.
    pivots = _reduced(matrix)[1]
    if not pivots:
        return Definiteness(matrix, NIL, minors)
    signs = definiteness(submatrix(matrix, pivots)).signs if len(pivots) < len(matrix) else NONZERO
    return Definiteness(matrix, signs if signs in (None, NONZERO) else NIL.union(signs or ()), minors)


def eigenvalues(matrix: Matrix) -> tuple[Root, ...]:
    """In increasing order with repeats; exact for a small exact matrix. With letters: unordered, and () if unknown."""
    entries = [x for row in matrix for x in row]
    lettered = any(x.conditions for x in entries)
    if not any(x for i, row in enumerate(matrix) for x in row[:i]):
        roots = [Root(row[i]) for i, row in enumerate(matrix)]
        return tuple(roots if lettered else sorted(roots, key=lambda root: root.value.real))
    if len(matrix) <= _LARGEST_EXACT_SPECTRUM and all(x.fits(30) for x in entries):
        polynomial = characteristic(matrix)
        roots = real_roots(polynomial, factorize(polynomial))
        if sum(root.multiplicity for root in roots) == len(matrix):
            return tuple(root for root in roots for _ in range(root.multiplicity))
    if lettered:
        return ()
    context = mpmath.mp.clone()
    context.dps = getcontext().prec
    found = context.eigsy(context.matrix([[str(x.real) for x in row] for row in matrix]), eigvals_only=True)
    values = sorted(Decimal(str(value)) for value in found)
    largest = max(map(abs, values))
    sizes = [x.real.adjusted() for x in entries if x]
    if (spread := max(sizes) - min(sizes)) < GUARD_DIGITS or not any(is_noise(value, largest) for value in values):
        return tuple(Root(Number(Decimal(0) if is_noise(value, largest) else value)) for value in values)
    # Beside a huge entry a true eigenvalue looks like noise, so each is held against the entries that it comes from.
    context.dps += min(2 * spread, _MOST_EXTRA_DIGITS)
    numbers = context.matrix([[str(x.real) for x in row] for row in matrix])
    found, vectors = context.eigsy(numbers)
    scales = vectors.T.apply(abs) * numbers.apply(abs) * vectors.apply(abs)
    pairs = sorted((+Decimal(str(value)), Decimal(str(scales[i, i]))) for i, value in enumerate(found))
    return tuple(Root(Number(Decimal(0) if is_noise(value, scale) else value)) for value, scale in pairs)
