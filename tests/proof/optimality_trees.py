"""Formulas under substitutions and at points, with derivatives and minors, for the reader of extrema and hessian."""

import re
from fractions import Fraction
from itertools import combinations, permutations
from math import prod
from zlib import crc32

from . import arrays
from .links import judge
from .reals import ONE, ZERO, NoValue, Unclear
from .symbols import Free, Place, Symbols
from .syntax import Name, number, parse, read_name
from .tally import Tally


def _determinant(rows):
    def signed(order):
        return (-1) ** sum(a > b for a, b in combinations(order, 2))

    orders = permutations(range(len(rows)))
    return sum((prod((row[j] for row, j in zip(rows, o, strict=True)), start=ONE * signed(o)) for o in orders), ZERO)


class _Symbols(Symbols):
    """A tree may also be ("own", function of a place). Any letter without a value gets samples."""

    def __init__(self):
        super().__init__()
        self.defined, self.positive, self.row = {}, False, None

    def value(self, tree, place):
        if tree[0] in ("max", "min") and len(tree[1]) == 3:
            try:
                return super().value(tree, place)
            except Unclear:
                # On a join, where the digits cannot tell which of the two it is.
                a, b = (row[1] for row in tree[1][1:])
                gap = ("function", "abs", ("sum", a, ("negative", b)))
                return self.value(
                    ("over", ("sum", a, b, gap if tree[0] == "max" else ("negative", gap)), number(2)), place
                )
        return tree[1](place) if tree[0] == "own" else super().value(tree, place)

    def _named(self, name, place):
        if isinstance(place.letters.get(name), NoValue):
            raise place.letters[name]
        if name in self.defined and name not in place.letters:
            return self.value(self.defined[name], place)
        if name.stem in ("e", r"\pi", "f", r"\nabla f") or name in place.letters:
            return super()._named(name, place)
        if place.row is None:
            raise Free
        share = Fraction(crc32(repr((name, place.row)).encode()) % 997 + 20, 401)
        return share / (1, 5, 1, 30)[place.row % 4] * (1 if self.positive or crc32(repr(share).encode()) % 3 else -1)

    def _applied(self, name, argument):
        if name.stem == "f" and not name.primes:
            return self.f_at(arrays.entries(argument))
        return super()._applied(name, argument)

    def f_at(self, point, tree=None):
        return self.value(tree or self.f, Place(dict(zip(self.variables, point, strict=True)), self.row))

    def resolved(self, name, place):
        self.row = place.row
        return name

    def samples(self, place):
        return (place._replace(row=row) for row in range(12))


class Checker:
    def __init__(self):
        self.symbols, self.tally = _Symbols(), Tally(problems=1)
        # Whose Hessian is meant, whether its minors are the leading ones, and how each variable is spelt.
        self.subject, self.leading, self.texts = None, False, {}
        # The name of the Lagrangian, and those of the constraints that border its Hessian.
        self.lagrangian, self.constraints = Name("#"), []

    # Trees

    def tree(self, tex):
        own = {name for token in re.findall(r"\\[A-Za-z]+(?:_\d)?|[A-Za-z](?:_\d)?", tex) if (name := read_name(token))}
        return parse(tex, {name for name in own if name.stem != "f"})

    def own(self, function):
        return ("own", function)

    def under(self, tree, bound):
        """With the substitutions made, the latest last."""

        def value(place):
            for name, formula in reversed(bound.items()):
                try:
                    place = place.given({name: self.symbols.value(formula, place)})
                except NoValue as error:
                    # It matters only if the tree holds this letter.
                    place = place.given({name: error})
            return self.symbols.value(tree, place)

        return self.own(value)

    def at(self, tree, point, more=None):
        def value(place):
            entries = arrays.entries(self.symbols.value(point, place._replace(rounded=True)))
            letters = {k: self.symbols.value(v, place._replace(rounded=True)) for k, v in (more or {}).items()}
            return self.symbols.value(
                tree, place.given(dict(zip(self.symbols.variables, entries, strict=True)) | letters)
            )

        return self.own(value)

    def slope(self, tree, *variables):
        for variable in variables:
            tree = ("partial", variable, tree)
        return tree

    def hessian(self, tree):
        names = self.symbols.variables
        return ("array", *[("row", *[self.slope(tree, x, y) for y in names]) for x in names])

    def gradient(self, tree):
        return ("array", *[("row", self.slope(tree, x)) for x in self.symbols.variables])

    def bordered(self):
        names, gs = self.symbols.variables, [("name", g) for g in self.constraints]
        top = [("row", *[number(0)] * len(gs), *[self.slope(g, x) for x in names]) for g in gs]
        hessian = self.hessian(("name", self.lagrangian))[1:]
        return (
            "array",
            *top,
            *[("row", *[self.slope(g, x) for g in gs], *row[1:]) for x, row in zip(names, hessian, strict=True)],
        )

    def minor(self, matrix, rows):
        def value(place):
            entries = arrays.rows_of(self.symbols.value(matrix, place))
            return _determinant([[entries[i][j] for j in rows] for i in rows])

        return self.own(value)

    def meaning(self, tex):
        """The tree of a side, with the page's names for derivatives."""
        names, f = self.symbols.variables, ("name", Name("f"))
        of = self.subject or f
        if tex == "H":
            return self.hessian(of)
        if tex == r"\bar{H}":
            return self.bordered()
        if self.constraints and (match := re.fullmatch(r"\\det \\bar\{H\}|\\Delta_\{(\d+)\}", tex)):
            return self.minor(self.bordered(), range(int(match[1] or len(names) + len(self.constraints))))
        if match := re.fullmatch(r"(f_\{.*\}) (f_\{.*\}) - (f_\{.*\})\^2", tex):
            first, second, mixed = map(self.meaning, match.groups())
            return ("sum", ("times", first, second), ("negative", ("times", mixed, mixed)))
        if first := [x for x in names if tex.replace(" ", "") in (f"f_{self.texts[x]}", f"f_{{{self.texts[x]}}}")]:
            return self.slope(f, *first)
        if tex in (r"\det H", "D"):
            return self.minor(self.hessian(of), range(len(names)))
        if match := re.fullmatch(r"\\Delta_\{?(\d+)\}?", tex):
            rows = range(int(match[1])) if self.leading else [int(digit) - 1 for digit in match[1]]
            return self.minor(self.hessian(of), rows)
        if match := re.fullmatch(r"([fLFM])_\{(.*)\}", tex):
            pairs = (
                (x, y) for x in names for y in names if (self.texts[x] + self.texts[y]) == match[2].replace(" ", "")
            )
            return self.slope(("name", Name(match[1])), *next(pairs))
        if match := re.fullmatch(r"\\nabla (\w\S*)", tex):
            return self.gradient(("name", read_name(match[1])))
        if re.fullmatch(r"f'+", tex):
            return self.slope(f, *names * (len(tex) - 1))
        return f if tex in (r"\min f", r"\max f") else self.with_entries(self.tree(tex))

    def with_entries(self, tree):
        """A matrix may name its longest entries, as f_{yz}."""
        if not isinstance(tree, tuple) or tree[0] != "array":
            return tree

        def entry(cell):
            is_named = cell[0] == "name" and cell[1].stem in ("f", "L", "F") and len(cell[1].index) > 1
            return self.meaning(f"{cell[1].stem}_{{{cell[1].index}}}") if is_named else cell

        return ("array", *[(row[0], *map(entry, row[1:])) for row in tree[1:]])

    # Verdicts

    def verdict(self, left, right, relation="="):
        return judge(self.symbols, [left, right], [relation], Place({}))[0][0]

    def check(self, what, *choices, relation="="):
        """One of these pairs of sides is to be so related."""
        verdicts = [self.verdict(*pair, relation) for pair in choices]
        if any(verdict.kind in ("true", "rough") for verdict in verdicts):
            self.tally.checked += 1
        elif all(verdict.kind == "false" for verdict in verdicts):
            self.tally.checked += 1
            self.tally.failures.append(f"{what}: {verdicts[0].reason}")
        else:
            self.tally.unread.append(f"{what}: {verdicts[0].reason}")
