"""How wide TeX sets our maths, in ems, erring a little on the wide side.

Each glyph becomes a run of # signs, ten to the em, so that regular expressions can do the adding.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from .chain import BREAK, GLUE, ROUNDED
from .tokens import MATRIX, command_and_word, matrix_cells, with_spacing

# The narrowest page that a fragment is likely to meet: the article class at 11pt is 32.9 em wide.
PAGE_WIDTH = 32.0
OWN_PAGE_WIDTH = 38.5
# The printer keeps anything that cannot be broken below this.
WIDEST_PIECE = 21.0

_JOINT = re.compile(rb"(, | = | \\approx | \\cdot |\\left\(|\\right\))")
_GROUP = re.compile(r"F\{(#*)\}\{(#*)\}|([_^])\{(#*)\}|(?<![F}_^])\{(#*)\}")
_NAMED = {
    **dict.fromkeys(("approx", "le", "ge", "ne", "times", "pm", "mp", "in", "to", "sum"), 14),
    **dict.fromkeys(("lVert", "rVert", "partial", "ast"), 6),
    **dict.fromkeys(("lvert", "rvert"), 3),
    **dict.fromkeys(("mathbb", "mathbf", "mathit", "text", "operatorname", "tilde", "hat", "bar"), 1),
    "cdot": 8,
    "nabla": 9,
    "sqrt": 10,
    "quad": 10,
    "qquad": 20,
    "dots": 14,
    "infty": 10,
}
_FUNCTIONS = "max min det exp ln sin cos tan sinh cosh tanh arcsin arccos arctan"
_TOKENS = {f"\\{name}": "#" * size for name, size in _NAMED.items()}
_TOKENS |= {f"\\{name}": "#" * (5 * len(name) + 2) for name in _FUNCTIONS.split()}
_TOKENS |= {" + ": "#" * 13, " - ": "#" * 13, " = ": "#" * 14, " < ": "#" * 14, " > ": "#" * 14, "\\frac": "F"}
_GLYPHS = {
    **dict.fromkeys("0123456789/,;", 5),
    **dict.fromkeys("abcdefghijklnopqrstuvxyz", 6),
    **dict.fromkeys("ABCDEFGHIJKLNOPQRSTUVXYZmw", 9),
    **dict.fromkeys("()[]t", 4),
    **dict.fromkeys(".':", 3),
    "M": 11,
    "W": 11,
    "-": 8,
    "+": 8,
    **dict.fromkeys(f" &\\{ROUNDED}{GLUE}{BREAK}", 0),
}
_WIDTHS = str.maketrans({glyph: "#" * size for glyph, size in _GLYPHS.items()})
_SAME_DIGIT = bytes.maketrans(b"123456789", b"000000000")


def _group(match: re.Match[str]) -> str:
    if match[1] is not None:
        return max(match[1], match[2]) + "###"
    return "#" * (len(match[4]) * 4 // 5 + 1) if match[3] else match[5]


def cases_in_line(rows: Sequence[Sequence[str]]) -> str:
    return "\\lbrace " + "; ".join(f"{value}\\text{{ }}{condition}" for value, condition in rows) + " \\rbrace"


def _matrix(match: re.Match[str]) -> str:
    columns = list(zip(*matrix_cells(match[1]), strict=True))
    return "#" * round(10 * (sum(max(map(width, column)) + 1 for column in columns) + 1.1))


def width(tex: str) -> float:
    if "\\begin" in tex:
        tex = MATRIX.sub(_matrix, tex)
    # All digits are equally wide, so formulas and pieces of one shape share one measurement.
    return _shape_width(tex.encode().translate(_SAME_DIGIT))


@lru_cache(maxsize=4096)
def _shape_width(shape: bytes) -> float:
    if len(pieces := [piece for piece in _JOINT.split(shape) if piece]) > 1:
        return sum(map(_shape_width, pieces))
    marks, count = _marks(shape.decode()), 1
    while count and "{" in marks:
        marks, count = _GROUP.subn(_group, marks)
    return len(marks) / 10


def is_wider(tex: str, ems: float) -> bool:
    # No character of ours sets wider than an em, which spares most formulas the measuring.
    return len(tex) > ems and (len(tex) > 2_000 or width(tex) > ems)


def height(tex: str) -> float:
    """In lines of text."""
    if "{" not in tex:
        return 1.3
    lines = 1.0
    if "\\frac" in tex or "\\sum" in tex:
        lines = 2.5 if "\\right)^" in tex or "\\bigg" in tex else 2.1
    if "\\begin" in tex:
        lines = max([lines, *(body.count("\\\\") * 1.15 + 1.15 for body in MATRIX.findall(tex))])
    # Each root or fraction inside another adds to it.
    nested = max(map(len, re.findall("}+", tex))) if "}}" in tex or "\\sqrt" in tex else 0
    return lines + 0.3 + 0.5 * min(nested, 6)


def _marks(tex: str) -> str:
    """Each glyph as its run of # signs. Braces, the marks of scripts and the F of a fraction stay."""
    marks: list[str] = []
    for token in with_spacing(tex, "-+=<>"):
        command, word = command_and_word(token)
        if marks and marks[-1] in ("_", "^") and token[0] not in "{\\":
            marks[-1] = "#####" + _marks(token[1:])
        elif command != token:
            marks.append(f"{_TOKENS.get(command, '########')}{{{_marks(word)}}}")
        elif token in _TOKENS:
            marks.append(_TOKENS[token])
        else:
            # A tall bracket or a Greek letter, or else glyphs.
            marks.append("########" if token[0] == "\\" and token[1:2].isalpha() else token.translate(_WIDTHS))
    return "".join(marks)
