"""Worked solutions for optimisation courses. The names in __all__ are the whole public interface."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import StepsolverError

if TYPE_CHECKING:
    from .api import field, gradient, search, solve
    from .classroom.api import check, generate, key
    from .results import Solution

__version__ = "0.1.0"
__all__ = ["Solution", "StepsolverError", "check", "field", "generate", "gradient", "key", "search", "solve"]


def __getattr__(name: str) -> Any:
    # Imported on first use, so that --help and --version do not wait for SymPy.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = ".results" if name == "Solution" else ".classroom.api" if name in ("check", "generate", "key") else ".api"
    return getattr(import_module(home, __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
