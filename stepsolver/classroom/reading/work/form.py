"""The text that an answer form saves. It may have been pasted into a page or an e-mail since.

stepsolver answers 1
Set: Homework 4
Student: s001
Saved: 2027-03-01 14:03:20
Problem 1(a) [3f2a9c]: x1^2 + 3x2^2 from 6, 3
t0 = 13/62
X1 = (108/31, -24/31)
End
"""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ....errors import StepsolverError
from ....formulas.expression import Expr, Neg, Num
from ....reading.points import read_constant, split_outside_brackets
from .records import Unread
from .values import Form

# A decimal with fewer places is taken to end there: 0.2 is 0.20.
FEWEST_PLACES = 2
_MOST_LINES = 5_000
_OPENING = re.compile(r"stepsolver answers (\d{1,3})")
_HEAD = re.compile(r"(Set|Student|Saved): ?(.*)")
_PROBLEM = re.compile(r"Problem (?P<label>\d{1,5}(?:\([a-z]\))?) \[(?P<fingerprint>[0-9a-f]{6})\](?::.*)?")
_ANSWER = re.compile(
    r"(?:(?P<letter>[tX])(?P<k>\d{1,3})|"
    r"(?P<kind>gradient|interval|found|candidate|convexity|direction|last|optimum|multipliers|value|gap"
    r"|outcome|objective|prices)) = "
    r"(?P<numbers>.*?)(?:(?:^|(?<= ))(?P<word>minimum|maximum|neither|convex|concave|both|feasible|improving|none"
    r"|optimal|unbounded|infeasible))?"
)


class Line(NamedTuple):
    """One row of boxes: its `kind` and `k` are those of a Row, and `word` is the choice that was made."""

    number: int
    kind: str
    k: int
    numbers: Form
    word: str
    text: str


class Block(NamedTuple):
    """What the form gives for one problem or part. `prose` is the answer to a part that has no boxes."""

    label: str
    fingerprint: str
    lines: list[Line]
    unread: list[Unread]
    prose: list[str]

    @property
    def is_blank(self) -> bool:
        return not (self.lines or self.unread or self.prose)


class SavedForm(NamedTuple):
    student: str
    saved: str
    blocks: list[Block]
    # Its last line is there, so nothing was cut off.
    is_whole: bool
    source: Sequence[str]


def read_forms(text: str) -> Iterator[SavedForm]:
    """Each form in the text."""
    if "stepsolver" not in text:
        return
    source = text.split("\n")
    lines = [" ".join(line.split()).lstrip("> ") for line in source[:_MOST_LINES]]
    starts = [place for place, line in enumerate(lines) if _OPENING.fullmatch(line)]
    for start, end in zip(starts, [*starts[1:], len(lines)], strict=False):
        yield _form(list(enumerate(lines[start + 1 : end], start + 2)), source)


def _form(lines: Sequence[tuple[int, str]], source: Sequence[str]) -> SavedForm:
    head: dict[str, str] = {}
    blocks: list[Block] = []
    for number, line in lines:
        if line == "End":
            return SavedForm(head.get("Student", ""), head.get("Saved", ""), blocks, True, source)
        if match := _PROBLEM.fullmatch(line):
            blocks.append(Block(match["label"], match["fingerprint"], [], [], []))
        elif not blocks:
            head |= {match[1]: match[2][:200]} if (match := _HEAD.fullmatch(line)) else {}
        elif line.startswith("|"):
            blocks[-1].prose.append(line[1:].strip())
        elif line:
            try:
                blocks[-1].lines.append(_line(number, line))
            except StepsolverError as error:
                blocks[-1].unread.append(Unread(number, str(error).split("\n")[0]))
    return SavedForm(head.get("Student", ""), head.get("Saved", ""), blocks, False, source)


def _line(number: int, line: str) -> Line:
    if not (match := _ANSWER.fullmatch(line)):
        raise StepsolverError("It is not a line that the form writes.")
    text = match["numbers"].strip()
    if "?" in text:
        raise StepsolverError("A box is empty, or holds something that is not a number.")
    entries = split_outside_brackets(text[1:-1], ",") if text.startswith("(") and text.endswith(")") else []
    entries = entries if len(entries) > 1 else [text] if text else []
    numbers = tuple(_to_places(read_constant(entry, "The value")) for entry in entries)
    kind = match["kind"] or ("step" if match["letter"] == "t" else "point")
    return Line(number, kind, int(match["k"] or 0), numbers, match["word"] or "", text)


def _to_places(value: Expr) -> Expr:
    if isinstance(value, Neg):
        return Neg(_to_places(value.parts[0]))
    return Num(value.value, max(value.places, FEWEST_PLACES)) if isinstance(value, Num) and value.places else value
