"""The problems and parts of a paper, each ready to be marked."""

from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from ..boxes import Boxes, boxes_of, may_have_boxes
from ..marking.filled import Expected
from ..marking.scoring import Scheme
from ..problems import Paper, Part

# What a part other than a descent is worth where the set gives it no marks.
_USUAL_MARKS = Fraction(2)


class Solved:
    """A part with its right answers. Students who share the part share this."""

    def __init__(self, part: Part, marks: Fraction | None) -> None:
        self.part = part
        is_descent = part.task.name == "solve" and may_have_boxes(part)
        self.scheme = Scheme(part.question, marks, part.tolerance) if is_descent else None
        self.out_of = self.scheme.out_of if self.scheme else _USUAL_MARKS if marks is None else marks

    @cached_property
    def boxes(self) -> Boxes | None:
        return boxes_of(self.part)

    @property
    def expected(self) -> list[Expected]:
        rows = self.boxes.rows if self.boxes else []
        return [Expected(row.kind, tuple(answer.number for answer in row.answers), row.word) for row in rows]


class Exercise(NamedTuple):
    """`label` is as in 1(b). `alone` says that it is all that the paper asks, so that a script needs no headings."""

    number: int
    label: str
    solved: Solved
    alone: bool

    @property
    def letter(self) -> str:
        return self.solved.part.letter


def exercises(paper: Paper | None, known: dict[int, Solved]) -> list[Exercise]:
    """`known` holds the parts that have been solved for other students."""
    if paper is None:
        return []
    found, alone = [], sum(len(problem.parts) for problem in paper.problems) == 1
    for problem in paper.problems:
        for part, marks in zip(problem.parts, problem.shares, strict=True):
            if id(part) not in known:
                known[id(part)] = Solved(part, marks)
            found.append(Exercise(problem.number, problem.label(part), known[id(part)], alone))
    return found
