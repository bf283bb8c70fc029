"""What a script says beside its values: the problem that it restates, and an attempt that it takes back."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from ....errors import StepsolverError
from ....formulas.expression import Expr
from .chains import Chain
from .headings import Heading
from .labels import Vocabulary
from .plain import CELL, JOIN
from .records import Statement
from .values import Form, read_in_variables, read_numbers

_GOAL = re.compile(r"(?:minimi[sz]\w+|maximi[sz]\w+|function)\W*$", re.IGNORECASE)
_START = re.compile(r"(?:start\w*|initial)(?: point| guess)?(?: at| from| is)?\W*$", re.IGNORECASE)
_SUBTRACTED = re.compile(r"[Xx][_^{(]*[\dk][)}]* *- *(?:[tλαη][_{]*[\dk]?\}?)[ *]*[Ssdp](?![a-z])")
_TAKEN_BACK = re.compile(
    r"mistake|wrong|oops|sorry|scratch that|ignore|disregard|correction|redo|(?:second|another|new) (?:try|attempt)"
    r"|(?:start|try)(?:ing)? (?:again|over)|fehler|falsch|erreur|error de|errore",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"(?<![\w^{.])\d")
_FRACTION_OR_VECTOR = re.compile(r"\d(?:[./]|\}\{|\s*[,;]\s*-?| +-?)\d|[(\[]\s*-?\d")
_DATE = re.compile(r"\d{1,4}([-./])\d{1,2}\1\d{1,4}")


def stated_function(chain: Chain, words: Vocabulary) -> Expr | None:
    """The formula of "f(x, y) = …" or "Minimize …", if it is in all the problem's variables."""
    name = re.sub(r"[\s_{}]|^\s*(?:min|max)", "", chain.sides[0])
    if len(chain.sides) == 1 and _GOAL.search(chain.before):
        side = chain.sides[0]
    elif len(chain.sides) > 1 and _names_the_function(name, words):
        side = chain.sides[1]
    else:
        return None
    with suppress(StepsolverError):
        (formula,) = read_in_variables(side, 1, 1, words.variables, words.aliases)
        return formula if formula.names == set(words.variables) else None
    return None


def _names_the_function(name: str, words: Vocabulary) -> bool:
    letter, _, inside = name.removesuffix(")").partition("(")
    lists = [",".join(names).replace("_", "") for names in (words.variables, words.aliases) if names]
    if letter in ("f", words.function):
        return inside in (*lists, "", "X", "x")
    return len(words.variables) > 1 and bool(re.fullmatch("[A-Z]", letter)) and inside in lists


def stated_start(chain: Chain, words: Vocabulary) -> Form | None:
    """The point of "starting from (5, 1)". One that has a name is a value like any other."""
    if len(chain.sides) == 1 and _START.search(chain.before):
        with suppress(StepsolverError):
            return read_numbers(chain.sides[0], len(words.variables), 1, words.variables, False)
    return None


def holds_numbers(chain: Chain) -> bool:
    """Whether it could hold a result, as the number of a heading or a date could not."""
    last = chain.sides[-1]
    if len(chain.sides) > 1 or CELL in chain.before:
        return bool(_NUMBER.search(last))
    is_announced = re.search(r"(?:\b(?:is|gives|get|to|at)|[>→])\W*$", chain.before) and _NUMBER.search(last)
    return bool(is_announced or _FRACTION_OR_VECTOR.search(last)) and not _DATE.search(last)


def subtracts_its_direction(text: str) -> bool:
    return bool(_SUBTRACTED.search(text))


def without_withdrawn(items: Sequence[Statement | Heading], text: str) -> Iterator[Statement | Heading]:
    """Without each value that is given again after words such as "that was a mistake"."""
    lines = [n for n, line in enumerate(re.split(f"[\n{JOIN}]", text), 1) if _TAKEN_BACK.search(line)]
    indexed = [item for item in items if isinstance(item, Statement) and item.label.k is not None]
    last = {(item.quantity, item.label.k, item.label.axis): item for item in indexed}
    for item in items:
        if isinstance(item, Statement):
            again = last.get((item.quantity, item.label.k, item.label.axis), item)
            if again is not item and any(item.line <= line <= again.line for line in lines):
                continue
        yield item
