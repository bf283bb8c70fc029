"""The numbers, variables and linear expressions of a linear program, in LaTeX."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ...formulas.names import split_name
from ...linear.program import AT_LEAST, AT_MOST, EQUAL, ZERO
from ...linear.standard import Column, Kind, StandardForm
from ...linear.tableau import Entry
from ...numbers.number import Number
from ...options import Options
from ...reading.linear import PosedProgram
from ..maths import numerals
from ..maths.formulas import beside, is_sum, name_tex, signed_sum
from ..maths.printer import Printer
from ..pages.wording import names_for

RELATIONS = {AT_MOST: "\\le", EQUAL: "=", AT_LEAST: "\\ge"}
_MARKS = {Kind.PLUS: "^{+}", Kind.MINUS: "^{-}"}


def number(value: Fraction, slash: bool = False) -> str:
    """A stacked fraction is tiny in a cell, so there it has a slash."""
    return numerals.fraction(Number(value), slash)


def term(coefficient: str, letter: str) -> str:
    if is_sum(coefficient):
        return numerals.bracket(coefficient) + letter
    return {"1": letter, "-1": f"-{letter}"}.get(coefficient) or beside(coefficient, letter)


def linear(coefficients: Iterable[Fraction], letters: Iterable[str], constant: Fraction = ZERO) -> str:
    """With the constant first."""
    terms = [term(number(a), letter) for a, letter in zip(coefficients, letters, strict=True) if a]
    return signed_sum([number(constant), *terms] if constant else terms)


def numbers(values: Iterable[Fraction]) -> tuple[Number, ...]:
    return tuple(map(Number, values))


def reference(row: int) -> str:
    return f"({row + 1})"


def _column_tex(column: Column) -> str:
    return name_tex(column.stem) + _MARKS.get(column.kind, "")


class Symbols:
    def __init__(self, posed: PosedProgram, form: StandardForm, options: Options) -> None:
        self.posed = posed
        self.form, self.program, self.options = form, form.program, options
        self.names = names_for(options, self.program.variables, self.program.goal)
        self.show: Printer = self.names["show"]
        self.z: str = self.names["f"]
        self.variables: Sequence[str] = self.names["variables"]
        self.columns = list(map(_column_tex, form.columns))
        self._taken = {split_name(name)[0] for name in (options.typed.function, *[c.stem for c in form.columns])}
        self.w, self.big, self.t = self.spare("w", "r", "W", "V"), self.spare("M", "N", "K"), self.spare("t", "tau")

    def spare(self, *names: str) -> str:
        return name_tex(next((name for name in names if name not in self._taken), "omega"))

    def entry(self, entry: Entry, slash: bool = False) -> str:
        if not entry.m:
            return number(entry.rest, slash)
        multiple = term(number(entry.m), self.big)
        if slash and entry.m.denominator > 1:
            multiple = f"{term(str(entry.m.numerator), self.big)}/{entry.m.denominator}"
        return signed_sum([multiple, *([number(entry.rest, slash)] if entry.rest else [])])

    def vector(self, x: Iterable[Fraction]) -> str:
        """In decimals where the fractions are too long to read."""
        values = numbers(x)
        return self.show(values[0]) if len(values) == 1 else self.show.arguments(values)

    @property
    def unknowns(self) -> str:
        return self.variables[0] if len(self.variables) == 1 else numerals.bracket(", ".join(self.variables))

    def point(self, x: Iterable[Fraction]) -> str:
        return f"{self.unknowns} = {self.vector(x)}"

    def typed_row(self, i: int, relation: int) -> str:
        gap = self.posed.rows[i].expr
        return f"{self.show.written(gap.left)} {RELATIONS[relation]} {self.show.written(gap.right)}"

    def in_variables(self, coefficients: Iterable[Fraction], constant: Fraction = ZERO) -> str:
        return linear(coefficients, self.variables, constant)

    def signs(self) -> list[str]:
        """x₁, x₂ ≥ 0, and the like for ≤."""
        groups = {side: self.with_sign(side) for side in (AT_LEAST, AT_MOST)}
        return [f"{', '.join(names)} {RELATIONS[side]} 0" for side, names in groups.items() if names]

    def with_sign(self, side: int) -> list[str]:
        return [x for x, own in zip(self.variables, self.program.signs, strict=True) if own == side]
