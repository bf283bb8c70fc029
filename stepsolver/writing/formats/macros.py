"""The macros of one file in templates/formats, which a user's file may replace."""

from functools import partial
from typing import Any

import jinja2
from jinja2.runtime import Macro


class Macros:
    """An override may be older than an argument, which is then left out. So a new argument is passed by name."""

    def __init__(self, environment: jinja2.Environment, name: str) -> None:
        self._module = environment.get_template(f"formats/{name}.j2").module

    def __getattr__(self, name: str) -> Any:
        found = getattr(self._module, name)
        self.__dict__[name] = partial(_call, found) if isinstance(found, Macro) else found
        return self.__dict__[name]


def _call(macro: Macro, *arguments: Any, **named: Any) -> str:
    known = named and {name: value for name, value in named.items() if name in macro.arguments}
    return str(macro(*arguments, **known))
