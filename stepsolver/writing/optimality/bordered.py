"""The second-order test by the bordered Hessian, as sentences."""

from ...optimality.bordered import bordered, with_border
from ...optimality.extremes import Extremes
from ...optimality.local import PointTest, SecondOrder
from ..blocks import ITEM, PARAGRAPH
from ..sentences import Passage, Wording
from .phrases import Phrases

say = Wording("extrema/bordered.j2")


def is_settled_by_border(test: PointTest) -> bool:
    """Its determinant is 0 exactly where that of the Hessian on the tangent directions is."""
    return isinstance(test.finding, SecondOrder) and (test.shape is None or bool(test.shape.all_minors[-1]))


def by_bordered_hessian(phrases: Phrases, found: Extremes) -> Passage:
    program, lagrangian, tex = found.program, found.lagrangian, phrases.tex
    passage, size = Passage(), len(program.names)
    hessian, matrix = program.hessian(lagrangian.expr(program)), None
    if not (program.inequalities or (found.search and found.search.redundant)):
        matrix = tex.matrix(with_border(hessian, list(map(program.gradient, program.gs))))
    passage.add(say.formed(lagrangian=tex.lagrangian, count=len(program.gs), matrix=matrix))
    tested = [(test, bordered(program, lagrangian, test.candidate)) for test in found.tests if test.shape]
    for count in sorted({len(border.binding) for _, border in tested}):
        signs = [(-1) ** count, (-1) ** (count + 1)][:: lagrangian.scale]
        rule = say.by_determinant if size - count == 1 else say.by_minors
        passage.add(
            rule(count=count, signs=signs, orders=list(range(2 * count + 1, size + count + 1)), sense=lagrangian.scale)
        )
    borders = {id(test): border for test, border in tested}
    for test in found.tests:
        point, nature = phrases.points(test.candidate.x), phrases.nature(test.kind)
        start = ITEM if len(found.tested) > 1 else PARAGRAPH
        if test.is_corner:
            passage.add(start, say.by_signs(point=point, nature=nature))
        elif border := borders.get(id(test)):
            is_constant = not any(x.free_symbols for row in (*hessian, *map(program.gradient, program.gs)) for x in row)
            is_same = matrix is not None and (is_constant or len(tested) > 2)
            values = zip(lagrangian.multipliers, test.candidate.multipliers or (), strict=True)
            multipliers = [f"{tex(name)} = {tex(value)}" for name, value in values if len(tested) > 1]
            minors = [[order, tex.signed(minor)] for order, minor in zip(border.orders, border.minors, strict=True)]
            passage.add(
                start,
                say.at_point(
                    point=point,
                    multipliers=multipliers,
                    matrix=None if is_same else border.matrix,
                    minors=minors,
                    nature=nature if is_settled_by_border(test) else None,
                ),
            )
    return passage
