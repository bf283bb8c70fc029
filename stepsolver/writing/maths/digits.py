"""Which numbers are shown exactly, and how many digits the others get."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from math import isqrt
from typing import Any, Self

import sympy

from ...algebra.polynomial import NotPolynomial, Polynomial
from ...descent.records import AUTO_DIGITS
from ...errors import MAX_DIGITS
from ...formulas.expression import Neg, Sum
from ...formulas.literals import legible
from ...numbers.forms import Form
from ...numbers.number import Number, Undefined
from ...options import Options
from . import numerals
from .chain import CLOSE, OPEN, ROUNDED
from .formulas import FormulaPrinter

# The longest whole number shown as such, and the longest fraction shown to one who types decimals.
_WHOLE_DIGITS, _SHORT_DIGITS = 12, 3
_FRUITLESS_DIGITS = 4
# The significant digits tried for a line, in turn. More than these are not worth keying in.
_KEYED_DIGITS = (numerals.SIGNIFICANT, 5, 6, 7, 8)
_ROOT_BELOW = re.compile(r"\}\{\d*\\sqrt\{(\d+)\}\}$")
_LONG = 10**numerals.LONG_DIGITS


class NumberPrinter:
    def __init__(self, options: Options) -> None:
        self.places, self.rounded_to = options.places, options.round or 0
        self._significant = numerals.SIGNIFICANT
        self._lettered = options.parameters.conditions is not None
        self.prefers_decimals = options.typed.decimals and options.numbers == "auto" and not self._lettered
        auto = _SHORT_DIGITS if self.prefers_decimals else AUTO_DIGITS
        self._digits = {"auto": auto, "exact": 3 * MAX_DIGITS, "decimal": 0}[options.numbers]
        # Shared with the copies that `keyed` makes: whether an exact value has been shortened, and that been said.
        self._notes: set[str] = set()
        self._rounds_nests = False

    def for_iterates(self, is_exact: bool, is_fruitless: bool) -> None:
        """A sum of exponentials or sines would nest in the next iteration, so it is shown in decimals.

        For one who types decimals, only an exact line search is worth any fractions. They are given up sooner where
        the run `is_fruitless`: it has a set length, and no neat end to reach.
        """
        if self.prefers_decimals and not is_exact:
            self.turn_to_decimals()
        if self._digits == AUTO_DIGITS and is_fruitless and not (is_exact or self._lettered):
            self._digits = _FRUITLESS_DIGITS
        self._rounds_nests = self._digits <= AUTO_DIGITS and not self._lettered

    def for_trials(self) -> None:
        """A search's points are only near the optimum, so none but a short fraction is worth showing."""
        if self._digits == AUTO_DIGITS:
            self._digits, self.prefers_decimals = _SHORT_DIGITS, True

    def once(self, what: str) -> bool:
        """True the first time that a page asks, for what it should say only once."""
        is_first = f"said {what}" not in self._notes
        self._notes.add(f"said {what}")
        return is_first

    def turn_to_decimals(self) -> str:
        """Until `turn_back`, so that no line mixes them with fractions. It prints nothing."""
        if not self._lettered and self._digits <= AUTO_DIGITS:
            self._notes.add("in decimals")
        return ""

    def turn_back(self) -> str:
        if self.is_in_decimals:
            self._notes ^= {"in decimals", "was in decimals"}
        return ""

    @property
    def is_in_decimals(self) -> bool:
        return "in decimals" in self._notes

    @property
    def was_in_decimals(self) -> bool:
        return "was in decimals" in self._notes

    def note_rounded_cells(self) -> None:
        self._notes.add("rounded cells")

    @property
    def has_rounded_cells(self) -> bool:
        return "rounded cells" in self._notes

    def readable(self, numbers: Sequence[Number]) -> bool:
        """Whether these, which stand together, are shown exactly."""
        digits = self._digits
        if self.is_in_decimals:
            return all(number.integer is not None and number.fits(_WHOLE_DIGITS) for number in numbers)
        has_long_whole = False
        for number in numbers:
            if not number.rational and self._rounds_nests and number.form and _nests(number.form):
                return False
            if not (self._lettered or number.fits(digits)):
                if not (digits and number.integer is not None and number.fits(_WHOLE_DIGITS)):
                    return False
                has_long_whole = True
        return has_long_whole or not (self.prefers_decimals and self._are_better_as_decimals(numbers))

    def _are_better_as_decimals(self, numbers: Sequence[Number]) -> bool:
        """For one who types 0.5: 1/4, and cos(1/2)."""
        if any(x.form and any(atom.is_function for atom in x.form.atoms) for x in numbers):
            return True
        places = [numerals.terminating_places(number) for number in numbers]
        return any(places) and all(count is not None and count <= self.places for count in places)

    def numbers(self, numbers: Sequence[Number]) -> list[str]:
        """All exact or all decimals."""
        if self.readable(numbers):
            return _over_one_root(list(map(self.exact, numbers)), numbers)
        texts = list(map(self.rounded, numbers))
        for text, number in zip(texts, numbers, strict=True):
            if ROUNDED in text and not number.decimal:
                self._notes.add("shortened")
        return texts

    def is_long(self, value: object) -> bool:
        """Whether it is a polynomial whose coefficients run to so many digits that they are rounded."""
        if not isinstance(value, Polynomial) or self._lettered or self._digits > AUTO_DIGITS:
            return False
        return any(abs(c.top) >= c.bottom * _LONG if c.rational else abs(c.real) >= _LONG for c in value.coefficients)

    def coefficients(self, polynomial: Polynomial) -> list[str]:
        if not self.is_long(polynomial):
            return self.numbers(polynomial.coefficients)
        return [numerals.decimal(c, self.places, self._significant, _is_large(c)) for c in polynomial.coefficients]

    def number(self, number: Number) -> str:
        if number.rational and not (self.prefers_decimals or self.is_in_decimals) and number.fits(self._digits):
            return numerals.fraction(number)
        (tex,) = self.numbers((number,))
        loose = number.form and ROUNDED not in tex and isinstance(legible(number), Sum | Neg)
        return OPEN + tex + CLOSE if loose else tex

    def exact(self, number: Number) -> str:
        """However long it is."""
        if number.rational:
            return numerals.fraction(number)
        return FormulaPrinter(self.exact, {}, radicals=True)(legible(number)) if number.exact else self.rounded(number)

    def rounded(self, number: Number, places: int = 0) -> str:
        """In decimals, with at least `places`."""
        if number.conditions:
            return self.number(number)
        return numerals.decimal(number, max(self._places_of(number), places), self._significant)

    def _places_of(self, number: Number) -> int:
        on_paper = self.rounded_to > self.places and (numerals.terminating_places(number) or 0) > self.places
        return self.rounded_to if on_paper else self.places

    def first_shortened(self) -> bool:
        """True once: after the first exact value that was shown as a rounded decimal."""
        first = "shortened" in self._notes and "said" not in self._notes
        self._notes |= {"said"} if first else set()
        return first

    def apart(self, *numbers: Number | None) -> int:
        """The places at which these numbers are seen to differ from one another."""
        ranked = sorted([x for x in numbers if x is not None and not x.conditions], key=lambda x: x.real)
        return max([self.places, *(numerals.places_to_tell(a, b, self.places) for a, b in pairwise(ranked))])

    def pairs_apart(self, first: Iterable[Number | None], second: Iterable[Number | None]) -> int:
        return max([self.places, *map(self.apart, first, second)])

    def with_places(self, places: int) -> Self:
        printer = object.__new__(type(self))
        printer.__dict__.update(self.__dict__)
        printer.places = max(self.places, places)
        return printer

    def keyed(self, result: Any, work: Callable[..., Any], *inputs: Any, places: int = 0) -> Self | None:
        """A printer for the inputs of a line, or None if the line had better be left out.

        It shows just enough digits, and at least `places`, that `work` on the inputs as shown gives `result` as this
        printer shows it, to one unit of its last place.
        """
        if all(map(self.readable, _groups(inputs))) and not any(map(self.is_long, inputs)):
            return self
        targets = [self._target(number, self.readable(group)) for group in _groups([result]) for number in group]
        printer = self.with_places(places)
        for printer._significant in _KEYED_DIGITS:
            try:
                found = [x.real for group in _groups([work(*map(printer._as_shown, inputs))]) for x in group]
            except (Undefined, NotPolynomial):
                continue
            gaps = [abs(x - shown) / unit for x, (shown, unit) in zip(found, targets, strict=False)]
            if len(found) == len(targets) and max(gaps) <= 1:
                return printer
            # Each further digit takes about a tenth off.
            if max(gaps).adjusted() > 3 + _KEYED_DIGITS[-1] - printer._significant and printer._significant > 5:
                break
        return None

    def _target(self, number: Number, exact: bool) -> tuple[Decimal, Decimal]:
        """The value as shown, and how far off a calculator may be."""
        shown = self._rounded_value(number)
        unit = Decimal(1).scaleb(int(shown.as_tuple().exponent))
        # An exact result may have its rounded value beside it, which is up to half a unit away.
        return (number.real, unit / 2) if exact else (shown, unit)

    def _rounded_value(self, number: Number, scientific: bool = False) -> Decimal:
        shown, exponent = numerals.rounded(number.real, self._places_of(number), self._significant, scientific)
        return shown.scaleb(exponent)

    def _as_shown(self, value: Any) -> Any:
        if isinstance(value, Number):
            return self._as_shown((value,))[0]
        if self.is_long(value):
            return Polynomial(*[Number(self._rounded_value(c, _is_large(c))) for c in value.coefficients])
        if isinstance(value, Polynomial):
            return Polynomial(*self._as_shown(value.coefficients))
        if not isinstance(value, (tuple, list)):
            return value
        if _is_matrix(value):
            entries = iter(self._as_shown([entry for row in value for entry in row]))
            return tuple(tuple(next(entries) for _ in row) for row in value)
        if not all(isinstance(entry, Number) for entry in value):
            return tuple(map(self._as_shown, value))
        exact = self.readable(value)
        return tuple([Number(number.real if exact else self._rounded_value(number)) for number in value])


def _over_one_root(texts: list[str], numbers: Sequence[Number]) -> list[str]:
    """Beside 3/√14, √14/7 is 2/√14."""
    below = next(filter(None, map(_ROOT_BELOW.search, texts)), None) if len(texts) > 1 else None
    if below is None:
        return texts
    for place, number in enumerate(numbers):
        square = (number * number * int(below[1])).fraction if number.form and not number.conditions else None
        top, bottom = map(isqrt, square.as_integer_ratio()) if square else (0, 1)
        if square == Fraction(top, bottom) ** 2:
            root = f"{bottom if bottom > 1 else ''}\\sqrt{{{below[1]}}}"
            texts[place] = ("-" if number.sign < 0 else "") + numerals.over(str(top), root)
    return texts


def _is_large(number: Number) -> bool:
    return number.real.adjusted() >= numerals.LONG_DIGITS - 2


def _nests(form: Form) -> bool:
    """Whether it is a root of a sum, or a sum that holds an exponential or a sine."""
    if any(isinstance(atom.base, Form) for atom in form.atoms):
        return True
    if len(form.bottom) > 1:
        return any(atom.is_function or atom.is_exponential for atom in form.atoms)
    return len(form.top) > 1 and any(atom.is_function and not isinstance(atom.base, sympy.log) for atom in form.atoms)


def _is_matrix(value: Sequence[Any]) -> bool:
    if not value or type(value[0]) is not tuple:
        return False
    return all(type(row) is tuple and all(isinstance(x, Number) for x in row) for row in value)


def _groups(values: Iterable[Any]) -> Iterator[Sequence[Number]]:
    """The numbers in these, as they stand together: a number, a vector, a matrix or a polynomial."""
    for value in values:
        if isinstance(value, Number):
            yield (value,)
        elif isinstance(value, Polynomial):
            yield value.coefficients
        elif not isinstance(value, (tuple, list)) or not value:
            continue
        elif isinstance(value[0], Number) and set(map(type, value)) == {Number}:
            yield value
        else:
            yield from [[x for row in value for x in row]] if _is_matrix(value) else _groups(value)
