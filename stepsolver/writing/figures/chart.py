"""A figure as plain data, which svg.py, matplotlib and pgfplots each draw."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from ..blocks import Spans, read_spans
from ..maths.measure import width
from . import ticks

XY = tuple[float, float]
Curves = tuple[tuple[XY, ...], ...]

# As shares of a panel's width: an em in the smallest figure drawn (on a slide), and the room for one bar.
EM = 0.04
_BAR = 0.036


class Label(NamedTuple):
    """`text` is LaTeX maths, centred on `at`."""

    at: XY
    text: str


class Marker(Enum):
    DOT = "dot"
    RING = "ring"
    SQUARE = "square"
    DIAMOND = "diamond"
    UP = "up"
    DOWN = "down"
    CROSS = "cross"
    STAR = "star"

    @property
    def solid(self) -> bool:
        return self not in (Marker.RING, Marker.DIAMOND, Marker.STAR)


class Mark(NamedTuple):
    at: XY
    marker: Marker


class Panel(NamedTuple):
    x_label: str
    y_label: str
    x_range: XY
    y_range: XY
    # Height over width. Where the axes have equal scales it is the ratio of the ranges.
    shape: float
    points: tuple[XY, ...] = ()
    curves: Curves = ()
    curve_labels: tuple[Label, ...] = ()
    # From, to, and whether it is long enough for an arrowhead.
    moves: tuple[tuple[XY, XY, bool], ...] = ()
    labels: tuple[Label, ...] = ()
    star: XY | None = None
    # Outlines of where f is undefined.
    shaded: Curves = ()
    logarithmic: bool = False
    # Outlines of the feasible region, and the curves of the constraints.
    feasible: Curves = ()
    boundaries: Curves = ()
    marks: tuple[Mark, ...] = ()
    # The two ends of each; see `with_bars`.
    bars: tuple[tuple[XY, XY], ...] = ()
    # Contours that stand out from the others.
    accents: Curves = ()

    def with_bars(self, intervals: Sequence[tuple[float, float, str]]) -> "Panel":
        """With a strip added under the graph, and in it a bar for each (start, end, label in LaTeX), from the top."""
        (left, right), (floor, top) = self.x_range, self.y_range
        pitch = _BAR * (top - floor) / self.shape
        bars, labels = [], []
        for row, (start, end, text) in enumerate(intervals, 1):
            y, aside = floor - row * pitch, (0.4 * width(text) + 0.4) * EM * (right - left)
            bars.append(((max(start, left), y), (min(end, right), y)))
            # To the left, or else to the right, or else on the bar.
            places = (x for x in (start - aside, end + aside) if left + 0.7 * aside < x < right - 0.7 * aside)
            labels.append(Label((next(places, (bars[-1][0][0] + bars[-1][1][0]) / 2), y), text))
        rows = len(bars) + 1 if bars else 0
        return self._replace(
            y_range=(floor - rows * pitch, top),
            shape=self.shape + rows * _BAR,
            bars=tuple(bars),
            curve_labels=(*self.curve_labels, *labels),
        )

    @property
    def floor(self) -> float:
        """The foot of the graph, above any bars."""
        low, high = self.y_range
        return low + (len(self.bars) + 1) * _BAR * (high - low) / self.shape if self.bars else low

    def x_scale(self, whole: bool) -> ticks.Scale:
        return ticks.linear(*self.x_range, 6 if whole else 8, whole)

    @property
    def y_scale(self) -> ticks.Scale:
        most = max(5, round(9 * (self.shape - len(self.bars) * _BAR)))
        return (ticks.logarithmic if self.logarithmic else ticks.linear)(self.floor, self.y_range[1], most)


class Chart(NamedTuple):
    """`kind` is contours, curve, trials or history. `cut` says that points were left out as too far away."""

    kind: str
    panels: tuple[Panel, ...]
    cut: bool = False
    caption: Spans = ()

    @property
    def optimum(self) -> bool:
        return self.panels[0].star is not None

    def captioned(self, caption: str) -> "Chart":
        return self._replace(caption=read_spans(caption))
