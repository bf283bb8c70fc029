"""A document's sections as HTML with our own MathML, for the web page and the answer form."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape, unescape

from ..blocks import Item, Section, Spans
from ..maths.layout import Row
from ..maths.mathml import to_mathml
from ..maths.measure import PAGE_WIDTH
from ..pages.tables import Table
from .markup import SMALLEST_TYPE, Markup, Piece

# More characters of HTML than this would stall a browser.
_MOST = 1_500_000
# In ems.
_PHONE = 23
_VERDICT = re.compile(r"(correct|follows|slip)\b")
# A browser would let a line begin with the stop that follows some maths.
_STOP = re.compile(r"<math>(?:(?!</math>).)*+</math>[,.;:)]+")
_HEADER, _MATHS = re.compile(r"<th\b.*?</th>", re.DOTALL), re.compile(r"<math\b.*?</math>", re.DOTALL)
_CUT = '<section><p class="notice">The working is too long to show whole. A download has it all.</p></section>'


def _carrying_on(block: str) -> str:
    return re.sub("^<p>", '<p class="continues">', block)


def with_spoken_headers(html: str) -> str:
    """A screen reader names a column by its header's text. Maths gives it none, and an empty cell is no header."""

    def named(maths: re.Match[str]) -> str:
        words = unescape(re.sub(r"<annotation.*?</annotation>|<.*?>", "", maths[0], flags=re.DOTALL))
        return maths[0].replace("<math", f'<math aria-label="{escape(words)}"', 1)

    html = re.sub(r"<th\b([^>]*)></th>", r"<td\1></td>", html)
    return _HEADER.sub(lambda header: _MATHS.sub(named, header[0]), html)


class PageMarkup(Markup):
    """It has no macros, since the page takes no templates."""

    list_indent = 1.5

    def __init__(self, room: float, top_heading: int = 2) -> None:
        self.room, self._below = room, top_heading - 1

    @staticmethod
    def escape(text: str) -> str:
        return escape(text)

    @property
    def table_room(self) -> float:
        # On a phone it is better scrolled than cut into many.
        return (self.room if self.room > _PHONE else PAGE_WIDTH) / SMALLEST_TYPE

    def body(self, sections: Sequence[Section]) -> str:
        """The last section, which holds the answer, is kept even if those before it are not."""
        last = self.section(sections[-1])
        parts, left = [], _MOST - len(last)
        for section in sections[:-1]:
            parts.append(self.section(section))
            if (left := left - len(parts[-1])) < 0:
                parts[-1] = _CUT
                break
        return "".join([*parts, last]) if len(last) < _MOST else _CUT

    def section(self, section: Section) -> str:
        level = section.level + self._below
        title = f"<h{level}>{self.spans(section.title)}</h{level}>" if section.level else ""
        kind = ' class="iteration"' if section.fold else ""
        return f"<section{kind}>{title}{self.joined(self.pieces(section))}</section>"

    def joined(self, pieces: Sequence[Piece]) -> str:
        """A paragraph that carries on a sentence says so, for the page to reveal it with the rest."""
        return super().joined([p._replace(text=_carrying_on(p.text)) if p.attached else p for p in pieces])

    def _list(self, items: Iterable[Item]) -> Iterator[Piece]:
        entries = (
            self.joined([piece for block in item.blocks for piece in self._block(block, self.list_indent)])
            for item in items
        )
        yield Piece(f"<ul>{''.join(f'<li>{entry}</li>' for entry in entries)}</ul>", 0)

    def inline(self, tex: str) -> str:
        return f"<math>{to_mathml(tex)}</math>"

    def bold(self, text: str) -> str:
        return f"<strong>{text}</strong>"

    def spans(self, spans: Spans) -> str:
        return _STOP.sub(r'<span class="unbroken">\g<0></span>', super().spans(spans))

    def paragraph(self, spans: Spans, indent: float) -> str:
        return f"<p>{self.spans(spans)}</p>"

    def equation(self, rows: Sequence[Row], aligned: bool, boxed: bool) -> str:
        if aligned:
            cells = (
                f"<mtr><mtd>{to_mathml(left)}</mtd><mtd>{to_mathml(right, True)}</mtd></mtr>" for left, right in rows
            )
            inner = f'<mtable class="aligned" displaystyle="true">{"".join(cells)}</mtable>'
        else:
            inner = to_mathml(rows[0].right)
        classes = "display boxed" if boxed else "display"
        return f'<div class="{classes}"><div><math displaystyle="true">{inner}</math></div></div>'

    def table(self, table: Table, header: list[str], rows: list[list[str]], natural: float) -> str:
        def line(tag: str, cells: list[str], is_ruled: bool = False) -> str:
            pairs = zip(table.columns, cells, strict=True)
            opening = f'<tr class="{verdict[1]}">' if (verdict := _VERDICT.match(cells[-1])) else "<tr>"
            opening = '<tr class="ruled">' if is_ruled else opening
            return opening + "".join([f'<{tag} class="{c.align}">{cell}</{tag}>' for c, cell in pairs]) + "</tr>"

        body = "".join([line("td", row, i in table.rules) for i, row in enumerate(rows)])
        size = ' class="small"' if natural > self.room else ""
        head = with_spoken_headers(line("th", header))
        return f'<div class="wide"><table{size}><thead>{head}</thead><tbody>{body}</tbody></table></div>'
