"""The function to optimize, with its derivatives."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from ..formulas.derivative import Differentiator
from ..formulas.evaluate import NUMBERS, Evaluator, degrees
from ..formulas.expression import Expr, Name, Power, summands, walk, whole
from ..formulas.literals import literal
from ..formulas.pieces import Holding, branches, holdings, selected, within
from ..formulas.simplify import add, multiply, with_like_terms_joined
from ..numbers.number import HALF, ZERO, Number, Undefined, dot, precision
from .linear import Matrix, Vector, apply, plus


class Quadratic(NamedTuple):
    """½xᵀAx + bᵀx + c, with A symmetric."""

    matrix: Matrix
    linear: Vector
    constant: Number

    def formula(self, variables: Sequence[str]) -> Expr:
        names = [Name(name) for name in variables]
        terms = [
            multiply(literal(row[j] / 2), Power(names[i], whole(2)))
            if i == j
            else multiply(literal(row[j]), names[i], names[j])
            for i, row in enumerate(self.matrix)
            for j in range(i, len(names))
            if row[j]
        ]
        terms += [multiply(literal(b), name) for b, name in zip(self.linear, names, strict=True)]
        return add(*terms, literal(self.constant))


class Objective:
    """Values raise Undefined where they do not exist."""

    def __init__(self, expr: Expr, variables: Sequence[str], name: str = "f") -> None:
        self.expr, self.name = expr, name
        self.variables = tuple(variables)
        self.degree = degrees(expr)[expr]
        self._latest: tuple[Vector | None, Vector] = None, ()
        self._differentiators = [Differentiator(name) for name in variables]

    def __reduce__(self) -> tuple[object, ...]:
        # With the operands pickled first, a deeply nested formula stays within the host's recursion limit.
        return _restored, (list(walk(self.expr)), self.variables, self.name)

    @cached_property
    def has_pieces(self) -> bool:
        return self.degree is None and any(within(self.expr))

    @cached_property
    def may_jump(self) -> bool:
        return self.has_pieces and any(node.style == "cases" for node in within(self.expr))

    def holdings(self, x: Vector) -> list[Holding]:
        return holdings(self.expr, self._at(x))

    def on_piece(self, formulas: Sequence[Expr], x: Vector) -> Sequence[Expr]:
        """The formulas as they are near x."""
        return [selected(formula, self._at(x)) for formula in formulas] if self.has_pieces else formulas

    @cached_property
    def partials(self) -> tuple[Expr, ...]:
        return tuple(differentiate(self.expr) for differentiate in self._differentiators)

    @cached_property
    def second_partials(self) -> tuple[tuple[Expr, ...], ...]:
        indices = range(len(self.variables))
        upper = {(i, j): self._differentiators[j](self.partials[i]) for j in indices for i in indices[: j + 1]}
        if self.degree is None or self.degree > 2:
            upper = {place: with_like_terms_joined(entry) for place, entry in upper.items()}
        return tuple(tuple(upper[min(i, j), max(i, j)] for j in indices) for i in indices)

    @cached_property
    def quadratic(self) -> Quadratic | None:
        if self.degree is None or self.degree > 2:
            return None
        origin = (ZERO,) * len(self.variables)
        at, axes = self._at(origin), list(zip(self.variables, self._differentiators, strict=True))
        # Term by term, since the values need no tidy formulas.
        terms = list(map(summands, self.partials))
        matrix = tuple(
            tuple(sum([at(slope(term)) for term in row if name in term.names], ZERO) for name, slope in axes)
            for row in terms
        )
        return Quadratic(matrix, tuple(map(at, self.partials)), at(self.expr))

    @cached_property
    def _dense(self) -> Quadratic | None:
        """An exact quadratic whose matrix is quicker to use than its formula."""
        quadratic = self.quadratic if len(self.variables) ** 2 <= self.expr.size else None
        return (
            quadratic
            if quadratic and all(x.exact for row in (*quadratic.matrix, quadratic.linear) for x in row)
            else None
        )

    def value(self, x: Vector) -> Number:
        if self._dense:
            return dot(plus(self.gradient(x), self._dense.linear), x) * HALF + self._dense.constant
        return self._at(x)(self.expr)

    def gradient(self, x: Vector) -> Vector:
        # A point's gradient is asked for again by the line that starts there.
        latest = self._latest
        if latest[0] is not x:
            latest = self._latest = x, self._gradient(x)
        return latest[1]

    def _gradient(self, x: Vector) -> Vector:
        if self._dense:
            return plus(apply(self._dense.matrix, x), self._dense.linear)
        at = self._at(x)
        try:
            return tuple(map(at, self.partials))
        except Undefined as error:
            # An inner kink may be smoothed by what stands round it, as in x·max(0, x).
            formulas = branches(self.expr, at) if error.reason == "join" else []
            found = {(at(f), *[at(slope(f)) for slope in self._differentiators]) for f in formulas}
            if len(found) != 1:
                raise
            return found.pop()[1:]

    def hessian(self, x: Vector) -> Matrix:
        if self.quadratic:
            return self.quadratic.matrix
        # The second derivative of |x| simplifies to 0, but has no value where the first has none.
        self.gradient(x)
        return self._hessian(x)

    def _hessian(self, x: Vector) -> Matrix:
        at = self._at(x)
        return tuple(tuple(map(at, row)) for row in self.second_partials)

    def _at(self, x: Vector) -> Evaluator[Number]:
        return Evaluator(NUMBERS, dict(zip(self.variables, x, strict=True)))


class WithHessian(Objective):
    """A function whose Hessian is taken to be this matrix, as a student's own may be."""

    def __init__(self, objective: Objective, matrix: Matrix) -> None:
        super().__init__(objective.expr, objective.variables)
        self._matrix = matrix

    def hessian(self, x: Vector) -> Matrix:
        return self._matrix


def _restored(nodes: Sequence[Expr], variables: Sequence[str], name: str) -> Objective:
    with precision():
        return Objective(nodes[-1], variables, name)
