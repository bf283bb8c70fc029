"""The stated limits on a formula, checked before any long work starts."""

from decimal import Decimal

from ..errors import MAX_CHARACTERS, MAX_DEGREE, MAX_DIGITS, StepsolverError
from ..formulas.evaluate import NUMBERS, Evaluator, constant_value, degrees
from ..formulas.expression import Expr, Power, walk
from ..numbers.number import Number, Undefined

# Values in one list or matrix, and terms in one sum.
MAX_DATA = 2_000
UNDEFINED = {
    "division": "it divides by zero",
    "logarithm": "it takes the logarithm of a number that is not positive",
    "root": "it takes an even root or an irrational power of a negative number",
    "power": "it raises a number that is not positive to a variable power",
    "range": "an inverse function is given a value outside its domain",
    "piece": "no piece holds the point",
    "join": "the pieces that meet there differ in value or in slope",
    "overflow": "its value is too large to compute",
}


def check_length(text: str, what: str) -> None:
    if len(text) > MAX_CHARACTERS:
        raise StepsolverError(f"{what} has {len(text):,} characters, and the limit is {MAX_CHARACTERS:,}.")


def magnitude(number: Number) -> int:
    """How many digits the number takes to write out."""
    if number.form:
        return number.form.digits if number.conditions else max(number.form.digits, abs(number.real.adjusted()))
    if not number.exact:
        return abs(number.real.adjusted()) if number else 0
    return Decimal(max(abs(number.top), number.bottom - 1)).adjusted() + 1


def _is_high(exponent: Number) -> bool:
    return not exponent.conditions and abs(exponent) > MAX_DEGREE


def check_formula(expr: Expr, what: str) -> int:
    """Refuse a formula past the limits, or with an undefined constant. Returns the digits of its longest number."""
    value, longest = Evaluator(NUMBERS, {}), 0
    too_long = StepsolverError(f"{what} holds a number of more than {MAX_DIGITS:,} digits, which is the limit.")
    for node in walk(expr):
        if not node.names:
            try:
                number = value(node)
            except Undefined as undefined:
                if undefined.reason == "overflow":
                    raise too_long from None
                raise StepsolverError(f"{what} has no value: {UNDEFINED[undefined.reason]}.") from None
            longest = max(longest, magnitude(number))
            if longest > MAX_DIGITS:
                raise too_long
    for node, degree in degrees(expr).items():
        constant_power = isinstance(node, Power) and node.parts[0].names and not node.parts[1].names
        if (degree or 0) > MAX_DEGREE or (constant_power and _is_high(constant_value(node.parts[1]))):
            raise StepsolverError(f"{what} has a term of degree above {MAX_DEGREE}, which is the limit.")
    return longest
