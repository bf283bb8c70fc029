"""Read what a page says of directions at a point, and Fritz John's multipliers."""

import re

from .links import APPROX
from .optimality import ConditionsReader
from .syntax import Name, number, read_name

_ZERO, _F = number(0), ("name", Name("f"))
_SLOPE = re.compile(r"(?:\\nabla (\S+)|(\S+)') \\cdot d")


class DirectionReader(ConditionsReader):
    def __init__(self):
        super().__init__()
        self.direction = self.total = None
        self.cone, self.weights_of = [], {}

    def statement(self, statement, following):
        words, sides, relations = statement
        if self.symbols.f is None and words.endswith(("At", "decide whether")):
            self.claimed, self.direction = (sides[-1], None) if words.endswith("At") else (self.claimed, sides[-1])
        elif self.symbols.f is None:
            self.opening(statement)
        elif "Fritz John" in words or self.total is not None:
            self.fritz_john(statement)
        elif not relations and self.direction:
            self.tally.general += 1
        elif (slope := _SLOPE.fullmatch(sides[0])) or re.fullmatch(r"d\^T H d|f'' \\cdot d\^2", sides[0]):
            self.rate(statement, slope and ("name", read_name(slope[1] or slope[2])))
        elif words.endswith("One such direction is"):
            for tree, relation in self.cone:
                self.check(str(statement), (self.moved(tree, self.tree(sides[1])), _ZERO), relation=relation)
        elif self.direction and relations == ["="] and re.match(r"[fg](_\S+?)?\(", sides[0]):
            self.along(statement)
        elif self.direction and relations and read_name(sides[0]) in self.symbols.defined and sides[0] != "L":
            self.check(str(statement), (self.here(self.tree(sides[0])), self.tree(sides[1])), relation=relations[0])
            self.links(statement, 1)
        elif (self.direction and not self.is_definition(statement)) or sides[0] == "d":
            self.tally.general += 1
        elif not self.direction:
            super().statement(statement, following)

    def here(self, tree):
        return self.at(tree, self.tree(self.claimed) if self.claimed else self.place)

    def components(self):
        count = len(self.symbols.variables)
        return [Name("d", str(k + 1) if count > 1 else "") for k in range(count)]

    def moved(self, tree, direction):
        entries = [row[1] for row in direction[1:]] if direction[0] == "array" else [direction]
        return self.under(tree, dict(zip(self.components(), entries, strict=True)))

    def rate(self, statement, function):
        """The slope of the function, or without one the second derivative of f, in the direction."""
        d = (
            self.tree(self.direction)
            if self.direction
            else ("array", *[("row", ("name", x)) for x in self.components()])
        )
        row = self.gradient(function) if function else ("times", self.hessian(_F), d)
        self.check(str(statement), (("dot", self.here(row), d), self.tree(statement.sides[1])), relation=APPROX)
        if self.direction:
            self.links(statement, 1)
        else:
            self.cone.append((self.tree(statement.sides[1]), statement.relations[1]))

    def along(self, statement):
        name, _, rest = statement.sides[0].partition("(")
        depth, end = 1, 0
        while depth:
            depth, end = depth + (rest[end] == "(") - (rest[end] == ")"), end + 1
        path = self.tree(f"({rest[:end]}")
        line = ("sum", self.tree(self.claimed), ("times", ("name", Name("t")), self.tree(self.direction)))
        self.check(str(statement), (path, line))
        value = ("sum", self.at(self.tree(name), path), self.tree(f"0 {rest[end:]}"))
        small = {Name("t"): self.tree(r"\frac{1}{1237}")}
        self.check(str(statement), [self.under(tree, small) for tree in (value, self.tree(statement.sides[1]))])

    def fritz_john(self, statement):
        _, sides, relations = statement
        self.total = self.total or ()
        if not relations:
            return
        if sides[1] == "0" and re.search(r"_0 (\\nabla )?f", sides[0]):
            self.total = re.findall(r"(-?) ?(\S+) (?:\\nabla (\S+)|(\S+)')", sides[0].replace("+ ", ""))
            self.weights_of = {}
        elif not self.total:
            name = read_name(sides[0].removeprefix(r"\nabla ").removesuffix("'"))
            self.check(str(statement), (self.here(self.gradient(("name", name))), self.tree(sides[1])), relation=APPROX)
        else:
            self.weights_of[sides[0]] = self.tree(sides[1])
        if self.total and len(self.weights_of) == len(self.total):
            terms = [
                (
                    "times",
                    ("times", number(-1 if sign else 1), self.weights_of[u.lstrip("-")]),
                    self.here(self.gradient(self.tree(g or own))),
                )
                for sign, u, g, own in self.total[1:]
            ]
            self.check("Fritz John's conditions", (("sum", *terms), _ZERO), relation=APPROX)
            self.total = None
