"""Read a page of penalty or dual: its function with parameters, the stationary points of that, and what follows."""

import re
from fractions import Fraction

from .layout import without_sizes
from .links import APPROX
from .optimality import ConditionsReader
from .syntax import Name, number, read_name, walk

_ZERO = number(0)


def _rebuilt(tree, change):
    parts = tuple(_rebuilt(part, change) if type(part) is tuple else part for part in tree)
    return change(parts)


class _ParametricReader(ConditionsReader):
    """`function` is what is differentiated, by each of `unknowns` in turn."""

    def __init__(self):
        super().__init__()
        self.function, self.unknowns, self.row = None, [], 0
        self.solving = self.in_system = self.is_put_back = False
        self.latex, self.point = "", None
        # What each unknown was last said to be, rounded or not.
        self.latest = {}

    def read(self, latex):
        self.latex = latex
        return super().read(latex)

    def settle(self):
        """Nothing waits for the end of a paragraph."""

    def constraints_named(self):
        return [name for name in self.symbols.defined if name != self.lagrangian]

    def defines(self, statement):
        name = read_name(statement.sides[0])
        is_new = (
            name and name.stem in "ghcb" and name not in self.symbols.variables and statement.relations[:1] == ["="]
        )
        if is_new and self.function is None:
            self.symbols.defined[name] = self.tree(statement.sides[1])
            self.tally.definitions += 1
        return is_new and self.function is None

    def start_system(self, function, unknowns, bound=()):
        self.function, self.unknowns, self.row, self.is_put_back = function, unknowns, 0, False
        self.bound, self.powers, self.current, self.vague, self.in_system = dict(bound), {}, None, False, True

    def in_derivation(self, statement, following):
        """Whether it is one of the equations or a step from them, which is then checked."""
        words, sides, relations = statement
        if label := re.search(r"LABEL (\S+)", words):
            self.equations[label[1]] = self.last
            return True
        if self.in_system and relations == ["="] and sides[1] == "0" and self.row < len(self.unknowns):
            self.last, self.row = self.tree(sides[0]), self.row + 1
            slope = self.under(self.slope(self.function, self.unknowns[self.row - 1]), self.bound)
            self.check(str(statement), (self.last, slope))
            return True
        self.is_put_back = self.is_put_back or bool(re.search("put (it|each) back", words))
        name = read_name(sides[0])
        if self.is_put_back and relations == ["="] and name in self.unknowns and re.search("(So|,|and)$", words):
            self.bound[name] = self.latest[name] = self.tree(sides[1])
            if name == self.unknowns[-1]:
                self.is_stationary(str(statement), self.bound)
            return True
        if self.in_system and self.row and relations and not sides[0].startswith("("):
            self.scope(words if "Case" in words else "")
            if relations[0] != APPROX or not (words in (",", "and") or words.endswith("So")):
                self.step(statement, following)
            if read_name(sides[0]) and not following.startswith("breaks"):
                self.latest[read_name(sides[0])] = self.tree(sides[-1].removeprefix(r"\pm"))
            return True
        return False

    def is_stationary(self, what, values, unknowns=None):
        for x in unknowns or self.unknowns:
            self.check(f"{what}, by {x.stem}{x.index}", (self.under(self.slope(self.function, x), values), _ZERO))

    def at_the_point(self, statement):
        """A point that is named with numbers, and the values given there. Whether it was one of those."""
        words, sides, relations = statement
        names = self.symbols.variables
        if len(names) > 1 and not relations and sides[0].startswith("(") and self.tree(sides[0])[0] == "array":
            self.point = self.tree(sides[0])
        elif len(names) == 1 and relations and read_name(sides[0]) == names[0] and re.search(r"\b(at|is)$", words):
            self.point = self.tree(sides[-1])
        elif relations and self.point and (sides[0] in ("f", r"\min f", r"\max f") or self.is_constraint(sides[0])):
            self.check(
                str(statement), (self.at(self.meaning(sides[0]), self.point), self.tree(sides[1])), relation=APPROX
            )
            self.links(statement, 1)
        else:
            return False
        return True

    def is_constraint(self, tex):
        return read_name(tex) in self.constraints_named()


class PenaltyReader(_ParametricReader):
    def __init__(self):
        super().__init__()
        self.whole, self.case, self.rules, self.letters = None, [], {}, {}
        self.mu, self.path, self.paths, self.part = None, {}, [], "question"
        self.kept, self.replaced = [], None

    def read(self, latex):
        return super().read(
            re.sub(
                r"section\*\{(Minimizing|The rounds|The limit|Comparison|Answer)[^\n]*", r"\g<0>\n\nPART \1 $0$", latex
            )
        )

    def statement(self, statement, following):
        words, sides, relations = statement
        self.symbols.positive = True
        if self.symbols.f is None:
            return self.opening(statement)
        if part := re.search(r"PART (.*)$", words):
            self.part, self.in_system = part[1], False
            self.kept = [g for g in self.constraints_named() if g.stem == "h" and "barrier" in self.latex]
        elif self.part == "question":
            self.question(statement)
        elif self.part == "Minimizing":
            self.cases(statement, following)
        elif self.part == "The rounds":
            self.rounds(statement, following)
        elif self.part == "The limit" and any(r"\to" in side for side in sides):
            self.limit(statement)
        elif self.part == "The limit" and relations == ["="] and read_name(sides[0]) in self.multiplier_names():
            self.estimate(statement, sides[1])
        elif self.part == "The limit" or not self.at_the_point(statement):
            self.tally.general += 1
        return None

    def question(self, statement):
        words, sides, _ = statement
        if re.search(r"(starting from|with the step|multipliers with)$", words):
            self.mu = read_name(sides[0])
            self.letters[self.mu] = self.tree(sides[1])
        elif re.search(r"(Start from|At first,)$", words) or (
            len(self.letters) > 1 and words in (",", "and") and sides[0][0] in "u\\"
        ):
            self.letters[read_name(sides[0])] = self.tree(sides[1])
        elif re.fullmatch(r"[PLFM]\(.*\)", sides[0]):
            # The derivative of a logarithm is then checked at any sample.
            self.whole = _rebuilt(
                self.tree(sides[1]), lambda x: (*x[:2], ("function", "abs", x[2])) if x[:2] == ("function", "ln") else x
            )
            self.function = self.whole
        elif self.mu:
            self.defines(statement)

    def multiplier_names(self):
        letters = ("\\lambda", "u")
        return [Name(letters[g.stem != "h"], g.index) for g in self.constraints_named()]

    def with_equations(self, tree):
        sign = number(-1 if re.search(r"With \$P -", self.latex) else 1)
        terms = [("times", ("times", sign, ("name", Name("\\lambda", h.index))), ("name", h)) for h in self.kept]
        return ("sum", tree, *terms)

    def piece(self):
        """Each max(0, s) as s where the case has a strict inequality for it, and else as 0."""
        strict = iter(self.case)
        return self.with_equations(
            _rebuilt(self.whole, lambda x: (x[1][2][1] if next(strict) else _ZERO) if x[0] in ("max", "min") else x)
        )

    def cases(self, statement, following):
        words, sides, relations = statement
        names = self.symbols.variables
        count = sum(node[0] in ("max", "min") for node in walk(self.whole))
        if words.endswith("Where") or (len(self.case) < count and self.case and words in (",", "and")):
            self.case, self.in_system = [*([] if words.endswith("Where") else self.case), relations[0] in "<>"], False
            return None
        unknowns = [*names, *[Name("\\lambda", h.index) for h in self.kept]]
        if re.fullmatch(r"[PLFM]'\(.*\)", sides[0]):
            self.start_system(self.piece(), unknowns)
            self.last, self.row = self.tree(sides[1]), 1
            self.current = self.last
            return self.check(str(statement), (self.last, self.slope(self.function, names[0])))
        if re.fullmatch(r"\\nabla [PLFM]|[PLFM]'|[PLFM] [-+].*", sides[0]):
            return self.start_system(self.piece(), unknowns)
        is_point = sides[0].replace(" ", "") == f"({','.join(self.texts.values())})"
        if relations and (is_point or (len(names) == 1 and re.search(r"(Take|So|solution is)$", words))):
            entries = self.tree(sides[1])
            self.take(
                dict(zip(names, [row[1] for row in entries[1:]] if len(names) > 1 else [entries], strict=True)),
                statement,
            )
        elif relations and self.is_constraint(sides[0]) and re.search(r"(There|,|and)$", words):
            self.check(str(statement), (self.under(self.tree(sides[0]), self.path), self.tree(sides[1])))
            self.sign_for_all(statement)
        elif re.fullmatch(r"\\Delta_\d|[PLFM]''", sides[0]):
            # Beside an equation the minors depend on a basis that the page does not give, so only signs are checked.
            if not self.kept:
                minor = self.minor(self.hessian(self.function), range(int(sides[0][-1]) if len(names) > 1 else 1))
                self.check(str(statement), (self.under(minor, self.path), self.tree(sides[1])))
            self.sign_for_all(statement)
        elif re.search(r"(for|every|any|that|breaks)$", words) or not self.in_derivation(statement, following):
            self.tally.general += 1
        elif len(names) == 1 and names[0] in self.bound and not self.kept:
            self.path = {names[0]: self.bound[names[0]]}
            self.paths.append(self.path)
        return None

    def take(self, point, statement):
        self.path = point
        self.paths.append(point)
        if not self.kept:
            self.is_stationary(str(statement), point)

    def sign_for_all(self, statement):
        if len(statement.relations) > 1:
            self.check(str(statement), (self.tree(statement.sides[1]), _ZERO), relation=statement.relations[1])

    def rounds(self, statement, following):
        words, sides, relations = statement
        name = read_name(sides[0])
        if name and following == "by":
            self.replaced = name
        elif words == "by":
            self.add_rule(self.replaced, sides[0])
        elif name and len(sides) == 2 and re.search(r"multipliers?,$|^and$", words) and not self.point:
            self.add_rule(name, sides[1])
        elif name in self.multiplier_names() and len(sides) > 1:
            rule = self.at(self.rules[name], self.point, self.letters)
            self.check(str(statement), (rule, self.tree(sides[-1])), relation=APPROX)
            self.links(statement, 1)
        elif (
            "own case" in words
            or (relations[:1] not in (["="], [APPROX]) and relations)
            or not self.at_the_point(statement)
        ):
            self.tally.general += 1

    def add_rule(self, name, tex):
        for own in self.multiplier_names():
            if own.stem == name.stem and name.index in ("i", own.index):
                self.rules[own] = self.tree(tex.replace("_i", f"_{{{own.index}}}"))
        self.tally.definitions += 1

    def table(self, table):
        """Each point is stationary for its round, and gives the values and the multipliers beside it."""
        letters, header = dict(self.letters), [cell.strip("$") for cell in table.header]
        for row in table.rows:
            cells = {
                head: without_sizes(cell.strip("$")) for head, cell in zip(header, row, strict=True) if "$" in cell
            }
            trees = {read_name(head) or head: self.tree(cell) for head, cell in cells.items()}
            letters |= {self.mu: trees[self.mu]} if self.mu in trees else {}
            coordinates = [trees.get(x) for x in self.symbols.variables]
            point = trees.get("Point") or (all(coordinates) and ("array", *[("row", x) for x in coordinates]))
            if not point:
                continue
            after = {name: trees[name] for name in self.multiplier_names() if name in trees}
            own = letters | {name: value for name, value in after.items() if name not in self.rules}
            for x in self.symbols.variables:
                slope = self.slope(self.with_equations(self.smoothed(point, own)), x)
                self.check(f"the gradient in {row}", (self.at(slope, point, own), _ZERO), relation=APPROX)
            for name, tree in trees.items():
                if name in self.rules or name == Name("f") or name in self.constraints_named():
                    self.check(
                        f"{name} in {row}",
                        (self.at(self.rules.get(name, ("name", name)), point, letters), tree),
                        relation=APPROX,
                    )
            letters |= after

    def smoothed(self, point, letters):
        """max(0, s)² as s² or 0, by the sign of s there. Where the digits do not tell, s² is as near as they allow."""

        def change(node):
            if node[0] not in ("max", "min"):
                return node
            inner = node[1][2][1]
            is_idle = (
                self.verdict(self.at(inner, point, letters), _ZERO, "<" if node[0] == "max" else ">").kind == "true"
            )
            return _ZERO if is_idle else inner

        return _rebuilt(self.whole, change)

    def far_out(self, tree):
        far = Fraction(10) ** (-16 if "barrier" in self.latex else 16)
        return self.under(tree, {self.mu: number(far)})

    def is_near(self, what, trees, limit):
        if r"\infty" in limit:
            self.tally.general += 1
            return
        gaps = [("norm", ("sum", self.far_out(tree), ("negative", self.tree(limit)))) for tree in trees]
        self.check(what, *[(gap, number(Fraction(1, 100))) for gap in gaps], relation="<")

    def limit(self, statement):
        left, _, limit = statement.sides[-1].partition(r" \to ")
        if statement.relations:
            self.estimate(statement, left)
            self.is_near(str(statement), [self.tree(left)], limit)
        elif read_name(left) != self.mu:
            self.is_near(str(statement), [self.under(self.tree(left), path) for path in self.paths], limit)

    def estimate(self, statement, tex):
        if rule := self.rules.get(read_name(statement.sides[0])):
            # The path may lie in its case only near the limit.
            mu = {self.mu: number(Fraction(1, 1237) if "barrier" in self.latex else 1237)}
            choices = [(self.under(rule, path | mu), self.under(self.tree(tex), mu)) for path in self.paths]
            self.check(str(statement), *choices)


class DualReader(_ParametricReader):
    def __init__(self):
        super().__init__()
        self.whole, self.dual, self.minimizer, self.best, self.value = None, None, {}, {}, None
        self.letters, self.asked, self.tried, self.is_dual = [], [], [], False

    def statement(self, statement, following):
        _, sides, relations = statement
        self.symbols.positive = True
        if self.symbols.f is None:
            return self.opening(statement)
        if sides[0] == "L" and relations and self.whole is None:
            self.whole = self.function = self.tree(sides[1])
            self.letters = sorted(
                {x[1] for x in walk(self.whole) if x[0] == "name" and x[1].stem in ("u", "\\lambda")},
                key=lambda name: int(name.index or 0),
            )
            return None
        if self.whole is None:
            return self.defines(statement)
        if re.fullmatch(r"q\(.*\)", sides[0]):
            return self.dual_function(statement)
        if self.dual is None:
            return self.minimizing(statement, following)
        return self.maximizing(statement, following)

    def minimizing(self, statement, following):
        words, sides, relations = statement
        names = self.symbols.variables
        if words.endswith(("hold at", "At")) and not self.in_system:
            self.point = self.tree(sides[-1])
        elif self.point and sides[0] == "L" and relations:
            self.check(str(statement), (self.at(self.whole, self.point), self.tree(sides[1])))
        elif self.point and relations and read_name(sides[0]) in self.letters and self.value is None:
            self.best[read_name(sides[0])] = self.tree(sides[1])
        elif self.point and sides[0] == "q" and words.endswith(":"):
            self.saddle_point(statement)
        elif words.endswith("are") and not relations and not self.in_system:
            # What is left of L does not hold these variables.
            terms = self.tree(sides[0])
            for x in {node[1] for node in walk(terms) if node[0] == "name"} & set(names):
                self.check(str(statement), (self.slope(terms, x), self.slope(self.whole, x)))
        elif sides[0] == "H":
            own = re.findall(
                r"\$([^$]+)\$", re.findall(r"In ((?:\$[^$]+\$(?:, | and )?)+), \$L\$ is a quad", self.latex)[self.row]
            )
            self.row += 1
            rows = [("row", *[self.slope(self.whole, read_name(x), read_name(y)) for y in own]) for x in own]
            self.check(str(statement), (("array", *rows), self.tree(sides[1])))
        elif "is stationary:" in words:
            fixed = re.search(r"We may then take (.*?) as \$0\$", self.latex, re.DOTALL)
            self.minimizer = {read_name(x): _ZERO for x in re.findall(r"\$([^$]+)\$", fixed[1] if fixed else "")}
            self.start_system(self.whole, [x for x in names if x not in self.minimizer], self.minimizer)
            self.in_derivation(statement, following)
            self.current = self.last
        elif self.in_system and relations and sides[0].startswith("("):
            self.bound = dict(zip(names, [row[1] for row in self.tree(sides[1])[1:]], strict=True))
        elif not self.in_derivation(statement, following):
            self.tally.general += 1

    def saddle_point(self, statement):
        """Without a formula for q, its value is that of L where L is stationary."""
        self.value = self.tree(statement.sides[1])
        self.check(str(statement), (self.at(self.whole, self.point, self.best), self.value), relation=APPROX)
        for x in self.symbols.variables:
            slope = self.at(self.slope(self.whole, x), self.point, self.best)
            self.check(f"the slope of L by {x.stem}{x.index}", (slope, _ZERO), relation=APPROX)

    def dual_function(self, statement):
        self.dual, self.in_system = self.tree(statement.sides[-1]), False
        self.minimizer = self.bound if self.bound else dict.fromkeys(self.symbols.variables, _ZERO)
        if self.bound:
            self.is_stationary("the minimizer of L", self.minimizer)
        for side in statement.sides[1:]:
            self.check(str(statement), (self.under(self.whole, self.minimizer), self.tree(side)))

    def maximizing(self, statement, following):
        words, sides, relations = statement
        name = read_name(sides[0])
        if sides[0] == "q" and relations and re.search(r"(imize|function is)$", words):
            self.check(str(statement), (self.dual, self.tree(sides[1])))
        elif sides[0] == "q" and relations and self.is_chosen(following):
            self.in_system, self.value = False, self.tree(sides[1])
            self.links(statement, 1)
            if "at" not in following:
                self.best |= self.found("") if not self.best else {}
                self.check_value(statement)
        elif re.search(r"derivatives? by$", words) or (self.is_dual and words in (",", "and")):
            self.asked = [*([] if "by" in words else self.asked), name]
            self.is_dual = following != "to"
        elif words == "gives" and sides[-1] == "0" and not name:
            self.start_system(self.dual, self.asked, self.zeros())
            self.in_derivation(statement, following)
        elif words.endswith("try"):
            self.tried, self.in_system = [read_name(side) for side in sides[:-1]], False
            self.bound = self.zeros()
        elif derivative := re.fullmatch(r"q'\((.*)\)|\\frac\{\\partial q\}\{\\partial (.*)\}", sides[0]):
            u = read_name(derivative[1] or derivative[2])
            if words.endswith("Setting"):
                self.start_system(self.dual, [u], self.zeros())
                self.row, self.current = 1, self.tree(sides[1])
            self.check(
                str(statement),
                (self.under(self.slope(self.dual, u), self.found(words)), self.tree(sides[1])),
                relation=APPROX,
            )
        elif (
            name in self.letters and relations in (["="], [APPROX]) and not self.in_system and "subject to" not in words
        ):
            self.best[name] = self.tree(sides[1])
            if words == "at" and self.value and len(self.letters) == 1:
                self.check_value(statement)
        elif "lies on" in words and relations:
            self.check(str(statement), [self.under(self.tree(side), self.best) for side in sides], relation=APPROX)
        elif self.at_the_point(statement):
            self.in_system = False
            for g in re.findall(r"\((g\S*?)\)", words):
                self.check(f"{g} at the point", (self.at(self.tree(g), self.point), _ZERO), relation=APPROX)
        elif not self.in_derivation(statement, following):
            self.tally.general += 1

    def table(self, table):
        """Each multiplier and its constraint's value are as printed, and one of them is 0."""
        for pair, *cells in table.rows:
            u, g = (self.tree(name.strip(" $")) for name in pair.split(","))
            multiplier, level = (self.tree(without_sizes(cell.strip("$"))) for cell in cells)
            self.check(f"the multiplier in {pair}", (self.under(u, self.best), multiplier), relation=APPROX)
            self.check(f"the constraint in {pair}", (self.at(g, self.point), level), relation=APPROX)
            self.check(f"the product of {pair}", (("times", multiplier, level), _ZERO))

    def found(self, words):
        rounded = {} if words.endswith("Setting") else {u: x for u, x in self.latest.items() if u in self.unknowns}
        return self.bound | {u: x for u, x in rounded.items() if u not in self.bound}

    def zeros(self):
        return dict.fromkeys(self.tried, _ZERO)

    def is_chosen(self, following):
        return bool(self.best or self.bound or "at" in following)

    def check_value(self, statement):
        if set(self.letters) <= set(self.best):
            self.check(str(statement), (self.under(self.dual, self.best), self.value), relation=APPROX)
        else:
            self.tally.general += 1
