"""LaTeX, as an article's text or as slides."""

import re
from collections.abc import Sequence

import jinja2

from ..blocks import Section, Spans
from ..figures.chart import Chart
from ..maths.layout import Row
from ..maths.measure import OWN_PAGE_WIDTH, PAGE_WIDTH, is_wider
from ..maths.parts import display_height
from ..pages.tables import Table
from . import escapes
from .markup import Markup, Piece, Role
from .settings import POINTS_PER_CM, POINTS_PER_EM

_NUMBER = re.compile(r"(?<=\\qquad \()(?=\d\d?\))")
_BRACKETED_SUM = re.compile(r"(?<!\\left)\(([^()]* [-+] [^()]*)\)")
# In ems. A wider bracket must be free to break.
_WIDEST_UNBROKEN = 12


def _unbroken(bracket: re.Match[str]) -> str:
    """TeX ends no line inside braces."""
    return bracket[0] if is_wider(bracket[1], _WIDEST_UNBROKEN) else f"({{{bracket[1]}}})"


class Latex(Markup):
    escape = staticmethod(escapes.latex)
    # A longtable would break across pages, but it steps the host's counter and cannot stand in a box or a column.
    table_rows, part_rows = 28, 15
    deepest_heading = 5
    name = "latex"
    # What a list item or a box leaves of the article class's line.
    guest_room = 30.0

    def __init__(self, environment: jinja2.Environment, whole: bool, line: float | None) -> None:
        """`line` is the width that was asked for, in ems."""
        super().__init__(environment, self.name)
        # A fragment goes into a document that has equations (1), (2), … of its own.
        self.guest = not whole
        self.room = min(line or OWN_PAGE_WIDTH, OWN_PAGE_WIDTH) if whole else line or self.guest_room

    def headed(self, section: Section, body: str) -> str:
        if section.title and not section.level:
            return str(self.macros.run_in(body))
        if section.level > 3:
            return str(self.macros.minor_section(section.level, self.spans(section.title), body))
        return super().headed(section, body)

    def figure(self, chart: Chart) -> str:
        line = self.room * POINTS_PER_EM / POINTS_PER_CM
        return str(self.macros.figure(chart, self.spans(chart.caption), line=line))

    def table(self, table: Table, header: list[str], rows: list[list[str]], natural: float) -> str:
        aligns = [column.align for column in table.columns]
        if natural > self.table_room:
            # No cut could make it fit, so the widest column wraps.
            widths = self.widths(table)
            widest = widths.index(max(widths))
            aligns[widest] = f"p{{{max(widths[widest] - natural + self.table_room, 4):.1f}em}}"
        rows = [[f"\\midrule\n{row[0]}", *row[1:]] if i in table.rules else row for i, row in enumerate(rows)]
        return str(self.macros.table(header, rows, aligns, natural > self.room))

    def maths(self, tex: str) -> str:
        return _NUMBER.sub(r"{\\ast}", tex) if self.guest and "\\qquad" in tex else tex

    def inline(self, tex: str) -> str:
        is_kept_whole = not self.guest and self.room == OWN_PAGE_WIDTH and "\\left" not in tex
        return super().inline(_BRACKETED_SUM.sub(_unbroken, tex) if is_kept_whole else tex)

    def reference(self, number: str) -> str:
        return f"(\\ensuremath{{\\ast}}{number[1:]}" if self.guest else number

    def bold(self, text: str) -> str:
        return f"\\textbf{{{text}}}"

    def joined(self, pieces: Sequence[Piece]) -> str:
        # A blank line before a display would start a paragraph and leave a gap.
        return "".join([("\n" if piece.attached else "\n\n") + piece.text for piece in pieces]).lstrip("\n")


class Slides(Latex):
    """Beamer frames, filled by estimated height."""

    name = "beamer"
    guest_room = PAGE_WIDTH
    table_rows = part_rows = 12
    _LINES_PER_FRAME = 18
    list_lines = _LINES_PER_FRAME
    display_lines = _LINES_PER_FRAME - 2
    _EMS_PER_LINE = 37

    def _lines(self, spans: Spans) -> float:
        return self.measure(spans) // (self._EMS_PER_LINE * min(1, self.room / PAGE_WIDTH)) + 1.4

    def _display_lines(self, rows: list[Row]) -> float:
        return display_height(rows)

    def section(self, section: Section) -> str:
        frames: list[list[Piece]] = [[]]
        for piece in self.pieces(section):
            frame = frames[-1]
            if frame and sum(other.lines for other in frame) + piece.lines > self._LINES_PER_FRAME:
                # The words that lead into a display go with it.
                leads = piece.attached and len(frame) > 1 and frame[-1].lines + piece.lines <= self._LINES_PER_FRAME
                frames.append([frame.pop()] if leads and frame[-1].role is Role.PROSE else [])
            frames[-1].append(piece)
        title = self.spans(section.title)
        return "\n".join(
            self.macros.frame(title, self.joined(frame), index, not self.guest) for index, frame in enumerate(frames)
        )
