"""Our LaTeX as Unicode maths for a terminal, or as ASCII for a console that has no more."""

import re
import unicodedata
from functools import lru_cache

from ...formulas.names import GREEK
from .chain import BREAK
from .tokens import MATRIX, SIZES, TokenStream, command_and_word, group_end, matrix_cells, tokens

# Spaces that only end a LaTeX command.
_TIGHT = re.compile(
    r" (?=\\r[vV]ert)|(?:(?<=\\l[vV]ert)|(?<=\\partial)|(?<=quad)) "
    r"|(?:(?<=\\nabla)|(?<=\\nabla\})|(?<=\\Delta)) (?=[A-Za-z])"
)
_LIMITS = re.compile(r"\\sum_\{([^{}]*)\}\^\{([^{}]*)\}")
_INNERMOST = re.compile(r"\([^()]*\)")
_SYMBOLS = {
    "nabla": ("∇", "grad "),
    "partial": ("∂", "d"),
    "approx": ("≈", "~="),
    "le": ("≤", "<="),
    "ge": ("≥", ">="),
    "ne": ("≠", "!="),
    "pm": ("±", "+/-"),
    "mp": ("∓", "-/+"),
    "infty": ("∞", "infinity"),
    "in": ("∈", "in"),
    "to": ("→", "->"),
    "sum": ("Σ", "sum"),
    "ell": ("ℓ", "l"),
    "cdots": ("⋯", "..."),
    "lbrace": ("{", "{"),
    "rbrace": ("}", "}"),
    "{": ("{", "{"),
    "}": ("}", "}"),
    ",": (" ", " "),
    "cdot": ("·", "*"),
    "times": ("×", "x"),
    "ast": ("*", "*"),
    "dots": ("…", "..."),
    "quad": ("  ", "  "),
    "qquad": ("    ", "    "),
    "pi": ("π", "pi "),
    "varphi": ("φ", "phi "),
    **dict.fromkeys(("lVert", "rVert"), ("‖", "||")),
    **dict.fromkeys(("lvert", "rvert"), ("|", "|")),
    **{name: (letter, f"{name} ") for name, letter in GREEK.items()},
}
_SCRIPTS = {
    "^": dict(zip("0123456789+−()Tiknxyt*", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ᵀⁱᵏⁿˣʸᵗ*", strict=True)),
    "_": dict(zip("0123456789+−()ijknrx", "₀₁₂₃₄₅₆₇₈₉₊₋₍₎ᵢⱼₖₙᵣₓ", strict=True)),
}
_ATOM = re.compile(r"(?:√?[\d.]+|∂?[^\W\d_](?:_\w)?|\|[^|]*\||‖[^‖]*‖)[⁰-ₜ¹²³ᵢⱼᵣ]*")
_ACCENTS = {"tilde": ("\u0303", "~"), "hat": ("\u0302", "_hat"), "bar": ("\u0304", "_bar")}
_SLOT = "\x07"


def to_lines(tex: str, plain: bool) -> list[str]:
    """Lines of equal width: more than one where there is a matrix."""
    boxes = [(_cases if "cases" in match[0] else _box)(matrix_cells(match[1]), plain) for match in MATRIX.finditer(tex)]
    parts = to_text(MATRIX.sub(_SLOT, tex), plain).split(_SLOT)
    tall = max(map(len, boxes), default=1)
    lines = [""] * tall
    for part, box in zip(parts, [*boxes, [""]], strict=True):
        for block in ([part], box):
            above = (tall - 1) // 2 - (len(block) - 1) // 2
            for index in range(tall):
                lines[index] += block[index - above] if 0 <= index - above < len(block) else " " * len(block[0])
    return lines


def _cases(cells: list[list[str]], plain: bool) -> list[str]:
    rows = [[to_text(cell, plain) for cell in row] for row in cells]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    braces = "{" * len(rows) if plain or len(rows) == 1 else "⎧" + "⎪" * (len(rows) - 2) + "⎩"
    return [f"{brace} " + "  ".join(map(str.ljust, row, widths)) for brace, row in zip(braces, rows, strict=True)]


def _box(cells: list[list[str]], plain: bool) -> list[str]:
    rows = [[to_text(cell, plain) for cell in row] for row in cells]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = ["[]"] * len(rows) if plain or len(rows) == 1 else ["⎡⎤", *["⎢⎥"] * (len(rows) - 2), "⎣⎦"]
    return [side[0] + "  ".join(map(str.rjust, row, widths)) + side[1] for row, side in zip(rows, sides, strict=True)]


@lru_cache(maxsize=2048)
def to_text(tex: str, plain: bool) -> str:
    tex = _LIMITS.sub(r"\\sum[\1\\dots{}\2]", tex)
    tex = "".join([token for token in tokens(tex) if token not in SIZES and token != BREAK])
    text = _sequence(TokenStream(tokens(_TIGHT.sub("{}", tex))), plain)
    if plain:
        # Spelt-out names carry a space, in case a letter follows.
        return re.sub(r"(?<=[a-z]) (?=[ _^'(),;./|\]]|$)", "", text)
    return text.replace("′′′", "‴").replace("′′", "″")


def _sequence(stream: TokenStream, plain: bool) -> str:
    items: list[tuple[str, str]] = []
    for token in stream.until_closed():
        text = _item(token, stream, plain)
        # A word stands apart from the factor before it: 2r sin(θ).
        if len(token) > 1 and re.match("[a-z]{2}", text) and items and items[-1][0][-1:].isalnum():
            text = f" {text}"
        if text:
            items.append((text, token))
    texts = [text for text, _ in items]
    for index, (text, token) in enumerate(items):
        if token != "\\frac" and text[0] not in "^_√":
            continue
        # a/b beside another factor is bracketed, or the factor would seem to be below the line.
        before, after = "".join(texts[max(0, index - 1) : index]), "".join(texts[index + 1 : index + 3])
        opens = any(following in ("\\lVert", "\\lvert") for _, following in items[index + 1 : index + 2])
        followed = opens or re.match(r" ?[^\s,;.:)\]|‖=<>≈≤≥≠~→+−-]", after)
        if token == "\\frac" and (followed or re.search(r"[\w)/]$", before)):
            texts[index] = f"({text})"
        # x_1 x_2 and e^x y must not run together.
        elif text[:1] in ("^", "_", "√") and text[-1:] != ")" and after[:1].isalnum():
            texts[index] += " "
    return "".join(texts)


def _argument(stream: TokenStream, plain: bool) -> str:
    return _item(stream.take_argument(), stream, plain)


def _is_loose(text: str) -> bool:
    """Whether, outside its brackets, it holds anything that a following slash would not divide whole."""
    count = 1
    while count:
        text, count = _INNERMOST.subn("x", text)
    return bool(re.search("[ /]|^[-−]", text))


def _grouped(text: str) -> str:
    return text.strip() if _ATOM.fullmatch(text.strip()) or _is_bracketed(text) else f"({text})"


def _is_bracketed(text: str) -> bool:
    match = re.fullmatch(r"(?:√|[a-z]{2,} ?)?\((.*)\)[⁰-⁹¹²³]*", re.sub(r"\^\([\d/]+\)$", "", text))
    depth = 0
    return match is not None and all((depth := depth + (c == "(") - (c == ")")) >= 0 for c in match[1])


def _item(token: str, stream: TokenStream, plain: bool) -> str:
    name, (command, word) = token[1:], command_and_word(token)
    if command != token:
        return _sequence(TokenStream(tokens(word)), plain)
    if token == "{":
        return _sequence(stream, plain)
    if token in _SCRIPTS:
        return _script(token, _argument(stream, plain).strip(), plain)
    if not token.startswith("\\"):
        return token if plain else token.replace("-", "−").replace("'", "′")
    if name == "frac":
        top, bottom = _argument(stream, plain), _argument(stream, plain)
        return f"{_grouped(top) if _is_loose(top.strip()) else top.strip()}/{_grouped(bottom)}"
    if name == "sqrt":
        return _root(stream, plain)
    if name == "mathbf":
        return "".join(letter if plain else _bold(letter) for letter in _argument(stream, plain))
    if name == "mathbb":
        letter = _argument(stream, plain)
        return letter if plain else {"R": "ℝ", "Z": "ℤ"}.get(letter, letter)
    if name in _ACCENTS:
        return _argument(stream, plain).strip() + _ACCENTS[name][1 if plain else 0]
    if name in ("mathit", "text", "operatorname"):
        return _argument(stream, plain)
    return _SYMBOLS[name][1 if plain else 0] if name in _SYMBOLS else token[1:]


def _script(mark: str, text: str, plain: bool) -> str:
    small, tight = _SCRIPTS[mark], text.replace(" ", "")
    if text == "*" or (not plain and all(character in small for character in tight)):
        return "".join(small[character] for character in tight)
    text = tight if mark == "_" else text
    simple = re.fullmatch(r"\d+|\w|\(\w+\)", text) or (mark == "_" and text.isalpha())
    return f"{mark}{text}" if simple else f"{mark}({text})"


def _bold(letter: str) -> str:
    case = "CAPITAL" if letter.isupper() else "SMALL"
    return unicodedata.lookup(f"MATHEMATICAL BOLD {case} {letter}") if letter.isascii() and letter.isalpha() else letter


def with_slashes(tex: str, longest: int) -> str:
    """Fractions too long for a line, rewritten so that the layout can break them."""
    for match in reversed(list(re.finditer(r"\\frac\{", tex))):
        middle = group_end(tex, match.end()) - 1
        end = group_end(tex, middle + 2)
        if end - match.start() > 8 * longest or len(to_text(tex[match.start() : end], True)) > longest:
            tex = f"{tex[: match.start()]}(({tex[match.end() : middle]}) / ({tex[middle + 2 : end - 1]})){tex[end:]}"
    return tex


def _root(stream: TokenStream, plain: bool) -> str:
    index = "2"
    if stream.next == "[":
        _, index, _ = stream.take(), stream.take(), stream.take()
    inner = _argument(stream, plain)
    operand = inner if inner.isdigit() else f"({inner})"
    if plain:
        return f"sqrt({inner})" if index == "2" else f"({operand}^(1/{index}))"
    return {"2": "√", "3": "∛", "4": "∜"}.get(index, f" {_script('^', index, plain)}√") + operand
