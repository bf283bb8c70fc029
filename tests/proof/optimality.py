"""Read a page of extrema or hessian as a student would, and check it with the reader's own calculus.

The reader keeps the numbered equations and the substitutions of the case in hand, so each step is checked against
what it is said to come from.
"""

import re
from fractions import Fraction
from itertools import combinations

from .layout import Heading, Statement, Table, read_layout, without_sizes
from .links import APPROX
from .optimality_trees import Checker
from .reals import Unclear
from .syntax import Name, number, read_name, walk

_LABEL = r"\((?:\d+|[ghc]\S*?)\)"
_WEIGHT = r"(?:\$([^$]+)\$ times )?"
_COMBINED = re.compile(rf"(subtract|add) {_WEIGHT}({_LABEL}) (?:from|to) {_WEIGHT}({_LABEL}), which gives")
_RESTATED = re.compile(rf"(?:({_LABEL}) becomes|We write ({_LABEL}) as)$")
_USED = re.compile(rf"(?:({_LABEL}) (?:gives|shows that)|By ({_LABEL}),)[^.]*$")
_FOUND = re.compile(r"(\bso|we have|gives|By \S+,|that is,|range,|ends,|and hence|finds it:|roots? (?:is|are))$")
_AT_THE_POINTS = re.compile(
    r"((,? ?(and|where|with)? ?(\([ghc]\S*\))? ?)+( about)?|\. There|the Hessian is"
    r"|(its|(, with the Hessian above)?(\. )?The) leading (principal )?minors (of|are)|are|:|is feasible.*)$"
)
_AT_A_POINT = r"(\\min |\\max |\\nabla )?([fghcHD]($|[_'])|\\bar\{H\}|\\det|\\Delta)"
_ZERO = number(0)


def _minus(a, b):
    return ("sum", a, ("negative", b))


class ConditionsReader(Checker):
    def __init__(self):
        super().__init__()
        self.equations, self.bound, self.powers, self.saved = {}, {}, {}, {}
        self.current = self.last = self.matrix = None
        self.points, self.multipliers, self.weights, self.known = [], {}, [], {}
        self.centre = self.place = self.claimed = None
        # The multipliers that the sentence in hand gives with its point.
        self.local = {}
        self.solving = self.vague = self.crease = self.moduli = self.at_a_point = self.is_listing = self.is_divided = (
            False
        )

    def variants(self):
        """A power that was isolated has been put into some equations and not others."""
        names = list(self.powers)
        subsets = (subset for size in range(len(names) + 1) for subset in combinations(names, size))
        return [{**self.bound, **{x: self.powers[x] for x in subset if x not in self.bound}} for subset in subsets]

    def read(self, latex):
        self.symbols.positive = bool(re.search(r"> 0|\\sqrt|\\ln|\^\{[^}]*[./a-z]", latex.partition("\\[")[0]))
        self.moduli = r"\lvert" in latex
        latex = re.sub(r"(?:\\ensuremath)?\{\\ast\}(?=\d)", "", latex)
        latex = re.sub(r"\\qquad (\(\d+\))((?:\s*\\end\{aligned\})?\s*\\\])", r"\2 LABEL \1 $0$ NEXT", latex)
        latex = re.sub(r"which we call (\(\d+\))", r"LABEL \1 $0$ NEXT", latex)
        latex = re.sub(r"\$([ghc](?:_\d|_\{\d+\})?) = 0\$", r"(\1)", latex)
        latex = _COMBINED.sub(lambda match: self.weights.append(match.groups()) or "COMBINED", latex)
        parts = read_layout(latex)
        for part, after in zip(parts, [*parts[1:], None], strict=True):
            try:
                if isinstance(part, Statement):
                    self.statement(part, after.words if isinstance(after, Statement) else ".")
                elif isinstance(part, Table):
                    self.table(part)
                else:
                    self.settle()
                    if isinstance(part, Heading):
                        self.solving, self.bound, self.subject = False, {}, None
                    self.points, self.bound = [], self.bound if self.solving else {}
            except (Unclear, StopIteration) as error:
                self.tally.unread.append(f"{part}: {error}")
        return self.tally

    def statement(self, statement, following):
        words, sides, relations = statement
        if self.symbols.f is None:
            return self.opening(statement)
        if words.endswith("must be feasible:"):
            self.is_listing, self.solving = True, False
        if self.is_listing:
            return self.listed_condition(statement)
        if len(sides) == 2 and sides[1].startswith(r"\pm") and not self.solving:
            for sign in ("", "-"):
                self.statement(
                    Statement("and" if sign else words, [sides[0], sign + sides[1][3:]], relations), following
                )
            return None
        if relations and sides[0].replace(" ", "") == f"({','.join(self.texts.values())})":
            words, sides, relations = statement = Statement(words, sides[1:], relations[1:])
        if label := re.search(r"LABEL (\S+)", words):
            self.equations[label[1]] = self.last
            return self.stationarity(label[1])
        self.scope(words)
        if not _AT_THE_POINTS.fullmatch(words):
            self.settle()
            self.points, self.crease, self.local = [], False, {}
        if self.claimed and re.search(r"At the point,( \(g\S*\),?| and)*$|(hold|holds) with$|These give$", words):
            self.points = [(self.claimed, words)]
        if self.points and "Halfway" in self.points[0][1] and sides[0] == "f":
            ends = [self.tree(tex) for tex, _ in self.points]
            middle = self.at(self.tree("f"), ("over", ("sum", *ends), number(2)))
            self.check(str(statement), (middle, self.tree(sides[1])), relation=relations[0])
        elif any(re.search(r"\\to|\\infty|_i|\^T|\\cdot d|f' d", side) for side in sides) or not all(sides):
            self.tally.general += 1
        elif words.endswith(("The multiplier", "The value")) and relations:
            self.shadow_price(statement)
        elif self.is_point(statement):
            self.points.append((sides[-1] if len(self.symbols.variables) == 1 else sides[0], words))
            if len(sides) > 2 - (len(self.symbols.variables) > 1):
                self.links(statement, len(self.symbols.variables) == 1)
        elif self.points and re.search("with$|^(,|and)$", words) and not self.solving and "lambda" in sides[0]:
            self.local[read_name(sides[0])] = self.tree(sides[1])
        elif not relations:
            self.subject = self.named_subject(words, sides[0])
        elif self.is_definition(statement):
            self.tally.definitions += 1
        elif self.points and re.match(_AT_A_POINT, sides[0]) and "(" not in sides[0]:
            self.values(statement)
        elif self.solving:
            self.step(statement, following)
        else:
            self.formula(statement)
        return None

    def listed_condition(self, statement):
        """With --only conditions. A product that is 0 is that of a multiplier and its own constraint."""
        if statement.relations != ["="]:
            self.tally.general += 1
            return
        product = self.tree(statement.sides[0])
        u = next(node[1] for node in walk(product) if node[0] == "name")
        term = ("times", ("name", u), self.slope(("name", self.lagrangian), u))
        self.check(str(statement), (product, term), (product, ("negative", term)))

    def shadow_price(self, statement):
        """It is the rate at which f changes with the constraint's left side, along a variable that is free to move."""
        g = next(tree for name, tree in self.symbols.defined.items() if name != self.lagrangian and self.is_joint(tree))
        rates = [("over", self.slope(("name", Name("f")), x), self.slope(g, x)) for x in self.symbols.variables]
        choices = [(self.at(rate, self.place), self.tree(statement.sides[1])) for rate in rates]
        self.check(str(statement), *choices, relation=APPROX)

    def is_joint(self, tree):
        return len({node[1] for node in walk(tree) if node[0] == "name"} & set(self.symbols.variables)) > 1

    def opening(self, statement):
        if match := re.fullmatch(r"f\((.*)\)", statement.sides[0]):
            texts = [text.strip() for text in match[1].split(",")]
            self.texts = {read_name(text): text.replace(" ", "") for text in texts}
            self.symbols.variables, self.symbols.f = list(self.texts), self.tree(statement.sides[1])
            self.symbols.defined[self.lagrangian] = ("name", Name("f"))
        elif statement.words.startswith("Test whether"):
            self.claimed = statement.sides[-1]

    def scope(self, words):
        if re.search(r"conditions are|Setting|Stationarity requires|exponential is never", words):
            self.solving, self.bound, self.is_divided = True, {}, "exponential" in words
        if case := re.search(r"Case ([\d.]+):", words):
            parent, _, index = case[1].rpartition(".")
            if index == "1":
                self.saved[parent] = dict(self.bound), dict(self.powers)
            self.bound, self.powers = map(dict, self.saved[parent])
            self.current, self.vague = None, False
        elif re.search(r"active\.\}|need not hold|is undefined|\{Where", words):
            self.bound, self.powers, self.current, self.vague = {}, {}, None, False
        if "We border" in words:
            self.constraints = [name for name in self.symbols.defined if name != self.lagrangian]
        if "minors" in words:
            self.leading = "leading" in words
        if "this function" in words:
            self.subject = self.last

    def named_subject(self, words, tex):
        if re.search(r"(Hessian|derivative) of$", words):
            return ("name", read_name(tex))
        return self.subject

    def is_point(self, statement):
        words, sides, relations = statement
        names = self.symbols.variables
        if len(names) > 1:
            return sides[0][0] == "(" and self.tree(sides[0])[0] == "array"
        lead = re.search(
            r"(\b[Aa]t|between|Along|along|That is,|solution is|points? (found )?(is|are)|leaves)( about)?$",
            words,
        )
        return (
            bool(relations) and read_name(sides[0]) in names and bool(lead or (self.points and words in (",", "and")))
        )

    def is_definition(self, statement):
        _, sides, relations = statement
        name = read_name(sides[0])
        fresh = name and name not in self.symbols.defined and name not in self.symbols.variables
        if fresh and relations[0] == "=" and not self.equations and name.stem in "ghcLFM":
            if name.stem.isupper():
                del self.symbols.defined[self.lagrangian]
                self.lagrangian = name
            self.symbols.defined[name] = self.tree(sides[1])
            self.known[f"({sides[0]})"] = ("name", name)
            return True
        return False

    def stationarity(self, label):
        names, index = self.symbols.variables, int(label[1:-1]) - 1
        if index < len(names) and self.is_divided:
            # What is left out is positive.
            slope = self.slope(("name", Name("f")), names[index])
            self.check(f"equation {label}", (("times", self.last, slope), _ZERO), relation=r"\ge")
        elif index < len(names):
            self.check(f"equation {label}", (self.last, self.slope(("name", self.lagrangian), names[index])))

    def equation(self, label):
        return self.equations.get(label) or self.known[label]

    def links(self, statement, start=0, stop=None):
        sides, relations = statement.sides[start:stop], statement.relations[start:]
        for left, right, relation in zip(sides, sides[1:], relations, strict=False):
            trees = self.meaning(left), self.meaning(right)
            constant = not any(node[0] in ("name", "own", "partial") for tree in trees for node in walk(tree))
            if relation in ("=", APPROX) or constant:
                self.check(str(statement), trees, relation=relation)
            else:
                self.tally.general += 1

    def values(self, statement):
        """What is said of f, a constraint or a derivative at the points just named."""
        first, second = map(self.meaning, statement.sides[:2])
        for tex, _ in self.points:
            relation = APPROX if "." in tex and statement.relations[0] == "=" else statement.relations[0]
            multipliers = self.known.get(tex.replace(" ", ""), {}) | self.local
            self.check(
                f"{statement} at {tex}", (self.at(first, self.tree(tex), multipliers), second), relation=relation
            )
        self.matrix = self.at(self.hessian(("name", Name("f"))), self.tree(self.points[0][0]))
        self.links(statement, 1)

    def formula(self, statement):
        words, sides, relations = statement
        if (sides[0].startswith(r"\Delta") and words.endswith("Its leading minors are")) or self.minors_at(statement):
            rows = range(int(sides[0][-1]))
            self.check(str(statement), (self.minor(self.matrix, rows), self.tree(sides[1])), relation=relations[0])
            self.at_a_point = True
        elif words.endswith("At the point found,"):
            self.check(str(statement), (self.at(self.tree("f"), self.place), self.tree(sides[1])))
            self.links(statement, 1)
        elif re.fullmatch(r"[PQT]\(.*\)", sides[0]):
            self.taylor(statement)
        elif re.match(r"\\Delta|\\det|\\nabla|H$|D$|\\bar|[fL](_|'|\(| [-+])|f$", sides[0]) and self.is_identity(
            statement
        ):
            self.links(statement)
        elif re.fullmatch(rf"-?{self.lagrangian.stem}|f", sides[0]) and relations == ["="]:
            self.last = self.tree(sides[1])
            if self.bound:
                self.check(str(statement), [self.under(tree, self.bound) for tree in (self.tree("f"), self.last)])
        elif relations[0] == "=" and re.search(r"constraints? gives?$|(point|domain) with$|^(,|and)$", words):
            # A curve that is given by an equation is not followed.
            name, follows = read_name(sides[0]), self.bound or words not in (",", "and")
            earlier = self.bound if words in (",", "and") else {}
            self.bound = {**earlier, name: self.tree(sides[1])} if name and follows else {}
        elif re.search(r"(derivative of|entries|is)$", words) or len(sides) > 2:
            self.links(statement)
        else:
            self.tally.general += 1

    def minors_at(self, statement):
        self.at_a_point = self.at_a_point and statement.sides[0].startswith(r"\Delta")
        return self.at_a_point

    def is_identity(self, statement):
        if statement.sides[0] == "f":
            return bool(re.search(r"(point,|We have|not)$", statement.words)) and statement.relations[0] == "="
        return statement.relations[0] in ("=", APPROX)

    def taylor(self, statement):
        """It has the value and the first two derivatives of f."""
        polynomial, f, names = self.tree(statement.sides[1]), ("name", Name("f")), self.symbols.variables
        self.centre = self.tree(self.points[0][0]) if self.points else self.centre or self.place
        for order in ((), *[(x,) for x in names], *[(x, y) for x in names for y in names]):
            sides = [self.at(self.slope(tree, *order), self.centre) for tree in (polynomial, f)]
            self.check(str(statement), sides, relation=APPROX)

    def step(self, statement, following):
        words, sides, relations = statement
        if self.points and re.search("with|and|,|These give", words) and read_name(sides[0]):
            self.multipliers[read_name(sides[0])] = self.tree(sides[1])
            return self.links(statement, 1)
        if sides[0].startswith(r"\nabla") and sides[1] != "0":
            return self.links(statement) if not self.at_claim(words) else None
        if source := _USED.search(words):
            self.current = self.equation(next(filter(None, source.groups())))
        if relations[0] not in ("=", APPROX) or relations[-1] not in ("=", APPROX):
            return self.links(statement) if "Since" in words or words in (",", "and") else None
        if words.endswith("We set"):
            self.bound |= {read_name(side): _ZERO for side in sides[:-1]}
            return None
        if (source := _RESTATED.search(words)) and self.claimed:
            there = self.at(self.equation(source[1]), self.tree(self.claimed))
            return self.check(str(statement), (there, self.tree(sides[0])))
        if source := _RESTATED.search(words):
            return self.restated(statement, self.equation(next(filter(None, source.groups()))))
        if words.endswith("COMBINED"):
            verb, b, second, a, first = self.weights.pop(0)
            left, right = (("times", self.tree(w or "1"), self.equation(e)) for w, e in ((a, first), (b, second)))
            return self.restated(statement, _minus(left, right) if verb == "subtract" else ("sum", left, right))
        return self.result(statement, following)

    def at_claim(self, words):
        return bool(re.search(r"(There|point,)$", words))

    def restated(self, statement, source):
        self.current = self.last = _minus(self.tree(statement.sides[0]), self.tree(statement.sides[-1]))
        if self.moduli or self.vague:
            self.tally.general += 1
            return
        # An equation may be written with both sides negated.
        pairs = [(side, self.last) for side in (source, ("negative", source))]
        self.check(str(statement), *[[self.under(tree, b) for tree in pair] for pair in pairs for b in self.variants()])
        self.links(statement, 0, -1)
        name = read_name(statement.sides[0])
        if statement.words.endswith("COMBINED") and name in self.symbols.variables and len(statement.sides) == 2:
            self.bound[name] = self.tree(statement.sides[1])

    def result(self, statement, following):
        words, sides, _ = statement
        name, signs = read_name(sides[0]), (1, -1) if sides[1].startswith(r"\pm") else (1,)
        if r"\pm" not in sides[-1] and not re.match(r"\\nabla|f'", sides[0]):
            self.last = _minus(self.tree(sides[0]), self.tree(sides[-1]))
        if re.search(
            r"(identities give|\binto|logarithms gives|exponentials gives|solution:|solutions, gives|each is:)$", words
        ):
            self.current = self.last
        elif re.search(r"leaves$|come to$|\bCase [\d.]+:\}$|\{Where$|undefined where$", words) or self.is_crease(words):
            self.crease = "here" in words or self.is_crease(words)
            self.current = None if words.endswith(("where", "or")) else self.last
            if name and not words.endswith(("leaves", "to", "where", "or")) and following != "or":
                self.bound[name] = self.tree(sides[1])
        elif (
            name
            and name.stem != "f"
            and name not in self.symbols.defined
            and "breaks" not in following[:6]
            and "makes" not in words
        ):
            values = [("times", number(sign), self.tree(sides[1].removeprefix(r"\pm"))) for sign in signs]
            if name in self.bound and self.bound[name] is not None and re.search(r"with it|Then$|^(,|and)$", words):
                self.check(str(statement), [self.under(tree, self.bound) for tree in (("name", name), values[0])])
            elif self.current and (_FOUND.search(words) or words in ("or", ",", "and", "Then", ". Then")):
                self.root(statement, name, values, following)
        elif (power := re.fullmatch(r"(.*)\^(\d)", sides[0])) and read_name(power[1]) and "LABEL" not in following:
            self.powers[read_name(power[1])] = ("power", self.tree(sides[1]), number(Fraction(1, int(power[2]))))
        else:
            self.tally.general += 1

    def is_crease(self, words):
        return self.crease and words in ("and", "or")

    def root(self, statement, name, values, following):
        for value in values if not (self.moduli or self.vague) else ():
            choices = [(self.under(self.current, {**bound, name: value}), _ZERO) for bound in self.variants()]
            self.check(str(statement), *choices, relation=statement.relations[0])
        # What follows rests on digits that the page does not give.
        self.vague |= statement.relations[0] == APPROX
        listed = statement.words in ("or", ",", "and") or following in ("or", ",", "and")
        if len(values) == 1 and not listed and statement.relations[0] == "=":
            self.bound[name] = values[0]
        elif len(values) == 2:
            # An equation in its square alone may be given this value for it.
            self.powers[name] = values[0]

    def settle(self):
        """Points that are given with their multipliers solve the first equations."""
        names = self.symbols.variables
        self.place = self.tree(self.points[0][0]) if self.points else self.place
        plain = len(self.symbols.defined) == 1 and self.points and "stationary" in self.points[0][1]
        if self.solving and self.points and not self.multipliers and len(self.symbols.defined) == 2:
            # A single multiplier is not repeated if it has just been found.
            found = {name: self.under(value, self.bound) for name, value in self.bound.items() if "lambda" in name.stem}
            self.multipliers = found if re.search("gives|point is", self.points[0][1]) else {}
        if self.solving and (self.multipliers or plain):
            idle = {node[1] for node in walk(self.symbols.defined[self.lagrangian]) if node[0] == "name"}
            idle -= {Name("f"), *self.symbols.defined}
            values = dict.fromkeys(idle, _ZERO) | self.multipliers
            for tex, _ in self.points:
                self.known[tex.replace(" ", "")] = values
                for index in range(len(names)):
                    left = self.at(self.equations[f"({index + 1})"], self.tree(tex), values)
                    self.check(f"equation ({index + 1}) at {tex}", (left, _ZERO), relation=APPROX)
        self.multipliers = {}

    def table(self, table):
        header = [cell.strip("$") for cell in table.header]
        self.leading, self.subject = True, None
        if table.rows[0][0].startswith("$f("):
            return self.values_across(table)
        for row in table.rows if header[0] != "Active" else ():
            cells = dict(zip(header, [re.sub(r"\\left|\\right", "", cell) for cell in row], strict=True))
            point = self.tree(cells[header[0]].strip("$"))
            for name in header[1:]:
                if name == "In decimals":
                    self.check(
                        f"f in {row}",
                        (self.at(self.tree("f"), point), self.tree(cells[name].strip("$"))),
                        relation=APPROX,
                    )
                if name.endswith(" I - H)") and cells[name]:
                    self.characteristic(cells[name].strip("$"), point, row)
                elif re.match(r"f|\\det|\\Delta|D$", name) and cells[name]:
                    value = self.tree(re.split("[<>]", cells[name].strip("$"))[0])
                    self.check(f"{name} in {row}", (self.at(self.meaning(name), point), value), relation=APPROX)
                    self.sign(cells[name], row)
            if "$" in cells.get("Orthogonal to", "") and "Eigenvalues" not in cells:
                self.tangents(cells, point, row)

        return None

    def characteristic(self, tex, point, row):
        size = range(len(self.symbols.variables))
        identity = ("array", *[("row", *[number(int(i == j)) for j in size]) for i in size])
        shifted = _minus(("times", self.tree(r"\lambda"), identity), self.at(self.hessian(self.tree("f")), point))
        self.check(f"the polynomial in {row}", (self.minor(shifted, size), self.tree(tex)), relation=APPROX)

    def values_across(self, table):
        for row in table.rows:
            for place, cell in zip(table.header[1:], row[1:], strict=True):
                point, value = (self.tree(without_sizes(tex).strip("$")) for tex in (place, cell))
                is_exact = "." not in place + cell
                self.check(f"f({place})", (self.at(self.tree("f"), point), value), relation="=" if is_exact else APPROX)

    def sign(self, cell, row):
        if match := re.fullmatch(r"\$(.*) ([<>]) 0\$", cell):
            self.check(f"a sign in {row}", (self.tree(match[1]), _ZERO), relation=match[2])

    def tangents(self, cells, point, row):
        values = self.known.get(
            re.sub(r"\\frac\{(\d+)\}\{(\d+)\}", r"\1/\2", cells["Point"].strip("$ ")).replace(" ", "")
        )
        values = values or {
            read_name(name): self.tree(cell.strip("$")) for name, cell in cells.items() if "lambda" in name
        }
        if not values:
            self.tally.general += 1
            return
        basis = [self.tree(tex) for tex in re.findall(r"\$(.*?)\$", cells["Z"])]
        if cells["Z"] == "all":
            size = range(len(self.symbols.variables))
            basis = [("array", *[("row", number(int(i == j))) for j in size]) for i in size]
        gradients = [self.at(self.gradient(("name", g)), point) for g in self.symbols.defined if g != self.lagrangian]
        for normal in map(self.tree, re.findall(r"\$(.*?)\$", cells["Orthogonal to"])):
            choices = [(side, normal) for gradient in gradients for side in (gradient, ("negative", gradient))]
            self.check(f"a gradient in {row}", *choices, relation=APPROX)
            for direction in basis:
                self.check(f"a direction in {row}", (("dot", normal, direction), _ZERO), relation=APPROX)
        hessian = self.at(self.hessian(("name", self.lagrangian)), point, values)
        reduced = ("array", *[("row", *[("dot", v, ("times", hessian, w)) for w in basis]) for v in basis])
        minors = re.findall(r"\$(.*?)(?: [<>] 0)?\$", cells.get("Minors") or cells["Z^T H Z"])
        for order, tex in enumerate(minors, 1):
            self.check(f"minor {order} in {row}", (self.minor(reduced, range(order)), self.tree(tex)), relation=APPROX)
