"""An override copied before an option existed would word that option's runs wrongly, so it is refused by name."""

from collections.abc import Iterator

import jinja2

from ...descent.directions.cg import uses_change
from ...descent.records import Problem
from ...errors import StepsolverError
from .overrides import how_to_renew, overriding_source


def check_overrides(environment: jinja2.Environment, problem: Problem) -> None:
    for template, word in _needs(problem):
        source, path = overriding_source(environment, template)
        # One that builds on ours has today's wording from there.
        if source and word not in source and "default/" not in source:
            raise StepsolverError(f"{path} has no wording for this method or option. {how_to_renew(template)}")


def _needs(problem: Problem) -> Iterator[tuple[str, str]]:
    """Each template that must know of something in this problem, with a word by which it shows that it does."""
    options = problem.options
    if uses_change(options):
        yield "solve/directions/cg.j2", "options.beta"
    if options.own["fallback"] or problem.method.resets_matrix:
        yield "solve/direction.j2", "it.reversed"
    if options.own["fallback"]:
        yield "solve/summary.j2", "options.fallback"
        yield "shared/searches/fixed.j2", "line.replaced"
    if options.schedule:
        yield "solve/problem.j2", "takes_full_steps"
        yield "solve/directions/marquardt.j2", "step_at"
        for template in ("solve/solution.j2", "classroom/entry.j2", "classroom/marks.j2"):
            yield template, "search_template"
    if not problem.watches_gradient:
        for template in ("solve/setup.j2", "solve/iteration.j2", "solve/findings.j2", "shared/point.j2"):
            yield template, "watches_gradient"
    if problem.method.is_direct:
        for template in ("solve/solution.j2", "solve/problem.j2", "solve/summary.j2", "classroom/marks.j2"):
            yield template, "is_direct"
    if options.stop in ("error", "relative-step"):
        for template in ("solve/problem.j2", "solve/summary.j2", "shared/point.j2"):
            yield template, "relative-step"
    if problem.is_search_from_start:
        for template in ("shared/searches/narrowing.j2", "shared/searches/three_points.j2"):
            yield template, "from_start"
