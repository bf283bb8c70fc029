"""The methods: what each adds to f for a constraint, how it estimates the multiplier, and what it stops on."""

from fractions import Fraction
from typing import NamedTuple

from ...algebra.linear import Entry, Vector, minus, norm
from ...formulas.expression import Call, Expr, Neg, Power, Quotient, Sum, summands, whole
from ...formulas.pieces import extreme
from ...formulas.simplify import multiply
from ...numbers.number import Number


class Constraint(NamedTuple):
    """As the page writes it. `g` is 0 or, if `sign` is 1, at most 0; if `sign` is −1, at least 0.

    `slack` is the side of an inequality that is positive inside. L holds the term sign·multiplier·g.
    """

    g: Expr
    slack: Expr | None
    multiplier: Expr
    sign: int


class Progress(NamedTuple):
    """What a round has done. `weight` is μ, μ/2 or the step, and `added` the value of the terms added to f."""

    weight: Number
    added: Number
    before: Vector
    after: Vector
    inequalities: int


class Method:
    """`weight` stands for μ, for μ/2, or for Uzawa's step."""

    name: str
    # Of those options that only some methods take.
    options: tuple[str, ...]
    factor = Fraction(1)
    # The side to which μ moves: 1 for ∞, −1 for 0, and 0 if the multipliers move instead.
    side = 0
    # An inequality adds one term where its `switch` is positive, and another elsewhere.
    has_cases = False
    # It stays inside the inequalities, and keeps the equations as constraints.
    is_interior = False

    def term(self, constraint: Constraint, weight: Expr) -> Expr:
        """What the constraint adds; in a method with cases, where its switch is positive."""
        raise NotImplementedError

    def idle_term(self, constraint: Constraint, weight: Expr) -> Expr | None:
        return None

    def joined_term(self, constraint: Constraint, weight: Expr) -> Expr:
        """An inequality's term in both of its cases."""
        return self.term(constraint, weight)

    def switch(self, constraint: Constraint, weight: Expr) -> Expr:
        """In a method with cases."""
        raise NotImplementedError

    def estimate(self, level: Entry, multiplier: Entry, weight: Entry) -> Entry:
        """The multiplier after a round at which g, written as g ≤ 0, has this level; before it is cut off at 0."""
        raise NotImplementedError

    def measure(self, progress: Progress) -> Number:
        """What must fall below the tolerance."""
        return progress.added


def _square(expr: Expr) -> Expr:
    return Power(expr, whole(2))


def _linear_term(constraint: Constraint) -> Expr:
    return multiply(whole(constraint.sign), constraint.multiplier, constraint.g)


class Exterior(Method):
    name, options, factor, side, has_cases = "exterior", ("mu", "factor", "half"), Fraction(10), 1, True

    def term(self, constraint: Constraint, weight: Expr) -> Expr:
        return multiply(weight, _square(constraint.g))

    def joined_term(self, constraint: Constraint, weight: Expr) -> Expr:
        return multiply(weight, _square(extreme("max" if constraint.sign > 0 else "min", [whole(0), constraint.g])))

    def switch(self, constraint: Constraint, weight: Expr) -> Expr:
        return constraint.g if constraint.sign > 0 else Neg(constraint.g)

    def estimate(self, level: Entry, multiplier: Entry, weight: Entry) -> Entry:
        return weight * level * 2


class Barrier(Method):
    name, options, factor, side, is_interior = "barrier", ("mu", "factor"), Fraction(1, 10), -1, True

    def term(self, constraint: Constraint, weight: Expr) -> Expr:
        assert constraint.slack
        return Neg(multiply(weight, Call("ln", constraint.slack)))

    def estimate(self, level: Entry, multiplier: Entry, weight: Entry) -> Entry:
        return -weight / level

    def measure(self, progress: Progress) -> Number:
        return progress.weight * progress.inequalities


class InverseBarrier(Method):
    name, options, factor, side, is_interior = "inverse-barrier", ("mu", "factor"), Fraction(1, 10), -1, True

    def term(self, constraint: Constraint, weight: Expr) -> Expr:
        assert constraint.slack
        return Quotient(weight, constraint.slack)

    def estimate(self, level: Entry, multiplier: Entry, weight: Entry) -> Entry:
        return weight / (level * level)


class Multipliers(Method):
    name, options, has_cases = "multipliers", ("mu", "factor", "half", "multipliers"), True

    def term(self, constraint: Constraint, weight: Expr) -> Expr:
        return Sum(_linear_term(constraint), multiply(weight, _square(constraint.g)))

    def idle_term(self, constraint: Constraint, weight: Expr) -> Expr | None:
        return Neg(Quotient(_square(constraint.multiplier), multiply(whole(4), weight)))

    def joined_term(self, constraint: Constraint, weight: Expr) -> Expr:
        shifted = extreme("max", [whole(0), self.switch(constraint, weight)])
        return Quotient(Sum(_square(shifted), Neg(_square(constraint.multiplier))), multiply(whole(4), weight))

    def switch(self, constraint: Constraint, weight: Expr) -> Expr:
        return Sum(constraint.multiplier, *summands(multiply(whole(2 * constraint.sign), weight, constraint.g)))

    def estimate(self, level: Entry, multiplier: Entry, weight: Entry) -> Entry:
        return multiplier + weight * level * 2

    def measure(self, progress: Progress) -> Number:
        return norm(minus(progress.after, progress.before)) / (progress.weight * 2)


class Uzawa(Method):
    name, options = "uzawa", ("step", "multipliers")

    def term(self, constraint: Constraint, weight: Expr) -> Expr:
        return _linear_term(constraint)

    def estimate(self, level: Entry, multiplier: Entry, weight: Entry) -> Entry:
        return multiplier + weight * level

    def measure(self, progress: Progress) -> Number:
        return norm(minus(progress.after, progress.before)) / progress.weight


METHODS = {method.name: method for method in (Exterior(), Barrier(), InverseBarrier(), Multipliers(), Uzawa())}
