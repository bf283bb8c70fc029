"""A list or a matrix of data, given with --let."""

import re
from collections.abc import Iterable

from ..errors import StepsolverError
from ..formulas.compact import Array
from .limits import MAX_DATA
from .points import bare, read_constant, split_entries, split_outside_brackets

_ROW_END = r";|\n|(?<=[\])}])\s*,?\s*(?=[\[{])|(?<=\))\s*,\s*(?=\([^()]*,)"
_DECIMAL_COMMA = re.compile(r"\s*[-+]?\d+(,\d+)?\s*")


def is_data(value: object) -> bool:
    """0,5 is a half, as it is everywhere; (0,5) and 0,5,2 are lists."""
    if not isinstance(value, str):
        return isinstance(value, Iterable) or getattr(value, "is_Matrix", False)
    if _DECIMAL_COMMA.fullmatch(value) or "{,}" in value:
        return False
    return bool(re.match(r"\s*\[[^\]]*\d\s+[-\d]", value)) or len(split_outside_brackets(bare(value), "[,;]")) > 1


def read_data(value: object, what: str) -> Array:
    if isinstance(value, str):
        if len(value) > 40 * MAX_DATA:
            raise _too_much(what)
        texts = [bare(row) for row in split_outside_brackets(bare(value), _ROW_END) if row.strip()]
        rows = list(map(split_entries, texts))
        if len(set(map(len, rows))) > 1 and all(map(_DECIMAL_COMMA.fullmatch, texts)):
            rows = [[text] for text in texts]
    else:
        listed = value.tolist() if hasattr(value, "tolist") else value
        assert isinstance(listed, Iterable)
        rows = [list(row) if isinstance(row, list | tuple) else [row] for row in listed]
    if sum(map(len, rows)) > MAX_DATA:
        raise _too_much(what)
    if len(sizes := list(dict.fromkeys(map(len, rows)))) != 1 or not sizes[0]:
        found = f"rows of {sizes[0]} and of {sizes[1]} entries" if len(sizes) > 1 else "no entries"
        raise StepsolverError(f"{what} has {found}. Write a list as (1,3,4) and a matrix as [2,1;1,3].")
    array = tuple(tuple(read_constant(entry, f"Each value of {what}") for entry in row) for row in rows)
    return tuple((entry,) for entry in array[0]) if len(array) == 1 else array


def _too_much(what: str) -> StepsolverError:
    return StepsolverError(f"{what} has more than {MAX_DATA:,} values, which is the limit.")
