"""Whose problem a script works, where it is not its sender's."""

from collections.abc import Sequence
from functools import cached_property

from ...algebra.linear import Vector
from ...descent.records import Run
from ...numbers.number import precision
from ..marking.marker import Mark
from ..marking.review import Doubt, Query, is_function_of
from ..marking.scoring import Marking, Scheme
from ..reading.roster import Student
from ..reading.work.labels import Quantity as Q
from .exercises import Exercise, Solved
from .register import Register

# A point that was rounded to one place is this close to the true one.
_CLOSE = 0.051
_TELLING = (Q.POINT, Q.GRADIENT, Q.STEP)


class Classmates:
    def __init__(self, register: Register, papers: Sequence[Sequence[Exercise]]) -> None:
        self._register = register
        owners: dict[Solved, list[Student]] = {}
        for student, paper in zip(register.students, papers, strict=True):
            for exercise in paper:
                owners.setdefault(exercise.solved, []).append(student)
        # The parts that are one student's own.
        self._owners = {solved: students[0] for solved, students in owners.items() if len(students) == 1}

    @cached_property
    def _paths(self) -> list[tuple[Scheme, Student, list[list[float]]]]:
        """Each descent, with its first points in floats."""
        schemes = [(solved.scheme, student) for solved, student in self._owners.items() if solved.scheme]
        return [(x, student, [list(map(float, p.x)) for p in x.run.points[:3]]) for x, student in schemes]

    def whose_name(self, name: str, sender: Student) -> list[Query]:
        """If a form names another student, who is not in the sender's group."""
        named = [self._register.students[index] for index in sorted(self._register.called(name))]
        group = sender.row.get("Group")
        if not named or any(other is sender or (group and other.row.get("Group") == group) for other in named):
            return []
        return [Query(Doubt.OTHER_STUDENT, named[0].title)]

    def whose_problem(self, fingerprint: str) -> list[Query]:
        owners = [student for solved, student in self._owners.items() if solved.part.fingerprint == fingerprint]
        return [Query(Doubt.CLASSMATE, student.title) for student in owners[:1]]

    def whose_work(self, marking: Marking, own: Scheme) -> list[Query]:
        """The classmate who has the function that the work states, or several of the values that are wrong here."""
        size, wrong = len(own.problem.start), [m for m in marking.marks if m.verdict != "correct" and m.k is not None]
        wrong = [m for m in wrong if m.entry.quantity in _TELLING and m.entry.statement.label.axis is None]
        with precision(own.problem.digits):
            stated = [f for f in marking.work.functions if not is_function_of(own.problem, f)][:1]
            points = [list(map(float, m.written.values[-1])) for m in wrong if m.entry.quantity is Q.POINT][:1]
            if not (stated or points):
                return []
            best, owner = 1, None
            for scheme, student, path in self._paths:
                if scheme is own or scheme.problem.objective.variables != own.problem.objective.variables:
                    continue
                is_theirs = any(is_function_of(scheme.problem, f) for f in stated)
                if is_theirs or any(all(abs(a[i] - b[i]) < _CLOSE for i in range(size)) for a in points for b in path):
                    # The work may count from 1.
                    evidence = max(_agreements(wrong, scheme.run, shift) for shift in (0, 1)) + (2 if is_theirs else 0)
                    if evidence > best:
                        best, owner = evidence, student
        return [Query(Doubt.CLASSMATE, owner.title)] if owner else []


def _agreements(marks: Sequence[Mark], run: Run, shift: int) -> int:
    return sum(mark.written.matches(_true_value(run, mark.entry.quantity, (mark.k or 0) - shift)) for mark in marks)


def _true_value(run: Run, quantity: Q, k: int) -> Vector | None:
    if quantity is Q.STEP:
        step = run.iterations[k].step if 0 <= k < len(run.iterations) else None
        return None if step is None else (step,)
    if not 0 <= k < len(run.points):
        return None
    return run.points[k].x if quantity is Q.POINT else run.points[k].gradient
