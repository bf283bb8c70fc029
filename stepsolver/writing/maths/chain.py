"""Chains such as a = b = c, and the one place where "=" becomes "≈".

The printer marks every rounded number. Templates write "=" throughout, and a link that touches a marked side is
turned into "≈" here, so no wording can put "=" before a rounded number.
"""

import re
from typing import NamedTuple

ROUNDED = "\x01"
# Before a side that should stay on the row of the one before: the decimal after a fraction.
GLUE = "\x02"
# A place inside a very long number where a row may end.
BREAK = "\x03"
# Round a value such as 1 + √2, which needs brackets unless it stands alone. A template cannot know which it prints.
OPEN, CLOSE = "\x0e", "\x0f"

_ALONE = re.compile(
    rf"(^|[{{(\[]|[=<>,;&] |\\(?:approx|le|ge|ne|quad|lvert|\\|begin\{{pmatrix\}}) )({GLUE}?){OPEN}([^{CLOSE}]*){CLOSE}"
    rf"(?={ROUNDED}?(?:$|[}})\],.;:]| ?\\(?:right|rvert)| [-+=<>&]| \\(?:approx|le|ge|ne|to|qquad|\\|end)))"
)
_LOOSE = re.compile(f"{OPEN}([^{CLOSE}]*){CLOSE}")
_RELATION = re.compile(r" (=|<|>|\\approx|\\le|\\ge|\\ne) ")
_CASES = re.compile(r"\\begin\{cases\}.*?\\end\{cases\}|\\lbrace .*\\text\{ \}.* \\rbrace")
_KEPT_SPACE = "\x10"
_SEPARATOR = r", \quad "


class Chain(NamedTuple):
    """`links` are such as "= b", with GLUE in front where due. `ending` is the punctuation, and any equation number."""

    first: str
    links: tuple[str, ...]
    ending: str


def read_chains(tex: str) -> tuple[Chain, ...]:
    """The statements of a formula, which ", \\quad" separates, with repeated sides dropped."""
    tex = " ".join(tex.split())
    if "\\text" in tex:
        # The relations and the words of cases are not those of the chain.
        tex = _CASES.sub(lambda match: match[0].replace(" ", _KEPT_SPACE), tex)
    tex = tex.replace("{ ", "{").replace(" }", "}").replace(" )", ")")
    tex = with_brackets(tex)
    body, tag, number = tex.partition(r" \qquad ")
    statements = body.rstrip(".,;:")
    *others, last = statements.rstrip().split(_SEPARATOR)
    return (*[_chain(text, ",") for text in others], _chain(last, body[len(statements) :] + tag + number))


def bracket(tex: str, left: str = "(", right: str = ")") -> str:
    if "\\frac" in tex or "\\begin" in tex:
        return f"\\left{left}{tex}\\right{right}"
    return f"{left}{tex}{right}"


def with_brackets(tex: str) -> str:
    return _LOOSE.sub(lambda match: bracket(match[1]), _ALONE.sub(r"\1\2\3", tex)) if OPEN in tex else tex


def _chain(tex: str, ending: str) -> Chain:
    parts = _RELATION.split(tex)
    if _KEPT_SPACE in tex:
        parts = [part.replace(_KEPT_SPACE, " ") for part in parts]
    first = before = parts[0].replace(ROUNDED, "")
    links, rounded = [], ROUNDED in parts[0]
    for index in range(1, len(parts), 2):
        relation, written = parts[index], parts[index + 1]
        side = written.replace(ROUNDED, "").removeprefix(GLUE)
        if relation == "=" and side == before and (rounded or ROUNDED not in written):
            continue
        if relation == "=" and (rounded or ROUNDED in written):
            relation = r"\approx"
        links.append(f"{GLUE}{relation} {side}" if written[:1] == GLUE else f"{relation} {side}")
        before, rounded = side, ROUNDED in written
    return Chain(first, tuple(links), ending)


def on_one_line(chains: tuple[Chain, ...]) -> str:
    line = r" \quad ".join([" ".join((first, *links)) + ending for first, links, ending in chains])
    return line.replace(BREAK, "").replace(GLUE, "")
