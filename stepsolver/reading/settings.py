"""Option values from the command line, Python or a problem set, checked alone and together."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from fractions import Fraction
from os import PathLike
from pathlib import Path
from typing import Any

from ..errors import StepsolverError, quoted, suggestion
from ..formulas.evaluate import constant_value
from ..numbers.number import Number
from ..options import NARROWING, SPECS, Options, Spec, Typed, flag
from ..parameters import Parameters
from .parameters import read_parameters
from .points import read_entries, read_number

_TRUE, _FALSE = ("true", "yes", "y", "1", "x", "on"), ("false", "no", "n", "0", "off")
_SYNONYMS = {"maximise": "maximize", "minimise": "minimize", "n": "iterations"}
_PERCENTAGE = re.compile(r"(.*?)\s*\\?%\s*")
_DEFAULTS = Options()
_FINEST = Number(Fraction(1, 10**100))

# The line searches, and the methods, that use each option.
_USERS = {
    "root": ("exact",),
    "step": (*NARROWING, "parabola", "armijo", "fixed"),
    "interval": (*NARROWING, "parabola"),
    "accuracy": (*NARROWING, "parabola", "newton"),
    "evaluations": ("fibonacci",),
    "gap": ("dichotomous", "fibonacci"),
    "through": ("parabola",),
    "shrink": ("armijo",),
    "c1": ("armijo",),
}
_METHOD_OF = {"damping": "marquardt", "momentum": "momentum", "beta1": "adam", "beta2": "adam", "epsilon": "adam"}
_BOUNDS = {"positive": "greater than 0", "size": "0 or more", "share": "between 0 and 1", "weight": "from 0 to below 1"}
_FULL_STEP, _LEARNING = ("newton", "marquardt"), ("momentum", "adam")


def option_name(key: str) -> str:
    name = re.sub(r"[-\s]+", "_", key.strip().lstrip("-").lower())
    return _SYNONYMS.get(name, name)


def read_options(values: Mapping[str, Any], allowed: Collection[str], base: Options = _DEFAULTS) -> Options:
    """`base` with these values read into it. None means not given. `allowed` may map the names to their Specs."""
    raw, specs = {}, allowed if isinstance(allowed, Mapping) else SPECS
    for key, value in values.items():
        name = option_name(key)
        if name not in allowed:
            raise StepsolverError(f"There is no option {quoted(key)} here.{suggestion(name, allowed)}")
        if value is not None:
            raw[name] = value
    # Each problem has its own, since they note how they are used.
    known = read_parameters(raw.get("let"), raw.get("keep"), "keep" in allowed) if "let" in allowed else base.parameters
    read = {name: _value(name, specs[name], value, known) for name, value in raw.items()}
    decimals = any(re.search(r"\.\d", str(raw[name])) for name in ("step", "momentum") if name in raw)
    percentage = bool(_PERCENTAGE.fullmatch(str(raw.get("accuracy"))))
    if decimals or percentage:
        read["typed"] = Typed(decimals, percentage=percentage)
    given = base.given | {name for name in raw if read[name] is not False}
    return replace(base, **read, given=given, parameters=known) if read or known is not base.parameters else base


def read_whole(value: object, what: str, smallest: int, largest: int) -> int:
    text = str(value if not isinstance(value, int) or abs(value) < 10**30 else "").strip()
    match = re.fullmatch(r"\+?([0-9]{1,30})(?:[.,]0{1,2})?", text)
    if not match or not smallest <= int(match[1]) <= largest:
        raise StepsolverError(f"{what} must be a whole number from {smallest} to {largest:,}, not {quoted(text)}.")
    return int(match[1])


def _value(name: str, spec: Spec, value: Any, known: Parameters) -> Any:
    what = flag(name)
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
        case "positive" | "size" | "share" | "weight":
            return _number(name, spec.kind, value, known)
        case "path":
            if not isinstance(value, str | PathLike):
                raise StepsolverError(f"{what} must be a path, not {quoted(value)}.")
            return Path(value)
    if name == "interval":
        ends = tuple(map(constant_value, read_entries(value, what)))
        if len(ends) != 2 or ends[0] >= ends[1]:
            raise StepsolverError(f"{what} takes two numbers, the smaller first, such as 0,2.")
        return ends
    if name == "through":
        points = tuple(sorted(set(map(constant_value, entries := read_entries(value, what)))))
        if not len(points) == len(entries) == 3:
            raise StepsolverError(f"{what} takes three different numbers, such as 0,2,4.")
        return points
    return value


def _number(name: str, kind: str, value: object, known: Parameters) -> Number:
    what = flag(name)
    percentage = _PERCENTAGE.fullmatch(str(value)) if name in ("tol", "accuracy") else None
    number = read_number(percentage[1] if percentage else value, what, known if name == "step" else None)
    number = number / 100 if percentage else number
    with known.posing():
        sign = number.presumed_sign(1)
    if sign < 0 or (not sign and kind in ("positive", "share")) or (kind in ("share", "weight") and number >= 1):
        raise StepsolverError(f"{what} must be {_BOUNDS[kind]}, not {quoted(value)}.")
    if number and not number.conditions and (number < _FINEST or number * _FINEST > 1):
        raise StepsolverError(f"{what} must lie between 1e-100 and 1e100.")
    return number


def default_search(options: Options) -> str:
    return "fixed" if options.method in _FULL_STEP + _LEARNING else "exact"


def with_line_search(options: Options, default: str) -> Options:
    """The options with the line search and its first step filled in, once they are seen to make sense together."""
    given = options.given
    search = options.line_search if "line_search" in given else default
    for name, users in _USERS.items():
        if name in given and search not in users:
            raise StepsolverError(
                f"{flag(name)} has no part in the {search} line search. "
                f"It goes with --line-search {', '.join(users[:-1])}{' or ' * (len(users) > 1)}{users[-1]}."
            )
    if len(starts := [flag(name) for name in ("step", "interval", "through") if name in given]) > 1:
        raise StepsolverError(f"{starts[0]} and {starts[1]} each say where the search starts. Give one of them.")
    if {"evaluations", "accuracy"} <= given:
        raise StepsolverError("--evaluations and --accuracy each say how far the search goes. Give one of them.")
    if options.evaluations in (0, 1):
        raise StepsolverError("--evaluations must be at least 2.")
    unbounded = search == "newton" or (search == "parabola" and not given & {"interval", "through"})
    if options.typed.percentage and unbounded:
        raise StepsolverError("A percentage for --accuracy is one of the first interval, and this search has none.")
    learning = options.method in _LEARNING
    usual = Fraction(1, 20) if search == "golden" else Fraction(1, 10) if learning and search == "fixed" else None
    if usual and "step" not in given:
        options = replace(options, step=Number(usual))
    if options.method == "adam" or (learning and "momentum" not in given):
        # Their usual constants are decimals.
        options = replace(options, typed=options.typed._replace(decimals=True))
    return options if search == options.line_search else replace(options, line_search=search)


def check_combination(options: Options) -> None:
    """Refuse a descent whose options contradict one another."""
    given, counted = options.given, options.iterations is not None
    for name, method in _METHOD_OF.items():
        if name in given and options.method != method:
            raise StepsolverError(f"{flag(name)} has no part in this method. It goes with --method {method}.")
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
        f"--scale has no part in --method {options.method}.": (
            options.scale and options.method in ("coordinate", "marquardt", *_LEARNING)
        ),
        "--direction has no part in Adam, whose first direction also starts its running means.": (
            "direction" in given and options.method == "adam"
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
    if "method" in own:
        method = str(own["method"]).strip().lower()
        shared = {name: value for name, value in shared.items() if _METHOD_OF.get(name, method) == method}
    rivals = [group for group in ({"step", "interval", "through"}, {"evaluations", "accuracy"}) if group & set(own)]
    return {name: value for name, value in shared.items() if not any(name in group for group in rivals)} | dict(own)
