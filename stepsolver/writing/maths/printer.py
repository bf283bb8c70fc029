"""The `show` of templates: numbers, vectors, matrices and formulas in the chosen notation, as LaTeX."""

from collections.abc import Iterable, Mapping, Sequence
from math import lcm
from typing import Any

from ...algebra.letters import solved_for_letter
from ...algebra.linear import Matrix, Vector, scaled
from ...algebra.polynomial import Polynomial
from ...algebra.roots import Factors
from ...descent.line import STEP
from ...descent.pattern import INDEX
from ...descent.records import AUTO_DIGITS
from ...formulas.compact import Array
from ...formulas.evaluate import NUMBERS, Evaluator
from ...formulas.expression import Expr, Gap, Neg, Quotient, Sum, summands, whole
from ...formulas.literals import legible
from ...numbers.number import ONE, Number, content, dot
from ...numbers.signs import NEGATIVE, POSITIVE, Condition, Signs
from ...options import Options
from . import calculator, numerals
from .chain import CLOSE, GLUE, OPEN, ROUNDED, bracket
from .digits import NumberPrinter
from .formulas import RELATION_TEX, FormulaPrinter, beside, has_other_roots, is_sum, name_tex, script, signed_sum
from .measure import WIDEST_PIECE, is_wider
from .notation import Notation

_TALLEST_COLUMN = 6
# In digits.
_LONGEST_FACTOR = 9
_UNIT = {"1": "", "-1": "-"}


class Printer(NumberPrinter):
    def __init__(self, notation: Notation, options: Options, variables: Sequence[str], step: str | None = None) -> None:
        super().__init__(options)
        self.notation, self.variables = notation, variables
        self.step = step or notation.letters["step"]

    def __call__(self, value: Any) -> str:
        if isinstance(value, Number):
            return self.number(value)
        if type(value) is tuple:
            return self.matrix(value) if isinstance(value[0], tuple) else self.vector(self.entries(value))
        if isinstance(value, Expr):
            return FormulaPrinter(self.number, {STEP: self.step})(value)
        if isinstance(value, Polynomial):
            return self.polynomial(value)
        return str(value)

    # Numbers

    def decimal(self, value: Any, places: int = 0) -> str:
        """A number or a vector in decimals, with at least `places`."""
        if isinstance(value, tuple):
            return self.vector([self.rounded(entry, places) for entry in value])
        return self.rounded(value, places)

    @staticmethod
    def rough(number: Number) -> str:
        return numerals.decimal(number, 0)

    def given(self, number: Number) -> str:
        """An option's value, exactly."""
        return numerals.in_full(number) or self.exact(number)

    def unrounded(self, number: Number) -> str:
        """For a number from which an exact result is worked out, so that it is worth some more digits."""
        is_exact = self._digits and not (self.is_in_decimals or self.prefers_decimals)
        return self.exact(number) if is_exact and number.rational and number.fits(_LONGEST_FACTOR) else self(number)

    def short_decimal(self, number: Number) -> str:
        """In decimals, unless it is a fraction that a few places do not give."""
        places = numerals.terminating_places(number)
        return self(number) if number.rational and (places is None or places > self.places) else self.decimal(number)

    def both(self, value: Any, form: Expr | str | None = None, places: int = 0) -> str:
        """The exact value if it is short, or else `form`; then the decimal."""
        numbers = value if isinstance(value, tuple) else (value,)
        if not self.readable(numbers):
            return f"{self(form)} = {GLUE}{self.decimal(value, places)}" if form else self.with_places(places)(value)
        if self._lettered or all(number.integer is not None for number in numbers):
            return self(value)
        return f"{self(value)} = {GLUE}{self.decimal(value, places)}"

    def shortest(self, value: Number, formula: Expr, point: Vector) -> str:
        """A value in letters: term by term, if that is much shorter."""
        evaluate = Evaluator(NUMBERS, dict(zip(self.variables, point, strict=True)))
        tex, apart = self(value), signed_sum([self(x) for x in map(evaluate, summands(formula)) if x])
        return apart if len(apart) * 1.2 < len(tex) and OPEN not in apart else tex

    def sized(self, value: Number | Vector) -> str:
        """With its decimal only where the exact value does not show its size, as a surd does not."""
        return self.both(value) if isinstance(value, Number) and value.form else self(value)

    def signed(self, value: Number, tex: str = "") -> str:
        """With > 0 or < 0 after it, where that is known. `tex` is the value, if it has been written already."""
        return (tex or self(value)) + (f" {RELATION_TEX[value.signs]} 0" if value.signs in (POSITIVE, NEGATIVE) else "")

    def relation(self, value: Number, signs: Iterable[int]) -> str:
        """That `value` has one of these signs, solved for its letter where that is simple."""
        left, allowed, right = solved_for_letter(Condition(value, frozenset(signs)))
        return f"{self(left)} {RELATION_TEX[allowed]} {self(right)}"

    def conditions(self, conditions: Sequence[Condition[Number]]) -> list[str]:
        """Each once, and none that a stricter one on the same value implies."""
        kept = [a for a in conditions if not any(b.expr == a.expr and b.signs < a.signs for b in conditions)]
        solved = list(map(solved_for_letter, kept))
        kept = [c for c, own in zip(kept, solved, strict=True) if not any(_is_stricter(other, own) for other in solved)]
        return list(dict.fromkeys(self.relation(*condition) for condition in kept))

    def ratio(self, top: Number, bottom: Number) -> str:
        return numerals.over(self.number(top), self.number(bottom))

    def ratios(self, tops: Vector, bottoms: Vector) -> list[str]:
        return list(map(numerals.over, self.numbers(tops), self.numbers(bottoms)))

    def reciprocal(self, number: Number) -> str:
        """1 over a positive number, with a fraction turned upside down."""
        tex = self.number(number)
        if number.form and ROUNDED not in tex and isinstance(formula := legible(number), Quotient):
            return numerals.over(*map(FormulaPrinter(self.exact, {}, radicals=True), formula.parts[::-1]))
        plain = numerals.PLAIN_FRACTION.fullmatch(tex)
        return numerals.over(plain[3], plain[2]) if plain and plain[2] != "1" else numerals.over("1", tex)

    def divides(self, *numbers: Number) -> bool:
        """Whether these may stand above and below a fraction's line, as a long whole number may not."""
        return self._lettered or all(
            x.integer is None or abs(x.integer) < 10 ** max(self._digits, AUTO_DIGITS) for x in numbers
        )

    def quotient(self, result: Number, top: Number, bottom: Number, sign: str = "") -> str:
        """The link "= top/bottom" before `result`, or nothing if it would not help."""
        line = (
            bottom != 1
            and self.divides(top, bottom)
            and self.keyed(-result if sign else result, calculator.ratio, top, bottom)
        )
        return f" = {sign}{line.ratio(top, bottom)}" if line else ""

    def is_rounded(self, value: Any) -> bool:
        return ROUNDED in self(value)

    def norm_of(self, vector: Vector) -> str:
        """The norm written out, as the root of a sum of squares."""
        entries = self.entries(vector)
        if len(entries) == 1:
            return bracket(f" {entries[0]} ", "\\lvert", "\\rvert")
        squares = " + ".join([f"{entry if entry.isdigit() else bracket(entry)}^2" for entry in entries])
        return bracket(squares) + "^{1/2}" if is_wider(squares, WIDEST_PIECE) else f"\\sqrt{{{squares}}}"

    def length(self, vector: Vector, length: Number, places: int = 0) -> str:
        """A vector's norm: as a surd if that is short, then as a decimal."""
        return self.both(length, None if length.exact else numerals.surd(dot(vector, vector)), places)

    @staticmethod
    def zero(*like: Number) -> str:
        """0, marked as rounded unless all these are exact."""
        return "0" if all(number.exact for number in like) else "0" + ROUNDED

    def operand(self, value: Any) -> str:
        """A number or a vector, bracketed if a sign or a sum would be misread after an operator."""
        tex = self(value)
        if tex[0] == OPEN:
            return tex
        loose = self.notation.vectors in ("ij", "scalar") and is_sum(tex)
        return bracket(tex) if tex[0] == "-" or loose or ("\\times" in tex and isinstance(value, Number)) else tex

    def factor(self, value: Any) -> str:
        """A number or a vector that follows another factor."""
        enclosed = not isinstance(value, Number | str) and self.notation.vectors not in ("ij", "scalar")
        return self(value) if enclosed else bracket(self(value))

    # Vectors and matrices

    def entries(self, values: Sequence[Any]) -> list[str]:
        """Numbers are all fractions or all decimals."""
        if isinstance(values[0], Number):
            return self.numbers(values)
        return [self._coordinate(value) if isinstance(value, Polynomial) else self(value) for value in values]

    def vector(self, entries: Sequence[str]) -> str:
        match self.notation.vectors:
            case "scalar":
                return entries[0]
            case "column":
                return self.column(entries)
            case "transpose":
                return bracket(", ".join(entries), "[", "]") + "^T"
            case "ij":
                return self.in_basis(entries, [f"\\mathbf{{{letter}}}" for letter in "ijk"])
        return bracket(", ".join(entries))

    @staticmethod
    def in_basis(entries: Sequence[str], basis: Sequence[str]) -> str:
        terms = [
            _UNIT.get(entry, bracket(entry) if is_sum(entry) else entry) + unit
            for entry, unit in zip(entries, basis, strict=False)
            if entry != "0"
        ]
        return signed_sum(terms) if terms else "\\mathbf{0}"

    def arguments(self, values: Sequence[Any], places: int | None = None) -> str:
        """Values in round brackets, whatever the notation; as decimals if `places` is given."""
        entries = self.entries(values) if places is None else [self.decimal(value, places) for value in values]
        return bracket(", ".join(entries))

    def column(self, values: Sequence[Any]) -> str:
        entries = self.entries(values)
        if len(entries) == 1:
            return bracket(entries[0])
        if len(entries) > _TALLEST_COLUMN or any("\\begin" in x or is_wider(x, WIDEST_PIECE - 2) for x in entries):
            return bracket(", ".join(entries), "[", "]") + "^T"
        return array([[entry] for entry in entries])

    def row(self, values: Sequence[Any]) -> str:
        entries = self.entries(values)
        if len(entries) == 1:
            return bracket(entries[0])
        tex = array([entries])
        return bracket(", ".join(entries), "[", "]") if len(entries) > 10 or is_wider(tex, WIDEST_PIECE) else tex

    def matrix(self, matrix: Sequence[Sequence[Any]]) -> str:
        """With a common denominator in front, where fractions would stand one above another."""
        common, matrix = self._pulled(matrix) if isinstance(matrix[0][0], Number) else (ONE, matrix)
        flat, size = self.entries([entry for row in matrix for entry in row]), len(matrix[0])
        if len(flat) == 1:
            return flat[0]
        rows = [flat[start : start + size] for start in range(0, len(flat), size)]
        factor = "" if common == 1 else self.exact(common)
        if (
            max(size, len(rows)) <= 10
            and "\\begin" not in "".join(flat)
            and not is_wider(tex := array(rows), WIDEST_PIECE + 3)
        ):
            return factor + tex
        # Too wide to stand as a block, so it runs on row by row.
        return factor + bracket("; ".join(", ".join(row) for row in rows), "[", "]")

    def _pulled(self, matrix: Sequence[Sequence[Number]]) -> tuple[Number, Sequence[Sequence[Number]]]:
        flat = [entry for row in matrix for entry in row]
        columns = zip(*matrix, strict=True)
        if all(x.rational for x in flat) and any(sum(x.bottom > 1 for x in column) > 1 for column in columns):
            bottom = Number(lcm(*[x.bottom for x in flat]))
            cleared = [[x * bottom for x in row] for row in matrix]
            if self.readable(flat) and all(x.fits(self._digits) for row in ([bottom], *cleared) for x in row):
                return ONE / bottom, cleared
        return ONE, matrix

    def block(self, matrix: Matrix) -> str:
        """A matrix as a factor."""
        return self.matrix(matrix) if len(matrix) > 1 else bracket(self.matrix(matrix))

    def folded(self, terms: Sequence[tuple[Number, Matrix]]) -> list[tuple[Number, Matrix]]:
        """Multiples of matrices, each with its common fraction taken into its multiplier."""
        commons = [content(x for row in matrix for x in row) for _, matrix in terms]
        parts = [(c * k, tuple(scaled(ONE / k, row) for row in m)) for (c, m), k in zip(terms, commons, strict=True)]
        short = [self.readable([x for row in matrix for x in row]) for _, matrix in parts]
        return [
            new if fits and k.integer is None else old
            for old, new, fits, k in zip(terms, parts, short, commons, strict=True)
        ]

    def combination(self, first: Matrix, terms: Sequence[tuple[Number, Matrix]]) -> str:
        return signed_sum([self.matrix(first), *(beside(self.number(c), self.block(matrix)) for c, matrix in terms)])

    # Formulas

    def written(self, formulas: Expr | Sequence[Expr], values: Mapping[str, str] | None = None) -> str:
        """The user's own formulas, with no number rounded."""
        as_powers = has_other_roots((formulas,) if isinstance(formulas, Expr) else tuple(formulas))
        write = FormulaPrinter(self.exact, {}, values, as_powers=as_powers)
        return write(formulas) if isinstance(formulas, Expr) else self.vector([write(formula) for formula in formulas])

    def at(self, formulas: Expr | Sequence[Expr], point: Sequence[Any]) -> str:
        """Formulas with the point's coordinates put in and nothing worked out."""
        return self.written(formulas, dict(zip(self.variables, self.entries(point), strict=True)))

    def tests(self, tests: Sequence[Condition[Gap]]) -> list[str]:
        return [f"${chain}$" for chain in FormulaPrinter(self.exact, {}).tests(tests)]

    def unknowns(self, names: Sequence[str]) -> str:
        return self.column(list(map(name_tex, names)))

    def listed(self, entries: Sequence[Expr]) -> str:
        return self.written(entries[0]) if len(entries) == 1 else bracket(", ".join(map(self.written, entries)))

    def data(self, values: Array, in_columns: bool) -> str:
        """A list of data; or, in a matrix formula, a column or a matrix."""
        rows = [[self.written(entry) for entry in row] for row in values]
        if len(rows[0]) > 1:
            return self.matrix(rows)
        return self.column([row[0] for row in rows]) if in_columns else self.listed([row[0] for row in values])

    def compact_gradient(self, gradient: Expr | Mapping[str, Expr]) -> str:
        if isinstance(gradient, Expr):
            return self.written(gradient)
        return self.written([gradient.get(name, whole(0)) for name in self.variables])

    def in_index(self, formulas: Sequence[Expr], index: str) -> str:
        """A vector of formulas in the index of the iteration."""
        return self.vector(list(map(FormulaPrinter(self.number, {INDEX: index}), formulas)))

    def polynomial(self, polynomial: Polynomial, ascending: bool = False) -> str:
        terms = []
        for power, coefficient in enumerate(self.coefficients(polynomial)):
            if value := polynomial.coefficients[power]:
                if power and value.form and isinstance(legible(value), Sum) and ROUNDED not in coefficient:
                    coefficient = bracket(coefficient)
                letter = self.step if power == 1 else self.step + script("^", power)
                terms.append(_times(coefficient, letter) if power else coefficient)
        tex = signed_sum(terms if ascending else reversed(terms))
        return tex if all(c.exact for c in polynomial.coefficients) else tex + ROUNDED

    def _common_factor(self, polynomials: Sequence[Polynomial]) -> Number:
        coefficients = [c for polynomial in polynomials for c in polynomial.coefficients]
        common = content(coefficients)
        short = self.readable(coefficients) and self.readable((common, *[c / common for c in coefficients]))
        return common if short and not any(self.is_long(polynomial / common) for polynomial in polynomials) else ONE

    def _coordinate(self, polynomial: Polynomial) -> str:
        """Such as (−5 + t)/5: over one denominator."""
        coefficients = polynomial.coefficients
        bottom = lcm(*[c.bottom for c in coefficients]) if all(c.rational for c in coefficients) else 1
        if bottom > 1 and sum(map(bool, coefficients)) > 1 and self.readable(coefficients):
            cleared = Polynomial(*[c * bottom for c in coefficients])
            if all(c.fits(self._digits) for c in (Number(bottom), *cleared.coefficients)):
                return numerals.over(self.polynomial(cleared, ascending=True), numerals.integer(bottom))
        return self.polynomial(polynomial, ascending=True)

    def pulled_out(self, values: Sequence[Polynomial | Expr]) -> str:
        """A vector of polynomials as a factor, with a common fraction in front."""
        polynomials = [value for value in values if isinstance(value, Polynomial)]
        common = self._common_factor(polynomials) if len(polynomials) == len(values) > 1 else ONE
        if common.integer is not None or (common.form and not isinstance(legible(common), Quotient)):
            return self.factor(tuple(values))
        return self.number(common) + self.factor(tuple(polynomial / common for polynomial in polynomials))

    def long_factor(self, polynomial: Polynomial) -> Number | None:
        """Where the coefficients are long only by a common factor. With that alone rounded, the roots stay exact."""
        coefficients = polynomial.coefficients
        if not all(c.rational and not c.decimal for c in coefficients) or self.readable(coefficients):
            return None
        common = content(coefficients)
        wholes = [c / common for c in coefficients]
        return common if not self.prefers_decimals and all(x.fits(self._digits) for x in wholes) else None

    def factored(self, polynomial: Polynomial, factors: Factors | None) -> str:
        """With the common factor pulled out, and then in its factors if it has several."""
        if sum(map(bool, polynomial.coefficients)) < 2:
            return self.polynomial(polynomial)
        common = self.long_factor(polynomial) or self._common_factor([polynomial])
        if common == 1:
            tex = self.polynomial(polynomial)
        else:
            common *= -1 if self.exact(polynomial.coefficients[-1] / common)[0] == "-" else 1
            tex = self._product(Factors(common, ((polynomial / common, 1),)))
        splits = factors and sum(count for _, count in factors.powers) > 1
        return (
            f"{tex} = {product}" if factors and splits and ROUNDED not in (product := self._product(factors)) else tex
        )

    def _product(self, factors: Factors) -> str:
        tex = self.unrounded(factors.constant)
        tex = tex.strip(OPEN + CLOSE) if tex[0] == OPEN and isinstance(legible(factors.constant), Neg) else tex
        sign, tex = ("-", tex[1:]) if tex[0] == "-" else ("", tex)
        tex = "" if tex == "1" else tex
        for factor, count in factors.powers:
            inner = self.polynomial(factor)
            tex = beside(
                tex, (bracket(inner) if inner != self.step else inner) + (script("^", count) if count > 1 else "")
            )
        return sign + tex


def _is_stricter(bound: tuple[Number, Signs, Number], other: tuple[Number, Signs, Number]) -> bool:
    """As a > 2 is than a > 1 and a ≠ 0."""
    (left, signs, right), (other_left, other_signs, other_right) = bound, other
    if left != other_left or right.conditions or other_right.conditions or right == other_right:
        return False
    side = (right - other_right).sign
    return -side not in signs and side in other_signs


def _times(coefficient: str, letter: str) -> str:
    return _UNIT[coefficient] + letter if coefficient in _UNIT else beside(coefficient, letter)


def array(rows: Sequence[Sequence[str]]) -> str:
    return "\\begin{pmatrix} " + " \\\\ ".join(" & ".join(row) for row in rows) + " \\end{pmatrix}"
