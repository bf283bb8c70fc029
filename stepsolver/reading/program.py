"""A function, its constraints and a point, put together for extrema or hessian."""

import re
from collections.abc import Collection, Iterator, Sequence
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
    comparison,
    walk,
)
from ..formulas.names import natural_order, split_name
from ..formulas.pieces import Pieces, within
from ..numbers.signs import Condition
from ..optimality.moduli import has_cases, with_moduli, within_its_cases
from ..optimality.program import MAXIMUM, MINIMUM, Program
from ..options import Options
from .constraints import Sides, read_constraints, split_problem
from .constructs import OWN_RELATIONS
from .expansion import Misfit
from .formula import Formula, read_names
from .limits import check_formula
from .points import read_entries
from .problem import how_typed, read_function
from .variables import check_count, check_lost_powers, choose_variables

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


def _componentwise(constraints: Sequence[Condition[Gap]], names: Collection[str]) -> Iterator[Condition[Gap]]:
    """With the variables x1 and x2, x ≥ 0 and x_i ≥ 0 each stand for two."""
    for constraint in constraints:
        left, parts = constraint.expr.left, []
        if isinstance(left, Name) and left.name not in names and not constraint.expr.right.names:
            stem, index = split_name(left.name)
            parts = [n for n in names if split_name(n)[0] == stem and split_name(n)[1].isdigit() and index in "ijk"]
        yield from [
            comparison(Name(name), constraint.signs, constraint.expr.right) for name in sorted(parts, key=natural_order)
        ] or [constraint]


def read_program(f: object, options: Options, keeps_pieces: bool = False) -> tuple[Posed, Options]:
    """Read f and its constraints into a Program. The options come back knowing its name and whether it has decimals.

    Unless it `keeps_pieces`, max, min and cases are rewritten with moduli.
    """
    function, texts = split_problem(f)
    declared = read_names(options.vars) if options.vars is not None else ()
    parameters = options.parameters
    if both := [name for name in declared if name in parameters.letters]:
        raise StepsolverError(f"--vars lists {both[0]} as a variable, and --keep as a constant letter. Drop one.")
    formula = _function(function, options, declared)
    known = [*declared, *parameters.names, *(name for name in formula.arguments if len(name) > 1)]
    read = Sides(known, parameters, formula, f"{' '.join(texts)} {options.subject_to}")
    try:
        given = [*read_constraints(texts, read), *read_constraints(options.subject_to or (), read)]
    except Misfit:
        # The length of x in xᵀx may show only in the matrix of a constraint.
        widths = {len(array[0]) for array in parameters.data.values()} - {1}
        if declared or not formula.compact or len(widths) != 1:
            raise
        vector = formula.compact.vector or min(formula.expr.names)
        return read_program(f, replace(options, vars=[f"{vector}{i + 1}" for i in range(min(widths))]), keeps_pieces)
    expr = parameters.put_into(formula.expr)
    if formula.compact and (quadratic := Objective(expr, formula.arguments).quadratic):
        expr = quadratic.formula(formula.arguments)
    stated = [comparison(parameters.put_into(gap.left), signs, parameters.put_into(gap.right)) for gap, signs in given]
    lone = {c.expr.left.name for c in stated if isinstance(c.expr.left, Name)} - expr.names - set(declared)
    others = {
        n for c in stated for side in (c.expr.left, c.expr.right) if not isinstance(side, Name) for n in side.names
    }
    stated = list(_componentwise(stated, expr.names | others | set(declared)) if lone else stated)
    everything = Sum(expr, *[side for c in stated for side in (c.expr.left, c.expr.right)])
    with parameters.posing():
        check_formula(expr, "The formula")
        for part in everything.parts[1:]:
            check_formula(part, "A constraint")
    if not expr.names:
        raise StepsolverError("The formula is a constant: it has no variable, so there is nothing to optimize.")
    if any(not (c.expr.left.names or c.expr.right.names) for c in stated):
        raise StepsolverError("A constraint holds no variable. Conditions on a kept letter go with --keep.")
    arguments = [name for name in formula.arguments if name not in parameters.names]
    variables = choose_variables(everything, arguments, declared, parameters)
    if not declared and (stems := [x for x in variables if f"{x}1" in variables]):
        raise StepsolverError(
            f"{stems[0]} stands beside {stems[0]}1, where it cannot be their vector. "
            "If it is a variable of its own, list them all with --vars."
        )
    _check_limits(everything, variables, stated)
    written: tuple[Expr, ...] = ()
    if options.at is not None:
        written = read_entries(options.at, "--at", variables, parameters)
        check_count(written, variables, "--at", parameters)
    parameters.check_used()
    if isinstance(function, str) and not (declared or formula.arguments):
        check_lost_powers(function, sorted(expr.names) if len(expr.names) == len(variables) else variables)
    typed = how_typed(options, formula, [everything, *written], variables)
    program = Program(Objective(expr, variables, typed.function), stated, parameters.conditions)
    if has_cases(expr):
        program = within_its_cases(program)
    if any(within(everything)) and not (keeps_pieces and not any(any(within(c.expr)) for c in stated)):
        program = with_moduli(program)
    return Posed(program, formula.goal, written, formula.compact), replace(options, typed=typed)


def read_goals(posed: Posed, options: Options) -> tuple[int, ...]:
    """Those that the text or a flag names."""
    flags = {"min": options.minimize, "max": options.maximize}
    if posed.goal and flags[other := "max" if posed.goal == "min" else "min"]:
        raise StepsolverError(f"The formula says {posed.goal}, but --{other}imize is given. Drop one of them.")
    return tuple(goal for goal, word in ((MINIMUM, "min"), (MAXIMUM, "max")) if flags[word] or posed.goal == word)


def read_constrained(f: object, options: Options, command: str) -> tuple[Posed, int, Options]:
    """For a command that needs constraints, derivatives and one goal, which is a minimum unless another is named."""
    posed, options = read_program(f, options)
    program, goals = posed.program, read_goals(posed, options)
    if len(goals) > 1:
        raise StepsolverError(f"{command} seeks a minimum or a maximum. Give one of --minimize and --maximize.")
    if not program.gs:
        strict = " A strict inequality only limits the domain: write <= or >=." if program.stated else ""
        raise StepsolverError(f'{command} needs a constraint, as in "min x^2 s.t. x >= 1".{strict}')
    if program.source or any(formula.has(sympy.Abs) for formula in (program.f, *program.gs)):
        raise StepsolverError(f"{command} needs derivatives, and abs, max, min and cases have corners. Use extrema.")
    return posed, goals[0] if goals else MINIMUM, options


def _function(f: object, options: Options, declared: Sequence[str]) -> Formula:
    if isinstance(f, str) and re.search(r"[<>≤≥]|\\[lg]eq?(?![a-z])", OWN_RELATIONS.sub("", f).replace("->", "")):
        raise StepsolverError(
            'The formula holds an inequality. Put "s.t." or "subject to" before the constraints, '
            "or give each with --subject-to."
        )
    return read_function(f, options, declared)


def _check_limits(everything: Expr, variables: Sequence[str], stated: Sequence[Condition[Gap]]) -> None:
    closed = sum(not c.is_strict for c in stated)
    for count, limit, what in (
        (len(variables), MAX_VARIABLES, "variables"),
        (closed, MAX_CONSTRAINTS, "constraints"),
        (len(stated) - closed, MAX_STRICT, "strict inequalities"),
        (everything.size, MAX_NODES, "numbers, letters and operations in the formulas"),
    ):
        if count > limit:
            raise StepsolverError(f"There are {count:,} {what}, and the limit for this command is {limit}.")
    if not all(isinstance(node, _TREATED) for node in walk(everything)):
        raise StepsolverError("The formula holds a sum or a matrix that could not be multiplied out.")
