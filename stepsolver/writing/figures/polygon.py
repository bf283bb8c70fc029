"""The figure of a linear program: its lines, the region that they bound, a level line and a path."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from . import composing
from .chart import XY, Chart, Mark, Marker, Panel
from .labels import Labeller
from .sampling import Window

_THINNEST, _MOST_LABELS = 3, 10
# As shares of the window's width.
_SHORTEST_ARROW, _SIDE_ARROW = 0.05, 0.08


class Line(NamedTuple):
    """normal·x = level. Points are allowed on the line, and where normal·x − level has the sign `side`."""

    normal: XY
    level: float
    side: int = 0
    label: str = ""

    def gap(self, point: XY) -> float:
        return self.normal[0] * point[0] + self.normal[1] * point[1] - self.level


def polygon_chart(
    names: Sequence[str],
    lines: Sequence[Line],
    corners: Sequence[tuple[XY, Marker, str]],
    path: Sequence[XY],
    level: Line | None,
    others: Sequence[XY],
    ray: Sequence[XY] = (),
) -> Chart:
    """The window holds the corners, the path, the two ends of the ray's arrow, and `others`."""
    places = [at for at, _, _ in corners]
    window, shape = composing.window_round([*places, *path, *ray, *others], _THINNEST)
    (left, right), (bottom, top) = window.x_range, window.y_range
    frame = [(left, bottom), (right, bottom), (right, top), (left, top)]
    region = frame
    for line in lines:
        region = _clipped(region, line)
    drawn = [(line, across) for line in lines if (across := _across(frame, line))]
    accents = tuple(filter(None, [level and _across(frame, level)]))
    labeller = Labeller(window, shape, [*places, *path], [*[across for _, across in drawn], *accents, path])
    labels = [
        labeller.beside(at, text, True) or labeller.over_lines(at, text) for at, _, text in corners[:_MOST_LABELS]
    ]
    numbers = [labeller.on_line(across, line.label) for line, across in drawn if line.label]
    moves = [(a, b, _distance(window, a, b) > _SHORTEST_ARROW) for a, b in (*pairwise(path), *pairwise(ray))]
    if not (corners or region or path):
        moves = [_allowed_side(window, shape, line, across) for line, across in drawn if line.side]
    panel = Panel(
        names[0],
        names[1],
        window.x_range,
        window.y_range,
        shape,
        points=tuple(path),
        curves=tuple(across for _, across in drawn),
        curve_labels=tuple(filter(None, numbers)),
        moves=tuple(moves),
        labels=tuple(filter(None, labels)),
        feasible=(tuple(region),) if len(region) > 2 else (),
        boundaries=(tuple(region),) if len(region) == 2 else (),
        marks=tuple(Mark(at, marker) for at, marker, _ in corners[::-1]),
        accents=accents,
    )
    return Chart("contours", (panel,))


def _distance(window: Window, a: XY, b: XY) -> float:
    return float(np.hypot(*np.subtract(*window.to_unit([a, b]))))


def _allowed_side(window: Window, shape: float, line: Line, across: Sequence[XY]) -> tuple[XY, XY, bool]:
    """A short arrow from the line, at a right angle to it on the page."""
    start = np.average(window.to_unit(across), axis=0, weights=(3, 2))
    wide, tall = (high - low for low, high in (window.x_range, window.y_range))
    normal = line.side * np.multiply(line.normal, (wide, tall / shape))
    end = start + normal / np.hypot(*normal) * _SIDE_ARROW / (1, shape)
    return window.from_unit(start), window.from_unit(end), True


def _clipped(polygon: Sequence[XY], line: Line) -> list[XY]:
    """The part of a convex polygon that the line allows, by Sutherland and Hodgman's method."""
    kept = []
    for a, b in zip(polygon, [*polygon[1:], *polygon[:1]], strict=True):
        here, there = line.gap(a), line.gap(b)
        if here * line.side > 0 or here == 0:
            kept.append(a)
        if here * there < 0:
            share = here / (here - there)
            kept.append((a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])))
    return kept[:2] if len(polygon) == 2 or not line.side else kept


def _across(frame: Sequence[XY], line: Line) -> tuple[XY, ...]:
    ends = _clipped(frame, line._replace(side=0)) if any(line.normal) else []
    return tuple(ends) if len(ends) == 2 else ()
