"""Place labels where they cover no point, path or other label."""

from collections.abc import Sequence

import numpy as np

from ..maths.measure import width
from .chart import EM, XY, Label
from .sampling import Array, Window

_ANGLES = np.radians([45, 135, 315, 225, 90, 270, 0, 180])
_WAYS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])


def _along(line: Array) -> Array:
    """Points on a line, so close that no label fits between them."""
    lengths = np.concatenate([[0], np.hypot(*(line[1:] - line[:-1]).T).cumsum()])
    steps = np.arange(0, lengths[-1], max(0.01, lengths[-1] / 4_000))
    return np.column_stack([np.interp(steps, lengths, coordinate) for coordinate in line.T])


class Labeller:
    """Works in the unit square, squeezed to the panel's shape so that distances are those on the page."""

    def __init__(self, window: Window, shape: float, marks: Sequence[XY], paths: Sequence[Sequence[XY]]) -> None:
        self._window, self._squeeze = window, np.array([1, shape])
        self._marks = self._page(marks).reshape(-1, 2)
        self._ink = np.concatenate([self._marks, *(_along(self._page(path)) for path in paths if len(path))]).T.copy()
        # The middle of each label, and half of its width and height.
        self._boxes: list[tuple[float, float, float, float]] = []
        self._named: list[Array] = []

    def _page(self, points: Sequence[XY] | XY) -> Array:
        return self._window.to_unit(points) * self._squeeze if len(points) else np.empty((0, 2))

    def _place(self, candidates: Array, half: Array, text: str, ink: Array | None = None) -> Label | None:
        ink = self._ink if ink is None else ink
        inside = ((candidates - half > 0.005) & (candidates + half < self._squeeze - 0.005)).all(axis=1)
        wide, tall = half.tolist()
        # Next to another label, ≈ would seem to join the two.
        room = 2.5 * EM if text.startswith("\\approx") else EM / 3
        for x, y in candidates[inside].tolist():
            if any(abs(x - u) < wide + room + across and abs(y - v) < tall + up for u, v, across, up in self._boxes):
                continue
            if not ((np.abs(ink[0] - x) < wide + 0.006) & (np.abs(ink[1] - y) < tall + 0.006)).any():
                self._boxes.append((x, y, wide + room, tall))
                return Label(self._window.from_unit((x, y) / self._squeeze), text)
        return None

    def beside(self, point: XY, text: str, outer: bool) -> Label | None:
        """None where there is no room, or another point is nearer. `outer` points end the path, perhaps in a crowd."""
        at, half = self._page(point), np.array([width(text) / 2, 0.55]) * EM
        if any(np.hypot(*(at - other)) < 0.03 for other in self._named):
            return None
        offsets = np.concatenate([_WAYS * (half + gap) for gap in ((0.042, 0.055, 0.075) if outer else (0.014, 0.028))])
        others = self._marks[np.hypot(*(self._marks - at).T) > (0.03 if outer else 0.004)]
        own = (np.hypot(*(others - (at + offsets)[:, None]).T) > np.hypot(*offsets.T)).all(axis=0)
        label = self._place(at + offsets[own], half, text)
        if label:
            self._named.append(at)
        return label

    def over_lines(self, point: XY, text: str) -> Label | None:
        """For a point that must be named: clear of the other points and labels, if not of the lines."""
        at, half = self._page(point), np.array([width(text) / 2, 0.55]) * EM
        if any(np.hypot(*(at - other)) < 0.03 for other in self._named):
            return None
        spots = at + np.concatenate([_WAYS * (half + gap) for gap in (0.045, 0.065)])
        rims = np.concatenate([self._marks + way * 0.02 for way in _WAYS])
        covered = (np.abs(self._ink.T - spots[:, None]) < half).all(axis=2).sum(axis=1)
        return self._place(spots[np.argsort(covered, kind="stable")], half, text, rims.T)

    def at_tip(self, start: XY, end: XY, text: str) -> Label | None:
        """Beyond the head of an arrow, or else beside it."""
        tip, half = self._page(end), np.array([width(text) / 2, 0.55]) * EM
        ways = _WAYS[np.argsort(-_WAYS @ (tip - self._page(start)))]
        spots = np.concatenate([tip + ways * (half + gap) for gap in (0.01, 0.025, 0.045)])
        return self._place(spots, half, text) or self._place(spots, half, text, np.vstack([self._marks, tip]).T)

    def on_line(self, line: Sequence[XY], text: str) -> Label | None:
        """As near to an end as there is room, where no other line passes."""
        spots, half = _along(self._page(line)), np.array([width(text) / 2, 0.6]) * EM * 0.8
        others = self._ink[:, np.hypot(*(self._ink.T - spots[:, None]).T).min(axis=1) > 0.006]
        order = np.argsort(-np.abs(np.arange(len(spots)) - 0.45 * len(spots)), kind="stable")
        places = spots[order]
        return self._place(places, half * 1.4, text, others) or self._place(places, half, text, self._marks.T)

    def on_curve(self, curves: Sequence[Sequence[XY]], text: str, turn: int) -> Label | None:
        """`turn` varies the first place tried, so that neighbouring contours' labels do not pile up."""
        half = np.array([width(text) / 2, 0.6]) * EM * 0.8
        long = [points for curve in curves if np.ptp(points := self._page(curve), axis=0).max() > 7 * half[0] / 2]
        if not long:
            return None
        spots = np.concatenate([_along(points) for points in long])
        order = np.argsort((np.arange(len(spots)) * 0.618 + turn * 0.3) % 1)[:60]
        return self._place(spots[order], half, text)
