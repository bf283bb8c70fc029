"""--let and --keep: the letters that are not variables."""

import re
from collections.abc import Iterable
from contextlib import AbstractContextManager, nullcontext
from itertools import pairwise

from ..calculus.conditions import Conditions, Fact
from ..calculus.evaluate import constant_value
from ..calculus.expression import Expr, Letter, substitute
from ..calculus.names import split_name
from ..errors import MAX_LETTERS, StepsolverError, quoted
from ..methods.records import POSED
from .constructs import RELATION, RELATIONS
from .data import is_data, read_data
from .formula import read_name, unwrapped
from .grammar import parse
from .limits import check_formula, check_length
from .points import read_constant, read_pairs, split_outside_brackets

_RELATION = re.compile(f"({RELATION})")


class Parameters:
    """The values of --let and the letters of --keep, which may stand in f, a point or a step."""

    def __init__(self, let: object = None, keep: object = None, can_keep: bool = False) -> None:
        pairs = read_pairs(let, "--let", "b=10") if let is not None else {}
        self.data = {read_name(x): read_data(value, f"--let {x}") for x, value in pairs.items() if is_data(value)}
        self.values = {
            read_name(x): read_constant(value, f"--let {x}") for x, value in pairs.items() if not is_data(value)
        }
        self.can_keep = can_keep
        self.conditions: Conditions | None = None
        self.letters: dict[str, Expr] = {}
        self._used: set[str] = set()
        if keep is not None:
            self._keep(keep)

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
        return f"give it a value with --let {name}=1" + f", or keep it as a letter with --keep {name}" * self.can_keep

    def check_used(self) -> None:
        for name in self.names:
            if name not in self._used:
                what = "--let gives a value to" if name not in self.letters else "--keep names"
                raise StepsolverError(f"{what} {name}, but the formula does not hold {name}.")

    def _keep(self, keep: object) -> None:
        items = keep if isinstance(keep, Iterable) and not isinstance(keep, str) else [keep]
        texts = [part for item in items for part in split_outside_brackets(str(item), r"[,;]|\band\b")]
        chains = [self._chain(text) for text in texts]
        names = list(dict.fromkeys(name for sides, _ in chains for side in sides for name in sorted(side.names)))
        if not 0 < len(names) <= MAX_LETTERS:
            raise StepsolverError(f'--keep takes from 1 to {MAX_LETTERS} letters, as in --keep "g>0".')
        conditions = self.conditions = Conditions(names)
        self.letters = {name: Letter(name, conditions.letter(name)) for name in names}
        for sides, relations in chains:
            lettered = [substitute(side, self.letters) for side in sides]
            with self.posing():
                for side in lettered:
                    check_formula(side, "--keep")
            for (left, right), relation in zip(pairwise(map(constant_value, lettered)), relations, strict=True):
                conditions.given.append(Fact(left - right, RELATIONS[relation]))
        if not conditions.is_possible():
            raise StepsolverError(f"No value is found that meets all of --keep {quoted(', '.join(texts))}.")

    def _chain(self, text: str) -> tuple[list[Expr], list[str]]:
        """A letter alone, or the sides and relations of a condition such as 0 < g < 1."""
        check_length(text, "--keep")
        parts = _RELATION.split(unwrapped(text))
        if "=" in "".join(parts[::2]):
            raise StepsolverError(f"--keep takes a letter or an inequality. For a value, write --let {quoted(text)}.")
        words = [part.strip() for part in parts[::2] if re.fullmatch(r"\s*[A-Za-z]{3,}\d*\s*", part)]
        try:
            sides = [parse(part, words) for part in parts[::2]]
        except StepsolverError as error:
            raise StepsolverError(f'--keep takes a letter or a condition, such as "0<g<1". {error}') from None
        if not any(side.names for side in sides) or (len(sides) == 1 and sides[0].parts):
            raise StepsolverError(f'--keep takes a letter or a condition, such as "0<g<1", not {quoted(text)}.')
        names = {name for side in sides for name in side.names}
        if names <= set(self.values):
            raise StepsolverError(f"--let gives {min(names)} a value, and --keep leaves it a letter. Drop one of them.")
        return [substitute(side, self.values) for side in sides], parts[1::2]
