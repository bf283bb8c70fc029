"""The steps by which a system of equations is solved, as records without prose."""

from __future__ import annotations

from collections.abc import Iterator
from enum import Enum, IntEnum
from typing import NamedTuple

from ..algebra.squares import Squares
from ..algebra.terms import Factored, by_power, degree
from ..algebra.values import Values
from ..formulas.bridge import Sym
from ..numbers.number import Number
from ..numbers.signs import Condition
from ..records import Record


class Change(IntEnum):
    """What has been put into an equation since it was last written."""

    NOTHING = 0
    NUMBERS = 1
    FORMULAS = 2


class Equation(NamedTuple):
    """expr = 0. The label −i stands for the active inequality gᵢ = 0."""

    label: int
    expr: Sym
    change: Change = Change.NOTHING


class Combined(NamedTuple):
    """weights[0]·first + weights[1]·second, which may be rid of an unknown."""

    first: int
    second: int
    weights: tuple[Sym, Sym]
    eliminated: Sym | None


class FactoredEquation(NamedTuple):
    """An equation as it stands. Some of its factors may vanish, and the `nonzero` ones are shown not to."""

    source: Equation | Combined
    expr: Sym
    product: Factored
    may_vanish: tuple[Sym, ...]
    nonzero: tuple[Condition[Sym], ...]
    # Factors in kept letters alone, which are taken not to be 0.
    provisos: tuple[Sym, ...]

    @property
    def has_unknown(self) -> bool:
        return bool(self.may_vanish or self.nonzero) or any(
            n < 0 and base.free_symbols for base, n in self.product.powers
        )

    @property
    def is_stated(self) -> bool:
        return isinstance(self.source, Equation) and len(self.may_vanish) == 1 and not self.nonzero

    @property
    def is_evident(self) -> bool:
        """Whether only numbers were put in and it is linear, so that it need not be written out again."""
        linear = degree(self.expr, self.expr.free_symbols) == 1
        return linear and isinstance(self.source, Equation) and self.source.change is Change.NUMBERS


class Assignment(NamedTuple):
    unknown: Sym
    value: Sym


class Divisor(Record):
    """Why it is not 0: that is known, or else the equation would say that `leftover` is 0."""

    condition: Condition[Sym]
    leftover: Sym | None = None


class Isolated(NamedTuple):
    """`follows` are the unknowns found earlier, as they now stand."""

    unknown: Sym
    value: Sym
    divisor: Divisor | None = None
    follows: tuple[Assignment, ...] = ()


class PowerIsolated(Record):
    power: Sym
    value: Sym


class Rejected(NamedTuple):
    """`level` is what the condition's expression comes to at this root."""

    root: Number
    condition: Condition[Sym]
    level: Number | None


class Roots(NamedTuple):
    unknown: Sym
    values: tuple[Number, ...]
    through: tuple[tuple[Sym, Number], ...]
    refused: tuple[Rejected, ...]
    # Angles are sought only within their bounds.
    bounded: bool
    # A factor with no formula for its root, and the sign of its derivative, which shows that there is only one.
    monotone: tuple[Sym, Condition[Sym]] | None
    # A factor has no formula for its roots.
    is_numerical: bool
    follows: tuple[Assignment, ...] = ()


class Absurd(Record):
    """No factor can be 0."""


class Kept(NamedTuple):
    """The equation is numbered, for later use."""

    label: int
    expr: Sym


class Rule(Enum):
    IDENTITIES = "identities"
    TANGENT = "tangent"
    LOGARITHM = "logarithm"
    EXPONENTIAL = "exponential"
    SQUARE = "square"


class Rewritten(Record):
    """`before` are the two sides to which the rule is applied, and `after` what it makes of them."""

    rule: Rule
    label: int
    before: tuple[Sym, Sym]
    after: tuple[Sym, Sym]


class EachZero(Record):
    squares: Squares
    equations: tuple[Kept, ...]


class Alternatives(Record):
    """One of the cases that follow must hold. `angle` says that they are the angles, within bounds, that solve it."""

    cases: int
    angle: bool = False


Result = Isolated | PowerIsolated | Roots | Absurd | Kept | Rewritten | EachZero | Alternatives


class Deduction(NamedTuple):
    reading: FactoredEquation
    result: Result

    @property
    def is_direct(self) -> bool:
        """Whether the unknown comes straight from the equation as it was written, with no need to factor."""
        reading, result = self
        if not isinstance(result, Isolated) or reading.nonzero or isinstance(reading.source, Combined):
            return False
        return not reading.source.change and set(by_power(reading.expr, result.unknown) or ()) == {0, 1}


class Eliminated(Record):
    """With no short way on, the others are eliminated from these equations."""

    labels: tuple[int, ...]
    others: tuple[Sym, ...]
    unknown: Sym
    eliminant: Factored
    roots: tuple[Number, ...]


class Searched(Record):
    """A numerical search, which may miss solutions."""

    equations: tuple[Equation, ...]


Step = Deduction | Eliminated | Searched


class SystemSolution(Record):
    """`broken` is the condition, or the label of the equation, that rules it out."""

    values: Values
    broken: Condition[Sym] | int | None = None


class Reached(Record):
    solutions: tuple[SystemSolution, ...]


class Continuum(Record):
    """Too few equations are left to fix the `free` unknowns. `conditions` are those of the case."""

    solved: tuple[Assignment, ...]
    equations: tuple[Sym, ...]
    free: tuple[Sym, ...]
    conditions: tuple[Condition[Sym], ...]


class Refused(Record):
    """`value` is that of the condition's expression, if it has one."""

    condition: Condition[Sym]
    value: Sym | None


class Closed(Record):
    """The last step has shown that there is no solution."""


class Unsolved(Record):
    equations: tuple[Equation, ...]


class Stretch(Record):
    """One unknown lies between two of the points at which something between bars changes sign."""

    conditions: tuple[Condition[Sym], ...]


Premise = Isolated | Kept | Condition[Sym] | Stretch


class Case(NamedTuple):
    """`besides` sets the earlier cases aside, where the working needs that."""

    premise: Premise
    besides: tuple[Condition[Sym], ...]
    derivation: Derivation

    @property
    def is_used_at_once(self) -> bool:
        """Whether its equation is solved in the first step and never named again, so that it needs no number."""
        steps = self.derivation.steps
        if not (isinstance(self.premise, Kept) and steps and isinstance(steps[0], Deduction)):
            return False
        reading, result = steps[0]
        own = reading.source == Equation(*self.premise) and not reading.nonzero
        return own and isinstance(result, Roots | Isolated | Rewritten | EachZero)


class Cases(Record):
    cases: tuple[Case, ...]


Leaf = Reached | Continuum | Refused | Closed | Unsolved


class Derivation(NamedTuple):
    steps: tuple[Step, ...]
    end: Leaf | Cases

    def walk(self) -> Iterator[Derivation]:
        yield self
        if isinstance(self.end, Cases):
            for case in self.end.cases:
                yield from case.derivation.walk()

    @property
    def all_steps(self) -> list[Step]:
        return [step for part in self.walk() for step in part.steps]

    @property
    def solutions(self) -> list[Values]:
        ends = [part.end for part in self.walk() if isinstance(part.end, Reached)]
        return [solution.values for end in ends for solution in end.solutions if solution.broken is None]

    @property
    def continua(self) -> list[Continuum]:
        return [part.end for part in self.walk() if isinstance(part.end, Continuum)]

    @property
    def complete(self) -> bool:
        unsolved = any(isinstance(part.end, Unsolved) for part in self.walk())
        return not (unsolved or any(isinstance(step, Searched) for step in self.all_steps))

    @property
    def branches(self) -> bool:
        return isinstance(self.end, Cases)

    @property
    def refusals(self) -> list[Condition[Sym]]:
        """The conditions that roots or points have broken."""
        results = [step.result for step in self.all_steps if isinstance(step, Deduction)]
        ends = [part.end for part in self.walk() if isinstance(part.end, Reached)]
        roots = [x.condition for result in results if isinstance(result, Roots) for x in result.refused]
        return roots + [x.broken for end in ends for x in end.solutions if isinstance(x.broken, Condition)]

    @property
    def provisos(self) -> list[Sym]:
        return [x for step in self.all_steps if isinstance(step, Deduction) for x in step.reading.provisos]
