"""The one exception that bad input raises, and the limits on input."""

from collections.abc import Iterable
from typing import NamedTuple

MAX_CHARACTERS = 10_000
MAX_NESTING = 100
MAX_VARIABLES = 50
MAX_DEGREE = 50
MAX_DIGITS = 1_000
MAX_ITERATIONS = 10_000
MAX_ROUNDS = 50
MAX_PROBLEMS = 10_000
# Of an exact form, multiplied out, above or below the line.
MAX_FORM_TERMS = 150
MAX_FORM_DEGREE = 120
MAX_FORM_ATOMS = 12
MAX_LETTERS = 8


class Place(NamedTuple):
    """Where in some input a fault lies, and what it is."""

    text: str
    position: int
    cause: str


class StepsolverError(Exception):
    """Input that cannot be used. The message names the cause."""

    _place: Place | None = None


class StepsolverWarning(UserWarning):
    """Input that was used, on an assumption that the user should know of."""


def error_at(text: str, position: int, message: str) -> StepsolverError:
    """An error that quotes the text around `position`, with a caret under the place."""
    start, end = max(0, position - 40), position + 30
    before = ("..." if start else "") + text[start:position]
    excerpt = before + text[position:end] + ("..." if end < len(text) else "")
    excerpt = "".join(character if character.isprintable() else " " for character in excerpt)
    error = StepsolverError(f"{message}\n  {excerpt}\n  {' ' * len(before)}^")
    error._place = Place(text, position, message)
    return error


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence naming the nearest known word, or nothing."""
    from difflib import get_close_matches

    close = get_close_matches(word.lower()[:60], list(known), n=1)
    return f" Did you mean '{close[0]}'?" if close else ""


class TooHard(Exception):
    """The work would pass a limit of count or size, or calls for a method that is not here."""


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}" if number == 1 else f"{number} {noun}s"


class Inapplicable(TooHard):
    """A method does not fit the problem. The argument is a clause that says why."""
