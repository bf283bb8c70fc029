"""The figure of an extrema problem: contours or the graph of f, the constraints, and the points found."""

from collections.abc import Sequence

import numpy as np

from ...algebra.linear import Vector
from ...algebra.objective import Objective
from . import composing, sampling
from .chart import XY, Chart, Curves, Mark, Marker
from .labels import Labeller
from .sampling import Surface, Window, sample

_MOST_LABELS = 12
_FARTHEST = 1e100


def extrema_chart(
    objective: Objective,
    points: Sequence[tuple[Vector, Marker, str]],
    others: Sequence[Vector],
    equalities: Sequence[Objective],
    inequalities: Sequence[Objective],
    curves: Sequence[Objective],
) -> Chart:
    """The window also holds `others`. `curves` are 0 along the families of candidates."""
    points = [point for point in points if all(abs(float(x)) < _FARTHEST for x in point[0])]
    if len(objective.variables) == 1:
        return _graph(objective, points, others)
    places = [(float(x), float(y)) for (x, y), _, _ in points]
    shown = [*places, *[(float(x), float(y)) for x, y in others]] or [(0.0, 0.0)]
    window, shape = composing.window_round([*shown, *_extent(shown, equalities or curves, inequalities)])
    boundaries = _zeros([*equalities, *inequalities, *curves], window)
    labeller = Labeller(window, shape, places, boundaries)
    labels = [labeller.beside(at, text, True) for at, (_, _, text) in zip(places[:_MOST_LABELS], points, strict=False)]
    panel = composing.contour_panel(objective, window, shape, places[:6], labeller)._replace(
        feasible=sampling.feasible_region(window, inequalities),
        boundaries=boundaries,
        marks=tuple(Mark(at, marker) for at, (_, marker, _) in zip(places, points, strict=True)),
        labels=tuple(filter(None, labels)),
    )
    return Chart("contours", (panel,))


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


def _graph(objective: Objective, points: Sequence[tuple[Vector, Marker, str]], others: Sequence[Vector]) -> Chart:
    (panel,) = composing.trials_chart(objective, [*[x for x, _, _ in points], *others], None).panels
    xs = np.array([float(x[0]) for x, _, _ in points])
    places = [(float(x), float(y)) for x, y in zip(xs, sample(objective, xs), strict=True)]
    labeller = Labeller(Window(panel.x_range, panel.y_range), panel.shape, places, panel.curves)
    labels = [labeller.beside(at, text, True) for at, (_, _, text) in zip(places[:_MOST_LABELS], points, strict=False)]
    marks = tuple(Mark(at, marker) for at, (_, marker, _) in zip(places, points, strict=True))
    return Chart("curve", (panel._replace(points=(), marks=marks, labels=tuple(filter(None, labels))),))
