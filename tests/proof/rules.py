"""What the words of a page promise of its later lines: the terms of f, a schedule, and the trials of an exploration."""

import re
from fractions import Fraction

from .arrays import unit
from .layout import without_sizes
from .links import APPROX, Verdict
from .reals import NoValue, sign
from .symbols import F, Place
from .syntax import number, read_name


class Rules:
    def __init__(self, reader):
        self.reader, self.symbols = reader, reader.symbols
        # The factor in front of the terms, and how many they are.
        self.factor, self.count = number(1), None
        # The schedule as (the index's name, tree); the centre and the steps of an exploration, as trees.
        self.schedule = self.centre = self.steps = None

    def read(self, statement):
        """Returns whether the statement is dealt with."""
        reader, (words, sides, relations) = self.reader, statement
        if words.endswith("without the factor"):
            self.factor = reader.tree(sides[0])
        elif match := re.search(r"one of the (\d+) terms of$", words):
            self.count = int(match[1])
        elif re.search(r"We take term \d+, which is$", words):
            self._define_term(read_name(sides[0]).index, reader.tree(sides[1]))
            return True
        elif re.search("(Use|and|with) the steps$", words) and not reader.section.startswith(("Iteration", "The last")):
            self.schedule = read_name(read_name(sides[0]).index), reader.tree(sides[1])
            reader.tally.definitions += 1
            return True
        elif words.endswith("counting from"):
            reader.tally.general += 1
            return True
        elif words.endswith("By the schedule, the step is"):
            letter, formula = self.schedule
            place = Place({letter: Fraction(read_name(sides[0]).index)})
            reader.claim(f"{statement} by the schedule", [formula, reader.tree(sides[-1])], relations[-1:], place)
        elif words.endswith(("We explore about", "We explore again about", "the pattern point")):
            self.centre = reader.tree(sides[0])
        elif re.search("with the steps?$", words) and relations:
            self.steps = reader.tree(sides[0])
        return False

    def _define_term(self, index, tree):
        """Once all are given, the factor times their sum must have the slopes of f."""
        symbols = self.symbols
        symbols.terms[index] = tree
        self.reader.tally.definitions += 1
        if len(symbols.terms) == self.count:
            total = ("times", self.factor, ("sum", *symbols.terms.values()))
            for x in symbols.variables:
                slopes = [("partial", x, total), ("partial", x, symbols.f)]
                self.reader.claim(f"the terms add up to f along {x}", slopes, ["="], Place({}))

    def read_trials(self, table):
        """Each trial is a step from the best point so far, has the value shown, and is kept only if it is better."""
        reader, symbols = self.reader, self.symbols
        here = self.centre
        for row in table.rows:
            cells = dict(zip(table.header, row, strict=True))
            shown = self._point_in(cells)
            if "Move" in cells:
                letter, side = cells["Move"].rsplit(" ", 1)
                point = ("sum", here, self._move(symbols.variables.index(read_name(letter.strip("$"))), side))
                reader.claim(f"the trial {cells['Move']}", [point, shown], [APPROX], Place({}))
            else:
                point = shown
            value = next(cell for head, cell in cells.items() if head.startswith("$f("))
            if "$" in value:
                trees = [("call", F, point), reader.tree(without_sizes(value.strip("$")))]
                reader.claim(f"the value {value} in {row}", trees, [APPROX], Place({}))
            is_kept = cells.get("Verdict") == "kept"
            if (is_better := "$" in value and self._is_better(point, here)) is not None:
                reader.record(f"the verdict in {row}", [Verdict("true" if is_better == is_kept else "false")])
            here = point if is_kept else here

    def _point_in(self, cells):
        """In one column, or in one for each variable."""
        heads = [head for head in cells if head.startswith("$") and not head.startswith("$f(")]
        trees = [self.reader.tree(without_sizes(cells[head].strip("$"))) for head in heads]
        return trees[0] if len(trees) == 1 else ("array", *[("row", tree) for tree in trees])

    def _move(self, axis, side):
        size, variables = self.steps, self.symbols.variables
        if isinstance(self.symbols.value(size, Place({})), tuple):
            size = ("component", size, variables[axis])
        if len(variables) > 1:
            size = ("times", size, ("array", *[("row", number(x)) for (x,) in unit(axis, len(variables))]))
        return size if side == "up" else ("negative", size)

    def _is_better(self, point, other):
        """None where the printed digits cannot tell."""
        try:
            new, old = (self.symbols.value(("call", F, tree), Place({}, rounded=True)) for tree in (point, other))
        except NoValue:
            return None
        gap = new + -old
        return sign(gap) == -self.reader.sense if sign(gap) or gap == 0 else None
