"""Formulas and polynomials in LaTeX, in the order in which they were written."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from ...formulas.compact import Element, Norm, Summation, Transposed
from ...formulas.expression import Call, Constant, Expr, Gap, Name, Neg, Num, Power, Product, Quotient, Sum, walk, whole
from ...formulas.names import GREEK, split_name
from ...formulas.pieces import Pieces
from ...numbers.number import HALF, Number
from ...numbers.signs import RELATIONS, Condition
from .chain import ROUNDED, bracket
from .measure import WIDEST_PIECE, cases_in_line, is_wider
from .numerals import in_full, over

_FUNCTIONS = {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan"}
_FUNCTIONS |= {f"a{name}": f"\\operatorname{{ar{name}}}" for name in ("sinh", "cosh", "tanh")}
_COMMANDS = {">=": "\\ge", "<=": "\\le", "!=": "\\ne", "==": "="}
RELATION_TEX = {signs: _COMMANDS.get(text, text) for signs, text in RELATIONS.items()}
_HALVES = (Num(HALF), Quotient(whole(1), whole(2)))
# A whole term of a sum.
_OVER_A_NUMBER = re.compile(r"(?:^|(?<=^-)|(?<= [-+] ))\\frac\{([^{}]+)\}\{(\d+)\}(?=$| [-+] )")
_BRACKETED_FRACTION = re.compile(r"\\left\((-?)\\frac\{(\d+)\}\{(\d+)\}\\right\)")
_SIMPLE_FRACTION = re.compile(r"^(-?)\\frac\{(\d+)\}\{(\d+)\}$")
_ENDS_IN_WORD = re.compile(r"\\mathit\{\w+\}\S{0,6}$")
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
    if left.endswith("^T") and right[0].isalpha():
        return f"{left} {right}"
    if right[0].isdigit() or right.startswith("\\frac") or words or _ENDS_IN_WORD.search(left):
        return f"{left} \\cdot {right}"
    return f"{left} {right}" if right[0].isalpha() and _ENDS_IN_COMMAND.search(left[-14:]) else left + right


def _slashed(fraction: re.Match[str]) -> str:
    top, bottom = fraction.groups()
    return f"{bracket(top) if is_sum(top) or top[0] == '-' else top}/{bottom}"


def signed_sum(terms: Iterable[str]) -> str:
    first, *rest = list(terms) or ["0"]
    return first + "".join([f" - {term[1:]}" if term[0] == "-" else f" + {term}" for term in rest])


def is_sum(tex: str) -> bool:
    return " + " in tex or " - " in tex


def _is_one(expr: Expr) -> bool:
    return isinstance(expr, Num) and expr.value.rational and expr.value == 1


def _is_open(expr: Expr) -> bool:
    """Whether what follows would be read as a part of it, as it would of the last condition of some cases."""
    return isinstance(expr, Sum) or (isinstance(expr, Pieces) and (expr.style == "cases" or expr.source is not None))


@lru_cache(maxsize=64)
def has_other_roots(formulas: tuple[Expr, ...]) -> bool:
    """Such as x^(1/3), beside which √y reads better as y^(1/2)."""
    powers = [node.parts for x in formulas for node in walk(x) if isinstance(node, Power)]
    counts = [count for base, count in powers if isinstance(base, Name) and not count.names and count not in _HALVES]
    return any(
        isinstance(x, Quotient) or (isinstance(x, Num) and x.value.rational and x.value.bottom > 2) for x in counts
    )


class FormulaPrinter:
    """`letters` renames variables. `values` are put in for them, in brackets where a reader would want those.

    With `radicals`, the power 1/3 is a cube root. With `as_powers`, the square root of a variable is the power 1/2.
    """

    def __init__(
        self,
        number: Callable[[Number], str],
        letters: Mapping[str, str],
        values: Mapping[str, str] | None = None,
        radicals: bool = False,
        as_powers: bool = False,
    ) -> None:
        self._as_powers = as_powers
        self._number, self._letters, self._values, self._radicals = number, letters, values or {}, radicals
        self._bracketed = {name: bracket(tex) for name, tex in self._values.items()}

    def __call__(self, expr: Expr) -> str:
        if isinstance(expr, Num):
            return (expr.places is not None and in_full(expr.value)) or self._number(expr.value)
        if isinstance(expr, Name):
            return self._values.get(expr.name) or self._letters.get(expr.name) or name_tex(expr.name)
        if isinstance(expr, Product):
            tex = ""
            # A parameter that is 1 leaves no factor.
            kept = [part for part in expr.parts if not _is_one(part)] or expr.parts[:1]
            for place, part in enumerate(kept):
                factor = self._factor(part, first=not place)
                # A sum sign would take in the factors that follow it.
                if factor == "-1" and len(kept) > 1 and kept[1].names and not self._values:
                    return self(Neg(Product(*kept[1:]) if len(kept) > 2 else kept[1]))
                tex = beside(tex, bracket(factor) if "\\sum" in factor and place < len(kept) - 1 else factor)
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
            case Pieces("max" | "min" as style, values, _, None):
                return f"\\{style}" + bracket(", ".join(map(self, values)))
            case Pieces():
                return self._cases(expr)
            case Summation(index, body, [low, high]):
                tex = self._factor(body, first=False) if not isinstance(body, Summation) else self(body)
                return f"\\sum_{{{index}={self(low)}}}^{{{self(high)}}} {tex}"
            case Element(name, indices, raised):
                places = [self(index).replace(" ", "") for index in indices]
                text = ",".join(places) if max(map(len, places)) > 1 else "".join(places)
                return name_tex(name) + (f"^{{({text})}}" if raised else script("_", text))
            case Transposed([inner]):
                return (
                    self(inner)
                    if isinstance(inner, Name) or (isinstance(inner, Element) and not inner.raised)
                    else bracket(self(inner))
                ) + "^T"
            case Norm(inner, order):
                return bracket(f" {self(inner)} ", "\\lVert", "\\rVert") + (f"_{order}" if order else "")
        raise TypeError(expr)

    def tests(self, tests: Sequence[Condition[Gap]], strictly: bool = False) -> list[str]:
        """Conditions, with a < b and b < c as one chain."""
        chains: list[str] = []
        for before, test in zip([None, *tests], tests, strict=False):
            link = (
                f" {RELATION_TEX[(test.signs - {0} or test.signs) if strictly else test.signs]} {self(test.expr.right)}"
            )
            if before and before.expr.right == test.expr.left:
                chains[-1] += link
            else:
                chains.append(self(test.expr.left) + link)
        return chains

    def _cases(self, node: Pieces) -> str:
        """A derivative is given inside each piece; a join is a matter of its own."""
        rows = []
        for value, tests in zip(node.values, node.conditions, strict=True):
            if not (node.source and any(test.signs == {0} for test in tests)):
                condition = "\\text{ and }".join(self.tests(tests, strictly=node.source is not None))
                rows.append([self(value), f"\\text{{if }}{condition}" if tests else "\\text{otherwise}"])
        nested = any("\\begin" in cell for row in rows for cell in row)
        body = " \\\\ ".join(map(" & ".join, rows))
        return cases_in_line(rows) if nested else f"\\begin{{cases}} {body} \\end{{cases}}"

    def _is_value(self, expr: Expr) -> bool:
        return isinstance(expr, Name) and expr.name in self._values

    def _term(self, expr: Expr, first: bool) -> str:
        tex = self(expr)
        loose = not first and self._is_value(expr) and (tex[0] == "-" or is_sum(tex))
        return bracket(tex) if loose or _is_open(expr) else tex

    def _factor(self, expr: Expr, first: bool) -> str:
        if isinstance(expr, Name) and expr.name in self._bracketed:
            return self._bracketed[expr.name]
        tex = self(expr)
        return bracket(tex) if _is_open(expr) or (tex[0] == "-" and not first) else tex

    def _call(self, function: str, argument: str, power: str = "") -> str:
        if function == "abs":
            return bracket(f" {argument} ", "\\lvert", "\\rvert")
        if function == "exp":
            argument = _BRACKETED_FRACTION.sub(r"(\1\2/\3)", _OVER_A_NUMBER.sub(_slashed, argument))
        if function == "exp" and not ("\\frac" in argument or "^{" in argument or is_wider(argument, 14)):
            return f"e^{{{argument}}}"
        return _FUNCTIONS.get(function, f"\\{function}") + power + bracket(argument)

    def _power(self, base: Expr, exponent: Expr) -> str:
        below = self(base)
        if isinstance(base, Name) and isinstance(exponent, Num) and exponent.value.integer in range(10):
            return f"{self._bracketed.get(base.name, below)}^{exponent.value.integer}"
        is_root = exponent in _HALVES and not (self._as_powers and isinstance(base, Name))
        if is_root and not is_wider(below, WIDEST_PIECE) and below.count("\\sqrt") < 4:
            return f"\\sqrt{{{below}}}"
        above = _SIMPLE_FRACTION.sub(r"\1\2/\3", self(exponent))
        if self._radicals and re.fullmatch("1/[3-9]", above) and not is_wider(below, WIDEST_PIECE / 3):
            return f"\\sqrt[{above[-1]}]{{{below}}}"
        if is_wider(above, WIDEST_PIECE / 2):
            return "\\operatorname{pow}" + bracket(f"{below}, {above}")
        raised = f"^{above}" if len(above) == 1 and above.isdigit() else f"^{{{above}}}"
        if isinstance(base, Call) and base.function not in ("exp", "abs") and above.isdigit():
            return self._call(base.function, self(base.argument), raised)
        whole_base = (
            isinstance(base, Name | Constant | Norm)
            or (isinstance(base, Element) and not base.raised)
            or (isinstance(base, Call) and base.function == "abs")
            or (isinstance(base, Pieces) and not _is_open(base))
        )
        plain = (whole_base and not self._is_value(base)) or (isinstance(base, Num) and below.isdigit())
        return (below if plain else bracket(below)) + raised
