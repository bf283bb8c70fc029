"""From the words of a command line to the command that they name."""

import re
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..errors import StepsolverError, StepsolverWarning, quoted, suggestion
from ..options import FORMATS, flag
from ..reading.specs import SPECS
from ..tasks import TASKS, Task
from ..version import __version__
from . import classroom, serve, streams
from .parameters import FORMULA, Command, GroupedCommand, declared, given, public_function, writing

_OVERVIEW = """Write a worked solution. With no command, work a descent on the function F.

\b
Commands, each with its own --help:
{commands}

\b
Examples:
  stepsolve "x1-x2+2*x1**2+2*x1*x2+x2**2" --x0 0,0
  stepsolve "100(y-x^2)^2 + (1-x)^2" --x0 -1.2,1 --method bfgs -n 3 -o key.pdf
  stepsolve extrema "min x^2 + y^2 s.t. x + y >= 2" --format latex
  stepsolve simplex "max 3x + 2y s.t. x + y <= 4, x <= 3, x, y >= 0"

The options below are those of a descent."""
_EXIT_STATUS = "Exit status: 0 for a worked solution, 1 if the method cannot go on, 2 for bad input."
_GOALS = re.compile(r"(min|max)(imi[sz]e)?", re.IGNORECASE)


def _work(name: str, f: str | None, format: str | None, output: str | None, **options: Any) -> int:
    report = public_function(name)(streams.formula(f), **given(options))
    streams.emit(report, format, output)
    if report._warning:
        streams.warn(report._warning)
    return 0 if report.ok else 1


def _templates(folder: str) -> int:
    from ..writing.pages.environment import copy_templates

    streams.write_out(
        f"Copied {copy_templates(Path(folder))} templates. Delete those that you do not change.\n".encode()
    )
    return 0


def _task(task: Task) -> Command:
    return Command(task.summary, partial(_work, task.name), lambda: [FORMULA, *writing(), *declared(task.specs)])


_COMMANDS = {
    **{name: _task(task) for name, task in TASKS.items()},
    **classroom.COMMANDS,
    "serve": serve.COMMAND,
    "templates": Command(
        "Copy our templates into FOLDER, as a start for your own.", _templates, lambda: [click.Argument(["folder"])]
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
        hint = suggestion(rest[0], _COMMANDS) or " Put quotes round a formula or a point that holds spaces."
        raise StepsolverError(f"{quoted(rest[room])} is one argument too many.{hint}")
    return [*named, "--", *rest]


def dispatch(arguments: Sequence[str]) -> int:
    named = bool(arguments) and arguments[0] in _COMMANDS
    name = arguments[0] if named else "solve"
    summary, action, build = _COMMANDS[name]
    listing = "\n".join(f"  {other:9} {text}" for other, (text, _, _) in _COMMANDS.items())
    command = GroupedCommand(
        name,
        callback=action,
        params=build(),
        help=summary if named else _OVERVIEW.format(commands=listing),
        epilog=_EXIT_STATUS if name in TASKS else None,
        options_metavar="[OPTIONS]" if named else "[COMMAND] [OPTIONS]",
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
    except click.NoSuchOption as error:
        if name in TASKS and error.option_name in map(flag, SPECS):
            advice = f"See stepsolve {name} --help."
            if (name, error.option_name) == ("search", "--method"):
                advice = "Choose the search with --line-search, as in --line-search fibonacci."
            raise StepsolverError(f"{error.option_name} is no option of {name}. {advice}") from None
        raise StepsolverError(error.format_message()) from None
    except click.ClickException as error:
        raise StepsolverError(error.format_message()) from None
