"""The figure of extrema: what it shows, and its caption."""

from contextlib import suppress
from typing import NamedTuple

from ...algebra.linear import Vector
from ...algebra.objective import Objective
from ...algebra.terms import FAILURES
from ...algebra.values import value_at
from ...formulas.bridge import Sym, from_sympy
from ...formulas.expression import comparison, whole
from ...formulas.pieces import Pieces
from ...numbers.number import ZERO
from ...optimality.boundary import OnRegion
from ...optimality.budget import budget_of
from ...optimality.extremes import Extremes
from ...optimality.local import KINDS, Kind, PointTest
from ...optimality.methods import ByMultipliers, BySubstitution, Working
from ...optimality.program import Program
from ...optimality.reasons import Attained
from ..extras import require
from ..figures.chart import Chart, Marker
from ..figures.naming import label_of
from ..sentences import Passage, Wording
from .phrases import Phrases

say = Wording("extrema/figure.j2")
MARKERS = {
    Kind.MINIMUM: Marker.DOWN,
    Kind.MAXIMUM: Marker.UP,
    Kind.SADDLE: Marker.CROSS,
    Kind.INCONCLUSIVE: Marker.RING,
}
# In digits and signs; and in decimal places.


class Figure(NamedTuple):
    chart: Chart
    caption: Passage


def figure_of(phrases: Phrases, working: Working) -> Figure:
    require("matplotlib", "The figure")
    from ..figures.feasible import Contact, extrema_chart

    found, program = working.found, working.found.program
    inner = working.smaller if isinstance(working, BySubstitution) else working
    is_classified = isinstance(inner, ByMultipliers) and (inner.found.needs_test or "test" in phrases.options.given)
    is_classified = is_classified or bool(found.claim)

    def function(expr: Sym) -> Objective:
        return Objective(from_sympy(expr), program.names)

    def marker(test: PointTest) -> Marker:
        is_tested = is_classified and any(test is other for other in found.tested)
        return MARKERS[test.kind] if is_tested or found.is_best(test.candidate) else Marker.DOT

    # The optima come first, so that theirs are the labels that find room.
    tests = sorted(found.tests, key=lambda test: not found.is_best(test.candidate))
    if found.is_shown_directly:
        tests = [test for test in tests if marker(test) is not Marker.DOT]
    if isinstance(working, OnRegion) and working.is_level:
        tests = [test for test in tests if test.candidate.x not in working.corners]
    points = [(test.candidate.x, marker(test), label_of(phrases.show, test.candidate.x)) for test in tests]
    if found.claim and not points:
        points = [(found.claim.x, Marker.RING, label_of(phrases.show, found.claim.x))]
    others = [test.family.sample for test in found.families]
    if (budget := budget_of(program, found.goals)) is not None and program.is_linear(g := program.gs[budget]):
        # A budget line is drawn from axis to axis.
        origin = program.values((ZERO, ZERO))
        across, up = (-value_at(g, origin) / value_at(price, origin) for price in program.gradient(g))
        others += [(across, ZERO), (ZERO, up)]
    bounds = [program.gs[i] for i in program.inequalities]
    bounds += [-min(c.signs) * c.expr for c in program.strict if len(c.signs) == 1]
    bounds += [
        -c.expr
        for c in program.domain
        if c.expr.is_Symbol and c not in program.strict and -1 not in c.signs and program.gs
    ]
    ends = (
        [end and value_at(end.value, {}) for end in program.feasible.ends(*program.symbols)] if phrases.scalar else []
    )
    contacts = []
    is_level = isinstance(working, OnRegion) and working.is_level
    for x, active in () if phrases.scalar or is_level else _contacts(found):
        # Only a page with multipliers speaks of gradients.
        named = [
            (program.gs[i] * (-1 if found.lagrangian.turned and i in program.inequalities else 1), phrases.tex.g(i))
            for i in active
        ]
        named = [(program.f, phrases.names["f"]), *named] if named else []
        arrows = [
            (tuple(value_at(y, program.values(x)) for y in program.gradient(g)), f"\\nabla {name}") for g, name in named
        ]
        contacts.append(Contact(x, arrows))
    chart = extrema_chart(
        _on_its_domain(program, program.objective),
        points,
        others if points or others or any(end is not None for end in ends) else [(ZERO,) * len(program.names)],
        [_on_its_domain(program, function(program.gs[i])) for i in program.equalities],
        list(map(function, bounds)),
        [function(zero) for test in found.families for zero in test.family.zeros[:1]],
        contacts,
        ends,
    )
    extrema = [test for test in tests if marker(test) in (Marker.DOWN, Marker.UP)]
    touched = [test.kind.sense for test in extrema if any(test.candidate.x == contact.x for contact in contacts)]
    are_global = all(found.is_best(test.candidate) for test in extrema)
    spread = [x.goal for x in found.optima if isinstance(x, Attained) and x.families]
    caption = _caption(phrases, chart, sorted(set(touched)), are_global)
    return Figure(chart, Passage(caption, *[say.along_a_curve(sense=sense) for sense in spread if not phrases.scalar]))


def _on_its_domain(program: Program, function: Objective) -> Objective:
    """x^0.4 has values at negative x too, but the page does not use them."""
    if not program.conventions:
        return function
    tests = [comparison(expr, signs, whole(0)) for expr, signs in program.conventions]
    return Objective(Pieces("cases", [function.expr], [tests]), program.names, function.name)


def _contacts(found: Extremes) -> list[tuple[Vector, list[int]]]:
    """A point of each optimum that lies on a constraint, with the constraints whose gradients balance that of f."""
    program, contacts = found.program, []
    best = [x.points[0] for x in found.optima if isinstance(x, Attained) and x.points]
    for point in best or [test.candidate for test in found.tests if test.kind in (Kind.MINIMUM, Kind.MAXIMUM)][:2]:
        if any(not value_at(g, program.values(point.x)) for g in program.gs) and not _is_stationary(program, point.x):
            contacts.append((point.x, [i for i, multiplier in enumerate(point.multipliers or ()) if multiplier]))
    return contacts


def _is_stationary(program: Program, x: Vector) -> bool:
    """No contour need pass through such a point."""
    with suppress(*FAILURES):
        return not any(value_at(slope, program.values(x)) for slope in program.gradient(program.f))
    return False


def _caption(phrases: Phrases, chart: Chart, touched: list[int], are_global: bool) -> Passage:
    panel, program = chart.panels[0], phrases.program
    markers = {mark.marker for mark in panel.marks}
    kinds = [kind for kind, marker in MARKERS.items() if marker in markers]
    senses = [kind.sense for kind in kinds if kind in KINDS.values()]
    marks = [say.marks(nature=phrases.nature(kind)) for kind in kinds if kind not in KINDS.values()]
    dots = sum(mark.marker is Marker.DOT for mark in panel.marks)
    marks += [say.marks(nature="other" if dots > 1 else "one other")] if dots else []
    counts = [sum(mark.marker is MARKERS[KINDS[sense]] for mark in panel.marks) for sense in senses]
    return Passage(
        say.subject(is_tinted=bool(panel.feasible), has_curve=bool(program.equalities) and not phrases.scalar),
        say.triangles(senses=senses, are_global=are_global, counts=counts) if senses else None,
        *marks,
        say.contact(has_arrows=bool(panel.moves), senses=touched) if panel.accents and touched else None,
        say.shaded() if panel.shaded else None,
    )
