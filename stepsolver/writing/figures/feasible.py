"""The figure of an extrema problem: contours or the graph of f, the constraints, and the points found."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ...algebra.linear import Vector
from ...algebra.objective import Objective
from ...numbers.number import Number
from . import composing, sampling
from .chart import XY, Chart, Curves, Label, Mark, Marker
from .labels import Labeller
from .sampling import Surface, Window, sample

_MOST_LABELS, _FEW_POINTS = 12, 4
_FARTHEST = 1e100
# As shares of the window's width.
_OBJECTIVE_ARROW, _CONSTRAINT_ARROW, _RING = 0.18, 0.11, 0.22

# How far from the middle an arrow may end.
_ROOM_FOR_A_NAME = 0.42
_THINNEST, _ROUND_ENOUGH = 2, 3


class Contact(NamedTuple):
    """An optimum on a constraint, with the gradients there and their names. That of f is the first."""

    x: Vector
    gradients: Sequence[tuple[Vector, str]]


def extrema_chart(
    objective: Objective,
    points: Sequence[tuple[Vector, Marker, str]],
    others: Sequence[Vector],
    equalities: Sequence[Objective],
    inequalities: Sequence[Objective],
    curves: Sequence[Objective],
    contacts: Sequence[Contact],
    ends: Sequence[Number | None],
) -> Chart:
    """The window also holds `others`. `curves` are 0 along the families of candidates. `ends` are an interval's."""
    points = [point for point in points if all(abs(float(x)) < _FARTHEST for x in point[0])]
    if len(objective.variables) == 1:
        return _graph(objective, points, others, ends)
    places = [(float(x), float(y)) for (x, y), _, _ in points]
    shown = [*places, *[(float(x), float(y)) for x, y in others]] or [(0.0, 0.0)]
    shown += _extent(shown, equalities or curves, inequalities)
    # Equal scales matter only where angles do.
    window, shape = composing.window_round(shown) if contacts else composing.window_round(shown, _THINNEST)
    if places and not (equalities or inequalities or curves):
        window, shape = _window_by_curvature(objective, places)
    tips = [end for contact in contacts for _, end, _ in _arrows(contact, window, shape)]
    if tips and (np.abs(window.to_unit(tips) - 0.5) > _ROOM_FOR_A_NAME).any():
        window, shape = composing.window_round([*shown, *tips])
    window = _off_the_axes(objective, window, [*places, *tips] or shown)
    boundaries = _feasible_zeros([*(equalities or inequalities), *curves], inequalities, window)
    boundaries = boundaries or _zeros([*equalities, *inequalities], window)
    touching = [(float(x), float(y)) for (x, y), _ in contacts]
    levels = [float(sample(objective, *np.array(at))) for at in touching]
    accents = tuple(curve for level in Surface(objective, window).contours(levels) for curve in level) if levels else ()
    arrows = [arrow for contact in contacts for arrow in _arrows(contact, window, shape)]
    labeller = Labeller(window, shape, places, [*boundaries, *[arrow[:2] for arrow in arrows]])
    labels = [labeller.at_tip(*arrow) for arrow in arrows]
    labels += _labels(labeller, places, points)
    peaks = [at for at, (_, marker, _) in zip(places, points, strict=True) if marker in (Marker.UP, Marker.DOWN)]
    through = [at for at in places[:6] if at not in peaks and at not in touching]
    rings = [level for at in peaks[:4] if at not in touching for level in _level_round(objective, window, at)]
    panel = composing.contour_panel(
        objective, window, shape, through, labeller, levels, rings, are_thinned=True
    )._replace(
        feasible=sampling.feasible_region(window, inequalities, objective) if not equalities else (),
        boundaries=boundaries,
        accents=accents,
        moves=tuple((start, end, True) for start, end, _ in arrows),
        marks=tuple(Mark(at, marker) for at, (_, marker, _) in zip(places, points, strict=True)),
        labels=tuple(filter(None, labels)),
    )
    return Chart("contours", (panel,))


def _window_by_curvature(objective: Objective, places: Sequence[XY]) -> tuple[Window, float]:
    """With the scales unequal only where the contours round the points would be long and thin."""
    x, y = np.transpose(places)
    reach = float(np.abs(places).max()) or 1
    h, middle = reach / 100, 2 * sample(objective, x, y)
    across = np.abs(sample(objective, x + h, y) + sample(objective, x - h, y) - middle).sum()
    up = np.abs(sample(objective, x, y + h) + sample(objective, x, y - h) - middle).sum()
    ratio = float(np.sqrt(across / up)) if 0 < up < np.inf and 0 < across < np.inf else 1
    stretch = 1 if 1 / _ROUND_ENOUGH < ratio < _ROUND_ENOUGH else min(max(ratio, 1 / 50), 50) ** 0.75
    squeezed = [(u, v / stretch) for u, v in places]
    window, shape = composing.window_round([*squeezed, *_extent(squeezed, (), ())])
    return Window(window.x_range, (window.y_range[0] * stretch, window.y_range[1] * stretch)), shape


def _off_the_axes(objective: Objective, window: Window, shown: Sequence[XY]) -> Window:
    """Moved so that it does not reach past an axis on which f has a pole, if all that it shows is on one side."""
    ranges, middle = [window.x_range, window.y_range], np.mean(shown, axis=0)
    for axis, (low, high) in enumerate(ranges):
        on_axis = np.where(np.arange(2) == axis, 0, middle)
        is_pole = not abs(sample(objective, *on_axis)) < _FARTHEST
        if is_pole and low < 0 <= min(point[axis] for point in shown):
            ranges[axis] = ((high - low) / 1000, (high - low) * 1.001)
    return Window(*ranges)


def _feasible_zeros(functions: Sequence[Objective], inequalities: Sequence[Objective], window: Window) -> Curves:
    """Of the curves on which these are 0, the parts that the inequalities allow."""
    curves: list[tuple[XY, ...]] = []
    for curve in _zeros(functions, window):
        points = window.along(curve)
        keep = np.ones(len(points), bool)
        for g in inequalities:
            # A curve is traced only to the eye, so it may stray just outside.
            keep &= np.min([sample(g, *(points + shift).T) for shift in window.hairs], axis=0) <= 0
        curves += [curve] if keep.all() else window.curves(points, keep)
    return tuple(curves)


def _level_round(objective: Objective, window: Window, at: XY) -> list[float]:
    """A round level whose contour circles an extremum closely."""
    angles = np.linspace(0, 2 * np.pi, 24)
    wide, tall = (_RING * (high - low) for low, high in (window.x_range, window.y_range))
    height = float(sample(objective, *np.array(at)))
    gaps = sample(objective, at[0] + wide * np.cos(angles), at[1] + tall * np.sin(angles)) - height
    if not (np.isfinite(gaps).all() and ((gaps > 0).all() or (gaps < 0).all())):
        return []
    gap = float(gaps[np.argmin(np.abs(gaps))])
    return [round(height + gap, -int(np.floor(np.log10(abs(gap) / 2))))]


def _labels(
    labeller: Labeller, places: Sequence[XY], points: Sequence[tuple[Vector, Marker, str]]
) -> list[Label | None]:
    return [
        labeller.beside(at, text, True) or (labeller.over_lines(at, text) if len(places) <= _FEW_POINTS else None)
        for at, (_, _, text) in zip(places[:_MOST_LABELS], points, strict=False)
    ]


def _arrows(contact: Contact, window: Window, shape: float) -> Iterator[tuple[XY, XY, str]]:
    """Of fixed lengths, so that parallel ones show apart. With unequal scales a gradient would look askew."""
    wide, tall = (high - low for low, high in (window.x_range, window.y_range))
    start = np.array([float(x) for x in contact.x])
    for place, (gradient, name) in enumerate(contact.gradients if np.isclose(tall / wide, shape) else ()):
        way = np.array([float(x) for x in gradient])
        if length := np.hypot(*way):
            end = start + way / length * wide * (_CONSTRAINT_ARROW if place else _OBJECTIVE_ARROW)
            yield (float(start[0]), float(start[1])), (float(end[0]), float(end[1])), name


def _zeros(functions: Sequence[Objective], window: Window) -> Curves:
    return tuple(curve for g in functions for curve in Surface(g, window).contours([0])[0])


def _extent(shown: Sequence[XY], equalities: Sequence[Objective], inequalities: Sequence[Objective]) -> list[XY]:
    """The corners of a box round the feasible set, if that is bounded; else a little room round the points."""
    low, high = np.min(shown, axis=0), np.max(shown, axis=0)
    middle, reach = (low + high) / 2, max(*(high - low), *np.abs(high), *np.abs(low)) or 1
    for scale in (4, 30):
        window = Window(*[(float(x - scale * reach), float(x + scale * reach)) for x in middle])
        for outlines in (sampling.feasible_region(window, inequalities), _zeros(equalities, window)):
            if outlines:
                drawn = np.concatenate(outlines)
                if (np.abs(window.to_unit(drawn) - 0.5) < 0.48).all():
                    return [(float(x), float(y)) for x, y in (drawn.min(axis=0), drawn.max(axis=0))]
    room = reach * (0.5 if len(shown) == 1 else 0.1)
    # Constraints are often those of a quadrant, whose corner should show.
    return [(float(x), float(y)) for x, y in (low - room, high + room)] + ([(0.0, 0.0)] if inequalities else [])


def _graph(
    objective: Objective,
    points: Sequence[tuple[Vector, Marker, str]],
    others: Sequence[Vector],
    ends: Sequence[Number | None],
) -> Chart:
    shown = [float(x[0]) for x in (*[x for x, _, _ in points], *others, *[(end,) for end in ends if end is not None])]
    low, high = (side * np.inf if end is None else float(end) for side, end in zip((-1, 1), ends, strict=True))
    if np.isfinite(low) != np.isfinite(high):
        # Some of the open side is shown too.
        shown.append(1.3 * max(shown) - 0.3 * low if np.isfinite(low) else 1.3 * min(shown) - 0.3 * high)
    panel = composing.curve_panel(objective, [(x,) for x in shown], None, str, (low, high))
    xs = np.array([float(x[0]) for x, _, _ in points])
    places = [(float(x), float(y)) for x, y in zip(xs, sample(objective, xs), strict=True)]
    labels = _labels(Labeller(Window(panel.x_range, panel.y_range), panel.shape, places, panel.curves), places, points)
    marks = tuple(Mark(at, marker) for at, (_, marker, _) in zip(places, points, strict=True))
    return Chart("curve", (panel._replace(points=(), moves=(), marks=marks, labels=tuple(filter(None, labels))),))
