"""Find points of a region, or show that it has none."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice

from ..errors import TooHard
from ..formulas.bridge import Sym
from ..numbers.forms import TooLong
from ..numbers.functions import sympy_value
from ..numbers.number import Number, Undefined, Unsettled
from ..numbers.signs import NIL, Condition
from .groebner import Budget
from .polyhedra import projected
from .region import Region, holds, simple_between
from .terms import FAILURES, by_power, collected
from .univariate import solve
from .values import Values, same, value_at

_USUAL = [Number(Fraction(text)) for text in ("0", "1", "-1", "2", "1/2", "-2")]
_MOST_TRIALS = 80


def points_in(region: Region, unknowns: Sequence[Sym], letters: Values) -> Iterator[Values]:
    """A few simple ones, one coordinate after another."""
    with suppress(TooHard):
        yield from _extended(region, list(unknowns), dict(letters), Budget(_MOST_TRIALS))


def _extended(region: Region, unknowns: list[Sym], known: dict[str, Number], budget: Budget) -> Iterator[Values]:
    if not unknowns:
        yield known
        return
    first, *rest = unknowns
    values: list[Number] = []
    with suppress(*FAILURES):
        values = _choices(region, first, known)
    for value in values:
        budget.spend()
        at, left = known | {first.name: value}, []
        try:
            for condition in region.conditions:
                if not condition.expr.free_symbols & set(rest):
                    if first in condition.expr.free_symbols and not holds(condition, at):
                        break
                elif not value.exact:
                    break
                else:
                    left.append(
                        condition._replace(expr=collected(condition.expr.xreplace({first: sympy_value(value)})))
                    )
            else:
                yield from islice(_extended(Region(left), rest, at, budget), 8)
        except (TooLong, Undefined, Unsettled):
            continue


def _choices(region: Region, unknown: Sym, known: Values) -> list[Number]:
    for expr, signs in region.conditions:
        if signs == NIL and {x for x in expr.free_symbols if x.name not in known} == {unknown}:
            return list(solve(expr, unknown, region, known).roots)[::-1]
    low, high = (end and value_at(end.value, {}) for end in region.ends(unknown))
    middle = [] if low is None or high is None else [(low + high) / 2, (low * 3 + high) / 4]
    values = [simple_between(low, high), *middle, *_USUAL, *region.samples(unknown)]
    for condition in region.conditions:
        parts = by_power(condition.expr, unknown) or {}
        letters = {x.name for part in parts.values() for x in part.free_symbols}
        if set(parts) == {0, 1} and letters and letters <= set(known):
            values.append(value_at(-parts[0] / parts[1], known) / 2)
    lettered, values = [x for x in values if x.conditions], [x for x in values if not x.conditions]
    inside = [x for x in values if (low is None or x >= low) and (high is None or x <= high)]
    return lettered + [x for i, x in enumerate(inside) if not any(same(x, y) for y in inside[:i])]


def is_empty(region: Region) -> bool:
    """True only if that is shown."""
    conditions = region.conditions
    with suppress(*FAILURES):
        if any(row.is_absurd for row in projected(region.rows)):
            return True
    with suppress(*FAILURES):
        symbols = {x for c in conditions if len(c.expr.free_symbols) == 1 for x in c.expr.free_symbols}
        if any(not region.samples(symbol) for symbol in symbols):
            return True
    return impossible(region) is not None


def impossible(region: Region) -> Condition[Sym] | None:
    """A condition that the others are shown to rule out."""
    for condition in region.conditions[::-1]:
        others = Region(c for c in region.conditions if c is not condition)
        if not others.signs(condition.expr) & condition.signs:
            return condition
    return None
