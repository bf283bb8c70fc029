"""The packages of the `documents` extra."""

import shlex
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path

from ..errors import StepsolverError

_PACKAGES = ("matplotlib", "pypandoc-binary", "typst")


def require(package: str, purpose: str) -> None:
    """See that a package is there, without the wait of importing it."""
    with suppress(ImportError):
        if find_spec(package):
            return
    raise StepsolverError(f"{purpose} needs the documents extra. Install it with\n  {_install_command()}")


def _install_command() -> str:
    """The package is on no index, so name the checkout, or else the packages that the extra stands for."""
    checkout = Path(__file__).parents[2]
    what = ["-e", f"{checkout}[documents]"] if (checkout / "templates" / "solution.j2").is_file() else _PACKAGES
    words = [sys.executable, "-m", "pip", "install", *what]
    if sys.platform == "win32":
        return " ".join(f'"{word}"' if " " in word else word for word in words)
    return shlex.join(words)
