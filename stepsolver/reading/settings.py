"""Option values from the command line, Python or a problem set, checked alone and together."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any

from ..descent.methods import METHODS, SEARCHES
from ..descent.schedule import scheduled_step
from ..errors import StepsolverError, quoted, suggestion
from ..formulas.evaluate import constant_value
from ..numbers.number import Number
from ..options import Options, Spec, Typed, flag
from ..parameters import Parameters
from .parameters import read_parameters
from .points import read_entries, read_number
from .specs import OWN_SPECS, SPECS
from .steps import listed_steps, read_schedule

_TRUE, _FALSE = ("true", "yes", "y", "1", "x", "on"), ("false", "no", "n", "0", "off")
_SYNONYMS = {"maximise": "maximize", "minimise": "minimize", "n": "iterations"}
_PERCENTAGE = re.compile(r"(.*?)\s*\\?%\s*")
# One who types a decimal in any of these wants the working in decimals.
_LENGTHS = ("step", "gap", "interval", "through")
_FINEST = Number(Fraction(1, 10**100))

_BOUNDS = {"positive": "greater than 0", "size": "0 or more", "share": "between 0 and 1", "weight": "from 0 to below 1"}
# The names that people give our choices, without the words method, search, rule and section.
_CHOICES = {
    "method": {name: method.spellings for name, method in METHODS.items() if method.spellings},
    "line_search": {name: search.spellings for name, search in SEARCHES.items() if search.spellings},
    "beta": {
        "fletcher-reeves": "fr",
        "polak-ribiere": "polak ribi[eè]re( polyak)?|prp?",
        "hestenes-stiefel": "hs",
    },
}


def chosen(name: str, value: Any) -> Any:
    """Our word for a method or a search that is given by its usual name."""
    if name not in _CHOICES or not isinstance(value, str):
        return value
    words = re.sub(r"['’]s\b|\b(the|method|search|rule|section|algorithm)\b", "", value.lower())
    words = " ".join(re.sub("[-–_]", " ", words).split())
    named = (choice for choice, names in _CHOICES[name].items() if re.fullmatch(names, words))
    hyphenated = words.replace(" ", "-")
    return hyphenated if hyphenated in SPECS[name].choices else next(named, value)


def _with_variant(raw: dict[str, Any]) -> dict[str, Any]:
    """--method polak-ribiere as --method cg --beta polak-ribiere."""
    for name, method in METHODS.items():
        option = method.variants
        if option and (variant := chosen(option, raw.get("method"))) in SPECS[option].choices:
            if chosen(option, raw.get(option, variant)) != variant:
                raise StepsolverError(f"--method names {variant}, and {flag(option)} another. Give --method {name}.")
            return raw | {"method": name, option: variant}
    return raw


def option_name(key: str) -> str:
    name = re.sub(r"[-\s]+", "_", key.strip().lstrip("-").lower())
    return _SYNONYMS.get(name, name)


@cache
def default_options() -> Options:
    own: dict[str, Any] = {name: False if spec.kind == "flag" else spec.default for name, spec in OWN_SPECS.items()}
    numbers = [name for name, spec in OWN_SPECS.items() if spec.default and spec.kind in _BOUNDS]
    return Options(own=own | {name: Number(Fraction(own[name])) for name in numbers})


def _is_decimal(name: str) -> bool:
    """Whether this is a method's constant that is usually a decimal, as a momentum of 0.9 is."""
    return any(name in method.options and "." in (method.options[name].default or "") for method in METHODS.values())


def _searches_with(option: str) -> list[str]:
    return [name for name, search in SEARCHES.items() if search.takes(option)]


def _methods_with(option: str) -> list[str]:
    return [name for name, method in METHODS.items() if option in method.options]


def _either(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} or {names[-1]}" if len(names) > 1 else names[0]


def read_options(values: Mapping[str, Any], allowed: Collection[str], base: Options | None = None) -> Options:
    """`base` with these values read into it. None means not given. `allowed` may map the names to their Specs."""
    base = base or default_options()
    raw, specs = {}, allowed if isinstance(allowed, Mapping) else SPECS
    for key, value in values.items():
        name = option_name(key)
        if name not in allowed:
            raise StepsolverError(f"There is no option {quoted(key)} here.{suggestion(name, allowed)}")
        if value is not None:
            raw[name] = value
    if "line_search" in allowed:
        raw = _with_variant(raw)
    # Each problem has its own, since they note how they are used.
    known = read_parameters(raw.get("let"), raw.get("keep"), "keep" in allowed) if "let" in allowed else base.parameters
    read = {name: _value(name, specs[name], value, known) for name, value in raw.items()}
    if "step" in raw and specs["step"].kind == "steps":
        read |= _steps(raw["step"], read.get("method", base.method), known)
    decimals = any(re.search(r"\.\d", str(raw[name])) for name in raw if name in _LENGTHS or _is_decimal(name))
    percentage = bool(_PERCENTAGE.fullmatch(str(raw.get("accuracy"))))
    if decimals or percentage:
        read["typed"] = Typed(decimals, percentage=percentage)
    given = base.given | {name for name in raw if read[name] is not False}
    if not read and known is base.parameters:
        return base
    own = {name: read.pop(name, value) for name, value in base.own.items()}
    return replace(base, **read, own=own, given=given, parameters=known)


def read_whole(value: object, what: str, smallest: int, largest: int) -> int:
    text = str(value if not isinstance(value, int) or abs(value) < 10**30 else "").strip()
    if re.fullmatch(r"\d(?:\.\d{1,15})?[eE]\+?\d{1,2}", text, re.ASCII) and Fraction(text).denominator == 1:
        # As a spreadsheet writes it: 2E+00.
        text = str(Fraction(text))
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
            word = str(chosen(name, value)).strip().lower()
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


def _steps(value: object, method: str, known: Parameters) -> dict[str, Any]:
    """The fields of Options that a descent's --step sets."""
    if schedule := read_schedule(value, known):
        with known.posing():
            return {"step": scheduled_step(schedule, 0), "schedule": schedule}
    if METHODS[method].is_direct and len(entries := listed_steps(value)) > 1:
        steps = tuple(_number("step", "positive", entry, known) for entry in entries)
        return {"step": steps[0], "axis_steps": steps}
    return {"step": _number("step", "positive", value, known)}


def _number(name: str, kind: str, value: object, known: Parameters) -> Number:
    what = flag(name)
    if name in ("tol", "accuracy") and isinstance(value, str):
        value = re.sub(r"^\s*(?:±|\+/?-|\\pm)", "", value)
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


def _named(options: Options, search: str) -> str:
    """A line search in a message. One that nobody types goes by what brought it."""
    if SEARCHES[search].is_offered:
        return f"the {search} line search"
    return "--fallback without a line search" if options.own["fallback"] else f"--method {options.method}"


def usual_search(options: Options) -> str:
    """The line search of a descent that names none."""
    method = METHODS[options.method]
    if options.schedule and not method.searches:
        return "fixed"
    return "safeguarded" if options.own["fallback"] else method.usual_search


def with_line_search(options: Options, default: str) -> Options:
    """The options with the line search and its first step filled in, once they are seen to make sense together."""
    given, method = options.given, METHODS[options.method]
    chosen = options.line_search if "line_search" in given else default
    search = SEARCHES[chosen]
    if method.searches and chosen not in method.searches:
        raise StepsolverError(
            f"--method {options.method} goes with --line-search {_either(method.searches)}, and not with {chosen}."
        )
    for name in filter(given.__contains__, SPECS):
        if (users := _searches_with(name)) and chosen not in users:
            offered = [user for user in users if SEARCHES[user].is_offered]
            raise StepsolverError(
                f"{flag(name)} has no part in {_named(options, chosen)}. It goes with --line-search {_either(offered)}."
            )
    if options.schedule and (method.is_direct or not search.is_fixed):
        other = _named(options, chosen)
        raise StepsolverError(f"A schedule in k goes with --line-search fixed. For {other}, --step is a number.")
    if len(starts := [flag(name) for name in ("step", "interval", "through") if name in given]) > 1:
        raise StepsolverError(f"{starts[0]} and {starts[1]} each say where the search starts. Give one of them.")
    if {"evaluations", "accuracy"} <= given:
        raise StepsolverError("--evaluations and --accuracy each say how far the search goes. Give one of them.")
    if options.own["evaluations"] in (0, 1):
        raise StepsolverError("--evaluations must be at least 2.")
    if options.typed.percentage and not (search.narrows or given & {"interval", "through"}):
        raise StepsolverError("A percentage for --accuracy is one of the first interval, and this search has none.")
    usual = method.fixed_step if search.is_fixed else search.first_step
    if usual and "step" not in given:
        options = replace(options, step=Number(Fraction(usual)))
    if method.takes_roots or any(_is_decimal(name) and name not in given for name in method.options):
        options = replace(options, typed=options.typed._replace(decimals=True))
    return options if chosen == options.line_search else replace(options, line_search=chosen)


def check_method(options: Options) -> None:
    """Refuse an option that has no part in the method."""
    given = options.given
    for name in filter(given.__contains__, SPECS):
        if (users := _methods_with(name)) and options.method not in users:
            raise StepsolverError(f"{flag(name)} has no part in this method. It goes with --method {_either(users)}.")
    for name, why in METHODS[options.method].refuses.items():
        if name in given:
            raise StepsolverError(why or f"{flag(name)} has no part in --method {options.method}.")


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
        "--fallback tries Newton's full step first, which --unit-direction would change. Give a --line-search.": (
            bool(options.own["fallback"]) and options.unit_direction and "line_search" not in given
        ),
        f"--style quadratic derives the exact step, but the line search is {options.line_search}. "
        "Add --line-search exact.": options.style == "quadratic" and not SEARCHES[options.line_search].is_exact,
        f"--style {options.style} needs the gradient's formula, which --gradient {options.gradient} replaces. "
        "Use --style substitute.": "style" in given and options.style != "substitute" and options.gradient != "exact",
    }
    for message, found in faults.items():
        if found:
            raise StepsolverError(message)


def with_letters(options: Options) -> Options:
    """The options of a descent in which letters are kept, once it is seen that they need no numbers."""
    given, search = options.given, SEARCHES[options.line_search]
    reasons = {
        f"{_named(options, options.line_search)} compares the values of trial steps": not (
            search.is_exact or search.is_fixed
        ),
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
    for key, users in (("line_search", _searches_with), ("method", _methods_with)):
        if key in own:
            word = str(chosen(key, own[key])).strip().lower()
            shared = {name: value for name, value in shared.items() if word in (users(name) or [word])}
    method = METHODS.get(str(chosen("method", own.get("method"))))
    if method and method.searches and chosen("line_search", shared.get("line_search")) not in (None, *method.searches):
        # The set's line search cannot go with the problem's own method.
        shared = {name: value for name, value in shared.items() if name != "line_search" and not _searches_with(name)}
    rivals = [group for group in ({"step", "interval", "through"}, {"evaluations", "accuracy"}) if group & set(own)]
    return {name: value for name, value in shared.items() if not any(name in group for group in rivals)} | dict(own)
