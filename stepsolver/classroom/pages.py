"""A problem set as sections: its questions, its answers or its whole solutions."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import jinja2

from ..formulas.bridge import to_sympy
from ..formulas.evaluate import constant_value
from ..numbers.number import DIGITS, precision
from ..options import APPEARANCE, OUTPUT, Options
from ..reading.settings import default_options, read_options
from ..tasks.report import NoFigure
from ..writing.blocks import Section, Text, run_in
from ..writing.formats.json import encoded
from ..writing.pages.wording import names_for, problem_names, write
from .problems import Numbered, Paper, Part, Progress, papers, points
from .reading.sets import Head

FORMS = ("form", "practice")


class KeySource(NoFigure):
    """Each problem is solved as it is written and then let go, so that memory does not grow with the set."""

    def __init__(self, head: Head, problems: Sequence[Numbered], part: str, progress: Progress) -> None:
        self.head, self.problems, self.part, self.progress = head, problems, part, progress
        self.papers = papers(problems)
        # In any format but its own, a form is its questions.
        self.shown = "questions" if part in FORMS else part

    def sections(self, templates: jinja2.Environment, options: Options, figure: bool | None) -> Iterator[Section]:
        pages, done = Pages(templates, options, self.shown, figure), 0
        total = sum(len(paper.problems) for paper in self.papers)
        for index, paper in enumerate(self.papers):
            first, *rest = pages.head(self.head, paper)
            if self.shown == "questions" and _is_homework(self.head, paper):
                rest += pages.hand_in(self.head, several=sum(len(problem.parts) for problem in paper.problems) > 1)
            yield from (first._replace(page=index > 0), *rest)
            for problem in paper.problems:
                yield from pages.problem(problem)
                done += 1
                self.progress("Working problem", done, total)

    def data(self) -> dict[str, Any]:
        problems = []
        for done, problem in enumerate(self.problems, 1):
            parts = [self._data(part) for part in problem.parts]
            about: dict[str, Any] = {"title": problem.title}
            if problem.student not in problem.title:
                about["id"] = problem.student
            if problem.marks is not None:
                about["marks"] = points(problem.marks)
            problems.append(about | ({"parts": parts} if problem.parts[0].letter else parts[0]))
            self.progress("Working problem", done, len(self.problems))
        head = {name: text for name, text in self.head._asdict().items() if text or name == "title"}
        return head | {"problems": problems}

    def _data(self, part: Part) -> dict[str, Any]:
        about: dict[str, Any] = {"part": part.letter, "title": part.title} if part.letter else {}
        if part.marks is not None:
            about["marks"] = points(part.marks)
        if part.task.name != "solve":
            about["task"] = part.task.name
        return about | (_question(part) if self.shown == "questions" else part.work().to_dict())


class Pages:
    """Words the problems of a set. `options` are those of this rendering, which hold for every problem."""

    def __init__(self, templates: jinja2.Environment, options: Options, part: str, figure: bool | None) -> None:
        self.templates, self.part, self.figure = templates, part, figure
        self._overrides = {name: getattr(options, name) for name in APPEARANCE + OUTPUT if name in options.given}
        self._plain = names_for(replace(default_options(), templates=options.templates), ()) | {"part": part}

    def worded(self, template: str, **names: Any) -> list[Section]:
        return write(self.templates, f"classroom/{template}.j2", self._plain | names)

    def head(self, head: Head, paper: Paper) -> list[Section]:
        marks = [problem.marks for problem in paper.problems if problem.marks is not None]
        total = sum(marks, Fraction()) if len(marks) == len(paper.problems) > 1 else None
        return self.worded(
            "title",
            title=Text(head.title),
            student=Text(paper.label),
            instructions=_paragraphs(head.instructions),
            due=Text(head.due),
            total=_marks(total),
        )

    def hand_in(self, head: Head, on_form: bool = False, several: bool = False) -> list[Section]:
        own = [] if head.hand_in.lower() in ("true", "false") else _paragraphs(head.hand_in)
        return self.worded("hand_in", own=own, on_form=on_form, several=several)

    def problem(self, problem: Numbered) -> list[Section]:
        about = {"number": problem.number, "label": Text(problem.title), "marks": _marks(problem.marks), "letter": ""}
        heading = self.worded("heading", **about, text=_paragraphs(problem.text))
        if not problem.parts[0].letter:
            return _lowered(self.body(problem.parts[0], heading[0], about), 1)
        sections = _lowered(heading, 1)
        for part in problem.parts:
            about |= {"label": Text(part.title), "marks": _marks(part.marks), "letter": part.letter}
            (own,) = self.worded("heading", **about, text=_paragraphs(part.text))
            first, *rest = self.body(part, own, about)
            # There is no level below a part's, so its own headings run into their text.
            sections += [first._replace(level=3), *(run_in(s) if s.level else s for s in rest)]
        return sections

    def options_of(self, part: Part) -> Options:
        return read_options(self._overrides, APPEARANCE + OUTPUT, part.options)

    def body(self, part: Part, heading: Section, about: dict[str, Any]) -> list[Section]:
        options = self.options_of(part)
        if part.task.name == "solve":
            first, *rest = self._descent(part, options, about)
            return [first._replace(blocks=(*heading.blocks, *first.blocks)), *rest]
        template = f"{part.task.name}/question.j2"
        with precision():
            names = part.task.module.question_names(part.question, options)
        asked = write(self.templates, template, names, getattr(part.question, "digits", DIGITS))
        opening = heading._replace(blocks=(*heading.blocks, *(block for s in asked for block in s.blocks)))
        if self.part == "questions":
            return [opening]
        figure = self.figure if self.part == "solutions" and part.task.output == OUTPUT else False
        source = part.work()._source
        first, *rest = source.sections(self.templates, options, figure)
        working = [block for block in first.blocks if block not in opening.blocks]
        # A user's own page for these two may have no section for the answer.
        has_answer = rest and (part.task.name not in ("gradient", "field") or rest[-1].title == ("Answer",))
        if self.part == "answers" and has_answer:
            ranges = source.ranges_alone(self.templates, options) if options.sensitivity else []
            blocks = [block for section in (opening, rest[-1], *ranges) for block in section.blocks]
            return [opening._replace(blocks=tuple(blocks))]
        # A page that does not pose its problem as a question is headed by one.
        return [opening._replace(blocks=(*opening.blocks, *working)), *rest]

    def _descent(self, part: Part, options: Options, about: dict[str, Any]) -> list[Section]:
        problem = part.question
        if self.part == "questions":
            names = problem_names(problem, options)
        else:
            source = part.work()._source
            figure = False if self.part == "answers" or problem.conditions else self.figure
            names = source.names(options) | {"chart": source.chart_if(options, figure)}
        return write(self.templates, "classroom/entry.j2", names | about | {"part": self.part}, problem.digits)


def _is_homework(head: Head, paper: Paper) -> bool:
    """Whether the sheet should say how to hand in. One with its own instructions and no date is taken for an exam."""
    if head.hand_in:
        return head.hand_in.lower() != "false"
    return bool(head.due or paper.student or not head.instructions)


def _paragraphs(text: str) -> list[Text]:
    return [Text(paragraph) for paragraph in re.split(r"\n\s*\n", text) if paragraph.strip()]


def _marks(marks: Fraction | None) -> str | None:
    return None if marks is None else str(points(marks))


def _lowered(sections: Sequence[Section], by: int) -> list[Section]:
    return [section._replace(level=min(section.level + by, 3)) for section in sections]


def _question(part: Part) -> dict[str, Any]:
    if part.task.name != "solve":
        return {name: str(value) for name, value in part.typed.items()}
    problem, options = part.question, part.options
    return {
        "variables": list(problem.objective.variables),
        "f": str(to_sympy(problem.objective.expr)),
        "x0": encoded(tuple(map(constant_value, problem.written_start))),
        "maximize": problem.sign < 0,
        "method": options.method,
        "line_search": options.line_search,
    }
