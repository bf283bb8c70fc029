"""A problem set as a Moodle question bank."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any, NamedTuple

import jinja2

from ..algebra.linear import Vector
from ..descent.methods import SEARCHES
from ..descent.records import Iteration, Problem
from ..errors import StepsolverError
from ..numbers.number import Undefined, precision
from ..options import Options
from ..writing.blocks import Section
from ..writing.formats.moodle import MoodleHtml, Question, choice_box, numerical_box, quiz
from ..writing.pages.environment import blaming, environment
from ..writing.pages.wording import names_for, write
from .marking.causes import mistakes
from .marking.scoring import Scheme
from .marking.tracks import Track
from .pages import Pages
from .problems import Numbered, Part, points
from .reading.work.labels import Quantity

if TYPE_CHECKING:
    from .pages import KeySource

_FEWEST_PLACES, _MOST_PLACES = 3, 10
# Past this Moodle's doubles cannot hold the places asked for.
_LARGEST = Decimal("1e9")
_KINDS = {"minimum": 0, "maximum": 1, "saddle": 2}
_CONVEXITY = {"strictly-convex": 0, "convex": 0, "strictly-concave": 1, "concave": 1, "affine": 2, "neither": 3}
# A private character, since user's text loses those on its way through a template.
_BOX = "\ue000"


class Answer(NamedTuple):
    value: Decimal
    # What each usual slip would give.
    slips: tuple[tuple[Decimal, str], ...] = ()


class Row(NamedTuple):
    """A line of boxes. `right` is the place of the right one among its choices."""

    kind: str
    k: int
    answers: Sequence[Answer]
    right: int = 0


def bank(source: "KeySource", options: Options) -> str:
    if source.part != "solutions":
        raise StepsolverError("A Moodle bank holds the questions and their solutions together. Drop --part.")
    templates = environment(options.templates)
    figure = None if (options.plot or find_spec("matplotlib")) and not options.no_plot else False
    asking, solving = Pages(templates, options, "questions", False), Pages(templates, options, "solutions", figure)
    questions = []
    with blaming(options.templates):
        for done, problem in enumerate(source.problems, 1):
            questions.append(_question(problem, len(str(len(source.problems))), asking, solving))
            source.progress("Working problem", done, len(source.problems))
    return quiz(" ".join(source.head.title.split()) or "Worked problems", questions)


def _question(problem: Numbered, digits: int, asking: Pages, solving: Pages) -> Question:
    html, boxes = MoodleHtml(asking.templates), list[str]()
    # Questions are drawn at random, so the text shows no number or student.
    opening, *parts = asking.problem(problem)
    asked = [opening._replace(level=0)]
    for place, part in enumerate(problem.parts):
        asked += [*parts[place : place + 1], *_boxes(part, asking.options_of(part), asking.templates, boxes)]
    text = re.sub(f"{_BOX}(\\d+){_BOX}", lambda match: boxes[int(match[1])], html.document(asked))
    first, *rest = solving.problem(problem)
    feedback = html.document([first._replace(level=0), *rest])
    name = f"Problem {problem.number:0{digits}}" + (f": {problem.title}" if problem.title else "")
    return Question(
        name[:250], text, feedback, html.pictures, bool(boxes), str(points(problem.marks) if problem.marks else 1)
    )


def _boxes(part: Part, options: Options, templates: jinja2.Environment, boxes: list[str]) -> list[Section]:
    """Each box is added to `boxes`, and its number stands for it in the text."""
    if options.parameters.letters:
        return []
    if part.task.name == "solve":
        variables, rows = part.question.objective.variables, list(_descent_rows(part.question))
    else:
        data = part.task.work(part.question).to_dict()
        variables, rows = data.get("variables", ()), list(_other_rows(part, data))
    rows = [row for row in rows if all(abs(answer.value) < _LARGEST for answer in row.answers)]
    steps = [row.answers[0].value for row in rows if row.kind == "step" and row.answers[0].value]
    places = min(max([options.places, _FEWEST_PLACES, *(2 - step.adjusted() for step in steps)]), _MOST_PLACES)
    tolerance = Decimal(5).scaleb(-places)
    if part.task.name == "solve" and SEARCHES[options.line_search].is_numerical:
        tolerance = max(tolerance, round(options.accuracy.real, places))

    def kept(box: str) -> str:
        boxes.append(box)
        return f"{_BOX}{len(boxes) - 1}{_BOX}"

    def box(answer: Answer, hints: Mapping[str, str]) -> str:
        slips = [(value, hints[cause]) for value, cause in (*answer.slips, (-answer.value, "sign"))]
        return kept(numerical_box(answer.value, tolerance, places, slips))

    names = {"rows": rows, "places": places, "box": box, "choice": lambda *given: kept(choice_box(*given))}
    return write(templates, "classroom/boxes.j2", names_for(options, variables) | names) if rows else []


def _descent_rows(problem: Problem) -> Iterator[Row]:
    scheme = Scheme(problem)
    with precision(problem.digits):
        for quantity, k in scheme.asked:
            if quantity is Quantity.GRADIENT:
                yield Row("gradient", 0, [Answer(entry.real) for entry in scheme.run.first.slope])
            elif quantity is Quantity.POINT:
                it = scheme.run.iterations[k - 1]
                assert it.end and it.step is not None
                if not problem.line_search.is_fixed:
                    (step,) = _answers(problem, it, Quantity.STEP, (it.step,))
                    inverted = ((1 / step.value, "upside-down"),) if step.value else ()
                    yield Row("step", it.k, [step._replace(slips=step.slips + inverted)])
                yield Row("point", k, _answers(problem, it, Quantity.POINT, it.end.x))


def _answers(problem: Problem, it: Iteration, quantity: Quantity, right: Vector) -> list[Answer]:
    wrong: list[tuple[str, Vector]] = []
    with suppress(Undefined):
        wrong += mistakes(Track(problem, it.k, it.start.x, it, it), quantity)
    return [
        Answer(
            entry.real, tuple((value[axis].real, cause) for cause, value in wrong if abs(value[axis].real) < _LARGEST)
        )
        for axis, entry in enumerate(right)
    ]


def _listed(numbers: Sequence[Mapping[str, Any]]) -> list[Answer]:
    return [Answer(Decimal(repr(number["value"]))) for number in numbers]


def _other_rows(part: Part, data: Mapping[str, Any]) -> Iterator[Row]:
    """From the task's JSON. Only what was established is asked."""
    match part.task.name:
        case "search" if data["rounds"] and data["rounds"][-1]["interval"]:
            yield Row("interval", 0, _listed(data["rounds"][-1]["interval"]))
        case "search" if data["result"]["x"]:
            yield Row("found", 0, _listed(data["result"]["x"]))
        case "gradient" if data["gradient"]:
            yield Row("gradient", 0, _listed(data["gradient"]))
        case "hessian" if data["convexity"] in _CONVEXITY:
            yield Row("convexity", 0, (), _CONVEXITY[data["convexity"]])
        case "extrema" if data["complete"] and not data["families"] and "at" not in data:
            found = sorted((_listed(point["x"]), point["kind"]) for point in data["points"])
            if all(kind in _KINDS for _, kind in found):
                yield from (Row("candidate", k, x, _KINDS[kind]) for k, (x, kind) in enumerate(found, 1))
