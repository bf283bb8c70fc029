"""A problem set as a Moodle question bank."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from importlib.util import find_spec
from itertools import count
from math import lcm
from typing import NamedTuple

from ..descent.methods import SEARCHES
from ..errors import StepsolverError, StepsolverWarning
from ..options import Options
from ..writing.blocks import Section
from ..writing.formats.moodle import MoodleHtml, Question, box_width, choice_box, numerical_box, quiz
from ..writing.pages.environment import blaming, environment
from ..writing.pages.wording import names_for, write
from .boxes import CHOICES, Answer, Boxes, Slots, boxes_of
from .pages import KeySource, Pages
from .problems import Numbered, Part, points

_FEWEST_PLACES, _MOST_PLACES = 3, 10
# Past this Moodle's doubles cannot hold the places asked for.
_LARGEST = Decimal("1e9")
# These are asked to three figures, however small. An iterate that is small is only near 0.
_MAY_BE_SMALL = ("step", "prices", "multipliers", "optimum", "objective", "value", "gap")


class _Asked(NamedTuple):
    part: Part
    boxes: Boxes | None
    marks: Fraction | None

    @property
    def sizes(self) -> list[int]:
        """How many boxes each row has."""
        return [len(row.answers) + (1 if row.kind in CHOICES else 0) for row in self.boxes.rows] if self.boxes else []


def bank(source: KeySource, options: Options) -> str:
    if source.part != "solutions":
        raise StepsolverError("A Moodle bank holds the questions and their solutions together. Drop --part.")
    templates = environment(options.templates)
    figure = None if (options.plot or find_spec("matplotlib")) and not options.no_plot else False
    asking, solving = Pages(templates, options, "questions", False), Pages(templates, options, "solutions", figure)
    asked = [list(_asked(problem)) for problem in source.problems]
    factor, questions = _factor([part for parts in asked for part in parts]), list[Question]()
    with blaming(options.templates):
        for done, (problem, parts) in enumerate(zip(source.problems, asked, strict=True), 1):
            name = f"Problem {problem.number:0{len(str(len(asked)))}}"
            for own in _divided([part._replace(marks=part.marks and part.marks * factor) for part in parts]):
                letter = f" ({own[0].part.letter})" if len(own) < len(parts) and not own[0].boxes else ""
                title = f": {problem.title}" if problem.title else ""
                questions.append(_question(f"{name}{letter}{title}", problem, own, asking, solving))
            source.progress("Working problem", done, len(asked))
    return quiz(" ".join(source.head.title.split()) or "Worked problems", questions)


def _asked(problem: Numbered) -> Iterator[_Asked]:
    for part, marks in zip(problem.parts, problem.shares, strict=True):
        boxes = boxes_of(part)
        rows = [row for row in boxes.rows if all(abs(x.value) < _LARGEST for x in row.answers)] if boxes else []
        yield _Asked(part, boxes._replace(rows=rows) if boxes and rows else None, marks)


def _factor(parts: Sequence[_Asked]) -> int:
    """The least by which all marks can be multiplied so that each box has a whole weight of 1 or more."""
    pairs = [(part.marks, sum(part.sizes)) for part in parts if part.marks and part.boxes]
    unit = lcm(*[marks.denominator for marks, _ in pairs])
    factor = next(n for n in count(unit, unit) if all(marks * n >= boxes for marks, boxes in pairs))
    if factor > 1:
        note = f"Moodle needs a whole mark for each box, so all the marks in the bank are multiplied by {factor}."
        warnings.warn(note, StepsolverWarning, stacklevel=2)
    return factor


def _divided(parts: list[_Asked]) -> list[list[_Asked]]:
    """A cloze question cannot hold an essay, so a part without boxes becomes a question of its own."""
    boxed = [part for part in parts if part.boxes]
    return [boxed, *[[part] for part in parts if not part.boxes]] if boxed else [parts]


def _weights(asked: _Asked) -> list[int]:
    """They add up to the part's marks. What is left over goes to short rows first, as a step is, a box to a row."""
    boxes = [(size, -place) for size in asked.sizes for place in range(size)]
    each, spare = divmod(len(boxes) if asked.marks is None else int(asked.marks), len(boxes))
    favoured = sorted(range(len(boxes)), key=boxes.__getitem__)[:spare]
    return [each + 1 if place in favoured else each for place in range(len(boxes))]


def _question(name: str, whole: Numbered, own: list[_Asked], asking: Pages, solving: Pages) -> Question:
    has_marks = any(part.marks is not None for part in own)
    shown = [x._replace(marks=Fraction(sum(x.sizes) or 1)) if has_marks and x.marks is None else x for x in own]
    total = sum((x.marks or Fraction() for x in shown), Fraction()) if has_marks else None
    problem = whole._replace(marks=total, parts=tuple(x.part._replace(marks=x.marks) for x in shown))
    html, slots = MoodleHtml(asking.templates), Slots()
    # Questions are drawn at random, so the text shows no number or student.
    opening, *parts = asking.problem(problem)
    sections = [opening._replace(level=0)]
    for place, part in enumerate(shown):
        sections += [*parts[place : place + 1], *_boxes(part, asking, slots)]
    text = slots.filled(html.document(sections))
    first, *rest = solving.problem(problem)
    feedback = html.document([first._replace(level=0), *rest])
    return Question(name[:250], text, feedback, html.pictures, bool(slots.boxes), str(points(total) if total else 1))


def _boxes(asked: _Asked, pages: Pages, slots: Slots) -> list[Section]:
    if asked.boxes is None:
        return []
    options, rows, weights = pages.options_of(asked.part), asked.boxes.rows, iter(_weights(asked))
    sizes = [answer.value for row in rows if row.kind in _MAY_BE_SMALL for answer in row.answers if answer.value]
    places = min(max([options.places, _FEWEST_PLACES, *(2 - size.adjusted() for size in sizes)]), _MOST_PLACES)
    tolerance = Decimal(5).scaleb(-places)
    if asked.part.task.name == "solve" and SEARCHES[options.line_search].is_numerical:
        tolerance = max(tolerance, round(options.accuracy.real, places))

    values = [x for row in rows for answer in row.answers for x in (answer.value, *dict(answer.slips))]
    width = box_width([value for value in values if abs(value) < _LARGEST], places)

    def box(answer: Answer, hints: Mapping[str, str]) -> str:
        slips = [(value, hints[cause]) for value, cause in answer.slips if abs(value) < _LARGEST]
        return slots.holding(numerical_box(next(weights), answer.value, tolerance, places, slips, width))

    def choice(right: int, choices: Sequence[str]) -> str:
        return slots.holding(choice_box(next(weights), right, choices))

    names = {"rows": rows, "places": places, "box": box, "choice": choice}
    return write(pages.templates, "classroom/boxes.j2", names_for(options, asked.boxes.variables) | names)
