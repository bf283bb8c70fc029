"""Plain text made safe for each markup, so that it comes out as typed."""

import re
import unicodedata
from functools import lru_cache

from ...formulas.names import GREEK

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    # Under German or Spanish babel, "a would be ä.
    '"': r"\symbol{34}",
    "[": "{[}",
    "]": "{]}",
}
# Signs that turn up in titles and that pdflatex knows only as maths.
_SIGNS = {"∇": "\\nabla", "≤": "\\le", "≥": "\\ge", "≈": "\\approx", "≠": "\\ne", "∞": "\\infty", "−": "-", "π": "\\pi"}
_SIGNS |= {"√": "\\surd", "∂": "\\partial", "‖": "\\|"} | {letter: f"\\{name}" for name, letter in GREEK.items()}
_SIGNS |= {c: f"{{}}_{unicodedata.digit(c)}" for c in "₀₁₂₃₄₅₆₇₈₉"} | {
    c: f"{{}}^{unicodedata.digit(c)}" for c in "⁰⁴⁵⁶⁷⁸⁹"
}
_GREEK_WORD = re.compile("[\u0370-\u03ff]{2}")
_LATEX_TABLE = str.maketrans(_LATEX)
_SIGN_TABLE = str.maketrans({sign: f"\\ensuremath{{{tex}}}" for sign, tex in _SIGNS.items()})
_LIGATURE = re.compile(r"(?<=-)(?=-)|(?<=')(?=')|(?<=,)(?=,)")
_MARKDOWN = str.maketrans({c: f"\\{c}" for c in "\\`*_[]{}$#|~^@"} | {"<": "&lt;", ">": "&gt;", "&": "&amp;"})


@lru_cache(maxsize=512)
def latex(text: str) -> str:
    escaped = text.translate(_LATEX_TABLE)
    if not text.isascii():
        escaped = unicodedata.normalize("NFC", escaped)
        # Greek words are text, for an engine that has the letters.
        escaped = escaped if _GREEK_WORD.search(text) else escaped.translate(_SIGN_TABLE)
    return _LIGATURE.sub("{}", escaped)


def markdown(text: str) -> str:
    return text.translate(_MARKDOWN)
