"""A document apart from its format, and the small markup in which templates write one.

    # Title            a heading; {fold} at its end lets a web page fold the section
    - text             an item of a list
    $x$, $$x = y$$     maths in the line and on display; \\boxed at the start of a display frames it

A blank line ends a paragraph. All else is plain text, which each format escapes.
"""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from .chain import Chain, on_one_line, read_chains
from .measure import is_wider

_TEXT, _OBJECT, _PARAGRAPH = "\ue010", "\ue011", "\ue012"
_HEADING = re.compile(r"^(#{1,3}) +(.*?)( *\{fold\})? *$", re.MULTILINE)
_PARAGRAPH_END = re.compile(r"(\{%.*?%\}|\{\{.*?\}\}|\{#.*?#\})|^(?=[ \t]*\r?\n|- )", re.DOTALL | re.MULTILINE)
_PART = re.compile(rf"(?<!\\)\$\$(.*?)\$\$|(?<!\\)\$(.*?)\$|{_OBJECT}(\d+){_OBJECT}", re.DOTALL)
_USER_TEXT = re.compile(rf"{_TEXT}([0-9a-f]*){_TEXT}")
_LOOSE_STOP = re.compile(r" (?=[,.;:](?: |$))")
# Maths wider than this, in ems, leaves the line for a display.
_WIDEST_INLINE = 25.0


class Text(str):
    """A user's own words. They pass through templates sealed, so nothing in them is taken for markup."""

    __slots__ = ()

    def sealed(self) -> str:
        printable = "".join(c if c.isprintable() or c in "\u200c\u200d" else " " for c in self)
        return _TEXT + " ".join(printable.split()).encode().hex() + _TEXT


class Maths(str):
    """LaTeX, among the plain text of a paragraph."""

    __slots__ = ()


Spans = tuple[str, ...]


class Paragraph(NamedTuple):
    spans: Spans
    item: bool = False
    # It carries on the sentence of the display before it.
    continues: bool = False


class Display(NamedTuple):
    chains: tuple[Chain, ...]
    boxed: bool = False


class Section(NamedTuple):
    """Level 0 is what stands before the first heading."""

    level: int
    title: Spans
    blocks: tuple[Any, ...]
    fold: bool = False


def mark_paragraphs(source: str) -> str:
    """Mark a template's own blank lines, so that lines left empty by its logic end no paragraph."""
    return _PARAGRAPH_END.sub(lambda match: match[1] or _PARAGRAPH, source)


def placeholder(index: int) -> str:
    """What stands in a template's output for a table or a figure."""
    return f"{_PARAGRAPH}{_OBJECT}{index}{_OBJECT}{_PARAGRAPH}"


def read_sections(text: str, objects: Sequence[Any]) -> list[Section]:
    opening, *rest = _HEADING.split(text)
    sections = [Section(0, (), blocks)] if (blocks := _blocks(opening, objects)) else []
    for marks, title, fold, body in zip(*[iter(rest)] * 4, strict=True):
        sections.append(Section(len(marks), read_spans(title), _blocks(body, objects), bool(fold)))
    return sections


def read_spans(text: str) -> Spans:
    """Text with maths in the line, however wide."""
    parts = re.split(r"(?<!\\)\$", text)
    return _tidy([Maths(on_one_line(read_chains(part))) if index % 2 else part for index, part in enumerate(parts)])


def _blocks(text: str, objects: Sequence[Any]) -> tuple[Any, ...]:
    return tuple(block for source in text.split(_PARAGRAPH) for block in _paragraph(source.strip(), objects))


def _paragraph(source: str, objects: Sequence[Any]) -> list[Any]:
    item = source.startswith("- ")
    blocks: list[Any] = []
    spans: list[str] = []

    def close() -> None:
        if tidy := _tidy(spans):
            blocks.append(Paragraph(tidy, item and not blocks, bool(blocks)))
        spans.clear()

    position = 2 * item
    for match in _PART.finditer(source):
        spans.append(source[position : match.start()])
        position = match.end()
        display, inline, index = match.groups()
        if inline is not None:
            tex = on_one_line(read_chains(inline))
            if "\\begin" not in tex and not is_wider(tex, _WIDEST_INLINE):
                spans.append(Maths(tex))
                continue
            stop = re.match(r"\s*[,.;:]|", source[position:])
            assert stop
            display, position = inline + stop[0].strip(), position + stop.end()
        close()
        if index:
            blocks.append(objects[int(index)])
        else:
            plain = display.strip().removeprefix("\\boxed ")
            blocks.append(Display(read_chains(plain), plain != display.strip()))
    spans.append(source[position:])
    close()
    return blocks


def _tidy(spans: list[str]) -> Spans:
    tidy, last = [], len(spans) - 1
    for index, span in enumerate(spans):
        if not isinstance(span, Maths):
            span = _LOOSE_STOP.sub("", re.sub(r"\s+", " ", span)).replace("\\$", "$")
            span = span.lstrip() if index == 0 else span
            span = span.rstrip() if index == last else span
            if _TEXT in span:
                span = _USER_TEXT.sub(lambda match: bytes.fromhex(match[1]).decode(), span)
        if span:
            tidy.append(span)
    return tuple(tidy)
