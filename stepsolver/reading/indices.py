"""Constraints that run over an index: x_i ≥ 0, i = 1, …, 4."""

import re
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
