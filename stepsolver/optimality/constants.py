"""The constants of strong convexity and of smoothness: the bounds of the Hessian's eigenvalues over the region."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import islice

import sympy

from ..algebra.asymptotes import limit
from ..algebra.limits import growth
from ..algebra.linear import Matrix, Vector, determinant, eigenvalues
from ..algebra.objective import Objective
from ..algebra.points import points_in
from ..algebra.region import Region, holds
from ..algebra.smoothness import is_smooth
from ..algebra.terms import FAILURES, degree, is_zero, simplest
from ..algebra.values import Values, value_at
from ..errors import TooHard
from ..formulas.bridge import Sym, from_sympy
from ..formulas.expression import comparison, whole
from ..numbers.number import ZERO, Number
from ..numbers.signs import NEGATIVE, NIL, POSITIVE
from ..records import Record
from . import convexity as cv
from .candidates import Candidate
from .cells import Cell, Join, cells_of, is_continuous, joins_of, region_of
from .curvature import Convexity, Study
from .lagrangian import lagrangian_for
from .paths import Path, paths_to_infinity
from .program import MAXIMUM, MINIMUM, Program
from .refutation import trial_points
from .search import CandidateSearch

_MOST_POINTS, _MOST_PATHS = 6, 40


class End(Record):
    """A bound of a function of one variable. `value` is None if infinite; so is `place`, on this `side`.

    `side` is 0 where the bound is attained, at `place`.
    """

    value: Number | None
    place: Number | None
    side: int = 0


class Span(Record):
    """The infimum and the supremum of a diagonal entry of the Hessian."""

    axis: int
    entry: Sym
    low: End
    high: End


class Spectrum(Record):
    """The infimum and supremum of the eigenvalues on one cell. None is infinite, or else not known."""

    cell: Cell
    low: Number | None
    high: Number | None


class Constant(Spectrum):
    """The Hessian is the same throughout."""

    eigenvalues: Vector


class Diagonal(Spectrum):
    """Each entry holds only its own variable."""

    spans: tuple[Span, ...]


class AtPoint(Record):
    """The Hessian is least here (`sign` 1) or greatest (−1): its difference from that elsewhere is semidefinite."""

    x: Vector
    hessian: Matrix
    eigenvalue: Number
    sign: int


class Singular(Record):
    x: Vector
    hessian: Matrix


class AlongPath(Record):
    """A diagonal entry of the Hessian tends to 0 or to infinity."""

    axis: int
    path: Path


class NotConvex(Record):
    pass


class Jump(Record):
    """f is not continuous."""


class Bound(Record):
    """`value` is the constant, and None where it is shown not to exist."""

    value: Number | None
    reason: tuple[Spectrum, ...] | AtPoint | Singular | AlongPath | NotConvex | Join | Jump


class Constants(Record):
    """Each is None if it is not established."""

    strong_convexity: Bound | None
    smoothness: Bound | None


def constants(program: Program, study: Study) -> Constants:
    if cv.has_no_interior(program.feasible, program.symbols):
        # The Hessian also speaks of directions that leave such a region.
        return Constants(None, None)
    proof = study.proof
    is_convex = proof is not None and proof.sign >= 0
    is_not_convex = study.convexity is Convexity.NEITHER or (proof is not None and proof.sign < 0)
    lowest = Bound(None, NotConvex()) if is_not_convex else None
    highest, spectra = None, None
    if not cv.is_convex_set(program.conditions, program.symbols, program.assumptions):
        return Constants(lowest, None)
    with suppress(*FAILURES):
        cells = list(study.cells) or cells_of(program)
        with suppress(*FAILURES):
            spectra = tuple(_spectrum(program, cell) for cell in cells)
        if spectra and is_convex:
            lowest = Bound(_least([x.low for x in spectra]), spectra)
        joins = joins_of(program, cells)
        if not is_continuous(program, cells, joins):
            highest = Bound(None, Jump())
        elif kink := next((join for join in joins if _is_kink(program, join)), None):
            highest = Bound(None, kink)
        elif spectra and all(join.bend_signs == NIL for join in joins):
            ends = [end for x in spectra for end in (x.low, x.high)]
            sizes = [abs(end) for end in ends if end is not None]
            highest = Bound(max(sizes) if len(sizes) == len(ends) else None, spectra)
            if not lowest and not any(x.low is None for x in spectra):
                lowest = Bound(_least([x.low for x in spectra]), spectra)
    if not study.cells and is_smooth(program.f, cv.interior(program.feasible, program.symbols)):
        lowest = lowest or _lowest(program)
        highest = highest or _highest(program, proof.sign if proof else 0)
    return Constants(lowest, highest)


def _least(values: Sequence[Number | None]) -> Number | None:
    """If it is positive."""
    known = [value for value in values if value is not None]
    return min(known) if len(known) == len(values) and min(known) > 0 else None


def _is_kink(program: Program, join: Join) -> bool:
    return bool(value_at(join.bend, program.values(join.sample)))


def _at(matrix: Sequence[Sequence[Sym]], at: Values) -> Matrix:
    return tuple(tuple(value_at(simplest(entry), at) for entry in row) for row in matrix)


def _spectrum(program: Program, cell: Cell) -> Spectrum:
    assert cell.formula
    f, region = program.sym(cell.formula), region_of(program, cell)
    hessian = program.hessian(f)
    if not is_smooth(f, region) or not any(True for _ in points_in(region, program.symbols, {})):
        raise TooHard
    if not any(entry.free_symbols for row in hessian for entry in row):
        values = tuple(root.value for root in eigenvalues(_at(hessian, {})))
        return Constant(cell, values[0], values[-1], values)
    is_diagonal = all(is_zero(entry) for i, row in enumerate(hessian) for entry in row[:i])
    # The bounds of a variable are then just those of the region's shadow on its axis.
    is_plain = all(map(program.is_linear, [c.expr for c in region.conditions])) or all(
        len(c.expr.free_symbols) == 1 and degree(c.expr, program.symbols) for c in region.conditions
    )
    if not (is_diagonal and is_plain):
        raise TooHard
    spans = tuple(_span(axis, hessian[axis][axis], x, region) for axis, x in enumerate(program.symbols))
    lows, highs = (
        [x.value for x in ends if x.value is not None] for ends in zip(*[(x.low, x.high) for x in spans], strict=True)
    )
    return Diagonal(
        cell, min(lows) if len(lows) == len(spans) else None, max(highs) if len(highs) == len(spans) else None, spans
    )


def _span(axis: int, entry: Sym, x: Sym, region: Region) -> Span:
    entry = simplest(entry)
    if not entry.free_symbols:
        level = End(value_at(entry, {}), None)
        return Span(axis, entry, level, level)
    ends = [end and value_at(end.value, {}) for end in region.ends(x)]
    bounds = [
        comparison(from_sympy(x - end.value), signs, whole(0))
        for end, signs in zip(region.ends(x), (POSITIVE, NEGATIVE), strict=True)
        if end
    ]
    inner, goals = Program(Objective(from_sympy(entry), [x.name]), bounds, None), (MINIMUM, MAXIMUM)
    searcher = CandidateSearch(inner, lagrangian_for(inner, goals, False), goals)
    subproblems = searcher.search().subproblems
    points = [found for subproblem in subproblems for found in subproblem.found]
    if not all(one.complete for one in subproblems) or not all(period.exact for period in inner.periods):
        raise TooHard
    if not all(isinstance(point, Candidate) for point in points) or len(inner.domain) > len(inner.strict):
        raise TooHard
    finite = [End(point.f, point.x[0]) for point in points if isinstance(point, Candidate)]
    infinite = {}
    for side, end in () if inner.periods else zip((-1, 1), ends, strict=True):
        reached = limit(entry, x, end, side)
        if reached.value is None:
            infinite[reached.sign] = End(None, end, side)
        else:
            finite.append(End(reached.value, end, 0 if _is_included(region, x, end) else side))
    finite.sort(key=lambda end: (end.value or ZERO).real)
    highest = [end for end in finite if end.value == finite[-1].value]
    return Span(axis, entry, infinite.get(-1) or finite[0], infinite.get(1) or highest[0])


def _is_included(region: Region, x: Sym, end: Number | None) -> bool:
    """Only an interval's own end is known to be."""
    is_interval = all(c.expr.free_symbols == {x} for c in region.conditions if c.expr.has(x))
    return end is not None and is_interval and all(holds(c, {x.name: end}) for c in region.conditions if c.expr.has(x))


def _simple_points(program: Program) -> Iterator[Values]:
    return islice(points_in(program.feasible, program.symbols, {}), _MOST_POINTS)


def _at_a_point(program: Program, sign: int) -> Iterator[AtPoint]:
    hessian, symbols = program.hessian(program.f), program.symbols
    for at in _simple_points(program):
        with suppress(*FAILURES):
            matrix = _at(hessian, at)
            if all(entry.rational for row in matrix for entry in row):
                terms = [
                    program.formula(entry) * x * y / 2
                    for x, row in zip(symbols, matrix, strict=True)
                    for y, entry in zip(symbols, row, strict=True)
                ]
                if cv.prove(program.f - sympy.Add(*terms), symbols, program.feasible, sign):
                    yield AtPoint(program.point(at), matrix, eigenvalues(matrix)[0 if sign > 0 else -1].value, sign)


def _paths(program: Program) -> Iterator[AlongPath]:
    for axis, row in enumerate(program.hessian(program.f)):
        with suppress(*FAILURES):
            if (entry := simplest(row[axis])).free_symbols:
                conditions = [
                    *program.stated,
                    *[comparison(from_sympy(c.expr), c.signs, whole(0)) for c in program.natural_domain],
                ]
                inner = Program(Objective(from_sympy(entry), program.names), conditions, None)
                bases = [program.point(at) for at in islice(_simple_points(inner), 2)]
                yield from (AlongPath(axis, path) for path in islice(paths_to_infinity(inner, bases), _MOST_PATHS))


def _lowest(program: Program) -> Bound | None:
    hessian = program.hessian(program.f)
    for at in islice(trial_points(program.feasible, program.symbols, {}, []), _MOST_POINTS):
        with suppress(*FAILURES):
            inside = all(holds(c, at) for c in program.conditions)
            if inside and (value := determinant(matrix := _at(hessian, at))).exact and not value:
                return Bound(None, Singular(program.point(at), matrix))
    for found in _at_a_point(program, 1):
        return Bound(_least([found.eigenvalue]), found)
    for along in _paths(program):
        with suppress(*FAILURES):
            if growth(along.path.f, Region()).vanishes:
                return Bound(None, along)
    return None


def _highest(program: Program, sign: int) -> Bound | None:
    """`sign` is 1 if f is convex, and −1 if concave."""
    if along := next((along for along in _paths(program) if along.path.sign), None):
        return Bound(None, along)
    for found in _at_a_point(program, -sign) if sign else ():
        return Bound(abs(found.eigenvalue), found)
    return None
