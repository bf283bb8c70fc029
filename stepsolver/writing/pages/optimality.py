"""The names that the templates of extrema and hessian may use."""

from typing import Any

from ...calculus.algebra.region import Condition
from ...calculus.algebra.squares import as_squares
from ...calculus.algebra.terms import collected
from ...methods.optimality.program import Program
from ...options import Options
from ..maths.algebra import AlgebraPrinter
from .wording import names_for


def program_names(program: Program, options: Options) -> dict[str, Any]:
    names = names_for(options, program.names)
    return names | {
        "program": program,
        "objective": program.objective,
        "m": AlgebraPrinter(names["show"], program),
        # Each record is worded by the macro of its name.
        "kind": lambda record: type(record).__name__,
        "Condition": Condition,
        "collected": collected,
        "as_squares": as_squares,
        "zip": zip,
    }
