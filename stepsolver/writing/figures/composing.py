"""What to draw for a run: contours for two variables, the curve for one, the history for more."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from ...algebra.linear import Vector
from ...algebra.objective import Objective
from ..maths.formulas import name_tex
from .chart import XY, Chart, Label, Panel
from .labels import Labeller
from .sampling import Surface, Window, sample

_LARGEST = 1e100
_MOST_LABELS = 12
_MOST_POINTS = 400
# Equal scales are kept until the path is this many times longer than it is wide.
_THINNEST = 14


def path_chart(
    objective: Objective,
    points: Sequence[Vector],
    optimum: Vector | None,
    runaway: bool,
    label: Callable[[str | int], str],
    kept: Sequence[float] | None = None,
) -> Chart:
    """`label` names the point of an index, and the optimum for "*".

    The window fits the path, unless the left, right, bottom, top and shape of one are `kept`.
    """
    path = [tuple(min(max(float(x), -_LARGEST), _LARGEST) for x in point) for point in points]
    shown = _near_start(path) if runaway else path
    star = None if optimum is None else tuple(map(float, optimum))
    reach = max(math.dist(shown[0], point) for point in shown)
    if star and (max(map(abs, star)) > _LARGEST or (reach and math.dist(shown[-1], star) > 12 * reach)):
        star = None
    frame = (Window((kept[0], kept[1]), (kept[2], kept[3])), kept[4]) if kept else None
    cut = len(shown) < len(path)
    if len(objective.variables) == 2:
        return Chart("contours", (_contours(objective, shown, star, label, frame),), cut)
    return Chart("curve", (curve_panel(objective, shown, star, label, window=frame[0] if frame else None),), cut)


def trials_chart(
    objective: Objective,
    trials: Sequence[Vector],
    found: Vector | None,
    intervals: Sequence[tuple[float, float, str]] = (),
) -> Chart:
    """The curve with the trials of a search on it, unnamed and unjoined, and under it any labelled intervals."""
    shown = [*(float(t) for (t,) in trials), *(end for *ends, _ in intervals for end in ends)]
    path: list[tuple[float, ...]] = [(min(max(float(t), -_LARGEST), _LARGEST),) for t in shown]
    panel = curve_panel(objective, path, (float(found[0]),) if found else None, str)
    points = panel.points[: len(panel.points) - 2 * len(intervals)]
    return Chart("trials", (panel._replace(points=points, moves=(), labels=()).with_bars(intervals),))


def _near_start(path: list[tuple[float, ...]]) -> list[tuple[float, ...]]:
    """The points of a diverging run among which its first move can still be seen."""
    limit = 25 * math.dist(path[0], path[min(1, len(path) - 1)])
    return path[: next((k for k, point in enumerate(path) if math.dist(path[0], point) > limit), len(path))]


def _span(values: Sequence[float]) -> tuple[float, float]:
    """The middle and the extent."""
    return (max(values) + min(values)) / 2, max(values) - min(values)


def _range(middle: float, extent: float) -> XY:
    half = max(extent, abs(middle) * 1e-3, 1e-100) / 2
    return middle - half, middle + half


def _holds(window: Window, point: XY) -> bool:
    return all(low <= x <= high for x, (low, high) in zip(point, (window.x_range, window.y_range), strict=True))


def _thinned(points: Sequence[XY]) -> tuple[XY, ...]:
    if len(points) <= _MOST_POINTS:
        return tuple(points)
    half = _MOST_POINTS // 2
    return (*points[:half], *points[half : -1 : len(points) // half], points[-1])


def _point_labels(
    labeller: Labeller, points: Sequence[XY], star: XY | None, label: Callable[[str | int], str]
) -> tuple[Label, ...]:
    wanted = [(point, label(k), k in (0, len(points) - 1)) for k, point in enumerate(points[:_MOST_LABELS])]
    last = [(points[-1], label(len(points) - 1), True), *([(star, label("*"), True)] if star else [])]
    found = (labeller.beside(*entry) for entry in [*wanted[:3], *last, *wanted[3:]])
    return tuple(filter(None, found))


def _moves(window: Window, points: Sequence[XY]) -> tuple[tuple[XY, XY, bool], ...]:
    moves = enumerate(pairwise(points))
    return tuple((a, b, k < _MOST_LABELS and math.dist(*window.to_unit([a, b])) > 0.045) for k, (a, b) in moves)


def _contours(
    objective: Objective,
    path: list[tuple[float, ...]],
    star: tuple[float, ...] | None,
    label: Callable[[str | int], str],
    frame: tuple[Window, float] | None,
) -> Panel:
    points, mark = [(x, y) for x, y in path], (star[0], star[1]) if star else None
    everything = [*points, *([mark] if mark else [])]
    window, shape = frame or window_round(everything)
    mark = mark if mark and _holds(window, mark) else None
    drawn = _thinned(points)
    labeller = Labeller(window, shape, [*drawn, *everything[len(points) :]], [drawn])
    labels = _point_labels(labeller, points, mark, label)

    spaced: list[XY] = []
    for point in [point for point in points if _holds(window, point)]:
        if all(math.dist(*window.to_unit([point, other])) > 0.035 for other in spaced) and len(spaced) < 8:
            spaced.append(point)
    panel = contour_panel(objective, window, shape, spaced, labeller)
    return panel._replace(points=drawn, moves=_moves(window, drawn), labels=labels, star=mark)


def window_round(points: Sequence[XY], thinnest: float = _THINNEST) -> tuple[Window, float]:
    """A window with a margin round the points, and its shape."""
    (x, wide), (y, tall) = _span([p[0] for p in points]), _span([p[1] for p in points])
    if min(wide, tall) * thinnest >= max(wide, tall) or min(wide, tall) <= 1e-9 * max(wide, tall):
        longest = max(wide, tall, 1e-3 * abs(x), 1e-3 * abs(y)) if wide or tall else max(abs(x), abs(y), 1)
        wide, tall = max(wide + 0.5 * longest, 1.5 * longest), max(tall + 0.5 * longest, 0.95 * longest)
        shape = tall / wide
    else:
        wide, tall, shape = 1.5 * wide, 1.5 * tall, 0.7
    return Window(_range(x, wide), _range(y, tall)), shape


def contour_panel(
    objective: Objective,
    window: Window,
    shape: float,
    through: Sequence[XY],
    labeller: Labeller,
    drawn: Sequence[float] = (),
    more: Sequence[float] = (),
    are_thinned: bool = False,
) -> Panel:
    """Labelled contours through these points, at `more` levels and between, but not at those `drawn` already."""
    surface = Surface(objective, window)
    heights = sample(objective, *np.reshape(through, (-1, 2)).T)
    wanted = [*drawn, *heights[np.isfinite(heights)].tolist(), *more]
    levels = surface.levels(surface.apart(wanted) if are_thinned else wanted)
    levels = [level for level in levels if not np.isclose(level, drawn, rtol=1e-9, atol=0).any()]
    contours = surface.contours(levels)
    named = map(labeller.on_curve, contours, _level_texts(levels), range(len(levels)))
    return Panel(
        x_label=name_tex(objective.variables[0]),
        y_label=name_tex(objective.variables[1]),
        x_range=window.x_range,
        y_range=window.y_range,
        shape=shape,
        curves=tuple(curve for curves in contours for curve in curves),
        curve_labels=tuple(filter(None, named)),
        shaded=surface.undefined(),
    )


def _level_texts(levels: Sequence[float]) -> list[str]:
    digits = next((n for n in range(3, 10) if len({f"{level:.{n}g}" for level in levels}) == len(levels)), 10)
    # A level such as 187.5 is given in full.
    rounded = [
        level if math.isclose(level, float(f"{level:.5g}"), rel_tol=1e-12) else float(f"{level:.{digits}g}")
        for level in levels
    ]
    parts = [f"{level + 0:.{max(digits, 6)}g}".partition("e") for level in rounded]
    return [f"{mantissa} \\times 10^{{{int(power)}}}" if power else mantissa for mantissa, _, power in parts]


def curve_panel(
    objective: Objective,
    path: Sequence[tuple[float, ...]],
    star: tuple[float, ...] | None,
    label: Callable[[str | int], str],
    domain: XY = (-math.inf, math.inf),
    window: Window | None = None,
) -> Panel:
    visited = np.array([point[0] for point in [*path, *([star] if star else [])]])
    heights = np.clip(np.nan_to_num(values := sample(objective, visited)), -_LARGEST, _LARGEST)
    everything = [(float(x), float(y)) for x, y in zip(visited, heights, strict=True)]
    # An open end of the domain has no height.
    finite = np.abs(values) < _LARGEST
    heights = heights[finite] if finite.any() else heights
    middle, extent = _span(list(visited))
    x_range = _range(middle, (1.3 if all(map(math.isfinite, domain)) else 1.8) * extent or 2 * max(abs(middle), 1))
    x_range = window.x_range if window else x_range
    xs = np.linspace(max(x_range[0], domain[0]), min(x_range[1], domain[1]), 900)
    ys = sample(objective, xs)
    # The points set the scale; the curve may widen it, but a pole may not.
    level, spread = _span(list(heights))
    gaps = np.abs(ys - level)
    usable = gaps[gaps < _LARGEST]
    near = ys[gaps <= (1.2 * spread or (4 * np.median(usable) if len(usable) else 0))]
    level, spread = _span([*heights, *((near.min(), near.max()) if len(near) else ())])
    if window:
        level = sum(window.y_range) / 2
        star = star if _holds(window, everything[-1]) else None
    window = window or Window(x_range, _range(level, 1.3 * spread or 2))
    keep = np.abs(ys - level) <= (window.y_range[1] - level)
    keep[1:] &= ~(np.abs(np.diff(ys)) > window.y_range[1] - level)
    curves = window.curves(np.column_stack([xs, ys]), keep)
    points, mark = everything[: len(path)], everything[-1] if star else None
    drawn = _thinned(points)
    labels = _point_labels(Labeller(window, 0.62, [*drawn, everything[-1]], [drawn, *curves]), points, mark, label)
    name = name_tex(objective.variables[0])
    moves = _moves(window, drawn)
    return Panel(
        name,
        f"{name_tex(objective.name)}({name})",
        x_range,
        window.y_range,
        0.62,
        drawn,
        tuple(curves),
        (),
        moves,
        labels,
        mark,
    )


def history_chart(index: str, series: dict[str, list[float]]) -> Chart:
    """One panel for each named series, against the iteration."""
    panels = []
    for name, values in series.items():
        points = [(float(k), value) for k, value in enumerate(values) if abs(value) < _LARGEST] or [(0.0, 0.0)]
        heights = [value for _, value in points]
        logarithmic = min(heights) > 1 / _LARGEST and max(heights) > 50 * min(heights)
        middle, extent = _span(heights)
        y_range = (min(heights) / 2, max(heights) * 2) if logarithmic else _range(middle, 1.15 * extent or 2)
        last, drawn = max(len(values) - 1, 1), _thinned(points)
        panels.append(
            Panel(index, name, (-0.04 * last, 1.04 * last), y_range, 0.8, drawn, (drawn,), logarithmic=logarithmic)
        )
    return Chart("history", tuple(panels), cut=any(abs(v) >= _LARGEST for values in series.values() for v in values))
