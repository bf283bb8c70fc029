"""Each cell of a table as the claim that its column's heading has this value in this row."""

from fractions import Fraction

from .layout import without_sizes
from .links import APPROX
from .reals import NoValue, sign
from .rounds import judge_discards
from .symbols import F, Place
from .syntax import number, read_name, walk


def read_table(reader, table):
    symbols = reader.symbols
    numbered = table.header[0].startswith("$")
    if table.header[-1] == "Discard":
        judge_discards(reader, table)
    if "Damping" in table.header:
        return
    if table.header[0] in ("Move", "Step", "Largest step"):
        reader.rules.read_trials(table)
        return
    if table.header[-1] == "Contribution":
        _read_contributions(reader, table)
        return
    for first, *cells in table.rows:
        place = Place({}, int(first) if numbered else None)
        filled = [
            (head, without_sizes(cell.strip("$")))
            for head, cell in zip(table.header[1:], cells, strict=True)
            if "$" in cell
        ]
        # The step of an exploration is held against its trials, where those are written out.
        filled = [(head, cell) for head, cell in filled if head not in ("Step", "Largest step")]
        claims = []
        if table.header[-1] in ("Discard", "Drop") and "$" in cells[-1]:
            filled.pop()
        for head, cell in filled:
            name = read_name(head.strip("$")) if head.startswith("$") else None
            if name and not numbered:
                place = _bind(reader, name, cell, place)
                if name in reader.formulas and name != symbols.step:
                    claims.append((head, reader.formulas[name], cell))
            elif name and _is_new(symbols, name, place):
                symbols.values |= _bind(reader, symbols.resolved(name, place), cell, place).letters
            elif name in symbols.variables and _is_new(symbols, symbols.iterate(place.row)[1], place):
                # A point that was not worked in full, in one column for each variable.
                place = _bind(reader, name, cell, place)
                if name == symbols.variables[-1]:
                    symbols.values[symbols.iterate(place.row)[1]] = tuple((x,) for x in place.letters.values())
            else:
                claims.append((head, _meaning(reader, head, name, place), cell))
        for head, tree, cell in claims:
            text = f"{head} is {cell} in row {first}"
            reader.claim(text, [tree, reader.tree(cell)], [APPROX], place, wait=numbered)


def _read_contributions(reader, table):
    """Each is the gradient of f with its sum cut down to one term, less that of f with no term."""
    symbols = reader.symbols
    series = next(part for part in walk(symbols.f) if part[0] == "series")

    def gradient(term):
        def cut(tree):
            return term if tree == series else tuple(cut(part) if type(part) is tuple else part for part in tree)

        return ("array", *[("row", ("partial", x, cut(symbols.f))) for x in symbols.variables])

    for first, *cells in table.rows:
        only = ("series", series[1], number(first), number(first), series[4])
        trees = [reader.tree(head.strip("$")) for head in table.header[1:-1]]
        trees.append(("sum", gradient(only), ("negative", gradient(number(0)))))
        place = symbols.at(symbols.values[symbols.latest]).given({series[1]: Fraction(first)})
        for tree, cell in zip(trees, cells, strict=True):
            reader.claim(
                f"{cell} in term {first}", [tree, reader.tree(without_sizes(cell.strip("$")))], [APPROX], place
            )


def _is_new(symbols, name, place):
    name = symbols.resolved(name, place)
    return not (name in symbols.values or name in symbols.variables or name.stem in symbols.families)


def _bind(reader, name, cell, place):
    try:
        value = reader.symbols.value(reader.symbols.parse(cell), place._replace(rounded=True))
    except NoValue as error:
        reader.tally.unread.append(f"{cell}: {error}")
        return place
    reader.tally.definitions += 1
    return place.given({name: value})


def _meaning(reader, head, name, place):
    symbols = reader.symbols
    if name in symbols.variables:
        return ("component", symbols.iterate(place.row), name)
    if head == "Bound":
        return reader.bound
    if head == "error":
        optimum = ("name", symbols.start._replace(index=r"\ast", raised=False))
        return ("norm", ("sum", symbols.iterate(place.row), ("negative", optimum)))
    if head in ("move", "relative move"):
        move = ("norm", ("sum", symbols.iterate(place.row), ("negative", symbols.iterate(place.row - 1))))
        size = ("norm", symbols.iterate(place.row))
        return move if head == "move" or _is_zero(symbols, size) else ("over", move, size)
    if head == "change in $f$":
        new, old = (("call", F, ("bracket", symbols.iterate(place.row - back))) for back in (0, 1))
        change = ("sum", new, ("negative", old))
        return ("norm", change if _is_zero(symbols, old) else ("over", change, old))
    return reader.tree(head.strip("$"))


def _is_zero(symbols, tree):
    try:
        return not sign(symbols.value(tree, Place({})))
    except NoValue:
        return False
