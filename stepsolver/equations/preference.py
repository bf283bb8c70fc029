"""Which move a teacher would rather make, and which of two derivations reads better. Lower is better in both."""

from collections.abc import Collection, Sequence
from enum import Enum

from ..algebra.terms import by_power, degree, factored
from ..formulas.bridge import Sym, size
from . import steps as s
from .state import State


class Rank(float, Enum):
    """The kinds of move, in order of preference."""

    # These end a case or use an equation up, and nothing could be better.
    CONTRADICTION = 0
    NO_ROOT = 0.5
    LAST_USE_OF_AN_UNKNOWN = 1
    EACH_SQUARE_ZERO = 2
    SAVES_CASES = 2.9
    # From here on a move may make the other equations worse, so several are tried.
    ONE_UNKNOWN = 3
    SIGN_OF_A_MODULUS = 3.5
    # A linear substitution, a logarithm or a split into factors keeps the degree down.
    SIMPLIFIES = 4
    NONLINEAR_SUBSTITUTION = 4.6
    CASES_BY_VALUE = 5
    SUBSTITUTION_OF_A_POWER = 5.2
    # Dividing brings in fractions. They do least harm in a multiplier, and most if the divisor needs an argument.
    DIVISION_FOR_A_MULTIPLIER = 5.4
    DIVISION = 5.7
    DIVISION_BY_ARGUMENT = 6
    COMBINATION = 6.2
    # Long values and roots would be carried through all that follows.
    LONG_ROOTS = 6.4
    ROOT_OF_A_FORMULA = 6.6
    # Last resorts: a root that has no formula, squaring or identities in several unknowns, and cases for a divisor.
    NUMERICAL_ROOT = 7
    REWRITING = 7.5
    CASES_FOR_A_DIVISOR = 9


# Added to a rank: for each case that a move opens, and each term or each unit of size in its equation.
PER_CASE, PER_TERM, PER_SIZE = 0.25, 0.05, 0.1
# These only break ties: a variable is isolated before a multiplier, and with the coefficient ±1 before any other.
FOR_A_MULTIPLIER, FOR_A_COEFFICIENT = 0.02, 0.01
# A combination that does not factor is only half a step on.
FOR_NO_FACTORS = 0.5


def delay(equation: s.Equation, state: State) -> float:
    """Added to a rank. At a corner the point comes before its multipliers; elsewhere a constraint is used last."""
    if state.is_corner:
        return 0 if state.is_constraint(equation) else _AFTER_THE_POINT
    if not state.is_constraint(equation) or len(state.unknowns_in(equation.expr)) == 1:
        return 0
    return _LINEAR_CONSTRAINT if degree(equation.expr, state.system.unknowns) == 1 else _CURVED_CONSTRAINT


_AFTER_THE_POINT, _LINEAR_CONSTRAINT, _CURVED_CONSTRAINT = 4, 0.9, 2.5

# A cost counts the symbols that there are to read, with surcharges for what is harder to follow.
_CASE, _STEP, _NEW_EQUATION, _DIVISOR, _REFUSED_ROOT, _DECIMAL_ROOT, _NUMERICAL_ROOTS = 3, 4, 6, 5, 2, 8, 60
# Solving a constraint for a variable is what the multipliers are there to avoid. With a division it counts twice.
_SOLVED_CONSTRAINT = 6
_TRICK = 40
# Any finished derivation beats one that is left to elimination, which beats one left to a numerical search.
_LEFT_TO_ELIMINATION, _LEFT_TO_SEARCH, _EQUATION_LEFT, _EQUATION_OF_A_FAMILY = 450, 1_000, 5, 500


def cost(
    derivation: s.Derivation, unknowns: Sequence[Sym], multipliers: frozenset[Sym], constraints: Collection[int]
) -> float:
    """`constraints` are the labels of the equations that had better not be solved for a variable."""
    total = 0.0
    for steps, end in derivation.walk():
        total += _CASE + sum(_step_cost(step, constraints) for step in steps if isinstance(step, s.Deduction))
        total += sum(_detour(step, unknowns, multipliers) for step in steps if isinstance(step, s.Deduction))
        if isinstance(end, s.Unsolved):
            polynomial = all(degree(x, unknowns) is not None for e in end.equations for x in factored(e.expr).zeros)
            total += (_LEFT_TO_ELIMINATION if polynomial else _LEFT_TO_SEARCH) + _EQUATION_LEFT * len(end.equations)
        elif isinstance(end, s.Continuum):
            total += _EQUATION_OF_A_FAMILY * max(0, len(end.equations) - 1)
    return total


def _detour(step: s.Deduction, unknowns: Sequence[Sym], multipliers: frozenset[Sym]) -> float:
    """For a step that is short, but that no class would take."""
    (source, expr, *_), result = step
    if isinstance(source, s.Combined) and source.eliminated is None:
        return _TRICK if any(weight.free_symbols for weight in source.weights) else 0
    if isinstance(source, s.Combined):
        # With three variables, each is better found from the one multiplier.
        is_ratio = degree(expr, unknowns) == 1 and len(unknowns) - len(multipliers) > 2 and len(multipliers) == 1
        return _TRICK if is_ratio else 0
    is_by_root = isinstance(result, s.Isolated) and set(by_power(expr, result.unknown) or ()) != {0, 1}
    return (
        _TRICK
        if isinstance(result, s.Isolated) and is_by_root and degree(result.value, multipliers) not in (None, 0, 1)
        else 0
    )


def _step_cost(step: s.Deduction, constraints: Collection[int]) -> float:
    (source, expr, *_), result = step
    # A long equation is worse than two short ones, so its length also counts squared.
    total = _STEP + size(expr) / 3 + (size(expr) / 12) ** 2
    if isinstance(result, s.Isolated):
        total += size(result.value) / 2 + (_DIVISOR if result.divisor else 0)
        if isinstance(source, s.Equation) and source.label in constraints and not source.change:
            total += 2 * _SOLVED_CONSTRAINT if result.divisor else _SOLVED_CONSTRAINT
    elif isinstance(result, s.Roots):
        total += _NUMERICAL_ROOTS if result.is_numerical else 0
        total += _DECIMAL_ROOT * sum(not value.exact for value in result.values) + _REFUSED_ROOT * len(result.refused)
    return total + _NEW_EQUATION if isinstance(result, s.Rewritten | s.Kept) else total
