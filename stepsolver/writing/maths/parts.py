"""A display cannot break across pages, so a tall one is set as several, each true by itself. Heights are in lines."""

from collections.abc import Iterator

from .chain import GLUE, Chain
from .layout import Row, lay_out
from .measure import height, is_wider, width

_USUAL = 13
_MARGINS = 1.1
_DOTS = Row("", r"\quad \dots")
_EQUAL, _NEAR = "= ", "\\approx "


def display_height(rows: list[Row]) -> float:
    return _MARGINS + sum([height(row.left + row.right) for row in rows])


def in_parts(chains: tuple[Chain, ...], room: float, tallest: float) -> list[list[Row]]:
    """Only a side that is taller than `tallest` is itself cut, and then dots say that it goes on."""
    rows = lay_out(chains, width, room)
    if len(rows) < 3 or display_height(rows) <= _USUAL:
        return [rows]
    parts: list[tuple[Chain, ...]] = [()]
    for chain in chains:
        for index, (alone, links) in enumerate(_stretches(chain, room)):
            part = parts[-1]
            longer = (*part[:-1], alone._replace(links=part[-1].links + links)) if index else (*part, alone)
            if part and display_height(lay_out(longer, width, room)) > _USUAL:
                parts.append((alone,))
            else:
                parts[-1] = longer
    return [cut for part in parts for cut in _cut(lay_out(part, width, room), tallest)]


def _stretches(chain: Chain, room: float) -> Iterator[tuple[Chain, tuple[str, ...]]]:
    """The links between the places where a display may end, each also as a chain that opens with the first side."""
    links, start, near = chain.links, 0, False
    for end in range(1, len(links)):
        # The first side must be brief enough to repeat, and equal to the side that follows.
        equal = all(link.lstrip(GLUE).startswith((_EQUAL, _NEAR)) for link in links[:end])
        if equal and links[end].startswith((_EQUAL, _NEAR)) and not is_wider(chain.first, room):
            yield _reopened(chain, start, end, near)._replace(ending=","), links[start:end]
            start, near = end, any(link.lstrip(GLUE).startswith(_NEAR) for link in links[:end])
    yield _reopened(chain, start, len(links), near), links[start:]


def _reopened(chain: Chain, start: int, end: int, near: bool) -> Chain:
    """After a rounded side, the first is only near those that follow."""
    links = chain.links[start:end]
    if near and links[0].startswith(_EQUAL):
        links = (_NEAR + links[0].removeprefix(_EQUAL), *links[1:])
    return chain._replace(links=links)


def _cut(rows: list[Row], tallest: float) -> Iterator[list[Row]]:
    if display_height(rows) <= tallest:
        yield rows
        return
    part: list[Row] = []
    for row in rows:
        if part and display_height([*part, row, _DOTS]) > _USUAL:
            yield [*part, _DOTS]
            part = []
        part.append(row)
    yield part
