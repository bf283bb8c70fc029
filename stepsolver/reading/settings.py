"""Option values from the command line, Python or a problem set, checked alone and together."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from ..calculus.evaluate import constant_value
from ..calculus.number import Number
from ..errors import StepsolverError, quoted, suggestion
from ..options import SPECS, Options, Typed, flag
from .parameters import Parameters
from .points import read_entries, read_number

_TRUE, _FALSE = ("true", "yes", "y", "1", "x", "on"), ("false", "no", "n", "0", "off")
_SYNONYMS = {"maximise": "maximize", "minimise": "minimize", "n": "iterations"}
_PERCENTAGE = re.compile(r"(.*?)\s*\\?%\s*")
_DEFAULTS = Options()
_FINEST = Number(Fraction(1, 10**100))

# The line searches that use each option.
_USERS = {
    "root": ("exact",),
    "step": ("golden", "parabola", "armijo", "fixed"),
    "interval": ("golden", "parabola"),
    "accuracy": ("golden", "parabola"),
    "shrink": ("armijo",),
    "c1": ("armijo",),
}


def option_name(key: str) -> str:
    name = re.sub(r"[-\s]+", "_", key.strip().lstrip("-").lower())
    return _SYNONYMS.get(name, name)


def read_options(values: Mapping[str, Any], allowed: Collection[str], base: Options = _DEFAULTS) -> Options:
    """`base` with these values read into it. None means not given."""
    raw = {}
    for key, value in values.items():
        name = option_name(key)
        if name not in allowed:
            raise StepsolverError(f"There is no option {quoted(key)} here.{suggestion(name, allowed)}")
        if value is not None:
            raw[name] = value
    # Each problem has its own, since they note how they are used.
    known = Parameters(raw.get("let"), raw.get("keep"), "keep" in allowed) if "let" in allowed else base.parameters
    read = {name: _value(name, value, known) for name, value in raw.items()}
    if re.search(r"\.\d", str(raw.get("step"))):
        read["typed"] = Typed(decimals=True)
    given = base.given | {name for name in raw if read[name] is not False}
    return replace(base, **read, given=given, parameters=known) if read or known is not base.parameters else base


def read_whole(value: object, what: str, smallest: int, largest: int) -> int:
    text = str(value if not isinstance(value, int) or abs(value) < 10**30 else "").strip()
    match = re.fullmatch(r"\+?([0-9]{1,30})(?:[.,]0{1,2})?", text)
    if not match or not smallest <= int(match[1]) <= largest:
        raise StepsolverError(f"{what} must be a whole number from {smallest} to {largest:,}, not {quoted(text)}.")
    return int(match[1])


def _value(name: str, value: Any, known: Parameters) -> Any:
    spec, what = SPECS[name], flag(name)
    match spec.kind:
        case "flag":
            word = str(value).strip().lower()
            if word not in _TRUE + _FALSE:
                raise StepsolverError(f"{what} must be true or false, not {quoted(value)}.")
            return word in _TRUE
        case "whole":
            return read_whole(value, what, 0, spec.largest)
        case "choice":
            word = str(value).strip().lower()
            if word not in spec.choices:
                words = ", ".join(spec.choices)
                raise StepsolverError(f"{what} is one of {words}; not {quoted(value)}.{suggestion(word, spec.choices)}")
            return word
        case "positive" | "share":
            percentage = (
                _PERCENTAGE.fullmatch(value) if isinstance(value, str) and name in ("tol", "accuracy") else None
            )
            number = read_number(percentage[1] if percentage else value, what, known if name == "step" else None)
            number = number / 100 if percentage else number
            if number.conditions:
                return _positive(number, what, known)
            if number.sign <= 0 or (spec.kind == "share" and number >= 1):
                bound = "between 0 and 1" if spec.kind == "share" else "greater than 0"
                raise StepsolverError(f"{what} must be {bound}, not {quoted(value)}.")
            if number < _FINEST or number * _FINEST > 1:
                raise StepsolverError(f"{what} must lie between 1e-100 and 1e100.")
            return number
        case "path":
            if not isinstance(value, str | PathLike):
                raise StepsolverError(f"{what} must be a path, not {quoted(value)}.")
            return Path(value)
    if name == "interval":
        ends = tuple(map(constant_value, read_entries(value, what)))
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise StepsolverError(f"{what} takes two numbers, the smaller first, such as 0,2.")
        return ends
    return value


def _positive(number: Number, what: str, known: Parameters) -> Number:
    with known.posing():
        if number.presumed_sign(1) < 0:
            raise StepsolverError(f"{what} must be greater than 0, and the conditions of --keep do not allow that.")
    return number


def with_line_search(options: Options, default: str) -> Options:
    """The options with the line search and its first step filled in, once they are seen to make sense together."""
    given = options.given
    search = options.line_search if "line_search" in given else default
    for name, users in _USERS.items():
        if name in given and search not in users:
            raise StepsolverError(
                f"{flag(name)} has no part in the {search} line search. "
                f"It goes with --line-search {' or '.join(users)}."
            )
    if {"step", "interval"} <= given:
        raise StepsolverError("--step starts the hunt for an interval, so it has no part once --interval gives one.")
    step = Number(Fraction(1, 20)) if search == "golden" and "step" not in given else options.step
    return options if search == options.line_search != "golden" else replace(options, line_search=search, step=step)


def check_combination(options: Options) -> None:
    """Refuse a descent whose options contradict one another."""
    given, counted = options.given, options.iterations is not None
    faults = {
        "--delta is the step of a finite difference. Add --gradient forward or --gradient central.": (
            "delta" in given and options.gradient == "exact"
        ),
        "With -n, --stop has nothing to test until --tol is given too.": (
            counted and options.stop != "gradient" and "tol" not in given
        ),
        "-n asks for more iterations than --max-iter allows. Give one of them.": (
            "max_iter" in given and (options.iterations or 0) > options.max_iter
        ),
        "--round turns each point into decimals, which --numbers exact forbids. Give one of them.": (
            options.round is not None and options.numbers == "exact"
        ),
        "--scale changes nothing in Newton's method, whose steps are the same in any scaling.": (
            options.scale and options.method == "newton"
        ),
        f"--style quadratic derives the exact step, but the line search is {options.line_search}. "
        "Add --line-search exact.": options.style == "quadratic" and options.line_search != "exact",
        f"--style {options.style} needs the gradient's formula, which --gradient {options.gradient} replaces. "
        "Use --style substitute.": "style" in given and options.style != "substitute" and options.gradient != "exact",
    }
    for message, found in faults.items():
        if found:
            raise StepsolverError(message)


def with_letters(options: Options) -> Options:
    """The options of a descent in which letters are kept, once it is seen that they need no numbers."""
    given, search = options.given, options.line_search
    reasons = {
        f"the {search} line search compares the values of trial steps": search not in ("exact", "fixed"),
        "a stopping test compares sizes, so only -n applies": bool(given & {"tol", "stop", "max_iter"}),
        "every iteration is worked in full, so --detail has no part": "detail" in given,
        "a letter has no decimals": options.round is not None or options.numbers == "decimal",
        "finite differences are a way to estimate numbers": options.gradient != "exact",
        "--scale compares the sizes of eigenvalues": options.scale,
    }
    for reason, found in reasons.items():
        if found:
            raise StepsolverError(f"This cannot go with --keep: {reason}. Drop the option, or give values with --let.")
    return options if options.iterations is not None else replace(options, iterations=1)


def inherited(shared: Mapping[str, Any], own: Mapping[str, Any]) -> dict[str, Any]:
    """A problem's keys over those of its set, less the set's settings for a line search that the problem replaces."""
    if "line_search" in own:
        search = str(own["line_search"]).strip().lower()
        shared = {name: value for name, value in shared.items() if search in _USERS.get(name, (search,))}
    replaced = {"interval": "step", "step": "interval"}
    return {name: value for name, value in shared.items() if replaced.get(name) not in own} | dict(own)
