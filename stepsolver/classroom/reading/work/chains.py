"""Find the chains a = b = c in plain text. A word that is not maths is prose, whatever its language."""

import re
from collections.abc import Collection, Iterator
from itertools import dropwhile, islice
from typing import NamedTuple

from ....reading.tokens import FUNCTIONS
from .plain import BREAK, CELL, JOIN, SOFT, count_lines

_TOKEN = re.compile(
    rf"""(?P<stop><?[-=]+>|<-(?=\ )|[<>!]=|[<>≤≥≠]|\.(?![\d.T'*/^])|:(?!=)|[{BREAK}{CELL}])
      |(?P<relation>~=|:=|==?|[≈≅≃≐≔~])
      |(?P<soft>[\n{SOFT}])
      |(?P<space>[ \t{JOIN}]+)
      |(?P<script>[_^][A-Za-z]+|\\[a-z]+|[_^]\{{[\w+\-,*() ]*\}})
      |(?P<number>(?:\d+\.?\d*(?<!\.)|\.\d+)(?:[eE][-+]?\d+)?(?:\.(?=[ ,\]]*[\])]|\ +-?\d))?)
      |(?P<word>[A-Za-zÀ-ÖØ-öø-ɏḀ-ỿ]+|[Ͱ-Ͽἀ-῿]+)
      |(?P<open>[(\[{{])|(?P<close>[)\]}}])
      |(?P<sign>[-+*/^_,;'|‖∇∂√∛±∞∑…?.¼-¾⅐-⅞])
      |(?P<other>[^\W\d_A-Za-z]+|.)""",
    re.VERBOSE | re.DOTALL,
)
_MATHS_WORDS = {*FUNCTIONS, "grad", "gradf", "pi", "arg", "argmin", "argmax", "det", "diag", "array", "Hess", "inv"}
_BEFORE_F = re.compile(r"(?i:gradient|grad|del|hessian|hess)")
_GOES_ON = "+-*/^"
_LONGEST_GROUP = 2_000


class Chain(NamedTuple):
    """`before` and `after` are the text on either side, for the little that words can settle."""

    line: int
    sides: tuple[str, ...]
    before: str
    after: str
    # Where it starts in the text.
    start: int
    # Its last relation is ≈.
    rough: bool = False


class _Token(NamedTuple):
    kind: str
    text: str
    start: int


def find_chains(text: str, letters: Collection[str]) -> Iterator[Chain]:
    """Runs of maths, with or without a relation. A word made of `letters` is a product."""
    line, counted = 1, 0
    for run in _runs(_grouped(list(_tokens(text, letters))), text):
        solid = [token for token in run if token.kind != "space"]
        if not solid:
            continue
        start, end = solid[0].start, solid[-1].start + len(solid[-1].text)
        line, counted = line + count_lines(text[counted:start]), start
        sides = "".join(BREAK if token.kind == "relation" else token.text for token in run).split(BREAK)
        before = text[max(0, start - 80) : start].rpartition("\n")[2]
        relations = [token.text for token in run if token.kind == "relation"]
        rough = bool(relations) and relations[-1] not in ("=", "==", ":=", "≔")
        yield Chain(line, tuple(sides), before, text[end : end + 60].partition("\n")[0], start, rough)


def _tokens(text: str, letters: Collection[str]) -> Iterator[_Token]:
    for match in _TOKEN.finditer(text):
        kind, word = str(match.lastgroup), match[0]
        if kind == "word" and not _is_maths(word, text, match.start(), letters):
            kind = "other"
        yield _Token("stop" if kind == "other" else kind, word, match.start())


def _is_maths(word: str, text: str, start: int, letters: Collection[str]) -> bool:
    if not (word.isascii() or all("Α" <= letter <= "ω" and letter not in "άέήί" for letter in word)):
        return False
    before, after = text[start - 1 : start], text[start + len(word) : start + len(word) + 12]
    if len(word) == 1:
        # Not the s of "it's", the l of "l'étape", or a letter of "i.e."
        return not (
            (before in ("'", ".") and text[start - 2 : start - 1].isalpha() and word in "stmdep" and after[:1] != "(")
            or re.match(r"'[^\W\d]{2}|\.[a-z]\.", after)
        )
    if word in _MATHS_WORDS or (_BEFORE_F.fullmatch(word) and re.match(r" ?f(?![a-z])|\(|_?\d", after)):
        return True
    if word == "step" and re.match(r" \d+ *:?[=≈]", after):
        return True
    if re.match(r"[\d_^(]", after):
        return len(word) <= 3 or word in ("norm", "step", "Matrix")
    if len(word) == 2 and (re.match(r"\s*=", after) or (word[0] == "d" and "/" in before + after[:2])):
        return True
    if len(word) == 2 and (
        before in ("{", "}") or after[:1] == "}" or re.fullmatch(r"\([A-Z][a-z]\)", before + word + after[:1])
    ):
        return True
    return len(word) <= 3 and (before.isdigit() or (set(word) <= set(letters) and word not in ("at", "ta", "et")))


def _grouped(tokens: list[_Token]) -> list[_Token]:
    """Brackets round a remark or a whole equation become breaks. Inside any others, a new line is a new row."""
    opened: list[int] = []
    last_break = -1
    for index, token in enumerate(tokens):
        if token.kind == "open":
            opened.append(index)
        elif token.kind in ("stop", "relation"):
            last_break = index
        elif token.kind == "close" and opened:
            start = opened.pop()
            if last_break > start or index - start > _LONGEST_GROUP:
                tokens[start], tokens[index] = tokens[start]._replace(kind="stop"), token._replace(kind="stop")
                continue
            for inner in range(start, index):
                if tokens[inner].kind == "soft":
                    before = next(t.text for t in reversed(tokens[start:inner]) if t.kind != "space")
                    following = list(
                        islice(dropwhile(lambda t: t.kind in ("space", "soft"), tokens[inner : index + 1]), 2)
                    )
                    after = following[0].text
                    is_row = tokens[inner].text == "\n" and before not in "([{,;+-*/" and after not in ")]},;+*"
                    # A minus with a space after it carries on a sum.
                    is_row &= not (after == "-" and following[1].kind == "space")
                    tokens[inner] = _Token("sign" if is_row else "space", ";" if is_row else " ", tokens[inner].start)
    return tokens


def _runs(tokens: list[_Token], text: str) -> Iterator[list[_Token]]:
    run: list[_Token] = []
    gap: list[_Token] = []
    for token in tokens:
        if token.kind == "stop":
            yield run
            run, gap = [], []
        elif token.kind in ("soft", "space"):
            gap.append(token)
        else:
            if any(part.kind == "soft" for part in gap) or not run:
                on_new_line = (
                    any(part.text == "\n" for part in gap)
                    or not text[max(0, token.start - 40) : token.start].rpartition("\n")[2].strip()
                )
                bullet = on_new_line and _is_bullet(token, text, bool(run))
                if run and (bullet or not _continues(run[-1], token, text, on_new_line)):
                    yield run
                    run = []
                if bullet:
                    gap = []
                    continue
            if gap and run:
                wide = sum(len(part.text) for part in gap) > 1
                run.append(_Token("space", "  " if wide else " ", token.start))
            run.append(token)
            gap = []
    yield run


def _is_bullet(token: _Token, text: str, follows_maths: bool) -> bool:
    """A dash and a space open an item of a list, unless they carry on a sum from the line above."""
    if token.text not in "-+" or text[token.start + 1 : token.start + 2] not in (" ", "\t"):
        return False
    indent = text[max(0, token.start - 2) : token.start]
    rest = text[token.start : token.start + 400].partition("\n")[0]
    return not (follows_maths and indent == "  " and not re.search(r"[=≈:]|[^\W\d]{4}", rest))


def _continues(last: _Token, token: _Token, text: str, on_new_line: bool) -> bool:
    if token.kind == "relation":
        return True
    rest = text[token.start : token.start + 400].partition("\n")[0]
    if last.kind == "relation":
        # An equation that was left unfinished does not take the next line's name for its value.
        return not (on_new_line and re.match(r"[^\W\d][^-+=≈]{0,14}[=≈]|∇[^-+=≈]{0,14}[=≈]", rest))
    if last.text in _GOES_ON and not (last.text == "*" and text[last.start - 1] != " "):
        return True
    if token.text in (*FUNCTIONS, "(") and text[max(0, token.start - 8) : token.start] == " " * 8:
        return not re.search("[=≈]", rest)
    return on_new_line and token.text in _GOES_ON and not re.match(r"-\S[^=≈]*[=≈]", rest)
