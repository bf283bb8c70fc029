"""The answer of extrema as sentences: the result, without the working."""

from collections.abc import Sequence

from ...formulas.expression import Num, walk
from ...optimality.boundary import OnRegion
from ...optimality.budget import shadow_price
from ...optimality.claim import Claim, Outside, Satisfied, Violated, WrongSigns
from ...optimality.extremes import Extremes
from ...optimality.families import Family
from ...optimality.interval import OnInterval
from ...optimality.local import KINDS, ByLetters, Flat, Kind, PointTest, SignOfGap
from ...optimality.methods import ByMultipliers, BySubstitution, Working
from ...optimality.program import MAXIMUM
from ...optimality.reasons import Attained, Convex, NotEstablished, Reduced
from ..blocks import ITEM, PARAGRAPH
from ..sentences import Passage, Sentence, Wording
from .local import natures_by_letters
from .phrases import Phrases

say, claim_says = Wording("extrema/answer.j2"), Wording("extrema/claim.j2")
# In characters of LaTeX.
_LONGEST_RATE = 80


class AnswerWriter:
    """`is_classified` says that the page has tested each candidate, and `compares_all` that it has named them all."""

    def __init__(self, phrases: Phrases, working: Working, is_classified: bool, compares_all: bool) -> None:
        self._phrases, self._tex, self._working, self._found = phrases, phrases.tex, working, working.found
        self._is_classified, self._compares_all = is_classified, compares_all

    def answer(self) -> Passage:
        phrases, found = self._phrases, self._found
        if found.infeasible:
            return Passage(say.infeasible())
        if found.claim:
            return Passage(_of_claim(phrases, found, found.claim), say.withdrawn() if found.withdrawn else None)
        any_found = bool(found.tests or found.families)
        if found.withdrawn and found.search is None:
            return Passage(say.withdrawn(), say.not_established(senses=list(found.goals)))
        is_by_conditions = isinstance(self._working, ByMultipliers)
        passage = Passage(say.no_candidate(complete=found.complete) if is_by_conditions and not any_found else None)
        passage.add(PARAGRAPH, *[self._best(x) for x in found.optima if isinstance(x, Attained)], PARAGRAPH)
        if self._is_classified:
            parts = [*_points(phrases, found).parts, *_families(phrases, found).parts]
            # One item makes no list.
            passage.add(*(parts[1:] if parts.count(ITEM) == 1 else [*parts, PARAGRAPH]))
        passage.add(self._repeats() if found.periods and any_found else None)
        if absent := [x.goal for x in found.optima if not isinstance(x, Attained | NotEstablished)]:
            passage.add(say.absent(senses=absent))
        unknown = [x.goal for x in found.optima if isinstance(x, NotEstablished)]
        # Having spoken of one global extremum, the page must not pass over the other.
        is_raised = len(unknown) < len(found.optima)
        if unknown and (found.withdrawn or is_raised or not (found.is_to_classify and found.complete)):
            passage.add(say.not_established(senses=unknown))
        if found.provisos:
            passage.add(say.assumes(conditions=[f"{self._tex(expr)} \\ne 0" for expr in found.provisos]))
        if found.withdrawn:
            return Passage(passage, say.withdrawn())
        return Passage(passage, None if found.complete else say.incomplete())

    def _best(self, optimum: Attained) -> Passage:
        phrases, found = self._phrases, self._found
        points, families = found.places(optimum)
        places = list(map(phrases.family, families))
        if isinstance(self._working, OnRegion) and self._working.is_level and families:
            inner = self._working.inside.found if self._working.inside else ()
            if not any(isinstance(x, Family) for x in inner):
                places = [say.whole_boundary()]
        if points:
            printer = self._tex.point if len(points) > 2 else self._tex.located
            places.insert(0, phrases.named_points([point.x for point in points], printer))
        is_strict = isinstance(optimum.reason, Convex | Reduced) and optimum.reason.proof.strict
        is_whole = is_strict or (found.lists_all and (self._compares_all or not found.program.nonsmooth))
        is_unique = is_whole and len(points) == 1 and not (families or found.periods or found.withdrawn)
        sentence = say.best if found.lists_all or is_strict or not found.complete else say.best_among_others
        best = sentence(sense=optimum.goal, places=places, value=self._tex.sized(optimum.f), is_unique=is_unique)
        where = self._tex.point(points[0].x) if len(points) == 1 and not (families or phrases.scalar) else ""
        if (found.lists_all or is_strict) and found.program.letters and self._tex.is_heavy(where):
            best = say.best_on_display(
                sense=optimum.goal, point=where, value=self._tex.sized(optimum.f), is_unique=is_unique
            )
        return Passage(best, self._shadow_price() if isinstance(self._working, ByMultipliers) else None)

    def _shadow_price(self) -> Sentence | None:
        found, tex = self._found, self._tex
        if (price := shadow_price(found)) is None:
            return None
        constraint = found.program.constraints[price.index]
        name = ("-" if price.sign < 0 else "") + tex(found.lagrangian.multipliers[price.index])
        return (say.marginal_value if found.goals == (MAXIMUM,) else say.marginal_cost)(
            name=name,
            rate=tex.sized(price.rate)
            if len(tex(price.rate)) < _LONGEST_RATE and not found.program.is_opaque((price.rate,))
            else None,
            amount=constraint.expr.right,
            constraint=tex.constraint(constraint) if len(found.program.gs) > 1 else None,
        )

    def _repeats(self) -> Sentence:
        found, tex, working = self._found, self._tex, self._working
        shifts = [say.shift(length=tex(length), variable=tex(x)) for x, length, _ in found.periods]
        inner = working.smaller if isinstance(working, BySubstitution) else working
        follows = self._phrases.assignments(found.solved)
        return say.repeats(shifts=shifts, follows=follows, is_bounded=isinstance(inner, OnInterval))


def _points(phrases: Phrases, found: Extremes) -> Passage:
    """Those that are not global."""
    program, tests, passage = found.program, [x for x in found.tested if not found.is_best(x.candidate)], Passage()
    attained = sum(isinstance(optimum, Attained) for optimum in found.optima)
    # The first point that the answer names says which coordinate is which.
    extrema = [test for kind in (Kind.MINIMUM, Kind.MAXIMUM) for test in tests if test.kind is kind]
    first = None if attained else next(iter([*extrema, *tests]), None)
    for kind in (Kind.MINIMUM, Kind.MAXIMUM, Kind.SADDLE):
        is_sought = kind in [KINDS[goal] for goal in found.goals]
        if program.gs and not is_sought and (program.inequalities or attained):
            continue
        by_nature: dict[str, list[PointTest]] = {phrases.nature(kind): [], "inflection": [], "neither": []}
        for test in (test for test in tests if test.kind is kind):
            by_nature[phrases.nature_of(test)].append(test)
        for nature, own in by_nature.items():
            if own:
                sentence = say.several if len(own) > 1 and nature != "neither" else say.one
                passage.add(ITEM, sentence(nature=nature, places=_places(phrases, found, own, own[0] is first)))
    if program.gs and attained == len(found.goals):
        return passage
    for test in (test for test in tests if test.kind is Kind.INCONCLUSIVE):
        point = phrases.points(test.candidate.x)
        if isinstance(test.finding, ByLetters):
            passage.add(ITEM, say.by_letters(point=point, natures=natures_by_letters(phrases, test.finding)))
        else:
            passage.add(ITEM, say.unsettled(point=point))
    return passage


def _places(phrases: Phrases, found: Extremes, tests: Sequence[PointTest], named: bool) -> list[Sentence]:
    """The points, by their values of f, unless f differs from one period to the next."""
    points, places = [test.candidate for test in tests], list[Sentence]()
    if not all(period.exact for period in found.periods):
        return [say.place(points=phrases.points(*[point.x for point in points]), value=None)]
    for group in phrases.tex.grouped(points, lambda point: point.f):
        xs = [point.x for point in group]
        where = phrases.named_points(xs, phrases.tex.point) if named and not places else phrases.points(*xs)
        places.append(say.place(points=where, value=phrases.tex.sized(group[0].f)))
    return places


def _families(phrases: Phrases, found: Extremes) -> Passage:
    passage = Passage()
    for test in found.families:
        if found.is_best(test.family):
            continue
        points = phrases.family(test.family)
        if test.kind is not Kind.INCONCLUSIVE:
            passage.add(ITEM, say.one(nature=phrases.nature(test.kind), places=[say.place(points=points, value=None)]))
        elif isinstance(test.finding, Flat) and test.family.f is not None:
            passage.add(ITEM, say.family_flat(points=points, value=phrases.tex.sized(test.family.f)))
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
        typed = [x for entry in phrases.posed.written_point for x in walk(entry)]
        may_be_rounded = any(isinstance(x, Num) and (x.places or 0) > 1 for x in typed)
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
