"""The gradient of the usual matrix formulas in their own terms: 2Aᵀ(Ax − b), 2Qx and b."""

from collections.abc import Mapping, Sequence

from .compact import Array, Norm, Transposed
from .evaluate import constant_value
from .expression import Expr, Name, Neg, Num, Power, Product, Quotient, Sum, sum_of, summands, whole
from .simplify import multiply


def matrix_gradient(expr: Expr, vector: str, data: Mapping[str, Array]) -> Expr | None:
    """None if a term is of another kind."""
    terms = []
    for term in summands(expr):
        if vector in term.names:
            scalars, arrays = _factors(term)
            found = _of_product(arrays, Name(vector), data)
            if found is None:
                return None
            size = multiply(whole(found[0]), *scalars)
            bare = size.parts[0] if isinstance(size, Neg) else size
            product = Product(*found[1]) if bare == whole(1) else Product(bare, *found[1])
            terms.append(Neg(product) if isinstance(size, Neg) else product)
    return sum_of(terms)


def _factors(expr: Expr) -> tuple[list[Expr], list[Expr]]:
    """The constant factors, and the others in their order."""
    match expr:
        case _ if not expr.names:
            return [expr], []
        case Neg([inner]):
            return _factors(Product(Neg(whole(1)), inner))
        case Quotient([top, bottom]) if not bottom.names:
            return _factors(Product(Quotient(whole(1), bottom), top))
        case Product(parts):
            split = list(map(_factors, parts))
            return [x for scalars, _ in split for x in scalars], [x for _, arrays in split for x in arrays]
    return [], [expr]


def _of_product(factors: Sequence[Expr], x: Expr, data: Mapping[str, Array]) -> tuple[int, list[Expr]] | None:
    match factors:
        case [Power([Norm(residual, "" | "2"), Num(count)])] if count == 2:
            return _of_square(residual, x, data)
        case [Transposed([left]), right] if left == right:
            return _of_square(right, x, data)
        case [Transposed([Name(name) as b]), last] if last == x and name in data:
            return 1, [b]
        case [Transposed([first]), Name(name) as b] if first == x and name in data:
            return 1, [b]
        case [Transposed([first]), Name(name) as q, last] if first == x == last and name in data:
            values = [list(map(constant_value, row)) for row in data[name]]
            symmetric = values == [list(column) for column in zip(*values, strict=True)]
            return (2, [q, x]) if symmetric else (1, [Sum(q, Transposed(q)), x])
    return None


def _of_square(residual: Expr, x: Expr, data: Mapping[str, Array]) -> tuple[int, list[Expr]] | None:
    varying = [term for term in summands(residual) if x.names & term.names]
    sign, term = (-2, varying[0].parts[0]) if isinstance(varying[0], Neg) else (2, varying[0])
    match term:
        case _ if len(varying) > 1:
            return None
        case Product([Name(name) as a, last]) if last == x and name in data:
            return sign, [Transposed(a), residual]
    return (sign, [residual]) if term == x else None
