"""What a form comes to: whether it is a rational in disguise, and whether a teacher would write it."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from math import prod

import sympy

from .forms import EVALUATING, Atom, Form

# In digits and signs: (46 − 53√2)/206 has 9, and (1817 − √547185)/6496 has 15.
_LONGEST_BY_HAND = 13
_LONGEST_AT_ALL = 160
_LONGEST_PROVED = 60
# Up to this size an integer under a root is known to be prime.
LARGEST_RADICAND = 10**14


def nearby_fraction(value: Decimal, digits: int = 14) -> Fraction | None:
    """A short fraction that agrees with `value` to `digits` digits: a guess, for the caller to verify."""
    if abs(value.adjusted()) > 12:
        return None
    guess = Fraction(value).limit_denominator(10**6)
    return guess if abs(guess - Fraction(value)) * 10**digits <= abs(guess) else None


def rational_value(form: Form) -> Fraction | None:
    """Guessed from the digits, then proved by SymPy. Roots of primes and one transcendental hide nothing."""
    others = [atom for atom in form.atoms if not isinstance(atom.base, int)]
    if len(others) < 2 and not any(atom.is_radical for atom in others):
        return None
    guess = nearby_fraction(form.real, 40) if form.real else Fraction(0)
    if guess is None or length(form) > _LONGEST_PROVED:
        return None
    with EVALUATING:
        gap = (form.as_expr() - sympy.Rational(guess)).as_numer_denom()[0]
        gap = sympy.expand(sympy.expand_log(sympy.sqrtdenest(gap), factor=True).rewrite(sympy.exp))
        return guess if gap == 0 else None


def is_short(form: Form, digits: int) -> bool:
    """Whether it may stand where fractions may have `digits` digits. A letter cannot turn into decimals."""
    if form.letters or not digits:
        return bool(form.letters)
    if digits > _LONGEST_BY_HAND:
        return length(form) <= _LONGEST_AT_ALL
    if len(form.top) == len(form.bottom) == 1 and all(
        atom.index == 2 and type(atom.base) is int for atom in form.atoms
    ):
        return max(form.digits, len(str(prod(atom.base for atom in form.atoms)))) <= digits
    return form.digits <= digits and length(form) <= _LONGEST_BY_HAND


@lru_cache(maxsize=256)
def length(form: Form) -> int:
    """About how many digits and signs it takes to write."""
    total = 0
    for powers, coefficient in (*form.top.items(), *form.bottom.items()):
        present = [(atom, Fraction(n, atom.index)) for atom, n in zip(form.atoms, powers, strict=True) if n]
        radicand = prod(atom.base for atom, _ in present if isinstance(atom.base, int))
        total += len(str(abs(coefficient))) if abs(coefficient) != 1 else 0
        total += len(f"√{radicand}") if radicand > 1 else 0
        total += sum(
            _atom_length(atom) + (0 if power == 1 else len(str(power).replace("/", "")))
            for atom, power in present
            if not isinstance(atom.base, int)
        )
    return total


def _atom_length(atom: Atom) -> int:
    return length(atom.base) + 2 if isinstance(atom.base, Form) else _expression_length(atom.base)


@lru_cache(maxsize=256)
def _expression_length(expr: sympy.Expr) -> int:
    calls = len(expr.atoms(sympy.Function))
    # Nobody writes sin(1 + sin 1) by hand.
    return len(re.findall(r"\d|[A-Za-z]+", str(expr))) + calls + (_LONGEST_BY_HAND if calls > 1 else 0)
