"""Round numbers along an axis."""

import math
from typing import NamedTuple


class Scale(NamedTuple):
    """Each tick's value and its label in LaTeX. The labels are to be multiplied by ten to the `power`."""

    ticks: tuple[tuple[float, str], ...]
    power: int = 0


def linear(low: float, high: float, most: int, whole: bool = False) -> Scale:
    least = max((high - low) / most, whole)
    exponent = math.floor(math.log10(least))
    step, exponent = next(
        (m * 10.0**e, e) for e in (exponent, exponent + 1) for m in (1, 2, 5) if m * 10.0**e >= least * (1 - 1e-9)
    )
    size = math.floor(math.log10(max(abs(low), abs(high))))
    power = 0 if -4 < size < 6 else size
    values = [count * step for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return Scale(tuple((value, f"{value / 10.0**power:.{max(0, power - exponent)}f}") for value in values), power)


def logarithmic(low: float, high: float, most: int) -> Scale:
    powers = linear(math.log10(low), math.log10(high), most, whole=True)
    return Scale(tuple((10.0**power, f"10^{{{round(power)}}}") for power, _ in powers.ticks))
