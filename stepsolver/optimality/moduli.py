"""A continuous function in pieces, rewritten with moduli, which the search for candidates can treat."""

from collections.abc import Sequence
from contextlib import suppress
from functools import reduce
from itertools import pairwise

import sympy

from ..algebra.objective import Objective
from ..algebra.terms import FAILURES, collected, degree, simplest
from ..errors import StepsolverError
from ..formulas.bridge import Abs, Sym, from_sympy
from ..formulas.expression import Expr, Name, comparison, sum_of, summands
from ..formulas.literals import literal
from ..formulas.pieces import Pieces, within
from ..numbers.number import Undefined
from ..numbers.signs import NEGATIVE, NONNEGATIVE, NONPOSITIVE, POSITIVE
from .cells import MOST_CELLS, Cell, cells_of, end_of, is_continuous, joins_of
from .program import Program, natural_needs

_BY_ITSELF = "Solve each piece by itself, with its bounds as constraints."


def has_cases(formula: Expr) -> bool:
    return any(node.style == "cases" for node in within(formula))


def checked_cells(program: Program) -> list[Cell]:
    """Or a refusal with the cause."""
    if program.letters:
        raise StepsolverError("A function in pieces cannot go with --keep here. Give values with --let.")
    try:
        return cells_of(program)
    except FAILURES:
        raise StepsolverError(
            f"The function has more than {MOST_CELLS} pieces, or they cannot be told apart."
        ) from None


def within_its_cases(program: Program) -> Program:
    """In one variable, with the ends of the range that the cases cover as constraints."""
    cells, stated = checked_cells(program), list(program.stated)
    is_cut = len(program.symbols) == 1 and all(program.is_linear(c.expr) for cell in cells for c in cell.bounds)
    for side in (-1, 1) if is_cut else ():
        outer = [cell for cell in cells[::side] if cell.formula]
        if outer and outer[-1] is not cells[::side][-1] and (end := end_of(program, outer[-1], side)) is not None:
            signs = NEGATIVE if side > 0 else POSITIVE
            with suppress(Undefined):
                program.value((end,))
                signs = NONPOSITIVE if side > 0 else NONNEGATIVE
            stated.append(comparison(Name(program.names[0]), signs, literal(end)))
    program = Program(program.objective, stated, None)
    for cell in checked_cells(program):
        if cell.formula is None:
            raise StepsolverError(
                "No case of the function holds at some points. Add a case, or constraints that leave those out."
            )
        if not all(map(program.feasible.within(*cell.bounds).shows, natural_needs(program, cell.formula))):
            raise StepsolverError(
                "A case of the function may have no value at some of its own points. Narrow its condition."
            )
    return program


def with_moduli(program: Program) -> Program:
    """The same problem without max, min or cases. Its `source` is the one given."""
    if any(has_cases(c.expr) for c in program.stated):
        raise StepsolverError(f"A constraint cannot be given by cases. {_BY_ITSELF}")
    f = program.objective.expr
    formula = _of_cases(program) if has_cases(f) else _of_extremes(program, f)
    stated = [
        comparison(_of_extremes(program, gap.left), signs, _of_extremes(program, gap.right))
        for gap, signs in program.stated
    ]
    return Program(Objective(formula, program.names, program.objective.name), stated, program.kept, program)


def _of_extremes(program: Program, expr: Expr) -> Expr:
    """max(a, b) is (a + b + |a − b|)/2."""
    if not any(within(expr)):
        return expr
    if not isinstance(expr, Pieces):
        parts = [_of_extremes(program, part) for part in expr.parts]
        return (
            sum_of([x for part in parts for x in summands(part)]) if summands(expr) != (expr,) else expr.rebuilt(*parts)
        )
    sign = 1 if expr.style == "max" else -1
    values = [program.sym(_of_extremes(program, value)) for value in expr.values]
    return from_sympy(reduce(lambda a, b: collected((a + b) / 2) + sign * Abs(collected(a - b)) / 2, values))


def _of_cases(program: Program) -> Expr:
    cells = checked_cells(program)
    formulas = [program.sym(cell.formula) for cell in cells if cell.formula]
    is_cut = len(program.symbols) == 1 and all(program.is_linear(c.expr) for cell in cells for c in cell.bounds)
    if len(cells) > 2 and not is_cut:
        raise StepsolverError(f"Cases are treated in one variable, or where there are two of them. {_BY_ITSELF}")
    with suppress(*FAILURES):
        if not is_continuous(program, cells, joins_of(program, cells)):
            raise StepsolverError(
                f"The function jumps where its cases meet, so the conditions do not apply. {_BY_ITSELF}"
            )
    gaps = [next(c.expr for c in cell.bounds if c.signs == NEGATIVE) for cell in cells[:-1]]
    rates = [simplest((second - first) / gap) for (first, second), gap in zip(pairwise(formulas), gaps, strict=True)]
    if all(degree(x, program.symbols) is not None for x in (*formulas, *rates)):
        # Past each join, the next formula is this one plus a multiple of the gap.
        kinks = [rate * Abs(gap) / 2 for rate, gap in zip(rates, gaps, strict=True)]
        return from_sympy(sympy.Add(collected((formulas[0] + formulas[-1]) / 2), *kinks))
    if not is_cut:
        raise StepsolverError(f"We cannot show that the cases of the function agree where they meet. {_BY_ITSELF}")
    return from_sympy(_clamped(program.symbols[0], formulas, gaps))


def _clamped(x: Sym, formulas: Sequence[Sym], gaps: Sequence[Sym]) -> Sym:
    """The sum of each formula at the point of its own interval that is nearest to x, less their values at the joins."""
    lows = [x, *[x - gap + Abs(gap) for gap in gaps]]
    highs = [*[x - gap - Abs(gap) for gap in gaps], x]
    terms = [formula.xreplace({x: (low + high) / 2}) for formula, low, high in zip(formulas, lows, highs, strict=True)]
    return sympy.Add(*terms, *[-formula.xreplace({x: x - gap}) for formula, gap in zip(formulas, gaps, strict=False)])
