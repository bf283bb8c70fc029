"""Messages for spellings that have two readings. Each gives both, in the user's own terms."""

import re
from collections.abc import Collection
from typing import NamedTuple

from ..errors import StepsolverError, error_at
from ..formulas.names import split_name
from .tokens import Token

_WITH_EXPONENT = re.compile(r"(?<![\w.])([\d.]+)([eE])([-+]?)(\d+)(?=(.?))")


class BareCall(NamedTuple):
    """A function whose argument has no brackets, and stands in the source from `start` to `end`."""

    function: Token
    start: int
    end: int
    is_constant: bool
    # The argument is one letter that runs on from the name, as the n of sinn does.
    is_one_word: bool


def unclear_argument(source: str, call: BareCall, end: int) -> StepsolverError:
    """For sin 2(x + 1), sin2(x), sine(x) and their kin. The factors in doubt reach as far as `end`."""
    name, argument = source[call.function.start : call.start].strip(), source[call.start : call.end]
    rest = source[call.end : end].strip()
    if call.is_one_word and rest.startswith("("):
        meant = "ln" if f"{name}{argument}".lower() == "loge" else name
        advice = f"Did you mean '{meant}'? For a product, write {name}({argument})*( )."
        return error_at(source, call.function.start, f"'{name}{argument}' is not a known function. {advice}")
    readings = [f"{name}({argument}{rest})", f"{name}({argument}){'' if rest[:1] in '*/·×' else '*'}{rest}"]
    if call.start == call.function.end and rest.startswith("("):
        if argument.isdigit():
            readings.insert(0, f"{name}{rest}^{argument}")
        elif argument in ("-1", "−1"):
            readings.insert(0, f"{name}^-1{rest}")
    choices = f"{', '.join(readings[:-1])} or {readings[-1]}"
    return error_at(source, call.start, f"It is unclear where the argument of {name} ends. Write {choices}.")


def check_lost_exponent(source: str, number: Token, name: Token, after: Token) -> None:
    """4e−2x is what copying makes of 4e⁻²ˣ. 1e-3x, 2.5e-3x and 4e-2x^2 are as a calculator has them."""
    typed = source[number.start : number.end]
    if re.fullmatch(r"[\d.]+e[−–]\d+", typed) or (re.fullmatch(r"(?!1e)\d+e[-+]?[1-9]", typed) and after.kind != "^"):
        factor, _, power = number.text.partition("e")
        advice = (
            f"Write {factor}e^({power}{name.text}) for the exponential, or {number.text}*{name.text} for the number."
        )
        raise error_at(source, number.start, f"{typed}{name.text} can be read in two ways. {advice}")


def check_exponents(text: str, variables: Collection[str]) -> None:
    """2E+4 and 3e2 are numbers, unless the problem has a variable E, or e1 and its kin. 1e-3 is always a number."""
    stems = {split_name(name)[0] for name in variables if split_name(name)[1].isdigit()}
    for number in _WITH_EXPONENT.finditer(text):
        factor, letter, sign, digits, after = number.groups()
        is_among_capitals = letter == "E" and after.isupper()
        is_name = (letter in variables or is_among_capitals) if sign else letter in stems
        if is_name and (factor, sign) != ("1", "-"):
            name, power = letter if sign else letter + digits, sign.strip("+") + digits
            raise StepsolverError(
                f"{number[0]} can be read in two ways. "
                f"Write {factor}*{name} for the variable {name}, or {factor}*10^({power}) for the number."
            )
