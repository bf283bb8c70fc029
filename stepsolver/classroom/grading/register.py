"""Whose a file is, by its name. Moodle and Canvas put the sender in it."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..reading.roster import Student, folded

_MOODLE = re.compile(r"(?:.*/)?(?P<name>[^/]*?)_(?P<number>\d+)_assignsubmission_[a-z]+_?(?P<rest>.*)", re.DOTALL)
_CANVAS = re.compile(
    r"(?:.*/)?(?!(?i:hw|homework|assignment|sheet|week|ex|exercise|problem|lab|ps)_)"
    r"(?P<name>[^\W\d_][^\d_/]*)_(?:LATE_|late_)?(?P<number>\d+)_(?:\d+_|(?=text\.html|link\.html))(?P<rest>[^/]*)"
)
_LONGEST_NAME = 8
_GROUP_HEADINGS = ("Group", "Gruppe", "Groupe", "Grupo", "Gruppo", "Groep", "Группа")


def is_from_canvas(name: str) -> bool:
    return bool(_CANVAS.fullmatch(name)) and not _MOODLE.fullmatch(name)


def is_from_a_platform(name: str) -> bool:
    return bool(_CANVAS.fullmatch(name) or _MOODLE.fullmatch(name))


def feedback_name(student: Student, files: Sequence[str], is_group: bool) -> str | None:
    """The name, without its extension, by which the platform knows whose feedback a file is."""
    moodle = next(filter(None, map(_MOODLE.fullmatch, files)), None)
    if listed := re.fullmatch(r"Participant (\d+)", student.row.get("Identifier", "")):
        name = moodle["name"] if moodle and not is_group else re.sub(r'[_\\/:*?"<>|]', " ", student.name)
        return f"{name or 'Participant'}_{listed[1]}_assignsubmission_file_feedback"
    if moodle:
        return f"{moodle['name']}_{moodle['number']}_assignsubmission_file_feedback"
    canvas = [name[name.rfind("/") + 1 : match.start("rest")] for name in files if (match := _CANVAS.fullmatch(name))]
    return f"{max(canvas, key=len)}feedback" if canvas else None


def author(name: str) -> Student:
    """Whose a file is by its name alone, where there is no class list."""
    if match := _MOODLE.fullmatch(name):
        return Student(f"Participant {match['number']}", match["name"])
    if match := _CANVAS.fullmatch(name):
        return Student(match["number"], match["name"])
    return Student(name.partition("/")[0] if "/" in name else Path(name).stem, "")


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.lstrip("0") or "0" if word.isdecimal() else word for word in re.findall(r"[^\W_]+", folded(text)))


def _numbered(name: str) -> str:
    """The part of a sender's name that could be an id."""
    return " ".join(re.findall(r"\S*\d\S*", name))


def is_named(file: str, name: str) -> bool:
    """Whether the file's whole name, or its sender's, is this."""
    sender = author(file)
    return sorted(_letters(sender.name or sender.id)) == sorted(_letters(name))


def _letters(name: str) -> str:
    return "".join(_words(name))


class Register:
    """Finds the students that a file's name may stand for. A file is marked only if there is just one."""

    def __init__(self, students: Sequence[Student]) -> None:
        self.students = students
        self._ids: dict[tuple[str, ...], set[int]] = {}
        self._names: dict[str, set[int]] = {}
        self._canvas: dict[tuple[str, ...], set[int]] = {}
        self._groups: dict[str, set[int]] = {}
        for index, student in enumerate(students):
            for heading in _GROUP_HEADINGS:
                if group := _letters(student.row.get(heading, "")):
                    self._groups.setdefault(group, set()).add(index)
            ids = {student.id, *student.aliases}
            for own in ids | {own.partition("@")[0] for own in ids}:
                self._ids.setdefault(_words(own), set()).add(index)
            self._canvas.setdefault(_words(student.row.get("ID") or student.id), set()).add(index)
            # The family name may come first or last.
            words = _words(student.name or ("" if re.search(r"[\d@]", student.id) else student.id))
            for turn in range(len(words)):
                self._names.setdefault("".join(words[turn:] + words[:turn]), set()).add(index)

    def group(self, name: str) -> set[int]:
        """The members of the group that sent a file, by the Group column of Moodle's worksheet."""
        match = _MOODLE.fullmatch(name)
        return self._groups.get(_letters(match["name"]), set()) if match else set()

    def called(self, name: str) -> set[int]:
        """Those who have just this id or this name."""
        return self._ids.get(_words(name), set()) or self._named(name) if _words(name) else set()

    def owners(self, name: str) -> set[int]:
        if match := _MOODLE.fullmatch(name):
            # Moodle's number counts the participants of one assignment, and is nobody's id.
            listed = self._ids.get(("participant", match["number"])) or self._by_participant(match["number"])
            # A group's file has the group's own number, which may be some participant's too.
            listed = {index for index in listed if self._may_be_called(index, match["name"])}
            return listed or self._narrowed(
                self._named(match["name"]) or self._by_id(_numbered(match["name"])), match["rest"], match["name"]
            )
        if match := _CANVAS.fullmatch(name):
            named, numbered = self._named(match["name"]), self._canvas.get(_words(match["number"]), set())
            if numbered and not (named and not named & numbered):
                return numbered
            return (
                named | numbered
                if numbered
                else self._narrowed(named or self._by_id(_numbered(match["name"])), match["rest"], match["name"])
            )
        stem = re.sub(r"\.[A-Za-z]\w{0,7}$", "", name)
        return self._by_id(stem) or {
            index
            for run in _runs(stem)
            if len(run) > 1 or run == _words(stem)
            for index in self._names.get("".join(run), ())
        }

    def _may_be_called(self, index: int, sender: str) -> bool:
        own = set(_words(self.students[index].name))
        is_anonymous = _letters(sender) == "participant"
        return (
            not own
            or is_anonymous
            or index in self._named(sender)
            or len(own & set(_words(sender))) >= min(2, len(own))
        )

    def _by_participant(self, number: str) -> set[int]:
        """The grading worksheet's first column, in any language."""
        firsts = (next(iter(student.row.values()), "") for student in self.students)
        return {index for index, first in enumerate(firsts) if re.fullmatch(rf"[^\W\d][^\d]{{7,}}{number}", first)}

    def _named(self, name: str) -> set[int]:
        return self._names.get(_letters(name), set())

    def _narrowed(self, named: set[int], own_name: str, sender: str) -> set[int]:
        """The platform's word for who sent a file outranks the name that the student gave it."""
        if len(named) == 1:
            return named
        claimed = self._by_id(own_name)
        if named:
            return (named & claimed) or named
        words = set(_words(sender))
        return {
            i
            for i in claimed
            if not (own := _words(self.students[i].name)) or any(w in words or w in _letters(sender) for w in own)
        }

    def _by_id(self, text: str) -> set[int]:
        folders = [_words(part) for part in re.sub(r"\.[A-Za-z]\w{0,7}$", "", text).split("/")]
        openers = {words[:1] for words in folders if not "".join(words[1:2]).isdecimal()}
        padded = {_words(digits) for digits in re.findall(r"\d{3,}", text)}
        # The 4 of "homework 4" is no id, and ann.lee is not ann.
        found = [run for run in _runs(text) if run in self._ids]
        found = [run for run in found if len(run) > 1 or not run[0].isdecimal() or run in openers | padded]
        longest = [run for run in found if not any(len(other) > len(run) and set(run) <= set(other) for other in found)]
        return {index for run in longest for index in self._ids[run]}


def _runs(text: str) -> Iterator[tuple[str, ...]]:
    words = _words(text)[:100]
    for start in range(len(words)):
        yield from (words[start:end] for end in range(start + 1, min(start + _LONGEST_NAME, len(words)) + 1))
