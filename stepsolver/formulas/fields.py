"""Grad, Laplacian, div and curl in orthogonal coordinates, all from one table of scale factors."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import sympy

from ..numbers.number import Number
from .bridge import Unsupported, from_sympy, to_sympy
from .derivative import Differentiator
from .evaluate import NUMBERS, Evaluator, constant_value
from .expression import Call, Expr, Name, Neg, Num, Product, Quotient, Sum, summands, walk, whole
from .literals import literal
from .simplify import add, multiply

_ONE, _R = whole(1), Name("r")
SCALE_FACTORS: dict[str, dict[str, Expr]] = {
    "cartesian": {"x": _ONE, "y": _ONE, "z": _ONE},
    "cylindrical": {"r": _ONE, "theta": _R, "z": _ONE},
    "spherical": {"r": _ONE, "theta": _R, "phi": Product(_R, Call("sin", Name("theta")))},
}
_LARGEST_SIMPLIFIED = 160


class OperatorTerm(NamedTuple):
    """±outer · ∂/∂variable (inner · operand), where the operand is f, a component of F, or ∂f/∂variable."""

    negative: bool
    outer: Expr
    variable: str
    inner: Expr
    # The variable whose component is the operand; None for f.
    component: str | None
    second: bool
    argument: Expr
    derivative: Expr


class Component(NamedTuple):
    """One scalar: a sum of terms, its simplest form, and its value at the point."""

    variable: str | None
    terms: tuple[OperatorTerm, ...]
    result: Expr
    value: Number | None = None
    # For the page: a polynomial is not factored.
    plain: Expr | None = None

    @property
    def exact_value(self) -> Expr | None:
        """The value as a formula, if it is exact but no fraction."""
        return literal(self.value) if self.value is not None and self.value.form else None


class FieldReport(NamedTuple):
    coords: str
    factors: dict[str, Expr]
    components: tuple[Expr, ...]
    point: tuple[Expr, ...] | None
    # gradient and laplacian, or divergence and curl.
    quantities: dict[str, tuple[Component, ...]]


def study_field(coords: str, components: Sequence[Expr], point: Sequence[Expr] | None) -> FieldReport:
    """Raises Undefined if a value does not exist at the point."""
    h = SCALE_FACTORS[coords]
    names, volume = list(h), multiply(*h.values())

    def term(
        outer: Expr, name: str, inner: Expr, operand: Expr, component: str | None, second: bool = False
    ) -> OperatorTerm:
        # A factor that does not hold the variable is taken outside, as tables of these formulas have it.
        factors = inner.parts if isinstance(inner, Product) else (inner,)
        if name not in inner.names or not isinstance(inner, Quotient):
            outer = multiply(outer, *[factor for factor in factors if name not in factor.names])
            inner = multiply(*[factor for factor in factors if name in factor.names])
        argument = operand if inner == _ONE else multiply(inner, operand)
        return OperatorTerm(False, outer, name, inner, component, second, argument, Differentiator(name)(argument))

    def over(top: Expr, *bottom: Expr) -> Expr:
        return multiply(Quotient(top, Product(*bottom, _ONE)))

    sums: dict[str, list[tuple[str | None, list[OperatorTerm]]]]
    if len(components) == 1:
        f = components[0]
        laplacian = [
            term(over(_ONE, volume), q, over(volume, h[q], h[q]), Differentiator(q)(f), None, second=True) for q in h
        ]
        sums = {
            "gradient": [(q, [term(over(_ONE, h[q]), q, _ONE, f, None)]) for q in h],
            "laplacian": [(None, laplacian)],
        }
    else:
        field = dict(zip(names, components, strict=True))
        divergence = [term(over(_ONE, volume), q, over(volume, h[q]), field[q], q) for q in h]
        sums = {"divergence": [(None, divergence)], "curl": []}
        for index, q in enumerate(names):
            a, b = names[(index + 1) % 3], names[(index + 2) % 3]
            ahead, behind = (term(over(_ONE, h[a], h[b]), u, h[v], field[v], v) for u, v in ((a, b), (b, a)))
            sums["curl"].append((q, [ahead, behind._replace(negative=True)]))

    at = dict(zip(names, point, strict=True)) if point else None
    if at:
        for component in components:
            _value(component, at or {})
    quantities = {name: tuple(_quantity(q, terms, at) for q, terms in rows) for name, rows in sums.items()}
    return FieldReport(coords, h, tuple(components), tuple(point) if point else None, quantities)


def _value(expr: Expr, at: Mapping[str, Expr]) -> Number:
    return Evaluator(NUMBERS, {name: constant_value(entry) for name, entry in at.items()})(expr)


def _quantity(variable: str | None, terms: list[OperatorTerm], at: Mapping[str, Expr] | None) -> Component:
    pieces = [
        multiply(Neg(term.outer) if term.negative else term.outer, part)
        for term in terms
        for part in summands(term.derivative)
    ]
    total = add(*pieces)
    result = _simplest(total)
    is_plain = not any(isinstance(node, Call | Quotient | Sum) for term in summands(total) for node in walk(term))
    return Component(variable, tuple(terms), result, _value(result, at) if at else None, total if is_plain else result)


def _simplest(expr: Expr) -> Expr:
    """The shortest of a few of SymPy's forms. Only short formulas of low degree are tried, so none takes long."""
    heavy = any(isinstance(node, Num) and not node.value.fits(2) for node in walk(expr))
    if not expr.names or expr.size > _LARGEST_SIMPLIFIED or heavy:
        return expr
    symbolic = to_sympy(expr)
    # Powers of one sum only come over a common denominator while the sum is hidden behind a letter.
    sums = {power.base: sympy.Dummy() for power in symbolic.atoms(sympy.Pow) if power.base.is_Add}
    joined = sympy.together(symbolic.xreplace(sums))
    forms = [sympy.factor_terms(joined.xreplace({letter: base for base, letter in sums.items()}))]
    if all(power.exp.is_Rational and abs(power.exp) <= 6 for power in symbolic.atoms(sympy.Pow)):
        squares = {sympy.cos(u) ** 2: 1 - sympy.sin(u) ** 2 for u in {c.args[0] for c in symbolic.atoms(sympy.cos)}}
        top, bottom = forms[0].as_numer_denom()
        forms += [sympy.factor_terms(sympy.expand(form) / bottom) for form in (top, sympy.expand(top).subs(squares))]
    try:
        return min([expr, *[from_sympy(form, as_printed=True) for form in forms]], key=lambda form: form.size)
    except Unsupported:
        return expr
