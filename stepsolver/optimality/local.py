"""The nature of each candidate among the feasible points near it."""

from collections.abc import Sequence
from contextlib import suppress
from enum import Enum
from functools import partial

import sympy

from ..algebra.beside import sign_beside, sign_near_zero
from ..algebra.limits import T
from ..algebra.linear import Definiteness, Matrix, Vector, apply, definiteness, diagonal, scaled, solve
from ..algebra.squares import Squares, as_squares, ruling_part
from ..algebra.terms import FAILURES, Factored, collected, degree, derivative_of, factored, is_zero
from ..algebra.values import value_at
from ..errors import TooHard
from ..formulas.bridge import Sym, size
from ..numbers.number import ONE, ZERO, Number, Undefined, content, dot
from ..numbers.signs import NEGATIVE, NIL, NONNEGATIVE, NONPOSITIVE, POSITIVE, Condition, sign_of
from ..records import Record
from .candidates import Candidate
from .curvature import needs
from .families import Family
from .lagrangian import Lagrangian, normals, rank
from .paths import Path, branches_from, paths_from
from .program import MAXIMUM, MINIMUM, Program

_HIGHEST_DERIVATIVE = 12


class Kind(Enum):
    MINIMUM = "minimum"
    MAXIMUM = "maximum"
    SADDLE = "saddle"
    INCONCLUSIVE = "inconclusive"

    @property
    def sense(self) -> int:
        """Of an extremum."""
        return MINIMUM if self is Kind.MINIMUM else MAXIMUM


KINDS = {MINIMUM: Kind.MINIMUM, MAXIMUM: Kind.MAXIMUM}


class ProjectedHessian(Record):
    """The Hessian of L on the directions `basis`. `shape` is None if there is no direction."""

    basis: tuple[Vector, ...]
    shape: Definiteness | None
    # The gradients to which those directions are orthogonal.
    normals: tuple[Vector, ...] = ()


class SecondOrder(Record):
    """The curvature settles it, with the signs of the multipliers."""


class IsolatedPoint(Record):
    """The equations leave no other feasible point nearby."""


class ShownGlobal(Record):
    """It is shown to be a global extremum."""


class Paths(Record):
    """f rises along one and falls along another. One may be enough, if the other kind is ruled out already."""

    paths: tuple[Path, ...]


class AlongCurve(Record):
    """The feasible set is a curve, and f moves the same way along each of its branches from the point."""

    paths: tuple[Path, ...]


class HigherDerivative(Record):
    """In one variable, the first that is not 0."""

    order: int
    value: Number


class Slopes(Record):
    """In one variable, the signs of f′ just to the left and right; None for a side that is not feasible."""

    left: int | None
    right: int | None


class SignOfGap(Record):
    """f − level, written so that its sign shows. Where it is not the same everywhere, it is that of `decider`."""

    level: Number
    form: Factored | Squares | Sym
    decider: Sym | None = None


class LowestTerms(Record):
    """In the distances from the point, these terms of f − level outweigh the others near it."""

    level: Number
    terms: Sym


class Flat(Record):
    """f is constant all round each point."""


class ByLetters(Record):
    """Conditions on the kept letters under which the second-order test gives each kind."""

    kinds: tuple[tuple[Kind, tuple[Condition[Sym], ...]], ...]


class Inconclusive(Record):
    pass


Finding = (
    SecondOrder
    | IsolatedPoint
    | ShownGlobal
    | Paths
    | AlongCurve
    | HigherDerivative
    | Slopes
    | SignOfGap
    | LowestTerms
    | ByLetters
    | Inconclusive
)


class PointTest(Record):
    """`excluded` are the goals that it is shown not to meet."""

    candidate: Candidate
    curvature: ProjectedHessian | None
    finding: Finding
    kind: Kind
    excluded: frozenset[int] = frozenset()

    @property
    def is_corner(self) -> bool:
        return self.curvature is not None and not self.curvature.basis and isinstance(self.finding, SecondOrder)

    @property
    def shape(self) -> Definiteness | None:
        return self.curvature.shape if self.curvature else None


class FamilyTest(Record):
    family: Family
    finding: ShownGlobal | SignOfGap | Flat | Inconclusive
    kind: Kind


def _tidy(vector: Vector) -> Vector:
    vector = scaled(ONE / content(vector), vector)
    first = next(x for x in vector if x)
    return scaled(-1, vector) if not first.conditions and first.sign < 0 else vector


def null_space(rows: Sequence[Vector], size: int) -> tuple[Vector, ...]:
    return tuple(map(_tidy, solve(tuple(rows), (ZERO,) * len(rows)).free)) if rows else diagonal((ONE,) * size)


def binding_constraints(program: Program, point: Candidate) -> list[int]:
    """The equations, and the inequalities whose multiplier is not 0."""
    assert point.multipliers is not None
    return [i for i in point.active if i in program.equalities or point.multipliers[i]]


def lagrangian_hessian(program: Program, lagrangian: Lagrangian, point: Candidate) -> Matrix:
    assert point.multipliers is not None
    names = (m.name for m in lagrangian.multipliers)
    at = {**program.values(point.x), **dict(zip(names, point.multipliers, strict=True))}
    return tuple(tuple(program.at(x, at) for x in row) for row in program.hessian(lagrangian.expr(program)))


def _curvature(program: Program, lagrangian: Lagrangian, point: Candidate) -> ProjectedHessian:
    binding = normals(program, binding_constraints(program, point), program.values(point.x))
    basis = null_space(binding, len(point.x))
    if not basis:
        return ProjectedHessian((), None)
    hessian = lagrangian_hessian(program, lagrangian, point)
    if binding:
        hessian = tuple(tuple(dot(v, apply(hessian, w)) for w in basis) for v in basis)
    return ProjectedHessian(basis, definiteness(hessian), tuple(binding))


def classify(program: Program, lagrangian: Lagrangian, point: Candidate, best: Sequence[int]) -> PointTest:
    """`best` are the goals for which it is known to be global."""
    curvature, excluded = None, set[int]()
    with suppress(*FAILURES):
        if point.multipliers is not None:
            curvature = _curvature(program, lagrangian, point)
            signs = curvature.shape.signs if curvature.shape else frozenset()
            if not curvature.basis and len(point.goals) == 2:
                return PointTest(point, curvature, IsolatedPoint(), KINDS[best[0] if best else MINIMUM])
            independent = rank(normals(program, point.active, program.values(point.x))) == len(point.active)
            weak = [i for i in point.active if i in program.inequalities and not point.multipliers[i]]
            excluded = {MINIMUM, MAXIMUM} - point.goals if independent else set()
            if signs is not None:
                for goal in point.goals:
                    if signs <= {goal * lagrangian.scale}:
                        if independent:
                            excluded.add(-goal)
                        return PointTest(point, curvature, SecondOrder(), KINDS[goal], frozenset(excluded))
                    if -goal * lagrangian.scale in signs and independent and len(weak) <= 1:
                        excluded.add(goal)
    if len(excluded) == 2:
        return PointTest(point, curvature, SecondOrder(), Kind.SADDLE, frozenset(excluded))
    if program.is_opaque(point.x) and not best:
        return PointTest(point, curvature, Inconclusive(), Kind.INCONCLUSIVE, frozenset(excluded))
    wanted = not best or not (program.gs or program.is_opaque(point.x))
    if wanted:
        for attempt in (_in_one_variable, _by_difference, _along_the_curve):
            with suppress(*FAILURES):
                if found := attempt(program, point):
                    finding, kind = found
                    strict = isinstance(finding, HigherDerivative | Slopes | LowestTerms | AlongCurve)
                    ruled = {goal for goal in KINDS if KINDS[goal] is not kind and (strict or goal in excluded)}
                    return PointTest(point, curvature, finding, kind, frozenset(ruled))
    if best:
        return PointTest(point, curvature, ShownGlobal(), KINDS[best[0]], frozenset(excluded))
    paths = _paths(program, point, curvature, excluded)
    excluded |= {-path.sign for path in paths}
    if len(excluded) == 2:
        return PointTest(point, curvature, Paths(paths), Kind.SADDLE, frozenset(excluded))
    unsettled: Finding = Inconclusive()
    with suppress(*FAILURES):
        unsettled = _by_letters(program, curvature) or unsettled
    return PointTest(point, curvature, unsettled, Kind.INCONCLUSIVE, frozenset(excluded))


def _by_letters(program: Program, curvature: ProjectedHessian | None) -> ByLetters | None:
    if program.inequalities or not (curvature and curvature.shape and curvature.shape.signs is None):
        return None
    minors = [(order, program.formula(x)) for order, x in enumerate(curvature.shape.all_minors, 1)]
    found = [(kind, needs(minors, program.assumptions, goal, POSITIVE)) for goal, kind in KINDS.items()]
    if len(minors) == 2:
        found.append((Kind.SADDLE, needs(minors[1:], program.assumptions, 1, NEGATIVE)))
    kinds = tuple((kind, conditions) for kind, conditions in found if conditions)
    return ByLetters(kinds) if kinds else None


def _paths(
    program: Program, point: Candidate, curvature: ProjectedHessian | None, excluded: set[int]
) -> tuple[Path, ...]:
    if not all(x.fits(8) for x in point.x):
        return ()
    hints: list[Vector] = []
    if curvature and curvature.shape:
        columns = tuple(zip(*curvature.basis, strict=True))
        hints = [apply(columns, v) for v in null_space(curvature.shape.matrix, len(curvature.basis))]
    found: dict[int, Path] = {}
    with suppress(*FAILURES):
        for tried, path in enumerate(paths_from(program, point.x, point.active, hints)):
            found.setdefault(path.sign, path)
            # Both paths say more than one path and a theorem, so the second is worth a short look.
            if len(found) == 2 or (tried > 12 and len(excluded | {-sign for sign in found}) == 2):
                break
    return tuple(found[sign] for sign in (1, -1) if sign in found)


def _in_one_variable(program: Program, point: Candidate) -> tuple[Finding, Kind] | None:
    if len(point.x) > 1 or program.equalities:
        return None
    (x,), derivative = program.symbols, program.f
    if point.multipliers is not None and not point.active:
        with suppress(*FAILURES):
            for order in range(1, _HIGHEST_DERIVATIVE):
                derivative = derivative_of(derivative, x)
                if value := value_at(derivative, program.values(point.x)):
                    return HigherDerivative(order, value), Kind.SADDLE if order % 2 else KINDS[value.sign]
                if size(derivative) > 400:
                    break
    sides = []
    for side in (-1, 1):
        beside = partial(_sign_beside, program, point.x[0], side)
        inside = all(beside(expr) in signs for expr, signs in program.conditions)
        sides.append(beside(program.gradient(program.f)[0]) if inside else None)
    rises = {sign * side for sign, side in zip(sides, (-1, 1), strict=True) if sign is not None}
    if not rises or 0 in rises or not _is_plain(program.f):
        return None
    return Slopes(*sides), Kind.SADDLE if len(rises) == 2 else KINDS[rises.pop()]


def _along_the_curve(program: Program, point: Candidate) -> tuple[Finding, Kind] | None:
    paths = branches_from(program, point.x) or []
    signs = {path.sign for path in paths}
    return (AlongCurve(tuple(paths)), KINDS[signs.pop()]) if signs in ({1}, {-1}) else None


def _sign_beside(program: Program, x: Number, side: int, expr: Sym) -> int:
    (symbol,) = program.symbols
    try:
        return sign_beside(expr, symbol, program.values((x,)), side)
    except (TooHard, Undefined):
        if not x.exact:
            raise
    return sign_near_zero(expr.xreplace({symbol: program.formula(x) + side * T}), program.assumptions, program.letters)


def _is_plain(f: Sym) -> bool:
    """Whether f′ keeps its sign close beside a point, as that of x sin(1/x) does not."""
    return all(degree(call.args[0], call.free_symbols) is not None for call in f.atoms(sympy.sin, sympy.cos, sympy.tan))


def evident(expr: Sym) -> Factored | Squares | Sym:
    """The form of an expression that best shows its sign."""
    product = factored(expr)
    if len(product.powers) == 1 and product.powers[0][1] == 1:
        squares = as_squares(collected(expr))
        return squares if squares and squares.constant * squares.sign >= 0 else collected(expr)
    return product


def _by_difference(program: Program, point: Candidate) -> tuple[Finding, Kind] | None:
    if not point.f.fits(8):
        return None
    gap, at = program.f - program.formula(point.f), program.values(point.x)
    sign, rest = _one_signed(program, gap)
    if not rest.free_symbols & set(program.symbols):
        return SignOfGap(point.f, evident(gap)), KINDS[sign * value_at(rest, at).sign]
    if value := value_at(rest, at):
        return SignOfGap(point.f, factored(gap), sign * rest), KINDS[sign * value.sign]
    if all(x.fits(8) for x in point.x) and degree(gap, program.symbols):
        moves = dict(zip(program.symbols, map(program.formula, point.x), strict=True))
        for goal in (MINIMUM, MAXIMUM):
            shifted = goal * gap.xreplace({x: x + move for x, move in moves.items()})
            if (lowest := ruling_part(shifted, program.symbols, False)) is not None:
                lowest = (goal * lowest).xreplace({x: x - move for x, move in moves.items()})
                return LowestTerms(point.f, lowest), KINDS[goal]
    return None


def _one_signed(program: Program, expr: Sym) -> tuple[int, Sym]:
    """The expression's sign on the feasible set is this sign times that of this product of its factors."""
    constant, powers = factored(expr)
    sign, rest = sign_of(constant), sympy.S.One
    for base, count in powers:
        signs = program.feasible.signs(base)
        if count.numerator % 2 and count.denominator % 2 and not signs <= NONNEGATIVE:
            sign, rest = (-sign, rest) if signs <= NONPOSITIVE else (sign, rest * base)
    return sign or 1, rest


def classify_family(program: Program, family: Family, best: Sequence[int]) -> FamilyTest:
    is_open = not family.zeros and all(c.is_strict for c in family.conditions)
    if is_open and family.f is not None and not (best or program.equalities):
        return FamilyTest(family, Flat(), Kind.INCONCLUSIVE)
    with suppress(*FAILURES):
        if family.f is not None and family.f.fits(8):
            gap = program.f - program.formula(family.f)
            sign, rest = _one_signed(program, gap)
            if not rest.free_symbols:
                return FamilyTest(family, SignOfGap(family.f, evident(gap)), KINDS[sign])
            if not best:
                return _by_decider(program, family, SignOfGap(family.f, factored(gap), sign * rest))
    return (
        FamilyTest(family, ShownGlobal(), KINDS[best[0]])
        if best
        else FamilyTest(family, Inconclusive(), Kind.INCONCLUSIVE)
    )


def _by_decider(program: Program, family: Family, finding: SignOfGap) -> FamilyTest:
    assert finding.decider is not None
    rule = dict(family.solved)
    on = collected(finding.decider.xreplace(rule))
    if is_zero(on) or set(factored(on).zeros) & set(family.equations):
        # Across a line or a plane on which a polynomial has a simple zero, it changes sign.
        zeros = [base for base in factored(finding.decider).zeros if is_zero(base.xreplace(rule))]
        crossed = any(map(program.is_linear, zeros)) and degree(finding.decider, program.symbols) is not None
        if crossed and not program.gs and not family.singular:
            return FamilyTest(family, finding, Kind.SADDLE)
        return FamilyTest(family, Inconclusive(), Kind.INCONCLUSIVE)
    if finding.decider.has(sympy.Abs) and not value_at(finding.decider, program.values(family.sample)):
        # With the bars removed it may be 0 throughout, and then decides nothing.
        return FamilyTest(family, Inconclusive(), Kind.INCONCLUSIVE)
    known = [Condition(collected(c.expr.xreplace(rule)), c.signs) for c in program.feasible.conditions]
    signs = program.assumptions.within(*known, *[Condition(x, NIL) for x in family.equations]).signs(on)
    return FamilyTest(family, finding, KINDS[min(signs)] if signs in ({1}, {-1}) else Kind.INCONCLUSIVE)
