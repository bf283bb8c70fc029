"""Global extrema: attained for a stated reason, shown not to be, or left open."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import islice, product

import sympy

from ..algebra.bounded import has_barriers, is_bounded, is_posynomial, vanishes_at_infinity
from ..algebra.limits import T, growth
from ..algebra.linear import Vector
from ..algebra.points import points_in
from ..algebra.powers import has_lettered_power
from ..algebra.region import Region, holds, simple_between
from ..algebra.smoothness import has_poles, is_smooth
from ..algebra.squares import ruling_part
from ..algebra.terms import FAILURES, by_power, collected, degree, derivative_of, factored, is_zero, simplest, terms
from ..algebra.values import same, value_at
from ..equations.steps import Assignment
from ..formulas.bridge import size
from ..numbers.number import Number
from ..numbers.signs import NEGATIVE, NIL, NONNEGATIVE, POSITIVE, Condition
from . import convexity as cv
from .candidates import Candidate
from .claim import check_point
from .families import Family
from .graphs import Graph, graph_of
from .lagrangian import Lagrangian
from .local import PointTest, evident
from .paths import Path, paths_to_infinity
from .program import MAXIMUM, Program
from .reasons import (
    Attained,
    BetterPoint,
    Bound,
    BoundaryLimit,
    ByParabola,
    Coercive,
    CompactSet,
    Convex,
    ConvexLagrangian,
    Geometric,
    Means,
    MonotoneOutside,
    NoCandidate,
    NotEstablished,
    Optimum,
    Reason,
    Reduced,
    Unbounded,
    VanishesAtInfinity,
)
from .subgradient import by_subgradient

_FAR = 10
_LONGEST_REDUCED = 14


class GlobalTest:
    def __init__(
        self, program: Program, lagrangian: Lagrangian, found: Sequence[Candidate | Family], complete: bool
    ) -> None:
        self.program, self.lagrangian, self.found = program, lagrangian, found
        self.points = [x for x in found if isinstance(x, Candidate)]
        # Whether every value that f takes at a candidate is known.
        self.exhaustive = complete and all(p.exact for p in program.periods) and all(x.f is not None for x in found)

    @cached_property
    def is_compact(self) -> bool:
        program = self.program
        return program.is_closed and is_bounded(program.one_period, program.symbols)

    def _best(self, goal: int) -> Number | None:
        with suppress(*FAILURES):
            values = sorted((x.f for x in self.found if x.f is not None), key=lambda value: not value.exact)
            best = values[0] if values else None
            for value in values[1:]:
                assert best is not None
                best = value if not same(value, best) and (value < best) == (goal > 0) else best
            return best
        return None

    def attained(self, goal: int, both: bool) -> Attained | None:
        """The best candidate with a reason why it is global, from the first argument that succeeds."""
        best = self._best(goal)
        if best is None:
            return self._by_convexity(goal)
        own = [x for x in self.found if x.f is not None and same(x.f, best)]
        points = tuple(x for x in own if isinstance(x, Candidate))
        families = tuple(x for x in own if isinstance(x, Family))
        attempts = [
            self._plainly_convex,
            self._compact,
            self._coercive,
            self._bound,
            self._vanishing,
            self._monotone_outside,
            self._boundary_limit,
        ]
        if both:
            attempts[:2] = attempts[1::-1]
        if not best and not self.program.gs:
            attempts.insert(1, self._bound)
        witnesses = list(points)
        for family in families:
            with suppress(*FAILURES):
                witnesses += filter(
                    None, [check_point(self.program, self.lagrangian, (goal,), family.sample).candidate]
                )
        for attempt in (*attempts, self._convex_otherwise, self._by_parabola, self._by_subgradient):
            with suppress(*FAILURES):
                if (reason := attempt(goal, best, witnesses)) is not None:
                    return Attained(goal, best, points, families, reason)
        return None

    def _by_convexity(self, goal: int) -> Attained | None:
        """Where letters keep the values from being compared. Only a strict proof shows that no other point ties."""
        for point in self.points:
            with suppress(*FAILURES):
                reason = self._convex(goal, point.f, [point])
                if isinstance(reason, Convex | Reduced) and reason.proof.strict:
                    return Attained(goal, point.f, (point,), (), reason)
        return None

    def _regular(self, goal: int, points: Sequence[Candidate]) -> Candidate | None:
        point = next((p for p in points if p.multipliers is not None and goal in p.goals), None)
        return (
            point
            if point and cv.is_convex_set(self.program.domain, self.program.symbols, self.program.assumptions)
            else None
        )

    def _convex(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        program = self.program
        if not self._regular(goal, points):
            return None
        if not all(program.is_linear(program.gs[i]) for i in program.equalities):
            return self._reduced(goal)
        linear = program.region.within(
            *[c for c in program.g_conditions if program.is_linear(c.expr) and c.signs != NIL]
        )
        curved = tuple(i for i in program.inequalities if not program.is_linear(program.gs[i]))
        if not all(cv.prove(program.gs[i], program.symbols, linear, 1) for i in curved):
            return None
        # A maximum of convex functions is plainer as it was typed.
        for f in dict.fromkeys(((program.source or program).f, program.f)):
            if proof := cv.prove(f, program.symbols, linear, goal):
                return Convex(proof, curved)
        return self._reduced(goal) if program.equalities and not curved else None

    @cached_property
    def _graph(self) -> Graph | None:
        """If the feasible set is one over a convex set."""
        graph, given = graph_of(self.program), self.program.assumptions
        return graph if graph and graph.free and cv.is_convex_set(graph.conditions, graph.free, given) else None

    def _reduced(self, goal: int) -> Reduced | None:
        graph = self._graph
        if graph is None or not graph.is_smooth:
            return None
        f = graph.put_into(self.program.f)
        is_simple = degree(f, graph.free) is not None or (len(graph.free) == 1 and size(f) <= _LONGEST_REDUCED)
        proof = is_simple and cv.prove(f, graph.free, self.program.assumptions.within(*graph.conditions), goal)
        return Reduced(graph.assignments, f, proof) if proof else None

    def _plainly_convex(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        """Comparing values is simpler than the minors of a Hessian that varies."""
        reason = self._convex(goal, best, points)
        proof = reason.proof if isinstance(reason, Convex | Reduced) else None
        is_hard = isinstance(proof, cv.ByMinors) and not proof.diagonal and cv.is_regional(proof)
        return (self._compact(goal, best, points) if is_hard else None) or reason

    def _convex_otherwise(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        program, point = self.program, self._regular(goal, points)
        if point is None or point.multipliers is None:
            return None
        multipliers = self.lagrangian.usual(point.multipliers)
        with suppress(*FAILURES):
            if (found := self._geometric(goal, multipliers)) is not None:
                return self._means(goal, point) or found
        if program.gs and all(m.fits(8) for m in multipliers):
            expr = program.f + sum(program.formula(m) * g for m, g in zip(multipliers, program.gs, strict=True))
            if proof := cv.prove(expr, program.symbols, program.region, goal):
                return ConvexLagrangian(point.x, collected(expr), proof)
        return None

    def _means(self, goal: int, point: Candidate) -> Means | None:
        """For a problem that is convex in the logarithms."""
        program = self.program
        if len(program.gs) != 1 or point.active != [0] or has_lettered_power(program.f + program.gs[0]):
            return None
        side = collected(program.gs[0]).as_independent(*program.symbols, as_Add=True)[1]
        side = -side if program.region.signs(side) == NEGATIVE else side
        total, single = (side, collected(program.f)) if goal == MAXIMUM else (collected(program.f), side)
        parts, at = sympy.Add.make_args(total), program.values(point.x)
        if len(parts) < 2 or single.is_Add or not all(same(value_at(x, at), value_at(parts[0], at)) for x in parts):
            return None
        # The product is a power of the single term if all their exponents are in one ratio.
        exponents = [
            [collected(x * derivative_of(y, x) / y) for y in (sympy.Mul(*parts), single)] for x in program.symbols
        ]
        ratios = {a / b if b else None for a, b in exponents}
        is_power = len(ratios) == 1 and (ratio := ratios.pop()) is not None and ratio.is_Rational and ratio > 0
        return (
            Means(tuple(parts))
            if is_power and all(program.region.signs(x) == POSITIVE for x in (*parts, single))
            else None
        )

    def _geometric(self, goal: int, multipliers: Vector) -> Geometric | None:
        program = self.program
        region, variables = program.region, program.symbols
        if not all(region.signs(x) == POSITIVE for x in variables):
            return None
        others = Region(c for c in region.conditions if c.expr in variables or c in program.assumptions.conditions)
        if not all(map(others.shows, program.domain)):
            return None
        for m, g in zip(multipliers, program.gs, strict=True):
            if m and not is_posynomial(goal * m.sign * g, variables, region, 1):
                return None
        linear = all(len(terms(g)) == 2 for g in program.gs)
        if is_posynomial(goal * collected(program.f).as_independent(*variables, as_Add=True)[1], variables, region):
            return Geometric(False, linear)
        for base, count in factored(program.f).powers:
            bent = len(terms(base)) > 1 and count * goal < 0
            if base.free_symbols & set(variables) and (bent or not is_posynomial(base, variables, region)):
                return None
        return Geometric(True, linear) if region.signs(program.f) == POSITIVE else None

    def _compact(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        return CompactSet() if self.exhaustive and self.is_compact else None

    def _coercive(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        program = self.program
        region = program.one_period
        closed = program.is_closed or has_barriers(goal * program.f, program.open_edges, program.feasible)
        if self.exhaustive and closed and is_bounded(region, program.symbols, [goal * program.f]):
            ruling = ruling_part(goal * program.f, program.symbols, True)
            ruling = None if ruling is None or is_zero(goal * ruling - program.f) else goal * ruling
            return Coercive(ruling, not program.is_closed and is_bounded(region, program.symbols))
        return None

    def _bound(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        program = self.program
        if best.fits(8) and program.feasible.signs(goal * (gap := program.f - program.formula(best))) <= NONNEGATIVE:
            span = Region().span(gap) if gap.has(sympy.sin, sympy.cos) and not program.letters else None
            by_sines = span is not None and not (span.low if goal > 0 else span.high)
            typed = not best and program.f.is_Add and program.feasible.is_evident(program.f)
            return Bound(program.f if typed else evident(gap), by_sines)
        return None

    def _vanishing(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        program = self.program
        if self.exhaustive and program.is_closed and best.sign == -goal:
            return VanishesAtInfinity() if vanishes_at_infinity(program.f, program.symbols, program.region) else None
        return None

    def _monotone_outside(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        """The derivative has no zero beyond the outermost candidates, so one point on each side gives its sign."""
        program = self.program
        graph = self._graph
        if not graph or len(graph.free) != 1 or not self.exhaustive or program.periods or not self.points:
            return None
        # In one variable a family is an interval on which f is constant, and its ends are kinks.
        if self.points != self.found and (program.letters or len(program.symbols) > 1):
            return None
        (x,), f, conditions = graph.free, program.f.xreplace(graph.solved), graph.conditions
        found = MonotoneOutside(x, graph.assignments, f)
        if program.letters:
            lone = len(self.points) == 1 and self.points[0].multipliers == ()
            bend = lone and value_at(derivative_of(derivative_of(f, x), x), program.values(self.points[0].x)).sign
            return found if bend == goal else None
        places = sorted((p.x[program.symbols.index(x)] for p in self.points), key=lambda value: value.real)
        for side, end, outer in zip((-1, 1), Region(conditions).ends(x), (places[0], places[-1]), strict=True):
            edge = end and value_at(end.value, {})
            if edge is None or not same(edge, outer):
                at = {x.name: simple_between(edge, outer) if side < 0 else simple_between(outer, edge)}
                if not all(holds(c, at) for c in conditions):
                    return None
                found = replace(found, sides=(*found.sides, (side, outer)))
                slope = value_at(derivative_of(f, x), at).sign
                if not slope and self.points != self.found:
                    found = replace(found, level=(*found.level, side))
                elif slope != goal * side:
                    if end or best.sign == goal or not growth(f.xreplace({x: side * T}), program.assumptions).vanishes:
                        return None
                    found = replace(found, fading=(*found.fading, side))
        return found

    def _by_parabola(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        """Each stationary point of what is left at the vertex is one of f, so there is only one."""
        program = self.program
        is_free = not (program.conditions or program.nonsmooth or program.letters or program.periods)
        if not (is_free and self.exhaustive and len(program.symbols) == 2 and len(self.found) == len(points) == 1):
            return None
        for y, x in (program.symbols[::-1], program.symbols):
            parts = by_power(program.f, y) or {}
            if 2 in parts and set(parts) <= {0, 1, 2} and program.region.signs(goal * parts[2]) == POSITIVE:
                vertex = simplest(-parts.get(1, sympy.S.Zero) / (2 * parts[2]))
                rest = simplest(program.f.xreplace({y: vertex}))
                bend = value_at(derivative_of(derivative_of(rest, x), x), program.values(points[0].x))
                if bend.sign == goal and is_smooth(program.f, program.region):
                    return ByParabola(Assignment(y, vertex), x, rest)
        return None

    def _by_subgradient(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        corners = (by_subgradient(self.program, goal, point.x) for point in points if point.multipliers is None)
        return next(filter(None, corners), None)

    def _boundary_limit(self, goal: int, best: Number, points: Sequence[Candidate]) -> Reason | None:
        program = self.program
        edges = [c for c in program.domain if 0 not in c.signs]
        closure = program.assumptions.within(
            *[Condition(c.expr, c.signs | NIL) for c in program.domain], *program.g_conditions
        )
        continuous = all(0 in c.signs or closure.shows(c) for c in program.natural_domain)
        continuous = continuous or not any(map(has_poles, (program.f, *program.gs)))
        if not (self.exhaustive and edges and continuous and is_bounded(closure, program.symbols)):
            return None
        levels = set()
        for edge, _ in edges:
            x = next((x for x in program.symbols if set(by_power(edge, x) or {}) - {0} == {1}), None)
            if x is None or not program.is_linear(edge):
                return None
            levels.add(collected(program.f.xreplace({x: collected(x - edge / derivative_of(edge, x))})))
        if len(levels) > 1 or (level := levels.pop()).free_symbols:
            return None
        return BoundaryLimit(value_at(level, {})) if (value_at(level, {}) - best).sign == goal else None

    @cached_property
    def samples(self) -> list[Vector]:
        """Feasible points."""
        program = self.program
        own = Region(program.conditions)
        drawn = map(program.point, islice(points_in(own, program.symbols, program.letters), 4))
        return [*drawn, *[x.x if isinstance(x, Candidate) else x.sample for x in self.found]]

    def _departures(self) -> Iterator[Path]:
        bases = (
            [x for x in self.samples if all(entry.fits(4) for entry in x)][:2]
            if self.program.domain or self.program.gs
            else []
        )
        with suppress(*FAILURES):
            yield from paths_to_infinity(self.program, bases)

    def missing(self, goals: Sequence[int], tests: Sequence[PointTest]) -> dict[int, Optimum]:
        """For the goals that are not shown to be attained."""
        found: dict[int, Optimum] = {}
        ruled_out = [goal for goal in goals if self._is_ruled_out(goal, tests)]
        seen = []
        if goals and not self.is_compact:
            for path in self._departures():
                seen.append(path)
                if -path.sign in goals:
                    found.setdefault(-path.sign, Unbounded(-path.sign, path))
                if all(goal in found or (goal in ruled_out and len(seen) > 8) for goal in goals):
                    break
        for goal in goals:
            if goal not in found:
                found[goal] = (
                    NoCandidate(goal) if goal in ruled_out else self._better_point(goal, seen) or NotEstablished(goal)
                )
        return found

    def _is_ruled_out(self, goal: int, tests: Sequence[PointTest]) -> bool:
        return self.exhaustive and len(self.points) == len(self.found) and all(goal in t.excluded for t in tests)

    def _better_point(self, goal: int, paths: Sequence[Path]) -> BetterPoint | None:
        program, best = self.program, self._best(goal)
        if not self.exhaustive or best is None:
            return None
        for x in self._trials(paths):
            with suppress(*FAILURES):
                at = program.values(x)
                if all(holds(c, at) for c in program.conditions):
                    value = program.value(x)
                    if not same(value, best) and (value < best) == (goal > 0):
                        return BetterPoint(goal, x, value)
        return None

    def _trials(self, paths: Sequence[Path]) -> Iterator[Vector]:
        yield from self.samples
        program = self.program
        for x, side in product(program.symbols[:3], (1, -1)):
            far = Region([*program.conditions, Condition(side * x - _FAR, NONNEGATIVE)])
            order = sorted(program.symbols, key=lambda y: y != x)
            yield from map(program.point, islice(points_in(far, order, program.letters), 2))
        for t in (2, 10, 100):
            for path in paths[:30]:
                with suppress(*FAILURES):
                    yield tuple(value_at(entry, {**self.program.letters, T.name: Number(t)}) for entry in path.x)
