"""The page of extrema, part by part. templates/extrema/page.j2 sets the parts under their headings."""

from typing import Any

from ...optimality.extremes import Extremes
from ...optimality.local import Kind
from ...optimality.reasons import Attained
from ..blocks import PARAGRAPH
from ..sentences import Passage
from .answer import answer
from .candidates import CandidateWriter
from .conditions import ConditionWriter
from .local import LocalWriter
from .optima import OptimumWriter
from .phrases import Phrases


def extrema_names(phrases: Phrases, found: Extremes) -> dict[str, Any]:
    """The parts are written in the page's order, since equations are numbered as they are met."""
    conditions, local, optima = (
        ConditionWriter(phrases, found),
        LocalWriter(phrases, found),
        OptimumWriter(phrases, found),
    )
    working = Passage()
    if found.claim:
        working.add(conditions.system(), PARAGRAPH, conditions.claim(found.claim))
    elif found.search:
        working.add(conditions.system(), CandidateWriter(phrases, conditions, found, found.search).all())
    if found.infeasible:
        working.add(PARAGRAPH, optima.infeasible(found.infeasible))

    is_tested = found.needs_test or (found.tests and "test" in phrases.options.given)
    classification = Passage(local.points() if is_tested else None)
    if found.families and not found.all_best:
        classification.add(local.families())

    # Of a given point, only what it is shown to be is said.
    shown = [optimum for optimum in found.optima if isinstance(optimum, Attained) or not found.claim]
    values = local.values() if shown and not (is_tested or found.claim) else None
    return phrases.template_names(
        sense=found.goals[0] if len(found.goals) == 1 else None,
        domain=phrases.domain(),
        working=working,
        classification=classification if classification.parts else None,
        optima=Passage(values, optima.reasons(shown)) if shown else None,
        optimum_count=len(shown),
        marks=[phrases.nature(kind) for kind in Kind if any(test.kind is kind for test in found.tests)],
        answer=answer(phrases, found),
    )
