"""Markdown, and what all formats share: setting sections through the macros in templates/formats."""

import math
import re
import textwrap
from bisect import bisect
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import accumulate, groupby
from types import SimpleNamespace
from typing import Any, NamedTuple

import jinja2

from ..figures.chart import Chart
from ..maths.layout import Row, lay_out
from ..maths.measure import PAGE_WIDTH, height, width
from ..pages.blocks import Bold, Display, Item, Maths, Paragraph, Reference, Section, Spans, unbolded
from ..pages.tables import Table, fit
from . import escapes
from .macros import Macros

# A display cannot break across pages, so a long one is set as several. In lines of text.
_TALLEST_DISPLAY = 13
_FIGURE_LINES = 18
# The share of a table's natural width that is left at the smallest size used.
_SMALLEST_TYPE = 0.84


class Piece(NamedTuple):
    """A block as set, with what a slide needs to know of it."""

    text: str
    lines: float
    # It belongs to the paragraph before it.
    attached: bool = False


class Markup:
    """Markdown, and the formats that are converted from it."""

    table_gap = 0.9
    # Where tables cannot break across pages: the most rows in one, and in each part of a longer one.
    table_rows = part_rows = math.inf
    # The same for a list, in lines.
    list_lines = math.inf
    # How far a list is set in, in the unit of `room`.
    list_indent = 2.5
    escape = staticmethod(escapes.markdown)

    def __init__(
        self,
        environment: jinja2.Environment,
        name: str,
        room: float = PAGE_WIDTH,
        figure: Callable[[Chart], Any] = lambda chart: chart,
    ) -> None:
        """`room` is the width of a line in ems. `figure` turns a chart into what the format's macro takes."""
        self.room = room
        self.macros: Any = Macros(environment, name)
        self._figure = figure

    @property
    def table_room(self) -> float:
        return max(self.room, PAGE_WIDTH) / _SMALLEST_TYPE

    def document(self, sections: Iterable[Section], **settings: Any) -> str:
        body = "\n\n".join([self.section(section).strip("\n") for section in sections])
        return str(self.macros.document(body, SimpleNamespace(**settings))).strip("\n") + "\n"

    def section(self, section: Section) -> str:
        body = self.joined(self.pieces(section))
        text = str(self.macros.section(section.level, self.spans(section.title), body, section.fold))
        return f"{self.macros.new_page()}\n{text}" if section.page else text

    def joined(self, pieces: Sequence[Piece]) -> str:
        return "\n\n".join([piece.text for piece in pieces])

    def pieces(self, section: Section) -> list[Piece]:
        pieces: list[Piece] = []
        for listed, run in groupby(section.blocks, lambda block: isinstance(block, Item)):
            blocks = list(run)
            pieces += self._list(blocks) if listed else [piece for block in blocks for piece in self._block(block, 0)]
        return pieces

    def _block(self, block: Paragraph | Display | Table | Chart, indent: float) -> Iterator[Piece]:
        if isinstance(block, Paragraph):
            yield Piece(self.paragraph(block.spans, indent), self._lines(block.spans), block.continues)
        elif isinstance(block, Display):
            yield from self.display(block, indent)
        elif isinstance(block, Table):
            for part, natural in fit(block, self.measure, self.table_room, self.table_gap):
                yield from self._table(part, natural)
        else:
            yield Piece(self.macros.figure(self._figure(block), self.spans(block.caption)).strip("\n"), _FIGURE_LINES)

    def _list(self, items: Iterable[Item]) -> Iterator[Piece]:
        entries: list[str] = []
        lines = 0.5

        def close() -> Iterator[Piece]:
            nonlocal entries, lines
            if entries:
                yield Piece(self.macros.items(entries).strip("\n"), lines)
            entries, lines = [], 0.5

        for item in items:
            pieces = [piece for block in item.blocks for piece in self._block(block, self.list_indent)]
            if lines + sum(piece.lines for piece in pieces) > self.list_lines:
                yield from close()
            # What an item has beyond one slide follows the list.
            heights = list(accumulate(piece.lines for piece in pieces))
            kept = max(1, bisect(heights, self.list_lines - lines))
            entries.append(textwrap.indent(self.joined(pieces[:kept]), "  ").lstrip())
            lines += sum(piece.lines for piece in pieces[:kept])
            if pieces[kept:]:
                yield from close()
                yield from pieces[kept:]
        yield from close()

    def maths(self, tex: str) -> str:
        # Markdown readers take }_ for the start of italics.
        return tex.replace("}_", "} _ ")

    def inline(self, tex: str) -> str:
        return f"${self.maths(tex)}$"

    def bold(self, text: str) -> str:
        return f"**{text}**"

    def reference(self, number: str) -> str:
        return number

    def spans(self, spans: Spans) -> str:
        return "".join([self._span(span) for span in spans])

    def _span(self, span: str) -> str:
        if isinstance(span, Maths):
            return self.inline(span)
        if isinstance(span, Bold):
            return self.bold(self.spans(span.spans))
        return self.reference(span) if isinstance(span, Reference) else self.escape(span)

    def cell(self, spans: Spans) -> str:
        return self.spans(spans)

    def paragraph(self, spans: Spans, indent: float) -> str:
        return self.spans(spans)

    def measure(self, spans: Spans) -> float:
        return sum([width(span) if isinstance(span, Maths) else 0.52 * len(span) for span in unbolded(spans)])

    def _lines(self, spans: Spans) -> float:
        """Only slides need to know."""
        return 0

    def display(self, display: Display, indent: float) -> Iterator[Piece]:
        rows = lay_out(display.chains, width, self.room - indent - display.boxed)
        parts: list[list[str]] = [[]]
        heights, aligned = [1.1], len(rows) > 1 or bool(rows[0].left)
        for row in rows:
            tall = height(row.left + row.right)
            if parts[-1] and heights[-1] + tall > _TALLEST_DISPLAY:
                parts.append([])
                heights.append(1.1)
            parts[-1].append(self._row(self.aligned(row) if aligned else self.maths(row.right)))
            heights[-1] += tall
        for part, lines in zip(parts, heights, strict=True):
            text = self.macros.equation(" \\\\\n".join(part), aligned, display.boxed and len(parts) == 1)
            yield Piece(text.strip("\n"), lines, attached=True)

    def aligned(self, row: Row) -> str:
        return self.maths(f"{row.left} &{row.right}".lstrip())

    def _row(self, tex: str) -> str:
        if "\\begin" in tex:
            # Some readers need each row break to end its line.
            tex = re.sub(r"(?<=\\begin\{pmatrix\}) |(?<=\\\\) | (?=\\end\{)", "\n", tex)
        return tex

    def _table(self, table: Table, natural: float) -> Iterator[Piece]:
        header = [self.spans(column.header) for column in table.columns]
        rows = [list(map(self.cell, row)) for row in zip(*(column.cells for column in table.columns), strict=True)]
        size = (
            math.ceil(len(rows) / math.ceil(len(rows) / self.part_rows)) if len(rows) > self.table_rows else len(rows)
        )
        for start in range(0, len(rows), size):
            part = rows[start : start + size]
            text = self.table(header, part, [column.align for column in table.columns], natural > self.room)
            yield Piece(text.strip("\n"), len(part) * 0.85 + 3)

    def table(self, header: list[str], rows: list[list[str]], aligns: list[str], small: bool) -> str:
        return str(self.macros.table(header, rows, aligns, small))
