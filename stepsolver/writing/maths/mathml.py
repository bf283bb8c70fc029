"""Our LaTeX as MathML Core, which browsers set by themselves. It takes a tenth of the time of a run of pandoc."""

import re
import unicodedata
from functools import lru_cache
from html import escape

from .chain import BREAK
from .tokens import TokenStream, command_and_word, tokens
from .unicode import to_text

_FUNCTION = re.compile(r"\\(?:operatorname\{.*\}|max|min|det|lim|exp|ln|log|(?:arc)?(?:sin|cos|tan|cot|sec|csc)h?)")
_SIZED = re.compile(r"\\([bB]igg?)[lr]?")
_SIZES = {"big": 1.2, "Big": 1.8, "bigg": 2.4, "Bigg": 3}
_SPACES = {"\\,": 0.17, "\\:": 0.22, "\\;": 0.28, "\\ ": 0.33, "\\!": 0, "\\quad": 1, "\\qquad": 2}
_ACCENTS = {"\\tilde": "˜", "\\hat": "ˆ", "\\bar": "¯"}
_SIGNS = {"\\cdot": "⋅", "\\ast": "∗", "*": "∗", "\\|": "‖", "\\sum": "∑", "\\leq": "≤", "\\geq": "≥", "\\neq": "≠"}
# TeX's own shapes, which keep \phi apart from \varphi.
_SIGNS |= {"\\phi": "ϕ", "\\epsilon": "ϵ"}
_OPENING = ("(", "[", "\\{", "\\lbrace", "\\lvert", "\\lVert")
_PRIMES = {"'": "′", "''": "″", "'''": "‴"}
_SEPARATORS = (",", ";")
_BINARY, _RELATIONS = "+−±∓⋅×", "=<>≈≤≥≠∈→:"
_FENCES = {"pmatrix": "()", "bmatrix": "[]", "vmatrix": "||", "cases": "{"}
_ENDS = ("", "}", "&", "\\\\", "\\right")
_THIN = '<mspace width=".17em"/>'


@lru_cache(maxsize=2048)
def to_mathml(tex: str, follows: bool = False) -> str:
    """What goes inside a <math> element. If it `follows` an operand, a sign at its start adds or subtracts."""
    writer, parts = _MathmlWriter(tex), []
    while writer.next:
        parts.append(writer.row(follows))
        # A brace without a partner shows nothing.
        writer.take()
    return "".join(parts)


def _operator(sign: str, left: float = 0, right: float = 0) -> str:
    """Spaces are always stated, since a browser would guess them from the sign's place in its row."""
    return f'<mo stretchy="false" lspace="{left}em" rspace="{right}em">{escape(sign)}</mo>'


def _fence(sign: str, size: str = "") -> str:
    return (
        f'<mo stretchy="true" symmetric="true" lspace="0" rspace="0"{size}>{escape(sign)}</mo>' if sign != "." else ""
    )


def _sign(token: str) -> str:
    return _SIGNS.get(token) or to_text(token, False)


def _bold(match: re.Match[str]) -> str:
    name = unicodedata.name(match[0]).replace("LATIN ", "").replace(" LETTER", "")
    return unicodedata.lookup(f"MATHEMATICAL BOLD {name}")


class _MathmlWriter(TokenStream):
    def __init__(self, tex: str) -> None:
        super().__init__([token for token in tokens(tex.replace(BREAK, "")) if not token.isspace()])
        self._in_script = False

    def row(self, operand: bool = False) -> str:
        """Up to the end of the group or cell. `operand` says that one has just ended."""
        parts: list[str] = []
        while (token := self.next) not in _ENDS and not token.startswith("\\end{"):
            sign, gap = _sign(token) if len(token) < 9 else token, 0 if self._in_script else 1
            if token in _SPACES:
                parts.append(f'<mspace width="{_SPACES[self.take()]}em"/>')
            elif len(sign) == 1 and sign in _BINARY + _RELATIONS:
                self.take()
                space = gap * (0.28 if sign in _RELATIONS else 0.22 if operand else 0.0)
                parts.append(_operator(sign, space, space))
                operand = False
            elif token in _SEPARATORS:
                parts.append(_operator(self.take(), 0, gap * 0.17))
                operand = False
            else:
                named = token == "\\sum" or bool(_FUNCTION.fullmatch(token))
                parts += [(_THIN if named and operand else ""), self._scripted()]
                parts.append(_THIN if named and self.next not in (*_OPENING, *_ENDS, "\\left") else "")
                operand = not (named or token in _OPENING or (token.endswith("l") and _SIZED.fullmatch(token)))
        return f"<mrow>{''.join(parts)}</mrow>"

    def _scripted(self) -> str:
        limits = self.next in ("\\sum", "\\max", "\\min", "\\lim")
        base = "<mrow></mrow>" if self.next in ("^", "_") else self._atom(self.take())
        if limits:
            base = re.sub(
                r"<m[io]\b[^>]*>(.*)</m[io]>", r'<mo movablelimits="true" lspace="0" rspace="0">\1</mo>', base
            )
        scripts = {"_": "", "^": ""}
        while self.next in (*scripts, *_PRIMES):
            mark = self.take()
            if mark in _PRIMES:
                # A font's prime is raised already.
                base = f"<mrow>{base}{_operator(_PRIMES[mark])}</mrow>"
            else:
                outer, self._in_script = self._in_script, True
                scripts[mark] += self._argument()
                self._in_script = outer
        names = ("under", "over") if limits else ("sub", "sup")
        tag = "".join(name for name, script in zip(names, scripts.values(), strict=True) if script)
        rows = "".join(f"<mrow>{script}</mrow>" for script in scripts.values() if script)
        return f"<m{tag}>{base}{rows}</m{tag}>" if tag else base

    def _argument(self) -> str:
        return self._atom(self.take_argument())

    def _atom(self, token: str) -> str:
        command, word = command_and_word(token)
        word = escape(re.sub(r"\\(\W|_)", r"\1", word))
        match command:
            case "{":
                group = self.row()
                self.take()
                return group
            case "\\frac":
                return f"<mfrac>{self._argument()}{self._argument()}</mfrac>"
            case "\\sqrt" if self.next == "[":
                index = "".join(iter(lambda: self.take() or "]", "]"))[1:]
                return f"<mroot>{self._argument()}{to_mathml(index)}</mroot>"
            case "\\sqrt":
                return f"<msqrt>{self._argument()}</msqrt>"
            case "\\left":
                left, inner = _fence(_sign(self.take())), self.row()
                self.take()
                return f"<mrow>{left}{inner}{_fence(_sign(self.take()))}</mrow>"
            case "\\begin":
                return self._table(word)
            case "\\text":
                return f"<mtext>{word.replace(' ', '&#160;')}</mtext>"
            case "\\operatorname" | "\\mathrm":
                return f'<mi mathvariant="normal">{word}</mi>'
            case "\\mathit":
                return f"<mrow>{''.join(f'<mi>{letter}</mi>' for letter in re.findall('&.*?;|.', word))}</mrow>"
            case "\\mathbf":
                return re.sub(r"(?<=<mi>)[A-Za-z](?=<)|\d(?=[\d.]*</mn>)", _bold, self._argument())
            case "\\mathbb":
                letter = re.sub("<.*?>", "", self._argument())
                return f"<mi>{to_text(f'{command}{{{letter}}}', False)}</mi>"
        if token in _ACCENTS:
            return f'<mover accent="true">{self._argument()}{_operator(_ACCENTS[token])}</mover>'
        if sized := _SIZED.fullmatch(token):
            size = _SIZES[sized[1]]
            return f"""<mrow>{_fence(_sign(self.take()), f' minsize="{size}em" maxsize="{size}em"')}</mrow>"""
        return _leaf(token)

    def _table(self, kind: str) -> str:
        rows, end = [[""]], "&"
        while end in ("&", "\\\\"):
            rows[-1].append(f"<mtd>{self.row()}</mtd>")
            if (end := self.take()) == "\\\\":
                rows.append([])
        table = "".join(f"<mtr>{''.join(cells)}</mtr>" for cells in rows)
        fences = [*map(_fence, _FENCES.get(kind, "")), "", ""]
        return f'<mrow>{fences[0]}<mtable class="{kind}">{table}</mtable>{fences[1]}</mrow>'


def _leaf(token: str) -> str:
    if token[:1].isdigit():
        return f"<mn>{token}</mn>"
    sign = _sign(token)
    if sign in ("∇", "∞") or (sign.isupper() and not sign.isascii()):
        return f'<mi mathvariant="normal">{sign}</mi>'
    return f"<mi>{sign}</mi>" if sign.isalpha() or sign == "∂" else _operator(sign)
