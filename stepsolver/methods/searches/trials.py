"""What the searches that try steps have in common."""

from typing import NamedTuple

from ...calculus.line import Line
from ...calculus.number import Number


class Trial(NamedTuple):
    """`value` is None outside the part of the domain that the line starts in, and counts as worse than any number."""

    t: Number
    value: Number | None


def trial(line: Line, t: Number) -> Trial:
    return Trial(t, line.value(t))
