"""f on a grid, in floating point, and the curves that come of it."""

from collections.abc import Callable, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

import contourpy
import numpy as np

from ...algebra.objective import Objective
from ...formulas.evaluate import Algebra, Evaluator
from ...formulas.expression import Expr
from ...formulas.pieces import Pieces
from ...numbers.functions import has_real_root
from ...numbers.number import Number
from .chart import XY, Curves

Array = Any

# Points along a side. A conic needs few; a narrow curved valley breaks into islands without many.
_COARSE, _FINE = 121, 421
# In shares of the window: how far a simplified curve may stray.
_STRAY = 0.0008
_MOST_CURVES = 12
# As a share of the window's area.
_LEAST_GAP = 0.07
_RENAMED = {"ln": "log", **{f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")}}


def _power(base: Array, exponent: Number) -> Array:
    if not has_real_root(exponent) or exponent.fraction is None:
        return np.power(base, float(exponent))
    size = np.power(np.abs(base), float(exponent))
    return np.sign(base) * size if exponent.fraction.numerator % 2 else size


def _pieces(node: Pieces, value: Callable[[Expr], Array]) -> Array:
    result: Array = np.nan
    for formula, tests in zip(node.values[::-1], node.conditions[::-1], strict=True):
        holds: Array = True
        for test in tests:
            holds = holds & np.isin(np.sign(value(test.expr)), list(test.signs))
        result = np.where(holds, value(formula), result)
    return result


_ARRAYS = Algebra[Array](
    lambda number: np.float64(float(number)),
    _power,
    lambda base, exponent: np.exp(exponent * np.log(base)),
    lambda name, x: getattr(np, _RENAMED.get(name, name))(x),
    _pieces,
)


def sample(objective: Objective, *coordinates: Array) -> Array:
    """NaN where f is undefined."""
    with np.errstate(all="ignore"):
        values = Evaluator(_ARRAYS, dict(zip(objective.variables, coordinates, strict=True)))(objective.expr)
        return np.clip(np.broadcast_to(values, np.broadcast(*coordinates).shape), -1e300, 1e300)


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

    def grid(self, count: int) -> tuple[Array, Array]:
        return np.linspace(*self.x_range, count), np.linspace(*self.y_range, count)

    @property
    def hairs(self) -> Array:
        """A shift each way, too small to be seen."""
        return np.array([(1, 0), (-1, 0), (0, 1), (0, -1)]) * self._size * 3 * _STRAY

    def along(self, line: Sequence[XY]) -> Array:
        """Points on a line, closer than the eye can tell apart."""
        lengths = np.concatenate([[0], np.hypot(*np.diff(self.to_unit(line), axis=0).T).cumsum()])
        steps = np.linspace(0, lengths[-1], 2_000)
        return np.column_stack([np.interp(steps, lengths, coordinate) for coordinate in np.transpose(line)])

    def curves(self, points: Array, keep: Array) -> list[tuple[XY, ...]]:
        """The runs of kept points, each with no more points than the eye needs."""
        return self.simplified(self.runs(points, keep))

    def runs(self, points: Array, keep: Array) -> list[Array]:
        """The runs of kept points that are large enough to be seen."""
        cuts = [0, *(np.flatnonzero(keep[1:] != keep[:-1]) + 1), len(points)]
        runs = [points[start:end] for start, end in pairwise(cuts) if end > start + 1 and keep[start]]
        return [run for run in runs if (np.ptp(run, axis=0) > 0.012 * self._size).any()]

    def simplified(self, lines: Sequence[Array]) -> list[tuple[XY, ...]]:
        """Ramer-Douglas-Peucker, on every stretch of every line at once."""
        if not lines:
            return []
        points = np.concatenate(lines)
        plane = self.to_unit(points) @ (1, 1j)
        ends = np.cumsum([len(line) for line in lines])
        kept = np.zeros(len(points), bool)
        kept[0] = kept[ends - 1] = kept[ends[:-1]] = True
        while True:
            knots, stretch = np.flatnonzero(kept), np.cumsum(kept) - 1
            offsets, chords = plane - plane[knots][stretch], np.diff(plane[knots], append=0)[stretch]
            along = np.clip((offsets * chords.conj()).real / np.maximum(np.abs(chords) ** 2, 1e-30), 0, 1)
            distances = np.abs(offsets - along * chords)
            worst = (distances > _STRAY) & (distances == np.maximum.reduceat(distances, knots)[stretch])
            if not worst.any():
                break
            kept |= worst
        return [
            tuple(map(tuple, line[keep].tolist())) for line, keep in zip(lines, np.split(kept, ends[:-1]), strict=True)
        ]

    def outlines(self, heights: Array) -> Curves:
        """Round the parts of a grid where the heights are at least 0."""
        tracer = contourpy.contour_generator(*self.grid(len(heights)), heights, fill_type="OuterOffset")
        regions: Any = tracer.filled(-1e-300, np.inf)
        # A region with holes is cut open to each of them, so that one outline describes it.
        outlines = []
        for points, offsets in zip(*regions, strict=True):
            rings = [c for ring in np.split(points, offsets[1:-1]) for c in self.curves(ring, np.ones(len(ring), bool))]
            outlines.append(tuple(point for ring in rings for point in (*ring, rings[0][0])))
        return tuple(filter(None, outlines))[:_MOST_CURVES]


def feasible_region(window: Window, constraints: Sequence[Objective], objective: Objective | None = None) -> Curves:
    """Where every one of these is at most 0, and the objective has a value."""
    if not constraints:
        return ()
    x, y = window.grid(_FINE)
    excess = np.max([sample(constraint, x, y[:, None]) for constraint in constraints], axis=0)
    if objective:
        excess = np.where(np.isnan(sample(objective, x, y[:, None])) & (excess < 0), np.nan, excess)
    return window.outlines(np.ma.masked_invalid(-excess))


class Surface:
    def __init__(self, objective: Objective, window: Window) -> None:
        self._objective, self._window = objective, window
        x, y = window.grid(_COARSE if objective.degree in (0, 1, 2) else _FINE)
        self._z = sample(objective, x, y[:, None])
        self._gaps = np.isnan(self._z)
        heights = self._z[~self._gaps]
        self._ranked = np.sort(heights[:: len(heights) // 8_000 | 1])
        self._tracer = contourpy.contour_generator(x, y, np.ma.array(self._z, mask=self._gaps))

    def _quantile(self, share: float) -> float:
        return float(self._ranked[round(share * (len(self._ranked) - 1))])

    def apart(self, levels: Sequence[float]) -> list[float]:
        """Without those whose contour would all but lie on that of an earlier one."""
        kept: dict[float, float] = {}
        for level, rank in zip(levels, np.searchsorted(self._ranked, levels), strict=True):
            share = rank / max(len(self._ranked), 1)
            # Close to an extremum, a small area is a wide gap.
            if all(abs(share - other) > _LEAST_GAP * np.sqrt(min(share, 1 - share) + 0.01) for other in kept.values()):
                kept[level] = share
        return list(kept)

    def levels(self, wanted: Sequence[float]) -> list[float]:
        """The wanted levels, and round ones for the parts of the window that those leave bare."""
        if not len(self._ranked):
            return []
        shares = np.searchsorted(self._ranked, wanted) / len(self._ranked)
        bare = [share for share in (0.04, 0.16, 0.34, 0.54, 0.74, 0.91) if all(abs(shares - share) > 0.09)]
        digits = -int(np.floor(np.log10((self._quantile(0.9) - self._quantile(0.02)) / 8 or 1)))
        return list(dict.fromkeys([*wanted, *(round(self._quantile(share), digits) for share in bare)]))

    def contours(self, levels: Sequence[float]) -> list[Curves]:
        """The curves of each level."""
        found = [sorted(self._lines(level), key=len, reverse=True)[:_MOST_CURVES] for level in levels]
        curves = iter(self._window.simplified([line for lines in found for line in lines]))
        return [tuple(islice(curves, len(lines))) for lines in found]

    def _lines(self, level: float) -> Iterator[Array]:
        lines: Any = self._tracer.lines(level)
        for line in lines:
            true = np.ones(len(line), bool)
            if self._objective.degree is None:
                # Across a pole f changes sign without passing through the level.
                spread = self._quantile(0.75) - self._quantile(0.25)
                true = np.abs(sample(self._objective, *line.T) - level) <= spread / 4
            yield from self._window.runs(line, true)

    def undefined(self) -> Curves:
        return self._window.outlines(self._gaps - 0.5) if self._gaps.any() else ()
