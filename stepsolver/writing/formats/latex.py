"""LaTeX, as an article's text or as slides."""

from collections.abc import Sequence

from ..maths.measure import PAGE_WIDTH
from ..pages.blocks import Section, Spans
from . import escapes
from .markdown import Markup, Piece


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
