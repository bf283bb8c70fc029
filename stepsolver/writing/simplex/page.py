"""The page of simplex. templates/simplex/page.j2 sets these parts under their headings."""

from types import SimpleNamespace
from typing import Any

from ...linear.sensitivity import Sensitivity
from ...linear.solution import Solution
from ...linear.tableau import own_objective
from ..sentences import Passage
from . import listing, outcomes, setup
from .runs import Part, RunWriter, say
from .sensitivity import sensitivity_working
from .symbols import Symbols


def posed_names(symbols: Symbols, **page: object) -> dict[str, Any]:
    letters = {"w": symbols.w, "big": symbols.big, "t": symbols.t, "has_free": 0 in symbols.program.signs}
    return symbols.names | {"page": SimpleNamespace(question=setup.question(symbols), **letters, **page)}


def simplex_names(symbols: Symbols, found: Solution, ranges: Sensitivity | None) -> dict[str, Any]:
    run, own, writer = found.run, own_objective(found.run.form), None
    if found.corners is not None:
        parts = listing.graphical_parts(symbols, found.corners, found.outcome)
    elif found.bases is not None:
        parts = [_standard(setup.standard_form(symbols, own, False))]
        parts += listing.basic_parts(symbols, found.bases, found.outcome)
    else:
        writer = RunWriter(symbols, run)
        parts = [_standard(setup.standard_form(symbols, own._replace(big=run.phases[0].objective.big), True))]
        parts += [*writer.parts(), Part(say.conclusion(), writer.conclusion(found.optima))]
    further = [Part(say.sensitivity(), sensitivity_working(symbols, run, writer, ranges))] if ranges else []
    answer = outcomes.answer(symbols, found.outcome, found.optima)
    has_phases = found.is_by_tableau and run.phases[0].number == 1
    return posed_names(symbols, parts=parts, further=further, answer=answer, has_phases=has_phases)


def _standard(body: Passage) -> Part:
    return Part(say.standard_form(), body)
