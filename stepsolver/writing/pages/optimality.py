"""The names that the templates of extrema and hessian may use."""

from typing import Any

from ...algebra.squares import as_squares
from ...algebra.terms import collected
from ...numbers.signs import Condition
from ...optimality.program import standard_form
from ...options import Options
from ...reading.program import Posed
from ..maths.algebra import AlgebraPrinter
from .wording import names_for


def program_names(posed: Posed, options: Options) -> dict[str, Any]:
    program = posed.program
    names = names_for(options, program.names)
    return names | {
        "program": program,
        "at": posed.written_point,
        "compact": posed.compact,
        "objective": program.objective,
        "m": AlgebraPrinter(names["show"], program),
        # Each record is worded by the macro of its name.
        "kind": lambda record: type(record).__name__,
        "Condition": Condition,
        "collected": collected,
        "as_squares": as_squares,
        "standard_form": standard_form,
    }
