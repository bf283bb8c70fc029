"""The base of findings."""

from dataclasses import dataclass
from typing import dataclass_transform


@dataclass_transform(frozen_default=True)
class Record:
    """A subclass is a frozen dataclass. It is true even with no fields, and equals only records of its own class."""

    def __init_subclass__(cls) -> None:
        # The three methods below are written once, since generating them for each class would slow the start.
        dataclass(frozen=True, eq=False, repr=False)(cls)

    def _values(self) -> tuple[object, ...]:
        return tuple(getattr(self, name) for name in getattr(self, "__match_args__", ()))

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def __repr__(self) -> str:
        return f"{type(self).__name__}{self._values()}"
