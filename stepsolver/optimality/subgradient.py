"""A corner of a convex function is a minimum if a mean of the gradients of its pieces meets the conditions."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice

import sympy

from ..algebra.linear import Vector, scaled, solve
from ..algebra.points import points_in
from ..algebra.region import Region
from ..algebra.values import value_at
from ..numbers.number import ONE, ZERO
from ..numbers.signs import Condition
from .cells import Cell, cells_of
from .convexity import is_convex_set, prove
from .lagrangian import normals
from .program import Program
from .reasons import Subgradient

_MOST_SUBSETS = 200


def by_subgradient(program: Program, goal: int, x: Vector) -> Subgradient | None:
    symbols, at = program.symbols, program.values(x)
    if program.letters or not program.f.has(sympy.Abs) or not all(map(program.is_linear, program.gs)):
        return None
    proofs = (prove(f, symbols, program.region, goal) for f in ((program.source or program).f, program.f))
    proof = next(filter(None, proofs), None)
    if not proof or not is_convex_set(program.domain, symbols, program.assumptions):
        return None
    free = Program(program.objective, [c for c in program.stated if c.is_strict], None)
    pieces = [program.sym(cell.formula) for cell in cells_of(free) if cell.formula and _comes_up_to(program, cell, x)]
    gradients = list(dict.fromkeys(tuple(value_at(entry, at) for entry in program.gradient(piece)) for piece in pieces))
    active = [i for i, g in enumerate(program.gs) if not value_at(g, at)]
    # The last row makes the weights add up to 1.
    columns = [(*scaled(goal, gradient), ONE) for gradient in gradients]
    columns += [(*normal, ZERO) for normal in normals(program, active, at)]
    is_signed = [True] * len(gradients) + [i in program.inequalities for i in active]
    for used in islice(_subsets(len(columns), len(x) + 1), _MOST_SUBSETS):
        found = solve(tuple(zip(*[columns[k] for k in used], strict=True)), (*[ZERO] * len(x), ONE)).particular
        if found and all(value >= 0 for k, value in zip(used, found, strict=True) if is_signed[k]):
            values, count = dict(zip(used, found, strict=True)), len(gradients)
            own = [k for k in used if k < count]
            rest = tuple((active[k - count], columns[k][:-1], values[k] * goal) for k in used if k >= count)
            return Subgradient(proof, x, tuple(gradients[k] for k in own), tuple(values[k] for k in own), rest)
    return None


def _subsets(count: int, largest: int) -> Iterator[Sequence[int]]:
    return (subset for size in range(1, largest + 1) for subset in combinations(range(count), size))


def _comes_up_to(program: Program, cell: Cell, x: Vector) -> bool:
    """Whether some direction leads from the point into the cell."""
    at, inward = program.values(x), []
    if not cell.adjoins(at):
        return False
    for expr, signs in cell.bounds:
        if not value_at(expr, at):
            slopes = [program.formula(value_at(entry, at)) for entry in program.gradient(expr)]
            inward.append(Condition(sympy.Add(*[a * d for a, d in zip(slopes, program.symbols, strict=True)]), signs))
    return all(c.expr != 0 for c in inward) and any(True for _ in points_in(Region(inward), program.symbols, {}))
