"""The problems of a set, read and checked: their tasks, parts, marks and students."""

import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from hashlib import sha256
from string import ascii_lowercase
from typing import Any, NamedTuple

from ..descent.methods import SEARCHES
from ..errors import StepsolverError, StepsolverWarning, counted, quoted, suggestion
from ..options import APPEARANCE, Options
from ..reading.settings import chosen, inherited, read_options
from ..reading.specs import SOLVING
from ..tasks import TASKS, Task
from .reading.sets import ABOUT, TOLERANCES, Entry, SetFile
from .reading.tolerance import Tolerance, read_tolerance

Progress = Callable[[str, int, int], None]
# These keys mean something else in a descent, so they pass down only from a set or a problem of the same task.
_OWN_MEANING = {"extrema": ("direction",), "hessian": ("order",), "penalty": ("step", "tol", "iterations")}


class Part(NamedTuple):
    """One thing to work. A problem without lettered parts has one, whose letter is empty."""

    letter: str
    title: str
    text: str
    marks: Fraction | None
    task: Task
    # Of the task's own type.
    question: Any
    # f and the options, as the set gives them.
    typed: Mapping[str, Any]
    tolerance: Tolerance | None = None
    # Where it stands in the set, for messages.
    place: str = ""

    def work(self) -> Any:
        """Its report. Some faults show only now."""
        try:
            return self.task.work(self.question)
        except StepsolverError as error:
            raise StepsolverError(f"{self.place}: {error}") from None

    @property
    def fingerprint(self) -> str:
        """A few characters that tell this problem from others. Saved forms hold them, so they must never change."""
        keys = sorted(key for key in self.typed if key not in APPEARANCE)
        texts = [re.sub(r"[\s*()\[\]'\"]|^f =", "", str(self.typed[key])).lower() for key in keys]
        return sha256(repr([self.task.name, keys, texts]).encode()).hexdigest()[:6]

    @property
    def options(self) -> Options:
        options: Options = self.question.options
        return options


class Numbered(NamedTuple):
    """`student` is an id, or empty for a problem that everyone has."""

    number: int
    title: str
    student: str
    text: str
    marks: Fraction | None
    parts: tuple[Part, ...]

    def label(self, part: Part) -> str:
        return f"{self.number}({part.letter})" if part.letter else str(self.number)

    @property
    def shares(self) -> list[Fraction | None]:
        """The marks of each part. Those without marks of their own share what is left of the problem's."""
        left = (self.marks or Fraction()) - sum(part.marks or 0 for part in self.parts)
        share = left / (sum(part.marks is None for part in self.parts) or 1) if left > 0 else None
        return [share if part.marks is None else part.marks for part in self.parts]


class Paper(NamedTuple):
    """What one student is handed, or everyone if `student` is empty."""

    number: int
    student: str
    label: str
    problems: Sequence[Numbered]


def papers(problems: Sequence[Numbered]) -> list[Paper]:
    owned: dict[str, list[Numbered]] = {}
    for problem in problems:
        owned.setdefault(problem.student.casefold(), []).append(problem)
    common = owned.pop("", [])
    found = []
    for number, own in enumerate(owned.values(), 1):
        student = own[0].student
        # A generated problem has its student for a title.
        named = next((p.title for p in own if p.title == student or p.title.endswith(f"({student})")), student)
        listed = enumerate(sorted([*common, *own], key=lambda problem: problem.number), 1)
        renumbered = [p._replace(number=n, title="" if p.title == named else p.title) for n, p in listed]
        found.append(Paper(number, student, named, renumbered))
    return found or [Paper(1, "", "", common)]


def read_problems(found: SetFile, common: Mapping[str, Any], progress: Progress) -> list[Numbered]:
    """A problem's own keys come first, then `common`, then the set's defaults. All faults are reported at once."""
    faults, problems = list(found.faults), []
    shared = found.defaults | dict(common)
    try:
        if "task" not in found.defaults:
            read_options({key: value for key, value in found.defaults.items() if key in SOLVING}, SOLVING)
    except StepsolverError as error:
        faults.append(f"[defaults]: {error}")
        shared = dict(common) | {
            key: found.defaults[key] for key in ("f", "x0", "vars", "let") if key in found.defaults
        }
    for number, entry in enumerate(found.entries, 1):
        values = inherited(shared, entry.values)
        title, student, text = (str(values.get(name, "")).strip() for name in ("title", "id", "text"))
        parts = []
        for letter, source in list(zip(ascii_lowercase, entry.parts, strict=False)) or [("", entry)]:
            place = f"{source.place} ({quoted(title)})" if title else source.place
            try:
                if fault := entry.fault or source.fault or _is_overfull(entry):
                    raise StepsolverError(fault)
                part = _part(letter, values if letter else shared, source.values, found.decimal_commas)
                parts.append(part._replace(place=place))
                marks = _total(entry, parts, values.get("marks"))
            except StepsolverError as error:
                faults.append(f"{place}: {error}")
        if not faults:
            problems.append(Numbered(number, title, student, text, marks, tuple(parts)))
        progress("Reading problem", number, len(found.entries))
    if faults:
        raise StepsolverError(
            "\n".join([f"The set has {counted(len(faults), 'fault')}; nothing was written.", *faults])
        )
    return problems


def _is_overfull(entry: Entry) -> str | None:
    return "A problem can have 26 parts at most." if len(entry.parts) > len(ascii_lowercase) else None


def read_marks(value: object) -> Fraction | None:
    if value is None:
        return None
    match = re.fullmatch(r"(\d{1,4}(?:[.,]\d{1,2})?)0* ?(?:marks?|points?|pts)?", str(value).strip(), re.IGNORECASE)
    if not match or not re.fullmatch(r"\d{1,4}(?:[.,]\d+)?\D*", str(value).strip()):
        raise StepsolverError(f"marks must be a number such as 10 or 2.5, not {quoted(value)}.")
    return Fraction(match[1].replace(",", "."))


def _total(entry: Entry, parts: list[Part], given: object) -> Fraction | None:
    own = [part.marks for part in parts if part.marks is not None]
    if not entry.parts or len(own) < len(entry.parts):
        return read_marks(given)
    if "marks" in entry.values and read_marks(given) != sum(own):
        note = f"{entry.place} has {given} marks, but its parts add up to {float(sum(own)):g}, which is used."
        warnings.warn(note, StepsolverWarning, stacklevel=2)
    return sum(own, Fraction())


def _part(letter: str, outer: Mapping[str, Any], own: Mapping[str, Any], decimal_commas: bool) -> Part:
    name = str(own.get("task", outer.get("task", "solve"))).strip().lower()
    if name not in TASKS:
        raise StepsolverError(f"task is one of {', '.join(TASKS)}; not {quoted(name)}.{suggestion(name, TASKS)}")
    task = TASKS[name]
    others = (*ABOUT, "task", *TOLERANCES, *(["tol"] if "tolerance" in own and "tol" not in task.options else []))
    values = inherited(_passed_down(task, outer, own), {k: v for k, v in own.items() if k not in others})
    if name == "gradient" and "x0" in values and "at" not in values:
        values["at"] = values.pop("x0")
    if stray := next((key for key in values if key not in ("f", *task.options)), None):
        users = " or ".join(other for other in TASKS if stray in TASKS[other].options)
        raise StepsolverError(
            f"The task {name} has no use for {stray.replace('_', '-')}, which goes with task = {users}."
        )
    about = own if letter else {"marks": own.get("marks", outer.get("marks"))}
    title, text = (str(about.get(key, "")).strip() for key in ("title", "text"))
    marks, question = read_marks(about.get("marks")), _question(task, values, decimal_commas)
    return Part(letter, title, text, marks, task, question, values, _tolerance(task, {**outer, **own}))


def _tolerance(task: Task, values: Mapping[str, Any]) -> Tolerance | None:
    """Where a stopping rule decides how far a descent goes, a plain `tolerance` is that rule's alone."""
    stops = "tol" in task.options and "iterations" not in values
    return read_tolerance(values.get("marking_tolerance", None if stops else values.get("tolerance")))


def _passed_down(task: Task, outer: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """What a problem inherits is only what its task can use."""
    values = {key: value for key, value in outer.items() if key in ("f", *task.options)}
    is_same_task = str(outer.get("task")).strip().lower() == task.name
    for key in ("method", "only"):
        # Each task has choices of its own, and those of another task are not meant for this one.
        others = [choice for other in TASKS.values() if key in other.options for choice in other.specs[key].choices]
        word = str(values.get(key)).strip().lower()
        if key in values and word not in task.specs[key].choices and (word in others or task.name != "solve"):
            del values[key]
    if not is_same_task:
        values = {key: value for key, value in values.items() if key not in _OWN_MEANING.get(task.name, ())}
    if task.name == "solve" and chosen("method", own.get("method", values.get("method"))) != "sgd":
        values.pop("order", None)
    if task.name == "gradient" and "x0" in outer and not {"at", "x0"} & {*values, *own}:
        values["at"] = outer["x0"]
    if task.name == "search":
        if values.get("line_search") not in task.specs["line_search"].choices:
            values.pop("line_search", None)
        search = SEARCHES.get(str(own.get("line_search", values.get("line_search"))))
        if not (search and search.needs_start):
            values.pop("x0", None)
    return values


def _question(task: Task, values: dict[str, Any], decimal_commas: bool) -> Any:
    options = {key: value for key, value in values.items() if key != "f"}
    if isinstance(options.get("subject_to"), str) and ";" in options["subject_to"]:
        options["subject_to"] = [part for part in options["subject_to"].split(";") if part.strip()]
    try:
        return task.read(values.get("f"), options)
    except StepsolverError:
        # Where 0,5 does not make two values, a sheet with decimal commas means a half.
        if decimal_commas and "x0" in values:
            with suppress(StepsolverError):
                return _question(task, values | {"x0": re.sub(r"(?<=\d),(?=\d)", ".", str(values["x0"]))}, False)
        raise


def points(marks: Fraction) -> int | float:
    """As a gradebook takes them."""
    return int(marks) if marks.denominator == 1 else round(float(marks), 2)


def shown(score: Fraction | None) -> str:
    return "" if score is None else str(points(round(score, 2)))
