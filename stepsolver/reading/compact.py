"""A formula with sums or matrices: settle what its letters stand for, and multiply it out."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Set
from typing import NamedTuple

from ..errors import MAX_VARIABLES, StepsolverError
from ..formulas.compact import Array, Compact, Element, Norm, Summation, Term, Transposed
from ..formulas.derivative import Differentiator
from ..formulas.expression import Call, Expr, Name, Neg, Num, Power, Product, Quotient, Sum, substitute, walk, whole
from ..formulas.matrix_calculus import matrix_gradient
from ..formulas.names import natural_order, split_name
from .expansion import Expansion, Misfit, described, elements

_USUAL_VECTORS = ("x", "w", "theta", "beta", "X")
_COUNTS = frozenset("nNm")
_FEW_TERMS = 8


class Expanded(NamedTuple):
    expr: Expr
    variables: tuple[str, ...]
    # None where the formula proves to be a plain one.
    compact: Compact | None


def is_compact(expr: Expr, data: Mapping[str, Array]) -> bool:
    nodes = list(walk(expr))
    if any(isinstance(node, Summation | Transposed | Norm) for node in nodes):
        return True
    # x^T x, where T could otherwise be a variable.
    pairs = (
        pair for node in nodes if isinstance(node, Product) for pair in zip(node.parts, node.parts[1:], strict=False)
    )
    return any(a == Power(b, Name("T")) for a, b in pairs) or any(
        split_name(x)[0] in data or x in data for x in expr.names
    )


def expand(expr: Expr, data: Mapping[str, Array], known: Mapping[str, Expr], size: Callable[[], int]) -> Expanded:
    """`known` are the letters that are no variables. `size` gives the number of variables, or 0 if unknown."""
    written = _bounded(resolved(expr, data, known, frozenset()), data, known, size)
    indices = {node.index for node in walk(written) if isinstance(node, Summation)}
    faults = []
    for vector, length in _readings(written, indices | set(known), data, size):
        expansion = Expansion(data, known, vector, length)
        try:
            plain = expansion.scalar(written, {})
            break
        except Misfit as misfit:
            faults.append(misfit)
    else:
        raise StepsolverError(f"{faults[0]}{_comma_advice(written.names, known)}")
    if single := {element.name for element in elements(written)} & set(known):
        raise StepsolverError(f"{min(single)} has an index, but is a single number.{_comma_advice(single, known)}")
    if loose := [name for name in expansion.names if name in indices or split_name(name)[1] in indices]:
        what = f"The index {min(loose)}" if min(loose) in indices else min(loose)
        raise StepsolverError(f"{what} stands outside its sum. Put brackets round all that is summed.")
    if not expansion.has_arrays and any(isinstance(node, Transposed) for node in walk(written)) and not data:
        raise StepsolverError("Only a vector or a matrix can be transposed. Give a start point, or data with --let.")
    variables = tuple(sorted(expansion.names, key=natural_order))
    if not (indices or expansion.has_arrays or data):
        return Expanded(plain, variables, None)
    written = expansion.with_transposes(written)
    shown = substitute(written, known)
    gradient: Expr | dict[str, Expr] | None = None
    if vector:
        gradient = matrix_gradient(shown, vector, data) if set(variables) == set(expansion.components) else None
    elif indices and not expansion.has_arrays and all(element.name in data for element in elements(written)):
        gradient = {name: Differentiator(name)(shown) for name in variables}
    compact = Compact(shown, data, vector, expansion.components, gradient)
    return Expanded(plain, variables, _with_terms(compact, written, expansion, known))


def _comma_advice(names: Set[str], known: Mapping[str, Expr]) -> str:
    """b=1,2 is read with a decimal comma."""
    for name in sorted(names & set(known)):
        if any(isinstance(node, Num) and node.places for node in walk(known[name])):
            return f" {name} is read as a decimal; a list of two values needs brackets, as in {name}=(1,2)."
    return ""


def resolved(expr: Expr, data: Mapping[str, Array], known: Mapping[str, Expr], indices: frozenset[str]) -> Expr:
    """With the spellings that need the context made plain: x^T, ||x|| and y^(i)."""
    match expr:
        case Power([base, Name("T")]) if "T" not in known and "T" not in data:
            expr = Transposed(base)
        case Power([Name(name), Name(index)]) if name in data and index in indices:
            expr = Element(name, (Name(index),), raised=True)
        case Call("abs", Call("abs", inner)):
            expr = Norm(inner)
        case Summation(index):
            indices |= {index}
    return expr.rebuilt(*[resolved(part, data, known, indices) for part in expr.parts]) if expr.parts else expr


def _bounded(expr: Expr, data: Mapping[str, Array], known: Mapping[str, Expr], size: Callable[[], int]) -> Expr:
    """With the n of a sum, where none is given, taken from the length of its data or from the number of variables."""
    counts: dict[str, Expr] = {}
    indices = {node.index for node in walk(expr) if isinstance(node, Summation)}
    # The n of (1/n)Σ, which stands nowhere but below a line.
    divisors = (_COUNTS & expr.names) - _above_the_line(expr) - {*known, *data, *indices}

    def bounded(node: Expr) -> Expr:
        node = node.rebuilt(*map(bounded, node.parts)) if node.parts else node
        if not isinstance(node, Summation):
            return node
        free = {name for bound in node.bounds for name in bound.names} - set(known) - indices
        free |= set() if node.bounds else divisors
        if len(node.bounds) == 2 and len(free) != 1:
            return node
        count = _count(node, data) or size()
        if not count:
            return node if len(node.bounds) == 2 else _unbounded()
        for name in free:
            if counts.setdefault(name, whole(count)) != whole(count):
                raise StepsolverError(f"{name} counts data of two different lengths. Give each sum its own bound.")
        return Summation(node.index, node.body, (*(node.bounds or (whole(1),)), whole(count))[:2])

    return substitute(bounded(expr), counts)


def _above_the_line(expr: Expr) -> set[str]:
    parts = expr.parts[:1] if isinstance(expr, Quotient) else expr.parts
    return {expr.name} if isinstance(expr, Name) else {name for part in parts for name in _above_the_line(part)}


def _unbounded() -> Expr:
    raise StepsolverError("The sum has no bounds, and no data to take them from. Write it as \\sum_{i=1}^{3}.")


def _count(summation: Summation, data: Mapping[str, Array]) -> int:
    lengths = {
        element.name: (len(data[element.name]), len(data[element.name][0]))[axis]
        for element in elements(summation.body)
        for axis, index in enumerate(element.indices[:2])
        if element.name in data and summation.index in index.names
    }
    if len(set(lengths.values())) > 1:
        found = " and ".join(f"{name} is {described(data[name])}" for name in lengths)
        raise StepsolverError(f"The shapes do not fit: in one sum, {found}.")
    return max(lengths.values(), default=0)


def _readings(
    expr: Expr, taken: set[str], data: Mapping[str, Array], size: Callable[[], int]
) -> Iterator[tuple[str, int]]:
    """Each way to take one unknown letter for a vector of variables, the likeliest first; and last, none."""
    nodes = list(walk(expr))
    bare = {
        part.name for node in nodes if not isinstance(node, Element) for part in node.parts if isinstance(part, Name)
    }
    unknown = [name for name in bare - taken - set(data) if not split_name(name)[1]]
    unknown.sort(key=lambda name: (name not in _USUAL_VECTORS, natural_order(name)))
    arrays = [data[name] for name in sorted(expr.names) if name in data]
    rows = any(len(x.indices) == 1 and x.name in data and len(data[x.name][0]) > 1 for x in elements(expr))
    if rows or bare & set(data) or any(isinstance(node, Transposed | Norm) for node in nodes):
        lengths = [len(a[0]) for a in arrays] + [len(a) for a in arrays] + [size() - len(unknown) + 1]
        for name in unknown[:4]:
            yield from ((name, length) for length in dict.fromkeys(lengths) if 1 < length <= MAX_VARIABLES)
            if (
                name in _USUAL_VECTORS
                and len(unknown) == 1
                and (most := max(lengths[: len(arrays)], default=0)) > MAX_VARIABLES
            ):
                raise StepsolverError(f"{name} would have {most} variables, and the limit is {MAX_VARIABLES}.")
    yield "", 0


def _with_terms(compact: Compact, written: Expr, expansion: Expansion, known: Mapping[str, Expr]) -> Compact:
    """With the terms of the one sum over data in f, where f is that sum times a constant, plus something else."""
    sums = [node for node in walk(written) if isinstance(node, Summation)]
    read = [element for element in elements(written) if element.name in compact.data]
    if len(sums) != 1 or not read or len(span := expansion.span(sums[0], {})) > _FEW_TERMS:
        return compact
    factors = _factors_round(written, sums[0], set(known))
    if factors is None:
        return compact
    terms = []
    for number in span:
        at = {sums[0].index: number}
        values = {element: expansion(element, at) for element in read}
        data = {x: (value,) if isinstance(value, Expr) else sum(value, ()) for x, value in values.items()}
        terms.append(Term(number, substitute(expansion.scalar(Product(*factors, sums[0].body), at), known), data))
    return compact._replace(terms=tuple(terms), index_name=sums[0].index)


def _factors_round(expr: Expr, summation: Expr, constants: set[str]) -> Sequence[Expr] | None:
    holders = [part for part in expr.parts if summation in walk(part)]
    if expr == summation or len(holders) != 1:
        return [whole(1)] if expr == summation else None
    inner, others = _factors_round(holders[0], summation, constants), [p for p in expr.parts if p is not holders[0]]
    if inner is None or isinstance(expr, Sum):
        return inner
    if not all(other.names <= constants for other in others):
        return None
    if isinstance(expr, Quotient) and holders[0] is expr.parts[0]:
        return [*inner, Quotient(whole(1), others[0])]
    return [*inner, *(others or [Neg(whole(1))])] if isinstance(expr, Product | Neg) else None
