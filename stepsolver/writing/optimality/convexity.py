"""A proof that a function is convex or concave, as a clause."""

from collections.abc import Sequence
from functools import partial

import sympy

from ...algebra.linear import determinant, submatrix
from ...algebra.squares import as_squares
from ...algebra.terms import collected
from ...formulas.bridge import Sym, size
from ...numbers.signs import NIL, NONZERO
from ...optimality.convexity import Affine, ByParts, Composition, Minor, Proof
from ..maths.chain import bracket
from ..maths.formulas import RELATION_TEX
from ..maths.measure import is_wider
from ..sentences import Sentence, Wording
from .phrases import Phrases, once
from .printer import AlgebraPrinter

say = Wording("hessian/proof.j2")
# In ems.
_WIDEST_WORKED = 26


def argue(
    phrases: Phrases, proof: Proof, of_f: bool = True, opens: bool = True, after_matrix: bool = False
) -> Sentence:
    """It is about f, or else about the function just written. If it `opens` a sentence, it starts with a word."""
    name = say.name() if of_f else say.this_function()
    subject = say.the_function() if of_f and opens else name
    if isinstance(proof, Affine):
        return say.affine(name=subject)
    if isinstance(proof, ByParts):
        return _by_parts(phrases, proof, subject, name)
    about = {"name": name, "sense": proof.sign, "strict": proof.strict, "definite": proof.definite}
    about["inside"] = of_f and _may_vanish_on_the_edge(phrases, proof.minors)
    if not proof.diagonal:
        minors = named_minors(phrases, proof.minors, proof.definite, of_f)
        by_rows = not proof.definite and (not of_f or len(phrases.program.names) > 2)
        is_long = is_wider(", ".join(minors), _WIDEST_WORKED) or any(map(phrases.tex.has_letter_below, minors))
        return say.by_minors(**about, after_matrix=after_matrix, minors=minors, by_rows=by_rows, is_long=is_long)
    if len(proof.minors) > 1 and proof.definite and all(minor.value.expr.is_Rational for minor in proof.minors):
        numbers = [phrases.tex(minor.value.expr) for minor in proof.minors]
        return say.by_diagonal(**about, entries=numbers, are_numbers=True)
    entries = [_signed(phrases.tex, minor) for minor in proof.minors]
    return (
        say.by_diagonal(**about, entries=entries)
        if len(entries) > 1
        else say.by_second_derivative(**about, value=entries[0])
    )


def _may_vanish_on_the_edge(phrases: Phrases, minors: Sequence[Minor]) -> bool:
    """Their signs were found inside the region."""
    region = phrases.program.feasible
    return region.has_edge and any(0 in region.signs(minor.value.expr) - minor.signs for minor in minors)


def named_minors(phrases: Phrases, minors: Sequence[Minor], leading: bool = False, of_f: bool = True) -> list[str]:
    texts = []
    for minor in minors:
        worked = _worked(phrases, minor) if of_f else ""
        value = (_in_terms(phrases, minor) if of_f else None) or _signed(phrases.tex, minor)
        texts.append(f"{minor_name(phrases, minor.rows, leading, of_f)} = {worked}{value}")
    return texts


def _in_terms(phrases: Phrases, minor: Minor) -> str | None:
    """As 2 + 1/(x + y)² > 0, where that shows the sign and one fraction would hide it."""
    if len(minor.rows) > 2 or minor.signs >= NONZERO or all(count > 0 for _, count in minor.value.powers):
        return None
    total = determinant(submatrix(phrases.program.hessian(phrases.program.f), minor.rows), collected)
    signs = {phrases.program.region.signs(term) - NIL for term in sympy.Add.make_args(total)}
    if total.is_Add and size(total) < size(minor.value.expr) and signs == {minor.signs - NIL}:
        return f"{phrases.tex(total)} {RELATION_TEX[minor.signs]} 0"
    return None


def _worked(phrases: Phrases, minor: Minor) -> str:
    """The determinant of two variables as ad − b² =, if that is short."""
    if not len(minor.rows) == len(phrases.program.names) == 2:
        return ""
    (a, b), (_, d) = phrases.program.hessian(phrases.program.f)
    first, last, cross = (bracket(phrases.tex.neat(entry)) for entry in (a, d, b))
    tex = f"{first}{last} - {cross}^2 = "
    products = collected(a * d), collected(b * b)
    if "\\frac" in tex and not any(product.is_Add or product.could_extract_minus_sign() for product in products):
        f = phrases.names["f"]
        xx, yy, xy = (phrases.second_derivative(f, i, j) for i, j in ((0, 0), (1, 1), (0, 1)))
        return "" if b == 0 else f"{xx} {yy} - {xy}^2 = {phrases.tex(products[0])} - {phrases.tex(products[1])} = "
    return "" if b == 0 or "\\frac" in tex or is_wider(tex, _WIDEST_WORKED) else tex


def minor_name(phrases: Phrases, rows: Sequence[int], leading: bool = False, of_f: bool = True) -> str:
    if leading:
        return f"\\Delta_{len(rows)}"
    if of_f and len(rows) == 1:
        return phrases.second_derivative(phrases.names["f"], rows[0], rows[0])
    if of_f and len(rows) == len(phrases.program.names):
        return f"\\det {phrases.names['letters'].hessian}"
    return "\\Delta_{" + "".join(str(row + 1) for row in rows) + "}"


def _signed(tex: AlgebraPrinter, minor: Minor) -> str:
    """In the form that shows its sign, and with that sign."""
    sums = [(base, count) for base, count in minor.value.powers if base.is_Add]
    opened = collected(minor.value.expr)
    is_cleared = len(sums) == 1 and sums[0][1] == 1 and size(opened) < size(minor.value.expr)
    if tex.splits(minor.value) and not (is_cleared or tex.is_sum_of_exponentials(minor.value)):
        text = tex(minor.value)
    else:
        text, squares = tex(opened), as_squares(opened)
        if squares and squares.constant * squares.sign >= 0:
            text += f" = {tex(squares)}"
    return f"{text} {RELATION_TEX[minor.signs]} 0" if minor.value.constant and not minor.signs >= NONZERO else text


def _by_parts(phrases: Phrases, proof: ByParts, subject: Sentence, name: Sentence) -> Sentence:
    curved: dict[tuple[Composition, bool], list[Sym]] = {}
    for term, rule in proof.parts:
        if rule is not Composition.AFFINE:
            curved.setdefault((rule, rule is Composition.EXTREME and term.could_extract_minus_sign()), []).append(term)
    clauses = []
    for (rule, _), terms in curved.items():
        which = subject if len(proof.parts) == 1 else say.terms(terms=once(map(phrases.tex, terms)))
        # Each rule but that of roots gives a convex function, so a concave term is a negative multiple of one.
        is_negated = (proof.sign < 0) != (rule is Composition.ROOT)
        if rule is Composition.EXTREME:
            is_negated = terms[0].could_extract_minus_sign()
        has_factor = any(term.as_independent(*phrases.program.symbols, as_Add=False)[0] != 1 for term in terms)
        multiple = "negative" if is_negated else "positive" if has_factor else None
        by = (
            say.by_own_hessian
            if rule is Composition.HESSIAN
            else partial(say.by_rule, rule=rule.value, multiple=multiple)
        )
        clauses.append(by(name=which, sense=proof.sign))
    if len(proof.parts) == 1:
        return clauses[0]
    return say.by_sum(
        clauses=clauses, linear_rest=sum(map(len, curved.values())) < len(proof.parts), name=name, sense=proof.sign
    )
