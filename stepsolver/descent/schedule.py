"""A fixed step that is a formula in the number k of the iteration."""

from ..errors import StepsolverError
from ..formulas.evaluate import NUMBERS, Evaluator
from ..formulas.expression import Expr
from ..numbers.number import Number, Undefined

COUNTER = "k"


def scheduled_step(schedule: Expr, k: int) -> Number:
    """Refuses a step that is not a positive number."""
    try:
        step = Evaluator(NUMBERS, {COUNTER: Number(k)})(schedule)
        if step.presumed_sign(1) > 0:
            return step
        fault = "is not positive"
    except Undefined as undefined:
        fault = "is too large or too small to compute" if undefined.reason == "overflow" else "has no value"
    advice = f"Change it, or give -n {k}." if k else "The first iteration has k = 0, so write k + 1 for k."
    raise StepsolverError(f"The schedule of --step {fault} at k = {k}. {advice}")
