"""A web page with MathML, in one file."""

import re
from base64 import b64decode, b64encode
from collections.abc import Iterable

from ..assets import SCROLLING, embedded_font
from ..blocks import Section
from ..figures.chart import Chart
from ..figures.svg import to_svg
from ..maths.measure import PAGE_WIDTH
from .converted import Converted, in_words, titled
from .markup import SMALLEST_TYPE
from .page import with_spoken_headers
from .pandoc import pandoc

# Chromium sets "max f" as one word.
_OPERATOR = re.compile(r"(\\(?:max|min|det)) (?=[A-Za-z])")
# The asterisk of text is raised already, and in a superscript it would float.
_ASTERISK = re.compile(r"\*(?=</m[io]>)")
_FIGURE = re.compile(r'<img\s+src="data:image/svg\+xml;base64,([^"]*)"[^>]*>')


class WebPage(Converted):
    name = "html"
    # It may be read on a phone, where a table can be scrolled.
    room = 29.0

    @property
    def table_room(self) -> float:
        return PAGE_WIDTH / SMALLEST_TYPE

    def maths(self, tex: str) -> str:
        return _OPERATOR.sub(r"\1\\, ", super().maths(tex))

    def source(self, chart: Chart) -> str:
        return f"data:image/svg+xml;base64,{b64encode(to_svg(chart, in_words(chart.caption)).encode()).decode()}"

    def file(self, sections: Iterable[Section]) -> bytes:
        title, sections = titled(sections)
        return self.page(pandoc(self.document(sections), self.folder, "--to=html5", "--mathml").decode(), title)

    def page(self, body: str, title: str) -> bytes:
        """The file round what pandoc made. A figure is put in line, since an image cannot use the page's font."""
        body = with_spoken_headers(_FIGURE.sub(lambda image: b64decode(image[1]).decode(), body))
        body = _ASTERISK.sub("∗", body)
        font = embedded_font() if "<math" in body else ""
        return str(self.macros.page(body, title, font=font, script=SCROLLING.read_text("utf-8"))).encode()
