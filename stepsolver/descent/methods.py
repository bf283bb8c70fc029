"""The tables of direction rules and line searches, and what each declares of itself.

A rule is a file in directions/ with a `DECLARATION` and `propose(problem, point, previous)`. A search is a file in
searches/ with a `DECLARATION` and `search(line, problem)`. Other files ask for their traits, never for their names.
"""

import ast
from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any, Literal, NamedTuple

from ..options import Spec

# Each by its name on the command line, which is also that of its template and, with _ for -, of its file.
_METHODS = (
    "steepest",
    "cg",
    "newton",
    "dfp",
    "bfgs",
    "sr1",
    "coordinate",
    "powell",
    "hooke-jeeves",
    "marquardt",
    "momentum",
    "adam",
    "sgd",
)
_SEARCHES = (
    "exact",
    "golden",
    "fibonacci",
    "dichotomous",
    "halving",
    "bisection",
    "secant",
    "parabola",
    "armijo",
    "wolfe",
    "fixed",
    "newton",
    "safeguarded",
    "none",
)


class Method(NamedTuple):
    """`spellings` is a pattern for what people call it. `label` is its name in a menu, where that is not its own."""

    spellings: str = ""
    label: str = ""
    options: Mapping[str, Spec] = {}
    # The one of these whose choices also name the method, as Polak-Ribière does.
    variants: str = ""
    # Shared options that have no part in it, each with the message that says why, or "" for the usual one.
    refuses: Mapping[str, str] = {}
    # The line searches that it can go with, if not all. The first is its default.
    searches: tuple[str, ...] = ()
    # If it takes a fixed step by default: that step. It then goes wherever its rule leads, with no restart.
    fixed_step: str = ""
    # What it carries from one iteration to the next.
    memory: Literal["", "axis", "base", "beta", "damping", "directions", "matrix", "moments", "term", "velocity"] = ""
    # Its direction is −∇f; is −H⁻¹∇f; needs H; leads downhill in any case; holds square roots.
    is_steepest: bool = False
    is_newton: bool = False
    uses_hessian: bool = False
    always_downhill: bool = False
    takes_roots: bool = False
    # It only compares values of f, with a step for each variable; a restart resets its matrix too.
    is_direct: bool = False
    resets_matrix: bool = False
    # `generate` makes problems for it.
    generated: bool = False
    # Its name in a sentence, if `check` cannot follow it through a typed script.
    unmarked: str = ""

    @property
    def usual_search(self) -> str:
        if self.searches:
            return self.searches[0]
        return "fixed" if self.fixed_step else "exact"

    @property
    def coasts(self) -> bool:
        """Whether the earlier gradients carry it on through a stationary point."""
        return self.memory in ("moments", "velocity")


class LineSearch(NamedTuple):
    """`options` are its own. `uses` names the shared ones, and those of other searches, that it reads too."""

    spellings: str = ""
    options: Mapping[str, Spec] = {}
    uses: tuple[str, ...] = ()
    # The default of --step, where that is not 1.
    first_step: str = ""
    # It is offered as --line-search in a descent, and in the search command. If in neither, a method brings it.
    in_descents: bool = True
    in_one_variable: bool = False
    # It solves φ′ = 0; takes --step as it is; narrows an interval; needs φ′(0) to start; needs --x0.
    is_exact: bool = False
    is_fixed: bool = False
    narrows: bool = False
    uses_slope: bool = False
    needs_start: bool = False

    @property
    def is_offered(self) -> bool:
        return self.in_descents or self.in_one_variable

    def takes(self, option: str) -> bool:
        return option in self.options or option in self.uses

    @property
    def is_numerical(self) -> bool:
        """Whether it approximates a minimum, so that its step has no short exact value."""
        return self.takes("accuracy")


def _declaration(folder: str, name: str) -> Any:
    """Read from the file's text, since importing it would load SymPy, which --help must not wait for."""
    source = (Path(__file__).parent / folder / f"{name.replace('-', '_')}.py").read_text(encoding="utf-8")
    statement = source.partition("\nDECLARATION = ")[2].partition("\n\n")[0]
    return _literal(ast.parse(statement, mode="eval").body)


def _literal(node: ast.expr | None) -> Any:
    """A declaration holds only literals and calls of Method, LineSearch and Spec."""
    match node:
        case ast.Call(ast.Name(kind), arguments, keywords):
            named = {str(keyword.arg): _literal(keyword.value) for keyword in keywords}
            return {"Method": Method, "LineSearch": LineSearch, "Spec": Spec}[kind](*map(_literal, arguments), **named)
        case ast.Dict(keys, values):
            return dict(zip(map(_literal, keys), map(_literal, values), strict=True))
    return node and ast.literal_eval(node)


METHODS: dict[str, Method] = {name: _declaration("directions", name) for name in _METHODS}
SEARCHES: dict[str, LineSearch] = {name: _declaration("searches", name) for name in _SEARCHES}


@cache
def code_of(folder: Literal["directions", "searches"], name: str) -> ModuleType:
    return import_module(f"{__package__}.{folder}.{name.replace('-', '_')}")
