"""What each student has earned, and how much of that is final."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from ..marking.filled import Filled
from ..marking.review import Doubt, Query
from ..marking.scoring import Marking
from ..reading.roster import Student
from .exercises import Exercise


class Scored(NamedTuple):
    """One part; or several, where a person gave one score for them. `score` is None while it is left to mark."""

    label: str
    out_of: Fraction
    score: Fraction | None = None
    queries: Sequence[Query] = ()
    exercise: Exercise | None = None
    marking: Marking | Filled | None = None
    by_hand: bool = False

    @property
    def is_descent(self) -> bool:
        return bool(self.exercise and self.exercise.solved.scheme)


class Result(NamedTuple):
    student: Student
    files: Sequence[str]
    parts: Sequence[Scored]
    # A person's comments, each with the label of its problem.
    comments: Sequence[tuple[str, str]] = ()

    @property
    def queries(self) -> list[Query]:
        if not self.parts:
            return [Query(Doubt.UNSET)]
        return list(dict.fromkeys(query for part in self.parts for query in part.queries))

    @property
    def score(self) -> Fraction | None:
        """None if nothing is marked, and where what was read earns nothing but the rest might."""
        scores = [part.score for part in self.parts if part.score is not None]
        if not any(scores) and (not scores or any(part.score is None and part.queries for part in self.parts)):
            return None
        return sum(scores, Fraction())

    @property
    def total(self) -> Fraction:
        """The marks of the whole paper."""
        return sum((part.out_of for part in self.parts), Fraction())

    @property
    def out_of(self) -> Fraction:
        """The marks of the descents, and of the other parts that have a score."""
        return sum((part.out_of for part in self.parts if part.score is not None or part.is_descent), Fraction())

    @property
    def by_hand(self) -> bool:
        return any(part.by_hand for part in self.parts)

    @property
    def is_present(self) -> bool:
        return bool(self.files) or self.by_hand

    @property
    def left(self) -> list[Scored]:
        """The parts that a person still has to mark."""
        return [part for part in self.parts if part.score is None] if self.is_present else []

    @property
    def marks_left(self) -> Fraction:
        return sum((part.out_of for part in self.left), Fraction())

    @property
    def is_final(self) -> bool:
        return self.is_present and not (self.queries or self.left)

    @property
    def lacks_its_script(self) -> bool:
        """A person has given some marks or a comment, and this run has no script for the rest."""
        return not (self.files or self.is_final) and (self.by_hand or bool(self.comments))

    @property
    def markings(self) -> list[tuple[Exercise, Marking]]:
        """Of the descents."""
        return [(x.exercise, x.marking) for x in self.parts if x.exercise and isinstance(x.marking, Marking)]
