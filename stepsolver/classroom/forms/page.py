"""A problem set as a page of answer boxes."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...options import Options
from ...writing.assets import SCROLLING, embedded_font
from ...writing.blocks import Section
from ...writing.formats.macros import Macros
from ...writing.formats.page import PageMarkup
from ...writing.pages.environment import blaming, environment
from ...writing.pages.wording import names_for, problem_names, write
from ..boxes import CHOICES, Boxes, Row, Slots, boxes_of
from ..pages import KeySource, Pages
from ..problems import Numbered, Paper, Part
from ..reading.work.form import FEWEST_PLACES
from .practice import answers_of, workings

# In ems: what a phone's screen leaves inside a frame.
_ROOM = 17
# These stand for a row's k and k + 1, until form.js makes the row.
_K, _NEXT = 9001, 9002
_MOST_ROWS_AT_FIRST = 20
_LONGEST_DESCRIPTION = 50


def form(source: KeySource, options: Options) -> str:
    with blaming(options.templates):
        return _FormWriter(source, options).page()


def _static(name: str) -> str:
    return (Path(__file__).parent / name).read_text(encoding="utf-8")


def _pattern(part: Part, boxes: Boxes) -> tuple[list[Row], int | None]:
    """The rows that the form shows, and how many times at first if more can be added. Neither depends on an answer."""
    blank: list[Any] = [None] * len(boxes.variables)
    kind = boxes.rows[-1].kind if boxes.rows else "candidate"
    if kind == "candidate":
        return [Row(kind, _NEXT, blank)], 1
    if kind == "point":
        step = [] if part.question.line_search.is_fixed else [Row("step", _K, blank[:1])]
        return [*step, Row(kind, _NEXT, blank)], min(part.options.iterations or 1, _MOST_ROWS_AT_FIRST)
    return list(boxes.rows), None


def _description(part: Part) -> str:
    """For a person who reads the saved text."""
    point = part.typed.get("x0", part.typed.get("at"))
    text = " ".join(str(part.typed.get("f", part.task.name)).split())
    text = text if len(text) <= _LONGEST_DESCRIPTION else f"{text[:_LONGEST_DESCRIPTION]}..."
    return text if point is None else f"{text} at {' '.join(str(point).split())[:_LONGEST_DESCRIPTION]}"


class _FormWriter:
    def __init__(self, source: KeySource, options: Options) -> None:
        self.source, self.is_practice = source, source.part == "practice"
        self.templates = environment(options.templates)
        self.pages = Pages(self.templates, options, "questions", False)
        self.macros, self.markup = Macros(self.templates, "form"), PageMarkup(_ROOM, 1)
        # The boxes of the parts that several students share.
        self._known: dict[tuple[int, str], str] = {}

    def page(self) -> str:
        source, papers = self.source, []
        for paper in source.papers:
            papers.append(self.macros.paper(paper.student, paper.label, self._paper(paper)))
            source.progress("Writing form", len(papers), len(source.papers))
        scripts = ["numbers.js", *(["practice.js"] if self.is_practice else []), "form.js"]
        hints = getattr(self.templates.get_template("classroom/rows.j2").module, "hints", {})
        return str(
            self.macros.page(
                title=" ".join(source.head.title.split()),
                papers=papers,
                students=[paper.label for paper in source.papers] if len(papers) > 1 else [],
                asks_for_id=not source.papers[0].student,
                practice=self.is_practice,
                hints=hints if self.is_practice else {},
                places=FEWEST_PLACES,
                hand_in=self._html(self.pages.hand_in(source.head, on_form=True)),
                style=_static("form.css") + embedded_font(),
                script="\n".join([*map(_static, scripts), SCROLLING.read_text("utf-8")]),
            )
        )

    def _html(self, sections: Sequence[Section]) -> str:
        return "".join(map(self.markup.section, sections))

    def _paper(self, paper: Paper) -> str:
        head = self.source.head._replace(due="") if self.is_practice else self.source.head
        advice = self.pages.worded("advice", practice=self.is_practice, places=FEWEST_PLACES)
        problems = (piece for problem in paper.problems for piece in self._problem(problem))
        return "".join([self._html([*self.pages.head(head, paper), *advice]), *problems])

    def _problem(self, problem: Numbered) -> Iterator[str]:
        sections = self.pages.problem(problem)
        opening = len(sections) - len(problem.parts)
        yield self._html(sections[:opening])
        for part, asked in zip(problem.parts, sections[opening:], strict=True):
            key = id(part), problem.label(part)
            if key not in self._known:
                self._known[key] = self._part(part, problem.label(part), asked)
            yield self.markup.section(asked) + self._known[key]

    def _part(self, part: Part, label: str, asked: Section) -> str:
        boxes, options = boxes_of(part), self.pages.options_of(part)
        about: dict[str, Any] = {"label": label, "fingerprint": part.fingerprint, "description": _description(part)}
        if self.is_practice:
            found = workings(part, boxes, asked, self.templates, options)
            about["workings"] = {name: self._html(sections) for name, sections in found.items()}
            about["answers"] = answers_of(part, boxes)
        if boxes is None:
            return str(self.macros.part(**about))
        rows, count = _pattern(part, boxes)
        detail = options.detail if options.iterations is None or "detail" in options.given else None
        lines = list(self._lines(part, boxes, rows, options))
        return str(self.macros.part(**about, lines=lines, kind=rows[-1].kind, count=count, number=_NEXT, detail=detail))

    def _lines(self, part: Part, boxes: Boxes, rows: Sequence[Row], options: Options) -> Iterator[str]:
        is_descent = part.task.name == "solve"
        names = problem_names(part.question, options) if is_descent else names_for(options, boxes.variables)
        for row in rows:
            slots = Slots()

            def box(answer: object, hints: Mapping[str, str], slots: Slots = slots) -> str:
                return slots.holding(self.macros.box())

            def choice(right: int, choices: Sequence[str], slots: Slots = slots, row: Row = row) -> str:
                return slots.holding(self.macros.choice(list(zip(CHOICES[row.kind], choices, strict=True))))

            own = names | {"row": row, "box": box, "choice": choice, "is_descent": is_descent, "task": part.task.name}
            line = self._html(write(self.templates, "classroom/line.j2", own))
            line = slots.filled(slots.with_their_brackets(line, self.macros.unbroken))
            hint = self._html(write(self.templates, "classroom/hint.j2", own)) if self.is_practice else ""
            yield str(self.macros.line(row.kind, line, hint))
