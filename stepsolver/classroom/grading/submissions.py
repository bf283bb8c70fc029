"""The files that a class handed in, and whose each is. Nothing is unpacked to disk."""

import os
import re
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...errors import StepsolverError
from ..reading.roster import Student, folded
from ..reading.workbooks import unpacked_size

_LARGEST_SCRIPT = 20_000_000
_MOST_FILES = 50_000
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^./]|~\$|(?:thumbs\.db|desktop\.ini)$)", re.IGNORECASE)
_MOODLE = re.compile(r"(?:.*/)?(?P<name>[^/]*?)_(?P<number>\d+)_assignsubmission_[a-z]+_?(?P<rest>.*)", re.DOTALL)
_CANVAS = re.compile(
    r"(?:.*/)?(?!(?i:hw|homework|assignment|sheet|week|ex|exercise|problem|lab|ps)_)"
    r"(?P<name>[^\W\d_][^\d_/]*)_(?:LATE_|late_)?(?P<number>\d+)_(?:\d+_|(?=text\.html|link\.html))(?P<rest>[^/]*)"
)
_LONGEST_NAME = 8


class Submission(NamedTuple):
    name: str
    read: Callable[[], bytes]


@contextmanager
def submissions(path: Path, ours: Collection[Path]) -> Iterator[list[Submission]]:
    """`ours` are the lecturer's own files and folders, which may lie among the scripts."""
    if path.is_dir():
        yield _listed(list(_in_folder(path, {own.resolve() for own in ours})), path)
        return
    try:
        archive = zipfile.ZipFile(path)
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile) as error:
        cause = (getattr(error, "strerror", None) or "it is neither a folder nor a whole zip file").lower()
        raise StepsolverError(f"Cannot read the scripts in {path}: {cause}.") from None
    with archive:
        members = [member for member in archive.infolist() if not member.filename.endswith(("/", "\\"))]
        yield _listed([Submission(_member_name(m), partial(_unpacked, archive, m)) for m in members], path)


def _listed(files: list[Submission], path: Path) -> list[Submission]:
    files = sorted((file for file in files if not _LITTER.search(file.name)), key=lambda file: file.name)
    if not 0 < len(files) <= _MOST_FILES:
        raise StepsolverError(f"{path} holds {len(files):,} files. It must hold from 1 to {_MOST_FILES:,}.")
    return files


def _in_folder(folder: Path, ours: set[Path]) -> Iterator[Submission]:
    for root, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if Path(root, name).resolve() not in ours]
        for path in (Path(root, name) for name in names):
            if Path(os.path.realpath(path)) not in ours:
                name = path.relative_to(folder).as_posix().encode(errors="replace").decode()
                yield Submission(name, partial(_on_disk, path))


def _too_large() -> StepsolverError:
    return StepsolverError(f"It is larger than {_LARGEST_SCRIPT // 10**6} MB, or is packed in an unusual way.")


def _on_disk(path: Path) -> bytes:
    try:
        if path.is_symlink() or not path.is_file():
            raise StepsolverError("It is a link or a device, and not a file.")
        if path.stat().st_size > _LARGEST_SCRIPT:
            raise _too_large()
        return path.read_bytes()
    except OSError as error:
        raise StepsolverError(f"It cannot be read: {(error.strerror or '').lower()}.") from None


def _unpacked(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if unpacked_size(member) > _LARGEST_SCRIPT:
        raise _too_large()
    try:
        with archive.open(member) as file:
            return file.read(_LARGEST_SCRIPT)
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError):
        raise StepsolverError("It is damaged or locked inside the zip.") from None


def _member_name(member: zipfile.ZipInfo) -> str:
    name = member.filename
    # Many programs write UTF-8 and do not say so.
    with suppress(UnicodeError):
        name = name if member.flag_bits & 0x800 else name.encode("cp437").decode()
    return name.replace("\\", "/")


def is_from_canvas(name: str) -> bool:
    return bool(_CANVAS.fullmatch(name)) and not _MOODLE.fullmatch(name)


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
        self._students = students
        self._ids: dict[tuple[str, ...], set[int]] = {}
        self._names: dict[str, set[int]] = {}
        self._canvas: dict[tuple[str, ...], set[int]] = {}
        for index, student in enumerate(students):
            ids = {student.id, *student.aliases}
            for own in ids | {own.partition("@")[0] for own in ids}:
                self._ids.setdefault(_words(own), set()).add(index)
            self._canvas.setdefault(_words(student.row.get("ID") or student.id), set()).add(index)
            # The family name may come first or last.
            words = _words(student.name or ("" if re.search(r"[\d@]", student.id) else student.id))
            for turn in range(len(words)):
                self._names.setdefault("".join(words[turn:] + words[:turn]), set()).add(index)

    def owners(self, name: str) -> set[int]:
        if match := _MOODLE.fullmatch(name):
            # Moodle's number counts the participants of one assignment, and is nobody's id.
            listed = self._ids.get(("participant", match["number"])) or self._by_participant(match["number"])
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

    def _by_participant(self, number: str) -> set[int]:
        """The grading worksheet's first column, in any language."""
        firsts = (next(iter(student.row.values()), "") for student in self._students)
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
            if not (own := _words(self._students[i].name)) or any(w in words or w in _letters(sender) for w in own)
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
