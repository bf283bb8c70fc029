"""--let and --keep: the letters that are not variables."""

import re
from collections.abc import Iterable
from itertools import pairwise

from ..algebra.letters import Letters
from ..errors import MAX_LETTERS, StepsolverError, quoted
from ..formulas.evaluate import constant_value
from ..formulas.expression import Expr, Letter, substitute
from ..numbers.number import Number
from ..numbers.signs import Condition
from ..parameters import Parameters
from .constructs import INEQUALITY, SPELLINGS
from .data import is_data, read_data
from .formula import read_name, unwrapped
from .grammar import parse
from .limits import check_formula, check_length
from .points import read_constant, read_pairs, split_outside_brackets

_RELATION = re.compile(f"({INEQUALITY})")


def read_parameters(let: object, keep: object, can_keep: bool) -> Parameters:
    known = Parameters(can_keep)
    pairs = read_pairs(let, "--let", "b=10") if let is not None else {}
    known.data = {read_name(x): read_data(value, f"--let {x}") for x, value in pairs.items() if is_data(value)}
    known.values = {
        read_name(x): read_constant(value, f"--let {x}") for x, value in pairs.items() if not is_data(value)
    }
    if keep is not None:
        _keep(known, keep)
    return known


def _keep(known: Parameters, keep: object) -> None:
    items = keep if isinstance(keep, Iterable) and not isinstance(keep, str) else [keep]
    texts = [part for item in items for part in split_outside_brackets(str(item), r"[,;]|\band\b")]
    chains = [_chain(known, text) for text in texts]
    names = list(dict.fromkeys(name for sides, _ in chains for side in sides for name in sorted(side.names)))
    if not 0 < len(names) <= MAX_LETTERS:
        raise StepsolverError(f'--keep takes from 1 to {MAX_LETTERS} letters, as in --keep "g>0".')
    conditions = known.conditions = Letters(names)
    known.letters = {name: Letter(name, Number(conditions.letter(name))) for name in names}
    for sides, relations in chains:
        lettered = [substitute(side, known.letters) for side in sides]
        with known.posing():
            for side in lettered:
                check_formula(side, "--keep")
        for (left, right), relation in zip(pairwise(map(constant_value, lettered)), relations, strict=True):
            conditions.give(Condition(left - right, SPELLINGS[relation]))
    if not conditions.is_possible():
        raise StepsolverError(f"No value is found that meets all of --keep {quoted(', '.join(texts))}.")


def _chain(known: Parameters, text: str) -> tuple[list[Expr], list[str]]:
    """A letter alone, or the sides and relations of a condition such as 0 < g < 1."""
    check_length(text, "--keep")
    parts = _RELATION.split(unwrapped(text))
    if "=" in "".join(parts[::2]):
        raise StepsolverError(f"--keep takes a letter or an inequality. For a value, write --let {quoted(text)}.")
    words = [part.strip() for part in parts[::2] if re.fullmatch(r"\s*[A-Za-z]{3,}\d*\s*", part)]
    try:
        sides = [parse(part, words) for part in parts[::2]]
    except StepsolverError as error:
        raise StepsolverError(f'--keep takes a letter or a condition, such as "0<g<1". {error}') from None
    if not any(side.names for side in sides) or (len(sides) == 1 and sides[0].parts):
        raise StepsolverError(f'--keep takes a letter or a condition, such as "0<g<1", not {quoted(text)}.')
    names = {name for side in sides for name in side.names}
    if names <= set(known.values):
        raise StepsolverError(f"--let gives {min(names)} a value, and --keep leaves it a letter. Drop one of them.")
    return [substitute(side, known.values) for side in sides], parts[1::2]
