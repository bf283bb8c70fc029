"""Run pandoc, which turns our Markdown into HTML, Typst or DOCX. It needs no network."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from ...errors import StepsolverError

# No smart quotes, so that a title comes out as typed.
_READER = "commonmark+tex_math_dollars+pipe_tables+implicit_figures+raw_attribute"
# With the heap that it chooses, pandoc spends a quarter of a short run on asking the system for memory.
_HEAP = ("+RTS", "-H1m", "-A4m", "-O32m", "-RTS")


def _program() -> str:
    """The pandoc that came with the extra. pypandoc would choose the newest on the machine, which we have not tried."""
    spec = find_spec("pypandoc")
    if spec and spec.origin:
        bundled = Path(spec.origin).parent / "files" / ("pandoc.exe" if sys.platform == "win32" else "pandoc")
        if bundled.is_file():
            return str(bundled)
    # Conda and Debian package pypandoc and pandoc apart.
    return "pandoc"


def pandoc(markdown: str, folder: Path, *arguments: str) -> bytes:
    """`folder` is our own. It stands in for the user's data folder, whose reference.docx and templates would apply."""
    settings = [f"--from={_READER}", f"--data-dir={folder}", "--eol=lf", "--wrap=none", "--fail-if-warnings"]
    try:
        done = subprocess.run(
            [_program(), *_HEAP, *settings, *arguments],
            input=markdown.encode(),
            capture_output=True,
            cwd=folder,
            check=False,
        )
    except OSError as error:
        raise StepsolverError(f"pandoc could not be run: {error.strerror}. Reinstall pypandoc-binary.") from None
    if done.returncode:
        raise StepsolverError(
            f"pandoc could not convert the document: {done.stderr.decode(errors='replace')[:400].strip()}"
        )
    return done.stdout
