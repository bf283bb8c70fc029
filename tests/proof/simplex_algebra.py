"""Linear formulas, regions and tableaux, in plain fractions. A formula is a dict from each name to its coefficient."""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

# So far beyond any other number on a page that to compare two entries is to compare their multiples of M first.
M = Fraction(10**60)
# The key of a formula's constant, and of the value in a row of a tableau.
ONE = "1"
NAME = r"(?:\\Delta|[A-Za-z](?:_\d|_\{\d+\})?(?:\^\{[+-]\})?)"
LE, GE = r"\le", r"\ge"


class Unreadable(Exception):
    pass


def combine(*terms):
    """The sum of (multiple, formula) pairs."""
    total = {}
    for multiple, formula in terms:
        for name, a in formula.items():
            total[name] = total.get(name, 0) + multiple * a
    return {name: a for name, a in total.items() if a}


def linear(text):
    tokens = re.findall(rf"\\frac|\d+(?:\.\d+)?|{NAME}|\S", text)[::-1]

    def total():
        terms = []
        while tokens and tokens[-1] not in ")}":
            terms.append((-1 if tokens[-1] in "+-" and tokens.pop() == "-" else 1, product()))
        return combine(*terms)

    def product():
        result = factor()
        while tokens and tokens[-1] not in "+-)}":
            other = inverse(factor()) if tokens[-1] == "/" and tokens.pop() else factor()
            result, other = (other, result) if set(result) - {ONE} else (result, other)
            result = combine((_constant(result, text), other))
        return result

    def inverse(formula):
        return {ONE: 1 / _constant(formula, text)}

    def factor():
        token = tokens.pop()
        if token in "({":
            inner = total()
            tokens.pop()
            return inner
        if token == r"\frac":
            top = factor()
            return combine((inverse(factor())[ONE], top))
        if token == "M" or token[0].isdigit():
            return {ONE: M if token == "M" else Fraction(token)}
        if not re.fullmatch(NAME, token):
            raise Unreadable(text)
        return {token: Fraction(1)}

    try:
        result = total()
    except (IndexError, ZeroDivisionError) as error:
        raise Unreadable(text) from error
    if tokens or not text.strip():
        raise Unreadable(text)
    return result


def _constant(formula, text):
    if set(formula) - {ONE}:
        raise Unreadable(text)
    return formula.get(ONE, Fraction(0))


def number(text):
    text = text.strip("$ ")
    if re.fullmatch(r"-?\d+(/[1-9]\d*)?", text):
        return Fraction(text)
    return {r"\infty": inf, r"-\infty": -inf}.get(text) or _constant(linear(text), text)


def rounds_to(value, text):
    return abs(value - number(text)) <= Fraction(1, 2 * 10 ** len(text.strip("$ ").partition(".")[2]))


def items(text):
    """The parts of (a, b, c), or of a alone."""
    text = text.strip("$ ")
    return (text[1:-1] if text.startswith("(") and text.endswith(")") else text).split(", ")


def relation(text):
    """As (g, sign) for g ≤ 0, g = 0 or g ≥ 0."""
    parts = re.split(r" (\\le|\\ge|=) ", text)
    if len(parts) != 3:
        raise Unreadable(text)
    return combine((1, linear(parts[0])), (-1, linear(parts[2]))), parts[1]


def at(formula, point):
    """A point has 1 under ONE and a direction has not, so that this gives a value for one and a rate for the other."""
    return sum((a * point[name] for name, a in formula.items() if name in point), Fraction(0))


def meets(constraint, point):
    value = at(constraint[0], point)
    return {LE: value <= 0, GE: value >= 0, "=": value == 0}[constraint[1]]


def solve(equations, names):
    """The one point at which all these formulas are 0, or None."""
    left, solved = list(equations), {}
    for name in names:
        row = next((row for row in left if row.get(name)), None)
        if row is None:
            return None
        row = combine((1 / Fraction(row[name]), row))
        left = [combine((1, each), (-each.get(name, 0), row)) for each in left]
        solved = {x: combine((1, each), (-each.get(name, 0), row)) for x, each in solved.items()} | {name: row}
    return None if any(row.get(ONE) for row in left) else {x: -row.get(ONE, 0) for x, row in solved.items()}


def generators(constraints, names):
    """The corners, rays and lines of a region, by the double description method, which owes nothing to pivots."""
    lines, rays = [{x: Fraction(1)} for x in (*names, ONE)], []
    sides = [{ONE: 1}]
    for g, sign in sorted(constraints, key=lambda each: each[1] != "="):
        sides += [combine((side, g)) for side in {GE: (1,), LE: (-1,), "=": (1, -1)}[sign]]
    for k, g in enumerate(sides):
        if line := next((line for line in lines if at(g, line)), None):
            lines.remove(line)
            line = combine((1 / at(g, line), line))
            lines = [combine((1, each), (-at(g, each), line)) for each in lines]
            rays = [(combine((1, ray), (-at(g, ray), line)), tight | {k}) for ray, tight in rays]
            rays.append((line, set(range(k))))
            continue
        rated = [(at(g, ray), ray, tight) for ray, tight in rays]
        crossings = [
            (combine((a, outer), (-b, inner)), first & second | {k})
            for a, inner, first in rated
            for b, outer, second in rated
            if a > 0 > b and sum(first & second <= tight for _, tight in rays) == 2
        ]
        rays = [(ray, tight if a else tight | {k}) for a, ray, tight in rated if a >= 0] + crossings
    corners = [combine((1 / ray[ONE], ray)) for ray, _ in rays if ONE in ray]
    return corners, [ray for ray, _ in rays if ONE not in ray], lines


def is_artificial(name):
    return name.startswith("a_")


@dataclass(frozen=True)
class Tableau:
    columns: list
    basis: list
    # Each has its value under ONE.
    rows: list
    costs: dict
    # 1 to maximize, and -1 to minimize.
    sense: int

    def pivoted(self, leaving, entering):
        i = self.basis.index(leaving)
        new = combine((1 / self.rows[i][entering], self.rows[i]))
        rows = [new if k == i else combine((1, r), (-r.get(entering, 0), new)) for k, r in enumerate(self.rows)]
        return replace(self, basis=[entering if x == leaving else x for x in self.basis], rows=rows)

    def row(self, name):
        return self.rows[self.basis.index(name)]

    def column(self, name):
        return {x: row[name] for x, row in zip(self.basis, self.rows, strict=True) if name in row}

    def top(self, costs=None):
        """Each z_j - c_j, and the value of the objective."""
        costs = self.costs if costs is None else costs
        priced = [(costs.get(x, 0), row) for x, row in zip(self.basis, self.rows, strict=True)]
        return combine(*priced, (-1, costs), (2, {ONE: costs.get(ONE, 0)}))

    def real(self):
        return [x for x in self.columns if not is_artificial(x)]

    def gains(self, costs=None):
        """How fast each column that may enter improves the objective."""
        top = self.top(costs)
        return {x: -self.sense * top.get(x, 0) for x in self.real()}

    def helpful(self):
        """The columns that lower the sum of the artificial variables."""
        gains = self.gains({x: -self.sense for x in self.columns if is_artificial(x)})
        return [x for x, gain in gains.items() if gain > 0]

    def is_feasible(self):
        return all(value > 0 and not is_artificial(x) for x, value in self.column(ONE).items())
