"""What the commands are made of: their parameters, in titled groups, and the way to the function behind each."""

import gc
from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import click

from ..errors import StepsolverError
from ..options import FORMATS, Spec, flag
from ..reading.specs import GROUPS

DOCUMENT_GROUP = "The document"
_GROUP_OF = {name: title for title, names in GROUPS.items() for name in names}


class Command(NamedTuple):
    summary: str
    action: Callable[..., int]
    # Built only for the command that runs.
    parameters: Callable[[], list[click.Parameter]]


class Option(click.Option):
    def __init__(self, *names: str, group: str = "Options", **settings: Any) -> None:
        super().__init__(list(names), **settings)
        self.group = group


class GroupedCommand(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {title: [] for title in ("Options", *GROUPS)}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (row := parameter.get_help_record(ctx)):
                groups.setdefault(parameter.group if isinstance(parameter, Option) else "Help", []).append(row)
        for title, rows in groups.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)


def declared(specs: Mapping[str, Spec]) -> list[click.Parameter]:
    """Values stay text here: one reader checks them for every way in."""
    options: list[click.Parameter] = []
    for name, spec in specs.items():
        metavar = spec.metavar or "|".join(spec.choices)
        kind: dict[str, Any] = {"is_flag": True} if spec.kind == "flag" else {"metavar": metavar}
        names = (flag(name), *spec.aliases, name)
        options.append(Option(*names, group=_GROUP_OF[name], help=spec.help, multiple=spec.repeatable, **kind))
    return options


def writing(
    formats: Sequence[str] = FORMATS, default: str = "text on a terminal, markdown in a pipe"
) -> list[click.Parameter]:
    to_file = "Write to this file, in the format of its extension."
    return [
        Option("-f", "--format", group=DOCUMENT_GROUP, metavar="|".join(formats), help=f"Default: {default}."),
        Option("-o", "--output", group=DOCUMENT_GROUP, metavar="FILE", help=to_file),
    ]


FORMULA = click.Argument(["f"], required=False, metavar="F")


def public_function(name: str) -> Any:
    function = getattr(import_module("stepsolver"), name)
    # The heavy imports are done, and need never be looked at by the collector.
    gc.freeze()
    gc.enable()
    return function


def given(options: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value not in (None, False, ())}


def protect(output: str | None, source: str | None) -> None:
    if output and source and Path(output).exists() and Path(source).exists() and Path(output).samefile(source):
        raise StepsolverError(f"-o names {output}, which is also being read. Choose another name.")
