"""A student who keys in the numbers of a line as printed gets its printed result, to one unit of the last place."""

from fractions import Fraction

from .arrays import entries
from .links import APPROX, Verdict
from .reals import NoValue, Span, Unclear, sign, size, span
from .symbols import Free, Place
from .syntax import Name, walk

_CONSTANTS = {Name(stem) for stem in ("e", r"\pi", r"\mathbf{i}", r"\mathbf{j}", r"\mathbf{k}", r"\mathbf{0}")}


def _is_numeric(tree):
    return isinstance(tree, tuple) and all(
        part[0] not in ("call", "partial") and (part[0] != "name" or part[1] in _CONSTANTS) for part in walk(tree)
    )


def judge_keyed(symbols, trees, relations, places):
    """A verdict for each side that is all numbers and leads by ≈ to the result."""
    count = next((n for n, relation in enumerate(relations) if relation not in ("=", APPROX)), len(relations))
    *sides, result = trees[: count + 1]
    if APPROX not in relations[:count] or not _is_numeric(result):
        return
    for side in filter(_is_numeric, sides):
        try:
            keyed, printed = (entries(symbols.value(tree, Place({}))) for tree in (side, result))
            spread = entries(symbols.value(result, Place({}, rounded=True)))
        except Unclear as error:
            yield Verdict("unclear", error.args[0])
            continue
        except (NoValue, Free):
            yield Verdict("false", "the printed numbers give no value")
            continue
        printed, spread = (values * len(keyed) if len(values) == 1 else values for values in (printed, spread))
        for got, shown, around in zip(keyed, printed, map(span, spread), strict=True):
            width = around + -Span(around.low, around.low)
            rounded = sign(Span(width.high, width.high) * 10**45 + -size(shown)) > 0
            unit = Span(width.high, width.high) if rounded else Fraction(1, 10**places)
            if sign(size(got + -shown) + -unit * Fraction(1001, 1000)) > 0:
                yield Verdict("false", f"keyed in, it gives {span(got)}")
                break
        else:
            yield Verdict("true")
