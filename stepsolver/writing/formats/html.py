"""A web page with MathML, in one file."""

import re
from base64 import b64encode

from ..figures.chart import Chart
from ..figures.svg import to_svg
from ..maths.measure import PAGE_WIDTH
from .converted import Converted
from .markup import SMALLEST_TYPE
from .pandoc import pandoc

# Chromium sets "max f" as one word.
_OPERATOR = re.compile(r"(\\(?:max|min|det)) (?=[A-Za-z])")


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
        return f"data:image/svg+xml;base64,{b64encode(to_svg(chart).encode()).decode()}"

    def convert(self, markdown: str, title: str) -> bytes:
        body = pandoc(markdown, self.folder, "--to=html5", "--mathml").decode()
        return str(self.macros.page(body, title)).encode()
