"""Mark one student's files against that student's paper."""

from collections.abc import Sequence
from itertools import zip_longest

from ...errors import StepsolverError
from ..marking.filled import mark_boxes, mark_descent
from ..marking.review import Doubt, Query, review
from ..marking.scoring import Marking, Scheme
from ..reading.roster import Student
from ..reading.work.form import Block, SavedForm, read_forms
from ..reading.work.headings import by_problem
from .classmates import Classmates
from .exercises import Exercise
from .results import Result, Scored
from .submissions import Submission, opened

# With one of these, work that was not read might still earn marks. So a score of 0 is not given.
_NOT_ALL_READ = (
    *(Doubt.FILE, Doubt.NOTHING, Doubt.UNREAD, Doubt.PICTURE, Doubt.UNNAMED, Doubt.PASSED),
    *(Doubt.ENCODING, Doubt.SEVERAL, Doubt.UNDIVIDED),
)


def marked(
    student: Student,
    work: Sequence[Exercise],
    files: Sequence[Submission],
    classmates: Classmates,
    encoding: str | None,
) -> Result:
    parts = [Scored(exercise.label, exercise.solved.out_of, exercise=exercise) for exercise in work]
    if files and work:
        marker = _PaperMarker(student, work, files, classmates, encoding)
        parts = [marker.scored(exercise, part) for exercise, part in zip(work, parts, strict=True)]
        if not marker.forms and not any(_gives_a_value(part) for part in parts):
            parts = [_left_for_a_look(part) if part.marking else part for part in parts]
    return Result(student, [file.name for file in files], parts)


def _gives_a_value(part: Scored) -> bool:
    return isinstance(part.marking, Marking) and bool(part.marking.marks or part.marking.unread)


def _left_for_a_look(part: Scored) -> Scored:
    return part._replace(score=None, marking=None, queries=[Query(Doubt.NOTHING)])


class _PaperMarker:
    """A form's answer to a part outranks any other script's."""

    def __init__(
        self,
        student: Student,
        work: Sequence[Exercise],
        files: Sequence[Submission],
        classmates: Classmates,
        encoding: str | None,
    ) -> None:
        self.student, self.work, self.classmates = student, work, classmates
        scripts, faults = opened(files, encoding)
        forms = {name: list(read_forms(script.text)) for name, script in scripts.items()}
        self.forms = sorted((form for found in forms.values() for form in found), key=lambda form: form.saved)
        self.texts = {name: script.text for name, script in scripts.items() if not forms[name] and script.text.strip()}
        self.sections = [by_problem(text, name) for name, text in self.texts.items()]
        self.is_garbled = any(scripts[name].garbled for name in self.texts)
        # What could not be read. It matters only where something is missing.
        self.unseen = [Query(Doubt.FILE, fault) for fault in faults]
        if any(script.pictures for script in scripts.values()):
            self.unseen.append(Query(Doubt.PICTURE))
        if not all(form.is_whole for form in self.forms):
            self.unseen.append(Query(Doubt.FILE, "The form's text is cut short: its last line, End, is not there."))

    def scored(self, exercise: Exercise, blank: Scored) -> Scored:
        scheme = exercise.solved.scheme
        found = [(form, block) for form in self.forms if (block := self._block(exercise, form))]
        answered = [(form, block) for form, block in found if not block.is_blank]
        try:
            if answered or (found and not (scheme and self.texts)):
                part = self._from_form(exercise, blank, answered or found)
            elif scheme:
                part = self._from_text(exercise, scheme, blank)
            else:
                return blank
        except Exception as error:
            # Whatever one script does, the rest of the class is still marked.
            cause = str(error) if isinstance(error, StepsolverError) else f"Marking it failed ({type(error).__name__})."
            return blank._replace(queries=[Query(Doubt.FILE, cause)])
        if not part.score and any(query.doubt in _NOT_ALL_READ for query in part.queries):
            return part._replace(score=None)
        return part

    def _block(self, exercise: Exercise, form: SavedForm) -> Block | None:
        """The problem may have had another number when the form was made."""
        same = [block for block in form.blocks if block.fingerprint == exercise.solved.part.fingerprint]
        by_label = [block for block in same or form.blocks if block.label == exercise.label]
        return next(iter(by_label or (same if len(same) == 1 else [])), None)

    def _from_form(self, exercise: Exercise, blank: Scored, found: Sequence[tuple[SavedForm, Block]]) -> Scored:
        """Of several forms, the one that was saved last."""
        (form, block), solved = found[-1], exercise.solved
        if block.prose or not (solved.scheme or solved.boxes):
            return blank
        if solved.scheme:
            marking = mark_descent(solved.scheme, block, form.source)
            part = blank._replace(marking=marking, score=solved.scheme.score(marking))
            queries, is_incomplete = review(solved.scheme, marking, from_form=True), bool(marking.missing)
            queries += self.classmates.whose_work(marking, solved.scheme)
        else:
            assert solved.boxes
            filled = mark_boxes(solved.expected, len(solved.boxes.variables), block, solved.part.tolerance)
            part = blank._replace(marking=filled, score=round(filled.share * solved.out_of, 2))
            queries, is_incomplete = filled.queries, any(row.line is None for row in filled.rows)
        if block.fingerprint != solved.part.fingerprint:
            queries += [Query(Doubt.OTHER_PROBLEM, block.label), *self.classmates.whose_problem(block.fingerprint)]
        queries += self.classmates.whose_name(form.student, self.student)
        if len({tuple(line[1:] for line in other.lines) for _, other in found}) > 1:
            queries.append(Query(Doubt.SEVERAL_FORMS))
        if is_incomplete:
            queries += self.unseen
            if block.is_blank and self.texts:
                return blank
        return part._replace(queries=queries)

    def _from_text(self, exercise: Exercise, scheme: Scheme, blank: Scored) -> Scored:
        texts = list(self.texts.values()) if exercise.alone else self._under_its_heading(exercise)
        readings = [scheme.mark(text, brief=True) for text in texts]
        found, queries = [marking for marking in readings if marking.marks or marking.unread], []
        if len(found) > 1:
            # Pages of one script, or a second attempt: the better reading is taken, and a person is told.
            found.append(scheme.mark("\n".join(texts), brief=True))
            queries.append(Query(Doubt.SEVERAL))
        if not found and (self.unseen or not readings):
            is_undivided = self.texts and not readings
            why = Query(Doubt.UNDIVIDED, exercise.label) if is_undivided else Query(Doubt.NOTHING)
            return blank._replace(queries=self.unseen or [why])
        marking = max(found or readings, key=lambda marking: marking.share)
        queries += review(scheme, marking) + self.classmates.whose_work(marking, scheme)
        if marking.share < 1 and self.is_garbled:
            queries.append(Query(Doubt.ENCODING))
        if marking.missing:
            queries += self.unseen
        return blank._replace(marking=marking, score=scheme.score(marking), queries=queries)

    def _under_its_heading(self, exercise: Exercise) -> list[str]:
        """The text of each file that is about this part. A paper with one numbered descent needs only its letter."""
        descents = {other.number for other in self.work if other.solved.scheme}
        numbers = {exercise.number, None} if len(descents) == 1 else {exercise.number}
        texts = []
        for sections in self.sections:
            own = [
                text.split("\n")
                for (number, letter), text in sections.items()
                if number in numbers
                and (letter == exercise.letter or not exercise.letter)
                and (number or letter or len(sections) == 1)
            ]
            if own:
                texts.append("\n".join(map("".join, zip_longest(*own, fillvalue=""))))
        return texts
