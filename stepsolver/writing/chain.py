"""Chains such as a = b = c, and the one place where "=" becomes "≈".

The printer marks every rounded number. Templates write "=" throughout, and a link that touches a marked side is
turned into "≈" here, so no wording can put "=" before a rounded number.
"""

import re
from functools import lru_cache
from typing import NamedTuple

ROUNDED = "\ue000"
# Before a side that should stay on the row of the one before: the decimal after a fraction.
GLUE = "\ue001"
# A place inside a very long number where a row may end.
BREAK = "\ue002"

_RELATION = re.compile(r" (=|<|>|\\approx|\\le|\\ge|\\ne) ")
_ENDING = re.compile(r"[.,;:]?(?: \\qquad \(\d\))?$")
_SEPARATOR = r", \quad "


class Link(NamedTuple):
    relation: str
    side: str
    glued: bool = False


class Chain(NamedTuple):
    first: str
    links: tuple[Link, ...]
    ending: str

    def __str__(self) -> str:
        return self.first + "".join([f" {link.relation} {link.side}" for link in self.links]) + self.ending


@lru_cache(maxsize=512)
def read_chains(tex: str) -> tuple[Chain, ...]:
    """The statements of a formula, which ", \\quad" separates, with repeated sides dropped."""
    tex = " ".join(tex.split()).replace("{ ", "{").replace(" }", "}")
    ending = _ENDING.search(tex, max(0, len(tex) - 12))
    assert ending
    *others, last = tex[: ending.start()].rstrip().split(_SEPARATOR)
    return (*[_chain(text, ",") for text in others], _chain(last, ending[0]))


def _chain(tex: str, ending: str) -> Chain:
    first, *rest = _RELATION.split(tex)
    links, before = [], first
    for relation, written in zip(rest[::2], rest[1::2], strict=True):
        side = written.removeprefix(GLUE)
        if relation == "=":
            if side == before:
                continue
            if ROUNDED in side or ROUNDED in before:
                relation = r"\approx"
        links.append(Link(relation, side.replace(ROUNDED, ""), side != written))
        before = side
    return Chain(first.replace(ROUNDED, ""), tuple(links), ending)


def on_one_line(chains: tuple[Chain, ...]) -> str:
    return r" \quad ".join(map(str, chains)).replace(BREAK, "")
