"""A function given piece by piece in a sentence: f(x) = x/3 for x ≤ 2; f(x) = 4 − x for x > 2."""

import re

from .constructs import RELATION

_HEAD = r"[^\W\d]\w*\s*\([\w\s,]*\)\s*=(?!=)"
_BETWEEN = re.compile(rf"[;\n]|(?:,\s*(?:and\b)?|\band\b)(?=\s*{_HEAD})")
_PIECE = re.compile(
    rf"\s*(?P<goal>(?:[Mm]in|[Mm]ax)[a-z]*\.?\s+)?(?P<head>{_HEAD})?(?P<value>.+?)[\s,]*"
    rf"\b(?:(?:for|if|when)\b(?P<condition>.*(?:{RELATION}).*?)|otherwise)[\s.]*"
)


def as_cases(text: str) -> str:
    """As LaTeX's cases; or as it is, if it is no such sentence."""
    parts = [part for part in _BETWEEN.split(text) if part.strip()]
    if len(parts) < 2 or "\\begin" in text or not all(re.search(r"\b(for|if|when|otherwise)\b", x) for x in parts):
        return text
    pieces = [piece for part in parts if (piece := _PIECE.fullmatch(part))]
    heads = {re.sub(r"\s", "", piece["head"]) for piece in pieces if piece["head"]}
    if len(pieces) < len(parts) or len(heads) > 1:
        return text
    rows = " \\\\ ".join(f"{piece['value']} & {piece['condition'] or 'otherwise'}" for piece in pieces)
    return f"{pieces[0]['goal'] or ''}{pieces[0]['head'] or ''} \\begin{{cases}} {rows} \\end{{cases}}"
