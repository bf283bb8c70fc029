"""Place labels where they cover no point, path or other label."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..maths.measure import width
from .chart import XY, Label
from .sampling import Array, Window

# An em as a share of a panel's width, in the smallest figure drawn (on a slide).
_EM = 0.04
_ANGLES = np.radians([45, 135, 315, 225, 90, 270, 0, 180])


class Labeller:
    """Works in the unit square, squeezed to the panel's shape so that distances are those on the page."""

    def __init__(self, window: Window, shape: float, marks: Sequence[XY], paths: Sequence[Sequence[XY]]) -> None:
        self._window, self._squeeze = window, np.array([1, shape])
        self._marks = self._page(marks)
        strokes = [np.linspace(a, b, 40) for path in paths for a, b in pairwise(self._page(path[:200]))]
        self._ink = np.concatenate([self._marks, *strokes])
        self._boxes: list[tuple[Array, Array]] = []
        self._named: list[Array] = []

    def _page(self, points: Sequence[XY] | XY) -> Array:
        return self._window.to_unit(points) * self._squeeze

    def _place(self, candidates: Sequence[Array], half: Array, text: str) -> Label | None:
        for centre in candidates:
            inside = (centre - half > 0.005).all() and (centre + half < self._squeeze - 0.005).all()
            if not inside or (np.abs(self._ink - centre) < half + 0.006).all(axis=1).any():
                continue
            if not any((np.abs(centre - other) < half + size).all() for other, size in self._boxes):
                self._boxes.append((centre, half))
                return Label(self._window.from_unit(centre / self._squeeze), text)
        return None

    def beside(self, point: XY, text: str, outer: bool) -> Label | None:
        """None where there is no room, or another point is nearer. `outer` points end the path, perhaps in a crowd."""
        at, half = self._page(point), np.array([width(text) / 2, 0.55]) * _EM
        if any(np.hypot(*(at - other)) < 0.03 for other in self._named):
            return None
        offsets = [
            np.array([np.cos(a), np.sin(a)]) * (half + gap)
            for gap in ((0.026, 0.036) if outer else (0.014, 0.028))
            for a in _ANGLES
        ]
        others = self._marks[np.hypot(*(self._marks - at).T) > (0.03 if outer else 0.004)]
        own = [at + offset for offset in offsets if (np.hypot(*(others - at - offset).T) > np.hypot(*offset)).all()]
        label = self._place(own, half, text)
        if label:
            self._named.append(at)
        return label

    def on_curve(self, curves: Sequence[Sequence[XY]], text: str, turn: int) -> Label | None:
        """`turn` varies the first place tried, so that neighbouring contours' labels do not pile up."""
        half = np.array([width(text) / 2, 0.6]) * _EM * 0.8
        long = [points for curve in curves if np.ptp(points := self._page(curve), axis=0).max() > 7 * half[0] / 2]
        if not long:
            return None
        spots = np.concatenate([np.linspace(a, b, 3)[:-1] for points in long for a, b in pairwise(points)])
        order = np.argsort((np.arange(len(spots)) * 0.618 + turn * 0.3) % 1)[:60]
        return self._place(list(spots[order]), half, text)
