"""The headings of iterations and of problems, in the languages that we know."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .plain import count_lines, expanded

_ITERATION = (
    r"it[eé]r[aá]\w*|iter\.?|итераци\w*|ітераці\w*|round|runde|durchlauf|yineleme|(?:lần )?lặp|επανάληψη|迭代|反復|반복"
    r"|epoch|تكرار|التكرار"
)
_ORDINALS = (
    "first|erste|premi[eè]re?|primera?|prim[ao]|primeir[ao]|перв..|pierwsza|eerste|一",
    "second[aeo]?|zweite|deuxième|segund[ao]|втор..|druga|tweede|二",
    "third|dritte|troisième|tercera?|terz[ao]|terceir[ao]|треть.|trzecia|derde|三",
    "fourth|vierte|quatrième|cuart[ao]|quart[ao]|четв[её]рт..|czwarta|vierde|四",
    "fifth|fünfte|cinquième|quint[ao]|пят..|piąta|vijfde|五",
)
_LEAD = r"(?:^|[\x02\x04])(?:[^\w\n\x02]|_){0,12}"
_HEADING = re.compile(
    rf"{_LEAD}(?:(?:{_ITERATION})\W{{0,4}}(?:(?:no|nr|[kin])\W{{0,4}})?(?P<after>\d{{1,3}})(?![\d/]|[.,]\d)"
    rf"|第?(?P<before>\d{{1,3}}|{'|'.join(_ORDINALS)})"
    rf"(?:\.|st|nd|rd|th|e|ère|ª|a|-я|次|回目の)? ?(?:{_ITERATION})(?<!s)\b"
    r"|(?:for |für |pour |para )?\W?[kin] ?= ?(?P<counter>\d{1,3})(?=[\x03 ]*(?::|$))"
    r"|(?P<word>[^\W\d_]{3,20}) (?P<other>\d{1,2})[^\w\n]{0,6}$)",
    re.IGNORECASE | re.MULTILINE,
)
_PROBLEM = re.compile(
    r"^(?:[\W_]|\\[a-z]+){0,12}?(?:(?:problem[ae]?|question|exercise|task|aufgabe|exercice|problème|ejercicio|pregunta|esercizio|questão"
    r"|exercício|zadanie|opgave|soru|задача|задание|问题|問題|문제|q|p|ex)\.? ?(?P<number>\d{1,4})(?!\d|[.,]\d| *[=≈])"
    r"(?:[ .,]{0,2}(?:part )?\(?(?P<with>[a-h])(?:\)|\b(?! ?[\w=])))?|(?:part )?\(?(?P<part>[a-h])\)(?=[\s*}]|$)"
    r"|(?:part|teil|partie|parte) (?P<worded>[a-h])\b(?! ?[\w=])"
    r"|(?P<bare>\d{1,2})[ .]?\(?(?P<lettered>[a-h])(?:[).:](?=[\s*}]|$)|[\s*}]*$))",
    re.IGNORECASE,
)


class Heading(NamedTuple):
    """One that is not `sure` is some word with a number, which may or may not count iterations."""

    line: int
    number: int
    sure: bool
    start: int


def iteration_headings(text: str) -> Iterator[Heading]:
    line, counted = 1, 0
    for match in _HEADING.finditer(text):
        word = match["after"] or match["before"] or match["counter"] or match["other"]
        ordinals = (n for n, words in enumerate(_ORDINALS, 1) if re.fullmatch(words, word, re.IGNORECASE))
        line, counted = line + count_lines(text[counted : match.start()]), match.start()
        yield Heading(line, int(word) if word.isdigit() else next(ordinals), not match["other"], match.start())


def by_problem(text: str, file: str) -> dict[tuple[int | None, str], str]:
    """The text under each heading such as "Problem 2" or "(b)", with blank lines in place of the rest."""
    lines = expanded(text).split("\n")
    owned: dict[tuple[int | None, str], dict[int, str]] = {}
    # A file that is named after a problem needs no heading.
    named = re.search(
        r"(?<![a-z])(?:problem|question|exercise|q)[ _-]?(\d{1,2})(?![\d])", file.rpartition("/")[2], re.I
    )
    number, part = int(named[1]) if named else None, ""
    for index, line in enumerate(lines):
        if match := _PROBLEM.match(line[:200]):
            number = int(given) if (given := match["number"] or match["bare"]) else number
            part = (match["with"] or match["part"] or match["worded"] or match["lettered"] or "").lower()
        owned.setdefault((number, part), {})[index] = line
    return {key: "\n".join(kept.get(index, "") for index in range(max(kept) + 1)) for key, kept in owned.items()}
