"""Which letters of a formula are its variables, in what order, and whether a point fits them."""

import re
from collections.abc import Iterable, Sequence

from ..errors import MAX_VARIABLES, StepsolverError, counted
from ..formulas.expression import Expr
from ..formulas.names import natural_order, split_name
from ..parameters import Parameters


def in_a_list(names: Iterable[str]) -> str:
    return ", ".join(names)


def choose_variables(
    expr: Expr, arguments: Sequence[str], declared: Sequence[str], known: Parameters
) -> tuple[str, ...]:
    found = sorted(expr.names, key=natural_order)
    # In f(x) = x1² + x2², x is the vector and no variable.
    vector = len(arguments) == 1 and (arguments[0] not in found or (arguments == ["x"] and {*found} <= {*"xyz"}))
    listed = declared or (() if vector else arguments)
    if missing := [name for name in found if listed and name not in listed]:
        if hint := _lost_power(missing, [*found, *listed]):
            raise StepsolverError(
                f"The formula holds {in_a_list(missing)}, but the variables are {in_a_list(listed)}.{hint}"
            )
        raise StepsolverError(
            f"The formula holds {in_a_list(missing)}, but the variables are given as {in_a_list(listed)}. "
            f"Add {missing[0]} to them, or {known.advice(missing[0])}."
        )
    if len(listed or found) > MAX_VARIABLES:
        raise StepsolverError(f"There are {len(listed or found)} variables, and the limit is {MAX_VARIABLES}.")
    return tuple(listed or found)


def numbered(variables: Sequence[str], count: int) -> tuple[str, ...] | None:
    """x1, x2, x3 for a formula in x1 and x3 that is given three values."""
    stem, last = split_name(variables[-1])
    first = 0 if f"{stem}0" in variables else 1
    names = tuple(f"{stem}{first + i}" for i in range(count))
    return names if last.isdigit() and names[-1] == variables[-1] and set(variables) <= set(names) else None


def check_lost_powers(text: str, variables: Sequence[str]) -> None:
    """x2 + y2 is what copying makes of x² + y², unless an x1 or a real power shows that indices are meant."""
    indexed = [name for name in variables if split_name(name)[1]]
    lone = all(re.fullmatch(r"[a-z][2-9]", name) for name in indexed) and len({n[0] for n in indexed}) == len(indexed)
    if re.search(r"\dx10\s*\^", text) and "x10" in variables and "x9" not in variables:
        raise StepsolverError("If x10^ is a power of ten, write *10^. If x10 is a variable, write x_{10}.")
    if not indexed or re.search(r"[_₂-₉]|[a-z][(\[]?\d+[)\]]?\s*(?:\.?\^|\*\*|[²³])", text):
        return
    # x12 + x22 is x₁² + x₂², unless an x11 or an x21 shows that there are two indices.
    long = [name for name in indexed if re.fullmatch(r"[a-z]\d\d", name)]
    suspects = indexed if lone else long if all(name[-1] in "234" for name in long) else []
    if suspects:
        name = suspects[0]
        index = name[1:] if lone else f"{{{name[1:]}}}"
        raise StepsolverError(
            f"If {name} is a power, write {name[:-1]}^{name[-1]}. If it is a variable, write {name[0]}_{index}."
        )


def _lost_power(names: Sequence[str], known: Sequence[str]) -> str:
    """A sentence on the first name that may be a power whose exponent was flattened: x2, or x12 beside x1."""
    for name in names:
        base, exponent = name[:-1], name[-1]
        indexed = (
            base in known if base[-1:].isdigit() else len(base) == 1 and (base in known or f"{base}1" not in known)
        )
        if exponent in "23456789" and indexed:
            return f" If {name} is a power, write {base}^{exponent}."
    return ""


def check_count(
    entries: Sequence[object], variables: Sequence[str], what: str, known: Parameters | None = None
) -> None:
    have, need = len(entries), len(variables)
    if have == need:
        return
    message = f"{what} has {counted(have, 'value')}, "
    message += f"but f has {counted(need, 'variable')}: {in_a_list(variables)}."
    lost = _lost_power(variables, variables) if len(variables) < 10 else ""
    if have > need:
        message += " Write decimals with a point, or list all the variables with --vars."
    elif lost:
        message += lost
    elif what in ("--x0", "--at"):
        keep = " or leave it a letter with --keep" if known and known.can_keep else ""
        message += f" Give a value for each, or fix a parameter with --let{keep}."
    raise StepsolverError(message)
