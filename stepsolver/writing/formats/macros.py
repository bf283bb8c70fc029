"""The macros of one file in templates/formats, which a user's file may replace."""

from functools import partial
from typing import Any

import jinja2
from jinja2.runtime import Macro


class Macros:
    """An override may be older than a macro or an argument. Ours stands in for the one, and the other is left out.

    So a new argument is always passed by name.
    """

    def __init__(self, environment: jinja2.Environment, name: str) -> None:
        self._environment, self._file = environment, f"formats/{name}.j2"
        self._module = environment.get_template(self._file).module

    def __getattr__(self, name: str) -> Any:
        module = self._module
        if not hasattr(module, name):
            module = self._environment.get_template(f"default/{self._file}").module
        found = getattr(module, name)
        self.__dict__[name] = partial(_call, found) if isinstance(found, Macro) else found
        return self.__dict__[name]


def _call(macro: Macro, *arguments: Any, **named: Any) -> str:
    known = named and {name: value for name, value in named.items() if name in macro.arguments}
    return str(macro(*arguments, **known))
