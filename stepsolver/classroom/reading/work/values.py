"""The right side of an equation: a number, a vector, a matrix or a formula."""

import re
from collections.abc import Collection, Mapping, Sequence

from ....errors import StepsolverError
from ....formulas.expression import Expr, Name, Neg, Num, Power, Product, Quotient, substitute, sum_of, walk, whole
from ....reading.grammar import parse
from ....reading.limits import check_formula, check_length
from ....reading.points import bare, read_constant, read_entries, split_outside_brackets

# The entries of a value. A matrix is given row after row.
Form = tuple[Expr, ...]

_LARGE = re.compile(r"(\d\.(\d+))[eE]\+?(\d{1,4})(?!\d)")
_TIMES_TEN = re.compile(r"(?<=\d)\s*[*x]\s*10\s*\^\s*(?:[({]\s*([-+]?\d+)\s*[})]|([-+]?\d+))")
_ROWS = r";|(?<=[\])])\s*,?\s*(?=[\[(])"
_TERMS = r"(?<=[\])T'ijk])\s*(?=[-+])"
_BLOCK = re.compile(
    r"(?P<factor>.*?)\s*\*?\s*(?P<block>\[.*\]|\((?:[^()]|\([^()]*\))*\))(?:\^\{?T\}?|')?(?:\s*/\s*(?P<under>[\d.]+))?"
)
_NOT_A_NUMBER = re.compile(r"[∇∂‖]|(?<![A-Za-z\\])(?![eEijkxTπ])[^\W\d_](?![a-z])")


def places(component: Expr) -> int | None:
    """The decimals that a component was written to; None if it was written exactly."""
    match component:
        case Num():
            return component.places
        case Neg([inner]):
            return places(inner)
        case Product([Num(_, int(count)), Power([Num(ten, None), Num(exponent, None)])]) if ten == 10:
            return count - (exponent.integer or 0)
    return max((node.places for node in walk(component) if isinstance(node, Num) and node.places), default=None)


def _prepared(text: str) -> str:
    check_length(text, "The value")
    text = _TIMES_TEN.sub(lambda m: f"e{m[1] or m[2]}", text)
    # As one number, 1.25e6 would pass for exact.
    text = _LARGE.sub(lambda m: m[0] if len(m[2]) > int(m[3]) else f"({m[1]}*10^{m[3]})", text)
    # An equation's number.
    return re.sub(r"\s{2}\(\*?\d{1,2}\)$", "", text.strip(" ,;")).strip()


def read_numbers(text: str, rows: int, columns: int, variables: Sequence[str], sums: bool) -> Form:
    """With `sums`, a vector may be left as (6, 3) + 0.2(-12, -18)."""
    text = _prepared(text)
    if _NOT_A_NUMBER.search(text):
        raise StepsolverError("The value is not a number.")
    if rows * columns == 1:
        return (read_constant(bare(text), "The value"),)
    if text == "0":
        return (whole(0),) * (rows * columns)
    if columns > 1:
        return _matrix(text, rows, ())
    try:
        entries = read_entries(text, "the vector", variables)
    except StepsolverError:
        terms = [_BLOCK.fullmatch(term.strip()) for term in split_outside_brackets(text, _TERMS)]
        if not all(terms) or (len(terms) > 1 and not sums):
            raise
        vectors = [_scaled(term, read_entries(term["block"], "the vector")) for term in terms if term]
        entries = tuple(sum_of(parts) for parts in zip(*vectors, strict=False))
        if any(len(vector) != len(entries) for vector in vectors):
            raise
    if len(entries) == 2 * rows and re.fullmatch(r"[(\[]\s*(?:-?\d+,\d+(?:, | ?\| ?)?)+[)\]]", text):
        return read_numbers(re.sub(r"(?<=\d),(?=\d)", ".", text), rows, columns, variables, sums)
    if len(entries) != rows:
        raise StepsolverError(
            f"The vector needs {rows} components, for {', '.join(variables)}, and has {len(entries)}."
        )
    return entries


def _scaled(term: re.Match[str], entries: Form) -> Form:
    factor = term["factor"].replace(" ", "").removeprefix("+")
    if factor == "-":
        entries = tuple(map(Neg, entries))
    elif factor:
        entries = tuple(Product(read_constant(factor, "The factor"), entry) for entry in entries)
    if term["under"]:
        entries = tuple(Quotient(entry, read_constant(term["under"], "The divisor")) for entry in entries)
        for entry in entries:
            check_formula(entry, "The value")
    return entries


def _matrix(text: str, size: int, names: Collection[str]) -> Form:
    def entries(row: str) -> Form:
        return _formulas(row, names) if names else read_entries(row, "the row")

    if text == "I" or text.startswith("diag"):
        diagonal = (whole(1),) * size if text == "I" else entries(text[4:])
        rows = [tuple(entry if i == j else whole(0) for j in range(size)) for i, entry in enumerate(diagonal)]
    elif term := _BLOCK.fullmatch(text.removeprefix("array")):
        rows = [
            _scaled(term, entries(row)) for row in split_outside_brackets(bare(term["block"]), _ROWS) if row.strip()
        ]
    else:
        rows = []
    if [len(row) for row in rows] != [size] * size:
        raise StepsolverError(f"The matrix needs {size} rows of {size} entries, as in [2, 0; 0, 6].")
    return tuple(entry for row in rows for entry in row)


def read_formulas(text: str, rows: int, columns: int, names: Collection[str]) -> Form:
    """A value that may hold these names, and no others."""
    text = _prepared(text)
    if columns > 1:
        return _matrix(text, rows, names)
    entries = (_formula(text, names),) if rows == 1 else _in_basis(text, rows, names) or _formulas(text, names)
    if len(entries) != rows:
        raise StepsolverError(f"The vector needs {rows} components, and has {len(entries)}.")
    return entries


def read_in_variables(text: str, rows: int, columns: int, variables: Sequence[str], aliases: Mapping[str, str]) -> Form:
    """`aliases` are other names for the variables, such as y for x2."""
    names = {alias: Name(name) for alias, name in aliases.items()}
    return tuple(substitute(part, names) for part in read_formulas(text, rows, columns, [*variables, *aliases]))


def _formula(text: str, names: Collection[str]) -> Expr:
    expr = parse(re.sub(r"(?<=\d),(?=\d)", ".", text).replace("‖", "|"), names)
    if stray := expr.names - set(names):
        raise StepsolverError(f"{min(stray)} has no meaning here.")
    check_formula(expr, "The formula")
    return expr


def _formulas(text: str, names: Collection[str]) -> Form:
    term = _BLOCK.fullmatch(text.strip())
    scaled = term and len(split_outside_brackets(text, "[,;]")) == 1 and re.search("[,;]", term["block"])
    inside = bare(term["block"] if term and scaled else text)
    parts = split_outside_brackets(inside, ";" if ";" in inside else ",")
    entries = tuple(_formula(part, names) for part in parts)
    return _scaled(term, entries) if term and scaled else entries


def _in_basis(text: str, size: int, names: Collection[str]) -> Form | None:
    if not re.search(r"(?<![A-Za-z_])[ijk]$|[xyz][ijk]$", text) or {*"ijk"} & set(names):
        return None
    pieces = split_outside_brackets(text, r"(?<=[ijk])(?<!pi)\s*(?=[-+])")
    found = {piece[-1]: piece[:-1].strip() for piece in pieces}
    if len(found) < len(pieces) or not set(found) <= set("ijk"[:size]):
        return None
    factors = [found.get(unit, "0") for unit in "ijk"[:size]]
    return tuple(_formula(factor + ("1" if factor in ("", "+", "-") else ""), names) for factor in factors)
