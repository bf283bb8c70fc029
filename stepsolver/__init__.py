"""Worked solutions for optimisation courses. The names in __all__ are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import StepsolverError, StepsolverWarning
from .tasks import TASKS
from .version import __version__ as __version__

if TYPE_CHECKING:
    from .classroom.api import check, generate, key, mark
    from .tasks.dual import dual
    from .tasks.extrema import extrema
    from .tasks.field import field
    from .tasks.gradient import gradient
    from .tasks.hessian import hessian
    from .tasks.penalty import penalty
    from .tasks.search import search
    from .tasks.simplex import simplex
    from .tasks.solve import Solution, solve

__all__ = [
    "Solution",
    "StepsolverError",
    "StepsolverWarning",
    "check",
    "dual",
    "extrema",
    "field",
    "generate",
    "gradient",
    "hessian",
    "key",
    "mark",
    "penalty",
    "search",
    "simplex",
    "solve",
]
_HOMES = {
    **{name: f".tasks.{name}" for name in TASKS},
    "Solution": ".tasks.solve",
    **dict.fromkeys(("key", "generate", "check", "mark"), ".classroom.api"),
}


def __getattr__(name: str) -> Any:
    # Imported on first use, so that --help and --version do not wait for SymPy.
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_HOMES[name], __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
