"""The two ways in which a descent's --step can be more than a number: a schedule, and a step for each variable."""

import re
from contextlib import suppress

from ..descent.schedule import COUNTER
from ..errors import StepsolverError, quoted
from ..formulas.expression import Expr
from ..parameters import Parameters
from .compact import is_compact
from .formula import read_symbolic, unwrapped
from .grammar import parse
from .limits import check_formula, check_length
from .points import bare, split_entries


def read_schedule(value: object, known: Parameters) -> Expr | None:
    """None unless it is a formula in k, and k is no letter of --let or --keep."""
    expr = read_symbolic(value) if hasattr(value, "free_symbols") else None
    if isinstance(value, str):
        check_length(value, "--step")
        with suppress(StepsolverError):
            # It may be named, as in t_k = 1/(k+1).
            expr = parse(unwrapped(value).rpartition("=")[2], known.names)
    if expr is None or is_compact(expr, {}):
        return None
    unknown = expr.names - set(known.names)
    # A word is no formula, and is refused as any other number would be.
    if not unknown or (len(unknown) > 1 and str(value).strip().isalpha()):
        return None
    if others := unknown - {COUNTER}:
        raise StepsolverError(
            f"--step must be a number or a schedule in k, not {quoted(value)}. "
            f"If {min(others)} is a parameter, {known.advice(min(others))}."
        )
    expr = known.put_into(expr)
    with known.posing():
        check_formula(expr, "--step")
    return expr


def listed_steps(value: object) -> list[object]:
    """The entries of a list. No step is 0, so 0,5 is a half."""
    if isinstance(value, str):
        check_length(value, "--step")
        return [value] if re.fullmatch(r"\s*0,\d+\s*", value) else list(split_entries(bare(value)))
    entries = value.tolist() if hasattr(value, "tolist") else value
    return list(entries) if isinstance(entries, list | tuple) and entries else [value]
