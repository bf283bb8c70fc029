"""f as a sum of terms, and the order in which a stochastic descent takes them."""

import re
from collections.abc import Iterable

from ..algebra.objective import Objective
from ..descent.records import Terms
from ..errors import MAX_ITERATIONS, StepsolverError
from ..formulas.compact import Summation
from ..formulas.evaluate import constant_value
from ..formulas.expression import Expr, Neg, Product, Quotient, Sum, sum_of, summands
from ..formulas.literals import literal
from ..formulas.simplify import multiply
from ..numbers.number import ONE, Number
from ..options import Options
from .expansion import Expansion
from .formula import Formula
from .points import bare
from .settings import read_whole


def read_terms(formula: Formula, options: Options, variables: tuple[str, ...]) -> Terms:
    """Those of the one Σ or bracket, without the factor in front of it; or else the summands as they were typed."""
    if options.matrix is not None:
        raise StepsolverError("--method sgd takes the terms of a formula, and --matrix has none. Type f as a sum.")
    known, compact = options.parameters, formula.compact
    written = compact.written if compact else known.put_into(formula.expr)
    data, vector, size = (compact.data, compact.vector, len(compact.components)) if compact else ({}, "", 0)
    expansion = Expansion(data, known.values | known.letters, vector, size)

    def plain(expr: Expr, **indices: int) -> Expr:
        return expansion.scalar(expr, indices) if compact else expr

    with known.posing():
        factor, core, others = _taken_apart(written)
        if isinstance(core, Summation):
            parts = [plain(core.body, **{core.index: number}) for number in expansion.span(core, {})]
        else:
            parts = list(map(plain, summands(core)))
        if len(parts) < 2:
            raise StepsolverError(
                "--method sgd takes one term of f at a time, and f is a single term. "
                "Type it as a sum, such as (x-1)^2 + (x-3)^2 or \\sum_i (x - y_i)^2."
            )
        # The sign stays with the terms, or their steps would lead the wrong way.
        if factor.presumed_sign(1) < 0:
            factor, parts = -factor, list(map(Neg, parts))
        share = None
        if others:
            share = multiply(literal(ONE / (factor * len(parts))), sum_of(list(map(plain, others))))
            parts = [Sum(*summands(part), *summands(share)) for part in parts]
    objectives = tuple(Objective(part, variables) for part in parts)
    return Terms(objectives, _order(options.own["order"], len(parts)), factor, share)


def _taken_apart(f: Expr) -> tuple[Number, Expr, list[Expr]]:
    """f as a factor times a sum, plus other summands. Constants beside that sum are left out, as they move no point."""
    varying = [part for part in summands(f) if part.names]
    sums = [part for part in varying if isinstance(_without_factor(part)[1], Summation)] or varying
    if len(sums) == 1:
        factor, core = _without_factor(sums[0])
        if factor and isinstance(core, Summation | Sum):
            return factor, core, [part for part in varying if part is not sums[0]]
    return ONE, f, []


def _without_factor(expr: Expr) -> tuple[Number, Expr]:
    """The constant that multiplies it, and the rest."""
    varying = [part for part in expr.parts if part.names]
    is_multiple = isinstance(expr, Neg | Product) or (isinstance(expr, Quotient) and not expr.parts[1].names)
    if not is_multiple or len(varying) != 1:
        return ONE, expr
    factor, core = _without_factor(varying[0])
    around = expr.rebuilt(*[literal(factor) if part.names else part for part in expr.parts])
    return constant_value(around), core


def _order(value: object, count: int) -> tuple[int, ...]:
    if value is None:
        return tuple(range(1, count + 1))
    if isinstance(value, str) or not isinstance(value, Iterable):
        value = re.split(r"\s*[,;]\s*|\s+", bare(str(value)))
    entries = list(value)
    if not 0 < len(entries) <= MAX_ITERATIONS:
        raise StepsolverError(f"--order lists from 1 to {MAX_ITERATIONS:,} numbers of terms, such as 2,1,3.")
    return tuple(read_whole(entry, f"f has {count} terms, so each entry of --order", 1, count) for entry in entries)
