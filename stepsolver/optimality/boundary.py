"""Extremes on a closed and bounded region of the plane: its inside, its edges and its corners, compared."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import sympy

from ..algebra.bounded import is_bounded
from ..algebra.linear import Vector, solve
from ..algebra.region import Region, holds
from ..algebra.terms import collected, derivative_of, factored, terms, without_square, written
from ..algebra.values import rough, value_at
from ..equations import steps as s
from ..equations.derivation import Solver
from ..equations.state import System
from ..errors import Inapplicable, TooHard
from ..formulas.bridge import Sym, size
from ..numbers.number import ZERO, Number, Undefined
from ..records import Record
from .candidates import Candidate, Subproblem, same_point
from .critical import CriticalPoints, critical_points
from .edges import Curve, curves_of
from .extremes import Extremes, by_comparison
from .families import Family
from .lagrangian import lagrangian_for
from .program import Program
from .search import CandidateSearch


class Edge(Record):
    """A stretch of g = 0. It has two `curves` if they are mirror images on which f has one formula."""

    g: Sym
    curves: tuple[Curve, ...]
    critical: CriticalPoints
    # The points that its critical points stand for.
    points: tuple[Vector, ...]


class OnRegion(Record):
    """`inside` is None for a curve. `kinks` are the points inside at which f has no gradient."""

    inside: Subproblem | None
    kinks: tuple[Vector, ...]
    edges: tuple[Edge, ...]
    corners: tuple[Vector, ...]
    found: Extremes
    method: str = "boundary"

    @property
    def is_level(self) -> bool:
        """Whether the region has several edges, and f has one value on all of them."""
        is_constant = all(edge.critical.is_constant for edge in self.edges)
        is_one_value = is_constant and len({edge.critical.formula for edge in self.edges}) == 1
        return is_one_value and self.inside is not None and len(self.edges) > 1

    @property
    def inner_points(self) -> list[Vector]:
        found = self.inside.found if self.inside else []
        return [*[point.x for point in found if isinstance(point, Candidate) and not point.active], *self.kinks]


def on_region(program: Program, goals: tuple[int, ...]) -> OnRegion:
    if len(program.symbols) != 2 or len(program.equalities) > 1:
        raise Inapplicable("it is for two variables on a region or a curve")
    if not (program.is_closed and is_bounded(program.feasible, program.symbols)):
        raise Inapplicable("it needs a region that is closed and bounded, on all of which f is defined")
    searcher = CandidateSearch(program, lagrangian_for(program, goals, False), goals)
    sides, solver = _sides(program), searcher.solver
    corners = _corners(program, solver, sides)
    inside, kinks = (None, []) if program.equalities else _inside(program, searcher, sides)
    edges = [edge for g in sides for edge in _edges(program, solver, g, corners)]
    if not edges:
        raise Inapplicable("the region has no edge")
    region = OnRegion(inside, tuple(kinks), tuple(edges), tuple(corners), by_comparison(program, (), []))
    ends = [curve.at(program, end) for edge in edges for curve in edge.curves for end in _ends(edge.critical)]
    if not corners and all(_passes_its_ends(program, edge) for edge in edges):
        ends = []
    points = [*region.inner_points, *[x for edge in edges for x in edge.points], *corners, *ends]
    families = [x for x in (inside.found if inside else ()) if isinstance(x, Family)]
    families += [_level_edge(program, edge, edges) for edge in edges if edge.critical.is_constant]
    return replace(region, found=by_comparison(program, goals, points, families))


def _ends(critical: CriticalPoints) -> list[Number]:
    return [end for end in (critical.low, critical.high) if end is not None]


def _passes_its_ends(program: Program, edge: Edge) -> bool:
    """Whether it is a whole ellipse, on which f is still changing where the angle starts again."""
    critical = edge.critical
    with suppress(Undefined):
        at_start = {**program.letters, critical.unknown.name: ZERO}
        return edge.curves[0].is_by_angle and 0 not in value_at(critical.derivative, at_start).signs
    return False


def _with_one_square(formula: Sym, curve: Curve) -> Sym:
    """With sin² as 1 − cos², if that is shorter."""
    if not curve.is_by_angle:
        return formula
    sine, cosine = sympy.sin(curve.parameter), sympy.cos(curve.parameter)
    return min(formula, written(without_square(terms(formula), sine, 1 - cosine**2)), key=size)


def _sides(program: Program) -> list[Sym]:
    """The factors that are 0 on the boundary, each once."""
    constraints = Region(program.g_conditions)
    own = [c for c in program.domain if 0 in c.signs and not constraints.shows(c)]
    factors = [x for c in (*program.g_conditions, *own) for x in factored(c.expr).zeros if x.has(*program.symbols)]
    return [x for x in dict.fromkeys(factors) if 0 in program.region.signs(x)]


def _is_feasible(program: Program, x: Vector) -> bool:
    at = rough(program.values(x))
    return all(holds(condition, at) for condition in program.conditions)


def _corners(program: Program, solver: Solver, sides: Sequence[Sym]) -> list[Vector]:
    corners: list[Vector] = []
    for pair in combinations(sides, 2):
        for x in _crossings(program, solver, pair):
            if _is_feasible(program, x) and not any(same_point(x, other) for other in corners):
                corners.append(x)
    return corners


def _crossings(program: Program, solver: Solver, pair: Sequence[Sym]) -> list[Vector]:
    if all(map(program.is_linear, pair)) and not program.letters:
        origin = program.values((ZERO, ZERO))
        rows = tuple(tuple(value_at(derivative_of(g, x), origin) for x in program.symbols) for g in pair)
        x, free = solve(rows, tuple(-value_at(g, origin) for g in pair))
        if x is not None and free:
            raise TooHard
        return [] if x is None else [x]
    equations = tuple(s.Equation(next(solver.moves.labels), g) for g in pair)
    known = program.letters, program.assumptions, program.formula
    found = solver.solve(System(equations, program.symbols, program.domain, *known), brief=True)
    if not found.complete or found.continua or found.provisos:
        raise TooHard
    return list(map(program.point, found.solutions))


def _inside(program: Program, searcher: CandidateSearch, sides: Sequence[Sym]) -> tuple[Subproblem, list[Vector]]:
    smooth, rough_parts = searcher.inside([x for x in program.nonsmooth if x.owner is None and x.expr not in sides])
    kinks = [x for part in rough_parts for x in part.found]
    if not all(part.complete and not part.derivation.provisos for part in (smooth, *rough_parts)):
        raise TooHard
    if any(isinstance(x, Family) for x in kinks):
        raise Inapplicable("f has no gradient along a curve inside the region")
    return smooth, [x.x for x in kinks if isinstance(x, Candidate) and not x.active]


def _edges(program: Program, solver: Solver, g: Sym, corners: Sequence[Vector]) -> Iterator[Edge]:
    # Between two neighbouring corners a curve is feasible throughout, or nowhere.
    stretches: dict[tuple[Sym, Number, Number], list[Curve]] = {}
    for curve in curves_of(program, g):
        for low, high in curve.stretches(program, corners):
            if _passes_through(program, curve, (low + high) / 2):
                formula = _with_one_square(collected(program.f.xreplace(curve.rule)), curve)
                stretches.setdefault((formula, low, high), []).append(curve)
    for (formula, low, high), curves in stretches.items():
        critical = critical_points(program, solver, formula, curves[0].parameter, low, high)
        points = [curve.at(program, value) for value in critical.all for curve in curves]
        yield Edge(g, tuple(curves), critical, tuple(points))


def _passes_through(program: Program, curve: Curve, value: Number) -> bool:
    try:
        return _is_feasible(program, curve.at(program, value if program.letters else value.in_decimals()))
    except Undefined:
        return False


def _level_edge(program: Program, edge: Edge, edges: Sequence[Edge]) -> Family:
    """The feasible points of g = 0, if f has one value on them all."""
    if any(other.g == edge.g and other.critical.formula != edge.critical.formula for other in edges):
        raise TooHard
    low, high = _ends(edge.critical)
    curve = edge.curves[0]
    sample = curve.at(program, (low + high) / 2)
    level = program.value(sample)
    if curve.is_by_angle or curve.limits:
        return Family((), (edge.g,), (), sample, level, False)
    return Family(tuple(s.Assignment(*pair) for pair in curve.rule.items()), (), (), sample, level, False)
