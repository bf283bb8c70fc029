"""The letters of a problem that are not variables: those of --let and --keep."""

from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext

from .algebra.letters import Letters
from .errors import StepsolverError
from .formulas.compact import Array
from .formulas.expression import Expr, substitute
from .formulas.names import split_name


class Parameters:
    """The values of --let and the letters of --keep, which may stand in f, a point or a step."""

    def __init__(self, can_keep: bool = False) -> None:
        self.can_keep = can_keep
        self.values: dict[str, Expr] = {}
        self.data: dict[str, Array] = {}
        self.letters: dict[str, Expr] = {}
        self.conditions: Letters | None = None
        self._used: set[str] = set()

    @property
    def names(self) -> list[str]:
        return [*self.values, *self.data, *self.letters]

    def put_into(self, expr: Expr) -> Expr:
        if lists := expr.names & set(self.data):
            raise StepsolverError(f"{min(lists)} is a list or a matrix, and here only a number can stand.")
        self.note_used(expr.names)
        return substitute(expr, self.values | self.letters)

    def note_used(self, names: Iterable[str]) -> None:
        """y1 uses the list y."""
        self._used |= {*names, *(stem for name in names if (stem := split_name(name)[0]) in self.data)}

    def posing(self) -> AbstractContextManager[None]:
        """Inside, what the problem needs in order to have a value at all becomes a proviso."""
        return self.conditions.at(POSED) if self.conditions else nullcontext()

    def advice(self, name: str) -> str:
        """What to do about a letter that is not known."""
        return f"give it a value with --let {name}=1" + (
            f", or keep it as a letter with --keep {name}" if self.can_keep else ""
        )

    def check_used(self) -> None:
        for name in self.names:
            if name not in self._used:
                what = "--let gives a value to" if name not in self.letters else "--keep names"
                raise StepsolverError(f"{what} {name}, but the formula does not hold {name}.")


# The place, for a proviso, of what the problem itself needs: before the first iteration, at its point.
POSED = (-1, "point")
