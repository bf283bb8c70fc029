"""The packages of the extras."""

import shlex
import sys
from importlib.util import find_spec
from pathlib import Path

from ..errors import StepsolverError

_DOCUMENTS = ("matplotlib", "pikepdf", "pypandoc-binary", "typst")
_PACKAGES = {"documents": _DOCUMENTS, "web": (*_DOCUMENTS, "starlette", "uvicorn")}


def is_installed(package: str) -> bool:
    """Without the wait of importing it."""
    try:
        return find_spec(package) is not None
    except ImportError:
        return False


def require(package: str, purpose: str, extra: str = "documents") -> None:
    if not is_installed(package):
        raise StepsolverError(f"{purpose} needs the {extra} extra. Install it with\n  {_install_command(extra)}")


def _install_command(extra: str) -> str:
    """The package is on no index, so name the checkout, or else the packages that the extra stands for."""
    checkout = Path(__file__).parents[2]
    what = ["-e", f"{checkout}[{extra}]"] if (checkout / "templates").is_dir() else _PACKAGES[extra]
    words = [sys.executable, "-m", "pip", "install", *what]
    if sys.platform == "win32":
        return " ".join(f'"{word}"' if " " in word else word for word in words)
    return shlex.join(words)
