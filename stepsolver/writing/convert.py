"""HTML, PDF and DOCX, made from our Markdown by pandoc and Typst. All of it runs offline."""

import re
import subprocess
from pathlib import Path
from typing import Any

from ..errors import StepsolverError
from .extras import require
from .word import finished

# No smart quotes, so that a title comes out as typed.
_READER = "commonmark+tex_math_dollars+pipe_tables+implicit_figures"
# A paragraph before a display, which must not be left behind at the foot of a page.
_LEAD_IN = re.compile(r"(?<=\n\n)[A-Za-z].*(?=\r?\n\r?\n\$ )")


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
    body = _LEAD_IN.sub(r"#block(sticky: true)[\g<0>]", _pandoc(markdown, folder, "--to=typst").decode())
    source.write_text(macros.page(body, title), encoding="utf-8")
    try:
        return bytes(typst.compile(str(source), root=str(folder)))
    except RuntimeError as error:
        raise StepsolverError(f"Typst could not set the PDF: {str(error).splitlines()[0]}") from None


def to_docx(markdown: str, folder: Path, macros: Any, title: str) -> bytes:
    return finished(_pandoc(markdown, folder, "--to=docx", "--output=-"), macros)


CONVERTERS = {"html": to_html, "pdf": to_pdf, "docx": to_docx}
