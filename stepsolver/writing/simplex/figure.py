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
    chart = polygon_chart(symbols.variables, lines, marks, list(map(_xy, path)), level, _room(symbols, outcome, points))
    (panel,) = chart.panels
    caption = say.caption(
        is_tinted=bool(panel.feasible),
        is_bold=bool(panel.boundaries),
        has_path=len(set(path)) > 1,
        has_level=bool(panel.accents),
        count=len(best),
    )
    return chart, caption


def _room(symbols: Symbols, outcome: Outcome, points: Sequence[Vector]) -> list[XY]:
    """Further points that the window must hold: the origin, and some of an open region or of each line."""
    program, room = symbols.program, [(0.0, 0.0)]
    if isinstance(outcome, Unbounded):
        room.append(_xy(outcome.x))
    if len(points) < 2:
        room += [_xy(x) for row in program.rows if any(row.coefficients) for x in two_points(row)]
    reach = max(abs(entry) for x in (*map(_xy, points), *room) for entry in x) or 1
    for way in open_directions(program) if points else ():
        x, share = max(points, key=lambda point: dot(point, way)), reach / 3 / max(map(abs, way))
        room.append((float(x[0] + share * way[0]), float(x[1] + share * way[1])))
    return room
