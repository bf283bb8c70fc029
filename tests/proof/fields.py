"""Grad, div, curl and the Laplacian by the reader's own formulas for orthogonal coordinates."""

from .arrays import column, entries
from .calculus import reciprocal
from .reals import ZERO
from .syntax import CURL, DIVERGENCE, LAPLACIAN, NABLA, Name, parse

_SYSTEMS = {
    "Cartesian": {"x": "1", "y": "1", "z": "1"},
    "cylindrical": {"r": "1", r"\theta": "r", "z": "1"},
    "spherical": {"r": "1", r"\theta": "r", r"\phi": r"r\sin(\theta)"},
}


def define_field(symbols, system, tree):
    """`tree` is the scalar or the vector field, as the opening line gives it."""
    axes = symbols.variables = [Name(letter) for letter in _SYSTEMS[system]]
    factors = [parse(tex) for tex in _SYSTEMS[system].values()]

    def field(place):
        return symbols.value(tree, place._replace(rounded=False))

    def h(i, place):
        return symbols.value(factors[i % 3], place)

    def component(i, place):
        return entries(field(place))[i % 3]

    def slope(i, place):
        return symbols.partial(field, axes[i], place) * reciprocal(h(i, place))

    def divergence(part, place):
        def flux(i):
            return symbols.partial(lambda p: h(i + 1, p) * h(i + 2, p) * part(i, p), axes[i], place)

        return sum(map(flux, range(3)), ZERO) * reciprocal(h(0, place) * h(1, place) * h(2, place))

    def curl(i, place):
        def turn(j, k):
            return symbols.partial(lambda p: h(k, p) * component(k, p), axes[j % 3], place)

        return (turn(i + 1, i + 2) + -turn(i + 2, i + 1)) * reciprocal(h(i + 1, place) * h(i + 2, place))

    symbols.derived = {
        Name("f"): field,
        Name(NABLA): lambda place: column(slope(i, place) for i in range(3)),
        Name(LAPLACIAN): lambda place: divergence(slope, place),
        Name(DIVERGENCE): lambda place: divergence(component, place),
        Name(CURL): lambda place: column(curl(i, place) for i in range(3)),
    }
    for i, axis in enumerate(axes):
        symbols.derived[Name("F", axis.stem)] = lambda place, i=i: component(i, place)
        symbols.derived[Name("h", axis.stem)] = lambda place, i=i: h(i, place)
