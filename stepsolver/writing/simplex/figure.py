"""The figure in two variables: what it shows, and its caption."""

from collections.abc import Sequence
from fractions import Fraction

from ...errors import StepsolverError
from ...linear.certificates import Optimal, Outcome, Unbounded
from ...linear.listing import corners, open_directions, two_points
from ...linear.program import Vector, dot
from ..extras import require
from ..figures.chart import XY, Chart, Marker
from ..figures.naming import label_of
from ..sentences import Sentence, Wording
from .symbols import Symbols, numbers, reference

say = Wording("simplex/listing.j2")


def _xy(x: Sequence[Fraction]) -> XY:
    return float(x[0]), float(x[1])


def figure_of(symbols: Symbols, outcome: Outcome, path: Sequence[Vector]) -> tuple[Chart, Sentence]:
    program = symbols.program
    if len(program.variables) != 2:
        raise StepsolverError("The figure of a linear program is drawn for two variables.")
    require("matplotlib", "The figure")
    from ..figures.polygon import Line, polygon_chart

    lines = [
        Line(_xy(row.coefficients), float(row.rhs), row.relation, reference(i)) for i, row in enumerate(program.rows)
    ]
    lines += [Line(_xy(row.coefficients), 0, row.relation) for row in program.bounds]
    points = [corner.x for corner in corners(program)]
    best, level = [], None
    if isinstance(outcome, Optimal):
        best = [x for x in points if program.value(x) == program.value(outcome.x)] or [outcome.x]
        level = Line(_xy(program.costs), float(dot(program.costs, outcome.x))) if any(program.costs) else None
    marker = Marker.DOWN if program.goal > 0 else Marker.UP
    marks = [
        (_xy(x), marker if x in best else Marker.DOT, label_of(symbols.show, numbers(x)))
        for x in dict.fromkeys([*best, *points])
    ]
    room, ray = _room(symbols, points), []
    if isinstance(outcome, Unbounded):
        ray = [_xy(outcome.x), _further(outcome.x, outcome.direction, [*map(_xy, points), *room])]
    chart = polygon_chart(symbols.variables, lines, marks, list(map(_xy, path)), level, room, ray)
    (panel,) = chart.panels
    caption = say.caption(
        is_tinted=bool(panel.feasible),
        is_bold=bool(panel.boundaries),
        has_path=len(set(path)) > 1,
        has_ray=bool(ray),
        has_sides=bool(panel.moves) and not (path or ray),
        has_level=bool(panel.accents),
        count=len(best),
    )
    return chart, caption


def _further(x: Vector, way: Vector, shown: Sequence[XY]) -> XY:
    """A point in this direction, at a distance that suits the others."""
    share = (max(abs(entry) for point in shown for entry in point) or 1) / 3 / max(map(abs, way))
    return float(x[0] + share * way[0]), float(x[1] + share * way[1])


def _room(symbols: Symbols, points: Sequence[Vector]) -> list[XY]:
    """Further points that the window must hold: the origin, and some of an open region or of each line."""
    program, room = symbols.program, [(0.0, 0.0)]
    if len(points) < 2:
        room += [_xy(x) for row in program.rows if any(row.coefficients) for x in two_points(row)]
    shown = [*map(_xy, points), *room]
    for way in open_directions(program) if points else ():
        room.append(_further(max(points, key=lambda point: dot(point, way)), way, shown))
    return room
