"""The kept letters: their given conditions, and the provisos that the working has had to make.

A value is split into its factors here. The sign of each factor comes from Region, as every other sign does.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import product
from math import prod
from random import Random
from typing import NamedTuple

import sympy
from sympy.polys.rings import PolyElement

from ..formulas.bridge import Sym, symbol
from ..numbers.forms import EVALUATING, Atom, Form
from ..numbers.functions import sympy_value
from ..numbers.number import ONE, ZERO, Number
from ..numbers.signs import NIL, NONZERO, Condition, Signs, sign_of, signs_of_product
from .region import Region
from .roots import coefficients_in

_TRIAL_VALUES = [sympy.Rational(size) ** power * sign for size in (2, 7, 1000) for power in (1, -1) for sign in (1, -1)]
_MOST_TRIALS = 600


class Proviso(NamedTuple):
    """A condition that the working assumed, and the `place` in it that needed it."""

    condition: Condition[Number]
    place: Hashable


def solved_for_letter(condition: Condition[Number]) -> tuple[Number, Signs, Number]:
    """The two sides as one would write them, and the signs of left − right: 2γ − 1 > 0 is γ > 1/2."""
    form = condition.expr.form
    if form and len(form.letters) == 1 and form.bottom.is_ground:
        letter = symbol(*form.letters)
        polynomial = coefficients_in(form, form.top, letter)
        if polynomial and polynomial.degree == 1:
            constant, rate = polynomial.coefficients
            signs = signs_of_product(condition.signs, rate.signs)
            return Number(Form.of(letter, 1, form.conditions)), signs, -constant / rate
    return condition.expr, condition.signs, ZERO


def _symbolic(condition: Condition[Number]) -> Condition[Sym]:
    return Condition(sympy_value(condition.expr), condition.signs)


class Letters:
    """Each problem with letters has its own, and each of its Numbers refers to it."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = tuple(names)
        self.given: list[Condition[Number]] = []
        self.provisos: list[Proviso] = []
        # Where the given conditions hold, and where the provisos hold too.
        self.given_region = self._region = Region()
        # Polynomials already met as factors, by their atoms.
        self.irreducibles: dict[tuple[Atom, ...], list[PolyElement]] = {}
        self._place: Hashable = None

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"irreducibles": {}}

    def letter(self, name: str) -> Form:
        return Form.of(symbol(name), 1, self)

    def give(self, condition: Condition[Number]) -> None:
        self.given.append(condition)
        self.given_region = self.given_region.within(_symbolic(condition))
        self._region = self._region.within(_symbolic(condition))

    @contextmanager
    def at(self, place: Hashable) -> Iterator[None]:
        """Provisos made inside are recorded for this place. For None, or outside, none is made."""
        before, self._place = self._place, place
        try:
            yield
        finally:
            self._place = before

    def signs(self, x: Form) -> Signs:
        """The signs that x may have, as far as can be shown."""
        constant, changing, vanishing = self._split(x)
        signs = signs_of_product(self._shown_signs(changing), {constant})
        return signs | NIL if vanishing else signs

    def presume(self, x: Form, wanted: int) -> int | None:
        """`wanted` if x can have that sign, else the other, with the provisos that it takes. None if none will do."""
        constant, changing, vanishing = self._split(x)
        signs = self._shown_signs(changing)
        for sign in (wanted, -wanted):
            needed = sign * constant
            if needed not in signs:
                continue
            conditions = [Condition(factor, NONZERO) for factor in vanishing]
            if len(signs) > 1:
                conditions.append(Condition(changing, frozenset({needed}) if -needed in signs else NONZERO))
            if not conditions or (self._place is not None and self.is_possible(*conditions)):
                self._assume(conditions)
                return sign
        return None

    def presume_nonzero(self, x: Form) -> None:
        if self._place is not None:
            self._assume([Condition(Number(factor), NONZERO) for factor in self.zeros(x)])

    def _assume(self, conditions: Sequence[Condition[Number]]) -> None:
        self.provisos += [Proviso(condition, self._place) for condition in conditions]
        self._region = self._region.within(*map(_symbolic, conditions))

    def zeros(self, x: Form) -> list[Form]:
        """The factors of x that may be 0."""
        return [factor.value for factor, count in _factors(x) if count > 0 and 0 in self._shown_signs(factor)]

    def is_possible(self, *more: Condition[Number]) -> bool:
        """Whether values of the letters are found that meet all the conditions, so that no proviso is an empty one."""
        conditions = [*self.given, *(proviso.condition for proviso in self.provisos), *more]
        names = sorted({name for value, _ in conditions if value.form for name in value.form.letters})
        region = self._region.within(*map(_symbolic, more))
        with EVALUATING:
            choices = [region.samples(x, [x - value for value in _TRIAL_VALUES]) for x in map(symbol, names)]
        trials: Iterable[Sequence[Number]] = product(*choices)
        if prod(map(len, choices)) > _MOST_TRIALS:
            draw = Random(0)
            trials = ([draw.choice(values) for values in choices] for _ in range(_MOST_TRIALS))
        for values in trials:
            reals = {name: value.real for name, value in zip(names, values, strict=True)}
            with suppress(ArithmeticError):
                if all((Number(x.form.at(reals)) if x.form else x).sign in signs for x, signs in conditions[::-1]):
                    return True
        return False

    def _split(self, x: Form) -> tuple[int, Number, list[Number]]:
        """A sign; the product of the factors that may change it; and the other factors that may be 0."""
        sign, changing, vanishing = sign_of(x.factors[0]), ONE, []
        for factor, count in _factors(x):
            signs = self._shown_signs(factor)
            if count % 2 and signs >= NONZERO:
                changing *= factor
                continue
            if count % 2 and -1 in signs:
                sign = -sign
            if count > 0 and 0 in signs:
                vanishing.append(factor)
        return sign, changing, vanishing

    def _shown_signs(self, x: Number) -> Signs:
        if not x.conditions:
            return x.signs
        with EVALUATING:
            return self._region.signs(sympy_value(x))


def _factors(x: Form) -> list[tuple[Number, int]]:
    return [(Number(x.part(polynomial)), count) for polynomial, count in x.factors[1]]
