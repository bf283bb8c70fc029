"""The stepsolve command: options and exit codes only."""

import gc
import os
import sys
from collections.abc import Sequence
from typing import NoReturn

from ..errors import StepsolverError

BAD_INPUT = 2
_INTERNAL_ERROR = 70
# What a shell reports for SIGINT and SIGPIPE.
_INTERRUPTED, _CLOSED_PIPE = 130, 141


def main(arguments: Sequence[str]) -> int:
    """Run a command line and return its exit status."""
    try:
        from .commands import dispatch

        return dispatch(arguments)
    except StepsolverError as error:
        message, status = str(error), BAD_INPUT
    except KeyboardInterrupt:
        message, status = "Interrupted.", _INTERRUPTED
    except BrokenPipeError:
        return _CLOSED_PIPE
    except MemoryError:
        message, status = "The problem is too large for the memory available.", BAD_INPUT
    print(f"stepsolve: {message}", file=sys.stderr)
    return status


def run() -> NoReturn:
    # Imports make many objects and no garbage, so collecting during them only costs time. The commands turn it back on.
    gc.disable()
    try:
        status = main(sys.argv[1:])
    except Exception as error:
        print(f"stepsolve: internal error ({error!r:.200}). Please report it with the command.", file=sys.stderr)
        status = _INTERNAL_ERROR
    try:
        sys.stdout.flush()
    except (OSError, AttributeError):
        # Otherwise Python would try the flush again as it exits, and complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    # Nor need they be swept on the way out.
    gc.freeze()
    sys.exit(status)
