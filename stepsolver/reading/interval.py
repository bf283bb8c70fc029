"""The interval of a search, where it is typed after the function: "… s.t. 0 ≤ x ≤ 3" or "… on [0, 3]"."""

from dataclasses import replace

from ..errors import StepsolverError
from ..formulas.evaluate import constant_value
from ..formulas.expression import Name, reversed_comparison
from ..numbers.number import Number
from ..options import Options
from .constraints import Sides, read_constraints, split_problem
from .formula import read_formula
from .piecewise import as_cases


def with_interval(f: object, options: Options) -> tuple[object, Options]:
    """The function alone, and the options with its interval."""
    if not isinstance(f, str) or "\\begin" in as_cases(f):
        return f, options
    function, texts = split_problem(f)
    if not texts:
        return f, options
    known = options.parameters
    formula = read_formula(function, known.names, known)
    ends: dict[int, Number] = {}
    constraints = read_constraints(texts, Sides(known.names, known, formula, " ".join(texts)))
    for constraint in constraints:
        gap, signs = reversed_comparison(constraint) if known.put_into(constraint.expr.right).names else constraint
        bound = known.put_into(gap.right)
        if isinstance(gap.left, Name) and gap.left.name in formula.expr.names and not bound.names:
            ends |= {side: constant_value(bound) for side in (-1, 1) if side not in signs}
    if len(constraints) != 2 or len(ends) != 2 or ends[-1] >= ends[1]:
        raise StepsolverError(
            "A search takes no constraint but an interval, such as 0 <= x <= 3. For others, use `stepsolve extrema`."
        )
    interval = ends[-1], ends[1]
    if options.interval not in (None, interval):
        raise StepsolverError("The formula gives one interval, and --interval another. Drop one of them.")
    return function, replace(options, interval=interval, given=options.given | {"interval"})
