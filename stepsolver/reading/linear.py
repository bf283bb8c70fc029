"""A function and its constraints as a linear program, or a refusal that names what is not linear."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ..errors import StepsolverError
from ..formulas.evaluate import constant_value
from ..formulas.expression import Expr, Gap, Name, Neg, Power, Product, Quotient, Sum, reversed_comparison, whole
from ..formulas.names import split_name
from ..linear.program import AT_LEAST, AT_MOST, EQUAL, MAX_SIZE, ONE, ZERO, LinearProgram, Row
from ..numbers.number import Undefined
from ..numbers.signs import NIL, NONNEGATIVE, NONPOSITIVE, Condition
from ..options import Options, Typed
from .problem import how_typed
from .statement import goals_named, read_statement

_RELATIONS = {NONPOSITIVE: AT_MOST, NIL: EQUAL, NONNEGATIVE: AT_LEAST}
_MOST_DIGITS = 15
# The key of the constant term, among the names of the variables.
_CONSTANT = ""


class PosedProgram(NamedTuple):
    """With the objective and the rows as they were typed."""

    program: LinearProgram
    objective: Expr
    rows: tuple[Condition[Gap], ...]
    has_decimals: bool


def read_linear(f: object, options: Options) -> tuple[PosedProgram, Options]:
    """The options come back knowing the objective's name."""
    statement, options = read_statement(f, options)
    variables, goals = statement.variables, goals_named(statement.formula.goal, options)
    options.parameters.check_used()
    if len(goals) != 1:
        raise StepsolverError('A linear program has one goal. Begin it with "max" or "min", as in max 3x + 2y s.t. ….')
    objective = _terms(statement.expr, "The objective")
    signs, typed, rows = dict.fromkeys(variables, 0), [], []
    for number, stated in enumerate(statement.stated, 1):
        if stated.signs not in _RELATIONS:
            raise StepsolverError("A linear program has no strict inequality, and no ≠. Write <=, >= or =.")
        constraint = stated if stated.expr.left.names else reversed_comparison(stated)
        row, left = _row(constraint, variables, f"Constraint {number}"), constraint.expr.left
        if isinstance(left, Name) and _is_a_sign(constraint, row) and signs[left.name] != -row.relation:
            signs[left.name] = row.relation
        else:
            typed.append(constraint)
            rows.append(row)
    _check_size(len(variables), len(rows))
    costs = tuple(objective.get(x, ZERO) for x in variables)
    program = LinearProgram(
        variables, tuple(signs.values()), goals[0], costs, objective.get(_CONSTANT, ZERO), tuple(rows)
    )
    taken = {*(split_name(x)[0] for x in variables), *options.parameters.names}
    name = next((x for x in (statement.formula.label, "z", "f", "F") if x and split_name(x)[0] not in taken), "J")
    has_decimals = how_typed(options, statement.formula, [statement.everything], variables).decimals
    # The working is in fractions all the same.
    return PosedProgram(program, statement.expr, tuple(typed), has_decimals), replace(
        options, typed=Typed(function=name)
    )


def _is_a_sign(constraint: Condition[Gap], row: Row) -> bool:
    return row.relation != EQUAL and not (row.rhs or constraint.expr.right.names)


def _check_size(variables: int, rows: int) -> None:
    if not rows:
        raise StepsolverError('simplex needs a constraint besides the signs, as in "max x s.t. x <= 4, x >= 0".')
    for count, what in ((variables, "variables"), (rows, "constraints besides the signs")):
        if count > MAX_SIZE:
            raise StepsolverError(f"There are {count:,} {what}, and the limit for simplex is {MAX_SIZE}.")


def _row(constraint: Condition[Gap], variables: Sequence[str], what: str) -> Row:
    left, right = (_terms(side, what) for side in (constraint.expr.left, constraint.expr.right))
    *coefficients, constant = (left.get(x, ZERO) - right.get(x, ZERO) for x in (*variables, _CONSTANT))
    return Row(tuple(coefficients), _RELATIONS[constraint.signs], -constant, left.get(_CONSTANT, ZERO))


def _terms(expr: Expr, what: str) -> dict[str, Fraction]:
    """The coefficient of each variable, and the constant."""
    varying = [part for part in expr.parts if part.names]
    if not expr.names:
        return {_CONSTANT: _fraction(expr, what)}
    if isinstance(expr, Name):
        return {expr.name: ONE}
    if isinstance(expr, Sum):
        total: dict[str, Fraction] = {}
        for part in expr.parts:
            total |= {x: total.get(x, ZERO) + a for x, a in _terms(part, what).items()}
        return total
    factor = _factor(expr, what) if len(varying) == 1 else None
    if factor is None:
        names = " and ".join(sorted(expr.names)[:2])
        raise StepsolverError(f"{what} is not linear in {names}, and simplex is for linear programs. Use extrema.")
    return {x: factor * a for x, a in _terms(varying[0], what).items()}


def _factor(expr: Expr, what: str) -> Fraction | None:
    """By which it multiplies the one part that holds variables; None if it does anything else to that."""
    if isinstance(expr, Neg):
        return -ONE
    if isinstance(expr, Product):
        return _fraction(Product(*[part for part in expr.parts if not part.names], whole(1)), what)
    if isinstance(expr, Quotient) and not expr.parts[1].names:
        return _fraction(Quotient(whole(1), expr.parts[1]), what)
    if isinstance(expr, Power) and not expr.parts[1].names and constant_value(expr.parts[1]) == 1:
        return ONE
    return None


def _fraction(expr: Expr, what: str) -> Fraction:
    try:
        value = constant_value(expr)
    except Undefined:
        raise StepsolverError(f"{what} holds a number that has no value, such as a division by zero.") from None
    if value.fraction is None:
        raise StepsolverError(f"{what} holds a number that is not a fraction. Give it as a decimal, or use extrema.")
    if not value.fits(_MOST_DIGITS):
        raise StepsolverError(f"{what} holds a number of more than {_MOST_DIGITS} digits, the limit for simplex.")
    return value.fraction
