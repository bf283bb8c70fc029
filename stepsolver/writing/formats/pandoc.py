"""Run pandoc, which turns our Markdown into HTML, Typst or DOCX. It needs no network."""

import subprocess
from pathlib import Path

from ...errors import StepsolverError
from ..extras import require

# No smart quotes, so that a title comes out as typed.
_READER = "commonmark+tex_math_dollars+pipe_tables+implicit_figures+raw_attribute"


def pandoc(markdown: str, folder: Path, *arguments: str) -> bytes:
    require("pypandoc", "This format")
    import pypandoc

    program = pypandoc.get_pandoc_path()
    command = [program, f"--from={_READER}", "--fail-if-warnings", "--wrap=none", *arguments]
    done = subprocess.run(command, input=markdown.encode(), capture_output=True, cwd=folder, check=False)
    if done.returncode:
        raise StepsolverError(
            f"pandoc could not convert the document: {done.stderr.decode(errors='replace')[:400].strip()}"
        )
    return done.stdout
