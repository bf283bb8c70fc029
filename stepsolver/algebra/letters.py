"""What is known of the kept letters: the given conditions, and the provisos that the working has had to make."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise, product
from math import prod
from random import Random
from typing import Any, NamedTuple

import sympy

from ..numbers.forms import Atom, Form, RingElement
from ..numbers.number import ONE, ZERO, Number, Unsettled
from .polynomial import Polynomial
from .roots import coefficients_in, factorize, real_roots

Signs = frozenset[int]
POSITIVE, NONZERO, ANY = frozenset({1}), frozenset({-1, 1}), frozenset({-1, 0, 1})

_TRIAL_VALUES = [
    Number(Fraction(size) ** power * sign) for size in (2, 7, 1000) for power in (1, -1) for sign in (1, -1)
]
_MOST_TRIALS = 600


class Fact(NamedTuple):
    """`value` has one of `signs`. A proviso records the `place` in the working that needed it."""

    value: Number
    signs: Signs
    place: Hashable = None

    @property
    def solved(self) -> tuple[Number, Signs, Number]:
        """The two sides as one would write them, and the signs of left − right: 2γ − 1 > 0 is γ > 1/2."""
        line = _in_one_letter(self.value)
        if line is None or line[1].degree != 1:
            return self.value, self.signs, ZERO
        letter, (constant, rate) = line[0], line[1].coefficients
        return Number(Form.of(letter, 1, self.value.conditions)), _times(self.signs, {rate.sign}), -constant / rate


def _times(a: Signs, b: Signs | set[int]) -> Signs:
    return frozenset(x * y for x in a for y in b)


def _in_one_letter(x: Number) -> tuple[Any, Polynomial] | None:
    form = x.form
    if form is None or len(form.letters) != 1 or not form.bottom.is_ground:
        return None
    letter = _symbol(*form.letters)
    polynomial = coefficients_in(form, form.top, letter)
    return (letter, polynomial / Number(int(form.bottom.LC))) if polynomial else None


def _symbol(name: str) -> Any:
    return sympy.Symbol(name, real=True)


class Conditions:
    """Each problem with letters has its own, and each of its Numbers refers to it."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = tuple(names)
        self.given: list[Fact] = []
        self.provisos: list[Fact] = []
        # Polynomials already met as factors, by their atoms.
        self.irreducibles: dict[tuple[Atom, ...], list[RingElement]] = {}
        self._place: Hashable = None
        self._known_roots: dict[tuple[Number, ...], list[Number]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"irreducibles": {}, "_known_roots": {}}

    def letter(self, name: str) -> Number:
        return Number(Form.of(_symbol(name), 1, self))

    @contextmanager
    def at(self, place: Hashable) -> Iterator[None]:
        """Provisos made inside are recorded for this place. For None, or outside, none is made."""
        before, self._place = self._place, place
        try:
            yield
        finally:
            self._place = before

    def signs(self, x: Number) -> Signs:
        """The signs that x may have, as far as can be shown."""
        constant, odd, even = self._split(x)
        return _times(_times(self._polynomial_signs(odd), {constant}), {1, 0} if even else {1})

    def sign(self, x: Number) -> int:
        signs = self.signs(x)
        if len(signs) > 1:
            raise Unsettled.of(x)
        return min(signs)

    def presume(self, x: Number, wanted: int) -> int:
        """`wanted` if x can have that sign, else the other; with the provisos that it takes."""
        constant, odd, even = self._split(x)
        signs = self._polynomial_signs(odd)
        for sign in (wanted, -wanted):
            needed = sign * constant
            if needed not in signs:
                continue
            facts = [Fact(factor, NONZERO, self._place) for factor in even]
            if len(signs) > 1:
                facts.append(Fact(odd, frozenset({needed}) if -needed in signs else NONZERO, self._place))
            if not facts or (self._place is not None and self.is_possible(*facts)):
                self.provisos += facts
                return sign
        raise Unsettled.of(x)

    def presume_nonzero(self, x: Number) -> None:
        if self._place is not None:
            self.provisos += [Fact(factor, NONZERO, self._place) for factor in self.zeros(x)]

    def zeros(self, x: Number) -> list[Number]:
        """The factors of x that may be 0."""
        return [factor for factor, count, signs in self._factors(x)[1] if count > 0 and 0 in signs]

    def is_possible(self, *more: Fact) -> bool:
        """Whether values of the letters are found that meet all the facts, so that no proviso is an empty one."""
        facts = [*self.given, *self.provisos, *more]
        names = sorted(frozenset().union(*[fact.value.form.letters for fact in facts if fact.value.form]))
        choices = [self._allowed(_symbol(name), facts, _TRIAL_VALUES) for name in names]
        draw = Random(0)
        drawn = ([draw.choice(values) for values in choices] for _ in range(_MOST_TRIALS * all(choices)))
        for values in product(*choices) if prod(map(len, choices)) <= _MOST_TRIALS else drawn:
            reals = {name: value.real for name, value in zip(names, values, strict=True)}
            with suppress(ArithmeticError):
                if all(_sign_at(fact.value, reals) in fact.signs for fact in reversed(facts)):
                    return True
        return False

    def _factors(self, x: Number) -> tuple[int, list[tuple[Number, int, Signs]]]:
        form = x.form
        if form is None or not form.letters:
            return x.sign, []
        constant, factors = form.factors
        numbers = [(Number(form.part(polynomial)), count) for polynomial, count in factors]
        return 1 if constant > 0 else -1, [(f, count, self._polynomial_signs(f)) for f, count in numbers]

    def _split(self, x: Number) -> tuple[int, Number, list[Number]]:
        """A sign; the product of the factors that may change it; and the other factors that may be 0."""
        sign, factors = self._factors(x)
        odd, even = ONE, []
        for factor, count, signs in factors:
            if count % 2 and signs >= NONZERO:
                odd *= factor
                continue
            sign *= (-1 if -1 in signs else 1) if count % 2 else 1
            even += [factor] * (count > 0 and 0 in signs)
        return sign, odd, even

    def _polynomial_signs(self, x: Number) -> Signs:
        form = x.form
        if form is None or not form.letters:
            return frozenset({x.sign})
        facts = [*self.given, *self.provisos]
        if line := _in_one_letter(x):
            letter, polynomial = line
            return frozenset(polynomial(at).sign for at in self._allowed(letter, facts, self._roots(polynomial)))
        signs = self._term_by_term(form)
        for fact in facts:
            if fact.value in (x, -x):
                signs &= _times(fact.signs, {1 if fact.value == x else -1})
            elif 0 not in fact.signs and x in self._parts(fact.value):
                signs -= {0}
        return signs

    @staticmethod
    def _parts(x: Number) -> list[Number]:
        return [Number(x.form.part(factor)) for factor, _ in x.form.factors[1]] if x.form else []

    def _term_by_term(self, form: Form) -> Signs:
        terms = []
        for powers, coefficient in form.top.items():
            signs = frozenset({1 if coefficient > 0 else -1})
            for atom, count in zip(form.atoms, powers, strict=True):
                signs = _times(signs, {sign**count for sign in self._atom_signs(atom)}) if count else signs
            terms.append(signs)
        union = frozenset().union(*terms)
        return ANY if union >= NONZERO and len(terms) > 1 else union - {0} if any(0 not in s for s in terms) else union

    def _atom_signs(self, atom: Atom) -> Signs:
        if atom.index > 1 or atom.is_exponential or isinstance(atom.base, sympy.cosh | sympy.Pow):
            return POSITIVE
        value = Number(Form.of(atom.base, 1, self))
        return self._polynomial_signs(value) if atom.base.is_Symbol or not atom.letters else ANY

    def _roots(self, polynomial: Polynomial) -> list[Number]:
        key = polynomial.coefficients
        if key not in self._known_roots:
            self._known_roots[key] = [root.value for root in real_roots(polynomial, factorize(polynomial))]
        return self._known_roots[key]

    def _allowed(self, letter: Any, facts: Sequence[Fact], marks: Sequence[Number]) -> list[Number]:
        """The marks, and a value in each stretch between them, that meet the facts about this letter alone."""
        own = [(line[1], f.signs) for f in facts if (line := _in_one_letter(f.value)) and line[0] == letter]
        cuts = sorted({ZERO, *marks, *(root for p, _ in own for root in self._roots(p))}, key=lambda x: x.real)
        between = [(a.in_decimals() + b) / 2 for a, b in pairwise([cuts[0] * 2 - 1, *cuts, cuts[-1] * 2 + 1])]
        return [at for at in (*between, *cuts) if all(polynomial(at).sign in signs for polynomial, signs in own)]


def _sign_at(x: Number, values: dict[str, Decimal]) -> int:
    return Number(x.form.at(values)).sign if x.form else x.sign
