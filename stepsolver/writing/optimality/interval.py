"""The closed-interval method as sentences, and the critical points of any formula in one unknown."""

from collections.abc import Sequence
from contextlib import suppress

from ...algebra.terms import factored, terms
from ...algebra.univariate import Solved
from ...algebra.values import same, value_at
from ...equations import steps as s
from ...formulas.bridge import Sym
from ...numbers.number import ZERO, Number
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


def _zeros(phrases: Phrases, critical: CriticalPoints, solved: Solved) -> Sentence | Passage:
    tex, count = phrases.tex, len(critical.zeros)
    inside = tex.roots(critical.unknown, critical.zeros) if count <= _MOST_LISTED else []
    if solved.through and count:
        values = [
            f"{tex(kernel)} = {tex(value)}"
            for kernel, value in in_order(solved.through, critical.unknown, critical.zeros)
        ]
        is_said = len(values) == 1 and not solved.through[0][1] and len(factored(critical.derivative).zeros) == 1
        sentence = say.zero_where(values=[] if is_said else values, inside=inside, count=count)
        return Passage(sentence, *[_idle_value(phrases, critical, *pair) for pair in solved.through])
    if solved.through:
        return say.not_zero_inside(ends=phrases.tex.roots(critical.unknown, stationary_ends(critical)))
    if not solved.roots:
        return say.never_zero()
    roots = tex.roots(critical.unknown, solved.roots)
    if count == len(solved.roots):
        return say.all_inside(roots=roots, count=count)
    return say.some_inside(
        roots=roots,
        total=len(solved.roots),
        inside=inside,
        count=count,
        ends=tex.roots(critical.unknown, stationary_ends(critical)),
    )


def _holds_at(kernel: Sym, value: Number, critical: CriticalPoints, xs: Sequence[Number | None]) -> list[Number]:
    found = []
    for x in xs:
        with suppress(ArithmeticError, KeyError):
            found += [x] if x is not None and same(value_at(kernel, {critical.unknown.name: x}), value) else []
    return found


def stationary_ends(critical: CriticalPoints) -> list[Number]:
    return _holds_at(critical.derivative, ZERO, critical, (critical.low, critical.high))


def _idle_value(phrases: Phrases, critical: CriticalPoints, kernel: Sym, value: Number) -> Sentence | None:
    """For an equation such as sin x = 0 that adds no critical point."""
    if phrases.program.letters or critical.kinks or _holds_at(kernel, value, critical, critical.zeros):
        return None
    ends = phrases.tex.roots(critical.unknown, _holds_at(kernel, value, critical, (critical.low, critical.high)))
    return say.idle_value(equation=f"{phrases.tex(kernel)} = {phrases.tex(value)}", ends=ends)


def derived_zeros(phrases: Phrases, critical: CriticalPoints) -> Passage:
    """The derivative set to 0, and that equation solved."""
    assert isinstance(critical.working, s.Derivation)
    tex = phrases.tex

    def ending(end: s.Reached | s.Continuum) -> Sentence | None:
        false = [x.values[critical.unknown.name] for x in getattr(end, "solutions", ()) if x.broken is not None]
        return say.false_roots(roots=tex.roots(critical.unknown, false), count=len(false)) if false else None

    equation = phrases.numbered([(f"{tex.state(critical.label, critical.derivative)} = 0", critical.label)])
    return Passage(equation, StepWriter(phrases, is_between_ends=True).derivation(critical.working, ending))


def kinks(phrases: Phrases, critical: CriticalPoints) -> Sentence | None:
    if not critical.kinks:
        return None
    places = phrases.tex.roots(critical.unknown, critical.kinks)
    return say.kinks(places=places, count=len(critical.kinks), besides=bool(critical.zeros))
