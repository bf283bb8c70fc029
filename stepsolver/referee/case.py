"""A problem as it was typed, with a value for each kept letter: in floats, and in Numbers."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import islice, product

from ..formulas.evaluate import NUMBERS, Evaluator
from ..formulas.expression import Expr, Letter, Name, Num, Power, walk
from ..numbers.number import Number, Undefined, precision
from ..numbers.signs import NIL, NONNEGATIVE, Condition, sign_of
from .feasible import FeasibleSet, Function, Precision
from .floats import Floats, compiled

Point = Sequence[Number]

_IN_FLOATS = Precision(float, width=1e-7, inside=1e-12, settled=1e-10, steps=12)
_IN_NUMBERS = Precision(lambda value: Number(Decimal(value)), width=1e-21, inside=1e-34, settled=1e-38, steps=8)
# Values of f that differ by less than this share may differ by the error of a numerical root alone.
_NOISE = Decimal("1e-26")
_LETTER_VALUES = [Fraction(text) for text in ("2", "1/3", "-3/2", "7", "0", "1", "-1", "1/2", "3/4", "-1/4", "50")]
_MOST_LETTER_TRIALS = 300
_CAREFUL_DIGITS = 400


class Case:
    def __init__(
        self,
        f: Expr,
        variables: Sequence[str],
        conditions: Sequence[Condition[Expr]] = (),
        letters: Mapping[str, Fraction] = {},
    ) -> None:
        self.variables, self.letters = tuple(variables), letters
        if letters:
            # With a letter in its exponent a power has no value for a negative base, whichever value the letter has.
            nodes = [node for formula in (f, *[c.expr for c in conditions]) for node in walk(formula)]
            bases = [x.parts[0] for x in nodes if isinstance(x, Power) and self.formula(x.parts[1]) != x.parts[1]]
            conditions = [*conditions, *[Condition(base, NONNEGATIVE) for base in bases if base.names]]
        self.f = self.formula(f)
        self.conditions = [Condition(self.formula(expr), signs) for expr, signs in conditions]
        self.quick_f = compiled(self.f, self.variables)
        self.quick = FeasibleSet(
            [Condition(compiled(expr, self.variables), signs) for expr, signs in self.conditions], _IN_FLOATS
        )
        self.precise_f = self.precise_function(self.f)

    @cached_property
    def precise(self) -> FeasibleSet[Number]:
        return FeasibleSet([Condition(self.precise_function(c.expr), c.signs) for c in self.conditions], _IN_NUMBERS)

    def precise_function(self, expr: Expr) -> Function[Number]:
        def value(x: Point) -> Number | None:
            with suppress(Undefined):
                return Evaluator(NUMBERS, dict(zip(self.variables, x, strict=True)))(expr)
            return None

        return value

    def careful_f(self, x: Point) -> Number | None:
        """With so many digits that no term is lost beside one that a float can hold. None past that size."""
        if self.quick_f(floats(x)) is None:
            return None
        with precision(_CAREFUL_DIGITS):
            return self.precise_f(x)

    def formula(self, expr: Expr) -> Expr:
        """With the letters' values put in."""
        if isinstance(expr, Letter | Name) and expr.name in self.letters:
            return Num(Number(self.letters[expr.name]))
        return expr.rebuilt(*map(self.formula, expr.parts)) if self.letters and expr.parts else expr

    def number(self, value: Number) -> Number:
        """A fraction or a decimal. Raises ArithmeticError if these values of the letters leave it none."""
        return _at(value, self.letters)

    def point(self, x: Point) -> Point:
        return list(map(self.number, x))

    def confirmed(self, x: Floats) -> Point | None:
        """A point at or beside this one that is feasible to all the digits carried, and gives f a value."""
        simple = [Number(Fraction(entry).limit_denominator(1000)) for entry in x]
        is_simple = all(abs(float(a) - b) <= 1e-9 for a, b in zip(simple, x, strict=True))
        found = simple if is_simple and self.precise.contains(simple) else self.precise.onto(decimals(x))
        return found if found is not None and self.precise_f(found) is not None else None


def decimals(x: Floats) -> Point:
    return list(map(_IN_NUMBERS.lift, x))


def floats(x: Point) -> Floats:
    return list(map(float, x))


def clear_sign(value: Number, level: Number) -> int:
    """That of value − level; 0 if it may be noise."""
    gap = value.real - level.real
    return 0 if abs(gap) <= _NOISE * (1 + abs(level.real)) else sign_of(gap)


def _at(value: Number, letters: Mapping[str, Fraction]) -> Number:
    if value.conditions and value.form:
        return Number(value.form.at({name: Number(x).real for name, x in letters.items()}))
    return value.in_decimals() if value.form else value


def cases_of(
    f: Expr,
    variables: Sequence[str],
    conditions: Sequence[Condition[Expr]],
    letters: Sequence[str],
    given: Sequence[Condition[Number]],
) -> list[Case]:
    """One for each of a few values of the `letters` that meet what is `given`."""
    cases = []
    for values in _letter_values(letters, given):
        with suppress(ArithmeticError):
            cases.append(Case(f, variables, conditions, values))
    return cases


def _letter_values(names: Sequence[str], conditions: Sequence[Condition[Number]]) -> list[dict[str, Fraction]]:
    """A few values that meet the conditions: three inside them, and one at the end of each weak condition."""
    found: list[dict[str, Fraction]] = []
    ends: dict[int, dict[str, Fraction]] = {}
    weak = [place for place, c in enumerate(conditions) if c.signs > NIL]
    for letters in islice(_letter_trials(names), _MOST_LETTER_TRIALS):
        with suppress(ArithmeticError):
            signs = [_at(c.expr, letters).sign for c in conditions]
            if all(sign in c.signs for sign, c in zip(signs, conditions, strict=True)):
                if 0 in signs:
                    ends.setdefault(signs.index(0), letters)
                elif len(found) < 3:
                    found.append(letters)
        if len(found) == 3 and len(ends) == len(weak):
            break
    return [*found, *ends.values()]


def _letter_trials(names: Sequence[str]) -> Iterator[dict[str, Fraction]]:
    """By how far down the list of values they go."""
    for count in range(1, len(_LETTER_VALUES) + 1):
        for values in product(_LETTER_VALUES[:count], repeat=len(names)):
            if _LETTER_VALUES[count - 1] in values:
                yield dict(zip(names, values, strict=True))
