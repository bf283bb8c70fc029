"""The one tokenizer of our own LaTeX, for all that measures it, breaks it into rows or turns it into another form."""

import re
from collections.abc import Iterator, Sequence

# A command with the word in its braces, any other command, a number, primes, or one character.
_TOKEN = re.compile(
    r"\\(?:text|operatorname|mathrm|mathit|begin|end)\{(?:\\.|[^{}\\])*\}|\\[A-Za-z]+|\\.|\d+(?:\.\d+)?|'{1,3}|.",
    re.DOTALL,
)
# The commands that give a size to the bracket after them.
SIZES = {"\\left", "\\right", "\\bigl", "\\bigr", "\\biggl", "\\biggr", "\\Bigl", "\\Bigr", "\\Biggl", "\\Biggr"}
# A matrix or a list of cases. Neither ever stands inside another.
MATRIX = re.compile(r"\\begin\{(?:pmatrix|cases)\}(.*?)\\end\{(?:pmatrix|cases)\}", re.DOTALL)


def tokens(tex: str) -> list[str]:
    return _TOKEN.findall(tex)


def with_spacing(tex: str, signs: str) -> list[str]:
    """The tokens, with a size joined to its bracket, and each of these signs to the spaces that stand round it."""
    found: list[str] = []
    for token in tokens(tex):
        if found and found[-1] in SIZES:
            found[-1] += token
        elif token == " " and found[-2:-1] == [" "] and found[-1] in signs:
            found[-2:] = [f" {found[-1]} "]
        else:
            found.append(token)
    return found


def command_and_word(token: str) -> tuple[str, str]:
    r"""\text{if } as \text and "if ". Any other token has no word."""
    command, _, word = token.removesuffix("}").partition("{") if len(token) > 2 else (token, "", "")
    return command, word


def group_end(tex: str, start: int) -> int:
    """Just past the brace that closes the group which is open at `start`."""
    depth = 1
    for token in _TOKEN.finditer(tex, start):
        depth += {"{": 1, "}": -1}.get(token[0], 0)
        if not depth:
            return token.end()
    return len(tex)


def matrix_cells(body: str) -> list[list[str]]:
    return [[cell.strip() for cell in row.split("&")] for row in body.split("\\\\")]


class TokenStream:
    """Past the end it gives "", so that a missing brace shows nothing."""

    def __init__(self, found: Sequence[str]) -> None:
        self._reversed = list(reversed(found))

    @property
    def next(self) -> str:
        return self._reversed[-1] if self._reversed else ""

    def take(self) -> str:
        return self._reversed.pop() if self._reversed else ""

    def take_argument(self) -> str:
        """The token that opens an argument. In x^23 that is the 2 alone."""
        token = self.take()
        if token[:1].isdigit():
            self._reversed += reversed(tokens(token[1:]))
            return token[0]
        return token

    def until_closed(self) -> Iterator[str]:
        """The tokens up to the end of the group."""
        while (token := self.take()) not in ("}", ""):
            yield token
