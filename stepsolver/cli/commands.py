"""The commands and their options."""

import gc
import re
import warnings
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from .. import __version__
from ..errors import StepsolverError, StepsolverWarning, quoted, suggestion
from ..options import DOCUMENT, FIELD, FORMATS, GRADIENT, OUTPUT, SEARCHING, SOLVING, SPECS, flag
from . import streams

_EXAMPLES = """\b
Examples:
  stepsolve "x1-x2+2*x1**2+2*x1*x2+x2**2" --x0 0,0
  stepsolve "x^2 + 3y^2" --x0 6,3 -n 3 -o key.pdf
  stepsolve "100(y-x^2)^2 + (1-x)^2" --x0 -1.2,1 --method bfgs
  stepsolve "max 2xy + 2y - x^2 - 2y^2" --x0 0,0 --format latex

\b
Other commands, each with its own --help:
{commands}

Exit status: 0 for a worked solution, 1 if the method cannot go on, 2 for bad input."""
_GOALS = re.compile(r"(min|max)(imi[sz]e)?", re.IGNORECASE)


def _declared(names: Iterable[str]) -> list[click.Parameter]:
    """Values stay text here: one reader checks them for every way in."""
    options: list[click.Parameter] = []
    for name in names:
        spec = SPECS[name]
        metavar = spec.metavar or "|".join(spec.choices)
        kind: dict[str, Any] = {"is_flag": True} if spec.kind == "flag" else {"metavar": metavar}
        many = name in ("let", "symbols")
        options.append(click.Option([flag(name), *spec.aliases, name], help=spec.help, multiple=many, **kind))
    return options


def _option(*names: str, **settings: Any) -> click.Option:
    return click.Option(list(names), **settings)


_FORMULA = click.Argument(["f"], required=False, metavar="F")
_OUTPUT = _option("-o", "--output", metavar="FILE", help="Write to this file, in the format of its extension.")
_WRITING = [
    _option("-f", "--format", metavar="|".join(FORMATS), help="Default: text on a terminal, markdown in a pipe."),
    _OUTPUT,
]
_ENCODING = _option("--encoding", metavar="NAME", help="The encoding of a file that is not Unicode, such as cp1250.")


def _function(name: str) -> Any:
    function = getattr(import_module("stepsolver"), name)
    # The heavy imports are done, and need never be looked at by the collector.
    gc.freeze()
    gc.enable()
    return function


def _work(name: str, f: str | None, format: str | None, output: str | None, **options: Any) -> int:
    _protect(output, options.get("work"))
    report = _function(name)(streams.read_standard_input() if f == "-" else f, **_given(options))
    streams.emit(report, format, output)
    if getattr(report, "status", None) == "iteration-limit":
        streams.warn("The iteration limit was reached before the stopping rule was met. --max-iter raises it.")
    return 0 if report.ok else 1


def _key(set: str, split: str | None, format: str | None, output: str | None, **options: Any) -> int:
    if split and output:
        raise StepsolverError("--split writes a folder and -o a single file. Give one of them.")
    _protect(output, set)
    progress = streams.Progress()
    try:
        key = _function("key")(set, progress=progress, **_given(options))
        if split:
            key.split(split, format)
        else:
            streams.emit(key, format, output)
    finally:
        progress.clear()
    return 0


def _generate(format: str | None, output: str | None, **options: Any) -> int:
    _protect(output, options["roster"])
    problems = _function("generate")(**_given(options))
    if output in (None, "-"):
        streams.write_out(problems.render(format or "toml").encode())
    else:
        problems.save(output, format)
    return 0


def _templates(folder: str) -> int:
    from ..writing.environment import copy_templates

    streams.write_out(
        f"Copied {copy_templates(Path(folder))} templates. Delete those that you do not change.\n".encode()
    )
    return 0


def _given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, False, ())}


def _protect(output: str | None, source: str | None) -> None:
    if output and source and Path(output).exists() and Path(source).exists() and Path(output).samefile(source):
        raise StepsolverError(f"-o names {output}, which is also being read. Choose another name.")


def _commands() -> dict[str, tuple[str, Callable[..., int], Callable[[], list[click.Parameter]]]]:
    """Each command's summary, its action, and its parameters, which are built only for the one that runs."""

    def formula(name: str, summary: str, options: Sequence[str], *more: click.Parameter) -> Any:
        return summary, partial(_work, name), lambda: [_FORMULA, *more, *_declared(options), *_WRITING]

    work = _option("--work", metavar="FILE", help="The hand work, one quantity a line.")
    return {
        "solve": formula("solve", "Work a descent on the function F, step by step.", SOLVING + OUTPUT),
        "search": formula("search", "Golden section or a parabola on F of one variable.", SEARCHING + OUTPUT),
        "gradient": formula("gradient", "The gradient of F at a point, and its properties.", GRADIENT + DOCUMENT),
        "field": formula("field", "Grad and Laplacian of F, or div and curl of three components.", FIELD + DOCUMENT),
        "key": (
            "Solutions, answers or questions for a problem set.",
            _key,
            lambda: [
                click.Argument(["set"]),
                _option("--part", metavar="solutions|answers|questions", help="What to write. Default: solutions."),
                _option("--split", metavar="DIR", help="Write one file for each problem into this folder."),
                _ENCODING,
                *_declared(
                    name for name in SOLVING + OUTPUT if name not in ("x0", "matrix", "linear", "constant", "plot_file")
                ),
                *_WRITING,
            ],
        ),
        "generate": (
            "A set of different quadratics that can be done by hand.",
            _generate,
            lambda: [
                _option("--count", metavar="N", help="How many problems."),
                _option("--roster", metavar="CSV", help="In place of --count: one problem for each student."),
                _option("--seed", metavar="S", help="The same seed gives the same set. Default: 0."),
                _option("-n", "--iterations", metavar="N", help="Default: 3, or as many as the method can take."),
                _option("--variables", metavar="2|3", help="Default: 2."),
                _option("--max-denominator", metavar="D", help="In any step or point. Default: 30."),
                _option("--title", metavar="TEXT", help="The title of the set."),
                _ENCODING,
                *_declared(("method", "maximize")),
                _option("-f", "--format", metavar="toml|csv|json", help="Default: from -o, else toml."),
                _OUTPUT,
            ],
        ),
        "check": formula("check", "Mark hand work, with follow-through.", SOLVING + DOCUMENT, work, _ENCODING),
        "templates": (
            "Copy our templates into FOLDER, as a start for your own.",
            _templates,
            lambda: [click.Argument(["folder"])],
        ),
    }


def _separated(arguments: Sequence[str], parameters: Sequence[click.Parameter]) -> list[str]:
    """The options, then "--" and the rest, so that a formula may begin with a minus sign."""
    options = [parameter for parameter in parameters if isinstance(parameter, click.Option)]
    takes_value = {name: not option.is_flag for option in options for name in option.opts} | {"-h": False}
    attached = re.compile(rf"--[A-Za-z][\w-]+(=.*)?|-n=?\d+|-f({'|'.join(FORMATS)})|-o.+\.[A-Za-z]+", re.DOTALL)
    named: list[str] = []
    rest: list[str] = []
    words = iter(arguments)
    for word in words:
        if word == "--":
            rest += words
        elif takes_value.get(word):
            value = next(words, None)
            if value is None or value in takes_value:
                raise StepsolverError(f"{word} needs a value.")
            named += [word, value]
        elif word in takes_value or attached.fullmatch(word):
            named.append(word.replace("-n=", "-n"))
        elif f"-{word}" in takes_value and len(word) > 2 and rest:
            raise StepsolverError(f"The option {word} takes two dashes: -{word}.")
        else:
            rest.append(word)
    if len(rest) == 2 and _GOALS.fullmatch(rest[0]):
        rest = [" ".join(rest)]
    room = len(parameters) - len(options)
    unknown = any(word.startswith("--") and word.split("=")[0] not in (*takes_value, "--help") for word in named[::-1])
    if len(rest) > room and not unknown:
        hint = suggestion(rest[0], _commands()) or " Put quotes round a formula or a point that holds spaces."
        raise StepsolverError(f"{quoted(rest[room])} is one argument too many.{hint}")
    return [*named, "--", *rest]


def dispatch(arguments: Sequence[str]) -> int:
    commands = _commands()
    named = bool(arguments) and arguments[0] in commands
    name = arguments[0] if named else "solve"
    summary, action, build = commands[name]
    listing = "\n".join(f"  {other:10} {text}" for other, (text, _, _) in commands.items() if other != "solve")
    command = click.Command(
        name,
        callback=action,
        params=build(),
        help=summary,
        epilog=_EXAMPLES.format(commands=listing) if name == "solve" else None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    click.version_option(__version__, message="stepsolver %(version)s")(command)
    words = _separated(["--help"] if list(arguments) in ([], ["help"]) else arguments[named:], command.params)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", StepsolverWarning)
            warnings.showwarning = lambda message, *_, **__: streams.warn(str(message))
            with command.make_context(f"stepsolve {name}" if named else "stepsolve", words) as context:
                return int(command.invoke(context))
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        raise StepsolverError(error.format_message()) from None
