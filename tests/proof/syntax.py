"""One side of a chain as a tree of tuples, read as a student would read it."""

import re
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from .reals import HALF, ZERO, Span, Unclear


class Name(NamedTuple):
    """Such as X_0, x^{(k+1)}, t_l or φ''."""

    stem: str
    index: str = ""
    primes: int = 0
    # The gradient c^{(1)} is not Armijo's c_1.
    raised: bool = False


FUNCTIONS = {f"\\{name}": name for name in ("exp", "ln", "sin", "cos", "tan", "sinh", "cosh", "tanh")}
FUNCTIONS |= {f"\\arc{name}": f"a{name}" for name in ("sin", "cos", "tan")}
FUNCTIONS |= {f"\\operatorname{{ar{name}}}": f"a{name}" for name in ("sinh", "cosh", "tanh")}
NABLA, ESTIMATE = r"\nabla f", r"\tilde{\nabla} f"
LAPLACIAN, DIVERGENCE, CURL = r"\nabla^2 f", r"\nabla \cdot \mathbf{F}", r"\nabla \times \mathbf{F}"

_NUMBER = r"(\d+)(?:\.(\d+))?(?: ?\\times ?10\^\{(-?\d+)\})?"
_STEM = "|".join(map(re.escape, (NABLA, ESTIMATE, LAPLACIAN, DIVERGENCE, CURL)))
_STEM += r"|\\(?:mathbf|mathit|hat|bar|tilde)\{[^{}]+\}|\\[A-Za-z]+|[A-Za-z]"
_SUBSCRIPT = r"_(?:(\w)|\{((?:[^{}]|\{[^{}]*\})+)\})"
_NAME = re.compile(rf"({_STEM})(?:{_SUBSCRIPT}|\^\{{\((\d+|2?[a-z](?:\+1)?)\)\}}|\^\{{(\\ast)\}})?('*)")
_FUNCTION = "(?:" + "|".join(map(re.escape, FUNCTIONS)) + ")(?![a-z])"
_END_OF_TERM = re.compile(r"$|[-+,;)\]}]|\\r[vV]ert|[=<>]|\\(?:text|le|ge|ne)(?![a-z])")
_RELATION = r"[=<>]|\\[lgn]e(?![a-z])"


def read_name(tex):
    match = _NAME.fullmatch(tex.strip())
    return match and _name(match)


def _name(match):
    return Name(match[1], match[2] or match[3] or match[4] or match[5] or "", len(match[6]), bool(match[4]))


def parse(tex, factors=()):
    """`factors` are the names that multiply a bracket after them; any other plain letter is applied to it."""
    parser = _Parser(tex, {*factors, Name("e"), Name(r"\pi")})
    tree = parser.sum()
    parser.need("$")
    return tree


def walk(tree):
    yield tree
    for part in tree:
        if type(part) is tuple:
            yield from walk(part)


def number(value):
    return ("number", Fraction(value), ZERO)


class _Parser:
    def __init__(self, tex, factors):
        self.tex, self.position, self.factors = tex, 0, factors

    def sees(self, pattern):
        while self.tex.startswith(" ", self.position):
            self.position += 1
        return re.compile(pattern).match(self.tex, self.position)

    def take(self, pattern):
        if match := self.sees(pattern):
            self.position = match.end()
        return match

    def need(self, pattern):
        if match := self.take(pattern):
            return match
        raise Unclear(f"cannot parse from '{self.tex[self.position :][:30]}'")

    def sum(self):
        terms = [("negative", self.term()) if self.take("-") else self.term()]
        while sign := self.take("[-+]"):
            terms.append(("negative", self.term()) if sign[0] == "-" else self.term())
        return ("sum", *terms) if len(terms) > 1 else terms[0]

    def term(self):
        tree = self.product()
        while operator := self.take(r"\\cdot|/"):
            tree = ("over" if operator[0] == "/" else "dot", tree, self.product())
        return tree

    def product(self):
        tree = self.factor()
        while not self.sees(_END_OF_TERM) and not self.sees(r"\\cdot|/"):
            # 2 3 and 2\frac{1}{3} would not be taken for products.
            if self.sees(r"\d") or (tree[0] == "number" and self.sees(r"\\frac\{\d+\}\{\d+\}")):
                raise Unclear("two numbers side by side")
            tree = ("times", tree, self.factor())
        return tree

    def factor(self):
        tree = self.atom()
        if self.take(r"\^T"):
            return ("transpose", tree)
        if subscript := self.take(_SUBSCRIPT):
            return ("component", tree, read_name(subscript[1] or subscript[2]))
        return ("power", tree, self.exponent()) if self.take(r"\^") else tree

    def exponent(self):
        digit = self.take(r"\d")
        return number(digit[0]) if digit else self.group()

    def closed(self, closing):
        tree = self.sum()
        self.need(closing)
        return tree

    def group(self):
        self.need(r"\{")
        return self.closed(r"\}")

    def listed(self):
        items = [self.sum()]
        while self.take(","):
            items.append(self.sum())
        return items

    def bracket(self):
        self.need(r"\(")
        items = self.listed()
        self.need(r"\)")
        return ("array", *[("row", item) for item in items]) if len(items) > 1 else ("bracket", items[0])

    def atom(self):
        if match := self.take(_NUMBER):
            return _decimal(*match.groups(""))
        if self.sees(r"\("):
            return self.bracket()
        if self.take(r"\["):
            rows = [("row", *self.listed())]
            while self.take(";"):
                rows.append(("row", *self.listed()))
            self.need(r"\]")
            return ("array", *rows)
        if self.take(r"\\frac\{\\partial(?:\^2)?"):
            return self.partial()
        if self.take(r"\\frac"):
            return ("over", self.group(), self.group())
        if match := self.take(r"\\sqrt\[(\d)\]"):
            return ("power", self.group(), number(HALF * 2 / int(match[1])))
        if self.take(r"\\sqrt"):
            return ("power", self.group(), number(HALF))
        if self.take(r"\\lvert"):
            return ("function", "abs", self.closed(r"\\rvert"))
        if self.take(r"\\lVert"):
            return ("norm", self.closed(r"\\rVert(?:_2)?"))
        if match := self.take(r"\\(max|min)(?![a-z])"):
            return (match[1], self.bracket())
        if match := self.take(r"\\sum_\{([a-z])="):
            low = self.closed(r"\}\^")
            self.factors.add(Name(match[1]))
            return ("series", Name(match[1]), low, self.group(), self.product())
        if self.take(r"\\cases\{"):
            return self.cases()
        if self.take(r"\\operatorname\{pow\}\("):
            return ("power", self.closed(","), self.closed(r"\)"))
        if match := self.take(_FUNCTION):
            exponent = self.take(r"\^") and self.exponent()
            tree = ("function", FUNCTIONS[match[0]], self.bracket())
            return ("power", tree, exponent) if exponent else tree
        return self.named()

    def cases(self):
        rows = []
        while not rows or self.take(";"):
            value, tests = self.sum(), []
            while self.take(r"(?:\\text\{ \})?\\text\{(?:if | and )\}"):
                left = self.sum()
                while relation := self.take(_RELATION):
                    tests.append((relation[0], left, left := self.sum()))
            self.take(r"(?:\\text\{ \})?\\text\{otherwise\}")
            rows.append(("case", value, *tests))
        self.need(r"\}")
        return ("cases", *rows)

    def partial(self):
        operand = None if self.take(r"\}") else self.closed(r"\}")
        self.need(r"\{\\partial")
        variable, twice = _name(self.need(_NAME)), self.take(r"\^2")
        self.need(r"\}")
        tree = ("partial", variable, operand or self.bracket())
        return ("partial", variable, tree) if twice else tree

    def named(self):
        match = self.need(_NAME)
        name = _name(match)
        if self.tex.startswith("(", self.position) and name not in self.factors:
            if match[4]:
                return ("call", Name(name.stem, "", int(name.index)), self.bracket())
            if not name.index or (name.stem in ("f", NABLA) and name.index.isdigit()):
                return ("call", name, self.bracket())
        return ("name", name)


def _decimal(whole, decimals, exponent):
    """A number with how far it may be from what it stands for, if it is rounded."""
    shift = int(exponent or 0) - len(decimals)
    unit = Fraction(10) ** shift if abs(shift) < 5000 else Span(*[Decimal(f"1e{shift}")] * 2)
    digits = 0
    for digit in whole + decimals:
        digits = 10 * digits + int(digit)
    # Rounding keeps three significant digits, so 0.02 is exact. Dividing by 0.02 ± 0.005 would check nothing.
    return ("number", digits * unit, unit * HALF if decimals and digits >= 100 else ZERO)
