"""A formula and its options, put together as a Problem."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ..algebra.linear import Vector
from ..algebra.objective import Objective, Quadratic
from ..descent.methods import METHODS, SEARCHES
from ..descent.records import Problem
from ..errors import StepsolverError
from ..formulas.evaluate import constant_value
from ..formulas.expression import Expr, Num, walk
from ..formulas.names import GREEK, split_name
from ..numbers.number import DIGITS, ONE, ZERO, Undefined, precision
from ..options import Options, Typed, flag
from .ambiguity import check_exponents
from .formula import Formula, read_formula, read_name, read_names
from .limits import UNDEFINED, check_formula, magnitude
from .points import read_entries, read_matrix, read_number
from .settings import check_combination, check_method, usual_search, with_letters, with_line_search
from .terms import read_terms
from .variables import check_count, check_lost_powers, choose_variables, in_a_list, numbered

# Elementary functions grow slow with the digits carried; polynomials do not.
_MOST_EXTRA_DIGITS, _MOST_FOR_POLYNOMIALS = 240, 2_200


def read_descent(f: object, options: Options) -> Problem:
    check_method(options)
    options = with_line_search(options, usual_search(options))
    if options.parameters.conditions:
        options = with_letters(options)
    check_combination(options)
    if options.gradient != "exact":
        options = replace(options, style="substitute")
    elif options.matrix is not None and "style" not in options.given and SEARCHES[options.line_search].is_exact:
        options = replace(options, style="quadratic")
    for name in ("interval", "through"):
        if (steps := getattr(options, name)) and steps[0].sign < 0:
            raise StepsolverError(f"{flag(name)} holds steps along the direction, so it cannot start below 0.")
    problem = read_problem(f, options, "x0")
    if options.axis_steps:
        check_count(options.axis_steps, problem.objective.variables, "--step")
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
    formula = read_function(f, options, declared)
    expr = parameters.put_into(formula.expr)
    with parameters.posing():
        longest = check_formula(expr, "The formula")
    if not expr.names:
        raise StepsolverError("The formula is a constant: it has no variable, so there is nothing to optimize.")
    if formula.goal == "min" and options.maximize:
        raise StepsolverError("The formula says min, but --maximize is given. Drop one of them.")
    variables = choose_variables(
        expr, [name for name in formula.arguments if name not in parameters.names], declared, parameters
    )

    if isinstance(f, str):
        check_exponents(f, variables)

    written: tuple[Expr, ...] = ()
    if point_option:
        what, value = flag(point_option), getattr(options, point_option)
        if value is None:
            example = ",".join("0" * len(variables))
            raise StepsolverError(
                f"A point is needed: give {what} with a value for {in_a_list(variables)}, as in {what} {example}."
                + (
                    " To find the stationary points without a start, use `stepsolve extrema`."
                    if point_option == "x0"
                    else ""
                )
            )
        written = read_entries(value, what, variables, parameters)
        if len(written) != len(variables) and not (declared or len(formula.arguments) > 1):
            variables = numbered(variables, len(written)) or variables
        check_count(written, variables, what, parameters)
    direction = () if options.direction is None else _direction(options, variables)
    parameters.check_used()
    if isinstance(f, str) and not (declared or formula.arguments):
        check_lost_powers(f, variables)

    options = replace(options, typed=how_typed(options, formula, [expr, *written], variables))
    objective = Objective(expr, variables, options.typed.function)
    if formula.compact and objective.quadratic:
        # However long the data, the working is then that of a short quadratic.
        objective = Objective(objective.quadratic.formula(variables), variables, objective.name)
    digits = _digits(objective, options, max([longest, *(magnitude(constant_value(x)) for x in written)]))
    with precision(digits), parameters.posing():
        start = tuple(map(constant_value, written))
        if start:
            _check_domain(objective, start)
        terms = read_terms(formula, options, objective.variables) if METHODS[options.method].memory == "term" else None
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
        terms=terms,
    )


def _direction(options: Options, variables: Sequence[str]) -> tuple[Expr, ...]:
    direction = read_entries(options.direction, "--direction", variables, options.parameters)
    check_count(direction, variables, "--direction")
    if not any(map(constant_value, direction)):
        raise StepsolverError("--direction is the zero vector, which points nowhere.")
    return direction


def how_typed(options: Options, formula: Formula, formulas: Sequence[Expr], variables: Sequence[str]) -> Typed:
    decimals = any(isinstance(node, Num) and node.places for expr in formulas for node in walk(expr))
    taken = {*(split_name(name)[0] for name in variables), *options.parameters.names, "e"}
    own = "f" if split_name(formula.name)[0] == "f" else formula.name
    function = next((name for name in (own, "f", "F", "U") if not {name, split_name(name)[0]} & taken), "f")
    point, (stem, subscript) = "", split_name(variables[0])
    if len(variables) == 1 and not subscript and (len(stem) == 1 or stem in GREEK) and stem != "f":
        label, named, _ = str(options.x0).partition("=")
        with suppress(StepsolverError):
            point = stem if named and read_name(label) == f"{stem}0" else ""
    return options.typed._replace(decimals=decimals or options.typed.decimals, function=function, point=point)


def read_function(f: object, options: Options, declared: Sequence[str]) -> Formula:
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


def _digits(objective: Objective, options: Options, longest: int) -> int:
    """Enough digits for the cancellation that a high degree, long numbers or a fine tolerance bring."""
    finest = max(magnitude(number) for number in (options.tol, options.accuracy, options.delta))
    extra = 3 * max(0, (objective.degree or 0) - 4) + 2 * max(0, longest - 6) + 2 * max(0, finest - 6)
    return (
        DIGITS
        + max(0, options.places - 10)
        + min(extra, _MOST_FOR_POLYNOMIALS if objective.degree is not None else _MOST_EXTRA_DIGITS)
    )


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
        raise StepsolverError(
            "--scale needs the Hessian at the start point, and its formula has no value there."
        ) from None
    for i, name in enumerate(problem.objective.variables):
        if hessian[i][i].sign != problem.sign:
            raise StepsolverError(
                f"--scale needs each second derivative at the start to be "
                f"{'positive' if problem.sign > 0 else 'negative'}, "
                f"and that in {name} is not. Start elsewhere, or drop --scale."
            )
    return tuple(ONE / abs(row[i]) for i, row in enumerate(hessian))
