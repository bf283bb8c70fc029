"""A PDF, set by Typst from what pandoc makes of our Markdown."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future
from pathlib import Path
from types import SimpleNamespace
from typing import NamedTuple

import jinja2

from ...errors import StepsolverWarning
from ..blocks import Display, Maths, Section
from ..extras import is_installed, require
from ..figures.chart import Chart
from ..figures.svg import to_svg
from ..maths.layout import Row
from ..maths.measure import OWN_PAGE_WIDTH
from ..pages.environment import is_overridden
from ..pages.tables import Table
from .converted import Converted, in_words, titled
from .pandoc import pandoc
from .typesetting import Background, typeset, wait_for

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
# In the same characters: what pandoc converts and Typst sets at a time, which is about 85 pages.
_VOLUME = 350_000
_BODY = "\x00"


class _Part(NamedTuple):
    """`level` is that of its first heading."""

    markdown: str
    level: int
    is_last: bool


class Typst(Converted):
    name = "pdf"
    room = OWN_PAGE_WIDTH

    def __init__(self, environment: jinja2.Environment, folder: Path, paper: str) -> None:
        super().__init__(environment, folder, paper)
        self._letters: set[str] = set()
        # A user's own page may count all the pages, or begin with a letterhead. pikepdf binds the volumes.
        self._is_set_whole = is_overridden(environment, "formats/pdf.j2") or not is_installed("pikepdf")
        # In the volumes that have been set.
        self._pages = 0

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

    def kept_with_next(self, text: str) -> str:
        return _inside("#block(sticky: true, width: 100%)[", _LAST_WORD.sub("\u00a0", text))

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

    def file(self, sections: Iterable[Section]) -> bytes:
        """While we write one part, pandoc converts the last, and Typst sets the one before as a volume."""
        require("typst", "PDF")
        title, sections = titled(sections)
        with Background() as converter, Background() as setter:
            volumes: list[tuple[Path, bool]] = []
            jobs: list[Future[None]] = []
            converted: list[Future[str]] = []
            for part in self._parts(sections):
                converted.append(converter.submit(self._in_typst, part.markdown))
                if self._is_set_whole and not part.is_last:
                    continue
                volumes.append((self.folder / f"volume-{len(volumes)}.pdf", part.level > 1))
                paths = [path for path, _ in volumes]
                jobs.append(setter.submit(self._set, converted, title, paths, not part.is_last))
                converted = []
            wait_for(jobs, "Typesetting part", self.progress)
        _warn_of_missing_letters(self._letters)
        if len(volumes) == 1:
            return volumes[0][0].read_bytes()
        from .binding import bind

        bind(volumes, whole := self.folder / "document.pdf")
        return whole.read_bytes()

    def _parts(self, sections: Iterable[Section]) -> Iterator[_Part]:
        """A volume starts a new page, so a part starts with a student's paper if there are such, or else a problem."""
        before, _, after = str(self.macros.document(_BODY, SimpleNamespace())).partition(_BODY)
        texts, size, level, has_papers = [before], 0, 1, False
        for section in sections:
            has_papers = has_papers or section.page
            if size > _VOLUME and (section.page if has_papers else 0 < section.level <= 2):
                yield _Part("\n\n".join(texts), level, False)
                texts, size, level = [], 0, section.level
            texts.append(self.section(section).strip("\n"))
            self._letters.update(texts[-1])
            size += len(texts[-1])
        yield _Part("\n\n".join([*texts, after]), level, True)

    def _in_typst(self, markdown: str) -> str:
        return _MAGNIFIED.sub(_stretched, pandoc(markdown, self.folder, "--to=typst").decode())

    def _set(self, parts: Sequence[Future[str]], title: str, volumes: Sequence[Path], has_more: bool) -> None:
        """The last of these volumes, with its pages numbered on from those before."""
        *earlier, target = volumes
        body = "\n".join([part.result() for part in parts])
        if earlier:
            from .binding import page_count

            self._pages += page_count(earlier[-1])
            body = f"#counter(page).update({self._pages + 1})\n{body}"
        source = target.with_suffix(".typ")
        source.write_text(self.macros.page(body, title, paper=self.paper), encoding="utf-8")
        typeset(source, target, apart=bool(earlier) or has_more)


def _stretched(bracket: re.Match[str]) -> str:
    """pandoc magnifies a bracket whose partner is on another row, which makes it bold."""
    side = "opening" if bracket[2][-1] in "([" else "closing"
    return f'class("{side}", stretch({bracket[2]}, size: #{bracket[1]}%))'


def _described(element: str, words: str) -> str:
    """The opening of a Typst block in which the element has this alternative text."""
    return f'#[#set {element}(alt: "{words.translate(_IN_STRING)}");'


def _inside(opening: str, markdown: str) -> str:
    return f"```{{=typst}}\n{opening}\n```\n\n{markdown.strip()}\n\n```{{=typst}}\n]\n```"


def _warn_of_missing_letters(used: set[str]) -> None:
    """Typst leaves out a letter that no font has, and says nothing."""
    letters = {c for c in used if ord(c) >= _FIRST_FOREIGN and unicodedata.category(c) == "Lo"}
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
