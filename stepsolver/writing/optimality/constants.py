"""The constants of strong convexity and of smoothness, as sentences."""

from ...algebra.limits import T
from ...optimality import constants as c
from ...optimality.cells import Join
from ..blocks import ITEM, PARAGRAPH
from ..sentences import Passage, Sentence, Wording
from .cells import at_join, where
from .phrases import Phrases, infinity

say = Wording("hessian/constants.j2")


def constants_working(phrases: Phrases, found: c.Constants) -> Passage:
    lowest, highest = found.strong_convexity, found.smoothness
    passage = Passage(say.meaning(), PARAGRAPH)
    spectra = next((x.reason for x in (lowest, highest) if x and isinstance(x.reason, tuple)), ())
    for spectrum in spectra:
        passage.add(ITEM if len(spectra) > 1 else None, _spectrum(phrases, spectrum, len(spectra) > 1))
    if highest and isinstance(highest.reason, tuple) and len(spectra) > 1:
        passage.add(PARAGRAPH, say.slopes_agree())
    return Passage(passage, PARAGRAPH, _bound(phrases, lowest, "m"), _bound(phrases, highest, "L"))


def constants_answer(phrases: Phrases, found: c.Constants) -> Passage:
    passage = Passage()
    for bound, which in ((found.strong_convexity, "m"), (found.smoothness, "L")):
        value = None if bound is None or bound.value is None else phrases.tex.sized(bound.value)
        passage.add(say.answer(which=which, value=value, is_known=bound is not None))
    return passage


def _spectrum(phrases: Phrases, spectrum: c.Spectrum, is_named: bool) -> Passage:
    passage = Passage(say.on_piece(conditions=where(phrases, spectrum.cell)) if is_named else None)
    if isinstance(spectrum, c.Constant):
        return Passage(passage, say.constant(values=list(map(phrases.tex.sized, spectrum.eigenvalues))))
    assert isinstance(spectrum, c.Diagonal)
    passage.add(None if phrases.scalar else say.diagonal())
    for span in spectrum.spans:
        entry = (
            f"{phrases.second_derivative(phrases.names['f'], span.axis, span.axis)} = {phrases.tex.neat(span.entry)}"
        )
        if not span.entry.free_symbols:
            passage.add(say.level(entry=entry))
        else:
            passage.add(
                say.span(entry=entry, low=_end(phrases, span, span.low, -1), high=_end(phrases, span, span.high, 1))
            )
    return passage


def _end(phrases: Phrases, span: c.Span, end: c.End, sign: int) -> Sentence:
    x, value = phrases.names["variables"][span.axis], infinity(sign) if end.value is None else phrases.tex(end.value)
    place = infinity(end.side) if end.place is None else phrases.tex(end.place)
    is_rounded = any(number is not None and phrases.show.is_rounded(number) for number in (end.value, end.place))
    return say.end(value=value, variable=x, place=place, is_attained=not end.side, is_rounded=is_rounded)


def _bound(phrases: Phrases, bound: c.Bound | None, which: str) -> Sentence | Passage:
    if bound is None:
        return say.unsettled(which=which)
    tex, reason = phrases.tex, bound.reason
    value = None if bound.value is None else tex.sized(bound.value)
    match reason:
        case c.NotConvex():
            return say.not_convex()
        case c.Jump():
            return say.jump()
        case Join():
            return Passage(at_join(phrases, reason), say.kink())
        case c.Singular(x, hessian):
            return say.singular(point=phrases.points(x), hessian=hessian)
        case c.AlongPath(axis, path):
            entry = phrases.second_derivative(phrases.names["f"], axis, axis)
            limit = infinity(path.sign) if path.sign else "0"
            return say.along_path(
                which=which, point=tex.tuple_of(path.x), entry=entry, value=tex.neat(path.f), limit=limit, t=tex(T)
            )
        case c.AtPoint(x, hessian, eigenvalue, sign):
            at_point = say.at_point(
                point=phrases.points(x), hessian=hessian, sign=sign, eigenvalue=tex.sized(eigenvalue)
            )
            return Passage(at_point, say.so(which=which, value=value))
    return say.so(which=which, value=value)
