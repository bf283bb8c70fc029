"""An exact value as a formula: over one denominator and, with letters, factored, as one would write it by hand."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from sympy.polys.rings import PolyElement

from ..numbers.forms import EVALUATING, Atom, Form
from ..numbers.number import ONE, ZERO, Number
from .bridge import Sym, from_sympy
from .evaluate import constant_value
from .expression import Call, Constant, Expr, Letter, Num, Sum, power_of, quotient_of, substitute, whole

Powers = Sequence[int]


def literal(number: Number) -> Expr:
    return _written(number.form) if number.form else Num(number)


@lru_cache(maxsize=512)
def _written(form: Form) -> Expr:
    size, factors = form.factors if form.letters else _unfactored(form)
    outside, sums = [0] * len(form.atoms), []
    for polynomial, count in factors:
        if len(polynomial) == 1:
            outside = [total + n * count for total, n in zip(outside, polynomial.LM, strict=True)]
        else:
            sums.append((polynomial, count))
    ratio = Fraction(int(size.numerator), int(size.denominator))
    powers: dict[Expr, Fraction] = {}
    for polynomial, count in sorted(sums, key=lambda pair: (max(map(sum, pair[0])), len(pair[0]), pair[0].terms())):
        # 1 − 2/e reads better as 1 − 2e⁻¹ than as (e − 2)e⁻¹.
        shift = [
            n if atom.is_exponential and n < 0 < degree and count == 1 else 0
            for atom, n, degree in zip(form.atoms, outside, polynomial.degrees(), strict=True)
        ]
        outside = [n - moved for n, moved in zip(outside, shift, strict=True)]
        alone = count == 1 and not any(outside) and sum(n > 0 for _, n in sums) == 1
        if alone and not form.letters and (ratio > 0 or any(c < 0 for c in polynomial.values())):
            polynomial, ratio = polynomial * ratio.numerator, Fraction(1, ratio.denominator)
        elif ratio < 0 and count % 2 and any(c < 0 for c in polynomial.values()) and _turns(polynomial, alone):
            polynomial, ratio = -polynomial, -ratio
        powers[_sum(form, polynomial, shift)] = Fraction(count)
    return _term(form, ratio, outside, powers)


def _turns(polynomial: PolyElement, alone: bool) -> bool:
    """−(2t − 1) is written 1 − 2t."""
    return alone or len(polynomial) == 2


def _unfactored(form: Form) -> tuple[Fraction, list[tuple[PolyElement, int]]]:
    (above, top), (below, bottom) = form.top.primitive(), form.bottom.primitive()
    if all(coefficient < 0 for coefficient in top.values()):
        above, top = -above, -top
    return Fraction(int(above), int(below)), [(top, 1), (bottom, -1)]


def _sum(form: Form, polynomial: PolyElement, shift: Powers) -> Expr:
    terms = [([n + by for n, by in zip(powers, shift, strict=True)], int(c)) for powers, c in polynomial.terms()]
    letters = [place for place, atom in enumerate(form.atoms) if atom.letters and not atom.is_exponential]
    # Letters by falling degree, as in γ² + 1; a rational before a surd, as in 1 + √2.
    terms.sort(key=lambda term: (-sum(term[0][place] for place in letters), 0 if letters else sum(map(bool, term[0]))))
    terms.insert(0, terms.pop(next((place for place, (_, c) in enumerate(terms) if c > 0), 0)))
    return Sum(*[_term(form, Fraction(coefficient), powers, {}) for powers, coefficient in terms])


def _term(form: Form, ratio: Fraction, powers: Powers, sums: dict[Expr, Fraction]) -> Expr:
    radicands: dict[Fraction, int] = {}
    bases: dict[Expr, Fraction] = {}
    exponent = ZERO
    for atom, n in zip(form.atoms, powers, strict=True):
        count = Fraction(n, atom.index)
        if not n:
            continue
        if isinstance(atom.base, int):
            radicands[count] = radicands.get(count, 1) * atom.base
        elif atom.is_exponential:
            exponent += _exponent(form, atom) * Number(count)
        else:
            bases[_base(form, atom)] = count
    surds = {}
    for count, radicand in radicands.items():
        # 1/√626 is shorter than √626/626, while √2/2 is how everyone writes it.
        below = count * 2 == 1 and radicand > 10 and ratio.denominator % radicand == 0
        ratio, surds[whole(radicand)] = (ratio * radicand, -count) if below else (ratio, count)
    for base, count in sums.items():
        bases[base] = bases.pop(base, 0) + count
    if exponent:
        bases[Constant("e") if exponent == 1 else Call("exp", literal(exponent))] = Fraction(1)
    ranked = sorted((surds | bases).items(), key=lambda pair: _RANKS.get(type(pair[0]), 3))
    above = [power_of(base, count) for base, count in ranked if count > 0]
    return quotient_of(ratio, above, [power_of(base, -count) for base, count in ranked if count < 0])


_RANKS: dict[type, int] = {Num: 0, Constant: 1, Letter: 2, Call: 4}


def _exponent(form: Form, atom: Atom) -> Number:
    return constant_value(_lettered(form, atom.base.args[0])) if atom.base.args else ONE


def _base(form: Form, atom: Atom) -> Expr:
    base = atom.base
    if not isinstance(base, Form):
        return _lettered(form, base)
    return _sum(base, base.top, [0] * len(base.atoms)) if len(base.top) > 1 else _written(base)


def _lettered(form: Form, expr: Sym) -> Expr:
    with EVALUATING:
        written = from_sympy(expr, as_printed=True)
    known = form.conditions
    return (
        substitute(written, {name: Letter(name, Number(known.letter(name))) for name in written.names})
        if known
        else written
    )
