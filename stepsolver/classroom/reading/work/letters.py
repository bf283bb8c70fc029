"""Letters of the student's own for the point, the step or the direction, known by how the work uses them."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ....algebra.linear import Vector
from ....errors import StepsolverError
from ....formulas.evaluate import constant_value
from ....numbers.number import Undefined
from .labels import Quantity, Vocabulary, worded
from .records import Statement
from .values import read_numbers

_LETTER = r"(?<![^\W\d])(?P<letter>[^\W\d_])"
_INDEX = r"(?:[_^]?\{?\(?(?:\d{1,3}|[kn](?: ?\+ ?1)?)\)?\}?|_\{?(?:new|old)\}?)"
_EQUALS = r"[ \x03]{0,9}:?[=≈][ \x03]{0,9}"
_NAMED = re.compile(rf"{_LETTER}{_INDEX}?\*?{_EQUALS}")
_FIRST = re.compile(rf"{_LETTER}[_^]?\{{?\(?[01]\)?\}}?{_EQUALS}(?P<value>[(\[][^()\[\]\n]{{1,80}}[)\]])")
_USES = (
    # ∇f(u0); u1 = u0 + …; X0 + σ0 d0; φ′(σ); u0 = −g0. A conjugate direction p is also built on the last.
    (Quantity.POINT, re.compile(rf"(?:∇ ?[JLFE]|(?<![^\W\d])f) ?\({_LETTER}{_INDEX}?\)")),
    (Quantity.POINT, re.compile(rf"(?!p){_LETTER}{_INDEX}{_EQUALS}(?P=letter){_INDEX} *[-+]")),
    (Quantity.STEP, re.compile(rf"[XxPuwθz]{_INDEX} *[-+] *{_LETTER}{_INDEX}?[ *]*(?:∇|grad|[Sdpgr]{_INDEX})")),
    (Quantity.STEP, re.compile(rf"[φΦψ]'? ?\({_LETTER}\)")),
    (Quantity.DIRECTION, re.compile(rf"{_LETTER}{_INDEX}{_EQUALS}- ?(?:∇|grad|g{_INDEX})")),
)
# A capital such as H in X0 − H g0 is a matrix, and no step.
_CANDIDATES = {Quantity.POINT: "PQUWZpquvwzθ", Quantity.STEP: "ahlsσρμεω", Quantity.DIRECTION: "huvwz"}
_VERB = re.compile(r"(?:\W|\b(?:is|ist|est|es|vaut)\b)*$")


def own_letters(text: str, read: Sequence[Statement], words: Vocabulary, start: Vector) -> dict[str, Quantity]:
    """`read` is what the usual letters gave. A quantity that they gave takes no other letter."""
    given = {item.quantity for item in read if item.quantity is not Quantity.POINT or item.label.k != 0}
    found: dict[str, Quantity] = {}
    if words.method.memory == "beta" and Quantity.BETA not in given and "γ" in text:
        # Beside a step of another letter, γ is the coefficient of the last direction.
        named = {match["letter"] for match in _NAMED.finditer(text)}
        if "γ" in named and named & (words.steps - {"γ"}):
            found["γ"] = Quantity.BETA
    wanted = _CANDIDATES.keys() - given
    if wanted and len(start) > 1:
        for quantity, letter in _evidence(text, words, start):
            if quantity in wanted and letter in _CANDIDATES[quantity] and letter not in found and words.is_free(letter):
                found[letter] = quantity
                wanted.remove(quantity)
    return found


def _evidence(text: str, words: Vocabulary, start: Vector) -> Iterator[tuple[Quantity, str]]:
    for match in _FIRST.finditer(text):
        with suppress(StepsolverError, Undefined):
            entries = read_numbers(match["value"], len(start), 1, words.variables, False)
            if not any(constant_value(entry) - x for entry, x in zip(entries, start, strict=True)):
                yield Quantity.POINT, match["letter"]
    for match in _NAMED.finditer(text):
        if match["letter"] in "".join(_CANDIDATES.values()):
            before = text[max(0, match.start() - 60) : match.start()].rpartition("\n")[2]
            if label := worded(_VERB.sub("", before)):
                yield label.quantity, match["letter"]
    for quantity, use in _USES:
        yield from ((quantity, match["letter"]) for match in use.finditer(text))
