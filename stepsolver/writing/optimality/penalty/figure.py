"""The figure of penalty: the path of the rounds towards the optimum."""

from ....algebra.objective import Objective
from ....errors import StepsolverError
from ....formulas.bridge import from_sympy
from ....optimality.local import KINDS
from ....optimality.penalty.run import Run
from ...extras import require
from ...figures.chart import Marker
from ...figures.naming import label_of
from ...sentences import Passage, Wording
from ..figure import MARKERS, Figure
from ..phrases import Phrases
from .names import Names

say = Wording("penalty/rounds.j2")
_MOST_DRAWN, _MOST_GRAPHS = 12, 4


def figure_of(phrases: Phrases, run: Run) -> Figure:
    program, function, best = phrases.program, run.function, run.solution.best
    if len(program.names) > 2:
        raise StepsolverError("The figure is drawn for one or two variables.")
    if not run.points:
        raise StepsolverError("No round gives a point, so there is no path to draw.")
    require("matplotlib", "The figure")
    from ...figures.rounds import rounds_contours, rounds_graph

    names, drawn = Names(phrases, function), [(k, x) for k, x in enumerate(run.rounds, 1) if x.reached][:_MOST_DRAWN]
    path = [
        (x.reached.x, f"{names.mu} = {phrases.show.given(x.mu)}" if function.plan.factor != 1 else f"k = {k}")
        for k, x in drawn
        if x.reached
    ]
    if phrases.scalar:
        graphs = [Objective(function.formula_at(x.mu, x.multipliers), program.names) for _, x in drawn[:_MOST_GRAPHS]]
        f = Objective(function.f, program.names, program.objective.name)
        inside = [Objective(from_sympy(c.expr), program.names) for c in function.inside]
        chart = rounds_graph(f, graphs, inside, path, best and best.x, function.plan.goal)
    else:
        optimum = best and (best.x, MARKERS[KINDS[function.plan.goal]], label_of(phrases.show, best.x))
        gs = [Objective(from_sympy(g), program.names) for g in program.gs]
        equalities, inequalities = ([gs[i] for i in own] for own in (program.equalities, program.inequalities))
        chart = rounds_contours(program.objective, path, optimum, equalities, inequalities)
    panel = chart.panels[0]
    has_optimum = any(mark.marker is not Marker.DOT for mark in panel.marks)
    caption = say.caption(
        has_optimum=has_optimum,
        is_tinted=bool(panel.feasible),
        has_curve=bool(program.equalities),
        count=_MOST_GRAPHS,
        are_all=len(run.points) <= _MOST_GRAPHS,
    )
    return Figure(chart, Passage(caption))
