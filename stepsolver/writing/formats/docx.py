"""What a DOCX needs beyond pandoc's own, so that both Word and LibreOffice show it properly."""

import io
import re
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Future
from html import escape
from pathlib import Path

import jinja2

from ..blocks import Maths, Section, Spans
from ..extras import require
from ..figures.chart import Chart
from ..figures.svg import to_svg
from ..maths.layout import Row
from ..maths.tokens import SIZES, TokenStream, tokens
from ..maths.unicode import to_text
from .converted import Converted, titled
from .pandoc import pandoc
from .typesetting import DOTS_PER_INCH, Background, typeset, wait_for

_SIGNS = {"\\ast": "∗", "+": "+", "-": "−"}
_LONE_SIGN = re.compile(r"\{(\\ast|[-+])\s*\}")
_FIGURES_AT_ONCE = 20
_PICTURES = "#set page(width: auto, height: auto, margin: 0pt)\n"
_NOTHING = "\\text{\u200b}"
# In twentieths of a point: a character, and the padding of a cell.
_CHARACTER, _PADDING = 124, 260
_NEW_PAGE = (r"<!--page-->(.*?<w:pStyle [^>]*>(?:<w:keepNext/>)?)", r"\1<w:pageBreakBefore/>")
_KEEP = (r"(<w:pStyle [^>]*>)((?:(?!</w:p>).){0,300}?)<!--keep-->", r"\1<w:keepNext/>\2")
# A table of no more rows stays on one page, and with its heading.
_MOST_ROWS_WHOLE = 12
# For each part of the file, patterns and what replaces them.
_Edits = Mapping[str, Sequence[tuple[str, str | Callable[[re.Match[str]], str]]]]


class Word(Converted):
    name = "docx"

    def __init__(self, environment: jinja2.Environment, folder: Path, paper: str) -> None:
        super().__init__(environment, folder, paper)
        self._painter = Background()
        self._jobs: list[Future[None]] = []
        self._waiting: list[str] = []

    def file(self, sections: Iterable[Section]) -> bytes:
        """Typst turns the figures into pictures, a batch at a time, while we write on."""
        title, sections = titled(sections)
        with self._painter:
            markdown = self.document(sections)
            self._paint(is_last=True)
            wait_for(self._jobs, "Drawing batch", self.progress)
        self.progress("Converting part", 0, 1)
        return self._converted(markdown, title)

    def kept_with_next(self, text: str) -> str:
        return f"`<!--keep-->`{{=openxml}}{text}"

    def source(self, chart: Chart) -> str:
        if len(self._waiting) == _FIGURES_AT_ONCE:
            self._paint(is_last=False)
        self._waiting.append(self.picture(to_svg(chart).encode(), "svg"))
        return f"batch-{len(self._jobs)}-{len(self._waiting)}.png"

    def _paint(self, is_last: bool) -> None:
        if self._waiting:
            require("typst", "A figure in Word")
            source = self.folder / f"batch-{len(self._jobs)}.typ"
            source.write_text(_PICTURES + "#pagebreak()".join([f'#image("{name}")' for name in self._waiting]))
            target, apart = source.with_name(f"{source.stem}-{{p}}.png"), bool(self._jobs) or not is_last
            self._jobs.append(self._painter.submit(typeset, source, target, apart))
            self._waiting = []

    def _converted(self, markdown: str, title: str) -> bytes:
        # Given as metadata, the title would also be printed above the first heading.
        named = f"<dc:title>{escape(title)}</dc:title>"
        ours: _Edits = {
            "word/document.xml": [(r"<w:tbl>.*?</w:tbl>", _sized), _KEEP, _NEW_PAGE],
            "docProps/core.xml": [(r"<dc:title ?/>|<dc:title>.*?</dc:title>", lambda _: named)],
        }
        edits = [ours, self.macros.edits, self.macros.papers[self.paper]]
        converted = pandoc(markdown, self.folder, "--to=docx", "--output=-", f"--dpi={DOTS_PER_INCH}")
        return _finished(converted, edits, self.macros.footer())

    def maths(self, tex: str) -> str:
        paired = _paired(TokenStream([token for token in tokens(tex) if token not in SIZES]))
        paired = re.sub("'{1,3}", lambda primes: f"\\text{{{'′″‴'[len(primes[0]) - 1]}}}", paired)
        # LibreOffice takes a sign that stands alone for an operator, and an accent of a bar for an acute.
        paired = _LONE_SIGN.sub(lambda sign: f"{{\\text{{{_SIGNS[sign[1]]}}}}}", paired).replace(
            "\\bar{", "\\overline{"
        )
        return paired.replace("\\qquad", "\\quad\\quad").replace("\\quad", "\\text{\u2003}")

    def aligned(self, row: Row) -> str:
        """LibreOffice wants an operand before "=" and after ",", so each cell gets invisible ones."""
        return f"{self.maths(row.left) or _NOTHING} & {_NOTHING}{self.maths(row.right)}{_NOTHING}"

    def cell(self, spans: Spans) -> str:
        """Numbers as text, which wraps in a narrow column where an equation would be cut off."""
        return self.spans(tuple(_as_text(span) if isinstance(span, Maths) else span for span in spans))


def _as_text(tex: Maths) -> str:
    """Unless it has a subscript or a power that Unicode has not."""
    text = to_text(tex, False)
    return tex if "_" in text or "^" in text else text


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
    """pandoc makes all columns equally wide, which cuts off a vector, and lets a page end after any row."""
    rows = [re.findall(r"<w:tc>.*?</w:tc>", row, re.DOTALL) for row in table[0].split("</w:tr>")[:-1]]
    lengths = [[_length(cell) for cell in row] for row in rows]
    grid = "".join(
        f'<w:gridCol w:w="{max(column) * _CHARACTER + _PADDING}"/>' for column in zip(*lengths, strict=False)
    )
    sized = re.sub(r"<w:tblGrid>.*?</w:tblGrid>", f"<w:tblGrid>{grid}</w:tblGrid>", table[0], flags=re.DOTALL)
    *above, last, end = sized.split("</w:tr>")
    kept = len(above) if len(rows) <= _MOST_ROWS_WHOLE else 2
    above[:kept] = [re.sub(r"<w:pStyle [^>]*>", r"\g<0><w:keepNext/>", row) for row in above[:kept]]
    return "</w:tr>".join([*above, last, end])


def _length(cell: str) -> int:
    return len(re.sub(r"<[^>]*>", "", cell)) + 2 * cell.count("<m:d>") + (cell.count("−") + cell.count("M") + 1) // 2


def _finished(docx: bytes, edits: Sequence[_Edits], footer: str) -> bytes:
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(docx)) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            data = source.read(name)
            for pattern, replacement in (edit for group in edits for edit in group.get(name, ())):
                data = re.sub(pattern, replacement, data.decode(), flags=re.DOTALL).encode()
            # A picture is compressed already.
            target.writestr(name, data, zipfile.ZIP_STORED if name.endswith(".png") else None)
        target.writestr("word/footer1.xml", footer.strip())
    return result.getvalue()
