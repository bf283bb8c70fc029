"""The `m` of templates: equations, conditions and points of the optimality conditions, as LaTeX."""

from collections.abc import Sequence

import sympy

from ...calculus.algebra.arranged import arranged, in_factors
from ...calculus.algebra.limits import T
from ...calculus.algebra.region import Condition
from ...calculus.algebra.squares import Squares
from ...calculus.algebra.terms import Factored, Sym, collected, factored, rational, size, terms
from ...calculus.algebra.values import same, value_at
from ...calculus.expression import Expr, Name, Neg, Num, Power, Product, Sum, substitute, whole
from ...calculus.linear import Vector
from ...calculus.literals import literal
from ...calculus.number import Number
from ...calculus.simplify import add, multiply
from ...methods.optimality.convexity import ByParts, Proof
from ...methods.optimality.local import Test
from ...methods.optimality.program import Constraint, Program, Relation
from ..pages.tables import column
from .chain import CLOSE, OPEN, ROUNDED, bracket
from .formulas import name_tex, script
from .measure import WIDEST_PIECE, is_wider
from .printer import Printer

_RELATIONS = {(1,): ">", (-1,): "<", (0, 1): "\\ge", (-1, 0): "\\le", (-1, 1): "\\ne", (0,): "="}
_STATED = {Relation.AT_MOST: "\\le", Relation.AT_LEAST: "\\ge", Relation.UNEQUAL: "\\ne"}
_LONGEST_CONSTANT, _LONGEST_MATRIX = 14, 60


class AlgebraPrinter:
    """One for each page, since it numbers the equations as they are met."""

    def __init__(self, show: Printer, program: Program) -> None:
        self._show, self._program = show, program
        self.t, self._g = program.unused("t", "s", "tau"), program.unused("g", "h", "c")
        self._numbers: dict[int, int] = {}

    def __call__(self, value: Sym | Factored | Squares | Number) -> str:
        if isinstance(value, Number):
            return self._show(value)
        if isinstance(value, Factored):
            return self._written(in_factors(value))
        if isinstance(value, Squares):
            return self._written(_squares(value))
        value = sympy.S(value) if isinstance(value, int) else value
        if not value.free_symbols:
            number = value_at(value, {})
            if number.exact and (number.fits(12) or size(value) <= _LONGEST_CONSTANT):
                return self._show(number)
        return self._written(arranged(value))

    def _written(self, expr: Expr) -> str:
        return self._show.written(substitute(expr, {T.name: Name(self.t)}))

    def neat(self, expr: Sym) -> str:
        """In factors, unless it is shorter without."""
        product = factored(expr)
        plain = all(count > 0 for monomial in terms(expr) for kernel, count in monomial if kernel.is_Add)
        if plain and (not self.splits(product) or size(collected(expr)) <= size(product.expr) + 1):
            return self(collected(expr))
        return self(product)

    @staticmethod
    def splits(product: Factored) -> bool:
        powers = [(base, count) for base, count in product.powers if base.free_symbols]
        return any(base.is_Add for base, _ in powers) and (len(powers) > 1 or powers[0][1] != 1)

    def _sides(self, expr: Sym) -> tuple[Sym, Sym]:
        """What holds an unknown, and the rest moved to the right."""
        letters = set(self._program.letters)
        unknowns = [x for x in expr.free_symbols if x.name not in letters] or expr.free_symbols
        constant, rest = expr.as_independent(*unknowns, as_Add=True)
        return (rest, -constant) if unknowns else (expr, sympy.S.Zero)

    def equation(self, expr: Sym) -> str:
        left, right = self._sides(expr)
        return f"{self(left)} = {self(right)}"

    def factoring(self, expr: Sym, product: Factored, whole: bool = True) -> str:
        """expr = its factors = 0; `whole` says whether the first is wanted."""
        if not self.splits(product):
            return self.equation(expr)
        return f"{self(expr)} = {self(product)} = 0" if whole and size(expr) < 90 else f"{self(product)} = 0"

    def parts(self, condition: Condition) -> tuple[Sym, str, Sym, Sym]:
        """The left side, the relation, the right side, and by what the expression was divided."""
        left, right = self._sides(condition.expr)
        rate, core = left.as_coeff_Mul()
        if left.is_Add:
            rate = sympy.S(-1 if all(term.as_coeff_Mul()[0] < 0 for term in left.args) else 1)
            core = left * rate
        signs = tuple(sorted(sign * (1 if rate > 0 else -1) for sign in condition.signs))
        return core, _RELATIONS[signs], right / rate, rate

    def condition(self, condition: Condition) -> str:
        left, relation, right, _ = self.parts(condition)
        return f"{self(left)} {relation} {self(right)}"

    def breach(self, condition: Condition, value: Sym) -> str:
        """The left side of a condition, with the value that it has where the whole expression has `value`."""
        left, _, right, rate = self.parts(condition)
        return f"{self(left)} = {self(collected(value / rate + right))}"

    @staticmethod
    def relation(signs: frozenset[int]) -> str:
        return _RELATIONS[tuple(sorted(signs))]

    def signed(self, value: Number) -> str:
        """With > 0 or < 0 after it, where that is known."""
        signs = value.conditions.signs(value) if value.conditions else frozenset({value.sign})
        return self._show(value) + (f" {self.relation(signs)} 0" if signs in ({1}, {-1}) else "")

    def constraint(self, constraint: Constraint) -> str:
        left, relation, right = constraint
        return f"{self._show.written(left)} {_STATED.get(relation, relation.value)} {self._show.written(right)}"

    def g(self, index: int | str) -> str:
        if isinstance(index, str):
            return f"{self._g}_{index}"
        return name_tex(self._g) + (script("_", index + 1) if len(self._program.gs) > 1 else "")

    def number(self, label: int) -> str:
        return f"({self._numbers.setdefault(label, len(self._numbers) + 1)})"

    def ref(self, label: int) -> str:
        """For the text."""
        return self.number(label) if label > 0 else f"${self.g(-1 - label)} = 0$"

    def point(self, x: Vector) -> str:
        if len(x) == 1:
            return f"{name_tex(self._program.names[0])} = {self._show(x[0])}"
        return self._show.arguments(x)

    def tuple_of(self, entries: Sequence[Sym]) -> str:
        return self(entries[0]) if len(entries) == 1 else self._show.arguments([self.neat(x) for x in entries])

    def roots(self, unknown: Sym, values: Sequence[Number]) -> list[str]:
        """With ± for a pair."""
        found, name = [], self(unknown)
        for value in values:
            paired = bool(value) and any(same(-value, other) for other in values)
            tex = self._show(value)
            if not paired:
                found.append(f"{name} = {tex}")
            elif "-" not in tex[:2] and (value.conditions or value.sign > 0):
                found.append(f"{name} = \\pm {tex}")
        return found if len(found) * 2 >= len(values) else [f"{name} = {self._show(value)}" for value in values]

    def matrix(self, rows: Sequence[Sequence[Sym]]) -> str | None:
        """None if it is too wide to stand as a block."""
        if len(rows) == 1:
            return self.neat(rows[0][0])
        tex = "\\begin{pmatrix} " + " \\\\ ".join(" & ".join(map(self.neat, row)) for row in rows) + " \\end{pmatrix}"
        return None if is_wider(tex, WIDEST_PIECE + 3) else tex

    def determinant(self, rows: Sequence[Sequence[Sym]]) -> str | None:
        """Of two rows, if it is short."""
        if sum(size(entry) for row in rows for entry in row) > _LONGEST_MATRIX:
            return None
        value = collected(rows[0][0] * rows[1][1] - rows[0][1] ** 2)
        return self.neat(value) if size(value) <= _LONGEST_MATRIX / 2 else None

    def basis(self, vectors: Sequence[Vector]) -> list[str]:
        return [self._show.arguments(vector) for vector in vectors]

    def minus(self, value: Number) -> str:
        """What subtracts it from something."""
        negative = not value.conditions and value.sign < 0
        tex = self._show(-value if negative else value)
        return f"{'+' if negative else '-'} {bracket(tex.strip(OPEN + CLOSE)) if tex[0] == OPEN else tex}"

    def linear(self, row: tuple[Number, Sequence[tuple[Number, Sym]]]) -> str:
        """A number plus multiples of unknowns, set to 0."""
        parts = [multiply(literal(rate), Name(unknown.name)) for rate, unknown in row[1]]
        total = add(literal(row[0]), *parts)
        return f"{self._show(total)} = 0" if total.names else f"{self._show(row[0])} + 0 {self(row[1][0][1])} = 0"

    @staticmethod
    def varies(proof: Proof) -> bool:
        """Whether it may hold in a region only."""
        return isinstance(proof, ByParts) or any(m.value.expr.free_symbols for m in getattr(proof, "minors", ()))

    def has_rounded(self, tests: Sequence[Test]) -> bool:
        rows = [(*test.candidate.x, test.candidate.f, *(test.candidate.multipliers or ())) for test in tests]
        rows += [(*shape.minors, *shape.eigenvalues) for t in tests if t.curvature and (shape := t.curvature.shape)]
        return any(column(self._show, "", row).rounded for row in rows)

    def is_rounded(self, *points: Vector) -> bool:
        return any(ROUNDED in self._show.arguments(x) for x in points)


def _squares(squares: Squares) -> Expr:
    parts: list[Expr] = []
    for weight, base in squares.parts:
        square = Power(arranged(base), whole(2)) if base.is_Add else arranged(base**2)
        term = square if abs(weight) == 1 else Product(Num(Number(abs(weight))), square)
        parts.append(term if weight > 0 else Neg(term))
    parts += [arranged(rational(squares.constant))] * bool(squares.constant)
    return Sum(*parts) if len(parts) > 1 else parts[0]
