"""Templates from --templates, which may have been copied from an earlier release. All that those rely on is here."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from operator import attrgetter
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import jinja2
from jinja2 import meta
from jinja2.sandbox import SandboxedEnvironment

from ...algebra.linear import Definiteness, definiteness
from ...algebra.roots import Root
from ...descent.conclusion import Conclusion
from ...descent.findings import nature
from ...errors import StepsolverError
from ..blocks import Maths, Spans
from ..figures.chart import Chart
from .tables import Table

_SOLVE = "analysis answer conclusion direction findings iteration letters pattern problem scaling setup shortened"
_SHARED = "data figure function line pieces point reading words"
# The earlier name of each template or folder that has moved, with today's.
ALIASES = {
    **{f"{name}.j2": f"solve/{name}.j2" for name in (*_SOLVE.split(), "solution", "summary")},
    **{f"{name}.j2": f"shared/{name}.j2" for name in _SHARED.split()},
    **{f"{task}.j2": f"{task}/page.j2" for task in ("extrema", "field", "gradient", "hessian", "search")},
    **{f"questions/{task}.j2": f"{task}/question.j2" for task in ("field", "gradient", "search")},
    "directions/": "solve/directions/",
    "styles/": "solve/styles/",
    "searches/": "shared/searches/",
}
# With these, the templates of extrema and hessian once made their own decisions, which could now come out wrong.
_WITHDRAWN = {"m", "kind", "program", "found", "L", "study", "expansion", "goals", "at", "compact"}
_FIRST_DOUBTS = "file nothing unread picture unnamed encoding several undivided unset zero".split()  # noqa: SIM905
_MATHS = re.compile(r"(?<!\\)(\$\$?)([^$]+)\1")
_F = re.compile(r"(?<![\\A-Za-z_])(?<!_\{)f(?![A-Za-z])")


def _last_hessian(conclusion: Conclusion) -> Definiteness | None:
    with suppress(ArithmeticError):
        return definiteness(conclusion.run.problem.objective.hessian(conclusion.run.last.x))
    return None


def _stationary(conclusion: Conclusion) -> object:
    return getattr(conclusion.finding, "where", SimpleNamespace(x=None)) if conclusion.is_of_a_quadratic else None


def _eigenvalues(conclusion: Conclusion) -> list[Root]:
    hessian = _last_hessian(conclusion)
    return list(map(Root, hessian.eigenvalues)) if hessian and not hessian.definite and len(hessian.matrix) <= 6 else []


def _is_premature(conclusion: Conclusion) -> bool:
    first, last, options = conclusion.run.first.norm, conclusion.run.last.norm, conclusion.run.problem.options
    return (
        options.stop != "gradient" and conclusion.kind == "inconclusive" and bool(first and last and last * 2 > first)
    )


# What records once had, by their class's name and its own.
_ATTRIBUTES: dict[str, Callable[[Any], object]] = {
    **{f"{record}.form": lambda _: None for record in ("Root", "Search", "StationaryStep", "ScanWorking")},
    "Iteration.reached_form": lambda _: None,
    "Narrowing.sections": attrgetter("rounds"),
    "Conjugation.new_square": attrgetter("top"),
    "Conjugation.old_square": attrgetter("bottom"),
    "Condition.value": attrgetter("expr"),
    "Proviso.value": attrgetter("condition.expr"),
    "Proviso.signs": attrgetter("condition.signs"),
    "Definiteness.shape": lambda hessian: hessian,
    "Definiteness.kind": nature,
    "Conclusion.definiteness": _last_hessian,
    "Conclusion.hessian": lambda conclusion: getattr(_last_hessian(conclusion), "matrix", None),
    "Conclusion.eigenvalues": _eigenvalues,
    "Conclusion.stationary": _stationary,
    "Conclusion.premature": _is_premature,
}


def current_name(name: str) -> str:
    folder, slash, rest = name.partition("/")
    return ALIASES.get(name) or ALIASES.get(folder + slash, folder + slash) + rest


class _Overriding(jinja2.BaseLoader):
    """The user's file of a name, old or new, and else ours. Ours is also there as default/NAME."""

    def __init__(self, theirs: jinja2.BaseLoader, ours: jinja2.BaseLoader) -> None:
        self._theirs, self._ours = theirs, ours
        # Of two files for one template, the one with today's name is used.
        names = sorted(theirs.list_templates(), key=lambda name: current_name(name) == name)
        self.replaced = {current_name(name): name for name in names}

    def get_source(self, environment: jinja2.Environment, template: str) -> tuple[str, str | None, Any]:
        name = current_name(template.removeprefix("default/"))
        if template.startswith("default/") or name not in self.replaced:
            return self._ours.get_source(environment, name)
        source, path, is_fresh = self._theirs.get_source(environment, self.replaced[name])
        if name.startswith(("extrema/", "hessian/")):
            used = meta.find_undeclared_variables(environment.parse(source, name, path))
            if used & _WITHDRAWN:
                raise StepsolverError(f"{path} uses `{min(used & _WITHDRAWN)}`, which is gone. {how_to_renew(name)}")
        return source, path, is_fresh


class _Module:
    """The macros and values of a template, with ours for any that it lacks."""

    def __init__(self, theirs: object, ours: Callable[[], object]) -> None:
        self._theirs, self._ours = theirs, cache(ours)

    def __getattr__(self, name: str) -> object:
        return getattr(self._theirs if hasattr(self._theirs, name) else self._ours(), name)


class _Template(jinja2.Template):
    def make_module(self, *arguments: Any, **named: Any) -> Any:
        module, loader = super().make_module(*arguments, **named), self.environment.loader
        if not (isinstance(loader, _Overriding) and current_name(str(self.name)) in loader.replaced):
            return module
        both = _Module(
            module, lambda: self.environment.get_template(f"default/{self.name}").make_module(*arguments, **named)
        )
        if self.name == "classroom/doubts.j2" and not hasattr(module, "unaccounted"):
            # That copy would word any later reason as it does the last one that it knows.
            ours: Any = both.unaccounted
            theirs: Any = both.doubt
            return SimpleNamespace(doubt=lambda query: theirs(query) if query.doubt in _FIRST_DOUBTS else ours(query))
        return both


class Sandbox(SandboxedEnvironment):
    template_class = _Template

    def __init__(self, folder: Path, theirs: jinja2.BaseLoader, ours: jinja2.BaseLoader, **settings: Any) -> None:
        loader = _Overriding(theirs, ours)
        if not set(loader.replaced) & set(ours.list_templates()):
            raise StepsolverError(
                f"No file in {folder} has the name of a template. `stepsolve templates DIR` copies ours out as a start."
            )
        super().__init__(loader=loader, **settings)

    def getattr(self, obj: object, attribute: str) -> Any:
        former = _ATTRIBUTES.get(f"{type(obj).__name__}.{attribute}")
        return former(obj) if former else super().getattr(obj, attribute)

    def getitem(self, obj: object, argument: Any) -> Any:
        former = _ATTRIBUTES.get(f"{type(obj).__name__}.{argument}") if isinstance(argument, str) else None
        return former(obj) if former else super().getitem(obj, argument)


def overriding_source(environment: jinja2.Environment, name: str) -> tuple[str, str | None]:
    """The text and the path of the user's file for a template. The text is empty if there is none."""
    loader = environment.loader
    if isinstance(loader, _Overriding) and name in loader.replaced:
        return loader.get_source(environment, name)[:2]
    return "", None


def how_to_renew(name: str) -> str:
    return f"If it is from an earlier release, copy {current_name(name)} afresh with `stepsolve templates DIR`."


def with_function_named(name: str, text: str, objects: list[Table | Chart]) -> tuple[str, list[Table | Chart]]:
    """An older override writes f where ours write {{ f }}. This puts the function's own name into its maths."""

    def tex(source: str) -> str:
        return _F.sub(lambda f: f"{{{name}}}" if "_" in name and source[f.end() :][:1] == "_" else name, source)

    def spans(source: Spans) -> Spans:
        return tuple(Maths(tex(span)) if isinstance(span, Maths) else span for span in source)

    def renamed(block: Table | Chart) -> Table | Chart:
        if isinstance(block, Chart):
            return block._replace(caption=spans(block.caption))
        return Table(tuple(c._replace(header=spans(c.header), cells=tuple(map(spans, c.cells))) for c in block.columns))

    return _MATHS.sub(lambda match: match[1] + tex(match[2]) + match[1], text), list(map(renamed, objects))
