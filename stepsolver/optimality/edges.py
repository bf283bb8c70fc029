"""An edge of a plane region as a curve with one parameter: a graph, or an arc of a circle or an ellipse."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import sympy

from ..algebra.linear import Vector
from ..algebra.terms import by_power, collected, degree, simplest
from ..algebra.univariate import distinct
from ..algebra.values import value_at
from ..errors import Inapplicable
from ..formulas.bridge import Sym, size, symbol
from ..numbers.functions import call, constant
from ..numbers.number import ZERO, Number, Undefined
from ..records import Record
from .candidates import same_point
from .program import Program


class Curve(Record):
    """`rule` gives each other variable as a formula in the `parameter`, which stays within `limits`, if any."""

    parameter: Sym
    rule: Mapping[Sym, Sym]
    limits: tuple[Number, ...] = ()

    @property
    def is_by_angle(self) -> bool:
        return len(self.rule) == 2

    def at(self, program: Program, value: Number) -> Vector:
        values = {**program.letters, self.parameter.name: value}
        return tuple(value_at(self.rule.get(x, x), values) for x in program.symbols)

    def stretches(self, program: Program, corners: Sequence[Vector]) -> list[tuple[Number, Number]]:
        """The ranges of the parameter between these points, of those that lie on it."""
        places = [place for corner in corners if (place := self._place_of(program, corner)) is not None]
        cuts = sorted(distinct([*places, *self.limits]))
        if not self.is_by_angle:
            return list(pairwise(cuts))
        turn = constant("pi") * 2
        ranges = pairwise([*cuts, cuts[0] + turn] if cuts else [ZERO, turn])
        return [(low - turn, high - turn) if high > turn and low * 2 > turn else (low, high) for low, high in ranges]

    def _place_of(self, program: Program, point: Vector) -> Number | None:
        try:
            if not self.is_by_angle:
                places = [point[program.symbols.index(self.parameter)]]
            else:
                right, left = (self.at(program, angle)[0] for angle in (ZERO, constant("pi")))
                angle = call("acos", (point[0] * 2 - left - right) / (right - left))
                places = [angle, constant("pi") * 2 - angle]
            return next((place for place in places if same_point(self.at(program, place), point)), None)
        except Undefined:
            return None


def curves_of(program: Program, g: Sym) -> list[Curve]:
    """Together they are the whole of g = 0, which must not factor."""
    graphs = []
    for x, other in (program.symbols[::-1], program.symbols):
        parts = by_power(g, x) or {}
        if set(parts) - {0} != {1}:
            continue
        # In a polynomial that does not factor, the rate and the rest are never 0 together.
        if 0 not in program.assumptions.signs(parts[1]) or (degree(g, program.symbols) and not program.letters):
            graphs.append(Curve(other, {x: simplest(-parts.get(0, sympy.S.Zero) / parts[1])}))
    if graphs:
        return [min(graphs, key=lambda graph: 0 if program.is_linear(g) else size(*graph.rule.values()))]
    return _ellipse(program, g)


def _ellipse(program: Program, g: Sym) -> list[Curve]:
    """As two graphs, if f holds only the square of one distance from the centre. Otherwise by an angle."""
    powers = {x: by_power(g, x) or {} for x in program.symbols}
    rates = [own.get(count, sympy.S.Zero) for own in powers.values() for count in (1, 2)]
    if degree(g, program.symbols) != 2 or any(rate.free_symbols for rate in rates) or not rates[1] * rates[3] > 0:
        raise Inapplicable("an edge is neither a graph, nor a circle, nor an ellipse along the axes")
    centre = {x: -own.get(1, sympy.S.Zero) / (2 * own[2]) for x, own in powers.items()}
    squares = {x: collected(-g.xreplace(centre) / own[2]) for x, own in powers.items()}
    if not all(value_at(square, program.letters).sign > 0 for square in squares.values()):
        raise Inapplicable("the region has no inside")
    radii = {x: sympy.sqrt(square) for x, square in squares.items()}
    for x, other in (program.symbols[::-1], program.symbols):
        parts = by_power(program.f.xreplace({x: centre[x] + x}), x)
        if parts is not None and all(count % 2 == 0 for count in parts):
            height = sympy.sqrt(collected(squares[x] * (1 - (other - centre[other]) ** 2 / squares[other])))
            limits = tuple(value_at(centre[other] + side * radii[other], program.letters) for side in (-1, 1))
            return [Curve(other, {x: centre[x] + side * height}, limits) for side in (1, -1)]
    angle = symbol(program.unused("t", "theta"))
    waves = zip(program.symbols, (sympy.cos(angle), sympy.sin(angle)), strict=True)
    return [Curve(angle, {x: centre[x] + radii[x] * wave for x, wave in waves})]
