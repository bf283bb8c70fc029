"""Mark a class: read the files, mark each paper, and write the grades and the feedback."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from ...errors import StepsolverError, StepsolverWarning
from ...options import Options
from ...reading.settings import default_options
from ...tasks.report import Report
from ...writing import output
from ...writing.files import write_files, write_folder
from ..boxes import may_have_boxes
from ..problems import Numbered, Progress
from ..reading.hand_marks import HandMark
from ..reading.roster import Roster, read_roster
from .by_hand import with_hand_marks
from .classmates import Classmates
from .enrolment import enrolled, handed_in
from .exercises import Solved, exercises
from .feedback import feedback_files, is_zip, standing
from .gradebooks import is_worksheet
from .grades import earlier_grades, grades_for, some
from .papers import marked
from .register import Register
from .submissions import submissions
from .summary import SummarySource


class Outputs(NamedTuple):
    """`inputs` are the files being read, which nothing may replace."""

    grades: Path | None
    feedback: Path | None
    feedback_format: str | None
    inputs: tuple[Path, ...]

    def checked(self, options: Options) -> str:
        """The format of the feedback, once it is seen that the files can be written."""
        for flag, path in (("--grades", self.grades), ("--feedback", self.feedback)):
            if path and path.exists() and any(source.exists() and path.samefile(source) for source in self.inputs):
                raise StepsolverError(f"{flag} names {path}, which is also being read. Choose another name.")
        if self.grades and self.feedback and self.grades.resolve() == self.feedback.resolve():
            raise StepsolverError("--grades and --feedback name the same file. Choose another name for one.")
        if self.grades and self.grades.suffix.lower() in (".xlsx", ".xls", ".ods"):
            raise StepsolverError(f"--grades writes CSV. Name the file {self.grades.stem}.csv.")
        default = "html" if find_spec("pypandoc") and find_spec("matplotlib") else "text"
        return output.choose_format(self.feedback_format, None, options, default)


class Inputs(NamedTuple):
    scripts: Path
    roster: Roster | None
    by_hand: Sequence[HandMark]
    encoding: str | None


def mark_class(
    title: str, problems: Sequence[Numbered], inputs: Inputs, outputs: Outputs, options: Options, progress: Progress
) -> Report:
    if not (inputs.by_hand or any(may_have_boxes(part) for problem in problems for part in problem.parts)):
        raise StepsolverError("The set has only fields and problems with kept letters, which a person must mark.")
    plain = replace(default_options(), templates=options.templates)
    format, roster = outputs.checked(plain), inputs.roster or _earlier_worksheet(outputs.grades)
    with submissions(inputs.scripts, [*outputs.inputs, *filter(None, outputs[:2])]) as files:
        pairs = enrolled(problems, roster, files, [mark.id for mark in inputs.by_hand])
        register, known = Register([student for student, _ in pairs]), dict[int, Solved]()
        papers = [exercises(paper, known) for _, paper in pairs]
        classmates, results = Classmates(register, papers), []
        own, strays = handed_in(register, files)
        for student, paper, sent in zip(register.students, papers, own, strict=True):
            results.append(marked(student, paper, sent, classmates, inputs.encoding))
            progress("Marking script", len(results), len(pairs))
    results = with_hand_marks(results, register, inputs.by_hand)

    grades = grades_for(outputs.grades, title, results, roster) if outputs.grades else None
    written = dict(grades.files) if grades else {}
    notes = list(grades.warnings) if grades else []
    if partial := [result.student.title for result in results if result.lacks_its_script]:
        notes.append(
            f"This run has no script to go with the rows of --by-hand for {some(partial)}. They cover only part of the "
            "paper, so they change no earlier score. Give those scripts again to have the marks added up."
        )
    if outputs.feedback:
        stay = standing(results, grades.settled if grades else (), outputs.feedback, format)
        written |= feedback_files(title, results, stay, register, outputs.feedback, format, plain, progress)
        if stay:
            notes.append(
                f"No new feedback was written for {some([x.student.title for x in stay])}; any earlier page stays."
            )
    if outputs.feedback and not is_zip(outputs.feedback):
        write_folder(outputs.feedback, written)
    else:
        write_files(written)
    for note in notes:
        warnings.warn(note, StepsolverWarning, stacklevel=3)
    counts = {
        "students with no script": sum(not result.is_present for result in results),
        "scripts that need a look": sum(bool(result.queries) for result in results),
        "scripts with parts left to mark": sum(bool(result.left) and not result.queries for result in results),
        "files that match no one": len(strays),
    }
    listed = "; ".join(f"{what}: {count}" for what, count in counts.items() if count)
    return Report(
        SummarySource(title, results, strays, grades), options, warning=listed and f"See the summary for {listed}."
    )


def _earlier_worksheet(grades: Path | None) -> Roster | None:
    """A worksheet that we filled in before lists the class as well as the first one did."""
    if grades is None or not is_worksheet(earlier_grades(grades)[0]):
        return None
    with warnings.catch_warnings(action="ignore", category=StepsolverWarning):
        return read_roster(grades)
