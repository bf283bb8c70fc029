"""What a DOCX needs beyond pandoc's own, so that both Word and LibreOffice show it properly."""

import io
import re
import zipfile
from collections.abc import Callable, Mapping, Sequence
from html import escape

from ..blocks import Maths, Spans
from ..figures.chart import Chart
from ..maths.layout import Row
from ..maths.tokens import SIZES, TokenStream, tokens
from ..maths.unicode import to_text
from .converted import Converted
from .pandoc import pandoc

_NOTHING = "\\text{\u200b}"
# In twentieths of a point: a character, and the padding of a cell.
_CHARACTER, _PADDING = 124, 260
_NEW_PAGE = (r"<!--page-->(.*?<w:pStyle [^>]*>)", r"\1<w:pageBreakBefore/>")
# For each part of the file, patterns and what replaces them.
_Edits = Mapping[str, Sequence[tuple[str, str | Callable[[re.Match[str]], str]]]]


class Word(Converted):
    name = "docx"

    def source(self, chart: Chart) -> str:
        from ..figures import drawing

        return self.picture(drawing.image(drawing.draw(chart), "png"), "png")

    def convert(self, markdown: str, title: str) -> bytes:
        # Given as metadata, the title would also be printed above the first heading.
        named = f"<dc:title>{escape(title)}</dc:title>"
        ours: _Edits = {
            "word/document.xml": [(r"<w:tbl>.*?</w:tbl>", _sized), _NEW_PAGE],
            "docProps/core.xml": [(r"<dc:title ?/>|<dc:title>.*?</dc:title>", lambda _: named)],
        }
        edits = [ours, self.macros.edits, self.macros.papers[self.paper]]
        return _finished(pandoc(markdown, self.folder, "--to=docx", "--output=-"), edits, self.macros.footer())

    def maths(self, tex: str) -> str:
        paired = _paired(TokenStream([token for token in tokens(tex) if token not in SIZES]))
        paired = re.sub("'{1,3}", lambda primes: f"\\text{{{'′″‴'[len(primes[0]) - 1]}}}", paired)
        return paired.replace("\\qquad", "\\quad\\quad").replace("\\quad", "\\text{\u2003}")

    def aligned(self, row: Row) -> str:
        """LibreOffice wants an operand before "=" and after ",", so each cell gets invisible ones."""
        return f"{self.maths(row.left) or _NOTHING} & {_NOTHING}{self.maths(row.right)}{_NOTHING}"

    def cell(self, spans: Spans) -> str:
        """Numbers as text, which wraps in a narrow column where an equation would be cut off."""
        return self.spans(tuple(to_text(span, False) if isinstance(span, Maths) else span for span in spans))


def _paired(stream: TokenStream) -> str:
    """One group, with every bracket as half of a pair. LibreOffice drops a formula in which one stands alone."""
    text, depth = "", 0
    for token in stream.until_closed():
        if token in ("(", "[", "\\lvert", "\\lVert"):
            text, depth = f"{text}\\left{token}", depth + 1
        elif token in (")", "]", "\\rvert", "\\rVert"):
            text, depth = ("" if depth else "\\left. ") + f"{text}\\right{token}", max(0, depth - 1)
        else:
            text += f"{{{_paired(stream)}}}" if token == "{" else token
    return text + " \\right." * depth


def _sized(table: re.Match[str]) -> str:
    """pandoc makes all columns equally wide, which cuts off a vector."""
    rows = [re.findall(r"<w:tc>.*?</w:tc>", row, re.DOTALL) for row in table[0].split("</w:tr>")[:-1]]
    lengths = [[_length(cell) for cell in row] for row in rows]
    grid = "".join(
        f'<w:gridCol w:w="{max(column) * _CHARACTER + _PADDING}"/>' for column in zip(*lengths, strict=False)
    )
    return re.sub(r"<w:tblGrid>.*?</w:tblGrid>", f"<w:tblGrid>{grid}</w:tblGrid>", table[0], flags=re.DOTALL)


def _length(cell: str) -> int:
    return len(re.sub(r"<[^>]*>", "", cell)) + 2 * cell.count("<m:d>") + cell.count("−") // 2


def _finished(docx: bytes, edits: Sequence[_Edits], footer: str) -> bytes:
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(docx)) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            data = source.read(name)
            for pattern, replacement in (edit for group in edits for edit in group.get(name, ())):
                data = re.sub(pattern, replacement, data.decode(), flags=re.DOTALL).encode()
            target.writestr(name, data)
        target.writestr("word/footer1.xml", footer.strip())
    return result.getvalue()
