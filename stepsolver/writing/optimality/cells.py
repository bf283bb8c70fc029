"""A function in pieces as sentences: the derivatives of each piece, and why the whole is convex."""

from collections.abc import Sequence

from ...algebra.objective import Objective
from ...algebra.values import value_at
from ...optimality.cells import Cell, Join
from ...optimality.convexity import Affine
from ...optimality.curvature import ByCells
from ...optimality.monotony import Monotony
from ...optimality.program import Program
from ..blocks import ITEM, PARAGRAPH
from ..maths.formulas import RELATION_TEX
from ..sentences import Passage, Sentence, Wording
from .convexity import argue
from .parametric import range_of
from .phrases import Phrases, infinity

say = Wording("hessian/pieces.j2")


def where(phrases: Phrases, cell: Cell) -> list[str]:
    return phrases.tex.conditions(cell.bounds)


def derivatives_by_cell(phrases: Phrases, cells: Sequence[Cell]) -> Passage:
    program, tex = phrases.program, phrases.tex
    passage = Passage(say.by_pieces(count=len(cells)))
    for cell in cells:
        assert cell.formula
        f = program.sym(cell.formula)
        gradient = [tex.neat(entry) for entry in program.gradient(f)]
        hessian: Sentence | str | None = None
        if not program.is_linear(f):
            rows = program.hessian(f)
            hessian = tex.neat(rows[0][0]) if phrases.scalar else phrases.hessian(rows, phrases.names["f"])
        piece = say.piece(
            conditions=where(phrases, cell),
            formula=tex.neat(f),
            gradient=phrases.show.vector(gradient),
            hessian=hessian,
        )
        passage.add(ITEM if len(cells) > 1 else None, piece)
    return Passage(passage, PARAGRAPH, say.not_on_joins() if len(cells) > 1 else None)


def by_cells(phrases: Phrases, cells: Sequence[Cell], finding: ByCells) -> Passage:
    program, passage = phrases.program, Passage()
    for cell, proof in zip(cells, finding.proofs, strict=True):
        assert cell.formula
        if not isinstance(proof, Affine):
            piece = Program(Objective(cell.formula, program.names, program.objective.name), program.stated, None)
            own = Phrases(phrases.posed._replace(program=piece), phrases.options)
            passage.add(say.on_piece(conditions=where(phrases, cell), proof=argue(own, proof, opens=False)))
    if linear := sum(isinstance(proof, Affine) for proof in finding.proofs):
        passage.add(say.linear_pieces(count=linear, are_all=linear == len(cells)))
    if finding.joins:
        passage.add(PARAGRAPH, say.continuous())
        for join in finding.joins:
            passage.add(ITEM if len(finding.joins) > 1 else None, at_join(phrases, join))
    if len(cells) == 1 and not linear:
        return passage
    return Passage(
        passage, PARAGRAPH, say.so_whole(sense=finding.sign, strict=finding.strict, has_joins=bool(finding.joins))
    )


def at_join(phrases: Phrases, join: Join) -> Sentence:
    program, tex = phrases.program, phrases.tex
    if phrases.scalar:
        formulas = [program.sym(cell.formula) for cell in join.cells if cell.formula]
        left, right = (value_at(program.gradient(f)[0], program.values(join.sample)) for f in formulas)
        return say.slopes(point=phrases.points(join.sample), left=tex(left), right=tex(right), agree=join.bend == 0)
    is_signed = join.bend != 0 and len(join.bend_signs) < 3
    bend = tex.neat(join.bend) + (f" {RELATION_TEX[join.bend_signs]} 0" if is_signed else "")
    normal = phrases.show.vector(list(map(tex, program.gradient(join.gap))))
    sides = [where(phrases, cell) for cell in join.cells]
    return say.across(
        join=tex.zero_of(join.gap),
        normal=normal,
        bend=bend,
        is_level=join.bend == 0,
        sides=sides if max(map(len, sides)) > 1 else [],
    )


def candidates_by_cell(phrases: Phrases, found: Monotony) -> Passage:
    tex, passage = phrases.tex, Passage(say.by_pieces(count=len(found.cells)))
    for one in found.cells:
        zeros = phrases.points(*[(x,) for x in one.stationary]) if one.stationary else None
        about = {"conditions": where(phrases, one.cell), "formula": tex.neat(one.f), "slope": tex.neat(one.slope)}
        passage.add(
            ITEM if len(found.cells) > 1 else None, say.stationary(**about, zeros=zeros, is_level=one.slope == 0)
        )
    joins, ends = (phrases.points(*[(x,) for x in own]) if own else None for own in (found.joins, found.ends))
    return Passage(passage, PARAGRAPH, say.further(joins=joins, ends=ends, count=len(found.joins) + len(found.ends)))


def moves_of(phrases: Phrases, found: Monotony) -> Passage:
    """With the values at the candidates, which are then compared."""
    x, tex = phrases.names["variables"][0], phrases.tex
    passage = Passage()
    if len(found.moves) > 1:
        rises, falls, stays = (
            [range_of(phrases, x, stretch) for stretch, own in found.moves if own == sign] for sign in (1, -1, 0)
        )
        passage.add(say.moves(rises=rises, falls=falls, stays=stays))
    for end, side, reached in found.limits:
        place = infinity(side) if end is None else tex(end)
        passage.add(
            say.tends(place=place, value=infinity(reached.sign) if reached.value is None else tex(reached.value))
        )
    return passage
