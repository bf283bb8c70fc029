"""From a result to the bytes of a document, and of the files that go beside it."""

import json
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import jinja2

from ..errors import StepsolverError
from ..options import Options
from .blocks import Section
from .extras import require
from .figures.chart import Chart
from .formats.json import SCHEMA
from .formats.latex import Latex, Slides
from .formats.markdown import BracketMarkdown, Markdown
from .formats.markup import Markup
from .formats.settings import EXTENSIONS as EXTENSIONS
from .formats.settings import choose_format as choose_format
from .formats.settings import is_complete, line_width, top_heading
from .formats.text import AsciiTerminal, Terminal
from .pages.environment import blaming, environment

# The formats made through pandoc.
_CONVERTED = ("html", "pdf", "docx")
_NEXT_PAGE = "<!-- next page -->"


class Source(Protocol):
    """What any command's result gives to be written."""

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> Iterable[Section]:
        """`figure` is None where a figure is welcome but was not asked for."""

    def data(self) -> dict[str, Any]: ...

    def chart(self, options: Options) -> Chart: ...


class Rendered(NamedTuple):
    document: bytes
    beside: dict[Path, bytes]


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
            return Rendered(_converted(source, sections, name, templates, options.paper), beside)
        whole = is_complete(options, path)
        markup: Markup
        if name == "markdown":
            markdown = BracketMarkdown if options.delimiters == "brackets" else Markdown
            markup = markdown(templates, _image_beside(options, path, beside))
        elif name == "text":
            markup = (AsciiTerminal if plain else Terminal)(templates, name)
        else:
            markup = (Slides if options.beamer else Latex)(templates, whole, line_width(options))
        markup.top_heading = top_heading(options)
        document = markup.document(sections, standalone=whole, figures=options.plot, paper=options.paper)
        return Rendered(document.encode(), beside)


def render_each(
    sources: Mapping[Path, Source], name: str, options: Options, done: Callable[[int], None]
) -> list[bytes]:
    """Documents without figures. Web pages share one run of pandoc, which takes longer to start than to work."""
    if name != "html":
        documents = []
        for path, source in sources.items():
            documents.append(render(source, name, options, path).document)
            done(len(documents))
        return documents
    from tempfile import TemporaryDirectory

    from .formats.converted import in_words
    from .formats.html import WebPage
    from .formats.pandoc import pandoc

    require("pypandoc", "HTML")
    templates, titles, texts = environment(options.templates), [], []
    with TemporaryDirectory() as folder, blaming(options.templates):
        page = WebPage(templates, Path(folder), options.paper)
        for source in sources.values():
            sections = list(source.sections(templates, options, False))
            titles.append(in_words(sections[0].title))
            texts.append(page.document(sections))
            done(len(texts))
        bodies = pandoc(f"\n{_NEXT_PAGE}\n\n".join(texts), Path(folder), "--to=html5", "--mathml").decode()
        return [page.page(*pair) for pair in zip(bodies.split(_NEXT_PAGE), titles, strict=False)]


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


def _converted(
    source: Source, sections: Iterable[Section], name: str, templates: jinja2.Environment, paper: str
) -> bytes:
    from tempfile import TemporaryDirectory

    from .formats import docx, html, pdf

    with TemporaryDirectory() as folder:
        markup = html.WebPage if name == "html" else pdf.Typst if name == "pdf" else docx.Word
        writer = markup(templates, Path(folder), paper)
        # A set of problems reports how far it has got.
        writer.progress = getattr(source, "progress", writer.progress)
        return writer.file(sections)
