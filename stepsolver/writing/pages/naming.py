"""Templates call the function f. Where its writer gave it another name, that is put in here, for overrides too."""

import re
from typing import Any

from ..blocks import Maths, Spans
from ..figures.chart import Chart
from .tables import Column, Table

_MATHS = re.compile(r"(?<!\\)(\$\$?)([^$]+)\1")
_F = re.compile(r"(?<![\\A-Za-z_])(?<!_\{)f(?![A-Za-z])")


def renaming(name: str, text: str, objects: list[Any]) -> tuple[str, list[Any]]:
    """A template's output, and its tables and figures, with `name` for each f in their maths."""

    def tex(source: str) -> str:
        # A name with a subscript cannot take another, as in f_xx, without braces.
        return _F.sub(lambda f: f"{{{name}}}" if "_" in name and source[f.end() :][:1] == "_" else name, source)

    def spans(source: Spans) -> Spans:
        return tuple(Maths(tex(span)) if isinstance(span, Maths) else span for span in source)

    def column(old: Column) -> Column:
        return old._replace(header=spans(old.header), cells=tuple(map(spans, old.cells)))

    def renamed(block: Table | Chart) -> Table | Chart:
        if isinstance(block, Table):
            return block._replace(columns=tuple(map(column, block.columns)))
        panels = tuple(panel._replace(y_label=tex(panel.y_label)) for panel in block.panels)
        return block._replace(caption=spans(block.caption), panels=panels)

    return _MATHS.sub(lambda match: match[1] + tex(match[2]) + match[1], text), list(map(renamed, objects))
