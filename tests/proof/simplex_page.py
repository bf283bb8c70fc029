"""A page on a linear program as a run of headings, sentences and tables, and what is known so far in reading it."""

import re
from fractions import Fraction
from functools import cached_property

from .simplex_algebra import GE, LE, ONE, at, combine, generators, items, meets, number, rounds_to
from .tally import Tally

# Each is a pattern, with the function that checks what it finds.
CLAIMS = []
_FORMULA = r"\$[^$]+\$"
_SHORTHAND = {
    "<f>": r"\$([^$]+)\$",
    "<fs>": rf"({_FORMULA}(?:(?:,| and) {_FORMULA})*)",
    "<refs>": r"(#\d+(?:(?:,| and) #\d+)*)",
}


class Slip(Exception):
    pass


def says(*patterns):
    """In a pattern <f> is a formula, <fs> a list of them, and <refs> a list of constraints, each written as #1."""

    def register(check):
        for pattern in patterns:
            CLAIMS.append((re.compile(re.sub("<f>|<fs>|<refs>", lambda m: _SHORTHAND[m[0]], pattern)), check))
        return check

    return register


def formulas(text):
    return re.findall(r"\$([^$]+)\$", text or "")


def refs(text):
    return [int(n) for n in re.findall(r"#(\d+)", text or "")]


def subscripted(letter, i):
    return f"{letter}_{i}" if i < 10 else f"{letter}_{{{i}}}"


def _inline(match):
    text = re.sub(r"\\(begin|end)\{aligned\}|\\\\|&(\\quad)?", " ", match[1]).strip()
    # A minus that starts a line is in braces.
    text = re.sub(r"(?<!\^)\{-\}", "-", text)
    text = " ".join(re.sub(r"^\\boxed\{(.*)\}$", r"\1", text, flags=re.S).split())
    body, stop, label = re.fullmatch(r"(.*?)([.,]?)(?: \\qquad (#\d+))?", text).groups("")
    return f"${body}${label}{stop}"


def _cells(table):
    lines = [line.removesuffix(r"\\") for line in table.splitlines() if line.endswith(r"\\")]
    return [[cell.strip() for cell in line.split("&")] for line in lines]


def _joined(tables):
    """A long table is cut into parts that repeat the header, and a wide one into parts that repeat the first column."""
    strips = {}
    for header, *rows in tables:
        strips.setdefault(tuple(header), [header]).extend(rows)
    whole, *others = strips.values()
    for strip in others:
        if [row[0] for row in strip] != [row[0] for row in whole]:
            return [["parts that do not fit together"]]
        whole = [old + new[1:] for old, new in zip(whole, strip, strict=True)]
    return whole


def pieces(latex):
    """Sentences, headings with § before them, and tables as lists of rows. A table that was cut is joined again."""
    text = re.sub(r"\((?:\\ensuremath)?\{\\ast\}(\d+)\)", r"#\1", latex[latex.index(r"\section") :])
    text = re.sub(r"\\(left|right|[bB]igg?[lr]?)(?=[()])|\\(begin|end)\{itemize\}|\\item|\\endgroup", "", text)
    text = re.sub(r"\\\[(.*?)\\\]", _inline, text, flags=re.S)
    found = []
    for i, part in enumerate(re.split(r"\\begin\{center\}(.*?)\\end\{center\}", text, flags=re.S)):
        if i % 2 == 0:
            part = " ".join(re.sub(r"\\(?:sub)?section\*\{(.*)\}", r"§\1.", part).split())
            found += [sentence for sentence in re.split(r"(?<=\.) ", part) if sentence]
        elif isinstance(found[-1], list):
            found[-1].append(_cells(part))
        else:
            found.append([_cells(part)])
    return [_joined(piece) if isinstance(piece, list) else piece for piece in found]


class Page:
    def __init__(self, latex):
        self.tally = Tally(problems=1)
        title = re.search(r"\\section\*\{(.*)\}", latex)[1].lower()
        self.method = next((name for name in ("big-m", "dual", "graphical", "basic") if name in title), "two-phase")
        self.layout = "cj-zj" if "$c_j - z_j$ &" in latex else "zj-cj" if "$z_j - c_j$ &" in latex else "z-row"
        # The section being read, and whether it has said that its decimals are rounded.
        self.heading, self.is_rounded = "", False
        # The problem: constraints by their numbers, and for each variable 1, -1, or 0 if it is free.
        self.letter, self.sense, self.objective, self.rows, self.signs = "z", 1, {}, {}, {}
        self.rule, self.is_answered = "dantzig", False
        # The standard form, and the run of pivots.
        self.form = self.tableau = self.bracket = None
        self.is_phase_one = self.is_exchanging = self.is_cycling = self.is_pivot_due = False
        self.bases, self.pivots = [], 0
        # What later sentences refer to: a point, a sum of constraints, and what must not be negative as Δ varies.
        self.point, self.total, self.limits = None, ({}, "="), {}

    def check(self, holds, why="this is false"):
        self.tally.checked += 1
        if not holds:
            raise Slip(why)

    def same(self, printed, right):
        self.check(printed == right, "" if printed == right else f"{_shown(printed)} should be {_shown(right)}")

    def same_cells(self, cells, right):
        self.same(len(cells), len(right))
        for cell, value in zip(cells, right, strict=True):
            if self.is_rounded and "." in cell and number(cell) != value:
                self.tally.roughly += 1
                self.check(rounds_to(value, cell), f"{cell} should be {value}")
            else:
                self.same(number(cell), value)

    @cached_property
    def names(self):
        return sorted(self.signs, key=lambda x: (x[0], len(x), x))

    @cached_property
    def constraints(self):
        signs = [({x: Fraction(1)}, GE if sign > 0 else LE) for x, sign in self.signs.items() if sign]
        return [*signs, *self.rows.values()]

    @cached_property
    def region(self):
        return generators(self.constraints, self.names)

    @cached_property
    def status(self):
        corners, rays, lines = self.region
        if not corners:
            return "infeasible"
        rises = any(self.sense * self.z(ray) > 0 for ray in rays) or any(map(self.z, lines))
        return "unbounded" if rises else "optimal"

    @cached_property
    def best(self):
        self.same("optimal", self.status)
        return self.sense * max(self.sense * self.z(corner) for corner in self.region[0])

    @cached_property
    def optima(self):
        corners, rays, lines = self.region
        return [x for x in corners if self.z(x) == self.best], [ray for ray in rays if not self.z(ray)], lines

    @property
    def is_unique(self):
        return sum(map(len, self.optima)) == 1

    def z(self, point):
        return at(self.objective, point)

    def allows(self, point):
        return all(meets(constraint, point) for constraint in self.constraints)

    def vector(self, text, one=1):
        """A point, or with one=0 a direction."""
        values = [number(item) for item in items(text)]
        self.same(len(values), len(self.names))
        return combine((1, {**dict(zip(self.names, values, strict=True)), ONE: one}))

    def parts(self, x):
        """A variable in terms of those of the standard form."""
        plus, minus = {x + "^{+}": Fraction(1)}, {x + "^{-}": Fraction(-1)}
        return {1: {x: Fraction(1)}, 0: plus | minus, -1: minus}[self.signs[x]] if x != ONE else {ONE: 1}

    def split(self, formula):
        return combine(*[(a, self.parts(x)) for x, a in formula.items()])

    def is_free(self, column):
        return self.signs.get(column.split("^")[0]) == 0


def _shown(value):
    return re.sub(r"Fraction\((-?\d+), (\d+)\)", lambda m: str(Fraction(int(m[1]), int(m[2]))), repr(value))
