"""The critical points of a formula in one unknown, between two ends."""

from ..algebra.region import Region, holds
from ..algebra.terms import by_power, derivative_of, factored, is_zero
from ..algebra.univariate import Solved, distinct, solve
from ..algebra.values import rough, same
from ..equations import steps as s
from ..equations.derivation import Solver
from ..equations.rewriting import in_multiple_angles
from ..equations.state import System
from ..errors import TooHard
from ..formulas.bridge import Sym
from ..numbers.number import Number
from ..numbers.signs import ANY, NONZERO, POSITIVE, Condition
from ..records import Record
from .program import Program


class CriticalPoints(Record):
    """An end is None where there is no bound. `zeros` and `kinks` lie strictly between the ends."""

    unknown: Sym
    formula: Sym
    low: Number | None
    high: Number | None
    derivative: Sym
    zeros: tuple[Number, ...] = ()
    kinks: tuple[Number, ...] = ()
    # How the derivative's zeros are found: read off its factors, or else derived from the equation of this label.
    working: Solved | s.Derivation | None = None
    label: int = 0
    # The derivative in a multiple angle, where its zeros are read off that.
    doubled: Sym | None = None

    @property
    def is_constant(self) -> bool:
        return self.working is None

    @property
    def all(self) -> list[Number]:
        return distinct([*self.zeros, *self.kinks])


def critical_points(
    program: Program, solver: Solver, formula: Sym, x: Sym, low: Number | None, high: Number | None
) -> CriticalPoints:
    """The formula must be continuous between the ends. Raises TooHard unless all are found."""
    derivative = derivative_of(formula, x)
    if is_zero(derivative):
        return CriticalPoints(x, formula, low, high, 0 * derivative)
    if not all(end is None or end.exact for end in (low, high)):
        raise TooHard
    bounds = [
        Condition(side * (x - program.formula(end)), POSITIVE)
        for side, end in ((1, low), (-1, high))
        if end is not None
    ]
    region, rough_places = program.assumptions.within(*bounds), program.kinks(formula, [x])

    def is_inside(root: Number) -> bool:
        return all(holds(bound, rough({**program.letters, x.name: root})) for bound in bounds)

    kinks = [root for place in rough_places for root in _zeros(program, place, x, region).roots if is_inside(root)]
    working: Solved | s.Derivation
    label, doubled = 0, in_multiple_angles(derivative)
    try:
        working = _zeros(program, derivative if doubled is None else doubled, x, region)
        roots = [
            root for root in working.roots if all(_has_value(program, each, x, root) for each in (formula, derivative))
        ]
        working = working._replace(roots=tuple(roots))
    except TooHard:
        doubled = None
        label, conditions = next(solver.moves.labels), (*bounds, *[Condition(p, NONZERO) for p in rough_places])
        known = program.letters, program.assumptions, program.formula
        working = solver.solve(System((s.Equation(label, derivative),), (x,), conditions, *known))
        if not working.complete or working.continua or working.provisos:
            raise
        roots = [values[x.name] for values in working.solutions]
    zeros = [root for root in distinct(roots) if is_inside(root) and not any(same(root, kink) for kink in kinks)]
    return CriticalPoints(
        x, formula, low, high, derivative, tuple(zeros), tuple(distinct(kinks)), working, label, doubled
    )


def _has_value(program: Program, expr: Sym, x: Sym, root: Number) -> bool:
    return holds(Condition(expr, ANY), rough({**program.letters, x.name: root}))


def _zeros(program: Program, expr: Sym, x: Sym, region: Region) -> Solved:
    """Factor by factor. Raises TooHard for one that has no formula for its roots, or that the letters could make 0."""
    roots: list[Number] = []
    through: list[tuple[Sym, Number]] = []
    plain: list[tuple[Sym, Number]] = []
    for factor in factored(expr).zeros:
        if 0 not in program.assumptions.signs(factor):
            continue
        parts = by_power(factor, x)
        if not factor.has(x) or (parts and 0 in program.assumptions.signs(parts[max(parts)])):
            raise TooHard
        found = solve(factor, x, region, program.letters)
        roots += found.roots
        through += found.through
        if not found.through:
            plain += [(x, root) for root in found.roots]
    return Solved(tuple(distinct(roots)), (*through, *plain) if through else ())
