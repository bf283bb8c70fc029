"""What the formats that go through pandoc share."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, pairwise
from pathlib import Path

import jinja2

from ..blocks import Maths, Section, Spans, unbolded
from ..maths.chain import BREAK
from ..maths.tokens import MATRIX, matrix_cells
from ..maths.unicode import to_text
from .markup import Markup, Piece, Role
from .typesetting import Progress

_CASES = re.compile(r"\\begin\{cases\}.*?\\end\{cases\}", re.DOTALL)


class Converted(Markup, ABC):
    name: str

    def __init__(self, environment: jinja2.Environment, folder: Path, paper: str) -> None:
        """`folder` is an empty one, for pictures and for pandoc to work in."""
        super().__init__(environment, self.name)
        self.folder, self.paper = folder, paper
        self.progress: Progress = lambda *_: None
        self._numbers = count()

    def maths(self, tex: str) -> str:
        # Neither Typst nor a browser leaves a gap between a case and its condition.
        return _CASES.sub(lambda cases: cases[0].replace("&", "& \\quad"), tex)

    def joined(self, pieces: Sequence[Piece]) -> str:
        """The words that lead into a display or a table are not left behind at the foot of a page."""
        texts = [piece.text for piece in pieces]
        for place, (piece, after) in enumerate(pairwise(pieces)):
            if piece.role is Role.PROSE and (after.role is Role.DISPLAY or piece.text.endswith(":")):
                texts[place] = self.kept_with_next(piece.text)
        return "\n\n".join(texts)

    def kept_with_next(self, text: str) -> str:
        return text

    @abstractmethod
    def file(self, sections: Iterable[Section]) -> bytes: ...

    def picture(self, data: bytes, extension: str) -> str:
        """Save it, and give its name."""
        file = self.folder / f"figure-{next(self._numbers)}.{extension}"
        file.write_bytes(data)
        return file.name


def titled(sections: Iterable[Section]) -> tuple[str, Iterator[Section]]:
    """The first title, and all the sections, which are still to be written as they are needed."""
    rest, opening = iter(sections), []
    for section in rest:
        opening.append(section)
        if section.title:
            break
    return in_words(opening[-1].title if opening else ()), chain(opening, rest)


def in_words(spans: Spans) -> str:
    """As one line of plain text, for a file's properties and for those who cannot see the page."""
    return "".join([_spoken(span) if isinstance(span, Maths) else span for span in unbolded(spans)])


def _spoken(tex: str) -> str:
    tex = MATRIX.sub(lambda match: f"[{'; '.join(map(', '.join, matrix_cells(match[1])))}]", tex)
    return " ".join(to_text(tex.replace(BREAK, ""), False).split())
