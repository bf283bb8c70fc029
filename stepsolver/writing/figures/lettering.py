"""A short piece of our LaTeX as SVG text: italic letters, upright digits, and raised and lowered scripts."""

import re
import unicodedata
from functools import lru_cache
from html import escape
from itertools import groupby
from typing import NamedTuple

from ..maths.tokens import SIZES, TokenStream, command_and_word, tokens
from ..maths.unicode import to_text

_STYLES = {"\\mathbf": "BOLD", "\\mathit": "ITALIC", "\\text": "", "\\mathrm": "", "\\operatorname": ""}
_ACCENTS = {"\\tilde": "\u0303", "\\hat": "\u0302", "\\bar": "\u0304"}
_SIGNS = {"-": "−", "'": "′", "''": "′′", "'''": "′′′", "\\ast": "∗", "*": "∗"}
# In ems of the type that they are attached to.
_RISES = {"^": 0.38, "_": -0.2}
_SCRIPT_SIZE = 0.72


class _Glyphs(NamedTuple):
    """`size` and `rise` are in ems of the label."""

    text: str
    size: float
    rise: float


@lru_cache(maxsize=1024)
def lettered(tex: str, size: float) -> str:
    """What goes inside a <text> element whose type has this size."""
    tex = "".join([token for token in tokens(tex) if token not in SIZES])
    glyphs = _group(TokenStream(tokens(re.sub(r" (?=\\r[vV]ert)", "", tex))), "ITALIC", 1, 0)
    parts, level = [], 0.0
    for (scale, rise), run in groupby(glyphs, lambda glyph: glyph[1:]):
        text = escape("".join(glyph.text for glyph in run))
        moved = f'<tspan dy="{(level - rise) * size:.2f}" font-size="{scale * size:.2f}">{text}</tspan>'
        parts.append(moved if (scale, rise) != (1, level) else text)
        level = rise
    # A maths font hangs its radical below the line.
    return "".join(parts).replace("√", """<tspan font-family="'Libertinus Serif',serif">√</tspan>""")


def _group(stream: TokenStream, style: str, size: float, rise: float) -> list[_Glyphs]:
    glyphs: list[_Glyphs] = []
    previous = ""
    for token in stream.until_closed():
        # A space after a command only ends its name.
        ends_name = (
            previous.startswith("\\") and not previous.endswith("}") and to_text(previous, False) not in "×·≈≤≥≠±∈"
        )
        if token != " " or not (style and (ends_name or size < 1)):
            glyphs += _atom(token, stream, style, size, rise)
        previous = token
    return glyphs


def _atom(token: str, stream: TokenStream, style: str, size: float, rise: float) -> list[_Glyphs]:
    def argument(style: str = style, size: float = size, rise: float = rise) -> list[_Glyphs]:
        return _atom(stream.take_argument(), stream, style, size, rise)

    def sign(text: str) -> list[_Glyphs]:
        return [_Glyphs(text, size, rise)]

    def operand() -> list[_Glyphs]:
        inner = argument()
        return sign("(") + inner + sign(")") if any(glyph.text in ("+", "−", "/") for glyph in inner[1:]) else inner

    command, word = command_and_word(token)
    if command != token:
        return _group(TokenStream(tokens(word)), _STYLES.get(command, style), size, rise)
    if token == "{":
        return _group(stream, style, size, rise)
    if token in _RISES:
        return argument(size=size * _SCRIPT_SIZE, rise=rise + size * _RISES[token])
    if token in _STYLES:
        return argument(_STYLES[token])
    if token in _ACCENTS:
        return argument() + sign(_ACCENTS[token])
    if token == "\\frac":
        return operand() + sign("/") + operand()
    if token == "\\sqrt":
        return sign("√") + operand()
    text = _SIGNS.get(token) or (to_text(token, False) if token.startswith("\\") else token)
    return sign(_styled(text, style) if style and len(text) == 1 and text.isalpha() else text)


def _styled(letter: str, style: str) -> str:
    """The letter from Unicode's mathematical alphabets, which is where maths fonts keep their italics."""
    script, _, name = unicodedata.name(letter, "").replace(" LETTER", "").partition(" ")
    if style == "ITALIC" and script == "GREEK" and name.startswith("CAPITAL"):
        return letter
    try:
        return unicodedata.lookup(f"MATHEMATICAL {style} {name}")
    except KeyError:
        return "ℎ" if letter == "h" else letter
