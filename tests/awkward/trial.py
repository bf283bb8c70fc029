"""Run one problem, write its page, and judge it."""

import time
import traceback
import warnings
from typing import NamedTuple

import stepsolver

from .judge import faults, is_full
from .problems import Problem, problem


class Outcome(NamedTuple):
    seed: int
    problem: Problem
    seconds: float
    false: tuple = ()
    error: str = ""
    refused: str = ""
    is_full: bool | None = None


def trial(seed):
    """A verdict that the referee withdraws counts as false."""
    posed, begun = problem(seed), time.process_time()
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", stepsolver.StepsolverWarning)
            report = getattr(stepsolver, posed.task)(posed.text, **posed.options)
            page, data = " ".join(report.render("text").split()), report.to_dict()
    except stepsolver.StepsolverError as error:
        return Outcome(seed, posed, time.process_time() - begun, refused=str(error))
    except Exception:
        return Outcome(seed, posed, time.process_time() - begun, error=traceback.format_exc(limit=-3))
    seconds = time.process_time() - begun
    false = (*[str(warning.message) for warning in caught], *faults(posed, data, page))
    return Outcome(seed, posed, seconds, false, is_full=is_full(posed, data, page))
