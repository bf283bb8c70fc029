"""Markdown to be pasted. Most of its readers parse the Markdown first, and only then look for maths in what is left."""

import math
import re
from collections.abc import Callable, Iterator
from itertools import pairwise

import jinja2

from ..blocks import Display, Maths, Spans
from ..figures.chart import Chart
from ..pages.tables import Table
from . import escapes
from .markup import Markup, Piece

_SPELLINGS = {"\\{": "\\lbrace ", "\\}": "\\rbrace ", "\\|": "\\Vert ", "|": "\\vert ", "*": "\\ast ", "\\!": ""}
_SPELLINGS |= {"\\,": "\\ ", "\\:": "\\ ", "\\;": "\\ ", "](": "] (", "\\\\": "\\\\"}
_MISREAD = re.compile("|".join(map(re.escape, _SPELLINGS)))
# Such an underscore can open italics.
_OPENER = re.compile(r"(?<![A-Za-z0-9])_(?! )")
_OPERATOR = re.compile(r"\\operatorname(\{\w+\})([_^]?)")
_SUFFIX = re.compile(r"[A-Za-z0-9]+")


class Markdown(Markup):
    deepest_heading = 6

    def __init__(self, environment: jinja2.Environment, link: Callable[[Chart], str]) -> None:
        """`link` saves a chart's picture and gives its address."""
        super().__init__(environment, "markdown")
        self._link = link

    def source(self, chart: Chart) -> str:
        return self._link(chart)

    def table(self, table: Table, header: list[str], rows: list[list[str]], natural: float) -> str:
        # pandoc shares out the line in proportion to the dashes under each header.
        dashes = [max(3, math.ceil(3 * wide)) for wide in self.widths(table)]
        aligns = [column.align for column in table.columns]
        return str(self.macros.table(header, rows, aligns, natural > self.room, dashes=dashes))

    def maths(self, tex: str) -> str:
        if "\\operatorname" in tex:
            # GitHub refuses it.
            tex = _OPERATOR.sub(lambda m: f"\\mathop{{\\mathrm{m[1]}}}" + (m[2] and f"\\nolimits{m[2]}"), tex)
        return _OPENER.sub(" _ ", _MISREAD.sub(lambda match: _SPELLINGS[match[0]], tex)).rstrip()

    def spans(self, spans: Spans) -> str:
        """In $j$th the maths would not end, so the ending goes inside."""
        parts = list(spans)
        for index, (span, after) in enumerate(pairwise(spans)):
            if isinstance(span, Maths) and type(after) is str and (suffix := _SUFFIX.match(after)):
                parts[index : index + 2] = Maths(f"{span}\\text{{{suffix[0]}}}"), after[suffix.end() :]
        return super().spans(tuple(parts))


class BracketMarkdown(Markdown):
    """With the delimiters that MathJax looks for by default."""

    @staticmethod
    def escape(text: str) -> str:
        return escapes.markdown(text).replace("\\\\", "&#92;").replace("\\[", "&#91;").replace("\\]", "&#93;")

    def inline(self, tex: str) -> str:
        return f"\\({self.maths(tex)}\\)"

    def display(self, display: Display, indent: float) -> Iterator[Piece]:
        for piece in super().display(display, indent):
            yield piece._replace(text=piece.text.replace("$$", "\\[", 1).replace("$$", "\\]", 1))
