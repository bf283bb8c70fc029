"""The hessian command on a function in pieces: its convexity, and its Taylor polynomial."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ..algebra.linear import Vector
from ..algebra.objective import Objective
from ..algebra.terms import FAILURES, is_zero
from ..algebra.values import same
from ..formulas.bridge import to_sympy
from ..numbers.signs import NIL
from . import convexity as cv
from .cells import Cell, cells_of, is_continuous, joins_of, region_of
from .curvature import ByCells, Finding, NotDecided, Proved, Refuted, Study
from .moduli import checked_cells, has_cases
from .program import Program
from .refutation import Chord, Witness, chords, witnesses
from .taylor import NoTaylor, Taylor, expand


def study_pieces(program: Program) -> Study:
    cells = checked_cells(program)
    return Study((), _finding(program, cells), tuple(cells))


def _finding(program: Program, cells: Sequence[Cell]) -> Finding:
    symbols, region = program.symbols, program.feasible
    if cv.is_convex_set(program.conditions, symbols, program.assumptions):
        for sign in (1, -1):
            by_cells = _by_cells(program, cells, sign)
            by_rule = None if has_cases(program.objective.expr) else cv.prove(program.f, symbols, region, sign)
            if by_cells and (by_cells.strict or not by_cells.sign or not by_rule):
                return by_cells
            if by_rule:
                return Proved(by_rule)
    found: dict[int, Witness | Chord] = {}
    for cell in cells:
        assert cell.formula
        for witness in witnesses(program.sym(cell.formula), symbols, region_of(program, cell), {}):
            if len(witness.refutes) == 2:
                return Refuted((witness,))
            found = dict.fromkeys(witness.refutes, witness) | found
    joins = list(dict.fromkeys(c.expr for cell in cells for c in cell.bounds))
    for chord in chords(lambda at: program.value(program.point(at)), symbols, region, {}, joins):
        if len(found) == 2:
            break
        if isinstance(chord, Chord):
            found = dict.fromkeys(chord.refutes, chord) | found
    shown = tuple(found[sign] for sign in (1, -1) if sign in found)
    return Refuted(shown) if len(found) == 2 else NotDecided((), shown)


def _by_cells(program: Program, cells: Sequence[Cell], sign: int) -> ByCells | None:
    with suppress(*FAILURES):
        joins, proofs = joins_of(program, cells), []
        for cell in cells:
            assert cell.formula
            if not (proof := cv.prove(program.sym(cell.formula), program.symbols, region_of(program, cell), sign)):
                return None
            proofs.append(proof)
        if all(join.bend_signs <= {0, sign} for join in joins) and is_continuous(program, cells, joins):
            is_affine = all(not proof.sign for proof in proofs) and all(join.bend_signs == NIL for join in joins)
            is_strict = len(program.symbols) == 1 and all(proof.strict for proof in proofs)
            return ByCells(0 if is_affine else sign, is_strict, tuple(proofs), tuple(joins))
    return None


def expand_pieces(program: Program, x: Vector, order: int) -> Taylor | NoTaylor:
    """The pieces that meet at the point must all give the same polynomial, also those outside a stated region."""
    with suppress(*FAILURES):
        near = [cell for cell in cells_of(Program(program.objective, (), None)) if cell.adjoins(program.values(x))]
        pieces = [Program(Objective(cell.formula, program.names), (), None) for cell in near if cell.formula]
        found = [expand(piece, x, order) for piece in pieces]
        polynomials = [one for one in found if isinstance(one, Taylor)]
        if found and len(polynomials) == len(found):
            first, *others = polynomials
            differences = (to_sympy(first.taylor) - to_sympy(other.taylor) for other in others)
            if same(first.f, program.value(x)) and all(map(is_zero, differences)):
                return replace(first, piece=pieces[0].f, on_a_join=bool(others))
            # A cell between straight joins does come up to each point of its edge.
            return NoTaylor(None, on_a_join=all(program.is_linear(c.expr) for cell in near for c in cell.bounds))
    return NoTaylor(None)
