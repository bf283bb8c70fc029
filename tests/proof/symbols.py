"""What the symbols of a page stand for, and so the value of a side."""

import re
from fractions import Fraction
from functools import partial, reduce
from typing import NamedTuple

from . import arrays, calculus, pieces
from .arrays import Misshapen, column, entries, scalar, unit
from .reals import ONE, PI, ZERO, E, NoValue, Unclear, Undefined, between
from .syntax import ESTIMATE, NABLA, Name, number, parse

F = Name("f")
_AXES = (r"\mathbf{i}", r"\mathbf{j}", r"\mathbf{k}")


class Unbound(NoValue):
    """A letter that the page has given no value."""


class Free(Exception):
    """The side is a formula in the variables or the step, so it must be given sample values."""


class Place(NamedTuple):
    """Where a side is evaluated: the values of its letters, the k of a table's row, and how decimals are taken."""

    letters: dict
    row: int | None = None
    rounded: bool = False

    def given(self, letters):
        return self._replace(letters=self.letters | letters)


class Symbols:
    def __init__(self):
        self.variables, self.f = [], None
        self.point = self.start = self.latest = self.step = self.hessian = None
        # The step h of finite differences, and whether they are central.
        self.differences = None
        self.values = {}
        # φ, z and q, as (letter, tree).
        self.functions = {}
        # Names that stand for a Python function of a Place, such as the divergence of a field.
        self.derived = {}
        # Stems with a formula for every k, as trees: E_k, and g_k for the gradient.
        self.families = {}
        # The printed digits of f(X_k) and ∇f(X_k), which can be more than follow from those of X_k.
        self.known = {}
        # The kept letters, and X_k by the page's formulas for k of each (period, remainder).
        self.kept, self.iterates = {}, {}
        # The given lists and matrices, and the vector of the variables, as trees.
        self.data = {}
        # The terms f_1, f_2, … of a stochastic descent, as trees by their index.
        self.terms = {}

    def parse(self, tex):
        return parse(tex, [*self.variables, *self.kept, *self.data, self.step])

    def value(self, tree, place):
        kind, *parts = tree
        if kind == "number":
            value, error = parts
            return between(value + -error, value + error) if error and place.rounded else value
        if kind == "name":
            return self._named(self.resolved(parts[0], place), place)
        if kind == "call":
            known = self.known.get(self.fact(tree, place))
            return self._called(parts[0], self.value(parts[1], place)) if known is None else known
        if kind == "function":
            return calculus.function(parts[0], scalar(self.value(parts[1], place)))
        if kind == "partial":
            return self.partial(lambda moved: self.value(parts[1], moved), parts[0], place)
        if kind == "component":
            return entries(self.value(parts[0], place))[self.variables.index(parts[1])]
        if kind == "cases":
            return pieces.applying(parts, lambda part: self.value(part, place))
        if kind == "series":
            low, high = (int(self.value(part, place)) for part in parts[1:3])
            terms = (self.value(parts[3], place.given({parts[0]: Fraction(i)})) for i in range(low, high + 1))
            return reduce(arrays.add, terms)
        if kind == "array":
            return arrays.array([self.value(entry, place) for entry in row[1:]] for row in parts)
        if kind == "power" and parts[0][0] == "norm" and parts[1] == number(2):
            # Smooth at 0, where the norm is not.
            return arrays.dot(*[self.value(parts[0][1], place)] * 2)
        if kind == "power" and parts[0] == ("name", Name("e")) and Name("e") not in self.variables:
            return calculus.function("exp", scalar(self.value(parts[1], place)))
        return _OPERATIONS[kind](*[self.value(part, place) for part in parts])

    def partial(self, formula, variable, place):
        x = self._named(variable, place)
        return calculus.derivative(lambda x: scalar(formula(place.given({variable: x}))), x)

    def resolved(self, name, place):
        """X_{k+1} in row 2 is X_3."""
        shift = place.row is not None and re.fullmatch(r"[ijkmn](\+1)?", name.index)
        return name._replace(index=str(place.row + bool(shift[1]))) if shift else name

    def fact(self, tree, place):
        """A key for f or a derivative at a numbered point, and None for any other tree."""
        if tree[0] == "call" and tree[2][0] == "bracket" and tree[2][1][0] == "name":
            argument = self.resolved(tree[2][1][1], place)
            if argument.stem == self.point and argument.index.isdigit():
                return tree[1], argument
        return None

    def _named(self, name, place):
        if name in place.letters:
            return place.letters[name]
        if name in self.kept:
            return self.kept[name]
        if name in self.data:
            return self.value(self.data[name], place)
        if name.index == "i" and (index := place.letters.get(Name(name.index))):
            if Name(name.stem) not in self.data:
                return self._named(name._replace(index=str(index)), place)
            return entries(self.value(self.data[Name(name.stem)], place))[int(index) - 1]
        if name in self.variables or name == self.step:
            raise Free
        if name in self.derived:
            return self.derived[name](place)
        if name in self.values:
            return self.values[name]
        if name.stem in self.families and name.index.isdigit():
            return self.value(self.families[name.stem], Place({}, int(name.index)))
        for (period, shift), formula in self.iterates.items():
            if name.stem == self.point and name.index.isdigit() and int(name.index) % period == shift:
                return formula(int(name.index))
        size = len(self.variables)
        if name.stem == r"\mathbf{e}":
            return unit([variable.stem for variable in self.variables].index(name.index), size)
        if name.stem in ("f", NABLA) and name.index in self.terms:
            return self._called(name, column(self._named(variable, place) for variable in self.variables))
        if not name.index:
            if name.stem in _AXES:
                return unit(_AXES.index(name.stem), size)
            if name.stem == r"\mathbf{0}":
                return column([ZERO] * size)
            if name.stem in ("e", r"\pi"):
                return E if name.stem == "e" else PI
            if name.stem in ("f", NABLA, self.hessian, self.point):
                here = column(self._named(variable, place) for variable in self.variables)
                return here if name.stem == self.point else self._called(name, here)
        raise Unbound(name)

    def _called(self, name, argument):
        try:
            return self._applied(name, argument)
        except Undefined as error:
            # The rules of differentiation can fail where the derivative exists, as for (x² + y²)^(3/2) at 0.
            if not isinstance(error, Misshapen) and (name.primes or name.stem in (NABLA, self.hessian)):
                raise Unclear(f"{error} in the reader's own derivative") from None
            raise

    def _applied(self, name, argument):
        if name.stem in self.functions:
            letter, tree = self.functions[name.stem]
            return calculus.derivative(lambda t: self.value(tree, Place({letter: t})), scalar(argument), name.primes)
        if name.stem not in ("f", r"\tilde{f}", NABLA, ESTIMATE, self.hessian):
            raise Unbound(name)
        point = entries(argument)
        if len(point) != len(self.variables):
            raise Misshapen("the wrong number of arguments")
        if name.index and name.index not in self.terms:
            raise Unbound(name)
        formula = partial(self.f_at, tree=self.terms.get(name.index))
        if name.stem == "f":
            return calculus.derivative(lambda x: formula(entries(x)), argument, name.primes)
        if name.stem in (ESTIMATE, r"\tilde{f}"):
            return self.estimate(point)
        return self._gradient(formula, point) if name.stem == NABLA else self._hessian(point)

    def f_at(self, point, tree=None):
        return self.value(tree or self.f, Place(dict(zip(self.variables, point, strict=True))))

    def _gradient(self, formula, point):
        return column(calculus.partial(formula, point, axis) for axis in range(len(point)))

    def _hessian(self, point):
        def entry(i, j):
            return calculus.partial(lambda moved: calculus.partial(self.f_at, moved, i), point, j)

        return arrays.array([entry(i, j) for j in range(len(point))] for i in range(len(point)))

    def estimate(self, point):
        h, central = self.differences

        def moved(axis, by):
            return self.f_at([x + by * (index == axis) for index, x in enumerate(point)])

        back = h if central else ZERO
        return column((moved(axis, h) + -moved(axis, -back)) * (1 / (h + back)) for axis in range(len(point)))

    def iterate(self, index):
        return ("name", self.start._replace(index=str(index)))

    def at(self, point):
        return Place(dict(zip(self.variables, entries(point), strict=True)))

    def samples(self, place):
        """Places to try an identity at. The later ones are for a narrow domain."""
        for x, t in _SAMPLES:
            letters = {name: x[axis % 3] + axis // 3 for axis, name in enumerate(self.variables)}
            yield place._replace(letters={self.step: t} | letters | place.letters)


_SAMPLES = [
    ([Fraction(x) for x in point.split()], Fraction(t))
    for point, t in [
        ("5/7 13/11 17/13", "2/7"),
        ("-9/7 4/11 -8/13", "3/101"),
        ("19/7 -14/11 6/13", "17/11"),
        ("2/7 3/11 2/13", "1/1009"),
        ("38/7 49/11 83/13", "1/100003"),
        ("-3/7 -5/11 -30/13", "1/10000019"),
        ("-31/7 60/11 9/13", "0"),
    ]
]
_OPERATIONS = {
    "bracket": lambda a: a,
    "negative": lambda a: arrays.multiply(-ONE, a),
    "sum": lambda *terms: reduce(arrays.add, terms),
    "times": arrays.multiply,
    "dot": arrays.dot,
    "over": lambda a, b: arrays.multiply(a, calculus.reciprocal(scalar(b))),
    "power": lambda a, b: calculus.power(scalar(a), scalar(b)),
    "transpose": arrays.transpose,
    "norm": arrays.norm,
    "max": lambda values: pieces.extreme(entries(values), 1),
    "min": lambda values: pieces.extreme(entries(values), -1),
}
