"""HTML, PDF and DOCX, made from our Markdown by pandoc and Typst. All of it runs offline."""

import subprocess
from pathlib import Path
from typing import Any

from ..errors import StepsolverError
from .extras import require
from .markup import Markup
from .typst import Typst, warn_of_missing_letters, with_lead_ins_kept
from .word import Word, finished

# No smart quotes, so that a title comes out as typed.
_READER = "commonmark+tex_math_dollars+pipe_tables+implicit_figures"


def _pandoc(markdown: str, folder: Path, *arguments: str) -> bytes:
    program = require("pypandoc", "This format").get_pandoc_path()
    command = [program, f"--from={_READER}", "--fail-if-warnings", "--wrap=none", *arguments]
    done = subprocess.run(command, input=markdown.encode(), capture_output=True, cwd=folder, check=False)
    if done.returncode:
        raise StepsolverError(
            f"pandoc could not convert the document: {done.stderr.decode(errors='replace')[:400].strip()}"
        )
    return done.stdout


def to_html(markdown: str, folder: Path, macros: Any, title: str) -> bytes:
    body = _pandoc(markdown, folder, "--to=html5", "--mathml").decode()
    return str(macros.page(body, title)).encode()


def to_pdf(markdown: str, folder: Path, macros: Any, title: str) -> bytes:
    typst = require("typst", "PDF")
    source = folder / "document.typ"
    warn_of_missing_letters(markdown)
    body = with_lead_ins_kept(_pandoc(markdown, folder, "--to=typst").decode())
    source.write_text(macros.page(body, title), encoding="utf-8")
    try:
        return bytes(typst.compile(str(source), root=str(folder)))
    except RuntimeError as error:
        raise StepsolverError(f"Typst could not set the PDF: {str(error).splitlines()[0]}") from None


def to_docx(markdown: str, folder: Path, macros: Any, title: str) -> bytes:
    return finished(_pandoc(markdown, folder, "--to=docx", "--output=-"), macros)


CONVERTERS = {"html": (Markup, to_html), "pdf": (Typst, to_pdf), "docx": (Word, to_docx)}
