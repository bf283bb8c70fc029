"""Set sections in a format, through that format's macros in templates/formats."""

import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import SimpleNamespace
from typing import Any, NamedTuple

import jinja2

from . import escapes, terminal
from .blocks import Display, Maths, Paragraph, Section, Spans
from .chart import Chart
from .layout import Row, lay_out
from .measure import PAGE_WIDTH, height, width
from .tables import Table, fit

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


class Latex(Markup):
    escape = staticmethod(escapes.latex)

    def maths(self, tex: str) -> str:
        return tex

    def joined(self, pieces: Sequence[Piece]) -> str:
        # A blank line before a display would start a paragraph and leave a gap.
        return "".join([("\n" if piece.attached else "\n\n") + piece.text for piece in pieces]).lstrip("\n")


class Slides(Latex):
    """Beamer frames, filled by estimated height."""

    table_rows = 12
    _LINES_PER_FRAME = 18
    _EMS_PER_LINE = 37

    def _lines(self, spans: Spans) -> float:
        return self.measure(spans) // self._EMS_PER_LINE + 1.4

    def section(self, section: Section) -> str:
        frames: list[list[Piece]] = [[]]
        for piece in self.pieces(section):
            frame = frames[-1]
            if frame and sum(other.lines for other in frame) + piece.lines > self._LINES_PER_FRAME:
                # The words that lead into a display go with it.
                leads = piece.attached and len(frame) > 1 and frame[-1].lines + piece.lines <= self._LINES_PER_FRAME
                frames.append([frame.pop()] if leads and not frame[-1].text.startswith("\\") else [])
            frames[-1].append(piece)
        title = self.spans(section.title)
        return "\n".join(
            self.macros.frame(title, self.joined(frame), index, self.room > PAGE_WIDTH)
            for index, frame in enumerate(frames)
        )


class Terminal(Markup):
    COLUMNS = 79
    table_gap = 2
    # Only ASCII can be shown.
    plain = False

    @property
    def table_room(self) -> float:
        return self.COLUMNS + self.table_gap

    def spans(self, spans: Spans) -> str:
        return "".join([terminal.to_text(span, self.plain) if isinstance(span, Maths) else span for span in spans])

    def paragraph(self, spans: Spans, indent: str) -> str:
        # A formula is kept on one line by hiding its spaces from the wrapper.
        words = "".join(self.spans((span,)).replace(" ", "\0") if isinstance(span, Maths) else span for span in spans)
        lines = textwrap.wrap(words, self.COLUMNS - len(indent), break_long_words=False, break_on_hyphens=False)
        return f"\n{indent}".join(lines).replace("\0", " ")

    def measure(self, spans: Spans) -> float:
        return len(self.spans(spans))

    def _columns(self, tex: str) -> int:
        # A fraction at the end of a piece may yet be bracketed, for the factor that follows it.
        return len(terminal.to_lines(tex, self.plain)[0]) + 2 * (tex.endswith("}") and "\\frac" in tex)

    def display(self, display: Display) -> Iterator[Piece]:
        chains = tuple(
            chain._replace(links=tuple(terminal.with_slashes(link, 56) for link in chain.links))
            for chain in display.chains
        )
        rows = lay_out(chains, self._columns, self.COLUMNS - 8)
        lefts = [len(terminal.to_lines(row.left, self.plain)[0]) for row in rows]
        lines = [
            " " * (max(lefts) - left) + line.rstrip()
            for row, left in zip(rows, lefts, strict=True)
            for line in terminal.to_lines(f"{row.left}{'{} ' if max(lefts) else ''}{row.right}", self.plain)
        ]
        yield Piece(self.macros.equation(lines, display.boxed, self.plain).strip("\n"), len(lines))

    def table(self, header: list[str], rows: list[list[str]], aligns: list[str], small: bool) -> str:
        sizes = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
        marks = [{"l": "<", "c": "^", "r": ">"}[align] for align in aligns]
        padded = [[f"{c:{m}{s}}" for c, m, s in zip(row, marks, sizes, strict=True)] for row in (header, *rows)]
        return str(self.macros.table(padded[0], padded[1:], self.plain))


class AsciiTerminal(Terminal):
    plain = True
