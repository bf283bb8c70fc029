"""What every task returns: a result that can be written in any format."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import StepsolverError
from ..numbers.number import precision
from ..options import APPEARANCE, OUTPUT, Options
from ..reading.settings import read_options
from ..writing import output
from ..writing.figures.chart import Chart
from ..writing.files import write_files
from ..writing.formats.json import SCHEMA
from ..writing.formats.settings import FORMAT_BOUND


class Report:
    """A worked result that can be written in any format."""

    __slots__ = ("_ok", "_options", "_source", "_warning")

    def __init__(self, source: output.Source, options: Options, ok: bool = True, warning: str = "") -> None:
        """`warning` is what the command adds on standard error."""
        self._source, self._options, self._ok, self._warning = source, options, ok, warning

    @property
    def ok(self) -> bool:
        """False where the command exits with status 1."""
        return self._ok

    def to_dict(self) -> dict[str, Any]:
        """The JSON, as Python objects."""
        with precision():
            return {"schema": SCHEMA, **self._source.data()}

    def render(self, format: str = "markdown", **options: Any) -> Any:
        """The document: bytes for pdf and docx, else text. `options` are those of appearance and output."""
        name, rendered = self._render(format, None, options)
        write_files(rendered.beside)
        return rendered.document if name in ("pdf", "docx") else rendered.document.decode()

    def save(self, path: str | PathLike[str], format: str | None = None, **options: Any) -> None:
        """Write the document, whole or not at all, in the format of the file's extension."""
        _, rendered = self._render(format, Path(path), options)
        write_files({**rendered.beside, Path(path): rendered.document})

    def plot(self) -> Any:
        """The figure, as a matplotlib Figure."""
        chart = self._source.chart(self._options)
        from ..writing.figures.drawing import draw

        return draw(chart)

    def _render(
        self,
        format: str | None,
        path: Path | None,
        options: dict[str, Any],
        default: str = "markdown",
        plain: bool = False,
    ) -> tuple[str, output.Rendered]:
        with precision():
            settings = read_options(options, APPEARANCE + OUTPUT, self._options)
            name = output.choose_format(format, path, settings, default)
            return name, output.render(self._source, name, settings, path, plain)

    def _shown(self, name: str) -> str:
        """Whatever format the options were meant for."""
        unset = {option: getattr(Options, option) for option in FORMAT_BOUND}
        options = replace(self._options, **unset, given=self._options.given - unset.keys())
        return str(Report(self._source, options).render(name))

    def _repr_markdown_(self) -> str:
        return self._shown("markdown")

    def __str__(self) -> str:
        return self._shown("text")


class NoFigure:
    def chart(self, options: Options) -> Chart:
        raise StepsolverError("This command has no figure of its own to write.")
