"""A function, its constraints and a point, put together for extrema or hessian."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import sympy

from ..algebra.linear import Vector
from ..algebra.objective import Objective
from ..errors import StepsolverError
from ..formulas.compact import Compact
from ..formulas.evaluate import constant_value
from ..formulas.expression import (
    Call,
    Constant,
    Expr,
    Gap,
    Name,
    Neg,
    Num,
    Power,
    Product,
    Quotient,
    Sum,
    walk,
)
from ..formulas.pieces import Pieces, within
from ..numbers.signs import Condition
from ..optimality.moduli import has_cases, with_moduli, within_its_cases
from ..optimality.program import MINIMUM, Program
from ..options import Options
from .points import read_entries
from .problem import how_typed
from .statement import goals_named, read_statement
from .variables import check_count, check_lost_powers

MAX_VARIABLES, MAX_CONSTRAINTS, MAX_STRICT, MAX_NODES = 8, 10, 20, 600

_TREATED = (Num, Name, Constant, Call, Sum, Product, Neg, Quotient, Power, Pieces)


class Posed(NamedTuple):
    program: Program
    # "min" or "max", if the text said so.
    goal: str | None
    written_point: tuple[Expr, ...]
    # The function as it was typed, if that was with sums or matrices.
    compact: Compact | None

    @property
    def point(self) -> Vector:
        return tuple(map(constant_value, self.written_point))


def read_program(f: object, options: Options, keeps_pieces: bool = False) -> tuple[Posed, Options]:
    """Read f and its constraints into a Program. The options come back knowing its name and whether it has decimals.

    Unless it `keeps_pieces`, max, min and cases are rewritten with moduli.
    """
    (formula, expr, stated, variables, everything, text), options = read_statement(f, options)
    parameters = options.parameters
    _check_limits(everything, variables, stated)
    written: tuple[Expr, ...] = ()
    if options.at is not None:
        written = read_entries(options.at, "--at", variables, parameters)
        check_count(written, variables, "--at", parameters)
    parameters.check_used()
    if text:
        check_lost_powers(text, sorted(expr.names) if len(expr.names) == len(variables) else variables)
    typed = how_typed(options, formula, [everything, *written], variables)
    program = Program(Objective(expr, variables, typed.function), stated, parameters.conditions)
    if has_cases(expr):
        program = within_its_cases(program)
    if any(within(everything)) and not (keeps_pieces and not any(any(within(c.expr)) for c in stated)):
        program = with_moduli(program)
    return Posed(program, formula.goal, written, formula.compact), replace(options, typed=typed)


def read_constrained(f: object, options: Options, command: str) -> tuple[Posed, int, Options]:
    """For a command that needs constraints, derivatives and one goal, which is a minimum unless another is named."""
    posed, options = read_program(f, options)
    program, goals = posed.program, goals_named(posed.goal, options)
    if len(goals) > 1:
        raise StepsolverError(f"{command} seeks a minimum or a maximum. Give one of --minimize and --maximize.")
    if not program.gs:
        strict = " A strict inequality only limits the domain: write <= or >=." if program.stated else ""
        raise StepsolverError(f'{command} needs a constraint, as in "min x^2 s.t. x >= 1".{strict}')
    if program.source or any(formula.has(sympy.Abs) for formula in (program.f, *program.gs)):
        raise StepsolverError(f"{command} needs derivatives, and abs, max, min and cases have corners. Use extrema.")
    return posed, goals[0] if goals else MINIMUM, options


def _check_limits(everything: Expr, variables: Sequence[str], stated: Sequence[Condition[Gap]]) -> None:
    closed = sum(not c.is_strict for c in stated)
    for count, limit, what in (
        (len(variables), MAX_VARIABLES, "variables"),
        (closed, MAX_CONSTRAINTS, "constraints"),
        (len(stated) - closed, MAX_STRICT, "strict inequalities"),
        (everything.size, MAX_NODES, "numbers, letters and operations in the formulas"),
    ):
        if count > limit:
            hint = " For a linear program, use simplex." if Objective(everything, variables).degree == 1 else ""
            raise StepsolverError(f"There are {count:,} {what}, and the limit for this command is {limit}.{hint}")
    if not all(isinstance(node, _TREATED) for node in walk(everything)):
        raise StepsolverError("The formula holds a sum or a matrix that could not be multiplied out.")
