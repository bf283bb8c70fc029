"""Read what a page says of a function in pieces, of its constants, and of a Taylor polynomial of any order."""

import re
from fractions import Fraction
from itertools import combinations_with_replacement, product

from .layout import without_sizes
from .links import APPROX
from .optimality import ConditionsReader
from .syntax import Name, number, read_name

_ZERO, _F = number(0), ("name", Name("f"))
_GRID = [Fraction(n, 7) for n in (1, -2, 5, -6, 9, -10, 16, -17, 24, -25, 40, -45, 3, -4, 12, -13)]


class ConvexityReader(ConditionsReader):
    """`cell` holds the conditions of the piece in hand, and `piece` its formula."""

    def __init__(self):
        super().__init__()
        self.cell, self.piece, self.order, self.skipping = [], None, 2, False
        self.part, self.stated, self.is_in_pieces = "", [], False
        # f, or its piece at the point.
        self.expanded = _F

    def read(self, latex):
        self.order = int(order[1]) if (order := re.search(r"polynomial of order (\d)", latex)) else 2
        self.is_in_pieces = "each piece by itself" in latex or "Only one piece" in latex
        marked = re.sub(
            r"section\*\{(Strong convexity|Convexity|The Taylor|At the given|Answer)[^\n]*",
            r"\g<0>\n\nPART \1 $0$",
            latex,
        )
        return super().read(marked)

    def statement(self, statement, following):
        words, sides, relations = statement
        if self.symbols.f is None:
            return self.opening(statement)
        if (
            not self.part
            and re.search(r"^(,|and)$|concave for$", words)
            and relations
            and not self.cell
            and sides[0][0] != "f"
        ):
            self.stated.append(statement)
        if part := re.search(r"PART (.*)$", words):
            self.part, self.piece, self.cell = part[1], None, []
        elif words.endswith(("Near the point,", "so we may take")):
            self.expanded = self.tree(sides[1])
        elif re.fullmatch(r"f\(.*\)", sides[0]) and words.endswith("Then"):
            self.check(str(statement), (_F, self.tree(sides[1])))
        elif self.part == "Strong convexity" or (sides[0] in ("m", "L") and self.part == "Answer"):
            self.constants(statement)
        elif not (self.is_in_pieces and self.in_pieces(statement, following)):
            super().statement(statement, following)
        return None

    def in_pieces(self, statement, following):
        """Whether the statement is about one piece or a join, which is then checked."""
        words, sides, relations = statement
        is_bound = bool(relations) and set(relations) <= {"<", ">"}
        if is_bound and (words.endswith("Where") or (words in (",", "and") and self.piece is None)):
            self.cell, self.piece = [*([] if words.endswith("Where") else self.cell), statement], None
        elif (
            sides[0] == "f"
            and relations
            and re.fullmatch(r",|.*Here", words)
            and self.piece is None
            and not self.points
        ):
            self.piece = self.tree(sides[1])
            for point in self.inside():
                self.check(str(statement), (self.at(_F, point), self.at(self.piece, point)))
        elif self.piece and relations and sides[0] in ("f'", "f''", r"\nabla f", "H"):
            derivative = self.gradient(self.piece) if sides[0] in ("f'", r"\nabla f") else self.hessian(self.piece)
            self.check(str(statement), (derivative, self.tree(sides[1])))
        elif words.endswith(("the slope is", "on the left and")):
            for side in {"on both": (-1, 1), "on the left": (-1,)}.get(re.sub(r" (sides|and).*", "", following), (1,)):
                beside = ("sum", self.tree(self.points[0][0]), number(Fraction(side, 10**30)))
                self.check(str(statement), (self.at(self.gradient(_F), beside), self.tree(sides[0])), relation=APPROX)
        elif self.piece and re.search(r"only at$|^(,|and)$", words) and relations:
            self.check(
                str(statement), (self.at(self.gradient(self.piece), self.tree(sides[1])), _ZERO), relation=APPROX
            )
        elif re.search(r"(derivative of|Hessian of|has the (leading )?principal minors|entries)$", words) or is_bound:
            self.skipping = not is_bound
            self.tally.general += 1
        elif self.skipping and words in ("is", ",", "and", ""):
            self.tally.general += 1
        else:
            self.skipping, self.piece = False, self.piece if sides[0] == "0" else None
            return False
        return True

    def inside(self):
        """Up to three points of the grid that lie in the piece in hand, and in the domain."""
        found, count = [], len(self.symbols.variables)
        for entries in product(_GRID[: 16 if count < 3 else 6], repeat=count):
            point = ("array", *[("row", number(x + Fraction(k, 101))) for k, x in enumerate(entries)])
            links = [
                (self.tree(left), self.tree(right), relation)
                for bound in self.cell
                for left, right, relation in zip(bound.sides, bound.sides[1:], bound.relations, strict=False)
            ]
            links.append((_F, _F, "="))
            if all(
                self.verdict(self.at(a, point), self.at(b, point), relation).kind in ("true", "rough")
                for a, b, relation in links
            ):
                found.append(point)
            if len(found) == 3:
                break
        return found

    def constants(self, statement):
        """Each bound holds for the curvature along each axis and diagonal, at the points of the grid."""
        _, sides, relations = statement
        if sides[0] not in ("m", "L") or not relations:
            self.tally.general += 1
            return
        self.cell, count = self.stated, len(self.symbols.variables)
        for point, way in product(self.inside(), [way for way in product((1, 0, -1), repeat=count) if any(way)][:4]):
            d = ("array", *[("row", number(x)) for x in way])
            curvature = ("over", ("dot", d, ("times", self.at(self.hessian(_F), point), d)), ("dot", d, d))
            slack = number(Fraction(1 if sides[0] == "L" else -1, 10**4))
            bound = ("sum", self.tree(sides[1]), slack)
            self.check(str(statement), (curvature, bound), relation="<" if sides[0] == "L" else ">")

    def table(self, table):
        if table.header[0] != "Derivative":
            return super().table(table)
        names = self.symbols.variables
        for name, *cells in table.rows:
            tex = name.strip("$")
            if len(names) == 1:
                axes = names * (int(order[1]) if (order := re.search(r"\((\d)\)", tex)) else tex.count("'"))
            else:
                axes = [read_name(x) for x in re.findall(r"[a-z](?:_\d)?", tex[1:])]
            derivative = self.slope(_F, *axes)
            if len(cells) == 3:
                formula = self.tree(without_sizes(cells[0].strip("$")))
                self.check(f"{tex} as a formula", (self.slope(self.expanded, *axes), formula))
            value = self.tree(without_sizes(cells[-2].strip("$")))
            self.check(f"{tex} at the point", (self.at(derivative, self.place), value), relation=APPROX)
        return None

    def taylor(self, statement):
        polynomial, names = self.tree(statement.sides[1]), self.symbols.variables
        self.centre = self.tree(self.points[0][0]) if self.points else self.centre or self.place
        for axes in (axes for order in range(self.order + 1) for axes in combinations_with_replacement(names, order)):
            self.check(
                str(statement),
                [self.at(self.slope(tree, *axes), self.centre) for tree in (polynomial, _F)],
                relation=APPROX,
            )
