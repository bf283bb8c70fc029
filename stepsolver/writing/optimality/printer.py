"""Equations, conditions and points of the optimality conditions, as LaTeX."""

import re
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import TypeVar

import sympy

from ...algebra.limits import T
from ...algebra.linear import Vector, determinant
from ...algebra.squares import Squares, as_squares
from ...algebra.terms import Factored, by_power, collected, factored, terms
from ...algebra.tidying import in_factors
from ...algebra.values import same, value_at
from ...formulas.bridge import Sym, from_sympy, rational, size, to_sympy
from ...formulas.expression import (
    Call,
    Expr,
    Gap,
    Name,
    Neg,
    Num,
    Power,
    Product,
    Quotient,
    Sum,
    product_of,
    reversed_comparison,
    substitute,
    sum_of,
    walk,
    whole,
)
from ...formulas.literals import literal
from ...formulas.simplify import add, multiply
from ...numbers import functions
from ...numbers.number import ONE, Number
from ...numbers.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE, Condition, signs_of_product
from ...optimality.program import Program
from ..maths.chain import CLOSE, OPEN, ROUNDED, bracket
from ..maths.formulas import RELATION_TEX, name_tex, script, signed_sum
from ..maths.measure import WIDEST_PIECE, is_wider
from ..maths.numerals import terminating_places
from ..maths.printer import Printer, array

Item = TypeVar("Item")
_REVERSED = {">": "<", "\\ge": "\\le"}
_WIDEST_IN_LINE = 18
_MOST_PLACES = 4
_BELOW = re.compile(r"\}\{[^{}]*[A-Za-z]")
_LONGEST_MATRIX, _LONGEST_TYPED = 60, 30
WIDEST_MATRIX = WIDEST_PIECE + 5


class AlgebraPrinter:
    """One for each page, since it numbers the equations as they are met."""

    def __init__(self, show: Printer, program: Program) -> None:
        self._show, self._program = show, program
        self.t, self._g = program.unused("t", "s", "tau"), program.unused("g", "h", "c")
        self.lagrangian = program.unused("L", "F", "M")
        self._numbers: dict[int, int] = {}
        self._numbered_before = 0
        self._assumed: set[Sym] = set()
        self._stated: dict[int, str] = {}
        holders = [node for node in walk(program.objective.expr) if isinstance(node, Power | Call | Quotient)]
        sums = [
            x
            for node in holders
            for x in node.parts
            if isinstance(x, Sum) and len(x.parts) > 1 and x.size <= _LONGEST_TYPED
        ]
        self._inner_sums = {self._terms_of(x): x for x in sums} if program.objective.degree is None else {}
        opposites = {
            self._terms_of(y): x
            for x in self._inner_sums.values()
            if isinstance(y := from_sympy(collected(-to_sympy(x))), Sum)
        }
        self._opposites = {key: x for key, x in opposites.items() if key not in self._inner_sums}
        exponents = [x.argument for x in holders if isinstance(x, Call) and x.function == "exp"]
        self._exponents = {collected(to_sympy(x)): x for x in exponents if x.parts and x.size <= _LONGEST_TYPED}

    def __call__(self, value: Sym | Factored | Squares | Number | Expr) -> str:
        if isinstance(value, Number):
            return self._show.decimal(value) if _is_unwieldy(value) else self._show(value)
        if isinstance(value, Expr):
            return self._written(value)
        if isinstance(value, Factored):
            return self._written(in_factors(value))
        if isinstance(value, Squares):
            return self._written(_squares(value))
        if not value.free_symbols or self._is_root_of_letters(value):
            number = value_at(value, self._program.letters)
            if ROUNDED not in (tex := self._show(number)):
                return tex
        for x in value.args if value.is_Mul else ():
            if x.is_Symbol and self._is_root_of_letters(rate := value / x) and not rate.could_extract_minus_sign():
                return f"{self(rate)} {self(x)}"
        return self._written(_by_falling_powers(value) or _roots_last(from_sympy(value)))

    def _is_root_of_letters(self, expr: Sym) -> bool:
        """It is then written as it will be in the answer."""
        powers = expr.atoms(sympy.Pow)
        is_term = not (self._has_unknown(expr) or expr.has(sympy.Add)) and all(x.exp.is_Rational for x in powers)
        return is_term and any(not x.exp.is_Integer and x.base.free_symbols for x in powers)

    def _written(self, expr: Expr) -> str:
        expr = self._turned(expr) if self._opposites else expr
        expr = substitute(self._as_typed(expr) if self._inner_sums or self._exponents else expr, {T.name: Name(self.t)})
        is_decimal = self._show.prefers_decimals and self._program.objective.degree is not None
        expr = _with_decimal_coefficients(expr) if is_decimal else expr
        return self._show.written(_with_decimal_powers(expr) if self._program.has_decimal_powers else expr)

    def _as_typed(self, expr: Expr) -> Expr:
        """With the terms under a root, a power or a function in the order in which they were typed."""
        parts = list(map(self._as_typed, expr.parts))
        if isinstance(expr, Power | Call | Quotient | Product):
            parts = [self._inner_sums.get(self._terms_of(x), x) if isinstance(x, Sum) else x for x in parts]
        if isinstance(expr, Call) and expr.function == "exp" and self._exponents:
            parts = [self._exponents.get(collected(to_sympy(expr.argument)), parts[0])]
        return expr.rebuilt(*parts) if parts else expr

    def _turned(self, expr: Expr) -> Expr:
        """With (x − 1)³ as −(1 − x)³, if 1 − x is what was typed."""
        match expr:
            case Power([Sum() as base, Num(count) as power]) if count.integer is not None:
                typed = self._opposites.get(self._terms_of(base))
                return expr if typed is None else Neg(Power(typed, power)) if count.integer % 2 else Power(typed, power)
            case Product(parts) | Quotient(parts):
                turned = list(map(self._turned, parts))
                signs = sum(isinstance(part, Neg) for part in turned)
                plain = expr.rebuilt(*[part.parts[0] if isinstance(part, Neg) else part for part in turned])
                return expr if turned == list(parts) else Neg(plain) if signs % 2 else plain
            case Neg([inner]):
                turned_inner = self._turned(inner)
                return turned_inner.parts[0] if isinstance(turned_inner, Neg) else Neg(turned_inner)
            case Sum(parts):
                return Sum(*map(self._turned, parts))
        return expr

    def _terms_of(self, total: Sum) -> tuple[str, ...]:
        return tuple(sorted(map(self._show.written, total.parts)))

    def state(self, label: int, formula: Sym | Expr) -> str:
        """The left side of a numbered equation, which is remembered."""
        return self._stated.setdefault(label, self(formula))

    def unsaid(self, provisos: Sequence[Sym]) -> list[str]:
        """That these are not 0, for those of which the page has not yet said it."""
        new = [x for x in dict.fromkeys(provisos) if x not in self._assumed]
        self._assumed.update(new)
        return [f"{self(x)} \\ne 0" for x in new]

    def is_news(self, label: int, product: Factored) -> bool:
        """Whether the factors say more than the equation did as it was stated."""
        return self.splits(product) and sorted(self._stated.get(label, "")) != sorted(self(product))

    def neat(self, expr: Sym) -> str:
        """In factors, unless it is shorter without."""
        product = factored(expr)
        if not product.constant or self._is_root_of_letters(expr):
            return self(collected(expr))
        if self.is_sum_of_exponentials(product):
            return self(collected(expr))
        if any(base.is_Add and not self._has_unknown(base) for base, _ in product.powers) and self._has_unknown(expr):
            return self(product)
        plain = all(count > 0 for monomial in terms(expr) for kernel, count in monomial if kernel.is_Add)
        opened, closed = size(collected(expr)), size(product.expr)
        if (not self.splits(product) or opened <= closed + 1) if plain else opened < 0.8 * closed:
            return self(collected(expr))
        return self(product)

    def _has_unknown(self, expr: Sym) -> bool:
        return any(x.name not in self._program.letters for x in expr.free_symbols)

    @staticmethod
    def is_sum_of_exponentials(product: Factored) -> bool:
        """As (e³ʸ + 1)eˣ⁻ʸ is, which reads better multiplied out."""
        sums = [(base, count) for base, count in product.powers if base.is_Add]
        return len(sums) == 1 and sums[0][1] == 1 and bool(sums[0][0].has(sympy.exp))

    @staticmethod
    def splits(product: Factored) -> bool:
        powers = [(base, count) for base, count in product.powers if base.free_symbols]
        return any(base.is_Add for base, _ in powers) and (len(powers) > 1 or powers[0][1] != 1)

    def _sides(self, expr: Sym) -> tuple[Sym, Sym]:
        """What holds an unknown, and the rest moved to the right."""
        letters = set(self._program.letters)
        unknowns = [x for x in expr.free_symbols if x.name not in letters] or expr.free_symbols
        constant, rest = expr.as_independent(*unknowns, as_Add=True)
        return (rest, -constant) if unknowns else (expr, sympy.S.Zero)

    def equation(self, expr: Sym) -> str:
        if over_letters := self._over_letters(expr):
            return over_letters
        left, right = self._sides(expr)
        if all(term.could_extract_minus_sign() for term in sympy.Add.make_args(left)):
            left, right = -left, -right
        return f"{self(left)} = {self(right)}"

    def _over_letters(self, expr: Sym) -> str | None:
        """A linear equation in one unknown, with each side as one fraction, where letters stand below the line."""
        unknowns = [x for x in expr.free_symbols if x.name not in self._program.letters]
        has_sum_below = any(kernel.is_Add and n < 0 for monomial in terms(expr) for kernel, n in monomial)
        parts = by_power(expr, *unknowns) if len(unknowns) == 1 and has_sum_below else None
        if not parts or set(parts) != {0, 1}:
            return None
        sign = 1 if factored(parts[1]).constant > 0 else -1
        return f"{self(factored(sign * parts[1] * unknowns[0]))} = {self.neat(-sign * parts[0])}"

    def balance(self, expr: Sym) -> str:
        """An equation of two terms, with one on each side."""
        first, second = sorted(sympy.Add.make_args(collected(expr)), key=lambda term: term.could_extract_minus_sign())
        return self.equation(expr) if self._sides(expr)[1] != 0 else f"{self(first)} = {self(-second)}"

    def factoring(self, expr: Sym, product: Factored, whole: bool = True) -> str:
        """expr = its factors = 0; `whole` says whether the first is wanted."""
        unknown = [base for base, _ in product.powers if self._has_unknown(base)]
        if not self.splits(product) or (
            len(unknown) == 1 and self._program.letters and dict(product.powers)[unknown[0]] == 1
        ):
            return self.equation(expr)
        short = size(expr) < (60 if all(count > 0 for _, count in product.powers) else 24) and not expr.has(sympy.exp)
        return f"{self(expr)} = {self(product)} = 0" if whole and short else f"{self(product)} = 0"

    @staticmethod
    def has_letter_below(tex: str) -> bool:
        """As a fraction has that is too small to read in a line of text."""
        return bool(_BELOW.search(tex))

    @staticmethod
    def is_heavy(tex: str) -> bool:
        """Whether it reads better on a line of its own: it is long, or has a letter below a fraction's line."""
        return is_wider(tex, _WIDEST_IN_LINE) or (is_wider(tex, _WIDEST_IN_LINE / 2) and bool(_BELOW.search(tex)))

    @staticmethod
    def cells(values: Iterable[Number | Vector | None]) -> list[Number | Vector | None]:
        """For a column of a table."""

        def cell(value: Number) -> Number:
            return value.in_decimals() if _is_unwieldy(value) else value

        return [x if x is None else cell(x) if isinstance(x, Number) else tuple(map(cell, x)) for x in values]

    def parts(self, condition: Condition[Sym]) -> tuple[Sym, str, Sym, Sym]:
        """The left side, the relation, the right side, and by what the expression was divided."""
        left, right = self._sides(condition.expr)
        rate, core = left.as_coeff_Mul()
        if left.is_Add:
            rate = sympy.S(-1 if all(term.as_coeff_Mul()[0] < 0 for term in left.args) else 1)
            core = left * rate
        signs = signs_of_product(condition.signs, POSITIVE if rate > 0 else NEGATIVE)
        return core, RELATION_TEX[signs], right / rate, rate

    def _typed(self, expr: Sym) -> Expr | None:
        return None if self._program.is_linear(expr) else self._program.typed.get(expr)

    def zero_of(self, expr: Sym, relation: str = "=") -> str:
        """That it is 0, or has this relation to 0."""
        typed = self._typed(expr) or self._typed(collected(-expr))
        left, right = (typed, sympy.S.Zero) if typed else self._sides(expr)
        return f"{self(left)} {relation} {self(right)}"

    def condition(self, condition: Condition[Sym]) -> str:
        if typed := self._typed(condition.expr):
            return f"{self(typed)} {RELATION_TEX[condition.signs]} 0"
        left, relation, right, _ = self.parts(condition)
        return f"{self(left)} {relation} {self(right)}"

    def sign_shown(self, condition: Condition[Sym]) -> str:
        """Of a factor, with its square completed where that shows it."""
        squares = as_squares(condition.expr) if condition.expr.is_Add else None
        completed = f" = {self(squares)}" if squares and squares.constant * squares.sign > 0 else ""
        return f"{self(condition.expr)}{completed} {RELATION_TEX[condition.signs]} 0"

    def conditions(self, conditions: Sequence[Condition[Sym]]) -> list[str]:
        """With x > 3 and x < 4 as 3 < x < 4."""
        parts = sorted(map(self.parts, conditions), key=lambda part: part[1] not in _REVERSED)
        if len(parts) == 2 and parts[0][0] == parts[1][0] and parts[0][1] in _REVERSED:
            (middle, above, low, _), (_, below, high, _) = parts
            if below in _REVERSED.values():
                return [f"{self(low)} {_REVERSED[above]} {self(middle)} {below} {self(high)}"]
        return list(map(self.condition, conditions))

    def breach(self, condition: Condition[Sym], value: Sym) -> str:
        """The left side of a condition, with the value that it has where the whole expression has `value`."""
        left, _, right, rate = self.parts(condition)
        return f"{self(left)} = {self(collected(value / rate + right))}"

    def signed(self, value: Number) -> str:
        return self._show.signed(value, self(value))

    def constraint(self, constraint: Condition[Gap]) -> str:
        gap, signs = constraint
        return f"{self._show.written(gap.left)} {RELATION_TEX[signs]} {self._show.written(gap.right)}"

    def constraints(self, stated: Sequence[Condition[Gap]]) -> list[str]:
        """With x ≥ 0 and x ≤ 2 as 0 ≤ x ≤ 2."""
        texts: list[str] = []
        for before, one in zip((None, *stated), stated, strict=False):
            bounded_below = before and before.expr.left == one.expr.left and before.signs in (POSITIVE, NONNEGATIVE)
            if before and bounded_below and one.signs in (NEGATIVE, NONPOSITIVE):
                upper = self.constraint(one).removeprefix(self._show.written(one.expr.left))
                texts[-1] = self.constraint(reversed_comparison(before)) + upper
            else:
                texts.append(self.constraint(one))
        return texts

    def g(self, index: int | str) -> str:
        if isinstance(index, str):
            return f"{self._g}_{index}"
        return name_tex(self._g) + (script("_", index + 1) if len(self._program.gs) > 1 else "")

    def number(self, label: int) -> str:
        return f"({self._numbers.setdefault(label, self._numbered_before + len(self._numbers) + 1)})"

    def continue_numbers_of(self, other: "AlgebraPrinter") -> None:
        """For a second problem on one page."""
        self._numbered_before = other._numbered_before + len(other._numbers)

    def ref(self, label: int) -> str:
        """For the text."""
        return self.number(label) if label > 0 else f"${self.g(-1 - label)} = 0$"

    def point(self, x: Vector) -> str:
        if len(x) == 1:
            return f"{name_tex(self._program.names[0])} = {self(x[0])}"
        return self._show.arguments(x, 0 if any(map(_is_unwieldy, x)) else None)

    def located(self, x: Vector) -> str:
        """With its decimals too, if surds or the like hide its size."""
        tex = self.point(x)
        if ROUNDED in tex or not any(map(_hides_its_size, x)) or any(entry.conditions for entry in x):
            return tex
        return f"{tex} = {self._show.decimal(x[0]) if len(x) == 1 else self._show.arguments(x, 0)}"

    def sized(self, value: Number) -> str:
        if _is_long_fraction(value):
            return self._show.both(value)
        return self(value) if _is_unwieldy(value) else self._show.sized(value)

    def grouped(self, items: Iterable[Item], key: Callable[[Item], Number | Vector | None]) -> list[list[Item]]:
        """Those together whose number, or vector, is the same."""
        groups: dict[str, list[Item]] = {}
        for item in items:
            value = key(item)
            groups.setdefault("" if value in (None, ()) else self._show.decimal(value, 12), []).append(item)
        return list(groups.values())

    def tuple_of(self, entries: Sequence[Sym]) -> str:
        return self(entries[0]) if len(entries) == 1 else self._show.arguments([self.neat(x) for x in entries])

    def roots(self, unknown: Sym, values: Sequence[Number]) -> list[str]:
        """With ± for a pair."""
        found, name = [], self(unknown)
        for value in values:
            paired = bool(value) and any(same(-value, other) for other in values)
            tex = self(value)
            if not paired:
                found.append(f"{name} = {tex}")
            elif "-" not in tex[:2] and (value.conditions or value.sign > 0):
                found.append(f"{name} = \\pm {tex}")
        return found if len(found) * 2 >= len(values) else [f"{name} = {self(value)}" for value in values]

    def matrix(self, rows: Sequence[Sequence[Sym]]) -> str | None:
        """With a common exponential or sum in front, or any common denominator if it is wide; None if too wide."""
        if len(rows) == 1:
            return self.neat(rows[0][0])
        powers = [dict(factored(entry).powers) for row in rows for entry in row if entry != 0]
        lowest = {base: min(each.get(base, 0) for each in powers) for base in (powers[0] if powers else ())}
        shared = tuple((base, n) for base, n in lowest.items() if n and (n < 0 or base.func is sympy.exp))
        choices = [Factored(Fraction(1)), Factored(Fraction(1), shared)]
        # An exponential in front is no help if others are left behind it.
        is_left = any(collected(entry / choices[1].expr).has(sympy.exp) for row in rows for entry in row)
        lengths = [sum(size(collected(entry / common.expr)) for row in rows for entry in row) for common in choices]
        is_better = lengths[1] < lengths[0]
        if any((base.is_Add and is_better) or (base.func is sympy.exp and not is_left) for base, _ in shared):
            choices.reverse()
        for common in choices:
            cells = [[self.neat(entry / common.expr) for entry in row] for row in rows]
            front = self(common) if common.powers else ""
            tex = front + array(cells)
            if not is_wider(tex, WIDEST_MATRIX):
                return tex
        return None

    def determinant(self, rows: Sequence[Sequence[Sym]]) -> str | None:
        """Of two rows, if it is short."""
        if sum(size(entry) for row in rows for entry in row) > _LONGEST_MATRIX:
            return None
        value = determinant(rows, collected)
        return self.neat(value) if size(value) <= _LONGEST_MATRIX / 2 else None

    def minus(self, value: Number) -> str:
        """What subtracts it from something."""
        negative = not value.conditions and value.sign < 0
        tex = self._show(-value if negative else value)
        return f"{'+' if negative else '-'} {bracket(tex.strip(OPEN + CLOSE)) if tex[0] == OPEN else tex}"

    def linear(self, rows: Sequence[tuple[Number, Sequence[tuple[Number, Sym]]]]) -> list[str]:
        """Each a number plus multiples of unknowns, set to 0."""
        texts = []
        for constant, rates in rows:
            total = add(literal(constant), *[multiply(literal(rate), Name(x.name)) for rate, x in rates])
            idle = signed_sum([self._show(constant), *[f"0 \\cdot {self(x)}" for _, x in rates]])
            texts.append(f"{self._show(total) if total.names else idle} = 0")
        return texts

    def is_rounded(self, *points: Vector) -> bool:
        return any(ROUNDED in self.point(x) for x in points)


def _by_falling_powers(expr: Sym) -> Expr | None:
    """−2x³ + 56x² − 392x, which has no constant to put first."""
    parts = by_power(expr, *expr.free_symbols) if expr.is_Add and len(expr.free_symbols) == 1 else None
    if not parts or len(parts) < 3 or len(parts) != len(expr.args) or min(parts) < 0:
        return None
    (x,) = expr.free_symbols
    is_rising = parts[max(parts)].could_extract_minus_sign() and not parts[min(parts)].could_extract_minus_sign()
    return Sum(*[from_sympy(parts[n] * x ** rational(n)) for n in sorted(parts, reverse=not is_rising)])


def _roots_last(expr: Expr) -> Expr:
    """2r√K, since in 2√K r the last letter seems to be under the root."""
    parts = list(map(_roots_last, expr.parts))
    if isinstance(expr, Product) and all(isinstance(x, Num | Name) or _is_root(x) for x in parts):
        parts.sort(key=_is_root)
    return expr.rebuilt(*parts) if parts else expr


def _is_root(expr: Expr) -> bool:
    return isinstance(expr, Power) and isinstance(expr.parts[1], Num) and expr.parts[1].value * 2 == 1


def _hides_its_size(value: Number) -> bool:
    """As a surd does, and a simple multiple of π does not."""
    return (bool(value.form) and not (value / functions.constant("pi")).rational) or _is_long_fraction(value)


def _is_long_fraction(value: Number) -> bool:
    return value.rational and value.bottom > 1 and not value.fits(2)


def _is_unwieldy(value: Number) -> bool:
    """Such as 3^(2/5)·7^(3/10), which nobody would leave so."""
    indices = [atom.index for atom in value.form.atoms if atom.index > 2] if value.form else []
    return not value.conditions and (max(indices, default=0) > 6 or (len(indices) > 1 and max(indices) > 3))


def _with_decimal_coefficients(expr: Expr) -> Expr:
    """3q²/50 as 0.06q², for one who types decimals."""
    if isinstance(expr, Sum | Neg):
        return expr.rebuilt(*map(_with_decimal_coefficients, expr.parts))
    if not (isinstance(expr, Quotient) and isinstance(expr.parts[1], Num)):
        return expr
    first, *rest = expr.parts[0].parts if isinstance(expr.parts[0], Product) else expr.parts[:1]
    value, rest = (first.value, rest) if isinstance(first, Num) else (ONE, [first, *rest])
    places = terminating_places(value := value / expr.parts[1].value)
    return product_of([Num(value, places), *rest]) if places and places <= _MOST_PLACES else expr


def _with_decimal_powers(expr: Expr) -> Expr:
    if isinstance(expr, Power) and isinstance(count := expr.parts[1], Num) and terminating_places(count.value):
        return Power(_with_decimal_powers(expr.parts[0]), Num(count.value, terminating_places(count.value)))
    return expr.rebuilt(*map(_with_decimal_powers, expr.parts)) if expr.parts else expr


def _squares(squares: Squares) -> Expr:
    parts: list[Expr] = []
    for weight, base in squares.parts:
        square = Power(from_sympy(base), whole(2)) if base.is_Add else from_sympy(base**2)
        term = square if abs(weight) == 1 else Product(Num(Number(abs(weight))), square)
        parts.append(term if weight > 0 else Neg(term))
    if squares.constant:
        parts.append(from_sympy(rational(squares.constant)))
    return sum_of(parts)
