"""The page of extrema, part by part. templates/extrema/page.j2 sets the parts under their headings."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ...formulas.bridge import from_sympy
from ...optimality.boundary import OnRegion
from ...optimality.extremes import Extremes
from ...optimality.interval import OnInterval
from ...optimality.methods import BySubstitution, Working
from ...optimality.monotony import Monotony, monotony
from ...optimality.reasons import Attained, NotEstablished
from ...reading.program import Posed
from ..blocks import PARAGRAPH
from ..sentences import Passage, Scoped, Sentence, Wording
from .answer import AnswerWriter
from .boundary import RegionWriter
from .candidates import CandidateWriter
from .cells import candidates_by_cell, moves_of
from .conditions import ConditionWriter
from .directions import fritz_john_at, fritz_john_at_optima, improving
from .interval import interval_working
from .local import LocalWriter
from .optima import OptimumWriter
from .phrases import Phrases, once
from .values import values_across

say = Wording("extrema/substitution.j2")
# In characters of LaTeX.
_LONGEST_PUT = 120


class Parts(NamedTuple):
    working: Passage
    classification: Passage | None = None
    optima: Passage | None = None
    optimum_count: int = 0
    # Whether the page has looked at every candidate, so that it shows where else an optimum is not.
    compares_all: bool = True


def posed_names(phrases: Phrases, goals: Sequence[int], **page: object) -> dict[str, Any]:
    options = phrases.options
    method = options.method if "method" in options.given else None
    usual = {"sense": goals[0] if len(goals) == 1 else None, "asked_method": method, "direction": None}
    return phrases.template_names(**usual | page)


def conditions_names(phrases: Phrases, found: Extremes) -> dict[str, Any]:
    return posed_names(phrases, found.goals, domain=phrases.domain(), working=ConditionWriter(phrases, found).system())


def extrema_names(phrases: Phrases, working: Working, caption: Passage | None) -> dict[str, Any]:
    by_pieces = None if phrases.options.given & {"method", "test", "lagrangian"} else monotony(working.found)
    if by_pieces and by_pieces.needless:
        tests = tuple(test for test in working.found.tests if test.candidate.x[0] not in by_pieces.needless)
        working = replace(working, found=replace(working.found, tests=tests))
    parts = _by_pieces(phrases, working.found, by_pieces) if by_pieces else _parts(phrases, working)
    is_classified = working.found.is_to_classify if by_pieces else parts.classification is not None
    writer = AnswerWriter(phrases, working, is_classified, parts.compares_all)
    return _counted(working.found) | posed_names(
        phrases,
        working.found.goals,
        method=getattr(working, "method", None),
        domain=Passage() if by_pieces else phrases.domain(),
        is_linear_program=_is_linear_program(working.found),
        caption=caption,
        improving=improving(phrases, working.found),
        answer=writer.answer(),
        **parts._asdict(),
    )


def _is_linear_program(found: Extremes) -> bool:
    program = found.program
    is_plain = not (found.claim or program.letters or program.strict or program.source) and len(program.names) > 1
    return is_plain and bool(program.inequalities) and all(map(program.is_linear, (program.f, *program.gs)))


def _counted(found: Extremes) -> dict[str, bool]:
    return {"has_one_candidate": len(found.tests) == 1 and not (found.families or found.periods)}


def _parts(phrases: Phrases, working: Working) -> Parts:
    if isinstance(working, BySubstitution):
        return _by_substitution(phrases, working)
    if isinstance(working, OnRegion):
        return Parts(RegionWriter(phrases, working).working())
    if isinstance(working, OnInterval):
        shown = [] if working.is_closed else _settled(working.found)
        reasons = Passage(OptimumWriter(phrases, working.found, False).reasons(shown)) if shown else None
        return Parts(interval_working(phrases, working), None, reasons, len(shown))
    return _by_multipliers(phrases, working.found)


def _by_pieces(phrases: Phrases, found: Extremes, pieces: Monotony) -> Parts:
    """In one variable, the way that f moves between the candidates settles everything."""
    points = sorted((test.candidate for test in found.tests), key=lambda point: point.x[0].real)
    moves = None if len(pieces.ends) == 2 else moves_of(phrases, pieces)
    return Parts(
        Passage(candidates_by_cell(phrases, pieces), PARAGRAPH, moves, PARAGRAPH, values_across(phrases, points))
    )


def _settled(found: Extremes) -> list[Any]:
    """The answer names what is left open. Of a given point, only what it is shown to be is said."""
    return [x for x in found.optima if isinstance(x, Attained) or not (found.claim or isinstance(x, NotEstablished))]


def _by_multipliers(phrases: Phrases, found: Extremes) -> Parts:
    """The parts are written in the page's order, since equations are numbered as they are met."""
    conditions, local = ConditionWriter(phrases, found), LocalWriter(phrases, found)
    is_tested = found.needs_test or bool(found.tests and "test" in phrases.options.given)
    optima, working = OptimumWriter(phrases, found, is_tested), Passage()
    compares_all = found.needs_test or not found.is_shown_directly
    if found.claim:
        working.add(conditions.system(), PARAGRAPH, conditions.claim(found.claim))
        working.add(fritz_john_at(phrases, found, found.claim))
    elif found.search:
        working.add(conditions.system(), CandidateWriter(phrases, conditions, found, found.search, compares_all).all())
        working.add(fritz_john_at_optima(phrases, found))
    if found.infeasible:
        working.add(PARAGRAPH, optima.infeasible(found.infeasible))

    classification = Passage(local.points() if is_tested else None)
    if found.families and found.needs_family_test:
        classification.add(local.families())
    shown = _settled(found)
    has_values = is_tested and len(found.tested) == len(found.tests)
    values = local.values() if compares_all and not (has_values or found.claim) else None
    is_first = not found.is_attained
    if not (is_tested or found.claim or (values and values.parts)):
        values, is_first = Passage(local.value_worked()), not found.is_shown_directly
    argument = optima.reasons(shown)
    reasons = Passage(values, PARAGRAPH, argument) if is_first else Passage(argument, PARAGRAPH, values)
    return Parts(
        working,
        classification if classification.parts else None,
        reasons if shown else None,
        len(shown),
        compares_all,
    )


def _by_substitution(phrases: Phrases, working: BySubstitution) -> Parts:
    program, graph, tex = working.smaller.found.program, working.graph, phrases.tex
    options = replace(phrases.options, typed=phrases.options.typed._replace(function=program.objective.name))
    inner = Phrases(Posed(program, None, (), None), options)
    names, parts = inner.template_names() | _counted(working.smaller.found), _parts(inner, working.smaller)

    def scoped(passage: Passage | None) -> Passage | None:
        return passage and Passage(Scoped(names, passage))

    values = [
        f"{tex(x**2)} = {tex.neat(value**2)}" if x in graph.mirrored else f"{tex(x)} = {tex.neat(value)}"
        for x, value in graph.assignments
    ]
    put = phrases.show.written(
        phrases.program.objective.expr, {x.name: tex.neat(value) for x, value in graph.assignments}
    )
    is_reordered = sorted(put) == sorted(inner.show.written(program.objective.expr))
    constraints = inner.tex.constraints(program.stated)
    if isinstance(working.smaller, OnInterval) and working.smaller.low and working.smaller.high:
        (low, _), (high, _) = ends = working.smaller.low, working.smaller.high
        below, above = ("\\le" if end.is_included else "<" for end in ends)
        constraints = [f"{tex(low)} {below} {inner.names['variables'][0]} {above} {tex(high)}"]
    opening = Passage(
        say.solved(count=len(phrases.program.equalities), values=values),
        say.becomes(
            name=inner.names["f"],
            arguments=list(inner.names["variables"]),
            put=None if graph.mirrored or len(put) > _LONGEST_PUT or is_reordered else put,
            formula=program.objective.expr,
        ),
        say.leaves(constraints=constraints) if program.stated else None,
    )
    return parts._replace(
        working=Passage(opening, PARAGRAPH, scoped(parts.working), _put_back(phrases, working)),
        classification=scoped(parts.classification),
        optima=scoped(parts.optima),
    )


def _put_back(phrases: Phrases, working: BySubstitution) -> Sentence | None:
    """The other coordinates, where there is just one point."""
    found, show = working.found, phrases.show
    if (
        len(found.tests) != 1
        or found.families
        or working.graph.mirrored
        or isinstance(working.smaller, OnInterval | OnRegion)
    ):
        return None
    values = dict(zip(found.program.names, show.entries(found.tests[0].candidate.x), strict=True))
    lines = []
    for x, formula in working.graph.assignments:
        put = show.written(from_sympy(formula), values)
        lines.append(" = ".join(once([phrases.tex(x), put, values[x.name]])))
    return say.put_back(values=lines)
