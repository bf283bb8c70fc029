"""A Chart as a matplotlib figure. Nothing is told by colour alone, so it survives a photocopier."""

import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .chart import XY, Chart, Marker, Panel

_TEXT: dict[str, Any] = {"math_fontfamily": "cm", "ha": "center", "va": "center"}
# Without these, the same figure would differ from one run to the next.
_NO_DATES: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_MARKERS = {
    Marker.DOT: ("o", 5.5),
    Marker.RING: ("o", 6),
    Marker.SQUARE: ("s", 5),
    Marker.DIAMOND: ("D", 5.5),
    Marker.UP: ("^", 8.5),
    Marker.DOWN: ("v", 8.5),
    Marker.CROSS: ("x", 6),
    Marker.STAR: ("*", 11),
}
_SPELLINGS = {"lVert": "\\|", "rVert": "\\|", "lvert": "|", "rvert": "|", "le": "\\leq", "ge": "\\geq", "ne": "\\neq"}


@contextmanager
def _our_settings() -> Iterator[None]:
    """matplotlib's defaults, whatever the user's matplotlibrc or style says."""
    with matplotlib.rc_context():
        matplotlib.rcdefaults()
        matplotlib.rcParams["svg.hashsalt"] = "stepsolver"
        yield


class _Figure(Figure):
    """Ticks are made, and some settings read, only when a figure is drawn."""

    def draw(self, renderer: Any) -> None:
        with _our_settings():
            super().draw(renderer)

    def savefig(self, *arguments: Any, **settings: Any) -> None:
        with _our_settings():
            super().savefig(*arguments, **settings)

    def _repr_png_(self) -> bytes:
        """A notebook shows the figure even if pyplot was never imported."""
        return image(self, "png", dpi=110)


def _maths(tex: str) -> str:
    return "$" + re.sub(r"\\([A-Za-z]+)", lambda command: _SPELLINGS.get(command[1], command[0]), tex) + "$"


@_our_settings()
def draw(chart: Chart) -> Figure:
    count = len(chart.panels)
    wide = 4.4 if count == 1 else 2.5
    figure = _Figure(figsize=((wide + 0.7) * count, wide * chart.panels[0].shape + 0.6), layout="constrained")
    for index, panel in enumerate(chart.panels):
        _draw_panel(figure.add_subplot(1, count, index + 1), panel, chart.kind)
    return figure


def _draw_panel(axes: Any, panel: Panel, kind: str) -> None:
    for outline in panel.shaded:
        axes.fill(*zip(*outline, strict=True), color="0.88", linewidth=0)
    for curve in panel.curves:
        axes.plot(*zip(*curve, strict=True), color="0.55", linewidth=0.7 if kind == "contours" else 1.2)
    for start, end, arrow in panel.moves:
        axes.plot(*zip(start, end, strict=True), color="black", linewidth=1.0 if len(panel.moves) < 30 else 0.45)
        if arrow:
            head = {"arrowstyle": "-|>", "color": "black", "linewidth": 0.4, "shrinkA": 0, "shrinkB": 2}
            axes.annotate("", end, start, arrowprops=head)
    for outline in panel.feasible:
        axes.fill(*zip(*outline, strict=True), color="#2f74d0", alpha=0.17, linewidth=0, zorder=2.2)
    for curve in panel.boundaries:
        axes.plot(*zip(*curve, strict=True), color="black", linewidth=1.6, zorder=2.3)
    for curve in panel.accents:
        axes.plot(*zip(*curve, strict=True), "--", color="black", linewidth=1.1, zorder=2.3)
    for bar in panel.bars:
        axes.plot(*zip(*bar, strict=True), "|-", color="black", linewidth=2, markeredgewidth=0.8, solid_capstyle="butt")
    if panel.points:
        axes.plot(*zip(*panel.points, strict=True), "o", color="black", markersize=3 if len(panel.points) < 40 else 1.8)
    if panel.star:
        _mark(axes, panel.star, Marker.STAR, 1.9)
    for at, marker in panel.marks:
        _mark(axes, at, marker, 2.4)
    for at, text in panel.curve_labels:
        axes.text(*at, _maths(text), fontsize=8, color="0.3", bbox={"color": "white", "pad": 0.6}, zorder=2.1, **_TEXT)
    for at, text in panel.labels:
        axes.text(*at, _maths(text), fontsize=11, **_TEXT)
    axes.set(yscale="log" if panel.logarithmic else "linear", xlim=panel.x_range, ylim=panel.y_range)
    axes.set_box_aspect(panel.shape)
    axes.set_xlabel(_maths(panel.x_label), math_fontfamily="cm", fontsize=11)
    axes.set_ylabel(_maths(panel.y_label), math_fontfamily="cm", fontsize=11)
    axes.tick_params(labelsize=8)
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=kind == "history", steps=[1, 2, 5, 10]))
    if panel.bars:
        axes.axhline(panel.floor, color="black", linewidth=0.4)
        axes.set_yticks([value for value, _ in panel.y_scale.ticks])


def _mark(axes: Any, at: XY, marker: Marker, layer: float) -> None:
    symbol, size = _MARKERS[marker]
    face, edge = "black" if marker.solid else "white", 1.3 if marker is Marker.CROSS else 0.8
    axes.plot(*at, symbol, color="black", markersize=size, markerfacecolor=face, markeredgewidth=edge, zorder=layer)


def image(figure: Figure, kind: str, dpi: int = 200) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dpi, metadata=_NO_DATES.get(kind))
    return buffer.getvalue()
