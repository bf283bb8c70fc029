"""The classroom's commands."""

from pathlib import Path
from typing import Any

import click

from ..classroom import GENERATED_METHODS
from ..errors import StepsolverError
from ..options import DOCUMENT, FORMATS, OUTPUT
from ..reading.specs import SOLVING, SPECS, TOLERANCE
from . import streams
from .parameters import FORMULA, Command, Option, declared, given, protect, public_function, writing

_ENCODING = Option("--encoding", metavar="NAME", help="The encoding of a file that is not Unicode, such as cp1250.")
_ID_COLUMN = Option("--id-column", metavar="NAME", help="The heading or the number of the roster's column of ids.")
_TOLERANCE = Option("--tolerance", metavar=TOLERANCE.metavar, help=TOLERANCE.help)
# Each problem of a set has these for itself.
_OWN = ("x0", "matrix", "linear", "constant", "plot_file")


def _key(set: str, split: str | None, format: str | None, output: str | None, **options: Any) -> int:
    if split and output:
        raise StepsolverError("--split writes a folder and -o a single file. Give one of them.")
    protect(output, set)
    progress = streams.Progress()
    try:
        key = public_function("key")(set, progress=progress, **given(options))
        if split:
            key.split(split, format)
        else:
            streams.emit(key, format, output)
    finally:
        progress.clear()
    return 0


def _generate(format: str | None, output: str | None, **options: Any) -> int:
    protect(output, options["roster"])
    problems = public_function("generate")(**given(options))
    if output in (None, "-"):
        streams.write_out(problems.render(format or "toml").encode())
    else:
        problems.save(output, format)
    return 0


def _check(f: str | None, format: str | None, output: str | None, **options: Any) -> int:
    protect(output, options["work"])
    report = public_function("check")(streams.formula(f), **given(options))
    streams.emit(report, format, output)
    if report._warning:
        streams.warn(report._warning)
    return 0 if report.ok else 1


def _mark(set: str, scripts: str, format: str | None, output: str | None, **options: Any) -> int:
    for source in (set, scripts, options["roster"], options["by_hand"]):
        protect(output, source)
    for name in ("grades", "feedback"):
        if output and options[name] and Path(output).resolve() == Path(options[name]).resolve():
            raise StepsolverError(f"-o and --{name} name the same file. Choose another name for one.")
    progress = streams.Progress()
    try:
        report = public_function("mark")(set, scripts, progress=progress, **given(options))
    finally:
        progress.clear()
    streams.emit(report, format, output)
    if report._warning and (output or format == "json"):
        streams.warn(report._warning)
    return 0


COMMANDS = {
    "key": Command(
        "Solutions, answers, questions or an answer form for a problem set.",
        _key,
        lambda: [
            click.Argument(["set"]),
            Option(
                "--part", metavar="solutions|answers|questions|form|practice", help="What to write. Default: solutions."
            ),
            Option("--split", metavar="DIR", help="Write one file for each student, or problem, into this folder."),
            _ENCODING,
            *writing((*FORMATS, "moodle")),
            *declared({name: SPECS[name] for name in SOLVING + OUTPUT if name not in _OWN}),
        ],
    ),
    "generate": Command(
        "A set of different quadratics that can be done by hand.",
        _generate,
        lambda: [
            Option("--count", metavar="N", help="How many problems."),
            Option("--roster", metavar="FILE", help="In place of --count: a class list, in CSV or .xlsx."),
            _ID_COLUMN,
            Option("--per-student", metavar="N", help="How many problems each student gets. Default: 1."),
            Option("--even", is_flag=True, help="Problems of like difficulty."),
            Option("--seed", metavar="S", help="The same seed gives the same set. Default: 0."),
            Option("-n", "--iterations", metavar="N", help="Default: 3, or as many as the method can take."),
            Option("--variables", metavar="2|3", help="Default: 2."),
            Option("--max-denominator", metavar="D", help="In any step or point. Default: 30."),
            Option("--title", metavar="TEXT", help="The title of the set."),
            _ENCODING,
            *declared({"method": SPECS["method"]._replace(choices=GENERATED_METHODS), "maximize": SPECS["maximize"]}),
            *writing(("toml", "csv", "json"), "from -o, else toml"),
        ],
    ),
    "check": Command(
        "Mark hand work, with follow-through.",
        _check,
        lambda: [
            FORMULA,
            Option("--work", metavar="FILE", help="The hand work, as text, Markdown, LaTeX, HTML or .docx."),
            _TOLERANCE,
            _ENCODING,
            *writing(),
            *declared({name: SPECS[name] for name in SOLVING + DOCUMENT}),
        ],
    ),
    "mark": Command(
        "Mark a folder or zip of a class's SCRIPTS against the SET.",
        _mark,
        lambda: [
            click.Argument(["set"]),
            click.Argument(["scripts"]),
            Option("--grades", metavar="CSV", help="Write the scores for a gradebook, or add them to this file."),
            Option("--by-hand", metavar="CSV", help="Your own marks: id and score, and perhaps problem and comment."),
            _TOLERANCE,
            Option("--feedback", metavar="DIR|ZIP", help="Write each student's feedback into this folder or zip."),
            Option("--feedback-format", metavar="FORMAT", help="Default: html; text without the documents extra."),
            Option("--roster", metavar="FILE", help="The class list, for names and the platform's ids."),
            _ID_COLUMN,
            _ENCODING,
            *writing(),
            *declared({name: SPECS[name] for name in SOLVING + DOCUMENT if name not in _OWN}),
        ],
    ),
}
