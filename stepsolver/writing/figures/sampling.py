"""f on a grid, in floating point, and the curves that come of it."""

from collections.abc import Sequence
from typing import Any

import contourpy
import numpy as np

from ...calculus.evaluate import Algebra, Evaluator
from ...calculus.functions import has_real_root
from ...calculus.number import Number
from ...calculus.objective import Objective
from .chart import XY

Array = Any

_GRID = 420
# In shares of the window: how far a simplified curve may stray.
_STRAY = 0.0008
_RENAMED = {"ln": "log", **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}}


def _power(base: Array, exponent: Number) -> Array:
    if not has_real_root(exponent) or exponent.fraction is None:
        return np.power(base, float(exponent))
    size = np.power(np.abs(base), float(exponent))
    return np.sign(base) * size if exponent.fraction.numerator % 2 else size


_ARRAYS = Algebra[Array](
    lambda number: np.float64(float(number)),
    _power,
    lambda base, exponent: np.exp(exponent * np.log(base)),
    lambda name, x: getattr(np, _RENAMED.get(name, name))(x),
)


def sample(objective: Objective, *coordinates: Array) -> Array:
    """NaN where f is undefined."""
    with np.errstate(all="ignore"):
        values = Evaluator(_ARRAYS, dict(zip(objective.variables, coordinates, strict=True)))(objective.expr)
        return np.clip(np.broadcast_to(values, np.shape(coordinates[0])), -1e300, 1e300)


class Window:
    """A rectangle of the plane, and its map onto the unit square."""

    def __init__(self, x_range: XY, y_range: XY) -> None:
        self.x_range, self.y_range = x_range, y_range
        self._corner = np.array([x_range[0], y_range[0]])
        self._size = np.array([x_range[1], y_range[1]]) - self._corner

    def to_unit(self, points: Array) -> Array:
        return (np.asarray(points, dtype=float) - self._corner) / self._size

    def from_unit(self, point: Array) -> XY:
        x, y = np.asarray(point) * self._size + self._corner
        return float(x), float(y)

    def curves(self, points: Array, keep: Array) -> list[tuple[XY, ...]]:
        """The runs of kept points, each with no more points than the eye needs."""
        runs = np.split(np.arange(len(points)), np.flatnonzero(np.diff(keep)) + 1)
        units = [self.to_unit(points[run]) for run in runs if len(run) > 1 and keep[run[0]]]
        return [tuple(map(self.from_unit, _simplified(unit))) for unit in units if np.ptp(unit, axis=0).max() > 0.012]


def _simplified(points: Array) -> list[Array]:
    """Ramer-Douglas-Peucker."""
    chord, offsets = points[-1] - points[0], points - points[0]
    along = np.clip(offsets @ chord / (chord @ chord or 1), 0, 1)
    distances = np.hypot(*(offsets - np.outer(along, chord)).T)
    worst = int(distances.argmax())
    if distances[worst] <= _STRAY:
        return [points[0], points[-1]]
    return _simplified(points[: worst + 1])[:-1] + _simplified(points[worst:])


class Surface:
    def __init__(self, objective: Objective, window: Window) -> None:
        self._objective, self._window = objective, window
        self._x, self._y = np.meshgrid(np.linspace(*window.x_range, _GRID), np.linspace(*window.y_range, _GRID))
        self._z = sample(objective, self._x, self._y)
        self._ranked = np.sort(self._z[np.isfinite(self._z)])
        self._tracer = contourpy.contour_generator(self._x, self._y, np.ma.masked_invalid(self._z))

    def levels(self, wanted: Sequence[float]) -> list[float]:
        """The wanted levels, and round ones for the parts of the window that those leave bare."""
        if not len(self._ranked):
            return []
        shares = np.searchsorted(self._ranked, wanted) / len(self._ranked)
        bare = [share for share in (0.04, 0.16, 0.34, 0.54, 0.74, 0.91) if all(abs(shares - share) > 0.09)]
        low, high = np.quantile(self._ranked, (0.02, 0.9))
        digits = 1 - int(np.floor(np.log10((high - low) / 4 or 1)))
        return list(dict.fromkeys([*wanted, *(round(float(np.quantile(self._ranked, s)), digits) for s in bare)]))

    def contour(self, level: float) -> list[tuple[XY, ...]]:
        low, high = np.quantile(self._ranked, (0.25, 0.75))
        found = []
        lines: Any = self._tracer.lines(level)
        for line in lines:
            # Across a pole f changes sign without passing through the level.
            true = np.abs(sample(self._objective, *line.T) - level) <= (high - low) / 4
            found += self._window.curves(line, true)
        return sorted(found, key=len, reverse=True)[:12]

    def undefined(self) -> list[tuple[XY, ...]]:
        gaps = contourpy.contour_generator(self._x, self._y, np.isnan(self._z).astype(float), fill_type="OuterOffset")
        regions: Any = gaps.filled(0.5, 2)
        # A region with holes is cut open to each of them, so that one outline describes it.
        outlines = []
        for points, offsets in zip(*regions, strict=True):
            rings = [
                c
                for ring in np.split(points, offsets[1:-1])
                for c in self._window.curves(ring, np.ones(len(ring), bool))
            ]
            outlines.append(tuple(point for ring in rings for point in (*ring, rings[0][0])))
        return [outline for outline in outlines if outline][:12]
