"""From a result to the bytes of a document, and of the files that go beside it."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import jinja2

from ..errors import StepsolverError, quoted, suggestion
from ..options import FORMATS, Options
from .extras import require
from .figures.chart import Chart
from .formats.json import SCHEMA
from .formats.latex import Latex, Slides
from .formats.markdown import Markup
from .formats.text import AsciiTerminal, Terminal
from .maths.measure import OWN_PAGE_WIDTH, PAGE_WIDTH
from .pages.blocks import Section
from .pages.environment import blaming, environment

EXTENSIONS = {
    "text": ".txt",
    "markdown": ".md",
    "latex": ".tex",
    "json": ".json",
    "html": ".html",
    "pdf": ".pdf",
    "docx": ".docx",
}
_BY_EXTENSION = {extension: name for name, extension in EXTENSIONS.items()} | {".htm": "html", ".markdown": "markdown"}
# The formats made through pandoc, with the width of a line in each. A web page may be read on a phone.
_CONVERTED = {"html": 29.0, "pdf": OWN_PAGE_WIDTH, "docx": PAGE_WIDTH}
_IMAGES = (".svg", ".png", ".pdf")


class Source(Protocol):
    """What any command's result gives to be written."""

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> Iterable[Section]:
        """`figure` is None where a figure is welcome but was not asked for."""

    def data(self) -> dict[str, Any]: ...

    def chart(self, options: Options) -> Chart: ...


class Rendered(NamedTuple):
    document: bytes
    beside: dict[Path, bytes]


def choose_format(name: str | None, path: Path | None, options: Options, default: str) -> str:
    """The format that was asked for, or that the file's extension or a LaTeX wrapper implies."""
    wrapper = next((flag for flag in ("beamer", "standalone", "fragment") if getattr(options, flag)), None)
    implied = _BY_EXTENSION.get(path.suffix.lower()) if path else None
    if name is None:
        if path and path.suffix and not implied:
            raise StepsolverError(
                f"The extension of {path} names no format. "
                f"Use one of {', '.join(EXTENSIONS.values())}, or give --format."
            )
        chosen = implied or ("latex" if wrapper else default)
    else:
        chosen = _BY_EXTENSION.get(f".{str(name).lower()}", str(name).lower())
        if chosen not in FORMATS:
            raise StepsolverError(
                f"The format is one of {', '.join(FORMATS)}; not {quoted(name)}.{suggestion(chosen, FORMATS)}"
            )
        if implied not in (None, chosen) and {implied, chosen} & {"pdf", "docx"}:
            raise StepsolverError(f"The format is {chosen}, but {path} is named as {implied}. Change one of them.")
    if wrapper and chosen != "latex":
        raise StepsolverError(
            f"--{wrapper} goes with LaTeX, and the format is {chosen}. Use --format latex or a .tex file."
        )
    if options.standalone and options.fragment:
        raise StepsolverError("--standalone and --fragment contradict each other. Give one of them.")
    if options.plot and (options.no_plot or chosen in ("text", "json")):
        other = "--no-plot" if options.no_plot else f"the {chosen} format"
        raise StepsolverError(f"--plot cannot go with {other}. --plot-file writes the figure to a file of its own.")
    if options.plot_file and (options.plot_file.suffix.lower() not in _IMAGES or options.plot_file == path):
        raise StepsolverError(f"--plot-file needs a name of its own that ends in {', '.join(_IMAGES)}.")
    return chosen


def drawn(chart: Chart, kind: str) -> bytes:
    from .figures import drawing

    return drawing.image(drawing.draw(chart), kind)


def render(source: Source, name: str, options: Options, path: Path | None = None, plain: bool = False) -> Rendered:
    """`path` is where the document will be saved, if it will. `plain` keeps terminal text to ASCII."""
    if name in _CONVERTED:
        for module in ("pypandoc", "matplotlib"):
            require(module, name.upper())
    beside = {}
    if options.plot_file:
        beside[options.plot_file] = drawn(source.chart(options), options.plot_file.suffix.lower()[1:])
    if name == "json":
        return Rendered(json.dumps({"schema": SCHEMA, **source.data()}, indent=1).encode() + b"\n", beside)
    templates = environment(options.templates)
    figure = options.plot or (None if name in _CONVERTED and not options.no_plot else False)
    sections = source.sections(templates, options, figure)
    with blaming(options.templates):
        if name in _CONVERTED:
            return Rendered(_converted(list(sections), name, templates), beside)
        whole = options.standalone or (not options.fragment and path is not None and path.suffix.lower() == ".tex")
        if name == "markdown":
            markup = Markup(templates, name, figure=_image_beside(options, path, beside))
        elif name == "text":
            markup = (AsciiTerminal if plain else Terminal)(templates, name)
        else:
            room = OWN_PAGE_WIDTH if whole else PAGE_WIDTH
            markup = Slides(templates, "beamer", room) if options.beamer else Latex(templates, name, room)
            markup.guest = not whole
        return Rendered(markup.document(sections, standalone=whole, figures=options.plot).encode(), beside)


def _image_beside(options: Options, path: Path | None, beside: dict[Path, bytes]) -> Callable[[Chart], str]:
    def link(chart: Chart) -> str:
        from os.path import relpath
        from urllib.parse import quote

        target = options.plot_file
        if target is None or target.suffix.lower() == ".pdf":
            if path is None:
                raise StepsolverError(
                    "In Markdown the figure is an image beside the file. Give -o FILE, or --plot-file."
                )
            target = path.with_name(f"{path.stem}-figure{f'-{len(beside) + 1}' if beside else ''}.png")
            beside[target] = drawn(chart, "png")
        return quote(Path(relpath(target, path.parent if path else ".")).as_posix())

    return link


def _converted(sections: list[Section], name: str, templates: jinja2.Environment) -> bytes:
    from base64 import b64encode
    from tempfile import TemporaryDirectory

    from .figures.svg import to_svg
    from .formats import docx, html, pdf

    converters = {"html": (Markup, html.to_html), "pdf": (pdf.Typst, pdf.to_pdf), "docx": (docx.Word, docx.to_docx)}

    with TemporaryDirectory() as temporary:
        folder, kind = Path(temporary), "png" if name == "docx" else "svg"

        def embed(chart: Chart) -> str:
            if name == "html":
                return f"data:image/svg+xml;base64,{b64encode(to_svg(chart).encode()).decode()}"
            file = folder / f"figure-{len(list(folder.iterdir()))}.{kind}"
            file.write_bytes(drawn(chart, kind) if kind == "png" else to_svg(chart).encode())
            return file.name

        markup_class, convert = converters[name]
        markup = markup_class(templates, name, _CONVERTED[name], embed)
        title = "".join(next((s.title for s in sections if s.title), ()))
        return convert(markup.document(sections), folder, markup.macros, title)
