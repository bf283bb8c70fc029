"""Python, calculator, Unicode, MATLAB and LaTeX spellings, reduced to one set of tokens."""

import re
import unicodedata
from collections.abc import Collection, Iterator
from typing import NamedTuple

from ..errors import error_at, suggestion
from ..formulas.names import GREEK
from ..numbers.functions import RATIONAL_AT
from .constructs import ANYWHERE, IN_CASES

ALIASES = {"log": "log", "arcsin": "asin", "arccos": "acos", "arctan": "atan", "fabs": "abs", "power": "pow"}
ALIASES |= {f"{prefix}{name}": f"a{name}" for prefix in ("arc", "ar") for name in ("sinh", "cosh", "tanh")}
FUNCTIONS = {name: name for name in (*RATIONAL_AT, "abs", "sqrt", "cbrt", "pow", "sec", "csc", "cot")} | ALIASES
FUNCTIONS |= {"cosec": "csc", "sech": "sech", "csch": "csch", "coth": "coth"}
FUNCTIONS |= {"max": "max", "min": "min", "maximum": "max", "minimum": "min", "norm": "norm"}
FUNCTIONS |= {name: name for name in ("sigmoid", "softplus", "relu")}

FUNCTIONS |= {"ctg": "cot", "cth": "coth", "arctg": "atan", "cotg": "cot"}
# As Russian and French sheets print them. Each may also be a product of two letters.
_SHORT_FUNCTIONS = {"tg": "tan", "sh": "sinh", "ch": "cosh", "th": "tanh", "lg": "lg"}
_BEFORE_AN_ARGUMENT = re.compile(r"(?:\^\{?\d\}?|[²³])?(?:\s*(?:\(|\\left)|(?:\s|\\,)+[\w\\])")

_SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿˣʸᶻᵗ"
_SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ᵢⱼₖ"
_SAME = {"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "·": "*", "⋅": "*", "×": "*", "∗": "*", "∙": "*", "•": "*"}
_SAME |= {
    "÷": "/",
    "⁄": "/",
    "∕": "/",
    "ˆ": "^",
    "∣": "|",
    "〖": "(",
    "〗": ")",
    "ϕ": "φ",
    "ϑ": "θ",
    "′": "'",
    "’": "'",
}
_GREEK_NAMES = {letter: name for name, letter in GREEK.items()} | {"π": "pi"}
_COMMANDS = {"cdot": "*", "times": "*", "ast": "*", "div": "/", "lvert": "|", "rvert": "|", "vert": "|"}
_COMMANDS |= {"frac": "frac", "dfrac": "frac", "tfrac": "frac", "{": "(", "}": ")"}
_COMMANDS |= {"lbrack": "[", "rbrack": "]", "lparen": "(", "rparen": ")", "lbrace": "(", "rbrace": ")"}
_COMMANDS |= {"langle": "⟨", "rangle": "⟩", "over": "over"}

_TOKEN = re.compile(
    rf"""(?P<space>\s+|\\[,;:!\ ]|~|(?:np\.linalg|np|numpy|math|sp|sympy|Math|jnp|torch)\.(?=[A-Za-z])
          |\\(?:m?left(?!\\\{{\s*\\begin)|m?right|[bB]igg?[lr]?|displaystyle|q?quad)(?![A-Za-z]))
      |(?P<number>(?:\d+(?:\.\d+|\.(?![*/^]))?|\.\d+)(?:[eE][-+]?\d+)?)
      |(?P<operator>\*\*|\.?[*/^]|[-+()\[\]{{}}|,])
      |(?P<word>[A-Za-z]+)
      |(?P<base>(?<=log)_\s*\{{(?:[^{{}}]|\{{[^{{}}]*\}})*\}})
      |(?P<root>[²³⁴⁵⁶⁷⁸⁹]√)
      |(?P<subscript>_\s*(?:\{{\s*[A-Za-z0-9]+(?:\s*[-+,]\s*[A-Za-z0-9]+)*\s*\}}|\d+|[A-Za-z])|[{_SUBSCRIPTS}]+)
      |(?P<superscript>[{_SUPERSCRIPTS}]+)
      |(?P<command>\\(?:[A-Za-z]+|[{{}}]))""",
    re.VERBOSE | re.ASCII,
)
_FONT = re.compile(r"\\(?:math(?:rm|bf|it|sf)|operatorname|text(?:rm|it|bf)?|boldsymbol|bm|vec)\s*\{([^{}]*)\}")
_EDITOR_COMMA = re.compile(r"(?<![\d^_])(\d+)\{,\}(?=\d)(?!(?<=[1-9]\{,\})\d{3}(?!\d))")
_SIGMA = re.compile(r"(?:\\?sigma|σ)(\s*(?:\\m?left|\\[bB]igg?l?)?\()?")
_INDEX = re.compile(r"(\d+)|\((\d+)\)|\[\s*(\d+)\s*\]", re.ASCII)
_FRACTION_DIGITS = re.compile(r"\s*(\d)(?:\s*(\d))?", re.ASCII)


class Token(NamedTuple):
    """`kind` is number, name, subscript, function, frac, end, a construct, or the operator or bracket itself."""

    kind: str
    text: str
    start: int
    end: int


def normalize(text: str) -> str:
    """The text with look-alike characters made plain and font commands blanked, each place kept."""
    if not text.isascii():
        text = "".join(map(_plain, text))
    # A formula editor's decimal comma. The number moves to the right, so that nothing after it does.
    text = _EDITOR_COMMA.sub(r"  \1.", text) if "{,}" in text else text
    return _FONT.sub(lambda match: f"{match[1]} ".rjust(len(match[0])), text) if "\\" in text else text


def _plain(character: str) -> str:
    if character in _SUPERSCRIPTS + _SUBSCRIPTS + "ᵀ":
        return character
    if unicodedata.category(character) in ("Cf", "Zs"):
        return " "
    folded = unicodedata.normalize("NFKC", character)
    scripted = unicodedata.decomposition(character).startswith(("<super>", "<sub>"))
    character = folded if len(folded) == 1 and not scripted else character
    return _SAME.get(character, character)


class Tokenizer:
    """`declared` names are kept whole; any other run of letters is split into functions and single letters."""

    def __init__(self, source: str, text: str, declared: Collection[str] = ()) -> None:
        self._source, self._text = source, text
        self._declared = sorted(declared, key=len, reverse=True)
        self._stems = {re.sub(r"[\d_].*", "", name) for name in declared}
        self._lone_letters = {*"xyzw", *re.findall(r"(?<![A-Za-z])[A-Za-z](?![A-Za-z])", text)}
        self._position = self._cases = 0
        # A σ that is always applied to a bracket, and has no value, is the sigmoid.
        self._sigmoid = "sigma" not in self._stems and all(match[1] for match in _SIGMA.finditer(text))

    def __iter__(self) -> Iterator[Token]:
        text = self._text
        while (start := self._position) < len(text):
            if construct := (self._cases and IN_CASES.match(text, start)) or ANYWHERE.match(text, start):
                self._position, kind = construct.end(), str(construct.lastgroup)
                self._cases += {"cases": 1, "endcases": -1}.get(kind, 0)
                if kind != "space":
                    yield Token("‖" if kind == "norm" else kind, construct[0], start, construct.end())
                continue
            match = _TOKEN.match(text, start)
            self._position = end = match.end() if match else start + 1
            found = text[start:end]
            match match.lastgroup if match else None:
                case "space":
                    pass
                case "number":
                    yield Token("number", found, start, end)
                case "operator":
                    yield Token("^" if found == "**" else found[-1], found, start, end)
                case "word":
                    yield from self._words(start, end)
                case "subscript":
                    yield Token("subscript", unicodedata.normalize("NFKC", found).strip("_{} \t\n"), start, end)
                case "base":
                    yield Token("subscript", found[found.index("{") + 1 : -1].strip(), start, end)
                case "root":
                    yield from self._indexed_root(start)
                case "superscript":
                    yield from self._superscript(found, start)
                case "command":
                    yield from self._command(found[1:], start, end)
                case _:
                    yield from self._symbol(found, start)
        yield Token("end", "", len(text.rstrip()), len(text))

    def _superscript(self, found: str, start: int) -> Iterator[Token]:
        """In e⁻ˣ² the 2 is a power of x."""
        inner = re.sub(r"(?<=[a-z)])(\d+)", r"^{\1}", unicodedata.normalize("NFKC", found).replace("−", "-"))
        end = start + len(found)
        yield from (Token(kind, found, start, start) for kind in "^{")
        for token in list(Tokenizer(inner, inner))[:-1]:
            yield token._replace(start=min(start + token.start, end - 1), end=min(start + token.end, end))
        yield Token("}", found, end - 1, end)

    def _indexed_root(self, start: int) -> Iterator[Token]:
        """³√x, unless the 3 is a power of what stands before it, as in y³√x."""
        before = self._text[:start][-1:]
        if before.isdigit() and not re.search(r"[^\W\d]\d+$", self._text[:start]):
            advice = "Write ^3*sqrt(x) for a power, or *x^(1/3) for a root, with your own terms."
            raise error_at(
                self._source, start, f"It is unclear whether this is a power or the index of a root. {advice}"
            )
        if before.isalnum() or before in (")", "]", "}", "|"):
            self._position = start + 1
            yield from self._superscript(self._text[start], start)
        else:
            yield Token("function", "root", start, start + 2)
            yield Token("number", unicodedata.normalize("NFKC", self._text[start]), start, start + 2)

    def _command(self, name: str, start: int, end: int) -> Iterator[Token]:
        plain = name.removeprefix("var")
        if name in _COMMANDS:
            yield Token(_COMMANDS[name], name, start, end)
            # \frac12 is a half.
            if _COMMANDS[name] == "frac" and (digits := _FRACTION_DIGITS.match(self._text, end)):
                self._position = digits.end()
                yield from (Token("number", digits[n], *digits.span(n)) for n in (1, 2) if digits[n])
        elif name == "exponentialE":
            yield Token("name", "e", start, end)
        elif name in FUNCTIONS or name in _SHORT_FUNCTIONS:
            yield Token("function", (FUNCTIONS | _SHORT_FUNCTIONS)[name], start, end)
        elif plain in GREEK or plain == "pi":
            yield self._indexed(plain, start, end)
        elif name != "mathbf":
            hint = suggestion(name, [*FUNCTIONS, *GREEK, "frac", "cdot"])
            raise error_at(self._source, start, f"The LaTeX command \\{name} is not known here.{hint}")

    def _symbol(self, character: str, start: int) -> Iterator[Token]:
        end = start + 1
        if character in _GREEK_NAMES:
            yield self._indexed(_GREEK_NAMES[character], start, end)
        elif character in "⟨⟩":
            yield Token(character, character, start, end)
        elif character in "√∛":
            yield Token("function", "sqrt" if character == "√" else "cbrt", start, end)
        elif re.fullmatch(r"\d+⁄\d+", ratio := unicodedata.normalize("NFKC", character)):
            yield Token("frac", character, start, end)
            yield from (Token("number", part, start, end) for part in ratio.split("⁄"))
        else:
            raise error_at(self._source, start, f"The character {character!r} has no meaning in a formula.")

    def _indexed(self, stem: str, start: int, end: int) -> Token:
        """A name with the index that follows it at once: x1, x(1) or x[1]."""
        if stem == "sigma" and self._sigmoid and _SIGMA.match(self._text, start):
            return Token("function", "sigmoid", start, end)
        index = _INDEX.match(self._text, end) if end == self._position and stem != "pi" else None
        if index is None or (
            stem in self._declared and not index[1] and f"{stem}{index[2] or index[3]}" not in self._declared
        ):
            return Token("name", stem, start, end)
        self._position = index.end()
        return Token("name", stem + (index[1] or index[2] or index[3]), start, index.end())

    def _words(self, start: int, end: int) -> Iterator[Token]:
        text, position, letters = self._text, start, ""
        if self._is_short_function(start, end):
            yield Token("function", _SHORT_FUNCTIONS[text[start:end]], start, end)
            return
        while position < end:
            rest = text[position : min(end, position + 100)]
            whole = next((name for name in self._declared if "_" in name and text.startswith(name, position)), None)
            if whole:
                self._position = max(end, position + len(whole))
                yield Token("name", whole, position, position + len(whole))
                position += len(whole)
                continue
            word = self._longest_word(rest)
            letters = letters[-8:] + word if len(word) == 1 and word not in self._stems else ""
            self._check_letters(letters, start, end)
            after = position + len(word)
            if word.lower() in FUNCTIONS and word not in self._stems:
                yield Token("function", FUNCTIONS[word.lower()], position, after)
            else:
                yield self._indexed("pi" if word.lower() == "pi" and word not in self._stems else word, position, after)
            position = after

    def _is_short_function(self, start: int, end: int) -> bool:
        """sh(x) is a function, unless s and h are letters of the formula."""
        word = self._text[start:end]
        if word not in _SHORT_FUNCTIONS or word in self._stems or not _BEFORE_AN_ARGUMENT.match(self._text, end):
            return False
        own = [letter for letter in word if letter in self._lone_letters or letter in self._stems]
        argument = re.match(r"\W*(\w)", self._text[end:])
        if len(own) == 1 and not (argument and argument[1] == own[0]):
            advice = f"Write \\{word} for the function, or {word[0]}*{word[1]} for the product."
            raise error_at(self._source, start, f"'{word}' can be read in two ways. {advice}")
        return len(own) < 2

    def _longest_word(self, rest: str) -> str:
        for length in range(min(len(rest), max([8, *map(len, self._stems)])), 1, -1):
            word = rest[:length]
            if word in ("ctg", "cth") and length < len(rest):
                continue
            # Inside a run, two letters such as xi or nu are more likely a product than a Greek name.
            greek = word in GREEK and (length > 2 or length == len(rest))
            if word in self._stems or word.lower() in FUNCTIONS or word.lower() == "pi" or greek:
                return word
        return rest[0]

    def _check_letters(self, letters: str, start: int, end: int) -> None:
        """xyz is a product, but price or floor is a word that must not be read as one."""
        letters = letters.removesuffix("e") if self._text[end : end + 1] == "^" else letters
        if len(letters) < 3 or set(letters) <= self._lone_letters or letters in "abcd pqrstuvw":
            return
        word = self._text[start:end][:40]
        if self._text[end:].lstrip().startswith("("):
            hint = suggestion(word, FUNCTIONS) or " If it is a product, write * between the letters."
            hint = " Write a sum as \\sum_{i=1}^{n}." if word.lower() == "sum" else hint
            raise error_at(self._source, start, f"'{word}' is not a known function.{hint}")
        raise error_at(
            self._source,
            start,
            f"'{word}' is not a known name. If it is one variable, list the variables with --vars; "
            "if it is a product, write * between the letters.",
        )
