"""What happens to a verdict that is refuted."""

import warnings
from collections.abc import Callable, Iterable
from contextlib import suppress

from ..errors import StepsolverWarning
from .case import Case


def is_refuted(cases: Iterable[Case], refutes: Callable[[Case], bool], verdict: str) -> bool:
    """If so it warns, and the caller keeps the verdict off the page. The tests turn that warning into a failure."""
    for case in cases:
        # A value that these letters leave undefined, or that is too large, refutes nothing.
        with suppress(ArithmeticError):
            if refutes(case):
                message = f"A check against the function as typed contradicts {verdict}, so that is withdrawn."
                warnings.warn(f"{message} Please report it.", StepsolverWarning, stacklevel=1)
                return True
    return False
