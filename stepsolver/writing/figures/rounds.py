"""The figure of a penalty method: its points on the contours of f, or in one variable the graphs that it minimizes."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...algebra.linear import Vector
from ...algebra.objective import Objective
from . import composing
from .chart import XY, Chart, Mark, Marker
from .feasible import extrema_chart
from .labels import Labeller
from .sampling import Window, sample

# A point of the path, with its label in LaTeX.
Stop = tuple[Vector, str]
_SHORTEST_ARROW = 0.06


def rounds_contours(
    objective: Objective,
    path: Sequence[Stop],
    optimum: tuple[Vector, Marker, str] | None,
    equalities: Sequence[Objective],
    inequalities: Sequence[Objective],
) -> Chart:
    points = [*filter(None, [optimum]), *[(x, Marker.DOT, text) for x, text in path]]
    chart = extrema_chart(objective, points, (), equalities, inequalities, (), (), ())
    (panel,) = chart.panels
    window, places = Window(panel.x_range, panel.y_range), [(float(x), float(y)) for (x, y), _ in path]
    moves = [
        (a, b, bool(np.hypot(*np.subtract(*window.to_unit([a, b]))) > _SHORTEST_ARROW)) for a, b in pairwise(places)
    ]
    # The optimum is drawn last, so that the dots that crowd round it do not hide it.
    return chart._replace(panels=(panel._replace(moves=tuple(moves), marks=panel.marks[::-1]),))


def rounds_graph(
    objective: Objective,
    penalized: Sequence[Objective],
    negative: Sequence[Objective],
    path: Sequence[Stop],
    optimum: Vector | None,
    goal: int,
) -> Chart:
    """`objective` is what is minimized. Each of `penalized` is drawn only where all of `negative` are."""
    xs = [float(x[0]) for x, _ in path[: len(penalized)]]
    dots: list[XY] = [(x, float(sample(p, np.array(x)))) for x, p in zip(xs, penalized, strict=True)]
    best: list[XY] = [(float(x), float(sample(objective, np.array(float(x))))) for x in optimum or ()]
    panel = composing.curve_panel(objective, [(x,) for x, _ in (*dots, *best)], None, str)
    heights = [
        *panel.y_range,
        *[y + side * 0.3 * (panel.y_range[1] - panel.y_range[0]) for _, y in dots for side in (0, 1)],
    ]
    window = Window(panel.x_range, (min(heights), max(heights)))
    grid = np.linspace(*panel.x_range, 1500)

    def graph(function: Objective, limits: Sequence[Objective]) -> list[tuple[XY, ...]]:
        ys = sample(function, grid)
        keep = (ys >= window.y_range[0]) & (ys <= window.y_range[1])
        for g in limits:
            keep &= sample(g, grid) < 0
        return list(window.curves(np.column_stack([grid, ys]), keep))

    curves, accents = graph(objective, ()), [curve for p in penalized for curve in graph(p, negative)]
    labeller = Labeller(window, panel.shape, [*dots, *best], [*curves, *accents])
    labels = [labeller.beside(at, text, True) for at, (_, text) in zip(dots, path, strict=False)]
    drawn = panel._replace(
        y_label=("" if goal > 0 else "-") + panel.y_label,
        y_range=window.y_range,
        points=(),
        moves=(),
        curves=tuple(curves),
        accents=tuple(accents),
        marks=(*[Mark(at, Marker.DOT) for at in dots], *[Mark(at, Marker.DOWN) for at in best]),
        labels=tuple(filter(None, labels)),
    )
    return Chart("curve", (drawn,))
