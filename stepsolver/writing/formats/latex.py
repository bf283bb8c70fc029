"""LaTeX, as an article's text or as slides."""

import re
from collections.abc import Sequence

from ..maths.measure import PAGE_WIDTH
from ..pages.blocks import Section, Spans
from . import escapes
from .markdown import Markup, Piece

_NUMBER = re.compile(r"(?<=\\qquad \()(?=\d\d?\))")


class Latex(Markup):
    escape = staticmethod(escapes.latex)
    # A longtable would break across pages, but it steps the host's counter and cannot stand in a box or a column.
    table_rows, part_rows = 28, 15
    # It goes into a document that has equations (1), (2), … of its own.
    guest = True

    def maths(self, tex: str) -> str:
        return _NUMBER.sub(r"{\\ast}", tex) if self.guest and "\\qquad" in tex else tex

    def reference(self, number: str) -> str:
        return f"(\\ensuremath{{\\ast}}{number[1:]}" if self.guest else number

    def bold(self, text: str) -> str:
        return f"\\textbf{{{text}}}"

    def joined(self, pieces: Sequence[Piece]) -> str:
        # A blank line before a display would start a paragraph and leave a gap.
        return "".join([("\n" if piece.attached else "\n\n") + piece.text for piece in pieces]).lstrip("\n")


class Slides(Latex):
    """Beamer frames, filled by estimated height."""

    table_rows = part_rows = 12
    _LINES_PER_FRAME = 18
    list_lines = _LINES_PER_FRAME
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
