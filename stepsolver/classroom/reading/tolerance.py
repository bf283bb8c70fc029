"""How far a decimal may be from the true value and still be correct."""

from typing import NamedTuple

from ...errors import StepsolverError, quoted
from ...numbers.number import Number
from ...reading.points import read_number


class Tolerance(NamedTuple):
    """`size` is a distance or, if `relative`, a share of the true value."""

    size: Number
    relative: bool
    text: str

    def allows(self, written: Number, true: Number) -> bool:
        return abs(written - true) <= (self.size * abs(true) if self.relative else self.size)


def read_tolerance(value: object) -> Tolerance | None:
    if value is None:
        return None
    text = str(value).strip().lstrip("±")
    size = read_number(text.removesuffix("%"), "--tolerance")
    if size.sign < 0:
        raise StepsolverError(f"--tolerance must be 0 or more, such as 0.002 or 1%, not {quoted(value)}.")
    return Tolerance(size / 100, True, text) if text.endswith("%") else Tolerance(size, False, text)
