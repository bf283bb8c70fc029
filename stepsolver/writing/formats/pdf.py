"""A PDF, set by Typst from what pandoc makes of our Markdown."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from itertools import pairwise

from ...errors import StepsolverError, StepsolverWarning
from ..blocks import Display, Maths, Section
from ..extras import require
from ..figures.chart import Chart
from ..figures.svg import to_svg
from ..maths.layout import Row
from ..maths.measure import OWN_PAGE_WIDTH
from ..pages.tables import Table
from .converted import Converted, in_words
from .markup import Piece, Role
from .pandoc import pandoc

_BARS = re.compile(r"(?<!\\left)(?<!\\bigl)(?<!\\biggl)\\lvert((?:(?!\\[lr]vert).)*)\\rvert")
_MAGNIFIED = re.compile(r"#scale\(x: (\d+)%, y: \d+%\)\[(\\[][()])\]")
_NUMBER = re.compile(r" ?\\qquad (\(\d+\))$")
# The space before a short last word, which should not have a line to itself.
_LAST_WORD = re.compile(r"(?<=[a-z]) (?=[a-z]{1,3}$)")
_IN_STRING = str.maketrans({"\\": "\\\\", '"': '\\"', "`": "\\u{60}", "|": "\\u{7c}", "$": "\\u{24}"})
# Typst's own fonts cover the scripts before this code point: Latin, Greek and Cyrillic.
_FIRST_FOREIGN = 0x530
# In characters of Markdown, which hold each formula in words too. This is well under half a page.
_LONGEST_WHOLE = 2_500
_MOST_ROWS_WHOLE = 12


class Typst(Converted):
    name = "pdf"
    room = OWN_PAGE_WIDTH

    def maths(self, tex: str) -> str:
        # pandoc writes 1/(32/3) as 1 / 32 / 3, which is another number. With the empty group it writes frac(…).
        return _BARS.sub(r"\\left\\lvert\1\\right\\rvert", super().maths(tex).replace("\\frac{", "\\frac{{}"))

    def inline(self, tex: str) -> str:
        return f"`{_described('math.equation', in_words((Maths(tex),)))}`{{=typst}}{super().inline(tex)}`];`{{=typst}}"

    def equation(self, rows: Sequence[Row], aligned: bool, boxed: bool) -> str:
        words = in_words((Maths(" ".join([side for row in rows for side in row])),))
        opening, (*above, last) = _described("math.equation", words), rows
        if number := _NUMBER.search(last.right):
            opening += f'#set math.equation(numbering: _ => "{number[1]}");'
            rows = [*above, last._replace(right=last.right[: number.start()])]
        return _inside(opening, super().equation(rows, aligned, boxed))

    def figure(self, chart: Chart) -> str:
        return _inside(_described("image", in_words(chart.caption)), super().figure(chart))

    def table(self, table: Table, header: list[str], rows: list[list[str]], natural: float) -> str:
        text = super().table(table, header, rows, natural)
        if table.rules:
            ruled = " or ".join([f"y == {i + 1}" for i in table.rules])
            text = _inside(
                f"#[\n#set table(stroke: (_, y) => if {ruled} {{ (top: 0.4pt) }} else if y == 0 {{ (top: 0.8pt) }})",
                text,
            )
        return _inside("#block(breakable: false, width: 100%)[", text) if len(rows) <= _MOST_ROWS_WHOLE else text

    def source(self, chart: Chart) -> str:
        return self.picture(to_svg(chart).encode(), "svg")

    def joined(self, pieces: Sequence[Piece]) -> str:
        """The words that lead into a display or a table are not left behind at the foot of a page."""
        leading = [
            piece.role is Role.PROSE and (after.role is Role.DISPLAY or piece.text.endswith(":"))
            for piece, after in pairwise(pieces)
        ]
        texts = [
            _inside("#block(sticky: true, width: 100%)[", _LAST_WORD.sub("\u00a0", piece.text)) if leads else piece.text
            for piece, leads in zip(pieces, [*leading, False], strict=False)
        ]
        return "\n\n".join(texts)

    def section(self, section: Section) -> str:
        """A short answer is not split between pages."""
        blocks, text = section.blocks, super().section(section)
        is_answer = section.title == ("Answer",) or any(isinstance(block, Display) and block.boxed for block in blocks)
        is_short = len(text) < _LONGEST_WHOLE and not any(isinstance(block, Table | Chart) for block in blocks)
        return (
            _inside("#block(breakable: false, width: 100%, above: 2em)[", text)
            if is_answer and is_short and not section.page
            else text
        )

    def convert(self, markdown: str, title: str) -> bytes:
        require("typst", "PDF")
        import typst

        _warn_of_missing_letters(markdown)
        source, body = self.folder / "document.typ", pandoc(markdown, self.folder, "--to=typst").decode()
        source.write_text(self.macros.page(_MAGNIFIED.sub(_stretched, body), title, paper=self.paper), encoding="utf-8")
        try:
            return bytes(typst.compile(str(source), root=str(self.folder)))
        except RuntimeError as error:
            raise StepsolverError(f"Typst could not set the PDF: {str(error).splitlines()[0]}") from None


def _stretched(bracket: re.Match[str]) -> str:
    """pandoc magnifies a bracket whose partner is on another row, which makes it bold."""
    side = "opening" if bracket[2][-1] in "([" else "closing"
    return f'class("{side}", stretch({bracket[2]}, size: #{bracket[1]}%))'


def _described(element: str, words: str) -> str:
    """The opening of a Typst block in which the element has this alternative text."""
    return f'#[#set {element}(alt: "{words.translate(_IN_STRING)}");'


def _inside(opening: str, markdown: str) -> str:
    return f"```{{=typst}}\n{opening}\n```\n\n{markdown.strip()}\n\n```{{=typst}}\n]\n```"


def _warn_of_missing_letters(text: str) -> None:
    """Typst leaves out a letter that no font has, and says nothing."""
    letters = {c for c in set(text) if ord(c) >= _FIRST_FOREIGN and unicodedata.category(c) == "Lo"}
    if not letters:
        return
    from matplotlib import font_manager as fonts

    for path in fonts.findSystemFonts():
        try:
            font = fonts.get_font(path)
        except (OSError, RuntimeError):
            continue
        letters = {letter for letter in letters if not font.get_char_index(ord(letter))}
    if letters:
        note = f"No font on this system has {' '.join(sorted(letters)[:8])}, so the PDF lacks it. Install one."
        warnings.warn(note, StepsolverWarning, stacklevel=2)
