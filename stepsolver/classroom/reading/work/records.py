"""What is read from a student's work."""

from collections.abc import Sequence
from typing import NamedTuple

from ....formulas.expression import Expr
from .headings import Heading
from .labels import Label, Quantity
from .values import Form, places


class Statement(NamedTuple):
    """`forms` are the values given: a line may give a fraction and then its decimal."""

    line: int
    label: Label
    forms: tuple[Form, ...]
    text: str
    # The point of a label such as ∇f(6, 3).
    at: Form = ()
    # The decimal step in working such as (6, 3) + 0.21(-12, -18).
    step_used: Expr | None = None
    # It is set equal to 0, so any multiple will do.
    equated: bool = False
    # It is the b of "X1 = a or b".
    alternative: bool = False
    # Its last form stands after ≈.
    rough: bool = False

    @property
    def quantity(self) -> Quantity:
        return self.label.quantity

    @property
    def is_exact(self) -> bool:
        return all(places(part) is None for part in self.forms[-1])

    @property
    def is_formula(self) -> bool:
        return any(part.names for part in self.forms[-1])


class Unread(NamedTuple):
    line: int
    reason: str


class Work(NamedTuple):
    """`loose` are the lines with a vector that has no name."""

    items: tuple[Statement | Heading, ...]
    unread: tuple[Unread, ...]
    loose: tuple[int, ...]
    lines: Sequence[str]
    # The lines with numbers of which no use was made.
    passed: tuple[int, ...] = ()
    # The function and the start point, each time that the work restates them.
    functions: tuple[Expr, ...] = ()
    starts: tuple[Form, ...] = ()
    # It writes X − t d, so its d may point uphill.
    subtracts: bool = False

    @property
    def statements(self) -> list[Statement]:
        return [item for item in self.items if isinstance(item, Statement)]
