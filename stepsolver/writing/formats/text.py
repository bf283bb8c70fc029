"""Plain text for a terminal."""

import textwrap
from collections.abc import Iterator

from ..blocks import Display, Maths, Spans, unbolded
from ..maths import unicode
from ..maths.layout import lay_out
from ..pages.tables import Table
from .markup import Markup, Piece


class Terminal(Markup):
    COLUMNS = 79
    table_gap = 2
    list_indent = 2
    # Only ASCII can be shown.
    plain = False

    @property
    def table_room(self) -> float:
        return self.COLUMNS + self.table_gap

    def spans(self, spans: Spans) -> str:
        spans = unbolded(spans)
        return "".join([unicode.to_text(span, self.plain) if isinstance(span, Maths) else span for span in spans])

    def paragraph(self, spans: Spans, indent: float) -> str:
        spans = unbolded(spans)
        # A formula is kept on one line by hiding its spaces from the wrapper.
        words = "".join(self.spans((span,)).replace(" ", "\0") if isinstance(span, Maths) else span for span in spans)
        lines = textwrap.wrap(words, self.COLUMNS - int(indent), break_long_words=False, break_on_hyphens=False)
        return "\n".join(lines).replace("\0", " ")

    def measure(self, spans: Spans) -> float:
        return len(self.spans(spans))

    def _columns(self, tex: str) -> int:
        # A fraction at the end of a piece may yet be bracketed, for the factor that follows it.
        return len(unicode.to_lines(tex, self.plain)[0]) + (2 if tex.endswith("}") and "\\frac" in tex else 0)

    def display(self, display: Display, indent: float) -> Iterator[Piece]:
        chains = tuple(
            chain._replace(links=tuple(unicode.with_slashes(link, 56) for link in chain.links))
            for chain in display.chains
        )
        rows = lay_out(chains, self._columns, self.COLUMNS - 8 - indent)
        lefts = [len(unicode.to_lines(row.left, self.plain)[0]) for row in rows]
        lines = [
            " " * (max(lefts) - left) + line.rstrip()
            for row, left in zip(rows, lefts, strict=True)
            for line in unicode.to_lines(f"{row.left}{'{} ' if max(lefts) else ''}{row.right}", self.plain)
        ]
        yield Piece(self.macros.equation(lines, display.boxed, self.plain).strip("\n"), len(lines))

    def table(self, table: Table, header: list[str], rows: list[list[str]], natural: float) -> str:
        sizes = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
        marks = [{"l": "<", "c": "^", "r": ">"}[column.align] for column in table.columns]
        padded = [[f"{c:{m}{s}}" for c, m, s in zip(row, marks, sizes, strict=True)] for row in (header, *rows)]
        for i in reversed(table.rules):
            padded.insert(i + 1, [("-" if self.plain else "─") * len("  ".join(padded[0]))])
        return str(self.macros.table(padded[0], padded[1:], self.plain))


class AsciiTerminal(Terminal):
    plain = True
