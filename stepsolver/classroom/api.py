"""The classroom commands as Python functions."""

from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any

from ..calculus.number import precision
from ..errors import MAX_PROBLEMS, StepsolverError, quoted, suggestion
from ..options import DOCUMENT, OUTPUT, SOLVING
from ..reading.files import read_text
from ..reading.handwork import read_work
from ..reading.problem import read_descent
from ..reading.roster import read_roster
from ..reading.sets import read_set
from ..reading.settings import option_name, read_options, read_whole
from ..writing.pages.wording import notation_for
from . import generator
from .keys import PARTS, Key, KeySource, Progress, read_problems
from .marked import Marked, MarkingSource
from .marker import mark_work
from .problem_set import ProblemSet, formula

_MOST_ITERATIONS = 50


def _path(value: object, what: str) -> Path:
    if not isinstance(value, str | PathLike):
        raise StepsolverError(f"{what} must be the path of a file, not {quoted(value)}.")
    return Path(value)


def key(
    problem_set: str | PathLike[str] | ProblemSet,
    part: str = "solutions",
    *,
    encoding: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Key:
    """The documents of a problem set. A solving option given here holds for each problem that does not set it."""
    if part not in PARTS:
        raise StepsolverError(f"--part is one of {', '.join(PARTS)}; not {quoted(part)}.{suggestion(str(part), PARTS)}")
    progress = progress or (lambda *_: None)
    with precision():
        read_options(options, SOLVING + OUTPUT)
        common = {option_name(name): value for name, value in options.items() if value is not None}
        settings = read_options({name: common.pop(name) for name in OUTPUT if name in common}, OUTPUT)
        found = (
            problem_set._as_read()
            if isinstance(problem_set, ProblemSet)
            else read_set(_path(problem_set, "The set"), encoding)
        )
        problems = read_problems(found, common, progress)
    return Key(KeySource(found.title, problems, part, progress), settings)


def generate(
    count: int | str | None = None,
    seed: int | str = 0,
    *,
    roster: str | PathLike[str] | None = None,
    iterations: int | str | None = None,
    variables: int | str = 2,
    max_denominator: int | str = 30,
    title: str = "",
    encoding: str | None = None,
    **options: Any,
) -> ProblemSet:
    """Different definite quadratics that can be done by hand. `options` are method and maximize."""
    settings = read_options(options, ("method", "maximize"))
    size = read_whole(variables, "--variables", 2, 3)
    most = {"steepest": _MOST_ITERATIONS, "newton": 1}.get(settings.method, size)
    steps = min(3, most) if iterations is None else read_whole(iterations, "-n", 1, _MOST_ITERATIONS)
    if steps > most:
        raise StepsolverError(
            f"--method {settings.method} ends a quadratic of {size} variables in {most} iteration{'s' * (most > 1)}. "
            f"Lower -n to {most}" + (", or give --variables 3." if steps == 3 and most == 2 else ".")
        )
    largest = read_whole(max_denominator, "--max-denominator", 1, 999_999)
    request = generator.Request(str(seed).strip(), size, steps, largest, settings.method)
    students = None if roster is None else read_roster(_path(roster, "--roster"), encoding)
    if students is None and count is None:
        raise StepsolverError("Say how many problems with --count N, or give a class list with --roster FILE.")
    wanted = len(students) if students and count is None else read_whole(count, "--count", 1, MAX_PROBLEMS)
    if students and wanted != len(students):
        raise StepsolverError(f"--count is {wanted}, but the roster lists {len(students)}. Drop --count.")
    with precision():
        found = (
            generator.personal(request, [s.identity for s in students])
            if students
            else generator.varied(request, wanted)
        )
    sign = -1 if settings.maximize else 1
    problems = [{"f": formula(quadratic, sign), "x0": ", ".join(map(str, quadratic.start))} for quadratic in found]
    if students:
        problems = [{"title": student.title} | problem for student, problem in zip(students, problems, strict=True)]
    chosen: dict[str, Any] = {
        name: getattr(settings, name) for name in ("method", "maximize") if name in settings.given
    }
    return ProblemSet(str(title), {"iterations": steps, **chosen}, problems)


def check(f: Any = None, x0: Any = None, work: Any = None, *, encoding: str | None = None, **options: Any) -> Marked:
    """Mark hand work, given as the path of a file or as a list of lines."""
    if work is None:
        raise StepsolverError("There is no work to mark. Give its file with --work FILE.")
    text = "\n".join(map(str, work)) if isinstance(work, list | tuple) else read_text(_path(work, "--work"), encoding)
    with precision():
        problem = read_descent(f, read_options({"x0": x0, **options}, SOLVING + DOCUMENT))
    if problem.conditions:
        raise StepsolverError("Work is marked in numbers. In place of --keep, give each letter a value with --let.")
    settings, variables = problem.options, problem.objective.variables
    renamed = notation_for(settings, variables).plain_letters
    with precision(problem.digits):
        lines = read_work(text, variables, renamed, quasi_newton=settings.method in ("dfp", "bfgs"))
        if stray := next((line for line in lines if line.quantity == "beta" and settings.method != "cg"), None):
            raise StepsolverError(f"line {stray.line}: beta belongs to conjugate gradients. Give --method cg.")
        # However long a student's fraction is, it is held against the exact value.
        marking = mark_work(problem._replace(options=replace(settings, numbers="exact")), lines)
    return Marked(MarkingSource(problem, marking), settings, ok=not marking.slips)
