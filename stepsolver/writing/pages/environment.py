"""The Jinja environment: where templates are found, how values print, and how a mistake in one is reported."""

import traceback
from collections.abc import Callable, Iterable, Iterator, MutableMapping
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from jinja2.bccache import Bucket
from jinja2.runtime import Context

from ...algebra.polynomial import Polynomial
from ...errors import StepsolverError
from ...formulas.expression import Expr
from ...numbers.number import Number
from ...version import __version__
from ..blocks import Text, mark_paragraphs, placeholder
from ..figures.chart import Chart
from ..files import write_folder
from ..sentences import Passage, Scoped, Sentence
from .tables import Table

# Inside the package in a wheel; beside it in a checkout.
_PACKAGE = Path(__file__).parents[2]
TEMPLATES = next(folder for folder in (_PACKAGE / "templates", _PACKAGE.parent / "templates") if folder.is_dir())
_MATHS = (Number, Expr, Polynomial)


class _Cache(jinja2.FileSystemBytecodeCache):
    """Compiling takes longer than solving, but a cache that cannot be used is no reason to fail."""

    def load_bytecode(self, bucket: Bucket) -> None:
        try:
            super().load_bytecode(bucket)
        except Exception:
            # Unpickling a damaged file can raise anything.
            bucket.reset()

    def dump_bytecode(self, bucket: Bucket) -> None:
        with suppress(OSError):
            super().dump_bytecode(bucket)


class _Loader(jinja2.FileSystemLoader):
    def get_source(self, environment: jinja2.Environment, template: str) -> Any:
        source, *rest = super().get_source(environment, template)
        return source if template.startswith("formats/") else mark_paragraphs(source), *rest


@jinja2.pass_context
def _printed(context: Context, value: Any) -> Any:
    kind = type(value)
    if kind is str or kind is int:
        return value
    if kind is tuple or isinstance(value, _MATHS):
        return context["show"](value)
    if isinstance(value, Sentence | Passage | Scoped):
        return _worded(context, value)
    if isinstance(value, Table | Chart):
        context["objects"].append(value)
        return placeholder(len(context["objects"]) - 1)
    return value.sealed() if isinstance(value, Text) else value


def _worded(context: Context, value: object) -> object:
    """With each sentence in it put into words by its macro."""
    if isinstance(value, Scoped):
        return _worded(context.derived({**value.names, "modules": {}}), value.passage)
    if isinstance(value, Passage):
        return " ".join([str(_worded(context, part)) for part in value.parts])
    if not isinstance(value, Sentence):
        return [_worded(context, item) for item in value] if type(value) is list else value
    modules = context["modules"]
    if value.template not in modules:
        modules[value.template] = context.environment.get_template(value.template).make_module(context.parent, True)
    macro = getattr(modules[value.template], value.macro)
    return macro(**{name: _worded(context, field) for name, field in value.fields.items()}).strip()


_SETTINGS: dict[str, Any] = {
    "finalize": _printed,
    "trim_blocks": True,
    "lstrip_blocks": True,
    "keep_trailing_newline": True,
    "undefined": jinja2.StrictUndefined,
    "auto_reload": False,
    "cache_size": -1,
}


class _Context(Context):
    def call(self, function: Any, /, *args: Any, _loop_vars: Any = None, _block_vars: Any = None, **kwargs: Any) -> Any:
        # Nothing that our templates call asks for the context, and Jinja's look for that costs more than the call.
        return function(*args, **kwargs)


class _Environment(jinja2.Environment):
    """For our own templates only."""

    context_class = _Context
    # They never reach an item through a dot, so they need no fallback to one.
    getattr = staticmethod(getattr)  # type: ignore[assignment]

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        # Every include copies the globals, which is slow for Jinja's ChainMap.
        return self.globals


def _cache(kind: str) -> _Cache | None:
    """An entry is used only for the same file with the same text. Sandboxed code differs, so it is kept apart."""
    try:
        return _Cache(pattern=f"stepsolver-{__version__}-jinja-{jinja2.__version__}-{kind}-%s.cache")
    except (OSError, RuntimeError):
        return None


def _each(items: Iterable[object], macro: Callable[..., object], *more: object) -> list[object]:
    """`items | each(macro)` words every item."""
    return [macro(item, *more) for item in items]


def _with_filters(environment: jinja2.Environment) -> jinja2.Environment:
    environment.filters["each"] = _each
    return environment


@cache
def _ours() -> jinja2.Environment:
    return _with_filters(_Environment(loader=_Loader(TEMPLATES), bytecode_cache=_cache("own"), **_SETTINGS))


def environment(overrides: Path | None) -> jinja2.Environment:
    if overrides is None:
        return _ours()
    from .overrides import Sandbox

    if not overrides.is_dir():
        raise StepsolverError(f"--templates must be a folder, and {overrides} is none.")
    loaders = _Loader(overrides, encoding="utf-8-sig"), _Loader(TEMPLATES)
    return _with_filters(Sandbox(overrides, *loaders, bytecode_cache=_cache("sandboxed"), **_SETTINGS))


def is_overridden(templates: jinja2.Environment, name: str) -> bool:
    if templates is _ours():
        return False
    from .overrides import overriding_source

    return bool(overriding_source(templates, name)[0])


def copy_templates(folder: Path) -> int:
    copies = {folder / path.relative_to(TEMPLATES): path.read_bytes() for path in TEMPLATES.rglob("*.j2")}
    if taken := next((path for path in copies if path.exists()), None):
        raise StepsolverError(f"{taken} exists already, and would be lost. Choose a new folder.")
    write_folder(folder, copies)
    return len(copies)


@contextmanager
def blaming(overrides: Path | None) -> Iterator[None]:
    """Report a failure inside the user's templates with its file and line."""
    try:
        yield
    except StepsolverError:
        raise
    except Exception as error:
        if overrides is None:
            raise
        frames = [frame for frame in traceback.extract_tb(error.__traceback__) if frame.filename.endswith(".j2")]
        theirs = [frame for frame in frames if Path(frame.filename).resolve().is_relative_to(overrides.resolve())]
        places = [f"{frame.filename}, line {frame.lineno}" for frame in theirs or frames]
        place = places[-1] if places else f"a template of {overrides}"
        if isinstance(error, UnicodeDecodeError):
            raise StepsolverError(f"A template in {overrides} is not UTF-8 text. Save it as UTF-8.") from None
        cause = f"there is no template {error}" if isinstance(error, jinja2.TemplateNotFound) else str(error)
        message = f"Mistake in {place}: {cause.splitlines()[0] if cause else repr(error)}"
        if theirs and not isinstance(error, jinja2.TemplateSyntaxError):
            from .overrides import how_to_renew

            name = Path(theirs[-1].filename).resolve().relative_to(overrides.resolve()).as_posix()
            message = f"{message.rstrip('.')}. {how_to_renew(name)}"
        raise StepsolverError(message) from None
