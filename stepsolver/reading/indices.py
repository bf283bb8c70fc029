"""Constraints that run over an index: x_i ≥ 0, i = 1, …, 4."""

import re
import unicodedata
from collections.abc import Mapping, Sequence

from ..errors import MAX_VARIABLES, StepsolverError
from .constructs import SUM

_DOTS = r"\.{2,}|…|\\[lc]?dots|to|:"
_RANGE = re.compile(
    r"[,;]?\s*(?P<open>\()?\s*(?:"
    r"(?:for\s+(?:all\s+|each\s+)?|∀\s*|\\forall\s*)?\b(?P<index>[ijk])\s*(?:=|∈|\\in\b|\bin\b)\s*(?:\\?\{)?\s*"
    rf"(?P<values>\d+(?:\s*(?:,?\s*(?:{_DOTS})\s*,?|,)\s*(?:\d+|[nmN])\b(?!\s*(?:[-+*/^<>=≤≥]|\.\d|\\[lg]e)))*)(?:\s*\\?\}})?"
    r"|(?:for\s+(?:all|each|every)\s+|∀\s*|\\forall\s*)(?P<every>[ijk])\b"
    r")\s*(?(open)\))"
)
_ELLIPSIS = r"\.{2,}|…|⋯|\\[lc]?dots[a-c]?"
_AT_LEAST_ZERO = r"\s*(?:>=|≥|\\geq?)\s*0(?![\d/]|\.\d)"
# From x11 on, the numbers may be pairs of indices.
_LIST = re.compile(
    rf"(?<![\w\\])(?P<stem>[A-Za-z])_?\{{?(?P<first>[\d₀-₉]|10)\}}?(?P<sign>{_AT_LEAST_ZERO})?\s*,?\s*(?:{_ELLIPSIS})\s*,?\s*"
    rf"(?P=stem)_?\{{?(?P<last>[\d₀-₉]{{1,2}}|n)(?:\}}|\b)(?(sign)(?={_AT_LEAST_ZERO}))"
)
_LOOSE_DOTS = re.compile(rf",\s*(?:{_ELLIPSIS})\s*,")
_PAIR = re.compile(r"(?<![\w\\])([A-Za-z])_?(?:ij\b|\{i,?\s*j\})")
_EVERY_PAIR = re.compile(r"[,;]?\s*\(?(?:for\s+(?:all|each|every)\s+|∀\s*|\\forall\s*)i\s*(?:,|and)\s*j\b\)?")
_SUBSCRIPTS = {"i": "ᵢ", "j": "ⱼ", "k": "ₖ"}


def _use_of(index: str) -> re.Pattern[str]:
    return re.compile(rf"_\s*(?:{index}(?!\w)|\{{\s*{index}\s*\}})|{_SUBSCRIPTS[index]}")


def without_range(text: str, size: int) -> tuple[str, dict[str, Sequence[int]]]:
    """The text, and the values of each index. `size` is the number of variables, for which an n stands."""
    ranges: dict[str, Sequence[int]] = {}

    def taken(match: re.Match[str]) -> str:
        index = match["index"] or match["every"]
        if not _use_of(index).search(text):
            return match[0]
        values = _values(match["values"] or "1..n", size)
        if list(ranges.setdefault(index, values)) != list(values):
            raise StepsolverError(f"The index {index} has two ranges. Give the second a letter of its own.")
        return " "

    return _RANGE.sub(taken, text), ranges


def with_lists_written_out(text: str, size: int) -> str:
    """x1, …, x4 as all four. Dots that are left could only be misread, so they are refused."""

    def listed(match: re.Match[str]) -> str:
        first, last = (
            size if x == "n" else int(unicodedata.normalize("NFKC", x)) for x in match.group("first", "last")
        )
        return ", ".join(f"{match['stem']}{index}" for index in range(first, last + 1)) if first < last else match[0]

    text = _LIST.sub(listed, text)
    if _LOOSE_DOTS.search(text):
        raise StepsolverError("We cannot tell what the dots stand for. Write the list out, or as in x1, ..., x4 >= 0.")
    return text


def without_pairs(text: str) -> str:
    """x_ij as the list that the ranges of i and j give; or else as x_i, which stands for each x with a number."""
    if not _PAIR.search(text) or SUM.search(text):
        return text
    text = _EVERY_PAIR.sub(" ", text)
    ranges = {match["index"]: _values(match["values"], 0) for match in _RANGE.finditer(text) if match["index"]}
    if not ranges:
        return _PAIR.sub(r"\1_i", text)
    if set(ranges) != {"i", "j"}:
        raise StepsolverError("Give the ranges of both i and j, as in x_ij >= 0, i = 1, 2; j = 1, 2, 3.")
    return _PAIR.sub(", ".join(rf"\g<1>{i}{j}" for i in ranges["i"] for j in ranges["j"]), _RANGE.sub(" ", text))


def _values(text: str, size: int) -> Sequence[int]:
    numbers = [int(word[:6]) if word.isdigit() else size for word in re.findall(r"\d+|\b[nmN]\b", text)]
    if max(numbers) > MAX_VARIABLES or not (size or text[-1].isdigit()):
        raise StepsolverError(f"Give the range of the index in numbers up to {MAX_VARIABLES}, as in i = 1, ..., 4.")
    if not re.search(_DOTS, text):
        return numbers
    step = numbers[1] - numbers[0] if len(numbers) > 2 else 1
    if step < 1 or numbers[-1] < numbers[0]:
        raise StepsolverError(f"The range {text.strip()} of the index must rise.")
    return range(numbers[0], numbers[-1] + 1, step)


def spelt_out(statement: str, ranges: Mapping[str, Sequence[int]]) -> list[str]:
    """Once for each value of each index that it holds. An index inside a sum belongs to that sum."""
    statements = [statement]
    for index, values in ranges.items():
        use, sums = _use_of(index), [match["low"] or "i" for match in SUM.finditer(statement)]
        if use.search(statement) and not any(low.strip("{( ").startswith(index) for low in sums):
            statements = [use.sub(f"_{{{value}}}", own) for own in statements for value in values]
    return statements
