"""A document apart from its format, and the small markup in which templates write one.

    # Title            a heading; after it, {fold} lets a web page fold the section and {page} starts a new page
    - text             an item of a list, which may hold displays
    **text**           bold
    $x$, $$x = y$$     maths in the line and on display; \\boxed at the start of a display frames it
    \\qquad (1), (1)    the number of an equation, at the end of its display and in the text

A blank line ends a paragraph. All else is plain text, which each format escapes.
"""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from .maths.chain import Chain, on_one_line, read_chains
from .maths.measure import PAGE_WIDTH, is_wider

_TEXT, _OBJECT, PARAGRAPH = "\x04", "\x05", "\x06"
ITEM = PARAGRAPH + "- "
_HEADING = re.compile(r"^(#{1,3}) +(.*?)((?: *\{(?:fold|page)\})*) *$", re.MULTILINE)
_PARAGRAPH_END = re.compile(r"(\{%.*?%\}|\{\{.*?\}\}|\{#.*?#\})|^(?=[ \t]*\r?\n|- )", re.DOTALL | re.MULTILINE)
_FORMULA = re.compile(r"\$(?<!\\\$)(\$?)([^$]+)\$\1")
_USER_TEXT = re.compile(rf"{_TEXT}([0-9a-f]*){_TEXT}")
_LOOSE_STOP = re.compile(r" (?=[,.;:](?: |$))")
_REFERENCE = re.compile(r"(?<![\w)])(\([1-9]\d?\))")
_STARS = re.compile(r"((?<![\w*])\*\*(?![\s*])|(?<![\s*])\*\*(?![\w*]))")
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


class Reference(str):
    """The number of an equation, such as (1), in a template's own text."""

    __slots__ = ()


Spans = tuple[str, ...]


class Bold(str):
    """A run of spans in bold."""

    spans: Spans

    def __new__(cls, spans: Spans) -> "Bold":
        bold = super().__new__(cls, "".join(spans))
        bold.spans = spans
        return bold


def unbolded(spans: Spans) -> Spans:
    return tuple([part for span in spans for part in (span.spans if isinstance(span, Bold) else (span,))])


class Paragraph(NamedTuple):
    spans: Spans
    # It carries on the sentence of the display before it.
    continues: bool = False


class Display(NamedTuple):
    chains: tuple[Chain, ...]
    boxed: bool = False


class Item(NamedTuple):
    blocks: tuple[Paragraph | Display, ...]


class Section(NamedTuple):
    """Level 0 is what stands before the first heading."""

    level: int
    title: Spans
    blocks: tuple[Any, ...]
    fold: bool = False
    page: bool = False


def run_in(section: Section) -> Section:
    """With its heading in bold at the start of its text."""
    stop = () if "".join(section.title).endswith((".", "?", "!", ":")) else (".",)
    title, blocks = Bold((*unbolded(section.title), *stop)), section.blocks
    if blocks and isinstance(blocks[0], Paragraph):
        return section._replace(level=0, blocks=(Paragraph((title, " ", *blocks[0].spans)), *blocks[1:]))
    return section._replace(level=0, blocks=(Paragraph((title,)), *blocks))


def narrowed(paragraph: Paragraph, room: float) -> list[Paragraph | Display]:
    """With the maths that is too wide for a line of so many ems moved to displays."""
    spans = paragraph.spans
    for index, span in enumerate(spans):
        if isinstance(span, Maths) and is_wider(span, room * _WIDEST_INLINE / PAGE_WIDTH):
            before, after, stop = list(spans[:index]), list(spans[index + 1 :]), ""
            if before and type(before[-1]) is str:
                before[-1] = before[-1].rstrip()
            if after and type(after[0]) is str:
                stop = after[0][:1] if after[0][:1] in ",.;:" else ""
                after[0] = after[0].removeprefix(stop).lstrip()
            lead = [paragraph._replace(spans=tuple(before))] if any(before) else []
            rest = narrowed(Paragraph(tuple(after), True), room) if any(after) else []
            return [*lead, Display(read_chains(span + stop)), *rest]
    return [paragraph]


def mark_paragraphs(source: str) -> str:
    """Mark a template's own blank lines, so that lines left empty by its logic end no paragraph."""
    return _PARAGRAPH_END.sub(lambda match: match[1] or PARAGRAPH, source)


def placeholder(index: int) -> str:
    """What stands in a template's output for a table or a figure."""
    return f"{PARAGRAPH}{_OBJECT}{index}{PARAGRAPH}"


def read_sections(text: str, objects: Sequence[Any]) -> list[Section]:
    opening, *rest = _HEADING.split(text)
    sections = [Section(0, (), blocks)] if (blocks := _blocks(opening, objects)) else []
    for marks, title, flags, body in zip(*[iter(rest)] * 4, strict=True):
        sections.append(
            Section(len(marks), read_spans(title), _blocks(body, objects), "fold" in flags, "page" in flags)
        )
    return sections


@lru_cache(maxsize=256)
def read_spans(text: str) -> Spans:
    """Text with maths in the line, however wide."""
    opening, *parts = _FORMULA.split(text)
    pairs = zip(parts[1::3], parts[2::3], strict=True)
    return _tidy([opening, *(span for tex, after in pairs for span in (Maths(on_one_line(read_chains(tex))), after))])


def _blocks(text: str, objects: Sequence[Any]) -> tuple[Any, ...]:
    blocks: list[Any] = []
    for source in map(str.strip, text.split(PARAGRAPH)):
        if source.startswith(_OBJECT):
            blocks.append(objects[int(source[1:])])
        elif source.startswith("- "):
            blocks.append(Item(tuple(_paragraph(source[2:]))))
        elif source:
            blocks += _paragraph(source)
    return tuple(blocks)


def _paragraph(source: str) -> list[Paragraph | Display]:
    opening, *parts = _FORMULA.split(source)
    blocks: list[Paragraph | Display] = []
    spans = [opening]

    def close() -> None:
        if tidy := _tidy(spans):
            blocks.append(Paragraph(tidy, bool(blocks)))

    for displayed, tex, after in zip(*[iter(parts)] * 3, strict=True):
        if not displayed:
            if inline := _inline(tex):
                spans += (inline, after)
                continue
            stop = after.lstrip()[:1]
            if stop and stop in ",.;:":
                tex, after = tex + stop, after.lstrip()[1:]
        close()
        tex = tex.strip()
        blocks.append(Display(read_chains(tex.removeprefix("\\boxed ")), tex.startswith("\\boxed ")))
        spans = [after]
    close()
    return blocks


@lru_cache(maxsize=512)
def _inline(source: str) -> Maths | None:
    """None for maths that is too wide or too tall to stay in the line."""
    tex = on_one_line(read_chains(source))
    return None if "\\begin" in tex or (len(tex) > 2 * _WIDEST_INLINE and is_wider(tex, _WIDEST_INLINE)) else Maths(tex)


@lru_cache(maxsize=512)
def _plain(text: str) -> Spans:
    if re.search(r"(?<!\\)\$", text):
        raise ValueError(f"a $ has no partner near {text.strip()[:40]!r}. Write \\$ for a dollar sign")
    text = _LOOSE_STOP.sub("", re.sub(r"\s+", " ", text)).replace("\\$", "$")
    return tuple(
        Reference(part) if index % 2 else _USER_TEXT.sub(lambda match: bytes.fromhex(match[1]).decode(), part)
        for index, part in enumerate(_REFERENCE.split(text))
    )


def _tidy(spans: list[str]) -> Spans:
    """Text and maths take turns, with text first and last."""
    spans[0] = spans[0].lstrip()
    spans[-1] = spans[-1].rstrip()
    if "**" not in "".join(spans):
        return _read(spans)
    runs: list[list[str]] = [[]]
    for span in spans:
        first, *rest = [span] if isinstance(span, Maths) or "**" not in span else _STARS.split(span)[::2]
        runs[-1].append(first)
        runs += [[text] for text in rest]
    if len(runs) % 2 == 0:
        # Stars without a partner are text.
        runs[-2:] = [[*runs[-2], "**", *runs[-1]]]
    return tuple(span for index, run in enumerate(runs) for span in ((Bold(_read(run)),) if index % 2 else _read(run)))


def _read(spans: list[str]) -> Spans:
    read: list[str] = []
    for span in spans:
        read += (span,) if isinstance(span, Maths) else _plain(span)
    return tuple(filter(None, read))
