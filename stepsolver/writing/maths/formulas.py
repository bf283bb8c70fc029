"""Formulas and polynomials in LaTeX, in the order in which they were written."""

import re
from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache

from ...calculus.expression import Call, Constant, Expr, Name, Neg, Num, Power, Product, Quotient, Sum, whole
from ...calculus.names import GREEK, split_name
from ...calculus.number import HALF, Number
from .chain import ROUNDED
from .measure import WIDEST_PIECE, is_wider
from .numerals import bracket, in_full, over

_FUNCTIONS = {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan"}
_FUNCTIONS |= {f"a{name}": f"\\operatorname{{ar{name}}}" for name in ("sinh", "cosh", "tanh")}
_HALVES = (Num(HALF), Quotient(whole(1), whole(2)))
_SIMPLE_FRACTION = re.compile(r"^(-?)\\frac\{(\d+)\}\{(\d+)\}$")
_ENDS_IN_COMMAND = re.compile(r"\\[A-Za-z]+$")


def script(mark: str, text: object) -> str:
    text = str(text)
    return f"{mark}{text}" if len(text) == 1 else f"{mark}{{{text}}}"


@lru_cache(maxsize=256)
def name_tex(name: str) -> str:
    stem, subscript = split_name(name)
    tex = (
        stem if len(stem) == 1 else f"\\{stem}" if stem in GREEK or stem in ("pi", "varphi") else f"\\mathit{{{stem}}}"
    )
    if len(subscript) > 1 and not subscript.isdigit():
        subscript = "\\text{" + subscript.replace("_", " ") + "}"
    return tex + script("_", subscript) if subscript else tex


def beside(left: str, right: str) -> str:
    """Two factors, with a dot only where juxtaposition would mislead."""
    if not left or right[0] == "(" or right.startswith("\\left("):
        return left + right
    words = right.startswith("\\mathit") and left[-1] not in "0123456789"
    if right[0].isdigit() or right.startswith("\\frac") or words or re.search(r"\\mathit\{\w+\}\S{0,6}$", left):
        return f"{left} \\cdot {right}"
    return f"{left} {right}" if right[0].isalpha() and _ENDS_IN_COMMAND.search(left[-14:]) else left + right


def signed_sum(terms: Iterable[str]) -> str:
    first, *rest = list(terms) or ["0"]
    return first + "".join([f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in rest])


def is_sum(tex: str) -> bool:
    return " + " in tex or " - " in tex


class FormulaPrinter:
    """`letters` renames variables. `values` are put in for them, in brackets where a reader would want those."""

    def __init__(
        self, number: Callable[[Number], str], letters: Mapping[str, str], values: Mapping[str, str] | None = None
    ) -> None:
        self._number, self._letters, self._values = number, letters, values or {}
        self._bracketed = {name: bracket(tex) for name, tex in self._values.items()}

    def __call__(self, expr: Expr) -> str:
        if isinstance(expr, Num):
            return (expr.places is not None and in_full(expr.value)) or self._number(expr.value)
        if isinstance(expr, Name):
            return self._values.get(expr.name) or self._letters.get(expr.name) or name_tex(expr.name)
        if isinstance(expr, Product):
            tex = self._factor(expr.parts[0], first=True)
            for part in expr.parts[1:]:
                tex = beside(tex, self._factor(part, first=False))
            return tex
        match expr:
            case Sum(parts):
                return signed_sum([self._term(part, first=not index) for index, part in enumerate(parts)])
            case Power([base, exponent]):
                return self._power(base, exponent)
            case Neg([inner]):
                tex = self._term(inner, first=False)
                return "-" + (bracket(tex) if tex[0] == "-" or tex.rstrip(ROUNDED) == "0" else tex)
            case Quotient([top, bottom]):
                return over(self(top), self(bottom))
            case Constant(name):
                return name_tex(name)
            case Call(function, argument):
                return self._call(function, self(argument))
        raise TypeError(expr)

    def _is_value(self, expr: Expr) -> bool:
        return isinstance(expr, Name) and expr.name in self._values

    def _term(self, expr: Expr, first: bool) -> str:
        tex = self(expr)
        loose = not first and self._is_value(expr) and (tex[0] == "-" or is_sum(tex))
        return bracket(tex) if loose or isinstance(expr, Sum) else tex

    def _factor(self, expr: Expr, first: bool) -> str:
        if isinstance(expr, Name) and expr.name in self._bracketed:
            return self._bracketed[expr.name]
        tex = self(expr)
        return bracket(tex) if isinstance(expr, Sum) or (tex[0] == "-" and not first) else tex

    def _call(self, function: str, argument: str, power: str = "") -> str:
        if function == "abs":
            return bracket(f" {argument} ", "\\lvert", "\\rvert")
        argument = _SIMPLE_FRACTION.sub(r"\1\2/\3", argument) if function == "exp" else argument
        if function == "exp" and not ("\\frac" in argument or "^{" in argument or is_wider(argument, 14)):
            return f"e^{{{argument}}}"
        return _FUNCTIONS.get(function, f"\\{function}") + power + bracket(argument)

    def _power(self, base: Expr, exponent: Expr) -> str:
        below = self(base)
        if isinstance(base, Name) and isinstance(exponent, Num) and exponent.value.integer in range(10):
            return f"{self._bracketed.get(base.name, below)}^{exponent.value.integer}"
        if exponent in _HALVES and not is_wider(below, WIDEST_PIECE) and below.count("\\sqrt") < 4:
            return f"\\sqrt{{{below}}}"
        above = _SIMPLE_FRACTION.sub(r"\1\2/\3", self(exponent))
        if is_wider(above, WIDEST_PIECE / 2):
            return "\\operatorname{pow}" + bracket(f"{below}, {above}")
        raised = f"^{above}" if len(above) == 1 and above.isdigit() else f"^{{{above}}}"
        if isinstance(base, Call) and base.function not in ("exp", "abs") and above.isdigit():
            return self._call(base.function, self(base.argument), raised)
        whole_base = isinstance(base, Name | Constant) or (isinstance(base, Call) and base.function == "abs")
        plain = (whole_base and not self._is_value(base)) or (isinstance(base, Num) and below.isdigit())
        return (below if plain else bracket(below)) + raised
