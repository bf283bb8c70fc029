"""Write files whole or not at all."""

import os
import stat
from collections.abc import Mapping
from contextlib import suppress
from itertools import count
from pathlib import Path

from ..errors import StepsolverError


def write_files(contents: Mapping[Path, bytes]) -> None:
    """Each file is first written beside its target, and none replaces its target until all are written.

    On Windows a file that is open in a viewer cannot be replaced, so copies of the old ones are kept to be put back.
    """
    staged: dict[Path, Path] = {}
    copies: dict[Path, Path] = {}
    replaced: list[Path] = []
    path = Path()
    try:
        for path, data in contents.items():
            mode = path.stat().st_mode if path.exists() else None
            if mode is not None and not stat.S_ISREG(mode):
                # A device or a pipe cannot be replaced, and a folder fails here with its own message.
                path.write_bytes(data)
                continue
            if mode is not None and not os.access(path, os.W_OK):
                raise PermissionError(None, "The file is read-only")
            target = Path(os.path.realpath(path))
            temporary = _beside(target)
            staged[temporary] = target
            temporary.write_bytes(data)
            if mode is not None:
                temporary.chmod(stat.S_IMODE(mode))
                if len(contents) > 1:
                    from shutil import copy2

                    copies[target] = _beside(target)
                    copy2(target, copies[target])
        for temporary, path in list(staged.items()):
            temporary.replace(path)
            del staged[temporary]
            replaced.append(path)
    except (OSError, ValueError) as error:
        missing = isinstance(error, FileNotFoundError)
        cause = "its folder does not exist" if missing else (getattr(error, "strerror", None) or str(error)).lower()
        locked = isinstance(error, PermissionError) and path in staged.values() and all(map(Path.exists, staged))
        hint = " If it is open in another program, close it." if locked else ""
        raise StepsolverError(f"Cannot write {path}: {cause}.{hint}") from None
    finally:
        if staged:
            for target in replaced:
                with suppress(OSError):
                    if target in copies:
                        copies.pop(target).replace(target)
                    else:
                        target.unlink()
        for temporary in (*staged, *copies.values()):
            with suppress(OSError):
                temporary.unlink()


def _beside(target: Path) -> Path:
    return target.with_name(f".stepsolver-{os.urandom(6).hex()}.tmp")


def write_folder(folder: Path, contents: Mapping[Path, bytes]) -> None:
    """The same for files in a folder, which is made if need be."""
    try:
        for parent in {folder, *(path.parent for path in contents)}:
            parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise StepsolverError(f"Cannot make the folder {folder}: {(error.strerror or str(error)).lower()}.") from None
    write_files(contents)


def spare_name(path: Path) -> Path:
    """For a copy of a file that is about to be replaced: grades.backup-1.csv, or the first such name that is free."""
    names = (path.with_name(f"{path.stem}.backup-{number}{path.suffix}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))
