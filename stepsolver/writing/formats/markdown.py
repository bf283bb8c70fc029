"""Markdown, and what all formats share: setting sections through the macros in templates/formats."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import jinja2

from ..figures.chart import Chart
from ..maths.layout import Row, lay_out
from ..maths.measure import PAGE_WIDTH, height, width
from ..pages.blocks import Display, Maths, Paragraph, Section, Spans
from ..pages.tables import Table, fit
from . import escapes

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
    # The most rows in one table, where tables cannot break across pages.
    table_rows = 0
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
        self.macros: Any = environment.get_template(f"formats/{name}.j2").module
        self._figure = figure

    @property
    def table_room(self) -> float:
        return max(self.room, PAGE_WIDTH) / _SMALLEST_TYPE

    def document(self, sections: Iterable[Section], **settings: Any) -> str:
        body = "\n\n".join([self.section(section).strip("\n") for section in sections])
        return str(self.macros.document(body, SimpleNamespace(**settings))).strip("\n") + "\n"

    def section(self, section: Section) -> str:
        body = self.joined(self.pieces(section))
        return str(self.macros.section(section.level, self.spans(section.title), body, section.fold))

    def joined(self, pieces: Sequence[Piece]) -> str:
        return "\n\n".join([piece.text for piece in pieces])

    def pieces(self, section: Section) -> list[Piece]:
        pieces: list[Piece] = []
        items: list[Paragraph] = []
        for block in (*section.blocks, None):
            if isinstance(block, Paragraph) and block.item:
                items.append(block)
                continue
            if items:
                text = self.macros.items([self.paragraph(item.spans, "  ") for item in items])
                pieces.append(Piece(text.strip("\n"), sum(self._lines(item.spans) for item in items) + 0.5))
                items = []
            if isinstance(block, Paragraph):
                pieces.append(Piece(self.paragraph(block.spans, ""), self._lines(block.spans), block.continues))
            elif isinstance(block, Display):
                pieces += self.display(block)
            elif isinstance(block, Table):
                for part, natural in fit(block, self.measure, self.table_room, self.table_gap):
                    pieces += self._table(part, natural)
            elif block:
                text = self.macros.figure(self._figure(block), self.spans(block.caption))
                pieces.append(Piece(text.strip("\n"), _FIGURE_LINES))
        return pieces

    def maths(self, tex: str) -> str:
        # Markdown readers take }_ for the start of italics.
        return tex.replace("}_", "} _ ")

    def spans(self, spans: Spans) -> str:
        return "".join([f"${self.maths(span)}$" if isinstance(span, Maths) else self.escape(span) for span in spans])

    def cell(self, spans: Spans) -> str:
        return self.spans(spans)

    def paragraph(self, spans: Spans, indent: str) -> str:
        return self.spans(spans)

    def measure(self, spans: Spans) -> float:
        return sum([width(span) if isinstance(span, Maths) else 0.52 * len(span) for span in spans])

    def _lines(self, spans: Spans) -> float:
        """Only slides need to know."""
        return 0

    def display(self, display: Display) -> Iterator[Piece]:
        rows = lay_out(display.chains, width, self.room - display.boxed)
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
        size = self.table_rows or len(rows)
        for start in range(0, len(rows), size):
            part = rows[start : start + size]
            text = self.table(header, part, [column.align for column in table.columns], natural > self.room)
            yield Piece(text.strip("\n"), len(part) * 0.85 + 3)

    def table(self, header: list[str], rows: list[list[str]], aligns: list[str], small: bool) -> str:
        return str(self.macros.table(header, rows, aligns, small))
