"""What the formats that go through pandoc share."""

import re
from abc import ABC, abstractmethod
from collections.abc import Iterable
from pathlib import Path

import jinja2

from ..blocks import Maths, Section, Spans, unbolded
from ..maths.chain import BREAK
from ..maths.tokens import MATRIX, matrix_cells
from ..maths.unicode import to_text
from .markup import Markup

_CASES = re.compile(r"\\begin\{cases\}.*?\\end\{cases\}", re.DOTALL)


class Converted(Markup, ABC):
    name: str

    def __init__(self, environment: jinja2.Environment, folder: Path, paper: str) -> None:
        """`folder` is an empty one, for pictures and for pandoc to work in."""
        super().__init__(environment, self.name)
        self.folder, self.paper = folder, paper

    def maths(self, tex: str) -> str:
        # Neither Typst nor a browser leaves a gap between a case and its condition.
        return _CASES.sub(lambda cases: cases[0].replace("&", "& \\quad"), tex)

    def file(self, sections: Iterable[Section]) -> bytes:
        sections = list(sections)
        title = in_words(next((section.title for section in sections if section.title), ()))
        return self.convert(self.document(sections), title)

    @abstractmethod
    def convert(self, markdown: str, title: str) -> bytes: ...

    def picture(self, data: bytes, extension: str) -> str:
        """Save it, and give its name."""
        file = self.folder / f"figure-{len(list(self.folder.iterdir()))}.{extension}"
        file.write_bytes(data)
        return file.name


def in_words(spans: Spans) -> str:
    """As one line of plain text, for a file's properties and for those who cannot see the page."""
    return "".join([_spoken(span) if isinstance(span, Maths) else span for span in unbolded(spans)])


def _spoken(tex: str) -> str:
    tex = MATRIX.sub(lambda match: f"[{'; '.join(map(', '.join, matrix_cells(match[1])))}]", tex)
    return " ".join(to_text(tex.replace(BREAK, ""), False).split())
