"""The methods again in NumPy and SciPy, from their descriptions in docs/methods.md. Each returns its points."""

from itertools import count, islice

import numpy
import sympy
from scipy.optimize import brentq


class Function:
    def __init__(self, expr, symbols):
        self.text, self.size = str(expr), len(symbols)
        self.value = sympy.lambdify([symbols], expr)
        self._gradient = sympy.lambdify([symbols], [expr.diff(x) for x in symbols])
        self._hessian = sympy.lambdify([symbols], sympy.hessian(expr, symbols))

    def gradient(self, x):
        return numpy.array(self._gradient(x), float)

    def hessian(self, x):
        return numpy.array(self._hessian(x), float)


def random_convex(draw):
    """Its terms, as Functions, then their sum and a start."""
    xs = sympy.symbols(f"x1:{draw.randint(2, 3) + 1}")
    terms = [draw.randint(1, 3) * (x - draw.randint(-2, 2)) ** 2 for x in xs]
    terms.append((sum(draw.choice([-2, -1, 1, 3]) * x for x in xs) - draw.randint(1, 3)) ** 2)
    terms.append((xs[0] - xs[1] / 2 + sympy.Rational(1, 3)) ** 4 / 10)
    whole = Function(sum(terms), xs)
    whole.text = " + ".join(f"({term})" for term in terms)
    return [Function(term, xs) for term in terms], whole, [draw.randint(-30, 30) / 10 for _ in xs]


def line_minimum(f, x, d):
    """Of a convex f, in either sense."""
    unit = d / numpy.linalg.norm(d)
    return x + unit * brentq(lambda t: f.gradient(x + t * unit) @ unit, -100, 100, xtol=1e-14)


def first(number, points):
    return list(islice(points, number))


def powell(f, x):
    directions = list(numpy.eye(f.size))
    yield (x := line_minimum(f, x, directions[-1]))
    while True:
        origin = x
        for d in directions:
            yield (x := line_minimum(f, x, d))
        directions = [*directions[1:], x - origin]
        yield (x := line_minimum(f, x, directions[-1]))


def sr1(f, x, step):
    inverse = numpy.eye(f.size)
    while True:
        g = f.gradient(x)
        if g @ inverse @ g <= 0:
            inverse = numpy.eye(f.size)
        s = -step * inverse @ g
        y = f.gradient(x + s) - g
        v = s - inverse @ y
        inverse = inverse + numpy.outer(v, v) / (v @ y)
        yield (x := x + s)


def conjugate(f, x, formula, step):
    g = f.gradient(x)
    d = -g
    while True:
        yield (x := x + step * d)
        old, g = g, f.gradient(x)
        d = -g + g @ (g - old) / (old @ old if formula == "polak-ribiere" else d @ (g - old)) * d
        if g @ d >= 0:
            d = -g


def stochastic(terms, x, order, step):
    for k in count():
        yield (x := x - step(k) * terms[order[k % len(order)] - 1].gradient(x))


def hooke_jeeves(value, base, steps, shrink, tol, with_pattern):
    """For exact arithmetic on arrays of Fractions, since a tie must be one."""

    def explored(x):
        for move in numpy.diag(steps):
            x = next((y for y in (x + move, x - move) if value(y) < value(x)), x)
        return x

    old = None
    while True:
        new = explored(2 * base - old) if with_pattern and old is not None else base
        if value(new) >= value(base):
            new = explored(base)
        if value(new) < value(base):
            old, base = base, new
            yield base
        else:
            old, steps = None, steps * shrink
            if max(steps) < tol:
                return


def safeguarded_newton(f, x, fallback):
    """For a polynomial of degree 4 that is bounded below. It also yields how each step was found."""
    while True:
        g = f.gradient(x)
        d, how = numpy.linalg.solve(f.hessian(x), -g), "searched"
        if g @ d > 0:
            d, how = -d if fallback == "reverse" else -g, "replaced"
        elif f.value(x + d) < f.value(x):
            yield (x := x + d), "full"
            continue
        unit, samples = d / numpy.linalg.norm(d), numpy.linspace(-2, 2, 5)
        phi = numpy.polynomial.Polynomial.fit(samples, [f.value(x + t * unit) for t in samples], 4)
        roots = [t.real for t in phi.deriv().roots() if abs(t.imag) < 1e-9 and t.real > 0]
        yield (x := x + min(roots, key=phi) * unit), how
