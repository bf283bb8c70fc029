"""Break a displayed formula into rows that fit: at its relations first, then between terms."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .chain import BREAK, Chain, on_one_line

Measure = Callable[[str], float]

_PIECE = re.compile(
    rf"\\begin\{{pmatrix\}}.*?\\end\{{pmatrix\}}|\\(?:left|right)(?:\\[lr][vV]ert|.)"
    rf"|\\[A-Za-z]+| [-+/] |[,;] |{BREAK}|.",
    re.DOTALL,
)
_FENCE = re.compile(r"\\(left|right)(?![A-Za-z])")
_OPENS = ("(", "[", "\\left", "\\lvert", "\\lVert")
_CLOSES = (")", "]", "\\right", "\\rvert", "\\rVert")
_FUNCTION = re.compile(r"\\(?:operatorname|exp|ln|(?:arc)?(?:sin|cos|tan)h?)|f$|\\mathbf|\\tilde|\\nabla")
_INDENT = r"\quad "


class Row(NamedTuple):
    """The part before the alignment point and the part after it."""

    left: str
    right: str


class _Piece(NamedTuple):
    text: str
    # The cost of starting a row with this piece.
    cost: int


def lay_out(chains: tuple[Chain, ...], measure: Measure, limit: float) -> list[Row]:
    """One row with an empty left part means that nothing needs aligning."""
    line = on_one_line(chains)
    # A long derivation reads better as a column even where it would fit on a line, unless its steps are tall.
    long = max(sum(not link.glued for link in chain.links) for chain in chains) > 2 and "\\begin" not in line
    if len(line) < 2_000 and measure(line) <= (limit * 0.66 if long else limit):
        return [Row("", line)]
    widest = max(measure(chain.first) if len(chain.first) < 2_000 else limit for chain in chains)
    hanging = widest > limit / 4.5
    room = limit if hanging else limit - widest
    rows = []
    for chain in chains:
        whole = len(chains) > 1 and not long
        rights = _rights(chain, measure, room, hanging, whole)
        rows += [Row("" if hanging or index else chain.first, right) for index, right in enumerate(rights)]
    return [Row(left.replace(BREAK, ""), right.replace(BREAK, "")) for left, right in rows]


def _rights(chain: Chain, measure: Measure, room: float, hanging: bool, whole: bool) -> list[str]:
    """`whole` keeps the links on one row as far as they fit."""
    indent = _INDENT if hanging else ""
    parts = [(chain.first, False)] if hanging else []
    parts += [(f"{link.relation} {link.side}", link.glued or link.relation in ("<", ">")) for link in chain.links]
    parts = parts or [("", False)]
    parts[-1] = (parts[-1][0] + chain.ending, parts[-1][1])
    rows: list[str] = []
    for index, (text, glued) in enumerate(parts):
        joined = f"{rows[-1]} {text}" if rows else text
        if (
            index
            and (glued or whole or (hanging and index == 1))
            and len(joined) < 2_000
            and measure(f" {joined}") <= room
        ):
            rows[-1] = joined
        else:
            rows += _broken((indent if index else "") + text, measure, room)
    return rows


def _broken(text: str, measure: Measure, room: float) -> list[str]:
    if len(text) < 2_000 and measure(f" {text}") <= room:
        return [text]
    pieces = list(_pieces(text))
    widths = [measure(piece.text) for piece in pieces]
    rows: list[str] = []
    start = 0
    while start < len(pieces):
        end, used = start + 1, measure(_INDENT if rows else " ") + widths[start] + room / 40
        cuts = []
        while end < len(pieces):
            # A cheap break is worth a shorter row, but not a nearly empty one.
            cuts.append((pieces[end].cost + (40 if used < room * 0.12 else 2 if used < room * 0.35 else 0), -end))
            if used + widths[end] > room:
                end = -min(cuts)[1]
                break
            used, end = used + widths[end], end + 1
        row = "".join(piece.text for piece in pieces[start:end])
        # In braces a sign keeps close to its number, and is not taken for a subtraction.
        rows.append(_INDENT + re.sub("^-", "{-}", row).strip() if rows else row.strip())
        start = end
    return [_balanced(row, "\\frac" in text) for row in rows]


def _pieces(text: str) -> Iterator[_Piece]:
    """The text cut at each place where a row may end."""
    braces = depth = cost = 0
    current = previous = ""
    for token in _PIECE.findall(text):
        here = None if braces or not current.strip() else _cost(previous, token, current, depth)
        if here is not None:
            yield _Piece(current, cost)
            current, cost = "", here
        current += token
        braces += (token == "{") - (token == "}")
        depth += token.startswith(_OPENS) - token.startswith(_CLOSES)
        previous = token if token != " " else previous
    yield _Piece(current, cost)


def _cost(previous: str, token: str, current: str, depth: int) -> int | None:
    if previous in (", ", "; "):
        return 4 * depth - 2 * (previous == "; ") - 2
    if token in (" + ", " - ", " / ", "\\cdot"):
        return 4 * depth + (token in (" / ", "\\cdot"))
    if previous == BREAK:
        return 4 * depth + 5
    starts_factor = token.startswith((*_OPENS, "\\begin", "\\frac", "\\sqrt")) or _FUNCTION.match(token)
    ends_factor = previous.startswith((*_CLOSES, "\\begin")) or previous[-1:] == "}" or previous.isdigit()
    if (starts_factor or token.isalpha()) and ends_factor and not (len(current) < 22 and _FUNCTION.search(current)):
        return 4 * depth + 7
    # Only a tower of brackets needs a break at its very start or end.
    return 4 * depth + 30 if len(current) > 60 and token.startswith(_CLOSES + _OPENS) else None


def _balanced(row: str, tall: bool) -> str:
    """\\left and \\right cannot span rows, so one that has lost its partner takes a fixed size."""
    waiting, lone = [], []
    for fence in _FENCE.finditer(row):
        if fence[1] == "left":
            waiting.append(fence)
        elif waiting:
            waiting.pop()
        else:
            lone.append(fence)
    for fence in reversed(lone + waiting):
        row = row[: fence.start()] + ("\\bigg" if tall else "\\big") + fence[1][0] + row[fence.end() :]
    return row
