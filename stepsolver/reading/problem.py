"""A formula and its options, put together as a Problem."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from ..calculus.evaluate import constant_value
from ..calculus.expression import Expr, Num, walk
from ..calculus.linear import Vector
from ..calculus.names import GREEK, natural_order, split_name
from ..calculus.number import DIGITS, ONE, ZERO, Undefined, precision
from ..calculus.objective import Objective, Quadratic
from ..errors import MAX_VARIABLES, StepsolverError
from ..methods.records import Problem
from ..options import Options, Typed, flag
from .formula import Formula, read_formula, read_name, read_names
from .limits import UNDEFINED, check_formula, magnitude
from .parameters import Parameters
from .points import read_entries, read_matrix, read_number
from .settings import check_combination, default_search, with_letters, with_line_search

# Elementary functions grow slow with the digits carried; polynomials do not.
_MOST_EXTRA_DIGITS = {True: 2_200, False: 240}


def read_descent(f: object, options: Options) -> Problem:
    options = with_line_search(options, default_search(options))
    if options.parameters.conditions:
        options = with_letters(options)
    check_combination(options)
    if options.gradient != "exact":
        options = replace(options, style="substitute")
    for name in ("interval", "through"):
        if (steps := getattr(options, name)) and steps[0].sign < 0:
            raise StepsolverError(f"{flag(name)} holds steps along the direction, so it cannot start below 0.")
    problem = read_problem(f, options, "x0")
    if options.style == "quadratic" and not problem.objective.quadratic:
        degree = problem.objective.degree
        found = f"has a term of degree {degree}" if degree else "is not a polynomial"
        raise StepsolverError(f"--style quadratic needs a quadratic, and f {found}. Use --style chain or substitute.")
    with precision(problem.digits):
        return problem._replace(weights=_weights(problem)) if options.scale else problem


def read_problem(f: object, options: Options, point_option: str | None) -> Problem:
    """`point_option` names the option that holds the point, if the command has one."""
    declared = read_names(options.vars) if options.vars is not None else ()
    parameters = options.parameters
    if both := [name for name in declared if name in parameters.letters]:
        raise StepsolverError(f"--vars lists {both[0]} as a variable, and --keep as a constant letter. Drop one.")
    formula = _formula(f, options, declared)
    expr = parameters.put_into(formula.expr)
    with parameters.posing():
        longest = check_formula(expr, "The formula")
    if not expr.names:
        raise StepsolverError("The formula is a constant: it has no variable, so there is nothing to optimize.")
    if formula.goal == "min" and options.maximize:
        raise StepsolverError("The formula says min, but --maximize is given. Drop one of them.")
    variables = _variables(
        expr, [name for name in formula.arguments if name not in parameters.names], declared, parameters
    )

    written: tuple[Expr, ...] = ()
    if point_option:
        what, value = flag(point_option), getattr(options, point_option)
        if value is None:
            example = ",".join("0" * len(variables))
            raise StepsolverError(
                f"A point is needed: give {what} with a value for {_listed(variables)}, as in {what} {example}."
                + " To find the stationary points without a start, use `stepsolve extrema`." * (point_option == "x0")
            )
        written = read_entries(value, what, variables, parameters)
        if len(written) != len(variables) and not (declared or len(formula.arguments) > 1):
            variables = _numbered(variables, len(written)) or variables
        check_count(written, variables, what, parameters)
    direction = () if options.direction is None else _direction(options, variables)
    parameters.check_used()
    if isinstance(f, str) and not (declared or formula.arguments):
        _check_lost_powers(f, variables)

    options = replace(options, typed=_typed(options, formula, [expr, *written], variables))
    objective = Objective(expr, variables)
    if formula.compact and objective.quadratic:
        # However long the data, the working is then that of a short quadratic.
        objective = Objective(objective.quadratic.formula(variables), variables)
    digits = _digits(objective, options, max([longest, *(magnitude(constant_value(x)) for x in written)]))
    with precision(digits), parameters.posing():
        start = tuple(map(constant_value, written))
        if start:
            _check_domain(objective, start)
    sign = -1 if options.maximize or formula.goal == "max" else 1
    return Problem(
        objective,
        start,
        options,
        sign,
        written,
        parameters.values,
        digits,
        direction=direction,
        compact=formula.compact,
    )


def _direction(options: Options, variables: Sequence[str]) -> tuple[Expr, ...]:
    direction = read_entries(options.direction, "--direction", variables, options.parameters)
    check_count(direction, variables, "--direction")
    if not any(map(constant_value, direction)):
        raise StepsolverError("--direction is the zero vector, which points nowhere.")
    return direction


def _typed(options: Options, formula: Formula, formulas: Sequence[Expr], variables: Sequence[str]) -> Typed:
    decimals = any(isinstance(node, Num) and node.places for expr in formulas for node in walk(expr))
    taken = {*(split_name(name)[0] for name in variables), *options.parameters.names, "e", "f"}
    function = "f" if {formula.name, split_name(formula.name)[0]} & taken or "f" in variables else formula.name
    point, (stem, subscript) = "", split_name(variables[0])
    if len(variables) == 1 and not subscript and (len(stem) == 1 or stem in GREEK) and stem != "f":
        label, named, _ = str(options.x0).partition("=")
        with suppress(StepsolverError):
            point = stem if named and read_name(label) == f"{stem}0" else ""
    return options.typed._replace(decimals=decimals or options.typed.decimals, function=function, point=point)


def _formula(f: object, options: Options, declared: Sequence[str]) -> Formula:
    known = options.parameters
    if options.matrix is None:
        if options.linear is not None or options.constant is not None:
            raise StepsolverError(
                "--linear and --constant go with --matrix. Otherwise write the terms into the formula."
            )
        if f is None:
            raise StepsolverError('No function was given. Give one, such as "x^2 + 2y^2", or --matrix.')
        return read_formula(f, [*declared, *known.names], known, lambda: len(declared) or _size_of_point(options))
    if f is not None:
        raise StepsolverError("Give a formula or --matrix, not both.")
    matrix = read_matrix(options.matrix, "--matrix", known)
    names = tuple(declared) or tuple(f"x{i + 1}" for i in range(len(matrix)))
    check_count(matrix, names, "Each row of --matrix")
    for i, row in enumerate(matrix):
        for j in range(i):
            if row[j] != matrix[j][i]:
                raise StepsolverError(
                    f"--matrix must be symmetric, but row {j + 1}, column {i + 1} differs from row {i + 1}, "
                    f"column {j + 1}. Putting their mean in both places gives the same function."
                )
    linear = (ZERO,) * len(names)
    if options.linear is not None:
        linear = tuple(map(constant_value, read_entries(options.linear, "--linear", names, known)))
        check_count(linear, names, "--linear")
    constant = ZERO if options.constant is None else read_number(options.constant, "--constant", known)
    return Formula(Quadratic(matrix, linear, constant).formula(names), None, names)


def _size_of_point(options: Options) -> int:
    with suppress(StepsolverError):
        return len(read_entries(options.at if options.x0 is None else options.x0, "", (), options.parameters))
    return 0


def _listed(names: Iterable[str]) -> str:
    return ", ".join(names)


def _variables(expr: Expr, arguments: Sequence[str], declared: Sequence[str], known: Parameters) -> tuple[str, ...]:
    found = sorted(expr.names, key=natural_order)
    # In f(x) = x1² + x2², x is the vector and no variable.
    vector = len(arguments) == 1 and (arguments[0] not in found or (arguments == ["x"] and {*found} <= {*"xyz"}))
    listed = declared or (() if vector else arguments)
    if missing := [name for name in found if listed and name not in listed]:
        if hint := _lost_power(missing, [*found, *listed]):
            raise StepsolverError(
                f"The formula holds {_listed(missing)}, but the variables are {_listed(listed)}.{hint}"
            )
        raise StepsolverError(
            f"The formula holds {_listed(missing)}, but the variables are given as {_listed(listed)}. "
            f"Add {missing[0]} to them, or {known.advice(missing[0])}."
        )
    if len(listed or found) > MAX_VARIABLES:
        raise StepsolverError(f"There are {len(listed or found)} variables, and the limit is {MAX_VARIABLES}.")
    return tuple(listed or found)


def _numbered(variables: Sequence[str], count: int) -> tuple[str, ...] | None:
    """x1, x2, x3 for a formula in x1 and x3 that is given three values."""
    stem, last = split_name(variables[-1])
    first = 0 if f"{stem}0" in variables else 1
    names = tuple(f"{stem}{first + i}" for i in range(count))
    return names if last.isdigit() and names[-1] == variables[-1] and set(variables) <= set(names) else None


def _check_lost_powers(text: str, variables: Sequence[str]) -> None:
    """x2 + y2 is what copying makes of x² + y², unless an x1 or a real power shows that indices are meant."""
    indexed = [name for name in variables if split_name(name)[1]]
    lone = all(re.fullmatch(r"[a-z][2-9]", name) for name in indexed) and len({n[0] for n in indexed}) == len(indexed)
    if indexed and lone and not re.search(r"[_₂-₉]|[a-z][(\[]?\d[)\]]?\s*(?:\.?\^|\*\*|[²³])", text):
        name = indexed[0]
        raise StepsolverError(f"{_lost_power([name], []).strip()} If it is a variable, write {name[0]}_{name[1]}.")


def _lost_power(names: Sequence[str], known: Sequence[str]) -> str:
    """A sentence on the first name that may be a power whose exponent was flattened: x2, or x12 beside x1."""
    for name in names:
        base, exponent = name[:-1], name[-1]
        indexed = (
            base in known if base[-1:].isdigit() else len(base) == 1 and (base in known or f"{base}1" not in known)
        )
        if exponent in "23456789" and indexed:
            return f" If {name} is a power, write {base}^{exponent}."
    return ""


def check_count(
    entries: Sequence[object], variables: Sequence[str], what: str, known: Parameters | None = None
) -> None:
    have, need = len(entries), len(variables)
    if have == need:
        return
    message = f"{what} has {have} value{'s' * (have != 1)}, "
    message += f"but f has {need} variable{'s' * (need != 1)}: {_listed(variables)}."
    lost = _lost_power(variables, variables) if len(variables) < 10 else ""
    if have > need:
        message += " Write decimals with a point, or list all the variables with --vars."
    elif lost:
        message += lost
    elif what in ("--x0", "--at"):
        keep = " or leave it a letter with --keep" if known and known.can_keep else ""
        message += f" Give a value for each, or fix a parameter with --let{keep}."
    raise StepsolverError(message)


def _digits(objective: Objective, options: Options, longest: int) -> int:
    """Enough digits for the cancellation that a high degree, long numbers or a fine tolerance bring."""
    finest = max(magnitude(number) for number in (options.tol, options.accuracy, options.delta))
    extra = 3 * max(0, (objective.degree or 0) - 4) + 2 * max(0, longest - 6) + 2 * max(0, finest - 6)
    return DIGITS + max(0, options.places - 10) + min(extra, _MOST_EXTRA_DIGITS[objective.degree is not None])


def _check_domain(objective: Objective, start: Vector) -> None:
    try:
        objective.value(start)
    except Undefined as undefined:
        raise StepsolverError(
            f"f has no value at the given point: there {UNDEFINED[undefined.reason]}. Choose a point in its domain."
        ) from None


def _weights(problem: Problem) -> Vector:
    try:
        hessian = problem.objective.hessian(problem.start)
    except Undefined:
        raise StepsolverError("--scale needs the Hessian at the start point, and it has no value there.") from None
    for i, name in enumerate(problem.objective.variables):
        if hessian[i][i].sign != problem.sign:
            raise StepsolverError(
                f"--scale needs each second derivative at the start to be "
                f"{'positive' if problem.sign > 0 else 'negative'}, "
                f"and that in {name} is not. Start elsewhere, or drop --scale."
            )
    return tuple(ONE / abs(row[i]) for i, row in enumerate(hessian))
