"""The stationary points of each piece as formulas in the letters, and the values of μ for which they count."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ...algebra.asymptotes import leading_term
from ...algebra.limits import T
from ...algebra.linear import determinant, submatrix
from ...algebra.stretches import Stretch, stretches
from ...algebra.terms import FAILURES, collected, is_zero, simplest
from ...algebra.values import Values
from ...equations.derivation import Solver
from ...errors import TooHard
from ...formulas.bridge import Sym, rational, size
from ...numbers.number import ZERO, Unsettled
from ...numbers.signs import NONZERO, POSITIVE, Condition
from ...records import Record
from ..lagrangian import normals
from ..local import null_space
from ..parametric import Stationarity, stationarity, with_parameters
from .function import PenaltyFunction, Piece

# Past so many pieces, only those that the rounds reach are solved.
MOST_CASES = 8
_LONGEST_FORMULA = 90
# A formula that takes more moves to find is too long to read.
_MOVES = 300
# How far μ is taken towards its limit, where a sign in the working changes with it.
_THRESHOLDS = (1, 100, 10**6)


class Branch(Record):
    """A stationary point of a piece. `solution` is the solver's, and `values` are formulas for all the unknowns.

    In a method that moves μ, it lies in its piece for the μ of `in_case`, and is shown to be a local minimizer for
    those of `minimal`. Unless the function is convex, `minors` show that.
    """

    piece: Piece
    solution: Values
    values: tuple[Sym, ...]
    in_case: tuple[Stretch, ...] = ()
    minimal: tuple[Stretch, ...] = ()
    minors: tuple[Sym, ...] = ()

    def put_into(self, expr: Sym) -> Sym:
        return simplest(expr.xreplace(dict(zip(self.piece.unknowns, self.values, strict=True))))


class Case(Record):
    """`working` is None where solutions were found only with μ near its limit. There may then be others."""

    piece: Piece
    working: Stationarity | None
    branches: tuple[Branch, ...]


class Cases(Record):
    """Those that could be solved. If `complete`, they give every stationary point."""

    solved: tuple[Case, ...]
    complete: bool

    @property
    def branches(self) -> list[Branch]:
        return [branch for case in self.solved for branch in case.branches]


def solve_cases(function: PenaltyFunction, pieces: Sequence[Piece]) -> Cases:
    """The work is limited, so the pieces that matter most should come first."""
    solver, solved = Solver(1, _MOVES), []
    for piece in pieces:
        with suppress(*FAILURES):
            solved.append(_case(function, solver, piece))
    solved.sort(key=lambda case: (len(case.piece.active), case.piece.active))
    worked = [case.piece for case in solved if case.working]
    return Cases(tuple(solved), function.pieces is not None and all(piece in worked for piece in function.pieces))


def _case(function: PenaltyFunction, solver: Solver, piece: Piece) -> Case:
    program = function.program
    # Whether a root lies in the domain may depend on μ, and is then checked afterwards.
    relaxed = [Condition(c.expr, NONZERO) for c in function.domain if c.is_strict]
    smooth = [Condition(kink, NONZERO) for kink in program.kinks(piece.expr)]
    for conditions in dict.fromkeys([(*program.domain, *relaxed[len(relaxed) - len(function.inside) :]), (*relaxed,)]):
        with suppress(Unsettled):
            working = stationarity(solver, program, piece.expr, piece.unknowns, (*conditions, *smooth))
            return Case(piece, working, _branches(function, piece, working))
    side = function.plan.method.side
    for threshold in _THRESHOLDS if side else ():
        with suppress(Unsettled):
            beyond = Condition(side * (function.mu - rational(Fraction(threshold) ** side)), POSITIVE)
            near = with_parameters(function.problem, {function.mu_name: POSITIVE}, [beyond])
            working = stationarity(solver, near, piece.expr, piece.unknowns, (*relaxed, *smooth), brief=True)
            branches = [branch for branch in _branches(function, piece, working) if reaches(branch.in_case, side)]
            if branches and all(is_zero(branch.put_into(slope)) for branch in branches for slope in piece.gradient):
                return Case(piece, None, tuple(branches))
    raise TooHard


def _branches(function: PenaltyFunction, piece: Piece, working: Stationarity) -> tuple[Branch, ...]:
    if not working.is_solved:
        raise TooHard
    branches = []
    for solution in working.derivation.solutions:
        if not all(solution[x.name].exact for x in piece.unknowns):
            raise TooHard
        values = tuple(function.program.formula(solution[x.name]) for x in piece.unknowns)
        if max(map(size, values)) > _LONGEST_FORMULA:
            raise TooHard
        branch = Branch(piece, solution, values)
        branches.append(_with_its_range(function, branch) if function.plan.method.side else branch)
    return tuple(branches)


def where(function: PenaltyFunction, conditions: Sequence[Condition[Sym]]) -> tuple[Stretch, ...]:
    """The μ > 0 that meet these."""
    return tuple(stretches([Condition(function.mu, POSITIVE), *conditions], function.mu))


def _with_its_range(function: PenaltyFunction, branch: Branch) -> Branch:
    conditions = [Condition(x, NONZERO | {0}) for x in branch.values]
    conditions += [Condition(branch.put_into(c.expr), c.signs) for c in branch.piece.conditions]
    in_case = where(function, conditions)
    if function.is_convex or not in_case:
        return replace(branch, in_case=in_case, minimal=in_case)
    minors = _minors(function, branch)
    minimal = where(function, [*conditions, *[Condition(minor, POSITIVE) for minor in minors]])
    return replace(branch, in_case=in_case, minimal=minimal, minors=minors)


def _minors(function: PenaltyFunction, branch: Branch) -> tuple[Sym, ...]:
    """The leading ones of the Hessian, on the directions that the equations of a barrier allow."""
    problem, count = function.problem, len(function.problem.symbols)
    if not all(problem.is_linear(problem.gs[i]) for i in function.kept):
        raise TooHard
    basis = null_space(normals(problem, function.kept, problem.values((ZERO,) * count)), count)
    ways = [list(map(problem.formula, way)) for way in basis]
    hessian = [list(map(branch.put_into, row[:count])) for row in branch.piece.hessian[:count]]
    pairs = [(i, j) for i in range(count) for j in range(count)]
    matrix = [[sum((v[i] * hessian[i][j] * w[j] for i, j in pairs), rational(0)) for w in ways] for v in ways]
    return tuple(simplest(determinant(submatrix(matrix, range(n + 1)), collected)) for n in range(len(ways)))


def reaches(ranges: Sequence[Stretch], side: int) -> bool:
    """Whether they hold every μ that is large enough (`side` 1) or small enough (−1)."""
    return any(stretch.high is None if side > 0 else stretch.low == 0 for stretch in ranges)


def path_among(function: PenaltyFunction, cases: Cases) -> Branch | None:
    """The lowest of the local minimizers near the limit."""
    side = function.plan.method.side
    near = [branch for branch in cases.branches if reaches(branch.minimal, side)]
    best = near[0] if near else None
    for branch in near[1:]:
        assert best
        gap = branch.put_into(branch.piece.expr) - best.put_into(best.piece.expr)
        try:
            if not is_zero(gap) and leading_term(gap.xreplace({function.mu: T**-side}))[0].sign < 0:
                best = branch
        except FAILURES:
            return None
    return best
