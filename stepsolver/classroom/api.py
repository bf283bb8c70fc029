"""The classroom commands as Python functions."""

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

from ..descent.methods import METHODS
from ..errors import MAX_PROBLEMS, StepsolverError, StepsolverWarning, counted, quoted, suggestion
from ..numbers.number import precision
from ..options import DOCUMENT, OUTPUT
from ..reading.settings import option_name, read_options, read_whole
from ..reading.specs import SOLVING
from ..tasks.report import Report
from ..tasks.solve import read as read_solve
from . import GENERATED_METHODS, generator
from .keys import PARTS, Key
from .marking.filled import mark_descent
from .marking.marked import Marked, MarkingSource
from .marking.review import Doubt, Query, review
from .marking.scoring import Scheme
from .pages import KeySource
from .problem_set import ProblemSet, formula
from .problems import Progress, read_problems
from .reading.files import read_bytes
from .reading.hand_marks import read_hand_marks
from .reading.roster import Roster, read_roster
from .reading.sets import SetFile, read_set
from .reading.tolerance import read_tolerance
from .reading.work.documents import Script, read_script
from .reading.work.form import Block, SavedForm, read_forms

_MOST_ITERATIONS, _MOST_EACH = 50, 20


def _path(value: object, what: str) -> Path:
    if not isinstance(value, str | PathLike):
        raise StepsolverError(f"{what} must be the path of a file, not {quoted(value)}.")
    return Path(value)


def _set(problem_set: object, encoding: str | None) -> SetFile:
    if isinstance(problem_set, ProblemSet):
        return problem_set._as_read()
    return read_set(_path(problem_set, "The set"), encoding)


def _roster(path: object, encoding: str | None, id_column: str | int | None) -> Roster:
    return read_roster(_path(path, "--roster"), encoding, None if id_column is None else str(id_column))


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
        found = _set(problem_set, encoding)
        problems = read_problems(found, common, progress)
    return Key(KeySource(found.head, problems, part, progress), settings)


def generate(
    count: int | str | None = None,
    seed: int | str | None = None,
    *,
    roster: str | PathLike[str] | None = None,
    iterations: int | str | None = None,
    variables: int | str = 2,
    max_denominator: int | str = 30,
    title: str = "",
    id_column: str | int | None = None,
    per_student: int | str = 1,
    even: bool = False,
    encoding: str | None = None,
    **options: Any,
) -> ProblemSet:
    """Different definite quadratics that can be done by hand. `options` are method and maximize."""
    settings = read_options(options, ("method", "maximize"))
    if settings.method not in GENERATED_METHODS:
        raise StepsolverError(f"generate makes problems for {', '.join(GENERATED_METHODS)}; not for {settings.method}.")
    size = read_whole(variables, "--variables", 2, 3)
    rule = METHODS[settings.method]
    most = _MOST_ITERATIONS if rule.is_steepest else 1 if rule.is_newton else size
    steps = min(3, most) if iterations is None else read_whole(iterations, "-n", 1, _MOST_ITERATIONS)
    if steps > most:
        raise StepsolverError(
            f"--method {settings.method} ends a quadratic of {size} variables in {counted(most, 'iteration')}. "
            f"Lower -n to {most}" + (", or give --variables 3." if steps == 3 and most == 2 else ".")
        )
    largest = read_whole(max_denominator, "--max-denominator", 1, 999_999)
    request = generator.Request(
        str(0 if seed is None else seed).strip(), size, steps, largest, settings.method, bool(even)
    )
    each = read_whole(per_student, "--per-student", 1, _MOST_EACH)
    if roster is None and (id_column is not None or each > 1):
        raise StepsolverError("--id-column and --per-student go with a class list. Give one with --roster FILE.")
    students = [] if roster is None else _roster(roster, encoding, id_column).students
    if not students and count is None:
        raise StepsolverError("Say how many problems with --count N, or give a class list with --roster FILE.")
    wanted = len(students) if students and count is None else read_whole(count, "--count", 1, MAX_PROBLEMS)
    if students and wanted != len(students):
        raise StepsolverError(f"--count is {wanted}, but the roster lists {len(students)}. Drop --count.")
    if wanted * each > MAX_PROBLEMS:
        raise StepsolverError(f"That makes {wanted * each:,} problems, and the limit is {MAX_PROBLEMS:,}.")
    if students and seed is None:
        note = "There is no --seed, so each student gets the same problem as in any other set without one."
        warnings.warn(note, StepsolverWarning, stacklevel=2)
    draws = [student.identity + (f" (problem {n + 1})" if n else "") for student in students for n in range(each)]
    with precision():
        found = generator.personal(request, draws) if students else generator.varied(request, wanted)
    sign = -1 if settings.maximize else 1
    problems = [{"f": formula(quadratic, sign), "x0": ", ".join(map(str, quadratic.start))} for quadratic in found]
    if students:
        owners = [{"title": student.title, "id": student.id} for student in students for _ in range(each)]
        problems = [owner | problem for owner, problem in zip(owners, problems, strict=True)]
    chosen: dict[str, Any] = {
        name: getattr(settings, name) for name in ("method", "maximize") if name in settings.given
    }
    return ProblemSet(str(title), {"iterations": steps, **chosen}, problems, request.seed)


def check(
    f: Any = None,
    x0: Any = None,
    work: Any = None,
    *,
    tolerance: float | str | None = None,
    encoding: str | None = None,
    **options: Any,
) -> Marked:
    """Mark hand work, given as the path of a file or as a list of lines."""
    if work is None:
        raise StepsolverError("There is no work to mark. Give its file with --work FILE.")
    if isinstance(work, list | tuple):
        script = Script("\n".join(map(str, work)))
    else:
        script = read_script(read_bytes(_path(work, "--work")), str(work), encoding)
    with precision():
        problem = read_solve(f, read_options({"x0": x0, **options}, SOLVING + DOCUMENT))
        scheme = Scheme(problem, None, read_tolerance(tolerance))
        form = next(read_forms(script.text), None)
    marking = mark_descent(scheme, _only_descent(form), form.source) if form else scheme.mark(script.text)
    if not (marking.marks or marking.unread):
        hint = " Its pictures cannot be read." if script.pictures else ""
        raise StepsolverError(f"The work gives no value to mark, such as X1 = (-1, 1) or t0 = 1/2.{hint}")
    warning = "The work holds a picture, which was not read." if script.pictures and marking.missing else ""
    queries = review(scheme, marking, form is not None) + ([Query(Doubt.PICTURE)] if warning else [])
    return Marked(
        MarkingSource(scheme, marking, "", queries), problem.options, not (marking.slips or marking.unread), warning
    )


def _only_descent(form: SavedForm) -> Block:
    blocks = [block for block in form.blocks if any(line.kind in ("step", "point") for line in block.lines)]
    if len(blocks) != 1:
        raise StepsolverError(
            f"The work is a saved form with {counted(len(blocks), 'descent')}. `stepsolve mark` marks a whole form."
        )
    return blocks[0]


def mark(
    problem_set: str | PathLike[str] | ProblemSet,
    scripts: str | PathLike[str],
    *,
    grades: str | PathLike[str] | None = None,
    feedback: str | PathLike[str] | None = None,
    feedback_format: str | None = None,
    roster: str | PathLike[str] | None = None,
    id_column: str | int | None = None,
    by_hand: str | PathLike[str] | None = None,
    tolerance: float | str | None = None,
    encoding: str | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Report:
    """Mark a folder or a zip of scripts, and write the grades and each student's feedback. Returns the summary."""
    from .grading.run import Inputs, Outputs, mark_class

    progress = progress or (lambda *_: None)
    given = {
        "The set": problem_set,
        "The scripts": scripts,
        "--roster": roster,
        "--by-hand": by_hand,
        "--grades": grades,
        "--feedback": feedback,
    }
    paths = {what: _path(path, what) for what, path in given.items() if not isinstance(path, ProblemSet | None)}
    with precision():
        read_options(options, SOLVING + DOCUMENT)
        common = {option_name(name): value for name, value in options.items() if value is not None}
        settings = read_options({name: common.pop(name) for name in DOCUMENT if name in common}, DOCUMENT)
        if read_tolerance(tolerance):
            common["marking_tolerance"] = tolerance
        found = _set(problem_set, encoding)
        problems = read_problems(found, common, progress)
    inputs = Inputs(
        _path(scripts, "The scripts"),
        None if roster is None else _roster(roster, encoding, id_column),
        [] if by_hand is None else read_hand_marks(paths["--by-hand"], encoding),
        encoding,
    )
    outputs = Outputs(
        paths.pop("--grades", None), paths.pop("--feedback", None), feedback_format, tuple(paths.values())
    )
    return mark_class(found.head.title, problems, inputs, outputs, settings, progress)
