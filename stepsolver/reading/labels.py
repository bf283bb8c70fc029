"""What a sheet puts round its constraints: their numbers and names, and line breaks that a paste may lose."""

import re
import warnings
from collections.abc import Callable, Collection, Sequence

from ..errors import StepsolverError, StepsolverWarning, quoted
from .constructs import SPELLINGS

_NUMERAL = r"(?:[1-9]\d?|i{1,3}|iv|vi{1,3})"
_END = r"(?=[ \t]*(?:[,;.\n]|\\\\|and\b|$))"
_LEADING = re.compile(rf"(^|[,;\n]|\\\\)\s*(?:\({_NUMERAL}\)|[1-9]\d?\.)[ \t]+(?=[-−(\w\\]|\.\d)(?!\\[lg]e|\\cdot)")
# After a comma, this could be the end of a pair.
_HALF_BRACKETED = re.compile(rf"(^|[;\n])\s*{_NUMERAL}\)[ \t]+")
_TRAILING = re.compile(
    rf"(?<=\d)(?:[ \t]+|[ \t]*(?:\.{{2,}}|…+)[ \t]*)"
    rf"(?:\[{_NUMERAL}\]|\((?:{_NUMERAL}|\d?(?P<name>[A-Za-z]\d{{0,2}})|(?P<words>[A-Za-z][A-Za-z -]{{3,}}))\)){_END}"
)
# The right side of one constraint, and the left side of the next.
_RUN_TOGETHER = re.compile(r"\s*[-−]?[\d.]+\s+[-−]?[\d.]*[A-Za-z]")


def without_labels(text: str, is_formula: Callable[[str], bool], names: Collection[str]) -> str:
    """(2) x + y <= 4, 2. x + y <= 4, x + y <= 4 (2) and x + y <= 4 (labour) are all x + y <= 4.

    So is x + y <= 4 (a), unless a is among the `names`, or stands in a constraint.
    """
    rest = _TRAILING.sub("", text)

    def kept(label: re.Match[str]) -> str:
        name = label["name"]
        if name and (name in names or re.search(rf"(?<![A-Za-z]){name}(?![A-Za-z\d])", rest)):
            note = (
                f"{label[0].strip()} is read as a factor, since {name} has a meaning here. If it is a label, drop it."
            )
            warnings.warn(note, StepsolverWarning, stacklevel=2)
            return label[0]
        return label[0] if label["words"] and is_formula(label["words"]) else ""

    text = _TRAILING.sub(kept, text)
    return _HALF_BRACKETED.sub(r"\1 ", _LEADING.sub(r"\1 ", text))


def check_chain(parts: Sequence[str]) -> None:
    """`parts` are sides with the relations between them. x <= 4 y <= 2 may be two constraints with no comma."""
    if not (re.search("[A-Za-z]", parts[0]) and any(map(_RUN_TOGETHER.match, parts[2:-1:2]))):
        return
    advice = f"{quoted(''.join(parts))} looks like constraints that have run together. If so, put commas between them."
    if len({SPELLINGS[sign] - {0} for sign in parts[1::2]}) > 1:
        raise StepsolverError(advice)
    warnings.warn(f"{advice} It is read as one chain.", StepsolverWarning, stacklevel=2)
