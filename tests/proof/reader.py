"""Goes down a page and decides what each statement is: a definition, a general statement or a claim."""

import re

from .arrays import array, entries, unit
from .calculator import judge_keyed
from .fields import define_field
from .layout import Break, Heading, Table, read_layout
from .links import APPROX, Verdict, judge
from .matrices import judge_eigenvalue, judge_minor
from .pattern import read_general
from .reals import NoValue, Unclear
from .roots import judge_root
from .rules import Rules
from .symbols import F, Free, Place, Symbols
from .syntax import ESTIMATE, NABLA, Name, number, read_name, walk
from .tables import read_table
from .tally import Tally

_FINDS_ROOT = re.compile(r"Setting|real root|Narrowing this bracket|changes sign at")
_AT_THE_POINT = re.compile(r"through the point is$|tangent \w+ (there )?is$|^,? ?that is,$|At each of them$")
_ASSUMES = re.compile(r"assumes? (from here on )?that$")
_LISTS = re.compile(
    r"(?:leading|has|has the|has the one|Its|negative|positive) (minors|eigenvalue)s?( are| is)?( about)?$"
)
_GRADIENTS = (Name(NABLA), Name(ESTIMATE), Name("f", "", 1), Name(r"\tilde{f}", "", 1))


def proofread(latex, samples=({},), places=4):
    """Each sample gives the kept letters, as they are printed, values. The first that the page allows is used."""
    parts, reader = read_layout(latex), Reader(places)
    conditions = list(_conditions(parts)) if samples[0] else []
    for sample in samples:
        reader.symbols.kept = {read_name(tex): value for tex, value in sample.items()}
        if all(map(reader.holds, conditions)):
            break
    else:
        return Tally(problems=1, unread=["no admissible values of the letters were found"])
    reader.tally.general += len(conditions)
    for part in parts:
        if not any(part is condition for condition in conditions):
            reader.read(part)
    reader.finish()
    return reader.tally


def _conditions(parts):
    """What the problem says of its letters, and what the working assumes."""
    going = started = False
    for part in parts:
        words = getattr(part, "words", "a break")
        going = (
            _ASSUMES.search(words)
            or (started and words in (", where", "where"))
            or (going and words in ("", ",", "and"))
        )
        started = words.endswith("starting from")
        if going:
            yield part


class Reader:
    def __init__(self, places):
        # +1 when minimizing, and −1 when maximizing.
        self.sense = 1
        self.places, self.section = places, ""
        # The last matrix given, and how many of its minors or eigenvalues have been listed, and which.
        self.matrix, self.listing, self.listed = None, None, 0
        self.symbols, self.tally = Symbols(), Tally(problems=1)
        self.rules = Rules(self)
        self.title = self.words = ""
        # The letters that "At t = 1," or "At (x, y, z) = ..." has fixed.
        self.place, self.in_list = Place({}), False
        # General formulas for single letters, such as the inner points of a golden section.
        self.formulas = {}
        # Claims about a symbol that is yet to be given.
        self.waiting, self.cells = [], []
        # f as printed; and whether the conditions of a piece are being listed.
        self.formula, self.in_piece = "", False
        self.line = self.direction = self.inverse = self.bound = self.measure = self.result = None

    def read(self, part):
        if isinstance(part, Heading):
            self.title, self.words, self.place = self.title or part.title, "", Place({})
            self.section = part.title
            self.symbols.functions.clear()
        elif isinstance(part, Break):
            self.place, self.in_list = Place({}), part.item
            self._retry(last=True)
        elif isinstance(part, Table):
            read_table(self, part)
        else:
            self.words += " " + part.words
            if self._read_datum(part) or self.rules.read(part):
                return
            self._read_piece(part)
            self._read_listed(part)
            self._notice(part)
            if part.relations and not self.in_piece:
                self._statement(part)
                self._retry(last=False)

    def finish(self):
        self._retry(last=True)
        for cell in self.cells:
            self.claim(*cell)

    def tree(self, tex):
        try:
            return self.symbols.parse(tex)
        except Unclear as error:
            return error

    def claim(self, text, trees, relations, place, wait=False):
        """With `wait`, a symbol may be given later on the page, as X* is for the table of errors."""
        verdicts, _ = judge(self.symbols, trees, relations, place)
        if wait and any(verdict.kind == "unbound" for verdict in verdicts):
            self.cells.append((text, trees, relations, place))
        else:
            self.record(text, verdicts)

    def record(self, text, verdicts, general=False):
        """With `general`, an unnumbered letter or the unknown of a system makes a link general, and not unread."""
        for count, (kind, reason) in enumerate(verdicts, 1):
            line = f"{text}  [link {count}: {reason}]"
            if kind == "unbound" and general and not (reason.index.isdigit() and "system" not in self.words):
                self.tally.general += 1
            elif kind in ("unbound", "unclear"):
                self.tally.unread.append(line)
            else:
                self.tally.checked += 1
                self.tally.roughly += kind == "rough"
                self.tally.failures += [line] * (kind in ("false", "undefined"))

    def _retry(self, last):
        waiting, self.waiting = self.waiting, []
        for text, trees, relations, place in waiting:
            verdicts, _ = judge(self.symbols, trees, relations, place)
            if last or all(verdict.kind != "unbound" for verdict in verdicts):
                self.record(text, verdicts, general=True)
            else:
                self.waiting.append((text, trees, relations, place))

    def holds(self, statement):
        verdicts, _ = judge(self.symbols, list(map(self.tree, statement.sides)), statement.relations, Place({}))
        return all(verdict.kind == "true" for verdict in verdicts)

    def _read_datum(self, statement):
        """The lists and matrices that follow f in the opening sentence."""
        symbols, name = self.symbols, read_name(statement.sides[0])
        opening = symbols.f and not symbols.values and re.fullmatch(",? ?(with|and)?", statement.words)
        if not (opening and name and statement.relations and re.search(r"[\[,]", statement.sides[1])):
            return False
        symbols.data[name] = symbols.parse(statement.sides[1])
        symbols.f = symbols.parse(self.formula)
        self.tally.definitions += 1
        return True

    def _read_piece(self, statement):
        """The piece that is said to hold the latest point must hold it."""
        symbols, words = self.symbols, statement.words
        opens = words.endswith("piece where") or re.search("Near we have$", " ".join(self.words.split()))
        self.in_piece = opens or (self.in_piece and words in (",", "and"))
        if self.in_piece:
            trees = [self.tree(side) for side in statement.sides]
            self.claim(str(statement), trees, statement.relations, symbols.at(symbols.values[symbols.latest]))

    def _read_listed(self, statement):
        """A minor or an eigenvalue. The signs that follow a minor are left to be read as any other claim."""
        if match := _LISTS.search(statement.words):
            self.listing, self.listed = match[1], 0
        elif not re.fullmatch("(,|and) ?(about)?", statement.words):
            self.listing = None
        if not self.listing:
            return
        self.listed += 1
        named = statement.sides[0].startswith("\\Delta")
        rounded = named or "about" in statement.words
        try:
            if self.matrix is None:
                raise Unclear("the matrix is not printed")
            value = self.symbols.value(self.symbols.parse(statement.sides[named]), Place({}, rounded=rounded))
            matrix = self.symbols.value(*self.matrix)
            verdict = (
                judge_minor(matrix, self.listed, value) if self.listing == "minors" else judge_eigenvalue(matrix, value)
            )
        except NoValue as error:
            verdict = Verdict("unclear", error.args[0])
        self.record(f"{statement} among the {self.listing}", [verdict])

    def _notice(self, statement):
        """What the words tell about the letters."""
        symbols, words, first = self.symbols, statement.words, statement.sides[0]
        name = read_name(first.partition("(X")[0]) or read_name(first.partition("(")[0])
        if (
            not symbols.hessian
            and re.search(r"Hessian[^.]*$|By \(2\),$", words)
            and statement.relations
            and name
            and name.stem != "f"
        ):
            symbols.hessian = name.stem
        if words.endswith("where the matrix"):
            self.inverse = symbols.start._replace(stem=name.stem)
        if words.endswith("It starts as"):
            symbols.values[self.inverse] = symbols.values[name]
        if "It starts as the identity" in words:
            size = len(symbols.variables)
            symbols.values[self.inverse] = array(entries(unit(axis, size)) for axis in range(size))
        if match := re.search(r"which is (not )?below$", words):
            relation = r"\ge" if match[1] else "<"
            self.claim(
                f"{self.measure} {match[0]} {first}",
                [self.tree(self.measure), self.tree(first)],
                [relation],
                self.place,
            )
        if "true slope" in words:
            ray = ("sum", ("name", symbols.latest), ("times", ("name", Name("")), ("name", self.direction)))
            symbols.functions[name.stem] = (Name(""), ("call", F, ray))
        # In "= 1/3 ≈ 0.3333, which is not below 1/3" the words are about the exact value.
        self.measure = statement.sides[-2 if statement.relations[-2:] == ["=", APPROX] else -1]

    def _statement(self, statement):
        symbols, (words, sides, relations) = self.symbols, statement
        if symbols.f is None:
            self._opening(statement)
            return
        if words.endswith(("We try", "backtracking from", "conditions from")) or (
            words.endswith("an interval") and not symbols.step
        ):
            symbols.step = read_name(sides[0])
        trees = [self.tree(side) for side in sides]
        head = trees[0] if isinstance(trees[0], tuple) and relations[0] in ("=", APPROX) else ("",)
        place, text = self.place, str(statement)
        self.record(f"{text} by calculator", list(judge_keyed(symbols, trees, relations, self.places)))
        if head[0] in ("name", "call") and head[1].stem == symbols.hessian:
            self.matrix = trees[-1], Place({}, rounded=APPROX in relations)
        if self.section == "The general pattern" and read_general(self, statement, trees):
            return
        if (
            self._is_condition(trees, relations)
            or words.endswith(("exactly when", "Fibonacci numbers are"))
            or re.search("across the joins? at( ,)*( and)?$", self.words)
        ):
            self.tally.general += 1
        elif head[0] == "name" and self._is_defined_here(head[1], words):
            self._define(head[1], statement, trees[1:])
        elif head[0] == "call" and head[1].stem not in self._functions() and not head[1].primes:
            symbols.step, self.line = head[2][1][1], head[1].stem
            symbols.functions[head[1].stem] = (symbols.step, trees[1])
            self.tally.definitions += 1
            self.claim(text, [self.tree(side) for side in sides[1:]], relations[1:], place)
        elif head[0] == "array" and words.endswith(("At", "values at")):
            self.place = symbols.at(symbols.value(trees[1], place))
            self.tally.definitions += 1
        elif symbols.differences and (head[0] == "partial" or head == ("name", Name("f", "", 1))):
            self._difference(statement, trees)
        else:
            if _AT_THE_POINT.search(words):
                place = symbols.at(symbols.values[symbols.latest])
            if words.endswith("At that zero"):
                place = Place({symbols.step: symbols.values[self.result]}, rounded=True)
            if words.endswith("must meet is"):
                self.bound = trees[0]
            self._check(text, trees, relations, place)

    def _check(self, text, trees, relations, place):
        verdicts, value = judge(self.symbols, trees, relations, place)
        if any(verdict.kind == "unbound" for verdict in verdicts):
            self.waiting.append((text, trees, relations, place))
            return
        self.record(text, verdicts)
        if value is not None and isinstance(trees[0], tuple) and (fact := self.symbols.fact(trees[0], place)):
            self.symbols.known[fact] = value

    def _functions(self):
        return {"f", r"\tilde{f}", NABLA, ESTIMATE, self.symbols.hessian, *self.symbols.functions}

    def _opening(self, statement):
        symbols, (name, formula) = self.symbols, statement.sides
        self.sense = -1 if "Maximize" in statement.words else 1
        system = re.search(r"in (\w+) coordinates", self.title)
        letters = name[2:-1].split(",") if name.startswith("f(") else ["x", "y", "z", "r", r"\theta", r"\phi"]
        symbols.variables = [read_name(letter) for letter in letters]
        symbols.f, self.formula = symbols.parse(formula), formula
        if system:
            define_field(symbols, system[1], symbols.f)
        elif re.search(
            "(?<!pattern )(?<!exploratory )search|interpolation|halving|derivative|one variable", self.title
        ):
            symbols.step = symbols.variables[0]
        self.tally.definitions += 1

    def _is_condition(self, trees, relations):
        """t > 0, φ′(t) = 0 and ∇f = 0 say what is sought, and not what is so."""
        step = ("name", self.symbols.step)
        if trees[1:] != [number(0)] or not isinstance(trees[0], tuple):
            return False
        if trees[0][0] == "name" and relations == [">"]:
            return trees[0][1] not in self.symbols.values
        if trees[0][0] == "call" and trees[0][1].primes == 1 and trees[0][2] == ("bracket", step):
            return True
        return trees[0] in [("name", name) for name in _GRADIENTS] and bool(
            re.search("(olving|equation|where|vanishes) *$", self.words)
        )

    def _is_defined_here(self, name, words):
        symbols = self.symbols
        if name in symbols.kept or name.stem in self._functions() - set(symbols.functions) or name in symbols.derived:
            return False
        if name in symbols.variables and name != symbols.step:
            return symbols.point is None
        # A letter with no number, such as κ or t_l, takes a new value each time.
        return name not in symbols.values or not name.index.isdigit() or "We restart" in words

    def _define(self, name, statement, trees):
        symbols, text, relations = self.symbols, str(statement), statement.relations
        try:
            if isinstance(trees[0], tuple):
                symbols.value(trees[0], self.place)
        except Free:
            pass
        except NoValue as error:
            if len(trees) == 1 and isinstance(error.args[0], Name) and not name.index.isdigit():
                # A ratio or a slope changes from round to round.
                if not any(part[0] in ("name", "call") and part[1].stem in ("r", "q", "m") for part in walk(trees[0])):
                    self.formulas[name] = trees[0]
                # The m of a midpoint counts nothing.
                if re.fullmatch("[ijkmn]", name.index) and "_l" not in text:
                    symbols.families[name.stem] = trees[0]
                self.tally.general += 1
                return
        # The first link of this chain compares the side with itself, and only says whether its decimals are rounded.
        verdicts, value = judge(symbols, [trees[0], *trees], relations, Place({}))
        self.record(text, verdicts[1:], general=True)
        if verdicts[0].kind in ("true", "rough"):
            self.tally.definitions += 1
        else:
            self.record(text, verdicts[:1])
        if value is not None:
            self._bind(name, value, statement, trees[0])

    def _bind(self, name, value, statement, tree):
        symbols = self.symbols
        stepping = symbols.step and name.stem == symbols.step.stem
        if stepping and _FINDS_ROOT.search(self.words) and (self.in_list or name.index.isdigit()):
            line = symbols.functions[self.line][1]
            verdict, value = judge_root(lambda t: symbols.value(line, Place({symbols.step: t})), value)
            self.record(f"{statement} is a root", [verdict])
        if name == symbols.step:
            self.place = Place({name: value} if self.in_list else {})
            return
        symbols.values[name] = value
        self.result = name if "bar" in statement.sides[0] else self.result
        if symbols.point is None and name.index == "0" and re.search("(from|at)$", statement.words) and not stepping:
            symbols.point, symbols.start = name.stem, name
        if name.stem == symbols.point:
            # The optimum that a stopping rule names is no point of the run.
            is_target = name.index == r"\ast" and "rule needs" in self.words
            symbols.latest = symbols.latest if is_target else name
        elif tree[0] == "call" and tree[1] in _GRADIENTS and "direction" not in statement.words:
            symbols.families[name.stem] = ("call", tree[1], ("bracket", symbols.iterate("k")))
        elif name.index.isdigit():
            self.direction = name
        if match := re.search(r"by a (\w+) difference with$", statement.words):
            symbols.differences = (value, match[1] == "central")

    def _difference(self, statement, trees):
        """∂f/∂x ≈ a quotient claims no accuracy, but the quotient must be the one that formula (1) asks for."""
        symbols = self.symbols
        if any(part == ("name", Name(symbols.point)) for part in walk(trees[1])):
            self.tally.general += 1
            return
        estimate = ("call", Name(ESTIMATE), ("name", symbols.latest))
        variable = trees[0][1] if trees[0][0] == "partial" else symbols.variables[0]
        self.claim(str(statement), [("component", estimate, variable), *trees[1:]], statement.relations, self.place)
