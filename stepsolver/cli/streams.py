"""Standard input, output and error."""

import sys
import time
import unicodedata
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import MAX_CHARACTERS, StepsolverError

if TYPE_CHECKING:
    from ..tasks.report import Report

# If the console can show these, it can show all our maths.
_SAMPLE = "∇φ‖≈₀²⎡𝐱"


def formula(argument: str | None) -> str | None:
    """The argument, or standard input for "-"."""
    if argument != "-":
        return argument
    from ..classroom.reading.files import decode

    # Enough bytes for the longest formula in any encoding, and for seeing that one is longer.
    data = sys.stdin.buffer.read(8 * MAX_CHARACTERS) if sys.stdin else b""
    if len(data) == 8 * MAX_CHARACTERS:
        raise StepsolverError(f"The formula has more than {MAX_CHARACTERS:,} characters, which is the limit.")
    return decode(data, "Standard input").strip()


def warn(message: str) -> None:
    print(f"stepsolve: warning: {message}", file=sys.stderr)


def write_out(data: bytes) -> None:
    try:
        # A write to a pipe may take only part of the data.
        rest = memoryview(data)
        while rest:
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except (OSError, AttributeError) as error:
        raise StepsolverError(
            f"Cannot write to standard output: {getattr(error, 'strerror', 'it is closed')}."
        ) from None


def emit(report: "Report", format: str | None, output: str | None) -> None:
    from ..writing.files import write_files

    if output not in (None, "-"):
        report.save(Path(str(output)), format)
        return
    terminal, encoding = sys.stdout and sys.stdout.isatty(), getattr(sys.stdout, "encoding", None) or "utf-8"
    plain = _SAMPLE.encode(encoding, "replace").decode(encoding) != _SAMPLE
    if terminal and format in ("pdf", "docx"):
        raise StepsolverError(f"A {format} file cannot be shown on a terminal. Give -o FILE.")
    name, rendered = report._render(format, None, {}, "text" if terminal else "markdown", plain)
    write_files(rendered.beside)
    write_out(_for_console(rendered.document.decode(), encoding) if name == "text" else rendered.document)


def _for_console(text: str, encoding: str) -> bytes:
    if lost := sorted(letter for letter in set(text) if not letter.encode(encoding, "ignore")):
        names = ", ".join(unicodedata.name(letter, f"U+{ord(letter):04X}").lower() for letter in lost[:3])
        warn(
            f"The console's encoding, {encoding}, lacks {names}{' and more' if len(lost) > 3 else ''}, "
            "so ? stands for each. "
            "-o FILE keeps every letter."
        )
    return text.encode(encoding, "replace")


class Progress:
    """A counter on a terminal's standard error, once the work has proved long."""

    def __init__(self) -> None:
        self._next = time.monotonic() + 0.5
        self._width = 0

    def __call__(self, stage: str, done: int, total: int) -> None:
        if time.monotonic() >= self._next and sys.stderr.isatty():
            self._next = time.monotonic() + 0.1
            self._show(f"{stage} {done:,} of {total:,}")
        if done == total:
            self.clear()

    def clear(self) -> None:
        if self._width:
            self._show("")

    def _show(self, line: str) -> None:
        print(f"\r{line:{self._width}}\r", end="", file=sys.stderr, flush=True)
        self._width = len(line)
