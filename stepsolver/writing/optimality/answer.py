"""The answer of extrema as sentences: the result, without the working."""

from collections.abc import Sequence

from ...formulas.expression import Num
from ...optimality.claim import Claim, Outside, Satisfied, Violated, WrongSigns
from ...optimality.extremes import Extremes
from ...optimality.local import KINDS, ByLetters, Kind, PointTest, SignOfGap
from ...optimality.reasons import Attained, Convex, NotEstablished, Reduced
from ..blocks import ITEM, PARAGRAPH
from ..sentences import Passage, Sentence, Wording
from .local import natures_by_letters
from .phrases import Phrases

say, claim_says = Wording("extrema/answer.j2"), Wording("extrema/claim.j2")


def answer(phrases: Phrases, found: Extremes) -> Passage:
    if found.infeasible:
        return Passage(say.infeasible())
    if found.claim:
        return Passage(_of_claim(phrases, found, found.claim), say.withdrawn() if found.withdrawn else None)
    if found.search is None:
        return Passage(say.withdrawn(), say.not_established(senses=list(found.goals)))
    tex, program, any_found = phrases.tex, found.program, bool(found.tests or found.families)
    # Where the global extrema are what was asked for, they come first and are not listed again as local ones.
    global_first = bool(program.gs) or len(found.goals) == 1
    points = Passage(_points(phrases, found, global_first), _families(phrases, found, global_first))
    passage = Passage(
        None if any_found else say.no_candidate(complete=found.complete), None if global_first else points, PARAGRAPH
    )
    passage.add(
        *[_best(phrases, found, optimum) for optimum in found.optima if isinstance(optimum, Attained)], PARAGRAPH
    )
    if absent := [x.goal for x in found.optima if not isinstance(x, Attained | NotEstablished)]:
        passage.add(say.absent(senses=absent))
    if unknown := [x.goal for x in found.optima if isinstance(x, NotEstablished)]:
        passage.add(say.not_established(senses=unknown))
    passage.add(points if global_first else None, PARAGRAPH)
    if program.periods and any_found:
        passage.add(
            say.repeats(shifts=[say.shift(length=tex(length), variable=tex(x)) for x, length, _ in program.periods])
        )
    if found.provisos:
        passage.add(say.assumes(conditions=[f"{tex(expr)} \\ne 0" for expr in found.provisos]))
    if found.withdrawn:
        return Passage(passage, say.withdrawn())
    return Passage(passage, None if found.complete else say.incomplete())


def _best(phrases: Phrases, found: Extremes, optimum: Attained) -> Sentence:
    points, families = found.places(optimum)
    places = list(map(phrases.family, families))
    if points:
        printer = phrases.tex.point if len(points) > 2 else phrases.tex.located
        places.insert(0, phrases.named_points([point.x for point in points], printer))
    is_unique = isinstance(optimum.reason, Convex | Reduced) and optimum.reason.proof.strict
    sentence = say.best if found.lists_all or is_unique or not found.complete else say.best_among_others
    return sentence(sense=optimum.goal, places=places, value=phrases.tex.sized(optimum.f))


def _points(phrases: Phrases, found: Extremes, global_first: bool) -> Passage:
    program, passage = found.program, Passage()
    attained = sum(isinstance(optimum, Attained) for optimum in found.optima)
    tests = found.lesser if global_first else found.tests
    # The first point that the answer names says which coordinate is which.
    extrema = [test for kind in (Kind.MINIMUM, Kind.MAXIMUM) for test in tests if test.kind is kind]
    first = None if global_first else next(iter([*extrema, *tests]), None)
    for kind in (Kind.MINIMUM, Kind.MAXIMUM, Kind.SADDLE):
        is_sought = kind in [KINDS[goal] for goal in found.goals]
        if program.gs and not is_sought and (program.inequalities or attained):
            continue
        by_nature: dict[str, list[PointTest]] = {phrases.nature(kind): [], "neither": []}
        for test in (test for test in tests if test.kind is kind):
            by_nature[phrases.nature(kind, test.candidate.multipliers is None)].append(test)
        for nature, own in by_nature.items():
            if own:
                sentence = say.several if len(own) > 1 and nature != "neither" else say.one
                passage.add(ITEM, sentence(nature=nature, places=_places(phrases, own, own[0] is first)))
    if program.gs and attained == len(found.goals):
        return passage
    for test in (test for test in tests if test.kind is Kind.INCONCLUSIVE):
        point = phrases.points(test.candidate.x)
        if isinstance(test.finding, ByLetters):
            passage.add(ITEM, say.by_letters(point=point, natures=natures_by_letters(phrases, test.finding)))
        else:
            passage.add(ITEM, say.unsettled(point=point))
    return passage


def _places(phrases: Phrases, tests: Sequence[PointTest], named: bool) -> list[Sentence]:
    """The points, by their values of f, unless f differs from one period to the next."""
    points, places = [test.candidate for test in tests], list[Sentence]()
    if not all(period.exact for period in phrases.program.periods):
        return [say.place(points=phrases.points(*[point.x for point in points]), value=None)]
    for group in phrases.tex.grouped(points, lambda point: point.f):
        xs = [point.x for point in group]
        where = phrases.named_points(xs, phrases.tex.point) if named and not places else phrases.points(*xs)
        places.append(say.place(points=where, value=phrases.tex.sized(group[0].f)))
    return places


def _families(phrases: Phrases, found: Extremes, global_first: bool) -> Passage:
    passage = Passage()
    for test in found.families:
        if global_first and found.is_best(test.family):
            continue
        points = phrases.family(test.family)
        if test.kind is not Kind.INCONCLUSIVE:
            passage.add(ITEM, say.one(nature=phrases.nature(test.kind), places=[say.place(points=points, value=None)]))
        elif isinstance(test.finding, SignOfGap) and test.finding.decider is not None:
            passage.add(ITEM, say.family_by_sign(points=points, factor=phrases.tex.neat(test.finding.decider)))
        else:
            passage.add(ITEM, say.family_unsettled(points=points))
    return passage


def _of_claim(phrases: Phrases, found: Extremes, claim: Claim) -> Passage:
    point, sense = phrases.points(claim.x), found.goals[0] if len(found.goals) == 1 else None
    if not found.tests:
        if isinstance(claim.verdict, Outside | Violated):
            failure = claim_says.is_infeasible(point=point, sense=sense)
        else:
            failure = claim_says.fails(point=point, sense=sense, on_signs=isinstance(claim.verdict, WrongSigns))
        may_be_rounded = any(isinstance(x, Num) and (x.places or 0) > 1 for x in phrases.posed.written_point)
        return Passage(failure, claim_says.taken_as_exact() if may_be_rounded else None)
    (test,), best = found.tests, [optimum.goal for optimum in found.optima if isinstance(optimum, Attained)]
    opening = claim_says.is_solution if isinstance(claim.verdict, Satisfied) else claim_says.is_exception
    if best or test.kind is Kind.INCONCLUSIVE:
        nature = claim_says.is_global(sense=best[0]) if best else claim_says.is_unsettled()
    else:
        excluded = sense if sense in test.excluded and test.kind is not Kind.SADDLE else None
        nature = claim_says.is_local(
            nature=phrases.nature(test.kind, test.candidate.multipliers is None), excluded=excluded
        )
    return Passage(opening(point=point, value=phrases.show.sized(test.candidate.f)), nature)
