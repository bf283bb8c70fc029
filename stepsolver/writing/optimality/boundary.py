"""The inside, the edges and the corners of a region, as sentences."""

from collections.abc import Sequence

from ...algebra.linear import Vector
from ...algebra.terms import collected, factored
from ...algebra.univariate import Solved
from ...algebra.values import value_at
from ...equations import steps as s
from ...numbers.functions import call, constant
from ...optimality.boundary import Edge, OnRegion
from ...optimality.candidates import Candidate, Infeasible, Subproblem, same_point
from ...optimality.families import Family
from ..blocks import ITEM, PARAGRAPH
from ..maths.measure import WIDEST_PIECE, is_wider
from ..sentences import Passage, Sentence, Wording
from .interval import derived_zeros, in_factors, kinks, stationary_ends
from .phrases import Phrases
from .steps import StepWriter
from .values import values_down

say = Wording("extrema/boundary.j2")


class RegionWriter:
    def __init__(self, phrases: Phrases, region: OnRegion) -> None:
        self._phrases, self._tex, self._region, self._program = phrases, phrases.tex, region, region.found.program

    def working(self) -> Passage:
        region, goals = self._region, self._region.found.goals
        passage = Passage(say.exist(sense=goals[0] if len(goals) == 1 else None, is_curve=region.inside is None))
        if region.inside:
            passage.add(PARAGRAPH, say.inside(), self._inside(region.inside))
            passage.add(say.kinks(points=self._phrases.points(*region.kinks)) if region.kinks else None)
            passage.add(PARAGRAPH, say.edges(count=len(region.edges)))
        # Cases are the items of a list, so an edge that has them cannot be one.
        has_cases = any(
            isinstance(x.critical.working, s.Derivation) and x.critical.working.branches for x in region.edges
        )
        for edge in region.edges:
            passage.add(None if len(region.edges) == 1 else PARAGRAPH if has_cases else ITEM, self._edge(edge))
        points = [test.candidate for test in region.found.tests]
        if region.is_level:
            inner = [point for point in points if any(same_point(point.x, x) for x in region.inner_points)]
            values = [say.value_inside(point=self._phrases.points(p.x), value=self._tex.sized(p.f)) for p in inner]
            return Passage(passage, PARAGRAPH, say.level(value=self._tex(region.edges[0].critical.formula)), *values)
        places = [self._place(point.x) for point in points] if region.inside else []
        return Passage(
            passage,
            PARAGRAPH,
            self._ends(points),
            values_down(self._phrases, points, places),
        )

    def _ends(self, points: Sequence[Candidate]) -> Passage:
        region = self._region
        named = [*region.inner_points, *region.kinks, *region.corners, *[x for e in region.edges for x in e.points]]
        ends = [point.x for point in points if not any(same_point(point.x, x) for x in named)]
        is_round = len(region.edges) == 1 and region.edges[0].curves[0].is_by_angle
        return Passage(
            say.ends_too(points=self._phrases.points(*ends), count=len(ends)) if ends else None,
            say.corners_too() if region.corners else None,
            say.no_ends() if is_round and not (ends or region.corners) else None,
        )

    def _place(self, x: Vector) -> Sentence:
        if any(same_point(x, corner) for corner in self._region.corners):
            return say.at_corner()
        if any(same_point(x, point) for point in self._region.inner_points):
            return say.in_region()
        return say.on_edge() if len(self._region.edges) > 1 else say.on_boundary()

    def _inside(self, inside: Subproblem) -> Sentence | Passage:
        program, phrases, tex = self._program, self._phrases, self._tex
        partials = list(zip(inside.equations, program.objective.partials, strict=True))
        names = [phrases.partial(phrases.names["f"], i) for i in (0, 1)]
        for name, (equation, written) in zip(names, partials, strict=True):
            if not equation.expr.free_symbols and equation.expr != 0:
                return say.never_stationary(partial=f"{name} = {tex(written)}")
        sides = [
            f"{name} = {tex.state(e.label, written)} = 0" for name, (e, written) in zip(names, partials, strict=True)
        ]
        outcomes = [outcome for _, outcome in inside.outcomes]
        is_linear = all(program.is_linear(equation.expr) for equation in inside.equations)
        if is_linear and len(outcomes) == 1 and isinstance(only := outcomes[0], Candidate | Infeasible):
            return say.solved_at_once(equations=sides, point=self._located([only]))

        def ending(end: s.Reached | s.Continuum) -> Sentence | None:
            if isinstance(end, s.Continuum):
                outcome = inside.outcome(end)
                if not isinstance(outcome, Family):
                    return say.none_inside()
                return say.family(points=phrases.family(outcome), value=tex.sized(program.value(outcome.sample)))
            found = [inside.outcome(x) for x in end.solutions if x.broken is None]
            points = [x for x in found if isinstance(x, Candidate | Infeasible)]
            return say.gives(points=self._located(points)) if points else say.none_inside()

        numbered = phrases.numbered(zip(sides, [equation.label for equation in inside.equations], strict=True))
        derivation = inside.derivation
        ends = [part.end for part in derivation.walk()]
        used = [c for step in derivation.all_steps if isinstance(step, s.Deduction) for c in step.reading.nonzero]
        used += [*derivation.refusals, *[end.condition for end in ends if isinstance(end, s.Refused)]]
        strict = [c for c in used if any(c.expr in factored(g).zeros for g in program.gs)]
        return Passage(
            say.strictly_inside(conditions=phrases.conditions(strict)) if strict else None,
            say.stationary(),
            numbered,
            StepWriter(phrases).derivation(derivation, ending),
            None
            if any(isinstance(end, s.Reached | s.Continuum) for end in ends)
            else Passage(PARAGRAPH if derivation.branches else None, say.so_none()),
        )

    def _located(self, points: Sequence[Candidate | Infeasible]) -> Sentence:
        """With whether each lies inside the region, on its boundary or outside."""
        groups: dict[str, list[Vector]] = {"inside": [], "boundary": [], "outside": []}
        for point in points:
            groups["outside" if isinstance(point, Infeasible) else "boundary" if point.active else "inside"].append(
                point.x
            )
        clauses = [
            say.lying(points=self._phrases.points(*xs), count=len(xs), place=place)
            for place, xs in groups.items()
            if xs
        ]
        return say.located(clauses=clauses)

    def _edge(self, edge: Edge) -> Passage:
        phrases, tex, critical, curve = self._phrases, self._tex, edge.critical, edge.curves[0]
        assert critical.low is not None and critical.high is not None
        if len(edge.curves) == 2:
            ((x, value),) = curve.rule.items()
            centre = collected((value + edge.curves[1].rule[x]) / 2)
            equations = [f"{tex((x - centre) ** 2)} = {tex(collected((value - centre) ** 2))}"]
        else:
            equations = [f"{tex(x)} = {tex(value)}" for x, value in curve.rule.items()]
        extent = f"{tex(critical.low)} \\le {tex(critical.unknown)} \\le {tex(critical.high)}"
        shape = None
        if not critical.derivative.free_symbols:
            shape = {-1: "falling", 0: "constant", 1: "rising"}[value_at(critical.derivative, {}).sign]
        opening = say.edge(
            equations=equations, extent=extent, formula=tex(critical.formula), shape=shape, put=self._put(edge)
        )
        if shape or critical.is_constant:
            return Passage(opening)
        if not isinstance(critical.working, Solved):
            working = Passage(say.derivative_is_zero(), derived_zeros(phrases, critical), kinks(phrases, critical))
            return Passage(opening, working, self._points_of(edge))
        forms = [tex(critical.derivative), *in_factors(phrases, critical)]
        if not critical.zeros:
            zeros = say.not_zero(forms=forms, ends=tex.roots(critical.unknown, stationary_ends(critical)))
        else:
            is_all = len(critical.zeros) == len(critical.working.roots) and not critical.working.through
            zeros = say.zero_at(forms=forms, roots=tex.roots(critical.unknown, critical.zeros), is_all=is_all)
        return Passage(opening, zeros, kinks(phrases, critical), self._points_of(edge))

    def _put(self, edge: Edge) -> str | None:
        """f with the formula of a slanting or curved edge put in, if that is short."""
        curve, tex = edge.curves[0], self._tex
        if len(edge.curves) > 1 or curve.is_by_angle or not any(value.is_Add for value in curve.rule.values()):
            return None
        put = self._phrases.show.written(self._program.objective.expr, {x.name: tex(y) for x, y in curve.rule.items()})
        return None if is_wider(put, WIDEST_PIECE) or sorted(put) == sorted(tex(edge.critical.formula)) else put

    def _points_of(self, edge: Edge) -> Passage:
        """With the cosine and the sine of each angle that is no simple part of a turn."""
        phrases, angles, waves = self._phrases, edge.critical.all, None
        if edge.curves[0].is_by_angle and not all((angle / constant("pi")).rational for angle in angles):
            pairs = [(call("cos", angle), call("sin", angle)) for angle in angles]
            waves = say.waves(
                angle=self._tex(edge.critical.unknown),
                cosines=[self._tex(cosine) for cosine, _ in pairs],
                sines=[self._tex(sine) for _, sine in pairs],
            )
        return Passage(waves, say.gives(points=phrases.points(*edge.points)) if edge.points else None)
