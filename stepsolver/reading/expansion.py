"""Multiply out sums over data and matrix formulas, into a formula in plain variables."""

from collections.abc import Mapping, Sequence
from functools import reduce

from ..algebra.linear import diagonal, solve
from ..errors import MAX_VARIABLES, StepsolverError
from ..formulas.compact import Array, Element, Norm, Summation, Transposed
from ..formulas.evaluate import constant_value
from ..formulas.expression import Call, Expr, Name, Neg, Num, Power, Product, Quotient, Sum, substitute, walk, whole
from ..formulas.literals import literal
from ..formulas.names import split_name
from ..formulas.simplify import linear
from ..numbers.number import HALF, ONE, Undefined
from .limits import MAX_DATA

Value = Expr | Array
# Operations in the result, which bounds the time taken.
_MOST_STEPS = 150 * MAX_DATA


class Misfit(StepsolverError):
    """Shapes that do not fit. Another reading of the unknown letters may."""


def described(value: Value) -> str:
    if isinstance(value, Expr):
        return "a number"
    rows, columns = len(value), len(value[0])
    if min(rows, columns) > 1:
        return f"a {rows} × {columns} matrix"
    return f"a {'vector' if columns == 1 else 'row'} of {max(rows, columns)} entries ({rows} × {columns})"


def _sum(terms: Sequence[Expr]) -> Expr:
    return linear(Sum(*terms)) if len(terms) > 1 else terms[0]


def _array(rows: Array) -> Value:
    return rows[0][0] if len(rows) == len(rows[0]) == 1 else rows


class Expansion:
    """`vector` stands for `size` variables. `known` are the letters that are no variables, with their values."""

    def __init__(self, data: Mapping[str, Array], known: Mapping[str, Expr], vector: str, size: int) -> None:
        self._data, self._known, self._vector = data, known, vector
        self.components = tuple(f"{vector}{n}" for n in range(1, size + 1)) if vector else ()
        # The plain variables met, and whether a vector or a matrix was.
        self.names: set[str] = set()
        self.has_arrays = False
        self._steps = 0
        self._dotted: dict[Expr, int] = {}

    def scalar(self, expr: Expr, indices: Mapping[str, int], what: str = "The formula") -> Expr:
        value = self(expr, indices)
        if not isinstance(value, Expr):
            raise Misfit(f"{what} must be a number, but it is {described(value)}.")
        return value

    def __call__(self, expr: Expr, indices: Mapping[str, int]) -> Value:
        self._spend(1)
        if not expr.names:
            return expr
        match expr:
            case Name(name):
                return whole(indices[name]) if name in indices else self._named(name)
            case Element(name, places):
                return self._element(name, [self.integer(place, indices) for place in places])
            case Summation(index, body):
                return self._added([self(body, {**indices, index: n}) for n in self.span(expr, indices)])
            case Sum(parts):
                return self._added([self(part, indices) for part in parts])
            case Product(parts):
                return reduce(self._multiplied, self._factors(expr, [self(part, indices) for part in parts]))
            case Neg([inner]):
                value = self(inner, indices)
                return linear(Neg(value)) if isinstance(value, Expr) else self._multiplied(Neg(whole(1)), value)
            case Quotient([top, bottom]):
                value, divisor = self(top, indices), self.scalar(bottom, indices, "A divisor")
                return (
                    Quotient(value, divisor)
                    if isinstance(value, Expr)
                    else self._multiplied(Quotient(whole(1), divisor), value)
                )
            case Transposed([inner]):
                value = self(inner, indices)
                return value if isinstance(value, Expr) else tuple(zip(*value, strict=True))
            case Power([Norm(inner, "" | "2") | Call("abs", inner), Num(count)]) if count == 2:
                return _sum([Power(entry, expr.parts[1]) for entry in self._entries(inner, indices)])
            case Power([Name(name), Neg([Num(count)])]) if count == 1 and name in self._data:
                return self._inverse(name)
            case Norm(inner, "1"):
                return _sum([Call("abs", entry) for entry in self._entries(inner, indices)])
            case Norm(inner) | Call("abs", inner):
                entries = self._entries(inner, indices)
                squares = [Power(entry, whole(2)) for entry in entries]
                return Power(Sum(*squares), Num(HALF)) if len(entries) > 1 else Call("abs", entries[0])
        what = "What is raised to a power" if isinstance(expr, Power) else "The argument of a function"
        return expr.rebuilt(*[self.scalar(part, indices, what) for part in expr.parts])

    def _inverse(self, name: str) -> Value:
        rows = self._data[name]
        if len(rows) != len(rows[0]):
            raise Misfit(f"{name} is {described(rows)}, and only a square matrix has an inverse.")
        self._spend(len(rows) ** 4 // 8)
        matrix = tuple(tuple(map(constant_value, row)) for row in rows)
        columns = [solve(matrix, column) for column in diagonal((ONE,) * len(rows))]
        if any(column.free for column in columns):
            raise StepsolverError(f"{name} is singular, so it has no inverse.")
        self.has_arrays = True
        return _array(tuple(zip(*[map(literal, column.particular or ()) for column in columns], strict=True)))

    def _factors(self, product: Expr, values: list[Value]) -> list[Value]:
        """Two columns of one length, side by side, can only be a dot product."""
        arrays = [(place, value) for place, value in enumerate(values) if not isinstance(value, Expr)]
        if len(arrays) == 2 and arrays[0][0] + 1 == arrays[1][0]:
            (place, left), (_, right) = arrays
            if len(left) == len(right) and len(left[0]) == len(right[0]) == 1:
                self._dotted[product], values[place] = place, tuple(zip(*left, strict=True))
        return values

    def with_transposes(self, expr: Expr) -> Expr:
        """With each dot product that was met written as aᵀb."""
        parts = list(map(self.with_transposes, expr.parts)) if self._dotted else []
        if expr in self._dotted:
            parts[self._dotted[expr]] = Transposed(parts[self._dotted[expr]])
        return expr.rebuilt(*parts) if parts else expr

    def _spend(self, steps: int) -> None:
        self._steps += steps
        if self._steps > _MOST_STEPS:
            raise StepsolverError(
                f"Multiplied out, the formula has over {_MOST_STEPS:,} operations, which is the limit."
            )

    def integer(self, expr: Expr, indices: Mapping[str, int]) -> int:
        plain = substitute(expr, {**self._known, **{name: whole(n) for name, n in indices.items()}})
        if plain.names:
            name = min(plain.names)
            raise StepsolverError(f"The bound or index {name} has no value. Give it one with --let {name}=3.")
        try:
            value = constant_value(plain).integer
        except Undefined:
            value = None
        if value is None:
            raise StepsolverError("The bounds of a sum, and each index, must be whole numbers.")
        return value

    def span(self, summation: Summation, indices: Mapping[str, int]) -> range:
        low, high = (self.integer(bound, indices) for bound in summation.bounds)
        if not 0 <= high - low < MAX_DATA:
            raise StepsolverError(f"A sum runs from {low} to {high}. It must have from 1 to {MAX_DATA:,} terms.")
        return range(low, high + 1)

    def _named(self, name: str) -> Value:
        stem, subscript = split_name(name)
        if name in self._data or name == self._vector:
            self.has_arrays = True
            self.names.update(self.components if name == self._vector else ())
            return _array(self._data.get(name) or tuple((Name(component),) for component in self.components))
        if stem in self._data and subscript.isdigit():
            return self._element(stem, [int(subscript)])
        if stem in self._data and name not in self._known:
            raise StepsolverError(
                f"{name} stands outside any sum over {subscript}. Put brackets round all that is summed."
            )
        self.names.update({name} - set(self._known))
        return Name(name)

    def _element(self, name: str, places: Sequence[int]) -> Value:
        array, written = self._data.get(name), f"{name}_{','.join(map(str, places))}"
        if array is None:
            if len(places) > 1 or not 0 <= places[0] <= MAX_VARIABLES:
                raise StepsolverError(
                    f'{name} is no list, and {written} no variable. Give data with --let "{name}=(1,3,4)".'
                )
            return self._named(f"{name}{places[0]}")
        sizes = (len(array), len(array[0]))
        if len(places) > 2 or not all(1 <= place <= size for place, size in zip(places, sizes, strict=False)):
            raise StepsolverError(f"The formula asks for {written}, but {name} is {described(array)}, numbered from 1.")
        row = array[places[0] - 1]
        return row[places[1] - 1] if len(places) == 2 else _array(tuple((entry,) for entry in row))

    def _entries(self, inner: Expr, indices: Mapping[str, int]) -> list[Expr]:
        value = self(inner, indices)
        if not isinstance(value, Expr) and min(len(value), len(value[0])) > 1:
            raise Misfit(f"A norm is taken of a vector, and this is {described(value)}.")
        return [value] if isinstance(value, Expr) else [entry for row in value for entry in row]

    def _added(self, values: Sequence[Value]) -> Value:
        if other := next((value for value in values if described(value) != described(values[0])), None):
            raise Misfit(f"The shapes do not fit: {described(values[0])} is added to {described(other)}.")
        if scalars := [value for value in values if isinstance(value, Expr)]:
            return _sum(scalars)
        arrays = [value for value in values if not isinstance(value, Expr)]
        self._spend(len(arrays) * len(arrays[0]) * len(arrays[0][0]))
        return tuple(tuple(map(_sum, zip(*rows, strict=True))) for rows in zip(*arrays, strict=True))

    def _multiplied(self, left: Value, right: Value) -> Value:
        if isinstance(left, Expr):
            if isinstance(right, Expr):
                return linear(Product(*(left.parts if isinstance(left, Product) else (left,)), right))
            self._spend(len(right) * len(right[0]))
            return tuple(tuple(linear(Product(left, entry)) for entry in row) for row in right)
        if isinstance(right, Expr):
            return self._multiplied(right, left)
        if len(left[0]) != len(right):
            hint = (
                " For a dot product, transpose the first, as in b^T x." if described(left) == described(right) else ""
            )
            raise Misfit(f"The shapes do not fit: {described(left)} is multiplied by {described(right)}.{hint}")
        self._spend(len(left) * len(right) * len(right[0]))
        columns = list(zip(*right, strict=True))
        return _array(
            tuple(tuple(_sum([Product(a, b) for a, b in zip(row, c, strict=True)]) for c in columns) for row in left)
        )


def elements(expr: Expr) -> list[Element]:
    return [node for node in walk(expr) if isinstance(node, Element)]
