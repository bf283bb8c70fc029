"""Each student's files, marked against that student's problems."""

import re
import warnings
from collections.abc import Iterator, Sequence
from enum import StrEnum
from fractions import Fraction
from itertools import zip_longest
from typing import NamedTuple

from ...errors import StepsolverError, StepsolverWarning
from ..marking.scoring import Marking, Scheme
from ..problems import Numbered, Paper, papers
from ..reading.roster import Roster, Student
from ..reading.work.documents import Script, read_script
from ..reading.work.headings import by_problem
from ..reading.work.statements import MOST_CHARACTERS
from .submissions import Register, Submission, author, is_named

_MOST_FILES_EACH = 20
_TITLE = re.compile(r"(?P<name>.*) \((?P<id>[^()]+)\)")
_PROBLEM_WORD = re.compile(r"(?:q|p|ex|problem|question|exercise|task|hw)?\W*\d{1,2}\w?", re.IGNORECASE)


class Doubt(StrEnum):
    """Why a script needs a person's eye."""

    FILE = "file"
    NOTHING = "nothing"
    UNREAD = "unread"
    PICTURE = "picture"
    UNNAMED = "unnamed"
    ENCODING = "encoding"
    SEVERAL = "several"
    UNDIVIDED = "undivided"
    UNSET = "unset"
    ZERO = "zero"


class Query(NamedTuple):
    doubt: Doubt
    detail: str = ""


class Exercise(NamedTuple):
    """A descent on a student's paper."""

    number: int
    letter: str
    scheme: Scheme
    # It is all that the paper asks, so the script needs no headings.
    alone: bool


class Result(NamedTuple):
    """`score` is None without a script, and where all that could be read earns nothing but the rest might."""

    student: Student
    files: Sequence[str]
    markings: Sequence[tuple[Exercise, Marking]]
    score: Fraction | None
    out_of: Fraction
    queries: Sequence[Query]


def is_markable(problem: Numbered) -> Iterator[bool]:
    return (part.task.name == "solve" and not part.question.conditions for part in problem.parts)


def exercises(paper: Paper | None) -> list[Exercise]:
    found = []
    alone = paper is not None and sum(len(problem.parts) for problem in paper.problems) == 1
    if paper:
        for problem in paper.problems:
            # Parts without marks of their own share what is left of the problem's.
            left = problem.marks and problem.marks - sum(part.marks or 0 for part in problem.parts)
            share = left / (sum(part.marks is None for part in problem.parts) or 1) if left and left > 0 else None
            for part, markable in zip(problem.parts, is_markable(problem), strict=True):
                if markable:
                    found.append(
                        Exercise(
                            problem.number,
                            part.letter,
                            Scheme(part.question, share if part.marks is None else part.marks),
                            alone,
                        )
                    )
    return found


def enrolled(
    problems: Sequence[Numbered], roster: Roster | None, files: Sequence[Submission]
) -> list[tuple[Student, Paper | None]]:
    """The class, and each student's paper."""
    listed = roster.students if roster else []
    found = papers(problems)
    if not found[0].student:
        found = papers(_with_ids_from_titles(problems, listed, files))
    if not found[0].student:
        authors = {(student := author(file.name)).id: student for file in files}
        return [(student, found[0]) for student in listed or authors.values()]
    known = {own.casefold(): student for student in listed for own in (student.title, *student.aliases)}
    known |= {student.id.casefold(): student for student in listed}
    pairs: list[tuple[Student, Paper | None]] = []
    for paper in found:
        title = _TITLE.fullmatch(paper.label)
        student = known.get(paper.student.casefold()) or Student("", title["name"] if title else "")
        words = (
            re.findall(r"\S*[\d@]\S*", paper.student)
            if " " in paper.student and not paper.student.startswith("Participant")
            else []
        )
        pairs.append((student._replace(id=paper.student, aliases=(student.id, *student.aliases, *words)), paper))
    taken = {student.aliases[0] for student, _ in pairs}
    return pairs + [(student, None) for student in listed if student.id not in taken]


def _with_ids_from_titles(
    problems: Sequence[Numbered], listed: Sequence[Student], files: Sequence[Submission]
) -> Sequence[Numbered]:
    """A class's set without ids names each student in a title: s001, or Name (s001)."""
    titles = [_TITLE.fullmatch(problem.title) for problem in problems]
    students = [
        Student(t["id"], t["name"]) if t else Student(p.title, "") for t, p in zip(titles, problems, strict=True)
    ]
    ids = [student.id.casefold() for student in students]
    if not all(ids) or len(set(ids)) < len(ids):
        return problems
    on_list = {own.casefold() for student in listed for own in (student.id, student.name, *student.aliases)}
    register = Register(students)
    are_ids = all(re.fullmatch(r"\S*[\d@]\S*", own) for own in ids) and not all(map(_PROBLEM_WORD.fullmatch, ids))
    owned = [(file.name, students[index]) for file in files for index in register.owners(file.name)]
    named = any(are_ids or is_named(file, own.id) or (own.name and is_named(file, own.name)) for file, own in owned)
    if not (named or on_list & set(ids)):
        return problems
    return [problem._replace(student=student.id) for problem, student in zip(problems, students, strict=True)]


def marked(student: Student, work: Sequence[Exercise], files: Sequence[Submission], encoding: str | None) -> Result:
    out_of = sum((exercise.scheme.out_of for exercise in work), Fraction())
    result = Result(student, [file.name for file in files], (), None, out_of, ())
    if not (files and work):
        return result._replace(queries=([Query(Doubt.UNSET)] if not work else []))
    scripts, unopened = _opened(files, encoding)
    try:
        markings, doubts = _markings(work, scripts)
    except Exception as error:
        # Whatever one script does, the rest of the class is still marked.
        cause = str(error) if isinstance(error, StepsolverError) else f"Marking it failed ({type(error).__name__})."
        return result._replace(queries=[Query(Doubt.FILE, cause)])
    if not any(marking.marks or marking.unread for _, marking in markings):
        pictures = any(script.pictures for script in scripts.values())
        return result._replace(queries=unopened or doubts or [Query(Doubt.PICTURE if pictures else Doubt.NOTHING)])
    score = sum((exercise.scheme.score(marking) for exercise, marking in markings), Fraction())
    if lines := sorted({item.line for _, marking in markings for item in marking.unread}):
        doubts.append(Query(Doubt.UNREAD, _some(lines)))
    if score < out_of and any(script.garbled for script in scripts.values()):
        doubts.append(Query(Doubt.ENCODING))
    # What could not be read matters only if something is missing.
    if any(marking.missing for _, marking in markings):
        doubts += unopened + ([Query(Doubt.PICTURE)] if any(script.pictures for script in scripts.values()) else [])
        if loose := sorted({line for _, marking in markings if marking.missing for line in marking.work.loose}):
            doubts.append(Query(Doubt.UNNAMED, _some(loose)))
    if not score:
        return result._replace(
            markings=markings, score=None if doubts else score, queries=doubts or [Query(Doubt.ZERO)]
        )
    return result._replace(markings=markings, score=score, queries=doubts)


def _some(lines: Sequence[int]) -> str:
    return ", ".join(map(str, lines[:8])) + (", ..." if len(lines) > 8 else "")


def _opened(files: Sequence[Submission], encoding: str | None) -> tuple[dict[str, Script], list[Query]]:
    scripts: dict[str, Script] = {}
    queries = []
    for file in files[:_MOST_FILES_EACH]:
        name = file.name.rpartition("/")[2]
        try:
            with warnings.catch_warnings():
                # A guessed code page can spoil only the prose.
                warnings.simplefilter("ignore", StepsolverWarning)
                script = _decoded(file.read(), name, encoding)
            if len(script.text) > MOST_CHARACTERS:
                raise StepsolverError(f"It has more than {MOST_CHARACTERS:,} characters, which is the limit.")
            if script not in scripts.values():
                scripts[file.name] = script
        except Exception as error:
            cause = str(error) if isinstance(error, StepsolverError) else "It cannot be read."
            queries.append(Query(Doubt.FILE, cause if cause.startswith(name) else f"{name}: {cause}"))
    if len(files) > _MOST_FILES_EACH:
        queries.append(Query(Doubt.FILE, f"Only the first {_MOST_FILES_EACH} files were read."))
    return scripts, queries


def _decoded(data: bytes, name: str, encoding: str | None) -> Script:
    """`encoding` is for the scripts that are not Unicode, among others that are."""
    try:
        data.decode()
    except UnicodeDecodeError:
        try:
            return read_script(data, name, encoding)
        except StepsolverError as error:
            if encoding or b"\0" in data or "--encoding" not in str(error):
                raise
        return read_script(re.sub(rb"[\x80-\xff]", "§".encode(), data), name)._replace(garbled=True)
    return read_script(data, name)


def _markings(
    work: Sequence[Exercise], scripts: dict[str, Script]
) -> tuple[list[tuple[Exercise, Marking]], list[Query]]:
    texts = [script.text for script in scripts.values()]
    doubts, markings = [], []
    sections = [by_problem(script.text, name) for name, script in scripts.items()]
    for exercise in work:
        own = texts if exercise.alone else _sections(exercise, work, sections)
        found = [marking for text in own if (marking := exercise.scheme.mark(text, brief=True)).marks or marking.unread]
        if len(found) > 1:
            # Pages of one script, or a second attempt: the better reading is taken, and a person is told.
            found.append(exercise.scheme.mark("\n".join(own), brief=True))
            doubts.append(Query(Doubt.SEVERAL))
        elif not own and texts:
            doubts.append(Query(Doubt.UNDIVIDED, f"{exercise.number}{exercise.letter and f'({exercise.letter})'}"))
        best = max(found, key=lambda marking: marking.share, default=None)
        markings.append((exercise, best or exercise.scheme.mark("")))
    return markings, list(dict.fromkeys(doubts))


def _sections(
    exercise: Exercise, work: Sequence[Exercise], files: list[dict[tuple[int | None, str], str]]
) -> list[str]:
    numbers = {exercise.number, *([None] if all(other.number == exercise.number for other in work) else [])}
    texts = []
    for sections in files:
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
