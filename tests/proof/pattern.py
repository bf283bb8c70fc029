"""The general pattern: formulas for any k, held against each iterate that the page gives."""

import re
from fractions import Fraction

from .symbols import Place
from .syntax import Name

_INDEX = re.compile(r"(2?)([a-z])(\+1)?")


def read_general(reader, statement, trees):
    """Whether this was a formula for X_k, X_2m, X_2m+1 or, in terms of the coordinates of X_k, for X_k+1."""
    symbols, head = reader.symbols, trees[0]
    match = (
        isinstance(head, tuple)
        and head[0] == "name"
        and head[1].stem == symbols.point
        and _INDEX.fullmatch(head[1].index)
    )
    if not match:
        return False
    known = {
        int(name.index): x for name, x in symbols.values.items() if name.stem == symbols.point and name.index.isdigit()
    }
    period, letter, shift = int(match[1] or 1), Name(match[2]), int(bool(match[3]))
    if "From any point" in statement.words:
        reader.tally.definitions += 1
    elif (period, shift) == (1, 1):
        for k in sorted(known)[:-1]:
            reader.claim(
                f"{statement} at k = {k}", [symbols.iterate(k + 1), trees[1]], [r"\approx"], symbols.at(known[k])
            )
    else:

        def place(k):
            return Place({letter: Fraction(k // period)})

        for k in known:
            if k % period == shift and (k or period == 2):
                reader.claim(f"{statement} at k = {k}", [symbols.iterate(k), trees[1]], statement.relations, place(k))
        rounded = statement.relations != ["="]
        symbols.iterates[period, shift] = lambda k: symbols.value(trees[1], place(k)._replace(rounded=rounded))
    return True
