"""Leading minors and eigenvalues, held against the matrix that they are said to belong to."""

from .arrays import rows_of
from .links import Verdict
from .reals import ZERO, between, ends, sign


def determinant(rows):
    if len(rows) == 1:
        return rows[0][0]
    cofactors = (determinant([row[:j] + row[j + 1 :] for row in rows[1:]]) * (-1) ** j for j in range(len(rows)))
    return sum((entry * cofactor for entry, cofactor in zip(rows[0], cofactors, strict=True)), ZERO)


def judge_minor(matrix, order, value):
    minor = determinant([row[:order] for row in rows_of(matrix)[:order]])
    return Verdict("false", f"the minor is {minor}") if sign(minor + -value) else Verdict("true")


def judge_eigenvalue(matrix, value):
    """det(H − λI) must be 0 somewhere among the numbers that round to λ."""

    def characteristic(x):
        rows = [tuple(h + -x if i == j else h for j, h in enumerate(row)) for i, row in enumerate(rows_of(matrix))]
        return sign(determinant(rows))

    low, high = (characteristic(between(end, end)) for end in ends(value))
    # A repeated eigenvalue brings no change of sign, and then only the whole range can tell.
    return Verdict("false", "H − λI is not singular") if low * high > 0 and characteristic(value) else Verdict("true")
