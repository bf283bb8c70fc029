"""The bordered Hessian at a point that meets the conditions."""

from ..algebra.linear import Matrix, Vector, determinant, submatrix
from ..numbers.number import ZERO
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


def bordered(program: Program, lagrangian: Lagrangian, point: Candidate) -> Bordered:
    binding = binding_constraints(program, point)
    border = normals(program, binding, program.values(point.x))
    top = [(*[ZERO] * len(border), *row) for row in border]
    hessian = lagrangian_hessian(program, lagrangian, point)
    matrix = (*top, *[(*[row[k] for row in border], *own) for k, own in enumerate(hessian)])
    orders = range(2 * len(binding) + 1, len(matrix) + 1)
    return Bordered(matrix, tuple(binding), tuple(determinant(submatrix(matrix, range(n))) for n in orders))
