"""The files that a class handed in. Nothing is unpacked to disk."""

import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from ...errors import StepsolverError, StepsolverWarning, quoted
from ..reading.work.documents import Script, read_script
from ..reading.work.statements import MOST_CHARACTERS
from ..reading.workbooks import unpacked_size

_LARGEST_SCRIPT = 20_000_000
_MOST_FILES, _MOST_FILES_EACH = 50_000, 20
_LITTER = re.compile(r"(?:^|/)(?:__MACOSX/|\.[^./]|~\$|(?:thumbs\.db|desktop\.ini)$)", re.IGNORECASE)


class DamagedZip(StepsolverError):
    """Its scripts cannot be trusted to be all there, so none is marked."""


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
        _check_whole(archive, path)
        members = [member for member in archive.infolist() if not member.filename.endswith(("/", "\\"))]
        yield _listed([Submission(_member_name(m), partial(_unpacked, archive, m)) for m in members], path)


def _check_whole(archive: zipfile.ZipFile, path: Path) -> None:
    """A zip is read from its end, so one that is cut short can pass for the last .docx inside it."""
    with path.open("rb") as file:
        opens_with_a_member = file.read(4) == b"PK\x03\x04"
    if opens_with_a_member and all(member.header_offset for member in archive.infolist()):
        raise DamagedZip(f"{path} is cut short or damaged. Download it again.")
    if "[Content_Types].xml" in archive.namelist():
        raise StepsolverError(f"{path} is one document, and not a zip of scripts. `stepsolve check` marks one script.")


def _listed(files: list[Submission], path: Path) -> list[Submission]:
    files = sorted((file for file in files if not _LITTER.search(file.name)), key=lambda file: file.name)
    if not 0 < len(files) <= _MOST_FILES:
        raise StepsolverError(f"{path} holds {len(files):,} files. It must hold from 1 to {_MOST_FILES:,}.")
    return files


def _in_folder(folder: Path, ours: set[Path]) -> Iterator[Submission]:
    for root, folders, names in os.walk(folder):
        folders[:] = [name for name in folders if Path(root, name).resolve() not in ours]
        for path in (Path(root, name) for name in names):
            original = path.with_name(re.sub(r"\.backup-\d+", "", path.name))
            if Path(os.path.realpath(original)) not in ours:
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
    except RuntimeError:
        raise StepsolverError("It is locked inside the zip.") from None
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError):
        raise DamagedZip(f"{archive.filename} is damaged at {quoted(member.filename)}. Download it again.") from None


def _member_name(member: zipfile.ZipInfo) -> str:
    name = member.filename
    # Many programs write UTF-8 and do not say so.
    with suppress(UnicodeError):
        name = name if member.flag_bits & 0x800 else name.encode("cp437").decode()
    return name.replace("\\", "/")


def opened(files: Sequence[Submission], encoding: str | None) -> tuple[dict[str, Script], list[str]]:
    """The scripts by their files' names, and why each other file could not be read."""
    scripts: dict[str, Script] = {}
    faults = []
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
        except DamagedZip:
            raise
        except Exception as error:
            cause = str(error) if isinstance(error, StepsolverError) else "It cannot be read."
            faults.append(cause if cause.startswith(name) else f"{name}: {cause}")
    if len(files) > _MOST_FILES_EACH:
        faults.append(f"Only the first {_MOST_FILES_EACH} files were read.")
    return scripts, faults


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
