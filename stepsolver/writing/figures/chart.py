"""A figure as plain data, which matplotlib and pgfplots each draw."""

from typing import NamedTuple

from ..pages.blocks import Spans, read_spans

XY = tuple[float, float]


class Label(NamedTuple):
    """`text` is LaTeX maths, centred on `at`."""

    at: XY
    text: str


class Panel(NamedTuple):
    x_label: str
    y_label: str
    x_range: XY
    y_range: XY
    # Height over width. Where the axes have equal scales it is the ratio of the ranges.
    shape: float
    points: tuple[XY, ...]
    curves: tuple[tuple[XY, ...], ...] = ()
    curve_labels: tuple[Label, ...] = ()
    # From, to, and whether it is long enough for an arrowhead.
    moves: tuple[tuple[XY, XY, bool], ...] = ()
    labels: tuple[Label, ...] = ()
    star: XY | None = None
    # Outlines of where f is undefined.
    shaded: tuple[tuple[XY, ...], ...] = ()
    logarithmic: bool = False


class Chart(NamedTuple):
    """`kind` is contours, curve or history. `cut` says that points were left out as too far away."""

    kind: str
    panels: tuple[Panel, ...]
    cut: bool = False
    caption: Spans = ()

    @property
    def optimum(self) -> bool:
        return self.panels[0].star is not None

    def captioned(self, caption: str) -> "Chart":
        return self._replace(caption=read_spans(caption))
