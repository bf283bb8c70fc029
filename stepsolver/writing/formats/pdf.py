"""A PDF, set by Typst from what pandoc makes of our Markdown."""

import re
import unicodedata
import warnings
from pathlib import Path
from typing import Any

from ...errors import StepsolverError, StepsolverWarning
from ..extras import require
from .markdown import Markup
from .pandoc import pandoc

_BARS = re.compile(r"(?<!\\left)(?<!\\bigl)(?<!\\biggl)\\lvert((?:(?!\\[lr]vert).)*)\\rvert")
# A paragraph before a display, which must not be left behind at the foot of a page.
_LEAD_IN = re.compile(r"(?<=\n\n)[A-Za-z].*(?=\r?\n\r?\n\$ )")
# Typst's own fonts cover the scripts before this code point: Latin, Greek and Cyrillic.
_FIRST_FOREIGN = 0x530


class Typst(Markup):
    def maths(self, tex: str) -> str:
        # pandoc writes 1/(32/3) as 1 / 32 / 3, which is another number. With the empty group it writes frac(…).
        return _BARS.sub(r"\\left\\lvert\1\\right\\rvert", tex.replace("\\frac{", "\\frac{{}"))


def with_lead_ins_kept(body: str) -> str:
    return _LEAD_IN.sub(r"#block(sticky: true)[\g<0>]", body)


def warn_of_missing_letters(text: str) -> None:
    """Typst leaves out a letter that no font has, and says nothing."""
    letters = {c for c in set(text) if ord(c) >= _FIRST_FOREIGN and unicodedata.category(c) == "Lo"}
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


def to_pdf(markdown: str, folder: Path, macros: Any, title: str) -> bytes:
    require("typst", "PDF")
    import typst

    source = folder / "document.typ"
    warn_of_missing_letters(markdown)
    body = with_lead_ins_kept(pandoc(markdown, folder, "--to=typst").decode())
    source.write_text(macros.page(body, title), encoding="utf-8")
    try:
        return bytes(typst.compile(str(source), root=str(folder)))
    except RuntimeError as error:
        raise StepsolverError(f"Typst could not set the PDF: {str(error).splitlines()[0]}") from None
