"""Break a displayed formula into rows that fit: at its relations first, then between terms."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .chain import BREAK, GLUE, Chain, on_one_line
from .narrow import opened
from .tokens import tokens, with_spacing

Measure = Callable[[str], float]

_OPENS = ("(", "[", "\\left", "\\lvert", "\\lVert")
_CLOSES = (")", "]", "\\right", "\\rvert", "\\rVert")
_FACTORS = (*_OPENS, "\\begin", "\\frac", "\\sqrt")
_FUNCTION = re.compile(r"\\(?:operatorname|exp|ln|(?:arc)?(?:sin|cos|tan)h?)|f$|\\mathbf|\\tilde|\\nabla")
# A short number is not parted from its letter.
_COEFFICIENT = re.compile(r"(?<![\d_^.])\d{1,8}(?:\.\d{1,8})?$")
# So many characters cannot fit a row.
_UNMEASURED = 2_000
# The cheapest break that fits is taken: between entries, then terms, then factors, and outside brackets if possible.
_COSTS_AFTER = {"; ": -4, ", ": -2, BREAK: 5}
_COSTS_BEFORE = {" + ": 0, " - ": 0, " / ": 1, "\\cdot": 1}
_BETWEEN_FACTORS, _BEFORE_THE_NUMBER, _AT_A_BRACKET, _COST_OF_A_BRACKET = 7, 20, 30, 4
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
    sizes = []
    for first, links, ending in chains:
        parts = [first, *[f" {link.removeprefix(GLUE)}" for link in links]]
        parts[-1] += ending
        sizes.append([measure(part) if len(part) < _UNMEASURED else limit + 1 for part in parts])
    # A long derivation reads better as a column even where it would fit on a line, unless its steps are tall.
    written = ["".join(chain.links) for chain in chains]
    long = any(
        len(c.links) - text.count(GLUE) > 2 and "\\begin" not in text for c, text in zip(chains, written, strict=True)
    )
    gaps = measure(r" \quad ") * (len(chains) - 1) if len(chains) > 1 else 0
    if sum(map(sum, sizes)) + gaps <= (limit * 0.66 if long else limit):
        return [Row("", on_one_line(chains))]
    widest = max([widths[0] for widths in sizes])
    hanging = widest > limit / 4.5 or not all(written)
    rows = []
    for chain, widths in zip(chains, sizes, strict=True):
        first, *rest = _rights(
            chain, widths, measure, limit if hanging else limit - widest, hanging, len(chains) > 1 and not long
        )
        rows += [Row("" if hanging else chain.first, first), *[Row("", right) for right in rest]]
    return rows


def _rights(chain: Chain, widths: list[float], measure: Measure, room: float, hanging: bool, whole: bool) -> list[str]:
    """A `hanging` chain has its first side on the right too. `whole` keeps the links on one row as far as they fit."""
    parts = [chain.first, *chain.links]
    parts[-1] += chain.ending
    rows: list[str] = []
    used = room
    for index in range(not hanging, len(parts)):
        text, wide = parts[index].removeprefix(GLUE), widths[index]
        if (whole or parts[index][0] in (GLUE, "<", ">") or index == 1) and used + wide <= room:
            rows[-1] += f" {text}"
            used += wide
            continue
        if hanging and index:
            text, wide = _INDENT + text, wide + measure(_INDENT)
        rows += [text] if wide <= room else _broken(text, measure, room)
        used = wide if wide <= room else measure(f" {rows[-1]}")
    return [row.replace(BREAK, "") for row in rows]


def _broken(text: str, measure: Measure, room: float) -> list[str]:
    pieces = list(_pieces(text))
    widths = [measure(piece.text) for piece in pieces]
    if max(widths) + measure(_INDENT) > room:
        # Beside it may stand a relation, a bracket or two and a stop.
        rest = room - measure(rf"{_INDENT}= (())")
        pieces = list(_pieces(opened(text, lambda tex: measure(tex) <= rest)))
        widths = [measure(piece.text) for piece in pieces]
    rows: list[str] = []
    start = 0
    while start < len(pieces):
        end, used = start + 1, measure((_INDENT if rows else " ") + pieces[start].text) + room / 40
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
    tall = "\\frac" in text
    return [_balanced(row, tall) for row in rows]


def _pieces(text: str) -> Iterator[_Piece]:
    """The text cut at each place where a row may end."""
    braces = depth = cost = 0
    current = previous = ""
    for token in _unbroken(text):
        here = None if braces or not current.strip() else _cost(previous, token, current, depth)
        if here is not None:
            yield _Piece(current, cost)
            current, cost = "", here
        current += token
        braces += {"{": 1, "}": -1}.get(token, 0)
        depth += 1 if token.startswith(_OPENS) else -1 if token.startswith(_CLOSES) else 0
        previous = token if token != " " else previous
    yield _Piece(current, cost)


def _cost(previous: str, token: str, current: str, depth: int) -> int | None:
    """Of starting a row with `token`, inside so many brackets. None where no row may start."""
    if previous in _COSTS_AFTER:
        return _COST_OF_A_BRACKET * depth + _COSTS_AFTER[previous]
    if token in _COSTS_BEFORE:
        return _COST_OF_A_BRACKET * depth + _COSTS_BEFORE[token]
    if token == "\\qquad":
        return _BEFORE_THE_NUMBER
    ends_factor = previous[-1:] in "}0123456789" or previous.startswith(_CLOSES)
    between = ends_factor and (token.isalpha() or token.startswith(_FACTORS) or _FUNCTION.match(token))
    is_coefficient = between and token.isalpha() and _COEFFICIENT.search(current)
    if between and not is_coefficient and not (len(current) < 22 and _FUNCTION.search(current)):
        return _COST_OF_A_BRACKET * depth + _BETWEEN_FACTORS
    # Only a tower of brackets needs a break at its very start or end.
    return (
        _COST_OF_A_BRACKET * depth + _AT_A_BRACKET if len(current) > 60 and token.startswith(_CLOSES + _OPENS) else None
    )


def _unbroken(text: str) -> list[str]:
    """The tokens, with a whole matrix as one, and a separator with the space after it."""
    units, inside = [""], False
    for token in with_spacing(text, "-+/"):
        if inside or (token == " " and units[-1] in (",", ";")):
            units[-1] += token
        else:
            units.append(token)
        inside = token.startswith("\\begin") or (inside and not token.startswith("\\end"))
    return units[1:]


def _balanced(row: str, tall: bool) -> str:
    """\\left and \\right cannot span rows, so one that has lost its partner takes a fixed size."""
    found, waiting, lone = tokens(row), list[int](), list[int]()
    for place, token in enumerate(found):
        if token == "\\left":
            waiting.append(place)
        elif token == "\\right" and waiting:
            waiting.pop()
        elif token == "\\right":
            lone.append(place)
    for place in lone + waiting:
        found[place] = ("\\bigg" if tall else "\\big") + found[place][1]
    return "".join(found)
