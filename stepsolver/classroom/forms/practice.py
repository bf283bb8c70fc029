"""What a practice page holds beside the form: the answers, and the working that each line can reveal."""

from collections.abc import Iterable
from typing import Any

import jinja2

from ...options import Options
from ...tasks.solve import RunSource
from ...writing.blocks import Section, run_in
from ...writing.pages.wording import write
from ..boxes import Boxes
from ..problems import Part

WHOLE = "whole"


def answers_of(part: Part, boxes: Boxes | None) -> dict[str, Any]:
    """As practice.js reads them. Numbers are texts, since JSON has none past the range of a double."""
    rows = [
        {
            "kind": row.kind,
            "k": row.k,
            "word": row.word,
            "values": [f"{answer.value:.17g}" for answer in row.answers],
            "slips": [[(f"{value:.17g}", cause) for value, cause in answer.slips] for answer in row.answers],
        }
        for row in (boxes.rows if boxes else [])
    ]
    tolerance = part.tolerance
    return {"rows": rows, "tolerance": tolerance and {"size": float(tolerance.size), "relative": tolerance.relative}}


def workings(
    part: Part, boxes: Boxes | None, asked: Section, templates: jinja2.Environment, options: Options
) -> dict[str, list[Section]]:
    """By the kind and the k of a line, as in "step 0". Any other line shows WHOLE."""
    source = part.work()._source
    if not (isinstance(source, RunSource) and boxes and boxes.rows[-1].kind == "point"):
        return {WHOLE: _plain(source.sections(templates, options, False), asked)}
    names: dict[str, Any] = source.names(options) | {"chart": None, "title": "Practice", "stepwise": True}
    setup, *sections = write(templates, "solve/solution.j2", names, part.question.digits)
    found = {WHOLE: _plain(sections[-1:], asked)}
    starts = [place for place, section in enumerate(sections) if section.fold]
    for it, place in zip(names["worked"], starts, strict=False):
        step = [*([] if it.k else [setup]), sections[place]]
        point = [section for section in sections[place + 1 : place + 2] if section.level == 3]
        if part.question.line_search.is_fixed or not point:
            point = step + point
        for name, own in ((f"step {it.k}", step), (f"point {it.k + 1}", point)):
            found[name] = _plain([section._replace(level=0) for section in own], asked)
    return found


def _plain(sections: Iterable[Section], asked: Section) -> list[Section]:
    """Without the question, which stands above, and with the headings run into the text."""
    first, *rest = sections
    opening = first._replace(level=0, blocks=tuple(block for block in first.blocks if block not in asked.blocks))
    return [section._replace(fold=False) for section in (opening, *[run_in(s) if s.level else s for s in rest])]
