"""An exact value as a formula: over one denominator and, with letters, factored, as one would write it by hand."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import combinations
from math import gcd, isqrt, lcm, prod

import sympy
from sympy.polys.rings import PolyElement

from ..numbers.forms import EVALUATING, Atom, Form
from ..numbers.number import ONE, ZERO, Number
from .bridge import Sym, fraction, from_sympy
from .evaluate import constant_value
from .expression import Call, Constant, Expr, Letter, Num, Sum, power_of, quotient_of, substitute, walk, whole

Powers = Sequence[int]

_HIGHEST_ROOT, _LARGEST_UNDER_ROOT, _LARGEST_IN_LOG = 6, 10_000, 100


def literal(number: Number) -> Expr:
    return _written(number.form, False) if number.form else Num(number)


def legible(number: Number) -> Expr:
    """For the page, with ∛(500/π), 1/(2e) and a³ + b³. The JSON has `literal`, whose texts must stay as they are."""
    return _written(number.form, True) if number.form else Num(number)


@lru_cache(maxsize=512)
def _written(form: Form, for_page: bool) -> Expr:
    if for_page and (logarithm := _one_logarithm(form)):
        return logarithm
    size, factors = form.factors if form.letters else _unfactored(form)
    outside, sums = [0] * len(form.atoms), []
    for polynomial, count in factors:
        if len(polynomial) == 1:
            outside = [total + n * count for total, n in zip(outside, polynomial.LM, strict=True)]
        else:
            sums.append((polynomial, count))
    ratio = Fraction(int(size.numerator), int(size.denominator))
    powers: dict[Expr, Fraction] = {}
    if for_page:
        sums = _with_binomials(sums)
    for polynomial, count in sorted(sums, key=lambda pair: (max(map(sum, pair[0])), len(pair[0]), pair[0].terms())):
        # 1 − 2/e reads better as 1 − 2e⁻¹ than as (e − 2)e⁻¹.
        shift = [
            n if atom.is_exponential and n < 0 < degree and count == 1 else 0
            for atom, n, degree in zip(form.atoms, outside, polynomial.degrees(), strict=True)
        ]
        outside = [n - moved for n, moved in zip(outside, shift, strict=True)]
        alone = count == 1 and not any(outside) and sum(n > 0 for _, n in sums) == 1
        if alone and for_page and len(sums) == 1 and _is_better_split(form, polynomial, ratio):
            return _sum(form, polynomial, shift, for_page, ratio)
        if alone and not form.letters and (ratio > 0 or any(c < 0 for c in polynomial.values())):
            polynomial, ratio = polynomial * ratio.numerator, Fraction(1, ratio.denominator)
        elif ratio < 0 and count % 2 and any(c < 0 for c in polynomial.values()) and _turns(polynomial, alone):
            polynomial, ratio = -polynomial, -ratio
        elif for_page and form.letters and count % 2 == 0 and len(polynomial) == 2 and _constant_term(polynomial) == -1:
            # (1 − 2at)², as it would stand beside 1 − 2at.
            polynomial = -polynomial
        powers[_sum(form, polynomial, shift, for_page)] = Fraction(count)
    return _term(form, ratio, outside, powers, for_page)


def _one_logarithm(form: Form) -> Expr | None:
    """1 + ln(10)/2 − ln(2) as 1 + ln(5/2)/2, if the numbers stay small."""
    logs = [atom.base for atom in form.atoms if isinstance(atom.base, sympy.log) and atom.index == 1]
    if not (len(logs) == len(form.atoms) and all(log.args[0].is_Rational for log in logs) and form.bottom.is_ground):
        return None
    counts = {powers.index(1): int(count) for powers, count in form.top.terms() if sum(powers) == 1}
    if len(counts) < 2 or any(sum(powers) > 1 for powers in form.top):
        return None
    common, bottom = gcd(*counts.values()), int(form.bottom.LC)
    if max(map(abs, counts.values())) > _HIGHEST_ROOT * common:
        return None
    inside = prod([fraction(logs[place].args[0]) ** (n // common) for place, n in counts.items()], start=Fraction(1))
    common, inside = (common, inside) if inside > 1 else (-common, 1 / inside)
    if inside.numerator > _LARGEST_IN_LOG:
        return None
    term = quotient_of(Fraction(common, bottom), [Call("ln", Num(Number(inside)))], [])
    constant = Fraction(_constant_term(form.top), bottom)
    if not constant:
        return term
    number = quotient_of(constant, [], [])
    return Sum(term, number) if constant < 0 < common else Sum(number, term)


def _constant_term(polynomial: PolyElement) -> int:
    return next((int(count) for powers, count in polynomial.terms() if not any(powers)), 0)


def _is_better_split(form: Form, polynomial: PolyElement, ratio: Fraction) -> bool:
    """As (π − 3√3)/3 is, into π/3 − √3."""
    if form.letters or ratio.denominator == 1 or len(polynomial) > 3:
        return False
    is_surd = all(isinstance(atom.base, int) for atom in form.atoms)
    # (2 + √2)/4 stays, but (4 + 3√2)/2 does not.
    largest = 1 if is_surd else ratio.denominator - 1
    return any((ratio * int(c)).denominator <= largest for c in polynomial.values())


def _with_binomials(factors: Sequence[tuple[PolyElement, int]]) -> list[tuple[PolyElement, int]]:
    """With (a + b)(a² − ab + b²) as a³ + b³."""
    counts = dict(factors)
    for first, second in combinations(list(counts), 2):
        if counts[first] * counts[second] > 0 and len(first) + len(second) > 4 and len(first * second) == 2:
            shared = min(counts[first], counts[second], key=abs)
            counts[first * second] = counts.get(first * second, 0) + shared
            counts[first] -= shared
            counts[second] -= shared
    return [(factor, count) for factor, count in counts.items() if count]


def _turns(polynomial: PolyElement, alone: bool) -> bool:
    """−(2t − 1) is written 1 − 2t."""
    return alone or len(polynomial) == 2


def _unfactored(form: Form) -> tuple[Fraction, list[tuple[PolyElement, int]]]:
    (above, top), (below, bottom) = form.top.primitive(), form.bottom.primitive()
    if all(coefficient < 0 for coefficient in top.values()):
        above, top = -above, -top
    return Fraction(int(above), int(below)), [(top, 1), (bottom, -1)]


def _sum(form: Form, polynomial: PolyElement, shift: Powers, for_page: bool, ratio: Fraction = Fraction(1)) -> Expr:
    terms = [
        ([n + by for n, by in zip(powers, shift, strict=True)], ratio * int(c)) for powers, c in polynomial.terms()
    ]
    letters = [place for place, atom in enumerate(form.atoms) if atom.letters and not atom.is_exponential]
    # Letters by falling degree, as in γ² + 1; a rational before a surd, as in 1 + √2.
    terms.sort(key=lambda term: (-sum(term[0][place] for place in letters), 0 if letters else sum(map(bool, term[0]))))
    terms.insert(0, terms.pop(next((place for place, (_, c) in enumerate(terms) if c > 0), 0)))
    return Sum(*[_term(form, coefficient, powers, {}, for_page) for powers, coefficient in terms])


def _term(form: Form, ratio: Fraction, powers: Powers, sums: dict[Expr, Fraction], for_page: bool) -> Expr:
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
            bases[_base(form, atom, for_page)] = count
    surds = {}
    for count, radicand in radicands.items():
        # 1/√626 is shorter than √626/626, while √2/2 is how everyone writes it.
        below = count * 2 == 1 and radicand > 10 and ratio.denominator % radicand == 0
        ratio, surds[whole(radicand)] = (ratio * radicand, -count) if below else (ratio, count)
    for base, count in sums.items():
        bases[base] = bases.pop(base, 0) + count
    bases = surds | bases
    if for_page:
        ratio, bases = _under_one_root(ratio, bases)
    if for_page and not form.letters and (n := exponent.integer or 0) < 0:
        bases[Constant("e")] = Fraction(n)
    elif exponent:
        bases[Constant("e") if exponent == 1 else Call("exp", literal(exponent))] = Fraction(1)
    return _product(ratio, bases)


def _product(ratio: Fraction, bases: Mapping[Expr, Fraction]) -> Expr:
    ranked = sorted(bases.items(), key=lambda pair: _RANKS.get(type(pair[0]), 3))
    above = [power_of(base, count) for base, count in ranked if count > 0]
    return quotient_of(ratio, above, [power_of(base, -count) for base, count in ranked if count < 0])


def _under_one_root(ratio: Fraction, bases: dict[Expr, Fraction]) -> tuple[Fraction, dict[Expr, Fraction]]:
    """5·2^(2/3)/π^(1/3) as ∛(500/π), and 3·2^(2/3) as 3∛4."""
    roots = {base: count for base, count in bases.items() if count % 1 and _is_simple_radicand(base)}
    index = lcm(*[count.denominator for count in roots.values()])
    if not roots or index > _HIGHEST_ROOT or (index == 2 and len(roots) == 1):
        return ratio, bases
    outside = {base: Fraction(int(count)) if base in roots else count for base, count in bases.items()}
    number, inside = Fraction(1), dict[Expr, Fraction]()
    for base, count in roots.items():
        if isinstance(base, Num):
            number *= Fraction(base.value.top) ** int((count - outside[base]) * index)
        else:
            inside[base] = (count - outside[base]) * index
    whole_number = number * abs(ratio) ** index
    # A root that has a line in it takes the factor in too.
    if min(inside.values(), default=0) < 0 and max(whole_number.as_integer_ratio()) < _LARGEST_UNDER_ROOT:
        ratio, number = ratio / abs(ratio), whole_number
        if index == 2 and any(isinstance(base, Letter) for base in inside):
            # Among letters a square stands in front: 2√(q/w).
            square = Fraction(*map(_square_part, number.as_integer_ratio()))
            ratio, number = ratio * square, number / square**2
    if max(number.as_integer_ratio()) >= _LARGEST_UNDER_ROOT:
        return ratio, bases
    return ratio, outside | {_product(number, inside): Fraction(1, index)}


def _is_simple_radicand(base: Expr) -> bool:
    is_lettered_sum = isinstance(base, Sum) and any(isinstance(node, Letter) for node in walk(base))
    return is_lettered_sum or isinstance(base, Num | Constant | Letter)


def _square_part(number: int) -> int:
    return max(n for n in range(1, isqrt(number) + 1) if number % n**2 == 0)


_RANKS: dict[type, int] = {Num: 0, Constant: 1, Letter: 2, Call: 4}


def _exponent(form: Form, atom: Atom) -> Number:
    return constant_value(_lettered(form, atom.base.args[0])) if atom.base.args else ONE


def _base(form: Form, atom: Atom, for_page: bool) -> Expr:
    base = atom.base
    if for_page and isinstance(base, sympy.log) and base.free_symbols:
        return Call("ln", legible(constant_value(_lettered(form, base.args[0]))))
    if not isinstance(base, Form):
        return _lettered(form, base)
    return _sum(base, base.top, [0] * len(base.atoms), for_page) if len(base.top) > 1 else _written(base, for_page)


def _lettered(form: Form, expr: Sym) -> Expr:
    with EVALUATING:
        written = from_sympy(expr, as_printed=True)
    known = form.conditions
    return (
        substitute(written, {name: Letter(name, Number(known.letter(name))) for name in written.names})
        if known
        else written
    )
