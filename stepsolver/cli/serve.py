"""The command that opens the web page."""

import gc

from ..errors import StepsolverError, quoted
from .parameters import Command, Option

_PORT, _LAST_PORT = 8765, 65_535


def _serve(port: str, no_browser: bool) -> int:
    from ..writing.extras import require

    if not (port.isdecimal() and len(port) < 6 and int(port) <= _LAST_PORT):
        raise StepsolverError(f"--port must be a whole number from 0 to {_LAST_PORT}, not {quoted(port)}.")
    for package in ("starlette", "uvicorn", "matplotlib"):
        require(package, "The web page", "web")
    from ..web.server import serve

    gc.enable()
    serve(int(port), browser=not no_browser)
    return 0


COMMAND = Command(
    "Open a page to type into, on this machine.",
    _serve,
    lambda: [
        Option("--port", metavar="N", default=str(_PORT), help=f"0 takes any that is free. Default: {_PORT}."),
        Option("--no-browser", is_flag=True, help="Only print the page's address."),
    ],
)
