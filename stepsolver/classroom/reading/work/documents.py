"""The text of a script, from a text file, a web page or a Word document. Equations come out as LaTeX."""

import re
from html.parser import HTMLParser
from typing import NamedTuple

from ....errors import StepsolverError
from ..files import decode

_PICTURES = (b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"II*\0", b"MM\0*", b"RIFF")
_BLOCKS = {"p", "div", "br", "li", "tr", "h1", "h2", "h3", "h4", "h5", "h6", "pre", "table"}
_EMPTY = ("br", "hr", "img", "input", "meta", "link", "col", "wbr")
_UNREAD = ("script", "style", "title", "math", "annotation", "svg", "del", "s", "strike")
_WITHDRAWN = re.compile(r"line-through|display:\s*none|visibility:\s*hidden", re.IGNORECASE)


class Script(NamedTuple):
    """`pictures` says that it holds something which only a person can read."""

    text: str
    pictures: bool = False
    # Its code page is not known, so only its ASCII was kept.
    garbled: bool = False


def read_script(data: bytes, name: str, encoding: str | None = None) -> Script:
    if data.startswith(_PICTURES) or data[4:8] == b"ftyp":
        raise StepsolverError(f"{name} is a picture, which only a person can mark.")
    if data.startswith((b"%PDF", b"\xd0\xcf\x11\xe0", b"{\\rtf")):
        kind = "a PDF" if data.startswith(b"%PDF") else "in an old Word format"
        raise StepsolverError(f"{name} is {kind}, whose maths cannot be read. Text, Markdown, LaTeX and .docx can.")
    if data.startswith(b"PK\x03\x04"):
        from .word import read_word

        return Script(*read_word(data, name))
    text = decode(data, name, encoding)
    if name.lower().endswith((".html", ".htm")) or re.match(r"\s*<(?:!doctype|html|p>|div)", text, re.IGNORECASE):
        page = _Page()
        page.feed(text)
        page.close()
        return Script(re.sub(r"\n\s*\n", "\n", "".join(page.parts)).strip(), page.pictures)
    return Script(re.sub(r"data:image/\S+", ")", text), "\\includegraphics" in text or "![" in text)


class _Page(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self.pictures = False
        self._hidden: list[str] = []
        self._in_cell = self._verbatim = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        settings = dict(attrs)
        # Canvas shows a typed equation as an image.
        if tag == "img" and (tex := settings.get("data-equation-content")):
            self.handle_data(f"${tex}$")
            return
        self.pictures |= tag in ("img", "svg", "object")
        self._verbatim |= tag == "pre"
        is_withdrawn = "hidden" in settings or _WITHDRAWN.search(settings.get("style") or "")
        if tag in _UNREAD or self._hidden[-1:] == [tag] or (is_withdrawn and tag not in _EMPTY):
            self._hidden.append(tag)
        elif tag in ("td", "th"):
            self._in_cell = True
        elif not self._hidden:
            end = " " if self._in_cell else "\n"
            self.parts.append({"sub": "_{", "sup": "^{", "tr": "\n| "}.get(tag, (end if tag in _BLOCKS else "")))

    def handle_endtag(self, tag: str) -> None:
        self._verbatim &= tag != "pre"
        if self._hidden[-1:] == [tag]:
            self._hidden.pop()
        elif tag in ("td", "th"):
            self._in_cell = False
            self.parts.append(" | ")
        elif not self._hidden:
            self.parts.append("}" if tag in ("sub", "sup") else ("\n" if tag in _BLOCKS and not self._in_cell else ""))

    def handle_data(self, data: str) -> None:
        if self._hidden[-1:] == ["annotation"]:
            self.parts.append(f"${' '.join(data.split())}$")
        elif not self._hidden:
            self.parts.append(data if self._verbatim else re.sub(r"\s+", " ", data))
        elif self._hidden == ["math"]:
            self.pictures = True
