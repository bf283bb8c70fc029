"""The packages of the `documents` extra, imported only when a format needs them."""

import importlib
import shlex
import sys
from pathlib import Path
from typing import Any

from ..errors import StepsolverError

_PACKAGES = ("matplotlib", "pypandoc-binary", "typst")


def require(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise StepsolverError(f"{purpose} needs the documents extra. Install it with\n  {_install_command()}") from None


def _install_command() -> str:
    """The package is on no index, so name the checkout, or else the packages that the extra stands for."""
    checkout = Path(__file__).parents[2]
    what = ["-e", f"{checkout}[documents]"] if (checkout / "templates" / "solution.j2").is_file() else _PACKAGES
    words = [sys.executable, "-m", "pip", "install", *what]
    if sys.platform == "win32":
        return " ".join(f'"{word}"' if " " in word else word for word in words)
    return shlex.join(words)
