"""Read any page of extrema, hessian, penalty or dual. The pages without multipliers have readers of their own here."""

import re

from .convexity import ConvexityReader
from .directions import DirectionReader
from .layout import Statement, read_layout
from .links import APPROX
from .optimality import ConditionsReader
from .parametric import DualReader, PenaltyReader
from .syntax import Name, number, read_name

_ZERO, _F = number(0), ("name", Name("f"))
_STARTS_AN_EDGE = re.compile(r"(^|\} )(On|With)$")


class _ComparisonReader(ConditionsReader):
    """For an interval or a region. `along` is the function of one `unknown` in hand, and `curve` its edge."""

    def __init__(self):
        super().__init__()
        self.curve, self.along, self.unknown = {}, _F, None
        self.in_edge = self.in_roots = False
        self.cosine = None

    def statement(self, statement, following):
        words, sides, relations = statement
        if self.symbols.f is None:
            return self.opening(statement)
        names = self.symbols.variables
        self.in_roots = self.in_roots and words in (",", "and")
        self.in_edge = bool(_STARTS_AN_EDGE.search(words) or (self.in_edge and words == "and"))
        if self.in_edge:
            return self.read_edge(statement)
        if re.search(r", for$", words) and len(sides) == 3:
            self.unknown = read_name(sides[1])
        elif words.endswith("we have") and sides[0] == "f":
            for side in sides[1:]:
                self.along = self.tree(side)
                self.check(str(statement), (self.under(_F, self.curve), self.along))
        elif re.search(r"[Ii]ts derivative$", words):
            for side in sides:
                self.check(str(statement), (self.slope(self.along, self.unknown), self.tree(side)))
        elif words == "where" and relations and "LABEL" in following:
            self.solving, self.bound, self.last = True, {}, self.tree(sides[0])
            self.check(str(statement), (self.slope(self.along, self.unknown or names[0]), self.last))
        elif (self.in_roots or re.search(r"^(only )?at$|that is, at$", words)) and not self.solving and relations:
            self.read_roots(statement)
        elif re.match(r"f_", sides[0]) and relations:
            self.solving, self.last = "LABEL" in following, self.tree(sides[1])
            self.check(str(statement), (self.meaning(sides[0]), self.last))
        elif sides[0].startswith(r"\cos") and (words.endswith("There") or words == ", or"):
            self.cosine = self.tree(sides[1])
        elif sides[0].startswith(r"\sin") and words == "and" and self.cosine:
            squares = [("power", value, number(2)) for value in (self.cosine, self.tree(sides[1]))]
            self.check(str(statement), (("sum", *squares), number(1)), relation=APPROX)
        elif words.endswith(("This gives", "give")) and len(names) > 1 and not relations:
            self.solving, self.cosine = False, None
            self.stationary(sides[0])
        else:
            return super().statement(statement, following)
        return None

    def stationarity(self, label):
        """Each has been checked as it was read."""

    def read_edge(self, statement):
        words, (left, right), _ = statement
        if words != "and":
            self.curve, self.solving = {}, False
        if square := re.fullmatch(r"\(?(.*?)\)?\^2", left):
            name = read_name(square[1].split()[0])
            centre = ("sum", ("name", name), ("negative", self.tree(square[1])))
            self.curve[name] = ("sum", centre, ("power", self.tree(right), self.tree(r"\frac{1}{2}")))
        else:
            self.curve[read_name(left)] = self.tree(right)
        self.tally.definitions += 1

    def read_roots(self, statement):
        self.in_roots, (name, tex) = True, statement.sides[:2]
        for value in [tex[3:], "-" + tex[3:]] if tex.startswith(r"\pm") else [tex]:
            slope = self.slope(self.along, read_name(name))
            at_root = self.own(lambda place, value=value, slope=slope: self.value_with(slope, name, value, place))
            self.check(str(statement), (at_root, _ZERO), relation=APPROX)

    def value_with(self, tree, name, tex, place):
        value = self.symbols.value(self.tree(tex), place._replace(rounded=True))
        return self.symbols.value(tree, place.given({read_name(name): value}))

    def stationary(self, tex):
        """Inside, the gradient is 0. On an edge, f has there the value of its formula along the edge."""
        point = self.tree(tex)
        if not self.curve:
            for x in self.symbols.variables:
                self.check(f"the gradient at {tex}", (self.at(self.slope(_F, x), point), _ZERO), relation=APPROX)
        elif self.unknown in self.symbols.variables:
            self.check(f"f at {tex}", (self.at(_F, point), self.at(self.along, point)), relation=APPROX)


def _by_substitution(latex):
    """The part between the new function and the answer is a page about that function."""
    name = re.search(r"becomes\s*\\\[\s*(?:\\begin\{aligned\}\s*&?)?([FhG])\(", latex)
    start, end = latex.rindex(r"\[", 0, name.end()), latex.index(r"section*{Answer}")
    end = latex.rindex("\\", 0, end)
    inner = re.sub(rf"(?<![\\A-Za-z]){name[1]}(?![A-Za-z])", "f", latex[start:end])
    outer, opening = ConditionsReader(), "\\section*{Rest}\n\n"
    tally = outer.read(latex[: latex.index("The constraint")] + latex[end:])
    solved = {}
    for part in read_layout("\\section*{Solved}\n\n" + latex[latex.index("The constraint") : start]):
        if isinstance(part, Statement) and part.relations:
            letter, power = part.sides[0].removesuffix("^2"), part.sides[0].endswith("^2")
            value = outer.tree(part.sides[1])
            solved[read_name(letter)] = ("power", value, outer.tree(r"\frac{1}{2}")) if power else value
    new = next(part for part in read_layout(opening + inner) if isinstance(part, Statement))
    for side in new.sides[1:]:
        outer.check(str(new), (outer.under(_F, solved), outer.tree(side)))
    reader = _ComparisonReader() if "critical point" in inner else ConditionsReader()
    tally.add(reader.read(opening + inner), "the problem after the substitution")
    tally.problems = 1
    return tally


def proofread(latex):
    if "section*{The rounds}" in latex:
        return PenaltyReader().read(latex)
    if "section*{The dual function}" in latex:
        return DualReader().read(latex)
    if re.search(r"A direction at a point|Directions that improve|Fritz John", latex):
        return DirectionReader().read(latex)
    if re.search(r"piece by itself|Only one piece|strong convexity|polynomial of order|with absolute values", latex):
        return ConvexityReader().read(latex)
    if "section*{Substitution}" in latex:
        return _by_substitution(latex)
    return (_ComparisonReader() if "section*{Extreme values on" in latex else ConditionsReader()).read(latex)
