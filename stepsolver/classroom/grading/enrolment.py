"""Who is in the class, which paper each student has, and which files are theirs."""

import re
import warnings
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ...errors import StepsolverWarning
from ..problems import Numbered, Paper, papers
from ..reading.roster import Roster, Student
from ..reading.work.form import read_forms
from .register import Register, author, is_from_a_platform, is_named
from .submissions import Submission, opened

_TITLE = re.compile(r"(?P<name>.*) \((?P<id>[^()]+)\)")
_PROBLEM_WORD = re.compile(r"(?:q|p|ex|problem|question|exercise|task|hw)?\W*\d{1,2}\w?", re.IGNORECASE)


def enrolled(
    problems: Sequence[Numbered], roster: Roster | None, files: Sequence[Submission], more: Iterable[str]
) -> list[tuple[Student, Paper | None]]:
    """The class, and each student's paper. With no list of the class, it is the files' senders and `more`."""
    listed = roster.students if roster else []
    found = papers(problems)
    if not found[0].student:
        found = papers(_with_ids_from_titles(problems, listed, files))
    if not found[0].student:
        return [(student, found[0]) for student in listed or _senders(files, more)]
    on_list = _on_the_list(found, listed)
    pairs: list[tuple[Student, Paper | None]] = []
    for paper, known in zip(found, on_list, strict=True):
        student = known or Student("", _name_on(paper))
        words = (
            re.findall(r"\S*[\d@]\S*", paper.student)
            if " " in paper.student and not paper.student.startswith("Participant")
            else []
        )
        pairs.append((student._replace(id=paper.student, aliases=(student.id, *student.aliases, *words)), paper))
    taken = {student.aliases[0] for student, _ in pairs}
    others = [student for student in listed if student.id not in taken]
    if others and None in on_list:
        warnings.warn(
            f"The set has {found[on_list.index(None)].label}, whom the class list lacks, and lacks {others[0].title}. "
            "If the two use different ids, add a column with the set's ids to the list, and name it with --id-column.",
            StepsolverWarning,
            stacklevel=2,
        )
    return pairs + [(student, None) for student in others]


def _name_on(paper: Paper) -> str:
    title = _TITLE.fullmatch(paper.label)
    return title["name"] if title else ""


def _on_the_list(found: Sequence[Paper], listed: Sequence[Student]) -> list[Student | None]:
    """The owner of each paper: by id, or by a name that is not shared where the two have different kinds of id."""
    known = {own.casefold(): student for student in listed for own in (student.title, *student.aliases)}
    known |= {student.id.casefold(): student for student in listed}
    owners = [known.get(paper.student.casefold()) for paper in found]
    # Moodle numbers its participants afresh for each assignment.
    is_renumbered = any(
        owner and paper.student.startswith("Participant") and _name_on(paper) not in ("", owner.name)
        for paper, owner in zip(found, owners, strict=True)
    )
    if any(owners) and not is_renumbered:
        return owners
    register = Register(listed)
    named = [register.called(_name_on(paper)) for paper in found]
    return [listed[min(own)] if len(own) == 1 and named.count(own) == 1 else None for own in named]


def _senders(files: Sequence[Submission], more: Iterable[str]) -> list[Student]:
    senders = {}
    for file in files:
        is_loose = "/" not in file.name and not is_from_a_platform(file.name)
        student = Student(own, "") if is_loose and (own := _signed_by(file)) else author(file.name)
        senders[student.id.casefold()] = student
    register = Register(list(senders.values()))
    return list((senders | {own.casefold(): Student(own, "") for own in more if not register.called(own)}).values())


def _signed_by(file: Submission) -> str:
    """The student whom a saved form names."""
    forms = [form for script in opened([file], None)[0].values() for form in read_forms(script.text)]
    return forms[0].student if forms else ""


class Stray(NamedTuple):
    """A file that was not marked, and the students, if several, whose it might be."""

    name: str
    candidates: tuple[str, ...]


def handed_in(register: Register, files: Sequence[Submission]) -> tuple[list[list[Submission]], list[Stray]]:
    """Each student's files, in the register's order, and the files that are no one's."""
    own: list[list[Submission]] = [[] for _ in register.students]
    strays = []
    for file in files:
        owners = register.group(file.name)
        if not owners:
            owners = register.owners(file.name)
            if len(owners) != 1:
                owners = _signers(register, file, owners) or owners
            if len(owners) != 1:
                strays.append(Stray(file.name, tuple(register.students[index].title for index in sorted(owners))))
                continue
        for index in owners:
            own[index].append(file)
    return own, strays


def _signers(register: Register, file: Submission, candidates: set[int]) -> set[int]:
    """A form's own word counts only where it does not contradict the platform's."""
    signers = register.called(_signed_by(file))
    if candidates:
        return signers & candidates
    return {index for index in signers if not (register.students[index].name and is_from_a_platform(file.name))}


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
