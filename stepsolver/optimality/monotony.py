"""A function of one variable in pieces: where each is stationary, and which way f moves between candidates."""

from contextlib import suppress
from itertools import pairwise

from ..algebra.asymptotes import Limit, limit
from ..algebra.region import holds, simple_between
from ..algebra.stretches import Stretch
from ..algebra.terms import FAILURES, is_zero, simplest
from ..algebra.univariate import distinct
from ..algebra.values import same, value_at
from ..formulas.bridge import Sym
from ..numbers.number import Number
from ..records import Record
from .cells import Cell, cells_of, end_of
from .extremes import Extremes


class OnCell(Record):
    """`stationary` are the zeros of the `slope` inside it, unless that is 0 throughout."""

    cell: Cell
    f: Sym
    slope: Sym
    stationary: tuple[Number, ...]


class Monotony(Record):
    """`moves` cover the interval, each with the sign of f′. `limits` are those at the ends that do not belong to it."""

    cells: tuple[OnCell, ...]
    joins: tuple[Number, ...]
    ends: tuple[Number, ...]
    moves: tuple[tuple[Stretch, int], ...]
    limits: tuple[tuple[Number | None, int, Limit], ...]
    # Kinks of the moduli at which f has none, as where two pieces cross under a third.
    needless: tuple[Number, ...]


def monotony(found: Extremes) -> Monotony | None:
    """From the candidates of the function with moduli. None where those are not all known."""
    program = found.program.source
    if program is None or len(program.symbols) > 1 or program.letters or program.equalities:
        return None
    if not found.complete or found.periods or found.claim or found.infeasible or found.withdrawn:
        return None
    with suppress(*FAILURES):
        (x,), cells = program.symbols, cells_of(program)
        bounds = [c.expr for c in (*program.conditions, *[c for cell in cells for c in cell.bounds])]
        if not all(map(found.program.is_linear, bounds)) or program.feasible.pieces_of(x) != 1:
            return None
        low, high = (end and value_at(end.value, {}) for end in program.feasible.ends(x))
        ends = [
            end for end in (low, high) if end is not None and all(holds(c, {x.name: end}) for c in program.conditions)
        ]
        joins = [end for cell in cells[:-1] if (end := end_of(program, cell, 1)) is not None]
        inner = [t.candidate.x[0] for t in found.tests if not any(same(t.candidate.x[0], y) for y in (*joins, *ends))]
        studied, needless = [], []
        for cell in cells:
            assert cell.formula
            f = program.sym(cell.formula)
            slope, own = simplest(program.gradient(f)[0]), [y for y in inner if cell.adjoins({x.name: y})]
            needless += [y for y in own if value_at(slope, {x.name: y})]
            studied.append(OnCell(cell, f, slope, () if is_zero(slope) else tuple(y for y in own if y not in needless)))
        moves = []
        for a, b in pairwise([low, *distinct([*joins, *[y for y in inner if y not in needless]]), high]):
            at = {x.name: simple_between(a, b)}
            slope = next(one.slope for one in studied if one.cell.adjoins(at))
            moves.append((Stretch(a, b), value_at(slope, at).sign))
        outer = ((low, -1, studied[0]), (high, 1, studied[-1]))
        limits = [(end, side, limit(one.f, x, end, side)) for end, side, one in outer if end is None or end not in ends]
        return Monotony(tuple(studied), tuple(joins), tuple(ends), tuple(moves), tuple(limits), tuple(needless))
    return None
