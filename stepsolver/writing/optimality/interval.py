"""The closed-interval method as sentences, and the critical points of any formula in one unknown."""

from ...algebra.terms import factored, terms
from ...algebra.univariate import Solved
from ...equations import steps as s
from ...optimality.critical import CriticalPoints
from ...optimality.interval import OnInterval
from ..blocks import PARAGRAPH
from ..sentences import Passage, Sentence, Wording
from .phrases import Phrases
from .steps import StepWriter, in_order
from .values import values_across

say = Wording("extrema/interval.j2")
# More roots than this are counted, and only the table lists them.
_MOST_LISTED = 6


def interval_working(phrases: Phrases, working: OnInterval) -> Passage:
    found, critical, tex = working.found, working.critical, phrases.tex
    sense = found.goals[0] if len(found.goals) == 1 else None
    passage = Passage(say.exist(sense=sense) if working.is_closed else say.candidates(sense=sense))
    if working.period:
        ends = [tex(end) for end in (critical.low, critical.high) if end is not None]
        passage.add(say.one_period(length=tex(working.period.length), ends=ends))
    if isinstance(critical.working, Solved):
        forms = [phrases.show.written(phrases.derivative()), *in_factors(phrases, critical)]
        passage.add(say.derivative(forms=forms), _zeros(phrases, critical, critical.working))
    else:
        passage.add(say.derivative_is_zero(), derived_zeros(phrases, critical))
    passage.add(kinks(phrases, critical))
    return Passage(passage, PARAGRAPH, values_across(phrases, [test.candidate for test in found.tests]))


def in_factors(phrases: Phrases, critical: CriticalPoints) -> list[str]:
    """The derivative as a product or over one line, where that shows its zeros better."""
    if critical.doubled is not None:
        return [phrases.tex(critical.doubled)]
    product = factored(critical.derivative)
    has_line = any(count < 0 and base.free_symbols for base, count in product.powers)
    is_better = len(terms(critical.derivative)) > 1 and (phrases.tex.splits(product) or has_line)
    return [phrases.tex(product)] if is_better else []


def _zeros(phrases: Phrases, critical: CriticalPoints, solved: Solved) -> Sentence:
    tex, count = phrases.tex, len(critical.zeros)
    inside = tex.roots(critical.unknown, critical.zeros) if count <= _MOST_LISTED else []
    if solved.through and count:
        values = [
            f"{tex(kernel)} = {tex(value)}"
            for kernel, value in in_order(solved.through, critical.unknown, critical.zeros)
        ]
        is_said = len(values) == 1 and not solved.through[0][1] and len(factored(critical.derivative).zeros) == 1
        return say.zero_where(values=[] if is_said else values, inside=inside, count=count)
    if solved.through:
        return say.not_zero_inside()
    if not solved.roots:
        return say.never_zero()
    roots = tex.roots(critical.unknown, solved.roots)
    if count == len(solved.roots):
        return say.all_inside(roots=roots, count=count)
    return say.some_inside(roots=roots, total=len(solved.roots), inside=inside, count=count)


def derived_zeros(phrases: Phrases, critical: CriticalPoints) -> Passage:
    """The derivative set to 0, and that equation solved."""
    assert isinstance(critical.working, s.Derivation)
    tex = phrases.tex

    def ending(end: s.Reached | s.Continuum) -> Sentence | None:
        false = [x.values[critical.unknown.name] for x in getattr(end, "solutions", ()) if x.broken is not None]
        return say.false_roots(roots=tex.roots(critical.unknown, false), count=len(false)) if false else None

    equation = phrases.numbered([(f"{tex.state(critical.label, critical.derivative)} = 0", critical.label)])
    return Passage(equation, StepWriter(phrases).derivation(critical.working, ending))


def kinks(phrases: Phrases, critical: CriticalPoints) -> Sentence | None:
    if not critical.kinks:
        return None
    places = phrases.tex.roots(critical.unknown, critical.kinks)
    return say.kinks(places=places, count=len(critical.kinks), besides=bool(critical.zeros))
