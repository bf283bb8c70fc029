"""HTML, PDF and DOCX, made from our Markdown by pandoc and Typst. All of it runs offline."""

import io
import re
import subprocess
import zipfile
from pathlib import Path
from typing import Any

from ..errors import StepsolverError
from .extras import require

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
    source.write_text(macros.page(_pandoc(markdown, folder, "--to=typst").decode(), title), encoding="utf-8")
    try:
        return bytes(typst.compile(str(source), root=str(folder)))
    except RuntimeError as error:
        raise StepsolverError(f"Typst could not set the PDF: {str(error).splitlines()[0]}") from None


def to_docx(markdown: str, folder: Path, macros: Any, title: str) -> bytes:
    """pandoc's document, with the format's `edits` made to its parts, and a footer for page numbers."""
    result = io.BytesIO()
    plain = io.BytesIO(_pandoc(markdown, folder, "--to=docx", "--output=-"))
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(result, "w", zipfile.ZIP_DEFLATED) as target:
        for name in source.namelist():
            data = source.read(name)
            for pattern, replacement in macros.edits.get(name, ()):
                data = re.sub(pattern, replacement, data.decode(), flags=re.DOTALL).encode()
            target.writestr(name, data)
        target.writestr("word/footer1.xml", str(macros.footer()).strip())
    return result.getvalue()


CONVERTERS = {"html": to_html, "pdf": to_pdf, "docx": to_docx}
