"""A function and its constraints as they were stated, with the values of the parameters put in."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ..algebra.objective import Objective
from ..errors import StepsolverError
from ..formulas.expression import (
    Constant,
    Expr,
    Gap,
    Name,
    Sum,
    comparison,
)
from ..formulas.names import natural_order, split_name
from ..numbers.signs import Condition
from ..options import Options
from .ambiguity import check_exponents
from .constraints import EVERY_VARIABLE, Sides, read_constraints, split_problem
from .constructs import OWN_RELATIONS
from .expansion import Misfit
from .formula import Formula, read_names
from .limits import check_formula
from .problem import read_function
from .variables import choose_variables


class Statement(NamedTuple):
    formula: Formula
    expr: Expr
    stated: list[Condition[Gap]]
    variables: tuple[str, ...]
    # The sum of f and all the sides of the constraints.
    everything: Expr
    # The text of f, where the variables were taken from the formulas alone.
    text: str | None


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


def read_statement(f: object, options: Options) -> tuple[Statement, Options]:
    """The options come back with the variables listed, if only the matrix of a constraint shows them."""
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
        return read_statement(f, replace(options, vars=[f"{vector}{i + 1}" for i in range(min(widths))]))
    expr = parameters.put_into(formula.expr)
    if formula.compact and (quadratic := Objective(expr, formula.arguments).quadratic):
        expr = quadratic.formula(formula.arguments)
    stated = [comparison(parameters.put_into(gap.left), signs, parameters.put_into(gap.right)) for gap, signs in given]
    lone = {c.expr.left.name for c in stated if isinstance(c.expr.left, Name)} - expr.names - set(declared)
    others = {
        n for c in stated for side in (c.expr.left, c.expr.right) if not isinstance(side, Name) for n in side.names
    }
    numbered = {name for name in lone if split_name(name)[1].isdigit()}
    stated = list(_componentwise(stated, expr.names | others | numbered | set(declared)) if lone else stated)
    if every := next((c for c in stated if c.expr.left == Name(EVERY_VARIABLE)), None):
        stated = [c for c in stated if c != every]
        names = expr.names.union(declared, *[c.expr.names for c in stated])
        stated += [comparison(Name(name), every.signs, every.expr.right) for name in sorted(names, key=natural_order)]
    everything = Sum(expr, *[side for c in stated for side in (c.expr.left, c.expr.right)])
    with parameters.posing():
        check_formula(expr, "The formula")
        for part in everything.parts[1:]:
            check_formula(part, "A constraint")
    if not expr.names:
        raise StepsolverError("The formula is a constant: it has no variable, so there is nothing to optimize.")
    for left, right in ((c.expr.left, c.expr.right) for c in stated):
        if not (left.names or right.names):
            advice = "Conditions on a kept letter go with --keep."
            if Constant("e") in (left, right):
                advice = "e is Euler's number. If it is a variable, list them all with --vars."
            raise StepsolverError(f"A constraint holds no variable. {advice}")
    arguments = [name for name in formula.arguments if name not in parameters.names]
    variables = choose_variables(everything, arguments, declared, parameters)
    check_exponents(f"{f if isinstance(f, str) else ''} {options.subject_to}", variables)
    if not declared and (stems := [x for x in variables if f"{x}1" in variables and not x[-1].isdigit()]):
        raise StepsolverError(
            f"{stems[0]} stands beside {stems[0]}1, where it cannot be their vector. "
            "If it is a variable of its own, list them all with --vars."
        )
    text = function if isinstance(function, str) and not (declared or formula.arguments) else None
    return Statement(formula, expr, stated, variables, everything, text), options


def goals_named(goal: str | None, options: Options) -> tuple[int, ...]:
    """By the text or by a flag: 1 for a minimum and −1 for a maximum."""
    flags = {"min": options.minimize, "max": options.maximize}
    if goal and flags[other := "max" if goal == "min" else "min"]:
        raise StepsolverError(f"The formula says {goal}, but --{other}imize is given. Drop one of them.")
    return tuple(sense for sense, word in ((1, "min"), (-1, "max")) if flags[word] or goal == word)


def _function(f: object, options: Options, declared: Sequence[str]) -> Formula:
    if isinstance(f, str) and re.match(r"\s*m(?:in|ax)\w*\.?\s*(?:and|&|/)\s*m(?:in|ax)", f, re.IGNORECASE):
        raise StepsolverError("The formula names two goals. Give one of them; without either, extrema seeks both.")
    if isinstance(f, str) and re.search(r"[<>≤≥]|\\[lg]eq?(?![a-z])", OWN_RELATIONS.sub("", f).replace("->", "")):
        raise StepsolverError(
            'The formula holds an inequality. Put "s.t." or "subject to" before the constraints, '
            "or give each with --subject-to."
        )
    return read_function(f, options, declared)
