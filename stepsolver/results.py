"""What the Python functions return."""

from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from .calculus.number import DIGITS, Number, precision
from .calculus.symbolic import sympy_number
from .methods.records import Run
from .options import APPEARANCE, OUTPUT, Options
from .reading.settings import read_options
from .writing import output
from .writing.files import write_files
from .writing.records_json import SCHEMA
from .writing.sources import RunSource


class Report:
    """A worked result that can be written in any format."""

    __slots__ = ("_ok", "_options", "_source")

    def __init__(self, source: output.Source, options: Options, ok: bool = True) -> None:
        self._source, self._options, self._ok = source, options, ok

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
        from .writing.figures.drawing import draw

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

    def _repr_markdown_(self) -> str:
        return str(self.render("markdown", **_PLAIN))

    def __str__(self) -> str:
        return str(self.render("text", **_PLAIN))


_PLAIN = dict.fromkeys(("plot", "beamer", "standalone", "fragment"), False)


class Iteration(NamedTuple):
    """One completed iteration, in SymPy numbers: Rational where exact, Float where not."""

    k: int
    x: tuple[Any, ...]
    f: Any
    gradient: tuple[Any, ...]
    direction: tuple[Any, ...]
    step: Any
    x_next: tuple[Any, ...]


def _public(value: Number | tuple[Number, ...] | None) -> Any:
    if isinstance(value, Number):
        with precision(DIGITS):
            return sympy_number(Number(value.real) if value.decimal else value)
    return None if value is None else tuple(map(_public, value))


class Solution(Report):
    """A worked descent. `x`, `f` and `gradient` belong to the last point reached."""

    __slots__ = ("_iterations", "_run")
    _source: RunSource

    def __init__(self, run: Run) -> None:
        super().__init__(RunSource(run), run.problem.options, ok=not run.status.failed)
        self._run = run
        self._iterations: tuple[Iteration, ...] | None = None

    @property
    def variables(self) -> tuple[str, ...]:
        return self._run.problem.objective.variables

    @property
    def status(self) -> str:
        return str(self._run.status)

    @property
    def kind(self) -> str | None:
        """minimum, maximum, saddle or inconclusive for a converged run; else None."""
        return self._source.conclusion.kind

    @property
    def x(self) -> Any:
        return _public(self._run.last.x)

    @property
    def f(self) -> Any:
        return _public(self._run.last.f)

    @property
    def gradient(self) -> Any:
        return _public(self._run.last.gradient)

    @property
    def iterations(self) -> tuple[Iteration, ...]:
        if self._iterations is None:
            self._iterations = tuple(
                Iteration(
                    it.k,
                    *map(_public, (it.start.x, it.start.f, it.start.gradient, it.direction.vector, it.step, it.end.x)),
                )
                for it in self._run.iterations
                if it.direction and it.end
            )
        return self._iterations

    def __repr__(self) -> str:
        return f"<Solution: {self.status} after {len(self._run.iterations)} iterations>"
