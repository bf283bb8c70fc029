"""A web page with MathML, in one file."""

from pathlib import Path
from typing import Any

from .pandoc import pandoc


def to_html(markdown: str, folder: Path, macros: Any, title: str) -> bytes:
    body = pandoc(markdown, folder, "--to=html5", "--mathml").decode()
    return str(macros.page(body, title)).encode()
