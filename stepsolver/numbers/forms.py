"""Exact values beyond the fractions: surds, π, e, ln 3, sin 1 and kept letters.

A form is a quotient of two of SymPy's polynomials over ℤ, whose indeterminates stand for atoms such as √2, π or γ.
SymPy's own domains would need a new primitive element for each surd, and its slow EX for a surd beside a letter.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from decimal import Decimal, getcontext, localcontext
from functools import cache, cached_property, lru_cache
from math import gcd, lcm, prod
from threading import RLock
from typing import Any, NamedTuple, Protocol

import sympy
from sympy import QQ, ZZ
from sympy.polys.polyerrors import HeuristicGCDFailed
from sympy.polys.rings import PolyElement, PolyRing

from ..errors import MAX_DIGITS, MAX_FORM_ATOMS, MAX_FORM_DEGREE, MAX_FORM_TERMS, StepsolverError
from .signs import Signs

# An element of QQ, whose class depends on whether gmpy2 is installed.
Rational = Any

_LONGEST_COEFFICIENT = 10**MAX_DIGITS
# Factoring in several indeterminates grows slow long before arithmetic does.
_MOST_TERMS_FACTORED, _HIGHEST_DEGREE_FACTORED = 60, 30
# SymPy sets mpmath's global precision while it evaluates, so two threads at once would leave it changed.
EVALUATING = RLock()


class TooLong(StepsolverError):
    """A form would pass the limits that keep its arithmetic quick. Only one with a letter cannot turn to decimals."""

    def __init__(self, message: str = "With letters kept, a formula grows too long. Give values with --let.") -> None:
        super().__init__(message)


class Atom(NamedTuple):
    """The positive `index`-th root of `base`.

    An int or a Form as the base is a radicand, to which the atom's `index`-th power reduces. A SymPy expression, such
    as a letter, π or sin 1, is taken to be independent of all others.
    """

    base: Any
    index: int = 1  # type: ignore[assignment]

    @property
    def is_radical(self) -> bool:
        return isinstance(self.base, int | Form)

    @property
    def is_exponential(self) -> bool:
        return self.base is sympy.E or isinstance(self.base, sympy.exp)

    @property
    def is_function(self) -> bool:
        return isinstance(self.base, sympy.Function) or (self.base is sympy.E and self.index > 1)

    @property
    def letters(self) -> frozenset[str]:
        if isinstance(self.base, int):
            return frozenset()
        return self.base.letters if isinstance(self.base, Form) else frozenset(map(str, self.base.free_symbols))

    def as_expr(self) -> sympy.Expr:
        base = self.base.as_expr() if isinstance(self.base, Form) else self.base
        return sympy.Pow(base, sympy.Rational(1, self.index))

    def at(self, values: Mapping[str, Decimal]) -> Decimal:
        if isinstance(self.base, Form):
            real = self.base.at(values)
        elif isinstance(self.base, int):
            real = Decimal(self.base)
        elif self.base.is_Symbol:
            real = values[self.base.name]
        else:
            given = tuple((letter, values[letter.name]) for letter in self.base.free_symbols)
            real = _evaluated(self.base, given, getcontext().prec)
        return real if self.index == 1 else real.sqrt() if self.index == 2 else real ** (Decimal(1) / self.index)


@lru_cache(maxsize=1024)
def _evaluated(expr: sympy.Expr, given: tuple[tuple[sympy.Expr, Decimal], ...], digits: int) -> Decimal:
    with EVALUATING:
        value = expr.evalf(digits, subs={letter: sympy.Rational(*x.as_integer_ratio()) for letter, x in given})
    return Decimal(str(value))


@lru_cache(maxsize=1024)
def _place(base: Any) -> tuple[int, int, str]:
    """The order of atoms. A radical comes before all that stands under it, so that its reduction is a remainder."""
    if isinstance(base, Form):
        return min(_place(atom.base)[0] for atom in base.atoms) - 1, 0, repr(base)
    return (0, base, "") if isinstance(base, int) else (1, 0, base.name if base.is_Symbol else f"~{base}")


@cache
def polynomial_ring(size: int) -> PolyRing:
    ring: PolyRing = sympy.ring([f"a{i}" for i in range(size)], ZZ)[0]
    return ring


class Form:
    """top/bottom in lowest terms, and never a rational. `conditions` knows the letters, if there are any."""

    def __init__(self, atoms: tuple[Atom, ...], top: PolyElement, bottom: PolyElement, conditions: KnownSigns | None):
        self.atoms, self.top, self.bottom = atoms, top, bottom
        self.letters: frozenset[str] = frozenset().union(*[atom.letters for atom in atoms])
        self.conditions = conditions if self.letters else None
        self._key = (atoms, tuple(top.terms()), tuple(bottom.terms()))
        self._real = 0, Decimal(0)

    @staticmethod
    def of(base: Any, index: int = 1, conditions: KnownSigns | None = None) -> Form:
        """One atom."""
        atom = Atom(base, index)
        atoms = _joined([atom], base.atoms if isinstance(base, Form) else ())
        ring = polynomial_ring(len(atoms))
        return Form(atoms, ring.gens[atoms.index(atom)], ring.one, conditions)

    def __reduce__(self) -> tuple[Any, ...]:
        return _restored, self._key, {"conditions": self.conditions}

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Form) and self._key == other._key and self.conditions is other.conditions

    def __hash__(self) -> int:
        return hash(self._key)

    def __repr__(self) -> str:
        return f"Form{self._key}"

    def __neg__(self) -> Form:
        return Form(self.atoms, -self.top, self.bottom, self.conditions)

    def part(self, top: PolyElement, bottom: PolyElement | None = None) -> Form | Rational:
        """Another quotient of polynomials in these atoms."""
        return _normal(self.atoms, top, top.ring.one if bottom is None else bottom, self.conditions)

    def power(self, count: int) -> Form | Rational:
        top, bottom = (self.top, self.bottom) if count > 0 else (self.bottom, self.top)
        count = abs(count)
        plain = len(top) == len(bottom) == abs(top.LC) == abs(bottom.LC) == 1 and not self.has_radical
        if plain or count <= 2:
            return self.part(top**count, bottom**count)
        if count > MAX_FORM_DEGREE:
            raise TooLong
        # By squaring, so that the limits are met before a large expansion and not after it.
        half = self.part(top, bottom).power(count // 2)
        square = combine("*", half, half) if isinstance(half, Form) else half * half
        return combine("*", square, self.part(top, bottom)) if count % 2 else square

    @property
    def has_radical(self) -> bool:
        return any(atom.is_radical for atom in self.atoms)

    def as_expr(self) -> sympy.Expr:
        return self._expr

    @cached_property
    def _expr(self) -> sympy.Expr:
        with EVALUATING:
            values = [atom.as_expr() for atom in self.atoms]
            return self.top.as_expr(*values) / self.bottom.as_expr(*values)

    @property
    def digits(self) -> int:
        """Of the longest coefficient."""
        return len(str(max(self.top.max_norm(), self.bottom.max_norm())))

    @property
    def real(self) -> Decimal:
        digits, real = self._real
        if digits != getcontext().prec:
            real = self.at({})
            self._real = getcontext().prec, real
        return real

    def at(self, values: Mapping[str, Decimal]) -> Decimal:
        """The value for these values of the letters: 0 if the terms cancel to all the digits worked with."""
        with localcontext() as context:
            context.prec += 2 * self.digits + 30
            reals = [atom.at(values) for atom in self.atoms]
            sums = []
            for polynomial in (self.top, self.bottom):
                terms = [
                    prod([real**n for real, n in zip(reals, powers, strict=True) if n], start=Decimal(int(coefficient)))
                    for powers, coefficient in polynomial.items()
                ]
                total = sum(terms, Decimal(0))
                sums.append(total if abs(total) > max(map(abs, terms)).scaleb(20 - context.prec) else Decimal(0))
        return sums[0] / sums[1]

    @cached_property
    def factors(self) -> tuple[Rational, list[tuple[PolyElement, int]]]:
        """A rational, and polynomials with their powers, which are negative for those below the line."""
        known = self.conditions.irreducibles.setdefault(self.atoms, []) if self.conditions else []
        (a, above), (b, below) = (_factored(polynomial, known) for polynomial in (self.top, self.bottom))
        return QQ(a, b), [*above, *[(factor, -count) for factor, count in below]]


def _restored(atoms: tuple[Atom, ...], top: Iterable[Any], bottom: Iterable[Any]) -> Form:
    ring = polynomial_ring(len(atoms))
    return Form(atoms, ring.from_terms(top), ring.from_terms(bottom), None)


def _factored(polynomial: PolyElement, known: list[PolyElement]) -> tuple[int, list[tuple[PolyElement, int]]]:
    """The same few factors recur all through a run, and dividing by them is far quicker than finding them again."""
    ring, lowest = polynomial.ring, polynomial.tail_degrees()
    found = [(atom, count) for atom, count in zip(ring.gens, lowest, strict=True) if count]
    constant, rest = polynomial.quo_term((lowest, 1)).primitive()
    for factor in known:
        count = 0
        while not rest.is_ground and not (division := rest.div(factor))[1]:
            rest, count = division[0], count + 1
        if count:
            found.append((factor, count))
    if rest.LC < 0:
        constant, rest = -constant, -rest
    if len(rest) > _MOST_TERMS_FACTORED or max(rest.degrees()) > _HIGHEST_DEGREE_FACTORED:
        return constant, [*found, (rest, 1)]
    sign, more = (1, []) if rest.is_ground else (1, [(rest, 1)]) if rest.is_linear else rest.factor_list()
    known += [factor for factor, _ in more]
    return constant * sign, found + more


def _joined(*groups: Sequence[Atom]) -> tuple[Atom, ...]:
    """Atoms of which all of these are powers."""
    indices: dict[Any, int] = {}
    for base, index in (atom for group in groups for atom in group):
        indices[base] = lcm(indices.get(base, 1), index)
    if len(indices) > MAX_FORM_ATOMS:
        raise TooLong
    return tuple([Atom(base, indices[base]) for base in sorted(indices, key=_place)])


def _moved(polynomial: PolyElement, old: Sequence[Atom], new: Sequence[Atom]) -> PolyElement:
    places = {atom.base: (place, atom.index) for place, atom in enumerate(old)}
    sources = [(*places.get(atom.base, (None, 1)), atom.index) for atom in new]
    return polynomial_ring(len(new)).from_dict(
        {
            tuple([0 if place is None else powers[place] * now // was for place, was, now in sources]): coefficient
            for powers, coefficient in polynomial.items()
        }
    )


def _over(value: Form | Rational, atoms: tuple[Atom, ...]) -> tuple[PolyElement, PolyElement]:
    if not isinstance(value, Form):
        ring = polynomial_ring(len(atoms))
        return ring.ground_new(ZZ(int(value.numerator))), ring.ground_new(ZZ(int(value.denominator)))
    if value.atoms == atoms:
        return value.top, value.bottom
    top, bottom = _moved(value.top, value.atoms, atoms), _moved(value.bottom, value.atoms, atoms)
    return top, bottom


_OPERATIONS: dict[str, Callable[..., tuple[PolyElement, PolyElement]]] = {
    "+": lambda a, b, c, d: (a + c, b) if b == d else (a * d + c * b, b * d),
    "*": lambda a, b, c, d: (a * c, b * d),
    "/": lambda a, b, c, d: (a * d, b * c),
    "gcd": lambda a, b, c, d: (a.gcd(c), b.lcm(d)),
}


def combine(operation: str, a: Form | Rational, b: Form | Rational) -> Form | Rational:
    """At least one is a Form. Raises TooLong past the limits."""
    forms = [value for value in (a, b) if isinstance(value, Form)]
    atoms = forms[0].atoms if forms[0].atoms == forms[-1].atoms else _joined(forms[0].atoms, forms[1].atoms)
    parts = *_over(a, atoms), *_over(b, atoms)
    _check_size(parts, 1)
    return _normal(atoms, *_OPERATIONS[operation](*parts), forms[0].conditions or forms[-1].conditions)


def _check_size(polynomials: Iterable[PolyElement], slack: int) -> None:
    for polynomial in polynomials:
        high = len(polynomial) > 1 and max(map(sum, polynomial)) > MAX_FORM_DEGREE * slack
        if high or len(polynomial) > MAX_FORM_TERMS * slack or polynomial.max_norm() >= _LONGEST_COEFFICIENT:
            raise TooLong


def _normal(atoms: tuple[Atom, ...], top: PolyElement, bottom: PolyElement, conditions: KnownSigns | None) -> Any:
    # What is yet to cancel may be a few times the size of a result.
    _check_size((top, bottom), 4)
    if any(atom.is_radical for atom in atoms):
        top, bottom = _rationalized(atoms, top, bottom)
    if not top:
        return QQ.zero
    try:
        top, bottom = (top, bottom) if bottom == 1 else top.cancel(bottom)
    except HeuristicGCDFailed:
        raise TooLong from None
    if top.is_ground and bottom.is_ground:
        return QQ(top.LC, bottom.LC)
    _check_size((top, bottom), 1)
    used = _used(atoms, [*top, *bottom])
    if used != atoms:
        top, bottom = _moved(top, atoms, used), _moved(bottom, atoms, used)
    return Form(used, top, bottom, conditions)


def _used(atoms: tuple[Atom, ...], monomials: Sequence[tuple[int, ...]]) -> tuple[Atom, ...]:
    """The atoms that occur, each as the lowest root that will do, with those that stand under them."""
    used = []
    for atom, powers in zip(atoms, zip(*monomials, strict=True), strict=True):
        if any(powers):
            used.append(Atom(atom.base, atom.index // gcd(atom.index, *powers)))
    under = [atom.base.atoms for atom in used if isinstance(atom.base, Form)]
    return _joined(used, *under) if under else tuple(used)


def _rationalized(atoms: tuple[Atom, ...], top: PolyElement, bottom: PolyElement) -> tuple[PolyElement, PolyElement]:
    """With each radical's powers reduced, and radicals cleared from below the line where a teacher would."""
    ring = top.ring
    radicals = [(place, atom, ring.gens[place]) for place, atom in enumerate(atoms) if atom.is_radical]
    relations = [root**atom.index - _over(atom.base, atoms)[0] for _, atom, root in radicals]
    top, bottom = top.rem(relations), bottom.rem(relations)
    for place, atom, root in radicals:
        powers = {monomial[place] for monomial in bottom}
        if powers == {0}:
            continue
        # Beside a letter, a conjugate would bring in a pole that the value does not have.
        others = [a for a, power in zip(atoms, bottom.degrees(), strict=True) if power]
        if len(powers) == 1:
            factor = root ** (atom.index - powers.pop())
        elif atom.index == 2 and all(other.is_radical and not other.letters for other in others):
            factor = bottom.compose(root, -root)
        else:
            continue
        if cleared := (bottom * factor).rem(relations):
            top, bottom = (top * factor).rem(relations), cleared
            _check_size((top, bottom), 4)
    if not bottom:
        raise TooLong
    return top, bottom


class KnownSigns(Protocol):
    """What a form asks about its kept letters. algebra/letters.py answers."""

    irreducibles: dict[tuple[Atom, ...], list[PolyElement]]

    def letter(self, name: str) -> Form: ...
    def signs(self, x: Form) -> Signs: ...
    def presume(self, x: Form, wanted: int) -> int | None: ...
    def presume_nonzero(self, x: Form) -> None: ...
    def zeros(self, x: Form) -> list[Form]: ...
    def at(self, place: Hashable) -> AbstractContextManager[None]: ...
