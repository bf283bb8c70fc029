"""What all formats share: setting sections through the macros in templates/formats."""

import math
import re
import textwrap
from bisect import bisect
from collections.abc import Iterable, Iterator, Sequence
from enum import Enum, auto
from heapq import nlargest
from itertools import accumulate, groupby
from types import SimpleNamespace
from typing import Any, NamedTuple

import jinja2

from ..blocks import Bold, Display, Item, Maths, Paragraph, Reference, Section, Spans, narrowed, run_in, unbolded
from ..figures.chart import Chart
from ..maths.layout import Row
from ..maths.measure import PAGE_WIDTH, width
from ..maths.parts import in_parts
from ..pages.tables import Table, fit
from . import escapes
from .macros import Macros

_FIGURE_LINES = 18
# In a line of fewer ems, maths that would otherwise stay in the text may need a display.
_NARROW = 29
# The share of a table's natural width that is left at the smallest size used.
SMALLEST_TYPE = 0.84


class Role(Enum):
    PROSE = auto()
    DISPLAY = auto()
    OTHER = auto()


class Piece(NamedTuple):
    """A block as set, with what a slide needs to know of it."""

    text: str
    lines: float
    # It belongs to the paragraph before it.
    attached: bool = False
    role: Role = Role.OTHER


class Markup:
    """The methods write Markdown, unless a format has its own."""

    # The width of a line, in ems.
    room = PAGE_WIDTH
    list_indent = 2.5
    table_gap = 0.9
    # Where tables cannot break across pages: the most rows in one, and in each part of a longer one.
    table_rows = part_rows = math.inf
    # The same for a list and for a display, in lines.
    list_lines = math.inf
    display_lines = 32
    # The level that our highest heading takes. Headings past the deepest, and all if this is None, are run-in bold.
    top_heading: int | None = 1
    deepest_heading = 3
    escape = staticmethod(escapes.markdown)

    def __init__(self, environment: jinja2.Environment, name: str) -> None:
        self.macros: Any = Macros(environment, name)

    @property
    def table_room(self) -> float:
        return self.room / SMALLEST_TYPE

    def document(self, sections: Iterable[Section], **settings: Any) -> str:
        body = "\n\n".join([self.section(section).strip("\n") for section in sections])
        return str(self.macros.document(body, SimpleNamespace(**settings))).strip("\n") + "\n"

    def section(self, section: Section) -> str:
        if section.level and self.top_heading != 1:
            level = section.level + (self.top_heading or math.inf) - 1
            section = section._replace(level=int(level)) if level <= self.deepest_heading else run_in(section)
        text = self.headed(section, self.joined(self.pieces(section)))
        return f"{self.macros.new_page()}\n{text}" if section.page else text

    def headed(self, section: Section, body: str) -> str:
        return str(self.macros.section(section.level, self.spans(section.title), body, section.fold))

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
            for part in narrowed(block, self.room - indent) if self.room < _NARROW else [block]:
                if isinstance(part, Display):
                    yield from self.display(part, indent)
                else:
                    yield Piece(self.paragraph(part.spans, indent), self._lines(part.spans), part.continues, Role.PROSE)
        elif isinstance(block, Display):
            yield from self.display(block, indent)
        elif isinstance(block, Table):
            for cut, natural in fit(block, self.measure, self.table_room, self.table_gap):
                yield from self._table(cut, natural)
        else:
            yield Piece(self.figure(block).strip("\n"), _FIGURE_LINES)

    def figure(self, chart: Chart) -> str:
        return str(self.macros.figure(self.source(chart), self.spans(chart.caption)))

    def source(self, chart: Chart) -> Any:
        """What the format's macro takes for a chart."""
        return chart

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
        return tex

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
        parts = in_parts(display.chains, self.room - indent - (1 if display.boxed else 0), self.display_lines)
        for rows in parts:
            text = self.equation(rows, len(rows) > 1 or bool(rows[0].left), display.boxed and len(parts) == 1)
            yield Piece(text.strip("\n"), self._display_lines(rows), attached=True, role=Role.DISPLAY)

    def _display_lines(self, rows: list[Row]) -> float:
        return 0

    def equation(self, rows: Sequence[Row], aligned: bool, boxed: bool) -> str:
        tex = [self._row(self.aligned(row) if aligned else self.maths(row.right)) for row in rows]
        return str(self.macros.equation(" \\\\\n".join(tex), aligned, boxed))

    def aligned(self, row: Row) -> str:
        return self.maths(f"{row.left} &{row.right}".lstrip())

    def _row(self, tex: str) -> str:
        if "\\begin" in tex:
            # Some readers need each row break to end its line.
            tex = re.sub(r"(?<=\\begin\{pmatrix\}) |(?<=\\begin\{cases\}) |(?<=\\\\) | (?=\\end\{)", "\n", tex)
        return tex

    def _table(self, table: Table, natural: float) -> Iterator[Piece]:
        header = [self.spans(column.header) for column in table.columns]
        rows = [list(map(self.cell, row)) for row in zip(*(column.cells for column in table.columns), strict=True)]
        size = (
            math.ceil(len(rows) / math.ceil(len(rows) / self.part_rows)) if len(rows) > self.table_rows else len(rows)
        )
        for start in range(0, len(rows), size):
            part = rows[start : start + size]
            own = table._replace(rules=tuple(i - start for i in table.rules if start < i < start + len(part)))
            yield Piece(self.table(own, header, part, natural).strip("\n"), len(part) * 0.85 + 3)

    def widths(self, table: Table) -> list[float]:
        """Of each column's contents. Only the longest cells can be the widest."""
        longest = (nlargest(6, column.cells, lambda cell: len("".join(cell))) for column in table.columns)
        return [max(map(self.measure, (c.header, *cells))) for c, cells in zip(table.columns, longest, strict=True)]

    def table(self, table: Table, header: list[str], rows: list[list[str]], natural: float) -> str:
        aligns = [column.align for column in table.columns]
        return str(self.macros.table(header, rows, aligns, natural > self.room))
