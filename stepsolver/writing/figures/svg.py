"""A Chart as SVG, for PDF and web pages. It has no ids and no style sheet, so any number can stand in one page.

The ink is `currentColor`, and what should have the page's colour is of the class `paper`. Each panel's frame is a
<rect class="plane">, whose `data-x` and `data-y` are the coordinates of its left and right, lower and upper edges.
For a page that reveals a solution in steps, what the working finds is in groups of the class `found`. Such a group's
`data-iteration` is the iteration or round that finds it, and those without one belong to the end.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from ..maths.measure import width
from .chart import EM, XY, Chart, Label, Marker, Panel
from .lettering import lettered

_FONTS = "'New Computer Modern Math','Latin Modern Math','Cambria Math','STIX Two Math','DejaVu Math TeX Gyre',serif"
# All lengths are in points.
_LABEL, _SMALL, _TICK = 11.0, 8.5, 3.5
_ABOVE, _BELOW, _RIGHT = 14.0, 34.0, 14.0
# A figure that misses the foot of a page leaves its height blank there.
_TALLEST = 195.0
_PAPER = 'class="paper" fill="#fff"'
# Behind a label, so that no contour strikes it through.
_VEIL = f'{_PAPER} fill-opacity=".75"'
_TINT = 'class="feasible" fill="#2f74d0" fill-opacity=".17"'
_INDEX = re.compile(r"[_^]\D*(\d+)\D*$")
# Further on, a long path is drawn with points left out.
_MOST_GROUPS = 199


def _polygon(radii: Sequence[float], corners: int, turn: float = 0) -> tuple[XY, ...]:
    angles = [math.tau * (k / corners + turn) for k in range(corners)]
    return tuple(
        (radii[k % len(radii)] * math.sin(a), -radii[k % len(radii)] * math.cos(a)) for k, a in enumerate(angles)
    )


_OUTLINES = {
    Marker.STAR: _polygon((6, 2.3), 10),
    Marker.SQUARE: _polygon((3.9,), 4, 1 / 8),
    Marker.DIAMOND: _polygon((4.2,), 4),
    Marker.UP: _polygon((6.2,), 3),
    Marker.DOWN: _polygon((6.2,), 3, 1 / 2),
}


def to_svg(chart: Chart, description: str = "", iterations: int = 0, wide: float = 317.0) -> str:
    """`description` is for those who cannot see the picture. The first `iterations` moves get a group each.

    `wide` is the width of a lone panel. Scaled to the same size, a narrower one has larger lettering.
    """
    wide = min(wide, round(_TALLEST / chart.panels[0].shape, 1)) if len(chart.panels) == 1 else 168.0
    parts: list[str] = []
    right = tall = 0.0
    for panel in chart.panels:
        sheet = _Sheet(panel, chart.kind, right, wide)
        parts += sheet.drawn(iterations)
        right, tall = sheet.left + wide + _RIGHT, max(tall, sheet.bottom + _BELOW)
    named = f' role="img" aria-label="{escape(description)}"' if description else ""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="chart"{named} width="{right:.0f}pt" height="{tall:.0f}pt" '
        f'viewBox="0 0 {right:.0f} {tall:.0f}" fill="currentColor" stroke-linejoin="round" text-anchor="middle" '
        f'font-family="{_FONTS}">{"".join(parts)}</svg>'
    )


def _path(lines: Iterable[Sequence[XY]], style: str, end: str = "") -> str:
    data = "".join(["M" + " ".join([f"{x:.1f} {y:.1f}" for x, y in line]) + end for line in lines])
    return f'<path d="{data}" {style}/>' if data else ""


def _found(parts: Iterable[str], iteration: int | None = None) -> str:
    when = "" if iteration is None else f' data-iteration="{iteration}"'
    return f'<g class="found"{when}>{drawn}</g>' if (drawn := "".join(parts)) else ""


def _stroke(thickness: float, strength: float = 1) -> str:
    faint = f' stroke-opacity="{strength}"' if strength < 1 else ""
    return f'fill="none" stroke="currentColor" stroke-width="{thickness}"{faint}'


def _text(x: float, y: float, tex: str, size: float, style: str = "") -> str:
    """`y` is the middle of the letters."""
    return f'<text x="{x:.1f}" y="{y + 0.3 * size:.1f}" font-size="{size}"{style}>{lettered(tex, size)}</text>'


def _patch(x: float, y: float, half: float, tall: float, style: str) -> str:
    return f'<rect x="{x - half:.1f}" y="{y - tall / 2:.1f}" width="{2 * half:.1f}" height="{tall}" {style}/>'


def _marker(x: float, y: float, marker: Marker) -> str:
    hollow = f'{_PAPER} stroke="currentColor" stroke-width=".8"'
    if marker is Marker.CROSS:
        return _path([[(x - 3, y - side), (x + 3, y + side)] for side in (3, -3)], _stroke(1.3))
    if marker in (Marker.DOT, Marker.RING):
        return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="3" {hollow if marker is Marker.RING else ""}/>'
    return _path([[(x + dx, y + dy) for dx, dy in _OUTLINES[marker]]], "" if marker.solid else hollow, "z")


def _arrowhead(start: XY, end: XY) -> list[XY]:
    length = math.dist(start, end)
    dx, dy = (end[0] - start[0]) / length, (end[1] - start[1]) / length
    return [
        (end[0] - back * dx - side * dy, end[1] - back * dy + side * dx)
        for back, side in ((1.5, 0), (7.5, 2.2), (7.5, -2.2))
    ]


class _Sheet:
    """One panel, and its place on the page."""

    def __init__(self, panel: Panel, kind: str, edge: float, wide: float) -> None:
        self._panel, self._kind, self._edge, self._wide = panel, kind, edge, wide
        self._tall = wide * panel.shape
        self._x_scale, self._y_scale = panel.x_scale(kind == "history"), panel.y_scale
        numbers = max([width(text) for _, text in self._y_scale.ticks], default=0) * _SMALL
        self.left, self.bottom = round(edge + 2 * _LABEL + numbers + _TICK), _ABOVE + self._tall

    def _page(self, points: Iterable[XY]) -> list[XY]:
        (x0, x1), (y0, y1) = self._panel.x_range, self._panel.y_range
        if self._panel.logarithmic:
            points, y0, y1 = [(x, math.log(y)) for x, y in points], math.log(y0), math.log(y1)
        across, up = self._wide / (x1 - x0), self._tall / (y1 - y0)
        return [(self.left + (x - x0) * across, self.bottom - (y - y0) * up) for x, y in points]

    def drawn(self, iterations: int) -> Iterator[str]:
        panel, page = self._panel, self._page
        yield _path(map(page, panel.shaded), 'fill-opacity=".12"', "z")
        curves = _path(map(page, panel.curves), _stroke(0.7 if self._kind == "contours" else 1.2, 0.45))
        yield _found([curves]) if self._kind == "history" else curves
        yield from self._bars(iterations)
        # The labels of the bars come last.
        yield from self._curve_labels(panel.curve_labels[: len(panel.curve_labels) - len(panel.bars)])
        yield _path(map(page, panel.feasible), _TINT, "z")
        yield _path(map(page, panel.boundaries), _stroke(1.6))
        yield _found([_path(map(page, panel.accents), _stroke(1.1) + ' stroke-dasharray="4 2.5"')])
        if panel.star:
            yield _found([_marker(*page([panel.star])[0], Marker.STAR)])
        yield self._clipped("".join(self._findings(min(iterations, _MOST_GROUPS))))
        yield from self._axes()

    def _curve_labels(self, labels: Iterable[Label]) -> Iterator[str]:
        for at, text in labels:
            (x, y), half = self._page([at])[0], width(text) * _SMALL / 2
            yield _patch(x, y, half + 2, 9, _PAPER)
            yield _text(x, y, text, _SMALL, ' fill-opacity=".75"')

    def _clipped(self, drawing: str) -> str:
        """A path may leave a window that was not made for it. An inner <svg> cuts it off, and needs no id."""
        (x0, x1), (y0, y1) = self._panel.x_range, self._panel.y_range
        if all(x0 <= x <= x1 and y0 <= y <= y1 for x, y in self._panel.points):
            return drawing
        x, y, wide, tall = self.left, _ABOVE, self._wide, round(self._tall, 1)
        return f'<svg x="{x}" y="{y}" width="{wide}" height="{tall}" viewBox="{x} {y} {wide} {tall}">{drawing}</svg>'

    def _findings(self, iterations: int) -> Iterator[str]:
        panel = self._panel
        marks = [_marker(*self._page([at])[0], marker) for at, marker in panel.marks]
        if not (iterations and panel.moves):
            yield _found([*self._route(panel.moves, panel.points, panel.labels), *marks])
            return
        # Point k ends move k - 1, and its label holds the number k.
        apart = min(iterations, len(panel.moves)) + 1
        numbers = {label: int(n[1]) for label in panel.labels if panel.points and (n := _INDEX.search(label.text))}
        points = panel.points or (panel.moves[0][0], *[end for _, end, _ in panel.moves])
        # Rounds have marks in place of points, and no start: round 1 finds the first.
        first = 0 if panel.points else 1
        for k in range(apart):
            own = [label for label, number in numbers.items() if number == k + first]
            yield _found(self._route(panel.moves[max(k - 1, 0) : k], points[k : k + 1], own), k + first)
        later = [label for label, number in numbers.items() if number >= apart + first]
        yield _found(self._route(panel.moves[apart - 1 :], points[apart:], later), apart + first)
        yield _found([*self._route((), (), [label for label in panel.labels if label not in numbers]), *marks])

    def _route(
        self, moves: Sequence[tuple[XY, XY, bool]], points: Sequence[XY], labels: Iterable[Label]
    ) -> Iterator[str]:
        panel, page = self._panel, self._page
        yield _path([page(move[:2]) for move in moves], _stroke(1 if len(panel.moves) < 30 else 0.45))
        yield _path([_arrowhead(*page((start, end))) for start, end, arrow in moves if arrow], "", "z")
        dots = _stroke(4 if len(panel.points) < 40 else 2.6) + ' stroke-linecap="round"'
        yield _path([[point] for point in page(points)], dots, "h.01")
        # The labels were placed for an em of this size.
        size = round(min(_LABEL, 1.1 * EM * self._wide), 1)
        for at, text in labels:
            (x, y), half = page([at])[0], width(text) * size / 2
            if panel.marks:
                yield _patch(x, y, half, size, _VEIL)
            yield _text(x, y, text, size)

    def _bars(self, rounds: int) -> Iterator[str]:
        """Bar k is the interval after round k."""
        panel = self._panel
        if panel.bars:
            yield _path([self._page([(x, panel.floor) for x in panel.x_range])], _stroke(0.4))
            for k, (ends, label) in enumerate(zip(panel.bars, panel.curve_labels[-len(panel.bars) :], strict=True)):
                bar = self._page(ends)
                lines = _path([bar], _stroke(2)), _path([[(x, y - 3), (x, y + 3)] for x, y in bar], _stroke(0.8))
                yield _found([*lines, *self._curve_labels([label])], k if rounds else None)

    def _axes(self) -> Iterator[str]:
        panel, left, bottom = self._panel, self.left, self.bottom
        (x0, x1), (y0, y1) = panel.x_range, panel.y_range
        yield (
            f'<rect class="plane" data-x="{x0:.12g} {x1:.12g}" data-y="{y0:.12g} {y1:.12g}" x="{left}" y="{_ABOVE}" '
            f'width="{self._wide}" height="{self._tall:.1f}" {_stroke(0.8)} pointer-events="all"/>'
        )
        xs = [(self._page([(value, y0)])[0][0], text) for value, text in self._x_scale.ticks]
        ys = [(self._page([(x0, value)])[0][1], text) for value, text in self._y_scale.ticks]
        marks = [[(x, bottom), (x, bottom + _TICK)] for x, _ in xs] + [[(left, y), (left - _TICK, y)] for y, _ in ys]
        yield _path(marks, _stroke(0.8))
        end = ' text-anchor="end"'
        yield from (_text(x, bottom + _TICK + 7, text, _SMALL) for x, text in xs)
        yield from (_text(left - _TICK - 2.5, y, text, _SMALL, end) for y, text in ys)
        if self._x_scale.power:
            yield _text(left + self._wide, bottom + 24, f"\\times10^{{{self._x_scale.power}}}", _SMALL, end)
        if self._y_scale.power:
            yield _text(left, _ABOVE - 6, f"\\times10^{{{self._y_scale.power}}}", _SMALL, ' text-anchor="start"')
        yield _text(left + self._wide / 2, bottom + 24, panel.x_label, _LABEL)
        x, y = self._edge + 0.75 * _LABEL, (_ABOVE + self._page([(x0, panel.floor)])[0][1]) / 2
        yield _text(x, y, panel.y_label, _LABEL, f' transform="rotate(-90 {x:.1f} {y:.1f})"')
