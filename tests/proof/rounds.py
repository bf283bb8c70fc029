"""A table of rounds: each must discard the part that its own values rule out, and the next must start from the rest."""

import re
from itertools import pairwise

from .links import Verdict
from .reals import sign
from .symbols import Place


def judge_discards(reader, table):
    rows = [dict(zip(table.header, row, strict=True)) for row in table.rows]
    low, *inner, high = [head for head in table.header if re.fullmatch(r"\$[^()]+_[lambu]\$", head)]
    for row, following in pairwise([*rows, None]):
        cut = [f"${name}$" for name in re.findall(r"[^\s$,\[\]()]+_[amb]", row["Discard"])]
        if row["Discard"] == "both ends":
            kept = inner[0], inner[-1]
        else:
            kept = (cut[0], high) if row["Discard"].startswith("$[") else (low, cut[0])
        if following and int(following["No."]) == int(row["No."]) + 1:
            same = [_digits(following[low]), _digits(following[high])] == [_digits(row[end]) for end in kept]
            reader.record(f"round {following['No.']} starts from what is kept", [Verdict("true" if same else "false")])
        values = {x: cell for x in inner for head, cell in row.items() if head.endswith(f"({x[1:-1]})$")}
        if all("$" in cell for cell in values.values()):
            numbers = {x: reader.symbols.value(reader.tree(cell.strip("$")), Place({})) for x, cell in values.items()}
            right = _is_right({x: value * reader.sense for x, value in numbers.items()}, kept, low, high)
            reader.record(f"round {row['No.']} discards {row['Discard']}", [Verdict("true" if right else "false")])


def _digits(cell):
    """Without the zeros that pad it to its column's width."""
    return re.sub(r"(\.\d*?)0+\$", r"\1$", cell)


def _is_right(values, kept, low, high):
    """With one value it is a slope. Otherwise the point left strictly inside must be as good as any."""
    inner = list(values)
    if len(inner) == 1:
        return sign(values[inner[0]]) == (kept[0] == low) - (kept[1] == high)
    inside = inner[[low, *inner].index(kept[0])]
    return all(sign(values[inside] + -value) <= 0 for value in values.values())
