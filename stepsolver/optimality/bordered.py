"""The bordered Hessian at a point that meets the conditions."""

from collections.abc import Sequence

from ..algebra.linear import Entry, Matrix, Vector, determinant, submatrix
from ..records import Record
from .candidates import Candidate
from .lagrangian import Lagrangian, normals
from .local import binding_constraints, lagrangian_hessian
from .program import Program


class Bordered(Record):
    """With a row and a column for each of the m binding constraints. The minors are of order 2m + 1 and up."""

    matrix: Matrix
    binding: tuple[int, ...]
    minors: Vector

    @property
    def orders(self) -> range:
        return range(2 * len(self.binding) + 1, len(self.matrix) + 1)


def with_border(hessian: Sequence[Sequence[Entry]], border: Sequence[Sequence[Entry]]) -> list[list[Entry]]:
    """Of Numbers or of SymPy expressions."""
    count = len(border)
    top = [[hessian[0][0] * 0] * count + list(border[i]) for i in range(count)]
    return top + [[border[i][k] for i in range(count)] + list(hessian[k]) for k in range(len(hessian))]


def bordered(program: Program, lagrangian: Lagrangian, point: Candidate) -> Bordered:
    binding = binding_constraints(program, point)
    border = normals(program, binding, program.values(point.x))
    matrix = tuple(map(tuple, with_border(lagrangian_hessian(program, lagrangian, point), border)))
    orders = range(2 * len(binding) + 1, len(matrix) + 1)
    return Bordered(matrix, tuple(binding), tuple(determinant(submatrix(matrix, range(n))) for n in orders))
