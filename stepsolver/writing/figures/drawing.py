"""A Chart as a matplotlib figure. It uses black and greys only, so it survives a photocopier."""

import io
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .chart import Chart, Panel

_TEXT: dict[str, Any] = {"math_fontfamily": "cm", "ha": "center", "va": "center"}
# Without these, the same figure would differ from one run to the next.
_NO_DATES: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class _Figure(Figure):
    def _repr_png_(self) -> bytes:
        """A notebook shows the figure even if pyplot was never imported."""
        return image(self, "png", dpi=110)


def _maths(tex: str) -> str:
    for ours, theirs in (("\\lVert", "\\|"), ("\\rVert", "\\|"), ("\\lvert", "|"), ("\\rvert", "|")):
        tex = tex.replace(ours, theirs)
    return f"${tex}$"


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
    axes.plot(*zip(*panel.points, strict=True), "o", color="black", markersize=3 if len(panel.points) < 40 else 1.8)
    if panel.star:
        axes.plot(
            *panel.star,
            "*",
            markersize=11,
            markerfacecolor="white",
            markeredgecolor="black",
            markeredgewidth=0.8,
            zorder=1.9,
        )
    for at, text in panel.curve_labels:
        axes.text(*at, _maths(text), fontsize=8, color="0.3", bbox={"color": "white", "pad": 0.6}, **_TEXT)
    for at, text in panel.labels:
        axes.text(*at, _maths(text), fontsize=11, **_TEXT)
    axes.set(yscale="log" if panel.logarithmic else "linear", xlim=panel.x_range, ylim=panel.y_range)
    axes.set_box_aspect(panel.shape)
    axes.set_xlabel(_maths(panel.x_label), math_fontfamily="cm", fontsize=11)
    axes.set_ylabel(_maths(panel.y_label), math_fontfamily="cm", fontsize=11)
    axes.tick_params(labelsize=8)
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=kind == "history", steps=[1, 2, 5, 10]))


def image(figure: Figure, kind: str, dpi: int = 200) -> bytes:
    buffer = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "stepsolver"}):
        figure.savefig(buffer, format=kind, dpi=dpi, metadata=_NO_DATES.get(kind))
    return buffer.getvalue()
